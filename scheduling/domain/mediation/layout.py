"""The instances of a term that is not stored yet, and who links them."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from scheduling.domain.instances import Instance, in_common
from scheduling.exchange.data import TermData


class Bridge(NamedTuple):
    """The professors and groups, by code, that have courses in both spaces."""

    spaces: tuple[str, str]
    professors: list[str]
    groups: list[str]


def lay_out(data: TermData) -> tuple[list[Instance], list[Bridge]]:
    professors = in_common((code, course.space) for course in data.courses for code in course.professors)
    groups = in_common((code, course.space) for course in data.courses for code in course.groups)
    courses, rooms = Counter(c.space for c in data.courses), Counter(room.space for room in data.rooms)
    lectures = {s: sum(b.length for c in data.courses if c.space == s for b in c.blocks) for s in courses}
    instances = [
        Instance(s, courses[s], lectures[s], rooms[s], len(professors[s, s]), len(groups[s, s]))
        for s in sorted(courses)
    ]
    pairs = sorted(pair for pair in professors | groups if pair[0] < pair[1])
    return instances, [Bridge(pair, professors[pair], groups[pair]) for pair in pairs]


def some(codes: Sequence[str], most: int = 5) -> str:
    more = f" +{len(codes) - most}" if len(codes) > most else ""
    return ", ".join(codes[:most]) + more or "—"

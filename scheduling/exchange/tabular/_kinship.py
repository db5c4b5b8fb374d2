"""What keeps apart, in a fresh solve, the classes that a registrar's timetable gives the same students."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, product

from scheduling.exchange.data import CODE_LENGTH, NAME_LENGTH, CourseData
from scheduling.exchange.tabular._families import Member
from scheduling.exchange.tabular.assembly import Assembly
from scheduling.exchange.tabular.schema import squash
from scheduling.exchange.tabular.sections import section_label

# What is taken beside a lecture. A seminar or an online section may as well be taken in its place.
_COMPANION = re.compile(r"(lab|practic|taller|discussion|recitation|tutori|ayudant).*|lb|dis|disc|rec|tut")


def join_lectures(term: Assembly, families: Mapping[str, Sequence[Member]]) -> Iterator[list[str]]:
    """A new lab with a code of its own is a part of its subject's lecture, where only one can be that.

    Yields each such lecture's code, and then its parts'.
    """
    stored = {course.code for course in term.base.courses}
    lectures: dict[str, list[CourseData]] = defaultdict(list)
    companions = []
    for code, members in families.items():
        course = term.courses[code]
        if not (course.kind and (course.subject or course.name)):
            continue
        if members[0].traits.is_lecture:
            lectures[course.subject or course.name].append(course)
        elif code not in stored and _COMPANION.fullmatch(squash(course.kind)):
            companions.append(course)
    joined = defaultdict(list)
    for course in companions:
        found = lectures.get(course.subject or course.name, [])
        found = [c for c in found if not (c.groups and course.groups) or set(c.groups) & set(course.groups)]
        if len(found) == 1 and not _overlap(families[found[0].code][0], families[course.code][0]):
            term.courses[course.code] = replace(course, part_of=found[0].code)
            joined[found[0].code].append(course.code)
    return ([code, *parts] for code, parts in joined.items())


def label_companions(term: Assembly, families: Mapping[str, Sequence[Member]]) -> None:
    """An NRC does not say which of a subject's labs it is, so the section's label ends its name."""
    for code, (main, *_parts) in families.items():
        course, row = term.courses[code], main.piece.sittings[0].meeting.row
        if (
            row["nrc"]
            and _COMPANION.fullmatch(squash(main.traits.kind))
            and (label := section_label(term, row))
        ):
            name = course.name or course.subject
            if not f" {name}".endswith(f" {label}"):
                term.courses[code] = replace(course, name=f"{name} {label}".strip()[:NAME_LENGTH])


def common_group(term: Assembly, code: str, members: Sequence[Member]) -> str:
    """Sibling parts may overlap unless they share somebody. Those of one section share its students.

    The code of the group that now says so, or blank if none is needed.
    """
    parts = [member for member in members[1:] if not member.seat]
    courses = [term.courses[part.code] for part in parts]
    group = f"{code[: CODE_LENGTH - 2]}-G"
    if (
        any(set(course.groups) - {group} for course in courses)
        or all(set(a.professors) & set(b.professors) for a, b in combinations(courses, 2))
        or any(_overlap(a, b) for a, b in combinations(parts, 2))
    ):
        return ""
    for part, course in zip(parts, courses, strict=True):
        term.put_course(part.piece.sittings[0].meeting.row, replace(course, groups=(group,)))
    return group


def _overlap(one: Member, other: Member) -> bool:
    return any(a.overlaps(b) for a, b in product(one.piece.sittings, other.piece.sittings))

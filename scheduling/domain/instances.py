"""A term's instances, counted as in the case study's Table 1, and what links them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import permutations
from typing import Any, NamedTuple

from django.core.cache import cache
from django.db.models import Count, Sum

from scheduling.models import Block, Course, Term

CACHE_SECONDS = 24 * 3600


class Link(NamedTuple):
    """How many professors and groups an instance shares with the one of `space`."""

    space: str
    professors: int
    groups: int


@dataclass(frozen=True)
class Instance:
    space: str
    courses: int
    lectures: int
    rooms: int
    professors: int
    groups: int
    links: tuple[Link, ...] = ()


def instances_of(term: Term) -> list[Instance]:
    """One for each space that has courses."""
    return _census(term)[0]


def total_of(term: Term) -> Instance:
    """All instances as one. Whoever is in several counts once."""
    return _census(term)[1]


def placed_lectures(term: Term) -> dict[str, int]:
    """The lectures of each space that have a place in the draft."""

    def count() -> dict[str, int]:
        return _by(term.placements, "block__course__space__code", Sum("block__length"))

    return cache.get_or_set(f"placed:{term.revision}:{term.draft_revision}", count, CACHE_SECONDS) or {}


def linked_sets(instances: list[Instance]) -> list[list[str]]:
    """The spaces that must be solved together, since a chain of professors or groups joins them."""
    return connected({instance.space: [link.space for link in instance.links] for instance in instances})


def connected(neighbours: Mapping[str, Iterable[str]]) -> list[list[str]]:
    """Neighbours that are no key are passed over."""
    waiting, sets = set(neighbours), []
    while waiting:
        found = [min(waiting)]
        waiting.remove(found[0])
        for space in found:
            found += waiting.intersection(neighbours[space])
            waiting.difference_update(found)
        sets.append(sorted(found))
    return sets


def _census(term: Term) -> tuple[list[Instance], Instance]:
    key = f"instances:{term.revision}"
    if (found := cache.get(key)) is None:
        found = _count(term)
        cache.set(key, found, CACHE_SECONDS)
    return found


def _count(term: Term) -> tuple[list[Instance], Instance]:
    courses = _by(term.courses, "space__code", Count("pk"))
    lectures = _by(Block.objects.filter(course__term=term), "course__space__code", Sum("length"))
    rooms = _by(term.rooms, "space__code", Count("pk"))
    all_professors, professors = _shared(term, Course.professors.through, "professor")
    all_groups, groups = _shared(term, Course.groups.through, "group")
    links = defaultdict(list)
    for space, other in sorted(professors | groups):
        if space != other:
            links[space].append(Link(other, professors[space, other], groups[space, other]))
    instances = [
        Instance(
            space,
            courses[space],
            lectures.get(space, 0),
            rooms.get(space, 0),
            professors[space, space],
            groups[space, space],
            tuple(links[space]),
        )
        for space in sorted(courses)
    ]
    used_rooms = sum(instance.rooms for instance in instances)
    total = Instance(
        "", sum(courses.values()), sum(lectures.values()), used_rooms, all_professors, all_groups
    )
    return instances, total


def _by(rows: Any, field: str, total: Any) -> dict[str, int]:
    return dict(rows.order_by().values_list(field).annotate(total=total))


def _shared(term: Term, through: Any, attendee: str) -> tuple[int, Counter[tuple[str, str]]]:
    """How many attend at all, and how many each pair of spaces has in common, a space with itself too."""
    spaces = defaultdict(set)
    for who, space in through.objects.filter(course__term=term).values_list(attendee, "course__space__code"):
        spaces[who].add(space)
    pairs: Counter[tuple[str, str]] = Counter()
    for own, count in Counter(map(frozenset, spaces.values())).items():
        for pair in (*permutations(own, 2), *((space, space) for space in own)):
            pairs[pair] += count
    return len(spaces), pairs

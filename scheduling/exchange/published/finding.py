"""Finding a week by its name, a group by its courses, and a room that is free."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, lru_cache, reduce
from itertools import accumulate
from operator import or_

from accounts._matching import finder, squeezed
from scheduling.exchange.published.edition import KEPT, Edition, Room
from scheduling.exchange.published.meeting import COURSE, KINDS, ROOM, Meeting
from scheduling.exchange.published.week import one_line
from scheduling.wording.names import fold
from solver.problem import MAX_PERIODS, Slots, Week, day_bits
from solver.weeks import EVERY_WEEK

MOST_WORDS = 8


class Index:
    """One kind's names as a single text without separators, which `str.find` scans at the speed of C."""

    def __init__(self, edition: Edition, kind: str) -> None:
        def line(code: str, name: str) -> str:
            room = edition.rooms[code] if kind == ROOM else None
            subject = edition.subjects.get(code, "") if kind == COURSE else ""
            rest = f"{room.building} {room.type}" if room else f"{code} {subject}"
            return one_line(fold(f"{name} {rest}"))

        names = edition.names[kind]
        entries = sorted((line(code, name), code) for code, name in names.items())
        self.lines = [text for text, _ in entries]
        self.codes = [code for _, code in entries]
        self.text = squeezed("\n".join(self.lines))
        self.starts = [0, *accumulate(len(text) + 1 for text in self.text.split("\n"))]
        self.exact = {squeezed(fold(code)): code for code in names} | {fold(code): code for code in names}

    def find(self, query: str) -> Iterator[str]:
        """The codes whose line holds every word, by name. A code typed in full comes first."""
        query = one_line(fold(query))
        if not query:
            yield from self.codes
            return
        if exact := self.exact.get(query) or self.exact.get(squeezed(query)):
            yield exact
        finds, position = finder(query), 0
        longest = max(map(squeezed, query.split()[:MOST_WORDS]), key=len)
        while self.codes and (position := self.text.find(longest, position)) >= 0:
            index = bisect_right(self.starts, position) - 1
            if self.codes[index] != exact and finds(self.lines[index]):
                yield self.codes[index]
            position = self.starts[index + 1]


@lru_cache(KEPT * len(KINDS))
def index_of(edition: Edition, kind: str) -> Index:
    return Index(edition, kind)


def groups_taking(edition: Edition, courses: Iterable[str]) -> tuple[list[str], int]:
    """The groups that take most of these courses, and how many that is."""
    counts = Counter(
        group
        for code in courses
        for group in {group for meeting in _class_of(edition, code) for group in meeting.groups}
    )
    most = max(counts.values(), default=0)
    return sorted(group for group, count in counts.items() if count == most), most


def _class_of(edition: Edition, code: str) -> Iterator[Meeting]:
    """The meetings of a course and its parts, in all their rooms."""
    for meeting in edition.weeks.get((COURSE, code), []):
        yield from edition.in_several_rooms.get(meeting.occasion, [meeting])


@lru_cache(KEPT)
def buildings(edition: Edition) -> dict[str, list[Room]]:
    """In order, each with its rooms in order. Rooms with no building are under a blank name."""
    found = defaultdict(list)
    for room in sorted(edition.rooms.values()):
        found[room.building].append(room)
    return dict(sorted(found.items()))


@lru_cache(KEPT)
def _rooms(edition: Edition) -> list[tuple[Room, Slots, list[Meeting]]]:
    """Each room, its closed periods and the meetings that fill it. Shared ones never fill, and come last."""
    shared, covering = set(edition.shared_rooms), cache(Week(edition.days, edition.periods).covering)
    return [
        (
            room,
            _slots(covering, room.closed),
            [] if room.code in shared else edition.weeks.get((ROOM, room.code), []),
        )
        for room in sorted(edition.rooms.values(), key=lambda room: (room.code in shared, room.code))
    ]


def _slots(covering: Callable[[int, int], int], stretches: Iterable[tuple[int, int, int]]) -> Slots:
    return reduce(or_, (covering(start, end) << (day * MAX_PERIODS) for day, start, end in stretches), 0)


def with_twins(
    edition: Edition, taken: Mapping[str, Slots], merged: Mapping[str, str], weeks: int = EVERY_WEEK
) -> dict[str, Slots]:
    """`taken`, and for rooms that have been `merged` since the release, each other's periods in `weeks`."""
    joint: dict[str, Slots] = defaultdict(int)
    twins, covering = {*merged, *merged.values()}, Week(edition.days, edition.periods).covering
    for room, closed, meetings in _rooms(edition) if merged else ():
        if room.code in twins:
            used = _slots(covering, (m[:3] for m in meetings if m.week_mask & weeks))
            joint[merged.get(room.code, room.code)] |= closed | used
    return dict(taken) | {code: taken.get(code, 0) | joint[merged.get(code, code)] for code in twins}


def free_rooms(
    edition: Edition,
    day: int,
    start: int,
    end: int,
    elsewhere: Mapping[str, Slots] | None = None,
    weeks: int = EVERY_WEEK,
) -> Iterator[tuple[Room, int]]:
    """Each room that is neither in use nor closed then, in any of `weeks`, and until when it stays free.

    `elsewhere` has the periods, by weekday, in which other terms use each room.
    """
    last = max(end, edition.periods[-1].end)
    for room, closed, meetings in _rooms(edition):
        shut = day_bits(closed | elsewhere.get(room.code, 0) if elsewhere else closed, day)
        starts = [m.start for m in meetings if m.day == day and m.end > start and m.week_mask & weeks]
        if shut:
            starts += [p.start for i, p in enumerate(edition.periods) if shut >> i & 1 and p.end > start]
        if (until := min(starts, default=last)) >= end:
            yield room, until


@lru_cache(KEPT)
def bells(edition: Edition) -> frozenset[int]:
    """The minutes inside the periods, or between them, at which a class starts or ends."""
    bounds = {minute for period in edition.periods for minute in period}
    return frozenset(minute for m in edition.meetings for minute in (m.start, m.end)) - bounds

"""How the draft uses its rooms: by period, by room and by space. Figures are for an average week."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple, cast

from django.core.cache import cache

from scheduling.domain.instances import CACHE_SECONDS
from scheduling.exchange.data import FORBIDDEN, Mark
from scheduling.exchange.places import weeks_taken
from scheduling.models import Term
from solver.problem import Time
from solver.weeks import EVEN, ODD, alike_weeks, parse_weeks, week_count


@dataclass(slots=True)
class Use:
    """Of a room, or of several. Seats are counted for each minute in which a room is in use.

    A `shared` room is never full: it is in no total, and its seats are not counted.
    """

    code: str
    space: str = ""
    building: str = ""
    rooms: int = 0
    capacity: int = 0
    open_minutes: int = 0
    used_minutes: float = 0
    seats_offered: float = 0
    seats_taken: float = 0
    shared: bool = False

    @property
    def hours(self) -> float:
        return self.used_minutes / 60

    @property
    def open_hours(self) -> float:
        return self.open_minutes / 60

    @property
    def time_percent(self) -> float:
        return 100 * self.used_minutes / (self.open_minutes or 1)

    @property
    def seat_percent(self) -> float:
        return 100 * self.seats_taken / (self.seats_offered or 1)

    def add(self, other: "Use") -> None:
        for name in ("rooms", "capacity", "open_minutes", "used_minutes", "seats_offered", "seats_taken"):
            setattr(self, name, getattr(self, name) + getattr(other, name))


@dataclass
class RoomUse:
    """`open` and `busy` count rooms at each (weekday, period), and `busy` also parts of one."""

    total: Use
    spaces: dict[str, Use] = field(default_factory=dict)
    rooms: list[Use] = field(default_factory=list)
    open: Counter[Time] = field(default_factory=Counter)
    busy: dict[Time, float] = field(default_factory=lambda: defaultdict(float))


class _Stay(NamedTuple):
    """What a block has of one period of a room."""

    start: int
    end: int
    weeks: int
    students: int


def room_use(term: Term, space: int | None = None) -> RoomUse:
    """Of one space, by its key, or of all."""
    key = f"room-use:{term.revision}:{term.draft_revision}:{space}"
    return cast(RoomUse, cache.get_or_set(key, lambda: _measure(term, space), CACHE_SECONDS))


def _measure(term: Term, space: int | None) -> RoomUse:
    week = term.week
    minutes = [end - start for start, end in week.periods]

    def closed(marks: tuple[Mark, ...]) -> set[Time]:
        covered = ((m.day, week.covering(m.start, m.end)) for m in marks if m.level == FORBIDDEN)
        return {
            (day, period) for day, bits in covered for period in range(len(minutes)) if bits >> period & 1
        }

    teaching = {(day, period) for day in week.days for period in range(len(minutes))} - closed(
        term.get_marks()
    )
    rooms = term.rooms.filter(space=space) if space else term.rooms.all()
    found = RoomUse(Use(""))
    by_key, open_at = {}, {}
    for pk, code, space_code, building, capacity, marks, shared in rooms.values_list(
        "pk", "code", "space__code", "building", "capacity", "marks", "shared"
    ):
        times = open_at[pk] = teaching - closed(tuple(map(Mark._make, marks))) if marks else teaching
        found.open.update(() if shared else times)
        by_key[pk] = Use(
            code,
            space_code,
            building,
            1,
            capacity,
            sum(minutes[period] for _, period in times),
            shared=shared,
        )

    count = _length_of(term)
    stays = defaultdict(list)
    for room, day, period, stay in _stays(term, space, count):
        # An edit may have closed the room under a block, which is then no use of an open hour.
        if (day, period) in open_at.get(room, ()):
            stays[room, day, period].append(stay)
    # Whole numbers until the end, so that two halves make exactly one.
    used: Counter[int] = Counter()
    seated: Counter[int] = Counter()
    busy: Counter[Time] = Counter()
    for (room, day, period), some in stays.items():
        used[room] += (filled := _filled(some, count))
        if not by_key[room].shared:
            busy[day, period] += filled
            seated[room] += sum((s.end - s.start) * s.weeks.bit_count() * s.students for s in some)
    found.busy |= {time: filled / (count * minutes[time[1]]) for time, filled in busy.items()}
    for room, use in by_key.items():
        use.used_minutes, use.seats_taken = used[room] / count, seated[room] / count
        use.seats_offered = 0 if use.shared else use.used_minutes * use.capacity

    found.rooms = list(by_key.values())
    for use in (use for use in found.rooms if not use.shared):
        found.spaces.setdefault(use.space, Use(use.space)).add(use)
        found.total.add(use)
    return found


def _length_of(term: Term) -> int:
    """In weeks. A term with no dates lasts until the last week that a course names."""
    if term.first_day and term.last_day:
        return week_count(term.first_day, term.last_day)
    texts = term.courses.order_by().values_list("weeks", flat=True).distinct()
    named = (weeks for text in texts for weeks in parse_weeks(text) if weeks.text not in (ODD, EVEN))
    return max([2, *(weeks.mask.bit_length() for weeks in named)])


def _stays(term: Term, space: int | None, count: int) -> Iterator[tuple[int, int, int, _Stay]]:
    """With the key of its room, its weekday and its period."""
    periods = term.week.periods
    first_period = {period.start: index for index, period in enumerate(periods)}

    @lru_cache(maxsize=4096)
    def pieces(start: int, end: int | None, length: int) -> list[tuple[int, int, int]]:
        if end is None:
            first = first_period.get(start, len(periods))
            return [(i, *period) for i, period in enumerate(periods[first : first + length], first)]
        return [(i, max(start, a), min(end, b)) for i, (a, b) in enumerate(periods) if a < end and start < b]

    placements = term.placements.filter(room__space=space) if space else term.placements.all()
    for room, day, start, end, chosen, length, students, text in placements.values_list(
        "room",
        "day",
        "start",
        "end",
        "weeks",
        "block__length",
        "block__course__students",
        "block__course__weeks",
    ):
        if weeks := weeks_taken(text, chosen):
            for period, first, last in pieces(start, end, length):
                yield room, day, period, _Stay(first, last, weeks.mask & (1 << count) - 1, students or 0)


def _filled(stays: list[_Stay], count: int) -> int:
    """The minutes of the whole term that some stays have in a period. Those that several have count once."""
    if len(stays) == 1:
        return (stays[0].end - stays[0].start) * stays[0].weeks.bit_count()
    return sum(
        weeks.bit_count()
        * reduce(or_, ((1 << s.end) - (1 << s.start) for s in stays if s.weeks & weeks), 0).bit_count()
        for weeks in alike_weeks((stay.weeks for stay in stays), count)
    )

"""How the draft uses its rooms: by period, by room and by space."""

from collections import Counter
from dataclasses import dataclass, field
from typing import cast

from django.core.cache import cache

from scheduling.domain.instances import CACHE_SECONDS
from scheduling.exchange.data import FORBIDDEN, Mark
from scheduling.models import Term
from solver.problem import Time


@dataclass(slots=True)
class Use:
    """Of a room, or of several. Seats are counted for each minute in which a room is in use."""

    code: str
    space: str = ""
    building: str = ""
    rooms: int = 0
    capacity: int = 0
    open_minutes: int = 0
    used_minutes: int = 0
    seats_offered: int = 0
    seats_taken: int = 0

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
    """`open` and `busy` count rooms at each (weekday, period)."""

    total: Use
    spaces: dict[str, Use] = field(default_factory=dict)
    rooms: list[Use] = field(default_factory=list)
    open: Counter[Time] = field(default_factory=Counter)
    busy: Counter[Time] = field(default_factory=Counter)


def room_use(term: Term, space: int | None = None) -> RoomUse:
    """Of one space, by its key, or of all."""
    key = f"room-use:{term.revision}:{term.draft_revision}:{space}"
    return cast(RoomUse, cache.get_or_set(key, lambda: _measure(term, space), CACHE_SECONDS))


def _measure(term: Term, space: int | None) -> RoomUse:
    week = term.week
    minutes = [end - start for start, end in week.periods]
    first_period = {period.start: index for index, period in enumerate(week.periods)}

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
    for pk, code, space_code, building, capacity, marks in rooms.values_list(
        "pk", "code", "space__code", "building", "capacity", "marks"
    ):
        times = open_at[pk] = teaching - closed(tuple(map(Mark._make, marks))) if marks else teaching
        found.open.update(times)
        by_key[pk] = Use(code, space_code, building, 1, capacity, sum(minutes[period] for _, period in times))

    placements = term.placements.filter(room__space=space) if space else term.placements.all()
    for room, day, start, length, students in placements.values_list(
        "room", "day", "start", "block__length", "block__course__students"
    ):
        if room not in by_key or start not in first_period:
            continue
        use = by_key[room]
        for period in range(first_period[start], first_period[start] + length):
            # An edit may have closed the room under a block, which is then no use of an open hour.
            if (day, period) in open_at[room]:
                found.busy[day, period] += 1
                use.used_minutes += minutes[period]
                use.seats_offered += minutes[period] * use.capacity
                use.seats_taken += minutes[period] * (students or 0)

    found.rooms = list(by_key.values())
    for use in found.rooms:
        found.spaces.setdefault(use.space, Use(use.space)).add(use)
        found.total.add(use)
    return found

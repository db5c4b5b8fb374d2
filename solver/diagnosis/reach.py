"""The rooms and periods that each block could use if it were alone in the term."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from solver.diagnosis.findings import Opening
from solver.occupancy import Owner, occupied, owners
from solver.occupancy import blocks_of as blocks_of
from solver.problem import MAX_PERIODS, Kind, Placement, Problem, Slots, each_slot, slots


@dataclass(frozen=True, eq=False)
class Pool:
    """Rooms that a block may use. `closures` has one of them for each set of closed periods."""

    rooms: tuple[int, ...]
    closures: dict[Slots, int]


class Reach:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.starts = cache(self._starts)
        self._everything = problem.week.everything
        self._fitting = cache(self._fitting_starts)
        self._pool_of = cache(self._new_pool)
        self._covered = cache(covered)
        self._pools: dict[tuple[object, ...], Pool] = {}
        self._periods: dict[int, Slots] = {}
        self.pool = cache(self._pool)
        self.times = cache(self.block_starts)

    @cached_property
    def pinned(self) -> dict[Owner, list[int]]:
        """The blocks that are pinned to a time, under each one whom they are sure to occupy."""
        found: dict[Owner, list[int]] = {}
        for index, block in enumerate(self.problem.blocks):
            if block.pinned_time is not None and self.periods(index):
                rooms = self.pool(index).rooms
                at = Placement(*block.pinned_time, rooms[0] if len(rooms) == 1 else None)
                for owner in occupied(self.problem, index, at):
                    found.setdefault(owner, []).append(index)
        return found

    def _pool(self, index: int) -> Pool:
        block = self.problem.blocks[index]
        course = self.problem.courses[block.course]
        key = course.space, course.room_type, course.needs_room, course.students, course.requests
        if (pool := self._pools.get((key, block.pinned_room))) is None:
            pool = self._pools[key, block.pinned_room] = self._pool_of(self.problem.allowed_rooms(block))
        return pool

    def periods(self, index: int) -> Slots:
        """Every period of every time at which the block could be held."""
        if (found := self._periods.get(index)) is None:
            found = self._periods[index] = self._covered(self.times(index), self.problem.blocks[index].length)
        return found

    def block_starts(self, index: int, also_closed: Slots = 0) -> Slots:
        block = self.problem.blocks[index]
        closed = self.problem.forbidden(self.problem.courses[block.course]) | also_closed
        found = 0
        # Having no room at all is a finding of its own, and says nothing about time.
        for room_closed in self.pool(index).closures or (0,):
            found |= self.starts(closed | room_closed, block.length)
        return found & self.pin_mask(index)

    def pin_mask(self, index: int) -> Slots:
        time = self.problem.blocks[index].pinned_time
        if time is None:
            return self._everything
        return slots(*time) if time[1] < MAX_PERIODS else 0

    def set_aside(self, blocks: Iterable[int]) -> None:
        self._periods |= dict.fromkeys(blocks, 0)

    def longest(self, closed: Slots) -> int:
        """The length of the longest open stretch."""
        return max((length for _, _, length in stretches(self._everything & ~closed)), default=0)

    def _starts(self, closed: Slots, length: int) -> Slots:
        """Where `length` consecutive open periods begin."""
        found = self._fitting(length)
        for step in range(length if found else 0):
            found &= ~closed >> step
        return found

    def _fitting_starts(self, length: int) -> Slots:
        week = self.problem.week
        return sum(slots(day, 0, max(0, len(week.periods) - length + 1)) for day in range(len(week.days)))

    def _new_pool(self, rooms: tuple[int, ...]) -> Pool:
        closures = {self.problem.rooms[room].closed: room for room in rooms}
        return Pool(rooms, {0: closures[0]} if 0 in closures else closures)


def everyone(problem: Problem, courses: Collection[int]) -> Iterator[Owner]:
    """The owners of some courses, each once: the courses, then their groups, then their professors."""
    return iter(sorted({owner for course in courses for owner in owners(problem, course)}))


def closures(problem: Problem, index: int) -> list[Opening]:
    """Whose forbidden periods bind a course, rooms aside."""
    course = problem.courses[index]
    found = (*problem.closures(course), (Kind.COURSE, index, course.forbidden))
    return [Opening(kind, owner, closed) for kind, owner, closed in found if closed]


def taken(problem: Problem, index: int) -> list[Opening]:
    """The periods in which a course's professors teach in other terms."""
    found = ((p, problem.professors[p].taken) for p in problem.courses[index].professors)
    return [Opening(Kind.PROFESSOR, professor, periods) for professor, periods in found if periods]


def covered(starts: Slots, length: int) -> Slots:
    found = 0
    for step in range(length if starts else 0):
        found |= starts << step
    return found


def stretches(mask: Slots) -> list[tuple[int, int, int]]:
    """(day, start, length) of each run of consecutive periods."""
    found: list[tuple[int, int, int]] = []
    for day, period in each_slot(mask):
        if found and found[-1][0] == day and found[-1][1] + found[-1][2] == period:
            found[-1] = (day, found[-1][1], found[-1][2] + 1)
        else:
            found.append((day, period, 1))
    return found

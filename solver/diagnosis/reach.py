"""The rooms and periods that each block could use if it were alone in the term."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from operator import and_, or_

from solver.bundles import kin_of, whole_of
from solver.diagnosis._loads import Load
from solver.diagnosis._minutes import Clock, Minutes, whole_day
from solver.diagnosis.findings import Opening
from solver.occupancy import Owner, occupied, owners, period_at
from solver.occupancy import blocks_of as blocks_of
from solver.problem import MAX_PERIODS, Kind, Placement, Problem, Row, Slots, each_slot, slots
from solver.weeks import EVERY_WEEK


@dataclass(frozen=True, eq=False)
class Pool:
    """Rooms that a block may use. `closures` has one of them for each set of closed periods."""

    rooms: tuple[int, ...]
    closures: dict[Slots, int]
    has_shared: bool = False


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
        self.rows = cache(self._open_rows)
        self.weeks = cache(self._weeks)
        self.held = cache(self._held)
        self._loads: dict[int, Load | None] = {}

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.problem.week)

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

    def pool_of_any(self, blocks: Collection[int]) -> Pool:
        """The rooms that any of some blocks may use."""
        pools = set(map(self.pool, blocks))
        if len(pools) == 1:
            return pools.pop()
        return self._pool_of(tuple(sorted({room for pool in pools for room in pool.rooms})))

    def periods(self, index: int) -> Slots:
        """Every period of every time at which the block could be held."""
        if (found := self._periods.get(index)) is None:
            block = self.problem.blocks[index]
            if self.problem.courses[block.course].pattern:
                found = reduce(or_, (self.clock.footprint(row).span for row in self.rows(block.course)), 0)
                found &= slots(block.pinned_time[0], 0, MAX_PERIODS) if block.pinned_time else found
            else:
                found = self._covered(self.times(index), block.length)
            self._periods[index] = found
        return found

    def _open_rows(self, course: int, also_closed: Slots = 0) -> tuple[Row, ...]:
        """The rows of its pattern that keep a course's pins, and on whose days it has time and a room."""
        problem = self.problem
        closed = problem.forbidden(problem.courses[course]) | also_closed
        rows = (row for row in pinned_rows(problem, course) if not self.clock.footprint(row).span & closed)
        if all(0 in (self.pool(block).closures or (0,)) for block in problem.course_blocks[course]):
            return tuple(rows)
        return tuple(
            row
            for row in rows
            if all(
                any(not span & room for room in pool.closures or (0,))
                for span, pool in self.meetings(course, row)
            )
        )

    def meetings(self, course: int, row: Row) -> Iterator[tuple[Slots, Pool]]:
        """The periods of each day of a row, and the rooms of whichever block may take that day."""
        blocks = self.problem.course_blocks[course]
        on_day = {time[0]: [block] for block in blocks if (time := self.problem.blocks[block].pinned_time)}
        loose = [block for block in blocks if self.problem.blocks[block].pinned_time is None]
        for day in row.days:
            span = self.clock.footprint(row).span & slots(day, 0, MAX_PERIODS)
            yield span, self.pool_of_any(on_day.get(day, loose))

    def loads(self, blocks: Iterable[int]) -> list[Load]:
        """Of those that have a time. A patterned course's comes with its first block."""
        known = self._loads
        return [load for b in blocks if (load := known[b] if b in known else self._load(b))]

    def _load(self, index: int) -> Load | None:
        block = self.problem.blocks[index]
        course, periods = self.problem.courses[block.course], self.periods(index)
        weeks = reduce(and_, self.weeks(index), EVERY_WEEK) if course.weeks else EVERY_WEEK
        load = None
        if periods and not course.pattern:
            load = Load((index,), periods, _one_stretch(block.length), weeks)
        elif periods and index == (whole := whole_of(self.problem, index))[0]:
            rows = self.rows(block.course)
            filled = [(len(row.days), self.clock.footprint(row).middles) for row in rows]
            shapes = frozenset((days, middles.bit_count() // days) for days, middles in filled)
            load = Load(tuple(whole), reduce(or_, (middles for _, middles in filled)), shapes, weeks, rows)
        self._loads[index] = load
        return load

    def _weeks(self, index: int) -> tuple[int, ...]:
        """The choices of weeks that pins leave a block. Pins that disagree are a finding of their own."""
        choices = [weeks.mask for weeks in self.problem.course_of(index).weeks] or [EVERY_WEEK]
        pinned = set(pinned_choices(self.problem, index).values())
        return (choices[pinned.pop()],) if len(pinned) == 1 else tuple(choices)

    def share_a_week(self, one: int, other: int) -> bool:
        """Whichever weeks the two blocks take."""
        if other in kin_of(self.problem, one):
            return True
        return all(mine & theirs for mine in self.weeks(one) for theirs in self.weeks(other))

    def _held(self, index: int, in_its_room: bool = False) -> Minutes:
        """What its pin makes sure of, if it has a time. That may settle its pattern's other days too."""
        block = self.problem.blocks[index]
        if not self.problem.courses[block.course].pattern:
            return self.clock.minutes(self.periods(index))
        minutes = reduce(and_, (self.clock.footprint(row).minutes for row in self.rows(block.course)))
        return minutes & whole_day(block.pinned_time[0]) if in_its_room and block.pinned_time else minutes

    def block_starts(self, index: int, also_closed: Slots = 0) -> Slots:
        block = self.problem.blocks[index]
        if self.problem.courses[block.course].pattern:
            rows, week = self._open_rows(block.course, also_closed), self.problem.week
            starts = {slots(day, period_at(week, row.start)) for row in rows for day in row.days}
            return sum(starts) & self.pin_mask(index)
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
        whole = [each for block in blocks for each in whole_of(self.problem, block)]
        self._periods |= dict.fromkeys(whole, 0)
        self._loads |= dict.fromkeys(whole)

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
        has_shared = any(self.problem.rooms[room].shared for room in rooms)
        return Pool(rooms, {0: closures[0]} if 0 in closures else closures, has_shared)


@cache
def _one_stretch(length: int) -> frozenset[tuple[int, int]]:
    return frozenset({(1, length)})


def pinned_rows(problem: Problem, course: int) -> tuple[Row, ...]:
    """The rows of its pattern that have a day for each pinned block of a course, at the time of its pin."""
    blocks = (problem.blocks[index] for index in problem.course_blocks[course])
    rows, days = problem.courses[course].rows, set()
    for block, (day, start) in ((block, block.pinned_time) for block in blocks if block.pinned_time):
        rows = tuple(
            row
            for row in rows
            if day in row.days
            and day not in days
            and period_at(problem.week, row.start) == start
            and block.pinned_start in (None, row.start)
            and block.pinned_end in (None, row.end)
        )
        days.add(day)
    return rows


def pinned_choices(problem: Problem, index: int) -> dict[int, int]:
    """Of the blocks that take the same weeks as this one, those whose pin says which."""
    kin = ((other, problem.blocks[other]) for other in problem.kins.get(index, ()))
    return {
        i: block.pinned_choice for i, block in kin if block.pinned_time and block.pinned_choice is not None
    }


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

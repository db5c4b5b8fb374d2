"""A Problem as the kernels' tables, and timetables to and from their numbering."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from solver.controls import ChangeCost
from solver.kernels import state, tuning
from solver.kernels.state import NONE, Search
from solver.problem import (
    Attendee,
    Block,
    Course,
    Placement,
    Placements,
    Problem,
    Room,
    Slots,
    Timetable,
    slots,
)
from solver.rules import SETTINGS


class _Agenda(NamedTuple):
    """The fields of state.AGENDA that an empty day has. By default, an imaginary attendee's."""

    safe: int
    hours: int = 0
    max_days: int = NONE
    gaps: int = 0
    isolated: int = 0


class _RoomRange(NamedTuple):
    """Fields of state.BLOCK."""

    first_room: int
    end_room: int
    suit_row: int


class Encoding:
    """Blocks are renumbered by course, and rooms by space and seats.

    A course that needs no room gets an imaginary one, which also keeps its blocks apart; one with
    neither professor nor group gets an imaginary attendee. So the kernels know neither case.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.days = len(problem.week.days)
        self.block_order = [block for blocks in problem.course_blocks for block in blocks]
        rooms = problem.rooms
        self.room_order: list[int | None] = [
            *sorted(range(len(rooms)), key=lambda room: (rooms[room].space, rooms[room].capacity))
        ]
        self.room_number = {room: number for number, room in enumerate(self.room_order)}
        self.imaginary_room: dict[int, int] = {}
        for index, course in enumerate(problem.courses):
            if not course.needs_room:
                self.imaginary_room[index] = len(self.room_order)
                self.room_order.append(None)

    def places(self, timetable: Placements) -> np.ndarray:
        places = np.full(len(timetable), np.array(state.UNPLACED, state.PLACE))
        for position, index in enumerate(self.block_order):
            if (at := timetable[index]) is not None:
                imaginary = self.imaginary_room.get(self.problem.blocks[index].course, NONE)
                room = imaginary if at.room is None else self.room_number[at.room]
                places[position] = at.day, at.start, room
        return places

    def timetable(self, places: np.ndarray) -> Timetable:
        found: list[Placement | None] = [None] * len(places)
        for index, (day, start, room) in zip(self.block_order, places.tolist(), strict=True):
            if day != NONE:
                found[index] = Placement(day, start, self.room_order[room])
        return tuple(found)

    def search(self, home: Placements | None = None, change_cost: ChangeCost | None = None) -> Search:
        """The state of the empty timetable. With both arguments, leaving `home` is charged."""
        problem, week = self.problem, self.problem.week
        courses = self._courses()
        blocks = self._blocks()
        suits = self._find_rooms(blocks)
        links, agendas = self._link_attendees(blocks)
        openings = self._openings()
        rooms, bookings, far = self._rooms()
        hopeless = (blocks["first_room"] == blocks["end_room"]) | ~openings["starts"].any(axis=1)
        blocks["fixed"] |= hopeless

        run = np.zeros(1, state.RUN)[0]
        for name in (*state.WEIGHTS, *SETTINGS):
            run[name] = getattr(problem.rules, name)
        run["days"], run["periods"] = self.days, len(week.periods)
        run["blocks"], run["rooms"], run["buildings"] = len(blocks), len(rooms), len(far)
        run["lunch_window"] = self._masks([self._lunch_window()])[0, 0]
        if not self._lunch_window():
            run["lunch"] = 0
        run["missing"], run["hopeless"] = blocks["worth"].sum(), blocks["worth"][hopeless].sum()
        run["cost"] = problem.rules.spread * courses["min_days"].clip(0).sum()
        if home is not None and change_cost is not None:
            places = self.places(home)
            blocks["home_day"] = places["day"].clip(max=self.days)
            blocks["home_start"] = places["start"].clip(max=len(week.periods))
            blocks["home_room"] = places["room"]
            run["new_time"], run["new_room"] = change_cost.time, change_cost.room
            run["cost"] += change_cost.time * np.count_nonzero(places["day"] != NONE)

        run["dearest"] = max(1, run["new_time"], *problem.rules.weights.values())

        quantiles = 1 << state.LUCK_BITS
        return Search(
            run=run,
            blocks=blocks,
            openings=openings.ravel(),
            courses=courses,
            links=links,
            agendas=agendas,
            attending=np.zeros(len(agendas) * len(week.periods), np.int32),
            rooms=rooms,
            suits=suits,
            bookings=bookings,
            occupying=np.zeros(len(bookings) * len(week.periods), np.int32),
            minutes=np.array([end - start for start, end in week.periods], np.int32),
            teaching=~self._masks([week.forbidden])[0],
            far=far.ravel(),
            luck=-np.log((np.arange(quantiles, dtype=np.float32) + 0.5) / quantiles),
            moved=np.zeros(len(blocks), np.int32),
            journal=np.zeros(len(blocks), state.NOTE),
            movable=np.zeros(len(blocks), np.int32),
            waiting=np.zeros(len(blocks), np.int32),
            troubled=np.zeros(len(blocks), np.int32),
            ledger=np.zeros(0, state.ENTRY),
            ledger_head=np.zeros(1, np.int64),
            round_over=np.zeros(1, np.int64),
        )

    def _masks(self, sets: Iterable[Slots]) -> np.ndarray:
        """A row for each set, a column for each day."""
        week = self.problem.week.everything
        packed = b"".join((periods & week).to_bytes(8 * self.days, "little") for periods in sets)
        return np.frombuffer(packed, "<i8").reshape(-1, self.days)

    def _lunch_window(self) -> int:
        rules = self.problem.rules
        return self.problem.week.covering(rules.lunch_from, rules.lunch_to) if rules.lunch else 0

    def _courses(self) -> np.ndarray:
        sizes = np.array([len(blocks) for blocks in self.problem.course_blocks], np.int32)
        return _table(
            state.COURSE,
            first_block=sizes.cumsum() - sizes,
            end_block=sizes.cumsum(),
            min_days=[NONE if c.min_days is None else c.min_days for c in self.problem.courses],
        )

    def _blocks(self) -> np.ndarray:
        problem = self.problem
        blocks = [problem.blocks[index] for index in self.block_order]
        lengths = np.array([block.length for block in blocks], np.int64)
        pinned = np.array([block.pinned_time is not None for block in blocks], bool)
        return _table(
            state.BLOCK,
            course=[block.course for block in blocks],
            students=[problem.courses[block.course].students for block in blocks],
            row=np.arange(len(blocks)) * self.days,
            length=lengths.clip(max=len(problem.week.periods)),
            worth=np.where(pinned, tuning.PIN_WORTH, 1) * lengths,
            pinned=pinned,
            fixed=[fixed_place(problem, block) is not None for block in blocks],
            **dict.fromkeys(("day", "new_day", "home_day", "room", "new_room"), NONE),
        )

    def _find_rooms(self, blocks: np.ndarray) -> np.ndarray:
        """Give each block its range of rooms, and return the table of how they suit it."""
        problem = self.problem
        suits: list[int] = []
        rows: dict[object, _RoomRange] = {}
        ranges = []
        for index in self.block_order:
            block = problem.blocks[index]
            course = problem.courses[block.course]
            seats = course.students if problem.rules.capacity_hard else 0
            key = (course.space, course.room_type, course.requests, block.pinned_room, seats)
            needs = key if course.needs_room else block.course
            if needs not in rows:
                allowed = self._suits(block, course)
                first, end = min(allowed, default=0), max(allowed, default=-1) + 1
                rows[needs] = _RoomRange(first, end, len(suits) - first)
                suits += [allowed.get(room, state.BARRED) for room in range(first, end)]
            ranges.append(rows[needs])
        for name in _RoomRange._fields:
            blocks[name] = [getattr(each, name) for each in ranges]

        capacities = np.array([room.capacity for room in self._room_list()], np.int64)
        for first, end, row in rows.values():
            alike = np.flatnonzero((blocks["suit_row"] == row) & (blocks["first_room"] == first))
            blocks["fit_room"][alike] = first + capacities[first:end].searchsorted(blocks["students"][alike])
        return np.array(suits, np.int8)

    def _suits(self, block: Block, course: Course) -> dict[int, int]:
        if not course.needs_room:
            return {self.imaginary_room[block.course]: state.SUITS}
        meets = self.problem.meets_requests
        return {
            self.room_number[room]: state.SUITS if meets(course, room) else state.MISSES_REQUEST
            for room in self.problem.allowed_rooms(block)
        }

    def _link_attendees(self, blocks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        problem, rules = self.problem, self.problem.rules
        agendas = [self._agenda(professor, rules.professor_daily_hours) for professor in problem.professors]
        agendas += [self._agenda(None, rules.group_daily_hours)] * len(problem.groups)
        links: list[int] = []
        bounds = [0]
        for course in problem.courses:
            links += {*course.professors, *(len(problem.professors) + group for group in course.groups)}
            if len(links) == bounds[-1] and course.needs_room:
                links.append(len(agendas))
                agendas.append(_Agenda(safe=len(problem.week.periods)))
            bounds.append(len(links))
        blocks["first_link"] = np.array(bounds)[blocks["course"]]
        blocks["end_link"] = np.array(bounds)[blocks["course"] + 1]
        columns = {name: [getattr(agenda, name) for agenda in agendas] for name in _Agenda._fields}
        return np.array(links, np.int32) * self.days, _table(state.AGENDA, **columns).repeat(self.days)

    def _agenda(self, professor: Attendee | None, hours: int) -> _Agenda:
        """The empty day of a professor, or of any group."""
        rules, periods = self.problem.rules, self.problem.week.periods
        safe = len(periods)
        if rules.daily_load:
            longest_first = sorted((end - start for start, end in periods), reverse=True)
            safe = sum(minutes <= 60 * hours for minutes in accumulate(longest_first))
        if window := self._lunch_window():
            safe = min(safe, window.bit_count() - 1)
        if professor is None:
            return _Agenda(safe, hours, self.days, rules.gaps, rules.isolated)
        return _Agenda(safe, hours, min(self.days, professor.max_days or rules.professor_max_days))

    def _openings(self) -> np.ndarray:
        problem = self.problem
        week = problem.week.everything
        open_to = [week & ~problem.forbidden(course) for course in problem.courses]
        blocks = [problem.blocks[index] for index in self.block_order]
        periods = self._masks(open_to[block.course] for block in blocks).view(np.uint64)
        lengths = np.array([block.length for block in blocks], np.int64)
        openings = np.zeros(periods.shape, state.OPENING)
        starts = periods.copy()
        for offset in range(1, min(lengths.max(initial=0), len(problem.week.periods) + 1)):
            starts[lengths > offset] &= periods[lengths > offset] >> np.uint64(offset)
        openings["starts"] = starts.view(np.int64) & self._masks(
            week if block.pinned_time is None else self._only(*block.pinned_time) for block in blocks
        )
        owners = np.array([block.course for block in blocks], np.int64)
        openings["avoid"] = self._masks(map(problem.avoid, problem.courses))[owners]
        openings["unwanted"] = self._masks(map(problem.soft_forbidden, problem.courses))[owners]
        return openings

    def _only(self, day: int, start: int) -> Slots:
        return slots(day, start) if start < len(self.problem.week.periods) else 0

    def _room_list(self) -> list[Room]:
        imaginary = Room("", capacity=np.iinfo(np.int64).max)
        return [imaginary if room is None else self.problem.rooms[room] for room in self.room_order]

    def _rooms(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Rooms, their bookings, and which buildings are far apart. Building 0 is near everything."""
        rooms = self._room_list()
        names = sorted({name for pair in self.problem.far_apart for name in pair})
        numbers = {name: number for number, name in enumerate(names, 1)}
        far = np.zeros((len(names) + 1, len(names) + 1), np.int8)
        for pair in self.problem.far_apart:
            one, other = numbers[min(pair)], numbers[max(pair)]
            far[one, other] = far[other, one] = 1
        buildings = [numbers.get(room.building, 0) for room in rooms]
        buildings[len(self.problem.rooms) :] = [0] * len(self.imaginary_room)
        forbidden = self._masks(room.closed for room in rooms).T.ravel()
        avoid = self._masks(room.avoid for room in rooms).T.ravel()
        return (
            _table(state.ROOM, capacity=[room.capacity for room in rooms], building=buildings),
            _table(state.BOOKING, forbidden=forbidden, avoid=avoid),
            far,
        )


def fixed_place(problem: Problem, block: Block) -> Placement | None:
    """The only place that a block's pins leave it, legal or not."""
    needs_room = problem.courses[block.course].needs_room
    if block.pinned_time is None or (needs_room and block.pinned_room is None):
        return None
    return Placement(*block.pinned_time, block.pinned_room if needs_room else None)


def _table(record: np.dtype, **columns: Sequence[int] | Any) -> np.ndarray:
    """As long as its first column; what is not given is 0."""
    table = np.zeros(len(next(iter(columns.values()))), record)
    for name, values in columns.items():
        table[name] = values
    return table

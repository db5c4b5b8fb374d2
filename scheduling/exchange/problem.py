"""Plain term data to the solver's Problem, and placements between the two."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache

from scheduling.exchange import data as plain
from scheduling.exchange.data import AVOID, FORBIDDEN, BlockData, CourseData, Mark, Placed, TermData
from solver.diagnosis.reach import stretches
from solver.errors import InputError, gettext_noop
from solver.problem import (
    MAX_PERIODS,
    Attendee,
    Block,
    Course,
    Hold,
    Kind,
    Placement,
    Problem,
    Room,
    RoomRequest,
    Slots,
    Time,
    Timetable,
    Week,
)


def build_problem(data: TermData) -> Problem:
    """Rooms, professors, groups, courses and blocks keep the order that they have in `data`."""
    grid = Week(data.days, data.periods)
    covering = cache(grid.covering)
    times = week_times(grid)
    rooms = {room.code: i for i, room in enumerate(data.rooms)}
    professors = {professor.code: i for i, professor in enumerate(data.professors)}
    groups = {group.code: i for i, group in enumerate(data.groups)}

    def masks(marks: Iterable[Mark]) -> tuple[Slots, Slots]:
        found = {FORBIDDEN: 0, AVOID: 0}
        for day, start, end, level in marks:
            if day in data.days:
                found[level] |= covering(start, end) << (data.days.index(day) * MAX_PERIODS)
        return found[FORBIDDEN], found[AVOID]

    def block(index: int, course: CourseData, position: int, item: BlockData) -> Block:
        pins = _pins(item, course.code, times, rooms)
        return Block(index, item.length, item.key or f"{course.code}/{position}", *pins)

    requests = defaultdict(list)
    for request in data.requests:
        if request.status == plain.APPROVED:
            room = rooms[request.room] if request.room else None
            requests[request.course].append(RoomRequest(room, frozenset(request.features)))

    holds = []
    taken: dict[Kind, dict[str, Slots]] = {Kind.ROOM: defaultdict(int), Kind.PROFESSOR: defaultdict(int)}
    for kind, code, day, start, end, term, title in data.bookings:
        if periods := masks([Mark(day, start, end, FORBIDDEN)])[0]:
            holds.append(Hold(kind, code, periods, term, title))
            taken[kind][code] |= periods

    return Problem(
        week=Week(data.days, data.periods, *masks(data.marks)),
        rooms=tuple(
            Room(
                r.code,
                r.capacity,
                r.space,
                r.type,
                r.building,
                frozenset(r.features),
                *masks(r.marks),
                taken[Kind.ROOM][r.code],
            )
            for r in data.rooms
        ),
        professors=tuple(
            Attendee(p.code, p.name, *masks(p.marks), p.max_days, taken[Kind.PROFESSOR][p.code])
            for p in data.professors
        ),
        groups=tuple(Attendee(g.code, g.name, *masks(g.marks)) for g in data.groups),
        courses=tuple(
            Course(
                c.code,
                c.students or 0,
                tuple(professors[code] for code in c.professors),
                tuple(groups[code] for code in c.groups),
                c.space,
                c.room_type,
                c.needs_room,
                tuple(requests.get(c.code, ())),
                c.min_days,
                *masks(c.marks),
                c.name,
            )
            for c in data.courses
        ),
        blocks=tuple(
            block(index, course, position, item)
            for index, course in enumerate(data.courses)
            for position, item in enumerate(course.blocks)
        ),
        rules=data.rules,
        far_apart=frozenset(frozenset(pair) for pair in data.far_apart),
        holds=tuple(holds),
    )


def with_pins(problem: Problem, pinned: Mapping[str, BlockData]) -> Problem:
    """The blocks with these keys get their pins, and the others none."""
    times, rooms = week_times(problem.week), {room.code: i for i, room in enumerate(problem.rooms)}
    blocks = list(problem.blocks)
    for index, block in enumerate(blocks):
        if block.key in pinned or block.pinned_time or block.pinned_room is not None:
            item, code = pinned.get(block.key, BlockData(0)), problem.courses[block.course].code
            time, room = _pins(item, code, times, rooms)
            blocks[index] = replace(block, pinned_time=time, pinned_room=room)
    return replace(problem, blocks=tuple(blocks))


def _pins(
    item: BlockData, course: str, times: Mapping[Time, Time], rooms: Mapping[str, int]
) -> tuple[Time | None, int | None]:
    if item.pinned_time is not None and item.pinned_time not in times:
        raise InputError(
            gettext_noop("%(course)s is pinned to %(day)s at %(time)s, when no period starts."),
            course=course,
            day=plain.DAY_CODES[item.pinned_time[0]],
            time=plain.clock(item.pinned_time[1]),
        )
    return item.pinned_time and times[item.pinned_time], rooms[item.pinned_room] if item.pinned_room else None


def week_times(week: Week) -> dict[Time, Time]:
    """(weekday, minutes) to (day, period)."""
    return {
        (weekday, period.start): (day, start)
        for day, weekday in enumerate(week.days)
        for start, period in enumerate(week.periods)
    }


def to_timetable(problem: Problem, placed: Mapping[str, Placed | None]) -> Timetable:
    """From block keys. A block whose time or room no longer exists is unplaced."""
    return tuple(map(to_moves(problem, placed).get, range(len(problem.blocks))))


def to_moves(problem: Problem, placed: Mapping[str, Placed | None]) -> dict[int, Placement | None]:
    """The same for only the blocks that `placed` names. Keys of other problems are passed over."""
    times = week_times(problem.week)
    rooms = {None: None} | {room.code: index for index, room in enumerate(problem.rooms)}
    periods, known = len(problem.week.periods), problem.block_by_key

    def placement(block: Block, at: Placed | None) -> Placement | None:
        if at is None or (at.day, at.start) not in times or at.room not in rooms:
            return None
        day, start = times[at.day, at.start]
        return Placement(day, start, rooms[at.room]) if start + block.length <= periods else None

    return {
        known[key]: placement(problem.blocks[known[key]], at) for key, at in placed.items() if key in known
    }


def draft_timetable(problem: Problem, data: TermData) -> Timetable:
    """The placements that `data` holds, for the problem built from it."""
    items = (item for course in data.courses for item in course.blocks)
    return to_timetable(problem, {b.key: item.placed for b, item in zip(problem.blocks, items, strict=True)})


def to_placed(problem: Problem, timetable: Timetable) -> dict[str, Placed | None]:
    """By block key."""
    return {b.key: placed_at(problem, at) for b, at in zip(problem.blocks, timetable, strict=True)}


def placed_at(problem: Problem, at: Placement | None) -> Placed | None:
    if at is None:
        return None
    room = None if at.room is None else problem.rooms[at.room].code
    return Placed(problem.week.days[at.day], problem.week.periods[at.start].start, room)


def to_marks(week: Week, mask: Slots, level: str) -> tuple[Mark, ...]:
    """One mark for each run of periods."""
    return tuple(
        Mark(week.days[day], week.periods[start].start, week.periods[start + length - 1].end, level)
        for day, start, length in stretches(mask)
    )

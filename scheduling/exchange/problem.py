"""Plain term data to the solver's Problem, and placements between the two."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache

from scheduling.exchange import data as plain
from scheduling.exchange._humane_days import with_humane_days
from scheduling.exchange._shifts import is_shift
from scheduling.exchange.blocks import lengths_of
from scheduling.exchange.courses import days_without_dates, relations_of, settled, week_choices
from scheduling.exchange.data import AVOID, FORBIDDEN, BlockData, CourseData, Mark, Placed, TermData
from scheduling.exchange.made_rules import limits_in, relations_in
from scheduling.exchange.patterns import rows_for
from scheduling.exchange.places import choice_of, implied_end
from solver.diagnosis.reach import stretches
from solver.errors import InputError, gettext_noop
from solver.occupancy import period_at, placement_at
from solver.problem import (
    MAX_PERIODS,
    Attendee,
    Block,
    Course,
    Hold,
    Kind,
    Period,
    Placement,
    Problem,
    Room,
    RoomRequest,
    Row,
    Slots,
    Time,
    Timetable,
    Week,
    slots,
)
from solver.weeks import Weeks, week_count


def build_problem(data: TermData) -> Problem:
    """Rooms, professors, groups, courses and blocks keep the order that they have in `data`."""
    grid = Week(data.days, data.periods)
    covering = cache(grid.covering)
    times = week_times(grid)
    rooms = {room.code: i for i, room in enumerate(data.rooms)}
    professors = {professor.code: i for i, professor in enumerate(data.professors)}
    groups = {group.code: i for i, group in enumerate(data.groups)}
    patterns = {pattern.code: pattern for pattern in data.patterns}
    count = week_count(data.first_day, data.last_day)

    def masks(marks: Iterable[Mark]) -> tuple[Slots, Slots]:
        found = {FORBIDDEN: 0, AVOID: 0}
        for day, start, end, level in marks:
            if day in data.days:
                found[level] |= covering(start, end) << (data.days.index(day) * MAX_PERIODS)
        return found[FORBIDDEN], found[AVOID]

    def block(index: int, position: int, item: BlockData) -> Block:
        pins = _pins(item, courses[index], grid, times, rooms)
        return Block(index, item.length, item.key or f"{courses[index].code}/{position}", *pins)

    def rows(course: CourseData) -> tuple[Row, ...]:
        lengths = lengths_of(course)
        found = fitting(course.meeting_pattern, lengths, course.any_shape) if course.meeting_pattern else ()
        # The penalty is its parent's, and counts once.
        return tuple(row._replace(penalty=0) for row in found) if course.with_parent else found

    @cache
    def fitting(pattern: str, lengths: tuple[int, ...], any_shape: bool) -> tuple[Row, ...]:
        return rows_for(patterns[pattern], grid, lengths, any_shape)

    requests = defaultdict(list)
    for request in data.requests:
        if request.status == plain.APPROVED:
            room = rooms[request.room] if request.room else None
            requests[request.course].append(RoomRequest(room, frozenset(request.features), request.binding))

    holds = []
    taken: dict[Kind, dict[str, Slots]] = {Kind.ROOM: defaultdict(int), Kind.PROFESSOR: defaultdict(int)}
    for kind, code, day, start, end, term, title in data.bookings:
        if periods := masks([Mark(day, start, end, FORBIDDEN)])[0]:
            holds.append(Hold(kind, code, periods, term, title))
            taken[kind][code] |= periods

    @cache
    def dateless(choices: tuple[Weeks, ...]) -> Slots:
        days = days_without_dates(data, choices)
        return sum(slots(data.days.index(day), 0, len(data.periods)) for day in days)

    courses = tuple(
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
            week_choices(c, count),
            c.meeting_pattern,
            rows(c),
            c.with_parent,
            dateless(week_choices(c, count)),
            frozenset(tag.casefold() for tag in (c.kind, *c.tags) if tag),
        )
        for c in settled(data.courses)
    )
    problem = Problem(
        week=Week(data.days, data.periods, *masks(data.marks), data.day_parts),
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
                r.shared,
            )
            for r in data.rooms
        ),
        professors=tuple(
            Attendee(p.code, p.name, *masks(p.marks), p.max_days, taken[Kind.PROFESSOR][p.code])
            for p in data.professors
        ),
        groups=tuple(Attendee(g.code, g.name, *masks(g.marks)) for g in data.groups),
        courses=courses,
        blocks=tuple(
            block(index, position, item)
            for index, course in enumerate(data.courses)
            for position, item in enumerate(course.blocks)
        ),
        rules=data.rules,
        far_apart=frozenset(frozenset(pair) for pair in data.far_apart),
        holds=tuple(holds),
        relations=(*relations_of(data.courses), *relations_in(data)),
        week_count=count,
        limits=tuple(limits_in(data)),
    )
    own = (limit for limit in problem.limits if not limit.for_everybody)
    made = (item for item in data.limits if item.code)
    shifts = frozenset(limit.source for limit, item in zip(own, made, strict=True) if is_shift(item))
    return with_humane_days(replace(problem, shifts=shifts))


def with_pins(problem: Problem, pinned: Mapping[str, BlockData]) -> Problem:
    """The blocks with these keys get their pins, and the others none."""
    times, rooms = week_times(problem.week), {room.code: i for i, room in enumerate(problem.rooms)}
    blocks = list(problem.blocks)
    for index, block in enumerate(blocks):
        if block.key in pinned or block.pinned_time or block.pinned_room is not None:
            item = pinned.get(block.key, BlockData(0))
            pins = _pins(item, problem.courses[block.course], problem.week, times, rooms)
            blocks[index] = Block(block.course, block.length, block.key, *pins)
    return replace(problem, blocks=tuple(blocks))


def _pins(
    item: BlockData, course: Course, week: Week, times: Mapping[Time, Time], rooms: Mapping[str, int]
) -> tuple[Time | None, int | None, int | None, int | None, int | None]:
    """The fields of a Block from `pinned_time` on."""
    room = rooms[item.pinned_room] if item.pinned_room else None
    if item.pinned_time is None:
        return None, room, None, None, None
    day, minute = item.pinned_time
    choice = choice_of(course.weeks, item.pinned_weeks) if course.weeks and item.pinned_weeks else None
    if course.pattern and day in week.days:
        return (week.days.index(day), period_at(week, minute)), room, minute, item.pinned_end, choice
    if item.pinned_time not in times:
        raise InputError(
            gettext_noop("%(course)s is pinned to %(day)s at %(time)s, when no period starts."),
            course=course.code,
            day=plain.DAY_CODES[day],
            time=plain.clock(minute),
        )
    return times[item.pinned_time], room, None, None, choice


def week_times(week: Week) -> dict[Time, Time]:
    """(weekday, minutes) to (day, period)."""
    return {
        (weekday, period.start): (day, start)
        for day, weekday in enumerate(week.days)
        for start, period in enumerate(week.periods)
    }


def to_timetable(problem: Problem, placed: Mapping[str, Placed | None]) -> Timetable:
    """From block keys. A block whose time, room or choice of weeks no longer exists is unplaced."""
    return tuple(map(to_moves(problem, placed).get, range(len(problem.blocks))))


def to_moves(problem: Problem, placed: Mapping[str, Placed | None]) -> dict[int, Placement | None]:
    """The same for only the blocks that `placed` names. Keys of other problems are passed over."""
    times = week_times(problem.week)
    rooms = {None: None} | {room.code: index for index, room in enumerate(problem.rooms)}
    week, known = problem.week, problem.block_by_key

    def placement(block: int, at: Placed | None) -> Placement | None:
        if at is None or at.room not in rooms:
            return None
        found, time, course = None, times.get(at[:2]), problem.course_of(block)
        if time and time[1] + problem.blocks[block].length <= len(week.periods):
            found = Placement(*time, rooms[at.room])
        if not (course.pattern or course.weeks or at.end):
            return found
        if at.day not in week.days or (choice := choice_of(course.weeks, at.weeks)) is None:
            return None
        day = week.days.index(at.day)
        end = at.end or implied_end(week, day, at.start, problem.blocks[block].length, course.rows)
        if end is None or not week.holds(at.start, end):
            return None
        found = placement_at(problem, block, day, Period(at.start, end))
        return found._replace(room=rooms[at.room]).having(found.minutes, choice)

    return {known[key]: placement(known[key], at) for key, at in placed.items() if key in known}


def draft_timetable(problem: Problem, data: TermData) -> Timetable:
    """The placements that `data` holds, for the problem built from it."""
    items = (item for course in data.courses for item in course.blocks)
    return to_timetable(problem, {b.key: item.placed for b, item in zip(problem.blocks, items, strict=True)})


def to_placed(problem: Problem, timetable: Timetable) -> dict[str, Placed | None]:
    """By block key."""
    return {b.key: placed_at(problem, timetable[index], index) for index, b in enumerate(problem.blocks)}


def placed_at(problem: Problem, at: Placement | None, block: int | None = None) -> Placed | None:
    """Only with its `block` does it say which weeks were chosen."""
    if at is None:
        return None
    room = None if at.room is None else problem.rooms[at.room].code
    start, end = at.minutes or (problem.week.periods[at.start].start, None)
    choices = () if block is None else problem.course_of(block).weeks
    weeks = choices[at.choice].text if len(choices) > 1 else ""
    return Placed(problem.week.days[at.day], start, room).having(end, weeks)


def to_marks(week: Week, mask: Slots, level: str) -> tuple[Mark, ...]:
    """One mark for each run of periods."""
    return tuple(
        Mark(week.days[day], week.periods[start].start, week.periods[start + length - 1].end, level)
        for day, start, length in stretches(mask)
    )

"""Each soft rule as the kernels count it. solver.evaluate is the definition."""

from solver.kernels.machine import (
    count_bits,
    inline,
    kernel,
    lowest_bit,
    shift_down,
    without_lowest_bit,
)
from solver.kernels.partial import held_against
from solver.kernels.shapes import gaps_in, isolated_in, minutes_in
from solver.kernels.state import MISSES_REQUEST, NONE, SPARE, Record, Search
from solver.kernels.worst_week import mixed_company_cost
from solver.problem import MAX_PERIODS

# Adding 127 to each day's byte of a load sets its top bit, unless it was 0.
BYTES_127 = 0x007F7F7F7F7F7F7F
BYTES_128 = 0x0080808080808080


@inline
def load_on(day: int) -> int:
    """One block in a course's `load`."""
    return 1 << (8 * day)


@inline
def span_of(start: int, length: int) -> int:
    return shift_down(-1, MAX_PERIODS - length) << start


@inline
def is_missing(block: Record) -> bool:
    return block.day == NONE and block.start != SPARE


@inline
def booking_of(s: Search, day: int, room: int) -> Record:
    return s.bookings[day * s.run.rooms + room]


@inline
def open_starts(s: Search, block: Record, day: int) -> int:
    """Where the block may start on a day with all its attendees free."""
    busy = 0
    for link in range(block.first_link, block.end_link):
        busy |= s.agendas[s.links[link] + day].busy
    if day == block.day and not block.partial:
        busy ^= block.span
    if block.involved:
        for link in range(block.first_link, block.end_link):
            if s.agendas[s.links[link] + day].mixed:
                busy |= held_against(s, block, s.links[link] + day, day)
    starts = s.openings[block.row + day].starts
    for offset in range(block.length):
        starts &= ~shift_down(busy, offset)
    return starts


@kernel
def strain_cost(s: Search, agenda: Record, busy: int) -> int:
    """Daily load and lunch."""
    run = s.run
    cost = run.lunch * (busy & run.lunch_window == run.lunch_window)
    return cost + run.daily_load * max(0, (minutes_in(s, busy) + 59) // 60 - agenda.hours)


@inline
def agenda_cost(s: Search, agenda: Record, day: int, busy: int) -> int:
    """Gaps, isolated lectures, daily load and lunch, for one day of a professor or group."""
    cost = agenda.gaps * gaps_in(s, day, busy) + agenda.isolated * isolated_in(busy)
    if count_bits(busy) > agenda.safe:
        cost += strain_cost(s, agenda, busy)
    return cost


@inline
def course_cost(s: Search, course: Record, load: int, placed: int) -> int:
    """Spread, less the price of the first room: every room of a course is charged as it is taken."""
    wanted = min(placed, s.run.days) if course.min_days == NONE else course.min_days
    days = count_bits((load + BYTES_127) & BYTES_128)
    return s.run.spread * max(0, wanted - days) - s.run.same_room * (placed > 0)


@kernel
def times_cost(s: Search, course: Record) -> int:
    """Its starts beyond the first, or its row's penalty, with its blocks at their new times."""
    starts = 0
    for index in range(course.first_block, course.end_block):
        block = s.blocks[index]
        if block.new_day != NONE:
            if course.patterned:
                return s.run.pattern_penalty * s.forms[block.new_form].penalty
            starts |= 1 << block.new_start
    return s.run.same_start * count_bits(without_lowest_bit(starts))


@inline
def form_cost(s: Search, block: Record, day: int, start: int, form: int) -> int:
    """What time_cost cannot see: new minutes in the old period, and on top of any new time, new weeks."""
    if day == NONE or block.home_day == NONE:
        return 0
    now, extra = s.forms[form], s.extras[block.index]
    in_old_period = day == block.home_day and start == block.home_start
    new_minutes = in_old_period and now.sameness != extra.home_sameness
    return s.run.new_time * new_minutes + s.run.new_time * (now.choice != extra.home_choice)


@inline
def time_cost(s: Search, block: Record, day: int, span: int) -> int:
    """What a block's time costs wherever the others are."""
    cost = 0
    if block.home_day != NONE and (day != block.home_day or lowest_bit(span) != block.home_start):
        cost = s.run.new_time
    if day != NONE:
        opening = s.openings[block.row + day]
        cost += s.run.avoid * count_bits(span & opening.avoid)
        cost += s.run.professor_forbidden * count_bits(span & opening.unwanted)
    return cost


@inline
def seat_cost(s: Search, block: Record, room: int) -> int:
    """What a room costs a block at its new time, wherever the others are."""
    run = s.run
    cost = run.capacity * count_bits(block.new_span) * max(0, block.students - s.rooms[room].capacity)
    cost += run.room_request * (s.suits[block.suit_row + room] == MISSES_REQUEST)
    avoided = booking_of(s, block.new_day, room).avoid & block.new_span
    if avoided:
        cost += run.avoid * count_bits(avoided & ~s.openings[block.row + block.new_day].avoid)
    if block.home_day != NONE and room != block.home_room:
        cost += run.new_room
    return cost


@inline
def uses_room(s: Search, course: Record, room: int) -> bool:
    found = False
    for sibling in range(course.first_block, course.end_block):
        found |= s.blocks[sibling].new_room == room
    return found


@kernel
def company_cost(s: Search, block: Record) -> int:
    """What a placed block adds in travel and teaching days, given its attendees' other blocks."""
    run = s.run
    edges = ((block.span << 1) | shift_down(block.span, 1)) & ~block.span
    far_row = s.rooms[block.room].building * run.buildings
    cost = 0
    for link in range(block.first_link, block.end_link):
        row = s.links[link]
        agenda = s.agendas[row + block.day]
        if agenda.max_days == NONE:
            continue
        if agenda.mixed:
            cost += mixed_company_cost(s, block, row + block.day)
            continue
        touching = agenda.busy & edges
        while touching:
            other = s.blocks[s.attending[(row + block.day) * run.periods + lowest_bit(touching)]]
            cost += run.travel * s.far[far_row + s.rooms[other.room].building]
            touching = without_lowest_bit(touching)
        if agenda.busy == block.span:
            days = 0
            for day in range(run.days):
                days += s.agendas[row + day].busy != 0
            cost += run.max_days * (days > agenda.max_days)
    return cost

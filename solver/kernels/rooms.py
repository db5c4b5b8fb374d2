"""Finding a room for a block whose new time is known."""

from solver.kernels import tuning
from solver.kernels.chance import below
from solver.kernels.costs import booking_of, seat_cost
from solver.kernels.machine import count_bits, inline, kernel
from solver.kernels.partial import fits_between, near
from solver.kernels.state import BARRED, NEVER, NONE, Record, Search


@inline
def may_use(s: Search, block: Record, room: int) -> bool:
    """Whether the room is allowed and open at the block's new time, whoever is in it."""
    return (
        block.first_room <= room < block.end_room
        and s.suits[block.suit_row + room] != BARRED
        and not booking_of(s, block.new_day, room).forbidden & block.new_span
    )


@kernel
def _has_space(s: Search, block: Record, room: int) -> bool:
    return may_use(s, block, room) and fits_between(s, block, block.new_day * s.run.rooms + room)


@inline
def is_free(s: Search, block: Record, room: int) -> bool:
    """For a room in the block's range."""
    booking = booking_of(s, block.new_day, room)
    if (booking.busy | booking.forbidden) & near(block):
        return block.partial != 0 and _has_space(s, block, room)
    return s.suits[block.suit_row + room] != BARRED


@inline
def some_room(s: Search, block: Record) -> int:
    """A room in the block's range, mostly one that is large enough and not much more."""
    if block.fit_room < block.end_room and below(s, tuning.ANY_SIZE_ODDS):
        return block.fit_room + below(s, 1 + below(s, block.end_room - block.fit_room))
    return block.first_room + below(s, block.end_room - block.first_room)


@inline
def sibling_room(s: Search, block: Record) -> int:
    """The room of some block of the same course, or NONE."""
    course = s.courses[block.course]
    return s.blocks[course.first_block + below(s, course.end_block - course.first_block)].room


@kernel
def cheapest_room(s: Search, block: Record, allowance: int) -> int:
    """The free room that costs least, the smallest of equals; NONE if all cost more than the allowance."""
    course = s.courses[block.course]
    best, limit = NONE, allowance
    for sibling in range(course.first_block, course.end_block):
        room = s.blocks[sibling].new_room
        if block.first_room <= room < block.end_room and is_free(s, block, room):
            cost = seat_cost(s, block, room)
            if cost <= limit:
                best, limit = room, cost - 1
    limit -= s.run.same_room
    for room in range(block.fit_room, block.end_room):
        if limit < 0:
            break
        if is_free(s, block, room):
            cost = seat_cost(s, block, room)
            if cost <= limit:
                best, limit = room, cost - 1
    for room in range(block.fit_room - 1, block.first_room - 1, -1):
        if s.run.capacity * count_bits(block.new_span) * (block.students - s.rooms[room].capacity) > limit:
            break
        if is_free(s, block, room):
            cost = seat_cost(s, block, room)
            if cost <= limit:
                best, limit = room, cost - 1
    return best


@kernel
def room_for_course(s: Search, block: Record) -> int:
    """A large enough room that is free for every placed block of the course, or NONE."""
    course = s.courses[block.course]
    for room in range(block.fit_room, block.end_room):
        if is_free(s, block, room):
            for index in range(course.first_block, course.end_block):
                sibling = s.blocks[index]
                if sibling.new_day != NONE and (
                    sibling.fixed or not (may_use(s, sibling, room) and is_free(s, sibling, room))
                ):
                    break
            else:
                return room
    return NONE


@inline
def _cost_for_all(s: Search, course: Record, room: int) -> int:
    cost = 0
    for index in range(course.first_block, course.end_block):
        block = s.blocks[index]
        if block.moving and block.new_day != NONE:
            if not (block.first_room <= room < block.end_room and is_free(s, block, room)):
                return NEVER
            cost += seat_cost(s, block, room)
    return cost


@kernel
def room_for_all(s: Search, block: Record, allowance: int) -> int:
    """cheapest_room for all the listed blocks of a course, among its own room and the large enough."""
    course = s.courses[block.course]
    best, limit = NONE, allowance
    for step in range(block.fit_room - 1, block.end_room):
        room = block.room if step < block.fit_room else step
        cost = _cost_for_all(s, course, room)
        if cost <= limit and cost != NEVER:
            best, limit = room, cost - 1
            if limit < 0:
                break
    return best

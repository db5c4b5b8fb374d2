"""The move in hand: list its blocks, price their times, find their rooms, then commit or drop it.

Whoever lists the blocks sees to it that their new times, and the rooms they wish for, clash with nothing.
"""

from solver.kernels.costs import (
    agenda_cost,
    booking_of,
    company_cost,
    course_cost,
    load_on,
    seat_cost,
    span_of,
    time_cost,
    uses_room,
)
from solver.kernels.ledger import end_turn, entries_written, entry_at, take_turn
from solver.kernels.machine import inline, kernel, lowest_bit
from solver.kernels.rooms import cheapest_room, is_free
from solver.kernels.state import ANY_ROOM, NEVER, NONE, Record, Search


@inline
def enlist(s: Search, index: int, day: int, start: int, wish: int) -> None:
    block = s.blocks[index]
    block.moving = 1
    block.new_day = day
    block.new_start = start
    block.new_span = 0 if day == NONE else span_of(start, block.length)
    block.wish = wish
    s.moved[s.run.moved] = index
    s.run.moved += 1


@inline
def _gather(s: Search, holders: Record, cell: int, clash: int) -> None:
    """List the blocks that hold some periods of an agenda or a booking, to be unplaced."""
    while clash:
        index = holders[cell * s.run.periods + lowest_bit(clash)]
        other = s.blocks[index]
        clash &= ~other.span
        if not other.moving:
            enlist(s, index, NONE, 0, NONE)


@inline
def gather_attending(s: Search, block: Record) -> None:
    for link in range(block.first_link, block.end_link):
        cell = s.links[link] + block.new_day
        _gather(s, s.attending, cell, s.agendas[cell].busy & block.new_span)


@inline
def gather_occupying(s: Search, block: Record) -> None:
    cell = block.new_day * s.run.rooms + block.wish
    _gather(s, s.occupying, cell, s.bookings[cell].busy & block.new_span)


@inline
def bring_course(s: Search, block: Record, room: int) -> None:
    """Have a listed block and its course's other placed blocks all wish for one room."""
    block.wish = room
    course = s.courses[block.course]
    for index in range(course.first_block, course.end_block):
        sibling = s.blocks[index]
        if not sibling.moving and sibling.day != NONE:
            enlist(s, index, sibling.day, sibling.start, room)


@inline
def drop(s: Search) -> None:
    for i in range(s.run.moved):
        block = s.blocks[s.moved[i]]
        block.moving = 0
        block.new_day = block.day
        block.new_start = block.start
        block.new_span = block.span
    s.run.moved = 0


@inline
def _flip(s: Search, block: Record, day: int, span: int, step: int) -> None:
    if day != NONE:
        for link in range(block.first_link, block.end_link):
            s.agendas[s.links[link] + day].flip ^= span
        course = s.courses[block.course]
        course.new_load += step * load_on(day)
        course.new_placed += step


@inline
def _price_flips(s: Search, block: Record, day: int) -> int:
    """Clearing `flip` makes an agenda that several blocks share count once."""
    delta = 0
    if day != NONE:
        for link in range(block.first_link, block.end_link):
            agenda = s.agendas[s.links[link] + day]
            if agenda.flip:
                delta += agenda_cost(s, agenda, day, agenda.busy ^ agenda.flip) - agenda.cost
                agenda.flip = 0
    return delta


@kernel
def price_times(s: Search) -> int:
    """The change in every cost that depends on times alone. Nothing is applied."""
    for i in range(s.run.moved):
        block = s.blocks[s.moved[i]]
        _flip(s, block, block.day, block.span, -1)
        _flip(s, block, block.new_day, block.new_span, 1)
    delta = 0
    for i in range(s.run.moved):
        block = s.blocks[s.moved[i]]
        delta += _price_flips(s, block, block.day) + _price_flips(s, block, block.new_day)
        delta += time_cost(s, block, block.new_day, block.new_span) - time_cost(
            s, block, block.day, block.span
        )
        course = s.courses[block.course]
        delta += course_cost(s, course, course.new_load, course.new_placed)
        delta -= course_cost(s, course, course.load, course.placed)
        course.new_load = course.load
        course.new_placed = course.placed
    return delta


@inline
def relief(s: Search, block: Record) -> int:
    """The most that moving a placed block can save beyond what price_times counts."""
    most = block.seat_cost + s.run.same_room * (s.courses[block.course].rooms > 1)
    if s.run.travel | s.run.max_days:
        most += company_cost(s, block)
    return most


@inline
def _leave_room(s: Search, block: Record, day: int, span: int) -> int:
    room = block.new_room
    if room == NONE:
        return 0
    booking_of(s, day, room).busy ^= span
    block.new_room = NONE
    course = s.courses[block.course]
    was_last = not uses_room(s, course, room)
    course.rooms -= was_last
    return -s.run.same_room * was_last


@inline
def _take_room(s: Search, block: Record, day: int, span: int, room: int) -> int:
    if room == NONE:
        return 0
    booking_of(s, day, room).busy ^= span
    course = s.courses[block.course]
    is_first = not uses_room(s, course, room)
    course.rooms += is_first
    block.new_room = room
    return s.run.same_room * is_first


@kernel
def _book_rooms(s: Search, allowance: int) -> int:
    """Move the bookings and return what that costs, or stop part way and return NEVER."""
    delta = 0
    for i in range(s.run.moved):
        block = s.blocks[s.moved[i]]
        delta += _leave_room(s, block, block.day, block.span) - block.seat_cost
    # Whoever can have the room they wish for, or keep their own, goes before those who must search.
    for searching in range(2):
        for i in range(s.run.moved):
            block = s.blocks[s.moved[i]]
            if block.new_day == NONE or block.new_room != NONE:
                continue
            room = block.wish
            if searching:
                room = cheapest_room(s, block, allowance - delta)
                if room == NONE:
                    return NEVER
            elif room == ANY_ROOM:
                room = block.room
                if room == NONE or s.courses[block.course].rooms > 1 or not is_free(s, block, room):
                    continue
            delta += seat_cost(s, block, room) + _take_room(s, block, block.new_day, block.new_span, room)
    return delta


@kernel
def _restore_rooms(s: Search) -> None:
    for i in range(s.run.moved):
        block = s.blocks[s.moved[i]]
        _leave_room(s, block, block.new_day, block.new_span)
    for i in range(s.run.moved):
        block = s.blocks[s.moved[i]]
        _take_room(s, block, block.day, block.span, block.room)


@kernel
def _toggle(s: Search, index: int, step: int) -> None:
    """Put a placed block into its attendees' and its course's days (step 1), or take it out (-1)."""
    block = s.blocks[index]
    for link in range(block.first_link, block.end_link):
        cell = s.links[link] + block.day
        agenda = s.agendas[cell]
        agenda.busy ^= block.span
        agenda.cost = agenda_cost(s, agenda, block.day, agenda.busy)
        if step > 0:
            for period in range(block.start, block.start + block.length):
                s.attending[cell * s.run.periods + period] = index
    course = s.courses[block.course]
    course.load = course.new_load = course.load + step * load_on(block.day)
    course.placed = course.new_placed = course.placed + step
    s.run.missing -= step * block.worth


@kernel
def _switch(s: Search) -> int:
    """Exchange the present and new places, so that a second call undoes the first.

    Returns the change in travel and teaching days, which are easiest to count one block at a time.
    """
    with_company = s.run.travel | s.run.max_days
    delta = 0
    for i in range(s.run.moved):
        block = s.blocks[s.moved[i]]
        if block.day != NONE:
            if with_company:
                delta -= company_cost(s, block)
            _toggle(s, s.moved[i], -1)
    for i in range(s.run.moved):
        block = s.blocks[s.moved[i]]
        block.day, block.new_day = block.new_day, block.day
        block.start, block.new_start = block.new_start, block.start
        block.span, block.new_span = block.new_span, block.span
        block.room, block.new_room = block.new_room, block.room
        if block.day != NONE:
            _toggle(s, s.moved[i], 1)
            if with_company:
                delta += company_cost(s, block)
    return delta


@kernel
def _settle(s: Search) -> None:
    run = s.run
    for i in range(run.moved):
        index = s.moved[i]
        block = s.blocks[index]
        block.new_day = block.day
        block.new_span = block.span
        block.new_room = block.room
        if block.day != NONE:
            block.seat_cost = seat_cost(s, block, block.room)
            first = (block.day * run.rooms + block.room) * run.periods + block.start
            for cell in range(first, first + block.length):
                s.occupying[cell] = index
        else:
            block.seat_cost = 0
            if not block.waiting:
                block.waiting = 1
                s.waiting[run.waiting] = index
                run.waiting += 1


@kernel
def finish(s: Search, delta: int, allowance: int) -> bool:
    """Commit the move if `delta`, the price of its times, and all the rest are within the allowance."""
    run = s.run
    hope = 0
    if run.travel | run.max_days:
        for i in range(run.moved):
            block = s.blocks[s.moved[i]]
            if block.day != NONE:
                hope += company_cost(s, block)
    delta += _book_rooms(s, allowance + hope - delta)
    accepted = delta - hope <= allowance and take_turn(s)
    if accepted:
        delta += _switch(s)
        accepted = delta <= allowance
        end_turn(s, accepted, delta)
        if not accepted:
            _switch(s)
    if accepted:
        _settle(s)
        run.cost += delta
    else:
        _restore_rooms(s)
    drop(s)
    return accepted


@kernel
def _repeat_next(s: Search) -> None:
    """Make the next move of the ledger, which its thread has already checked and priced."""
    run = s.run
    first = entry_at(s, run.seen)
    for i in range(first.blocks):
        entry = entry_at(s, run.seen + i)
        enlist(s, entry.block, entry.day, entry.start, entry.room)
    _book_rooms(s, NEVER)
    _switch(s)
    _settle(s)
    drop(s)
    run.cost += first.delta
    run.seen += first.blocks


@inline
def catch_up(s: Search) -> None:
    while s.run.sharing and s.run.seen < entries_written(s):
        _repeat_next(s)

"""Ejection chains: a block takes its best place, and so in turn does each block that it unplaces.

Dear but strong, they are kept for the few blocks that are unplaced or break a rule.
"""

from solver.kernels import tuning
from solver.kernels.chance import below, percent
from solver.kernels.change import (
    bring_course,
    catch_up,
    drop,
    enlist,
    finish,
    gather_attending,
    gather_occupying,
    price_times,
)
from solver.kernels.costs import booking_of, seat_cost, uses_room
from solver.kernels.machine import inline, kernel, lowest_bit, without_lowest_bit
from solver.kernels.places import put
from solver.kernels.rooms import may_use, room_for_course, sibling_room, some_room
from solver.kernels.state import ANY_COST, NEVER, NONE, SUITS, Record, Search


@inline
def _note(s: Search, index: int) -> None:
    """Remember a block's place for undoing. A chain never unplaces a noted block again."""
    block = s.blocks[index]
    if not block.noted:
        block.noted = 1
        note = s.journal[s.run.noted]
        note.block, note.day, note.start, note.room = index, block.day, block.start, block.room
        s.run.noted += 1


@kernel
def _propose(s: Search, index: int, day: int, start: int, room: int) -> int:
    """List the move of an unplaced block into a place, and return the charge for what it unplaces.

    If the room is taken, the course goes to a free one if it can. NEVER means that it cannot be done.
    """
    block = s.blocks[index]
    enlist(s, index, day, start, room)
    gather_attending(s, block)
    if s.run.moved > tuning.MOST_IN_A_STEP:
        return NEVER
    usable = may_use(s, block, room)
    if not usable or booking_of(s, day, room).busy & block.new_span:
        free = room_for_course(s, block)
        if free != NONE:
            bring_course(s, block, free)
        elif usable:
            gather_occupying(s, block)
        else:
            return NEVER
    charge = 0
    for i in range(1, s.run.moved):
        other = s.blocks[s.moved[i]]
        if other.new_day == NONE:
            if other.noted or other.fixed or other.pinned > block.pinned:
                return NEVER
            charge += (
                tuning.EJECTION_CHARGE * (tuning.USUAL_LENGTH + other.length) // (2 * tuning.USUAL_LENGTH)
            )
    return charge


@inline
def _room_to_try(s: Search, block: Record) -> int:
    course = s.courses[block.course]
    if block.home_day != NONE and percent(s, tuning.EJECTION_HOME):
        return block.home_room
    if course.placed and percent(s, tuning.EJECTION_SIBLING_ROOM):
        while True:
            room = sibling_room(s, block)
            if room != NONE:
                return room
    room = some_room(s, block)
    for _ in range(tuning.ROOM_DRAWS):
        if s.suits[block.suit_row + room] == SUITS and room >= block.fit_room:
            break
        room = some_room(s, block)
    return room


@inline
def _takes_another_room(s: Search, block: Record, room: int) -> bool:
    """A wish for some other room than the one proposed means that the whole course is going there."""
    course = s.courses[block.course]
    return course.placed == 0 or (block.wish == room and not uses_room(s, course, room))


@kernel
def _take_best_place(s: Search, index: int, limit: int) -> bool:
    """Fails if every place would bring the running cost above the limit."""
    run, block = s.run, s.blocks[index]
    best, best_day, best_start, best_room = NEVER, NONE, 0, NONE
    for day in range(run.days):
        starts = s.openings[block.row + day].starts
        while starts:
            start = lowest_bit(starts)
            starts = without_lowest_bit(starts)
            run.tried += 1
            room = _room_to_try(s, block)
            score = _propose(s, index, day, start, room)
            if score < min(best, NEVER):
                delta = price_times(s) + seat_cost(s, block, block.wish)
                delta += run.same_room * _takes_another_room(s, block, room)
                score += delta + below(s, tuning.NOISE)
                if score < best and run.cost + delta <= limit:
                    best, best_day, best_start, best_room = score, day, start, room
            drop(s)
    if best == NEVER:
        return False
    _propose(s, index, best_day, best_start, best_room)
    for i in range(run.moved):
        _note(s, s.moved[i])
    return finish(s, price_times(s), ANY_COST)


@inline
def _longest_unplaced(s: Search) -> int:
    found = NONE
    for i in range(s.run.noted):
        index = s.journal[i].block
        if s.blocks[index].day == NONE and (found == NONE or s.blocks[index].length > s.blocks[found].length):
            found = index
    return found


@kernel
def _undo(s: Search) -> None:
    for i in range(s.run.noted):
        note = s.journal[i]
        block = s.blocks[note.block]
        note.to_day, note.to_start, note.to_room = block.day, block.start, block.room
        enlist(s, note.block, note.day, note.start, note.room)
    finish(s, price_times(s), ANY_COST)


@kernel
def _redo(s: Search, allowance: int) -> None:
    """Make an undone chain as one move, unless other threads have meanwhile put something in its way."""
    for i in range(s.run.noted):
        note = s.journal[i]
        enlist(s, note.block, note.to_day, note.to_start, note.to_room)
    for i in range(s.run.noted):
        block = s.blocks[s.journal[i].block]
        gather_attending(s, block)
        gather_occupying(s, block)
    if s.run.moved > s.run.noted:
        drop(s)
    else:
        finish(s, price_times(s), allowance)


@kernel
def dislodge(s: Search, index: int, allowance: int) -> None:
    """Place a block anew, or its whole course if its room is the trouble. All is undone unless it pays."""
    run, block = s.run, s.blocks[index]
    if block.day == NONE:
        allowance += block.penalty
    limit = run.cost + allowance
    # The steps of a chain are this thread's own affair.
    sharing, run.sharing = run.sharing, 0
    _note(s, index)
    if block.day != NONE:
        course = s.courses[block.course]
        if block.seat_cost or percent(s, tuning.EJECTION_COURSE):
            for other in range(course.first_block, course.end_block):
                sibling = s.blocks[other]
                if not sibling.fixed and sibling.day != NONE:
                    _note(s, other)
        for i in range(run.noted):
            put(s, s.journal[i].block, NONE, 0, NONE)
    waiting = _longest_unplaced(s)
    for _ in range(run.noted + tuning.MOST_STEPS):
        if waiting == NONE or not _take_best_place(s, waiting, limit + tuning.SLACK):
            break
        waiting = _longest_unplaced(s)

    pays = waiting == NONE and run.cost <= limit
    if sharing or not pays:
        _undo(s)
    run.sharing = sharing
    if sharing and pays:
        for _ in range(tuning.MOST_TRIES):
            catch_up(s)
            run.outrun = 0
            _redo(s, allowance)
            if not run.outrun:
                break
    for i in range(run.noted):
        s.blocks[s.journal[i].block].noted = 0
    run.noted = 0

"""The one list of moves through which threads keep their copies of a timetable equal.

A thread may add a move only if it has made every move in the list, so all copies pass through the
same timetables. No thread ever waits: one that is outrun catches up and tries again.

`ledger_head[0]` is twice the number of entries ever written, and odd while a thread is adding some.
"""

from solver.kernels.machine import acquire, inline, release, swap_if
from solver.kernels.state import LEDGER_SIZE, Record, Search


@inline
def entries_written(s: Search) -> int:
    return acquire(s.ledger_head) >> 1


@inline
def entry_at(s: Search, position: int) -> Record:
    return s.ledger[position & (LEDGER_SIZE - 1)]


@inline
def take_turn(s: Search) -> bool:
    """Whether the move in hand may be made. If so, `end_turn` must follow."""
    run = s.run
    if not run.sharing:
        return True
    if run.seen + run.moved > run.ledger_end:
        return False
    run.outrun = not swap_if(s.ledger_head, 2 * run.seen, 2 * run.seen + 1)
    return not run.outrun


@inline
def end_turn(s: Search, made: bool, delta: int) -> None:
    run = s.run
    if not run.sharing:
        return
    if made:
        for i in range(run.moved):
            block, entry = s.blocks[s.moved[i]], entry_at(s, run.seen + i)
            entry.block, entry.day, entry.start, entry.room = s.moved[i], block.day, block.start, block.room
            entry.form, entry.blocks, entry.delta = block.form, run.moved, delta
        run.seen += run.moved
    release(s.ledger_head, 2 * run.seen)

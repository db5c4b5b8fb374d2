"""Blocks that hold their periods only in part: in some weeks, or for some minutes.

A *whole* block shares a period with no other, so masks can toggle it. *Partial* blocks may share one, so
they are listed instead: under each of their attendees for good, and under a room's day while they are in it.
"""

from solver.kernels.machine import inline, kernel, shift_down
from solver.kernels.state import NONE, Record, Search


@inline
def _same_weeks(s: Search, one: int, other: int) -> bool:
    return s.forms[one].weeks & s.forms[other].weeks != 0


@inline
def meets(s: Search, block: Record, span: int, form: int) -> bool:
    """solver.occupancy.meet, for a block at its new time and another on that day."""
    mine, theirs = s.forms[block.new_form], s.forms[form]
    if mine.minutes and theirs.minutes:
        return mine.start < theirs.end and theirs.start < mine.end and _same_weeks(s, block.new_form, form)
    return span & block.new_span != 0 and _same_weeks(s, block.new_form, form)


@inline
def near(block: Record) -> int:
    """solver.occupancy.near_of, at its new time."""
    span = block.new_span
    return span | span << 1 | shift_down(span, 1) if block.partial else span


@kernel
def held_against(s: Search, block: Record, cell: int, day: int) -> int:
    """The periods of a mixed agenda in which partial blocks that stay put would meet one of whole periods."""
    mix = s.mixes[cell]
    if not (block.partial or s.run.moved):
        return mix.loose
    held = 0
    for member in range(mix.first_member, mix.end_partial):
        other = s.blocks[s.members[member]]
        stays = other.day == day and not other.moving and other.index != block.index
        if stays and _same_weeks(s, block.new_form, other.form):
            held |= other.span
    return held


@kernel
def fits_between(s: Search, block: Record, cell: int) -> bool:
    """Whether a partial block, at its new time, meets nobody in a room's day."""
    lodging = s.lodgings[cell]
    if s.bookings[cell].busy & ~lodging.loose & block.new_span:
        return False
    index = lodging.first
    while index != NONE:
        tenant = s.tenants[index]
        if meets(s, block, tenant.span, tenant.form):
            return False
        index = tenant.next
    return True


@kernel
def move_in(s: Search, block: Record, cell: int, span: int, form: int) -> None:
    lodging, tenant = s.lodgings[cell], s.tenants[block.index]
    tenant.span, tenant.form, tenant.next = span, form, lodging.first
    lodging.first = block.index
    lodging.loose |= span
    s.bookings[cell].busy |= span


@kernel
def move_out(s: Search, block: Record, cell: int) -> None:
    lodging, after = s.lodgings[cell], s.tenants[block.index].next
    if lodging.first == block.index:
        lodging.first = after
    index, loose = lodging.first, 0
    while index != NONE:
        tenant = s.tenants[index]
        if tenant.next == block.index:
            tenant.next = after
        loose |= tenant.span
        index = tenant.next
    s.bookings[cell].busy ^= lodging.loose ^ loose
    lodging.loose = loose

"""What a day costs an attendee who has partial blocks. Each rule judges it by its worst week."""

from solver.kernels.machine import count_bits, inline, kernel, without_lowest_bit
from solver.kernels.shapes import gaps_in, isolated_in, minutes_in
from solver.kernels.state import MINUTES_A_DAY, NEVER, NONE, Record, Search


@kernel
def mixed_cost(s: Search, cell: int, day: int, whole: int) -> int:
    """agenda_cost, with whole blocks in `whole` and the partial ones at their new times."""
    run, agenda, mix = s.run, s.agendas[cell], s.mixes[cell]
    gaps = isolated = minutes = lunch = 0
    weeks = 0 if agenda.max_days == NONE else run.weeks
    while weeks:
        # The weeks that have the same blocks as the first of those left are judged with it.
        first, alike = weeks ^ without_lowest_bit(weeks), weeks
        used, filled, odd_minutes = whole, whole, 0
        for member in range(mix.first_member, mix.end_partial):
            block = s.blocks[s.members[member]]
            if block.new_day == day:
                form = s.forms[block.new_form]
                if form.weeks & first:
                    alike &= form.weeks
                    used |= block.new_span
                    filled |= 0 if form.minutes else block.new_span
                    odd_minutes += form.minutes
                else:
                    alike &= ~form.weeks
        weeks &= ~alike
        gaps, isolated = max(gaps, gaps_in(s, day, used)), max(isolated, isolated_in(used))
        if odd_minutes or count_bits(used) > agenda.safe:
            minutes = max(minutes, minutes_in(s, filled) + odd_minutes)
            lunch |= used & run.lunch_window == run.lunch_window
    over = max(0, (minutes + 59) // 60 - agenda.hours)
    return agenda.gaps * gaps + agenda.isolated * isolated + run.daily_load * over + run.lunch * lunch


@inline
def _begins(s: Search, block: Record, day: int, week: int, but: int) -> int:
    """A number that orders the blocks of a day of a week; NEVER for the others."""
    form = s.forms[block.form]
    there = block.counted and block.day == day and form.weeks & week != 0 and block.index != but
    return block.start * MINUTES_A_DAY + form.start if there else NEVER


@kernel
def _long_walks(s: Search, mix: Record, day: int, but: int) -> int:
    most, weeks = 0, s.run.weeks
    while weeks:
        week, walks = weeks ^ without_lowest_bit(weeks), 0
        weeks ^= week
        for member in range(mix.first_member, mix.end_member):
            block = s.blocks[s.members[member]]
            begins, soonest, following = _begins(s, block, day, week, but), NEVER, block
            if begins == NEVER:
                continue
            for later in range(mix.first_member, mix.end_member):
                other = s.blocks[s.members[later]]
                if begins < _begins(s, other, day, week, but) < soonest:
                    soonest, following = _begins(s, other, day, week, but), other
            if soonest != NEVER and block.start + count_bits(block.span) >= following.start:
                walks += s.far[
                    s.rooms[block.room].building * s.run.buildings + s.rooms[following.room].building
                ]
        most = max(most, walks)
    return most


@kernel
def mixed_company_cost(s: Search, block: Record, cell: int) -> int:
    """company_cost, for one attendee."""
    run, mix = s.run, s.mixes[cell]
    days = 0
    for member in range(mix.first_member, mix.end_member):
        other = s.blocks[s.members[member]]
        if other.counted and other.index != block.index:
            days |= 1 << other.day
    if not days >> block.day & 1:
        return run.max_days * (count_bits(days) >= s.agendas[cell].max_days)
    if not run.travel:
        return 0
    return run.travel * (_long_walks(s, mix, block.day, NONE) - _long_walks(s, mix, block.day, block.index))

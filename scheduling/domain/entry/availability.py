"""The availability of a professor, group, room or course, or the term's breaks, period by period."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

from django.db.models import QuerySet, Sum

from scheduling.domain.entry.excerpt import covered_periods, excerpt
from scheduling.domain.entry.flagging import Flag, check, draft_flag
from scheduling.domain.entry.loads import load_of, uneven_loads
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import AVOID, FORBIDDEN, Mark
from scheduling.exchange.problem import to_marks
from scheduling.models import Block, Course, Room, Term
from scheduling.wording._lengths import in_whole_hours
from solver.diagnosis import Issue
from solver.evaluate import block_violations
from solver.occupancy import span_of
from solver.problem import Kind, Slots, Week, slots

# (weekday, minutes at which the period starts)
Cell = tuple[int, int]
BREAK_FLAGS = 20
# No painting causes or mends these.
TIMELESS = (
    Issue.NO_ROOM,
    Issue.ROOM_TOO_SMALL,
    Issue.REQUEST_UNMET,
    Issue.PINNED_ROOM_UNFIT,
    Issue.LONGER_THAN_DAY,
    Issue.PINS_OFF_PATTERN,
    Issue.PINNED_WEEKS_DIFFER,
)


def cells_of(week: Week, marks: Iterable[Mark]) -> dict[Cell, str]:
    """The level of each marked period. Forbidden wins over avoid."""
    return {
        (mark.day, period.start): mark.level
        for mark in sorted(marks, key=lambda mark: mark.level == FORBIDDEN)
        if mark.day in week.days
        for period in week.periods
        if period.start < mark.end and period.end > mark.start
    }


def marks_from(week: Week, cells: Mapping[Cell, str], old: tuple[Mark, ...]) -> tuple[Mark, ...]:
    """Old marks that lie outside the week are kept, since the grid cannot show them."""
    if cells == cells_of(week, old):
        return old
    painted = [mark for level, mask in _masks(week, cells).items() for mark in to_marks(week, mask, level)]
    return tuple(sorted(painted + [mark for mark in old if not cells_of(week, [mark])]))


def free_periods(term: Term, marks: Iterable[Mark]) -> int:
    week = term.week
    levels = list(cells_of(week, (*marks, *term.get_marks())).values())
    return len(week.days) * len(week.periods) - levels.count(FORBIDDEN)


def is_hourly(term: Term) -> bool:
    """Whether a period can be called an hour."""
    return in_whole_hours(term.week)


def blocks_bound_by(item: Any) -> QuerySet[Block]:
    """A room binds what the draft has in it."""
    if isinstance(item, Course):
        return item.blocks.all()
    if isinstance(item, Room):
        return Block.objects.filter(placement__room=item)
    return Block.objects.filter(course__in=item.courses.all())


def placed_cells(item: Any) -> dict[Cell, list[str]]:
    """The codes of the courses that the draft has in each of its periods, in any week."""
    week, found = item.term.week, defaultdict(list)
    blocks = blocks_bound_by(item).filter(placement__isnull=False)
    for code, day, first, end, length in blocks.values_list(
        "course__code", "placement__day", "placement__start", "placement__end", "length"
    ):
        for start in covered_periods(week, first, end, length):
            found[day, start].append(code)
    return found


def needed_periods(item: Any) -> int:
    """In its busiest week. For the term's breaks, those of its busiest group; for a room, those in use."""
    if isinstance(item, Term):
        sums = item.groups.annotate(load=Sum("courses__blocks__length", default=0))
        loads = dict(sums.values_list("code", "load")) | uneven_loads(item, "group", item.groups.all())
        return max(loads.values(), default=0)
    if isinstance(item, Room):
        return len(placed_cells(item))
    if isinstance(item, Course) and item.any_shape:
        return load_of(item)
    if not isinstance(item, Course):
        kind, rows = item._meta.model_name, type(item).objects.filter(pk=item.pk)
        if loads := uneven_loads(item.term, kind, rows):
            return loads[item.code]
    return blocks_bound_by(item).aggregate(total=Sum("length", default=0))["total"]


def check_marks(item: Any, marks: tuple[Mark, ...]) -> list[Flag]:
    """What would be wrong with the courses that `item` binds, if it had `marks`."""
    if isinstance(item, Term):
        return _blocks_in_breaks(item, marks)
    codes = dict(blocks_bound_by(item).values_list("course", "course__code"))
    data = excerpt(item.term, codes.keys())
    table = f"{item._meta.model_name}s"
    rows: Any = tuple(replace(r, marks=marks) if r.code == item.code else r for r in getattr(data, table))
    return check(replace(data, **{table: rows}), set(codes.values()), leave_out=TIMELESS)


def _blocks_in_breaks(term: Term, marks: tuple[Mark, ...]) -> list[Flag]:
    """Breaks bind every course, so no excerpt would be smaller than the term."""
    state = state_of(term)
    closed = _masks(term.week, cells_of(term.week, marks))[FORBIDDEN]
    problem = replace(state.problem, week=replace(state.problem.week, forbidden=closed))
    broken = (
        violation
        for index, at in enumerate(state.draft)
        if at and closed & span_of(problem, index, at)
        for violation in block_violations(problem, index, at)
        if violation.kind is Kind.ALL
    )
    return [draft_flag(problem, state.draft, violation) for violation in islice(broken, BREAK_FLAGS)]


def _masks(week: Week, cells: Mapping[Cell, str]) -> dict[str, Slots]:
    period_at = {period.start: index for index, period in enumerate(week.periods)}
    masks = {FORBIDDEN: 0, AVOID: 0}
    for (day, start), level in cells.items():
        masks[level] |= slots(week.days.index(day), period_at[start])
    return masks

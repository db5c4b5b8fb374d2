"""Changing a term's days and periods, and what that does to its draft."""

from dataclasses import dataclass, replace
from fractions import Fraction

from django.db.models import F

from accounts.models import User
from scheduling.domain import saving
from scheduling.domain.drafting.draft import place
from scheduling.domain.locks import editing
from scheduling.domain.snapshot import term_data
from scheduling.exchange.data import BlockData, TermData
from scheduling.exchange.problem import build_problem, draft_timetable
from scheduling.models import Block, Course, Term
from solver.legal import keep_legal
from solver.problem import MAX_PERIODS, Week


@dataclass(frozen=True)
class Effects:
    """Blocks are given by key. Blocks are measured in periods, so other periods make them `resized`."""

    unplaced: frozenset[str]
    unpinned: frozenset[str]
    resized: bool
    too_long: int
    # New periods for each old one, where every block can keep its minutes that way.
    scale: Fraction | None

    def __bool__(self) -> bool:
        return bool(self.unplaced or self.unpinned or self.resized or self.too_long or self.scale)


def effects_of(data: TermData, week: Week, keep_minutes: bool) -> Effects:
    blocks = [block for course in data.courses for block in course.blocks]
    old, new = _minutes(Week(data.days, data.periods)), _minutes(week)
    scale = _scale(old, new, {block.length for block in blocks})
    factor = scale if scale and keep_minutes else 1
    starts = {(day, period.start) for day in week.days for period in week.periods}
    unpinned = frozenset(b.key for b in blocks if b.pinned_time and b.pinned_time not in starts)

    def adapted(block: BlockData) -> BlockData:
        pin = None if block.key in unpinned else block.pinned_time
        return replace(block, length=int(block.length * factor), pinned_time=pin)

    courses = tuple(replace(course, blocks=tuple(map(adapted, course.blocks))) for course in data.courses)
    problem = build_problem(after := replace(data, days=week.days, periods=week.periods, courses=courses))
    kept = keep_legal(problem, draft_timetable(problem, after))
    return Effects(
        unplaced=frozenset(b.key for b, at in zip(blocks, kept, strict=True) if b.placed and at is None),
        unpinned=unpinned,
        resized=bool(blocks) and old != new and factor == 1,
        too_long=sum(block.length > len(week.periods) for block in problem.blocks),
        scale=scale,
    )


def change_week(
    term: Term, week: Week, keep_minutes: bool, admin: User, version: int | None = None
) -> Effects:
    with editing(term):
        effects = effects_of(data := term_data(term), week, keep_minutes)
        term.days, term.periods = list(week.days), [list(period) for period in week.periods]
        scale = effects.scale if keep_minutes else None
        also = {"block_minutes": [*_minutes(Week(data.days, data.periods)), *_minutes(week)]} if scale else {}
        saving.save(term, admin, version=version, also=also)
        if scale:
            blocks = Block.objects.filter(course__term=term)
            blocks.update(length=F("length") * scale.numerator / scale.denominator)
            # A course form that is open now holds lengths in the old periods.
            Course.objects.filter(term=term).update(version=F("version") + 1)
        for key in effects.unpinned:
            Block.objects.filter(uid=key).update(pinned_day=None, pinned_start=None)
        if effects.unplaced:
            place(term, dict.fromkeys(effects.unplaced))
    return effects


def _minutes(week: Week) -> set[int]:
    return {period.end - period.start for period in week.periods}


def _scale(old: set[int], new: set[int], lengths: set[int]) -> Fraction | None:
    if not lengths or len(old) > 1 or len(new) > 1 or old == new:
        return None
    scale = Fraction(*old, *new)
    whole = all((length * scale).denominator == 1 and length * scale <= MAX_PERIODS for length in lengths)
    return scale if whole else None

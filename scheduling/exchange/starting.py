"""Holding the placements that files bring to the hard rules, before anything is stored."""

from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.data import Placed, TermData
from scheduling.exchange.patterns import rows_in
from scheduling.exchange.places import restated
from scheduling.exchange.problem import build_problem, draft_timetable, placed_at, to_timetable
from scheduling.wording.violations import describe_violation
from solver.bundles import whole_of
from solver.evaluate import evaluate
from solver.legal import keep_legal
from solver.problem import Problem, Timetable, Week

EXPLAINED = 10


def settle_draft(before: TermData, after: TermData, notes: list[str]) -> TermData:
    """A move that would break a hard rule is not made. Real timetables hold clashes, so it is no fault."""
    problem = build_problem(after)
    stored = _unmoved(before, after)
    blocks = [block for course in after.courses for block in course.blocks]
    lengths = {block.key: block.length for course in before.courses for block in course.blocks}
    # A block that grows takes periods that it did not have.
    moved = {at for at, block in enumerate(blocks) if block.length > lengths.get(block.key, block.length)}
    moved |= {at for at, block in enumerate(blocks) if block.placed != stored.get(block.key)}
    wanted = draft_timetable(problem, after)
    legal = keep_legal(problem, wanted, yielding=moved)
    if refused := {at for at in moved if blocks[at].placed and not legal[at]}:
        notes += _explain(problem, wanted, refused)
        # A patterned course goes back whole, with the blocks that its new row would have left spare.
        refused = {other for at in refused for other in whole_of(problem, at)}
        old = to_timetable(problem, stored)
        legal = keep_legal(problem, [old[i] if i in refused else at for i, at in enumerate(legal)], refused)
        after = _with_places(after, {at: placed_at(problem, legal[at], at) for at in refused})
    stayed = (at for at, block in enumerate(blocks) if block.placed and at not in moved and at not in refused)
    if broken := sum(not legal[at] for at in stayed):
        text = ngettext(
            "%(count)s block of the draft cannot stay where it is, and will need a new place.",
            "%(count)s blocks of the draft cannot stay where they are, and will need new places.",
            broken,
        )
        notes.append(text % {"count": broken})
    return after


def _unmoved(before: TermData, after: TermData) -> dict[str, Placed | None]:
    """The stored places, as they read in the changed courses. To restate one is not to move it."""
    places = {block.key: block.placed for course in before.courses for block in course.blocks}
    stored, week, rows_of = (
        {c.code: c for c in before.courses},
        Week(after.days, after.periods),
        rows_in(after),
    )
    for new in after.courses:
        if (old := stored.get(new.code)) and (old.weeks != new.weeks or new.meeting_pattern):
            blocks = tuple(replace(b, placed=places[b.key]) for b in new.blocks if b.key in places)
            kept = restated(old, replace(new, blocks=blocks), week, rows_of(new))
            places.update((block.key, block.placed) for block in kept.blocks)
    return places


def _explain(problem: Problem, wanted: Timetable, refused: set[int]) -> list[str]:
    text = ngettext(
        "%(count)s meeting breaks a hard rule, so it does not enter the draft.",
        "%(count)s meetings break a hard rule, so they do not enter the draft.",
        len(refused),
    )
    causes = [found for found in evaluate(problem, wanted).hard if not refused.isdisjoint(found.blocks)]
    lines = [describe_violation(problem, wanted, found).text for found in causes[:EXPLAINED]]
    if causes[EXPLAINED:]:
        lines.append(_("The draft will list the other blocks as unplaced."))
    return ["\n".join([text % {"count": len(refused)}, *lines])]


def _with_places(data: TermData, places: dict[int, Placed | None]) -> TermData:
    """Blocks go by their position in the whole term."""
    courses, first = [], 0
    for course in data.courses:
        own = enumerate(course.blocks, first)
        blocks = tuple(replace(b, placed=places[at]) if at in places else b for at, b in own)
        courses.append(replace(course, blocks=blocks))
        first += len(blocks)
    return replace(data, courses=tuple(courses))

"""Each violation and each unplaced block as a sentence."""

from collections import Counter
from collections.abc import Iterable, Mapping

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.wording.findings import describe_finding, open_periods
from scheduling.wording.names import RULE_NAMES
from scheduling.wording.notes import (
    Note,
    code_of,
    course_codes,
    course_name,
    holders,
    name_of,
    periods_count,
    sentence,
    time_of,
)
from scheduling.wording.sentences import sentence_of
from solver.diagnosis import Opening
from solver.diagnosis.blocks import block_findings
from solver.evaluate import Violation
from solver.manual.board import Board
from solver.manual.targets import Obstacle, allowed_rooms, nearest_to_open, obstacles, times_of
from solver.problem import Kind, Placements, Problem
from solver.rules import Rule


def describe_violation(problem: Problem, timetable: Placements, violation: Violation) -> Note:
    kind, index = violation.kind, violation.index
    if violation.rule in (Rule.CAPACITY, Rule.ROOM_REQUEST, Rule.WRONG_ROOM):
        kind, index = Kind.COURSE, problem.blocks[violation.blocks[0]].course
    key = problem.blocks[violation.blocks[-1]].key if violation.blocks else ""
    text = sentence_of(problem, timetable, violation)
    return Note(text, "", kind, code_of(problem, kind, index), problem.rules.is_hard(violation.rule), key)


def describe_unplaced_blocks(problem: Problem, timetable: Placements, blocks: Iterable[int]) -> list[Note]:
    board = Board(problem, timetable)
    return [explain_unplaced(board, block) for block in blocks]


def explain_unplaced(board: Board, block: int) -> Note:
    """What closes its times, and the cheapest thing to relax."""
    problem = board.problem
    item = problem.blocks[block]
    for finding in block_findings(board.reach, item.course):
        if block in finding.blocks:
            return describe_finding(problem, finding)._replace(block=item.key)
    nearest = nearest_to_open(board, block)
    assert nearest is not None, "a block that fits in no day is a finding"
    time, in_the_way = nearest
    fields = {
        "course": course_name(problem, block),
        "length": periods_count(item.length),
        "time": time_of(problem.week, *time, item.length),
    }
    kind, owner = next(
        ((o.kind, o.owner) for o in in_the_way if o.rule is Rule.FORBIDDEN), (Kind.COURSE, item.course)
    )
    if in_the_way:
        text = _("A block of %(length)s of %(course)s has no open time. %(reasons)s")
        text = sentence(text, reasons=_what_closes(board, block), **fields)
        remedy = _relax(problem, in_the_way, fields["time"])
    else:
        text = sentence(_("A block of %(length)s of %(course)s is not placed."), **fields)
        remedy = _("%(time)s is open for it.") % fields
    return Note(text, remedy, kind, code_of(problem, kind, owner), True, item.key)


def _what_closes(board: Board, block: int) -> str:
    """Each time is counted once, under the first of its obstacles."""
    rooms = allowed_rooms(board, block)
    first = (obstacles(board, block, time, rooms)[:1] for time in times_of(board, block))
    counts = Counter(obstacle._replace(periods=0, block=None) for found in first for obstacle in found)
    parts = []
    for (rule, kind, owner, *_rest), count in counts.most_common():
        if rule is Rule.PIN:
            text = _("%(count)s ruled out by its pin")
        elif rule is Rule.FORBIDDEN:
            text = _("%(count)s forbidden for %(who)s")
        elif rule is Rule.OTHER_TERM:
            text = _("%(count)s in which another term has %(who)s")
        elif owner is None:
            text = _("%(count)s with no free room")
        else:
            text = _("%(count)s taken by other blocks of %(who)s")
        parts.append(text % {"count": count, "who": name_of(board.problem, kind, owner)})
    text = ngettext(
        "Of %(count)s start time: %(parts)s.", "Of %(count)s start times: %(parts)s.", counts.total()
    )
    return text % {"count": counts.total(), "parts": "; ".join(parts)}


def _relax(problem: Problem, in_the_way: tuple[Obstacle, ...], time: str) -> str:
    steps = []
    if openings := [Opening(o.kind, o.owner, o.periods) for o in in_the_way if o.periods]:
        steps.append(open_periods(problem, openings))
    if blocks := [obstacle.block for obstacle in in_the_way if obstacle.block is not None]:
        steps.append(
            _("Move %(courses)s out of %(time)s.") % {"courses": course_codes(problem, blocks), "time": time}
        )
    if any(obstacle.rule is Rule.ROOM_CLASH and obstacle.owner is None for obstacle in in_the_way):
        steps.append(_("Free a room on %(time)s.") % {"time": time})
    if any(obstacle.rule is Rule.PIN for obstacle in in_the_way):
        steps.append(_("Take the pin off."))
    return " ".join(steps)


def describe_obstacle(problem: Problem, obstacle: Obstacle) -> str:
    if obstacle.block is not None:
        text = (
            _("The course already meets then.")
            if obstacle.kind is Kind.COURSE
            else _("%(who)s is busy with %(course)s.")
        )
        who = name_of(problem, obstacle.kind, obstacle.owner)
        return sentence(text, who=who, course=course_name(problem, obstacle.block))
    match obstacle.rule:
        case Rule.OTHER_TERM:
            who = name_of(problem, obstacle.kind, obstacle.owner)
            others = holders(problem.holds_on(obstacle.kind, obstacle.owner, obstacle.periods))
            return sentence(_("%(who)s is busy with %(course)s."), who=who, course=others)
        case Rule.PIN:
            return _("The block is pinned to its time.")
        case Rule.WRONG_ROOM:
            return _("There is no room here that the block may use.")
        case Rule.ROOM_CLASH:
            return _("No room that it may use is free.")
    return _("Forbidden for %(who)s.") % {"who": name_of(problem, obstacle.kind, obstacle.owner)}


def describe_effects(effects: Mapping[Rule, int]) -> str:
    return " · ".join(f"{RULE_NAMES[rule]} {signed(change)}" for rule, change in effects.items())


def signed(change: int) -> str:
    return f"{change:+}".replace("-", "−") if change else "0"

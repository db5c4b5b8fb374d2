"""Each violation and each unplaced block as a sentence."""

from collections import Counter
from collections.abc import Iterable, Mapping

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.wording._group_days import wish_of
from scheduling.wording._lengths import length_name
from scheduling.wording.findings import describe_finding, open_periods
from scheduling.wording.names import RULE_NAMES
from scheduling.wording.notes import (
    Note,
    code_of,
    course_codes,
    course_name,
    holders,
    name_of,
    sentence,
)
from scheduling.wording.places import places_of
from scheduling.wording.rules import rule_sentence
from scheduling.wording.sentences import sentence_of
from solver.bundles import bundle_of, is_spare
from solver.diagnosis import Opening
from solver.diagnosis.blocks import block_findings
from solver.evaluate import Violation, waits
from solver.manual.board import Board
from solver.manual.spots import one_of_each_bundle
from solver.manual.targets import Landing, Obstacle, effort_to_open, survey
from solver.problem import Kind, Placements, Problem
from solver.rules import Rule
from solver.scopes import RULE_KINDS


def describe_violation(problem: Problem, timetable: Placements, violation: Violation) -> Note:
    kind, index = violation.kind, violation.index
    if violation.rule in (Rule.CAPACITY, Rule.ROOM_REQUEST, Rule.BINDING_REQUEST, Rule.WRONG_ROOM):
        kind, index = Kind.COURSE, problem.blocks[violation.blocks[0]].course
    elif kind is Kind.LIMIT and index is not None and wish_of(problem.limits[index]):
        kind, index = Kind.GROUP, problem.limits[index].owner
    key = problem.blocks[violation.blocks[-1]].key if violation.blocks else ""
    text = sentence_of(problem, timetable, violation)
    serious = problem.rules.is_hard(violation.rule) and not waits(problem, timetable, violation)
    return Note(text, "", kind, code_of(problem, kind, index), serious, key)


def describe_unplaced_blocks(problem: Problem, timetable: Placements, blocks: Iterable[int]) -> list[Note]:
    """One note for all the blocks of a bundle, and none for a spare block."""
    board = Board(problem, timetable)
    missing = (block for block in blocks if not is_spare(problem, timetable, block))
    return [explain_unplaced(board, block) for block in one_of_each_bundle(problem, missing)]


def explain_unplaced(board: Board, block: int) -> Note:
    """What closes its times, and the cheapest thing to relax. A bundle is explained as a whole."""
    problem = board.problem
    item, bundle = problem.blocks[block], bundle_of(problem, block)
    for course in dict.fromkeys(problem.blocks[each].course for each in (block, *bundle)):
        for finding in block_findings(board.reach, course):
            if any(each in bundle for each in finding.blocks):
                return describe_finding(problem, finding)._replace(block=item.key)
    pattern, times = problem.course_of(block).pattern, survey(board, block)
    length = length_name(problem.week, item.length)
    fields = {"course": course_name(problem, block), "length": length, "pattern": pattern}
    if not times:
        text = sentence(
            _("%(course)s has no time that fits the week and all that must meet with it."), **fields
        )
        return Note(text, "", Kind.COURSE, problem.course_of(block).code, True, item.key)
    moves, _cost, in_the_way = min(times, key=effort_to_open)
    fields["time"] = places_of(problem, {each: moves[each] for each in bundle})
    kind, owner = next(
        ((o.kind, o.owner) for o in in_the_way if o.rule is Rule.FORBIDDEN or o.kind in RULE_KINDS),
        (Kind.COURSE, item.course),
    )
    if in_the_way:
        text = (
            _("No time of the pattern “%(pattern)s” is open for %(course)s. %(reasons)s")
            if pattern
            else _("A block of %(length)s of %(course)s has no open time. %(reasons)s")
        )
        text = sentence(text, reasons=_what_closes(problem, times), **fields)
        remedy = _relax(problem, in_the_way, fields["time"])
    else:
        text = (
            _("%(course)s is not placed.")
            if pattern
            else _("A block of %(length)s of %(course)s is not placed.")
        )
        text = sentence(text, **fields)
        remedy = _("%(time)s is open for it.") % fields
    return Note(text, remedy, kind, code_of(problem, kind, owner), True, item.key)


def _what_closes(problem: Problem, times: Iterable[Landing]) -> str:
    """Each time is counted once, under the first of its obstacles."""
    counts = Counter(first._replace(periods=0, block=None) for time in times for first in time.obstacles[:1])
    parts = []
    for (rule, kind, owner, *_rest), count in counts.most_common():
        if kind in RULE_KINDS:
            text = _("%(count)s ruled out by “%(rule)s”")
            parts.append(text % {"count": count, "rule": _rule_of(problem, kind, owner).rstrip(".")})
            continue
        if rule is Rule.PIN:
            text = _("%(count)s ruled out by its pin")
        elif rule is Rule.FORBIDDEN:
            text = _("%(count)s forbidden for %(who)s")
        elif rule is Rule.OTHER_TERM:
            text = _("%(count)s in which another term has %(who)s")
        elif rule is Rule.NOT_OVERLAP:
            text = _("%(count)s in which %(who)s would overlap the course that it is a part of")
        elif owner is None:
            text = _("%(count)s with no free room")
        else:
            text = _("%(count)s taken by other blocks of %(who)s")
        parts.append(text % {"count": count, "who": name_of(problem, kind, owner)})
    text = ngettext(
        "Of %(count)s start time: %(parts)s.", "Of %(count)s start times: %(parts)s.", counts.total()
    )
    return text % {"count": counts.total(), "parts": "; ".join(parts)}


def _relax(problem: Problem, in_the_way: tuple[Obstacle, ...], time: str) -> str:
    steps = []
    if openings := [Opening(o.kind, o.owner, o.periods) for o in in_the_way if o.periods]:
        steps.append(open_periods(problem, openings))
    if blocks := [o.block for o in in_the_way if o.block is not None and o.kind not in RULE_KINDS]:
        steps.append(
            _("Move %(courses)s out of %(time)s.") % {"courses": course_codes(problem, blocks), "time": time}
        )
    # A relation can object to a block that is at quite another time.
    if related := [o.block for o in in_the_way if o.block is not None and o.kind in RULE_KINDS]:
        text = _("Move %(courses)s, so that the rule between them allows %(time)s.")
        steps.append(text % {"courses": course_codes(problem, related), "time": time})
    if any(obstacle.rule is Rule.ROOM_CLASH and obstacle.owner is None for obstacle in in_the_way):
        steps.append(_("Free a room on %(time)s.") % {"time": time})
    if any(obstacle.rule is Rule.PIN for obstacle in in_the_way):
        steps.append(_("Take the pin off."))
    if rules := [o for o in in_the_way if o.kind in RULE_KINDS and o.block is None]:
        text = (
            _("Even then, this keeps it from %(time)s: %(rules)s")
            if steps
            else _("Only this keeps it from %(time)s: %(rules)s")
        )
        sentences = dict.fromkeys(_rule_of(problem, o.kind, o.owner) for o in rules)
        steps.append(text % {"time": time, "rules": " ".join(sentences)})
    return " ".join(steps)


def _rule_of(problem: Problem, kind: Kind, index: int | None) -> str:
    return rule_sentence(problem, (kind, index or 0))


def describe_obstacle(problem: Problem, obstacle: Obstacle) -> str:
    if obstacle.kind in RULE_KINDS:
        return _("The rule: %(rule)s") % {"rule": _rule_of(problem, obstacle.kind, obstacle.owner)}
    if obstacle.block is not None and obstacle.rule is Rule.NOT_OVERLAP:
        text = (
            _("Its part %(course)s meets then.")
            if obstacle.owner == problem.blocks[obstacle.block].course
            else _("It is a part of %(course)s, which meets then.")
        )
        return sentence(text, course=course_name(problem, obstacle.block))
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

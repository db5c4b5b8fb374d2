"""How a limit or a relation is broken: who, when and by how much, and then the rule."""

from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.wording._group_days import Wish, shift_of, wish_of
from scheduling.wording._lengths import minutes_name
from scheduling.wording.notes import clock, course_name, listed, name_of, place_of, sentence, when_of
from scheduling.wording.rules import IN_CHANGES, amount_of, member_of, rule_sentence
from solver.evaluate import Violation, waits
from solver.occupancy import stay_of
from solver.problem import Kind, Limit, Placement, Placements, Problem, Relation, day_bits
from solver.rule_names import COLLECTIVE, OF_ROOMS, LimitName, RelationName
from solver.scopes import rule_at


def breach_sentence(problem: Problem, timetable: Placements, violation: Violation) -> str:
    """For a violation of Rule.LIMIT, RELATION or PREFERENCE."""
    if violation.kind is Kind.LIMIT and (text := _of_a_groups_day(problem, timetable, violation)):
        return text
    rule = rule_sentence(problem, (violation.kind, violation.index or 0))
    return _("%(breach)s The rule: %(rule)s") % {
        "breach": breach(problem, timetable, violation),
        "rule": rule,
    }


def breach(problem: Problem, timetable: Placements, violation: Violation) -> str:
    """Without the rule, for where that is already said."""
    rule = rule_at(problem, (violation.kind, violation.index or 0))
    placed = {block: at for block in violation.blocks if (at := timetable[block]) is not None}
    units = violation.units // (rule.weight or 1)
    if isinstance(rule, Limit):
        days = sorted({at.day for at in placed.values()}) if violation.day is None else [violation.day]
        text = _of_a_limit(problem, rule, units, days)
    else:
        text = _of_a_relation(problem, rule, placed)
    if waits(problem, timetable, violation):
        return _("%(breach)s Blocks that have no place yet may still mend this.") % {"breach": text}
    return text


def _of_a_groups_day(problem: Problem, timetable: Placements, violation: Violation) -> str:
    """Blank unless it is about a shift or the term's settings, which need no rule to explain them."""
    limit, week = problem.limits[violation.index or 0], problem.week
    wish, shift = wish_of(limit), shift_of(problem, limit)
    if not (wish or shift):
        return ""
    stays = [stay_of(problem, block, at) for block in violation.blocks if (at := timetable[block])]
    day, next_day = (WEEKDAYS[week.days[min(stay.day, len(week.days) - 1)]] for stay in (stays[0], stays[-1]))
    start, end = min(stay.minutes.start for stay in stays), max(stay.minutes.end for stay in stays)
    match wish:
        case Wish.REST:
            text = _("%(who)s ends %(day)s at %(end)s and starts %(next_day)s at %(start)s.")
            start, end = stays[-1].minutes.start, stays[0].minutes.end
        case Wish.SPAN:
            text = _("On %(day)s, %(who)s starts at %(start)s and does not end until %(end)s.")
        case Wish.LEAST:
            text = _("On %(day)s, %(who)s comes for only %(time)s of class.")
        case Wish.EARLY:
            text = _("On %(day)s, %(who)s has class until %(end)s.")
        case Wish.NO_NIGHT:
            text = _("On %(day)s, %(who)s ends very late, at %(end)s.")
        case _:
            text = _("On %(day)s, %(who)s has class outside its shift (%(hours)s): %(courses)s.")
    return sentence(
        text,
        who=name_of(problem, limit.kind, limit.owner),
        day=day,
        next_day=next_day,
        start=clock(start),
        end=clock(end),
        time=minutes_name(sum(stay.minutes.end - stay.minutes.start for stay in stays)),
        hours=shift and shift.hours,
        courses=listed(course_name(problem, stay.block) for stay in stays),
    )


def _of_a_limit(problem: Problem, limit: Limit, units: int, days: list[int]) -> str:
    week, amount = problem.week, amount_of(problem.week, limit.name, units)
    if limit.name in IN_CHANGES:
        amount = ngettext("%(count)s change of building", "%(count)s changes of building", units)
        amount %= {"count": units}
    match limit.name:
        case LimitName.MIN_DAILY:
            text = _("On %(day)s, %(who)s is %(amount)s short.")
        case LimitName.MIN_DAYS:
            text = _("Over the week, %(who)s is %(amount)s short.")
        case LimitName.MAX_GAPS_DAILY if limit.value:
            text = _("On %(day)s, %(who)s waits %(amount)s too long.")
        case LimitName.MAX_GAPS_DAILY:
            text = _("On %(day)s, %(who)s waits %(amount)s.")
        case LimitName.MAX_GAPS_WEEKLY if limit.value:
            text = _("Over the week, %(who)s waits %(amount)s too long.")
        case LimitName.MAX_GAPS_WEEKLY:
            text = _("Over the week, %(who)s waits %(amount)s.")
        case LimitName.MAX_DAYS | LimitName.MAX_BUILDING_CHANGES_WEEKLY:
            text = _("Over the week, %(who)s is %(amount)s over the limit.")
        case LimitName.MIN_REST:
            text = _("After %(day)s, %(who)s is %(amount)s short of rest.")
        case LimitName.MAX_LATE_STARTS:
            text = _("On %(day)s, %(who)s starts late.")
        case LimitName.MIN_BUILDING_GAP | LimitName.MIN_GAP_BETWEEN:
            text = _("On %(day)s, %(who)s has too little time between classes.")
        case _:
            text = _("On %(day)s, %(who)s is %(amount)s over the limit.")
    day = listed(str(WEEKDAYS[week.days[min(day, len(week.days) - 1)]]) for day in days)
    return sentence(text, who=name_of(problem, limit.kind, limit.owner), day=day, amount=amount)


def _of_a_relation(problem: Problem, relation: Relation, placed: dict[int, Placement]) -> str:
    of_rooms = relation.name in OF_ROOMS
    if relation.name == RelationName.STARTS_IN:
        placed = {b: at for b, at in placed.items() if not day_bits(relation.periods, at.day) >> at.start & 1}
    found = [
        {
            "course": member_of(problem, [block]),
            "time": (place_of if of_rooms else when_of)(problem, block, at),
        }
        for block, at in placed.items()
    ]
    if len(found) == 2 and relation.name not in COLLECTIVE:
        text = _("%(course)s is on %(time)s, and %(other)s on %(other_time)s.")
        return sentence(text, **found[0], other=found[1]["course"], other_time=found[1]["time"])
    if len(found) == 1:
        return sentence(_("%(course)s is on %(time)s."), **found[0])
    blocks = listed(_("%(course)s on %(time)s") % each for each in found)
    return _("The timetable has %(blocks)s.") % {"blocks": blocks}

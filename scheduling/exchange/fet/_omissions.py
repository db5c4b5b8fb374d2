"""What a FET file cannot hold of a term, in words."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from scheduling.exchange._humane_days import without_humane_days
from scheduling.exchange.data import TermData
from scheduling.exchange.fet._calendar import is_divided
from scheduling.exchange.fet._rule_writing import is_looser, written_limits, written_relation
from scheduling.exchange.problem import build_problem
from scheduling.exchange.tabular.faults import some
from scheduling.wording.rules import rule_sentence
from solver.problem import Kind, Limit, Problem, Relation


def omissions(data: TermData, problem: Problem | None = None) -> list[str]:
    """Each sentence names those whom it concerns. None is about the soft rules that every term has.

    A caller that has the term's `problem` gives it, and then `data` needs only courses and rooms.
    """
    if problem is None and (data.limits or data.relations):
        problem = build_problem(data)
    courses = data.courses
    found = {
        _("FET has no weeks, so these courses meet every week in the file, and may not fit: %(codes)s."): [
            course.code for course in courses if course.weeks
        ],
        _(
            "FET has no patterns, so each of these courses keeps one set of its pattern's days, "
            "and takes whole periods: %(codes)s."
        ): [course.code for course in courses if course.meeting_pattern],
        _("FET has no shared rooms, so classes that may use these get no room in the file: %(codes)s."): [
            room.code for room in data.rooms if room.shared
        ],
        _("The other codes, kinds and places of these courses are left out of the FET file: %(codes)s."): [
            course.code for course in courses if course.also or course.kind or course.place
        ],
    }
    lines = [text % {"codes": some(codes)} for text, codes in found.items() if codes]
    return lines + (_about_rules(without_humane_days(problem)) if problem else [])


def _about_rules(problem: Problem) -> list[str]:
    rules: dict[Kind, Sequence[Limit | Relation]] = {
        Kind.LIMIT: problem.limits,
        Kind.RELATION: problem.relations,
    }
    lacking = {limit.source for limit, written in written_limits(problem) if not written}
    lacking |= {relation.source for relation in problem.relations if not written_relation(relation)}
    missing, looser = {}, {}
    for kind, each in rules.items():
        for index, rule in enumerate(each):
            if rule.source in lacking:
                missing[rule.source] = kind, index
            elif is_looser(problem, rule):
                looser[rule.source] = kind, index
    found = {
        _("FET has no constraint for these rules, so they are left out of the file: %(rules)s"): missing,
        _(
            "FET does not count closed periods as gaps, so these rules allow more in the file: %(rules)s"
        ): looser,
    }
    lines = [
        text % {"rules": some([f"“{rule_sentence(problem, scope)}”" for scope in scopes.values()])}
        for text, scopes in found.items()
        if scopes
    ]
    if not is_divided(problem.week) and any(rule.source for each in rules.values() for rule in each):
        lines.append(_("No break divides the days into equal parts, so rules count whole days in the file."))
    return lines

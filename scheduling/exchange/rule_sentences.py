"""A limit or a relation of plain data as a sentence."""

from collections.abc import Mapping

from scheduling.exchange._shifts import shift_in
from scheduling.exchange.data import LimitData, RelationData, TermData
from scheduling.wording.notes import attendee_name, course_title
from scheduling.wording.rules import limit_text, member_name, modal, relation_text
from solver.problem import Kind, Week


def sentence_of_rule(week: Week, rule: LimitData | RelationData, names: Mapping[str, str]) -> str:
    """`names` has, by code, those of a limit's owner or a relation's courses. Any may be missing."""
    if isinstance(rule, RelationData):
        members = [
            member_name(course_title(code, names.get(code, "")), block) for code, block in rule.members
        ]
        return relation_text(week, rule.relation, rule, members, rule.times)
    who = rule.code and attendee_name(rule.kind, rule.code, names.get(rule.code, ""))
    if shift := shift_in(week, rule):
        return shift.rule(who, modal(rule.weight is None))
    return limit_text(week, rule.limit, rule, who, rule.times)


def sentences_of_rules(data: TermData) -> dict[LimitData | RelationData, str]:
    week = Week(data.days, data.periods, parts=data.day_parts)
    things = {Kind.PROFESSOR: data.professors, Kind.GROUP: data.groups, Kind.COURSE: data.courses}
    names = {kind: {each.code: each.name for each in rows} for kind, rows in things.items()}  # type: ignore[attr-defined]
    return {
        **{rule: sentence_of_rule(week, rule, names[rule.kind]) for rule in data.limits},
        **{rule: sentence_of_rule(week, rule, names[Kind.COURSE]) for rule in data.relations},
    }

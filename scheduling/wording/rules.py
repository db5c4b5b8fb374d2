"""A limit or a relation as a sentence.

`limit_text` and `relation_text` take names, so that the solver's rules and stored ones read alike.
"""

from collections.abc import Iterable, Sequence
from typing import Protocol

from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext, npgettext

from scheduling.wording._group_days import shift_of
from scheduling.wording._lengths import minutes_name
from scheduling.wording.notes import (
    course_name,
    days_count,
    listed,
    name_of,
    sentence,
    time_phrase,
)
from solver.diagnosis.reach import stretches
from solver.problem import Kind, Limit, Problem, Relation, Slots, Week
from solver.rule_names import TAG_TO_TAG, LimitName, RelationName
from solver.scopes import Scope

# A weekday, and two times in minutes.
_Stretch = tuple[int, int, int]

_LIMITS = {
    LimitName.MAX_DAILY: gettext_lazy("%(who)s %(must)s have at most %(amount)s of class a day"),
    LimitName.MIN_DAILY: gettext_lazy(
        "%(who)s %(must)s have at least %(amount)s of class on a day that has any"
    ),
    LimitName.MAX_IN_A_ROW: gettext_lazy("%(who)s %(must)s have at most %(amount)s of class in a row"),
    LimitName.MAX_DAYS: gettext_lazy("%(who)s %(must)s have class on at most %(amount)s a week"),
    LimitName.MIN_DAYS: gettext_lazy("%(who)s %(must)s have class on at least %(amount)s a week"),
    LimitName.MAX_GAPS_DAILY: gettext_lazy("%(who)s %(must)s wait at most %(amount)s a day between classes"),
    LimitName.MAX_GAPS_WEEKLY: gettext_lazy(
        "%(who)s %(must)s wait at most %(amount)s a week between classes"
    ),
    LimitName.MAX_SPAN: gettext_lazy("%(who)s %(must)s end each day within %(amount)s of starting it"),
    LimitName.MIN_REST: gettext_lazy("%(who)s %(must)s rest at least %(amount)s from one day to the next"),
    LimitName.MAX_BUILDING_CHANGES: gettext_lazy(
        "%(who)s %(must)s change buildings at most %(amount)s a day"
    ),
    LimitName.MAX_BUILDING_CHANGES_WEEKLY: gettext_lazy(
        "%(who)s %(must)s change buildings at most %(amount)s a week"
    ),
    LimitName.MIN_BUILDING_GAP: gettext_lazy("%(who)s %(must)s have at least %(amount)s to change buildings"),
    LimitName.MAX_LATE_STARTS: gettext_lazy(
        "%(who)s %(must)s start in the first open period, or in the second on at most %(amount)s a week"
    ),
    LimitName.MAX_AFTER: gettext_lazy(
        "%(who)s %(must)s have at most %(amount)s of class in the rest of the day after %(first)s"
    ),
    LimitName.MIN_GAP_BETWEEN: gettext_lazy(
        "%(who)s %(must)s have at least %(amount)s from the end of %(first)s to the start of %(then)s"
    ),
}
_PROFESSORS_LIMITS = _LIMITS | {
    LimitName.MAX_DAILY: gettext_lazy("%(who)s %(must)s teach at most %(amount)s a day"),
    LimitName.MIN_DAILY: gettext_lazy("%(who)s %(must)s teach at least %(amount)s on a teaching day"),
    LimitName.MAX_IN_A_ROW: gettext_lazy("%(who)s %(must)s teach at most %(amount)s in a row"),
    LimitName.MAX_DAYS: gettext_lazy("%(who)s %(must)s teach on at most %(amount)s a week"),
    LimitName.MIN_DAYS: gettext_lazy("%(who)s %(must)s teach on at least %(amount)s a week"),
}
# What people say for a value of 0.
_OF_NONE = {
    LimitName.MAX_GAPS_DAILY: gettext_lazy("%(who)s %(must)s never wait between classes"),
    LimitName.MAX_GAPS_WEEKLY: gettext_lazy("%(who)s %(must)s never wait between classes"),
    LimitName.MAX_LATE_STARTS: gettext_lazy("%(who)s %(must)s start each day in the first open period"),
    LimitName.MAX_AFTER: gettext_lazy("%(who)s %(must)s end the day with %(first)s, if it has one"),
}
# Apart from those, since a language may say "no group" for "every group never".
_NOBODY_WAITS: dict[str, object] = {
    Kind.PROFESSOR: gettext_lazy("every professor %(must)s never wait between classes"),
    Kind.GROUP: gettext_lazy("every group %(must)s never wait between classes"),
}
_OF_GAPS = (LimitName.MAX_GAPS_DAILY, LimitName.MAX_GAPS_WEEKLY)
RELATIONS = {
    RelationName.NOT_OVERLAP: gettext_lazy("%(courses)s %(must)s never overlap"),
    RelationName.SAME_TIME: gettext_lazy("%(courses)s %(must)s start on the same day at the same time"),
    RelationName.SAME_START: gettext_lazy("%(courses)s %(must)s start at the same time of day"),
    RelationName.SAME_DAYS: gettext_lazy("%(courses)s %(must)s meet on the same days"),
    RelationName.DIFFERENT_DAYS: gettext_lazy("%(courses)s %(must)s be at least %(amount)s apart"),
    RelationName.WITHIN_DAYS: gettext_lazy("%(courses)s %(must)s be at most %(amount)s apart"),
    RelationName.BEFORE: gettext_lazy("%(courses)s %(must)s come in that order in the week"),
    RelationName.BACK_TO_BACK: gettext_lazy("%(courses)s %(must)s come back to back, in that order"),
    RelationName.MIN_GAP: gettext_lazy(
        "%(courses)s %(must)s have at least %(amount)s between them when they share a day"
    ),
    RelationName.SAME_ROOM: gettext_lazy("%(courses)s %(must)s use at most %(amount)s"),
    RelationName.TOGETHER: gettext_lazy("%(courses)s %(must)s come back to back, in any order"),
    RelationName.ADJACENT_IF_SAME_DAY: gettext_lazy(
        "%(courses)s %(must)s come back to back when they share a day"
    ),
    RelationName.SAME_ROOM_IF_ADJACENT: gettext_lazy(
        "%(courses)s %(must)s keep the same room when they come back to back"
    ),
    RelationName.STARTS_IN: gettext_lazy("%(courses)s %(must)s start within these times: %(times)s"),
    RelationName.MAX_PERIODS: gettext_lazy(
        "%(courses)s %(must)s take up at most %(amount)s of these times: %(times)s"
    ),
}
# What people say for the commonest value, and of two members in order.
PLAINER = {
    (RelationName.DIFFERENT_DAYS, 1): gettext_lazy("%(courses)s %(must)s meet on different days"),
    (RelationName.WITHIN_DAYS, 0): gettext_lazy("%(courses)s %(must)s meet on one day"),
    (RelationName.SAME_ROOM, 1): gettext_lazy("%(courses)s %(must)s meet in one room"),
    (RelationName.MAX_PERIODS, 0): gettext_lazy("%(courses)s %(must)s keep out of these times: %(times)s"),
}
OF_TWO = {
    RelationName.BEFORE: gettext_lazy("%(second)s %(must)s come after %(first)s"),
    RelationName.BACK_TO_BACK: gettext_lazy("%(second)s %(must)s come right after %(first)s"),
}
# These say the same of a course whether or not it is their only member.
OF_EACH = (RelationName.SAME_ROOM, RelationName.STARTS_IN, RelationName.MAX_PERIODS)
IN_DAYS = frozenset(
    {
        LimitName.MAX_DAYS,
        LimitName.MIN_DAYS,
        LimitName.MAX_LATE_STARTS,
        RelationName.DIFFERENT_DAYS,
        RelationName.WITHIN_DAYS,
    }
)
IN_CHANGES = frozenset({LimitName.MAX_BUILDING_CHANGES, LimitName.MAX_BUILDING_CHANGES_WEEKLY})


class _Terms(Protocol):
    """What the solver's rules, their plain data and their rows have in common."""

    @property
    def value(self) -> int: ...
    @property
    def weight(self) -> int | None: ...
    @property
    def skip_forbidden(self) -> bool: ...


class _LimitTerms(_Terms, Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def tag(self) -> str: ...
    @property
    def then_tag(self) -> str: ...


def rule_sentence(problem: Problem, scope: Scope) -> str:
    if scope[0] is Kind.LIMIT:
        return _limit_sentence(problem, problem.limits[scope[1]])
    return _relation_sentence(problem, _as_made(problem, scope[1]))


def _as_made(problem: Problem, index: int) -> Relation:
    """With its rounds put together again. The first has a block of every member."""
    first, *later = (problem.relations[each] for each in problem.rounds[index])
    courses = (problem.course_blocks[problem.blocks[b].course] for each in later for b in each.blocks)
    whole: dict[tuple[int, ...], tuple[int, ...]] = {(blocks[0],): tuple(blocks) for blocks in courses}
    return first._replace(members=tuple(whole.get(member, member) for member in first.members))


def _limit_sentence(problem: Problem, limit: Limit) -> str:
    who = "" if limit.for_everybody else name_of(problem, limit.kind, limit.owner)
    if shift := shift_of(problem, limit):
        return shift.rule(who, modal(limit.is_hard))
    return limit_text(problem.week, limit.name, limit, who, stretches_of(problem.week, limit.periods or 0))


def _relation_sentence(problem: Problem, relation: Relation) -> str:
    blocks = relation.blocks
    whole = bool(blocks) and blocks == problem.course_blocks[problem.blocks[blocks[0]].course]
    names = [member_of(problem, member) for member in ([blocks] if whole else relation.members) if member]
    times = stretches_of(problem.week, relation.periods)
    return relation_text(problem.week, relation.name, relation, names, times)


def limit_text(week: Week, name: LimitName, terms: _LimitTerms, who: str, times: Sequence[_Stretch]) -> str:
    """With a blank `who` it is for everybody."""
    template = _OF_NONE[name] if name in _OF_NONE and not terms.value else limit_template(terms.kind, name)
    if name in _OF_GAPS and not (terms.value or who):
        template = str(_NOBODY_WAITS[terms.kind])
    text = template % {
        "who": who or everybody(terms.kind),
        "must": modal(terms.weight is None),
        "amount": amount_of(week, name, terms.value),
        "first": tagged(terms.tag),
        "then": tagged(terms.then_tag),
    }
    if terms.tag and name not in TAG_TO_TAG:
        text = _("%(rule)s, counting only courses tagged “%(tag)s”") % {"rule": text, "tag": terms.tag}
    if terms.skip_forbidden:
        text = _("%(rule)s, leaving their forbidden times out of the count") % {"rule": text}
    if times:
        text = _("%(rule)s, within these times: %(times)s") % {"rule": text, "times": times_text(times)}
    return _finished(week, text)


def relation_text(
    week: Week, name: RelationName, terms: _Terms, members: Sequence[str], times: Sequence[_Stretch]
) -> str:
    """`members` are names, from `member_name`."""
    fields = {"amount": amount_of(week, name, terms.value), "times": times_text(times)}
    template, subjects = PLAINER.get((name, terms.value), RELATIONS[name]), len(members)
    if subjects == 2 and name in OF_TWO:
        template, subjects = OF_TWO[name], 1
        fields |= {"first": members[0], "second": members[1]}
    elif subjects == 1 and name not in OF_EACH:
        members, subjects = [_("the blocks of %(course)s") % {"course": members[0]}], 2
    text = template % (fields | {"courses": listed(members), "must": modal(terms.weight is None, subjects)})
    if terms.skip_forbidden:
        text = _("%(rule)s, though a break may lie between") % {"rule": text}
    return _finished(week, text) if name in IN_DAYS else sentence("%(rule)s.", rule=text)


def limit_template(kind: str, name: LimitName) -> str:
    """With blanks for `who`, `must` and `amount`, and in TAG_TO_TAG for `first` and `then`."""
    return str((_PROFESSORS_LIMITS if kind == Kind.PROFESSOR else _LIMITS)[name])


def everybody(kind: str) -> str:
    return _("every professor") if kind == Kind.PROFESSOR else _("every group")


def modal(hard: bool, subjects: int = 1) -> str:
    if hard:
        return npgettext("in a rule", "must", "must", subjects)
    return npgettext("in a rule", "should", "should", subjects)


def member_name(course: str, block: int | None) -> str:
    """`block` counts from 1."""
    return _("block %(number)s of %(course)s") % {"number": block, "course": course} if block else course


def member_of(problem: Problem, blocks: Sequence[int]) -> str:
    """The name of a course's blocks, or of one of them."""
    every = problem.course_blocks[problem.blocks[blocks[0]].course]
    number = every.index(blocks[0]) + 1 if len(blocks) == 1 < len(every) else None
    return member_name(course_name(problem, blocks[0]), number)


def amount_of(week: Week, name: LimitName | RelationName, value: int) -> str:
    """A rule's value, or so many of its units. Periods are shown as time, at their usual length."""
    if name in IN_DAYS:
        return days_count(value)
    if name in IN_CHANGES:
        return ngettext("once", "%(count)s times", value) % {"count": value}
    if name == RelationName.SAME_ROOM:
        return ngettext("%(count)s room", "%(count)s rooms", value) % {"count": value}
    return minutes_name(value * week.usual_minutes)


def times_text(times: Iterable[_Stretch]) -> str:
    """Like Mon/Tue 09:00-11:00 and Fri 15:00-16:00."""
    days: dict[tuple[int, int], list[object]] = {}
    for day, start, end in sorted(map(tuple, times)):
        days.setdefault((start, end), []).append(WEEKDAYS_ABBR[day])
    return listed(time_phrase(names, *hours) for hours, names in days.items())


def stretches_of(week: Week, periods: Slots) -> list[_Stretch]:
    return [
        (week.days[day], week.periods[start].start, week.periods[start + length - 1].end)
        for day, start, length in stretches(periods)
    ]


def tagged(tag: str) -> str:
    return _("a class tagged “%(tag)s”") % {"tag": tag} if tag else _("any class")


def _finished(week: Week, text: str) -> str:
    if week.parts > 1:
        return sentence(_("%(rule)s (each part of a day counts as a day)."), rule=text)
    return sentence("%(rule)s.", rule=text)

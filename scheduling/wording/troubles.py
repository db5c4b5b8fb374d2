"""What is wrong with a timetable as a person would say it: a sentence for each topic, the worst first."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import Any

from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.translation import ngettext, ngettext_lazy

from scheduling.wording.group_days import Wish, shift_of, wish_of
from scheduling.wording.lengths import minutes_name
from solver.evaluate import Violation
from solver.problem import Kind, Problem
from solver.rules import Rule
from solver.scopes import RULE_KINDS, rule_at


class Topic(StrEnum):
    """Runs store these values, and addresses hold them. None is the name of a soft rule."""

    UNPLACED = auto()
    SEATS = auto()
    REQUESTS = auto()
    UNAVAILABLE = auto()
    SHIFTS = auto()
    AVOIDED = auto()
    ROOMS = auto()
    FEW_DAYS = auto()
    STARTS = auto()
    LESS_WANTED = auto()
    GROUP_LOAD = auto()
    GROUP_WAITS = auto()
    GROUP_LUNCH = auto()
    GROUP_WALKS = auto()
    LONE_LECTURES = auto()
    SHORT_NIGHTS = auto()
    LONG_DAYS = auto()
    SHORT_DAYS = auto()
    LATE = auto()
    VERY_LATE = auto()
    PROFESSOR_LOAD = auto()
    PROFESSOR_WAITS = auto()
    PROFESSOR_LUNCH = auto()
    PROFESSOR_WALKS = auto()
    PROFESSOR_DAYS = auto()
    SHOULD = auto()


# Somebody cannot attend, or was promised something else.
SERIOUS = (Topic.UNPLACED, Topic.SEATS, Topic.REQUESTS, Topic.UNAVAILABLE, Topic.SHIFTS)
_OF_RULES = {
    Rule.CAPACITY: Topic.SEATS,
    Rule.ROOM_REQUEST: Topic.REQUESTS,
    Rule.PROFESSOR_FORBIDDEN: Topic.UNAVAILABLE,
    Rule.AVOID: Topic.AVOIDED,
    Rule.SAME_ROOM: Topic.ROOMS,
    Rule.SPREAD: Topic.FEW_DAYS,
    Rule.SAME_START: Topic.STARTS,
    Rule.PATTERN_PENALTY: Topic.LESS_WANTED,
    Rule.DAILY_LOAD: Topic.GROUP_LOAD,
    Rule.GAPS: Topic.GROUP_WAITS,
    Rule.LUNCH: Topic.GROUP_LUNCH,
    Rule.TRAVEL: Topic.GROUP_WALKS,
    Rule.ISOLATED: Topic.LONE_LECTURES,
    Rule.PROFESSOR_GAPS: Topic.PROFESSOR_WAITS,
    Rule.MAX_DAYS: Topic.PROFESSOR_DAYS,
    Rule.PREFERENCE: Topic.SHOULD,
}
_OF_PROFESSORS = {
    Rule.DAILY_LOAD: Topic.PROFESSOR_LOAD,
    Rule.LUNCH: Topic.PROFESSOR_LUNCH,
    Rule.TRAVEL: Topic.PROFESSOR_WALKS,
}
_OF_WISHES = {
    Wish.REST: Topic.SHORT_NIGHTS,
    Wish.SPAN: Topic.LONG_DAYS,
    Wish.LEAST: Topic.SHORT_DAYS,
    Wish.EARLY: Topic.LATE,
    Wish.NO_NIGHT: Topic.VERY_LATE,
}
_WAITS = (Topic.GROUP_WAITS, Topic.PROFESSOR_WAITS)
# `number` picks the form, and `count` is the same with its thousands marked.
_SENTENCES: dict[Topic, Any] = {
    Topic.UNPLACED: ngettext_lazy(
        "%(count)s course has classes that are not in the timetable",
        "%(count)s courses have classes that are not in the timetable",
        "number",
    ),
    Topic.SEATS: ngettext_lazy(
        "%(count)s course lacks %(seats)s", "%(count)s courses lack %(seats)s in all", "number"
    ),
    Topic.REQUESTS: ngettext_lazy(
        "%(count)s course does not get the room that was approved for it",
        "%(count)s courses do not get the rooms that were approved for them",
        "number",
    ),
    Topic.UNAVAILABLE: ngettext_lazy(
        "%(count)s course meets when its professor cannot come",
        "%(count)s courses meet when their professors cannot come",
        "number",
    ),
    Topic.SHIFTS: ngettext_lazy(
        "%(count)s group has classes outside its shift",
        "%(count)s groups have classes outside their shifts",
        "number",
    ),
    Topic.AVOIDED: ngettext_lazy(
        "%(count)s course meets at a time to avoid", "%(count)s courses meet at times to avoid", "number"
    ),
    Topic.ROOMS: ngettext_lazy(
        "%(count)s course changes rooms during the week",
        "%(count)s courses change rooms during the week",
        "number",
    ),
    Topic.FEW_DAYS: ngettext_lazy(
        "%(count)s course is packed into too few days",
        "%(count)s courses are packed into too few days",
        "number",
    ),
    Topic.STARTS: ngettext_lazy(
        "%(count)s course does not always start at the same time",
        "%(count)s courses do not always start at the same time",
        "number",
    ),
    Topic.LESS_WANTED: ngettext_lazy(
        "%(count)s course meets at a less wanted time",
        "%(count)s courses meet at less wanted times",
        "number",
    ),
    Topic.GROUP_LOAD: ngettext_lazy(
        "%(count)s group has too many hours of class in a day",
        "%(count)s groups have too many hours of class in a day",
        "number",
    ),
    Topic.GROUP_WAITS: ngettext_lazy(
        "%(count)s group waits %(time)s a week between classes",
        "%(count)s groups wait %(time)s a week between classes, in all",
        "number",
    ),
    Topic.GROUP_LUNCH: ngettext_lazy(
        "%(count)s group has a day with no time for lunch",
        "%(count)s groups have a day with no time for lunch",
        "number",
    ),
    Topic.GROUP_WALKS: ngettext_lazy(
        "%(count)s group has no time to walk between distant buildings",
        "%(count)s groups have no time to walk between distant buildings",
        "number",
    ),
    Topic.LONE_LECTURES: ngettext_lazy(
        "%(count)s group has a class with none before or after it",
        "%(count)s groups have a class with none before or after it",
        "number",
    ),
    Topic.SHORT_NIGHTS: ngettext_lazy(
        "%(count)s group has little rest from one day to the next",
        "%(count)s groups have little rest from one day to the next",
        "number",
    ),
    Topic.LONG_DAYS: ngettext_lazy(
        "%(count)s group has a very long day", "%(count)s groups have a very long day", "number"
    ),
    Topic.SHORT_DAYS: ngettext_lazy(
        "%(count)s group comes on some day for very little class",
        "%(count)s groups come on some day for very little class",
        "number",
    ),
    Topic.LATE: ngettext_lazy(
        "%(count)s group has classes late in the day",
        "%(count)s groups have classes late in the day",
        "number",
    ),
    Topic.VERY_LATE: ngettext_lazy(
        "%(count)s group ends some day very late", "%(count)s groups end some day very late", "number"
    ),
    Topic.PROFESSOR_LOAD: ngettext_lazy(
        "%(count)s professor teaches too many hours in a day",
        "%(count)s professors teach too many hours in a day",
        "number",
    ),
    Topic.PROFESSOR_WAITS: ngettext_lazy(
        "%(count)s professor waits %(time)s a week between classes",
        "%(count)s professors wait %(time)s a week between classes, in all",
        "number",
    ),
    Topic.PROFESSOR_LUNCH: ngettext_lazy(
        "%(count)s professor has a day with no time for lunch",
        "%(count)s professors have a day with no time for lunch",
        "number",
    ),
    Topic.PROFESSOR_WALKS: ngettext_lazy(
        "%(count)s professor has no time to walk between distant buildings",
        "%(count)s professors have no time to walk between distant buildings",
        "number",
    ),
    Topic.PROFESSOR_DAYS: ngettext_lazy(
        "%(count)s professor teaches on too many days",
        "%(count)s professors teach on too many days",
        "number",
    ),
    Topic.SHOULD: ngettext_lazy(
        "%(count)s rule that says “should” is not kept",
        "%(count)s rules that say “should” are not kept",
        "number",
    ),
}


@dataclass(frozen=True)
class Trouble:
    """It concerns `count` courses, people or rules, and has so many `cases` to list.

    `amount` is the seats that they lack, or the minutes that they wait.
    """

    topic: Topic
    count: int
    cases: int
    amount: int = 0
    cost: int = 0
    space: str = ""

    def __str__(self) -> str:
        seats = ngettext("%(count)s seat", "%(count)s seats", self.amount) % {"count": intcomma(self.amount)}
        fields = {"count": intcomma(self.count), "seats": seats, "time": minutes_name(self.amount)}
        return str(_SENTENCES[self.topic] % (fields | {"number": self.count}))

    @property
    def is_serious(self) -> bool:
        return self.topic in SERIOUS


def topic_of(problem: Problem, violation: Violation) -> Topic:
    """For a soft rule's violation."""
    if violation.kind is Kind.LIMIT and violation.index is not None:
        limit = problem.limits[violation.index]
        if wish := wish_of(limit):
            return _OF_WISHES[wish]
        if shift_of(problem.week, limit):
            return Topic.SHIFTS
    of_professors = _OF_PROFESSORS if violation.kind is Kind.PROFESSOR else {}
    return of_professors.get(violation.rule) or _OF_RULES[violation.rule]


def cases_of(problem: Problem, soft: Iterable[Violation], topic: Topic) -> list[Violation]:
    """The worst first. A course's room is one case, however many of its blocks are in it."""
    return _cases(problem, topic, [each for each in soft if topic_of(problem, each) is topic])


def troubles_by_space(problem: Problem, soft: Iterable[Violation], unplaced: Sequence[int]) -> list[Trouble]:
    """`unplaced` has a block for each case. Whoever has classes in several spaces counts in one of them."""
    by_topic = defaultdict(list)
    for violation in soft:
        by_topic[topic_of(problem, violation)].append(violation)
    found = [each for topic, own in by_topic.items() for each in _of_each_owner(problem, topic, own)]
    by_course = defaultdict(list)
    for block in unplaced:
        by_course[problem.blocks[block].course].append(block)
    found += (
        Trouble(Topic.UNPLACED, 1, len(b), space=problem.courses[c].space) for c, b in by_course.items()
    )
    return _added(found)


def worst_first(troubles: Iterable[Trouble]) -> list[Trouble]:
    """One for each topic, whatever their spaces."""
    merged = _added(replace(each, space="") for each in troubles)
    return sorted(merged, key=lambda t: (t.topic is not Topic.UNPLACED, not t.is_serious, -t.cost, t.topic))


def _added(troubles: Iterable[Trouble]) -> list[Trouble]:
    found: dict[tuple[Topic, str], Trouble] = {}
    for each in troubles:
        old = found.get(key := (each.topic, each.space)) or Trouble(each.topic, 0, 0)
        sums = old.count + each.count, old.cases + each.cases, old.amount + each.amount, old.cost + each.cost
        found[key] = Trouble(each.topic, *sums, each.space)
    return list(found.values())


def _of_each_owner(problem: Problem, topic: Topic, found: Sequence[Violation]) -> Iterator[Trouble]:
    by_owner = defaultdict(list)
    for violation in found:
        by_owner[_owner(problem, topic, violation)].append(violation)
    for own in by_owner.values():
        cases, units = _cases(problem, topic, own), sum(each.units for each in own)
        amount = units * problem.week.usual_minutes if topic in _WAITS else 0
        if topic is Topic.SEATS:
            amount = _size(problem, topic, cases[0])
        # A run's own blocks come after those that it works around.
        block = max((block for each in own for block in each.blocks), default=None)
        course = problem.courses[own[0].index or 0] if block is None else problem.course_of(block)
        yield Trouble(topic, 1, len(cases), amount, units * problem.rules.weight(own[0].rule), course.space)


def _owner(problem: Problem, topic: Topic, violation: Violation) -> Hashable:
    if violation.kind is Kind.ROOM:
        return problem.blocks[violation.blocks[0]].course
    if violation.kind in RULE_KINDS and violation.index is not None:
        if topic is Topic.SHOULD:
            return rule_at(problem, (violation.kind, violation.index)).source
        return problem.limits[violation.index].owner
    return violation.index


def _size(problem: Problem, topic: Topic, violation: Violation) -> int:
    if topic is Topic.SEATS:
        return problem.course_of(violation.blocks[0]).students - problem.rooms[violation.index or 0].capacity
    return violation.units


def _cases(problem: Problem, topic: Topic, found: Sequence[Violation]) -> list[Violation]:
    worst = sorted(found, key=lambda violation: -_size(problem, topic, violation))
    if topic not in (Topic.SEATS, Topic.REQUESTS):
        return worst
    once: dict[Hashable, Violation] = {}
    for violation in worst:
        once.setdefault(_owner(problem, topic, violation), violation)
    return list(once.values())

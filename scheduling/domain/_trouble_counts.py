"""Sorting a timetable's violations into topics, and counting whom each concerns."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from scheduling.wording._group_days import Wish, shift_of, wish_of
from scheduling.wording._troubles import Topic, Trouble
from solver.evaluate import Violation
from solver.problem import Kind, Problem
from solver.rules import Rule
from solver.scopes import RULE_KINDS, rule_at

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


def topic_of(problem: Problem, violation: Violation) -> Topic:
    """For a soft rule's violation."""
    if violation.kind is Kind.LIMIT and violation.index is not None:
        limit = problem.limits[violation.index]
        if wish := wish_of(limit):
            return _OF_WISHES[wish]
        if shift_of(problem, limit):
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
        key = _owner(problem, topic, violation), violation.index
        first = once.get(key, violation)
        once[key] = first._replace(blocks=tuple(sorted({*first.blocks, *violation.blocks})))
    return list(once.values())

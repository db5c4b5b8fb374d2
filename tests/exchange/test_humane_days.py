"""What a term begun on the page wishes for its groups' days."""

from dataclasses import replace

from scheduling.exchange.data import (
    FORBIDDEN,
    BlockData,
    CourseData,
    GroupData,
    LimitData,
    Mark,
    Placed,
    Stretch,
    TermData,
)
from scheduling.exchange.fet._omissions import omissions
from scheduling.exchange.problem import build_problem, draft_timetable
from scheduling.exchange.usual import NEW_TERM_RULES
from scheduling.wording._group_days import Wish
from scheduling.wording.violations import describe_violation
from solver.evaluate import evaluate
from solver.problem import Kind, Period
from solver.rule_names import LimitName
from solver.rules import Rule, Rules
from solver.solve import Stop, solve
from tests.benchmarks.humane import hated, school

MORNINGS = [(day, 0, 14 * 60) for day in range(5)]


def term(*places, **changes):
    blocks = tuple(BlockData(3, placed=Placed(day, hour * 60, None)) for day, hour in places)
    course = CourseData("C", blocks, groups=("G",), needs_room=False)
    return replace(TermData(rules=NEW_TERM_RULES, groups=(GroupData("G"),), courses=(course,)), **changes)


def wishes(**changes):
    return {limit.source: limit for limit in build_problem(term(*[(0, 7)] * 6, **changes)).limits}


def test_a_short_night_costs_and_leads_to_the_group():
    problem = build_problem(data := term((0, 7), (0, 19), (1, 7)))
    draft = draft_timetable(problem, data)
    found = [v for v in evaluate(problem, draft).soft if v.rule is Rule.PREFERENCE]
    notes = [describe_violation(problem, draft, violation) for violation in found]
    assert [note.text for note in notes] == [
        "Group G ends Monday at 22:00 and starts Tuesday at 07:00.",
        "On Monday, group G starts at 07:00 and does not end until 22:00.",
        "On Monday, group G has class until 22:00.",
        "On Monday, group G ends very late, at 22:00.",
    ]
    assert {(note.kind, note.code) for note in notes} == {(Kind.GROUP, "G")}
    assert omissions(data, problem) == []


def test_wishes_are_soft_in_hours_and_only_for_a_term_that_has_them():
    assert not wishes(rules=Rules())
    halves = wishes(periods=tuple(Period(start, start + 30) for start in range(420, 1320, 30)))
    assert (wishes()[Wish.REST].value, halves[Wish.REST].value) == (14, 28)
    assert not any(limit.is_hard for limit in wishes().values())


def test_an_evening_group_is_not_late_and_a_made_rule_comes_first():
    shift = LimitData(Kind.GROUP, "G", LimitName.MAX_DAILY, 0, 50, times=tuple(map(Stretch._make, MORNINGS)))
    assert Wish.EARLY in wishes()
    assert Wish.EARLY not in wishes(limits=(shift,))
    assert Wish.EARLY not in wishes(
        groups=(GroupData("G", marks=tuple(Mark(*m, FORBIDDEN) for m in MORNINGS)),)
    )
    assert Wish.REST not in wishes(limits=(LimitData(Kind.GROUP, "", LimitName.MIN_REST, 10),))


def test_a_small_term_gets_a_humane_timetable():
    problem = build_problem(replace(school(0, rooms=8, evening=0), rules=NEW_TERM_RULES))
    found = hated(problem, solve(problem, Stop(moves=400_000), threads=1).timetable)
    never = ("unplaced", "nights under 12 h", "days over 8 h", "hours after 18:00", "days with no lunch")
    assert [found[name] for name in never] == [0] * len(never)

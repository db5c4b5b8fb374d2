"""Classes whose weeks and day leave them no date."""

from dataclasses import replace
from datetime import date

import pytest

from scheduling.domain.solving.run_input import cut
from scheduling.exchange.data import Holiday
from scheduling.exchange.problem import build_problem, draft_timetable
from scheduling.exchange.run_format import pack_input, unpack_input
from scheduling.wording.violations import describe_violation
from solver.evaluate import evaluate
from solver.problem import each_slot
from solver.rules import Rule
from solver.solve import Stop, solve
from tests.views.workspace.steps import text_of
from tests.world import FRI, MON, THU, TUE, WED, small_term

DATES = {"first_day": date(2027, 1, 13), "last_day": date(2027, 4, 27)}
WEEK_10 = tuple(Holiday(date(2027, 3, day), "") for day in range(15, 20))
ON_WEDNESDAY = "Cálculo I (CAL1-A) never meets on Wed 09:00–11:00 (week 16)"


def term_with(weeks):
    data = small_term()
    return replace(data, holidays=WEEK_10, courses=(replace(data.courses[0], weeks=weeks),), **DATES)


@pytest.mark.parametrize(
    ("weeks", "days"),
    [
        ("16", {WED, THU, FRI}),
        ("1", {MON, TUE}),
        ("10", {MON, TUE, WED, THU, FRI}),
        ("10|16", {WED, THU, FRI}),
        ("1|16", set()),
        ("10-11", set()),
        ("", set()),
    ],
)
def test_a_course_avoids_the_days_that_have_no_date_in_any_choice(weeks, days):
    problem = build_problem(term_with(weeks))
    expected = {(day, period) for day in days for period in range(len(problem.week.periods))}
    assert set(each_slot(problem.avoid(problem.courses[0]))) == expected


def test_the_solver_keeps_a_course_on_the_days_that_it_has():
    result = solve(build_problem(term_with("16")), Stop(moves=20_000), threads=1)
    assert sorted(at.day for at in result.timetable) == [MON, TUE]


def test_a_stored_run_gives_the_reason():
    problem = build_problem(data := term_with("16"))
    run = unpack_input(pack_input(cut(problem, draft_timetable(problem, data), ["Classrooms"], None)))
    (found,) = (v for v in evaluate(run.problem, run.draft).soft if v.rule is Rule.AVOID)
    assert describe_violation(run.problem, run.draft, found).text.startswith(ON_WEDNESDAY)


def test_the_form_the_draft_and_the_review_name_a_class_that_never_meets(owner, person, world):
    admin = person("admin")
    type(world.term).objects.update(**DATES)
    assert "never meet" not in text_of(owner.edit_course("CHEM-A", weeks_choice="10", follow=True))
    assert "no date" not in admin.read("publish")
    admin.post("holidays", data={"day": "2027-03-15", "until": "2027-03-19"})
    assert "(CHEM-A) would never meet in week 10" in owner.check_course("CHEM-A")
    assert "(CHEM-A) would never meet in week 10" in owner.check_course("CHEM-A", weeks_list="9|10")
    assert ON_WEDNESDAY in text_of(owner.edit_course("CAL1-A", weeks_choice="16", follow=True))
    for page in (admin.read("draft"), review := admin.read("publish")):
        assert ON_WEDNESDAY in page
        assert "(CHEM-A) never meets on Mon 11:00–14:00 (week 10)" in page
    assert "2 blocks have no date" in review

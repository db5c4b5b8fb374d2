"""A term gets its dates after its courses have their weeks."""

from datetime import date

import pytest

from scheduling.models import Term
from tests.domain.test_importing import plan_of, run
from tests.views.workspace.steps import text_of

SEVENTEEN_WEEKS = {"first_day": "2027-01-11", "last_day": "2027-05-07"}


def undated(term, weeks):
    Term.objects.update(first_day=None, last_day=None)
    term.refresh_from_db()
    run({"courses": f"course,weeks\nCAL1-A,{weeks}\n"}, term)
    return term


def publish(admin):
    seen = admin.get("publish").context["form"].initial["seen"]
    page = admin.post("publish", data={"seen": seen, **SEVENTEEN_WEEKS})
    admin.term.refresh_from_db()
    return page


@pytest.mark.parametrize("weeks", ["10-18", "18-20"])
def test_publishing_refuses_dates_that_end_before_a_course(world, person, weeks):
    term = undated(world.term, weeks)
    page = publish(person("admin"))
    assert f"week 17, and these courses meet later: CAL1-A (weeks {weeks.replace('-', '–')})." in text_of(
        page
    )
    assert "Give the dates in the term's settings" in text_of(page)
    assert (term.last_day, term.releases.count(), term.courses.get(code="CAL1-A").weeks) == (None, 0, weeks)


def test_publishing_takes_dates_that_hold_every_course(world, person):
    term = undated(world.term, "10-17")
    publish(person("admin"))
    assert (term.last_day, term.releases.count()) == (date(2027, 5, 7), 1)


def test_an_import_refuses_them_from_its_table_and_from_its_answers(world):
    term = undated(world.term, "10-18")
    from_table = plan_of({"term": "first_day,last_day\n2027-01-11,2027-05-07\n"}, term)
    from_answers = plan_of({"courses": "course,name\nWRIT-A,Prose\n"}, term, **SEVENTEEN_WEEKS)
    for plan in (from_table, from_answers):
        assert "CAL1-A: Week 18 is past the end of the term" in str(*plan.reading.faults)

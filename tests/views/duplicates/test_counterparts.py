"""The small term is published, and an overlapping one writes its room or its professor differently."""

import pytest

from scheduling.domain import saving
from scheduling.domain.entry import counterparts
from scheduling.domain.entry.store import create_term
from scheduling.domain.entry.terms import Carried, start_term
from scheduling.domain.publishing import releases
from scheduling.domain.term_cache import state_of
from tests.drafts import at
from tests.overlaps import CALCULUS, evening
from tests.views.workspace.steps import Person
from tests.world import MON


@pytest.fixture(autouse=True)
def _published(world):
    releases.publish(world.term, None, notify=False)


def flagged(term):
    return len(state_of(term).report.hard)


def rename(rows, old, new):
    row = rows.get(code=old)
    row.code = new
    saving.save(row, None)


@pytest.mark.parametrize(
    ("room", "professor"), [("A-101", "Q1"), ("Salón A101", "Q1"), ("Z9", "NUÑES, MARIA")]
)
def test_a_likely_counterpart_is_asked_about_and_the_answer_holds(world, client_of, room, professor):
    term = create_term(evening(at(MON, 10, room), professor))
    term.professors.update(name="")
    admin, (question,) = Person(client_of(world.admin), term), counterparts.open_questions(term)
    for page in ("instances", "publish", "counterparts"):
        assert question.there in admin.read(page)
    admin.post("counterparts", data={question.key: "same"})
    assert CALCULUS in admin.read("publish")
    assert (flagged(term), counterparts.open_questions(term)) == (1, [])
    admin.post("counterparts", data={question.key: "different"})
    assert (flagged(term), counterparts.open_questions(term)) == (0, [])


@pytest.mark.parametrize(("table", "code"), [("rooms", "A101"), ("professors", "P1")])
def test_a_new_code_in_a_copy_hides_no_clash(world, table, code):
    spring = world.term
    dates = {name: getattr(spring, name) for name in ("first_day", "last_day", "time_zone")}
    copy = start_term(world.admin, spring, list(Carried), name="Copy", **dates)
    rows, clashes = getattr(copy, table), flagged(copy)
    for old, new in ((code, "X"), ("X", "Y"), ("Y", code)):
        rename(rows, old, new)
        assert flagged(copy) == clashes
    assert not copy.counterparts.exists()


def test_a_new_code_in_the_published_term_hides_no_clash_from_a_later_term(world):
    rename(world.term.rooms, "A101", "Magna")
    assert flagged(create_term(evening(at(MON, 10, "Magna")))) == 1


def test_a_professor_with_the_same_address_is_asked_about():
    term = create_term(evening(at(MON, 10, "Z9"), "77"))
    assert counterparts.open_questions(term) == []
    term.professors.update(name="", email="p1@example.org")
    (question,) = counterparts.open_questions(term)
    assert "P1" in question.there


def test_a_code_that_is_given_out_again_is_its_new_holders(world):
    term = create_term(evening(at(MON, 10, "A101")))
    rename(term.rooms, "A101", "Annex")
    assert flagged(term) == 1
    saving.save(term.rooms.model(term=term, code="A101", capacity=9, space=term.spaces.get()), None)
    assert flagged(term) == 0

from scheduling.domain.importing.exporting import exported
from tests.domain.test_importing import plan_of, run
from tests.exchange.test_offers import OFFER

FILES = {"export": OFFER}


def test_an_offer_makes_a_term_that_has_no_rooms_yet(db):
    term = run(FILES, None)
    assert (term.courses.count(), term.groups.count(), term.professors.count()) == (3, 2, 2)
    assert plan_of(FILES, term).differences == []
    data = exported(run({"rooms": "room,capacity\nA1,40\n"}, term))
    assert {course.space for course in data.courses} == {data.rooms[0].space}


def test_a_coordinators_offer_is_their_facultys_and_renames_no_subject(world):
    before = exported(world.term)
    subject = before.subjects[0]
    files = {"export": f"{OFFER}{subject.code},Another name,1B,Eva,1.5,\n"}
    after = exported(run(files, world.term, world.owner))
    new = [course for course in after.courses if course not in before.courses]
    assert [course.faculty for course in new] == ["Engineering"] * 4
    assert subject in after.subjects
    assert after.periods == before.periods
    assert plan_of(files, world.term, world.owner).differences == []

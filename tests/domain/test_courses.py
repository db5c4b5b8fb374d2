"""Coordinators who save at the same moment, each on a connection of their own."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection

from scheduling.domain.entry.courses import Entry, entry_of, save_course
from scheduling.domain.errors import Refused
from scheduling.exchange.blocks import Planned
from scheduling.forms.courses import CourseForm
from scheduling.models import Course, Professor, Term
from tests.views.workspace.steps import key, new_course
from tests.world import make_world


def at_once(entries, user):
    """Whether each was saved."""
    start = Barrier(len(entries))

    def save(entry):
        try:
            entry.course.term = Term.objects.get()
            start.wait()
            save_course(entry, user)
        except Refused:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(len(entries)) as pool:
        return list(pool.map(save, entries))


def new_entry(term, code, professors=(), groups=(), **fields):
    course = Course(term=term, code=code, space=term.spaces.first(), **fields)
    return Entry(course, [Planned(2), Planned(1)], professors, groups)


def test_no_write_is_lost_and_one_new_professor_is_added_once(transactional_db):
    world = make_world()
    term = world.term
    entries = [new_entry(term, f"N{n}", [Professor(term=term, code="Ana")]) for n in range(16)]
    assert all(at_once(entries, world.admin))
    courses = term.professors.get(code="Ana").courses.all()
    assert [course.pattern for course in courses] == ["2+1"] * 16
    assert term.changes.filter(kind="course").count() == 16


def test_one_of_two_wins_an_edit_or_half_of_a_breach(transactional_db):
    world = make_world()
    term = world.term
    edits = [entry_of(term.courses.get(code="CHEM-A")) for _ in range(2)]
    edits[0].blocks, edits[1].blocks = [Planned(1)], [Planned(2)]
    saved = at_once(edits, world.admin)
    assert sorted(saved) == [False, True]
    assert term.courses.get(code="CHEM-A").pattern == str(saved.index(True) + 1)

    group = term.groups.get(code="G2")
    halves = [new_entry(term, s.code, groups=[group], subject=s) for s in term.subjects.all()]
    assert sorted(at_once(halves, world.admin)) == [False, True]


def test_a_professor_deleted_between_check_and_save_is_an_error_of_the_form(transactional_db):
    world = make_world()
    term = world.term
    form = CourseForm(
        new_course(term, professors=[key(term.professors, "P3")]), world.owner, Course(term=term)
    )
    assert form.is_valid()
    term.professors.filter(code="P3").delete()
    assert not form.commit(world.owner)
    assert "just deleted" in form.non_field_errors()[0]
    assert term.courses.count() == 3


def test_one_of_two_gets_a_code_or_closes_a_circle(transactional_db):
    world = make_world()
    term = world.term
    rivals = [new_entry(term, "X"), new_entry(term, "Y", also=[["X", ""]])]
    assert sorted(at_once(rivals, world.admin)) == [False, True]
    one, other = (entry_of(term.courses.get(code=code)) for code in ("CAL1-A", "CHEM-A"))
    one.course.part_of_id, other.course.part_of_id = other.course.pk, one.course.pk
    assert sorted(at_once([one, other], world.admin)) == [False, True]

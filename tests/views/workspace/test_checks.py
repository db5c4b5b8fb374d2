"""Checks at entry, as the forms show them before anything is saved."""

from scheduling.domain import term_cache
from scheduling.models import Change
from tests.views.workspace.steps import cells, key, new_course, text_of
from tests.world import FRI, MON, THU, TUE, WED

WEEK = (MON, TUE, WED, THU, FRI)


def checked(owner, **values):
    return text_of(owner.post("course_check", data=new_course(owner.term, **values)))


def test_a_sound_course_has_no_problems_and_shows_its_loads(owner, world):
    page = checked(owner, students=50, professors=[key(world.term.professors, "P1"), "new:Ana"])
    assert "No problems found" in page
    assert "Hours needed: 6 · free: 60" in page
    assert not Change.objects.exists()


def test_an_empty_form_is_not_scolded(owner):
    assert "Problems appear here as you type" in checked(owner, code="", blocks="")


def test_no_room_is_large_enough(owner):
    assert "No room is large enough for this course: it has 51 students" in checked(
        owner, code="", students=51
    )


def test_more_hours_than_free_periods(owner, world):
    owner.paint("group", "G1", cells([TUE, THU, FRI]) + cells([MON, WED], range(11, 22)))
    page = checked(owner, groups=[key(world.term.groups, "G1")])
    assert "Group Engineering 1 has 9 lectures and 8 open periods" in page


def test_co_teachers_with_no_common_time(owner, world):
    owner.paint("professor", "P2", cells([MON, TUE, WED, THU]))
    page = checked(owner, professors=[key(world.term.professors, code) for code in ("P1", "P2")])
    assert "together, but have no free time in common" in page


def test_no_stretch_is_long_enough(owner, world):
    owner.paint("professor", "P1", cells(WEEK, range(9, 22, 3)))
    page = checked(owner, blocks="3", professors=[key(world.term.professors, "P1")])
    assert "block of 3 periods, and its longest free stretch is 2 periods" in page


def test_a_prerequisite_in_the_group(owner, world):
    page = checked(owner, subject=key(world.term.subjects, "CAL2"), groups=[key(world.term.groups, "G1")])
    assert "together with its prerequisite" in page


def test_an_edit_is_checked_against_the_draft_even_under_a_new_code(owner, world):
    form = owner.open_course("CHEM-A") | {"code": "CHEM-Z", "rooms": new_course(world.term)["rooms"]}
    page = text_of(owner.post("course_check", data=form, course=key(world.term.courses, "CHEM-A")))
    assert "Chemistry (CHEM-Z) is in room L1, which is not of its type" in page
    assert "CHEM-A" not in page


def test_paint_is_checked_before_it_is_saved(owner, person, world):
    data = {"cells": " ".join(cells([MON]))}
    page = text_of(owner.post("availability_check", "professor", data=data, code="P1"))
    assert "is on Mon 09:00–11:00, which is forbidden for María Núñez" in page
    page = text_of(person("admin").post("availability_check", "all", data=data))
    assert page.count("which is forbidden for everybody") == 2
    page = text_of(person("admin").post("availability_check", "room", data=data, code="L1"))
    assert "forbidden for room L1" in page
    assert not Change.objects.exists()


def test_entry_never_builds_the_problem_of_the_whole_term(owner, world):
    term_cache._states.clear()
    checked(owner)
    owner.edit_course("CAL1-A", follow=True, students=29)
    owner.paint("professor", "P1", cells([MON]), follow=True)
    owner.read("workspace")
    assert not term_cache._states

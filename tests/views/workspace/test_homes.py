"""Humanities (`other`) borrows what belongs to Engineering (`owner`)."""

import pytest

from scheduling.domain.entry.terms import Carried, start_term
from scheduling.domain.importing.exporting import exported
from scheduling.domain.importing.plans import summary
from scheduling.models import Faculty
from tests.domain.test_importing import plan_of, run
from tests.views.workspace.steps import cells, key
from tests.world import TUE


def homes(rows):
    return dict(rows.values_list("code", "faculty__name"))


@pytest.fixture
def borrower(person, world):
    other, term = person("other"), world.term
    other.edit_course("WRIT-A", professors=[key(term.professors, "P1")], groups=[key(term.groups, "G1")])
    return other


@pytest.mark.parametrize(("kind", "code"), [("professor", "P1"), ("group", "G1")])
def test_a_borrower_sees_when_they_are_busy_and_changes_nothing(borrower, world, kind, code):
    before, pk = exported(world.term), key(getattr(world.term, f"{kind}s"), code)
    assert borrower.post(f"{kind}_edit", pk, data={"code": "MINE", "email": "me@x.org"}).status_code == 403
    assert borrower.post(f"{kind}_delete", pk).status_code == 403
    assert borrower.paint(kind, code, cells([TUE])).status_code == 403
    assert exported(world.term) == before
    week = borrower.read("availability", kind, code=code)
    assert "CAL1-A" in week
    assert "it is for Engineering or the office to change" in week
    assert "Borrowed" in borrower.read(f"{kind}s")


def test_a_borrower_does_not_learn_the_address(borrower, owner, world):
    owner.post("professor_edit", key(world.term.professors, "P1"), data={"code": "P1", "email": "new@x.org"})
    assert "new@x.org" in owner.read("professors")
    assert "new@x.org" not in borrower.read("professors") + borrower.read("history")
    emails = {professor.code: professor.email for professor in exported(world.term, world.other).professors}
    assert emails == {"P1": "", "P3": "p3@example.org"}
    plans = [
        plan_of({"professors": f"professor,email\nP1,{guess}"}, world.term, world.other)
        for guess in ("new@x.org", "wrong@x.org")
    ]
    assert plans[0].reading.notes == plans[1].reading.notes


def test_an_import_borrows_and_changes_only_its_own(world):
    before = exported(world.term)
    files = {
        "courses": "course,lectures,professors,groups\nN,1,P1;P9,G1\n",
        "professors": "professor,name,email\nP1,Mine,me@x.org\nP3,Inés I.,ines@x.org\n",
        "groups": "group,name\nG1,Mine\n",
        "unavailable": "kind,code,day\nprofessor,P1,Mon\ngroup,G1,Mon\n",
    }
    assert "are left out: P1, G1" in plan_of(files, world.term, world.other).reading.notes[-1]
    after = exported(run(files, world.term, world.other))
    assert (after.professors[0], after.groups[0]) == (before.professors[0], before.groups[0])
    assert (after.professors[2].name, after.courses[-1].professors) == ("Inés I.", ("P1", "P9"))
    assert homes(world.term.professors.filter(code__in=["P1", "P9"])) == {
        "P1": "Engineering",
        "P9": "Humanities",
    }


def test_only_an_admin_changes_a_home_and_a_copy_keeps_it(owner, person, world):
    professors, humanities = world.term.professors, Faculty.objects.get(name="Humanities")
    humanities.coordinators.add(world.owner)
    move = {"code": "P1", "faculty": humanities.pk}
    owner.post("professor_edit", key(professors, "P1"), data=move)
    assert homes(professors)["P1"] == "Engineering"
    owner.post("professor_new", data=move | {"code": "P9"})
    person("admin").post("professor_edit", key(professors, "P1"), data=move)
    assert "<del>Engineering</del> → <ins>Humanities</ins>" in person("admin").read("history")
    expected = {"P1": "Humanities", "P2": "Engineering", "P3": "Humanities", "P9": "Humanities"}
    copy = start_term(world.admin, world.term, [Carried.COURSES], name="Next")
    assert homes(professors) == homes(copy.professors) == expected


def test_the_offices_professors_get_a_home_from_an_admin_alone(owner, person, world):
    admin, professors = person("admin"), world.term.professors
    run({"professors": "professor\nP8\nP9\n"}, world.term, world.admin)
    owner.edit_course("CAL1-A", professors=[key(professors, "P8")])
    run({"courses": "course,lectures,professors\nN,1,P8\n"}, world.term, world.owner)
    run({"courses": "course,professors\nWRIT-A,P9\n"}, world.term, world.admin)
    assert (homes(professors)["P8"], homes(professors)["P9"]) == (None, "Humanities")
    assert "1 of these has courses but no home faculty" in admin.read("professors")
    admin.post("professor_homes")
    assert homes(professors)["P8"] == "Engineering"
    assert "no home faculty" not in admin.read("professors")


def test_an_import_gives_no_home_to_one_who_was_left_to_the_admins(world):
    world.term.professors.filter(code="P3").update(faculty=None)
    run({"courses": "course,lectures,professors,faculty\nN,1,P3,Engineering"}, world.term, world.admin)
    assert homes(world.term.professors)["P3"] is None


def test_a_request_with_no_course_is_for_the_importers_courses(borrower, world):
    files = {"room_requests": "course,room,professor,reason\n,A102,P1,Knee\n,A101,P1,Hip\n"}
    reading = plan_of(files, world.term, world.other).reading
    assert reading.notes == [
        "A request for P1 leaves out the courses that are not open to you: CAL1-A.",
        "Your room requests wait for the office's approval, whatever their sheet.",
    ]
    run(files, world.term, world.other)
    assert [request.course.code for request in world.term.requests.filter(reason="Knee")] == ["WRIT-A"]


def test_a_request_for_none_of_their_courses_is_refused_and_tells_of_no_other(world):
    files = {"room_requests": "course,room,professor,reason\n,A102,P1,Knee\n"}
    run(files, world.term, world.admin)
    reading = plan_of(files, world.term, world.other).reading
    assert [fault.text for fault in reading.faults] == [
        "CAL1-A belongs to a faculty that is not open to you."
    ]
    assert reading.notes == []


@pytest.mark.parametrize(
    "files", [{"unavailable": "kind,code,day\nprofessor,P1,Tue\n"}, {"rooms": "room,capacity\nZ9,10\n"}]
)
def test_what_is_left_out_is_not_said_to_be_held_already(borrower, world, files):
    assert "what is left out" in summary(plan_of(files, world.term, world.other))

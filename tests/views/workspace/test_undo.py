"""Undoing from history, and with Ctrl+Z in a list."""

from dataclasses import replace

from scheduling.domain.entry import _undoing
from scheduling.domain.importing.plans import apply_import, plan_import
from scheduling.domain.snapshot import term_data
from scheduling.exchange.data import BlockData, CourseData, ProfessorData
from scheduling.exchange.reading import open_files
from scheduling.exchange.sources.sheet import File
from scheduling.exchange.tabular.tables import Answers
from scheduling.exchange.writing import term_bytes
from scheduling.models import Block, Change
from tests.views.workspace.grid_steps import latest, over, send, shown, type_in, undo
from tests.views.workspace.steps import close_entry, key


def students(term):
    return list(term.courses.values_list("students", flat=True))


def test_an_edit_of_everything_comes_back_and_can_be_done_again(owner, world):
    term = world.term
    Block.objects.filter(course__code="CAL1-A").update(pinned_room=term.rooms.get(code="A101"))
    term.courses.update(counted=True)
    before = term_data(term)
    changes = {"code": "X", "students": 9, "weeks_choice": "odd", "fixed": ["0-540", ""], "unpin_rooms": "on"}
    owner.edit_course("CAL1-A", professors=["new:Zoe Quill"], groups=[], subject="", **changes)
    edit, after = latest(), term_data(term)
    assert "with 1 more" in owner.read("history")
    assert len(owner.get("change_undo", edit.pk).context["outcome"].lines) == 2
    assert (term_data(term), latest()) == (after, edit)

    outcome = undo(owner)
    assert (term_data(term), outcome.kept, outcome.notes) == (before, [], [])
    assert "Undone" in (page := owner.read("history"))
    assert "Changed by undoing" in page
    assert "already undone" in owner.read("change_undo", edit.pk)
    undo(owner)
    assert term_data(term) == after


def test_a_bulk_edit_is_one_step_and_a_later_change_stays(owner, person, world):
    keys = [key(world.term.courses, code) for code in ("CAL1-A", "CHEM-A", "WRIT-A")]
    admin = person("admin")
    admin.post("courses_edit", data={"students": 10}, course=keys)
    bulk = Change.objects.get(object_id=keys[0])
    digest = owner.get("change_undo", bulk.pk).context["outcome"].digest
    admin.edit_course("CAL1-A", name="Calculus")
    # Back at the same number, but somebody has settled on it since.
    admin.edit_course("CHEM-A", students=11)
    admin.edit_course("CHEM-A", students=10)
    assert owner.post("change_undo", bulk.pk, data={"agreed": digest}).status_code == 200
    assert students(world.term) == [10, 10, 10]

    others, later = undo(owner, bulk).kept
    assert "another faculty's" in others
    assert "Chemistry (CHEM-A): It stays, because admin changed it later" in later
    assert students(world.term) == [28, 10, 10]
    assert world.term.courses.get(code="CAL1-A").name == "Calculus"
    close_entry(world.term)
    assert "entry is closed" in undo(owner).kept[0]


def test_ctrl_z_goes_back_step_by_step_and_stops_at_a_conflict(owner, person, world):
    rows = shown(owner, "course").values()
    first = send(owner, "course", *(over(row, students="1") for row in rows))["step"]
    added = send(owner, "course", {"typed": {"code": "NEW-A", "pattern": "2"}})
    last = [type_in(owner, "course", code, students="2")["step"] for code in ("NEW-A", "CAL1-A")]
    for step in reversed(last):
        assert send(owner, "course", undo=step)["step"]
    assert send(owner, "course", undo=added["step"])["gone"] == [added["results"][0]["pk"]]
    person("admin").edit_course("CHEM-A", students=3)
    answer = send(owner, "course", undo=first)
    assert answer["why"].startswith("Nothing was undone.")
    assert students(world.term) == [1, 3, 40]
    assert "Undo the rest" in owner.client.get(answer["rest"]).content.decode()


def test_a_deleted_course_comes_back_with_its_parts_and_says_what_does_not(owner, world):
    term, parent = world.term, key(world.term.courses, "CAL1-A")
    owner.add_course(code="CAL1-ROOM", part_of=parent, with_parent="on")
    owner.edit_course("CAL1-A", blocks="2+1+1", lectures="")
    reshaped, before = latest(), term_data(term).courses
    owner.post("courses_delete", course=parent)
    outcome = undo(owner)
    assert not outcome.kept
    (note,) = outcome.notes
    assert note == "Cálculo I (CAL1-A): not brought back: room requests."
    assert term_data(term).courses == before
    assert not undo(owner, reshaped).kept
    assert [course.pattern for course in term.courses.filter(code__startswith="CAL1")] == ["2+2", "2+2"]


def test_an_undo_has_the_checks_of_an_edit(owner, person, world):
    owner.edit_course("CHEM-A", code="CHEM-B")
    renamed = latest()
    owner.add_course(code="CHEM-A")
    added = latest()
    assert "already in use" in undo(owner, renamed).kept[0]
    owner.add_course(code="LAB", part_of=added.object_id)
    assert "it has parts" in undo(owner, added).kept[0]

    owner.edit_course("CAL1-A", blocks="1+1", lectures="")
    reshaped = latest()
    week = {"periods": [[[420, 480]], world.term.periods]}
    Change.objects.create(term=world.term, kind="term", object_id=world.term.pk, values=week)
    assert "week has changed" in undo(owner, reshaped).kept[0]
    Block.objects.filter(course__code="CAL1-A").update(pinned_day=0, pinned_start=540)
    assert "changed since" in undo(owner, reshaped).kept[0]


def test_professors_groups_and_rooms(owner, person, world):
    admin, term = person("admin"), world.term
    before = term_data(term)
    admin.post("group_delete", key(term.groups, "G1"))
    undo(admin)
    type_in(admin, "room", "A101", capacity="5", features="")
    undo(admin)
    assert term_data(term) == before
    admin.post("room_delete", key(term.rooms, "L1"))
    assert undo(admin).notes == ["L1: not brought back: places in the draft."]

    # The office's undo must not confirm an address that a coordinator typed.
    type_in(owner, "professor", "P2", email="mine@example.org")
    type_in(admin, "professor", "P2", email="right@example.org")
    undo(admin)
    assert term.professors.get(email="mine@example.org").email_by == world.owner


def test_an_import_is_one_step(person, world, monkeypatch):
    term, admin = world.term, person("admin")
    before = term_data(term)
    first, *rest = before.courses
    changed = replace(first, students=1, professors=("P9",), blocks=(*first.blocks, BlockData(1)))
    new = [
        CourseData(code, (BlockData(1),), space="Labs", part_of=of) for code, of in (("B", "A"), ("A", ""))
    ]
    after = replace(before, professors=(ProfessorData("P9"),), courses=(changed, *rest, *new))
    files = [File("term.zip", term_bytes(after, "zip"))]
    apply_import(plan_import(open_files(files, "", Answers()), Answers(), term, world.admin))
    assert term.courses.get(code="B").part_of.code == "A"
    with monkeypatch.context() as patched:
        patched.setattr(_undoing, "MOST_LINES", 3)
        assert "one by one" in admin.read("change_undo", latest().pk)
    assert not undo(admin).kept
    assert term_data(term) == before


def test_a_line_of_an_earlier_release_opens_and_offers_no_undo(owner, world):
    owner.edit_course("CAL1-A", students=30)
    Change.objects.update(step=None, undo=None)
    assert "/undo/" not in (page := owner.read("history"))
    assert "28</del> → <ins>30" in page
    assert "This cannot be undone." in owner.read("change_undo", latest().pk)

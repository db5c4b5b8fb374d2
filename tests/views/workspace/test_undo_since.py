"""An undo means the same rows, and gives no more than a form would, whatever has happened since."""

from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from scheduling.domain import saving
from scheduling.domain._steps import one_step
from scheduling.domain.entry import _undoing, merging
from scheduling.domain.entry.store import change_term
from scheduling.domain.people import claims
from scheduling.domain.snapshot import term_data
from scheduling.exchange.data import ProfessorData
from scheduling.exchange.differences import compare
from scheduling.models import Block, Faculty, Professor
from tests.releases import move
from tests.views.workspace.grid_steps import latest, over, send, shown, type_in, undo
from tests.views.workspace.steps import key

BLOCKS = Block.objects.filter(course__code="CAL1-A")


def pins():
    return set(BLOCKS.values_list("pinned_room", flat=True))


@pytest.mark.parametrize("kept", ["P1", "TWIN"])
def test_a_course_gets_back_whoever_its_professor_was_merged_with(owner, world, kept):
    type_in(owner, "course", "CAL1-A", professors="P3")
    line = latest()
    saving.save(Professor(term=world.term, code="TWIN", name="M. Núñez"), world.admin)
    pair = sorted(world.term.professors.filter(code__in=["P1", "TWIN"]), key=lambda row: row.code != kept)
    merging.merge(*pair, world.admin)
    assert undo(owner, line).notes == []
    assert list(world.term.courses.get(code="CAL1-A").professors.all()) == [pair[0]]


def test_a_pin_follows_its_room_through_a_new_code_and_a_merge(owner, world):
    rooms = world.term.rooms
    first, second = (rooms.get(code=code) for code in ("A101", "A102"))
    BLOCKS.update(pinned_room=first)
    owner.edit_course("CAL1-A", unpin_rooms="on")
    line = latest()
    rooms.filter(pk=first.pk).update(code="OLD")
    rooms.filter(pk=second.pk).update(code="A101")
    assert (undo(owner, line).notes, pins()) == ([], {first.pk})
    undo(owner)
    line = latest()
    merging.merge(second, first, world.admin)
    assert (undo(owner, line).notes, pins()) == ([], {second.pk})


def test_a_coordinator_cannot_undo_what_only_the_office_can_do(owner, person, world):
    admin = person("admin")
    BLOCKS.update(pinned_room=key(world.term.rooms, "A101"))
    admin.edit_course("CAL1-A", unpin_rooms="on")
    assert "only an admin" in undo(owner).kept[0]
    assert pins() == {None}
    Faculty.objects.get(name="Humanities").coordinators.add(world.owner)
    type_in(admin, "group", "G1", faculty="Humanities")
    assert "Only an admin" in undo(owner).kept[0]
    assert not undo(admin).kept


@pytest.mark.parametrize("how", ["edit", "delete", "import", "earlier"])
def test_an_address_still_waits_after_the_office_undoes(owner, person, world, how):
    admin, term = person("admin"), world.term
    if how == "earlier":
        type_in(admin, "professor", "P2", email="x@example.org")
    line = latest()
    type_in(owner, "professor", "P2", code="P77")
    if how == "edit":
        type_in(admin, "professor", "P77", email="x@example.org")
    elif how == "delete":
        admin.post("professor_delete", key(term.professors, "P77"))
    elif how == "import":
        data = term_data(term)
        with one_step(term):
            new = replace(data, professors=(ProfessorData("P77", "Zoe Quill", "x@example.org"),))
            change_term(term, compare(data, new), world.admin)
    assert undo(admin, line if how == "earlier" else None).lines
    assert [(row.code_by, row.email_by) for row in claims.waiting(term)] == [(world.owner, world.owner)]


def test_a_long_step_is_previewed_without_writing_and_held_to_its_preview(owner, world, monkeypatch):
    monkeypatch.setattr(_undoing, "_MOST_TRIED", 1)
    rows = shown(owner, "course")
    step = send(owner, "course", over(rows["CAL1-A"], students="1"), over(rows["CHEM-A"], code="X"))["step"]
    with CaptureQueriesContext(connection) as queries:
        assert "<del>1</del> → <ins>28</ins>" in owner.read("change_undo", step)
    assert not [query for query in queries if query["sql"].startswith(("UPDATE", "INSERT"))]

    owner.add_course(code="CHEM-A")
    added, digest = latest(), owner.get("change_undo", step).context["outcome"].digest
    assert "already in use" in owner.post("change_undo", step, data={"agreed": digest}).text
    assert latest() == added
    undo(owner)
    with monkeypatch.context() as patched:
        patched.setattr(_undoing, "MOST_LINES", 1)
        assert "one by one" in send(owner, "course", undo=step)["why"]
    assert not undo(owner, world.term.changes.get(pk=step)).kept
    assert world.term.courses.get(code="CAL1-A").students == 28


@pytest.mark.parametrize("is_taken", [False, True])
def test_a_block_returns_to_its_place_unless_that_is_taken(owner, world, is_taken):
    before = [block.placed for block in term_data(world.term).courses[0].blocks]
    step = type_in(owner, "course", "CAL1-A", pattern="2")["step"]
    if is_taken:
        move(world.term, "WRIT-A", before[1].day, before[1].start // 60, before[1].room)
    others = term_data(world.term).courses[1:]
    notes = send(owner, "course", undo=step)["notes"]
    course, *rest = term_data(world.term).courses
    assert [block.placed for block in course.blocks] == [before[0], None if is_taken else before[1]]
    assert (tuple(rest), len(notes)) == (others, is_taken)

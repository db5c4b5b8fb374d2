import pytest

from scheduling.domain.term_cache import state_of
from scheduling.models import Faculty, Submission
from tests.views.workspace.steps import cells, close_entry, key, text_of
from tests.world import MON, TUE

OWNERS = {
    ("professor", "P1"): {"professor", "owner", "admin"},
    ("professor", "P2"): {"owner", "admin"},
    ("professor", "P3"): {"other", "admin"},
    ("group", "G1"): {"owner", "admin"},
    ("course", "WRIT-A"): {"other", "admin"},
    ("room", "A101"): {"admin"},
    ("all", ""): {"admin"},
}


@pytest.mark.parametrize(("kind", "code"), OWNERS)
def test_who_may_read_and_who_may_paint(person, world, kind, code):
    for hour, name in enumerate(("professor", "owner", "other", "admin"), start=15):
        who, allowed = person(name), name in OWNERS[kind, code]
        page = who.get("availability", kind, code=code)
        assert page.status_code == (403 if name == "professor" and not allowed else 200)
        assert ("data-editable" in text_of(page)) == allowed
        assert who.post("availability_check", kind, code=code).status_code == (200 if allowed else 403)
        assert who.paint(kind, code, cells([TUE], [hour])).status_code == (302 if allowed else 403)
        world.term.refresh_from_db()
        item = world.term if kind == "all" else getattr(world.term, f"{kind}s").get(code=code)
        assert (item.marks == [[TUE, hour * 60, hour * 60 + 60, "forbidden"]]) == allowed


def test_paint_is_stored_as_stretches_and_reaches_the_solver(owner, world):
    saturday = [5, 420, 480, "avoid"]
    world.term.groups.filter(code="G1").update(marks=[saturday])
    owner.paint("group", "G1", cells([TUE], [7, 8, 9]) + cells([TUE], [10], "avoid"))
    marks = world.term.groups.get(code="G1").marks
    assert marks == [[TUE, 420, 600, "forbidden"], [TUE, 600, 660, "avoid"], saturday]
    group = state_of(world.term).problem.groups[0]
    assert (group.forbidden.bit_count(), group.avoid.bit_count()) == (3, 1)


def test_a_cell_outside_the_week_is_refused_and_the_rest_is_kept(owner, world):
    for cell in ("5-420-avoid", "0-421-avoid", "0-420-never", "9" * 5000):
        page = text_of(owner.paint("group", "G1", [cell, "0-420-avoid"]))
        assert "Check the grid and save again" in page
        assert 'tabindex="-1" data-level="avoid"' in page
    assert world.term.groups.get(code="G1").marks == []


def test_two_faculties_share_a_professor_and_see_who_changed_it(owner, person, world):
    other = person("other")
    owner.paint("professor", "P2", cells([MON], [7]), seen=0)
    page = other.read("availability", "professor", code="P2")
    assert "Last changed by owner" in page
    assert "Shared by Engineering, Humanities" in page
    told = person("admin").paint("professor", "P2", cells([TUE], [7], "avoid"), seen=0)
    assert "owner changed Óscar Peña (P2) while you were editing" in text_of(told)
    assert told.context["rows"][0][1][TUE].level == "avoid"
    assert world.term.professors.get(code="P2").marks == [[MON, 420, 480, "forbidden"]]


def test_the_draft_is_flagged_for_coordinators_and_hidden_from_professors(owner, person):
    page = text_of(person("professor").paint("professor", "P1", cells([MON]), follow=True))
    assert "CAL1-A" not in page
    assert "which is forbidden for María Núñez" in owner.read("workspace")
    assert "CAL1-A" not in person("other").read("availability", "professor", code="P1")


def test_a_professor_paints_only_while_entry_is_open(person, world):
    professor = person("professor")
    close_entry(world.term)
    assert professor.paint("professor", "P1", []).status_code == 403
    assert "Entry is closed" in professor.read("my_teaching")
    Submission.objects.create(term=world.term, faculty=Faculty.objects.get(name="Engineering"), reopened=True)
    assert professor.paint("professor", "P1", []).status_code == 302


def test_a_note_leads_to_its_form_or_to_a_week_that_can_be_read(owner, person, world):
    own = owner.get("form_for", "course", code="CAL1-A").url
    assert own.endswith(f"/courses/{key(world.term.courses, 'CAL1-A')}/")
    assert owner.get("form_for", "course", code="WRIT-A").url.endswith("/availability/course/?code=WRIT-A")
    assert "/rooms/" in person("admin").get("form_for", "room", code="L1").url
    for kind, code in (("course", "\0"), ("space", "Labs")):
        assert owner.get("form_for", kind, code=code).status_code == 404

"""Editing a list in place: each cell goes through its row's form."""

from dataclasses import replace

from scheduling.domain.snapshot import term_data
from scheduling.models import Block, Change, Faculty, Term
from tests.views.workspace.grid_steps import over, refusals, send, shown, type_in
from tests.views.workspace.steps import close_entry, placements


def test_a_cell_changes_nothing_but_itself(owner, world):
    owner.edit_course("CAL1-A", fixed=["0-540", ""], weeks_choice="odd", tags="evening", also_code=["X1"])
    Block.objects.filter(course__code="CAL1-A").update(pinned_room=world.term.rooms.get(code="A101"))
    before = term_data(world.term)
    answer = type_in(owner, "course", "CAL1-A", students="29")
    first, *rest = before.courses
    assert term_data(world.term) == replace(before, courses=(replace(first, students=29), *rest))
    line = Change.objects.first()
    assert (line.user, line.values, line.step) == (world.owner, {"students": [28, 29]}, answer["step"])
    assert answer["rows"][0]["texts"]["students"] == answer["rows"][0]["html"]["students"] == "29"


def test_a_paste_saves_what_passes_and_says_why_not_the_rest(owner, world):
    rows = shown(owner, "course")
    answer = send(
        owner,
        "course",
        over(rows["CAL1-A"], name="<b>Calculus</b>", students="many"),
        over(rows["CHEM-A"], professors="maria nunez, P3", pattern="2+1", students="500"),
        {"typed": {"code": "NEW-A", "pattern": "2", "groups": "g1"}},
        {"typed": {"code": "NEW-B", "name": "No hours"}},
    )
    assert refusals(answer) == {"students": "Enter a whole number."}
    assert refusals(answer, 3) == {"pattern": "Say how long the course meets each week."}
    now = {row["label"]: row for row in answer["rows"]}
    assert set(now) == {"CAL1-A", "CHEM-A", "NEW-A"}
    assert now["CAL1-A"]["html"]["name"] == "&lt;b&gt;Calculus&lt;/b&gt;"
    assert now["CHEM-A"]["texts"]["professors"] == "María Núñez; Inés Ibáñez"
    assert now["CHEM-A"]["texts"]["pattern"] == "2+1"
    assert "500" in " ".join(answer["warnings"][str(rows["CHEM-A"]["pk"])])
    assert world.term.courses.get(code="NEW-A").faculty.name == "Engineering"
    assert set(Change.objects.values_list("step", flat=True)) == {answer["step"]}
    assert "New courses get this kind of room" in answer["notes"][-1]
    answer = type_in(owner, "course", "CAL1-A", code="CHEM-A", students="20")
    assert (set(refusals(answer)), answer["step"]) == ({"code", "students"}, None)


def test_blocks_are_hours_and_a_lost_place_is_told(owner, world):
    assert (
        "takes 1 block of CAL1-A out of the draft"
        in type_in(owner, "course", "CAL1-A", pattern="2")["notes"][0]
    )
    assert len(placements("CAL1-A")) == 1
    Term.objects.update(periods=[[start, start + 30] for start in range(420, 1320, 30)])
    type_in(owner, "course", "CHEM-A", pattern="1.5+1:30")
    assert world.term.courses.get(code="CHEM-A").pattern == "3+3"


def test_somebody_elses_edit_is_shown_and_never_overwritten(owner, person, world):
    seen = shown(owner, "course")["CAL1-A"]
    person("admin").edit_course("CAL1-A", students=35)
    answer = send(owner, "course", over(seen, students="30"))
    assert answer["results"][0]["refused"]["students"]["is_conflict"]
    assert "admin changed" in refusals(answer)["students"]
    answer = send(owner, "course", over(seen, name="Calculus"))
    assert "28 → 35" in answer["notes"][0]
    assert world.term.courses.filter(name="Calculus", students=35).exists()
    world.term.courses.filter(code="CAL1-A").delete()
    assert "was deleted" in refusals(send(owner, "course", over(seen, name="Gone")))["name"]


def test_nobody_is_added_or_guessed_unasked(owner, world):
    asked = type_in(owner, "course", "CAL1-A", professors="P1; Peña, Oscar")["results"][0]["refused"]
    assert "It looks like Óscar Peña (P2)" in asked["professors"]["why"]
    assert world.term.professors.count() == 3
    type_in(owner, "course", "CAL1-A", asked["professors"]["answers"], professors="P1; Peña, Oscar")
    assert world.term.courses.get(code="CAL1-A").professors.count() == 2
    assert "is not a person" in refusals(type_in(owner, "course", "CAL1-A", professors="TBA"))["professors"]

    twin = {"typed": {"code": "P9", "name": "María Núñez"}}
    asked = send(owner, "professor", twin)["results"][0]["refused"]["name"]
    assert asked["why"].startswith("This looks like María Núñez (P1)")
    assert send(owner, "professor", twin | {"answers": asked["answers"]})["step"]
    assert "could be" in refusals(type_in(owner, "course", "CHEM-A", professors="María Núñez"))["professors"]
    assert "María Núñez (P1)" in shown(owner, "course")["CAL1-A"]["texts"]["professors"]


def test_only_what_the_form_would_let_the_user_change(owner, person, world):
    theirs = shown(person("other"), "course")["WRIT-A"]
    answer = send(owner, "course", over(theirs, students="1"), shown=[theirs["pk"]])
    assert (refusals(answer), answer["rows"]) == ({"students": "You cannot change this."}, [])
    assert set(refusals(type_in(owner, "course", "CAL1-A", faculty="Humanities", marks="[]"))) == {
        "faculty",
        "marks",
    }
    world.term.professors.filter(code="P2").update(faculty=Faculty.objects.get(name="Humanities"))
    borrowed = shown(owner, "professor")["P2"]
    assert borrowed["texts"] == {}
    assert "p2@" not in str(send(owner, "professor", over(borrowed, email="me@example.org")))
    own = shown(owner, "course")["CAL1-A"]
    close_entry(world.term)
    assert not shown(owner, "course")
    assert "Entry is closed" in refusals(send(owner, "course", over(own, students="1")))["students"]
    assert "Entry is closed" in refusals(send(owner, "group", {"typed": {"code": "G9"}}))["code"]
    assert not Change.objects.exists()


def test_an_admin_takes_a_home_away_and_adds_a_course_to_a_faculty(person, world):
    admin, humanities = person("admin"), Faculty.objects.get(name="Humanities")
    type_in(admin, "group", "G1", faculty="")
    assert world.term.groups.get(code="G1").faculty is None
    # No room answers to the usual kind.
    world.term.courses.update(room_type="")
    url, edits = admin.url("course_grid", faculty=humanities.pk), [{"typed": {"code": "N", "pattern": "1"}}]
    admin.client.post(url, {"edits": edits}, content_type="application/json")
    added = world.term.courses.get(code="N")
    assert (added.faculty, added.space.code) == (humanities, "Classrooms")


def test_rooms(person, world):
    admin = person("admin")
    answer = type_in(admin, "room", "A101", type="LAB", features="Step-Free; piano", space="Annex")
    assert "now break a hard rule" in answer["notes"][0]
    assert "no space called “Annex”" in refusals(answer)["space"]
    texts = answer["rows"][0]["texts"]
    assert (texts["type"], texts["features"], texts["space"]) == ("lab", "Step-Free, piano", "Classrooms")
    send(admin, "room", {"typed": {"code": "Z1", "capacity": "9", "space": "classrooms"}})
    assert world.term.rooms.get(code="Z1").space.code == "Classrooms"


def test_nonsense_is_refused(owner):
    url = owner.url("course_grid")
    for body in ("", "[]", '{"undo": 1e30}', '{"edits": [{"typed": {"code": 1}}]}', b"\xff"):
        assert owner.client.post(url, body, content_type="application/json").status_code == 400
    for text in ("\0", "x" * 5000, ";,;"):
        assert type_in(owner, "course", "CAL1-A", code=text, groups=text, pattern=text)["results"]
        owner.term.courses.filter(code=text.strip("\0")).update(code="CAL1-A")

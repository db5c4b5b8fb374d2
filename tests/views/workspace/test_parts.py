"""Parts, second rooms, other codes and places."""

from scheduling.domain.entry.availability import needed_periods
from scheduling.domain.entry.flagging import check_courses
from scheduling.domain.publishing import releases
from scheduling.domain.snapshot import term_data
from scheduling.exchange.courses import course_faults
from scheduling.exchange.fet import omissions
from scheduling.models import Block, Faculty
from tests.views.workspace.steps import key, text_of
from tests.views.workspace.varied import STANDARD, add_part, add_pattern, errors, pins, places, put
from tests.world import MON, THU, TUE, WED

LAB, ROOM = "CAL1-A-LAB-1", "CAL1-A-ROOM-2"


def listed(person, **query):
    return [row.record.code for row in person.get("courses", **query).context["table"].paginated_rows]


def test_a_part_starts_from_its_course_and_is_shown_with_it(owner, person, world):
    term = world.term
    add_part(owner, "CAL1-A", "lab", students=20)
    add_part(owner, "CAL1-A", "online", code="A-WEB", place="https://example.org/a?b=1&c")
    lab, online = (term.courses.get(code=code) for code in (LAB, "A-WEB"))
    assert (lab.kind, lab.room_type, lab.pattern, lab.groups.get().code) == ("lab", "lab", "2", "G1")
    assert (online.needs_room, online.part_of.code) == (False, "CAL1-A")
    assert listed(owner) == ["CAL1-A", "A-WEB", LAB, "CHEM-A"]
    assert listed(owner, sort="-code") == ["CHEM-A", "CAL1-A", "A-WEB", LAB]
    assert listed(owner, q="web") == ["A-WEB"]
    assert "Part of CAL1-A" in owner.read("courses", q="web")
    assert owner.get("workspace").context["course_count"] == 2
    pages = (
        owner.read("course_edit", lab.part_of_id),
        owner.read("workspace"),
        person("professor").read("my_teaching"),
    )
    for page in pages:
        assert page.index("CAL1-A") < page.index('<a href="https://example.org/a?b=1&c"') < page.index(LAB)
    owner.edit_course("A-WEB", place="javascript:alert(1)")
    assert "<span>javascript:alert(1)</span>" in owner.read("courses")


def test_a_part_is_attached_moved_and_detached_but_never_its_own_ancestor(owner, person, world):
    term = world.term
    cal, chem, writing = (key(term.courses, code) for code in ("CAL1-A", "CHEM-A", "WRIT-A"))
    owner.add_course(rooms="none")
    put(term, "NEW-A", (MON, 540, None))
    assert "flagged until" in owner.check_course("NEW-A", part_of=cal)
    assert "flagged until" in text_of(owner.edit_course("NEW-A", part_of=cal, follow=True))
    assert "NEW-A" in owner.check_course("CAL1-A", code="RENAMED")
    assert "flagged until" not in text_of(owner.edit_course("NEW-A", part_of=chem, follow=True))
    for parent, chain in ((key(term.courses, "NEW-A"), "CHEM-A → NEW-A → CHEM-A"), (chem, "CHEM-A → CHEM-A")):
        assert chain in errors(owner.edit_course("CHEM-A", part_of=parent))["part_of"]
        assert chain in owner.check_course("CHEM-A", part_of=parent)
    assert "not yours to change" in errors(owner.edit_course("NEW-A", part_of=writing))["part_of"]
    assert "Only a part" in errors(owner.add_course(code="X", with_parent="on"))["with_parent"]
    # What the office has joined stays editable.
    person("admin").edit_course("NEW-A", part_of=writing)
    owner.edit_course("NEW-A", students=5)
    assert term.courses.get(students=5).part_of_id == writing
    owner.edit_course("NEW-A", part_of="")
    assert not term.courses.filter(part_of__isnull=False)


def test_a_second_room_follows_its_course(owner, world):
    term = world.term
    add_part(owner, "CAL1-A", "room", professors=[key(term.professors, "P1")], students=9, blocks="")
    put(term, ROOM, (MON, 540, "A102"), (WED, 540, "A102"))
    room = term.courses.filter(code=ROOM)
    assert not check_courses(term, room)
    assert needed_periods(term.professors.get(code="P1")) == 4
    assert listed(owner, missing="groups") == []

    # The block that stays is the parent's second, so it must be the room's second too.
    Block.objects.filter(course__code__in=["CAL1-A", ROOM], position=1).update(
        pinned_day=WED, pinned_start=540
    )
    edit = {"lectures": 3, "blocks": "1+2", "weeks_choice": "odd"}
    owner.edit_course("CAL1-A", **edit)
    assert (room.get().pattern, room.get().weeks, places(ROOM)) == ("1+2", "odd", places("CAL1-A"))
    assert not check_courses(term, room)
    owner.edit_course("CAL1-A", fixed=["", f"{TUE}-600"])
    assert pins(ROOM) == [(TUE, 600, None, "")]

    data = {"meeting_pattern": add_pattern(term), "blocks": "3"}
    assert "Change that course instead" in text_of(
        owner.post("courses_edit", data=data, course=room.get().pk)
    )
    both = [room.get().pk, room.get().part_of_id]
    page = text_of(owner.post("courses_edit", data=data, course=both, follow=True))
    assert f"takes 1 block of {ROOM} out of the draft" in page
    assert (room.get().pattern, room.get().meeting_pattern.code, pins(ROOM)) == ("3", "Standard", [])
    assert term.changes.filter(object_id=room.get().pk, kind="course").first().values["blocks"] == [
        "1+2",
        "3",
    ]


def test_parts_are_copied_moved_and_deleted_with_their_course(owner, person, world):
    term, admin = world.term, person("admin")
    engineering, humanities = Faculty.objects.order_by("name")
    owner.edit_course("CAL1-A", also_code=["MAT-1"], weeks_choice="odd")
    add_part(owner, "CAL1-A", "lab")
    add_part(owner, LAB, "room", code="SPARE")
    add_part(admin, "CAL1-A", "tutorial", code="THEIRS", faculty=humanities.pk)
    cal = key(term.courses, "CAL1-A")
    owner.post("course_new", data=owner.open_form("course_new", copy=cal), copy=cal)
    copies = term.courses.exclude(pk__lte=key(term.courses, "THEIRS"))
    assert list(copies.values_list("code", "part_of__code", "weeks", "also", "groups")) == [
        ("CAL1-B", None, "odd", [], None),
        ("CAL1-B-LAB-1", "CAL1-B", "odd", [], None),
        ("SPARE-2", "CAL1-B-LAB-1", "odd", [], None),
    ]

    assert "you cannot delete THEIRS" in text_of(owner.post("courses_delete", course=cal, follow=True))
    science = Faculty.objects.create(name="Science")
    admin.edit_course("CAL1-A", faculty=science.pk)
    assert list(science.courses.values_list("code", flat=True)) == ["CAL1-A", LAB, "SPARE"]

    copy = key(term.courses, "CAL1-B")
    assert "The parts CAL1-B-LAB-1, SPARE-2 are deleted too" in owner.read("courses_delete", course=copy)
    owner.post("courses_delete", course=copy)
    assert not copies.all()
    assert term.changes.filter(action="deleted", faculty=engineering).count() == 3


def test_a_course_is_found_under_each_code_and_no_code_is_used_twice(owner, person, world):
    term = world.term
    owner.edit_course("CAL1-A", also_code=[" MAT 1 ", "CAL1-B", ""], also_name=["Análisis", "", ""])
    owner.edit_course("CAL1-A", students=27)
    assert term.courses.get(code="CAL1-A").also == [["MAT 1", "Análisis"], ["CAL1-B", ""]]
    assert listed(owner, q="analisis") == ["CAL1-A"]
    assert "Also MAT 1 · Análisis" in owner.read("courses")
    found = owner.get("choices", "course", q="mat 1").json()
    assert (found["exact"], found["results"][0]["text"]) == (
        True,
        "Cálculo I (CAL1-A) / Análisis (MAT 1) / CAL1-B",
    )
    assert owner.open_form("course_new", copy=key(term.courses, "CAL1-A"))["code"] == "CAL1-C"

    other = person("other")
    for changes, field, user in (
        ({"code": "MAT 1"}, "code", "Cálculo I (CAL1-A)"),
        ({"also_code": ["MAT 1"]}, "also_code", "Cálculo I (CAL1-A)"),
        ({"also_code": ["CHEM-A"]}, "also_code", "Chemistry (CHEM-A)"),
        ({"also_code": ["X", "X"]}, "also_code", "Writing (WRIT-A)"),
    ):
        assert f"by the course {user}" in errors(other.edit_course("WRIT-A", **changes))[field]
    assert "already in use" in other.check_course("WRIT-A", also_code=["MAT 1"])
    for changes in ({"also_name": ["Nameless"]}, {"also_code": ["A\0"]}, {"also_code": ["A" * 201]}):
        assert "also_code" in errors(other.edit_course("WRIT-A", **changes))


def test_a_part_leaves_mediations_groups_to_mediation(owner, world):
    term = world.term
    query = {"part_of": key(term.courses, "CAL1-A"), "part": "lab"}
    assert "mediation formed" not in owner.read("course_new", **query)
    term.groups.update(derived=True)
    assert "mediation formed" in owner.read("course_new", **query)
    add_part(owner, "CAL1-A", "lab", students=20)
    assert not term.courses.get(code=LAB).groups.exists()
    assert not term.groups.filter(derived=False).exists()
    assert owner.open_form("course_new", after=query["part_of"])["groups"] == []


def test_the_export_page_names_what_a_fet_file_leaves_out(owner, person, world):
    term, admin = world.term, person("admin")
    assert "The FET file cannot" not in admin.read("files")
    owner.edit_course("CAL1-A", weeks_choice="even", also_code=["MAT1"], also_name=[""])
    owner.add_course(meeting_pattern=add_pattern(term))
    term.rooms.filter(code="L1").update(shared=True)
    lines = omissions(term_data(term))
    assert [line.rsplit(": ")[-1] for line in lines] == ["CAL1-A.", "NEW-A.", "L1.", "CAL1-A."]
    page = admin.read("files")
    assert all(line in page for line in lines)
    assert "FET has no" not in owner.read("files")


def test_new_weeks_name_the_parts_that_keep_the_old_ones(owner, person, world):
    term = world.term
    add_part(owner, "CAL1-A", "lab")
    add_part(owner, "CAL1-A", "room")
    add_part(owner, "CAL1-A", "tutorial", weeks_choice="odd")
    add_part(person("admin"), "CAL1-A", "online", faculty=Faculty.objects.get(name="Humanities").pk)
    cal, lab = key(term.courses, "CAL1-A"), key(term.courses, LAB)
    page = text_of(owner.edit_course("CAL1-A", weeks_choice="1-8", follow=True))
    link = f'<a class="alert-link" href="{owner.url("course_edit", lab)[:-1]}">{LAB}</a>'
    assert f"weeks 1–8, but these parts of it still meet in all weeks: {link}, CAL1-A-WEB-1." in page
    assert f'{owner.url("courses_edit", course=lab)}">Change their weeks' in page
    assert "still meet" not in text_of(owner.edit_course("CAL1-A", students=3, follow=True))
    for weeks, chosen, is_told in (("even", [cal, lab], False), ("odd", [cal], True)):
        page = text_of(owner.post("courses_edit", data={"weeks_choice": weeks}, course=chosen, follow=True))
        assert (f"still meet in even weeks: {link}." in page) == is_told


def test_the_review_names_the_codes_that_go_and_come(owner, person, world):
    admin = person("admin")
    owner.edit_course("CHEM-A", also_code=["ANT210", "BIO7"])
    releases.publish(world.term, None, notify=False)
    assert "Codes that change" not in admin.read("publish")
    owner.edit_course("CHEM-A", also_code=["ANT211", "BIO7"])
    owner.edit_course("CAL1-A", code="CAL1-Z")
    page = admin.read("publish")
    assert "Chemistry is no longer listed as ANT210. Chemistry is now listed as ANT211." in page
    assert page.count("is no longer listed as CAL1-A. Cálculo I is now listed as CAL1-Z.") == 1


def test_case_does_not_make_a_second_code_or_a_pattern_another(owner, person, world):
    term = world.term
    assert "by the course Writing" in errors(owner.edit_course("CHEM-A", also_code=["writ-a"]))["also_code"]
    assert "already in use" in errors(owner.edit_course("CHEM-A", also_code=["X1", "x1"]))["also_code"]
    owner.edit_course("CHEM-A", also_code=["ENG101"])
    assert "by the course Chemistry" in errors(owner.add_course(code="eng101"))["code"]
    term.courses.filter(code="CAL1-A").update(also=[["chem-a", ""]])
    assert [fault[:2] for fault in course_faults(term_data(term))] == [("CAL1-A", "also")]
    add_pattern(term, "Tue-Thu 75")
    refused = person("admin").post("pattern_new", data={"code": "tue-thu 75"})
    assert "called “Tue-Thu 75”" in errors(refused)["code"]


def test_each_lab_section_starts_from_the_groups_that_are_left_and_fit(owner, world):
    term = world.term
    one, other = key(term.groups, "G1"), key(term.groups, "G2")
    owner.edit_course("CAL1-A", groups=[one, other], students=48)

    def offered(**query):
        form = owner.open_form(
            "course_new", **query or {"part_of": key(term.courses, "CAL1-A"), "part": "lab"}
        )
        return form["groups"], form.get("students")

    assert offered() == ([one], 24)
    term.groups.filter(pk=other).update(derived=True)
    assert offered() == ([one], 24)
    term.groups.filter(pk=other).update(derived=False)
    assert offered(part_of=key(term.courses, "CAL1-A"), part="tutorial") == ([one, other], 48)
    add_part(owner, "CAL1-A", "lab", kind="laboratorio")
    assert offered() == offered(after=key(term.courses, LAB)) == ([other], 24)
    add_part(owner, "CAL1-A", "lab")
    assert offered() == ([], None)


def test_a_coordinator_is_told_why_a_course_is_not_offered(owner, person):
    assert "Nothing matches. Only your own courses" in owner.read("course_new")
    assert "Only your own courses" not in person("admin").read("course_new")


def test_a_usual_kind_is_shown_in_the_readers_language(owner):
    add_part(owner, "CAL1-A", "online")
    add_part(owner, "CAL1-A", "lab", kind="Field trip")
    page = text_of(owner.client.get(owner.url("courses"), headers={"accept-language": "es"}))
    assert "<span>En línea</span>" in page
    assert "<span>Field trip</span>" in page


def test_a_course_that_lacks_a_day_of_its_new_pattern_is_listed_once(owner, person, world):
    term = world.term
    owner.add_course(meeting_pattern=add_pattern(term, "Twice", STANDARD[1:2]))
    put(term, "NEW-A", (TUE, 840, "A101", 915), (THU, 840, "A101", 915))
    owner.edit_course("NEW-A", meeting_pattern=add_pattern(term, "Thrice", STANDARD[:1]))
    notes = [note.text for note in person("admin").get("draft").context["notes"] if note.serious]
    assert notes == ["NEW-A is not at one of the times of its pattern, “Thrice”."]
    assert "NEW-A is not placed" in person("admin").read("draft", show="unplaced")

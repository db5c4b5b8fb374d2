import pytest

from scheduling.domain.term_cache import state_of
from scheduling.models import Block, Change, Faculty, Submission, Term
from tests.views.workspace.steps import close_entry, key, new_course, placements, text_of
from tests.world import MON


def test_a_course_is_added_with_a_new_professor_and_group(owner, world):
    term = world.term
    response = owner.add_course(
        blocks="", lectures=5, professors=[key(term.professors, "P3"), "new:Ana Sáenz"], groups=["new:3B"]
    )
    assert response.status_code == 302
    course = term.courses.get(code="NEW-A")
    assert (course.pattern, course.faculty.name) == ("2+2+1", "Engineering")
    assert {p.name for p in course.professors.all()} == {"Inés Ibáñez", "Ana Sáenz"}
    assert course.groups.get().faculty == course.faculty
    assert state_of(term).problem.lectures == 9 + 5


def test_a_refused_course_leaves_no_new_professor_behind(owner, world):
    term = world.term
    response = owner.add_course(
        subject=key(term.subjects, "CAL2"), groups=[key(term.groups, "G1")], professors=["new:Ana"]
    )
    assert "cannot take Cálculo II (CAL2) together with its prerequisite" in text_of(response)
    assert 'value="new:Ana"' in text_of(response)
    assert (term.courses.count(), term.professors.count()) == (3, 3)


def test_a_new_group_that_already_exists_is_still_checked(owner, world):
    response = owner.add_course(subject=key(world.term.subjects, "CAL2"), groups=["new:G1"])
    assert "together with its prerequisite" in text_of(response)


def test_an_indirect_prerequisite_is_refused_but_an_old_breach_blocks_nothing(owner, world):
    term = world.term
    third = term.subjects.create(code="CAL3")
    third.requires.add(key(term.subjects, "CAL2"))
    assert "its prerequisite Cálculo I (CAL1)" in text_of(owner.edit_course("CHEM-A", subject=third.pk))
    term.courses.filter(code="CHEM-A").update(subject=third)
    assert owner.edit_course("CHEM-A", students=21).status_code == 302


BAD_INPUT = [
    ({"code": "WRIT-A"}, "already in use"),
    ({"code": "A\0"}, "Null characters"),
    ({"code": "A" * 201}, "at most 200"),
    ({"lectures": 5, "blocks": "2+2"}, "add up to 4, not 5"),
    ({"blocks": "2+x"}, "length of each block"),
    ({"blocks": "9" * 5000}, "length of each block"),
    ({"blocks": "1+" * 101}, "at most 100 blocks"),
    ({"students": 10**30}, "less than or equal"),
    ({"rooms": "0:lab"}, "valid choice"),
    ({"professors": [str(10**30)]}, "no longer exists"),
    ({"professors": ["new:Por asignar"]}, "is not a person"),
    ({"fixed": ["6-420"]}, "not in the term's week"),
    ({"min_days": 8}, "less than or equal"),
    ({"seen": "x"}, "whole number"),
]


def test_bad_input_is_explained_while_typing(owner, world):
    for values, error in BAD_INPUT:
        assert error in text_of(owner.post("course_check", data=new_course(world.term, **values)))


def test_bad_input_is_explained_on_saving(owner, world):
    values = {"code": "A\0", "blocks": "", "students": 10**30, "fixed": ["x"], "groups": ["0"]}
    page = text_of(owner.add_course(**values))
    for error in ("Null characters", "how long the course", "less than", "not in the term's", "no longer"):
        assert error in page
    assert world.term.courses.count() == 3


def test_a_week_of_half_hours_with_saturdays_is_posted_in_periods(owner, world):
    Term.objects.update(days=[0, 5], periods=[[start, start + 30] for start in range(480, 720, 30)])
    assert "Hours a week" in owner.read("course_new")
    owner.add_course(blocks="", lectures=8, fixed=["5-510"])
    blocks = Block.objects.filter(course__code="NEW-A").values_list("length", "pinned_day", "pinned_start")
    assert list(blocks) == [(4, 5, 510), (4, None, None)]
    page = text_of(owner.paint("course", "NEW-A", ["5-540-forbidden"], follow=True))
    assert "Free hours" in page
    assert "pinned to Sat 08:30–10:30, which is forbidden" in page


def test_saving_an_untouched_form_changes_nothing(owner):
    before = placements("CAL1-A")
    assert owner.edit_course("CAL1-A").status_code == 302
    assert placements("CAL1-A") == before
    assert not Change.objects.exists()


def test_blocks_keep_their_identity_and_places(owner):
    monday, wednesday = placements("CAL1-A")
    owner.edit_course("CAL1-A", lectures=5, blocks="1+2+2")
    assert set(placements("CAL1-A")) == {monday, wednesday}
    owner.edit_course("CAL1-A", lectures=2, blocks="2")
    assert len(placements("CAL1-A")) == 1
    assert set(placements("CAL1-A")) < {monday, wednesday}


def test_a_block_that_grows_into_another_is_flagged_everywhere(owner):
    warned = text_of(owner.edit_course("CAL1-A", follow=True, lectures=5, blocks="3+2"))
    assert "needs group Engineering 1 at the same time as" in warned
    assert "Must move" in warned
    assert "at the same time as" in owner.read("workspace")
    assert len(placements("CAL1-A")) == 2


def test_a_block_that_outgrows_its_day_leaves_the_draft(owner):
    owner.edit_course("CHEM-A", lectures=14, blocks="14")
    assert placements("CHEM-A") == []


def test_a_course_that_needs_no_room_keeps_its_times(owner, world):
    owner.edit_course("CHEM-A", rooms="none")
    assert [row[2:] for row in placements("CHEM-A")] == [(MON, 660, None)]
    assert not state_of(world.term).report.hard
    assert owner.add_course(rooms="none").status_code == 302


def test_a_fixed_time_is_stored_and_a_pin_made_meanwhile_survives(owner, world):
    form = owner.open_course("CAL1-A")
    blocks = Block.objects.filter(course__code="CAL1-A")
    blocks.filter(position=0).update(
        pinned_day=MON, pinned_start=540, pinned_room=key(world.term.rooms, "A101")
    )
    owner.post("course_edit", key(world.term.courses, "CAL1-A"), data=form | {"fixed": ["", "3-600"]})
    pins = blocks.values_list("pinned_day", "pinned_start", "pinned_room__code")
    assert list(pins) == [(MON, 540, "A101"), (3, 600, None)]
    assert "is not where its pin says" in owner.read("workspace")
    owner.edit_course("CAL1-A", fixed=["", ""], unpin_rooms="on")
    assert set(pins.all()) == {(None, None, None)}


def test_the_second_of_two_editors_is_told_and_loses_no_typing(owner, person, world):
    pk, form = key(world.term.courses, "CAL1-A"), owner.open_course("CAL1-A")
    person("admin").edit_course("CAL1-A", students=29)
    mine = form | {"name": "Mine", "lectures": 3, "blocks": "3", "groups": ["new:3B"]}
    told = owner.post("course_edit", pk, data=mine)
    assert "admin changed Cálculo I (CAL1-A) while you were editing" in text_of(told)
    assert "Students: 28 → 29" in text_of(told)
    assert 'value="Mine"' in text_of(told)
    assert (world.term.courses.get(pk=pk).pattern, world.term.groups.count()) == ("2+2", 2)
    owner.post("course_edit", pk, data=mine | {"seen": told.context["form"]["seen"].value()})
    assert world.term.courses.get(pk=pk).name == "Mine"


def test_typing_outlives_the_deletion_of_its_course(owner, world):
    pk, form = key(world.term.courses, "CHEM-A"), owner.open_course("CHEM-A")
    world.term.courses.filter(pk=pk).delete()
    page = text_of(owner.post("course_edit", pk, data=form | {"name": "Mine"}))
    assert "was deleted while you were editing" in page
    assert 'value="Mine"' in page
    assert owner.post("course_edit", pk, data=form | {"seen": ""}).status_code == 302


def test_a_duplicate_is_the_next_section(owner, world):
    source = world.term.courses.get(code="CAL1-A")
    source.marks = [[MON, 420, 480, "avoid"]]
    source.save()
    initial = owner.get("course_new", copy=source.pk).context["form"].initial
    assert (initial["code"], initial["blocks"], initial["groups"]) == ("CAL1-B", "2+2", [])
    assert initial["professors"] == list(source.professors.all())
    owner.post("course_new", data=new_course(world.term), copy=source.pk)
    assert world.term.courses.get(code="NEW-A").marks == source.marks
    assert "Writing" not in owner.read("course_new", copy=key(world.term.courses, "WRIT-A"))


def test_the_next_course_keeps_the_group(owner, world):
    response = owner.add_course(another="", groups=[key(world.term.groups, "G1")], name="Once")
    initial = owner.client.get(response.url).context["form"].initial
    assert ([group.code for group in initial["groups"]], initial["name"]) == (["G1"], "")


def test_a_course_cannot_be_given_to_another_faculty(owner, world):
    humanities = Faculty.objects.get(name="Humanities")
    owner.add_course(faculty=humanities.pk)
    assert world.term.courses.get(code="NEW-A").faculty.name == "Engineering"
    world.owner.faculties.add(Faculty.objects.create(name="Law"))
    assert "valid choice" in text_of(owner.edit_course("CHEM-A", faculty=humanities.pk))


def test_closed_entry_refuses_each_write_until_the_faculty_is_reopened(owner, person, world):
    term = world.term
    chemistry, faculty = key(term.courses, "CHEM-A"), Faculty.objects.get(name="Engineering")
    close_entry(term)
    refused = [
        owner.add_course(name="Kept"),
        owner.edit_course("CHEM-A", students=1),
        owner.post("courses_edit", data={"students": 1}, course=chemistry),
        owner.post("courses_delete", course=chemistry),
        owner.post("professor_new", data={"code": "P9"}),
        owner.post("group_edit", key(term.groups, "G1"), data={"code": "G9"}),
        owner.post("group_delete", key(term.groups, "G1")),
        owner.paint("course", "CHEM-A", ["0-420-avoid"]),
        owner.post("request_new", data={"course": chemistry, "other_feature": "x", "reason": "y"}),
        owner.post("faculty_submit", faculty.pk),
    ]
    assert [response.status_code for response in refused] == [403] * len(refused)
    assert 'value="Kept"' in text_of(refused[0])
    assert not Change.objects.exists()
    assert person("admin").edit_course("CHEM-A", students=2).status_code == 302
    Submission.objects.create(term=term, faculty=faculty, reopened=True)
    assert owner.add_course().status_code == 302
    assert person("other").add_course(code="NEW-B").status_code == 403


def test_bulk_edit_changes_only_what_is_filled_in(owner, world):
    term = world.term
    both = [key(term.courses, code) for code in ("CAL1-A", "CHEM-A")]
    data = {"students": 22, "add_groups": ["new:3B"], "remove_professors": [key(term.professors, "P2")]}
    assert "at least one" in text_of(owner.post("courses_edit", data={"seen": 0}, course=both))
    assert owner.post("courses_edit", data=data | {"seen": 0}, course=both).status_code == 302
    assert [
        (c.students, c.pattern, c.professors.count(), [g.code for g in c.groups.all()])
        for c in term.courses.filter(pk__in=both)
    ] == [(22, "2+2", 1, ["3B", "G1"]), (22, "3", 0, ["3B", "G1"])]
    assert "while you were editing" in text_of(
        owner.post("courses_edit", data=data | {"seen": 0}, course=both)
    )


@pytest.mark.parametrize(("together", "lengths"), [(False, [2, 1]), (True, [1, 2])])
def test_a_pin_stays_with_its_block_when_the_blocks_change(owner, world, together, lengths):
    owner.edit_course("CAL1-A", lectures=5, blocks="3+2")
    blocks = Block.objects.filter(course__code="CAL1-A")
    first, second = blocks
    at = second.placement
    blocks.filter(pk=second.pk).update(pinned_day=at.day, pinned_start=at.start)
    if together:
        owner.post("courses_edit", data={"blocks": "2+1"}, course=[second.course_id])
    else:
        owner.edit_course("CAL1-A", lectures=3, blocks="2+1")
    # The form shows the fixed time beside the second block, so there that block stays the second.
    assert [blocks.get(pk=each.pk).length for each in (first, second)] == lengths
    assert list(blocks.exclude(pinned_day=None)) == [second]
    assert state_of(world.term).report.hard == ()


def test_bulk_edit_is_all_or_nothing(owner, world):
    term = world.term
    owner.add_course(subject=key(term.subjects, "CAL2"))
    both = [key(term.courses, code) for code in ("CAL1-A", "NEW-A")]
    response = owner.post("courses_edit", data={"students": 5, "add_groups": ["new:3B"]}, course=both)
    assert "its prerequisite" in text_of(response)
    assert not term.courses.filter(students=5).exists()
    assert not term.groups.filter(code="3B").exists()


@pytest.mark.parametrize("route", ["courses_edit", "courses_delete"])
def test_a_selection_with_a_course_of_others_is_refused(owner, world, route):
    term = world.term
    term.courses.filter(code="CHEM-A").update(faculty=None)
    for foreign in ("WRIT-A", "CHEM-A"):
        both = [key(term.courses, code) for code in ("CAL1-A", foreign)]
        assert owner.get(route, course=both).status_code == 403
        assert owner.post(route, data={"students": 1}, course=both).status_code == 403


def test_deletion_says_what_goes_with_it(owner, world):
    pk = key(world.term.courses, "CAL1-A")
    page = owner.read("courses_delete", course=pk)
    assert "2 blocks leave the draft" in page
    assert "1 room request is deleted" in page
    owner.post("courses_delete", course=pk)
    assert (world.term.courses.count(), world.term.professors.count()) == (2, 3)
    assert Change.objects.get().action == "deleted"


def test_the_list_is_searched_without_accents_and_filtered_and_sorted(owner, person):
    def codes(who, **query):
        return [row.record.code for row in who.get("courses", **query).context["table"].rows]

    owner.add_course(blocks="1")
    assert codes(owner, q="CALCULO") == codes(owner, q="nunez") == ["CAL1-A"]
    assert codes(owner, q="writing") == codes(owner, faculty="\0") == []
    assert codes(owner, missing="professors") == ["NEW-A"]
    assert codes(owner, sort="pattern") == ["NEW-A", "CHEM-A", "CAL1-A"]
    assert codes(person("admin"), q="pena") == ["CHEM-A", "WRIT-A"]


def test_a_form_returns_only_to_this_site(owner, world):
    for number, (back, expected) in enumerate([("/x/?q=1", "/x/?q=1"), ("//example.org/", "/terms/")]):
        response = owner.post("course_new", data=new_course(world.term, code=number), next=back)
        assert response.url.startswith(expected)

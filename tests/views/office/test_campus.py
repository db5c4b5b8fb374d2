import pytest

from scheduling.domain.snapshot import term_data
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import RoomData
from scheduling.models import Change, Department, Faculty


def key(rows, code):
    return rows.get(code=code).pk


def test_a_room_is_added_with_a_new_space_and_features(office):
    entered = {
        "code": "007",
        "capacity": 12,
        "features": ["step-free"],
        "new_features": "piano,  black  box;",
    }
    assert "Choose a space" in office.post("room_new", **entered)
    office.post("room_new", **entered, new_space="Music")
    assert term_data(office.term).rooms[-1] == RoomData(
        "007", 12, "", "", ("step-free", "piano", "black box"), "Music"
    )
    assert "already in use" in office.post("room_new", **entered, new_space="Other")
    assert office.term.spaces.count() == 3
    assert office.listed("rooms", space=key(office.term.spaces, "Music")) == ["007"]
    assert office.listed("rooms", building="A", sort="-capacity") == ["A102", "A101"]


def test_editing_a_room_says_what_it_breaks_and_a_late_editor_adds_no_space(office):
    room = office.term.rooms.get(code="A101")
    entered = {"code": "A101", "capacity": 30, "type": "lab", "space": room.space_id, "seen": 0}
    assert "2 blocks of the draft now break" in office.post("room_edit", room.pk, **entered)
    assert len(state_of(office.term).report.hard) == 2
    assert "while you were editing" in office.post("room_edit", room.pk, **entered, new_space="Late")
    assert office.term.spaces.count() == 2


def test_deleting_a_room_says_what_goes_with_it(office):
    room = key(office.term.rooms, "A101")
    assert "2 blocks lose their place" in office.get("room_delete", room).text
    office.post("room_delete", room)
    assert len(state_of(office.term).report.unplaced) == 2
    assert Change.objects.get().values["capacity"] == [30, None]


def test_a_space_in_use_is_merged_and_the_draft_stays(office):
    labs, classrooms = (key(office.term.spaces, code) for code in ("Labs", "Classrooms"))
    assert "Move its rooms" in office.post("space_delete", labs, into=labs)
    office.post("space_delete", labs, into=classrooms)
    state = state_of(office.term)
    assert {item.space for item in state.problem.rooms + state.problem.courses} == {"Classrooms"}
    assert (state.report.hard, state.report.unplaced) == ((), ())


def test_buildings_are_marked_far_apart_once(office):
    assert "far from itself" in office.post("buildings", building="A", others=["A"])
    assert "weight is 0" in office.post("buildings", building="B", others=["A"])
    office.post("buildings", building="A", others=["B"])
    assert term_data(office.term).far_apart == (("A", "B"),)
    office.post("buildings", remove="B", other="A")
    assert office.term.far_apart == []


def test_a_cycle_of_prerequisites_is_refused(office):
    subjects = office.term.subjects
    office.post("subject_new", code="CAL3", requires=[key(subjects, "CAL2")])
    for code, complaint in (("CAL1", "its own prerequisite"), ("CAL3", "directly or not")):
        page = office.post("subject_edit", key(subjects, "CAL1"), code="CAL1", requires=[key(subjects, code)])
        assert complaint in page
    assert office.listed("subjects", prerequisites="none") == ["Cálculo I (CAL1)"]


def test_a_prerequisite_that_a_group_takes_alongside_is_refused(office):
    chemistry = office.term.subjects.create(code="CHEM")
    office.term.courses.filter(code="CHEM-A").update(subject=chemistry)
    page = office.post(
        "subject_edit", chemistry.pk, code="CHEM", requires=[key(office.term.subjects, "CAL2")]
    )
    assert "cannot take CHEM together with its prerequisite Cálculo I" in page


def test_transcripts_follow_a_subjects_new_code(office):
    office.term.transcripts.create(student="S1", subjects=["ART", "CAL1"])
    office.post("subject_edit", key(office.term.subjects, "CAL1"), code="MAT1")
    assert office.term.transcripts.get().subjects == ["ART", "MAT1"]


def test_faculties_and_departments_are_added_and_safely_deleted(office, world):
    office.post("department_new", name="Sciences")
    department = Department.objects.get()
    assert "no longer exists" in office.post("faculty_new", name="Física", coordinators=[world.professor.pk])
    office.post("faculty_new", name="Física", department=department.pk, coordinators=[world.owner.pk])
    assert office.listed("faculties", q="fisica", department=department.pk) == ["Física"]
    office.post("department_delete", department.pk)
    assert "has courses in Spring 2027" in office.post("faculty_delete", world.other.faculties.get().pk)
    office.post("faculty_delete", world.owner.faculties.get(name="Física", department=None).pk)
    assert Faculty.objects.count() == 2


@pytest.mark.parametrize("kind", ["room", "space", "subject"])
def test_another_terms_rows_are_out_of_reach(office, kind):
    row = getattr(office.term, f"{kind}s").first()
    office.post("term_new", name="Other", time_zone="UTC")
    office.term = type(office.term).objects.get(name="Other")
    assert (
        office.get(f"{kind}_edit", row.pk).status_code
        == office.get(f"{kind}_delete", row.pk).status_code
        == 404
    )


def test_a_room_takes_the_spelling_of_the_others_type_and_features(office):
    office.post("room_new", code="L2", capacity=9, type="LAB", new_space="Labs", new_features="Step-Free,X")
    room = office.term.rooms.get(code="L2")
    assert (room.type, room.features) == ("lab", ["step-free", "X"])

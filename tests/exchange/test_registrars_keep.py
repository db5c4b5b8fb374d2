"""A registrar's dates, parts, listings and minutes are kept. The files are synthetic."""

from dataclasses import replace
from datetime import date

import pytest

from scheduling.exchange.data import Listing, clock
from scheduling.exchange.problem import build_problem, draft_timetable
from scheduling.exchange.timetables import timetable_bytes
from scheduling.exchange.writing import term_bytes
from solver.evaluate import evaluate
from solver.solve import Stop, solve
from tests.exchange.samples import data_of, faults_of, reading_of


def listing(extra, *rows):
    return "\n".join([",".join(filter(None, ["CRN,Title,Days,Time,Room,Instructor", extra])), *rows, ""])


HALVES = listing(
    "Start Date,End Date",
    "1,Logic,MW,9:00-10:00,R1,Ann Lee,2027-08-23,2027-10-15",
    "2,Sets,MW,9:00-10:00,R1,Ann Lee,2027-10-18,2027-12-10",
    "3,Proofs,F,9:00-10:00,R1,Ann Lee,2027-08-23,2027-12-10",
)
ALTERNATE = listing("Weeks", "1,Optics,T,9-11,L,Ann Lee,odd", "2,Waves,T,9-11,L,Ann Lee,even weeks")
COMPONENTS = listing(
    "Component",
    "1,Chemistry,MWF,9:00-9:50,H1,Ann Lee,LEC",
    "1,Chemistry,T,14:00-16:50,L1,Bo Li,LAB",
    "1,Chemistry,F,11:00-11:50,H2,Cy Do,DIS",
)
OWN_CODES = listing(
    "Subject,Type",
    "1,Biology,MW,9-10,H1,Ann Lee,BIO1,Lecture",
    "2,Biology lab,T,14-17,L1,Bo Li,BIO1,Lab",
    "3,Biology lab,T,14-17,L2,Cy Do,BIO1,Lab",
)
HYBRID = listing("", "1,Ethics,M,9-11,R1,Ann Lee", "1,Ethics,R,9-11,Online (Zoom),Ann Lee")
TWO_ROOMS = listing("", "1,Anatomy,F,9-11,R1,Ann Lee", "1,Anatomy,F,9-11,R2,Ann Lee")
LISTED = listing(
    "Cross-list,Enrolled",
    "1,Learning,TR,9-10,R1,Ann Lee,X7,20",
    "2,Inference,TR,9-10,R1,Ann Lee,X7,5",
    "3,Circuits,F,9-10,R1,Ann Lee,EE 420,9",
)
FIELD = listing("", "1,Rugby,F,9-11,Field,Ann Lee", "2,Tennis,F,10-12,Field,Bo Li", "3,Chess,F,9-11,R1,Cy Do")
MINUTES = listing(
    "",
    "1,Greek,MWF,8:10AM-9:05AM,R1,Ann Lee",
    "2,Latin,MWF,9:20AM-10:15AM,R1,Ann Lee",
    "3,Hebrew,TR,8:10AM-9:35AM,R1,Ann Lee",
)
BELLS = (
    "Asignatura,Profesor,Salon,Lun,Mar\n"
    "Uno,Ana Ruiz,S1,07:30-09:10,09:10-10:50\nDos,Ana Ruiz,S1,11:20-13:00,13:00-14:40\n"
)
FILES = {
    "halves": HALVES,
    "alternate": ALTERNATE,
    "components": COMPONENTS,
    "own codes": OWN_CODES,
    "labs at once": COMPONENTS + "1,Chemistry,T,14:00-16:50,L2,Di Wu,LAB\n",
    "no lecture": listing("Type", "1,A,MW,9-11,L1,Ann Lee,Lab", "1,A,M,9-11,L2,Bo Li,Lab"),
    "hybrid": HYBRID,
    "two rooms": TWO_ROOMS,
    "listed": LISTED,
    "minutes": MINUTES,
    "bells": BELLS,
}


def read(text, base=None, **answers):
    return data_of({"export": text}, base, capacity=40, **answers)


def courses(text, **answers):
    return {course.code: course for course in read(text, **answers).courses}


def notes(text, base=None, **answers):
    reading = reading_of({"export": text}, base, capacity=40, **answers)
    return "\n".join([*reading.notes, *(question.text for question in reading.questions)])


def solved(text, seed, **answers):
    """{course: the (day, start, end, room) of each block}, as `horarium solve` would write them."""
    problem = build_problem(read(text, **answers))
    result = solve(problem, Stop(None, 2000), seed, threads=1)
    assert (len(result.report.unplaced), len(result.report.hard)) == (0, 0)
    found = {}
    for row in timetable_bytes(problem, result.timetable).decode("utf-8-sig").splitlines()[1:]:
        code, *rest = row.split(",")
        found.setdefault(code, []).append(tuple(rest[:4]))
    return found


@pytest.mark.parametrize("name", FILES)
def test_the_files_own_timetable_is_whole_and_legal(name):
    data = read(FILES[name])
    problem = build_problem(data)
    report = evaluate(problem, draft_timetable(problem, data))
    assert (len(report.unplaced), len(report.hard)) == (0, 0)


@pytest.mark.parametrize("name", FILES)
def test_a_second_import_and_an_export_change_nothing(name):
    data = read(FILES[name])
    assert read(FILES[name], data) == data
    assert data_of({"term.zip": term_bytes(data, "zip")}) == data


def test_dates_become_the_terms_and_each_courses_weeks():
    data = read(HALVES)
    assert (data.first_day, data.last_day) == (date(2027, 8, 23), date(2027, 12, 10))
    assert [course.weeks for course in data.courses] == ["1-8", "9-16", ""]
    assert "1 (weeks 1–8), 2 (weeks 9–16)" in notes(HALVES)


def test_a_list_of_every_date_gives_weeks():
    days = ("08-24", "08-31", "09-07", "09-14")
    rows = (f"{at % 2},C{at % 2},T,9-11,R,Ann Lee,2027-{day}" for at, day in enumerate(days))
    assert [course.weeks for course in read(listing("Fecha", *rows)).courses] == ["odd", "even"]


def test_dates_with_no_year_wait_for_the_first_day():
    text = listing("Dates", "1,A,F,9-10,R,,08/23-10/15", "2,B,F,9-10,R,,10/18-12/10")
    assert "once you give the term's first day" in notes(text)
    assert [course.weeks for course in read(text, first_day="2027-08-23").courses] == ["1-8", "9-16"]


def test_a_date_gained_in_the_middle_of_a_week_is_named():
    assert "gains these dates:\n1: 2027-10-13" in notes(HALVES.replace("10-15", "10-11"))


def handover(days, last, first, second="2,B,{},9-10,R1,Ann Lee", one="1,A,{},9-10,R1,Ann Lee"):
    """Two halves, of which one ends and the other starts on these days of October. The 11th is a Monday."""
    rows = f"{one},2027-08-23,2027-10-{last}", f"{second},2027-10-{first},2027-12-10"
    return listing("Start Date,End Date", *(row.format(days) for row in rows))


@pytest.mark.parametrize(
    ("text", "weeks", "gained", "lost"),
    [
        (handover("TR", 13, 14), ["1-7", "8-16"], "2: 2027-10-12", "1: 2027-10-12"),
        (handover("MWF", 13, 14), ["1-8", "9-16"], "1: 2027-10-15", "2: 2027-10-15"),
        (handover("MWF", 11, 15), ["1-7", "8-16"], "2: 2027-10-11, 2027-10-13", "1: 2027-10-11"),
        (handover("TR", 13, 14, "2,B,{},9-10,R1,Bo Li"), ["1-7", "8-16"], "2: 2027-10-12", "1: 2027-10-12"),
        (handover("TR", 13, 14, "2,B,{},9-10,R2,Ann Lee"), ["1-7", "8-16"], "2: 2027-10-12", "1: 2027-10-12"),
        (handover("MWF", 13, 14, "2,B,F,9-10,R1,Bo Li"), ["1-7", "8-16"], "", "1: 2027-10-11, 2027-10-13"),
        (handover("TR", 13, 14, "2,B,{},9-10,R2,Bo Li"), ["1-8", "8-16"], "1: 2027-10-14\n2: 2027-10-12", ""),
        # One course that only changes its room keeps every date.
        (handover("TR", 13, 14, "1,A,{},9-10,R2,Ann Lee"), ["8-16", "1-7"], "", ""),
    ],
)
def test_a_week_that_two_classes_share_goes_to_one(text, weeks, gained, lost):
    data, said = read(text), reading_of({"export": text}, capacity=40).notes
    assert [course.weeks for course in data.courses] == weeks
    for verb, dates in (("gain", gained), ("lose", lost)):
        assert "".join(note.partition(":\n")[2] for note in said if f"and {verb}" in note) == dates
    problem = build_problem(data)
    report = evaluate(problem, draft_timetable(problem, data))
    assert (len(report.unplaced), len(report.hard), read(text, data)) == (0, 0, data)


def test_classes_that_are_together_all_along_lose_no_week():
    rows = (f"{at},C{at},TR,9-10,Field,P{at},2027-08-23,2027-10-13" for at in "12")
    text = listing("Start Date,End Date", *rows, "3,C,F,9-10,R1,,2027-08-23,2027-12-10")
    assert [course.weeks for course in read(text).courses] == ["1-8", "1-8", ""]


def test_a_derived_part_that_the_file_has_no_more_leaves_the_draft():
    before = read(COMPONENTS + "1,Chemistry,R,9-10,Online,Ann Lee,LEC\n")
    own = replace(before.courses[-1], code="1-EXTRA")
    before, text = replace(before, courses=(*before.courses, own)), "\n".join(COMPONENTS.splitlines()[:2])
    placed = {c.code: any(block.placed for block in c.blocks) for c in read(text, before).courses}
    assert placed == {"1": True, "1-LAB": False, "1-DIS": False, "1-P2": False, "1-EXTRA": True}
    assert "left out of the draft: 1-P2, 1-LAB, 1-DIS. Delete them" in notes(text, before)
    assert "stays until you delete it: 1-EXTRA." in notes(text, before)


@pytest.mark.parametrize(
    ("right", "typed", "place"),
    [
        ("2027-10-15", "2072-10-15", "row 2, column H (End Date)"),
        ("2027-10-18", "2007-10-18", "row 3, column G (Start Date)"),
        ("2027-10-18", "2026-09-18", "row 3, column G (Start Date)"),
    ],
)
def test_a_mistyped_year_is_too_far(right, typed, place):
    (fault,) = faults_of({"export": HALVES.replace(right, typed)}, capacity=40)
    assert f"{place}: {typed} is too far from the term's first day, 2027-08-23." in fault


@pytest.mark.parametrize(
    ("right", "typed", "place"),
    [
        ("2027-10-18", "2026-10-19", "row 3, column G (Start Date)"),
        ("2027-10-15", "2028-10-13", "row 2, column H (End Date)"),
    ],
)
def test_a_year_that_is_out_by_one_is_pointed_out(right, typed, place):
    assert f"{place}: {typed} is over half a year from the usual" in notes(HALVES.replace(right, typed))
    assert "half a year" not in notes(HALVES)


def test_a_stored_term_with_no_dates_is_told_where_weeks_count_from():
    base = replace(read(ALTERNATE), courses=())
    assert "weeks count from the timetable's, 2027-08-23" in notes(HALVES, base)


@pytest.mark.parametrize(
    ("text", "answers", "said"),
    [
        (HALVES, {"last_day": "2027-10-29"}, "row 3, column H (End Date): 2027-12-10 is outside the term"),
        (
            HALVES.replace("2027-10-15", "2027-08-01"),
            {},
            "row 2, column H (End Date): The last day is before",
        ),
        (ALTERNATE.replace("odd", "A"), {}, "row 2, column G (Weeks): “A” is not a list of weeks"),
        (ALTERNATE.replace("odd", "odd or even"), {}, "row 2, column G (Weeks): A timetable says in which"),
        (
            ALTERNATE.replace("odd", "1-12"),
            {"first_day": "2027-08-23", "last_day": "2027-10-29"},
            "row 2, column G (Weeks): ",
        ),
    ],
)
def test_wrong_dates_and_weeks_name_their_cell(text, answers, said):
    assert said in faults_of({"export": text}, capacity=40, **answers)[0]


def test_components_become_parts_that_keep_their_kind_of_room():
    found = courses(COMPONENTS)
    assert [(c.code, c.part_of, c.kind, c.room_type, c.professors) for c in found.values()] == [
        ("1", "", "LEC", "Classroom", ("Ann Lee",)),
        ("1-LAB", "1", "LAB", "Laboratory", ("Bo Li",)),
        ("1-DIS", "1", "DIS", "Classroom", ("Cy Do",)),
    ]
    assert "become laboratories, and the others classrooms: L1." in notes(COMPONENTS)
    rooms = {code: {at[3][0] for at in own} for code, own in solved(COMPONENTS, 0).items()}
    assert rooms == {"1": {"H"}, "1-LAB": {"L"}, "1-DIS": {"H"}}


def test_parts_of_one_section_that_share_nobody_get_a_group():
    assert [course.groups for course in read(COMPONENTS).courses] == [(), ("1-G",), ("1-G",)]
    assert "never overlap: 1-G." in notes(COMPONENTS)
    assert read(COMPONENTS.replace("Cy Do", "Bo Li")).groups == ()


def test_labs_with_their_own_codes_are_parts_of_the_only_lecture():
    assert [course.part_of for course in read(OWN_CODES).courses] == ["", "1", "1"]
    assert "as parts: 1 + 2 + 3." in notes(OWN_CODES)
    for doubtful in (
        OWN_CODES + "4,Biology,MW,11-12,H1,Ann Lee,BIO1,Lecture\n",
        OWN_CODES.replace("MW,9-10", "T,14-15"),
    ):
        assert not any(course.part_of for course in read(doubtful).courses)


def test_an_online_meeting_is_a_part_with_a_place_and_no_room():
    room, online = read(HYBRID).courses
    assert (room.needs_room, room.blocks[0].placed) == (True, (0, 540, "R1"))
    assert (online.part_of, online.place, online.blocks[0].placed) == ("1", "Online (Zoom)", (3, 540, None))
    assert "is online, and needs no room: 1-P2." in notes(HYBRID)


@pytest.mark.parametrize("cell", ["R1;R2", "R1 / R2", '"R1, R2"'])
def test_two_rooms_in_one_cell_are_held_at_once(cell):
    text = listing("", f"1,A,F,9-11,{cell},Ann Lee", "2,B,T,9-11,R1,Ann Lee", "3,C,T,9-11,R2,Bo Li")
    assert [room.code for room in read(text).rooms] == ["R1", "R2"]
    assert (courses(text)["1-R2"].with_parent, "beside a time" in notes(text)) == (True, False)


def test_a_rooms_name_may_have_a_comma():
    assert [room.code for room in read(listing("", '1,A,F,9-11,"North, 101",')).rooms] == ["North, 101"]


def test_two_rooms_at_once_move_together():
    (one,), (other,) = solved(TWO_ROOMS, 0).values()
    assert (one[:3], {one[3], other[3]}) == (other[:3], {"R1", "R2"})


@pytest.mark.parametrize(
    ("rooms", "students"),
    [
        (["R1,,20,70", "R2,,60,70"], [18, 52]),
        (["R1,,20,80", "R2,,60,"], [20, 60]),
        (["R1;R2;R3,,,70"], [24, 23, 23]),
        (["R1,,20,15", "R2,,60,55"], [15, 55]),
        (["R1,,20,18", "Zoom,,,18"], [18, None]),
        (["R1,,20,", "R2,,60,"], [None, None]),
    ],
)
def test_rooms_held_at_once_share_the_students(rooms, students):
    text = listing("Capacity,Enrolled", *(f"1,A,F,9-11,{room}" for room in rooms))
    data = read(text)
    assert ([course.students for course in data.courses], read(text, data)) == (students, data)


def test_a_lab_with_an_nrc_keeps_its_sections_label():
    header, *rows = OWN_CODES.replace(" lab", "").splitlines()
    text = "\n".join(map(",".join, zip([header, *rows], ["Section", "01", "L1", "L2"], strict=True)))
    data = read(text)
    assert [course.name for course in data.courses] == ["Biology", "Biology L1", "Biology L2"]
    assert read(text, data) == data


def test_cross_listed_sections_are_one_class():
    first, second = read(LISTED).courses
    assert (first.also, first.students) == ((Listing("2", "Inference"),), 25)
    assert second.also == (Listing("EE 420"),)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (LISTED.replace("Inference,TR", "Inference,MW"), "meet apart or are courses already"),
        (LISTED.replace("EE 420", "X8"), "no other section meets with them: 3."),
        (LISTED.replace("X7", ""), "times and rooms, under different names: 1 + 2."),
    ],
)
def test_a_doubtful_cross_listing_is_pointed_out(text, said):
    assert said in notes(text)


def test_a_shared_room_is_suggested_and_draws_no_other_class():
    reading = reading_of({"export": FIELD}, capacity=40)
    assert (reading.asks_shared, any(room.shared for room in reading.data.rooms)) == ({"Field": 2}, False)
    rooms = [own[0][3] for own in solved(FIELD, 0, shared=["Field"]).values()]
    assert rooms == ["Field", "Field", "R1"]
    assert "There is no room “Pitch”" in faults_of({"export": FIELD}, capacity=40, shared=["Pitch"])[0]


def test_times_stay_to_the_minute():
    firsts = [course.blocks[0].placed for course in read(MINUTES).courses]
    assert [f"{clock(at.start)}-{clock(at.end)}" for at in firsts] == [
        "08:10-09:05",
        "09:20-10:15",
        "08:10-09:35",
    ]


def times_of(data):
    return {p.code: [(row.days, clock(row.start), row.penalty) for row in p.rows] for p in data.patterns}


NIGHTS = listing(
    "", "1,A,M,9:10-11:50,R1,Ann Lee", "2,B,T,18:10-20:50,R1,Ann Lee", "3,C,MW,14:07-15:00,R1,Ann Lee"
)


def test_patterns_hold_only_the_files_times_with_evenings_apart():
    assert times_of(read(NIGHTS)) == {
        "1 × 160 min": [((0,), "09:10", 0)],
        "1 × 160 min (17:00+)": [((1,), "18:10", 0)],
        "2 × 53 min": [((0, 2), "14:07", 0)],
    }
    assert "stay in the evening: 1 × 160 min (17:00+)." in notes(NIGHTS)
    assert "last resort" not in notes(NIGHTS)


@pytest.mark.parametrize("who", ["R1,Bo Li", "R2,Ann Lee", "TBA,Bo Li"])
def test_a_pattern_borrows_only_for_a_class_that_may_have_to_move(who):
    text = NIGHTS + f"4,D,T,18:10-20:50,{who}\n"
    assert times_of(read(text)) == times_of(read(NIGHTS)) | {
        "1 × 160 min (17:00+)": [((0,), "18:10", 101), ((1,), "18:10", 0), ((2,), "18:10", 101)]
    }
    assert "as a last resort: 1 × 160 min (17:00+)." in notes(text)
    found = solved(text, 0)
    assert [found[code][0][1] for code in "1234"] == ["09:10", "18:10", "14:07", "18:10"]


def test_a_borrowed_time_that_a_later_file_uses_costs_nothing():
    before = read(NIGHTS + "4,D,T,18:10-20:50,R1,Bo Li\n")
    after = times_of(read(NIGHTS + "4,D,W,18:10-20:50,R1,Bo Li\n", before))
    assert [penalty for *_time, penalty in after["1 × 160 min (17:00+)"]] == [101, 0, 0]


def test_a_courses_meetings_of_unlike_minutes_are_parts():
    found = read(listing("", "1,A,M,7:00-9:00,R,Ann Lee", "1,A,W,7:00-8:50,R,Ann Lee")).courses
    assert [(c.part_of, c.blocks[0].placed.end) for c in found] == [("", None), ("1", 530)]


@pytest.mark.parametrize("seed", range(3))
def test_a_fresh_solve_keeps_days_minutes_and_bells(seed):
    found = solved(MINUTES, seed)
    for code in "12":
        assert [at[0] for at in found[code]] == ["Mon", "Wed", "Fri"]
        assert {at[1:3] for at in found[code]} in ({("08:10", "09:05")}, {("09:20", "10:15")})
    starts = {at[1] for own in solved(BELLS, seed).values() for at in own}
    assert starts <= {"07:30", "09:10", "11:20", "13:00"}

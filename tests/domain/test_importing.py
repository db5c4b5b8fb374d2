import csv
import io
from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone, translation
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from scheduling.domain import saving
from scheduling.domain.entry.courses import Entry, save_course
from scheduling.domain.entry.store import create_term
from scheduling.domain.errors import Refused
from scheduling.domain.importing import uploads
from scheduling.domain.importing.exporting import exported
from scheduling.domain.importing.plans import apply_import, plan_import
from scheduling.domain.term_cache import state_of
from scheduling.exchange import data as plain
from scheduling.exchange.blocks import Planned
from scheduling.exchange.run_format import RunInput, pack_input, unpack_input
from scheduling.exchange.sources.sheet import File
from scheduling.exchange.tabular.faults import BadFiles
from scheduling.exchange.tabular.tables import Answers
from scheduling.exchange.template import template_bytes
from scheduling.exchange.writing import term_bytes
from scheduling.jobs.uploads import sweep
from scheduling.models import Block, Faculty
from scheduling.models.imports import Upload
from solver.rules import Rules
from tests.exchange.samples import MEETINGS, data_of, rich_term, source_of, unzipped
from tests.world import REASON, block


def plan_of(files, term, user=None, **answers):
    return plan_import(source_of(files), Answers(**answers), term, user)


def run(files, term, user=None, **answers):
    return apply_import(plan_of(files, term, user, **answers))


def faults_of(files, term, user=None):
    return [str(fault) for fault in plan_of(files, term, user).reading.faults]


def blocks_of(term, code):
    return next(course.blocks for course in exported(term).courses if course.code == code)


@pytest.mark.parametrize("ending", ["zip", "xlsx"])
def test_export_then_import_loses_nothing(db, ending):
    term = create_term(rich_term())
    assert exported(term) == rich_term()
    files = {f"t.{ending}": term_bytes(exported(term), ending)}
    assert plan_of(files, term).differences == []
    assert exported(run(files, None, name="Copy")) == replace(rich_term(), name="Copy")


PIECES = [
    "=",
    "+",
    "-",
    "@",
    "'",
    '"',
    ";",
    ",",
    "\n",
    "\t",
    " ",
    "<b>",
    "ñ",
    "1",
    ".0",
    "TBA",
    "Total",
    "---",
    "#N/A",
]
awkward = (
    st.lists(st.sampled_from([*PIECES, "_x0041_", '="a"']), min_size=1, max_size=4)
    .map("".join)
    .map(str.strip)
)


@settings(max_examples=50, suppress_health_check=[HealthCheck.filter_too_much])
@example(";", "zip")
@example("”", "zip")
@example('"', "zip")
@example("idem", "zip")
@given(awkward.filter(bool), st.sampled_from(["zip", "xlsx"]))
def test_any_text_comes_back_and_is_never_a_formula(text, ending):
    block = plain.BlockData(1, (0, 420), text, plain.Placed(0, 420, text))
    marks = (plain.Mark(1, 420, 480, plain.AVOID),)
    data = plain.TermData(
        name=text,
        rooms=(plain.RoomData(text, 9, text, text, (text,), text, marks),),
        professors=(plain.ProfessorData(text, text, marks=marks),),
        groups=(plain.GroupData(text, text),),
        subjects=(plain.SubjectData(text, text),),
        courses=(plain.CourseData(text, (block,), text, text, text, text, 1, False, (text,), (text,), text),),
        requests=(plain.RequestData(text, text, text, (text,), text),),
        records=plain.Records(((text, text),), ((text, text),)),
    )
    content = term_bytes(data, ending)
    assert data_of({f"t.{ending}": content}) == data
    if ending == "xlsx":
        cells = [cell for sheet in load_workbook(io.BytesIO(content)) for row in sheet for cell in row]
        assert all(cell.data_type != "f" for cell in cells)
    else:
        tables = (csv.reader(io.StringIO(file.decode("utf-8-sig"))) for file in unzipped(content).values())
        assert not [
            c for table in tables for row in table for c in row if c.lstrip().startswith(tuple("=+-@"))
        ]


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_template_is_understood_as_it_is(world, language):
    with translation.override(language):
        plan = plan_of({"t.xlsx": template_bytes()}, world.term)
    assert (plan.reading.faults, plan.reading.notes, plan.differences) == ([], [], [])
    assert all(len(table.columns) == len(table.headers) for table in plan.source.tables[:-1])


def test_a_merge_keeps_blocks_places_pins_and_history(world):
    term = world.term
    Block.objects.filter(course__code="CAL1-A", position=0).update(pinned_day=0, pinned_start=540)
    course = term.courses.get(code="CAL1-A")
    course.students = 29
    saving.save(course, world.owner)
    before = blocks_of(term, "CAL1-A")
    run({"courses": "course,name,blocks\nCAL1-A,Análisis,2+1+2\n"}, term, world.admin)
    after = blocks_of(term, "CAL1-A")
    assert (after[0], after[2]) == before
    assert [after[0].key, after[2].key] == [block.key for block in before]
    assert after[1] == plain.BlockData(1)
    stored = term.courses.get(code="CAL1-A")
    assert (stored.pk, stored.students, stored.version) == (course.pk, 29, course.version + 1)
    assert "analisis" in stored.search
    assert [(change.user, change.values) for change in term.changes.filter(faculty=course.faculty)] == [
        (world.admin, {"name": ["Cálculo I", "Análisis"], "blocks": ["2+2", "2+1+2"]}),
        (world.owner, {"students": [28, 29]}),
    ]


def test_a_shorter_course_loses_only_the_block_that_went(world):
    first, _second = blocks_of(world.term, "CAL1-A")
    run({"courses": "course,blocks\nCAL1-A,2\n"}, world.term)
    assert [(block.key, block.placed) for block in blocks_of(world.term, "CAL1-A")] == [
        (first.key, first.placed)
    ]


@pytest.mark.parametrize("by_form", [False, True])
@pytest.mark.parametrize(
    ("stored", "wanted", "hours"),
    [
        ([(3, 9), (2, 11)], (2, 2), [9, 11]),
        ([(2, 9), (2, 11)], (3, 2), [9, 11]),
        ([(2, 9), (1, 21)], (2, 2), [9, None]),
    ],
)
def test_a_form_and_a_file_keep_the_same_places(world, by_form, stored, wanted, hours):
    blocks = tuple(block(length, day, hour, "A101") for day, (length, hour) in enumerate(stored))
    course = plain.CourseData("C", blocks, space="Classrooms")
    term = create_term(plain.TermData("Other", rooms=exported(world.term).rooms, courses=(course,)))
    keys = {item.key for item in blocks_of(term, "C")}
    if by_form:
        save_course(Entry(term.courses.get(), [Planned(n, None) for n in wanted], [], []), world.admin)
    else:
        run({"courses": f"course,blocks\nC,{wanted[0]}+{wanted[1]}\n"}, term)
    after = blocks_of(term, "C")
    assert tuple(item.length for item in after) == wanted
    assert [item.placed and item.placed.start // 60 for item in after] == hours
    assert {item.key for item in after} == keys


@pytest.mark.parametrize("pinned", [None, (0, 540)])
@pytest.mark.parametrize(
    "files",
    [
        {"courses": "course,blocks\nA,3\n"},
        {"export": "course,name,day,start,end,room\nA,Aa,Mon,09:00,12:00,A101\n"},
    ],
)
def test_a_block_that_grows_into_another_leaves_the_draft_and_keeps_its_pin(world, files, pinned):
    courses = (
        plain.CourseData("A", (replace(block(2, 0, 9, "A101"), pinned_time=pinned),), space="Classrooms"),
        plain.CourseData("Z", (block(2, 0, 11, "A101"),), space="Classrooms"),
    )
    term = create_term(plain.TermData("Other", rooms=exported(world.term).rooms, courses=courses))
    plan = plan_of(files, term)
    assert "A101 at the same time as" in "".join(plan.reading.notes)
    apply_import(plan)
    assert [(b.length, b.pinned_time, b.placed) for b in blocks_of(term, "A")] == [(3, pinned, None)]
    assert blocks_of(term, "Z") == courses[1].blocks
    assert state_of(term).report.hard == ()


def test_rules_that_a_program_gave_as_other_numbers_open(db):
    term = create_term(plain.TermData("Other", rules=Rules(capacity_hard=1, gaps=2.0)))
    problem = state_of(term).problem
    assert problem.rules == Rules(capacity_hard=True, gaps=2)
    given = RunInput(replace(problem, rules=Rules(capacity_hard=1)), 0, (), None)
    assert unpack_input(pack_input(given)) == given


@pytest.mark.parametrize(
    "files",
    [
        {"export": MEETINGS + "103,Arte,001,L,0800-0859,PEREZ - LOPEZ JUAN,B2\n"},
        {"sections": "Clave,Grupo,Día,Hora,Aula\nM,,Vi,7-9,A101\nM,B,Vi,9-10,A101\n"},
        {"courses": "course,lectures,faculty,professors\nN,2,ENGINEERING,maria nunez\n"},
        {"faculties": "faculty,department\nMusic,Arts\n", "holidays": "date\n2027-03-15\n"},
        {"room_requests": "course,room\nCHEM-A,L1\nCHEM-A,L1\n", "pins": "course,room\nCHEM-A,L1\n"},
        {"transcripts": "student,subject\nS1,CAL1\n", "enrolments": "student,course\nS1,CHEM-A\n"},
        {"draft": "course,day,start,end,room\nWRIT-A,Mon,11:00,12:00,A102\nWRIT-A,Wed,11:00,12:00,A102\n"},
    ],
    ids=lambda files: "-".join(files),
)
def test_importing_twice_changes_nothing(world, files):
    before = exported(world.term)
    once = exported(run(files, world.term, capacity=30))
    revisions = (world.term.revision, world.term.draft_revision, world.term.changes.count())
    assert once != before
    assert plan_of(files, world.term, capacity=30).differences == []
    term = run(files, world.term, capacity=30)
    assert (term.revision, term.draft_revision, term.changes.count()) == revisions
    assert state_of(term).report.hard == ()


def test_a_faculty_and_a_professor_are_known_however_they_are_spelt(world):
    run({"courses": "course,lectures,faculty,professors\nN,2,ENGINEERING,maria nunez\n"}, world.term)
    course = world.term.courses.get(code="N")
    assert (course.faculty.name, course.professors.get().code) == ("Engineering", "P1")


def test_a_move_that_clashes_is_explained_and_not_made(world):
    before = blocks_of(world.term, "WRIT-A")
    plan = plan_of({"draft": "course,day,start,end,room\nWRIT-A,Mon,11:00,12:00,A102\n"}, world.term)
    assert "Óscar Peña" in plan.reading.notes[0]
    assert blocks_of(apply_import(plan), "WRIT-A") == before


def test_the_preview_warns_of_placements_that_it_invalidates(world):
    plan = plan_of({"unavailable": "kind,code,day\ngroup,G1,Mon\n"}, world.term)
    assert plan.reading.notes == [
        "2 blocks of the draft cannot stay where they are, and will need new places."
    ]


def test_one_wrong_cell_stops_everything(world):
    before = exported(world.term)
    with pytest.raises(BadFiles, match=r"courses\.csv, row 2"):
        run({"rooms": "room,capacity\nNEW,9\n", "courses": "course,students\nCAL1-A,many\n"}, world.term)
    assert exported(world.term) == before


def test_a_group_cannot_be_given_a_subject_with_its_prerequisite(world):
    (fault,) = faults_of({"courses": "course,lectures,groups,subject\nCAL2-A,2,G1,CAL2\n"}, world.term)
    assert fault.startswith("courses.csv, row 2, column C (groups): Group G1 cannot take CAL2")


def test_periods_that_strand_a_pin_are_refused(world):
    Block.objects.filter(course__code="CAL1-A", position=0).update(pinned_day=0, pinned_start=540)
    assert "CAL1-A is pinned" in faults_of({"periods": "start,end\n7:30,10\n"}, world.term)[0]


def test_a_plan_survives_other_edits_but_overwrites_none(world):
    def edit(code):
        course = world.term.courses.get(code=code)
        course.students += 1
        saving.save(course, world.admin)

    plan = plan_of({"courses": "course,students\nCAL1-A,5\n"}, world.term)
    edit("WRIT-A")
    assert [course.students for course in exported(apply_import(plan)).courses] == [5, 20, 41]
    plan = plan_of({"courses": "course,students\nCAL1-A,9\n"}, world.term)
    edit("CAL1-A")
    with pytest.raises(Refused):
        apply_import(plan)


def test_a_students_rows_replace_theirs_alone(world):
    run({"enrolments": "student,course,waived\nS1,CAL1-A,\nS2,CAL1-A,yes\n"}, world.term)
    run({"enrolments": "student,course\nS1,CHEM-A\n"}, world.term)
    assert set(world.term.enrolments.values_list("student", "course__code", "waived")) == {
        ("S1", "CHEM-A", False),
        ("S2", "CAL1-A", True),
    }


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("courses", "course,students\nWRIT-A,1"),
        ("courses", "course,faculty\nWRIT-A,Engineering"),
        ("courses", "course,faculty\nCAL1-A,Humanities"),
        ("courses", "course,lectures,faculty\nN,1,Brand new"),
        ("courses", "course,lectures,space\nN,1,Mine"),
        ("professors", "professor,email\nP3,me@example.org"),
        ("groups", "group,name\nG2,Mine"),
        ("unavailable", "kind,code,day\nprofessor,P3,Mon"),
        ("unavailable", "kind,code,day\ncourse,WRIT-A,Mon"),
        ("unavailable", "kind,code,day\nroom,A101,Mon"),
        ("unavailable", "kind,code,day\nall,,Mon"),
        ("room_requests", "course,room\nWRIT-A,A101"),
        ("pins", "course,room\nCAL1-A,A102"),
        ("pins", "course,day,start\nWRIT-A,Mon,7"),
        ("export", "NRC,Materia,Dia,Hora,Salon\nN,New,Lu,7-9,Elsewhere"),
    ],
)
def test_a_coordinator_changes_nothing_of_anothers(world, table, text):
    plan = plan_of({table: text}, world.term, world.owner)
    assert [(fault.sheet, fault.row) for fault in plan.reading.faults] == [(f"{table}.csv", 2)]
    assert [change.code for change in plan.differences if change.code != "N"] == []


def test_a_coordinator_brings_in_neither_the_offices_tables_nor_the_draft(world):
    before = exported(world.term)
    files = {
        "rooms": "room,capacity\nA101,999\n",
        "enrolments": "student,course\nS1,CAL1-A\n",
        "draft": "course,day,start,end,room\nCHEM-A,Tue,07:00,10:00,L1\n",
    }
    plan = plan_of(files, world.term, world.owner)
    assert "rooms.csv, enrolments.csv" in plan.reading.notes[0]
    assert exported(apply_import(plan)) == before


def test_a_coordinator_adds_to_their_faculty_and_cannot_approve(world):
    files = {
        "courses": "course,lectures,professors\nN,2,P9\n",
        "professors": "professor,name\nP2,Óscar P.\nP10,Teaches nothing yet\n",
        "room_requests": "course,room,reason,status,comment\nN,A101,hip,approved,fine\n",
    }
    term = run(files, world.term, world.owner)
    request = term.requests.get(course__code="N")
    assert (request.status, request.comment, request.filed_by) == ("pending", "", world.owner)
    engineering = Faculty.objects.get(name="Engineering")
    assert request.course.faculty == term.professors.get(code="P10").faculty == engineering
    assert "hip" not in str(list(term.changes.values()))


def test_a_reason_that_a_coordinator_did_not_file_is_neither_shown_nor_lost(world):
    content = term_bytes(exported(world.term, world.owner), "zip")
    assert b"CAL1-A,P1,,step-free,," in unzipped(content)["room_requests.csv"]
    for reason in ("", REASON, "a guess"):
        text = f"course,professor,feature,reason\nCAL1-A,P1,step-free,{reason}\n"
        changes = plan_of({"room_requests": text}, world.term, world.owner).differences
        assert [(change.old, change.new.reason) for change in changes] == [(None, reason)] * bool(reason)
    plan = plan_of({"t.zip": content}, world.term, world.owner)
    assert (plan.reading.faults, plan.differences) == ([], [])


def test_a_coordinators_export_has_no_student_records(world):
    run({"enrolments": "student,course\nS1,CAL1-A\n"}, world.term)
    assert exported(world.term, world.admin).records != plain.Records()
    assert exported(world.term, world.owner).records == plain.Records()


def test_forgotten_uploads_are_deleted(world):
    old, new = (uploads.keep([File("a.csv", b"a")], world.admin, None, Answers()) for _ in range(2))
    Upload.objects.filter(pk=old.pk).update(at=timezone.now() - timedelta(hours=25))
    sweep()
    assert list(Upload.objects.all()) == [new]

"""Imports of parts, weeks, patterns and shared rooms into a stored term."""

import pytest
from django.core.management import call_command

from scheduling.domain.history import lines_of
from scheduling.domain.importing.exporting import exported
from scheduling.exchange.preview import count_lines, describe
from scheduling.exchange.writing import term_bytes
from scheduling.models import Change
from tests.domain.test_importing import blocks_of, faults_of, plan_of, run
from tests.exchange.samples import WIDER, data_of

PATTERN = "pattern,days,start,end\nshort,Tue;Thu,09:30,09:55\n"


@pytest.fixture
def term(db):
    return run(WIDER, None)


def test_it_is_stored_whole_and_importing_again_changes_nothing(term):
    assert exported(term) == data_of(WIDER)
    assert plan_of(WIDER, term).differences == []
    assert plan_of({"t.xlsx": term_bytes(exported(term), "xlsx")}, term).differences == []


def test_the_preview_and_the_history_say_what_changes(term):
    files = {
        "patterns": PATTERN,
        "courses": "course,kind,also,also_names\nLAB,studio,ART9,Drawing\n",
        "draft": "course,day,start,end,room,weeks\nLAB,Fri,12:00,14:00,L1,odd\n",
    }
    plan = plan_of(files, term)
    assert sorted(count_lines(plan.differences)) == [("Courses", 0, 1), ("Patterns", 1, 0)]
    preview = " ".join(map(str, describe(plan.differences, plan.reading.origins)))
    run(files, term)
    history = " ".join(f"{line.old} → {line.new}" for c in Change.objects.all() for line in lines_of(c))
    for text in ("09:30–09:55", "lab → studio", "ART9 Drawing", "L1 (even) → Fri 12:00 L1 (odd)"):
        assert text in preview
        assert text in history


def test_a_refused_move_leaves_a_patterned_course_as_it_was(term):
    before = exported(term)
    rows = "".join(f"BIO,{day},09:00,09:50,A1\n" for day in ("Mon", "Wed", "Fri"))
    plan = plan_of({"draft": f"course,day,start,end,room\n{rows}"}, term)
    assert "3 meetings break a hard rule" in plan.reading.notes[0]
    assert (plan.differences, plan.reading.data.courses) == ([], before.courses)


def test_a_refused_move_keeps_the_chosen_weeks(term):
    plan = plan_of({"draft": "course,day,start,end,room,weeks\nLAB,Tue,09:00,11:00,L1,odd\n"}, term)
    assert (plan.differences, len(plan.reading.notes)) == ([], 1)
    assert blocks_of(term, "LAB")[0].placed.weeks == "even"


def test_export_term_says_what_fet_cannot_hold(term, tmp_path, capsys):
    call_command("export_term", term.name, out=tmp_path / "t.fet")
    assert "FET has no weeks, so these courses meet every week" in capsys.readouterr().out


def test_patterns_and_shared_rooms_are_the_admins(world):
    files = {"patterns": PATTERN, "rooms": "room,shared\nA101,yes\n"}
    plan = plan_of(files, world.term, world.owner)
    assert (plan.differences, plan.reading.left_out) == ([], True)
    run(files, world.term)
    run({"courses": "course,pattern\nNEW,short\n"}, world.term, world.owner)
    assert len(blocks_of(world.term, "NEW")) == 2


@pytest.mark.parametrize("faculty", ["", "Engineering"])
def test_a_coordinator_hangs_parts_on_their_own_courses_only(world, faculty):
    rows = f"course,blocks,faculty,part_of\nNEW,1,{faculty},%s\n"
    (fault,) = faults_of({"courses": rows % "WRIT-A"}, world.term, world.owner)
    assert "row 2, column D (part_of): NEW cannot be a part of a course whose faculty" in fault
    run({"courses": rows % "CAL1-A"}, world.term, world.owner)
    assert world.term.courses.get(code="NEW").part_of.code == "CAL1-A"


def test_another_facultys_second_room_follows_but_is_not_theirs_to_change(world):
    run({"courses": "course,faculty,part_of,with_parent\nROOM2,Law,CAL1-A,yes\n"}, world.term)
    run({"courses": "course,weeks\nCAL1-A,odd\n"}, world.term, world.owner)
    assert world.term.courses.get(code="ROOM2").weeks == "odd"
    for files in (
        {"courses": "course,name\nROOM2,Mine\n"},
        {"unavailable": "kind,code,day\ncourse,ROOM2,Mon\n"},
    ):
        assert "not open to you" in faults_of(files, world.term, world.owner)[0]

"""The course form and an import make the same of a placed course whose weeks or pattern change."""

import pytest

from scheduling.domain import saving
from scheduling.domain.drafting.draft import place
from scheduling.domain.drafting.room_use import room_use
from scheduling.domain.instances import placed_lectures
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import Placed
from scheduling.exchange.problem import to_moves
from tests.domain.test_importing import blocks_of, faults_of, plan_of, run
from tests.views.workspace.steps import key
from tests.views.workspace.varied import add_pattern, errors, pins, places, put
from tests.world import FRI, MON, THU, TUE, WED

TWICE = "pattern,days,start,end\nany,Tue;Thu,14:00,15:15\n"
BOTH = TWICE + "any,Mon;Wed;Fri,14:00,14:50\n"
TIMETABLE = "course,day,start,end,room,weeks\n"


def imported(term, **files):
    """The notes of an import that is then made."""
    notes = plan_of(files, term).reading.notes
    run(files, term)
    return " ".join(notes)


def saved(owner, code, **changes):
    """The messages after a save."""
    return " ".join(map(str, owner.edit_course(code, follow=True, **changes).context["messages"]))


@pytest.fixture(params=["form", "file"])
def set_weeks(request, world, owner):
    if request.param == "form":
        return lambda weeks: saved(owner, "CAL1-A", weeks_choice="list", weeks_list=weeks)
    return lambda weeks: imported(world.term, courses=f"course,weeks\nCAL1-A,{weeks}\n")


def weeks_in_draft(code):
    return {weeks for *_time, weeks in places(code)}


def test_a_course_that_gains_a_choice_stays_in_its_weeks(set_weeks):
    set_weeks("even")
    assert "no longer" not in set_weeks("odd or even")
    assert weeks_in_draft("CAL1-A") == {"even"}


def test_a_lost_choice_is_told(world, set_weeks):
    set_weeks("even")
    set_weeks("odd|even")
    run({"pins": "course,block,day,start,weeks\nCAL1-A,1,Mon,09:00,even\n"}, world.term)
    told = set_weeks("1-8|9-16")
    assert "CAL1-A moves in the draft from even weeks, which it can no longer choose, to weeks 1–8" in told
    assert "CAL1-A is no longer fixed to even weeks" in told
    assert (weeks_in_draft("CAL1-A"), pins("CAL1-A")) == ({"1-8"}, [(MON, 540, None, "")])


@pytest.mark.parametrize("more", ["", ",name"])
def test_a_timetable_without_weeks_leaves_the_choice(db, more):
    term = run({"draft": TIMETABLE + "A,Mon,09:00,11:00,R1,even\n"}, None, capacity=30)
    run({"courses": "course,weeks\nA,odd|even\n"}, term)
    run({"draft": f"course,day,start,end,room{more}\nA,Tue,09:00,11:00,R1\n"}, term)
    assert places("A") == [(TUE, 540, None, "even")]


def test_weeks_that_are_no_choice_are_no_place(world):
    run({"courses": "course,weeks\nCAL1-A,1-8|9-16\n"}, world.term)
    problem, block = state_of(world.term).problem, blocks_of(world.term, "CAL1-A")[0]
    moves = (to_moves(problem, {block.key: block.placed.having(weeks=w)}) for w in ("9-16", "", "even"))
    assert [at and at.choice for move in moves for at in move.values()] == [1, 0, None]


@pytest.mark.parametrize(
    ("own", "cells", "is_told"),
    [
        ("1-8", ["1-6"], True),
        ("", ["1-8"], True),
        ("", ["99"], True),
        ("1-8", ["all"], True),
        ("1-8", ["1 to 8"], False),
        ("1-8", ["1-4", "5-8"], False),
        ("1-8", [""], False),
    ],
)
def test_a_timetable_s_other_weeks_are_named(db, own, cells, is_told):
    term = run({"draft": f"{TIMETABLE}A,Mon,09:00,11:00,R1,{own}\n"}, None, capacity=30)
    plan = plan_of({"draft": TIMETABLE + "".join(f"A,Mon,09:00,11:00,R1,{cell}\n" for cell in cells)}, term)
    assert (plan.differences, plan.reading.faults) == ([], [])
    told = "column F (weeks): These courses have other weeks than the timetable says, and keep them: A."
    assert [told in note for note in plan.reading.notes] == [True] * is_told


def test_a_timetable_s_wrong_weeks_are_a_fault(world):
    (fault,) = faults_of({"draft": TIMETABLE + "CAL1-A,Mon,09:00,11:00,A101,soon\n"}, world.term)
    assert "column F (weeks): “soon” is not a list of weeks" in fault


@pytest.mark.parametrize("way", ["form", "file"])
def test_the_end_that_a_new_pattern_implies_is_stored(world, owner, way):
    term = world.term
    header = "course,blocks,space,room_type,faculty\n"
    rooms = "room,capacity,type,space\nZ,30,classroom,Classrooms\n"
    rows = "N,1+1,Classrooms,classroom,Engineering\nNEXT,1,Classrooms,classroom,Engineering\n"
    run({"rooms": rooms, "courses": header + rows}, term)
    put(term, "N", (TUE, 540, "Z"), (THU, 540, "Z"))
    put(term, "NEXT", (TUE, 600, "Z"))
    pattern = add_pattern(term, rows=[[[MON, WED, FRI], 540, 590, 0], [[TUE, THU], 540, 615, 0]])
    if way == "form":
        assert "NEXT" in saved(owner, "N", meeting_pattern=pattern, shape="")
    else:
        assert "cannot stay" in imported(term, courses="course,pattern,blocks\nN,Standard,\n")
    assert places("N") == [(TUE, 540, 615, ""), (THU, 540, 615, "")]
    term.refresh_from_db()
    assert {use.code: use.used_minutes for use in room_use(term).rooms}["Z"] == 120 + 75


@pytest.mark.parametrize("files", [{"patterns": TWICE}, {"courses": "course,blocks\nN,2+2\n"}])
def test_spare_blocks_go_first_and_second_rooms_stay_paired(world, files):
    term = world.term
    courses = "course,pattern,space,part_of,with_parent\nN,any,Classrooms,,\nN2,,Classrooms,N,yes\n"
    run({"patterns": BOTH, "courses": courses}, term)
    _spare, tue, thu = (block.key for block in blocks_of(term, "N"))
    at = Placed(TUE, 840, "A101").having(915)
    assert not place(term, {tue: at, thu: at._replace(day=THU)})
    second = [block.key for block in blocks_of(term, "N2")]
    run(files, term)
    assert places("N") == [(TUE, 840, 915, ""), (THU, 840, 915, "")]
    assert [block.key for block in blocks_of(term, "N2")] == second[1:]


def test_what_is_left_of_a_row_makes_no_block_spare(world):
    term = world.term
    rooms = "room,capacity,space\nY,30,Own\nZ,30,Own\n"
    run({"patterns": BOTH, "rooms": rooms, "courses": "course,pattern,space\nN,any,Own\n"}, term)
    put(term, "N", (TUE, 840, "Y", 915), (THU, 840, "Z", 915))
    term.refresh_from_db()
    assert placed_lectures(term)["Own"] == 3
    saving.delete(term.rooms.get(code="Z"), world.admin)
    term.refresh_from_db()
    assert placed_lectures(term)["Own"] == 1


def test_a_part_of_another_faculty_s_course_is_not_made_its_second_room(world, owner, person):
    owner.add_course()
    person("admin").edit_course("NEW-A", part_of=key(world.term.courses, "WRIT-A"))
    assert "not yours to change" in errors(owner.edit_course("NEW-A", with_parent="on"))["with_parent"]
    assert not world.term.courses.get(code="NEW-A").with_parent


LONG = "https://example.org/" + "a" * 281
MANY_WEEKS = "|".join(f"{first};{second};16" for first in range(1, 6) for second in range(first + 2, 15))


@pytest.mark.parametrize(
    ("table", "column", "cell"),
    [
        ("courses", "weeks", MANY_WEEKS),
        *(("courses", column, LONG) for column in ("kind", "place", "also", "also_names", "pattern")),
        ("patterns", "pattern", LONG),
        *(("draft", column, LONG) for column in ("component", "link")),
    ],
    ids=lambda value: value[:12],
)
def test_a_text_too_long_to_store_is_a_fault(world, table, column, cell):
    header, row = {
        "courses": ("course", "CAL1-A"),
        "patterns": ("days,start,end", "Mon,09:00,09:50"),
        "draft": ("course,day,start,end,room", "X,Mon,09:00,10:00,online"),
    }[table]
    (fault,) = faults_of({table: f"{header},{column}\n{row},{cell}\n"}, world.term)
    assert f"({column}): This is longer than" in fault

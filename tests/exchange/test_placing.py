"""A timetable for courses that are known, as an export or `solve` writes it."""

import pytest

from scheduling.exchange.data import Placed
from tests.exchange.samples import data_of, faults_of

TERM = {
    "rooms": "room,capacity\nA,30\nB,30\n",
    "patterns": "pattern,days,start,end\n"
    "P,Mon;Wed;Fri,08:01,08:54\nP,Tue;Thu,09:30,10:45\nP,Tue,07:00,08:00\n",
    "courses": "course,blocks,pattern,weeks,part_of,with_parent,also\n"
    "ANY,,P,,,,OTHER\nLAB,2,,odd|even,,,\nTWO,1+1,,,,,\nTWO-B,,,,TWO,yes,\n",
}
ONLY_ANY = "course,blocks,pattern\nANY,,P\n"
HEAD = "course,day,start,end,room,weeks\n"


def places(rows, base=None, head=HEAD):
    data = data_of({"draft": head + rows}, base or data_of(TERM))
    return {course.code: [block.placed for block in course.blocks] for course in data.courses}


def test_a_patterned_course_keeps_its_minutes():
    assert places("ANY,Mon;Wed;Fri,08:01,08:54,A,\n")["ANY"] == [
        Placed(day, 481, "A").having(534) for day in (0, 2, 4)
    ]


def test_a_shorter_row_leaves_blocks_spare_whatever_they_held():
    base = data_of(TERM | {"draft": f"{HEAD}ANY,Mon;Wed;Fri,08:01,08:54,A,\n"})
    assert places("OTHER,Tue,07:00,08:00,A,\n", base)["ANY"] == [Placed(1, 420, "A"), None, None]


def test_a_stated_end_is_not_stretched_to_the_patterns():
    base = data_of(TERM | {"patterns": "pattern,days,start,end\nP,Tue,09:00,10:15\n", "courses": ONLY_ANY})
    course = data_of({"draft": f"{HEAD}ANY,Tue,09:00,11:00,A,\n"}, base).courses[0]
    assert [block.placed for block in course.blocks] == [Placed(1, 540, "A").having(660)]


def test_a_stated_end_is_not_cut_to_that_of_the_rows_that_suit_the_course():
    patterns = "pattern,days,start,end\nP,Mon;Wed;Fri,09:00,09:50\nP,Mon;Wed,09:00,10:00\n"
    base = data_of(TERM | {"patterns": patterns, "courses": "course,blocks,pattern\nC,1+1+1,P\n"})
    assert [at and at.end for at in places("C,Mon;Wed,09:00,10:00,A,\n", base)["C"]] == [600, 600, None]


def test_the_pattern_gives_the_end_that_a_list_leaves_out():
    found = places("ANY,Tue;Thu,09:30,A\n", head="course,day,start,room\n")["ANY"]
    assert [at and at.end for at in found] == [645, 645, None]


@pytest.mark.parametrize(("cell", "weeks"), [("even", "even"), ("pares", "even"), ("", "odd")])
def test_the_weeks_column_says_which_choice_was_taken(cell, weeks):
    assert places(f"LAB,Mon,07:00,09:00,A,{cell}\n")["LAB"] == [Placed(0, 420, "A").having(weeks=weeks)]


def test_weeks_that_are_no_choice_name_their_cell():
    (fault,) = faults_of(TERM | {"draft": f"{HEAD}LAB,Mon,07:00,09:00,A,1-4\n"})
    assert "row 2, column F (weeks): LAB meets in one of these, on all of its days: odd, even." in fault


def test_a_second_rooms_blocks_go_with_its_parents():
    found = places("TWO-B,Mon,7,8,B,\nTWO-B,Fri,7,8,B,\nTWO,Fri,7,8,A,\nTWO,Mon,7,8,A,\n")
    assert [at[:2] for at in found["TWO"]] == [at[:2] for at in found["TWO-B"]] == [(4, 420), (0, 420)]

"""Runs, their taking and room use, with weeks, patterns, parts and shared rooms."""

from dataclasses import replace
from datetime import date

import pytest
from django.urls import reverse

from accounts.models import Role
from scheduling.domain.drafting.acceptance import Cause, Setback, accept, check, setbacks_of
from scheduling.domain.drafting.draft import place
from scheduling.domain.drafting.room_use import room_use
from scheduling.domain.drafting.takings import Inexact, undo_taking
from scheduling.domain.entry.store import create_term
from scheduling.domain.instances import Link, instances_of, placed_lectures
from scheduling.domain.locks import editing
from scheduling.domain.solving.run_report import summary_of
from scheduling.exchange.courses import conform
from scheduling.exchange.data import (
    BlockData,
    CourseData,
    PatternData,
    PatternRow,
    Placed,
    ProfessorData,
    RoomData,
    TermData,
)
from scheduling.models import Block
from scheduling.models.runs import Goal
from solver.rules import Rule
from tests.runs import draft_of, forbid_day, moving, solved
from tests.world import FRI, MON, THU, TUE, WED, make_user

pytestmark = pytest.mark.usefixtures("db")
# A search that lasts writes its progress from another thread, which would wait for the test's transaction.
WITH_HEARTBEAT = pytest.mark.usefixtures("transactional_db")

SHORT, LONG = PatternRow((MON, WED, FRI), 540, 590), PatternRow((TUE, THU), 570, 645)
THREE_DAYS = [Placed(day, 540, "A").having(590) for day in SHORT.days]
TWO_DAYS = [*(Placed(day, 570, "A").having(645) for day in LONG.days), None]


def course(code, *places, space="Classrooms", **fields):
    return CourseData(
        code, tuple(BlockData(1, placed=at) for at in places), space=space, students=10, **fields
    )


def lecture(places=THREE_DAYS, **fields):
    return course("LEC", *places, meeting_pattern="Standard", any_shape=True, professors=("P",), **fields)


def term_of(*courses, rows=(SHORT, LONG), **fields):
    rooms = (
        RoomData("A", 20, space="Classrooms"),
        RoomData("L", 20, space="Labs"),
        RoomData("Web", 20, space="Online", shared=True),
    )
    data = TermData(
        "Spring",
        first_day=date(2027, 1, 11),
        last_day=date(2027, 4, 30),
        rooms=rooms,
        professors=(ProfessorData("P"),),
        courses=courses,
        patterns=(PatternData("Standard", rows),),
    )
    return create_term(conform(replace(data, **fields)))


def keys(term, code):
    return [str(block.uid) for block in Block.objects.filter(course__term=term, course__code=code)]


def at(term, code, places):
    return dict(zip(keys(term, code), places, strict=True))


def places_of(term, code):
    return [draft_of(term)[key] for key in keys(term, code)]


def repair(term, code, places):
    return moving(term, ["Classrooms"], at(term, code, places), goal=Goal.REPAIR)


def test_a_shorter_row_is_taken_and_undone_with_nothing_unplaced():
    term = term_of(lecture())
    run = repair(term, "LEC", TWO_DAYS)
    summary = summary_of([run])
    assert (summary.unplaced, summary.notes["unplaced"], summary.new_time) == (0, 0, 3)
    assert check(term, [run]).losing == ()
    assert accept(run, None) == []
    assert places_of(term, "LEC") == TWO_DAYS
    term.refresh_from_db()
    assert placed_lectures(term) == {"Classrooms": instances_of(term)[0].lectures}
    undo_taking(term, make_user("admin", Role.ADMIN), term.draft_edits.get())
    assert places_of(term, "LEC") == THREE_DAYS


def test_a_changed_minute_or_week_is_a_move_and_is_shown(client):
    rows = (SHORT, SHORT._replace(end=595), LONG)
    term = term_of(
        lecture(), course("SEM", Placed(MON, 720, "A").having(None, "odd"), weeks="odd|even"), rows=rows
    )
    client.force_login(make_user("admin", Role.ADMIN))

    def moves(run):
        return client.get(reverse("run_notes", args=[term.slug, run.uid, "moved"])).text

    run = repair(term, "LEC", [each.having(595) for each in THREE_DAYS])
    assert (summary_of([run]).new_time, summary_of([run]).new_room) == (3, 0)
    assert "Wed 09:00–09:55, A" in moves(run)
    run = repair(term, "SEM", [Placed(MON, 720, "A").having(None, "even")])
    assert summary_of([run]).new_time == 1
    assert "Mon 12:00 (even weeks), A" in moves(run)
    page = moves(repair(term, "LEC", TWO_DAYS))
    assert "No meeting" in page
    assert "Unplaced" not in page


@pytest.mark.parametrize("penalty", [0, 2])
def test_penalties_are_listed_only_where_a_time_has_one(penalty):
    term = term_of(lecture(), rows=(SHORT, LONG._replace(penalty=penalty)))
    assert summary_of([repair(term, "LEC", TWO_DAYS)]).units.get(Rule.PATTERN_PENALTY) == (penalty or None)


def test_a_patterned_course_that_was_touched_by_hand_stays_whole():
    term = term_of(
        lecture(), rooms=(RoomData("A", 20, space="Classrooms"), RoomData("B", 20, space="Classrooms"))
    )
    run = repair(term, "LEC", TWO_DAYS)
    by_hand = [THREE_DAYS[0]._replace(room="B"), *THREE_DAYS[1:]]
    place(term, at(term, "LEC", by_hand))
    assert accept(run, None) == [Setback(Cause.MOVED, "LEC", each) for each in by_hand]
    assert places_of(term, "LEC") == by_hand
    run.refresh_from_db()
    assert [setback.at for setback in setbacks_of([run])] == by_hand


def test_undo_leaves_whole_a_patterned_course_that_was_touched_by_hand():
    rooms = (RoomData("A", 20, space="Classrooms"), RoomData("B", 20, space="Classrooms"))
    term, admin = term_of(lecture(), course("SEM", None), rooms=rooms), make_user("admin", Role.ADMIN)
    accept(moving(term, None, at(term, "LEC", TWO_DAYS) | at(term, "SEM", [Placed(MON, 720, "A")])), None)
    by_hand = [TWO_DAYS[0]._replace(room="B"), *TWO_DAYS[1:]]
    place(term, at(term, "LEC", by_hand))
    with pytest.raises(Inexact) as inexact:
        undo_taking(term, admin, term.draft_edits.get())
    assert (inexact.value.back, inexact.value.staying, inexact.value.unplaced) == (1, 3, 0)
    undo_taking(term, admin, term.draft_edits.get(), inexact.value.token)
    assert (places_of(term, "LEC"), places_of(term, "SEM")) == (by_hand, [None])


@pytest.mark.parametrize("cause", [Rule.FORBIDDEN, Rule.PATTERN, "LAB"])
def test_a_patterned_course_gives_way_whole(cause):
    term = term_of(lecture(), course("LAB", None, space="Labs", part_of="LEC"))
    run = repair(term, "LEC", TWO_DAYS)
    if cause == Rule.FORBIDDEN:
        forbid_day(term, "P", THU)
    elif cause == Rule.PATTERN:
        with editing(term):
            term.patterns.update(rows=[SHORT])
    else:
        place(term, at(term, "LAB", [Placed(THU, 600, "L")]))
    why = Cause.CLASH if cause == "LAB" else Cause.BROKEN
    assert accept(run, None) == [Setback(why, "LEC", each, cause) for each in TWO_DAYS[:2]]
    assert places_of(term, "LEC") == [None] * 3


def test_an_invalid_part_makes_way_for_its_parent():
    term = term_of(lecture(), course("LAB", None, space="Labs", part_of="LEC"))
    run = repair(term, "LEC", TWO_DAYS)
    place(term, at(term, "LAB", [Placed(THU, 600, "L")]))
    with editing(term):
        term.courses.filter(code="LAB").update(room_type="kitchen")
    assert accept(run, None) == [Setback(Cause.DISPLACED, "LAB", Placed(THU, 600, "L"), "LEC")]
    assert (places_of(term, "LEC"), places_of(term, "LAB")) == (TWO_DAYS, [None])


def test_a_part_links_two_instances():
    term = term_of(lecture(), course("LAB", None, space="Labs", part_of="LEC"))
    assert [each.links for each in instances_of(term)] == [
        (Link("Labs", 0, 0, 1),),
        (Link("Classrooms", 0, 0, 1),),
    ]


@WITH_HEARTBEAT
def test_a_run_of_one_instance_keeps_a_part_off_its_parent():
    """The lab's only other time overlaps the lecture by five minutes."""
    late, later = PatternRow((MON,), 585, 635), PatternRow((MON,), 590, 640, 5)
    patterns = (PatternData("Standard", (SHORT, LONG)), PatternData("Labs", (late, later)))
    lab = course("LAB", None, space="Labs", part_of="LEC", meeting_pattern="Labs", any_shape=True)
    term = term_of(lecture(), lab, patterns=patterns)
    assert accept(solved(term, ["Labs"]), None) == []
    assert places_of(term, "LAB") == [Placed(MON, 590, "L").having(640)]


@WITH_HEARTBEAT
def test_a_run_of_one_instance_gives_a_second_room_the_times_of_its_class():
    term = term_of(lecture(TWO_DAYS), course("TWO", None, space="Labs", part_of="LEC", with_parent=True))
    run = solved(term, ["Labs"])
    assert (summary_of([run]).unplaced, accept(run, None)) == (0, [])
    assert places_of(term, "TWO") == [each and each._replace(room="L") for each in TWO_DAYS]


@WITH_HEARTBEAT
def test_a_repair_moves_a_patterned_course_whole_and_keeps_chosen_weeks():
    seminar = Placed(MON, 720, "A").having(None, "even")
    term = term_of(lecture(), course("SEM", seminar, weeks="odd|even"))
    forbid_day(term, "P", FRI)
    assert accept(solved(term, goal=Goal.REPAIR), None) == []
    assert (set(places_of(term, "LEC")), places_of(term, "SEM")) == (set(TWO_DAYS), [seminar])


def test_an_unplaced_patterned_course_is_one_sentence():
    term = term_of(lecture())
    summary = summary_of([repair(term, "LEC", [None] * 3)])
    assert (summary.unplaced, summary.notes["unplaced"]) == (summary.lectures, 1)


@pytest.mark.parametrize("dates", [{}, {"first_day": None, "last_day": None}])
def test_room_use_counts_weeks_and_minutes(dates):
    halves = (
        course(f"H{weeks}", Placed(MON, 540, "L"), space="Labs", weeks=weeks) for weeks in ("1-8", "9-16")
    )
    online = (course(f"W{n}", Placed(MON, 540, "Web"), space="Online") for n in range(3))
    use = room_use(term_of(lecture(TWO_DAYS, weeks="odd"), *halves, *online, **dates))
    assert {room.code: room.used_minutes for room in use.rooms} == {"A": 75, "L": 60, "Web": 60}
    assert (use.total.rooms, use.total.used_minutes, use.total.seat_percent) == (2, 135, 50)
    # The periods start at 07:00.
    assert (use.busy[MON, 2], use.open[MON, 2], use.busy[TUE, 2], use.busy[TUE, 3]) == (1, 2, 0.25, 0.375)

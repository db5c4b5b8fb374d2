from dataclasses import replace

import pytest

from scheduling.exchange.data import BlockData, CourseData, RoomData, TermData
from scheduling.exchange.fet import export, omissions, read_fet
from scheduling.exchange.problem import build_problem
from scheduling.exchange.synthetic import university
from solver.evaluate import evaluate
from solver.rules import Rule
from tests import fet_cl
from tests.exchange.fet.sample import EVERY_KIND, read
from tests.exchange.samples import WIDER, data_of

needs_fet = pytest.mark.skipif(not fet_cl.INSTALLED, reason="fet-cl is not installed")


@pytest.fixture(scope="module")
def labs():
    data = university()
    courses = tuple(course for course in data.courses if course.space == "Science labs")
    people = {code for course in courses for code in (course.code, *course.professors, *course.groups)}
    return replace(
        data,
        courses=courses,
        professors=tuple(p for p in data.professors if p.code in people),
        groups=tuple(g for g in data.groups if g.code in people),
        requests=tuple(r for r in data.requests if r.course in people),
    )


def solved_by_fet(data, **options):
    problem = build_problem(data)
    return evaluate(problem, fet_cl.timetable_of(problem, fet_cl.run_fet(export(data, **options), 60)))


def test_export_then_import_keeps_what_a_timetable_must_obey(labs):
    back, skipped = read_fet(export(labs), "labs.fet")
    before, after = build_problem(labs), build_problem(back)
    assert (skipped, back.days, back.periods) == ({}, labs.days, labs.periods)
    assert [(b.course, b.length) for b in after.blocks] == [(b.course, b.length) for b in before.blocks]
    for one, other in zip(before.courses, after.courses, strict=True):
        assert (one.professors, one.groups, one.students) == (other.professors, other.groups, other.students)
        assert before.forbidden(one) == after.forbidden(other)
        assert before.avoid(one) == after.avoid(other)


@needs_fet
def test_fet_solves_an_export_legally(labs):
    assert not solved_by_fet(labs).hard


@needs_fet
def test_a_strict_export_leaves_only_gaps_and_at_most_those_allowed(labs):
    report = solved_by_fet(labs, strict=True, max_gaps=6)
    assert set(report.units) <= {Rule.GAPS}
    for group in range(len(labs.groups)):
        assert sum(violation.units for violation in report.soft if violation.index == group) <= 6


@needs_fet
def test_fet_keeps_pins_breaks_and_courses_without_rooms():
    assert not solved_by_fet(read(*EVERY_KIND)[0]).hard


@needs_fet
def test_fet_solves_a_course_too_big_for_its_pinned_room_with_an_awkward_name():
    course = CourseData("<&>", (BlockData(2, pinned_room="r"), BlockData(1)), "a\x00\n]]>", students=90)
    report = solved_by_fet(TermData(rooms=(RoomData("r", 10),), courses=(course,)))
    assert (report.hard, report.units[Rule.CAPACITY]) == ((), 80 * 3)


def test_an_export_says_what_it_cannot_hold(labs):
    data = data_of(WIDER)
    named = [line.rsplit(": ", 1)[1] for line in omissions(data)]
    assert named == ["BIO, HALL, LAB.", "BIO, HALL.", "Field.", "BIO, LAB, WEB."]
    assert " ".join(omissions(data)).encode() in export(data)
    assert omissions(labs) == []


@needs_fet
def test_fet_keeps_patterns_parts_and_shared_rooms():
    # The lab's other times are the lecture's, and both sports have the same one period.
    closed = (
        "kind,code,day,from,to\nall,,,11:00,22:00\nall,,Wed;Fri,,\ncourse,LAB,,07:00,09:00\n"
        "course,RUN,Tue;Thu,,\ncourse,JUMP,Tue;Thu,,\ncourse,RUN,Mon,08:00,\ncourse,JUMP,Mon,08:00,\n"
    )
    data = data_of(WIDER | {"unavailable": closed})
    # Activity 3 would be the lecture's spare block, and 6 that of its second room.
    found = fet_cl.run_fet(export(data), 60)
    assert sorted(found) == [1, 2, 4, 5, 7, 8, 9, 10]
    assert [found[number][:2] for number in (1, 2, 4, 5)] == [(1, 2), (3, 2)] * 2
    assert (found[7], found[8], found[9]) == ((0, 2, "L1"), (0, 0, ""), (0, 0, ""))

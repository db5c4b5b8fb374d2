from collections import defaultdict

import pytest

from scheduling.domain.mediation import mediate
from scheduling.exchange.courses import conform, course_faults
from scheduling.exchange.differences import compare
from scheduling.exchange.problem import build_problem, draft_timetable
from scheduling.exchange.synthetic import university
from solver.evaluate import evaluate
from solver.rules import Rule

# Courses, lectures, rooms, professors and groups in the case study's Table 1.
TABLE_1 = {
    "Classrooms": (1846, 6960, 199, 1626, 1228),
    "Engineering labs": (223, 840, 44, 207, 107),
    "Science labs": (92, 330, 15, 80, 43),
    "Design studios": (293, 1293, 23, 222, 252),
    "Kitchens and clinics": (53, 197, 35, 43, 38),
}


@pytest.fixture(scope="module", params=[0, 1])
def data(request):
    return university(request.param)


def test_each_instance_has_the_counts_of_table_1(data):
    for space, expected in TABLE_1.items():
        courses = [course for course in data.courses if course.space == space]
        assert (
            len(courses),
            sum(block.length for course in courses for block in course.blocks),
            sum(room.space == space for room in data.rooms),
            len({code for course in courses for code in course.professors}),
            len({code for course in courses for code in course.groups}),
        ) == expected
    assert (len(data.courses), len(data.professors), len(data.groups)) == (2507, 2178, 1668)
    assert len({course.faculty for course in data.courses}) == len(data.departments) == 71
    assert len({department for _, department in data.departments}) == 6


def test_the_planted_timetable_costs_only_gaps(data):
    problem = build_problem(data)
    report = evaluate(problem, draft_timetable(problem, data))
    assert not report.unplaced
    assert set(report.units) == {Rule.GAPS}


def test_no_group_takes_a_subject_with_its_prerequisite(data):
    requires = {subject.code: set(subject.requires) for subject in data.subjects}
    taken = defaultdict(set)
    for course in data.courses:
        for group in course.groups:
            taken[group].add(course.subject)
    assert any(requires.values())
    assert set().union(*requires.values()) <= set(requires)
    assert not any(requires[subject] & subjects for subjects in taken.values() for subject in subjects)


def test_a_seed_gives_one_university():
    assert university(3) == university(3) != university(4)


def test_campuses_share_no_code():
    data = university(scale=2)
    for things, count in (
        (data.rooms, 316),
        (data.professors, 2178),
        (data.groups, 1668),
        (data.courses, 2507),
    ):
        assert len({thing.code for thing in things}) == len(things) == 2 * count


@pytest.fixture(scope="module")
def varied():
    return university(records=True, varied=True)


def test_the_varied_university_has_a_legal_draft(varied):
    problem = build_problem(varied)
    report = evaluate(problem, draft_timetable(problem, varied))
    assert (report.hard, report.unplaced) == ((), ())
    assert not list(course_faults(varied))
    assert conform(varied).courses == varied.courses
    assert (varied.rules.same_start, varied.rules.professor_gaps) == (10, 1)


def test_the_varied_university_has_each_feature_in_a_realistic_share(varied):
    shared = {room.type for room in varied.rooms if room.shared}
    assert len(varied.courses) == 2507
    for fewest, most, has in (
        (300, 900, lambda course: course.meeting_pattern),
        (50, 250, lambda course: course.any_shape),
        (20, 150, lambda course: course.kind == "lab" and course.part_of),
        (15, 100, lambda course: course.part_of and not course.needs_room),
        (3, 25, lambda course: course.with_parent),
        (50, 250, lambda course: course.weeks in ("1-9", "10-18")),
        (15, 100, lambda course: course.weeks in ("odd", "even")),
        (10, 100, lambda course: course.weeks == "odd|even"),
        (25, 150, lambda course: course.also),
        (50, 250, lambda course: course.place),
        (10, 100, lambda course: course.room_type in shared),
    ):
        assert fewest <= len(list(filter(has, varied.courses))) <= most


def test_mediation_finds_nothing_to_change_in_the_varied_university(varied):
    assert not compare(varied, mediate(varied).data)

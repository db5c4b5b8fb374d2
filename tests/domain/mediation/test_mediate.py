from dataclasses import replace
from itertools import pairwise, permutations

from hypothesis import given
from hypothesis import strategies as st

from scheduling.domain.entry.prerequisites import Closure
from scheduling.domain.mediation import mediate
from scheduling.domain.mediation.admission import Refusal, find_cycles
from scheduling.domain.mediation.grouping import courses_by_group, maximal
from scheduling.domain.mediation.layout import Bridge, lay_out
from scheduling.exchange.data import FORBIDDEN, GroupData, Mark, Records, RoomData, SubjectData
from scheduling.exchange.synthetic import university
from tests.domain.mediation.school import TAKES, pairs, school, with_course

MORNING = (Mark(0, 420, 600, FORBIDDEN),)
COURSES = [course.code for course in school().courses]
timetables = st.dictionaries(
    st.sampled_from("abcdefgh"), st.sets(st.sampled_from(COURSES), min_size=1).map(" ".join), min_size=1
)


def groups(data):
    return {code: " ".join(sorted(courses)) for code, courses in courses_by_group(data).items()}


def again(data, takes):
    return mediate(replace(data, records=replace(data.records, enrolments=pairs(takes)))).data


def test_refusals_counts_groups_and_spaces():
    result = mediate(school())
    assert result.refusals == [
        Refusal("Beto", "ALG2-A", ("ALG1",), False),
        Refusal("Dora", "ALG3-A", ("ALG2",), False),
    ]
    assert [course.students for course in result.data.courses] == [2, 1, 1, 2, 3]
    assert groups(result.data) == {"G0001": "ALG1-A BIO-A", "G0002": "ALG2-A ART-A", "G0003": "ALG3-A BIO-A"}
    assert result.data.groups[0].name == "Álgebra I, Biology"
    instances, bridges = lay_out(result.data)
    assert [(i.space, i.courses, i.lectures, i.rooms, i.professors, i.groups) for i in instances] == [
        ("classroom", 4, 8, 2, 3, 3),
        ("lab", 1, 2, 1, 1, 2),
    ]
    assert bridges == [Bridge(("classroom", "lab"), ["P2"], ["G0001", "G0003"])]


def test_a_waiver_admits_the_student():
    result = mediate(school(records=replace(school().records, waivers=(("Beto", "ALG2-A"),))))
    assert [refusal.waived for refusal in result.refusals] == [True, False]
    assert result.enrolled["ALG2-A"] == 2
    assert "ALG1-A ALG2-A BIO-A" in groups(result.data).values()


def test_passing_a_prerequisite_settles_those_before_it():
    assert mediate(school(records=Records((("Ana", "ALG2"),), (("Ana", "ALG3-A"),)))).refusals == []


def test_a_course_with_no_subject_has_the_prerequisites_of_its_own_code():
    data = with_course(school({"Ana": "ART-A"}), "ART-A", subject="")
    data = replace(data, subjects=(*data.subjects, SubjectData("ART-A", requires=("BIO", "ALG1"))))
    assert [refusal.reason for refusal in mediate(data).refusals] == ["has not passed ALG1, BIO"]


def test_a_space_is_chosen_after_counting():
    seats = {"R1": ("Small", 1), "R2": ("Small", 1), "R3": ("Large", 50)}
    rooms = tuple(RoomData(code, n, type="classroom", space=space) for code, (space, n) in seats.items())
    assert [c.space for c in mediate(school(rooms=rooms)).data.courses[:2]] == ["Large", "Small"]


def test_without_enrolments_nothing_is_lost():
    done = replace(mediate(school()).data, records=Records())
    assert mediate(done).data == done


def test_a_second_run_keeps_manual_work():
    data = mediate(school()).data
    named = replace(data.groups[0], name="Evening", marks=MORNING)
    data = replace(data, groups=(named, *data.groups[1:], GroupData("G0004")))
    data = with_course(data, "ART-A", students=25, counted=False, space="lab", groups=("G0002", "G0004"))
    data = with_course(data, "ALG3-A", groups=("G0003", "G0004"))

    takes = {"Ana": "ALG1-A BIO-A ART-A", "Éric": "ALG3-A ART-A", "Cruz": "ALG2-A"}
    data = again(data, takes)
    assert groups(data) == {"G0001": "ALG1-A ART-A BIO-A", "G0002": "ALG2-A", "G0004": "ALG3-A ART-A"}
    assert (data.groups[0], data.groups[1].name) == (named, "Álgebra II")
    assert [course.students for course in data.courses] == [1, 1, 1, 25, 1]
    assert data.courses[3].space == "lab"


def test_a_group_that_nobody_needs_stays_for_its_marks():
    data = mediate(school()).data
    data = replace(data, groups=(data.groups[0], replace(data.groups[1], marks=MORNING), data.groups[2]))
    assert groups(again(data, {"Ana": TAKES["Ana"]})) == {"G0001": "ALG1-A BIO-A", "G0002": ""}


@given(timetables, timetables)
def test_groups_cover_each_student_and_none_lies_within_another(earlier, takes):
    data = again(mediate(school(earlier, subjects=())).data, takes)
    formed = list(courses_by_group(data).values())
    wanted = [frozenset(courses.split()) for courses in takes.values()]
    assert all(any(courses <= group for group in formed) for courses in wanted)
    assert all(group in wanted for group in formed)
    assert not any(one <= other for one, other in permutations(formed, 2))
    assert mediate(data).data == data


@given(st.sets(st.frozensets(st.sampled_from("abcdefg")), max_size=40))
def test_maximal_agrees_with_comparing_every_pair(sets):
    assert maximal(sets) == {one for one in sets if one and not any(one < other for other in sets)}


@given(st.fixed_dictionaries({code: st.sets(st.sampled_from("abcdefg"), max_size=2) for code in "abcdefg"}))
def test_each_knot_of_prerequisites_is_reported_by_one_real_cycle(requires):
    cycles = find_cycles([SubjectData(code, requires=tuple(needs)) for code, needs in requires.items()])
    needs = Closure(requires)
    knots = {
        min(other for other in needs[code] if code in needs[other])
        for code in requires
        if code in needs[code]
    }
    assert [cycle[0] for cycle in cycles] == sorted(knots)
    assert all(b in requires[a] for cycle in cycles for a, b in pairwise([*cycle, cycle[0]]))


def test_a_cycle_may_be_longer_than_the_stack_is_deep():
    (cycle,) = find_cycles([SubjectData(str(n), requires=(str((n + 1) % 5000),)) for n in range(5000)])
    assert len(cycle) == 5000


def test_it_arrives_at_the_synthetic_universitys_students_and_groups():
    planted = university(records=True)
    blank = tuple(replace(course, students=None, groups=()) for course in planted.courses)
    data = mediate(replace(planted, courses=blank, groups=())).data
    assert [c.students for c in data.courses] == [c.students for c in planted.courses]
    assert sorted(groups(data).values()) == sorted(groups(planted).values())

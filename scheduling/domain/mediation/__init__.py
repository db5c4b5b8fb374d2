"""From student records to a term that can be solved. `mediate` needs no database; `stored` uses one."""

from collections import Counter
from dataclasses import dataclass, replace

from scheduling.domain.mediation._parts import Parts
from scheduling.domain.mediation.admission import Refusal, admit, find_cycles
from scheduling.domain.mediation.grouping import regroup
from scheduling.exchange.data import CourseData, TermData
from scheduling.exchange.spaces import derive_spaces


@dataclass(frozen=True)
class Mediation:
    """`refusals` holds the waived ones too. `enrolled` counts each course's admitted students.

    The `uncounted` parts are those of which the enrolments say nothing.
    """

    data: TermData
    refusals: list[Refusal]
    cycles: list[list[str]]
    enrolled: Counter[str]
    uncounted: frozenset[str] = frozenset()


def mediate(data: TermData) -> Mediation:
    """Typed numbers of students, groups made by hand and named spaces stay as they are."""
    admitted, refusals = admit(data)
    parts = Parts(data)
    timetables = list(map(parts.attended, admitted))
    enrolled = Counter(code for courses in timetables for code in courses)
    # A term copied without its records must not lose its counts and groups.
    if data.records.enrolments:
        courses = tuple(
            course
            if is_typed(course) or course.code in parts.uncounted
            else replace(course, students=enrolled[course.code], counted=True)
            for course in data.courses
        )
        data = regroup(replace(data, courses=courses), timetables)
    return Mediation(
        derive_spaces(data), refusals, find_cycles(data.subjects), enrolled, frozenset(parts.uncounted)
    )


def is_typed(course: CourseData) -> bool:
    return course.students is not None and not course.counted

"""A made-up university with the counts of the case study's Table 1, for the demo and the benchmarks."""

from datetime import date
from random import Random

from scheduling.exchange.data import AVOID, Holiday, Mark, Records, TermData
from scheduling.exchange.synthetic._variety import PATTERNS, vary
from scheduling.exchange.synthetic.campus import Campus
from solver.rules import Rules

HOLIDAYS = (
    Holiday(date(2027, 2, 1), "Constitution Day"),
    Holiday(date(2027, 3, 15), "Benito Juárez's birthday"),
    *(Holiday(date(2027, 3, day), "Holy Week") for day in range(22, 27)),
    Holiday(date(2027, 5, 5), "Battle of Puebla"),
)


def university(seed: int = 0, scale: int = 1, *, records: bool = False, varied: bool = False) -> TermData:
    """`scale` campuses that share only their subjects. The draft is a legal timetable.

    With `records`, each campus has 12,000 students' transcripts and enrolments, from which mediation
    arrives at the same students and groups. A `varied` one has patterns, parts, weeks, cross-listings, online
    courses and shared rooms too, and counts start times and professors' gaps.
    """
    chance = Random(seed)
    campuses = [Campus(chance, number if scale > 1 else None, records) for number in range(1, scale + 1)]
    for campus in campuses if varied else ():
        vary(campus, chance)
    subjects = {code: subject for campus in campuses for code, subject in campus.subjects.items()}
    return TermData(
        name="Spring 2027 (synthetic)",
        first_day=date(2027, 1, 11),
        last_day=date(2027, 5, 14),
        time_zone="America/Mexico_City",
        holidays=HOLIDAYS,
        marks=(Mark(4, 21 * 60, 22 * 60, AVOID),),
        rules=Rules(same_start=10, professor_gaps=1) if varied else Rules(),
        patterns=PATTERNS if varied else (),
        departments=tuple(pair for campus in campuses for pair in campus.departments),
        rooms=tuple(room for campus in campuses for room in campus.rooms),
        professors=tuple(professor for campus in campuses for professor in campus.professors),
        groups=tuple(group for campus in campuses for group in campus.groups),
        subjects=tuple(subjects[code] for code in sorted(subjects)),
        courses=tuple(course for campus in campuses for course in campus.courses.values()),
        requests=tuple(request for campus in campuses for request in campus.requests),
        records=Records(
            transcripts=tuple(row for campus in campuses for row in campus.transcripts),
            enrolments=tuple(row for campus in campuses for row in campus.enrolments),
        ),
    )

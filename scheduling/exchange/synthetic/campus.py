"""A planned campus as term data: names, professors, marks, requests and student records.

Marks and approved requests are chosen so that the planted timetable respects them.
"""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from scheduling.exchange.data import (
    APPROVED,
    AVOID,
    DEFAULT_PERIODS,
    FORBIDDEN,
    PENDING,
    REFUSED,
    BlockData,
    CourseData,
    GroupData,
    Mark,
    Placed,
    ProfessorData,
    RequestData,
    RoomData,
    SubjectData,
)
from scheduling.exchange.synthetic import catalogue
from scheduling.exchange.synthetic.plan import DAYS, SHIFT, Cohort, Section, curriculum, plan_campus
from solver.problem import Slots, day_bits, slots

FIRST_HOUR = DEFAULT_PERIODS[0].start // 60
MOST_COURSES = 4
# (days, from, to): the ways in which part-time professors are away.
ABSENCES = (
    *((DAYS, start, end) for start, end in ((7, 9), (7, 12), (7, 14), (14, 22), (17, 22), (20, 22))),
    *(((day,), 7, 22) for day in DAYS),
    ((0, 2), 7, 14),
    ((1, 3), 14, 22),
)
REASONS = {
    "step-free": "Cannot use stairs this term.",
    "hearing loop": "A student uses a hearing aid.",
    "video conferencing": "Guest lecturers join by video.",
    "projector": "The course is taught from slides.",
}
REQUESTS = [APPROVED] * 45 + [PENDING] * 8 + [REFUSED] * 4
# Students who also enrol in a course of the next year, which mediation refuses.
HOPEFULS = 40


class Campus:
    """`number` is None for a university with one campus."""

    def __init__(self, chance: Random, number: int | None, with_records: bool) -> None:
        self.chance, self.with_records = chance, with_records
        self.prefix = f"{number}-" if number else ""
        self.suffix = f", Campus {number}" if number else ""
        self.departments = [(f.name + self.suffix, f.department) for f in catalogue.FACULTIES]
        self.rooms: list[RoomData] = []
        self.professors: list[ProfessorData] = []
        self.groups: list[GroupData] = []
        self.subjects: dict[str, SubjectData] = {}
        self.courses: dict[Section, CourseData] = {}
        self.transcripts: list[tuple[str, str]] = []
        self.enrolments: list[tuple[str, str]] = []
        self.cohorts: list[Cohort] = []
        # By the group's code. Only a campus with records knows the members.
        self.sizes: dict[str, int] = {}
        self.members: dict[str, list[str]] = defaultdict(list)
        self._names: set[str] = set()
        self._numbers: Counter[str] = Counter()

        for instance, rooms, cohorts in plan_campus(chance, self.prefix):
            space = instance.space + self.suffix
            self._add_rooms(space, rooms, cohorts)
            teachers = self._add_professors(instance.professors, cohorts)
            for cohort in cohorts:
                self._add_cohort(space, cohort, teachers)
            self.cohorts += cohorts
        self.requests = list(self._requests())
        if with_records:
            self._add_records(self.cohorts)

    def _next(self, series: str) -> int:
        self._numbers[series] += 1
        return self._numbers[series]

    def _add_rooms(self, space: str, rooms: list[RoomData], cohorts: list[Cohort]) -> None:
        booked: Counter[str] = Counter()
        for cohort in cohorts:
            for section in cohort.sections:
                booked[section.room.code] |= section.busy
        for room in rooms:
            start = self.chance.choice((7, 13, 19))
            upkeep = ((self.chance.choice(DAYS),), start, start + 3)
            closed = self.chance.random() < 0.15 and not _mask(*upkeep) & booked[room.code]
            self.rooms.append(replace(room, space=space, marks=_marks(*upkeep, FORBIDDEN) if closed else ()))

    def _add_professors(self, count: int, cohorts: list[Cohort]) -> dict[Section, str]:
        """Everybody teaches one course; the courses left over go to a colleague who is free."""
        by_faculty: dict[str, list[list[Section]]] = defaultdict(list)
        for cohort in cohorts:
            by_faculty[cohort.faculty.code] += [[section] for section in cohort.sections]
        faculties = list(by_faculty.values())
        spare = sum(map(len, faculties)) - count
        while spare:
            loads = self.chance.choice(faculties)
            # Few take the extra courses, as full-time staff do.
            taker, giver = self.chance.choice(loads[:3]), self.chance.choice(loads)
            if len(taker) >= MOST_COURSES:
                taker = self.chance.choice(loads)
            if giver is not taker and len(giver) == 1 and _can_teach([*taker, *giver]):
                taker += giver
                loads.remove(giver)
                spare -= 1
        teachers: dict[Section, str] = {}
        for load in (load for loads in faculties for load in loads):
            self.professors.append(self._professor(sum(section.busy for section in load)))
            teachers |= dict.fromkeys(load, self.professors[-1].code)
        return teachers

    def _professor(self, busy: Slots) -> ProfessorData:
        while True:
            parts = [self.chance.choice(catalogue.GIVEN_NAMES), *self.chance.sample(catalogue.SURNAMES, 2)]
            if (name := " ".join(parts)) not in self._names:
                break
        self._names.add(name)
        marks: tuple[Mark, ...] = ()
        for level, odds in ((FORBIDDEN, 0.55), (AVOID, 0.25)):
            absences = [absence for absence in ABSENCES if not _MASKS[absence] & busy]
            if absences and self.chance.random() < odds:
                absence = self.chance.choice(absences)
                marks += _marks(*absence, level)
                busy |= _MASKS[absence]
        user = unicodedata.normalize("NFD", ".".join(parts)).encode("ascii", "ignore").decode().lower()
        email = f"{user}{self.prefix.rstrip('-')}@example.org"
        return ProfessorData(f"{self.prefix}P{self._next('professor'):04}", name, email, marks=marks)

    def _add_cohort(self, space: str, cohort: Cohort, teachers: dict[Section, str]) -> None:
        faculty, lesson = cohort.faculty, cohort.kind.lesson
        for year in range(cohort.year + 1):
            self.subjects |= {subject.code: subject for subject in curriculum(faculty, cohort.kind, year)}
        shift = _marks(DAYS, 7, 11, FORBIDDEN) if cohort.evening else _marks(DAYS, 18, 22, AVOID)
        attending = defaultdict(list)
        for size, sections in cohort.groups:
            stem = f"{faculty.code}{'-' + lesson[0] if lesson else ''}-{2 * cohort.year + 2}"
            letter = chr(ord("A") - 1 + self._next(stem))
            title = f"{faculty.name} {lesson.lower()}s" if lesson else faculty.name
            name = f"{title}, semester {2 * cohort.year + 2}, group {letter}"
            self.groups.append(GroupData(self.prefix + stem + letter, name, self.with_records, shift))
            self.sizes[self.groups[-1].code] = size
            for section in sections:
                attending[section].append(self.groups[-1].code)
        for section in cohort.sections:
            subject = section.subject
            self.courses[section] = CourseData(
                code=f"{self.prefix}{subject.code}-{self._next(subject.code):02}",
                blocks=tuple(
                    BlockData(length, placed=Placed(day, DEFAULT_PERIODS[start].start, section.room.code))
                    for day, start, length in section.meetings
                ),
                name=subject.name,
                faculty=faculty.name + self.suffix,
                space=space,
                room_type=cohort.kind.type,
                students=section.students,
                counted=self.with_records,
                professors=(teachers[section],),
                groups=tuple(attending[section]),
                subject=subject.code,
            )

    def _requests(self) -> Iterator[RequestData]:
        sections = self.chance.sample(list(self.courses), len(REQUESTS))
        for section, status in zip(sections, REQUESTS, strict=True):
            course, room = self.courses[section], section.room
            request = RequestData(course.code, course.professors[0], status=status)
            if status == REFUSED:
                request = replace(request, comment="That room is in too much demand to reserve.")
            if room.features and status != REFUSED and self.chance.random() < 0.7:
                feature = self.chance.choice(room.features)
                yield replace(request, features=(feature,), reason=REASONS[feature])
            else:
                yield replace(request, room=room.code, reason="The course's equipment is kept there.")

    def _add_records(self, cohorts: list[Cohort]) -> None:
        hopeful = set(self.chance.sample(range(len(cohorts) - 1), HOPEFULS))
        groups = iter(self.groups)
        for index, cohort in enumerate(cohorts):
            years = [curriculum(cohort.faculty, cohort.kind, year) for year in range(cohort.year)]
            passed = [subject.code for subjects in years for subject in subjects]
            for size, sections in cohort.groups:
                members = self.members[next(groups).code]
                for _ in range(size):
                    student = f"{self.prefix}S{self._next('student'):05}"
                    members.append(student)
                    self.transcripts += [(student, subject) for subject in passed]
                    self.enrolments += [(student, self.courses[section].code) for section in sections]
            if index in hopeful and cohorts[index + 1].year > cohort.year:
                self.enrolments.append((student, self.courses[cohorts[index + 1].sections[0]].code))


def _can_teach(sections: list[Section]) -> bool:
    busy = 0
    for section in sections:
        if busy & section.busy:
            return False
        busy |= section.busy
    return len(sections) <= MOST_COURSES and all(day_bits(busy, day).bit_count() <= SHIFT for day in DAYS)


def _mask(days: Sequence[int], start: int, end: int) -> Slots:
    return sum(slots(day, start - FIRST_HOUR, end - start) for day in days)


def _marks(days: Sequence[int], start: int, end: int, level: str) -> tuple[Mark, ...]:
    return tuple(Mark(day, start * 60, end * 60, level) for day in days)


_MASKS = {absence: _mask(*absence) for absence in ABSENCES}

"""The skeleton of one campus: cohorts, their courses and groups, and a legal timetable for them.

Each cohort gets one shift of one room to itself, so the timetable is legal by construction. Courses
are then scattered to other rooms that happen to be free.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from random import Random

from scheduling.exchange.data import RoomData, SubjectData
from scheduling.exchange.synthetic import catalogue
from scheduling.exchange.synthetic.catalogue import Faculty, InstancePlan, RoomKind
from solver.problem import Slots, slots

DAYS = range(5)
SHIFT = 7
MOST_WEEKLY_LECTURES = 31
PATTERNS = {
    2: ((2,), (2,), (1, 1)),
    3: ((3,), (2, 1), (2, 1), (1, 1, 1)),
    4: ((2, 2), (2, 2), (2, 2), (2, 1, 1), (4,)),
    5: ((2, 2, 1), (3, 2)),
    6: ((2, 2, 2), (3, 3)),
}
FEATURES = (("projector", 0.7), ("hearing loop", 0.1), ("video conferencing", 0.15))


@dataclass(eq=False)
class Section:
    """`meetings` are (day, first period, length)."""

    subject: SubjectData
    lectures: int
    room: RoomData
    meetings: list[tuple[int, int, int]] = field(default_factory=list)
    students: int = 0

    @property
    def busy(self) -> Slots:
        return sum(slots(*meeting) for meeting in self.meetings)


@dataclass(eq=False)
class Cohort:
    """`groups` holds each group's size and sections."""

    faculty: Faculty
    kind: RoomKind
    year: int
    room: RoomData
    evening: bool
    sections: list[Section] = field(default_factory=list)
    groups: list[tuple[int, list[Section]]] = field(default_factory=list)


def share(total: int, weights: Sequence[int]) -> list[int]:
    """Whole parts of a total, in proportion to the weights."""
    parts, whole, so_far, given = [], sum(weights), 0, 0
    for weight in weights:
        so_far += weight
        parts.append(total * so_far // whole - given)
        given += parts[-1]
    return parts


def plan_campus(chance: Random, prefix: str) -> list[tuple[InstancePlan, list[RoomData], list[Cohort]]]:
    campus = []
    for instance in catalogue.INSTANCES:
        rooms = [room for kind in instance.rooms for room in _rooms(chance, kind, prefix)]
        cohorts = list(_cohorts(chance, instance, rooms))
        _add_sections(chance, instance, cohorts)
        campus.append((instance, rooms, cohorts))
    sizes = iter(share(catalogue.STUDENTS, [c.room.capacity for _, _, cohorts in campus for c in cohorts]))
    for instance, rooms, cohorts in campus:
        for cohort, groups in zip(cohorts, share(instance.groups, [1] * len(cohorts)), strict=True):
            _lay_out_week(chance, cohort)
            _add_groups(chance, cohort, groups, next(sizes))
        _scatter(chance, rooms, [section for cohort in cohorts for section in cohort.sections])
    return campus


def curriculum(faculty: Faculty, kind: RoomKind, year: int) -> list[SubjectData]:
    """A year's subjects, the essential ones first. Each requires its strand's subject of the year before."""
    if kind.lesson:
        topics = [*faculty.topics, faculty.name]
        titles = [f"{topic} {kind.lesson}" for topic in topics]
        titles += [f"{faculty.name} Project", f"{faculty.name} Workshop"]
        strands = [
            (faculty.code, 50 + i, [f"{title} {numeral}" for numeral in catalogue.NUMERALS])
            for i, title in enumerate(titles, 1)
        ]
    else:
        department, *common = catalogue.COMMON[faculty.department]
        strands = [
            (faculty.code, i, [stage.format(topic) for stage in catalogue.STAGES])
            for i, topic in enumerate(faculty.topics, 1)
        ]
        strands += [(str(department), i, list(names)) for i, names in enumerate(common, 1)]
        strands.append((catalogue.GENERAL[0], 1, list(catalogue.GENERAL[1])))
    return [
        SubjectData(f"{code}{year + 1}{i:02}", names[year], (f"{code}{year}{i:02}",) if year else ())
        for code, i, names in strands
    ]


def _rooms(chance: Random, kind: RoomKind, prefix: str) -> Iterator[RoomData]:
    counts = share(kind.how_many, [1] * len(kind.buildings))
    for building, count in zip(kind.buildings, counts, strict=True):
        for number in range(count):
            floor, door = divmod(number, 9)
            features = ["step-free"] if floor == 0 else []
            features += [name for name, odds in FEATURES if chance.random() < odds]
            yield RoomData(
                code=f"{prefix}{building}{floor + 1}{door + 1:02}",
                capacity=chance.choice(kind.capacities),
                building=prefix + building,
                type=kind.type,
                features=tuple(sorted(features)),
            )


def _cohorts(chance: Random, instance: InstancePlan, rooms: list[RoomData]) -> Iterator[Cohort]:
    counts = share(instance.cohorts, [kind.how_many for kind in instance.rooms])
    for kind, count in zip(instance.rooms, counts, strict=True):
        faculties = [
            f for f in catalogue.FACULTIES if not kind.users or {f.code, f.department} & set(kind.users)
        ]
        shifts = [(room, evening) for room in rooms if room.type == kind.type for evening in (False, True)]
        homes = iter(chance.sample(shifts, count))
        for faculty, years in zip(faculties, share(count, [1] * len(faculties)), strict=True):
            for year in sorted(year % catalogue.YEARS for year in range(years)):
                yield Cohort(faculty, kind, year, *next(homes))


def _add_sections(chance: Random, instance: InstancePlan, cohorts: list[Cohort]) -> None:
    counts = share(instance.courses, [1] * len(cohorts))
    # Sections of one subject start out equally long; some are then changed to reach the exact total.
    usual: dict[str, int] = {}
    lengths = (3, 4, 4, 4, 5, 6) if instance.lectures > 4 * instance.courses else (2, 3, 3, 4, 4, 4, 4, 5, 5)
    for cohort, count in zip(cohorts, counts, strict=True):
        for subject in curriculum(cohort.faculty, cohort.kind, cohort.year)[:count]:
            lectures = usual.setdefault(subject.code, chance.choice(lengths))
            cohort.sections.append(Section(subject, lectures, cohort.room))
        while _weekly(cohort) > MOST_WEEKLY_LECTURES:
            max(cohort.sections, key=lambda section: section.lectures).lectures -= 1
    missing = instance.lectures - sum(map(_weekly, cohorts))
    while missing:
        cohort, step = chance.choice(cohorts), 1 if missing > 0 else -1
        section = chance.choice(cohort.sections[:4])
        if section.lectures + step in PATTERNS and _weekly(cohort) + step <= MOST_WEEKLY_LECTURES:
            section.lectures += step
            missing -= step


def _weekly(cohort: Cohort) -> int:
    return sum(section.lectures for section in cohort.sections)


def _lay_out_week(chance: Random, cohort: Cohort) -> None:
    """Each block of a course on a different day, and each day without a gap."""
    while True:
        load = [0] * len(DAYS)
        days: list[list[tuple[Section, int]]] = [[] for _ in DAYS]
        patterns = [(section, chance.choice(PATTERNS[section.lectures])) for section in cohort.sections]
        for section, pattern in sorted(patterns, key=lambda pair: -pair[1][0]):
            lightest = sorted(chance.sample(DAYS, len(DAYS)), key=load.__getitem__)
            for day, length in zip(lightest, pattern, strict=False):
                load[day] += length
                days[day].append((section, length))
        if max(load) <= SHIFT:
            break
    for day, blocks in enumerate(days):
        start = SHIFT * cohort.evening + chance.randint(0, SHIFT - load[day])
        for section, length in chance.sample(blocks, len(blocks)):
            section.meetings.append((day, start, length))
            start += length
    for section in cohort.sections:
        section.meetings.sort(key=lambda meeting: -meeting[2])


def _add_groups(chance: Random, cohort: Cohort, count: int, students: int) -> None:
    """Each group leaves out a different course, so none lies within another."""
    sizes = share(students, [chance.randint(2, 4) for _ in range(count)])
    for size, left_out in zip(sizes, chance.sample(cohort.sections, count), strict=True):
        taken = [section for section in cohort.sections if section is not left_out]
        cohort.groups.append((size, taken))
        for section in taken:
            section.students += size


def _scatter(chance: Random, rooms: list[RoomData], sections: list[Section]) -> None:
    booked: Counter[str] = Counter()
    for section in sections:
        booked[section.room.code] |= section.busy
    for section in chance.sample(sections, len(sections)):
        busy = section.busy
        for room in chance.sample(rooms, 6):
            fits = room.type == section.room.type and room.capacity >= section.students
            if fits and not booked[room.code] & busy:
                booked[section.room.code] ^= busy
                booked[room.code] |= busy
                section.room = room
                break

"""A plain campus reworked as universities run theirs: patterns, parts, weeks, listings and shared rooms.

Each part takes the place and the professor of a course, so the number of courses stays. Whatever changes
is planted again, in hours that are free in every week, so the timetable stays legal.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from random import Random

from scheduling.exchange.data import (
    DEFAULT_DAYS,
    DEFAULT_PERIODS,
    BlockData,
    CourseData,
    Listing,
    PatternData,
    PatternRow,
    Placed,
    RoomData,
)
from scheduling.exchange.patterns import longest_shape, shapes
from scheduling.exchange.synthetic import catalogue
from scheduling.exchange.synthetic.campus import Campus
from scheduling.exchange.synthetic.plan import Cohort
from scheduling.exchange.usual import run_of_rows
from solver.problem import MAX_PERIODS, Slots, Week
from solver.weeks import EITHER, EVEN, ODD

_WEEK = Week(DEFAULT_DAYS, DEFAULT_PERIODS)
_HOUR = 60


def _rows(days: Sequence[tuple[int, ...]], first: int, last: int, step: int, length: int) -> list[PatternRow]:
    """Few want the day's first hour."""
    rows = run_of_rows(days, range(first, last + 1, step), length)
    return [row._replace(penalty=int(row.start == _WEEK.periods[0].start)) for row in rows]


_ONCE = [(day,) for day in DEFAULT_DAYS]
_THRICE = PatternData("Mon-Wed-Fri 50", tuple(_rows([(0, 2, 4)], 7 * _HOUR, 20 * _HOUR, 60, 50)))
_TWICE = PatternData("Tue-Thu 75", tuple(_rows([(1, 3)], 7 * _HOUR, 21 * _HOUR, 90, 75)))
_EVENING = PatternData("Evening 170", tuple(_rows(_ONCE[:4], 18 * _HOUR, 18 * _HOUR + 30, 30, 170)))
_ANY = PatternData("150 minutes a week", _THRICE.rows + _TWICE.rows)
PATTERNS = (_THRICE, _TWICE, _EVENING, _ANY)
# The times of a part, which has no pattern.
_TWO_HOURS = _rows(_ONCE, 7 * _HOUR, 19 * _HOUR, 60, 120)

# Of the classroom cohorts. Labs are for those whose faculty has any.
_WITH_LABS, _WITH_HYBRID, _WITH_SECOND_ROOM, _WITH_HALVES, _WITH_ALTERNATING = 0.7, 0.15, 0.04, 0.25, 0.08
# Of their other courses.
_ONLINE, _VIRTUAL, _IN_THE_FIELD, _FORTNIGHTLY, _PATTERNED, _LISTED = 0.04, 0.015, 0.15, 0.02, 0.4, 0.04
_FIELD_WORKERS = ("AGR", "GEO", "ENV")
_HALVES = ("1-9", "10-18")
_OPEN_SEATS = 500


def vary(campus: Campus, chance: Random) -> None:
    variety = _Variety(campus, chance)
    for cohort in campus.cohorts:
        if not cohort.kind.lesson:
            variety.rework(cohort)
    variety.finish()


def _hours(days: Sequence[int], start: int, end: int) -> Slots:
    return sum(_WEEK.covering(start, end) << day * MAX_PERIODS for day in days)


def _busy(course: CourseData) -> Slots:
    placed = ((block.placed, block.length) for block in course.blocks if block.placed)
    return sum(_hours([at.day], at.start, at.end or at.start + length * _HOUR) for at, length in placed)


def _room(course: CourseData) -> str | None:
    return course.blocks[0].placed.room if course.blocks[0].placed else None


def _moved(course: CourseData, room: str | None) -> CourseData:
    blocks = (replace(b, placed=b.placed and b.placed._replace(room=room)) for b in course.blocks)
    return replace(course, blocks=tuple(blocks), needs_room=room is not None)


def _at(course: CourseData, row: PatternRow, lengths: Sequence[int]) -> CourseData:
    """In no room yet. The blocks beyond the row's days are spare."""
    end = None if row.start % _HOUR == 0 and row.end - row.start == lengths[0] * _HOUR else row.end
    places = iter([Placed(day, row.start, None).having(end) for day in row.days])
    return replace(course, blocks=tuple(BlockData(length, placed=next(places, None)) for length in lengths))


class _Variety:
    def __init__(self, campus: Campus, chance: Random) -> None:
        self.campus, self.chance = campus, chance
        self.sections = {course.code: section for section, course in campus.courses.items()}
        self.requested = {request.course for request in campus.requests}
        self.replaced: set[str] = set()
        self.enrolments: list[tuple[str, str]] = []
        self.listings = 0
        space = campus.rooms[0].space
        self.virtual = RoomData(f"{campus.prefix}Virtual", _OPEN_SEATS, "", "virtual", (), space, shared=True)
        self.field = replace(self.virtual, code=f"{campus.prefix}Field", type="field")
        # By code, which rooms, professors and groups do not share. What is to be avoided counts as closed.
        self.closed: dict[str, Slots] = {}
        for things in (campus.rooms, campus.professors, campus.groups):
            for thing in things:
                self.closed[thing.code] = sum(_hours([mark.day], *mark[1:3]) for mark in thing.marks)
        self.busy: Counter[str] = Counter()
        for course in campus.courses.values():
            self.toggle(course)

    def toggle(self, course: CourseData) -> None:
        """Books its hours, or gives them back."""
        hours = _busy(course)
        for code in filter(None, (*course.professors, *course.groups, _room(course))):
            self.busy[code] ^= hours

    def is_free(self, codes: Sequence[str], hours: Slots) -> bool:
        return not any((self.busy[code] | self.closed[code]) & hours for code in codes)

    def odds(self, share: float) -> bool:
        return self.chance.random() < share

    def plant(self, course: CourseData, times: Sequence[CourseData], apart: Slots = 0) -> CourseData | None:
        """The first of `times` for which its people and a room are free, now booked."""
        for timed in times:
            hours = _busy(timed)
            if hours & apart or not self.is_free((*course.professors, *course.groups), hours):
                continue
            rooms = (
                room.code
                for room in self.chance.sample(self.campus.rooms, len(self.campus.rooms))
                if room.type == course.room_type and room.capacity >= (course.students or 0)
            )
            room = next((code for code in rooms if self.is_free([code], hours)), None)
            if room or not course.needs_room:
                planted = _moved(replace(course, blocks=timed.blocks), room if course.needs_room else None)
                self.toggle(planted)
                return planted
        return None

    def keep(self, old: CourseData, new: CourseData) -> None:
        self.campus.courses[self.sections[old.code]] = new

    def rework(self, cohort: Cohort) -> None:
        courses = [self.campus.courses[section] for section in cohort.sections]
        plain = [course for course in courses if course.code not in self.requested]
        self.add_parts(cohort, plain)
        for weeks, share in ((_HALVES, _WITH_HALVES), ((ODD, EVEN), _WITH_ALTERNATING)):
            if self.odds(share):
                self.alternate(plain, weeks)
        for course in plain:
            varied = self.varied(cohort, course)
            self.keep(course, self.listed(cohort, varied) if self.odds(_LISTED) else varied)

    def add_parts(self, cohort: Cohort, plain: list[CourseData]) -> None:
        """Only a course that all the groups take makes way: else one group would lie within another."""
        lecture = plain[0]
        spare = [course for course in plain[1:] if len(course.groups) == len(cohort.groups)][::-1]
        part = replace(lecture, part_of=lecture.code, subject="")
        labs = [room for room in self.campus.rooms if room.type == _lab_type(cohort.faculty.code)]
        if labs and self.odds(_WITH_LABS):
            lab = replace(part, kind="lab", space=labs[0].space, room_type=labs[0].type)
            parts = [
                replace(lab, code=f"{lecture.code}-L{n + 1}", groups=groups, students=self.size(groups))
                for n, groups in enumerate((lecture.groups[::2], lecture.groups[1::2]))
            ]
        elif self.odds(_WITH_HYBRID):
            online = replace(part, code=f"{lecture.code}-W", kind="online", room_type="", needs_room=False)
            parts = [replace(online, place=_link(lecture))]
        elif self.odds(_WITH_SECOND_ROOM):
            second = replace(part, code=f"{lecture.code}-R2", kind="overflow", with_parent=True, groups=())
            parts = [replace(second, students=(lecture.students or 0) // 2, counted=False)]
        else:
            return
        if len(spare) >= len(parts) and self.exchange(lecture, spare[: len(parts)], parts):
            self.keep(lecture, replace(lecture, kind="lecture"))
            plain[:] = [course for course in plain[1:] if course.code not in self.replaced]

    def exchange(self, lecture: CourseData, old: list[CourseData], parts: list[CourseData]) -> bool:
        """All or none."""
        for course in old:
            self.toggle(course)
        planted = []
        for course, part in zip(old, parts, strict=True):
            part = replace(part, professors=course.professors)
            if part.with_parent:
                planted.append(self.plant(part, [lecture]))
            else:
                times = [_at(part, row, [2]) for row in self.chance.sample(_TWO_HOURS, len(_TWO_HOURS))]
                planted.append(self.plant(part, times, apart=_busy(lecture)))
        found = [part for part in planted if part]
        if len(found) < len(parts):
            for course in (*found, *old):
                self.toggle(course)
            return False
        for course, part in zip(old, found, strict=True):
            self.keep(course, part)
            self.replaced.add(course.code)
            self.enrolments += [(s, part.code) for group in part.groups for s in self.campus.members[group]]
        return True

    def size(self, groups: Sequence[str]) -> int:
        return sum(self.campus.sizes[group] for group in groups)

    def alternate(self, plain: list[CourseData], weeks: tuple[str, str]) -> None:
        """Two courses take turns in the hours and the room of the larger."""
        for pair in combinations(plain, 2):
            guest, host = sorted(pair, key=lambda course: course.students or 0)
            people = {*guest.professors, *guest.groups} - {*host.professors, *host.groups}
            if self.is_free(sorted(people), _busy(host)):
                self.toggle(guest)
                for code in people:
                    self.busy[code] |= _busy(host)
                self.keep(host, replace(host, weeks=weeks[0]))
                self.keep(guest, replace(guest, weeks=weeks[1], blocks=host.blocks))
                plain[:] = [course for course in plain if course not in pair]
                return

    def varied(self, cohort: Cohort, course: CourseData) -> CourseData:
        if self.odds(_ONLINE):
            self.toggle(course)
            place = _link(course) if self.odds(0.8) else "Online, in the virtual campus"
            course = replace(_moved(course, None), room_type="", place=place)
            self.toggle(course)
            return course
        if cohort.faculty.code in _FIELD_WORKERS and self.odds(_IN_THE_FIELD):
            return replace(_moved(course, self.field.code), room_type=self.field.type)
        if self.odds(_VIRTUAL):
            moved = _moved(course, self.virtual.code)
            return replace(moved, room_type=self.virtual.type, place=_link(course))
        if self.odds(_FORTNIGHTLY):
            weeks = self.chance.choice((ODD, EVEN))
            blocks = (replace(b, placed=b.placed and b.placed.having(None, weeks)) for b in course.blocks)
            return replace(course, weeks=EITHER, blocks=tuple(blocks))
        return self.patterned(cohort, course) if self.odds(_PATTERNED) else course

    def patterned(self, cohort: Cohort, course: CourseData) -> CourseData:
        """As it was, if no row is free."""
        pattern = self.chance.choice([p for p in PATTERNS if cohort.evening or p is not _EVENING])
        wanted = replace(course, meeting_pattern=pattern.code, any_shape=pattern is _ANY)
        self.toggle(course)
        if planted := self.plant(wanted, list(self.times(wanted, pattern))):
            return planted
        self.toggle(course)
        return course

    def times(self, course: CourseData, pattern: PatternData) -> Iterator[CourseData]:
        rows = list(shapes(pattern, _WEEK).items())
        for row, shape in self.chance.sample(rows, len(rows)):
            yield _at(course, row, longest_shape(pattern, _WEEK) if course.any_shape else shape)

    def listed(self, cohort: Cohort, course: CourseData) -> CourseData:
        """Under a code of another faculty of its department too."""
        own = cohort.faculty
        others = [f for f in catalogue.FACULTIES if f.department == own.department and f != own]
        other = self.chance.choice(others)
        self.listings += 1
        code = f"{self.campus.prefix}{other.code}{cohort.year + 1}90-{self.listings:02}"
        name = f"{course.name} for {other.name}" if self.odds(0.5) else ""
        return replace(course, also=(Listing(code, name),))

    def finish(self) -> None:
        self.campus.rooms += [self.virtual, self.field]
        kept = [row for row in self.campus.enrolments if row[1] not in self.replaced]
        self.campus.enrolments = kept + self.enrolments


def _lab_type(faculty: str) -> str | None:
    kinds = (kind for instance in catalogue.INSTANCES for kind in instance.rooms)
    return next((kind.type for kind in kinds if kind.lesson == "Lab" and faculty in kind.users), None)


def _link(course: CourseData) -> str:
    return f"https://meet.example.org/{course.code.lower()}"

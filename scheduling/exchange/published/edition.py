"""What a release holds. It depends on no row of the database, so no later edit can reach it.

It is stored as JSON with a version. A field added later, at the end of its class, takes its default when an
older release is opened; any other change needs a new VERSION, and a migration to keep older programs off it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import msgspec

from scheduling.exchange.courses import ancestors, settled
from scheduling.exchange.data import FORBIDDEN, CourseData, Listing, TermData, clock
from scheduling.exchange.published.calendar import MOST_WEEKS
from solver.bundles import unplaced_blocks
from solver.detail import Detailed
from solver.errors import InputError, gettext_noop
from solver.occupancy import minutes_of
from solver.problem import Period, Problem, Timetable
from solver.weeks import EVERY_WEEK, parse_weeks, week_number

VERSION = 2
ROOM, GROUP, PROFESSOR, COURSE, FACULTY = KINDS = ("room", "group", "professor", "course", "faculty")

# How many releases a process keeps in memory, with what it has derived from them.
KEPT = 6

# Whose week: a kind and a code. A faculty's code is its name.
Owner = tuple[str, str]


class Spot(NamedTuple):
    """A room, and a `venue`: words or a link. Either may be blank."""

    room: str
    venue: str


class Particulars(NamedTuple):
    """What a meeting of a plain course lacks. `weeks` are those that it takes, of its course's choices.

    `under` has every code of its course's ancestors. A second room has the code of its class's first as its
    `lead`, and only the people whom that lacks. Each room of such a class has all of them as its `spots`.
    """

    weeks: str = ""
    venue: str = ""
    kind: str = ""
    part_of: str = ""
    under: tuple[str, ...] = ()
    also: tuple[Listing, ...] = ()
    is_patterned: bool = False
    lead: str = ""
    spots: tuple[Spot, ...] = ()


PLAIN = Particulars()


class Meeting(NamedTuple):
    """A placed block. In their natural order, meetings run through the week.

    It unpacks without its `detail`, so copy it with `_replace`.
    """

    day: int
    start: int
    end: int
    course: str
    room: str
    name: str
    faculty: str
    professors: tuple[str, ...]
    groups: tuple[str, ...]
    key: str

    @property
    def detail(self) -> Particulars:
        return PLAIN

    def having(self, *values: Any, **changes: Any) -> "Meeting":
        """With these as its detail, or with some of it changed."""
        detail = (Particulars(*values) if values else self.detail)._replace(**changes)
        if detail == PLAIN:
            return Meeting(*self)
        detailed = _DetailedMeeting(*self)
        detailed.detail = detail
        return detailed

    @property
    def title(self) -> str:
        return self.name or self.course

    @property
    def hours(self) -> str:
        return f"{clock(self.start)}–{clock(self.end)}"

    @property
    def place(self) -> tuple[int, int, int, str]:
        return self.day, self.start, self.end, self.room

    @property
    def rooms(self) -> tuple[str, ...]:
        """Of its whole class."""
        return tuple(dict.fromkeys(room for room, _venue in self._spots() if room))

    @property
    def venues(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(venue for _room, venue in self._spots() if venue))

    def _spots(self) -> tuple[tuple[str, str], ...]:
        return self.detail.spots or ((self.room, self.detail.venue),)

    @property
    def sitting(self) -> tuple[Any, ...]:
        """All of when and where it is."""
        return self.place, self.detail.weeks, self.rooms, self.venues

    @property
    def occasion(self) -> tuple[str, int, int]:
        """The same for all the rooms of one class."""
        return self.detail.lead or self.course, self.day, self.start

    @property
    def week_mask(self) -> int:
        return parse_weeks(self.detail.weeks, MOST_WEEKS)[0].mask if self.detail.weeks else EVERY_WEEK

    def meets_in(self, week: int) -> bool:
        return not self.detail.weeks or (week > 0 and bool(self.week_mask >> (week - 1) & 1))

    def listed_as(self, code: str) -> "Meeting":
        """Under one of its other codes, of which its own is then the first."""
        names = dict(self.detail.also)
        if code not in names:
            return self
        shown = self._replace(course=code, name=names.pop(code))
        return shown.having(also=(Listing(self.course, self.name), *map(Listing._make, names.items())))

    def owners(self) -> Iterator[Owner]:
        """The weeks that show it. Most show a second room through its lead."""
        detail = self.detail
        yield COURSE, self.course
        if detail is not PLAIN:
            yield from ((COURSE, listing.code) for listing in detail.also)
            yield from ((COURSE, code) for code in (() if detail.lead else detail.under))
        if self.room:
            yield ROOM, self.room
        if self.faculty and not detail.lead:
            yield FACULTY, self.faculty
        yield from ((PROFESSOR, code) for code in self.professors)
        yield from ((GROUP, code) for code in self.groups)


class _DetailedMeeting(Detailed, Meeting):
    detail: Particulars = PLAIN


class Amendment(NamedTuple):
    """One block before and after release `number`. None means that it was not, or is no longer, there."""

    before: Meeting | None
    after: Meeting | None
    number: int

    @property
    def meeting(self) -> Meeting:
        return self.after or self.before  # type: ignore[return-value]

    def parts(self) -> Iterator[tuple[Owner, "Amendment"]]:
        """The change as each week that it affects sees it."""
        before = set(self.before.owners()) if self.before else set()
        after = set(self.after.owners()) if self.after else set()
        yield from ((owner, self._replace(after=None)) for owner in before - after)
        yield from ((owner, self._replace(before=None)) for owner in after - before)
        if self.before and self.after and self.before.sitting != self.after.sitting:
            yield from ((owner, self) for owner in before & after)


class Room(NamedTuple):
    """`closed` holds the (day, start, end) of its forbidden periods."""

    code: str
    building: str
    capacity: int
    type: str
    features: tuple[str, ...]
    closed: tuple[tuple[int, int, int], ...]


@dataclass(frozen=True, eq=False)
class Edition:
    """`names` has every week's title by kind and code. `changes` are the recent ones, oldest first.

    `dates` says when each release in `changes`, and the first one, came out.
    `unplaced` has a meeting with no time or room for each course that lacks a block.
    The `names` of courses include their other codes.
    `professor_rows` only recognises a professor whose code has been changed since.
    """

    term: str
    first_day: date | None
    last_day: date | None
    time_zone: str
    days: tuple[int, ...]
    periods: tuple[Period, ...]
    holidays: dict[date, str]
    rooms: dict[str, Room]
    names: dict[str, dict[str, str]]
    meetings: tuple[Meeting, ...]
    changes: tuple[Amendment, ...]
    dates: dict[int, date]
    unplaced: tuple[Meeting, ...]
    professor_rows: dict[str, int]
    shared_rooms: tuple[str, ...] = ()

    @cached_property
    def weeks(self) -> dict[Owner, list[Meeting]]:
        return _weeks(self.meetings)

    @cached_property
    def unplaced_by_owner(self) -> dict[Owner, list[Meeting]]:
        return _weeks(self.unplaced)

    @cached_property
    def uses_weeks(self) -> bool:
        return any(meeting.detail.weeks for meeting in self.meetings)

    @cached_property
    def courses(self) -> dict[str, Meeting]:
        """For each code, a meeting of that course as it is listed under it, placed or not."""
        found = {meeting.course: meeting for meeting in (*self.unplaced, *self.meetings)}
        return found | {code: m.listed_as(code) for m in found.values() for code, _name in m.detail.also}

    @cached_property
    def in_several_rooms(self) -> dict[tuple[str, int, int], list[Meeting]]:
        """By their occasion, each with its lead first."""
        found = defaultdict(list)
        for meeting in sorted((m for m in self.meetings if m.detail.spots), key=lambda m: m.detail.lead):
            found[meeting.occasion].append(meeting)
        return dict(found)

    @cached_property
    def professor_codes(self) -> dict[int, str]:
        return {row: code for code, row in self.professor_rows.items()}

    @cached_property
    def changes_by_owner(self) -> dict[Owner, list[Amendment]]:
        return by_owner(self.changes)

    def week_of(self, day: date) -> int:
        """A term without dates runs from its first release."""
        return week_number(self.first_day or self.dates[1], day)

    def has_date(self, day: date) -> bool:
        return (self.first_day or day) <= day <= (self.last_day or day)

    def weeks_on(self, day: date) -> int:
        """The set of weeks, one or none, whose classes of that weekday meet on a date."""
        if not self.has_date(day) or day in self.holidays:
            return 0
        # No course names a week beyond these, so only a class of every week has such a bit.
        return 1 << (week - 1 if 0 < (week := self.week_of(day)) <= MOST_WEEKS else MOST_WEEKS)

    def to_json(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)} | {
            "version": VERSION,
            "holidays": list(self.holidays.items()),
            "rooms": list(self.rooms.values()),
            "dates": list(self.dates.items()),
            "meetings": list(map(_in_full, self.meetings)),
            "unplaced": list(map(_in_full, self.unplaced)),
            "changes": [(a and _in_full(a), b and _in_full(b), number) for a, b, number in self.changes],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Edition":
        check_version(stored.get("version"))
        keyed = {
            "holidays": dict(stored["holidays"]),
            "rooms": {room[0]: room for room in stored["rooms"]},
            "dates": dict(stored["dates"]),
        }
        apart = dict.fromkeys(("meetings", "unplaced", "changes"), ())
        return replace(
            msgspec.convert({"professor_rows": {}} | stored | keyed | apart, cls),
            meetings=tuple(map(_from_full, stored["meetings"])),
            unplaced=tuple(map(_from_full, stored.get("unplaced", ()))),
            changes=tuple(
                Amendment(a and _from_full(a), b and _from_full(b), number)
                for a, b, number in stored["changes"]
            ),
        )


def _in_full(meeting: Meeting) -> tuple[Any, ...]:
    return meeting if meeting.detail is PLAIN else (*meeting, meeting.detail)


def _from_full(values: Any) -> Meeting:
    if len(values) == len(Meeting._fields):
        return msgspec.convert(values, Meeting)
    return msgspec.convert(values[:-1], Meeting).having(*msgspec.convert(values[-1], Particulars))


def check_version(version: int | None) -> None:
    """The first releases were stored without one."""
    if (version or 1) > VERSION:
        raise InputError(
            gettext_noop("This release was stored by a newer version of Horarium. Upgrade to open it.")
        )


def _weeks(meetings: Iterable[Meeting]) -> dict[Owner, list[Meeting]]:
    found = defaultdict(list)
    for meeting in meetings:
        for owner in meeting.owners():
            found[owner].append(meeting)
    return dict(found)


def make_edition(
    data: TermData, problem: Problem, timetable: Timetable, professor_rows: dict[str, int]
) -> Edition:
    """Takes only what readers may see: no address, request or availability of a person."""
    by_code = {course.code: course for course in data.courses}
    courses = [_timeless(course, by_code) for course in settled(data.courses)]
    meetings = []
    for index, (block, at) in enumerate(zip(problem.blocks, timetable, strict=True)):
        if at is not None:
            course, choices = courses[block.course], problem.course_of(index).weeks
            room = "" if at.room is None else data.rooms[at.room].code
            time = data.days[at.day], *minutes_of(problem, index, at)
            meeting = Meeting._make((*time, course.course, room, *course[5:9], block.key))
            if choices or course.detail is not PLAIN:
                meeting = meeting.having(*course.detail, weeks=choices[at.choice].text if choices else "")
            meetings.append(meeting)
    unplaced = {courses[problem.blocks[block].course] for block in unplaced_blocks(problem, timetable)}
    return Edition(
        term=data.name,
        first_day=data.first_day,
        last_day=data.last_day,
        time_zone=data.time_zone,
        days=data.days,
        periods=data.periods,
        holidays=dict(data.holidays),
        rooms={
            room.code: Room(
                room.code,
                room.building,
                room.capacity,
                room.type,
                room.features,
                tuple(mark[:3] for mark in room.marks if mark.level == FORBIDDEN),
            )
            for room in data.rooms
        },
        names={
            ROOM: {room.code: room.code for room in data.rooms},
            GROUP: {group.code: group.name or group.code for group in data.groups},
            PROFESSOR: {person.code: person.name or person.code for person in data.professors},
            COURSE: {
                code: name or code for m in courses for code, name in ((m.course, m.name), *m.detail.also)
            },
            FACULTY: {course.faculty: course.faculty for course in data.courses if course.faculty},
        },
        meetings=tuple(sorted(_with_spots(meetings))),
        changes=(),
        dates={},
        unplaced=tuple(sorted(unplaced)),
        professor_rows=professor_rows,
        shared_rooms=tuple(sorted(room.code for room in data.rooms if room.shared)),
    )


def _timeless(course: CourseData, courses: dict[str, CourseData]) -> Meeting:
    """What all of a course's meetings share. A part with no name of its own has its parent's."""
    line = [courses[code] for code in ancestors(course, courses)]
    name = next((each.name for each in (course, *line) if each.name), "")
    firsts = (each.code for each in line if course.with_parent and not each.with_parent)
    detail = Particulars(
        venue=course.place,
        kind=course.kind,
        part_of=course.part_of,
        under=tuple(code for each in line for code in (each.code, *dict(each.also))),
        also=tuple(Listing(code, other or name) for code, other in course.also),
        is_patterned=bool(course.meeting_pattern),
        lead=next(firsts, ""),
    )
    plain = Meeting(0, 0, 0, course.code, "", name, course.faculty, course.professors, course.groups, "")
    return plain.having(*detail)


def _with_spots(meetings: list[Meeting]) -> Iterator[Meeting]:
    seconds = defaultdict(list)
    for meeting in sorted(meeting for meeting in meetings if meeting.detail.lead):
        seconds[meeting.occasion].append(meeting)
    for meeting in meetings:
        if not meeting.detail.lead and (others := seconds.pop(meeting.occasion, None)):
            spots = tuple(Spot(each.room, each.detail.venue) for each in (meeting, *others))
            yield from (each.having(spots=spots) for each in (meeting, *others))
        elif not meeting.detail.lead:
            yield meeting
    # Their leads are unplaced, so no other meeting shows them.
    yield from (meeting.having(lead="") for others in seconds.values() for meeting in others)


def compare(old: Iterable[Meeting], new: Iterable[Meeting], number: int) -> list[Amendment]:
    """The blocks that came, went, moved or changed hands. A new name alone is no change."""
    new = list(new)
    before = _matched(old, new)
    changes = []
    for meeting in new:
        was = before.pop(meeting.key, None)
        if was != meeting and (was is None or _essence(was) != _essence(meeting)):
            changes.append(Amendment(was, meeting, number))
    return changes + [Amendment(was, None, number) for was in before.values()]


def _matched(old: Iterable[Meeting], new: list[Meeting]) -> dict[str, Meeting]:
    """By key. To a reader a patterned course's blocks are all alike, so there the day decides."""
    found = {meeting.key: meeting for meeting in old}
    by_day = {(m.course, m.day): m.key for m in found.values() if m.detail.is_patterned}
    for meeting in new if by_day else ():
        if (key := by_day.pop((meeting.course, meeting.day), meeting.key)) != meeting.key:
            same_day, displaced = found.pop(key), found.get(meeting.key)
            found[meeting.key] = same_day._replace(key=meeting.key)
            if displaced:
                found[key] = displaced._replace(key=key)
                if (displaced.course, displaced.day) in by_day:
                    by_day[displaced.course, displaced.day] = key
    return found


def _essence(meeting: Meeting) -> tuple[Any, ...]:
    return meeting.sitting, set(meeting.professors), set(meeting.groups)


def by_owner(changes: Iterable[Amendment]) -> dict[Owner, list[Amendment]]:
    """Of several changes to one block, a week keeps the last."""
    found: dict[Owner, dict[str, Amendment]] = defaultdict(dict)
    for change in changes:
        for owner, part in change.parts():
            found[owner][part.meeting.key] = part
    return {owner: sorted(parts.values(), key=lambda part: part.meeting) for owner, parts in found.items()}

"""What a release holds. It depends on no row of the database, so no later edit can reach it.

It is stored as JSON with a version. A field added later, at the end of its class, takes its default when an
older release is opened; any other change needs a new VERSION, and a migration to keep older programs off it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import msgspec

from scheduling.exchange.data import FORBIDDEN, TermData, clock
from solver.errors import InputError, gettext_noop
from solver.problem import Period, Problem, Timetable

VERSION = 1
ROOM, GROUP, PROFESSOR, COURSE, FACULTY = KINDS = ("room", "group", "professor", "course", "faculty")

# How many releases a process keeps in memory, with what it has derived from them.
KEPT = 6

# Whose week: a kind and a code. A faculty's code is its name.
Owner = tuple[str, str]


class Meeting(NamedTuple):
    """A placed block. In their natural order, meetings run through the week."""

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
    def title(self) -> str:
        return self.name or self.course

    @property
    def hours(self) -> str:
        return f"{clock(self.start)}–{clock(self.end)}"

    @property
    def place(self) -> tuple[int, int, int, str]:
        return self.day, self.start, self.end, self.room

    def owners(self) -> Iterator[Owner]:
        """The weeks that show it."""
        yield COURSE, self.course
        if self.room:
            yield ROOM, self.room
        if self.faculty:
            yield FACULTY, self.faculty
        yield from ((PROFESSOR, code) for code in self.professors)
        yield from ((GROUP, code) for code in self.groups)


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
        if self.before and self.after and self.before.place != self.after.place:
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

    @cached_property
    def weeks(self) -> dict[Owner, list[Meeting]]:
        return _weeks(self.meetings)

    @cached_property
    def unplaced_by_owner(self) -> dict[Owner, list[Meeting]]:
        return _weeks(self.unplaced)

    @cached_property
    def professor_codes(self) -> dict[int, str]:
        return {row: code for code, row in self.professor_rows.items()}

    @cached_property
    def changes_by_owner(self) -> dict[Owner, list[Amendment]]:
        return by_owner(self.changes)

    def to_json(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)} | {
            "version": VERSION,
            "holidays": list(self.holidays.items()),
            "rooms": list(self.rooms.values()),
            "dates": list(self.dates.items()),
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Edition":
        check_version(stored.get("version"))
        keyed = {
            "holidays": dict(stored["holidays"]),
            "rooms": {room[0]: room for room in stored["rooms"]},
            "dates": dict(stored["dates"]),
        }
        return msgspec.convert({"unplaced": (), "professor_rows": {}} | stored | keyed, cls)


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
    meetings, unplaced = [], set()
    for block, at in zip(problem.blocks, timetable, strict=True):
        course = data.courses[block.course]
        about = course.name, course.faculty, course.professors, course.groups
        if at is None:
            unplaced.add(Meeting(0, 0, 0, course.code, "", *about, ""))
        else:
            start, end = data.periods[at.start].start, data.periods[at.start + block.length - 1].end
            room = "" if at.room is None else data.rooms[at.room].code
            meetings.append(Meeting(data.days[at.day], start, end, course.code, room, *about, block.key))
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
            COURSE: {course.code: course.name or course.code for course in data.courses},
            FACULTY: {course.faculty: course.faculty for course in data.courses if course.faculty},
        },
        meetings=tuple(sorted(meetings)),
        changes=(),
        dates={},
        unplaced=tuple(sorted(unplaced)),
        professor_rows=professor_rows,
    )


def compare(old: Iterable[Meeting], new: Iterable[Meeting], number: int) -> list[Amendment]:
    """The blocks that came, went, moved or changed hands. A new name alone is no change."""
    before = {meeting.key: meeting for meeting in old}
    changes = []
    for meeting in new:
        was = before.pop(meeting.key, None)
        if was != meeting and (was is None or _essence(was) != _essence(meeting)):
            changes.append(Amendment(was, meeting, number))
    return changes + [Amendment(was, None, number) for was in before.values()]


def _essence(meeting: Meeting) -> tuple[Any, ...]:
    return meeting.place, set(meeting.professors), set(meeting.groups)


def by_owner(changes: Iterable[Amendment]) -> dict[Owner, list[Amendment]]:
    """Of several changes to one block, a week keeps the last."""
    found: dict[Owner, dict[str, Amendment]] = defaultdict(dict)
    for change in changes:
        for owner, part in change.parts():
            found[owner][part.meeting.key] = part
    return {owner: sorted(parts.values(), key=lambda part: part.meeting) for owner, parts in found.items()}

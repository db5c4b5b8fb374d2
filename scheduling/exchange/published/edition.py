"""What a release holds. It depends on no row of the database, so no later edit can reach it.

It is stored as JSON with a version. A field added later, at the end of its class, takes its default when an
older release is opened; any other change needs a new VERSION, and a migration to keep older programs off it.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import msgspec

from scheduling.exchange.published.calendar import MOST_WEEKS, Calendar, dateless_days
from scheduling.exchange.published.comparing import by_owner
from scheduling.exchange.published.meeting import PLAIN, Amendment, Meeting, Owner, Particulars
from solver.errors import InputError, gettext_noop
from solver.problem import Period
from solver.weeks import week_number

VERSION = 2

# How many releases a process keeps in memory, with what it has derived from them.
KEPT = 6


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
    `subjects` has the subject's code for each course whose own code and name do not say it.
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
    subjects: dict[str, str] = field(default_factory=dict)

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
    def dateless(self) -> list[Meeting]:
        """Those that never take place."""
        if not (self.first_day and self.last_day):
            return []
        calendar = Calendar(self.first_day, self.last_day, None, frozenset(self.holidays))
        return [m for m in self.meetings if m.day in dateless_days(calendar, m.week_mask)]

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
        return {each.name: getattr(self, each.name) for each in fields(self)} | {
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

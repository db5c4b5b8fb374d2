"""The meetings of one section, with those that are listed again made one, and sorted into its parts."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.tabular.assembly import Row
from scheduling.exchange.tabular.faults import BadCell
from scheduling.exchange.tabular.meetings import ListedMeeting
from scheduling.exchange.tabular.periods import CHANGEOVER
from scheduling.exchange.tabular.schema import squash
from solver.weeks import alike_weeks

_LECTURE = re.compile(r"(lec|teor|theor|catedra|clas|aula|salon|magistral).*|t")
# Is told of a meeting that overlaps another of its section: its row, the column to blame, and why.
Report = Callable[[Row, str, BadCell], None]
_Apart = Callable[["_Seat", "_Seat"], bool]


class Traits(NamedTuple):
    """What is the same for all meetings of one part. `place` is blank unless it is online."""

    kind: str
    room_type: str
    space: str
    place: str
    professors: frozenset[str]
    groups: frozenset[str]

    @property
    def is_lecture(self) -> bool:
        return _LECTURE.fullmatch(squash(self.kind or self.room_type)) is not None


class Entry(NamedTuple):
    """A meeting as understood. `room` is the term's code, or None if it has none."""

    meeting: ListedMeeting
    weeks: int
    room: str | None
    traits: Traits


@dataclass
class _Seat:
    """One of the rooms of a sitting, with the rows that list it."""

    room: str | None
    traits: Traits
    meetings: list[ListedMeeting]

    def take(self, other: "_Seat") -> None:
        mine, theirs = self.traits, other.traits
        professors, groups = mine.professors | theirs.professors, mine.groups | theirs.groups
        self.traits = mine._replace(professors=professors, groups=groups)
        self.meetings = [*self.meetings, *other.meetings]


@dataclass
class Sitting:
    """A class at one time of the week. It has more than one seat if it is in several rooms at once."""

    day: int
    start: int
    end: int
    weeks: int
    seats: list[_Seat]

    @property
    def setting(self) -> tuple[tuple[str | None, Traits], ...]:
        return tuple((seat.room, seat.traits) for seat in self.seats)

    @property
    def meeting(self) -> ListedMeeting:
        return self.seats[0].meetings[0]

    def overlaps(self, other: "Sitting") -> bool:
        at_once = self.day == other.day and self.start < other.end and other.start < self.end
        return at_once and self.weeks & other.weeks != 0


@dataclass
class Piece:
    """What becomes one course or part, and one more part for each further room that it holds."""

    weeks: int
    traits: tuple[Traits, ...]
    sittings: list[Sitting] = field(default_factory=list)
    # Its weeks as a course stores them.
    weeks_text: str = ""

    @property
    def times(self) -> set[tuple[int, int]]:
        return {(sitting.start, sitting.end) for sitting in self.sittings}

    def at(self, time: tuple[int, int]) -> "Piece":
        return replace(self, sittings=[s for s in self.sittings if (s.start, s.end) == time])


def pieces_of(entries: Sequence[Entry], count: int, report: Report) -> list[Piece]:
    """For a term of `count` weeks."""
    pieces: dict[object, Piece] = {}
    # A part never overlaps its course, so labs can be side by side only under a lecture.
    has_lecture = any(entry.traits.kind and entry.traits.is_lecture for entry in entries)
    apart: _Apart = _are_apart if has_lecture else lambda _one, _other: False
    for sitting in _joined(_without_overlaps(_sittings(entries, count, apart), apart, report)):
        key = sitting.weeks, tuple(seat.traits for seat in sitting.seats)
        pieces.setdefault(key, Piece(*key)).sittings.append(sitting)
    return list(pieces.values())


def _sittings(entries: Sequence[Entry], count: int, apart: _Apart) -> Iterator[Sitting]:
    """One for each time and each set of weeks in which its rooms and professors stay the same."""
    order = {room: at for at, room in enumerate(dict.fromkeys(entry.room for entry in entries))}
    times = defaultdict(list)
    # A class that is in a room and online is first in the room.
    for entry in sorted(entries, key=lambda e: (e.room is None, not e.traits.place, order[e.room])):
        times[entry.meeting[:3]].append(entry)
    for time, listed in times.items():
        found: dict[object, Sitting] = {}
        for weeks in alike_weeks((entry.weeks for entry in listed), count):
            for seats in _seated([entry for entry in listed if entry.weeks & weeks], apart):
                new = Sitting(*time, weeks, seats)
                if (old := found.setdefault(new.setting, new)) is not new:
                    old.weeks |= weeks
                    for seat, again in zip(old.seats, seats, strict=True):
                        seat.take(again)
        yield from found.values()


def _seated(entries: Sequence[Entry], apart: _Apart) -> list[list[_Seat]]:
    """The classes that these entries of one time and week make, each with its rooms."""
    classes: list[list[_Seat]] = []
    for meeting, _weeks, room, traits in entries:
        new = _Seat(room, traits, [meeting])
        seats = next((seats for seats in classes if not apart(seats[0], new)), None)
        if seats is None:
            classes.append([new])
        elif not room and not traits.place:
            seats[0].take(new)
        elif same := next((s for s in seats if (s.room, s.traits.place) == (room, traits.place)), None):
            same.take(new)
        else:
            seats.append(new)
    return classes


def _are_apart(one: _Seat, other: _Seat) -> bool:
    """Two labs of one section may be at one time, each with its own people and room."""
    a, b = one.traits, other.traits
    return bool(
        (a.kind and b.kind and not a.is_lecture and not b.is_lecture)
        and (one.room != other.room and ((a.professors and b.professors) or (a.groups and b.groups)))
        and (a.professors.isdisjoint(b.professors) and a.groups.isdisjoint(b.groups))
    )


def _without_overlaps(sittings: Iterator[Sitting], apart: _Apart, report: Report) -> list[Sitting]:
    """A meeting within a longer one, in its room, is that one. Any other overlap loses the shorter."""
    days: dict[int, list[Sitting]] = defaultdict(list)
    for new in sorted(sittings, key=lambda s: (s.start - s.end, s.meeting.row.number)):
        row, seat = new.meeting.row, new.seats[0]
        for old in days[new.day]:
            if not old.overlaps(new) or apart(old.seats[0], seat):
                continue
            if old.start <= new.start and new.end <= old.end and old.seats[0].room == seat.room:
                old.seats[0].take(seat)
                new.weeks &= ~old.weeks
            else:
                text = _("This overlaps the course's meeting in row %(row)s.")
                report(row, new.meeting.column, BadCell(text, row=old.meeting.row.number))
                new.weeks = 0
        if new.weeks:
            days[new.day].append(new)
    return [sitting for own in days.values() for sitting in own]


def _joined(sittings: list[Sitting]) -> list[Sitting]:
    """In order. Consecutive meetings in one room are one: some lists have a row for each hour."""
    found: list[Sitting] = []
    latest: dict[object, Sitting] = {}
    for new in sorted(sittings, key=lambda sitting: (sitting.day, sitting.start)):
        old = latest.get(key := (new.day, new.weeks, new.setting))
        if old and new.start - old.end <= CHANGEOVER and "block" not in new.meeting.row:
            old.end = new.end
            for seat, later in zip(old.seats, new.seats, strict=True):
                seat.take(later)
        else:
            found.append(new)
            latest[key] = new
    return found

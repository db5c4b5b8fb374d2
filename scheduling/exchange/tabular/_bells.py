"""The times that a registrar's timetable uses, as the term's patterns."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from scheduling.exchange.data import DEFAULT_DAYS, CourseData, PatternData, PatternRow, clock
from scheduling.exchange.patterns import fits, longest_shape, shapes
from scheduling.exchange.tabular._sittings import Piece, Sitting
from scheduling.exchange.tabular.assembly import Assembly
from scheduling.exchange.tabular.periods import skips_periods

# With this share of its meetings off the periods, a file does not go by them.
_OFF_SHARE = 0.2
# A new pattern that has to borrow the file's other days and bells stops at this many times.
_ENOUGH_TIMES = 20
# For a start that classes as long have, and for any other. Each outweighs a week of gaps, and is a
# number that nobody types, since it also marks the time as borrowed.
_BORROWED_PENALTIES = _NEAR, _FAR = 101, 201
# Classes that start at this time or later have patterns of their own.
_EVENING = 17 * 60


class Timing(NamedTuple):
    """The fields of a course that say when it may meet."""

    meeting_pattern: str
    any_shape: bool
    lengths: tuple[int, ...]


class Bells:
    """Every piece is given to `choose`, and then `settle` makes the patterns that `timing` reads."""

    def __init__(self, term: Assembly, pieces: Sequence[Piece]) -> None:
        self._term, self._week = term, term.week
        self._covering = cache(self._week.covering)
        self._starts, self._ends = map(set, zip(*self._week.periods, strict=True))
        self._times = Counter((s.start, s.end) for piece in pieces for s in piece.sittings)
        self._days = Counter(_row(piece).days for piece in pieces if len(piece.times) == 1)
        self._days.update((s.day,) for piece in pieces for s in piece.sittings if s.day in DEFAULT_DAYS)
        off = sum(count for time, count in self._times.items() if not self._is_on_periods(time))
        # Whether the periods would lose the bells, so that every course needs a pattern.
        self._strict = off > _OFF_SHARE * self._times.total() or skips_periods(
            self._times, self._week.periods
        )
        several = [len(piece.times) == 1 for piece in pieces if len(piece.sittings) > 1]
        self._usual = self._strict or sum(several) > max(1, len(several) / 2)
        self._holders: dict[PatternRow, list[str]] = defaultdict(list)
        self._alike: dict[str, tuple[str, PatternRow]] = {}
        for pattern in term.patterns.values():
            for row in (row for row in pattern.rows if fits(row, self._week)):
                # A borrowed time that a later file uses becomes one of the pattern's own.
                is_borrowed = row.penalty in _BORROWED_PENALTIES and pattern.code == _name(row)
                if not (is_borrowed and term.answers.patterns):
                    self._holders[row._replace(penalty=0)].append(pattern.code)
                self._alike.setdefault(_name(row), (pattern.code, row))
        self._wanted: dict[str, dict[PatternRow, Piece]] = defaultdict(dict)
        self._in_doubt = set(_in_doubt(term, pieces))
        # The new patterns that have borrowed times, and those that are for the evening.
        self.widened: list[str] = []
        self.evening: list[str] = []
        self._shapes = cache(
            lambda name: {r[:3]: s for r, s in shapes(term.patterns[name], term.week).items()}
        )
        self._longest = cache(lambda name: longest_shape(term.patterns[name], term.week))

    def split(self, piece: Piece, family: Sequence[CourseData]) -> list[Piece]:
        """A pattern has one start and end, so a piece with several is as many. `family` is as stored."""
        if len(times := sorted(piece.times)) == 1:
            return [piece]
        on_periods = self.is_on_periods(piece)
        plain = (sorted(block.length for block in c.blocks) for c in family if not c.meeting_pattern)
        if on_periods and sorted(self._lengths(piece)) in plain:
            return [piece]
        was_split = sum(bool(course.meeting_pattern) for course in family) >= len(times)
        is_due = self._term.answers.patterns and (self._strict or not on_periods)
        return [piece.at(time) for time in times] if was_split or is_due else [piece]

    def choose(self, piece: Piece, stored: CourseData | None) -> str:
        """The name of its pattern, or blank. A stored course keeps its own way for as long as that fits."""
        wanted = bool(stored.meeting_pattern) if stored else self._usual
        if len(piece.times) > 1 or (self.is_on_periods(piece) and not wanted):
            return ""
        row = _row(piece)
        name, holders = _name(row), self._holders.get(row, [])
        if held := next((c for c in (stored and stored.meeting_pattern, name, *holders) if c in holders), ""):
            return held
        if not self._term.answers.patterns:
            return self._alike[name][0] if name in self._alike else ""
        self._wanted[name].setdefault(row, piece)
        return name

    def settle(self) -> list[str]:
        """The names of the patterns that are new or have more times. No time is ever taken from one."""
        term = self._term
        for name, used in sorted(self._wanted.items(), key=lambda item: _shape(next(iter(item[1])))):
            known = term.patterns.get(name)
            if known:
                rows = (*(row for row in known.rows if row._replace(penalty=0) not in used), *sorted(used))
            elif self._in_doubt.isdisjoint(used):
                rows = tuple(sorted(used))
            else:
                rows = tuple(sorted(self._with_borrowed(list(used))))
            term.patterns[name] = PatternData(name, rows)
            if len(rows) > len(used) and not known:
                self.widened.append(name)
            if _is_evening(min(used)):
                self.evening.append(name)
            if not known:
                term.origins["pattern", name] = next(iter(used.values())).sittings[0].meeting.row
        return sorted(self._wanted, key=list(term.patterns).index)

    def timing(self, piece: Piece, name: str, stored: CourseData | None) -> Timing:
        if not name:
            return Timing("", False, self._lengths(piece))
        row = _row(piece)
        shape = self._shapes(name).get(row[:3]) or self._shapes(name)[self._alike[_name(row)][1][:3]]
        is_free = stored.any_shape if stored and stored.meeting_pattern == name else name == _name(row)
        return Timing(name, True, self._longest(name)) if is_free else Timing(name, False, shape)

    def is_on_periods(self, piece: Piece) -> bool:
        return all(map(self._is_on_periods, piece.times))

    def _is_on_periods(self, time: tuple[int, int]) -> bool:
        return time[0] in self._starts and time[1] in self._ends

    def _lengths(self, piece: Piece) -> tuple[int, ...]:
        return tuple(self._covering(s.start, s.end).bit_count() for s in piece.sittings)

    def _with_borrowed(self, used: list[PatternRow]) -> list[PatternRow]:
        found = {row[:3]: row for row in used}
        for row in self._borrowed(used):
            if len(found) >= _ENOUGH_TIMES:
                break
            found.setdefault(row[:3], row)
        return list(found.values())

    def _borrowed(self, used: list[PatternRow]) -> Iterator[PatternRow]:
        """The likeliest first: its own days and starts crossed, then those of its like, then any bell."""
        count, minutes = _shape(used[0])
        own_days = list(dict.fromkeys(row.days for row in used))
        own_starts = list(dict.fromkeys(row.start for row in used))
        days = [days for days, _uses in self._days.most_common() if len(days) == count]
        times = [time for time, _uses in self._times.most_common()]
        alike = [start for start, end in times if end - start == minutes]
        last = max(end for _start, end in times)
        bells = [start for start, _end in times]
        for starts, sets, penalty in (
            (own_starts, own_days, _NEAR),
            (alike, days, _NEAR),
            (bells, days, _FAR),
        ):
            for start, on in product(starts, sets):
                row = PatternRow(on, start, start + minutes, penalty)
                if row.end <= last and fits(row, self._week) and _is_evening(row) == _is_evening(used[0]):
                    yield row


def _in_doubt(term: Assembly, pieces: Sequence[Piece]) -> Iterator[PatternRow]:
    """The times of the classes that may have to move: they clash in the file, or it gives them no room."""
    held: dict[object, list[tuple[Sitting, Piece]]] = defaultdict(list)
    for piece in pieces:
        for sitting in piece.sittings:
            owners = set()
            for seat in sitting.seats:
                owners |= {("professor", code) for code in seat.traits.professors}
                owners |= {("group", code) for code in seat.traits.groups}
                if seat.room and not term.rooms[seat.room].shared:
                    owners.add(("room", seat.room))
                elif not seat.room and not seat.traits.place:
                    yield _row(piece.at((sitting.start, sitting.end)))
            for owner in owners:
                held[sitting.day, owner].append((sitting, piece))
    for own in held.values():
        for sitting, piece in own:
            if any(other is not sitting and sitting.overlaps(other) for other, _piece in own):
                yield _row(piece.at((sitting.start, sitting.end)))


def _row(piece: Piece) -> PatternRow:
    first = piece.sittings[0]
    return PatternRow(tuple(sitting.day for sitting in piece.sittings), first.start, first.end)


def _shape(row: PatternRow) -> tuple[int, int]:
    return len(row.days), row.end - row.start


def _is_evening(row: PatternRow) -> bool:
    return row.start >= _EVENING


def _name(row: PatternRow) -> str:
    """In no language, so that a second import finds it whoever makes it."""
    return "{} × {} min".format(*_shape(row)) + (f" ({clock(_EVENING)}+)" if _is_evening(row) else "")

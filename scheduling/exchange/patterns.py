"""Which rows of a pattern a course can take, and the blocks that they make."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from scheduling.exchange.blocks import lengths_of
from scheduling.exchange.data import (
    FORBIDDEN,
    BlockData,
    CourseData,
    Mark,
    PatternData,
    PatternRow,
    Placed,
    TermData,
)
from solver.problem import Row, Week


def fits(row: PatternRow, week: Week) -> bool:
    """Whether the week has its days and its minutes."""
    return set(row.days) <= set(week.days) and week.holds(row.start, row.end)


def is_open(row: PatternRow, week: Week, breaks: Sequence[Mark]) -> bool:
    """Whether it fits the week, and covers no period that is closed for everybody."""
    closed = (mark for mark in breaks if mark.level == FORBIDDEN and mark.day in row.days)
    own = week.covering(row.start, row.end)
    return fits(row, week) and not any(own & week.covering(mark.start, mark.end) for mark in closed)


def has_pins(row: PatternRow, blocks: Iterable[BlockData]) -> bool:
    """Whether each pinned time is another meeting of the row."""
    pins = [(*block.pinned_time, block.pinned_end) for block in blocks if block.pinned_time]
    days = {day for day, start, end in pins if start == row.start and end in (None, row.end)}
    return len(days.intersection(row.days)) == len(pins)


def is_taken(row: PatternRow, places: Sequence[Placed]) -> bool:
    """Whether a course's places are all of the row's meetings, and no others."""
    same_hours = all(at.start == row.start and at.end in (None, row.end) for at in places)
    return same_hours and row.days == tuple(sorted(at.day for at in places))


def shapes(pattern: PatternData, week: Week) -> dict[PatternRow, tuple[int, ...]]:
    """The blocks that each row makes, for the rows that fit.

    A block counts the periods that it covers. Off the periods' bounds that depends on when it starts, so
    it counts the fewest of any row that lasts as long.
    """
    covered = {row: week.covering(row.start, row.end).bit_count() for row in pattern.rows if fits(row, week)}
    fewest = {row.end - row.start: covered[row] for row in sorted(covered, key=lambda row: -covered[row])}
    starts, ends = map(set, zip(*week.periods, strict=True))
    return {
        row: (count if row.start in starts and row.end in ends else fewest[row.end - row.start],)
        * len(row.days)
        for row, count in covered.items()
    }


def longest_shape(pattern: PatternData, week: Week) -> tuple[int, ...]:
    """The blocks of a course of any shape. Empty if no row fits."""
    return max(shapes(pattern, week).values(), key=len, default=())


def rows_for(pattern: PatternData, week: Week, lengths: Sequence[int], any_shape: bool) -> tuple[Row, ...]:
    """Those that a course with these blocks can take, in the solver's terms."""
    return tuple(
        Row(tuple(sorted(map(week.days.index, row.days))), row.start, row.end, row.penalty)
        for row in _suiting(pattern, week, lengths, any_shape)
    )


def rows_in(data: TermData) -> Callable[[CourseData], tuple[PatternRow, ...]]:
    """Gives the rows that a course can take in this term, in weekdays. Without a known pattern, none."""
    week, patterns = Week(data.days, data.periods), {pattern.code: pattern for pattern in data.patterns}

    @cache
    def suiting(name: str, lengths: tuple[int, ...], any_shape: bool) -> tuple[PatternRow, ...]:
        return _suiting(patterns[name], week, lengths, any_shape) if name in patterns else ()

    return lambda c: suiting(c.meeting_pattern, lengths_of(c), c.any_shape)


def _suiting(
    pattern: PatternData, week: Week, lengths: Sequence[int], any_shape: bool
) -> tuple[PatternRow, ...]:
    return tuple(
        row
        for row, shape in shapes(pattern, week).items()
        if (len(shape) <= len(lengths) if any_shape else shape == tuple(lengths))
    )

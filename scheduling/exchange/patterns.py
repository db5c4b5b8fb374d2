"""Which rows of a pattern a course can take, and the blocks that they make."""

from collections.abc import Sequence

from scheduling.exchange.data import PatternData, PatternRow
from solver.problem import Row, Week


def fits(row: PatternRow, week: Week) -> bool:
    """Whether the week has its days and its minutes."""
    return set(row.days) <= set(week.days) and week.holds(row.start, row.end)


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
        for row, shape in shapes(pattern, week).items()
        if (len(shape) <= len(lengths) if any_shape else shape == tuple(lengths))
    )

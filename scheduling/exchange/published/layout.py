"""Where blocks lie on a week's grid, for pages and PDF alike."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from solver.problem import Period

# The parts of a period that a grid tells apart: five minutes of an hour.
STEPS = 12


def steps_of(periods: Sequence[Period], start: int, end: int) -> tuple[int, int]:
    """Where a stretch of minutes starts and ends, in STEPS from the top. Pauses take no room."""

    def step(index: int, minute: int) -> int:
        period = periods[index]
        share = (minute - period.start) / (period.end - period.start)
        return index * STEPS + round(STEPS * min(max(share, 0), 1))

    first = min(bisect_right(periods, start, key=lambda period: period.end), len(periods) - 1)
    last = max(bisect_left(periods, (end,)) - 1, 0)
    top = min(step(first, start), len(periods) * STEPS - 1)
    return top, max(step(last, end), top + 1)


def lanes(stretches: Sequence[tuple[int, int, int]]) -> list[tuple[int, int]]:
    """For each (day, start, end), its lane, and how many lanes share the day's width there."""
    found = []
    ends: list[tuple[int, int]] = []
    for index in sorted(range(len(stretches)), key=lambda index: stretches[index][:2]):
        day, start, end = stretches[index]
        if all(last <= (day, start) for last in ends):
            ends = []
        lane = next((lane for lane, last in enumerate(ends) if last <= (day, start)), len(ends))
        ends[lane : lane + 1] = [(day, end)]
        # Blocks that a chain of overlaps joins share one list, whose last length is their count.
        found.append((index, lane, ends))
    return [(lane, len(ends)) for _index, lane, ends in sorted(found)]

"""Sets of the week's minutes, for the classes that do not keep to the periods."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from solver.problem import Row, Slots, Week, each_slot, slots

_DAY = 24 * 60
# One integer, with bit `day * _DAY + minute`. The pauses between periods are in none.
Minutes = int


class _Footprint(NamedTuple):
    """What a row of a pattern takes: the periods that it touches, and its minutes.

    Two classes may touch one period without meeting, but they cannot both have its middle minute.
    So it is the periods whose `middles` it has that count as its load.
    """

    span: Slots
    minutes: Minutes
    middles: Slots


class Clock:
    def __init__(self, week: Week) -> None:
        self._week = week
        self._periods = [_between(*period) for period in week.periods]
        self.footprint = cache(self._footprint)
        self.minutes = cache(self._minutes)
        self.touched = cache(self._touched)

    def _footprint(self, row: Row) -> _Footprint:
        week = self._week
        middles = (row.start <= (start + end) // 2 < row.end for start, end in week.periods)
        every_day = sum(slots(day, 0) for day in row.days)
        span = week.covering(row.start, row.end) * every_day
        minutes = self.minutes(span) & sum(_between(row.start, row.end) << day * _DAY for day in row.days)
        return _Footprint(span, minutes, sum(has << i for i, has in enumerate(middles)) * every_day)

    def _minutes(self, periods: Slots) -> Minutes:
        return sum(self._periods[period] << day * _DAY for day, period in each_slot(periods))

    def _touched(self, minutes: Minutes) -> Slots:
        days = ((day, minutes >> day * _DAY) for day in range(len(self._week.days)))
        return sum(slots(day, i) for day, own in days for i, each in enumerate(self._periods) if own & each)

    def posts(self, rows: Iterable[Row]) -> list[Minutes]:
        """Few single minutes of which each row has one: no more of the rows than that can be held apart."""
        found: list[Minutes] = []
        left = sorted(rows, key=lambda row: (row.end, row))
        while left:
            [(day, _count)] = Counter(day for row in left for day in row.days).most_common(1)
            for row in left:
                if day in row.days and not (own := self.footprint(row).minutes) & sum(found):
                    found.append(1 << (own & whole_day(day)).bit_length() - 1)
            left = [row for row in left if day not in row.days]
        return found


def whole_day(day: int) -> Minutes:
    return _between(0, _DAY) << day * _DAY


def _between(start: int, end: int) -> Minutes:
    return (1 << end) - (1 << start)

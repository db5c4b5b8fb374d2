"""On which dates a term teaches, and where its classes fall in the calendar of another."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from solver.weeks import week_number

_DAY = 24 * 60
# Two zones are at most 26 hours apart.
_DAYS_APART = 2
# A mistyped year must not make the server walk through centuries.
_MOST_DAYS = 5 * 365
MOST_WEEKS = _MOST_DAYS // 7 + 2


class Calendar(NamedTuple):
    """With no `time_zone`, its clock is taken to show the same time as any other's."""

    first_day: date
    last_day: date
    time_zone: str | None
    holidays: frozenset[date] = frozenset()

    def _teaches_on(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day and day not in self.holidays


@lru_cache(256)
def dateless_days(calendar: Calendar, weeks: int) -> frozenset[int]:
    """The weekdays on which a set of weeks has only holidays and days outside the term."""
    first, last = calendar.first_day, calendar.last_day
    days = map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1)[:_MOST_DAYS])
    taught = (day for day in days if weeks >> (week_number(first, day) - 1) & 1 and calendar._teaches_on(day))
    return frozenset(range(7)).difference(day.weekday() for day in taught)


class SharedDay(NamedTuple):
    """The classes of a weekday in one of their weeks fall on our `day`, in our `week`, `minutes` later."""

    their_week: int
    their_weekday: int
    day: date
    week: int
    minutes: int


@lru_cache(256)
def shared_days(theirs: Calendar, ours: Calendar) -> tuple[SharedDay, ...]:
    """Only dates on which both teach count."""
    return tuple(_shared_days(theirs, ours))


def _shared_days(theirs: Calendar, ours: Calendar) -> Iterator[SharedDay]:
    first = max(theirs.first_day.toordinal(), ours.first_day.toordinal() - _DAYS_APART, 1 + _DAYS_APART)
    last = min(theirs.last_day.toordinal(), ours.last_day.toordinal() + _DAYS_APART, first + _MOST_DAYS)
    last = min(last, date.max.toordinal() - _DAYS_APART)
    for day in filter(theirs._teaches_on, map(date.fromordinal, range(first, last + 1))):
        ahead, week = (
            _minutes_ahead(ours.time_zone, theirs.time_zone, day),
            week_number(theirs.first_day, day),
        )
        for days in range(-_DAYS_APART, _DAYS_APART + 1):
            minutes, here = ahead - days * _DAY, day + timedelta(days)
            if abs(minutes) < _DAY and ours._teaches_on(here):
                yield SharedDay(week, day.weekday(), here, week_number(ours.first_day, here), minutes)


def _minutes_ahead(zone: str | None, other: str | None, day: date) -> int:
    if zone is None or other is None or zone == other:
        return 0
    noon = datetime.combine(day, time(12), ZoneInfo(other))
    there = noon.astimezone(ZoneInfo(zone))
    return (there.replace(tzinfo=None) - noon.replace(tzinfo=None)) // timedelta(minutes=1)

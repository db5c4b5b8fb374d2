"""Steps a week's page from the whole term to one calendar week. templates/parts/stepper.html draws it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from django.http import QueryDict
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from scheduling.exchange.published.calendar import MOST_WEEKS
from solver.weeks import EVERY_WEEK, week_count, week_number


@dataclass(frozen=True)
class Stepper:
    """Reads `week` from a page's `query`, whose other parameters its links keep."""

    query: QueryDict
    first_day: date | None
    last_day: date | None
    holidays: Mapping[date, str]
    today: date | None = None

    @cached_property
    def count(self) -> int:
        return min(week_count(self.first_day, self.last_day), MOST_WEEKS)

    @cached_property
    def number(self) -> int | None:
        """None for the whole term."""
        typed = self.query.get("week", "")
        return int(typed) if typed.isdecimal() and len(typed) < 6 and 1 <= int(typed) <= self.count else None

    @property
    def error(self) -> str:
        if self.number or not (typed := self.query.get("week", "")):
            return ""
        text = _("This term has no week “%(week)s”: its weeks are 1 to %(count)s. This is the whole term.")
        return text % {"week": typed[:20], "count": self.count}

    @property
    def mask(self) -> int:
        """The weeks that are shown, as solver.weeks has them."""
        return 1 << (self.number - 1) if self.number else EVERY_WEEK

    @cached_property
    def current(self) -> int | None:
        number = week_number(self.first_day, self.today) if self.first_day and self.today else 0
        return number if 1 <= number <= self.count else None

    def date_of(self, weekday: int) -> date | None:
        return self._date(self.number, weekday) if self.number else None

    def why_closed(self, weekday: int) -> str:
        """Blank, unless that day of the chosen week has no classes."""
        if (day := self.date_of(weekday)) is None:
            return ""
        if day < (self.first_day or day):
            return _("Before the term")
        if day > (self.last_day or day):
            return _("After the term")
        return (self.holidays[day] or _("Holiday")) if day in self.holidays else ""

    @property
    def dates(self) -> str:
        return self._dates(self.number) if self.number else ""

    @property
    def whole(self) -> str:
        return self._address(None)

    @property
    def previous(self) -> str:
        return self._address(self.number - 1) if self.number and self.number > 1 else ""

    @property
    def following(self) -> str:
        """From the whole term, the present week or else the first."""
        number = self.number + 1 if self.number else self.current or 1
        return self._address(number) if number <= self.count else ""

    @property
    def choices(self) -> list[tuple[int, str, str]]:
        """Each week's number, dates and address."""
        return [(n, self._dates(n), self._address(n)) for n in range(1, self.count + 1)]

    def _date(self, number: int, weekday: int) -> date | None:
        if self.first_day is None:
            return None
        try:
            return self.first_day + timedelta(7 * (number - 1) + weekday - self.first_day.weekday())
        except OverflowError:
            return None

    def _dates(self, number: int) -> str:
        ends = self._date(number, 0), self._date(number, 6)
        return " – ".join(date_format(day, "SHORT_DAY_FORMAT") for day in ends if day)

    def _address(self, number: int | None) -> str:
        return "?" + "&".join(filter(None, (self._others, f"week={number}" if number else "")))

    @cached_property
    def _others(self) -> str:
        query = self.query.copy()
        query.pop("week", None)
        return query.urlencode()

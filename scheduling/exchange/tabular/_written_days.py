"""The days in a cell, where only the rest of the file, or the user, can say what it means."""

import re
from functools import cached_property

from django.utils.translation import gettext as _

from scheduling.exchange.data import DAY_CODES, NAME_LENGTH
from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular.days import MONDAY, SHORTEST_DASHED_RANGE, PairOrRange, parse_days, settle_m
from scheduling.exchange.tabular.faults import BadCell
from scheduling.exchange.tabular.tables import Table
from scheduling.wording.names import day_name

_NUMBERS = tuple("1234567")
_DASH = re.compile("[-–—]")
# The field before the time, in “2027-01-12 - 2027-04-08 | TR | 14:00-15:30”.
_BEFORE_TIME = re.compile(r"\|([^|\d(]{1,60})(?:\([^|]{1,30})?(?=\| ?\d)")


class WrittenDays:
    def __init__(self, tables: list[Table], m: int | None, asking: Asking) -> None:
        self._tables, self._answered_m, self._asking = tables, m, asking
        self._m: dict[int, int | None] = {}
        self._days: dict[tuple[int, str], tuple[int, ...]] = {}

    def parse(self, table: Table, cell: str) -> tuple[int, ...]:
        if table.name == "draft" and cell in _NUMBERS and self._first is not None:
            return ((self._first + _NUMBERS.index(cell)) % 7,)
        if (key := id(table)) not in self._m:
            # The sheet's own letters come first: each file of an import may have its own habits.
            own = table.cells("day") | table.cells("days") | table.days_before_times()
            own.update(
                d for text in table.cells("meetings") for d in _BEFORE_TIME.findall(text[:NAME_LENGTH])
            )
            meanings = (settle_m(own), self._answered_m, settle_m(own | self._day_cells))
            self._m[key] = next((day for day in meanings if day is not None), None)
        if (key, cell) not in self._days:
            parse = self._in_timetable if table.name == "draft" else parse_days
            self._days[key, cell] = parse(cell, self._m[key])
        return self._days[key, cell]

    def _in_timetable(self, cell: str, m: int | None) -> tuple[int, ...]:
        text = _("Is “%(value)s”, and any cell like it, two days or a range of days?") % {"value": cell}
        pair, span = {"two": _("Two days")}, {"range": _("A range of days")}
        try:
            days = parse_days(cell, m)
        except PairOrRange:
            # Classes meet on Monday and Wednesday far more often than on three days running.
            answer = self._asking.ask("near-days", text, pair | span)
            return parse_days(_DASH.sub(";" if answer == "two" else " to ", cell), m)
        if len(_DASH.findall(cell)) == 1 and len(days) > SHORTEST_DASHED_RANGE:
            ends = parse_days(_DASH.sub(";", cell), m)
            choices = pair | span if self._dash_parts_days else span | pair
            if ends != days and self._asking.ask("far-days", text, choices) == "two":
                return ends
        return days

    @cached_property
    def _dash_parts_days(self) -> bool:
        """Beside “Ma-Ju” or “Lu-Mi-Vi”, “Lu-Vi” is two days as well."""
        for cell in (cell for cell in self._day_cells if _DASH.search(cell)):
            try:
                if len(_DASH.findall(cell)) > 1 and parse_days(cell, MONDAY):
                    return True
                parse_days(cell, settle_m(self._day_cells))
            except PairOrRange:
                if self._asking.answers.get("near-days") != "range":
                    return True
            except BadCell:
                continue
        return False

    @cached_property
    def _first(self) -> int | None:
        """The day whose number is 1. With a day 0, or with other words, numbers are no days."""
        written = {cell for table in self._tables if table.name == "draft" for cell in table.cells("day")}
        if not written <= {"", *_NUMBERS}:
            return None
        text = _("Days are given as numbers. Which day is 1?")
        choices = {"monday": day_name(0), "sunday": day_name(6)}
        return 0 if self._asking.ask("day-1", text, choices, needed="1" not in written) == "monday" else 6

    @cached_property
    def _day_cells(self) -> frozenset[str]:
        """The days of all sheets, but for the standard names, which say nothing about a file's letters."""
        found = (cell for table in self._tables for column in ("day", "days") for cell in table.cells(column))
        return frozenset(cell for cell in found if not set(cell.split(";")) <= set(DAY_CODES))

"""Times such as 8.5, which are either decimal hours or 8.50 as a spreadsheet keeps it."""

import re

from django.utils.translation import gettext as _

from scheduling.exchange.data import DAY_CODES, NAME_LENGTH, clock
from scheduling.exchange.tabular._doubts import likely_first
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.times import DASH, STRETCH

_ALONE = ("time", "start", "end", *(f"{day}_end" for day in DAY_CODES))
# Below 1 it is a fraction of a day.
_POINTED = re.compile(r"(?<![\d.,:])(0?[1-9]|1\d|2[0-3])[.,](\d\d?)(?![\d.,:])")
_RANGE = re.compile(rf"\d\d?(,\d\d?)?({DASH.pattern})\d\d?(,\d\d?)?")
_QUARTERS = {"0", "00", "25", "5", "50", "75"}


def read_decimal_hours(term: Assembly, rows: list[Row]) -> None:
    """8.30 is a time as it stands, unless another cell of the file is not."""
    columns = {column for table in term.named("draft") for column in table.columns}
    columns &= {*_ALONE, "meetings", *DAY_CODES}
    found = {
        (row, column): numbers
        for row in rows
        for column in sorted(columns)
        if ("." in row[column] or "," in row[column]) and (numbers := _numbers(row, column))
    }
    every = [number for numbers in found.values() for number in numbers]
    odd = next((n for n in every if n[2] != "0" and (len(n[2]) == 1 or n[2] == "75")), None)
    if not odd:
        return
    as_hours = _minutes(odd, "hours")
    choices = {"hours": _("Decimal hours: %(time)s") % {"time": clock(as_hours)}}
    if odd[2] < "6":
        choices["minutes"] = _("Hours and minutes: %(time)s") % {"time": clock(_minutes(odd, "minutes"))}
    is_decimal = "minutes" not in choices or {number[2] for number in every} <= _QUARTERS
    text = _("What is a time such as “%(value)s”?") % {"value": odd[0]}
    answer = term.asking.ask(
        "decimal-times", text, likely_first(choices, "hours" if is_decimal else "minutes")
    )
    for (row, column), numbers in found.items():
        cell = row[column]
        for number in reversed(numbers):
            if answer == "hours" or number[2] < "6":
                hour, minute = divmod(_minutes(number, answer), 60)
                cell = f"{cell[: number.start()]}{hour}:{minute:02}{cell[number.end() :]}"
        row.give({column: cell})


def _numbers(row: Row, column: str) -> list[re.Match[str]]:
    """A room may be 1.5 too, and a mark under a day its hours."""
    cell = row[column][:NAME_LENGTH]
    is_alone = (column in _ALONE or f"{column}_end" in row) and _POINTED.fullmatch(cell)
    if is_alone or _RANGE.fullmatch(cell):
        return list(_POINTED.finditer(cell))
    return [number for own in STRETCH.finditer(cell) for number in _POINTED.finditer(cell, *own.span())]


def _minutes(number: re.Match[str], reading: str) -> int:
    hundredths = int(number[2].ljust(2, "0"))
    return int(number[1]) * 60 + (round(hundredths * 0.6) if reading == "hours" else hundredths)

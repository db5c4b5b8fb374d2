"""The columns of days, times and dates that their values show."""

import re
from itertools import pairwise

from scheduling.exchange.data import DAY_CODES
from scheduling.exchange.tabular import _values as values
from scheduling.exchange.tabular._guess import WHEN, Guess
from scheduling.exchange.tabular._headers import (
    FEWEST_DAY_COLUMNS,
    with_day_columns,
)
from scheduling.exchange.tabular.days import day_columns, is_days
from scheduling.exchange.tabular.schema import SCHEMAS, squash
from scheduling.exchange.tabular.times import STRETCH

# Shifts, components and sections, whose letters are days too.
_NO_DAYS = ({"M", "V"}, {"T", "L"}, {"A"})
# Of the dates that an export has beside those of its classes.
_OTHER_DATES = re.compile("exam|final|regis|enrol|inscri|matric|drop|add|withdr|census|term|ciclo|period")


def drop_exam_days(guess: Guess) -> None:
    """Beside a column of times for each day, a “Día” with no days in it is an exam's, with its hour."""
    days = day_columns(guess.table.headers)
    if "day" not in guess.columns or len(days) < FEWEST_DAY_COLUMNS or guess.holds("day", is_days):
        return
    if any(guess.sample.share(at, STRETCH.search) > 0.5 for at in days.values()):
        kept = {column: at for column, at in guess.columns.items() if column not in (*WHEN, "end")}
        found = with_day_columns(guess.table.headers, SCHEMAS["draft"], kept, days)
        if any(column.endswith("_room") for column in found):
            found.pop("room", None)
        guess.columns.clear()
        guess.columns.update(found)


def find_dates(guess: Guess) -> None:
    """“SectionStartDate” and “Fecha de inicio de clases” mention what their values show."""
    found, spans = (
        [at for at in guess.free(test) if not _OTHER_DATES.search(squash(guess.table.headers[at]))]
        for test in (values.is_date, values.is_dates)
    )
    spans = [at for at in spans if guess.hints[at] & {"dates", "first_day", "last_day"}]
    if spans and guess.lacks("first_day", "last_day", "dates"):
        guess.put("dates", spans[0], is_sure=not spans[1:])
    first, last = (
        [at for at in found if guess.hints[at] & own] for own in ({"first_day", "start"}, {"last_day", "end"})
    )
    if first and last and first[0] != last[0] and guess.lacks("first_day", "last_day", "dates"):
        guess.put("first_day", first[0], is_sure=not first[1:])
        guess.put("last_day", last[0], is_sure=not last[1:])


def correct_times(guess: Guess) -> None:
    for time, day in (("start", "first_day"), ("end", "last_day")):
        if guess.holds(time, values.is_date):
            guess.columns.setdefault(day, guess.columns.pop(time))
    # A registrar's “Bloque” names the hour of the day, where ours numbers a course's blocks.
    if "block" in guess.columns and not guess.lacks("nrc", "section", "professors"):
        block, start = guess.columns["block"], guess.columns.get("start", guess.columns.get("time"))
        is_hour = (
            start is not None
            and guess.sample.values[block] - {"1", "2", "3"}
            and guess.sample.decides(block, start)
        )
        if is_hour or not guess.holds("block", values.is_number):
            del guess.columns["block"]
    # “Hora” may be only the start, beside a column that has the end too.
    bare = "start" if guess.lacks("time") else "time"
    if guess.holds(bare, values.is_time) and guess.lacks("end", "duration"):
        ranges = [at for at in guess.free(values.is_range) if "time" in guess.hints[at]]
        if ranges:
            del guess.columns[bare]
            guess.put("time", ranges[0])
    # Banner's “Schedule” is a lecture or a lab.
    if not guess.lacks("day") and guess.holds("meetings", values.is_component):
        guess.move("meetings", "component")
    # Beside a column of meetings, “T” and “L” count the hours of theory and of lab.
    if guess.holds("meetings", values.is_meeting):
        for day in (day for day in DAY_CODES if guess.holds(day, values.is_number)):
            del guess.columns[day]
    if guess.holds("day", values.is_meeting) and guess.lacks("meetings", "time", "start"):
        guess.move("day", "meetings")
    # “Horas” may count hours, and “Horario” name a shift, beside the columns that hold the times.
    has_others = (
        not guess.lacks("start", *DAY_CODES) or guess.free(values.is_range) or guess.free(values.is_clock)
    )
    for column in ("time", "meetings"):
        written = guess.sample.values[guess.columns[column]] if column in guess.columns else ()
        if has_others and written and not any(re.search(r"\d\d|\d ?[-:ap]", cell) for cell in written):
            del guess.columns[column]
    if "day" in guess.columns and not guess.sample.share(guess.columns["day"], is_days) and _days(guess):
        del guess.columns["day"]
    if guess.holds("meetings", values.is_range) and guess.lacks("time", "start") and _days(guess):
        guess.columns["time"] = guess.columns.pop("meetings")


def _days(guess: Guess) -> list[int]:
    found = guess.free(is_days)
    written = guess.sample.values
    found = [at for at in found if "day" in guess.hints[at] or not any(written[at] <= s for s in _NO_DAYS)]
    return sorted(found, key=lambda at: -len(written[at]))


def find_days_and_times(guess: Guess) -> None:
    ranges = guess.free(values.is_range)
    if guess.lacks(*WHEN) and len(ranges) >= FEWEST_DAY_COLUMNS and ranges[-1] - ranges[0] < len(DAY_CODES):
        for day, at in zip(DAY_CODES, range(ranges[0], ranges[-1] + 1), strict=False):
            guess.put(day, at)
    if guess.lacks(*WHEN):
        guess.take("meetings", guess.free(values.is_meeting), is_plain=True)
    if guess.lacks("day", "meetings", *DAY_CODES):
        guess.take("day", _days(guess), is_plain=True)
    has_marks = not any(guess.holds(day, values.has_digits) for day in DAY_CODES)
    if guess.lacks("time", "start", "meetings") and has_marks:
        guess.take("time", ranges, is_plain=True)
        if guess.lacks("time"):
            _start(guess)
    start = guess.columns.get("start", guess.columns.get("time"))
    if start is not None and guess.lacks("end", "duration"):
        ends = guess.free(values.is_clock if guess.sample.holds(start, values.is_clock) else values.is_time)
        guess.take("end", [at for at in ends if guess.sample.are_ends(start, at)], is_plain=True)
    if guess.table.is_unsure and guess.lacks("first_day", "last_day", "dates"):
        guess.take("dates", guess.free(values.is_dates))
        if len(dates := guess.free(values.is_date)) == 2 and guess.lacks("dates"):
            guess.put("first_day", dates[0])
            guess.put("last_day", dates[1])


def _start(guess: Guess) -> None:
    """Bare numbers are times only if they come as a start and its end."""
    bare = guess.free(values.is_time)
    ends = [(at, guess.columns["end"]) for at in bare] if "end" in guess.columns else pairwise(bare)
    starts = guess.free(values.is_clock) or [at for at, end in ends if guess.sample.are_ends(at, end)]
    guess.take("start", starts, is_plain=True)

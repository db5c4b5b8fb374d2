"""The dates beside a registrar's meetings, and from them a new term's first and last day."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from statistics import median_low
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.tabular import cells, times
from scheduling.exchange.tabular._doubts import ask_once, likely_first
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import BadCell
from solver.weeks import MAX_WEEKS, week_number

_ENDS = ("first_day", "last_day")
_BETWEEN = re.compile(r"[-–—−]| (?:to|al?|hasta) ", re.IGNORECASE)
_YEARLESS = re.compile(r"\d\d?/\d\d?")
_WEEK, _HALF_YEAR = timedelta(days=7), timedelta(days=183)


class Span(NamedTuple):
    """A blank end is the term's."""

    first: date | None
    last: date | None


def read_dates(term: Assembly, rows: Sequence[Row]) -> dict[Row, tuple[Span, ...]]:
    """For each row that has any. A timetable needs no dates, so a way of writing them may be only noted."""
    written = {row: texts for row in rows if (texts := tuple(_written(row)))}
    parse = _parser(term, {pair for texts in written.values() for pair in texts})
    spans, errors = {}, []
    for row, texts in written.items():
        ends: list[date | None] = []
        try:
            for text in (text for pair in texts for text in pair):
                ends.append(parse(text))
            spans[row] = tuple(map(Span, ends[::2], ends[1::2]))
        except BadCell as error:
            errors.append((row, date_column(row, len(ends) % 2), error))
    # Once the others show that courses have dates of their own, a guess would give this one wrong weeks.
    if errors and len(set(spans.values())) < 2:
        row, column, cause = errors[0]
        lead = _("The timetable's dates are not read, so each course meets for the whole term.")
        lines = [lead, str(row.at(column, cause))]
        if any(_YEARLESS.fullmatch(text) for pair in written[row] for text in pair):
            lines.append(_("Dates with no year are read once you give the term's first day."))
        term.notes.append("\n".join(lines))
        return {}
    for row, column, cause in errors:
        row.fail(column, cause)
    for row in [row for row, own in spans.items() if any(a and b and b < a for a, b in own)]:
        row.fault(date_column(row, 1), _("The last day is before the first."))
        del spans[row]
    _refuse_far(term, spans)
    _note_far(term, spans)
    first, last = extent(spans)
    # One week stands for the others, and says nothing of how many they are.
    if first and last and last - first < _WEEK:
        return {}
    # A stored term has a name, and keeps its dates whichever term's timetable it starts from.
    if not (term.base.name or term.term.first_day or term.term.last_day):
        term.set(first_day=first, last_day=last)
    return spans


def stretches_of(term: Assembly, rows: Sequence[Row]) -> dict[Row, tuple[date, date]]:
    """From each row's first day to its last, where it has both and they can be read."""
    keys = {row: key for row in rows if any(key := tuple(row[column] for column in (*_ENDS, "dates")))}
    written = {key: tuple(_written(row)) for key, row in {key: row for row, key in keys.items()}.items()}
    parse = _parser(term, {pair for texts in written.values() for pair in texts if pair[0] != pair[1]})
    found = {}
    for key, texts in written.items():
        with suppress(BadCell):
            if texts and (first := parse(texts[0][0])) and (last := parse(texts[-1][1])) and first <= last:
                found[key] = first, last
    return {row: found[key] for row, key in keys.items() if key in found}


def _refuse_far(term: Assembly, spans: dict[Row, tuple[Span, ...]]) -> None:
    """A mistyped year would stretch the term past the weeks that can be named. Most rows show where it is."""
    starts, ends = ([day for own in spans.values() for span in own if (day := span[end])] for end in (0, 1))
    if len(set(spans.values())) < 2 or not (starts and ends):
        return
    opens, closes = term.dates
    usual_end, answered = median_low(ends), (term.answers.first_day, term.answers.last_day)
    near = (day for day in starts if week_number(day, usual_end) <= MAX_WEEKS)
    first = opens if opens and answered[0] else min(near, default=min(starts))

    def is_far(day: date) -> bool:
        is_in_term = opens and closes and opens <= day <= closes
        return not is_in_term and (day < first or week_number(first, day) > MAX_WEEKS)

    text = _("%(day)s is too far from the term's first day, %(first)s. Check its year.")
    for row, own in list(spans.items()):
        days = ((end, day) for span in own for end, day in enumerate(span) if day and not answered[end])
        if far := next(((end, day) for end, day in days if is_far(day)), None):
            row.fault(date_column(row, far[0]), text, day=far[1], first=first)
            del spans[row]


def _note_far(term: Assembly, spans: dict[Row, tuple[Span, ...]]) -> None:
    """A year that is out by one looks like a very long course, which some are."""
    for end, outward in enumerate((-1, 1)):
        days = [(day, row) for row, own in spans.items() for span in own if (day := span[end])]
        usual = median_low(day for day, _row in days) if days else date.min
        if far := [(day, row) for day, row in days if outward * (day - usual) > _HALF_YEAR]:
            day, row = far[0]
            text = _("%(day)s is over half a year from the usual %(usual)s. Check its year.")
            term.notes.append(str(row.at(date_column(row, end), text % {"day": day, "usual": usual})))


def extent(spans: dict[Row, tuple[Span, ...]]) -> Span:
    """From the earliest start to the latest end."""
    every = {span for own in spans.values() for span in own}
    firsts, lasts = ([day for span in every if (day := span[end])] for end in (0, 1))
    return Span(min(firsts, default=None), max(lasts, default=None))


def date_column(row: Row, end: int) -> str:
    """Where the row has its first (0) or its last (1) day."""
    return _ENDS[end] if _ENDS[end] in row else "dates"


def _parser(term: Assembly, pairs: set[tuple[str, str]]) -> Callable[[str], date | None]:
    """A date with no year is in the term, if its first day is known."""
    first_day = term.dates[0]

    def in_full(text: str, later: int = 0) -> str:
        return f"{text}/{first_day.year + later}" if first_day and _YEARLESS.fullmatch(text) else text

    full = {(in_full(first), in_full(last)) for first, last in pairs}
    day_first = times.day_comes_first(text for pair in full for text in pair)
    if day_first is None:
        day_first = _ask_order(term, full)

    @cache
    def parse(text: str) -> date | None:
        if not text:
            return None
        day = times.parse_date(in_full(text), day_first)
        is_early = first_day and day < first_day - _HALF_YEAR
        return times.parse_date(in_full(text, 1), day_first) if is_early else day

    return parse


def _ask_order(term: Assembly, pairs: set[tuple[str, str]]) -> bool | None:
    """Whether the day comes first, where no date shows it. Likelier is what gives courses a term's length."""
    numeric = sorted(text for pair in pairs for text in pair if times.NUMERIC_DATE.fullmatch(text))
    numbers = {text: [int(part) for part in re.findall(r"\d+", text)[:2]] for text in numeric}
    open_ = [text for text, (a, b) in numbers.items() if a != b]
    if not open_ or any(max(own) > 12 for own in numbers.values()):
        return None

    def fitting(day_first: bool) -> int:
        count = 0
        for first, last in pairs:
            with suppress(BadCell):
                length = times.parse_date(last, day_first) - times.parse_date(first, day_first)
                count += 4 * _WEEK <= length <= _HALF_YEAR
        return count

    lead = fitting(True) - fitting(False)
    text = _("In dates such as “%(value)s”, which comes first?") % {"value": open_[0]}
    choices = {"day": _("The day"), "month": _("The month"), "none": _("Do not read these dates")}
    likely = "none" if not lead else "day" if lead > 0 else "month"
    answer = ask_once(term.asking, "date-order", text, likely_first(choices, likely))
    return None if answer == "none" else answer == "day"


def _written(row: Row) -> Iterator[tuple[str, str]]:
    """Each first and last day. A cell may have a line for each stretch of dates."""
    firsts, lasts = (
        [_halves(line)[end] if column == "dates" else line for line in row[column].splitlines()]
        for end, column in enumerate(date_column(row, end) for end in (0, 1))
    )
    for at in range(max(len(firsts), len(lasts))):
        texts = (lines[min(at, len(lines) - 1)].strip() if lines else "" for lines in (firsts, lasts))
        first, last = ("" if cells.is_nobody(text) else text for text in texts)
        if first or last:
            yield first, last


def _halves(text: str) -> tuple[str, str]:
    """Two dates have as many dashes each, so the one between them is in the middle."""
    marks = list(_BETWEEN.finditer(text))
    if len(marks) % 2 == 0:
        return text, text
    middle = marks[len(marks) // 2]
    return text[: middle.start()].strip(), text[middle.end() :].strip()

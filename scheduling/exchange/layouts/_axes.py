"""The days, hours and names of columns that stand along the edges of a table."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from scheduling.exchange.tabular.days import DAYS, day_columns
from scheduling.exchange.tabular.faults import BadCell
from scheduling.exchange.tabular.schema import DAY_COLUMNS, SCHEMAS, squash
from scheduling.exchange.tabular.times import MIDNIGHT, MONTHS, NOON, STRETCH, parse_range, parse_time
from scheduling.wording.names import fold

Minutes = tuple[int, int]
NAMING = ("nrc", "course", "name", "subject")
# Nothing longer is a day, an hour or a header.
_LONGEST = 60
_DAWN = 6 * 60
_DAY = re.compile(rf"([a-z]+)\.?(?:,? (?:[\d\s/.:,()-]|de |[ap]m|(?:{MONTHS.replace(' ', '|')})[a-z]*)+)?")
_CLOCK = re.compile(r"\b\d{1,2}[:.h][0-5]\d\b(?: ?[ap]\.? ?m\b\.?)?", re.IGNORECASE)
_ORDINAL = re.compile(
    r"(?:(?:period|periodo|hora|modulo|bloque|clase|p)\.? ?)?(\d{1,2})"
    r"(?:\.?[°ºªao]|st|nd|rd|th|ra|da|ta|ma|va|na)?\.?(?: (?:hora|period|modulo|bloque))?"
)


class Hours(NamedTuple):
    start: int
    end: int | None


@lru_cache(maxsize=1 << 12)
def _column(word: str) -> str:
    headers = SCHEMAS["draft"].headers
    return next((name for name, words in headers.items() if word in words and name not in DAY_COLUMNS), "")


def column_of(header: str) -> str:
    """The column of a timetable that has this header, if any."""
    return _column(squash(header)) if header else ""


@lru_cache(maxsize=1 << 12)
def day_word(cell: str) -> str:
    """The day of “Lunes” or “Mon 12 Jan”, as written. M is a day too, but which one depends on the others."""
    found = _DAY.fullmatch(" ".join(fold(cell).split())) if 0 < len(cell) <= _LONGEST else None
    word = found[1] if found else ""
    return (
        word if (word in DAYS or word == "m") and (len(word) > 2 or not any(map(str.isdigit, cell))) else ""
    )


def weeks_of(cells: Sequence[str]) -> list[dict[int, int]]:
    """Each run of days in a row or a column, as the day at each position."""
    runs: list[dict[int, str]] = []
    first = last = ""
    written = list(map(day_word, cells))
    # Beside “Lunes” and “Martes”, “A” heads the end of an hour.
    shortest = 2 if sum(len(word) > 2 for word in written) > 1 else 1
    for at, word in enumerate(word if len(word) >= shortest else "" for word in written):
        if word and (not runs or (word == first and word != last)):
            runs.append({})
            first = word
        if word:
            runs[-1][at] = last = word
    return [week for run in runs if (week := _week(run))]


def _week(words: Mapping[int, str]) -> dict[int, int]:
    if all(len(word) > 1 for word in words.values()):
        return {at: DAYS[word] for at, word in words.items()}
    places = list(words)
    week = {places[at]: day for day, at in day_columns(words.values()).items()}
    days = list(week.values())
    # Letters are days only in the order of a week: A, B, C and D are groups.
    is_week = len(week) == len(words) > 2 and all((b - a) % 7 == 1 for a, b in pairwise(days))
    return week if is_week else {}


@lru_cache(maxsize=1 << 12)
def _hours(cell: str) -> Hours | None:
    stretches = [found for found in STRETCH.findall(cell) if _CLOCK.search(found)]
    clocks = _CLOCK.findall(cell)
    labelled = [*stretches[:1], "-".join(clocks)] if len(clocks) == 2 else stretches[:1] or clocks[:1]
    for text in (cell, *labelled):
        try:
            return Hours(*parse_range(text))
        except BadCell:
            try:
                return Hours(parse_time(text), None)
            except BadCell:
                continue
    return None


def hours_of(cell: str) -> Hours | None:
    """Of “7-8”, “07:00” or “1st period 7:00-7:50”. 1A is a group and 101 a room."""
    if not 0 < len(cell) <= _LONGEST or re.fullmatch(r"\d+ ?[apAP]|[1-9][0-5][1-46-9]", cell):
        return None
    return _hours(cell)


def is_clock(cell: str) -> bool:
    """Whether it is hours and could hardly be anything else."""
    is_number = cell.isdigit() and (len(cell) != 4 or cell[-1] not in "05")
    return not is_number and hours_of(cell) is not None and sum(map(str.isalpha, cell)) < 12


def period_number(cell: str) -> int | None:
    found = _ORDINAL.fullmatch(fold(cell)) if len(cell) <= _LONGEST else None
    return int(found[1]) if found else None


def past_noon(hours: Sequence[Hours]) -> list[Hours]:
    """The hours of a grid that counts to twelve and starts again."""
    if any(start >= NOON + 60 for start, _end in hours):
        return [_ending_later(*each) for each in hours]
    found: list[Hours] = []
    for start, end in hours:
        last = found[-1].start if found else 0
        # A morning that follows an early afternoon is the next day's.
        goes_on = last >= NOON + 60 and 0 <= start + NOON - last <= 120
        shift = NOON if 60 <= start < _DAWN or goes_on else 0
        found.append(_ending_later(start + shift, end))
    return found


def _ending_later(start: int, end: int | None) -> Hours:
    if end is not None and end < start and 0 < end + NOON - start <= _DAWN:
        end += NOON
    return Hours(start, MIDNIGHT if end == 0 else end)


def usual_step(starts: Sequence[int]) -> int:
    """The commonest time from one of these sorted starts to the next."""
    steps = Counter(b - a for a, b in pairwise(starts))
    return max(steps, key=lambda step: (steps[step], step >= 30, -step), default=60)

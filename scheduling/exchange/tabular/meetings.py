"""The meetings in a timetable: a row for each, or a column for each day."""

import re
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.data import DAY_CODES
from scheduling.exchange.tabular import cells, times
from scheduling.exchange.tabular._doubts import ask_once, likely_first
from scheduling.exchange.tabular._untimed import (
    DAYS_FIRST,
    has_time,
    is_open,
    is_remark,
    is_untimed,
    lacks_day,
)
from scheduling.exchange.tabular._untimed import UNTIMED as UNTIMED
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.days import is_days
from scheduling.exchange.tabular.faults import BadCell
from scheduling.exchange.tabular.periods import CHANGEOVER
from scheduling.exchange.tabular.schema import squash
from scheduling.exchange.tabular.times import STRETCH
from scheduling.wording.links import is_link

NEXT_MEETING = re.compile(r"[;\r\n]")
SEPARATORS = " \t\r\n;,/():|"
DAWN = 6 * 60
TICKS = ("✓", "✔", "√", "*", "•")
# A day, its stretch of minutes, its own room if it has one, and the column that gave the time.
Written = tuple[int, tuple[int, int], str, str]
# After a time, these say that the class is in the row's laboratory.
LAB_MARKS = ("l", "lab")
_NUMBERED_ROOM = re.compile(r"\d\d?-[1-6]\d\d")
_KIND_OF_CLASS = re.compile(r"\((?:[ltp]|teo\w{0,5}|pr[aá]c\w{0,5}|lec\w{0,4})\.?\)", re.IGNORECASE)


class ListedMeeting(NamedTuple):
    """`column` holds its time. `room` is as written."""

    day: int
    start: int
    end: int
    room: str
    row: Row
    column: str

    @property
    def has_end(self) -> bool:
        row = self.row
        given = ("end" in row, f"{self.column}_end" in row, row["duration"], STRETCH.search(row[self.column]))
        return any(given)


def read_meetings(term: Assembly, row: Row, exact: frozenset[int]) -> Iterator[ListedMeeting]:
    """Nothing for a row whose day and time are blank or still to be arranged."""
    if "meetings" in row and "day" not in row:
        found = _in_one_cell(row, "meetings")
    else:
        found = _in_a_row(term, row) if "day" in row else _in_day_columns(term, row)
    for day, stretch, room, column in found:
        yield ListedMeeting(day, *times.snap(*stretch, exact), _room(term, row, room), row, column)


def _room(term: Assembly, row: Row, own: str) -> str:
    """`own` is what is written beside the meeting's time."""
    in_lab = "lab" in row and squash(own) in LAB_MARKS
    if (
        own
        and not in_lab
        and (own == row["room"] or cells.is_no_room(row["room"]) or _is_room(term, row, own))
    ):
        return own
    rooms = (row["lab"], row["room"]) if in_lab else (row["room"], row["lab"])
    return next((room for room in rooms if room in term.rooms or not cells.is_no_room(room)), row["room"])


def _is_room(term: Assembly, row: Row, own: str, likely: str = "room") -> bool:
    """Whether words beside a time replace the row's room."""
    if any(row[f"{day}_room"] == own for day in DAY_CODES) or own == row["lab"]:
        return True
    text = _("What is written beside a time, such as “%(value)s”, differs from its row's room.")
    choices = {"room": _("It is that meeting's room"), "remark": _("It is a remark")}
    return (
        ask_once(term.asking, "beside-time", text % {"value": own}, likely_first(choices, likely)) == "room"
    )


def online_place(meeting: ListedMeeting) -> str:
    """The link or the words that say that a meeting with no room is online, if any do."""
    row = meeting.row
    links = (cell for cell in (row["link"], meeting.room) if is_link(cell))
    said = (meeting.room, *(row[column] for column in ("building", "room_type", "mode", "component")))
    return next(links, None) or next(filter(cells.is_online, said), "")


def is_roomless(written: str) -> bool:
    return cells.is_no_room(written) or is_link(written)


def after_noon(meeting: ListedMeeting) -> ListedMeeting:
    """In a list that counts to twelve and writes no PM, a class at 2:00 is not at night."""
    says_so = re.search(r"\b0\d[:.h\d]|\d ?a\.? ?m", meeting.row[meeting.column], re.IGNORECASE)
    if says_so or not 60 <= meeting.start < DAWN or meeting.end > times.NOON:
        return meeting
    return meeting._replace(start=meeting.start + times.NOON, end=meeting.end + times.NOON)


def is_one_off(row: Row) -> bool:
    """Whether the row's dates are a single day, as an exam's are."""
    ends = times.DASH.split(row["dates"]) if "dates" in row else [row["first_day"], row["last_day"]]
    half = len(ends) // 2
    return any(map(str.isdigit, ends[0])) and ends[:half] == ends[half:]


def _in_a_row(term: Assembly, row: Row) -> Iterator[Written]:
    if is_open(row) or (is_untimed(row["day"]) and (squash(row["day"]).isalpha() or not has_time(row))):
        return
    if lacks_day(row) or _has_only_remarks(row, "day", "time", "start", "end"):
        return
    if not row["start"] and DAYS_FIRST.match(row["time"]):
        yield from _in_one_cell(row, "time")
        return
    found, (when, column) = row.days("day") or (), _row_times(term, row)
    if len(found) == len(when) > 1 and _are_paired(term, row, when):
        yield from ((day, stretch, "", column) for day, stretch in zip(found, when, strict=True))
    else:
        yield from ((day, stretch, "", column) for day in found for stretch in when)


def _has_only_remarks(row: Row, *columns: str) -> bool:
    """Beside a room they are more likely a slip, such as “Juevs, ocho”, and so are read and reported."""
    is_slip = not is_roomless(row["room"]) and not all(is_untimed(row[column]) for column in columns)
    return not is_slip and all(is_remark(row[column]) for column in columns)


def _are_paired(term: Assembly, row: Row, when: list[tuple[int, int]]) -> bool:
    """Whether the first of as many times as days is the first day's. Hours in a row are every day's."""
    if len(set(when)) == 1:
        return True
    in_a_row = all(0 <= b[0] - a[1] <= CHANGEOVER for a, b in pairwise(when))
    key, likely = ("times-in-a-row", "all") if in_a_row else ("times-by-day", "each")
    text = _("“%(days)s” with “%(times)s”, and rows like it, have as many times as days.")
    text %= {"days": row["day"][:100], "times": (row["start"] or row["time"])[:100]}
    choices = {"each": _("Each day has one of the times, in order"), "all": _("Each day has all the times")}
    return term.asking.ask(key, text, likely_first(choices, likely)) == "each"


def _in_day_columns(term: Assembly, row: Row) -> Iterator[Written]:
    """A day's cell holds its times, or else a mark that refers to the row's times."""
    has_times, marked = "time" in row or "start" in row, []
    for day, column in enumerate(DAY_CODES):
        if f"{column}_end" in row:
            if not is_untimed(row[column]) and (found := row.stretch(column, f"{column}_end")):
                yield day, found, row[f"{column}_room"], column
        elif not has_times or STRETCH.search(row[column][:100]):
            text = row[column] if "lab" in row else _KIND_OF_CLASS.sub("", row[column])
            for stretch, beside in row.read(column, _stretches, text) or ():
                own = row[f"{column}_room"]
                is_room = beside and (not own or _is_room(term, row, beside, "remark"))
                yield day, stretch, beside if is_room else own, column
        elif squash(row[column]) not in ("", *cells.YES_NO[False].split()) or row[column] in TICKS:
            marked.append(day)
    if marked and not is_open(row):
        when, column = _row_times(term, row)
        yield from (
            (day, stretch, row[f"{DAY_CODES[day]}_room"], column) for day in marked for stretch in when
        )


def _in_one_cell(row: Row, column: str) -> Iterator[Written]:
    """Like `MWF 10:00-10:50; Th 14:00-16:00 B2`, or `10:00-10:50 MWF`."""
    cell = row[column]
    if is_untimed(cell) or _has_only_remarks(row, column) or row.read(column, cells.text) is None:
        return
    written, (first, *others) = _around_times(cell)
    if first.strip(SEPARATORS):
        # Between two times stand the room of the one, if any, and the days of the other.
        between = [["", *_room_and_days(part.strip(SEPARATORS))][-2:] for part in others[:-1]]
        between = [["", f"{a};{b}"] if is_days(a) else [a, b] for a, b in between]
        named = [first, *(days for _room, days in between)]
        rooms = [*(room for room, _days in between), *others[-1:]]
    else:
        named, rooms = others, [""] * len(others)
    named, rooms = ([part.strip(SEPARATORS) for part in parts] for parts in (named, rooms))
    if not written or not all(named) or any(map(is_days, rooms)):
        row.fault(column, _("“%(value)s” is not days and times such as “Mon;Wed 07:00-09:00”."), value=cell)
        return
    for days, text, room in zip(named, written, rooms, strict=True):
        for stretch, _room in row.read(column, _stretches, text) or ():
            for some_days, own in _rooms_after_days(days) or [(days, room)]:
                yield from ((day, stretch, own, column) for day in row.days(column, some_days) or ())


def _around_times(cell: str) -> tuple[list[str], list[str]]:
    """The stretches of time, and the texts around them. After one, “12-203” with no days is a room."""
    found = list(STRETCH.finditer(cell))
    found[1:] = [
        match
        for last, match in pairwise(found)
        if not _NUMBERED_ROOM.fullmatch(match[0])
        or is_days(cell[last.end() : match.start()].strip(SEPARATORS))
    ]
    edges = [0, *(edge for match in found for edge in match.span()), len(cell)]
    return [match[0] for match in found], [cell[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True)]


def _room_and_days(text: str) -> list[str]:
    """A comma or a bar parts them only where it cannot be between two days."""
    if not NEXT_MEETING.search(text) and len(parts := re.split("[,|]", text, maxsplit=1)) == 2:
        return parts if is_days(parts[1].strip()) and not is_days(parts[0].strip()) else [text]
    return NEXT_MEETING.split(text, 1)


def _rooms_after_days(text: str) -> list[tuple[str, str]]:
    """Of “Mon (A1) Wed (B2)”, which may have lost its last bracket."""
    parts = [part.strip(SEPARATORS) for part in re.split("[()]", text)]
    pairs = list(zip_longest(parts[::2], parts[1::2], fillvalue=""))
    return pairs if parts[1:] and all(is_days(days) for days, _room in pairs) else []


def _row_times(term: Assembly, row: Row) -> tuple[list[tuple[int, int]], str]:
    """With the column that holds them. A list that gives no ends has a row for each period."""
    column = "start" if row["start"] or "time" not in row else "time"
    if "end" not in row and not times.DASH.search(row[column]):
        if (start := row.read(column, times.parse_time)) is None:
            return [], column
        start = times.snap(start, 0, term.boundaries())[0]
        if row["duration"]:
            minutes = row.read("duration", times.parse_duration)
            return [(start, min(start + minutes, times.MIDNIGHT))] if minutes else [], column
        return [(start, dict(term.term.periods).get(start, min(start + 60, times.MIDNIGHT)))], column
    if not row["end"] and len(STRETCH.findall(row[column][:100])) > 1:
        return [stretch for stretch, _room in row.read(column, _stretches) or ()], column
    found = row.stretch("start", "end")
    return [found] if found else [], column


def _stretches(cell: str) -> list[tuple[tuple[int, int], str]]:
    """Each stretch of time in a day's cell, with the room written after it, if any."""
    if is_untimed(cell):
        return []
    before, *rooms = STRETCH.split(cells.text(cell))
    written = STRETCH.findall(cell) if rooms and not before else [cell]
    found = [(start, end or times.MIDNIGHT) for start, end in map(times.parse_range, written)]
    if any(start >= end for start, end in found):
        raise BadCell(_("The end is not after the start."))
    names = [room.strip(SEPARATORS) for room in rooms] or [""]
    return list(zip(found, names, strict=False))

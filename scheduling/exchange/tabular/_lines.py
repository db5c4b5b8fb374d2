"""A row that holds several meetings, on lines or as Workday's patterns, as a row for each."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta

from django.utils.translation import gettext as _

from scheduling.exchange.data import DAY_CODES, NAME_LENGTH
from scheduling.exchange.tabular._decimal_hours import read_decimal_hours
from scheduling.exchange.tabular._doubts import likely_first
from scheduling.exchange.tabular._people import SESSION
from scheduling.exchange.tabular._series import break_series
from scheduling.exchange.tabular._untimed import is_untimed
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.days import is_days
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.times import STRETCH
from solver.weeks import MAX_WEEKS

_TELLING = ("first_day", "last_day", "dates", "weeks", "component", "room_type")
_WHERE = ("room", "building")
_WHEN = ("day", "time", "start", "end", "meetings")
# A name may be wrapped, and a list of groups holds for all the meetings.
_BY_LINE = (*_TELLING, *_WHEN, *_WHERE, *DAY_CODES, "duration", "lab", "capacity", "students", "mode", "link")
_DATE = r"\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{2,4}"
_DATES = re.compile(rf"(?<![\d/])({_DATE})(?: ?[-–—] ?| to | al? )({_DATE})")
_FORTNIGHTLY = re.compile(r"\((alternate|alternating) weeks\)", re.IGNORECASE)
# Colleague writes “08/23/2027-12/10/2027 Lecture Monday, Wednesday 09:00AM - 10:15AM, Science, Room 1”.
_COMPONENT = re.compile(r"(lecture|laboratory|lab|seminar|discussion|clinical|studio) ", re.IGNORECASE)
_MOST_LINES = 200


def lines_of(term: Assembly, rows: list[Row]) -> list[Row]:
    read_decimal_hours(term, rows)
    break_series(term, rows)
    counts = {row: count for row in rows if (count := _count(row)) > 1}
    in_turn = _teach_in_turn(term, rows, counts)
    lines = (line for row in rows for line in (_split(row, counts[row], in_turn) if row in counts else [row]))
    return [each for line in lines for each in _patterns(line)]


def _lines(cell: str, count: int = 0) -> list[str]:
    """Blank lines only set the others apart, unless they make up the count."""
    lines = [line.strip() for line in cell.splitlines()]
    return lines if len(lines) == count else list(filter(None, lines))


def _count(row: Row) -> int:
    """How many meetings have a line. It is 1 unless another cell has as many lines as the times or days."""
    column = next((column for column in ("start", "time", "meetings") if row[column]), "")
    when, others = _lines(row[column]), [*_BY_LINE, "professors"]
    if len(when) == 1 and len(days := _lines(row["day"])) > 1 and all(map(is_days, days)):
        column, when, others = "day", days, [*_TELLING, *_WHERE]
    if not 1 < len(when) <= _MOST_LINES:
        return 1
    if column in ("time", "meetings") and not all(
        STRETCH.search(line[:NAME_LENGTH]) or is_untimed(line) or _DATES.search(line) for line in when
    ):
        return 1
    count = len(when)
    matching = {other for other in others if other != column and len(_lines(row[other], count)) == count}
    # A mark under a day does not show on which line it stood.
    is_marked = any(row[day] and day not in matching for day in DAY_CODES)
    return count if matching and (not is_marked or not matching.isdisjoint(_TELLING)) else 1


def _professors(row: Row, count: int) -> list[str]:
    return _lines(SESSION.sub("", row["professors"]), count)


def _teach_in_turn(term: Assembly, rows: list[Row], counts: dict[Row, int]) -> bool:
    """Whether a line of professors goes with the meeting beside it. Co-teachers have a line each too."""
    beside = {row: own for row, count in counts.items() if len(own := _professors(row, count)) == count}
    doubtful = [row for row, own in beside.items() if len(set(own)) > 1]
    if not doubtful:
        return True
    has_teams = any(row not in beside and len(_professors(row, 0)) > 1 for row in rows)
    is_shown = any(
        len(set(own)) < len(own) or any(len(_lines(row[column])) == len(own) for column in _TELLING)
        for row, own in beside.items()
    )
    if is_shown and not has_teams:
        return True
    text = _(
        "These rows have as many lines of professors as of meetings: %(rows)s. Who teaches each meeting?"
    )
    text %= {"rows": some([str(row.number) for row in doubtful])}
    choices = {"line": _("The professor on its line"), "all": _("All of the row's professors")}
    likely = "all" if has_teams and not is_shown else "line"
    return term.asking.ask("professor-lines", text, likely_first(choices, likely)) == "line"


def _split(row: Row, count: int, in_turn: bool) -> Iterator[Row]:
    lines = {column: _lines(row[column], count) for column in _BY_LINE}
    if in_turn:
        lines["professors"] = _professors(row, count)
    if odd := next((column for column in (*_WHEN, *_WHERE) if 1 < len(lines[column]) != count), None):
        text = _("This cell has %(lines)s lines for %(count)s meetings. Give each meeting its line.")
        row.fault(odd, text, lines=len(lines[odd]), count=count)
        return
    for at in range(count):
        yield row.line({column: own[at] for column, own in lines.items() if len(own) == count})


def _patterns(row: Row) -> list[Row]:
    """Of `dates | days | times | room`, in any order and with any of them missing."""
    cell = row["meetings"]
    if "day" in row or not ("|" in cell or _DATES.search(cell)):
        return [row]
    pieces = [piece for line in _lines(cell) for piece in _pieces(line)]
    found = [_fields(piece) for piece in pieces[:_MOST_LINES] if len(piece) <= NAME_LENGTH]
    if len(found) < len(pieces) or not all(found):
        return [row]
    for fields in found:
        if "first_day" in fields and "dates" in row:
            fields["dates"] = f"{fields['first_day']} - {fields['last_day']}"
    return [row.line(fields, "meetings") for fields in found]


def _pieces(line: str) -> list[str]:
    """A semicolon may as well be between two days or two rooms."""
    pieces = line.split(";")
    return pieces if all(STRETCH.search(piece[:NAME_LENGTH]) for piece in pieces) else [line]


def _fields(text: str) -> dict[str, str]:
    """Empty if it is no such pattern."""
    found = {}
    if dates := _DATES.search(text):
        found = {"first_day": dates[1], "last_day": dates[2]}
        text = text.replace(dates[0], "").strip(" ,()")
        if _FORTNIGHTLY.search(text):
            with suppress(ValueError, OverflowError):
                found, text = (
                    _fortnights(*map(date.fromisoformat, dates.groups())),
                    _FORTNIGHTLY.sub("", text),
                )
    if "|" not in text:
        if kind := _COMPONENT.match(text):
            found["component"], text = kind[1], text[kind.end() :]
        return found | {"meetings": text}
    fields = [field for field in map(str.strip, text.split("|")) if field]
    at = next((at for at, field in enumerate(fields) if STRETCH.fullmatch(field)), None)
    if at is None:
        is_timed = any(STRETCH.search(field) or is_days(field) for field in fields)
        return {} if is_timed else found | {"meetings": ""}
    days = next(
        (near for near in (at - 1, at + 1) if 0 <= near < len(fields) and is_days(fields[near])), None
    )
    rest = [field for other, field in enumerate(fields) if other not in (at, days)]
    if days is None or any(":" in stretch for field in rest for stretch in STRETCH.findall(field)):
        return {}
    if any(map(is_days, rest[:-1])):
        return {}
    return found | {"meetings": f"{fields[days]} {fields[at]}"} | ({"room": " ".join(rest)} if rest else {})


def _fortnights(first: date, last: date) -> dict[str, str]:
    starts = [day for week in range(0, MAX_WEEKS, 2) if (day := first + timedelta(weeks=week)) <= last]
    ends = [min(day + timedelta(days=6), last) for day in starts]
    return {"first_day": "\n".join(map(str, starts)), "last_day": "\n".join(map(str, ends))}

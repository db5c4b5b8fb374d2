"""Columns that are left out, but differ among rows that would be read as one course."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from django.utils.translation import gettext as _

from scheduling.exchange.data import DAY_CODES
from scheduling.exchange.tabular import _values as values
from scheduling.exchange.tabular._doubts import likely_first
from scheduling.exchange.tabular._headers import mentioned
from scheduling.exchange.tabular._table import NAMING, Table
from scheduling.exchange.tabular.days import count_days, is_days
from scheduling.exchange.tabular.schema import SCHEMAS, squash

_Cells = tuple[str, ...]
_KEY = (*NAMING, "section", "section_2", "groups", "programme", "semester", "term", "hours", "theory")
_OF_A_MEETING = {
    "professors",
    "room",
    "building",
    "capacity",
    "students",
    "day",
    "time",
    "start",
    "end",
    "hours",
}
_OF_A_SECTION = re.compile(
    r"sec|gr[uo]|gpo|folio|turno|shift|campus|sede|plantel|jornada|paral|comis|catedra"
)
_OF_AN_AMOUNT = re.compile(r"hor|hrs|hour|cred|dura|cup|cap|total|piso|floor|dispo|avail|wait|vac|seat|plaza")
_LONGEST_LABEL = 24
_MOST_ASKED = 3
# With fewer values, a column may follow the professors or the rooms by chance.
_FEW = 5


def tell_sections_apart(table: Table, is_matched: bool) -> None:
    """Each is a question. If the user has matched the columns, its likely answer is to leave them so."""
    if table.name not in ("draft", "offer") or table.missing:
        return
    sample, asked = values.Sample(table.sheet.rows, table.top), 0
    suspects = [at for at in range(len(table.headers)) if _may_tell(table, sample, at)]
    suspects.sort(key=lambda at: not _OF_A_SECTION.search(squash(table.headers[at])))
    courses = _courses(table) if suspects else []
    for at in suspects:
        split = [parts for rows in courses if len(parts := _split(rows, at)) > 1]
        if not split:
            continue
        is_evident = 2 * sum(_are_sections(table, parts) for parts in split) >= len(split)
        is_named = _OF_A_SECTION.search(squash(table.headers[at])) is not None
        if not is_evident and not is_named and _is_counter(table, at):
            continue
        # A lecture in the morning and its lab at night are one section, whatever the header says.
        are_parts = 2 * sum(_are_components(table, parts) for parts in split) > len(split)
        is_likely = (is_evident or (is_named and not are_parts)) and not is_matched
        if _ask(table, at, split[0], is_likely):
            column = "section_2" if "section" in table.columns else "section"
            table.columns[column] = at
            table.guessed.add(column)
            courses = _courses(table)
        if (asked := asked + 1) == _MOST_ASKED or "section_2" in table.columns:
            return


def _ask(table: Table, at: int, parts: dict[str, list[_Cells]], is_likely: bool) -> bool:
    one, other, *_more = parts
    text = _(
        "Column %(column)s differs among rows that would be one course, such as “%(one)s” and “%(other)s”. "
        "Does it tell sections apart?"
    ) % {"column": table.column_name(at), "one": one[:_LONGEST_LABEL], "other": other[:_LONGEST_LABEL]}
    choices = {"yes": _("Yes, each is a course of its own"), "no": _("No, leave the column out")}
    key = f"sections-{squash(table.headers[at])[:30] or table.letters(at)}"
    return table.asking.ask(key, text, likely_first(choices, "yes" if is_likely else "no")) == "yes"


def _may_tell(table: Table, sample: values.Sample, at: int) -> bool:
    # An NRC is the section's own.
    if at in table.columns.values() or ("nrc" in table.columns and "nrc" not in table.guessed):
        return False
    hints = mentioned(table.headers[at], SCHEMAS[table.name])
    if _OF_A_SECTION.search(squash(table.headers[at])) and not hints & _OF_A_MEETING:
        return True
    is_amount = _OF_AN_AMOUNT.match(squash(table.headers[at]))
    if is_amount or hints & _OF_A_MEETING or not sample.holds(at, _is_identifier):
        return False
    owners = (table.columns[column] for column in ("professors", "room") if column in table.columns)
    repeats = _FEW <= len(sample.values[at]) < 0.8 * len(sample.columns[at])
    return not (repeats and any(sample.decides(owner, at) and sample.decides(at, owner) for owner in owners))


def _is_identifier(cell: str) -> bool:
    is_when = values.is_clock(cell) or values.is_date(cell) or (len(cell) > 2 and is_days(cell))
    return len(cell) <= _LONGEST_LABEL and (" " not in cell or bool(values.is_code(cell))) and not is_when


def _cells(table: Table, row: _Cells, columns: tuple[str, ...]) -> _Cells:
    places = (table.columns.get(column, len(row)) for column in columns)
    return tuple(row[at] if at < len(row) else "" for at in places)


def _courses(table: Table) -> list[list[_Cells]]:
    """The rows that the matched columns do not tell apart. One that names no course continues the last."""
    found: dict[_Cells, list[_Cells]] = defaultdict(list)
    naming = tuple(column for column in NAMING if column in table.columns)
    others = tuple(column for column in _KEY if column in table.columns and column not in naming)
    name: _Cells = ()
    rest: _Cells = ()
    for _number, row in table.body():
        own, more = _cells(table, row, naming), _cells(table, row, others)
        name, rest = (own, more) if any(own) else (name, more if any(more) else rest)
        found[name + rest].append(row)
    return [rows for rows in found.values() if len(rows) > 1]


def _split(rows: list[_Cells], at: int) -> dict[str, list[_Cells]]:
    parts = defaultdict(list)
    for row in rows:
        if at < len(row) and row[at]:
            parts[row[at]].append(row)
    return parts


def _are_sections(table: Table, parts: dict[str, list[_Cells]]) -> bool:
    """Whether each has its own professor or a whole week, or two of them meet at once."""

    def written(*columns: str) -> Iterator[set[_Cells]]:
        return ({_cells(table, row, columns) for row in rows} for rows in parts.values())

    if table.name == "offer":
        return True
    if len(set().union(*written("component"))) > 1:
        return False
    times = list(written("day", "time", "start", "meetings", *DAY_CODES))
    rooms, teachers = set().union(*written("room")), set(map(frozenset, written("professors")))
    at_once = sum(map(len, times)) > len(set().union(*times))
    if at_once and len(rooms) == 1 and len(set(map(frozenset, times))) == 1:
        # One class, listed again for another professor or programme.
        return False
    return at_once or len(teachers) == len(parts) or all(len(own) > 1 or _has_days(*own) for own in times)


def _are_components(table: Table, parts: dict[str, list[_Cells]]) -> bool:
    kinds = [{_cells(table, row, ("component",)) for row in rows} for rows in parts.values()]
    return sum(map(len, kinds)) == len(set().union(*kinds))


def _has_days(when: _Cells) -> bool:
    day, _time, _start, meetings, *daily = when
    return sum(map(bool, daily)) > 1 or count_days(day or re.split(r"[\d|]", meetings)[0]) > 1


def _is_counter(table: Table, at: int) -> bool:
    written = [row[at] for _number, row in table.body() if at < len(row) and row[at]]
    if not all(cell.isdecimal() and len(cell) < 10 for cell in written):
        return False
    return written[0] in ("0", "1") and all(int(b) == int(a) + 1 for a, b in pairwise(written))

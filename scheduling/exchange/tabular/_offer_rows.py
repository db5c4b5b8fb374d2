"""The rows of an offer: what each says, once its blank cells are filled from the row above."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._hours import HOUR_COLUMNS, Load, read_load
from scheduling.exchange.tabular._terms import of_one_term
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.tables import Table
from scheduling.wording.names import fold

_NAMING = ("nrc", "course", "subject", "number", "name")
_AUDIENCE = ("programme", "semester", "groups")
# A list may be ordered by one of these, and name it once.
_HEADING = (*_AUDIENCE, "professors", "faculty", "term")
_TOTAL = re.compile(r"(gran |grand |sub ?)?(total|totales|totals|suma)( general)?")
_GROUP_JOINT = re.compile(r" ?[,/+&] ?| (?:y|e|and) ")
_LONGEST_GROUP = 12


class Line(NamedTuple):
    """`subject` is blank if the row has only the subject's `name`."""

    row: Row
    nrc: str
    subject: str
    name: str
    section: str
    groups: tuple[str, ...]
    professors: tuple[str, ...]
    load: Load


def read_lines(term: Assembly) -> Iterator[Line]:
    rows = of_one_term(term, [row for table in term.named("offer") for row in _rows(term, table)])
    written = {row["groups"] for row in rows}
    for _table, each in groupby(rows, lambda row: id(row.table)):
        is_named = _names_in_codes(own := list(each))
        yield from filter(None, (_line(term, row, is_named, written) for row in own))


def _rows(term: Assembly, table: Table) -> list[Row]:
    # A row that the user skips may still be the one that the next continues.
    every = replace(table, skipped=frozenset()).indexed()
    rows = _courses_only(term, [Row(term, table, number, row, index) for index, number, row in every])
    _fill(term, table, rows)
    return [row for row in rows if row.number not in table.skipped]


def _courses_only(term: Assembly, rows: list[Row]) -> list[Row]:
    kept, hourless = [], []
    for row in rows:
        texts = [fold(cell[:100]).strip(" :") for cell in row.cells if re.search(r"[^\W\d]", cell)]
        words = texts[0].split() if len(texts) == 1 else []
        says_total = any(map(_TOTAL.fullmatch, (*texts, *words[:1], *words[-1:])))
        says_who = any(row[column] for column in ("groups", "section", "professors"))
        if says_total or not (says_who or any(row[column] for column in _NAMING)):
            row.leave_out(_("It is a total, or names no course."))
        elif row["status"].lower().startswith(("cancel", "anulad")):
            row.leave_out(_("It is cancelled."))
        elif sum(map(bool, row.cells)) == 1 and not says_who:
            row.leave_out(_("It has no hours."))
            hourless.append(str(row.number))
        else:
            kept.append(row)
    if hourless:
        text = _("These rows have no hours, and are left out: %(rows)s.")
        term.notes.append(text % {"rows": some(hourless)})
    return kept


def _fill(term: Assembly, table: Table, rows: list[Row]) -> None:
    """A row with no subject is the one above again, for another group or professor."""
    continued = [column for column in _HEADING if _is_continued(term, table, rows, column)]
    for above, row in pairwise(rows):
        columns = list(continued)
        if not any(row[column] for column in _NAMING[1:]):
            columns += [*_NAMING[1:], "programme", "semester", "faculty", "term"]
            columns += [] if any(row[column] for column in HOUR_COLUMNS) else HOUR_COLUMNS
            columns += [] if row["groups"] or row["section"] or row["nrc"] else ["groups", "section", "nrc"]
        filled = [*row.cells, *[""] * (len(table.headers) - len(row.cells))]
        for column in columns:
            if column in row and not row[column]:
                filled[table.columns[column]] = above[column]
        row.cells = tuple(filled)


def _is_continued(term: Assembly, table: Table, rows: list[Row], column: str) -> bool:
    """A column that never repeats a value in the next row may be blank for “the same”, or for “none”."""
    subject = min(table.columns[name] for name in _NAMING if name in table.columns)
    written = [row[column] for row in rows if any(row[name] for name in _NAMING)]
    if not written or not written[0] or all(written) or any(a and a == b for a, b in pairwise(written)):
        return False
    is_likely = table.columns[column] < subject or (
        column in _AUDIENCE and 2 * written.count("") >= len(written)
    )
    if not is_likely:
        return False
    text = _("What does a blank cell in column %(column)s mean?")
    choices = {"above": _("The same as the row above"), "none": _("There is none")}
    name = table.column_name(table.columns[column])
    return term.asking.ask(f"blank-{column}", text % {"column": name}, choices) == "above"


def _names_in_codes(rows: list[Row]) -> bool:
    """Whether “Subject” or “Curso” holds names, as it does in a list without codes."""
    written = [row["subject"] or row["course"] for row in rows if not row["name"] and not row["number"]]
    return 2 * sum(re.search(r"[^\W\d]{5}| [^\W\d]", cell) is not None for cell in written) > len(rows)


def _line(term: Assembly, row: Row, is_named: bool, groups: set[str]) -> Line | None:
    column = "course" if row["course"] else "subject"
    code, name = row[column], row["name"]
    if row["number"] and not row["course"]:
        code = f"{code} {cells.whole(row['number'])}".strip()
    if is_named and not name:
        code, name = "", code
    nrc, subject, section = (
        "" if cells.is_nobody(cell) else row.read(at, term.label, cell) or ""
        for at, cell in (("nrc", row["nrc"]), (column, code), ("section", row["section"]))
    )
    name = " ".join((row.read("name", cells.text, name) or "").split())
    if row.ok and not (nrc or subject or name):
        row.fault(next(column for column in _NAMING if column in row), _("A code is missing here."))
    own, professors = _groups(term, row, section, groups), row.read("professors", term.professor_codes)
    load = read_load(row)
    if row.ok and load is None:
        row.fault(next(column for column in HOUR_COLUMNS if column in row), _("A number is missing here."))
    if not row.ok or load is None:
        return None
    if not load.minutes:
        row.leave_out(_("It has no hours."))
        return None
    return Line(row, nrc, subject, name, section, own, professors or (), load)


def _groups(term: Assembly, row: Row, section: str, written: set[str]) -> tuple[str, ...]:
    """As in a timetable, group A of a programme's third semester is `ISC-3-A`."""
    cell = "" if cells.is_nobody(row["groups"]) else row["groups"]
    parts = _GROUP_JOINT.split(cell) if len(cell) < _LONGEST_GROUP**2 else []
    # “1A, 1B” and “A y B” are two groups, but “3/A” is one.
    shapes = {re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", part)) for part in parts}
    if written.issuperset(parts) or (len(shapes) == 1 and max(map(len, parts)) <= _LONGEST_GROUP):
        cell = ";".join(parts) or cell
    named = row.read("groups", term.codes, cell) or ()
    programme, semester = (row.read(column, term.label) or "" for column in ("programme", "semester"))
    if not named and semester:
        named = (section,)
    full = cells.join(_in_full(programme, semester, group) for group in named)
    return row.read("groups", term.codes, full) or ()


def _in_full(programme: str, semester: str, group: str) -> str:
    """Group 1A says its semester, and ISC-1A its programme too."""
    level = semester.rstrip("º°")
    says_level = group != level and re.match(rf"\D*{re.escape(level)}", group)
    return "-".join(filter(None, (programme * (programme not in group), semester * (not says_level), group)))

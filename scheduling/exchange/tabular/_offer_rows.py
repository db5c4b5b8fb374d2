"""The rows of an offer: what each says, once its blank cells are filled from the rows above."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.data import NAME_LENGTH
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._continuing import AUDIENCE, data_rows
from scheduling.exchange.tabular._hours import HOUR_COLUMNS, Load, read_load
from scheduling.exchange.tabular._offer_habits import OfferHabits
from scheduling.exchange.tabular._rows import not_cancelled
from scheduling.exchange.tabular._table import NAMING
from scheduling.exchange.tabular._terms import of_one_term
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.sections import groups_in, section_label

_GROUP_JOINT = re.compile(r" ?[,/+&] ?| (?:y|e|and) ")
_LONGEST_GROUP = 12
# Any number of rows may repeat a list from the row above them, at no cost in the file.
_LONGEST_LIST = 500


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
    rows = not_cancelled(term, of_one_term(term, _course_rows(term)))
    groups = _Groups(term, {row["groups"] for row in rows})
    for _table, each in groupby(rows, lambda row: id(row.table)):
        is_named = _names_in_codes(own := list(each))
        yield from filter(None, (_line(term, row, is_named, groups) for row in own))


def _course_rows(term: Assembly) -> list[Row]:
    habits = OfferHabits(term.asking)
    kept = []
    for row in data_rows(term, habits):
        if row in habits.openers:
            row.leave_out(_("It is a heading."))
        elif sum(map(bool, row.cells)) == 1 and not any(row[column] for column in HOUR_COLUMNS):
            row.leave_out(_("It has no hours."))
            habits.hourless.append(row)
        else:
            kept.append(row)
    habits.ask()
    if hourless := sorted(row.number for row in habits.hourless if row.number not in row.table.skipped):
        text = _("These rows have no hours, and are left out: %(rows)s.")
        term.notes.append(text % {"rows": some(list(map(str, hourless)))})
    return kept


def _names_in_codes(rows: list[Row]) -> bool:
    """Whether “Subject” or “Curso” holds names, as it does in a list without codes."""
    written = (row["subject"] or row["course"] for row in rows if not row["name"] and not row["number"])
    named = (re.search(r"[^\W\d]{5}| [^\W\d]", cell[:NAME_LENGTH]) is not None for cell in written)
    return 2 * sum(named) > len(rows)


def _line(term: Assembly, row: Row, is_named: bool, groups: "_Groups") -> Line | None:
    row.values(dict.fromkeys(("groups", "professors"), lambda cell: cells.text(cell, _LONGEST_LIST)))
    if not row.ok:
        return None
    column = "course" if row["course"] else "subject"
    code, name = row[column], row["name"]
    if row["number"] and not row["course"]:
        code = f"{code} {cells.whole(row['number'])}".strip()
    if is_named and not name:
        code, name = "", code
    nrc, subject = (
        "" if cells.is_nobody(cell) else row.read(at, term.label, cell) or ""
        for at, cell in (("nrc", row["nrc"]), (column, code))
    )
    section = "" if cells.is_nobody(row["section"]) else section_label(term, row)
    name = " ".join((row.read("name", cells.text, name) or "").split())
    if row.ok and not (nrc or subject or name):
        row.fault(next(column for column in NAMING if column in row), _("A code is missing here."))
    if not row.ok:
        return None
    own, professors = groups.of(row, section), row.read("professors", term.professor_codes)
    load = read_load(row)
    if row.ok and load is None:
        row.fault(next(column for column in HOUR_COLUMNS if column in row), _("A number is missing here."))
    if not row.ok or load is None:
        return None
    if not load.minutes:
        row.leave_out(_("It has no hours."))
        return None
    return Line(row, nrc, subject, name, section, own, professors or (), load)


class _Groups:
    """They have the codes that a timetable gives them. `written` are the column's cells."""

    def __init__(self, term: Assembly, written: set[str]) -> None:
        self._term, self._written = term, written
        self._found: dict[tuple[str, ...], tuple[str, ...]] = {}

    def of(self, row: Row, section: str) -> tuple[str, ...]:
        is_written = not cells.is_nobody(row["groups"])
        key = (*(row[column] for column in AUDIENCE), "" if is_written else section)
        if key in self._found:
            return self._found[key]
        if row["groups"]:
            row.give({"groups": self._parted(row["groups"]) if is_written else ""})
        groups = groups_in(self._term, row)
        if row.ok and not groups and row["semester"]:
            # The offer of one programme need not name it.
            groups = ("-".join(filter(None, (self._term.label(row["semester"]), section))),)
        if row.ok:
            self._found[key] = groups
        return groups

    def _parted(self, cell: str) -> str:
        """“1A, 1B” and “A y B” are two groups, but “3/A” is one."""
        parts = _GROUP_JOINT.split(cell)
        shapes = {re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", part)) for part in parts}
        are_alike = len(shapes) == 1 and max(map(len, parts)) <= _LONGEST_GROUP
        return ";".join(parts) if are_alike or self._written.issuperset(parts) else cell

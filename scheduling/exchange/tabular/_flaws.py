"""Cells that do not hold what they seem to. They matter only in the columns that are read."""

import re

from django.utils.translation import gettext as _

from scheduling.exchange.sources.sheet import Flaw, Sheet
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import BadCell, Fault, some
from scheduling.exchange.tabular.schema import DAY_COLUMNS, NAME_PARTS, RECORD_TABLES
from scheduling.exchange.tabular.synonyms import TEACHING
from scheduling.exchange.tabular.tables import Table

_CODES = {
    *("room", "lab", "building", "far_from", "space", "type", "room_type", "features", "feature"),
    *("course", "subject", "section", "section_2", "nrc", "number", "part_of", "also", "members"),
    *("requires", "pattern", *NAME_PARTS),
    *("professor", "group", "groups", "programme", "faculty", "department", "student", "code", *TEACHING),
    *(column for column in DAY_COLUMNS if column.endswith("_room")),
}
_NUMBERS = {
    *("capacity", "students", "lectures", "hours", "blocks", "block", "min_days", "max_days", "day_parts"),
    *("theory", "practice", "lab_hours"),
    *("penalty", "value", "weight", "weeks", "day", "first_day", "last_day", "date"),
    *("shared", "needs_room", "counted", "derived", "with_parent", "binding", "skip_forbidden", "waived"),
}
# Users may write anything in these, and an export of it must import again.
_FREE_TEXT = {"name", "also_names", "reason", "comment", "place", "kind", "building", "faculty", "department"}
# As CSV and pasted values keep them, in English and Spanish.
_ERRORS = {
    *("#REF!", "#N/A", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#ERROR!"),
    *("#¡REF!", "#N/D", "#¡VALOR!", "#¿NOMBRE?", "#¡DIV/0!", "#¡NUM!", "#¡NULO!"),
}
# What a spreadsheet makes of 1-2 and saves in CSV.
_DAY_AND_MONTH = re.compile(
    r"\d\d?-(?:[Jj]an|[Ee]ne|[Ff]eb|[Mm]a[ry]|[Aa][pb]r|[Jj]u[nl]|[Aa]ug|[Aa]go|[Ss]ept?|[Oo]ct|[Nn]ov|[Dd][ei]c)"
)


def check_cells(term: Assembly, table: Table) -> None:
    """For a table that has a schema, before any of its rows is read."""
    source = table.sheet.original or table.sheet
    if source.plain:
        _plain_numbers(table, source)
    _note_hidden_columns(term, table, source)
    # Student records are long, and all their cells are codes, which refuse an error by themselves.
    if table.name in RECORD_TABLES and not source.flaws:
        return
    if table.name not in RECORD_TABLES:
        _note_lost_codes(term, table)
    suspect = _ERRORS | source.flaws.keys()
    # A layout may have cut a flawed cell to pieces.
    rows = zip(source.numbers, source.rows, strict=True) if source is not table.sheet else ()
    flawed = {number: cells for number, cells in rows if not suspect.isdisjoint(cells)}
    reported = set()
    for index, number, _joined in table.indexed():
        if number not in flawed and suspect.isdisjoint(table.sheet.rows[index]):
            continue
        row = Row(term, table, number, table.sheet.rows[index], index)
        for column in table.columns:
            spot = row.spot(column)
            text = row[column] if spot is None or row[column] in suspect else source.cell(number, spot)
            is_new = text in suspect and (number, spot, text) not in reported
            if is_new and (sentence := _sentence(source.flaws.get(text), table, column)):
                reported.add((number, spot, text))
                row.fault(column, sentence, value=text.removesuffix(" 00:00:00"))
    if flawed:
        _check_passed_over(term, table, source, flawed, {place[:2] for place in reported})


def _check_passed_over(
    term: Assembly,
    table: Table,
    source: Sheet,
    flawed: dict[int, tuple[str, ...]],
    reported: set[tuple[int, int | None]],
) -> None:
    """A layout takes #N/A for an empty cell, and the class that should be there would be lost."""
    read, body, lost = _read_spots(table), set(table.sheet.numbers[table.top + 1 :]), []
    for number, cells in flawed.items():
        for at, text in enumerate(cells):
            flaw = source.flaws.get(text, Flaw.ERROR if text in _ERRORS else None)
            if flaw in (None, Flaw.DATE) or (number, at) in reported or number in table.skipped:
                continue
            if at in read and number in body:
                error = BadCell(_sentence(flaw, table, ""), value=text)
                term.add_fault(Fault(str(error), table.sheet.label, number, table.letters(at)))
            else:
                lost.append(f"{table.letters(at)}{number}")
    if lost:
        text = _("%(sheet)s has formulas that give no value, and nothing is read from them: %(cells)s.")
        term.notes.append(text % {"sheet": table.sheet.label, "cells": some(lost)})


def _read_spots(table: Table) -> set[int | None]:
    """The columns of the file that are read."""
    layouts = set(table.sheet.spots) or [range(len(table.headers))]
    return {spots[at] for spots in layouts for at in table.columns.values() if at < len(spots)}


def _sentence(flaw: Flaw | None, table: Table, column: str) -> str:
    if flaw is Flaw.UNSAVED:
        return _("This formula has no saved result. Open the workbook in a spreadsheet and save it again.")
    if flaw is Flaw.DATE:
        if column in _CODES or (column == "name" and table.name not in ("term", "holidays")):
            return _("%(value)s is a date, not a code. Format the cell as text, and type it again.")
    elif flaw or table.name == "draft" or column not in _FREE_TEXT:
        return _("“%(value)s” is a spreadsheet's error. Mend its formula, or type the value.")
    return ""


def _plain_numbers(table: Table, source: Sheet) -> None:
    """A cell that shows “40 seats” or “1.500” holds 40 or 1.5, and only a code keeps its format."""
    rows, places = table.sheet.rows, [at for column, at in table.columns.items() if column in _NUMBERS]
    for index in range(table.top + 1, len(rows)):
        for at in places:
            if at < len(row := rows[index]) and row[at] in source.plain:
                rows[index] = (*row[:at], source.plain[row[at]], *row[at + 1 :])


def _note_hidden_columns(term: Assembly, table: Table, source: Sheet) -> None:
    if not source.hidden_columns:
        return
    read = _read_spots(table)
    if hidden := sorted(at for at in source.hidden_columns if at in read):
        names = ", ".join(map(table.letters if table.sheet.spots else table.column_name, hidden))
        text = _("%(sheet)s has hidden columns that are read: %(columns)s.")
        term.notes.append(text % {"sheet": table.sheet.label, "columns": names})


def _note_lost_codes(term: Assembly, table: Table) -> None:
    """Text cannot prove that it was a date, so this is no fault."""
    for column in (column for column in table.columns if column in _CODES):
        at = table.columns[column]
        for index, cells in enumerate(table.sheet.rows):
            if at < len(cells) and "-" in cells[at] and _DAY_AND_MONTH.fullmatch(cells[at]):
                row = Row(term, table, table.sheet.numbers[index], cells, index)
                text = _("“%(value)s” looks like a code that a spreadsheet has turned into a date.")
                term.notes.append(str(row.at(column, text % {"value": cells[at]})))
                break

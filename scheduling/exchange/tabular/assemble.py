"""Reading all the tables of an import, in the order in which they refer to each other."""

from collections import Counter
from collections.abc import Set
from contextlib import suppress
from itertools import islice

from django.utils.translation import gettext as _

from scheduling.exchange.data import TermData
from scheduling.exchange.likeness import Settled
from scheduling.exchange.sources._hidden import hidden_note
from scheduling.exchange.sources.sheet import MAX_TABLE_ROWS
from scheduling.exchange.tabular import _patterns, calendar, catalogue, constraints, records
from scheduling.exchange.tabular._flaws import check_cells
from scheduling.exchange.tabular._made_rules import read_made_rules
from scheduling.exchange.tabular._offers import read_offers
from scheduling.exchange.tabular._shapes import conform_courses
from scheduling.exchange.tabular._withdrawn import find_withdrawn
from scheduling.exchange.tabular.assembly import Assembly
from scheduling.exchange.tabular.faults import BadFiles, Fault, some
from scheduling.exchange.tabular.schema import RECORD_TABLES, squash
from scheduling.exchange.tabular.tables import REPORTS, Answers, Table
from scheduling.exchange.tabular.timetable import Timetable
from scheduling.exchange.tabular.titles import title
from scheduling.exchange.tabular.twins import note_twins


def assemble(
    tables: list[Table],
    base: TermData,
    answers: Answers,
    settled: Settled | None = None,
    closed: Set[str] = frozenset(),
) -> Assembly:
    """Reading goes on past a wrong cell, so that the user learns of them all at once."""
    term = Assembly(base, tables, answers, settled, closed)
    with suppress(BadFiles):
        for table in tables:
            term.asking.questions |= table.asking.questions
            check_shape(term, table)
        if not term.faults:
            _read(term)
    return term


def _read(term: Assembly) -> None:
    find_withdrawn(term)
    calendar.read_term_row(term)
    calendar.read_periods(term)
    _patterns.read_patterns(term)
    timetable = Timetable(term)
    calendar.read_holidays(term)
    calendar.read_rules(term)
    calendar.read_distant_buildings(term)
    catalogue.read_rooms(term)
    catalogue.read_people_and_subjects(term)
    catalogue.read_faculties(term)
    catalogue.read_courses(term)
    read_offers(term)
    timetable.apply()
    conform_courses(term)
    catalogue.keep_edited_groups(term)
    constraints.read_pins(term)
    constraints.read_unavailable(term)
    constraints.read_requests(term)
    read_made_rules(term)
    records.read_prerequisites(term)
    if term.named(*RECORD_TABLES):
        records.read_records(term)
    _note_placeholders(term)
    note_twins(term)


def _note_placeholders(term: Assembly) -> None:
    if found := [f"“{text[:40]}”" for text in term.people.placeholders | term.placeholders if squash(text)]:
        text = _("These name no professor or group, and are read as blanks: %(codes)s.")
        term.notes.append(text % {"codes": some(found)})


def check_shape(term: Assembly, table: Table) -> None:
    label, header = table.sheet.label, table.sheet.numbers[table.top]
    if not table.schema:
        if table.sheet.is_hidden:
            term.notes.append(hidden_note(table.sheet))
        elif squash(table.sheet.name) not in REPORTS and not table.sheet.unread:
            term.notes.append(_("%(sheet)s is not read as a table, and is left out.") % {"sheet": label})
        return
    if table.name not in RECORD_TABLES and len(table.sheet.rows) > MAX_TABLE_ROWS:
        term.add_fault(
            Fault(_("This table holds at most %(limit)s rows.") % {"limit": MAX_TABLE_ROWS}, label)
        )
        return
    for column in table.missing:
        text = _("The column “%(column)s” is missing.") % {"column": column}
        if table.name in ("draft", "offer"):
            text += " " + _("Choose it under Match columns, or add a column with that header.")
        term.add_fault(Fault(text, label, header))
    if table.missing:
        return
    check_cells(term, table)
    if table.is_unsure and table.guessed and label not in term.answers.columns:
        guesses = sorted((at, column) for column, at in table.columns.items() if column in table.guessed)
        names = "; ".join(f"{table.column_name(at)} → {title(column, table.name)}" for at, column in guesses)
        text = _("These columns of %(sheet)s are guessed from their values, so check them: %(columns)s.")
        term.notes.append(text % {"sheet": label, "columns": names})
    if table.has_total:
        term.notes.append(_("The last row of %(sheet)s is a total, and is left out.") % {"sheet": label})
    used = set(table.columns.values())
    unused = [at for at, name in enumerate(table.headers) if name and at not in used]
    counts = Counter(map(squash, table.headers))
    for at in unused:
        twice = any(squash(table.headers[other]) == squash(table.headers[at]) for other in used)
        if twice and counts[squash(table.headers[at])] > 1 and label not in term.answers.columns:
            term.add_fault(Fault(_("Two columns have this header."), label, header, table.column_name(at)))
    if unused:
        names = ", ".join(map(table.column_name, unused))
        text = _("%(sheet)s has columns that are left out: %(columns)s.")
        term.notes.append(text % {"sheet": label, "columns": names})
    width = len(table.headers)
    overlong = (number for number, cells in table.body() if len(cells) > width and any(cells[width:]))
    for number in islice(overlong, 20):
        text = _("This row has more cells than the header. Put text with a separator in quotation marks.")
        term.add_fault(Fault(text, label, number))

"""Rows that an office calls off and keeps in its sheet: struck through, or with a remark that says so."""

import re
from collections.abc import Iterator
from functools import cache

from django.utils.translation import gettext as _

from scheduling.exchange.data import NAME_LENGTH
from scheduling.exchange.tabular._table import NAMING
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.schema import RECORD_TABLES
from scheduling.exchange.tabular.tables import Table
from scheduling.wording.names import fold

_CALLED_OFF = re.compile(
    r"\W*((grupo|curso|materia|seccion|clase|class|course|section|se|fue) )?"
    r"(cancell?ed|(cancel|anul|elimin)(ad[oa]|a|o)|suspendid[oa]|dad[oa] de baja"
    r"|no se (abre|abrio|abrira|imparte|impartira|oferta|ofrece|dicta)|not (offered|running))\b"
)


def find_withdrawn(term: Assembly) -> None:
    """Before any table is read."""
    tables = [table for table in term.tables if table.schema and table.name not in RECORD_TABLES]
    _ask(
        term,
        "struck-rows",
        [row for table in tables for row in _struck(term, table)],
        _("These rows are struck through: %(rows)s."),
        _("It is struck through."),
    )
    _ask(
        term,
        "cancelled-rows",
        [row for table in term.named("draft", "offer", "courses") for row in _remarked(term, table)],
        _("A remark says that these rows are cancelled: %(rows)s."),
        _("It is cancelled."),
    )


def _ask(term: Assembly, key: str, rows: list[Row], text: str, reason: str) -> None:
    if not rows:
        return
    is_alone = sum(bool(table.schema) for table in term.tables) == 1
    places = [str(row.number) if is_alone else f"{row.number} ({row.table.sheet.label})" for row in rows]
    choices = {"skip": _("Leave these rows out"), "read": _("Read them")}
    if term.asking.ask(key, text % {"rows": some(list(dict.fromkeys(places)))}, choices) == "skip":
        term.withdrawn.update(((row.table.sheet.label, row.index), reason) for row in rows)


def _struck(term: Assembly, table: Table) -> Iterator[Row]:
    """Its course's name, or most of its cells. One struck room or professor is only a correction."""
    source = table.sheet.original or table.sheet
    for index, number, cells in table.indexed() if source.struck else ():
        if number in source.struck:
            row = Row(term, table, number, cells, index)
            spots = {column: row.spot(column) for column in table.columns if row[column]}
            marks = {column: source.is_struck(number, at) for column, at in spots.items() if at is not None}
            names = [marks[column] for column in NAMING if column in marks]
            if (names and all(names)) or 2 * sum(marks.values()) > len(marks):
                yield row


def _remarked(term: Assembly, table: Table) -> Iterator[Row]:
    unread = set(range(len(table.headers))).difference(table.columns.values())
    says_so = cache(lambda cell: _CALLED_OFF.match(fold(cell[:NAME_LENGTH])))
    for index, number, cells in table.indexed() if unread else ():
        if any(says_so(cells[at]) for at in unread if at < len(cells)):
            yield Row(term, table, number, cells, index)

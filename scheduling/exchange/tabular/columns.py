"""Reading and writing the columns that scheduling.exchange.data declares, in their table's order."""

from collections.abc import Callable, Iterable
from dataclasses import MISSING, fields
from typing import Any

from scheduling.exchange.data import Cell, Column, columns_of
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.assembly import Assembly, Parsers
from scheduling.exchange.tabular.schema import DECLARED, SCHEMAS

_Convert = Callable[[Any], Any]


def parsers_of(term: Assembly, table: str, **own: _Convert) -> Parsers:
    """`own` has those of the columns that are not declared."""

    def parser(_name: str, column: Column, default: Any) -> _Convert:
        number = cells.optional_number(column.low, column.high)
        by_cell: dict[Cell, _Convert] = {
            Cell.TEXT: cells.text,
            Cell.EMAIL: cells.email,
            Cell.NUMBER: lambda cell: default if (found := number(cell)) is None else found,
            Cell.YES_NO: cells.one_of(cells.YES_NO, default),
            Cell.CODE: term.label,
            Cell.CODES: term.codes,
            Cell.ROOM_TYPE: term.room_type,
            Cell.PROFESSORS: term.professor_codes,
        }
        return by_cell[column.cell]

    return _in_order(table, parser, own)


def rows_of(table: str, items: Iterable[Any], **own: _Convert) -> list[list[Any]]:
    """The header, and a row for each. `own` gives an item's cell in the columns that are not declared."""

    def writer(name: str, column: Column, default: Any) -> _Convert:
        by_cell: dict[Cell, _Convert] = {
            Cell.YES_NO: lambda value: "" if value == default else "yes" if value else "no",
            Cell.CODE: cells.quote,
            Cell.CODES: cells.join,
            Cell.ROOM_TYPE: cells.quote,
            Cell.PROFESSORS: lambda codes: ";".join(map(cells.quote_professor, codes)),
        }
        write = by_cell.get(column.cell, lambda value: value)
        return lambda item: write(getattr(item, name))

    writers = _in_order(table, writer, own)
    return [list(writers), *([write(item) for write in writers.values()] for item in items)]


def _in_order(table: str, make: Callable[..., _Convert], own: dict[str, _Convert]) -> dict[str, _Convert]:
    defaults = {f.name: None if f.default is MISSING else f.default for f in fields(DECLARED[table])}
    found = {name: make(name, c, defaults[name]) for name, c in columns_of(DECLARED[table]).items()} | own
    return {name: found[name] for name in SCHEMAS[table].columns if name in found}

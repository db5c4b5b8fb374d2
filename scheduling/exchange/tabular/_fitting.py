"""A sheet as one given table: where its header is, and which column is which."""

from dataclasses import replace

from scheduling.exchange.sources.sheet import Sheet
from scheduling.exchange.tabular._guessing import by_values
from scheduling.exchange.tabular._headers import abbreviated, header_row, match
from scheduling.exchange.tabular._table import Table
from scheduling.exchange.tabular.schema import HEADER_ROWS, Schema


def fit(sheet: Sheet, schema: Schema, header: int | None = None) -> Table:
    if header == 0:
        top = None
    elif header in sheet.numbers[:HEADER_ROWS]:
        top = sheet.numbers.index(header or 0)
    else:
        top = header_row(sheet.rows[:HEADER_ROWS], schema) if sheet.numbers[0] else 0
    if top is None:
        sheet, top = _with_blank_header(sheet), 0
    columns = match(sheet.rows[top], schema)
    table = Table(sheet, schema, top, columns, abbreviated(sheet.rows[top], schema, columns))
    by_values(table)
    return table


def _with_blank_header(sheet: Sheet) -> Sheet:
    if not sheet.numbers[0]:
        return sheet
    width = max(map(len, sheet.rows))
    spots = [(None,) * width, *sheet.spots] if sheet.spots else []
    return replace(sheet, rows=[("",) * width, *sheet.rows], numbers=[0, *sheet.numbers], spots=spots)

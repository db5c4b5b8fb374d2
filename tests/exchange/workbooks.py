"""Workbooks in each format, written from one description."""

import io
from typing import NamedTuple

import xlwt
from openpyxl import Workbook


class Styled(NamedTuple):
    value: object
    code: str


def _cells(rows):
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            if cell is not None:
                yield down, across, *(cell if isinstance(cell, Styled) else (cell, "General"))


def xlsx(sheets, merged=(), hidden=(), hidden_rows=(), hidden_columns=()):
    """All but `hidden` are about each sheet. Rows count from 1 and columns from 0, as in a `Sheet`."""
    book, content = Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for down, across, value, code in _cells(rows):
            sheet.cell(down + 1, across + 1, value).number_format = code
        for first, last, left, right in merged:
            sheet.merge_cells(None, first, left + 1, last, right + 1)
        for number in hidden_rows:
            sheet.row_dimensions[number].hidden = True
        for at in hidden_columns:
            sheet.column_dimensions[chr(ord("A") + at)].hidden = True
    book.save(content)
    return content.getvalue()


def xls(sheets, merged=(), hidden=(), hidden_rows=(), hidden_columns=()):
    book, content, styles = xlwt.Workbook(), io.BytesIO(), {}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(name in hidden)
        for first, last, left, right in merged:
            sheet.merge(first - 1, last - 1, left, right)
        for down, across, value, code in _cells(rows):
            if code not in styles:
                styles[code] = xlwt.easyxf(num_format_str=code)
            if value == "#REF!":
                sheet.row(down).set_cell_error(across, value)
            else:
                sheet.write(down, across, value, styles[code])
        for number in hidden_rows:
            sheet.row(number - 1).hidden = True
        for at in hidden_columns:
            sheet.col(at).hidden = True
    book.save(content)
    return content.getvalue()

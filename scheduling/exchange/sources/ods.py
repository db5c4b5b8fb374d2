"""The values of an OpenDocument spreadsheet. A repeated row or cell is paid for before it is repeated."""

import re
from collections.abc import Iterator

from scheduling.exchange.data import clock
from scheduling.exchange.sources.archive import Archive, filled_rows
from scheduling.exchange.sources.sheet import MAX_COLUMNS, MAX_FILES, Allowance, Sheet, too_wide
from solver.errors import InputError, gettext_noop

CONTENT = "content.xml"
TABLE_END = re.compile(rb"</t\w{0,9}:table>")
CELLS = ("table-cell", "covered-table-cell")
_SPANS = ("rows", "columns")
# No table has a use for copies of one row.
MAX_COPIES = 10_000


def read_ods(archive: Archive, allowance: Allowance) -> list[Sheet]:
    chunks, sizes = archive.read_xml(CONTENT), [0]
    for chunk in chunks:
        rest, *others = (filled_rows(part, b":p>") for part in TABLE_END.split(chunk, MAX_FILES))
        sizes[-1:] = [sizes[-1] + rest, *others]
    cells = _Cells(archive.name, allowance, iter(sizes))
    archive.parse(chunks, cells.start, cells.end, cells.text)
    return cells.sheets


class _Cells:
    def __init__(self, file: str, allowance: Allowance, sizes: Iterator[int]) -> None:
        self.file, self.allowance, self.sizes = file, allowance, sizes
        self.sheets: list[Sheet] = []
        self.number, self.times, self.column, self.copies = 1, 1, 0, 0
        self.row: list[str] = []
        self.merged: list[tuple[int, int, int, int]] = []
        self.cell: dict[str, str] = {}
        self.parts: list[str] = []
        self.in_text = self.in_comment = False

    def start(self, tag: str, values: dict[str, str]) -> None:
        if tag in CELLS:
            self.cell, self.parts = values, []
        elif tag == "annotation" or self.in_comment:
            self.in_comment = True
        elif tag in ("p", "line-break"):
            self.in_text = True
            self.parts.append("\n")
        elif tag in ("s", "tab"):
            self.parts.append(" " * min(int(values.get("text:c", 1)), 10))
        elif tag == "table-row":
            self.row, self.column = [], 0
            self.times = max(1, int(values.get("table:number-rows-repeated", 1)))
        elif tag == "table":
            name = values.get("table:name", "")
            self.sheets.append(Sheet(name, f"{self.file} › {name}", expected=next(self.sizes, 0)))
            self.number = 1

    def text(self, text: str) -> None:
        if self.in_text:
            self.parts.append(text)

    def end(self, tag: str) -> None:
        if tag == "p":
            self.in_text = False
        elif tag in CELLS:
            self.end_cell()
        elif tag == "table-row":
            self.end_row()
        elif tag == "annotation":
            self.in_comment = False
        elif tag == "table":
            for merged in self.merged:
                self.allowance.merge(self.sheets[-1], *merged)
            self.merged = []

    def end_cell(self) -> None:
        times = max(1, int(self.cell.get("table:number-columns-repeated", 1)))
        if value := self.value():
            if self.column + times > MAX_COLUMNS:
                raise too_wide(self.sheets[-1], self.number)
            self.allowance.spend(self.file, 0, self.column - len(self.row) + times - 1)
            self.row += [""] * (self.column - len(self.row)) + [value] * times
            down, across = (int(self.cell.get(f"table:number-{way}-spanned", 1)) - 1 for way in _SPANS)
            if down or across:
                self.merged.append((self.number, self.number + down, self.column, self.column + across))
        self.column += times

    def end_row(self) -> None:
        if self.row:
            self.copies += self.times - 1
            if self.copies > MAX_COPIES:
                raise InputError(
                    gettext_noop("%(sheet)s, row %(row)s: rows are repeated over %(limit)s times."),
                    sheet=self.sheets[-1].label,
                    row=self.number,
                    limit=MAX_COPIES,
                )
            self.allowance.add(self.sheets[-1], self.number, self.row, self.times)
        self.number += self.times

    def value(self) -> str:
        shown = "".join(self.parts).strip()
        kind = self.cell.get("office:value-type")
        if kind == "time" and (time := re.match(r"PT(\d+)H(\d+)M(\d*)", self.cell["office:time-value"])):
            return clock(int(time[1]) * 60 + int(time[2]) + (int(time[3] or 0) >= 30))
        if kind == "date":
            return self.cell["office:date-value"]
        if kind == "boolean":
            return self.cell["office:boolean-value"]
        # Digits alone may be a code that the cell's format pads with zeros.
        if kind == "float" and not shown.isdigit():
            return self.cell["office:value"]
        return shown

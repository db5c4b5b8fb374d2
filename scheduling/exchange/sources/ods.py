"""The values of an OpenDocument spreadsheet. A repeated row or cell is paid for before it is repeated."""

import re
from collections.abc import Iterator

from scheduling.exchange.data import clock
from scheduling.exchange.sources._refusals import check_sheets
from scheduling.exchange.sources.archive import Archive, filled_rows
from scheduling.exchange.sources.sheet import MAX_COLUMNS, MAX_FILES, Allowance, Flaw, Sheet, too_wide
from solver.errors import InputError, gettext_noop

CONTENT = "content.xml"
TABLE_END = re.compile(rb"</t\w{0,9}:table>")
CELLS = ("table-cell", "covered-table-cell")
# Comments and drawings are written inside the cell to which they are tied.
_BESIDE = ("annotation", "frame", "custom-shape")
_GROUPED = re.compile(r"\d{1,3}(?:[., \xa0\u202f']\d{3})+")
_DECIMAL = re.compile(r"\d+[.,]\d+")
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
        self.in_text = self.is_hidden = False
        self.beside = 0
        self.style, self.hidden_styles = "", set[str]()
        self.struck_styles: set[str] = set()

    def start(self, tag: str, values: dict[str, str]) -> None:
        if tag in _BESIDE or self.beside:
            self.beside += tag in _BESIDE
        elif tag in CELLS:
            self.cell, self.parts = values, []
        elif tag in ("p", "line-break"):
            self.in_text = True
            self.parts.append("\n")
        elif tag in ("s", "tab"):
            self.parts.append(" " * min(int(values.get("text:c", 1)), 10))
        elif tag == "table-row":
            self.row, self.column = [], 0
            self.times = max(1, int(values.get("table:number-rows-repeated", 1)))
            self.is_hidden = values.get("table:visibility", "visible") != "visible"
        elif tag == "table-column":
            first = self.column
            self.column += max(1, int(values.get("table:number-columns-repeated", 1)))
            if values.get("table:visibility", "visible") != "visible":
                sheet = self.sheets[-1]
                sheet.hidden_columns.update(self.allowance.columns(sheet, first, self.column - 1))
        elif tag == "style":
            self.style = values.get("style:name", "")
        elif tag == "table-properties" and values.get("table:display") == "false":
            self.hidden_styles.add(self.style)
        elif tag == "text-properties" and values.get("style:text-line-through-style", "none") != "none":
            self.struck_styles.add(self.style)
        elif tag == "table":
            name = values.get("table:name", "")
            self.sheets.append(Sheet(name, f"{self.file} › {name}", expected=next(self.sizes, 0)))
            self.sheets[-1].is_hidden = values.get("table:style-name") in self.hidden_styles
            check_sheets(len(self.sheets))
            self.number, self.column = 1, 0

    def text(self, text: str) -> None:
        if self.in_text and not self.beside:
            self.parts.append(text)

    def end(self, tag: str) -> None:
        if self.beside:
            self.beside -= tag in _BESIDE
        elif tag == "p":
            self.in_text = False
        elif tag in CELLS:
            self.end_cell()
        elif tag == "table-row":
            self.end_row()
        elif tag == "table":
            for merged in self.merged:
                self.allowance.merge(self.sheets[-1], *merged)
            self.merged = []

    def end_cell(self) -> None:
        times = max(1, int(self.cell.get("table:number-columns-repeated", 1)))
        if value := self.value(self.sheets[-1]):
            if self.column + times > MAX_COLUMNS:
                raise too_wide(self.sheets[-1], self.number)
            self.allowance.spend(self.file, 0, self.column - len(self.row) + times - 1)
            self.row += [""] * (self.column - len(self.row)) + [value] * times
            if self.cell.get("table:style-name") in self.struck_styles:
                for at in range(self.column, self.column + times):
                    self.sheets[-1].strike(self.number, at)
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
            if self.is_hidden:
                self.sheets[-1].hidden_rows.update(range(self.number, self.number + self.times))
        self.number += self.times

    def value(self, sheet: Sheet) -> str:
        shown = "".join(self.parts).strip()
        kind = self.cell.get("office:value-type")
        if "table:formula" in self.cell and not self.parts and not self.has_result:
            return sheet.unsaved(self.cell["table:formula"].removeprefix("of:"))
        if self.cell.get("calcext:value-type") == "error":
            return sheet.flawed(shown, Flaw.ERROR)
        if kind == "time" and (time := re.match(r"PT(\d+)H(\d+)M(\d*)", self.cell["office:time-value"])):
            # A moment that is shown without its date counts its hours from 1899.
            hours = int(time[1]) % 24 if len(time[1]) > 4 else int(time[1])
            return clock(hours * 60 + int(time[2]) + (int(time[3] or 0) >= 30))
        if kind == "date":
            # A format may show only the day of the week.
            return shown if shown.isalpha() else sheet.flawed(self.cell["office:date-value"], Flaw.DATE)
        if kind == "boolean":
            return self.cell["office:boolean-value"]
        if kind in ("float", "currency") and (value := self.cell.get("office:value")):
            return _number(shown, value, sheet)
        return shown or self.cell.get("office:string-value", "")

    @property
    def has_result(self) -> bool:
        return any(name.startswith("office:") and name.endswith("value") for name in self.cell)


def _number(shown: str, value: str, sheet: Sheet) -> str:
    """As in the other workbooks: with a decimal point, and never blank, cut short or grouped."""
    is_grouped = _GROUPED.fullmatch(shown) and abs(float(re.sub(r"\D", "", shown)) - float(value)) < 1
    if is_grouped:
        return re.sub(r"\D", "", shown)
    if not shown.strip("#") or re.search(r"\dE[+-]\d", shown) or 0 < float(value) < 1:
        return value
    if _DECIMAL.fullmatch(shown):
        shown = shown.replace(",", ".")
        value = f"{float(shown):.15g}"
    if shown != value and not shown.isdigit():
        sheet.plain[shown] = value
    return shown

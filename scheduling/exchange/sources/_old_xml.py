"""The values of an “XML Spreadsheet 2003”, which reporting tools save as .xls."""

import re

from scheduling.exchange.sources._formats import Formats
from scheduling.exchange.sources._refusals import check_sheets
from scheduling.exchange.sources._xml import CHUNK, parse_xml, pay_for_xml
from scheduling.exchange.sources.archive import filled_rows
from scheduling.exchange.sources.sheet import MAX_FILES, Allowance, Flaw, Sheet

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SHEET_END = re.compile(rb"</(?:ss:)?Worksheet>")
_NAMED_FORMATS = {
    **dict.fromkeys(("General Date", "Long Date", "Medium Date", "Short Date"), "yyyy-mm-dd"),
    **dict.fromkeys(("Long Time", "Medium Time", "Short Time"), "h:mm"),
    **dict.fromkeys(("Fixed", "Standard", "Currency", "Euro Currency"), "0.00"),
    **dict.fromkeys(("General Number", "Scientific", "Yes/No", "True/False", "On/Off"), ""),
    "Percent": "0.00%",
}


def is_old_xml(start: str) -> bool:
    """Excel's web pages name the same namespace."""
    return _NAMESPACE in start and not re.search("<html", start, re.IGNORECASE)


def read_old_xml(file: str, text: str, allowance: Allowance) -> list[Sheet]:
    content = text.encode(errors="replace")
    # The declaration may name the encoding that the text no longer has.
    start = found.end() if (found := re.match(rb"\s*<\?xml[^>]*>", content)) else 0
    chunks, sizes = [content[at : at + CHUNK] for at in range(start, len(content), CHUNK)], [0]
    for chunk in chunks:
        pay_for_xml(file, chunk, allowance, b"Row>")
        parts = _SHEET_END.split(chunk.replace(b"Row>", b"row>"), MAX_FILES)
        rest, *others = (filled_rows(part, b"Data>") for part in parts)
        sizes[-1:] = [sizes[-1] + rest, *others]
    cells = _Cells(file, allowance, sizes)
    parse_xml(file, chunks, cells.start, cells.end, cells.text)
    return cells.sheets


class _Cells:
    def __init__(self, file: str, allowance: Allowance, sizes: list[int]) -> None:
        self.file, self.allowance, self.sizes = file, allowance, iter(sizes)
        self.sheets: list[Sheet] = []
        self.formats, self.style = Formats(file), ""
        self.number, self.column = 0, -1
        self.row: list[str] = []
        self.merged: list[tuple[int, int, int, int]] = []
        # A cell without a style has its row's, or else its column's.
        self.row_style, self.column_styles = "", dict[int, str]()
        self.cell: dict[str, str] = {}
        self.parts: list[str] = []
        self.kind: str | None = None
        self.in_value = self.in_comment = False

    def start(self, tag: str, prefixed: dict[str, str]) -> None:
        values = {name.rpartition(":")[2]: value for name, value in prefixed.items()}
        if tag == "Cell":
            self.cell, self.parts, self.kind = values, [], None
            self.column = max(self.column + 1, int(values.get("Index", 0)) - 1)
        elif tag == "Data" and not self.in_comment:
            self.in_value, self.kind = True, values.get("Type", "")
        elif tag == "Comment":
            self.in_comment = True
        elif tag == "Row":
            self.number = max(self.number + 1, int(values.get("Index", 0)))
            self.row, self.column, self.row_style = [], -1, values.get("StyleID", "")
            if values.get("Hidden") == "1":
                self.sheets[-1].hidden_rows.add(self.number)
            self.number += int(values.get("Span", 0))
        elif tag == "Column":
            first = max(self.column + 1, int(values.get("Index", 0)) - 1)
            self.column = first + max(0, int(values.get("Span", 0)))
            for at in self.allowance.columns(self.sheets[-1], first, self.column):
                self.column_styles[at] = values.get("StyleID", "")
                if values.get("Hidden") == "1":
                    self.sheets[-1].hidden_columns.add(at)
        elif tag == "Worksheet":
            name = values.get("Name", "")
            self.sheets.append(Sheet(name, f"{self.file} › {name}", expected=next(self.sizes, 0)))
            check_sheets(len(self.sheets))
            self.number, self.column, self.column_styles = 0, -1, {}
        elif tag == "Visible":
            self.in_value, self.parts = True, []
        elif tag == "Style":
            self.style = values.get("ID", "")
            self.formats.codes[self.style] = self.formats.codes.get(values.get("Parent", ""), "")
        elif tag == "Font" and values.get("StrikeThrough") == "1":
            self.formats.struck.add(self.style)
        elif tag == "NumberFormat":
            code = values.get("Format", "")
            self.formats.codes[self.style] = _NAMED_FORMATS.get(code, code)

    def text(self, text: str) -> None:
        if self.in_value:
            self.parts.append(text)

    def end(self, tag: str) -> None:
        if tag == "Data":
            self.in_value = False
        elif tag == "Cell":
            self.end_cell()
        elif tag == "Comment":
            self.in_comment = False
        elif tag == "Row":
            self.allowance.add(self.sheets[-1], self.number, self.row)
        elif tag == "Visible":
            self.in_value, self.sheets[-1].is_hidden = False, "Hidden" in "".join(self.parts)
        elif tag == "Table":
            for merged in self.merged:
                self.allowance.merge(self.sheets[-1], *merged)
            self.merged = []

    def end_cell(self) -> None:
        down, across = (max(0, int(self.cell.get(name, 0))) for name in ("MergeDown", "MergeAcross"))
        if value := self.value(self.sheets[-1]):
            self.allowance.place(self.sheets[-1], self.number, self.row, self.column, value)
            if self.cell_style in self.formats.struck:
                self.sheets[-1].strike(self.number, self.column)
            if down or across:
                self.merged.append((self.number, self.number + down, self.column, self.column + across))
        self.column += across

    @property
    def cell_style(self) -> str:
        return self.cell.get("StyleID") or self.row_style or self.column_styles.get(self.column, "")

    def value(self, sheet: Sheet) -> str:
        text, style = "".join(self.parts), self.cell_style
        if "Formula" in self.cell and not text and self.kind != "String":
            return sheet.unsaved(self.cell["Formula"])
        if self.kind == "Error":
            return sheet.flawed(text, Flaw.ERROR)
        try:
            if self.kind == "Number":
                return self.formats.number(float(text), style, sheet)
            if self.kind == "DateTime":
                return self.formats.date(text, style, sheet)
        except ValueError:
            # Scripts write this format by hand, and give a blank or a word the type of its column.
            return text
        return self.formats.text(text, style)

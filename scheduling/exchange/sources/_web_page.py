"""The tables of a web page, which many systems export under the name .xls."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from io import StringIO
from itertools import accumulate
from pathlib import PurePosixPath

from scheduling.exchange.sources._refusals import check_sheets, damaged
from scheduling.exchange.sources._xml import CHUNK, MAX_DEPTH
from scheduling.exchange.sources.delimited import AS_TEXT
from scheduling.exchange.sources.sheet import MAX_COLUMNS, Allowance, Sheet
from scheduling.exchange.tabular.days import day_columns
from scheduling.exchange.tabular.schema import HEADER_ROWS, KNOWN_HEADERS, squash
from solver.errors import InputError

TABLE = re.compile(r"<table[\s>]", re.IGNORECASE)
_BLOCKS = {"br", "p", "div", "li", "hr", "caption", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSHOWN = {"script", "style", "title", "select", "textarea", "button", "xml"}
_HIDDEN = re.compile(r"display: ?none", re.IGNORECASE)
# The lines kept above a table, and the rows of a table that is only a title.
_MOST_TITLES = 10
# The parser scans an unfinished tag again with each piece.
_PIECE = CHUNK // 4


def read_page(file: str, text: str, allowance: Allowance) -> list[Sheet]:
    """Tables with one header are one sheet, as the pages of a report or the weeks of several groups are."""
    allowance.spend(file, rows := text.count("<tr") + text.count("<TR"), text.count("<"))
    page = _Page(file, allowance, rows)
    try:
        for at in range(0, len(text), _PIECE):
            page.feed(text[at : at + _PIECE])
            if len(page.rawdata) > CHUNK:
                raise damaged(file)
        # `close` takes quadratic time over unfinished tags. Only text can be waiting that matters.
        page.feed("<br>")
    except InputError:
        raise
    except (AssertionError, ValueError) as error:
        raise damaged(file) from error
    sheets = page.finish()
    for count, sheet in enumerate(sheets, start=1):
        sheet.label = f"{file} › {count}" if sheets[1:] else file
        sheet.name = sheet.name if sheets[1:] else PurePosixPath(file).stem
    return sheets


@dataclass
class _Table:
    sheet: Sheet
    number: int = 0
    column: int = 0
    row: list[str] | None = None
    # The open cell's text, and its further rows and columns.
    text: StringIO | None = None
    span: tuple[int, int] = (0, 0)
    # For each column, the last row that a cell above reaches.
    reach: list[int] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    has_headings: bool = False
    # The rows of the small table in the open cell, and of those that were all of a cell, by its place.
    inner: list[tuple[str, ...]] = field(default_factory=list)
    lists: dict[tuple[int, int], list[tuple[str, ...]]] = field(default_factory=dict)


def _lines(text: StringIO) -> list[str]:
    return [line for part in text.getvalue().split("\n") if (line := " ".join(part.split()))]


def _flat(rows: list[tuple[str, ...]]) -> str:
    return "\n".join(" ".join(filter(None, row)) for row in rows)


def _header(sheet: Sheet) -> tuple[str, ...] | None:
    def is_header(row: tuple[str, ...]) -> bool:
        return sum(squash(cell) in KNOWN_HEADERS for cell in row if cell) > 1 or len(day_columns(row)) > 2

    return next(filter(is_header, sheet.rows[:HEADER_ROWS]), None)


def _span(written: str | None) -> int:
    return max(0, int(found[0]) - 1) if (found := re.match(r"[0-9]{1,9}", (written or "").strip())) else 0


class _Page(HTMLParser):
    def __init__(self, file: str, allowance: Allowance, rows: int) -> None:
        super().__init__()
        self.file, self.allowance, self.rows = file, allowance, rows
        self.open: list[_Table] = []
        self.unshown = ""
        # The text since the last table, and the rows of the small tables among it.
        self.loose = StringIO()
        self.titles = Sheet("", file)
        self.sheets: list[Sheet] = []
        # Of the last sheet.
        self.header: tuple[str, ...] | None = None
        self.width = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _BLOCKS:
            self.write("\n")
        elif tag in _UNSHOWN:
            self.unshown = tag
        elif tag == "table":
            if len(self.open) >= MAX_DEPTH:
                raise damaged(self.file)
            self.allowance.spend(self.file, 10, 0)
            self.unshown = ""
            self.open.append(_Table(Sheet("", self.file, expected=self.rows)))
        elif self.open and tag in ("tr", "td", "th"):
            table, values = self.open[-1], dict(attrs)
            self.unshown = ""
            self.end_cell(table)
            if tag == "tr" or table.row is None:
                self.end_row(table)
                table.row, table.column, table.number = [], 0, table.number + 1
            if tag != "tr":
                table.text, table.has_headings = StringIO(), table.has_headings or tag == "th"
                table.span = _span(values.get("rowspan")), _span(values.get("colspan"))
            elif "hidden" in values or _HIDDEN.search(values.get("style") or ""):
                table.sheet.hidden_rows.add(table.number)

    def handle_endtag(self, tag: str) -> None:
        if tag == self.unshown:
            self.unshown = ""
        elif tag in _BLOCKS:
            self.write("\n")
        elif self.open and tag in ("td", "th"):
            self.end_cell(self.open[-1])
        elif self.open and tag == "tr":
            self.end_row(self.open[-1])
        elif self.open and tag in ("thead", "tbody"):
            self.end_group(self.open[-1])
        elif self.open and tag == "table":
            self.end_table()

    def handle_data(self, data: str) -> None:
        if not self.unshown:
            self.write(data.replace("\n", " "))

    def write(self, text: str) -> None:
        cell = self.open[-1].text if self.open else None
        (cell or self.loose).write(text)
        # No cell holds a megabyte of text, and of the rest only the last lines are kept.
        if cell and cell.tell() > CHUNK:
            raise damaged(self.file)
        if self.loose.tell() > CHUNK:
            self.loose = StringIO()

    def end_cell(self, table: _Table) -> None:
        if table.text is None or table.row is None:
            return
        text, table.text = "\n".join(_lines(table.text)), None
        text = guarded[1] if (guarded := AS_TEXT.fullmatch(text)) else text
        at, (down, across), reach = table.column, table.span, table.reach
        while at < len(reach) and reach[at] >= table.number:
            at += 1
        covered = range(at, min(at + across + 1, MAX_COLUMNS) if down else at)
        self.allowance.spend(self.file, 0, at - table.column + len(covered))
        if covered:
            reach += [0] * (covered.stop - len(reach))
            reach[at : covered.stop] = [table.number + down] * len(covered)
        if text:
            self.allowance.place(table.sheet, table.number, table.row, at, text)
            if table.inner and text == _flat(table.inner):
                table.lists[table.number, at] = table.inner
            if down or across:
                table.merged.append((table.number, table.number + down, at, at + across))
        table.column, table.inner = at + across + 1, []

    def end_row(self, table: _Table) -> None:
        self.end_cell(table)
        if table.row:
            self.allowance.add(table.sheet, table.number, table.row)
        table.row = None

    def end_group(self, table: _Table) -> None:
        """No cell reaches past its group of rows."""
        self.end_row(table)
        for first, last, left, right in table.merged:
            self.allowance.merge(table.sheet, first, min(last, table.number), left, right)
        table.merged, table.reach = [], []

    def end_table(self) -> None:
        self.end_group(table := self.open.pop())
        if not (sheet := table.sheet).rows:
            return
        if table.lists and (header := _header(sheet)):
            self.split_lists(table, header)
        header, width = _header(sheet), max(map(len, sheet.rows))
        is_small = not header and len(sheet.rows) <= (HEADER_ROWS if self.open else _MOST_TITLES)
        if is_small and self.open:
            # A section's meetings or professors, listed in one of its cells.
            text, self.open[-1].inner = _flat(sheet.rows), sheet.rows
            self.allowance.unpack(self.file, len(text))
            self.write(f"\n{text}\n")
            return
        # What a table of the page's layout holds before this one is its title.
        for outer in self.open:
            if outer.text and outer.text.tell():
                self.loose.write(f"\n{outer.text.getvalue()}")
                outer.text = StringIO()
        for line in _lines(self.loose)[-_MOST_TITLES:]:
            self.allowance.add(self.titles, _last(self.titles) + 1, [line])
        self.loose = StringIO()
        # Some pages keep the header in a table of its own, so that it stays while the rest scrolls.
        goes_on = header == self.header if header else width == self.width > 1 and not table.has_headings
        if is_small and not goes_on:
            _append(self.titles, sheet)
            return
        if not goes_on:
            self.header, self.width = header, len(header) if header else width
            if len(self.titles.rows) > 2 * _MOST_TITLES:
                self.sheets.append(self.titles)
                self.titles = Sheet("", self.file)
            self.sheets.append(Sheet(self.titles.rows[-1][0] if self.titles.rows else "", self.file))
            check_sheets(len(self.sheets))
        _append(self.sheets[-1], self.titles)
        _append(self.sheets[-1], sheet)
        self.titles = Sheet("", self.file)

    def split_lists(self, table: _Table, header: tuple[str, ...]) -> None:
        """A column headed “Time/Days/Room”, whose cells are tables of three columns, becomes those three."""
        sheet, widths = table.sheet, dict[int, int]()
        for (_number, at), rows in table.lists.items():
            widths[at] = max(widths.get(at, 0), *map(len, rows))
        more = {at: n for at, name in enumerate(header) if (n := name.count("/")) and widths.get(at) == n + 1}
        if not more or len(header) + sum(more.values()) > MAX_COLUMNS:
            return

        def parts(number: int, at: int, text: str) -> list[str]:
            if at not in more:
                return [text]
            if text == header[at]:
                return [part.strip() for part in text.split("/")]
            rows = table.lists.get((number, at), [(text,)])
            lines = (["".join(row[part : part + 1]) for row in rows] for part in range(more[at] + 1))
            return ["\n".join(column).rstrip() for column in lines]

        self.allowance.spend(self.file, 0, len(sheet.rows) * sum(more.values()))
        sheet.rows = [
            tuple(part for at, text in enumerate(row) for part in parts(number, at, text))
            for number, row in zip(sheet.numbers, sheet.rows, strict=True)
        ]
        starts = [0, *accumulate(1 + more.get(at, 0) for at in range(MAX_COLUMNS))]
        sheet.merged = [
            (first, last, starts[left], min(starts[right + 1], MAX_COLUMNS) - 1)
            for first, last, left, right in sheet.merged
        ]

    def finish(self) -> list[Sheet]:
        while self.open:
            self.end_table()
        return [*self.sheets, self.titles] if self.titles.rows else self.sheets


def _last(sheet: Sheet) -> int:
    return sheet.numbers[-1] if sheet.numbers else 0


def _append(sheet: Sheet, more: Sheet) -> None:
    above = _last(sheet)
    sheet.rows += more.rows
    sheet.numbers += (above + number for number in more.numbers)
    sheet.hidden_rows.update(above + number for number in more.hidden_rows if number <= _last(more))
    for first, last, left, right in more.merged:
        sheet.merged.append((above + first, above + min(last, _last(more)), left, right))

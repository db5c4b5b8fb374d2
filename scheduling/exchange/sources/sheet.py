"""A sheet of clean text, and the limits on what one import may hold."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from scheduling.exchange.tabular.schema import HEADER_ROWS, SCHEMAS, squash
from solver.errors import InputError, gettext_noop

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 250_000_000
MAX_FILES = 200
MAX_ROWS = 4_000_000
# For any table but those of student records.
MAX_TABLE_ROWS = 500_000
MAX_CELLS = 20_000_000
MAX_COLUMNS = 256
_SHOWN_FORMULA = 60
INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff\ufffe\uffff]")


class File(NamedTuple):
    name: str
    content: bytes


class Flaw(Enum):
    """Why a cell's text may not be what was meant."""

    # A formula that a program wrote, and no spreadsheet has worked out.
    UNSAVED = auto()
    ERROR = auto()
    # Right for a day, but it is also what typing the code 1-2 gives.
    DATE = auto()


@dataclass
class Sheet:
    """`rows` leaves out the empty ones; `numbers` holds what a spreadsheet calls each of the others.

    `name` is the tab's name or the file's stem, and `label` is what messages call the sheet.
    `expected` is the number of rows counted before parsing.
    """

    name: str
    label: str
    rows: list[tuple[str, ...]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    expected: int = 0
    # Why it is read only if the user says so, such as that it is hidden.
    unread: str = ""
    # Cells merged over several columns: the first and last row's number, and the first and last column.
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    # The sheet as it is in the file, if this one is that written out as a list. `numbers` then may repeat,
    # `spots` has each cell's column in its row there, if it is from that row, and `passed` says what
    # the rows there are that gave none here.
    original: "Sheet | None" = None
    spots: list[tuple[int | None, ...]] = field(default_factory=list)
    passed: dict[int, str] = field(default_factory=dict)
    # These two go by a cell's text, so they follow it where it is copied and end where it is typed over.
    flaws: dict[str, Flaw] = field(default_factory=dict)
    # The number behind a text that a format has dressed up.
    plain: dict[str, str] = field(default_factory=dict)
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    # By a row's number, a bit for each of its cells that is struck through.
    struck: dict[int, int] = field(default_factory=dict)

    def strike(self, number: int, at: int) -> None:
        self.struck[number] = self.struck.get(number, 0) | 1 << at

    def is_struck(self, number: int, at: int) -> bool:
        return bool(self.struck.get(number, 0) >> at & 1)

    def flawed(self, text: str, flaw: Flaw) -> str:
        if text := _clean(text):
            self.flaws[text] = flaw
        return text

    def unsaved(self, formula: str) -> str:
        return self.flawed("=" + (formula.removeprefix("=")[:_SHOWN_FORMULA] or "…"), Flaw.UNSAVED)

    def row(self, number: int) -> tuple[str, ...]:
        index = bisect_left(self.numbers, number)
        return self.rows[index] if self.numbers[index : index + 1] == [number] else ()

    def cell(self, number: int, at: int) -> str:
        row = self.row(number)
        return row[at] if at < len(row) else ""

    def put(self, number: int, at: int, text: str) -> None:
        """As if the user had typed it into a row that holds something."""
        index = bisect_left(self.numbers, number)
        if self.numbers[index : index + 1] == [number]:
            row = self.rows[index]
            self.rows[index] = (*row[:at], *[""] * (at - len(row)), _clean(text), *row[at + 1 :])


def _clean(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = INVISIBLE.sub("", text).replace("\xa0", " ").replace("\u202f", " ")
        text = unicodedata.normalize("NFC", text)
    return text.strip()


class _Cleaned(dict[str, str]):
    """Cleans each distinct text once, so equal cells also share their memory."""

    def __missing__(self, text: str) -> str:
        self[text] = clean = _clean(text)
        return clean


class Allowance:
    """What is left of the limits. Readers spend it before they do the work."""

    def __init__(self) -> None:
        self.bytes, self.rows, self.cells = MAX_UNPACKED_BYTES, MAX_ROWS, MAX_CELLS
        # Of CPU, for the readers that run in a process of their own. Each file adds its share.
        self.seconds = 2.0
        self._cleaned = _Cleaned()

    @property
    def is_spent(self) -> bool:
        return min(self.bytes, self.rows, self.cells, self.seconds) < 0

    def unpack(self, file: str, size: int) -> None:
        self.bytes -= size
        if self.bytes < 0:
            raise InputError(
                gettext_noop("%(file)s unpacks to over %(limit)s MB."),
                file=file,
                limit=MAX_UNPACKED_BYTES // 10**6,
            )

    def spend(self, file: str, rows: int, cells: int) -> None:
        self.rows -= rows
        self.cells -= cells
        if self.rows < 0 or self.cells < 0:
            raise InputError(
                gettext_noop("%(file)s is too large: an import holds %(rows)s rows and %(cells)s cells."),
                file=file,
                rows=f"{MAX_ROWS:_}".replace("_", " "),
                cells=f"{MAX_CELLS:_}".replace("_", " "),
            )

    def place(self, sheet: Sheet, number: int, row: list[str], at: int, text: str) -> None:
        """Puts a cell at the end of a row that is being read, and pays for the empty ones before it."""
        if at >= MAX_COLUMNS:
            raise too_wide(sheet, number)
        if (gap := at - len(row)) > 0:
            self.spend(sheet.label, 0, gap)
            row += [""] * gap
        row.append(text)

    def columns(self, sheet: Sheet, first: int, last: int) -> range:
        """Those of them that a sheet can have, paid for."""
        columns = range(max(first, 0), min(last + 1, MAX_COLUMNS))
        self.spend(sheet.label, 0, len(columns))
        return columns

    def add(self, sheet: Sheet, number: int, cells: Iterable[str], times: int = 1) -> None:
        row = tuple(map(self._cleaned.__getitem__, cells))
        if any(row):
            if len(row) > MAX_COLUMNS and any(row[MAX_COLUMNS:]):
                raise too_wide(sheet, number)
            sheet.rows += [row[:MAX_COLUMNS]] * times
            sheet.numbers += range(number, number + times)
            if sheet.expected > MAX_TABLE_ROWS + HEADER_ROWS and len(sheet.rows) >= HEADER_ROWS:
                _check_names_students(sheet)

    def merge(self, sheet: Sheet, first: int, last: int, left: int, right: int) -> None:
        """For a range of merged cells, once all its rows are there."""
        if not sheet.cell(first, left):
            return
        self.fill_down(sheet, left, first, last)
        if (right := min(right, MAX_COLUMNS - 1)) > left and last >= first:
            # Paid for here, so that spreading it over its columns is within the limits too.
            rows = bisect_right(sheet.numbers, last) - bisect_left(sheet.numbers, first)
            self.spend(sheet.label, 0, rows * (right - left))
            sheet.merged.append((first, last, left, right))

    def fill_down(self, sheet: Sheet, column: int, first: int, last: int) -> None:
        """A cell merged over several rows is stored in the first of them, and is meant for all."""
        top, end = bisect_left(sheet.numbers, first), bisect_right(sheet.numbers, last)
        if top < end and sheet.numbers[top] == first and (value := sheet.rows[top][column : column + 1]):
            for at in range(top + 1, end):
                row = sheet.rows[at]
                self.spend(sheet.label, 0, 10 + max(0, column - len(row)))
                sheet.rows[at] = (*row[:column], *[""] * (column - len(row)), *value, *row[column + 1 :])
                if sheet.is_struck(first, column):
                    sheet.strike(sheet.numbers[at], column)


def _check_names_students(sheet: Sheet) -> None:
    names = SCHEMAS["transcripts"].headers["student"]
    if not any(squash(cell) in names for row in sheet.rows[:HEADER_ROWS] for cell in row):
        raise InputError(
            gettext_noop("%(file)s has over %(limit)s rows, which only a table of student records may have."),
            file=sheet.label,
            limit=MAX_TABLE_ROWS,
        )
    sheet.expected = 0


def too_wide(sheet: Sheet, number: int) -> InputError:
    return InputError(
        gettext_noop("%(sheet)s, row %(row)s: there is data beyond the limit of %(limit)s columns."),
        sheet=sheet.label,
        row=number,
        limit=MAX_COLUMNS,
    )


def check_size(file: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(gettext_noop("%(file)s is over %(limit)s MB."), file=file, limit=MAX_BYTES // 10**6)

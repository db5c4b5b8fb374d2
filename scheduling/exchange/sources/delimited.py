"""Text with commas, semicolons or tabs."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePosixPath

from scheduling.exchange.questions import Asking
from scheduling.exchange.sheets import undo_defuse
from scheduling.exchange.sources._xml import CHUNK
from scheduling.exchange.sources.sheet import Allowance, File, Sheet
from scheduling.exchange.sources.text import decode
from scheduling.exchange.tabular.days import is_days
from scheduling.exchange.tabular.schema import HEADER_ROWS, KNOWN_HEADERS, squash
from scheduling.exchange.tabular.times import CLOCK, STRETCH
from solver.errors import InputError, gettext_noop

DELIMITERS = ",;\t|"
BLANKS = ",;\t\r\n "
LINE = re.compile(r"[^\r\n]{1,1000001}(?:\r\n?|\n)?|\r\n?|\n")
LINE_END = re.compile(r"[\r\n]")
MAX_ROW_LENGTH = 1_000_000
SAMPLE = 20_000
_HOURS = re.compile(rf"{STRETCH.pattern}|(?=\d+:){CLOCK}", re.IGNORECASE)
AS_TEXT = re.compile(r'="([^"]*)"')
# Follows the last line. It is a row of its own unless an open quotation mark swallows it.
END = "\0"


def read_delimited(file: File, allowance: Allowance, asking: Asking | None = None) -> Sheet:
    # Excel saves every row that was ever formatted, up to a million of them.
    content = file.content.rstrip(BLANKS.encode() + b"\0")
    lines = 0
    for at in range(0, len(content), CHUNK):
        chunk = content[at : at + CHUNK]
        ends = max(chunk.count(b"\n"), chunk.count(b"\r"))
        if len(chunk) == CHUNK and not ends:
            raise _unreadable_row(file, lines + 1)
        allowance.spend(file.name, ends, max(chunk.count(mark.encode()) for mark in DELIMITERS))
        lines += ends
    text = decode(file, asking)
    if last_line_end := LINE_END.search(text, len(text.rstrip(BLANKS))):
        text = text[: last_line_end.end()]
    if hint := re.match(r'"?sep=([,;\t|])"?[,;\t]*(?=[\r\n])', text):
        delimiter, text = hint[1], text[hint.end() :]
    else:
        delimiter = max(DELIMITERS, key=lambda mark: _fit(text[:SAMPLE], mark))
    sheet = Sheet(PurePosixPath(file.name).stem, file.name, expected=lines)
    number, guarded = 0, "'" in text or '="' in text
    try:
        for number, cells in enumerate(_rows(text, delimiter), start=1):
            if cells == [END]:
                return sheet
            allowance.add(sheet, number, map(_unguarded, cells) if guarded else cells)
    except csv.Error:
        number += 1
    raise _unreadable_row(file, number)


def _unreadable_row(file: File, number: int) -> InputError:
    return InputError(
        gettext_noop("%(file)s, row %(row)s: a quotation mark is never closed, or the row is far too long."),
        file=file.name,
        row=number,
    )


def _unguarded(cell: str) -> str:
    """Exports write ="007" to keep the zeros, and '=x to keep a formula from running."""
    return kept[1] if cell[:1] == "=" and (kept := AS_TEXT.fullmatch(cell)) else undo_defuse(cell)


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    row_start = position = 0

    def lines() -> Iterator[str]:
        nonlocal position
        for line in LINE.finditer(text):
            # The reader would split a row of any length, and short cells take ten times their size.
            if (position := line.end()) - row_start > MAX_ROW_LENGTH:
                raise csv.Error
            yield line[0]
        yield END

    for row in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
        row_start = position
        yield row


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """Semicolons also separate items, so counting them would mislead: look for a header first."""
    rows = list(islice((row for row in _rows(sample, delimiter) if any(row)), HEADER_ROWS))
    known = max(sum(squash(cell) in KNOWN_HEADERS for cell in row) + 2 * _heads_grid(row) for row in rows)
    one_column = len(rows[0]) == 1 and squash(rows[0][0]) in KNOWN_HEADERS
    return known if known > 1 else 0, 0 if one_column else sum(len(row) > 1 for row in rows)


def _heads_grid(row: list[str]) -> bool:
    """Whether it is days or hours, but for its corner."""
    cells = [cell.strip() for cell in row if cell.strip()]
    is_whole = not any(mark in cell for cell in cells for mark in DELIMITERS)
    edges = (len(cell) < 30 and (is_days(cell) or _HOURS.fullmatch(cell)) for cell in cells[1:])
    return len(cells) > 2 and is_whole and all(edges)

"""A script that writes the xls workbook on its input as lines of JSON: python _xls_dump.py SECONDS BYTES"""

import json
import os
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import TextIO

import xlrd

_NO_VALUE = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)


def _lines(content: bytes, log: TextIO) -> Iterator[list[object]]:
    options = {
        "file_contents": content,
        "logfile": log,
        "on_demand": content.startswith(b"\xd0\xcf"),
        "ragged_rows": True,
        # What PHP's libraries write has this fault, and Excel opens it.
        "ignore_workbook_corruption": True,
    }
    try:
        book = xlrd.open_workbook(formatting_info=True, **options)
    except (xlrd.XLRDError, AssertionError, LookupError):
        # Bare records may have no styles at all.
        book = xlrd.open_workbook(**options)
    keys = [style.format_key for style in book.xf_list]
    # Only a workbook's own formats: xlrd's spellings of the others are not all that Excel shows.
    codes = {found.format_key: found.format_str for found in book.format_list}
    fonts = {at for at, font in enumerate(book.font_list) if font.struck_out}
    struck = [at for at, style in enumerate(book.xf_list) if style.font_index in fonts]
    yield ["book", bool(book.datemode), [(key, codes.get(key)) for key in keys], struck]
    for index in range(book.nsheets):
        yield from _sheet(book.sheet_by_index(index))
        book.unload_sheet(index)


def _sheet(sheet: xlrd.sheet.Sheet) -> Iterator[list[object]]:
    rows = [row for row in range(sheet.nrows) if sheet.row_len(row)]
    yield [
        "sheet",
        sheet.name,
        bool(sheet.visibility),
        len(rows),
        sum(map(sheet.row_len, rows)),
        [row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden],
        [column for column, info in sheet.colinfo_map.items() if info.hidden],
    ]
    for row in rows:
        cells = [
            (at, kind, sheet.cell_value(row, at), sheet.formatting_info and sheet.cell_xf_index(row, at))
            for at, kind in enumerate(sheet.row_types(row))
            if kind not in _NO_VALUE
        ]
        if cells:
            yield ["row", row + 1, cells]
    for top, below, left, beyond in sheet.merged_cells:
        yield ["merged", top + 1, below, left, beyond - 1]


def _main(seconds: int, memory: int) -> None:
    for limit, most in ((resource.RLIMIT_CPU, seconds), (resource.RLIMIT_AS, memory)):
        # It fails if there is a lower cap already, and for memory on macOS.
        with suppress(ValueError, OSError):
            resource.setrlimit(limit, (most, most))
    try:
        with open(os.devnull, "w") as log:
            for line in _lines(sys.stdin.buffer.read(), log):
                print(json.dumps(line))
    except MemoryError:
        raise
    except Exception:
        # xlrd meets damage with whatever its code happens to raise.
        print('["damaged"]')
    else:
        print('["end"]')


if __name__ == "__main__":
    _main(*map(int, sys.argv[1:]))

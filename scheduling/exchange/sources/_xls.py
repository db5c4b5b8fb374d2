"""The values of an old Excel workbook, which xlrd reads in a process of its own.

A damaged file of a few kilobytes can make xlrd loop until memory runs out, and only a process can be capped.
"""

import json
import math
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from xlrd import XL_CELL_BOOLEAN, XL_CELL_ERROR, XL_CELL_TEXT, error_text_from_code

from scheduling.exchange.sources._formats import BUILT_IN, Formats
from scheduling.exchange.sources._refusals import check_sheets, damaged
from scheduling.exchange.sources.sheet import Allowance, File, Flaw, Sheet
from solver.errors import InputError, gettext_noop

# A compound file, or the bare records that some web sites write.
XLS = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00")
_DUMPER = Path(__file__).with_name("_xls_dump.py")
# Some ten times the CPU time, and twice the memory, that a real file takes.
_SECONDS_A_FILE, _SECONDS_A_MB = 0.5, 2
_MEMORY, _MEMORY_A_BYTE = 200_000_000, 7


def read_xls(file: File, allowance: Allowance) -> list[Sheet]:
    allowance.seconds += _SECONDS_A_FILE + _SECONDS_A_MB * len(file.content) / 10**6
    caps = math.ceil(max(allowance.seconds, 1)), _MEMORY + _MEMORY_A_BYTE * len(file.content)
    with tempfile.TemporaryFile() as stream:
        stream.write(file.content)
        stream.seek(0)
        command = [sys.executable, "-P", str(_DUMPER), *map(str, caps)]
        with subprocess.Popen(
            command, stdin=stream, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as run:
            try:
                return _sheets(file.name, run.stdout or (), allowance)
            finally:
                os.kill(run.pid, signal.SIGKILL)
                allowance.seconds -= sum(os.wait4(run.pid, 0)[2][:2])


def _sheets(file: str, lines: Iterable[bytes], allowance: Allowance) -> list[Sheet]:
    sheets: list[Sheet] = []
    formats = Formats(file)
    for line in lines:
        allowance.unpack(file, len(line))
        match json.loads(line) if line.endswith(b"\n") else None:
            case ["row", number, cells]:
                row = [""] * (cells[-1][0] + 1)
                for at, kind, value, style in cells:
                    row[at] = _value(kind, value, str(style), formats, sheets[-1])
                    if str(style) in formats.struck:
                        sheets[-1].strike(number, at)
                allowance.add(sheets[-1], number, row)
            case ["book", from_1904, styles, struck]:
                formats = Formats(file, from_1904)
                formats.struck = set(map(str, struck))
                for style, (key, code) in enumerate(styles):
                    formats.codes[str(style)] = code or BUILT_IN.get(key, "")
            case ["sheet", name, is_hidden, rows, cells, hidden_rows, hidden_columns]:
                allowance.spend(file, rows, cells)
                sheets.append(sheet := Sheet(name, f"{file} › {name}", is_hidden=is_hidden))
                check_sheets(len(sheets))
                sheet.hidden_rows, sheet.hidden_columns = set(hidden_rows), set(hidden_columns)
            case ["merged", *extent]:
                allowance.spend(file, 0, 1)
                allowance.merge(sheets[-1], *extent)
            case ["damaged"]:
                raise damaged(file)
            case ["end"]:
                return sheets
    raise InputError(
        gettext_noop("%(file)s takes far more time or memory than a real workbook. Save it as xlsx."),
        file=file,
    )


def _value(kind: int, value: str | float, style: str, formats: Formats, sheet: Sheet) -> str:
    if kind == XL_CELL_TEXT:
        return formats.text(str(value), style)
    if kind == XL_CELL_ERROR:
        return sheet.flawed(error_text_from_code.get(value, "#N/A"), Flaw.ERROR)
    return str(value) if kind == XL_CELL_BOOLEAN else formats.number(float(value), style, sheet)

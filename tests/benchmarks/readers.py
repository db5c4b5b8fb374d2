"""Workbook libraries beside our readers: pip install python-calamine; python -m tests.benchmarks.readers

Each figure is one process that reads every cell of a synthetic file, under a cap of 1 GB of address space
and 30 s of CPU. Its CPU time is counted from after the imports. Its peak memory includes them.
"""

import io
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SECONDS = 30
HOSTILE_TITLES = (
    "one xlsx cell of 240 MB",
    "240 MB of xlsx rows",
    "xls with a cycle of sectors",
    "xls of 50 million empty cells",
)


def ours():
    import django

    django.setup()
    from scheduling.exchange.sources.files import load_files, read_sheets

    return lambda path: [sheet.rows for sheet in read_sheets(load_files(path))]


def calamine():
    from python_calamine import CalamineWorkbook

    def read(path):
        book = CalamineWorkbook.from_path(path)
        return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]

    return read


def openpyxl():
    from openpyxl import load_workbook

    return lambda path: [list(sheet.values) for sheet in load_workbook(path, read_only=True, data_only=True)]


def xlrd():
    from xlrd import open_workbook

    return lambda path: open_workbook(path, io.StringIO(), formatting_info=True, ragged_rows=True).sheets()


READERS = {ours: ".xlsx .ods .xls", calamine: ".xlsx .ods .xls", openpyxl: ".xlsx", xlrd: ".xls"}


def make(folder):
    import django

    django.setup()
    from scheduling.exchange.sheets import xlsx_bytes
    from tests.exchange.hostile import HOSTILE, workbook
    from tests.exchange.workbooks import xls

    rows = [[f"C{n}", f"Course {n % 900}", n % 60, 4, f"P{n % 700}", f"G{n % 300}"] for n in range(60_000)]
    corners = '<row r="1"><c r="A1"><v>1</v></c></row><row r="200000"><c r="IV200000"><v>1</v></c></row>'
    sheet = '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">{}</worksheet>'
    files = {
        "60,000 rows of 6 cells.xlsx": xlsx_bytes({"courses": rows}),
        "60,000 rows of 6 cells.xls": xls({"courses": rows}),
        "two cells, A1 and IV200000.xlsx": workbook(sheet.format(f"<sheetData>{corners}</sheetData>")),
    } | {case.title + Path(case.name).suffix: case.make() for case in HOSTILE if case.title in HOSTILE_TITLES}
    for name, content in files.items():
        (folder / name).write_bytes(content)


def read_once(name, path):
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    read = next(reader for reader in READERS if reader.__name__ == name)()
    began, outcome = time.process_time(), "read"
    try:
        read(path)
    except MemoryError:
        outcome = "out of memory"
    except Exception:
        outcome = "refused"
    usages = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    seconds = sum(usage.ru_utime + usage.ru_stime for usage in usages) - began
    print(f"{outcome}, {seconds:.1f} s, {max(usage.ru_maxrss for usage in usages) / 1024:.0f} MB")


def run(*arguments):
    """In another process, because a child's peak memory starts at its parent's."""
    done = subprocess.run([sys.executable, "-m", __spec__.name, *arguments], capture_output=True, text=True)
    return done.stdout.strip() or {-6: "aborts", -9: f"over {SECONDS} s"}.get(done.returncode, done.stderr)


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    if sys.argv[2:]:
        read_once(sys.argv[1], Path(sys.argv[2]))
    elif sys.argv[1:]:
        make(Path(sys.argv[1]))
    else:
        print("| File | kB |", " | ".join(reader.__name__ for reader in READERS), "|\n" + "| --- " * 6 + "|")
        with tempfile.TemporaryDirectory() as scratch:
            assert not (said := run(scratch)), said
            for path in sorted(Path(scratch).iterdir()):
                cells = (
                    run(reader.__name__, path) if path.suffix in suffixes.split() else ""
                    for reader, suffixes in READERS.items()
                )
                print(
                    f"| {path.name} | {path.stat().st_size / 1000:.0f} |", " | ".join(cells), "|", flush=True
                )

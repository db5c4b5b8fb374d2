"""Telling what a file is, and reading the sheets of all the files of one import."""

from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath

from scheduling.exchange.questions import Asking
from scheduling.exchange.sources import ods, xlsx
from scheduling.exchange.sources.archive import Archive
from scheduling.exchange.sources.delimited import read_delimited
from scheduling.exchange.sources.sheet import MAX_BYTES, MAX_FILES, Allowance, File, Sheet, check_size
from solver.errors import InputError, gettext_noop

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".ods")


def load_files(path: Path) -> list[File]:
    """A file, or the tables in a folder."""
    paths = [path]
    if path.is_dir():
        paths = sorted(item for item in path.iterdir() if item.is_file() and _is_table(item.name))
    check_size(str(path), sum(item.stat().st_size for item in paths))
    files = []
    for item in paths:
        with item.open("rb") as stream:
            # A pipe has no size to check beforehand.
            content = stream.read(item.stat().st_size or MAX_BYTES + 1)
        check_size(str(path), len(content))
        files.append(File(item.name.encode(errors="replace").decode(), content))
    return files


def read_sheets(files: Iterable[File], asking: Asking | None = None) -> list[Sheet]:
    allowance = Allowance()
    sheets = []
    for file in files:
        for sheet in _sheets(file, allowance, nested=False):
            sheets.append(sheet)
            if len(sheets) > MAX_FILES:
                raise InputError(gettext_noop("An import holds at most %(limit)s sheets."), limit=MAX_FILES)
    return [sheet for sheet in sheets if sheet.rows]


def _is_table(name: str) -> bool:
    """Not the hidden and lock files that macOS, Excel and LibreOffice leave beside a table."""
    path = PurePosixPath(name)
    return path.suffix.lower() in TABLE_SUFFIXES and not path.name.startswith((".", "~$"))


def _sheets(file: File, allowance: Allowance, nested: bool) -> Iterator[Sheet]:
    check_size(file.name, len(file.content))
    if file.content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            gettext_noop("%(file)s is an old Excel file, or has a password. Save it as xlsx without one."),
            file=file.name,
        )
    if not file.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield read_delimited(file, allowance)
        return
    archive = Archive(file, allowance)
    if xlsx.WORKBOOK in archive.members:
        yield from xlsx.read_xlsx(archive, allowance)
    elif ods.CONTENT in archive.members:
        yield from ods.read_ods(archive, allowance)
    elif nested:
        raise InputError(gettext_noop("%(file)s is a zip inside a zip. Unpack it first."), file=file.name)
    else:
        for member in sorted(set(archive.members)):
            if _is_table(name := member.replace("\\", "/")):
                yield from _sheets(File(name, archive.read(member)), allowance, nested=True)

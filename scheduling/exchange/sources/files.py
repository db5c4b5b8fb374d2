"""Telling what a file is, and reading the sheets of all the files of one import."""

import re
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.questions import Asking
from scheduling.exchange.sources import ods, xlsx
from scheduling.exchange.sources._hidden import as_shown
from scheduling.exchange.sources._old_xml import is_old_xml, read_old_xml
from scheduling.exchange.sources._package import find_workbook
from scheduling.exchange.sources._refusals import check_sheets
from scheduling.exchange.sources._web_page import TABLE, read_page
from scheduling.exchange.sources._xls import XLS, read_xls
from scheduling.exchange.sources.archive import Archive
from scheduling.exchange.sources.delimited import read_delimited
from scheduling.exchange.sources.sheet import MAX_BYTES, Allowance, File, Flaw, Sheet, check_size
from scheduling.exchange.sources.text import decode
from scheduling.exchange.tabular.faults import some
from scheduling.wording.names import error_text
from solver.errors import InputError, gettext_noop

# Among other files, one of these may as well be a report or a program's settings.
_DOUBTFUL_SUFFIXES = (".xls", ".html", ".htm", ".xml")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".ods", *_DOUBTFUL_SUFFIXES)
_MARKUP = re.compile(
    r"\s*<(?:[!?]|(?:\w+:)?(?:html|head|body|meta|link|style|script|title|table|div|span|p|br?|h\d|center|font"
    r"|form|img|workbook)[\s/>])",
    re.IGNORECASE,
)
_DOCUMENT = re.compile(r"\s*(?:%PDF-|MIME-Version:|\{\\rtf)")
_SNIFFED = 8192


class _Member(File):
    """Of a folder or a zip: the user did not choose it by itself."""


class _Others(File):
    """Stands for what a folder holds beside its tables. Its content is their names, one to a line."""


def load_files(path: Path) -> list[File]:
    """A file, or the tables in a folder."""
    paths, others, is_folder = [path], [], path.is_dir()
    if is_folder:
        items = sorted(item for item in path.iterdir() if not _is_litter(item.name))
        paths = [item for item in items if item.is_file() and _is_table(item.name)]
        others = sorted(item.name for item in {*items} - {*paths})
    check_size(str(path), sum(item.stat().st_size for item in paths))
    files: list[File] = []
    for item in paths:
        with item.open("rb") as stream:
            # A pipe has no size to check beforehand.
            content = stream.read(item.stat().st_size or MAX_BYTES + 1)
        check_size(str(path), len(content))
        files.append((_Member if is_folder else File)(item.name.encode(errors="replace").decode(), content))
    return [*files, _Others("", "\n".join(others).encode(errors="replace"))] if others else files


def read_sheets(files: Iterable[File], asking: Asking | None = None) -> list[Sheet]:
    reader = _Reader(asking or Asking())
    for file in files:
        reader.read(file)
    # Also for where no cell can be blamed: a header of such formulas is not found at all.
    for sheet in reader.sheets:
        if Flaw.UNSAVED in sheet.flaws.values() and not sheet.is_hidden:
            text = _("%(sheet)s has formulas with no saved result. Open the workbook and save it again.")
            reader.asking.notes.append(text % {"sheet": sheet.label})
    if others := reader.others:
        text = ngettext(
            "%(files)s is not a kind of file that is read, and is left out.",
            "%(files)s are not of a kind that is read, and are left out.",
            len(others),
        )
        reader.asking.notes.append(text % {"files": some(others)})
    return as_shown(reader.sheets, reader.asking)


def _is_litter(name: str) -> bool:
    """What macOS, Windows, Excel and LibreOffice leave beside a table."""
    last = PurePosixPath(name).name
    return last.startswith((".", "~$")) or last.lower() in ("thumbs.db", "desktop.ini")


def _is_table(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in TABLE_SUFFIXES


class _Reader:
    def __init__(self, asking: Asking) -> None:
        self.asking, self.allowance = asking, Allowance()
        self.sheets: list[Sheet] = []
        self.others: list[str] = []
        # Each file counts as a sheet at least, so that unreadable ones come to an end too.
        self.count = 0

    def read(self, file: File, nested: bool = False) -> None:
        if isinstance(file, _Others):
            self.others += file.content.decode().split("\n")
            return
        before = self.count
        try:
            sheets = self._sheets(file, nested)
        except InputError as error:
            is_doubtful = isinstance(file, _Member) and file.name.lower().endswith(_DOUBTFUL_SUFFIXES)
            if not is_doubtful or self.allowance.is_spent:
                raise
            sheets = []
            text = _("%(file)s is left out. %(reason)s")
            self.asking.notes.append(text % {"file": file.name, "reason": error_text(error)})
        self.sheets += sheets
        self.count = max(self.count + len(sheets), before + 1)
        check_sheets(self.count)

    def _sheets(self, file: File, nested: bool) -> list[Sheet]:
        check_size(file.name, len(file.content))
        if XLS.match(file.content):
            return read_xls(file, self.allowance)
        if not file.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return self._text(file)
        archive = Archive(file, self.allowance)
        if find_workbook(archive):
            return xlsx.read_xlsx(archive, self.allowance)
        if archive.find(ods.CONTENT):
            return ods.read_ods(archive, self.allowance)
        # Word's, PowerPoint's and Excel's binary ones are zips of XML too.
        if archive.find("[Content_Types].xml"):
            raise _no_table(file)
        if nested:
            raise InputError(gettext_noop("%(file)s is a zip inside a zip. Unpack it first."), file=file.name)
        for member in sorted(set(archive.members)):
            if (name := member.replace("\\", "/")).endswith("/") or _is_litter(name):
                continue
            if _is_table(name):
                self.read(_Member(name, archive.read(member)), nested=True)
            else:
                self.others.append(name)
        return []

    def _text(self, file: File) -> list[Sheet]:
        # Without its NULs and its mark, UTF-16 reads as ASCII.
        start = file.content[:_SNIFFED].replace(b"\0", b"").decode("ascii", "ignore")
        if _DOCUMENT.match(start):
            raise _no_table(file)
        # A script may print a title, or a warning, before its table.
        is_page = file.name.lower().endswith(_DOUBTFUL_SUFFIXES) and TABLE.search(start)
        if not (is_page or _MARKUP.match(start)):
            return [read_delimited(file, self.allowance, self.asking)]
        text = decode(file, self.asking)
        if is_old_xml(start):
            return read_old_xml(file.name, text, self.allowance)
        if not (TABLE.search(text) and (sheets := read_page(file.name, text, self.allowance))):
            raise _no_table(file)
        return sheets


def _no_table(file: File) -> InputError:
    return InputError(
        gettext_noop(
            "%(file)s is a web page or a document. Copy its table and paste it, or save it as xlsx."
        ),
        file=file.name,
    )

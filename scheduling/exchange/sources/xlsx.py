"""The values of an Excel workbook.

The libraries lose what a cell shows, or cannot be held to our limits: docs/files.md has the figures.
"""

import posixpath
import re
from functools import cache

from scheduling.exchange.sources._formats import BUILT_IN, Formats
from scheduling.exchange.sources._package import WORKBOOK, elements_in, find_workbook, small_part, target_of
from scheduling.exchange.sources._refusals import check_sheets
from scheduling.exchange.sources.archive import Archive, filled_rows
from scheduling.exchange.sources.sheet import Allowance, Flaw, Sheet
from solver.errors import InputError

MERGED = re.compile(r"([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})")
ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_TRUE = ("1", "true")


def read_xlsx(archive: Archive, allowance: Allowance) -> list[Sheet]:
    """A hidden sheet that cannot be read comes without rows, so that it does not stop the others."""
    folder, name = posixpath.split(workbook := find_workbook(archive) or WORKBOOK)
    book = elements_in(archive, workbook, "sheet", "workbookPr", "calcPr")
    links = elements_in(archive, f"{folder}/_rels/{name}.rels", "Relationship")
    targets = {link.get("Id"): target_of(folder, link) for link in links}
    parts = {link.get("Type", "").rpartition("/")[2]: target_of(folder, link) for link in links}
    sheets = {}
    for element in book:
        name, is_hidden = element.get("name", ""), element.get("state", "visible") != "visible"
        for link in (link for key, link in element.items() if key.endswith(":id") and link):
            sheets[targets.get(link, "")] = Sheet(name, f"{archive.name} › {name}", is_hidden=is_hidden)
            check_sheets(len(sheets))
    contents = {member: archive.read_xml(member) for member, sheet in sheets.items() if not sheet.is_hidden}
    formats = Formats(archive.name, any(element.get("date1904") in _TRUE for element in book))
    if styles := archive.find(parts.get("styles", "xl/styles.xml")):
        _read_styles(archive, styles, formats)
    reader = _Cells(archive, allowance, formats, any(part.get("fullCalcOnLoad") in _TRUE for part in book))
    if strings := archive.find(parts.get("sharedStrings", "xl/sharedStrings.xml")):
        archive.parse(archive.read_xml(strings), reader.start, reader.end, reader.text)
    for member in list(contents):
        reader.read(sheets[member], contents.pop(member))
    for member, sheet in sheets.items():
        if sheet.is_hidden:
            try:
                reader.read(sheet, archive.read_xml(member))
            except InputError:
                if allowance.is_spent:
                    raise
                sheet.rows, sheet.numbers = [], []
    return list(sheets.values())


def _read_styles(archive: Archive, member: str, formats: Formats) -> None:
    codes = {str(key): code for key, code in BUILT_IN.items()}
    styles: list[dict[str, str]] = []
    section, font, struck = "", -1, set()

    def start(tag: str, values: dict[str, str]) -> None:
        nonlocal section, font
        if tag in ("fonts", "cellXfs", "cellStyleXfs", "dxfs"):
            section = tag
        elif tag == "numFmt" and section != "dxfs":
            codes[values["numFmtId"]] = values.get("formatCode", "")
        elif tag == "xf" and section == "cellXfs":
            styles.append(values)
        elif tag == "font" and section == "fonts":
            font += 1
        elif tag == "strike" and section == "fonts" and values.get("val", "1") in _TRUE:
            struck.add(str(font))

    archive.parse(small_part(archive, member), start)
    formats.codes = {str(at): codes.get(style.get("numFmtId", "0"), "") for at, style in enumerate(styles)}
    formats.struck = {str(at) for at, style in enumerate(styles) if style.get("fontId") in struck}


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1])) - 1


class _Cells:
    def __init__(self, archive: Archive, allowance: Allowance, formats: Formats, is_stale: bool) -> None:
        """`is_stale`: the workbook asks for its formulas to be worked out when it is opened."""
        self.archive, self.allowance, self.formats, self.is_stale = archive, allowance, formats, is_stale
        self.strings: list[str] = []
        self.sheet = Sheet("", archive.name)
        self.number, self.column = 0, -1
        self.row: list[str] = []
        self.cell: dict[str, str] = {}
        # The texts of the open cell or shared string, by tag: its value, its own text and its formula.
        self.parts: dict[str, list[str]] = {}
        self.open: list[str] | None = None
        self.in_phonetics = False

    def read(self, sheet: Sheet, chunks: list[bytes]) -> None:
        self.sheet, self.number = sheet, 0
        sheet.expected = sum(filled_rows(chunk, b"v>", b"t>") for chunk in chunks)
        self.archive.parse(chunks, self.start, self.end, self.text)

    def start(self, tag: str, values: dict[str, str]) -> None:
        if tag == "c":
            self.cell, self.parts = values, {}
            letters = values.get("r", "").rstrip("0123456789")
            self.column = _column(letters[:3].upper()) if letters else self.column + 1
        elif tag in ("v", "t", "f"):
            self.open = None if self.in_phonetics else self.parts.setdefault(tag, [])
        elif tag == "row":
            self.number, self.column, self.row = int(values.get("r") or self.number + 1), -1, []
            if values.get("hidden") in _TRUE:
                self.sheet.hidden_rows.add(self.number)
        elif tag == "si":
            self.parts = {}
        elif tag == "rPh":
            self.in_phonetics = True
        elif tag == "col" and values.get("hidden") in _TRUE:
            first, last = (int(values.get(end, 0)) - 1 for end in ("min", "max"))
            self.sheet.hidden_columns.update(self.allowance.columns(self.sheet, first, last))
        elif tag == "mergeCell" and (merged := MERGED.fullmatch(values.get("ref", ""))):
            self.allowance.merge(
                self.sheet, int(merged[2]), int(merged[4]), *map(_column, merged.group(1, 3))
            )

    def text(self, text: str) -> None:
        if self.open is not None:
            self.open.append(text)

    def end(self, tag: str) -> None:
        self.open = None
        if tag == "c":
            if self.parts and (value := self.value()):
                self.allowance.place(self.sheet, self.number, self.row, self.column, value)
                if self.cell.get("s") in self.formats.struck:
                    self.sheet.strike(self.number, self.column)
        elif tag == "row":
            self.allowance.add(self.sheet, self.number, self.row)
        elif tag == "si":
            self.strings.append(self.joined("t"))
        elif tag == "rPh":
            self.in_phonetics = False

    def joined(self, tag: str) -> str:
        text = "".join(self.parts.get(tag, ()))
        return ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text

    def value(self) -> str:
        # Some programs write a cell's text both ways.
        is_inline = "t" in self.parts
        text, style = self.joined("t" if is_inline else "v"), self.cell.get("s") or "0"
        kind = "str" if is_inline else self.cell.get("t") or "n"
        if "f" in self.parts and not is_inline and self.is_unsaved(text, kind):
            return self.sheet.unsaved(self.joined("f"))
        if not text or kind == "b":
            return text
        if kind == "n":
            return self.formats.number(float(text), style, self.sheet)
        if kind == "d":
            return self.formats.date(text, style, self.sheet)
        if kind == "e":
            return self.sheet.flawed(text, Flaw.ERROR)
        return self.formats.text(self.strings[int(text)] if kind == "s" else text, style)

    def is_unsaved(self, text: str, kind: str) -> bool:
        """A formula may give empty text. Programs that cannot work one out leave nothing, or a zero."""
        if self.is_stale:
            return text in ("", "0", "0.0")
        return not text and (kind != "str" or "v" not in self.parts)

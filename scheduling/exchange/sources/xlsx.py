"""The values of an Excel workbook.

Workbook libraries fill the rectangle that a sheet claims, which a file of a few bytes can make
enormous. This reads only the cells that are there.
"""

import posixpath
import re
from datetime import datetime, timedelta
from functools import cache

from scheduling.exchange.data import clock
from scheduling.exchange.sources.archive import Archive, damaged, filled_rows
from scheduling.exchange.sources.sheet import MAX_COLUMNS, Allowance, Sheet, too_wide

WORKBOOK = "xl/workbook.xml"
# The built-in formats that show a date or a time (ECMA-376, part 1, 18.8.30).
CALENDAR_FORMATS = {str(number) for number in (*range(14, 23), 45, 46, 47)}
CALENDAR = "calendar"
MERGED = re.compile(r"([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})")
ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")


def read_xlsx(archive: Archive, allowance: Allowance) -> list[Sheet]:
    """Hidden sheets are left out."""
    book = _elements(archive, WORKBOOK, "sheet", "workbookPr")
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    }
    from_1904 = any(element.get("date1904") in ("1", "true") for element in book)
    members = {
        targets.get(link, ""): element.get("name", "")
        for element in book
        for key, link in element.items()
        if key.endswith(":id") and element.get("state", "visible") == "visible"
    }
    contents = {member: archive.read_xml(member) for member in members}
    reader = _Cells(archive, allowance, datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30))
    return [reader.read(name, contents.pop(member)) for member, name in members.items()]


def _elements(archive: Archive, member: str, *tags: str) -> list[dict[str, str]]:
    found: list[dict[str, str]] = []
    archive.parse(_small(archive, member), lambda tag, values: found.append(values) if tag in tags else None)
    return found


def _small(archive: Archive, member: str) -> list[bytes]:
    chunks = archive.read_xml(member)
    if sum(chunk.count(b"<") for chunk in chunks) > 500_000:
        raise damaged(archive.name)
    return chunks


def _styles(archive: Archive) -> list[str]:
    """For each cell style: CALENDAR, the zeros that a code is padded to, or nothing."""
    formats = dict.fromkeys(CALENDAR_FORMATS, CALENDAR)
    styles: list[str] = []
    section = ""

    def start(tag: str, values: dict[str, str]) -> None:
        nonlocal section
        if tag in ("cellXfs", "cellStyleXfs"):
            section = tag
        elif tag == "numFmt":
            code = re.sub(r'"[^"]*"|\\.|\[(?!h)[^\]]*\]', "", values["formatCode"][:255].lower())
            padding = code if re.fullmatch("0{2,20}", code) else ""
            formats[values["numFmtId"]] = CALENDAR if re.search("[dhmy]", code) else padding
        elif tag == "xf" and section == "cellXfs":
            styles.append(formats.get(values.get("numFmtId", "0"), ""))

    if "xl/styles.xml" in archive.members:
        archive.parse(_small(archive, "xl/styles.xml"), start)
    return styles


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1])) - 1


class _Cells:
    def __init__(self, archive: Archive, allowance: Allowance, epoch: datetime) -> None:
        self.archive, self.allowance, self.epoch = archive, allowance, epoch
        self.styles = _styles(archive)
        self.strings: list[str] = []
        self.sheet = Sheet("", archive.name)
        self.number, self.column = 0, -1
        self.row: list[str] = []
        self.cell: dict[str, str] = {}
        self.parts: list[str] = []
        self.in_value = self.in_phonetics = False
        if "xl/sharedStrings.xml" in archive.members:
            archive.parse(archive.read_xml("xl/sharedStrings.xml"), self.start, self.end, self.text)

    def read(self, name: str, chunks: list[bytes]) -> Sheet:
        self.sheet, self.number = Sheet(name, f"{self.archive.name} › {name}"), 0
        self.sheet.expected = sum(filled_rows(chunk, b"v>", b"t>") for chunk in chunks)
        self.archive.parse(chunks, self.start, self.end, self.text)
        return self.sheet

    def start(self, tag: str, values: dict[str, str]) -> None:
        if tag == "c":
            self.cell, self.parts = values, []
            self.column = _column(values["r"].rstrip("0123456789")[:3]) if "r" in values else self.column + 1
        elif tag in ("v", "t"):
            self.in_value = not self.in_phonetics
        elif tag == "row":
            self.number, self.column, self.row = int(values.get("r", self.number + 1)), -1, []
        elif tag == "si":
            self.parts = []
        elif tag == "rPh":
            self.in_phonetics = True
        elif tag == "mergeCell" and (merged := MERGED.fullmatch(values.get("ref", ""))):
            self.allowance.merge(
                self.sheet, int(merged[2]), int(merged[4]), *map(_column, merged.group(1, 3))
            )

    def text(self, text: str) -> None:
        if self.in_value:
            self.parts.append(text)

    def end(self, tag: str) -> None:
        if tag in ("v", "t"):
            self.in_value = False
        elif tag == "c" and self.parts:
            if self.column >= MAX_COLUMNS:
                raise too_wide(self.sheet, self.number)
            if gap := max(0, self.column - len(self.row)):
                self.allowance.spend(self.archive.name, 0, gap)
            self.row += [""] * gap + [self.value()]
        elif tag == "row":
            self.allowance.add(self.sheet, self.number, self.row)
        elif tag == "si":
            self.strings.append(self.joined())
        elif tag == "rPh":
            self.in_phonetics = False

    def joined(self) -> str:
        text = "".join(self.parts)
        return ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text

    def value(self) -> str:
        text, kind = self.joined(), self.cell.get("t", "n")
        if kind == "s":
            return self.strings[int(text)]
        if kind != "n":
            return text
        number = float(text)
        style = self.styles[int(self.cell.get("s", 0))] if self.styles else ""
        if style == CALENDAR and 0 <= number <= 1:
            return clock(round(number * 24 * 60))
        if style == CALENDAR and 1 < number < 1_000_000:
            return (self.epoch + timedelta(minutes=round(number * 24 * 60))).isoformat(" ")
        text = f"{number:.15g}"
        return text if style == CALENDAR else text.zfill(len(style))

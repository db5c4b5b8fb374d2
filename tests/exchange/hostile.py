"""Files that claim far more than they hold. The `heavy` ones are slow to make, and left to the benchmark."""

import random
import struct
import zipfile
from collections.abc import Callable
from typing import NamedTuple

from scheduling.exchange.sheets import xlsx_bytes
from scheduling.exchange.sources.sheet import MAX_BYTES, MAX_ROWS, MAX_TABLE_ROWS, MAX_UNPACKED_BYTES
from tests.exchange.samples import unzipped, zipped
from tests.exchange.workbooks import xls

ENTITIES = '<!DOCTYPE x [<!ENTITY e0 "ha">{}]>'.format(
    "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))
)
SHEET = "xl/worksheets/sheet1.xml"
WORKSHEET = '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'


class Hostile(NamedTuple):
    title: str
    name: str
    make: Callable[[], bytes | str]
    said: str
    heavy: bool = False


def workbook(sheet, padding=0):
    """`padding` is noise, which makes the archive's ratio look ordinary."""
    members = unzipped(xlsx_bytes({"rooms": [["room"]]}))
    return zipped(members | {SHEET: sheet, "noise": random.Random(0).randbytes(padding)})


def ods_cell(rows, columns):
    cell = f'<t:table-cell table:number-columns-repeated="{columns}"><t:p>x</t:p></t:table-cell>'
    row = f'<t:table-row table:number-rows-repeated="{rows}">{cell}</t:table-row>'
    return zipped({"content.xml": f"<t:table>{row}</t:table>"})


def declaring(size):
    """A zip whose directory gives a false size for its one member."""
    content = bytearray(zipped({"rooms.csv": b"a" * 5_000_000}))
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, size)
    return bytes(content)


def nearly_all(unit, start=b""):
    return workbook(
        WORKSHEET.encode() + start + unit * ((MAX_UNPACKED_BYTES - 10**7) // len(unit)), 2_000_000
    )


def sector_cycle():
    """The workbook is a chain of small sectors, of which the first names itself as the next."""
    content = bytearray(xls({"rooms": [["room"]]}))
    directory, links = (512 * (1 + struct.unpack_from("<i", content, at)[0]) for at in (48, 76))
    # Sector 0 alone is the table of small sectors, which start at sector 1.
    changes = [(60, 0, 1), (links, -2), (directory + 116, 1, 512), (directory + 244, 0, 100), (512, 0)]
    for at, *values in changes:
        struct.pack_into(f"<{len(values)}i", content, at, *values)
    return bytes(content)


def bare_xls(cells, sheets=1):
    """A stream of records with no container, as some web sites write. Its sheets are all the same bytes."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def begin(kind):
        return record(0x809, struct.pack("<HHHHII", 0x600, kind, 0, 0, 0, 0))

    style = record(0xE0, bytes(20))
    offset = len(begin(5) + style) + 16 * sheets + 4
    names = (record(0x85, struct.pack("<IHBB", offset, 0, 4, 0) + b"%04d" % n) for n in range(sheets))
    numbers = (record(0x203, struct.pack("<HHHd", row, column, 0, 1)) for row, column in cells)
    return b"".join([begin(5), style, *names, record(10), begin(0x10), *numbers, record(10)])


def old_xml(rows):
    return f'<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet>{rows}'


def long_sheet(row):
    """It is never closed, so only a refusal before its end can name the rows."""
    return row * (MAX_TABLE_ROWS + 1000)


HOSTILE = [
    Hostile("zip bomb", "t.zip", lambda: zipped({"rooms.csv": b"a" * 8_000_000}), "times its size"),
    Hostile("zip that declares 4 GB", "t.zip", lambda: declaring(2**32 - 2), "unpacks to over"),
    Hostile("zip that declares 1 kB", "t.zip", lambda: declaring(1000), "damaged"),
    Hostile("bzip2 member", "t.zip", lambda: zipped({"a.csv": b"a" * 9999}, zipfile.ZIP_BZIP2), "damaged"),
    Hostile("zip in a zip", "t.zip", lambda: zipped({"a.csv": zipped({"b.csv": "b"})}), "inside a zip"),
    Hostile("3,000 members", "t.zip", lambda: zipped({f"{n}.csv": "a" for n in range(3000)}), "holds over"),
    Hostile("entities in xlsx", "t.xlsx", lambda: workbook(f"{ENTITIES}<x>&e9;</x>"), "entities"),
    Hostile(
        "entities in ods", "t.ods", lambda: zipped({"content.xml": f"{ENTITIES}<x>&e9;</x>"}), "entities"
    ),
    Hostile("entities in fet", "t.fet", lambda: f"{ENTITIES}<fet>&e9;</fet>", "entities"),
    Hostile("deep XML", "t.xlsx", lambda: workbook("<x>" * 100_000), "damaged"),
    Hostile(
        "last cell of a sheet",
        "t.xlsx",
        lambda: workbook('<x><row r="1048576"><c r="XFD1048576"><v>1</v></c></row></x>'),
        "beyond the limit",
    ),
    Hostile("ods row repeated 10⁹ times", "t.ods", lambda: ods_cell(10**9, 1), "repeated over"),
    Hostile("ods cell repeated 10⁹ times", "t.ods", lambda: ods_cell(1, 10**9), "beyond the limit"),
    Hostile("too many rows", "rooms.csv", lambda: b"a\n" * (MAX_ROWS + 2), "too large"),
    Hostile("a million courses", "a.csv", lambda: "course,lectures\n" + "C,1\n" * 10**6, "student records"),
    Hostile(
        "501,000 xlsx rows",
        "t.xlsx",
        lambda: workbook("<x>" + long_sheet("<row><c><v>1</v></c></row>"), 200_000),
        "student records",
    ),
    Hostile(
        "501,000 ods rows",
        "t.ods",
        lambda: zipped(
            {
                "content.xml": "<t:table>"
                + long_sheet("<t:table-row><t:table-cell><t:p>x</t:p></t:table-cell></t:table-row>"),
                "noise": random.Random(0).randbytes(300_000),
            }
        ),
        "student records",
    ),
    Hostile(
        "junk just under FET's limit",
        "t.fet",
        lambda: "<fet><x>" + ("<a>" + "<b/>" * 999 + "</a>") * 2990 + "</x></fet>",
        "not a whole FET",
    ),
    Hostile("one row over many lines", "a.csv", lambda: '"\n",,,,,,,,' * 200_000 + "x", "too long"),
    Hostile("xls with a cycle of sectors", "t.xls", sector_cycle, "far more time or memory", True),
    Hostile(
        "xls of 50 million empty cells",
        "t.xls",
        lambda: bare_xls([(row, 255) for row in range(1000)], sheets=199),
        "too large|far more time or memory",
        True,
    ),
    Hostile(
        "cells merged over each other",
        "t.xlsx",
        lambda: workbook("<x>" + "<row><c><v>1</v></c></row>" * 999 + '<mergeCell ref="A1:XFD999"/>' * 99),
        "too large",
    ),
    Hostile(
        "html cell over 10⁹ columns", "t.xls", lambda: "<table><td colspan=999999999><td>x", "beyond the"
    ),
    Hostile(
        "200,000 ods sheets",
        "t.ods",
        lambda: zipped({"content.xml": "<x>" + "<table/>" * 200_000}),
        "200 sheets",
    ),
    Hostile("html cell of 2 MB", "t.xls", lambda: "<table><td>" + "a " * 10**6, "damaged"),
    Hostile("deep html", "t.xls", lambda: "<table><tr><td>x" * 100_000, "damaged"),
    Hostile("html tag of 2 MB", "t.xls", lambda: "<table><td " + "a" * 2_000_000, "damaged"),
    Hostile("501,000 html rows", "t.xls", lambda: "<table>" + long_sheet("<tr><td>x"), "student records"),
    Hostile("entities in Excel 2003 XML", "t.xls", lambda: ENTITIES + old_xml("&e9;"), "entities"),
    Hostile(
        "Excel 2003 cell in column 10⁹",
        "t.xls",
        lambda: old_xml('<Row><Cell ss:Index="999999999"><Data>x</Data></Cell></Row>'),
        "beyond the limit",
    ),
    Hostile("99 MB of html tags", "t.xls", lambda: b"<table>" + b"<b>" * 33_000_000, "too large", True),
    Hostile("101 MB of CSV", "rooms.csv", lambda: b"a" * (MAX_BYTES + 10**6), "over 100 MB", True),
    Hostile("one cell of 99 MB", "rooms.csv", lambda: b"a" * (MAX_BYTES - 10**6), "too long", True),
    Hostile("one row of 99 MB", "rooms.csv", lambda: b"abcde," * 16_500_000, "limit|too long", True),
    Hostile("one xlsx cell of 240 MB", "t.xlsx", lambda: nearly_all(b"a", b"<row><c><v>"), "damaged", True),
    Hostile("240 MB of xlsx rows", "t.xlsx", lambda: nearly_all(b"<row></row>"), "too large", True),
]

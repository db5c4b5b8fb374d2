"""A cell is what the sheet shows, in every kind of workbook."""

from datetime import date, datetime, time, timedelta
from xml.sax.saxutils import escape, quoteattr

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduling.exchange.questions import Asking
from scheduling.exchange.reading import open_path, read_source
from scheduling.exchange.sources import _xls, sheet
from scheduling.exchange.sources._formats import Formats
from scheduling.exchange.sources.files import read_sheets
from scheduling.exchange.sources.sheet import File
from scheduling.exchange.tabular.tables import Answers
from solver.errors import InputError
from tests.exchange.hostile import bare_xls, sector_cycle, workbook
from tests.exchange.samples import (
    COURSES,
    ROOMS,
    as_bytes,
    data_of,
    faults_of,
    ods,
    ods_xml,
    reading_of,
    unzipped,
    write_folder,
    zipped,
)
from tests.exchange.test_damage import edits, read, with_words
from tests.exchange.workbooks import Styled, xls, xlsx

TERM = {
    "rooms": [["room", "capacity"], ["A1", 40], ["B2", 25]],
    "courses": [["course", "lectures"], ["M", 2]],
}
SHOWN = [
    (101, '"A-"000', "A-101"),
    (7, r"\B\-000", "B-007"),
    (7, "000", "007"),
    (1234, "00-00", "12-34"),
    (123456, '0"."00', "1234.56"),
    (1.1, "0.00", "1.10"),
    (2, "0.00", "2.00"),
    (8.3, "0.00", "8.30"),
    (2.675, "0.00", "2.68"),
    (1.5, "0.0#", "1.5"),
    (39.5, "0", "40"),
    (830, '00":"00', "08:30"),
    (3, 'General" A"', "3 A"),
    (250, '[<200]"A"0;[Red]"B"0', "B250"),
    (0, '0;-0;"none"', "none"),
    (0.5, "0%", "50%"),
    ("12b", '"Lab "@', "Lab 12b"),
    ("x", '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-', "x"),
    (12345, '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-', "12345"),
    (123456, "0.00E+00", "123456"),
    (5, ";;;", "5"),
    (0.354166666666667, "0.00", "0.354166666666667"),
    (time(8, 30), "[$-409]h:mm AM/PM;@", "08:30"),
    (time(0, 8, 30), "mm:ss", "08:30"),
    (datetime(2027, 1, 11, 9, 15), "h:mm", "09:15"),
    (timedelta(hours=26) / timedelta(days=1), "[h]:mm", "26:00"),
    (date(2027, 1, 11), "dddd", "Mon"),
    (date(2027, 1, 11), "d-mmm", "2027-01-11 00:00:00"),
]
BOTH = pytest.mark.parametrize("write", [xlsx, xls])


def sheets_of(content, name="t.xls", asking=None):
    return read_sheets([File(name, as_bytes(content))], asking)


def edited(content, member, old, new):
    members = unzipped(content)
    assert old.encode() in members[member]
    return zipped(members | {member: members[member].replace(old.encode(), new.encode())})


def ods_cell(shown, **values):
    written = " ".join(
        f"{name.replace('__', ':').replace('_', '-')}={quoteattr(v)}" for name, v in values.items()
    )
    return f"<table:table-cell {written}>{shown and f'<text:p>{escape(shown)}</text:p>'}</table:table-cell>"


@BOTH
def test_formats(write):
    (found,) = sheets_of(write({"a": [[Styled(value, code)] for value, code, _shown in SHOWN]}))
    assert [cell for (cell,) in found.rows] == [shown for _value, _code, shown in SHOWN]


def test_formats_in_ods():
    cases = [("A-101", "101"), ("1,10", "1.1"), ("12.345", "12345"), ("###", "77"), ("1,2E+05", "123456")]
    row = [ods_cell(shown, office__value_type="float", office__value=value) for shown, value in cases]
    assert sheets_of(ods({"a": [row]}))[0].rows == [("A-101", "1.10", "12345", "77", "123456")]


def test_a_code_keeps_its_format_and_a_count_does_not():
    rooms = [
        ["room", "capacity"],
        [Styled(101, '"A-"000'), Styled(40, '0" seats"')],
        [Styled(101, '"B-"000'), Styled(1000, "#,##0")],
        [Styled(2, "0.00"), Styled(25, "0.000")],
    ]
    found = data_of({"t.xlsx": xlsx(TERM | {"rooms": rooms})}).rooms
    assert [(room.code, room.capacity) for room in found] == [("A-101", 40), ("B-101", 1000), ("2.00", 25)]


def test_a_time_written_with_a_point():
    rows = [["NRC", "Day", "Start", "End", "Room"], [1, "Mon", Styled(8.3, "0.00"), Styled(10, "0.00"), "A"]]
    (course,) = data_of({"t.xlsx": xlsx({"a": rows})}, capacity=9).courses
    assert course.blocks[0].placed.start == 8 * 60 + 30


def test_what_other_programs_write():
    clean, first = xlsx(TERM), "xl/worksheets/sheet2.xml"
    members = unzipped(clean)
    variants = [
        zipped({name.replace("/", "\\"): text for name, text in members.items()}),
        zipped({name.title(): text for name, text in members.items()}),
        edited(clean, first, 't="n"', 's="" t=""'),
        edited(clean, first, 't="n"><v>40</v>', 't="inlineStr"><v>40</v><is><t>40</t></is>'),
        edited(clean, first, "<v>40</v>", "<f>20*2</f><v>40</v>"),
        zipped(
            {name.removeprefix("xl/"): text.replace(b"xl/", b"") for name, text in members.items()},
        ),
        xls(TERM),
    ]
    assert [data_of({"t.xlsx": content}) for content in variants] == [data_of({"t.xlsx": clean})] * 7


def test_records_without_a_container():
    assert sheets_of(bare_xls([(0, 0), (2, 1)]))[0].rows == [("1",), ("", "1")]


def with_professor(cell, header="professors"):
    return TERM | {"courses": [["course", "lectures", header], ["M", "2", cell]], "rooms": [["room"], ["A"]]}


UNSAVED, ERROR, DATE = "save it again", "is a spreadsheet's error", "2026-01-02 is a date, not a code"
FLAWS = {
    "formula": (xlsx, "=A1", UNSAVED),
    "formula in ods": (ods, ods_cell("", table__formula="of:=A1"), UNSAVED),
    "error": (xlsx, "#N/A", ERROR),
    "error in xls": (xls, "#REF!", ERROR),
    "error in ods": (ods, ods_cell("Err:502", calcext__value_type="error"), ERROR),
    "date": (xlsx, Styled(date(2026, 1, 2), "d-mmm"), DATE),
    "date in xls": (xls, Styled(date(2026, 1, 2), "D-MMM"), DATE),
    "date in ods": (ods, ods_cell("2-ene", office__value_type="date", office__date_value="2026-01-02"), DATE),
}


@pytest.mark.parametrize("kind", FLAWS)
def test_a_flawed_cell_is_a_fault_until_it_is_mended(kind):
    write, cell, said = FLAWS[kind]
    files = {"t.xls": write(with_professor(cell))}
    (fault,) = faults_of(files, capacity=9)
    assert fault.startswith("t.xls › courses, row 2, column C (professors): ")
    assert said in fault
    mended = data_of(files, capacity=9, mended={"t.xls › courses": [(2, 2, "Ana")]})
    assert mended.courses[0].professors == ("Ana",)


@pytest.mark.parametrize("kind", ["formula", "error", "date"])
def test_a_flaw_in_a_weekly_grid_is_named_where_it_is_written(kind):
    write, cell, said = FLAWS[kind]
    rows = [["Hour", "Monday", "Tuesday", "Wednesday"], ["7-8", "X1", "X1", "X1"], ["8-9", "X2", cell, "X2"]]
    files = {"t.xlsx": write({"1A": rows})}
    (fault,) = faults_of(files, capacity=9)
    assert fault.startswith("t.xlsx › 1A, row 3, column C: ")
    assert said in fault
    assert len(data_of(files, capacity=9, mended={"t.xlsx › 1A": [(3, 2, "X3")]}).courses) == 3


def test_a_flaw_in_a_column_that_is_not_read_is_none():
    assert faults_of({"t.xlsx": xlsx(with_professor("=A1", "remarks"))}, capacity=9) == []


def test_a_zero_is_no_result_in_a_workbook_that_was_never_worked_out():
    stale = edited(xlsx(TERM), "xl/worksheets/sheet2.xml", "<v>40</v>", "<f>20*2</f><v>0</v>")
    assert UNSAVED in faults_of({"t.xlsx": stale})[0]
    saved = edited(stale, "xl/workbook.xml", 'fullCalcOnLoad="1"', "")
    assert data_of({"t.xlsx": saved}).rooms[0].capacity == 0


def test_what_csv_keeps_of_errors_and_dates():
    files = {"rooms": ROOMS, "courses": "course,lectures,professors,groups\nA,1,#N/A,02-Jan\n"}
    reading = reading_of(files)
    assert [fault.column for fault in reading.faults] == ["C (professors)"]
    assert any("column D (groups): “02-Jan” looks like a code" in note for note in reading.notes)


@BOTH
def test_merged_cells(write):
    (found,) = sheets_of(write({"a": [["x", None, "1"], [None, None, "2"]]}, merged=[(1, 2, 0, 1)]))
    assert (found.rows, found.merged) == ([("x", "", "1"), ("x", "", "2")], [(1, 2, 0, 1)])


def hidden_ods(sheets, hidden):
    style = '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>'
    text = ods_xml(sheets).replace(f'name="{hidden[0]}"', f'name="{hidden[0]}" table:style-name="h"')
    return zipped({"content.xml": text.replace(">", f">{style}", 1)})


@pytest.mark.parametrize("write", [xlsx, xls, hidden_ods])
def test_a_hidden_sheet_is_read_only_when_asked_for(write):
    files = {"rooms": ROOMS, "courses": COURSES}
    files["t.xls"] = write({"groups": [["group"], ["OLD"]]}, hidden=["groups"])
    reading = reading_of(files)
    assert "t.xls › groups is hidden, and is left out." in reading.notes
    assert len(reading.data.groups) == 2
    chosen = reading_of(files, tables={"t.xls › groups": "groups"})
    assert (len(chosen.data.groups), chosen.notes) == (3, [])


def test_a_hidden_sheet_beyond_the_limits_stops_nothing():
    reading = reading_of({"t.xlsx": xlsx(TERM | {"wide": [[1] * 300]}, hidden=["wide"])})
    assert (reading.faults, reading.notes) == ([], ["t.xlsx › wide is hidden, and is left out."])


@BOTH
def test_hidden_rows_are_a_question_and_hidden_columns_a_note(write):
    files = {"t.xls": write(TERM, hidden_rows=[3], hidden_columns=[1])}
    reading = reading_of(files)
    assert (len(reading.data.rooms), [question.key for question in reading.questions]) == (2, ["hidden-rows"])
    assert "t.xls › rooms has hidden columns that are read: B (capacity)." in reading.notes
    assert [room.code for room in data_of(files, choices={"hidden-rows": "skip"}).rooms] == ["A1"]


def test_every_member_is_read_or_named(tmp_path):
    members = {"rooms.xls": xls({"rooms": TERM["rooms"]}), "courses.csv": COURSES.encode(), ".DS_Store": b""}
    members |= {"plan.pdf": b"%PDF-", "old.fet": b"", "index.html": b"<html><p>Hello"}
    folder = write_folder(tmp_path / "term")
    for name, content in members.items():
        (folder / name).write_bytes(content)
    for reading in (
        reading_of({"t.zip": zipped(members)}),
        read_source(open_path(folder, Answers()), Answers()),
    ):
        assert (reading.faults, len(reading.data.rooms)) == ([], 2)
        assert reading.notes[0].startswith("index.html is left out. ")
        assert reading.notes[1].startswith("old.fet, plan.pdf are not")


PAGE = """<!DOCTYPE html><meta charset="windows-1251"><title>No</title><script>a = "<table><td>"</script>
<table><tr><td><h1>Term</h1>
<table><tr><th>Course<th colspan=2>Day<th>Room
<tr><td rowspan="2">A&amp;B&nbsp;<td colspan=2>Mon<td><table><tr><td>E<td>1<tr><td>E<td>2</table>
<tr style="display: none"><td>Tue<td><td>Зал<br>  <b>N</b>o
  3</table>
<p>Page 2<table><tr><th>Course<th colspan=2>Day<th>Room<tr><td>C</table>
<h2>Rooms</h2><TABLE><TR><TD>Room<TD>Capacity<TR><TD>007<TD>30</TABLE></table>"""


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8-sig", "utf-16"])
def test_a_web_page(encoding):
    classes, rooms = sheets_of(PAGE.encode(encoding))
    header = ("Course", "Day", "", "Room")
    assert classes.rows == [
        ("Term",),
        header,
        ("A&B", "Mon", "", "E 1\nE 2"),
        ("A&B", "Tue", "", "Зал\nNo 3"),
        ("Page 2",),
        header,
        ("C",),
    ]
    assert (classes.merged, classes.hidden_rows) == ([(2, 2, 1, 2), (3, 3, 1, 2), (6, 6, 1, 2)], {4})
    assert (rooms.name, rooms.label, rooms.rows[1:]) == (
        "Rooms",
        "t.xls › 2",
        [("Room", "Capacity"), ("007", "30")],
    )


def test_tables_inside_cells_become_the_columns_that_their_header_names():
    meetings = "<table><tr><td>0700-0855<td>L . . J<td>A1<tr><td>0900-0955<td>. . . V<td>B2</table>"
    page = f"<table><tr><th>NRC<th>Materia<th>Hora/Días/Aula<tr><td>1<td>Arte<td>{meetings}</table>"
    (course,) = data_of({"t.html": page}, capacity=9).courses
    assert sorted(block.placed[:3] for block in course.blocks) == [
        (0, 420, "A1"),
        (3, 420, "A1"),
        (4, 540, "B2"),
    ]


OLD_XML = """ <?xml version="1.0" encoding="ISO-8859-1"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Styles>
<Style ss:ID="f"><NumberFormat ss:Format="Fixed"/></Style></Styles>
<Worksheet ss:Name="a"><Table><Row ss:Index="2">
<Cell ss:MergeAcross="1"><Data ss:Type="String">Dise<B>ño</B></Data><Comment><Data>no</Data></Comment></Cell>
<Cell ss:StyleID="f"><Data ss:Type="Number">1.1</Data></Cell>
<Cell ss:Index="5"><Data ss:Type="DateTime">1899-12-31T08:30:00.000</Data></Cell>
<Cell><Data ss:Type="DateTime">2027-01-11T00:00:00.000</Data></Cell><Cell ss:Formula="=RC[-1]"/>
</Row></Table><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"""


def test_excel_2003_xml():
    (found,) = sheets_of(OLD_XML.encode("latin-1"))
    assert found.rows == [("Diseño", "", "1.10", "", "08:30", "2027-01-11 00:00:00", "=RC[-1]")]
    assert (found.numbers, found.merged, len(found.flaws), found.is_hidden) == ([2], [(2, 2, 0, 1)], 2, True)


def test_text_with_tabs_saved_as_xls():
    assert sheets_of("room\tcapacity\r\nÑ\t3\r\n".encode("utf-16"))[0].rows[1] == ("Ñ", "3")


@settings(max_examples=60)
@given(st.sampled_from([PAGE, OLD_XML]), edits)
def test_odd_values_inside_markup(text, changes):
    read({"t.xls": with_words(text, changes, r"[\w:.-]+")})


@given(st.text('0#?.,%/@dmyhse;"\\[]<=_* 1', max_size=12), st.floats() | st.integers(0, 10**6))
def test_odd_formats(code, number):
    formats = Formats("")
    formats.codes["0"] = code
    assert formats.number(number, "0", sheet.Sheet("", ""))
    assert "x" in formats.text("x", "0")


def test_xlrd_is_stopped_when_it_loops(monkeypatch):
    monkeypatch.setattr(_xls, "_MEMORY", 25_000_000)
    with pytest.raises(InputError, match="far more time or memory"):
        sheets_of(sector_cycle())


def test_an_xls_pays_for_its_empty_cells(monkeypatch):
    monkeypatch.setattr(sheet, "MAX_CELLS", 10_000)
    with pytest.raises(InputError, match="too large"):
        sheets_of(bare_xls([(row, 255) for row in range(30)], sheets=2))


def test_two_far_corners_are_two_rows():
    rows = '<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="IV1048576"><v>1</v></c></row>'
    assert sheets_of(workbook(f"<x>{rows}</x>"))[0].numbers == [1, 1048576]


@pytest.mark.parametrize(
    ("words", "codec", "key"),
    [
        ("Diseño", "cp1252", None),
        ("PEÑA – 1º", "cp1252", None),
        ("Int’l Women’s O’Neil Mon–Fri 8–9 “A”", "cp1252", None),
        ("Great\xa0hall", "cp1252", "encoding:windows-1252"),
        ("Física", "mac_roman", "encoding:mac-roman"),
        ("Introdução à Química", "cp1252", None),
        ("Diseño", "mac_roman", "encoding:mac-roman"),
        ("Biología Música", "mac_roman", "encoding:mac-roman"),
        ("PEÑA Cálculo", "cp850", "encoding:dos-850"),
        ("Język łaciński", "cp1250", "encoding:windows-1250"),
        ("Kamiński Żółć", "cp1250", "encoding:windows-1250"),
        ("Dvořák Čeština", "cp1250", "encoding:windows-1250"),
        ("Işık Doğan", "cp1254", "encoding:windows-1254"),
    ],
)
def test_encodings(words, codec, key):
    content = f"course,name\n1,{words}\n".encode(codec)
    assert sheets_of(content, "t.csv", asking := Asking())[0].rows[1][1].split() == words.split()
    assert list(asking.questions) == ([key] if key else [])


def test_an_unsure_encoding_shows_its_words_and_can_be_changed():
    content = "course,name\n1,Diseño\n".encode("mac_roman")
    asking = Asking({"encoding:mac-roman": "windows-1252"})
    assert sheets_of(content, "t.csv", asking)[0].rows[1][1] == "Dise–o"
    assert next(iter(asking.questions["encoding:mac-roman"].choices.values())) == "Diseño (mac-roman)"

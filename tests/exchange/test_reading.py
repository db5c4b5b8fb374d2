"""Each way of saving or typing a term gives what the clean files give."""

import csv
import io
from datetime import date, time

import pytest
from openpyxl import Workbook

from scheduling.exchange.data import FORBIDDEN, Mark
from scheduling.exchange.sources.sheet import MAX_COLUMNS
from scheduling.exchange.tabular.times import parse_range, parse_time
from solver.errors import InputError
from tests.exchange.samples import COURSES, ROOMS, UNAVAILABLE, data_of, faults_of, ods, reading_of, zipped

CLEAN = {"rooms": ROOMS, "courses": COURSES, "unavailable": UNAVAILABLE}


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def saved(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def workbook(sheets):
    book, content = Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def closed_days(*cells, **answers):
    rows = [("kind", "day", "from", "to"), *(("all", cell, 7 + n, 8 + n) for n, cell in enumerate(cells))]
    marks = data_of(CLEAN | {"unavailable": saved(rows)}, **answers).marks
    return [[mark.day for mark in marks if mark.start == (7 + n) * 60] for n in range(len(cells))]


def test_the_clean_files():
    data = data_of(CLEAN)
    assert [(r.code, r.capacity, r.space) for r in data.rooms] == [("007", 30, "Rooms"), ("A2", 50, "Rooms")]
    assert [[b.length for b in c.blocks] for c in data.courses] == [[2, 2], [3], [1, 1]]
    assert [c.professors for c in data.courses] == [("Núñez, María", "Peña-Ruiz"), ("Peña-Ruiz",), ()]
    assert data.professors[1].marks == (Mark(0, 420, 540, FORBIDDEN), Mark(2, 420, 540, FORBIDDEN))
    assert (data.days, len(data.periods)) == ((0, 1, 2, 3, 4), 15)


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman", "cp850"]
)
def test_encodings_and_delimiters(encoding, delimiter):
    clean = {
        name: text.replace("Ñ", "Pabellón Cálido") for name, text in CLEAN.items() if name != "unavailable"
    }
    files = {name: saved(rows_of(text), delimiter=delimiter).encode(encoding) for name, text in clean.items()}
    assert data_of(files) == data_of(clean)


def test_a_windows_byte_among_utf_8():
    mixed = COURSES.encode().replace("í".encode(), "í".encode("cp1252"))
    assert data_of(CLEAN | {"courses": mixed}) == data_of(CLEAN)


def test_numbers_and_room_types_however_they_are_written():
    courses = "course,lectures,students,room_type\nA,３,3.0E+01,CLASSROOM\nB,1,n/a,\nC,1,1 200,\n"
    found = data_of({"rooms": ROOMS, "courses": courses}).courses
    assert [(len(c.blocks), c.students) for c in found] == [(3, 30), (1, None), (1, 1200)]
    assert found[0].room_type == "classroom"


HABITS = {
    "titles": lambda rows: [["Universidad de Ejemplo"], ["Periodo:", "2027"], [], *rows],
    "empty rows": lambda rows: [row for each in rows for row in (each, [""] * len(each), [])],
    "spaces": lambda rows: [[f" {cell}\xa0" for cell in row] for row in rows],
    "reversed": lambda rows: [row[::-1] for row in rows],
    "capitals": lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]],
    "floats": lambda rows: [[f"{c}.0" if c.isdigit() and c != "007" else c for c in row] for row in rows],
    "line breaks": lambda rows: [[cell.replace(";", "\n") for cell in row] for row in rows],
    "extra columns": lambda rows: [["", *row, "remarks"] for row in rows],
    "a rule under the header": lambda rows: [rows[0], ["-----"] * len(rows[0]), *rows[1:]],
    "twice": lambda rows: rows + rows,
}


@pytest.mark.parametrize("habit", HABITS)
def test_habits_in_every_container(habit):
    sheets = {name: HABITS[habit](rows_of(text)) for name, text in CLEAN.items()}
    texts = {name: saved(rows) for name, rows in sheets.items()}
    members = {f"term/{name}.csv": text for name, text in texts.items()} | {"__MACOSX/._rooms.csv": "\0"}
    packed = [{"t.zip": zipped(members)}, {"t.xlsx": workbook(sheets)}, {"t.ods": ods(sheets)}]
    for files in (texts, *packed):
        assert data_of(files) == data_of(CLEAN)


def test_spanish_headers_under_any_file_name():
    headers = {
        "rooms": "Salón,Edificio,Capacidad máxima,Tipo",
        "courses": "Clave,Nombre de la materia,No. de alumnos,Horas por semana,Bloques,Profesor(es),Grupos",
        "unavailable": "Tipo,Código,Día,Desde,Hasta,Nivel",
    }
    files = {f"Hoja{n}": headers[k] + "\n" + v.split("\n", 1)[1] for n, (k, v) in enumerate(CLEAN.items())}
    assert data_of(files) == data_of(CLEAN)


def test_time_and_date_cells():
    sheets = {name: rows_of(text) for name, text in CLEAN.items()}
    sheets["unavailable"][1][3:5] = time(7), time(9)
    sheets["rooms"][1][2] = 30.0
    sheets["term"] = [["first_day"], [date(2027, 1, 11)]]
    expected = data_of(CLEAN | {"term": "first_day\n2027-01-11\n"})
    assert data_of({"t.xlsx": workbook(sheets)}) == expected
    assert expected.first_day == date(2027, 1, 11)


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [("7", 420), ("7:00", 420), ("0700", 420), ("10:20AM", 620), ("12:05 a. m.", 5), ("0.375", 540)],
)
def test_times(cell, minutes):
    assert parse_time(cell) == minutes


def test_a_registrars_odd_minutes_are_rounded():
    assert parse_range("1:00-2:20PM") == (780, 860)
    text = "kind,day,from,to\nall,Mon,0700-0859,\nall,Tue,19:01,20:00\n"
    assert [mark[1:3] for mark in data_of(CLEAN | {"unavailable": text}).marks] == [(420, 540), (1140, 1200)]


def test_days():
    cells = ("Miércoles", "miercoles", "MIE.", "Wed", "sáb", "Thursday", "Lunes a Viernes", "Tue;Jue")
    assert closed_days(*cells) == [[2], [2], [2], [2], [5], [3], [0, 1, 2, 3, 4], [1, 3]]


@pytest.mark.parametrize(
    ("others", "day"), [("T W R", 0), ("F", 0), ("L X J", 1), ("L W V", 1), ("L I", 1), ("L A J V", 2)]
)
def test_m_is_settled_by_the_other_letters(others, day):
    assert closed_days("M", *others.split())[0] == [day]


def test_m_is_asked_for_when_nothing_settles_it():
    reading = reading_of(CLEAN | {"unavailable": "kind,day\nall,L\nall,M\nall,M\n"})
    assert reading.asks_m
    assert [fault[1:] for fault in reading.faults] == [("unavailable.csv", 3, "B (day)")]
    assert closed_days("M", "L", m=2) == [[2], [0]]


@pytest.mark.parametrize(
    "nobody", ["", "TBA", "Staff", "por asignar", "POR DEFINIR", "t.b.d.", "-", "Staff, Staff", "Vacante 2"]
)
def test_nobody_is_no_professor(nobody):
    assert (
        data_of({"rooms": ROOMS, "courses": f'course,lectures,professors\nA,1,"{nobody}"\n'}).professors == ()
    )


@pytest.mark.parametrize("somebody", ["Stafford", "007", "Nadia Porras", "NA1"])
def test_somebody_is_a_professor(somebody):
    data = data_of({"rooms": ROOMS, "courses": f"course,lectures,professors\nA,1,{somebody}\n"})
    assert data.courses[0].professors == (somebody,)


def test_one_code_in_two_buildings_is_two_rooms():
    files = CLEAN | {"rooms": "room,building,capacity\n007,A,30\n007,B,40\n7,B,20\nTotal,,90\n"}
    assert [room.code for room in data_of(files).rooms] == ["A-007", "B-007", "7"]
    assert "Write one of: A-007, B-007" in faults_of(files | {"pins": "course,room\nCAL,007\n"})[0]


@pytest.mark.parametrize(
    ("table", "text", "said"),
    [
        ("courses", "course,lectures,blocks\nA,5,2+2", "row 2, column C (blocks): The blocks 2+2 make 4"),
        ("courses", "course,lectures\nA,2\n\nA,3", "row 4, column B (lectures): A has “3” here, but “2”"),
        ("courses", "course,lectures\nA,2.5", "row 2, column B (lectures): “2.5” is not a whole number"),
        ("courses", "course,lectures\nA,2,Smith", "row 2: This row has more cells than the header"),
        ("courses", "name,lectures\nA,2", "row 1: The column “course” is missing"),
        ("rooms", "room,capacity\nA,30\nA,31", "row 3, column B (capacity)"),
        ("rooms", "room,capacity\nA," + "9" * 5000, "row 2, column B (capacity)"),
        ("rooms", "room,capacity\nA,", "row 2, column B (capacity): 1 room has no capacity"),
        ("rooms", "room,capacity\n#REF!,3", "row 2, column A (room): “#REF!” is a spreadsheet's error"),
        ("rooms", f"room,capacity\n{'x' * 201},3", "row 2, column A (room): This is longer"),
        ("unavailable", "kind,code,day\nprofessor,X,Mon", "row 2, column B (code): There is no professor"),
        ("unavailable", "kind,day\nall,Mon-Wed", "row 2, column B (day): “Mon-Wed” could be two days"),
        ("term", "first_day\n01/02/2027", "row 2, column A (first_day): In “01/02/2027” the day or"),
        ("periods", "start,end\n7,9\n8,10", "row 3, column A (start): This overlaps the period in row 2"),
        ("rules", "setting,value\ngaps,-1", "row 2, column B (value)"),
    ],
    ids=range(15),
)
def test_a_fault_names_its_cell(table, text, said):
    assert faults_of({"rooms": ROOMS, "courses": COURSES, table: text})[0].startswith(f"{table}.csv, {said}")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ('room,capacity\n"A,3\nB,4\n', "a quotation mark is never closed"),
        ("room" + "," * MAX_COLUMNS + "x", "beyond the limit of 256 columns"),
        (b"\xd0\xcf\x11\xe0....", "damaged or protected by a password"),
        ("<html><p>room", "a web page"),
        ("room,capacity\nАудитория,3".encode("cp1251"), "Save it as CSV"),
    ],
    ids=range(5),
)
def test_what_is_no_table_is_refused(content, said):
    with pytest.raises(InputError, match=said):
        reading_of({"rooms": content})


def test_a_list_of_sections_with_a_column_for_each_professor():
    text = "Clave,Sección,Horas,Profesor 1,Profesor 2\nMAT,01,2,Ana,Eva\nMAT,02,2,,Eva\nART,01,1,Ana,TBA\n"
    found = data_of({"rooms": ROOMS, "cursos": text}).courses
    assert [(c.code, c.subject, c.professors) for c in found] == [
        ("MAT-01", "MAT", ("Ana", "Eva")),
        ("MAT-02", "MAT", ("Eva",)),
        ("ART-01", "ART", ("Ana",)),
    ]


def test_a_professors_hours_are_closed_only_if_the_sheets_name_says_so():
    base = {"rooms": ROOMS, "courses": COURSES}
    text = "Profesor,Día,Horario\nPeña-Ruiz,Lunes y Miércoles,7-9\n"
    assert data_of(base | {"No disponible": text}) == data_of(CLEAN)
    assert data_of(base | {"Disponibilidad": text}) == data_of(base)


def test_a_professors_request_without_a_course_is_for_each_of_theirs():
    files = {"rooms": ROOMS, "courses": COURSES, "room_requests": "course,professor,room\n,Peña-Ruiz,A2\n"}
    assert [(r.course, r.room) for r in data_of(files).requests] == [("CAL", "A2"), ("FIS", "A2")]
    files["room_requests"] = "course,professor,room\n,,A2\n"
    assert "row 2, column A (course): A code is missing here." in faults_of(files)[0]

from dataclasses import replace

from scheduling.exchange.accounting import Fate, accounts_of
from scheduling.exchange.bad_rows import bad_rows, skip_bad_rows
from scheduling.exchange.reading import read_source
from scheduling.exchange.tabular.tables import Answers
from tests.exchange.samples import COURSES, ROOMS, source_of

LISTED = (
    "Horario de otoño\n"
    "NRC,Materia,Dia,Hora,Salon,Estado,Color,\n"
    "101,Cálculo,Lunes,08:00-10:00,A1,,rojo,\n"
    "\n"
    "101,Cálculo,Jueves,08:00-10:00,A1,,,ojo\n"
    "102,Física,Lunes,10:00-12:00,A1,Cancelado,,\n"
    "103,Tesis,,,,,,\n"
    "NRC,Materia,Dia,Hora,Salon,Estado,Color,\n"
    "104,Arte,Martes,10:00-12:00,A1,,,\n"
)


def accounts(files, skip=False, **given):
    answers = replace(Answers(capacity=40), **given)
    source = source_of(files, answers)
    if skip:
        skip_bad_rows(source, answers, lambda: read_source(source, answers))
    return {account.label: account for account in accounts_of(source, read_source(source, answers), answers)}


def fates(account):
    return {entry.number: entry.fate for entry in account.entries()}


def texts(account):
    return {entry.number: entry.text for entry in account.entries()}


def test_each_row_of_a_timetable_has_its_fate():
    account = accounts({"h.csv": LISTED})["h.csv"]
    heading, read, joined, out = Fate.HEADING, Fate.READ, Fate.JOINED, Fate.LEFT_OUT
    assert fates(account) == {1: heading, 2: heading, 3: read, 5: joined, 6: out, 7: out, 8: heading, 9: read}
    assert account.summary == "8 rows: 2 read, 1 joined with another, 2 left out, 3 headings."
    assert texts(account)[5] == "Read into 101, with row 3."
    assert "cancelled" in texts(account)[6]
    assert [rows for rows, _fate, _reason in account.losses()] == ["6", "7"]


def test_a_column_with_values_and_no_header_is_named_as_left_out():
    columns = accounts({"h.csv": LISTED})["h.csv"].columns()
    assert [column.name for column in columns if not column.meaning] == ["G (Color)", "H"]
    assert columns[4][:2] == ("E (Salon)", "Room")


def test_the_rows_of_a_terms_own_tables_are_accounted_for():
    found = accounts(
        {
            "rooms.csv": "room,building,capacity\n7,A,30\n7,B,30\n7,B,30\nTotal,,90\n",
            "courses.csv": "course,lectures\nCAL,2\n",
            "professors.csv": "professor,name\nP1,Ana\nTBA,\n",
            "unavailable.csv": "kind,code,day\nprofessor,P1,Mon\nprofessor,P1,Tue\nprofessor,P1,Mon\n",
            "readme.txt": "Hello\nthere\n",
        }
    )
    assert list(texts(found["rooms.csv"]).values())[1:] == [
        "Read into A-7.",
        "Read into B-7.",
        "It repeats row 3.",
        "It is a total.",
    ]
    assert fates(found["professors.csv"])[3] == Fate.LEFT_OUT
    assert found["unavailable.csv"].summary == "4 rows: 2 read, 1 joined with another, 1 heading."
    assert found["readme.txt"].losses() == [("1–2", Fate.LEFT_OUT, "The sheet is not read as a table.")]


def test_a_grids_rows_and_columns_are_those_of_the_file():
    grid = "Hora,Lunes,Martes,Miércoles\n07:00-08:00,X100 Uno,,X200 Dos\n08:00-09:00,X100 Uno,,\n"
    account = accounts({"g.csv": grid})["g.csv"]
    assert fates(account) == {1: Fate.HEADING, 2: Fate.READ, 3: Fate.JOINED}
    assert all(code in texts(account)[2] for code in ("X100", "X200"))
    assert {column.name for column in account.columns() if column.meaning} >= {"B (Lunes)", "D (Miércoles)"}


def test_nothing_is_accounted_for_while_a_cell_is_wrong_but_seats_may_be_open():
    assert not accounts({"h.csv": LISTED.replace("Martes", "Marte5")})
    assert accounts({"h.csv": LISTED}, capacity=None)


def test_a_row_that_rests_on_a_skipped_one_is_skipped_too():
    files = {
        "rooms.csv": ROOMS,
        "courses.csv": COURSES.replace("45", "many"),
        "pins.csv": "course,room\nFIS,A2\nART,A2\n",
    }
    found = accounts(files, skip=True)
    assert "“many”" in texts(found["courses.csv"])[3]
    assert fates(found["pins.csv"]) == {1: Fate.HEADING, 2: Fate.SKIPPED, 3: Fate.READ}


def test_a_course_that_loses_a_skipped_meeting_is_named():
    account = accounts({"h.csv": LISTED.replace("Jueves", "Jueve5")}, skip=True)["h.csv"]
    assert texts(account)[5].endswith("101 is imported without this row.")


def test_a_skipped_row_that_only_continues_a_course_names_it_too():
    text = "NRC,Materia,Dia,Hora,Salon\n101,Arte,Lunes,08:00-10:00,A1\n,,Jueves,25:00-26:00,A1\n"
    assert texts(accounts({"h.csv": text}, skip=True)["h.csv"])[3].endswith(
        "101 is imported without this row."
    )


def test_neither_an_open_question_nor_a_header_makes_a_bad_row():
    for text in (LISTED, "NRC,Dia,Hora,Salon\n1,M,08:00-09:00,A1\n"):
        reading = read_source(source := source_of({"h.csv": text}), Answers())
        assert reading.faults
        assert not bad_rows(source, reading)
    reading = read_source(source := source_of({"rooms.csv": "room,type,type\nA1,a,b\n"}), Answers())
    assert reading.faults[0].row == 1
    assert not bad_rows(source, reading)

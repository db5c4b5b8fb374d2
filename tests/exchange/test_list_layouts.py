"""Lists with stacked headers, several meetings to a row, or cells merged across days."""

import pytest

from tests.exchange.rendering import as_csv, as_xlsx, drawn, summary
from tests.exchange.samples import data_of, reading_of

WEEK = {
    "1": "Arte |  | Paz | Mon 07:00-09:00 A1, Tue 09:00-10:00 A1",
    "2": "Coro |  | Gil | Tue 07:00-08:00 B2",
}
LAYOUTS = {
    "days over start and end": """
        NRC | Materia | Profesor | Lunes  | <    | Martes | <     | Aula
        ^   | ^       | ^        | Inicio | Fin  | Inicio | Fin   | ^
        1   | Arte    | Paz      | 7:00   | 9:00 | 9:00   | 10:00 | A1
        2   | Coro    | Gil      | -      | -    | 7:00   | 8:00  | B2""",
    "with rooms, under a title, and repeated": """
        Facultad: | Artes
        NRC | Materia | Profesor | L    | <    | <    | M    | <     | <    | X  | < | <
        ^   | ^       | ^        | De   | A    | Aula | De   | A     | Aula | De | A | Aula
        1   | Arte    | Paz      | 7:00 | 9:00 | A1   | 9:00 | 10:00 | A1
        NRC | Materia | Profesor | L    | <    | <    | M    | <     | <    | X  | < | <
        ^   | ^       | ^        | De   | A    | Aula | De   | A     | Aula | De | A | Aula
        2   | Coro    | Gil      |      |      |      | 7:00 | 8:00  | B2""",
    "days alone above": """
            |         |          | Lunes | <    | Martes | <
        NRC | Materia | Profesor | Hora  | Aula | Hora   | Aula
        1   | Arte    | Paz      | 7-9   | A1   | 9-10   | A1
        2   | Coro    | Gil      |       |      | 7-8    | B2""",
    "three rows": """
        NRC | Materia | Profesor | Horario | <    | <      | <     | Aula
        ^   | ^       | ^        | Lunes   | <    | Martes | <     | ^
        ^   | ^       | ^        | Inicio  | Fin  | Inicio | Fin   | ^
        1   | Arte    | Paz      | 7:00    | 9:00 | 9:00   | 10:00 | A1
        2   | Coro    | Gil      |         |      | 7:00   | 8:00  | B2""",
    "days merged over two columns": """
        NRC | Materia | Profesor | Lunes | <    | Martes | <     | Aula
        1   | Arte    | Paz      | 7:00  | 9:00 | 9:00   | 10:00 | A1
        2   | Coro    | Gil      |       |      | 7:00   | 8:00  | B2""",
    "other headers over several": """
        NRC | Materia | Profesor | <      | Horario | <      | Aula
        ^   | ^       | Clave    | Nombre | Lunes   | Martes | ^
        1   | Arte    | 77       | Paz    | 7-9     | 9-10   | A1
        2   | Coro    | 78       | Gil    |         | 7-8    | B2""",
    "an exam beside the class": """
        NRC | Materia | Profesor | Clase  | <    | <    | Examen | <     | <
        ^   | ^       | ^        | Día    | Hora | Aula | Día    | Hora  | Aula
        1   | Arte    | Paz      | Lunes  | 7-9  | A1   | Jueves | 12-14 | C3
        1   | Arte    | Paz      | Martes | 9-10 | A1   | Jueves | 12-14 | C3
        2   | Coro    | Gil      | Martes | 7-8  | B2   | Jueves | 15-16 | C3""",
    "a room after each day's end": """
        NRC|Materia|Profesor|Lunes inicio|Lunes fin|Lunes aula|Martes inicio|Martes fin|Martes aula
        1  |Arte   |Paz     |7:00        |9:00     |A1        |9:00         |10:00     |A1
        2  |Coro   |Gil     |            |         |          |7:00         |8:00      |B2""",
    "numbered but for the first": """
        NRC | Materia | Profesor | Dia 1  | Inicio | Fin  | Aula | Dia 2  | Inicio 2 | Fin 2 | Aula 2
        1   | Arte    | Paz      | Lunes  | 7:00   | 9:00 | A1   | Martes | 9:00     | 10:00 | A1
        2   | Coro    | Gil      | Martes | 7:00   | 8:00 | B2   | -      | 0        | 0""",
    "numbered by kind": """
        CRN | Title | Instructor | Days1 | Days2 | Begin1 | Begin2 | End1 | End2 | Room
        1   | Arte  | Paz        | M     | T     | 0700   | 0900   | 0900 | 1000 | A1
        2   | Coro  | Gil        |       | T     |        | 0700   |      | 0800 | B2""",
    "repeated": """
        NRC | Materia | Día    | Hora | Aula | Docente | Día    | Hora | Aula | Docente
        1   | Arte    | Lunes  | 7-9  | A1   | Paz     | Martes | 9-10 | A1   | Paz
        2   | Coro    | Martes | 7-8  | B2   | Gil""",
    "days and times together": """
        NRC | Materia | Profesor | Horario 1        | Horario 2         | Aula
        1   | Arte    | Paz      | Lunes 7:00-9:00  | Martes 9:00-10:00 | A1
        2   | Coro    | Gil      | Martes 7:00-8:00 |                   | B2""",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_week_in_a_workbook_and_in_csv(layout):
    rows = drawn(LAYOUTS[layout])
    for files in ({"horario": as_csv(rows)}, {"horario.xlsx": as_xlsx({"Hoja1": rows})}):
        assert summary(data_of(files, capacity=40)) == WEEK


def test_a_fault_names_the_cell_of_the_file():
    rows = drawn(LAYOUTS["numbered but for the first"].replace("10:00", "diez"))
    (fault,) = reading_of({"horario": as_csv(rows)}, capacity=40).faults
    assert (fault.row, fault.column[0]) == (2, "J")


def test_headers_over_meetings_may_be_their_components():
    rows = drawn("""
        NRC | Materia | Teoría | <    | <    | Laboratorio | <    | <
        ^   | ^       | Día    | Hora | Aula | Día         | Hora | Aula
        1   | Arte    | Lunes  | 7-9  | A1   | Martes      | 9-11 | L1""")
    data = data_of({"horario": as_csv(rows)}, capacity=40)
    assert [course.kind for course in data.courses] == ["Teoría", "Laboratorio"]


def test_a_time_merged_across_days_is_on_each_and_a_title_is_not_spread():
    rows = drawn("""
        Horarios | <    | <     | <      | <         | <      | <
        NRC      | Aula | Lunes | Martes | Miércoles | Jueves | Materia
        1        | A1   | 7-8   | <      | <         |        | Arte
        2        | A1   |       | 8-9    | <         | <      | Coro
        3        | A2   |       | ^      |           |        | Ética""")
    found = summary(data_of({"horario.xlsx": as_xlsx({"Hoja1": rows})}, capacity=40))
    assert {
        code: [word for word in text.split() if word in "Mon Tue Wed Thu"] for code, text in found.items()
    } == {
        "1": ["Mon", "Tue", "Wed"],
        "2": ["Tue", "Wed", "Thu"],
        "3": ["Tue", "Wed", "Thu"],
    }

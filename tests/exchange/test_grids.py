"""Weekly grids with a class in each cell."""

import pytest

from scheduling.exchange.layouts import as_lists
from scheduling.exchange.questions import Asking
from scheduling.exchange.sources.files import read_sheets
from scheduling.exchange.sources.sheet import File, Sheet
from solver.errors import InputError
from tests.exchange.rendering import as_csv, as_xlsx, drawn, summary
from tests.exchange.samples import data_of, reading_of


def read(sheets, **choices):
    """One drawing is a CSV file, and drawings by tab are a workbook."""
    if isinstance(sheets, str):
        files = {"horario": as_csv(drawn(sheets))}
    else:
        files = {"horario.xlsx": as_xlsx({name: drawn(text) for name, text in sheets.items()})}
    return reading_of(files, capacity=40, choices=choices)


def courses(sheets, **choices):
    reading = read(sheets, **choices)
    assert [str(fault) for fault in reading.faults] == []
    return summary(reading.data)


def asked(sheets):
    """About the layout. Most of these grids have no rooms, which is asked about in any timetable."""
    return {q.key: q.chosen for q in read(sheets).questions if q.key != "no-rooms"}


def rewritten(text):
    (sheet,) = read_sheets([File("horario.csv", as_csv(drawn(text)).encode())])
    return sheet, as_lists([sheet], Asking())[0]


def test_a_bare_grid_gives_its_blocks_and_asks_nothing():
    grid = """
    Hora        | Lunes      | Martes      | Miércoles  | Jueves      | Viernes
    07:00-08:00 | B10 Botany |             | B10 Botany |             |
    08:00-09:00 | B10 Botany | Z20 Zoology | B10 Botany | Z20 Zoology |"""
    reading = read(grid)
    found = [(c.code, c.name, [block.length for block in c.blocks]) for c in reading.data.courses]
    assert found == [("B10", "Botany", [2, 2]), ("Z20", "Zoology", [1, 1])]
    assert (reading.faults, asked(grid)) == ([], {})


ALGEBRA = "Álgebra | 1A | Ana Ruiz | Mon 07:00-09:00 A1"
ART = "Arte | 1A | Luis Mora | Tue 08:00-09:00 B2"
A, B = "Álgebra¶Ana Ruiz¶A1", "Arte¶Luis Mora¶B2"
SHAPES = {
    "starts only": f"Grupo: 1A\nHora|Lun|Mar\n7:00|{A}|\n8:00|{A}|{B}",
    "bare hours": f"Grupo 1A\n|Lunes|Martes\n7|{A}|\n8|{A}|{B}",
    "two columns": f"Grupo:|1A\nNo.|De|A|Lunes|Martes\n1|7:00|8:00|{A}|\n2|8:00|9:00|{A}|{B}",
    "labelled hours": f"HORARIO DEL GRUPO 1A\n|Lunes 11|Martes 12\n"
    f"1ª hora¶7:00 a 8:00|{A}|\n2ª hora¶8:00 a 9:00|{A}|{B}",
    "letters": f"Grupo 1A\nHora|L|M|M|J|V\n7-8|{A}\n8-9|{A}|{B}",
    "in the corner": f'Grupo 1A|Lunes|Martes\n7-8|{A}|-\n8-9|"|{B}',
    "days down": f"Grupo 1A\nDía|7:00-8:00|8:00-9:00\nLunes|{A}|{A}\nMartes||{B}",
    "days down, ends below": f"Grupo 1A\n|7:00|8:00|9:00\n|8:00|9:00|10:00\nLunes|{A}|{A}\nMartes||{B}",
    "a column for each group": f"Día|Hora|1A|1B\nLunes|7-8|{A}\n|8-9|{A}\nMartes|7-8\n|8-9|{B}",
    "a grid for each day": f"Lunes\nHora|1A|1B\n7-8|{A}\n8-9|{A}\n\nMartes\nHora|1A|1B\n7-8\n8-9|{B}",
    "days as headings": f"Hora|1A|1B\nLunes\n7-8|{A}\n8-9|{A}\nMartes\n7-8\n8-9|{B}",
    "groups under days": f"Hora|Lunes||Martes|\n|1A|1B|1A|1B\n7-8|{A}\n8-9|{A}||{B}",
    "hours under days": f"Grupo|Lunes||Martes|\n|7-8|8-9|7-8|8-9\n1A|{A}|{A}||{B}",
    "a column of groups": f"Grupo|Hora|Lunes|Martes\n1A|7-8|{A}\n|8-9|{A}|{B}",
    "a row for each line": "Grupo 1A\nHora|Lunes|Martes\n7-8|Álgebra\n|Ana Ruiz\n|A1\n"
    "8-9|Álgebra|Arte\n|Ana Ruiz|Luis Mora\n|A1|B2",
    "a column for each line": "Grupo 1A\nHora|Lunes|||Martes\n|Materia|Docente|Aula|Materia|Docente|Aula\n"
    "7-8|Álgebra|Ana Ruiz|A1\n8-9|Álgebra|Ana Ruiz|A1|Arte|Luis Mora|B2",
    "a repeated header": f"Grupo 1A\nHora|Lunes|Martes\n7-8|{A}\nHora|Lunes|Martes\n8-9|{A}|{B}",
    "own hours": f"Grupo 1A\nHora|Lunes|Martes\n7-9|{A}|{B}¶8:00-9:00",
    "a legend": "Grupo 1A, Aula: A1\nHora|Lunes|Martes\n7-8|Álgebra\n8-9|Álgebra|Arte\n\n"
    "Materia|Horas|Docente|Aula\nÁlgebra|2|Ana Ruiz\nArte|1|Luis Mora|B2",
    "a legend beside": "Grupo 1A\nHora|Lunes|Martes||Materia|Docente\n7-8|Álgebra (A1)|||Arte|Luis Mora\n"
    "8-9|Álgebra (A1)|Arte (B2)||Álgebra|Ana Ruiz",
    "a legend with no header": "Grupo 1A\nHora|Lunes|Martes\n7-8|Álgebra (A1)\n8-9|Álgebra (A1)|Arte (B2)\n\n"
    "Álgebra|Ana Ruiz\nArte: Luis Mora",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_gives_the_same_week(shape):
    assert courses(SHAPES[shape]) == {"Álgebra-1A": ALGEBRA, "Arte-1A": ART}


@pytest.mark.parametrize(
    "cell",
    [
        "{} / {} / {}",
        "{} - {} - {}",
        "{}, {}, {}",
        "{}; {}; {}",
        "{0} ({2})¶{1}",
        "{0}¶{2}¶¶{1}",
        "{1}¶{0}¶{2}",
        "{2}¶{0}¶{1}",
        "{0} {2}¶{1}",
        "Materia: {} Profesor: {} Aula: {}",
    ],
)
def test_each_way_to_fill_a_cell(cell):
    a, b = cell.format("Álgebra", "Ana Ruiz", "A1"), cell.format("Arte", "Luis Mora", "A1")
    found = courses(f"Grupo 1A\nHora|Lunes|Martes\n7-8|{a}\n8-9|{a}|{b}")
    assert found == {"Álgebra-1A": ALGEBRA, "Arte-1A": ART.replace("B2", "A1")}


def test_what_a_line_is_is_a_question_unless_it_says():
    grid = "Grupo 1A\nHora|Lunes|Martes\n7-8|{}"
    assert asked(grid.format(A.replace("Ana Ruiz", "Wei Zhang"))) == {
        "group-text2": "professor",
        "group-code1": "room",
    }
    assert asked(grid.format("Arte¶Mtra. Ruiz¶Aula 3")) == {}
    found = courses(grid.format("Taller de¶lectura¶A1"), **{"group-text2": "name"})
    assert found == {"Taller de lectura-1A": "Taller de lectura | 1A |  | Mon 07:00-08:00 A1"}


def test_merged_cells_fill_their_hours_and_days_and_breaks_are_no_class():
    grid = f"""
    Colegio del Valle | < | < | <
    Hora        | Lunes  | Martes | Miércoles
    7:00-8:00   | {A}    |        |
    8:00-9:00   | ^      | {B}    | <
    9:00-10:00  | RECESO | <      | <
    10:00-11:00 | RE     | CE     | SO
    COMIDA      | <      | <      | <
    12:00-1:00  |        |        | {A}
    1:00-2:00   | libre  |        | ^"""
    assert courses({"1A": grid}) == {
        "Álgebra-1A": f"{ALGEBRA}, Wed 12:00-14:00 A1",
        "Arte-1A": f"{ART}, Wed 08:00-09:00 B2",
    }


def test_whose_grid_it_is_is_a_question_unless_its_title_says():
    grid = "Hora|Lunes|Martes\n7-8|Arte"
    assert asked({"1A": grid}) == {"grid-group": "group", "rooms-own": "own"}
    assert asked({"B12": grid}) == {"grid-room": "room"}
    assert asked({"Ana Ruiz": grid}) == {"grid-professor": "professor"}
    assert asked({"Hoja1": grid}) == asked({"Aula 12": grid}) == {}
    assert courses({"1A": grid}, **{"grid-group": "room"}) == {"Arte": "Arte |  |  | Mon 07:00-08:00 1A"}


def test_a_class_in_three_grids_is_one():
    sheets = {
        "Grupos": "Grupo 1° A\nHora|Lunes|Martes\n7-8|M10 Álgebra¶Ana Ruiz\n8-9|^",
        "Aulas": "Aula: A1\nHora|Lunes|Martes\n7-9|Álgebra¶1A",
        "Profesores": "Docente: Dra. Ruiz, Ana\nHora|Lunes|Martes\n7-8|1A\n8-9|M10¶1A",
    }
    assert courses(sheets) == {"M10-1° A": "Álgebra | 1° A | Dra. Ruiz, Ana | Mon 07:00-09:00 A1"}


def test_groups_share_only_the_classes_that_they_have_together():
    grid = f"""
    Grupo 1A |       |        | | Grupo 1B |       |
    Hora     | Lunes | Martes | | Hora     | Lunes | Martes
    7-8      | {A}   | {B}    | | 7-8      | {A}   | Arte¶Eva Paz¶C3"""
    assert courses(grid) == {
        "Álgebra-1A+1B": "Álgebra | 1A;1B | Ana Ruiz | Mon 07:00-08:00 A1",
        "Arte-1A": "Arte | 1A | Luis Mora | Tue 07:00-08:00 B2",
        "Arte-1B": "Arte | 1B | Eva Paz | Tue 07:00-08:00 C3",
    }


def test_grids_side_by_side_may_have_their_breaks_at_different_hours():
    grid = """
    Aula 1 | Lunes | Martes | Aula 2 | Lunes | Martes | Aula 3 | Lunes | Martes
    7-8    | Arte  |        | 7-8    |       |        | 7-8
    RECESO |       |        | 8-9    |       |        | 8-9
    9-10   | Coro  |        | 9-10   |       | Ética  | 9-10"""
    assert sorted(courses(grid)) == ["Arte", "Coro", "Ética"]


def test_one_subject_at_one_time_with_nothing_else_is_a_question():
    grid = "Hora|Lunes|Martes\nGrupo 1A\n7-8|Arte\n8-9\nGrupo 1B\n7-8|Arte\n8-9"
    assert asked(grid) == {"together": "apart", "rooms-own": "own"}
    assert list(courses(grid)) == ["Arte-1A", "Arte-1B"]
    assert list(courses(grid, together="together")) == ["Arte-1A+1B"]


def test_groups_of_one_name_are_told_apart():
    grid = "{}\nHora|Lunes|Martes\n7-8|{}\n"
    years = grid.format("Semestre: 1|Grupo: A", "Arte") + grid.format("Semestre: 3|Grupo: A", "Ética")
    assert list(courses(years)) == ["Arte-1A", "Ética-3A"]
    degrees = grid.format("Derecho\nGrupo 1A", "Arte") + grid.format("Medicina\nGrupo 1A", "Ética")
    assert list(courses(degrees)) == ["Arte-1A Derecho", "Ética-1A Medicina"]
    assert asked(degrees) == {"same-group": "apart", "rooms-own": "own"}


@pytest.mark.parametrize("between", ["¶", "¶¶", "¶---¶", " // "])
def test_two_classes_in_a_cell_split_the_group(between):
    grid = f"Grupo 1A\nHora|Lunes|Martes\n7-8|{A}|Inglés¶Eva Paz¶C1{between}Francés¶Leo Gil¶C2"
    assert courses(grid) == {
        "Álgebra-1A": "Álgebra | 1A;1A (2) | Ana Ruiz | Mon 07:00-08:00 A1",
        "Inglés-1A": "Inglés | 1A | Eva Paz | Tue 07:00-08:00 C1",
        "Francés-1A": "Francés | 1A (2) | Leo Gil | Tue 07:00-08:00 C2",
    }
    assert [group.code for group in read(grid, **{"at-once": "clash"}).data.groups] == ["1A"]


def test_classes_of_odd_and_even_weeks_share_a_cell():
    grid = "Grupo 1A\nHora|Lunes|Martes\n7-8|Arte (Aula 1) (impares)¶--¶Ética (Aula 1) (pares)"
    assert [(c.weeks, c.groups) for c in read(grid).data.courses] == [("odd", ("1A",)), ("even", ("1A",))]


def test_each_grid_has_its_own_legend():
    grid = "Grupo {}\nHora|Lunes|Martes\n{}|ALG¶Aula 1\n\nClave|Materia|Profesor\nALG|Álgebra|{}\n"
    text = grid.format("1A", "7-8", "Ana Ruiz") + grid.format("1B", "8-9", "Eva Paz") + "ART|Arte|Leo Gil"
    assert courses(text) == {
        "ALG-1A": "Álgebra | 1A | Ana Ruiz | Mon 07:00-08:00 Aula 1",
        "ALG-1B": "Álgebra | 1B | Eva Paz | Mon 08:00-09:00 Aula 1",
    }
    assert "These are in a legend but in no cell of its grid, and are left out: Arte." in read(text).notes


def test_a_legend_may_have_a_tab_of_its_own():
    grid = "Hora|Lunes|Martes\n7-8|Arte"
    legend = "Materia|Grupo|Docente|Horas\nArte|1A|Ana Ruiz|1\nArte|1B|Eva Paz|1"
    assert courses({"Grupo 1A": grid, "Grupo 1B": grid, "Materias": legend}) == {
        "Arte-1A": "Arte | 1A | Ana Ruiz | Mon 07:00-08:00 Room 1A",
        "Arte-1B": "Arte | 1B | Eva Paz | Mon 07:00-08:00 Room 1B",
    }


def test_the_second_hour_of_a_class_may_hold_its_professor():
    found = courses("Grupo 1A, Aula: A1\nHora|Sábado\n7-8|Arte\n8-9|Mtra. Paz")
    assert found == {"Arte-1A": "Arte | 1A | Mtra. Paz | Sat 07:00-09:00 A1"}


def test_grids_have_a_limit_of_their_own():
    rows = [("Hora", "Lunes", "Martes"), *[("7-8", "Arte", "Coro")] * 70_000]
    with pytest.raises(InputError, match="200 000 cells"):
        as_lists([Sheet("big", "big", rows, list(range(1, len(rows) + 1)))], Asking())


def test_hours_that_the_grid_leaves_open_are_questions():
    grid = "Aula 1\nHora|Lunes|Martes\n" + "{}|Arte\n{}|Ética\n{}|Física\n{}|Coro"
    numbered, uneven = grid.format(1, 2, 3, 4), grid.format("7:00", "8:00", "9:00", "11:00")
    assert [question.is_needed for question in read(numbered).questions] == [True]
    assert "08:00-09:00" in courses(numbered, **{"first-period": "08:00"})["Arte"]
    assert "09:00-10:00" in courses(uneven)["Física"]
    assert "09:00-11:00" in courses(uneven, ends="next")["Física"]
    halves = "Aula 1\nHora|Lunes|Martes\n7:00|Arte|Coro\n7:30\n8:00|Ética\n8:30"
    assert asked(halves) == {"blanks": "class"}
    assert "08:00-09:00" in courses(halves)["Ética"]


def test_commas_in_a_grids_names_are_not_its_separator():
    rows = drawn("Hora|Lunes|Martes\n7-8|Arte¶Paz, Eva¶A1|Coro¶Gil, Leo¶A1\n8-9|Coro¶Gil, Leo¶A1")
    data = data_of({"horario": as_csv(rows, "\t")}, capacity=40)
    assert [course.professors for course in data.courses] == [("Paz, Eva",), ("Gil, Leo",)]


def test_a_bad_hour_is_a_fault_at_its_cell():
    (fault,) = read("Hora|Lunes|Martes\n7:00-8:00|Arte\n8:OO-9:OO||Coro\n9:00-10:00|Arte").faults
    assert (fault.row, fault.column[0]) == (3, "A")


def test_every_row_and_stray_cell_is_accounted_for():
    text = "Grupo 1A\nHora|Lunes|Martes\n7-8|Arte|Coro||ojo\n8-9|RECESO\n\nVo. Bo. Dirección"
    sheet, written = rewritten(text)
    assert (written.original, written.numbers) == (sheet, [2, 3, 3])
    assert [spots[0] for spots in written.spots[1:]] == [1, 2]
    assert sorted(written.passed) == [1, 4, 6]
    notes = "\n".join(read(text).notes)
    assert all(part in notes for part in ("E3 “ojo”", "A6 “Vo. Bo. Dirección”", "no class: RECESO"))


def test_a_table_of_rooms_gives_their_spelling():
    files = {"rooms": "room,capacity\n12,30\n", "1A": "Hora,Lunes,Martes\n7-8,Arte (Aula 12),\n"}
    assert summary(data_of(files)) == {"Arte-1A": "Arte | 1A |  | Mon 07:00-08:00 12"}


@pytest.mark.parametrize(
    "text",
    [
        "NRC|Inicio|Fin|Lunes|Martes\n1|8:00|9:00|Q1\n2|9:00|10:00||Q2",
        "Cve. X|Hr. Ent.|Hr. Sal.|Lunes|Martes\nM1|8:00|9:00|Q1\nM2|9:00|10:00||Q2",
        "Hora|Lunes|Martes|Materia\n7-8|Aula 1||Arte\n8-9||Aula 2|Coro",
        "Hora|Lunes|Martes\n7-8|X|\n8-9|X|X",
        "Materia|Lunes|Martes\nArte|7-8|8-9\nCoro|8-9|9-10",
        "Día|Hora|Cve. X|Titular\nLunes|7-8|M1|Ana Ruiz\nMartes|7-8|M2|Eva Paz",
        "Arte|Lunes|7:00|8:00|A1\nCoro|Martes|9:00|10:00|A1",
    ],
)
def test_a_list_is_no_grid(text):
    sheet, written = rewritten(text)
    assert written is sheet

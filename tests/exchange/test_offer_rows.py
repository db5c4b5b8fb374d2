"""An offer's headings, totals and blank cells, and the courses of a term. The files are synthetic."""

import pytest

from tests.exchange.samples import COURSES, ROOMS, data_of, faults_of, reading_of
from tests.exchange.test_offers import courses, periods

CODED = "Clave,Materia,Grupo,Docente,Horas,Estatus\nX1,Arte,1A,Ana,2,\n"
BY_GROUP = "Grupo,Clave,Materia,Docente,Horas,Estatus\n"
TWO = BY_GROUP + "1A,X1,Arte,Ana,2,\n1A,X2,Redes,Eva,1,\n"
NAMED = "Materia,Grupo,Horas\nÓptica,101,2\nRedes,101,1\n"


def asked(text, base=None, **answers):
    questions = reading_of({"export": text}, base, **answers).questions
    return {q.key: q.chosen for q in questions if not q.key.startswith("blocks")}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CODED + "X2,Redes,1A,Eva,1,Cancelado\n,,1B,Luz,,Activo\n", ["X1-1A", "X2-1B"]),
        (CODED + "X2,Redes,1A,Eva,1,Cancelado\n,,,Luz,,\n", ["X1-1A"]),
        (CODED + "X2,Redes,,,1,Cancelado\n,,1A,Luz,,\n,,1B,Eva,,\n", ["X1-1A"]),
        (CODED + "X2,Redes,1A,CANCELADO,1,\n", ["X1-1A"]),
        (CODED + "X2,Redes,,,,\n,,1A,Eva,1,\n,,1B,Luz,1,\n", ["X1-1A", "X2-1A", "X2-1B"]),
        (CODED + "X2,Redes,,,1,\n,,1A,Eva,,\n,,1B,Luz,,\n", ["X1-1A", "X2-1A", "X2-1B"]),
        (NAMED + "Física,,\n,102,1\n", ["Óptica-101", "Redes-101", "Física-102"]),
        (
            BY_GROUP + "1A,X1,Arte,Ana,2,\n,X2,Redes,Eva,2,\n2A,X3,Ética,Luz,2,Cancelado\n,X4,Cine,Luz,2,\n",
            ["X1-1A", "X2-1A", "X4-2A"],
        ),
        (BY_GROUP + "1A\n,X1,Arte,Ana,2,\n2A\n,X2,Redes,Eva,2,\n", ["X1-1A", "X2-2A"]),
        ("Clave,Materia,Horas\nGrupo 1A\nX1,Arte,2\nGrupo 2A\nX1,Arte,2\n", ["X1-1A", "X1-2A"]),
        (TWO + "SEGUNDO SEMESTRE\nA,X3,Cine,Luz,2,\n", ["X1-1A", "X2-1A", "X3-2-A"]),
        (TWO + "Grupo 2A,X3,Cine,Luz,2,\nPágina 1 de 2\n", ["X1-1A", "X2-1A", "X3-Grupo 2A"]),
        (TWO + "1A,,Total de horas,,3,\n", ["X1-1A", "X2-1A"]),
        (TWO + "1A Total,,,,3,\n,,Subtotal,,9,\n", ["X1-1A", "X2-1A"]),
        (TWO + "Total de horas," * 4 + "7,\n", ["X1-1A", "X2-1A"]),
        (CODED + "Grupo 2A,,,,2,\nX2,Redes,,Eva,2,\n", ["X1-1A", "X2-2A"]),
        ("Materia,Grupo,Cobertura,Horas\nÓptica,A,Total,2\n", ["Óptica-A"]),
        (TWO + ",,Horas semanales,,3,\n", ["X1-1A", "X2-1A"]),
        (TWO + "1A,X3,Calidad Total,,3,\n", ["X1-1A", "X2-1A", "X3-1A"]),
        (NAMED + "Calidad Total,101,4\n", ["Óptica-101", "Redes-101", "Calidad Total-101"]),
        (TWO + "\n,,,Dr. Pedro Soto,,\n,,,Jefatura de carrera,,\n", ["X1-1A", "X2-1A"]),
        ("Docente,Materia,Horas\nAna,Óptica,2\n,Redes,1\nAna Total,,3\n", ["Óptica", "Redes"]),
    ],
)
def test_rows_between_courses(text, expected):
    assert list(courses(text)) == expected
    first = data_of({"export": text})
    assert data_of({"export": text}, first) == first


def test_a_row_that_may_be_a_total_is_asked_about():
    text = NAMED + "Calidad Total,101,3\n"
    assert asked(text) == {"totals": "totals"}
    assert "Calidad Total-101" in courses(text, choices={"totals": "courses"})
    assert asked(text.replace(",3", ",4")) == {"like-totals": "courses"}
    assert asked(TWO + "1A,,Total de horas,,3,\n") == {}


def test_a_stored_courses_code_that_comes_once_is_that_course():
    base = data_of({"rooms": ROOMS, "courses": COURSES})
    text = "Clave,Nombre,Horas,Grupos\nART,Arte,2,G1\n"
    data = data_of({"export": text}, base)
    assert [(c.code, c.groups, c.subject) for c in data.courses[2:]] == [("ART", ("G1",), "")]
    assert data.subjects == base.subjects
    assert asked(text, base) == {"other-groups:art": "same"}
    assert data_of({"export": text}, base, choices={"other-groups:art": "new"}).courses[3].code == "ART-G1"


def offer_and_timetable(head, rows):
    return (
        f"{head},Horas\n" + "".join(f"{row},2\n" for row in rows),
        f"{head},Dia,Hora,Aula\n"
        + "".join(f"{row},Lunes,{8 + 2 * at}:00-{10 + 2 * at}:00,A1\n" for at, row in enumerate(rows)),
    )


LISTS = [
    ("Clave,Materia,Carrera,Semestre,Grupo", ["X1,Óptica,ISC,3,3A", "X2,Redes,ISC,3,3A"]),
    ("Clave,Materia,Carrera,Semestre,Grupo", ["X1,Óptica,A,1,AB", "X1,Óptica,B,1,AB"]),
    ("Materia,Grupo,Docente", ["Óptica,1A,Ana", "Óptica,1B,Ana", "Redes,1A,Eva"]),
    ("Clave,Materia,Grupo", ["X1,Óptica,1A", "X2,Redes,1B"]),
    ("Clave,Materia,Sección,Grupo", ["X1,Óptica,01,1A", "X1,Óptica,02,1B"]),
]


@pytest.mark.parametrize(("head", "rows"), LISTS)
def test_a_timetable_and_its_offer_have_the_same_courses_and_groups(head, rows):
    offer, timetable = offer_and_timetable(head, rows)
    first = data_of({"export": timetable}, capacity=40)
    then = data_of({"export": offer}, first)
    assert len(then.courses) == len(rows)
    assert then.groups == first.groups == data_of({"export": offer}).groups
    assert [course.blocks for course in then.courses] == [course.blocks for course in first.courses]
    first = data_of({"export": offer})
    then = data_of({"export": timetable}, first, capacity=40)
    assert [(c.code, c.groups) for c in then.courses] == [(c.code, c.groups) for c in first.courses]
    assert then.groups == first.groups
    assert all(block.placed for course in then.courses for block in course.blocks)


def test_a_corrected_group_is_asked_about():
    first = data_of({"export": TWO})
    later = TWO.replace("1A,X2", "1C,X2").replace("1A,X1", "1-A,X1")
    assert asked(later, first) == {"group:1a": "one", "same-course:x2-1c": "same"}
    assert [c.groups for c in data_of({"export": later}, first).courses] == [("1A",), ("1C",)]


def test_a_list_that_rows_could_repeat_without_end_is_refused():
    text = "Clave,Materia,Grupo,Docente,Horas\nX,Arte," + ";".join(f"G{n}" for n in range(200)) + ",Ana,4\n"
    assert "longer than 500" in faults_of({"export": text + ",,,Eva,\n"})[0]


def test_blocks_are_offered_as_pages_write_them_and_none_is_half_an_hour():
    files = {"export": "Materia,Horas\nX,2\nY,4.5\nZ,1.5\nW,0.5\n"} | periods(30)
    two, longer = reading_of(files).questions
    assert (two.key, two.choices) == ("blocks-2", {"2": "2:00", "1+1": "1:00+1:00"})
    assert (longer.key, longer.choices["1.5+1.5+1.5"]) == ("blocks-4.5", "1:30+1:30+1:30")
    assert "4 h 30 min" in longer.text
    assert "0:30" not in "".join(longer.choices.values())


def test_repeated_rows_keep_their_courses_in_any_order():
    head, rows = "Clave,Materia,Grupo,Docente,Horas\n", ["X1,Arte,1A,Ana,4\n", "X1,Arte,1A,Eva,2\n"]
    first = data_of({"export": head + "".join(rows)})
    assert data_of({"export": head + "".join(reversed(rows))}, first) == first
    assert data_of({"export": head + rows[1]}, first) == first


def test_a_name_with_no_hours_is_noted():
    assert reading_of({"export": NAMED + "Ética,,\nCine,101,2\n"}).notes == [
        "These rows have no hours, and are left out: 4."
    ]

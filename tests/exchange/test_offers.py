"""The plain offer: subject, group, professor and hours a week. All the files are synthetic."""

import pytest

from scheduling.exchange.blocks import lengths_of, pattern_text
from tests.exchange.samples import data_of, faults_of, reading_of

HEAD = "Clave,Materia,Grupo,Docente,Hrs/sem,Alumnos\n"
OFFER = HEAD + "M1,Óptica,1A,Eva,4,30\nM1,Óptica,1B,Ana,4,28\nM2,Redes,1A,Ana,5,30\n"


def courses(text, others=None, **answers):
    """{code: 'blocks professors groups'}"""
    return {
        c.code: f"{pattern_text(lengths_of(c))} {';'.join(c.professors)} {';'.join(c.groups)}".strip()
        for c in data_of({"export": text} | (others or {}), **answers).courses
    }


def periods(minutes):
    starts = range(7 * 60, 20 * 60, minutes)
    rows = (f"{at // 60}:{at % 60:02},{(at + minutes) // 60}:{(at + minutes) % 60:02}\n" for at in starts)
    return {"periods": "start,end\n" + "".join(rows)}


def test_a_course_for_each_subject_and_group():
    assert courses(OFFER) == {"M1-1A": "2+2 Eva 1A", "M1-1B": "2+2 Ana 1B", "M2-1A": "2+2+1 Ana 1A"}
    reading = reading_of({"export": OFFER})
    assert [(s.code, s.name) for s in reading.data.subjects] == [("M1", "Óptica"), ("M2", "Redes")]
    assert [course.students for course in reading.data.courses] == [30, 28, 30]
    assert {q.key: q.chosen for q in reading.questions} == {"blocks-4": "2+2", "blocks-5": "2+2+1"}


@pytest.mark.parametrize("name", ["cursos", "Materias", "grupos", "oferta", "offer", "Hoja1"])
def test_whatever_its_sheet_is_called(name):
    assert data_of({name: OFFER}) == data_of({"export": OFFER})


def test_blocks_that_were_chosen_outlast_a_second_import_but_not_other_hours():
    first = data_of({"export": OFFER}, choices={"blocks-5": "3+2"})
    assert lengths_of(first.courses[2]) == (3, 2)
    assert data_of({"export": OFFER}, first) == first
    assert lengths_of(data_of({"export": OFFER.replace(",5,", ",6,")}, first).courses[2]) == (2, 2, 2)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Subject,Group,Teacher,Hours\nOptics,1A,Eva,3\n", {"Optics-1A": "2+1 Eva 1A"}),
        ("Materia,Profesor,Horas\nÓptica,Eva,2\nÓptica,Ana,2\n", {"Óptica": "2 Eva", "Óptica-2": "2 Ana"}),
        ("Clave,Grupo,H.T.,H.P.,Horas\nM1,A,3,1,64\n", {"M1-A": "2+2  A"}),
        ("Clave,Sección,Docente,Hrs\nM1,01,Eva,2\nM1,02,TBA,2\n", {"M1-01": "2 Eva", "M1-02": "2"}),
        ("Materia,Sem,Grupo,Horas\nX,3,A,2\nX,5,5B,3+1\n", {"X-3-A": "2  3-A", "X-5B": "3+1  5B"}),
        ("Materia,Grupo,Horas\nX,A,64\nY,A,48\n", {"X-A": "2+2  A", "Y-A": "2+1  A"}),
        ("Materia,Grupo,Horas,Lunes,Martes\nX,A,2,,\n", {"X-A": "2  A"}),
        ('Materia,Grupo,Horas\nX,"1A, 1B",2\n', {"X-1A+1B": "2  1A;1B"}),
        (
            "Grupo,Materia,Horas\nA,X,2\n,Y,1\n,Total,3\nB,X,2\n",
            {"X-A": "2  A", "Y-A": "1  A", "X-B": "2  B"},
        ),
        (
            HEAD + "M1,X,1A,Eva,2,\n,,1B,Ana,,\n,,,Luz,,\n,,,,4,\n",
            {"M1-1A": "2 Eva 1A", "M1-1B": "2 Ana;Luz 1B"},
        ),
        (HEAD + "M1,X,1A,Eva,3,\nM1,X,1A,Ana,1,\n", {"M1-1A": "2+1 Eva 1A", "M1-1A-2": "1 Ana 1A"}),
        (HEAD + "M1,Total Quality,1A,Eva,2,\n", {"M1-1A": "2 Eva 1A"}),
        # Half hours make the periods half hours.
        (
            "Materia,Grupo,Horas\nX,A,1.5\nY,A,4:30\nZ,A,4\n",
            {"X-A": "3  A", "Y-A": "5+4  A", "Z-A": "4+4  A"},
        ),
    ],
)
def test_other_offers(text, expected):
    assert courses(text) == expected
    first = data_of({"export": text})
    assert data_of({"export": text}, first) == first


@pytest.mark.parametrize(
    ("minutes", "choices", "blocks"),
    [(30, {}, "4+4+2"), (50, {}, "2+2+1"), (50, {"hours": "clock"}, "2+2+2"), (90, {}, "1+1+1+1")],
)
def test_periods_that_are_not_hours(minutes, choices, blocks):
    assert courses("Materia,Horas\nX,5\n", periods(minutes), choices=choices) == {"X": blocks}


def test_hours_that_do_not_fill_their_periods_are_noted():
    assert "rounded up" in reading_of({"export": "Materia,Horas\nX,5\n"} | periods(90)).notes[0]


def test_rows_are_joined_or_parted_only_with_a_question():
    twice = HEAD + "M1,X,1A,Eva,2,\nM1,X,1A,Ana,2,\nM2,Y,1A;1B,Ana,2,\n"
    assert list(courses(twice)) == ["M1-1A", "M2-1A+1B"]
    apart = {"repeated-course": "apart", "several-groups": "apart"}
    assert list(courses(twice, choices=apart)) == ["M1-1A", "M1-1A-2", "M2-1A", "M2-1B"]


def test_a_group_with_more_hours_than_a_week_is_a_section_number():
    text = HEAD + "".join(f"M{n},Materia {n},1,Eva,4,\n" for n in range(20))
    assert courses(text)["M0-1"] == "2+2 Eva"
    assert courses(text, choices={"groups": "students"})["M0-1"] == "2+2 Eva 1"


def test_a_wrong_cell_is_named_and_its_skipped_row_is_still_continued():
    text = HEAD + "M1,X,1A,Eva,2,\nM2,Y,1A,Eva,many,\n,,1B,Ana,2,\n"
    (fault,) = faults_of({"export": text})
    assert "row 3, column E" in fault
    assert list(courses(text, skipped={"export.csv": {"3": ""}})) == ["M1-1A", "M2-1B"]


def test_a_terms_own_table_of_courses_stays_one():
    own = {"rooms": "room,capacity\nA1,40\n"}
    assert courses("curso,horas,grupo\nMAT,3,1A\n", own) == {"MAT": "1+1+1  1A"}


def test_a_list_of_staff_with_their_hours_is_no_offer():
    staff = "Docente,Nombre,Horas,Carrera,Facultad,Estatus\nP1,Eva Ruiz,12,ISC,Ingeniería,Base\n"
    data = data_of({"docentes": staff}, data_of({"export": OFFER}))
    assert (len(data.courses), data.professors[-1].name) == (3, "Eva Ruiz")


def test_an_offer_of_two_terms_asks_which():
    text = "Periodo,Materia,Horas\n2027-1,X,2\n2027-2,Y,2\n"
    assert reading_of({"export": text}).questions[0].is_needed
    assert list(courses(text, choices={"term": "2027-2"})) == ["Y"]


@pytest.mark.parametrize("header", ["Code", "Course Code"])
def test_a_subject_in_words_beside_its_code_is_its_name(header):
    text = f"{header},Subject,Group,Hours per week\nART1,Drawing,1A,4\nART2,Colour,1A,2\n"
    courses = data_of({"x.csv": text}).courses
    assert [(c.code, c.name) for c in courses] == [("ART1-1A", "Drawing"), ("ART2-1A", "Colour")]

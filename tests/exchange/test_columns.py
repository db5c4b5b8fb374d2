"""Tables and columns that their names do not settle. All the files are synthetic."""

import pytest
from django.utils import translation

from scheduling.exchange.data import APPROVED, DEFAULT_PERIODS, PENDING
from scheduling.exchange.tabular.tables import Answers
from scheduling.exchange.template import TABLES, template_bytes
from tests.exchange.samples import data_of, faults_of, reading_of, source_of

ROOMS, COURSES = "room,capacity\nA1,40\n", "course,lectures,professors\nMAT,2,Eva\n"
ABSENT, ASKED = "professor,day,from,to\nEva,Mon,7:00,9:00\n", "course,room\nMAT,A1\n"
TERM = {"rooms": ROOMS, "courses": COURSES}


def table_of(text, **answers):
    return source_of({"export": text}, Answers(**answers)).tables[0]


def meanings(table):
    found = {at: column for column, at in table.columns.items()}
    return " ".join(found.get(at, "-") for at in range(len(table.headers)))


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Cve. Mat.,Días imp.,Hr. Ent.,Hr. Sal.,Sal.\nM1,Lu Mi,700,900,B2\n", "subject day start end room"),
        (
            "Class #,Subject,Cat#,Sect#,Days,Time,Room #\n1,X,2,3,F,7-9,R\n",
            "nrc subject number section day time room",
        ),
        (
            "SSBSECT_CRN,MEET_DAYS,SSRMEET_BEGIN_TIME,SSRMEET_END_TIME\n10001,MWF,0900,0950\n",
            "nrc day start end",
        ),
        ("Semester,CRN,Days,Time\nFall,1,F,7-9\n", "term nrc day time"),
        ("Semestre,NRC,Día,Hora\n3,1,Lunes,7-9\n", "semester nrc day time"),
        ("Periodo,Semestre,NRC,Día,Hora\n202710,3,1,Lunes,7-9\n", "term semester nrc day time"),
        ("Periodo,NRC,Día,Hora\n2,1,Lunes,7-9\n", "- nrc day time"),
        ("curso,dia,hora,tipo\nÓptica,Lunes,9:00-11:00,Teórico\n", "course day time component"),
        ("CRN,Days\n1,MW 9:00-10:00\n", "nrc meetings"),
        ("NRC,Día,Hora,Instructor e-mail,Room size\n1,Lunes,7-9,e@x.org,120\n", "nrc day time - -"),
    ],
)
def test_what_is_plain_needs_no_check(text, columns):
    table = table_of(text)
    assert (table.name, meanings(table), table.is_unsure) == ("draft", columns, False)


@pytest.mark.parametrize(
    ("text", "name", "columns"),
    [
        (
            "M101,Álgebra,1A,Ana López,Lunes,07:00,09:00,A-1,30\n"
            "M102,Física,1A,Eva Ruiz,Jueves,7:00,8:00,A-2,28\n",
            "draft",
            "subject name groups professors day start end room students",
        ),
        (
            '10231,Biology,"Doe, Jo",MWF 9:00AM-9:50AM,SCI 1\n'
            '10232,Biology,"Roe, Al",TR 9:00AM-9:50AM,SCI 1\n',
            "draft",
            "nrc name professors meetings room",
        ),
        ("Álgebra,7-9,,7-9,,7-9\nFísica,,7-9,,7-9,\n", "draft", "name Mon Tue Wed Thu Fri"),
        (
            "Mi título\nQué,Quién,Jornada,Cuándo,Franja,Dónde\nÓptica,Ana López,M,Lunes,7-9,Aula 1\n",
            "draft",
            "name professors - day time room",
        ),
        ("Materia,Periodo,Día,Horas\nÓptica,7:00-9:00,Lunes,2\n", "draft", "name time day -"),
        ("Materia,Nombre,Día,Hora\nÓptica,Ana López,Lunes,7-9\n", "draft", "name professors day time"),
        (
            "Curso,Asignatura,Día,Hora\n1º,Óptica,Lunes,7-9\n1º,Redes,Martes,7-9\n",
            "draft",
            "semester name day time",
        ),
        (
            "M101,Álgebra,1A,Ana López,4\nM101,Álgebra,1B,Eva Ruiz,4\n",
            "offer",
            "subject name groups professors hours",
        ),
        ("Materia,Grupo,Docente\nÓptica,1A,Eva\n", "offer", "name groups professors"),
        ("A1,40\nB2,35\n", "rooms", "room capacity"),
    ],
)
def test_values_give_a_guess_for_the_user_to_check(text, name, columns):
    table = table_of(text)
    assert (table.name, meanings(table), table.is_unsure) == (name, columns, True)


def test_a_guess_is_noted_until_the_user_has_matched_the_sheet():
    text = "Óptica,Lunes,7:00-9:00\nRedes,Martes,7:00-9:00\n"
    reading = reading_of({"export": text})
    assert [course.code for course in reading.data.courses] == ["Óptica", "Redes"]
    assert any("guessed from their values" in note for note in reading.notes)
    table = table_of(text, columns={"export.csv": {"name": 0, "day": 1, "time": 2}})
    assert (table.is_unsure, table.guessed) == (False, set())


def test_any_list_may_pass_for_an_offer_so_a_command_stops_for_it():
    assert reading_of({"export": "fruit,price\napple,3\npear,4\n"}).questions[0].is_needed
    assert "No table was found" in faults_of({"export": "Dear all\nhere it is\n"})[0]


@pytest.mark.parametrize(
    "stray", ["Staff meeting,Monday,7:00-9:00\n", "Materia,Grupo,Docente,Hrs\nX,1A,Eva,4\n"]
)
def test_a_stray_sheet_beside_a_terms_tables_is_left_out(stray):
    assert data_of(TERM | {"notes": stray}) == data_of(TERM)


@pytest.mark.parametrize(
    ("header", "first", "second", "codes"),
    [
        ("Folio", "51,Lunes,Eva", "52,Martes,Ana", ["Óptica-51", "Óptica-52"]),
        ("Xyz", "A,Lu Mi,Eva", "B,Ma Ju,Eva", ["Óptica-A", "Óptica-B"]),
        ("Xyz", "A,Lunes,Eva", "B,Martes,Eva", ["Óptica"]),
    ],
)
def test_a_column_that_may_tell_sections_apart_is_a_question(header, first, second, codes):
    files = {"export": f"{header},Día,Profesor,Materia,Hora\n{first},Óptica,7-9\n{second},Óptica,7-9\n"}
    reading, key = reading_of(files), f"sections-{header.lower()}"
    assert [course.code for course in reading.data.courses] == codes
    assert key in [question.key for question in reading.questions]
    for answer, count in (("yes", 2), ("no", 1)):
        assert sum(not c.part_of for c in data_of(files, choices={key: answer}).courses) == count


def test_a_second_column_tells_sections_apart_and_a_row_counter_does_not():
    text = "No.,Campus,Materia,Secc,Día,Hora\n1,N,X,1,Lunes,7-9\n2,N,X,1,Martes,7-9\n3,S,X,1,Jueves,7-9\n"
    reading = reading_of({"export": text})
    assert [course.code for course in reading.data.courses] == ["X-1-N", "X-1-S"]
    assert [question.key for question in reading.questions] == ["sections-campus", "no-rooms"]


@pytest.mark.parametrize("form", ["Term - {}", "{} - Table 1", "2027_{}", "ING {} (2)"])
def test_a_name_with_a_prefix_or_a_suffix(form):
    plain = TERM | {"unavailable": ABSENT, "pending_requests": ASKED}
    reading = reading_of({form.format(name): text for name, text in plain.items()})
    assert (reading.data, reading.questions) == (data_of(plain), [])


def test_an_older_copy_beside_the_bare_name_is_left_out():
    assert data_of(TERM | {"rooms 2026": "room,capacity\nZ,5\n"}) == data_of(TERM)


def test_where_the_table_is_open_the_safe_reading_is_the_likely_answer():
    files = TERM | {"a": ABSENT, "b": ASKED, "c": "course,day,start\nMAT,Tue,9:00\n"}
    data = data_of(files)
    assert (data.periods, data.professors[0].marks, data.requests[0].status) == (DEFAULT_PERIODS, (), PENDING)
    assert not any(block.pinned_time or block.placed for block in data.courses[0].blocks)
    choices = {
        "table-unavailable": "unavailable",
        "table-pending_requests": "room_requests",
        "table-pins": "pins",
    }
    data = data_of(files, choices=choices)
    assert (len(data.professors[0].marks), data.requests[0].status) == (1, APPROVED)
    assert data.courses[0].blocks[0].pinned_time == (1, 540)


@pytest.mark.parametrize(
    ("name", "header", "table"),
    [
        ("salones", "Salón,Cupo", "rooms"),
        ("aulas", "Aula,Asientos", "rooms"),
        ("cursos", "Clave,Nombre,Lugares,Clases,Docentes,Materia", "courses"),
        ("seriación", "Materia,Seriación", "prerequisites"),
        ("prerrequisitos", "Asignatura,Prerrequisito", "prerequisites"),
        ("Configuración de reglas", "Parámetro,Ponderación", "rules"),
        ("reglas", "Ajuste,Valor", "rules"),
        ("Módulos no disponibles", "Docente,Día,Nivel", "unavailable"),
        ("patrones", "Patrón,Días,Inicio,Fin,Penalización", "patterns"),
        ("Asignaciones fijas", "Curso,Salón", "pins"),
    ],
)
def test_mexican_words_and_the_older_ones(name, header, table):
    (found,) = source_of({name: f"{header}\n"}).tables
    assert (found.name, len(found.columns)) == (table, header.count(",") + 1)


def test_every_header_of_the_spanish_template_reads_back():
    with translation.override("es"):
        tables = source_of({"template.xlsx": template_bytes()}).tables
    expected = {
        name: " ".join(line.split("|")[0] for line in lines) for name, (_es, *lines) in TABLES.items()
    }
    assert {table.name: meanings(table) for table in tables if table.schema} == expected


def test_matching_one_sheet_changes_no_guess_about_another():
    files = {"a": "Óptica,Lunes,7:00-9:00\n", "b": "Redes,Martes,7:00-9:00\n"}
    assert len(data_of(files, tables={"a.csv": "draft"}).courses) == 2


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Materia,Inicio,Fin,Salón,Profesor\nMARTES\nÓptica,7:00,9:00,R,Ana Ruiz\n", "Óptica"),
        ("Sección,Día,Hora,Salón,Profesor\nMAT101 - Óptica\n1,Martes,7-9,R,Ana Ruiz\n", "MAT101-1"),
    ],
)
def test_headings_may_stand_for_the_column_of_days_or_of_courses(text, code):
    (course,) = data_of({"export": text}, capacity=40).courses
    assert (course.code, course.blocks[0].placed.day) == (code, 1)

"""Habits of registrars' and faculties' own files, each in a small invented one."""

from dataclasses import replace
from datetime import date

import pytest

from scheduling.exchange.layouts._headers import stacked_header
from tests.exchange.samples import reading_of, source_of

LIST = "NRC,Title,Days,Time,Room,Instructor\n"


def read(text, **choices):
    reading = reading_of({"x": text}, capacity=40, choices=choices)
    assert [str(fault) for fault in reading.faults] == []
    return reading


def courses(text, **choices):
    return {course.code: course for course in read(text, **choices).data.courses}


def places(text, **choices):
    """The day, hour and room of each block that is placed."""
    placed = (block.placed for course in courses(text, **choices).values() for block in course.blocks)
    return sorted((each.day, each.start / 60, each.room) for each in placed if each)


def asked(text):
    return {question.key: question.chosen for question in read(text).questions}


def columns(text):
    (table,) = source_of({"x": text}).tables
    return {column: table.headers[at] for column, at in table.columns.items()}


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("Apellido,Nombre", "Ruiz Paz,Ana", ("Ruiz Paz, Ana",)),
        ("AP_PATERNO_PROFESOR,NOMBRE_PROFESOR", "Ruiz,Ana", ("Ruiz, Ana",)),
        ("Nombre,Apellido paterno,Apellido materno", "Ana,Ruiz,Paz", ("Ruiz Paz, Ana",)),
        ("Paterno,Materno,Nombre(s)", "Ruiz,,Ana", ("Ruiz, Ana",)),
        ("Instructor First Name,Instructor Last Name", '"Ann\nBo","Lee\nKim"', ("Lee, Ann", "Kim, Bo")),
        ("Last,First Name", "Staff,", ()),
        ("Profesor", '"<b>Núñez, María</b>"', ("<b>Núñez, María</b>",)),
        ("Profesor", '"Ann Lee, Bo Kim, Cy Day"', ("Ann Lee", "Bo Kim", "Cy Day")),
    ],
)
def test_whom_the_cells_name(headers, cells, expected):
    found = courses(f"NRC,Materia,Dia,Hora,{headers}\n1,Arte,Lunes,9:00-10:00,{cells}\n")
    assert (found["1"].name, found["1"].professors) == ("Arte", expected)


@pytest.mark.parametrize(
    ("values", "column"),
    [([f"Q{chr(65 + n)}X" for n in range(26)], "professors"), (["Science", "Arts"] * 13, "faculty")],
)
def test_many_faculty_are_people(values, column):
    rows = "".join(f"C{n},{value},Mon,9:00-10:00\n" for n, value in enumerate(values))
    assert columns("Course,Faculty,Day,Time\n" + rows)[column] == "Faculty"


@pytest.mark.parametrize(
    ("headers", "cells"),
    [("Cod,Secc,Curso", "GE101,A,GEOLOGIA"), ("Cod,Secc,Asignatura,Titulo", "GE101,A,GEOLOGIA,ING.")],
)
def test_the_name_is_found_by_its_values(headers, cells):
    assert courses(f"{headers},Dia,Hora\n{cells},Lunes,9:00-10:00\n")["GE101-A"].name == "GEOLOGIA"


@pytest.mark.parametrize("headers", ["BegDt,EndDt", "SectionStartDate,SectionEndDate"])
def test_dates_under_long_headers_are_the_terms(headers):
    text = f"CRN,Days,Time,Registration Start,{headers}\n1,MW,9:00-10:00,2026-11-02,2027-01-11,2027-04-30\n"
    data = read(text).data
    assert (data.first_day, data.last_day) == (date(2027, 1, 11), date(2027, 4, 30))


def test_credits_are_no_room():
    assert "room" not in columns(
        "Title,Days,Desde las,Hasta las,Cr\nArt,MW,9:00,10:00,0.25\nLaw,F,9:00,10:00,0.5\n"
    )


def test_a_room_wins_over_a_campus_and_a_section_repeats_no_subject():
    text = (
        "SectionName,SubjectCode,CourseNum,ShortTitle,Days,Time,Location,Bldg Room\n"
        "ART-100-A,ART,100,Drawing,W,9:00-10:00,Main,NH 2\n"
    )
    assert (courses(text)["ART 100-A"].name, places(text)) == ("Drawing", [(2, 9, "NH 2")])


def test_components_are_known_by_their_values_and_a_shift_that_follows_them_is_no_section():
    text = "Curso,Dia,Hora,Modo,Turno\nA1,Lun,9-10,Teórico,mañana\nA1,Mar,19-20,Práctico,noche\n"
    assert (columns(text)["component"], asked(text)) == ("Modo", {"sections-turno": "no", "no-rooms": "drop"})


@pytest.mark.parametrize("blocks", ["AB", "45"])
def test_a_registrars_block_is_an_hour_of_the_day(blocks):
    text = "NRC,Bloque,Dia,Hora,Sala\n1,{},Lunes,9:00-10:00,R1\n2,{},Lunes,10:00-11:00,R1\n".format(*blocks)
    assert places(text) == [(0, 9, "R1"), (0, 10, "R1")]


def test_a_room_may_stand_before_its_day_and_exams_are_no_classes():
    text = (
        "Materia,Dia,Hora,Aula final,Sala L,Lunes,Sala M,Martes,Sala X,Miércoles,Sala J,Jueves\n"
        "Arte,Vie 20/08/27,08:00,Z9,A1,9:00-10:00 (T),B2,9:00-10:00 Grupo Q,,,,\n"
    )
    assert places(text) == [(0, 9, "A1"), (1, 9, "B2")]
    assert asked(text) == {"beside-time": "remark"}


def test_an_upper_header_ends_where_its_merged_cell_does():
    (table,) = source_of({"x": "a\n"}).tables
    rows = [("Materia", "Examen"), ("", "Día", "Hora", "Lunes", "Martes"), ("Arte", "", "", "9-10")]
    sheet = replace(table.sheet, rows=rows, numbers=[1, 2, 3], merged=[(1, 1, 1, 2)])
    assert stacked_header(sheet).names == ["Materia", "Examen Día", "Examen Hora", "Lunes", "Martes"]


def test_a_lab_may_have_columns_of_its_own():
    text = (
        "CRN,Days,Time,Room,Lab Days,Lab Time,Lab Room,Exam Day,Exam Time\n"
        "1,Mon,9:00-10:00,A1,Tue,14:00-16:00,L1,Fri,8:00-9:00\n"
    )
    assert places(text) == [(0, 9, "A1"), (1, 14, "L1")]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("MON:A1; WED:B2", [(0, 9, "A1"), (2, 9, "B2")]),
        ("Mon 9AM: A1; Mon 2PM: Z9; Wed 9:00AM: B2", [(0, 9, "A1"), (2, 9, "B2")]),
        ("Annex: 2", [(0, 9, "Annex: 2"), (2, 9, "Annex: 2")]),
        ("Arranged", []),
        ("SCI ARR", []),
    ],
)
def test_what_a_cell_of_rooms_gives_each_meeting(cell, expected):
    assert places(f"{LIST}1,Art,MW,9:00-10:00,{cell},\n") == expected


def test_midnight_to_midnight_is_no_time():
    text = "CRN,Days,Start,End,Room\n1,MW,9:00 AM,10:00 AM,A1\n2,MW,12:00 AM,12:00 AM,A1\n"
    assert list(courses(text)) == ["1"]


@pytest.mark.parametrize(("other", "days"), [("Ma-Jue", 2), ("Lu-Mie-Vie", 2), ("Sab", 5)])
def test_other_cells_show_what_a_dash_between_days_is(other, days):
    assert len(courses(f"{LIST}1,Art,Lu-Vie,9:00-10:00,,\n2,Law,{other},9:00-10:00,,\n")["1"].blocks) == days


@pytest.mark.parametrize("name", ['""""', "Circuits Recitation", "Cir cuits"])
def test_a_further_meeting_may_vary_its_name(name):
    found = courses(f"{LIST}1,Circuits,Mon,9:00-10:00,A1,\n1,{name},Wed,9:00-10:00,A1,\n")
    assert (found["1"].name, len(found["1"].blocks)) == ("Circuits", 2)


def test_hours_that_count_from_one_must_be_explained():
    text = f"{LIST}1,Art,Mon,1,A1,\n2,Law,Mon,3,A1,\n"
    assert [question.is_needed for question in read(text).questions] == [True]
    assert places(text) == [(0, 7, "A1"), (0, 9, "A1")]
    assert places(text, **{"bare-hours": "clock"}) == [(0, 13, "A1"), (0, 15, "A1")]


@pytest.mark.parametrize(
    ("names", "count", "questions"),
    [
        (["Ana Ruiz", "Ana Ruiz (int)"], 1, 1),
        (["Ana Ruiz (Art)", "Ana Ruiz (Law)"], 2, 0),
        (["TSK", "TZK"], 2, 0),
        ([f"{letter * 4}/PAZ {letter * 5}" for letter in "ACDEFGHJKLM"], 11, 0),
    ],
)
def test_names_that_need_a_question_and_names_that_need_none(names, count, questions):
    rows = "".join(f"{n},Art {n},Mon,{7 + n}:00-{8 + n}:00,A1,{name}\n" for n, name in enumerate(names, 1))
    reading = read(LIST + rows)
    assert (len(reading.data.professors), len(reading.questions)) == (count, questions)


def test_placeholders_are_named_in_one_note():
    text = "Clave,Grupo,Dia,Hora,Profesor\nA1,N/A,Lunes,9:00-10:00,TBA\nB1,1A,Lunes,9:00-10:00,TBA\n"
    assert sum("“TBA”, “N/A”" in note for note in read(text).notes) == 1


def test_a_course_with_no_day_is_in_one_note():
    notes = read(f"{LIST}1,Art,Mon,9:00-10:00,A1,\n2,Law,,9:00-10:00,,\n").notes
    assert sum("left out" in note for note in notes) == 1


def test_a_list_of_classes_is_not_the_terms_dates():
    row = "XX 101-A - One,{}Ann Lee,2027-01-11,2027-04-30\n"
    text = "Section,Meeting Patterns,Instructor,Start Date,End Date\n" + row.format("MW | 9:00 - 10:00 | N1,")
    assert courses(text)["XX 101-A"].name == "One"
    untimed = reading_of({"x": "Section,Instructor,Start Date,End Date\n" + row.format("")})
    assert "“day” is missing" in str(untimed.faults[0])


def test_a_grid_of_rooms_with_a_mistyped_hour_and_a_heading():
    text = (
        "MONDAY\nVenues/time,08:00-09:00,09:00:-10:00,10:00-11:00\nLABS,LABS,LABS,LABS\n"
        "E1,Art ISC-1A,Law ISC-1A,\nE2,,Art ISC-1B,Music\nE3,Music,Drama,Drama\n"
    )
    assert {room for *_when, room in places(text)} == {"E1", "E2", "E3"}
    assert courses(text)["Law-ISC-1A"].groups == ("ISC-1A",)


def test_a_misspelt_name_does_not_turn_a_grids_codes_into_groups():
    text = (
        'Aula 1\nHora,Lunes,Martes\n9:00-10:00,"PSI452\nPsicolingüística","PSI452\nPsicolingusitica"\n'
        '10:00-11:00,"PSI452\nPsicolingüística","BIO101\nEtología"\n'
    )
    reading = read(text)
    assert {(c.subject, c.name) for c in reading.data.courses if not c.part_of} == {
        ("PSI452", "Psicolingüística"),
        ("BIO101", "Etología"),
    }
    assert any("“Psicolingusitica” → “Psicolingüística”" in note for note in reading.notes)


def test_a_shift_may_have_several_sections():
    text = (
        "Curso,Turno,Dia,Hora,Aula,Docente\nArte,M,Lunes,9:00-10:00,A1,Ana Ruiz\n"
        "Arte,M,Lunes,9:00-10:00,A2,Luis Paz\nArte,N,Lunes,19:00-20:00,A1,Eva Sol\n"
    )
    assert list(courses(text)) == ["Arte-M-Ana Ruiz", "Arte-M-Luis Paz", "Arte-N"]

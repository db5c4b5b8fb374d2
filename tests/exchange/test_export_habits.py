"""Habits of the lists that registrars' systems export, each in a small invented one."""

import pytest

from tests.exchange.samples import reading_of, source_of
from tests.exchange.test_office_habits import LIST, asked, columns, courses, places, read


def faults(text):
    return [str(fault) for fault in reading_of({"x": text}, capacity=40).faults]


@pytest.mark.parametrize(
    ("headers", "cells", "students"),
    [
        ("Cupo,Insc.", "40,35", 35),
        ("Inscr.,Cupo", "35,40", 35),
        ("Cupo,No. de alumnos", "40,35", 35),
        ("Cap Enrl,Tot Enrl", "40,35", 35),
        ("Cupo,Insc.", "40,0", 40),
        ("Waitlist Enrollment,Actual Enrollment", "3,35", 35),
        ("Cap,Act", "40,0", 40),
        ("Enrolled/Capacity", "35/40", 35),
        ("Enrolled/Capacity", "0/40", 40),
        ("Cupo máx.,Inscritos", "40,", 40),
    ],
)
def test_the_limit_stands_for_the_students_only_until_they_enrol(headers, cells, students):
    text = f"NRC,Materia,Día,Hora,Salón,{headers}\n1,Arte,Lunes,8-10,A1,{cells}"
    assert courses(text)["1"].students == students


@pytest.mark.parametrize(
    ("one", "other", "answer", "starts"),
    [
        ("8.5 a 10", "10.25 a 11.75", "hours", [8.5, 10.25]),
        ('"8,5-10"', "11-12", "hours", [8.5, 11]),
        ("8.3-10", "10.15-11.5", "minutes", [8.5, 10.25]),
        ("8.30-10.00", "10.15-11.50", None, [8.5, 10.25]),
    ],
)
def test_times_with_a_point(one, other, answer, starts):
    text = f"{LIST}1,Art,Mon,{one},1.5,Ana Paz\n2,Law,Tue,{other},1.5,Ana Paz"
    assert asked(text).get("decimal-times") == answer
    assert places(text) == [(0, starts[0], "1.5"), (1, starts[1], "1.5")]


def test_the_user_says_what_a_decimal_time_is():
    text = "NRC,Title,Days,Start,End,Room\n1,Art,Mon,8.5,10,A1"
    assert places(text) == [(0, 8.5, "A1")]
    assert places(text, **{"decimal-times": "minutes"}) == [(0, 530 / 60, "A1")]


@pytest.mark.parametrize(
    "cells",
    [
        "MW; F,0900-1000; 1400-1500,A1; B2",
        "MW / F,9:00-10:00 / 14:00-15:00,A1 / B2",
        "MW  F  TBA,MW  09:00AM-10:00AM   F  02:00PM-03:00PM   TBA  TBA,A1  B2",
        ",Mo (A1) We (A1) 09:00-10:00; Fr (B2) 14:00-15:00,",
    ],
)
def test_meetings_on_one_line_keep_their_own_days_and_rooms(cells):
    assert places(f"{LIST}1,Art,{cells},Ana Paz") == [(0, 9, "A1"), (2, 9, "A1"), (4, 14, "B2")]


@pytest.mark.parametrize(
    "cell", ["Lunes 07:00-09:00 12-203, Jueves 10:00-12:00 12-204", "Lu 7-9 (12-203) | Ju 10-12 (12-204)"]
)
def test_a_room_beside_a_time_may_have_a_dash(cell):
    assert places(f'NRC,Materia,Horario\n1,Arte,"{cell}"') == [(0, 7, "12-203"), (3, 10, "12-204")]


def test_a_time_after_days_is_no_room():
    assert len(places("CRN,Schedule,Room\n1,Mon 9-1015; Fri 1-230,A1")) == 2


def test_noon_and_bare_halves_of_the_day():
    text = "Course,Title,Meeting Days/Times,Room\nA1,Art,Mon 11:00a-Noon,B\nA2,Law,Tue 12N-1:00p,B"
    assert places(text) == [(0, 11, "B"), (1, 12, "B")]


def test_a_building_and_its_room_are_one_room():
    text = "NRC,Title,Schedule,Room\n1,Art,Mo 9 - 10 We 11 - 12,{}"
    assert [room for *_when, room in places(text.format("SCI 101"))] == ["SCI 101"] * 2
    assert [room for *_when, room in places(text.format("E1 A2"), **{"rooms-in-turn": "one"})] == [
        "E1 A2"
    ] * 2


def test_hours_of_theory_and_lab_are_no_days():
    assert "Tue" not in columns("Code,Name,T,P,L,Schedule,Room\nA1,Art,3,0,1,Mo 9 - 10,B1")


@pytest.mark.parametrize("time", ["02:00:PM - 03:00:PM", "14.00.00.000000-15.00.00.000000", "14 a 15 hs."])
def test_more_ways_to_write_a_time(time):
    assert places(f"{LIST}1,Art,Mon,{time},A1,Ana Paz") == [(0, 14, "A1")]


@pytest.mark.parametrize(
    "text",
    [
        "CRN,MON_DAY,TUE_DAY,WED_DAY,THU_DAY,FRI_DAY,Time,Room\n1,M,,,,F,8-9,A1",
        "CRN,M,T,W,TH,F,Time,Room\n1,M,,,,F,8-9,A1",
        "NRC,Horario lunes,Horario martes,Horario jueves,Horario viernes,Salón\n1,8-9,,,8-9,A1",
    ],
)
def test_a_column_for_each_day(text):
    assert places(text) == [(0, 8, "A1"), (4, 8, "A1")]
    assert "dates" not in columns(text)


def test_days_and_a_start_in_one_cell():
    found = courses('NRC,Materia,Horario,Duración,Salón\n1,Arte,"Lun, Jue · 7pm",2:00,A1')["1"]
    assert [(block.length, *block.placed[:2]) for block in found.blocks] == [(2, 0, 1140), (2, 3, 1140)]


def test_words_for_a_day_and_time_are_a_slip_beside_a_room():
    first = f"{LIST}1,Art,Mon,8-10,A1,Ana Paz\n"
    assert "“Juevs” is not a day" in faults(f"{first}1,Art,Juevs,ocho,A2,Ana Paz")[0]
    assert faults(f"{first}2,Law,See department,,TBA,Ana Paz") == []


def test_a_department_is_part_of_the_subject():
    text = "CRN,Dept,Course,Title,Days,Time\n1,ART,101,Drawing,M,8-9\n2,BIO,101,Cells,W,8-9"
    assert [course.subject for course in courses(text).values()] == ["ART 101", "BIO 101"]


@pytest.mark.parametrize(
    ("headers", "rows", "expected"),
    [
        ("Asignatura,Nombre Asig.", ["MAT1,Álgebra"], {"subject": "Asignatura", "name": "Nombre Asig."}),
        ("Formal Code,Title", ["MAT 1,Algebra"], {"subject": "Formal Code"}),
        ("Title,Faculty Full Name", ["Art,Mary Smith"], {"professors": "Faculty Full Name"}),
        ("Title,Faculty Full Name", ["Art,Humanities"], {"professors": None}),
        ("Materia,Evento", ["Arte,CÁTEDRA 01", "Arte,LAB OBLIG 01"], {"component": "Evento"}),
        ("Title,Start/End Date", ["Art,2027-01-11 - 2027-05-07"], {"dates": "Start/End Date"}),
        ("Subj,Crse,CDescr", ["ART,1,Drawing"], {"name": "CDescr"}),
        ("Clave,DESC_ASIGNATURA", ["1001,Álgebra"], {"name": "DESC_ASIGNATURA"}),
        ("CRN,Campus Desc", ["1,Downtown", "2,Downtown"], {"name": None}),
        ("CRN,Subject,Catalog Nbr,Course ID", ["1,ART,101,360"], {"number": "Catalog Nbr", "course": None}),
        ("Section Name,Title", ["ART-101-01,Drawing"], {"course": "Section Name"}),
        ("Title,Faculty", ["Art,E. Stone"], {"professors": "Faculty"}),
        ("Title,Last Name,Initials", ["Art,Stone,E"], {"professors": "Last Name", "given_name": "Initials"}),
        (
            "Curso,Cuatrimestre,Asignatura",
            ["1,1,Álgebra", "1,2,Óptica"],
            {"course": None, "semester": "Curso", "term": "Cuatrimestre"},
        ),
        ("Turno", ["Matutino", "Vespertino"], {"name": None}),
    ],
)
def test_columns_by_their_values(headers, rows, expected):
    found = columns("\n".join([f"{headers},Day,Time", *(f"{row},Mon,8:00-9:00" for row in rows)]))
    assert {column: found.get(column) for column in expected} == expected


def test_a_guessed_name_leaves_an_abbreviated_timetable_sure():
    assert asked("CRN,Title Short Desc,Meet Days,Begin Time,End Time,RM\n1,Drawing,MW,0800,0900,1A") == {}


def test_a_guessed_name_makes_no_room_of_a_late_code():
    assert "room" not in columns("Sigla,Nombre Asig.,Horario,Paquete\nMAT1,Álgebra,LU 8:00-9:00,MAT1_V01")


def test_a_code_that_comes_again_for_another_professor_is_a_subjects():
    text = "Código Curso,Nombre Curso,Docente,Bloques\nA1,Arte,Ana Paz,2\nA1,Arte,Luis Mora,2"
    assert [course.professors for course in read(text).data.courses] == [("Ana Paz",), ("Luis Mora",)]


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("Type,Time,Days,Where,Instructors\nClass,8:00-9:00,MW,A 1,Mary Smith", "draft"),
        ("codigo_ambiente,libre,activo,capacidad\nA1,Disponible,Activo,30\nA2,Disponible,Activo,20", "rooms"),
    ],
)
def test_the_likeliest_table(text, table):
    assert [each.name for each in source_of({"x": text}).tables] == [table]


def test_each_campus_has_its_own_days_and_times():
    text = "Materia,Días norte,Horario norte,Días sur,Horario sur,Aula\nArte,Lu,8-9,,,A1\nCine,,,Vi,9-10,B1"
    assert places(text) == [(0, 8, "A1"), (4, 9, "B1")]


@pytest.mark.parametrize(
    ("headers", "codes"),
    [
        ("Teoría,Práctica", ["Arte", "Arte-Práctica"]),
        ("Turno mañana,Turno noche", ["Arte-Turno mañana", "Arte-Turno noche"]),
    ],
)
def test_columns_of_whole_meetings(headers, codes):
    text = f"Materia,Aula,{headers}\nArte,A1,Lunes 8 a 10,Jueves 18 a 20"
    assert list(courses(text)) == codes
    assert places(text) == [(0, 8, "A1"), (3, 18, "A1")]


def test_a_name_in_brackets_after_a_time():
    rows = (f"A{n},ARTE {n},LUNES 9.00 A 11.00 (PARDO),MARTES 18.00 A 20.00 (MORA)" for n in range(1, 5))
    text = "\n".join(["Clave,Materia,TURNO MAÑANA,TURNO NOCHE", *rows])
    assert courses(text)["A1-TURNO NOCHE"].professors == ("MORA",)
    assert [room.code for room in read(text, **{"in-brackets": "room"}).data.rooms] == ["PARDO", "MORA"]


def test_a_range_beats_a_bare_start():
    assert columns("Materia,Día,Hora,Horario\nArte,Lunes,2015,20:15 - 21:45")["time"] == "Horario"


def test_a_schedule_may_be_a_component():
    assert columns("Title,Schedule,Days,Time\nArt,Lecture,Mon,8:00-9:00")["component"] == "Schedule"


def test_a_numbered_day_may_have_a_remark():
    text = "Materia,Aula,Día 1,Hora 1,Día 2 (Partido),Hora 2\nArte,A1,Lunes,8-9,Jueves,9-10"
    assert places(text) == [(0, 8, "A1"), (3, 9, "A1")]

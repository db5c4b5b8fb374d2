"""Finished timetables, in the layouts that registrars export. All of them are synthetic."""

import io

import pytest
from openpyxl import Workbook

from scheduling.exchange.data import DAY_CODES, clock
from tests.exchange.samples import MEETINGS, data_of, faults_of, ods, reading_of

HEAD = "NRC,Materia,Secc,Dia,Hora,Profesor,Salon\n"


def week(text, **answers):
    """{course: its blocks as 'day start xlength room'}"""
    data = data_of(text if isinstance(text, dict) else {"export": text}, capacity=40, **answers)
    return {
        course.code: [
            f"{DAY_CODES[b.placed.day]} {clock(b.placed.start)} x{b.length} {b.placed.room}"
            if b.placed
            else f"x{b.length}"
            for b in course.blocks
        ]
        for course in data.courses
    }


def notes(text):
    reading = reading_of({"export": text}, capacity=40)
    return " ".join([*reading.notes, *(f"{q.text} {q.choices[q.chosen]}" for q in reading.questions)])


def test_a_row_for_each_meeting():
    assert week(MEETINGS) == {
        "101": ["Mon 07:00 x2 A1", "Wed 07:00 x1 A1"],
        "102": ["Tue 09:00 x2 B2", "Thu 09:00 x2 B2"],
    }
    data = data_of({"export": MEETINGS}, capacity=40)
    assert [course.professors for course in data.courses] == [("PEREZ - LOPEZ JUAN",), ()]


@pytest.mark.parametrize(
    "text",
    [
        "NRC,Materia,Lunes,Martes,Miércoles,Salón\n7,Álgebra,07:00-09:00,,07:00-09:00,A1\n",
        "NRC,Materia,L,M,M,J,V,Aula\n7,Álgebra,7-9,-,7 a 9,-,-,A1\n",
        "NRC,Materia,Lunes,Martes,Miércoles\n7,Álgebra,07:00-09:00 A1,,07:00-09:00 (A1)\n",
        "NRC,Materia,Lunes,Aula,Martes,Aula,Miércoles,Aula\n7,Álgebra,07:00-09:00,A1,,,07:00-09:00,A1\n",
        "CRN,Title,M,T,W,R,F,Begin Time,End Time,Room\n7,Algebra,X,,X,,,0700,0850,A1\n",
        "CRN,Title,Mon,Tue,Wed,Start,End,Room\n7,Algebra,Y,N,Y,7:00 AM,8:50 AM,A1\n",
        "CRN,Subj,Crse,Sec,Title,Days,Time,Location\n7,MATH,101,01,Algebra,MW,07:00 am-08:50 am,A1\n",
        "Class Nbr,Course Title,Days & Times,Room\n7,Algebra,MoWe 7:00AM - 8:50AM,A1\n",
        "NRC,Nombre de la materia,Horario,Aula\n7,Álgebra,Lun 7:00-9:00; Mié 7:00-9:00,A1\n",
        "NRC,Materia,Días,Hora,Aula\n7,Álgebra,L . I . . .,0700-0855,A1\n",
        "NRC,Materia,Horario\n7,Álgebra,Lun 7:00-9:00 A1; Mié 7:00-9:00 (A1)\n",
        "NRC,Materia,Horario,Aula\n7,Álgebra,7:00-9:00 Lun; 7:00-9:00 Mié,A1\n",
        "NRC,Materia,Horario,Día,Sala\n7,A,Lu 7:01:00 - 9:00:00,Lunes,A1\n7,A,Mi 7:01-9:00,Miércoles,A1\n",
        "CRN,Name,Days of Week,Start Time,End Time,Room\n7,Algebra,MW,07:00 AM,08:50 AM,A1\n",
        "crn,materia,dia,hora_ini,hora_fin,aula\n7,Álgebra,LUNES,7,9,A1\n7,Álgebra,MIERCOLES,7,9,A1\n",
        "NRC,Materia,INI,FIN,L,M,I,J,V,Aula\n7,Álgebra,700,855,L,,I,,,A1\n",
        "NRC,Materia,Lunes inicio,Lunes fin,Miércoles inicio,Miércoles fin,Aula\n7,A,7:00,9:00,7,9,A1\n",
        "NRC,Materia,Día,Inicio,Duración,Aula\n7,A,1,7:00,2,A1\n7,A,3,7:00,120 min,A1\n",
        "NRC,Materia,Horario,Aula\n7,A,Lunes de 7:00 a 9:00 y Miércoles de 7 a 9,A1\n",
        "Course Section,Meeting Patterns\n7,Mon/Wed | 7:00 AM - 8:50 AM | A1\n",
        "NRC,Materia,Días,Hora,Aula\n7,Álgebra,Lu-Mi,de 7 a 9,A1\n",
        'NRC,Materia,Días,Hora,Aula\n7,Álgebra,"Lu\nMi","7-9\n7-9","A1\nA1"\n',
        "NRC,Materia,Día,Inicio,Fin,Aula\n7,Álgebra,Lunes,07:01,09:00,A1\n,,Miércoles,07:01,09:00,A1\n",
        "NRC,Materia,Día,Hora,Aula\n7,Álgebra,Lu,7,A1\n7,Álgebra,Lu,8,A1\n7,ALGEBRA,Mi,7,A1\n7,Álgebra,Mi,8,A1\n",
        'UNIVERSIDAD\n\nNRC,Materia,Días,Hora,Aula\n="7",Álgebra,LX,7-9,A1\nNRC,Materia,Días,Hora,Aula\nTotal:,1\n',
    ],
)
def test_layouts_of_one_course(text):
    assert week(text) == {"7": ["Mon 07:00 x2 A1", "Wed 07:00 x2 A1"]}


def test_half_hours_make_half_hour_periods_and_saturday_joins_the_week():
    text = "Clave,Materia,Lunes,Sábado,Aula\nMAT,Álgebra,07:00-08:30,08:30-10:00,A1\n"
    assert week(text) == {"MAT": ["Mon 07:00 x3 A1", "Sat 08:30 x3 A1"]}


def test_a_section_repeated_for_each_programme_is_one_course():
    text = (
        "NRC,Materia,Carrera,Semestre,Dia,Hora,Profesor,Salon,Inscritos\n"
        "1,Ética,ICC,1,Lu,7-9,Ana Ruiz,A1,10\n1,Ética,ITI,1,Lu,7-9,ANA  RUÍZ,A1,15\n"
    )
    (course,) = data_of({"export": text}, capacity=40).courses
    assert (len(course.blocks), course.students) == (1, 25)
    assert (course.groups, course.professors) == (("ICC-1", "ITI-1"), ("Ana Ruiz",))


def test_a_section_with_a_number_in_each_programme_is_one_course():
    text = f"{HEAD}1,Ética,1,Lu,7-9,Ana Ruiz,A1\n2,ETICA,2,Lu,7-9,Ana Ruiz,A1\n3,Ética,3,Lu,7-9,Eva Paz,A2\n"
    assert list(week(text)) == ["1", "3"]
    assert "1 + 2. One class" in notes(text)


def test_groups_that_meet_apart_are_sections():
    rows = "MAT,Álgebra,A,Lu,7-9,A1\nMAT,Álgebra,B,Lu,7-9,A2\nMAT,Álgebra,C,Lu,7-9,A1\n"
    data = data_of({"export": f"Clave,Materia,Grupo,Día,Hora,Aula\n{rows}"}, capacity=40)
    assert {c.code: c.groups for c in data.courses} == {"MAT-A": ("A", "C"), "MAT-B": ("B",)}


def test_a_group_column_that_numbers_sections_makes_no_group():
    text = "Clave,Grupo,Día,Hora,Aula\n" + "".join(f"S{n},001,Lu,7-9,A{n}\n" for n in range(6))
    assert data_of({"export": text}, capacity=40).groups == ()
    assert "001" in notes(text)


def test_a_number_is_a_course_only_within_its_subject():
    text = "Subject,Course,Section,Days,Time,Room\nMATH,101,01,F,7-8,A\nCHEM,101,01,F,7-8,B\n"
    assert list(week(text)) == ["MATH 101-01", "CHEM 101-01"]


def test_classes_without_a_room_or_a_time():
    text = f"{HEAD}1,A,1,Lu,7-9,,EN LÍNEA\n2,B,1,Lu,7-9,,POR ASIGNAR\n"
    text += "3,C,1,,,,\n4,D,1,TBA,TBA,,\n5,E,1,Lu,7-8,,R\n"
    assert week(text) == {"1": ["Mon 07:00 x2 None"], "2": ["x2"], "5": ["Mon 07:00 x1 R"]}
    assert "2 courses have no day and time, and are left out: 3, 4." in notes(text)
    assert "1 meeting has no room" in notes(text)


@pytest.mark.parametrize("rows", ["1,A,1,Lu,01:00-02:00,,R\n", "1,A,1,Lu,1am-2am,,R\n1,A,1,Ma,15-16,,R\n"])
def test_a_class_at_night_is_pointed_out(rows):
    assert "row 2, column E (Hora): This meeting starts at 01:00" in notes(HEAD + rows)


def test_a_list_that_counts_to_twelve_has_afternoons():
    text = f"{HEAD}1,A,1,Mon,12:00-1:00,,R\n1,A,1,Tue,2:00-4:00,,R\n"
    assert week(text) == {"1": ["Mon 12:00 x1 R", "Tue 14:00 x2 R"]}
    assert "1:00 to 5:59? After noon" in notes(text)


def test_faculty_may_be_the_professors_and_their_absence_is_pointed_out():
    text = 'CRN,Title,Days,Time,Room,Faculty\n1,A,F,7-8,R,"Doe, Jane"\n'
    assert data_of({"export": text}, capacity=40).courses[0].professors == ("Doe, Jane",)
    assert "No column is read as the professors" in notes(text.replace("Doe, Jane", "Arts"))


def test_a_cancelled_section_is_left_out():
    text = "CRN,Title,Days,Time,Room,Status\n1,A,F,7-8,R,Cancelled\n,,T,7-8,R,\n2,B,F,7-8,R,Open\n"
    assert list(week(text)) == ["2"]
    assert "2 rows are cancelled, and are left out: 2, 3." in notes(text)


def test_one_number_in_two_buildings_is_two_rooms():
    text = "NRC,Materia,Día,Hora,Edif,Aula\n1,A,Lu,7-8,N,007\n2,B,Lu,7-8,S,007\n"
    assert week(text) == {"1": ["Mon 07:00 x1 N-007"], "2": ["Mon 07:00 x1 S-007"]}


def test_missing_seats_are_asked_for_unless_a_table_gives_them():
    reading = reading_of({"export": MEETINGS})
    assert list(reading.asks_capacity) == ["A1", "B2"]
    assert "2 rooms have no capacity: A1, B2" in str(reading.faults[0])
    rooms = data_of({"export": MEETINGS, "aulas": "Aula,Cupo\nA1,30\n"}, capacities={"B2": 25}).rooms
    assert [room.capacity for room in rooms] == [30, 25]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("1,A,1,Lu,7-9,,R\n1,A,1,Lu,8-10,,R\n", "row 3, column E (Hora): This overlaps"),
        ("1,A,1,Lu,7-9,,R\n1,B,1,Ma,7-9,,R\n", "row 3, column B (Materia): 1 has “B” here"),
        ("1,A,1,Lu,9-7,,R\n", "row 2, column E (Hora): The end is not after the start."),
        ("1,A,1,0,7-9,,R\n1,A,1,1,7-9,,R\n", "row 2, column D (Dia): “0” is not a day"),
        ("1,A,1,,7-9,,R\n", "row 2, column D (Dia): A day is missing here."),
        ("1,A,1,Lu,7-9,,R\n,B,1,Ma,7-9,,R\n", "row 3, column A (NRC): A code is missing here."),
    ],
)
def test_a_contradiction_names_its_cell(rows, said):
    assert said in faults_of({"export": HEAD + rows}, capacity=40)[0]


def test_two_rooms_with_their_own_professors_and_no_section_are_not_one_class():
    text = "Materia,Dia,Hora,Profesor,Salon\nA,Lu,7-9,Ana Ruiz,R\nA,Lu,7-9,Eva Paz,S\n"
    said = "row 3, column E (Salon): Row 2 has this meeting in room R."
    assert list(week(text)) == ["A-Ana Ruiz", "A-Eva Paz"]
    assert said in faults_of({"export": text}, capacity=40, choices={"per-professor": "one"})[0]


def test_a_merged_cell_holds_for_all_of_its_rows():
    rows = [
        ["NRC", "Materia", "Día", "Hora", "Aula"],
        ["7", "A", "Lu", "7-9", "A1"],
        ["", "", "Mi", "7-9", ""],
    ]
    book, content = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.active.merge_cells("E2:E3")
    book.save(content)
    rows[1][4] = '<table:table-cell table:number-rows-spanned="2"><text:p>A1</text:p></table:table-cell>'
    for files in ({"a.xlsx": content.getvalue()}, {"a.ods": ods({"Hoja1": rows})}):
        assert week(files) == {"7": ["Mon 07:00 x2 A1", "Wed 07:00 x2 A1"]}


def others(count):
    return "".join(f"{100 + n},Other {n},1,Vi,7-8,,V{n}\n" for n in range(count))


def test_a_meeting_within_a_longer_one_in_its_room_is_that_one():
    assert week(f"{HEAD}1,A,1,Lu,7-8,,R\n1,A,1,Lu,7-10,,R\n") == {"1": ["Mon 07:00 x3 R"]}


@pytest.mark.parametrize("again", ["8-9,,S", "8-10,,R"])
def test_a_rare_course_that_overlaps_itself_is_pointed_out(again):
    text = f"{HEAD}1,A,1,Lu,7-9,,R\n1,A,1,Lu,{again}\n"
    assert week(text + others(9))["1"] == ["Mon 07:00 x2 R"]
    assert "1 course meets twice at once" in notes(text + others(9))
    assert "row 3, column" in notes(text + others(9))
    assert "row 3, column" in faults_of({"export": text + others(8)}, capacity=40)[0]


@pytest.mark.parametrize(
    "text",
    [
        "NRC,Materia,Lunes,Martes,Inicio,Fin,Sala\n1,A,7-9,,6/3/27,21/06/2027,R\n1,A,8-11,,3/7/27,3/7/27,R\n",
        "CRN,Title,Days,Time,Date (MM/DD),Room\n1,A,Mon,7-9,09/04-12/10,R\n,,F,8-11,12/14-12/14,S\n",
        "CRN,Title,Days,Time,Start Date,End Date,Room\n1,A,Mon,7-9,,,R\n1,A,F,7-9,5/7/27,5/7/27,R\n",
    ],
)
def test_an_exam_is_no_weekly_block(text):
    assert week(text) == {"1": ["Mon 07:00 x2 R"]}
    assert "1 row is for a single date, as an exam is: 3. Leave these rows out" in notes(text)


def test_a_list_of_every_date_keeps_its_meetings():
    text = "CRN,Title,Day,Time,Date,Room\n1,A,Mon,7-9,01/04-01/04,R\n1,A,Mon,7-9,01/11-01/11,R\n"
    assert week(text) == {"1": ["Mon 07:00 x2 R"]}


@pytest.mark.parametrize(
    "when", ["MW,ARRANGED", "En línea,0:00:00 - 0:00:00", "Lu,00:00-23:59", "TBA,7-9", "F,12:00AM - 12:00AM"]
)
def test_a_time_that_stands_for_none(when):
    assert list(week(f"{HEAD}1,A,1,{when},,\n{others(1)}")) == ["100"]


def test_a_letter_after_a_time_sends_the_class_to_its_laboratory():
    text = (
        "Profesor,Grupo,Materia,Salón,Laboratorio,Lunes,Martes\n"
        "Ana Ruiz,1A,Física,301,LF,7:00-8:00,7:00-8:00 L\n"
        "Vacante 2 ISC,1A,Física (Lab),SA,NA,,7:00-8:00\n"
        "Eva Paz,1A,Ética,301,NA,8:00-9:00 L,\n"
    )
    assert week(text) == {
        "Física": ["Mon 07:00 x1 301", "Tue 07:00 x1 LF"],
        "Física (Lab)": ["x1"],
        "Ética": ["Mon 08:00 x1 301"],
    }
    courses = data_of({"export": text}, capacity=40).courses
    assert [(c.professors, c.groups) for c in courses[:2]] == [(("Ana Ruiz",), ("1A",)), ((), ())]


@pytest.mark.parametrize(
    ("cell", "people"),
    [('"01\nPAZ RUIZ, EVA"', ("PAZ RUIZ, EVA",)), ("Staff (P)", ()), ("N.N.", ()), ("01;02", ("01", "02"))],
)
def test_what_stands_beside_a_professor_is_nobody(cell, people):
    assert data_of({"export": f"{HEAD}1,A,1,Lu,7-9,{cell},R\n"}, capacity=40).courses[0].professors == people


def test_a_section_without_its_number_goes_by_its_subject():
    rows = "7,MAT,A,Lu,7-8,R\n,ART,A,Ma,7-8,R\n,ART,B,Mi,7-8,R\n"
    assert list(week(f"CRN,Clave,Grupo,Día,Hora,Aula\n{rows}")) == ["7", "ART-A", "ART-B"]


@pytest.mark.parametrize("name", ["materias", "grupos", "cursos", "semestre"])
def test_a_timetable_is_one_whatever_its_file_is_called(name):
    text = "NRC,Clave,Materia,Profesor,Horas,Dias,Aula\n7,MAT,A,Eva Paz,0700-0855,L.....,R\n"
    assert week({name: text}) == {"7": ["Mon 07:00 x2 R"]}


def test_a_bell_schedule_gives_its_modules_and_a_long_pause_ends_a_block():
    hours = ("8:31-9:50", "10:01-10:40", "10:41-11:20", "14:31-15:50")
    text = "Sigla,Sección,Horario,Sala\n" + "".join(f"MAT,MAT-01D,Lu {hour},R\n" for hour in hours)
    assert week(text) == {"MAT-01D": ["Mon 08:30 x4 R", "Mon 14:30 x2 R"]}
    assert {end - start for start, end in data_of({"export": text}, capacity=40).periods} == {40}


def test_irregular_times_keep_their_minutes_on_periods_of_one_length():
    hours = ("8:00-9:15", "9:35-10:50", "13:10-14:25", "19:55-21:10")
    text = HEAD + "".join(f"{n},C{n},1,Lu,{hour},,R\n" for n, hour in enumerate(hours))
    starts = ("08:00", "09:35", "13:10", "19:55")
    assert [blocks[0][:9] for blocks in week(text).values()] == [f"Mon {start}" for start in starts]
    data = data_of({"export": text}, capacity=40)
    assert [clock(c.blocks[0].placed.end) for c in data.courses] == ["09:15", "10:50", "14:25", "21:10"]
    assert {end - start for start, end in data.periods} == {30}


def test_a_dash_that_is_read_as_a_range_is_pointed_out():
    assert "like it, two days or a range of days? A range" in notes(f"{HEAD}1,A,1,Lu-Vie,7-9,,R\n")


def test_words_beside_a_time_that_replace_the_room_are_pointed_out():
    text = "NRC,Materia,Lunes,Martes,Aula\n1,A,7-9 Teoría,7-9,R\n"
    assert "“Teoría”, differs from its row's room." in notes(text)


def test_a_timetable_without_its_times_says_so():
    text = "Sigla,Asignatura,Sala,Docente,Día,Fecha inicio,Fecha fin\nM,A,R,Eva,Lunes,2027-01-11,2027-05-20\n"
    assert "The column “time” is missing." in faults_of({"export": text})[0]

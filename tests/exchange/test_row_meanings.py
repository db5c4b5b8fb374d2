"""What a timetable's rows mean, and what is asked about them. The files are synthetic."""

from dataclasses import replace
from datetime import date

import pytest

from scheduling.exchange.data import ProfessorData
from scheduling.exchange.writing import term_bytes
from tests.exchange.samples import data_of, faults_of, reading_of
from tests.exchange.test_registrars import week
from tests.exchange.test_row_fates import fates

NRC = "NRC,Materia,Dia,Hora,Profesor,Salon\n"
GROUPS = "Clave,Grupo,Dia,Hora,Profesor,Salon\n"


def read(text, base=None, **answers):
    reading = reading_of(text if isinstance(text, dict) else {"export": text}, base, capacity=40, **answers)
    assert list(map(str, reading.faults)) == []
    return reading


def asked(text, base=None, **answers):
    return {question.key: question.chosen for question in read(text, base, **answers).questions}


def each(field, text, base=None, **answers):
    return {course.code: getattr(course, field) for course in read(text, base, **answers).data.courses}


@pytest.mark.parametrize(
    ("second", "codes", "questions"),
    [
        ("Lu,7-9,Ana Ruiz,R", ["X"], {"same-class": "one"}),
        ("Lu,7-9,,R", ["X"], {"same-class": "one"}),
        ("Lu,7-9,Eva Paz,R", ["X-A", "X-B"], {"same-time": "apart"}),
        ("Lu,7-9,Eva Paz,S", ["X-A", "X-B"], {}),
        (",,Ana Ruiz,", ["X-A"], {}),
    ],
)
def test_two_groups_of_a_subject(second, codes, questions):
    text = f"{GROUPS}X,A,Lu,7-9,Ana Ruiz,R\nX,B,{second}\n"
    assert (list(week(text)), asked(text)) == (codes, questions)


def test_groups_with_no_room_are_one_class_only_under_one_professor():
    text = f"{GROUPS}X,A,Lu,7-9,Ana Ruiz,\nX,B,Lu,7-9,Eva Paz,\nY,A,Ma,7-9,,\nY,B,Ma,7-9,,\n"
    assert (list(week(text)), asked(text)) == (
        ["X-A", "X-B", "Y-A", "Y-B"],
        {"same-time": "apart", "no-rooms": "drop"},
    )
    assert each("groups", text, choices={"same-time": "one"})["Y"] == ("A", "B")


def test_sections_that_meet_together_follow_the_answer():
    text = f"{NRC}1,A,Lu,7-9,Ana Ruiz,R\n2,A,Lu,7-9,Ana Ruiz,R\n3,B,Lu,7-9,Ana Ruiz,R\n"
    assert list(week(text)) == ["1", "3"]
    assert list(week(text, choices={"same-class": "apart"})) == ["1", "2", "3"]
    assert list(week(text, choices={"same-professor": "one"})) == ["1"]


def test_a_subject_once_for_each_professor():
    text = "Materia,Dia,Hora,Profesor,Salon\nA,Lu Mi,7-9,Ana Ruiz,R\nA,Ma Ju,7-9,Eva Paz,R\n"
    assert list(week(text)) == ["A-Ana Ruiz", "A-Eva Paz"]
    assert read(text, data := read(text).data).data == data
    assert asked(text.replace("Ma Ju", "Ju")) == {"in-turns": "one"}
    assert asked(text.replace("Ma Ju", "Lu Mi")) == {}


TERMS = "Term,CRN,Title,Days,Time,Room\nFall,1,A,MW,9-10,R\nSpring,1,A,TR,9-10,R\nFall,2,B,F,9-10,R\n"
DATED = "CRN,Title,Days,Time,Room,Dates\n1,A,F,9-10,R,{}\n2,B,F,9-10,R,2028-01-17 - 2028-05-05\n"


@pytest.mark.parametrize(
    ("files", "answers", "codes", "is_needed"),
    [
        (TERMS, {}, ["1", "2"], True),
        (TERMS, {"name": "Spring 2028"}, ["1"], False),
        (TERMS, {"name": "Spring 2028", "choices": {"term": "fall"}}, ["1", "2"], True),
        (TERMS, {"choices": {"term": "spring"}}, ["1"], True),
        (DATED.format("2027-08-23 - 2027-12-10"), {}, ["1"], True),
        (DATED.format("2027-08-23 - 2027-12-10"), {"first_day": "2028-01-17"}, ["2"], False),
        ({"2027-1": f"{NRC}1,A,Lu,7-9,,R\n", "2027-2": f"{NRC}2,A,Ma,7-9,,R\n"}, {}, ["1"], True),
        (f"{NRC}Otoño 2027\n1,A,Lu,7-9,,R\nPrimavera 2028\n2,A,Ma,7-9,,R\n", {}, ["1"], True),
    ],
)
def test_several_terms_are_a_question(files, answers, codes, is_needed):
    reading = read(files, **answers)
    assert [course.code for course in reading.data.courses] == codes
    assert [(question.key, question.is_needed) for question in reading.questions] == [("term", is_needed)]


def test_another_terms_rows_are_left_out_and_halves_are_one_term():
    assert fates(TERMS) == ["1", "It is of another term.", "2"]
    assert asked(DATED.format("2027-12-13 - 2028-01-14")) == {}


@pytest.mark.parametrize("cell", ["N/A", "TBA", "0", "-", "pendiente", "S/N", "?", "NA"])
def test_a_placeholder_is_no_nrc(cell):
    text = f"{NRC}1,A,Lu,7-9,Ana Ruiz,R\n{cell},B,Lu,9-10,Eva Paz,R\n{cell},B,Ma,9-10,Luz Gil,R\n"
    assert list(week(text)) == ["1", "B-Eva Paz", "B-Luz Gil"]
    assert list(week(text, choices={"no-code": "skip"})) == ["1"]


def test_a_placeholder_in_any_other_column_of_codes():
    assert each("groups", f"{GROUPS}X,N/A,Lu,7-9,,R\nY,-,Ma,7-9,,R\n") == {"X": (), "Y": ()}
    assert list(week("Subject,Number,Days,Time,Room\nNA,101,F,7-9,R\n")) == ["NA 101"]
    files = {"rooms": "room,capacity\nR,9\n", "courses": "course,lectures,groups\nTBA,1,N/A\n"}
    assert data_of(files).groups == ()
    assert "“TBA” is no code" in faults_of(files | {"courses": files["courses"] + "TBA,1,N/A\n"})[0]


def test_full_width_digits_are_the_same_code():
    assert list(week(f"{NRC}101,A,Lu,7-9,,R\n１０１,A,Ma,7-9,,R\n")) == ["101"]


def teaching(*cells):
    return NRC + "".join(f'{n},C{n},Lu,7-9,"{cell}",R{n}\n' for n, cell in enumerate(cells, 1))


@pytest.mark.parametrize(
    ("cell", "questions"),
    [
        ("No informado", {}),
        ("Docente por confirmar", {}),
        ("PENDIENTE DE ASIGNACIÓN", {}),
        ("S/P", {}),
        ("0", {}),
        ("Biology Staff", {"placeholder:biology-staff": "nobody"}),
        ("Academia de Física", {"office:academia-de-fisica": "nobody"}),
    ],
)
def test_nobody_yet(cell, questions):
    text = teaching(cell, cell)
    assert (read(text).data.professors, asked(text)) == ((), questions)
    assert len(read(text, choices=dict.fromkeys(questions, "person")).data.professors) == len(questions)


def test_a_person_in_two_rooms_clashes_and_a_name_in_three_is_a_question():
    assert asked(teaching("Ana Ruiz", "Ana Ruiz")) == {}
    assert asked(teaching(*["Zeta Zeta"] * 3)) == {"everywhere:zeta-zeta": "person"}


@pytest.mark.parametrize("joint", [" + ", "+", " & ", " / ", "/", " y ", " and ", "\n", ", ", " (P), "])
def test_co_teachers(joint):
    assert each("professors", teaching(f"Ana Ruiz{joint}Eva Paz", "Eva Paz"))["1"] == ("Ana Ruiz", "Eva Paz")


@pytest.mark.parametrize("name", ["José Ortega y Gasset", "PEREZ/LOPEZ JUAN", "Pérez López, Juan Carlos"])
def test_a_name_that_only_looks_like_two(name):
    assert each("professors", teaching(name)) == {"1": (name,)}


def test_a_terms_own_professors_come_back_as_they_are():
    data = read(teaching("Ana Ruiz", "Eva Paz", "Luz Gil")).data
    names = ("R + D", "Ruiz Ana", "Biology Staff", "Ｐ１")
    data = replace(data, professors=(*data.professors, *map(ProfessorData, names)))
    data = replace(data, courses=(replace(data.courses[0], professors=names), *data.courses[1:]))
    reading = read({"term.zip": term_bytes(data, "zip")})
    assert (reading.data, reading.questions) == (data, [])


def test_one_person_in_three_spellings():
    text = teaching("Dra. Ana Ruiz Paz", "RUIZ PAZ ANA", "Ana Ruiz Paz")
    assert set(each("professors", text).values()) == {("Ana Ruiz Paz",)}
    assert len(read(text, choices={"person:ana-ruiz-paz": "apart"}).data.professors) == 3


@pytest.mark.parametrize("other", ["A. Vázquez", "Ana Vasquez", "Ana Vázquez Paz"])
def test_other_words_are_likely_another_person(other):
    text = teaching("Ana Vázquez", other)
    ((key, chosen),) = asked(text).items()
    assert (chosen, len(read(text, choices={key: "one"}).data.professors)) == ("apart", 1)


def test_many_people_are_one_question():
    names = [
        name
        for given in ("Ana", "Eva", "Luz", "Leo", "Noé", "Paz")
        for name in (f"{given} Gil", f"Gil, {given}")
    ]
    assert (asked(teaching(*names)), len(read(teaching(*names)).data.professors)) == (
        {"person:066b7b": "one"},
        6,
    )


def test_every_table_reaches_a_stored_professor_in_another_spelling():
    files = {
        "courses": "course,lectures,professors\nN,1,RUIZ ANA\n",
        "professors": "professor,email\nDra. Ana Ruiz,a@example.org\n",
        "unavailable": 'kind,code,day\nprofessor,"Ruiz, Dra. Ana",Fri\n',
    }
    (one,) = read(files, read(teaching("Ana Ruiz")).data).data.professors
    assert (one.code, one.email, len(one.marks)) == ("Ana Ruiz", "a@example.org", 1)


@pytest.mark.parametrize(
    "text",
    [
        'CRN,Title,Days,Time,Building,Room\n1,"A\nB","Mon\nF","9-10\n9-11","N\nS","1\n2"\n',
        'CRN,Title,Days,Start,End,Room\n1,A,"Mon\nF","9:00\n9:00","10:00\n11:00","1\n2"\n',
        'CRN,Title,Schedule,Room\n1,A,"Mon 9-10\n\nF 9-11","1\n2"\n',
        'CRN,Title,Meeting Patterns\n1,A,"M | 9:00 AM - 10:00 AM | 1\n\n2 | F | 9:00 a.m. - 11:00 a.m."\n',
        "CRN,Title,Meeting Patterns\n1,A,Mon | 9:00-10:00 | 1; F | 9:00-11:00 | 2\n",
        "CRN,Title,Start,End,Mon,Fri\n1,A,9,10,1,\n1,A,9,11,,2\n",
    ],
)
def test_each_meeting_has_its_own_room(text):
    assert week(text, choices={"under-days": "rooms"}) == {"1": ["Mon 09:00 x1 1", "Fri 09:00 x2 2"]}


def test_lines_of_professors_and_lines_that_do_not_add_up():
    text = f'{NRC}1,A,"Lu\nVi","7-9\n9-11","Ana Ruiz\nEva Paz",R\n'
    assert each("professors", text) == {"1": ("Ana Ruiz",), "1-P2": ("Eva Paz",)}
    assert each("professors", text, choices={"professor-lines": "all"}) == {"1": ("Ana Ruiz", "Eva Paz")}
    assert "column F (Salon): This cell has 3" in faults_of({"a": text.replace(",R", ',"R\nS\nT"')})[0]


def test_workday():
    text = (
        "Course Listing,Section,Meeting Patterns\n"
        "XX 1 - One,XX 1-A - One,2027-01-11 - 2027-02-05 | M | 9:00 a.m. - 10:00 a.m. | Hall | Room: 1\n"
        "XX 1 - One,XX 1-B - One,2027-01-11 - 2027-02-05 | T (Alternate weeks) | 2:00 p.m. - 3:00 p.m. | B\n"
    )
    data = read(text).data
    assert week(text) == {"XX 1-A": ["Mon 09:00 x1 Hall Room: 1"], "XX 1-B": ["Tue 14:00 x1 B"]}
    assert [(c.name, c.subject, c.weeks) for c in data.courses] == [
        ("One", "XX 1", ""),
        ("One", "XX 1", "odd"),
    ]
    assert (data.first_day, data.last_day) == (date(2027, 1, 11), date(2027, 2, 5))


def test_rooms_under_the_days():
    text = "NRC,Materia,Inicio,Fin,Lunes,Martes\n1,A,8:00,9:00,Z2-021,2-302\n"
    assert (week(text), asked(text)) == ({"1": ["Mon 08:00 x1 Z2-021", "Tue 08:00 x1 2-302"]}, {})


def test_rows_that_are_no_classes():
    rows = {
        ",SCIENCES,,,,": "It is a heading.",
        "1,Total Quality,Lu,7-9,,R": "1",
        "Página 1 de 2,,,,,12/01/2027": "It is a page's header or footer.",
        ",,Ma,7-9,,R": "1",
        "2,B,By permission,,Eva Paz,": "It has no day and time.",
        "3,C,,Consultar,,": "It has no day and time.",
        "4,D,,9-11,,R": "It has a time but no day.",
        "Subtotal,4,,,,": "It is a total.",
        "Group Dynamics,,,,,": "It is a heading.",
        "5,E,Vi,7-9,,R": "5",
    }
    assert fates(NRC + "\n".join(rows)) == list(rows.values())


@pytest.mark.parametrize(
    ("first", "second", "groups"),
    [
        ("Grupo 1A", "Grupo 1B", ("1A", "1B")),
        ("Grupo:,1A", "Grupo:,1B", ("1A", "1B")),
        ("Grupo: 1A Turno: Matutino", "Grupo 1B - Vespertino", ("1A", "1B")),
        ("1A", "1B", ("1A", "1B")),
        ("Primer semestre - Grupo A", "3er semestre - Grupo A", ("1-A", "3-A")),
    ],
)
@pytest.mark.parametrize("above", [False, True])
def test_a_heading_gives_its_rows_a_group(first, second, groups, above):
    top = ["Materia,Dia,Hora,Salon", first]
    text = "\n".join([*(top[::-1] if above else top), "X,Lu,7-9,R", second, "X,Ma,7-9,R"])
    assert list(each("groups", text).values()) == [(group,) for group in groups]
    assert list(week(text, choices={"headings": "no", "heading-groups": "no"})) == ["X"]


def test_a_heading_beside_a_column_that_is_not_read():
    text = "Materia,Dia,Hora,Salon,Zz\nGrupo 1A,,,,a\nX,Lu,7-9,R,b\nGrupo 1B,,,,c\nX,Ma,7-9,R,d\n"
    assert list(week(text)) == ["X-1A", "X-1B"]


@pytest.mark.parametrize(
    "text",
    [
        f"{NRC}LUNES\n1,A,,7-9,,R\nMARTES\n1,A,,7-9,,R\n",
        "NRC,Materia,Hora,Salon\nLUNES\n1,A,7-9,R\nMARTES\n1,A,7-9,R\n",
        "Dia,NRC,Materia,Hora,Salon\nLunes,1,A,7-8,R\n,1,A,8-9,R\nMartes,1,A,7-8,R\n,1,A,8-9,R\n",
    ],
)
def test_a_day_that_is_written_once(text):
    assert week(text) == {"1": ["Mon 07:00 x2 R", "Tue 07:00 x2 R"]}


def test_a_heading_gives_its_rows_a_subject():
    text = "Clave,Secc,Dia,Hora,Salon\n,,MAT101 - Álgebra\n,1,Lu,7-9,R\n,,Ma,7-9,R\n,2,Vi,7-9,R\n"
    assert each("name", text.replace(",,MAT", "Materia: MAT")) == {
        "MAT101-1": "Álgebra",
        "MAT101-2": "Álgebra",
    }
    text = f"{NRC}MAT101 Álgebra\n1,,Lu,7-9,,R\nFIS101 Física\n2,,Ma,7-9,,R\n"
    assert each("subject", text) == {"1": "MAT101", "2": "FIS101"}


def test_a_row_that_continues_a_skipped_one_joins_no_other_course():
    text = f"{NRC}1,A,Lu,7-9,,R\n2,B,Ma,9-7,,R\n,,Vi,7-9,,R\n"
    assert week(text, skipped={"export.csv": {"3": ""}}) == {"1": ["Mon 07:00 x2 R"], "2": ["Fri 07:00 x2 R"]}


def test_a_timetable_with_no_times_says_so():
    (fault,) = faults_of({"export": f"{NRC}1,A,,ARRANGED,,\n2,B,TBA,TBA,,\n"})
    assert "No section has a day and time" in fault


@pytest.mark.parametrize(
    ("row", "key", "answer", "likely", "other"),
    [
        ("M-W,7-8,,R", "near-days", "range", "Mon Wed", "Mon Tue Wed"),
        ("L-V,7-8,,R", "far-days", "two", "Mon Tue Wed Thu Fri", "Mon Fri"),
        ("2,7-8,,R", "day-1", "sunday", "Tue", "Mon"),
        ("Lu Vi,7-8 y 10-11,,R", "times-by-day", "all", "Mon Fri", "Mon Mon Fri Fri"),
    ],
)
def test_doubtful_days(row, key, answer, likely, other):
    text = f"{NRC}1,A,{row}\n"
    found = (week(text, choices=choices)["1"] for choices in ({}, {key: answer}))
    assert [" ".join(block[:3] for block in blocks) for blocks in found] == [likely, other]


def test_dates_that_leave_day_and_month_open():
    text = "NRC,Materia,Dia,Hora,Salon,Fechas\n1,A,Lu,7-9,R,01/02/2027 - 04/06/2027\n2,B,Ma,7-9,R,\n"
    assert read(text, choices={"date-order": "month"}).data.last_day == date(2027, 4, 6)
    assert read(text.replace("01/02", "08/02")).data.last_day == date(2027, 6, 4)


def test_rooms_in_one_cell():
    text = f"{NRC}1,A,Lu Vi,7-9,,A1/A2\n"
    assert list(week(text)) == ["1", "1-R2"]
    assert week(text, choices={"several-rooms": "each"}) == {"1": ["Mon 07:00 x2 A1", "Fri 07:00 x2 A2"]}

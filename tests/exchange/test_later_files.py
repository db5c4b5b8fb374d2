"""An office's file as it lives on: with other terms beside it, rows called off, slips, and later versions."""

import io

import pytest
import xlwt
from openpyxl import Workbook
from openpyxl.styles import Font

from scheduling.exchange.bad_rows import bad_rows, skip_bad_rows
from scheduling.exchange.reading import read_source
from scheduling.exchange.tabular.tables import Answers
from tests.exchange.samples import COURSES, ROOMS, data_of, faults_of, ods_xml, reading_of, source_of, zipped
from tests.exchange.workbooks import xlsx

HEAD = "Clave,Materia,Grupo,Docente,Día,Hora,Aula\n"
ALGEBRA = "X1,Álgebra,1A,Ana Ruiz,Lunes,07:00-09:00,A1\n"
PHYSICS = "X2,Física,1A,Luis Mora,Martes,07:00-09:00,A1\n"


def read(files, base=None, choices=None, **answers):
    files = {"horario": files} if isinstance(files, str) else files
    reading = reading_of(files, base, capacity=40, choices=choices or {}, **answers)
    assert reading.faults == []
    return reading


def asked(reading):
    return {question.key: question.chosen for question in reading.questions}


def groups(reading):
    return {course.code: "+".join(course.groups) for course in reading.data.courses}


def rows(text):
    return [line.split(",") for line in text.splitlines()]


SPRING, AUTUMN = (
    HEAD + ALGEBRA + PHYSICS,
    HEAD + ALGEBRA.replace("Lunes", "Jueves") + "X3,Arte,1A,,Lunes,9-10,A1",
)


@pytest.mark.parametrize(
    "files",
    [
        {"h.xlsx": xlsx({"Ene-Jun 2027": rows(SPRING), "Ago-Dic 2027": rows(AUTUMN)})},
        {"a": f"Periodo ENERO-JUNIO 2027\n{SPRING}", "b": f"Periodo AGOSTO - DICIEMBRE 2027\n{AUTUMN}"},
        {
            "ene_jun_2027.xlsx": xlsx({"Hoja1": rows(SPRING)}),
            "ago_dic_2027.xlsx": xlsx({"Hoja1": rows(AUTUMN)}),
        },
    ],
)
def test_terms_on_separate_sheets_or_files_are_a_question(files):
    assert [question.key for question in read(files).questions if question.is_needed] == ["term"]
    assert list(groups(read(files, name="Agosto-Diciembre 2027"))) == ["X1", "X3"]


def test_sheets_that_repeat_their_courses_are_a_question_and_others_are_not():
    files = {"a": SPRING, "b": AUTUMN}
    assert asked(read(files)) == {"sheet": "all"}
    assert list(groups(read(files, choices={"sheet": "2"}))) == ["X1", "X3"]
    assert asked(read({"a": SPRING, "b": SPRING})) == {}
    assert asked(read({"a": HEAD + ALGEBRA, "b": HEAD + ALGEBRA.replace("Lunes", "Jueves")})) == {}


def test_a_course_keeps_its_code_as_sections_come_and_go():
    second = "X1,Álgebra,1B,Ana Ruiz,Viernes,07:00-09:00,A1\n"
    both = read(SPRING + second, read(SPRING).data)
    assert (groups(both), asked(both)) == ({"X1": "1A", "X2": "1A", "X1-1B": "1B"}, {})
    assert read(SPRING + second, both.data).data == both.data
    left = read(HEAD + second, both.data)
    assert groups(left) == groups(both)
    assert any(note.endswith("until you delete it: X1.") for note in left.notes)


def test_a_corrected_group_is_a_question():
    first = SPRING + "X1,Álgebra,1B,Eva Paz,Viernes,07:00-09:00,A1\n"
    base, mended = read(first).data, first.replace("Álgebra,1A", "Álgebra,1C")
    assert groups(reading := read(mended, base)) == {"X1-1A": "1C", "X1-1B": "1B", "X2": "1A"}
    assert asked(reading) == {"same-course:x1-1c": "same"}
    assert groups(read(mended, base, {"same-course:x1-1c": "new"})) == groups(read(first)) | {"X1-1C": "1C"}


def test_another_groups_file_need_not_overwrite_a_course():
    other = HEAD + "X1,Álgebra,2B,Eva Paz,Viernes,07:00-09:00,A1\n"
    assert asked(read(other, read(SPRING).data)) == {"other-groups:x1": "same"}
    added = read(other, read(SPRING).data, {"other-groups:x1": "new"})
    assert groups(added) == {"X1": "1A", "X2": "1A", "X1-2B": "2B"}
    assert read(other, added.data).data == added.data


def test_a_timetable_finds_its_offers_courses_but_not_one_of_another_name():
    offer = read("Clave,Materia,Carrera,Semestre,Grupo,Hrs/sem\nX1,Álgebra,ISC,3,3A,2\n")
    text = "Clave,Materia,Carrera,Semestre,Grupo,Día,Hora,Aula\nX1,Álgebra,ISC,3,3A,Lunes,07:00-09:00,A1\n"
    assert groups(read(text, offer.data)) == groups(offer) == {"X1-ISC-3A": "ISC-3A"}
    base = read(HEAD + ALGEBRA.replace("X1,Álgebra", "X1-2,Álgebra II")).data
    assert list(groups(read(HEAD + ALGEBRA, base))) == ["X1-2", "X1"]


def struck_xlsx(table, cells):
    book, content = Workbook(), io.BytesIO()
    for row in table:
        book.active.append(row)
    for down, across in cells:
        book.active.cell(down + 1, across + 1).font = Font(strike=True)
    book.save(content)
    return content.getvalue()


def struck_xls(table, cells):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet, styles = book.add_sheet("a"), (xlwt.easyxf(), xlwt.easyxf("font: struck_out on"))
    for down, row in enumerate(table):
        for across, text in enumerate(row):
            sheet.write(down, across, text, styles[(down, across) in cells])
    book.save(content)
    return content.getvalue()


def struck_ods(table, cells):
    cell = '<table:table-cell table:style-name="s"><text:p>{}</text:p></table:table-cell>'
    marked = [
        [cell.format(t) if (r, c) in cells else t for c, t in enumerate(row)] for r, row in enumerate(table)
    ]
    style = '<style:style style:name="s"><style:text-properties style:text-line-through-style="solid"/>'
    return zipped({"content.xml": ods_xml({"a": marked}).replace(">", f">{style}</style:style>", 1)})


def struck_xml(table, cells):
    cell = '<Cell StyleID="{}"><Data Type="String">{}</Data></Cell>'
    lines = (
        "".join(cell.format((r, c) in cells, t) for c, t in enumerate(row)) for r, row in enumerate(table)
    )
    return (
        '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
        '<Style ID="True"><Font StrikeThrough="1"/></Style><Worksheet Name="a"><Table>'
        f"<Row>{'</Row><Row>'.join(lines)}</Row></Table></Worksheet></Workbook>"
    )


@pytest.mark.parametrize("write", [struck_xlsx, struck_xls, struck_ods, struck_xml])
def test_a_struck_course_is_a_question_and_a_struck_room_is_not(write):
    files = {"h.xls": write(rows(SPRING + ",,,,Jueves,07:00-09:00,A1"), [(1, 6), (2, 0), (2, 1)])}
    reading = read(files)
    assert (asked(reading), [len(c.blocks) for c in reading.data.courses]) == ({"struck-rows": "skip"}, [1])
    assert list(reading.reasons.values()) == ["It is struck through."] * 2
    assert list(groups(read(files, choices={"struck-rows": "read"}))) == ["X1", "X2"]


@pytest.mark.parametrize("remark", ["CANCELADO", "Se canceló el grupo", "No se abre", "** Cancelled **"])
def test_a_remark_in_an_unread_column_may_cancel_its_row(remark):
    reading = read(
        f"{HEAD[:-1]},Observaciones\n{ALGEBRA[:-1]},Cancelación en trámite\n{PHYSICS[:-1]},{remark}"
    )
    assert (list(groups(reading)), asked(reading)) == (["X1"], {"cancelled-rows": "skip"})
    data = data_of({"rooms": ROOMS, "courses": f"course,lectures,Observaciones\nA,2,\nB,2,{remark}\n"})
    assert [course.code for course in data.courses] == ["A"]


def test_ditto_marks_and_words_repeat_the_cell_above():
    data = read(HEAD + ALGEBRA + "X2,Física,〃,Ídem,Martes,idem,''\n").data
    assert (len(data.professors), len(data.groups), len(data.rooms), len(data.courses)) == (1, 1, 1, 2)
    data = data_of({"rooms": ROOMS, "courses": "course,lectures,professors\nA,2,Ana\nB,'',''\n"})
    assert [(course.professors, len(course.blocks)) for course in data.courses] == [(("Ana",), 2)] * 2


@pytest.mark.parametrize(
    ("time", "start"),
    [("4:00-6:00", 16), ("04:00-06:00", 16), ("1-3", 13), ("4:00-18:00", 16), ("0500-0600", 5)],
)
def test_a_lone_early_hour_is_a_question(time, start):
    text = f"{HEAD}{ALGEBRA}X2,Física,1A,,Martes,18:00-20:00,A1\nX3,Arte,1A,,Jueves,{time},A1\n"
    choices = {"small-hours": "pm"} if time == "4:00-18:00" else {}
    reading = read(text, choices=choices)
    assert (list(asked(reading)), reading.data.courses[2].blocks[0].placed.start) == (
        ["small-hours"],
        start * 60,
    )


def test_a_semesters_heading_is_shown_as_written_and_is_not_repeated_in_its_groups():
    reading = read(f"{HEAD}PRIMER SEMESTRE\n{ALGEBRA}TERCER SEMESTRE\n{PHYSICS.replace('1A', 'A')}")
    assert "“PRIMER SEMESTRE”, “TERCER SEMESTRE”" in reading.questions[0].text
    assert groups(reading) == {"X1": "1A", "X2": "3-A"}


def test_a_stored_group_keeps_a_code_that_repeats_its_semester():
    base = read(HEAD + ALGEBRA.replace("1A", "1-1A")).data
    assert groups(read(f"{HEAD}PRIMER SEMESTRE\n{ALGEBRA}", base)) == {"X1": "1-1A"}


def test_a_mistyped_course_gets_a_suggestion():
    base = data_of({"rooms": ROOMS, "courses": COURSES + "MAT101-1B,,9,1,1,,\n"})
    for table in ("course,students\nmat101 1b,3\n", "course,day,start,room\nmat101 1b,Mon,07:00,A2\n"):
        name = "draft" if "day" in table else "courses"
        assert "Did you mean MAT101-1B?" in faults_of({name: table}, base)[0]
    assert "mat101 1b (MAT101-1B)" in read({"courses": "course,lectures\nmat101 1b,3\n"}, base).notes[0]


def test_rooms_and_groups_in_two_spellings_are_a_question():
    text = SPRING + "X1,Álgebra,1-A,Ana Ruiz,Jueves,07:00-09:00,a-1\nX3,Arte,1A,,Viernes,07:00-09:00,A01\n"
    reading = read(text)
    assert asked(reading) == {"group:1a": "one", "room:a1": "one", "alike-room:a1": "apart"}
    assert groups(reading) == {"X1": "1A", "X2": "1A", "X3": "1A"}
    assert [room.code for room in reading.data.rooms] == ["A1", "A01"]
    apart = read(text, choices={"group:1a": "apart", "room:a1": "apart"})
    assert (len(apart.data.groups), len(apart.data.rooms)) == (2, 3)
    assert not any("twice" in note for note in apart.notes)


@pytest.mark.parametrize("better", ["Ing. Juan Núñez", "Juan Núñez"])
def test_the_better_spelling_of_a_name_is_kept(better):
    text = HEAD + ALGEBRA.replace("Ana Ruiz", "JUAN NUÑEZ") + PHYSICS.replace("Luis Mora", better)
    assert [professor.code for professor in read(text).data.professors] == [better]


def test_times_without_rooms_may_be_pinned():
    text = (SPRING + "X3,Arte,1A,,Lunes;Jueves,09:10-10:25,A1\n").replace(",A1", ",")
    files = {"rooms": ROOMS, "horario": text}
    assert asked(read(files)) == {"no-rooms": "drop"}
    assert not any(block.pinned_time for course in read(files).data.courses for block in course.blocks)
    data = read(files, choices={"no-rooms": "pin"}).data
    pins = [[block.pinned_time for block in course.blocks] for course in data.courses]
    assert pins == [[(0, 420)], [(1, 420)], [(0, 550), (3, 550)]]
    assert read(files, data, {"no-rooms": "pin"}).data == data


def test_a_cell_has_a_limit_of_groups():
    text = HEAD + ALGEBRA.replace("1A", ";".join(map(str, range(300))))
    assert "at most 200 groups" in faults_of({"horario": text}, capacity=40)[0]


def test_wrong_rows_can_be_mended_while_m_is_open_but_are_not_skipped():
    answers = Answers(capacity=40)
    source = source_of({"h": HEAD + ALGEBRA.replace("Lunes", "LMV") + "X2,Arte,1A,,J,07:00-99:00,A1\n"})
    reading = read_source(source, answers)
    assert reading.asks_m
    assert [row.number for row in bad_rows(source, reading)] == [3]
    skip_bad_rows(source, answers, lambda: reading)
    assert not answers.skipped


def test_a_heading_ends_a_group_that_is_written_once():
    text = "Grupo,Clave,Día,Hora,Aula\n1A,X1,Lunes,7-8,A1\n,X2,Lunes,8-9,A1\nGrupo 2A\n,X3,Lunes,9-10,A1\n"
    assert groups(read(text + ",X4,Martes,9-10,A1\n")) == {"X1": "1A", "X2": "1A", "X3": "2A", "X4": "2A"}


def test_peoplesofts_page_has_guarded_cells_and_letters_for_its_status():
    table = rows('''Subject,Section,Class Status,Day,Time,Room
ADA 403,ADA 403_01,A,Mon,07:00-08:00,="206"
ADA 403,ADA 403_02,X,Tue,07:00-08:00,="206"''')
    data = read({"ps.xls": "<table>" + "".join("<tr><td>" + "<td>".join(row) for row in table)}).data
    assert ([c.code for c in data.courses], [room.code for room in data.rooms]) == (["ADA 403-01"], ["206"])


def test_two_terms_grids_share_no_class():
    grid = "Grupo: 1A\nHora,Lunes,Martes\n7:00-8:00,Arte / Ana Paz / A1,{0} / Eva Luna / A1\n"
    grid += "8:00-9:00,,{0} / Eva Luna / A1"
    files = {
        "g.xlsx": xlsx(
            {"Ene-Jun 2027": rows(grid.format("Física")), "Ago-Dic 2027": rows(grid.format("Ética"))}
        )
    }
    reading = read(files, name="Ago-Dic 2027")
    assert (groups(reading), list(asked(reading))) == ({"Arte-1A": "1A", "Ética-1A": "1A"}, ["term"])


def test_a_room_of_the_term_may_be_called_cancelled():
    files = {"rooms": "room,capacity\ncancelled,9\n", "horario": HEAD + ALGEBRA.replace("A1", "cancelled")}
    assert list(groups(read(files))) == ["X1"]

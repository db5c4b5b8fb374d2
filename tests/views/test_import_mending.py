import io

import pytest
from django.conf import settings
from django.urls import reverse
from openpyxl import load_workbook

from scheduling.domain.snapshot import term_data
from scheduling.exchange.usual import NEW_TERM_RULES
from scheduling.models import Term
from tests.exchange.samples import COURSES, ROOMS
from tests.views.test_files import press, send

FLAWED = (
    "NRC,Materia,Dia,Hora,Salon,Capacidad\n"
    "101,Cálculo,Lunes,08:00-10:00,A1,40\n"
    "102,=Física,Lunes,25:00-26:00,A1,40\n"
    "103,Arte,Funday,10:00-12:00,A1,40\n"
)
TWO_TERMS = (
    "Term,CRN,Title,Days,Time,Room,Room Capacity\n"
    "Fall,1,Logic,Mon,09:00-10:00,R1,30\nFall,2,Ethics,Tue,09:00-10:00,R1,30\n"
    "Spring,3,Rhetoric,Mon,09:00-10:00,R1,30\n"
)


@pytest.fixture
def admin(world, client_of):
    return client_of(world.admin)


def again(client, page, button="update", **fields):
    """Both forms of the preview, and the page that follows."""
    shown = {field.name: field.value() for field in page.context["mending"] if field.value() is not False}
    return client.get(press(client, page, button, **shown | fields).url, follow=True)


def codes(name):
    return sorted(Term.objects.get(name=name).courses.values_list("code", flat=True))


def test_one_row_is_mended_and_one_skipped_and_the_rest_is_imported(admin):
    page = send(admin, h_csv=FLAWED)
    assert page.context["mending"]["cell-0-3-3"].value() == "25:00-26:00"
    page = again(admin, page, **{"cell-0-3-3": "15:00-16:00", "skip-0-4": "on"})
    assert "4 rows: 2 read, 1 skipped, 1 heading." in page.text
    assert "1 row was skipped." in again(admin, page, "import").text
    assert codes("h") == ["101", "102"]
    assert term_data(Term.objects.get(name="h")).courses[1].blocks[0].placed.start == 15 * 60


def test_skipped_rows_are_downloaded_as_text_with_their_reasons_and_can_be_taken_back(admin):
    page = again(admin, send(admin, h_csv=FLAWED), "skip_all")
    content = admin.get(reverse("upload_skipped", args=[page.context["upload"].uid])).content
    header, first, second = load_workbook(io.BytesIO(content)).active.iter_rows()
    assert (header[2].value, first[0].value, second[0].value) == ("NRC", 3, 4)
    assert (first[3].value, first[3].data_type) == ("=Física", "s")
    assert "Funday" in second[1].value
    page = again(admin, page, **{"skip-0-4": None})
    assert [fault.row for fault in page.context["faults"]] == [4]
    assert len(again(admin, page, "as_written").context["faults"]) == 2


def test_a_change_made_together_with_import_is_shown_first(admin):
    page = again(admin, send(admin, h_csv=FLAWED), **{"cell-0-3-3": "15:00-16:00", "skip-0-4": "on"})
    assert "Your answers changed" in again(admin, page, "import", **{"cell-0-3-3": "16:00-17:00"}).text
    assert not Term.objects.filter(name="h").exists()


def test_a_coordinator_skips_the_rows_of_another_faculty(world, client_of):
    client = client_of(world.other)
    page = send(client, world.term, courses_csv="course,students,lectures\nCAL1-A,99,\nNEW,10,2\n")
    again(client, again(client, page, "skip_all"), "import")
    assert world.term.courses.filter(code="NEW").exists()
    assert world.term.courses.get(code="CAL1-A").students == 28


def test_the_page_of_rows_filters_and_searches(admin):
    page = again(admin, send(admin, h_csv=FLAWED), "skip_all")
    url = reverse("upload_rows", args=[page.context["upload"].uid, 1])

    def shown(**query):
        return [row.record.number for row in admin.get(url, query).context["table"].rows]

    assert (shown(), shown(fate="skipped"), shown(q="calculo")) == ([1, 2, 3, 4], [3, 4], [2])


def test_a_question_has_its_likely_answer_and_remembers_another_until_the_import(admin):
    page = send(admin, h_csv=TWO_TERMS)
    (question,) = page.context["form"].questions()
    other = next(value for value, label in question.field.choices if "Spring" in label)
    assert question.value() != other
    again(admin, page, **{question.name: other})
    again(admin, send(admin, h_csv=TWO_TERMS + "Spring,4,Music,Fri,09:00-10:00,R1,30\n"), "import")
    assert codes("h") == ["3", "4"]
    assert send(admin, next_csv=TWO_TERMS).context["form"][question.name].value() != other


def test_an_answer_does_not_travel_with_a_sheet_beside_the_one_that_raised_it(admin):
    rooms, rows = "room,capacity\nR1,30\n", "1,Logic,1,09:00-10:00,R1\n2,Ethics,2,09:00-10:00,R1\n"
    page = send(admin, rooms_csv=rooms, a_csv="CRN,Title,Day,Time,Room\n" + rows)
    again(admin, page, **{page.context["form"].questions()[0].name: "sunday"})
    for header, recalled in (("CRN,Title,Day,Time,Room\n", True), ("NRC,Materia,Dia,Hora,Salon\n", False)):
        assert send(admin, rooms_csv=rooms, b_csv=header + rows).context["plan"].answers.recalled is recalled


def test_the_rows_about_a_borrowed_professor_are_left_out(world, client_of):
    files = {
        "professors_csv": "professor,name\nP2,Otro\n",
        "unavailable_csv": "kind,code,day\nprofessor,P2,Mon\n",
    }
    accounts = send(client_of(world.other), world.term, **files).context["plan"].accounts
    assert [account.summary for account in accounts] == ["2 rows: 1 left out, 1 heading."] * 2


def match(client, page, number=1, **columns):
    url = reverse("upload_sheet", args=[page.context["upload"].uid, number])
    header = client.get(url).context["form"]["header"].value()
    client.post(url, {"table": "courses", "header": header})
    return client.post(url, {"table": "courses", "header": header, **columns}, follow=True)


ODD = {"column-0": "course", "column-1": "students"}


def students(page):
    changes = page.context["plan"].differences if "plan" in page.context else ()
    return [change.new.students for change in changes if change.kind == "course"]


def test_a_matching_holds_for_the_same_headers_below_other_titles_until_it_is_forgotten(world, admin):
    assert students(match(admin, send(admin, world.term, a_csv="Kurs,Hörer\nCAL1-A,30\n"), **ODD)) == [30]
    page = send(admin, world.term, b_csv="Herbst\nKURS,Hörer\nCAL1-A,31\n")
    assert (students(page), "given last time" in page.text) == ([31], True)
    assert students(send(admin, world.term, c_csv="Hörer,Kurs\n31,CAL1-A\n")) == []
    assert students(again(admin, page, "forget")) == []
    assert students(send(admin, world.term, b_csv="Kurs,Hörer\nCAL1-A,31\n")) == []


def test_a_coordinators_matching_is_nobody_elses(world, admin, client_of):
    owner, text = client_of(world.owner), "Kurs,Hörer\nCAL1-A,30\n"
    match(owner, send(owner, world.term, a_csv=text), **ODD)
    assert students(send(owner, world.term, a_csv=text)) == [30]
    assert students(send(admin, world.term, a_csv=text)) == []


def test_a_sheet_left_out_does_not_take_its_twin_with_it(admin):
    files = {"rooms_csv": ROOMS, "courses_csv": COURSES, "cursos_csv": COURSES.replace("ART", "OLD")}
    url = reverse("upload_sheet", args=[send(admin, **files).context["upload"].uid, 3])
    admin.post(url, {"table": "", "header": 1})
    tables = send(admin, **files).context["plan"].source.tables
    assert [table.name for table in tables] == ["rooms", "courses", ""]


def test_seats_are_remembered_for_a_mended_file(admin):
    text = "NRC,Materia,Dia,Hora,Salon\n101,Cálculo,Lunes,08:00-10:00,A1\n"
    again(admin, send(admin, h_csv=text), capacity=35)
    plan = send(admin, h_csv=text.replace("101", "201")).context["plan"]
    assert (plan.reading.faults, plan.reading.data.rooms[0].capacity) == ([], 35)


def test_unsure_columns_open_the_matcher_with_the_first_rows(admin):
    page = send(admin, h_csv="101,Cálculo,Lunes,08:00-10:00,A1\n102,Física,Martes,08:00-10:00,A2\n")
    assert all(words in page.text for words in ("Check our guesses", "<td>Física</td>"))
    form = page.context["form"]
    saved = admin.post(page.request["PATH_INFO"], {field.name: field.value() for field in form}, follow=True)
    assert len(saved.context["plan"].reading.data.courses) == 2


def test_a_term_begun_from_an_offer_has_a_new_terms_rules_and_leads_to_its_rooms(admin):
    page = again(
        admin, send(admin, oferta_csv="Materia,Grupo,Docente,Hrs/sem\nArte,1A,Ana Paz,4\n"), "import"
    )
    assert "Add the rooms" in page.text
    assert term_data(Term.objects.get(name="oferta")).rules == NEW_TERM_RULES


def test_codes_after_guessed_times_are_offered_as_rooms(admin):
    text = (
        "Cve. Mat.,Días imp.,Hr. Ent.,Hr. Sal.,Dónde\nX1,Lunes,08:00,10:00,A1\nX2,Martes,08:00,10:00,B-12\n"
    )
    assert send(admin, h_csv=text).context["form"]["column-4"].value() == "room"


def test_the_seats_of_one_campus_are_not_anothers(admin):
    text = "NRC,Materia,Dia,Hora,Salon\n101,Cálculo,Lunes,08:00-10:00,A1\n"
    again(admin, send(admin, h_csv=text), capacity=35)
    assert send(admin, h_csv=text.replace("A1", "A11")).context["plan"].reading.lacks_seats


def test_an_answer_about_one_grid_does_not_reach_a_grid_with_other_titles(admin):
    grid = "{}\nHora,Lunes,Martes,Miércoles\n07:00-08:00,X100 Uno,,X200 Dos\n08:00-09:00,X100 Uno,,\n".format
    page = send(admin, g_csv=grid("Norte 2027"))
    again(admin, page, **{page.context["form"].questions()[0].name: "professor"})
    titles = ("Norte 2028", "Sur 2027")
    assert [send(admin, g_csv=grid(title)).context["plan"].answers.recalled for title in titles] == [
        True,
        False,
    ]


def test_a_coordinators_timetable_brings_courses_and_says_that_it_brings_no_places(world, client_of):
    client, rooms = client_of(world.owner), world.term.rooms.count()
    page = send(client, world.term, h_csv="NRC,Materia,Dia,Hora,Salon\n101,Arte,Lunes,08:00-10:00,Z9\n")
    assert "Only the office puts times and rooms in the draft." in page.text
    again(client, again(client, page, **{page.context["form"].questions()[0].name: "drop"}), "import")
    assert world.term.courses.get(code="101").space.rooms.exists()
    assert world.term.rooms.count() == rooms


def test_a_start_can_be_mended_where_its_end_is_wrong(admin):
    page = send(admin, h_csv="NRC,Dia,Inicio,Fin,Salon\n1,Lunes,18:00,16:00,A1\n")
    assert [field.value() for field in page.context["mending"].open[0].cells] == ["18:00", "16:00"]


def test_the_preview_words_days_and_settings_in_the_readers_language(world, admin):
    admin.cookies[settings.LANGUAGE_COOKIE_NAME] = "es"
    files = {
        "rules_csv": "setting,value\nlunch_from,12:15\ngaps,7\n",
        "pins_csv": "course,day,start\nCAL1-A,Thu,9\n",
    }
    text = send(admin, world.term, **files).text
    assert [words in text.lower() for words in ("jue 09:00", "12:15", "horas muertas", "lunch_from")] == [
        1,
        1,
        1,
        0,
    ]

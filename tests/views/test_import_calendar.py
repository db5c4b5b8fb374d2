"""The zone and dates of a term that an import makes."""

from datetime import date

import pytest
from django.core.management import CommandError

from scheduling.exchange.reading import open_files, read_source
from scheduling.exchange.sources.sheet import File
from scheduling.exchange.tabular.tables import Answers
from scheduling.models import Term
from tests.exchange.samples import COURSES, ROOMS
from tests.management.test_import_term import refusal, run
from tests.views.test_files import press, send

FIRST, LAST = date(2027, 1, 11), date(2027, 5, 21)
APART = "Start Date,End Date"


def timetable(headers, *dates):
    rows = (f"{n},C{n},Mon,{7 + n}:00-{8 + n}:00,P{n},R,30,{cells}\n" for n, cells in enumerate(dates))
    return f"CRN,Title,Days,Time,Instructor,Room,Capacity,{headers}\n{''.join(rows)}"


DATED = timetable(APART, "2027-01-11,2027-05-21")


def read(text):
    reading = read_source(open_files([File("t.csv", text.encode())], "t", Answers()), Answers())
    assert not reading.faults
    return reading.data.first_day, reading.data.last_day, "\n".join(reading.notes)


def calendar(name):
    return Term.objects.values_list("first_day", "last_day", "time_zone").get(name=name)


def offered(page):
    return tuple(page.context["form"][name].value() for name in ("first_day", "last_day", "time_zone"))


@pytest.fixture
def admin(world, client_of):
    return client_of(world.admin)


@pytest.mark.parametrize(
    "text",
    [
        timetable(APART, "1/11/27,5/21/27", "TBA,", "1/11/27,5/20/27"),
        timetable("Fecha inicio,Fecha fin", "11/01/2027,21/05/2027"),
        timetable("Fecha inicio,Fecha fin", "11-ENE-27,21-MAY-27"),
        timetable("Dates", "2027-01-11 - 2027-05-21"),
        timetable("Dates", '"Jan 11, 2027 - May 21, 2027"'),
        timetable("Fechas", "11/01/2027 al 21/05/2027"),
        timetable("Dates", '"1/11/27-5/21/27\n1/12/27-5/20/27"'),
    ],
)
def test_a_registrars_dates_are_the_terms(text):
    assert read(text) == (FIRST, LAST, "")


def test_exams_and_cancelled_rows_do_not_lengthen_the_term():
    rows = ("2027-01-11,2027-05-21,", "2027-06-01,2027-06-01,", "2026-08-01,2027-07-01,Cancelled")
    assert read(timetable(f"{APART},Status", *rows))[:2] == (FIRST, LAST)


def test_courses_with_dates_of_their_own_get_weeks():
    first, last, notes = read(timetable(APART, "2027-01-11,2027-03-05", "2027-03-08,2027-05-21"))
    assert (first, last) == (FIRST, LAST)
    assert "meet only in some weeks: 0 (weeks 1–8), 1 (weeks 9–19)." in notes


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (timetable(APART, "01/02/2027,05/06/2027"), "row 2, column H (Start Date): In “01/02/2027” the day"),
        (timetable("Dates", "01/11-05/21"), "row 2, column H (Dates): “01/11” is not a date"),
        (timetable(APART, "2027-01-11,2027-01-11", "2027-01-12,2027-01-12"), ""),
    ],
)
def test_dates_that_leave_doubt_are_not_guessed(text, said):
    first, last, notes = read(text)
    assert (first, last) == (None, None)
    assert said in notes


def test_what_the_preview_offers_is_stored_by_one_press(admin):
    Term.objects.update(time_zone="America/Tijuana")
    Term.objects.create(name="Never set", slug="never-set")
    page = send(admin, horario_csv=DATED)
    assert offered(page) == (FIRST, LAST, "America/Tijuana")
    press(admin, page)
    assert calendar("horario") == (FIRST, LAST, "America/Tijuana")


def test_the_term_table_is_offered_first_and_answers_replace_it_by_one_press(admin):
    table = "name,first_day,last_day,time_zone\nNew,2027-01-11,2027-05-21,Europe/Madrid\n"
    page = send(admin, term_csv=table, rooms_csv=ROOMS, courses_csv=COURSES)
    assert offered(page) == (FIRST, LAST, "Europe/Madrid")
    press(admin, page, first_day="2027-02-01", last_day="", time_zone="Bogotá")
    assert calendar("New") == (date(2027, 2, 1), None, "America/Bogota")


def test_answers_outlast_an_update_of_the_preview(admin):
    page = send(admin, horario_csv=DATED)
    page = admin.get(press(admin, page, "update", first_day="2027-01-18", time_zone="UTC").url)
    assert offered(page) == (date(2027, 1, 18), LAST, "UTC")
    press(admin, page)
    assert calendar("horario") == (date(2027, 1, 18), LAST, "UTC")


def test_wrong_answers_import_nothing(admin):
    page = press(admin, send(admin, horario_csv=DATED), last_day="2026-05-21", time_zone="Mars")
    assert set(page.context["form"].errors) == {"last_day", "time_zone"}
    assert Term.objects.count() == 1


def test_a_stored_term_keeps_its_calendar(admin, world):
    before = calendar(world.term.name)
    page = send(admin, world.term, horario_csv=timetable(APART, "2020-01-13,2020-05-22"))
    press(admin, page, time_zone="Asia/Tokyo")
    assert world.term.courses.filter(name="C0").exists()
    assert calendar(world.term.name) == before


def test_the_command_says_what_is_unset_and_takes_it(db, tmp_path):
    (path := tmp_path / "t.csv").write_text(timetable("Start Date", "2027-01-11"))
    said = run("import_term", path)
    assert [option in said for option in ("--first-day", "--last-day", "--time-zone")] == [False, True, True]
    assert "before the first" in refusal("import_term", path, "--last-day", "2026-05-21")
    with pytest.raises(CommandError, match="is not a time zone"):
        run("import_term", path, "--time-zone", "Mars")
    said = run("import_term", path, "--last-day", "2027-05-21", "--time-zone", "mexico city")
    assert "--" not in said
    assert calendar("t") == (FIRST, LAST, "America/Mexico_City")

import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import load_workbook

from scheduling.domain.entry.store import create_term
from scheduling.domain.snapshot import term_data
from scheduling.exchange.writing import term_bytes
from scheduling.models import Submission, Term
from scheduling.models.imports import Upload, UploadedFile
from scheduling.models.runs import Run, Status
from tests.exchange.samples import COURSES, ITC, MEETINGS, ROOMS, as_bytes, rich_term
from tests.processes import wait_for
from tests.runs import endless, launched
from tests.world import REASON, small_term


def send(client, term=None, pasted="", **files):
    url = reverse("files", args=[term.slug]) if term else reverse("term_upload")
    sent = [SimpleUploadedFile(name.replace("_", "."), as_bytes(text)) for name, text in files.items()]
    return client.post(url, {"files": sent, "pasted": pasted}, follow=True)


def press(client, page, button="import", **fields):
    """Post the preview's form as a browser would."""
    form = page.context["form"]
    shown = {field.name: field.value() for field in form if field.value() is not False}
    data = shown | {"seen": page.context["plan"].digest, button: ""} | fields
    return client.post(page.request["PATH_INFO"], {k: v for k, v in data.items() if v is not None})


@pytest.fixture
def admin(world, client_of):
    return client_of(world.admin)


def test_a_new_term_is_made_only_after_its_preview(admin):
    page = send(admin, rooms_csv=ROOMS, courses_csv=COURSES)
    assert "Ready to import" in page.text
    assert Term.objects.count() == 1
    press(admin, page, name="Autumn")
    assert Term.objects.get(name="Autumn").courses.count() == 3
    assert not UploadedFile.objects.exists()


def test_paging_a_preview_reads_no_file_until_an_answer_changes(admin):
    page = send(admin, horario_csv=MEETINGS)

    def rereads():
        with CaptureQueriesContext(connection) as queries:
            assert admin.get(page.request["PATH_INFO"], {"page": 1}).status_code == 200
        return any(UploadedFile._meta.db_table in query["sql"] for query in queries)

    assert not rereads()
    press(admin, page, "update", capacity=40)
    assert rereads()
    assert "Ready to import" in admin.get(page.request["PATH_INFO"], {"q": "a"}).text


def test_an_itc_instance_becomes_a_term(admin):
    press(admin, send(admin, toy_ctt=ITC))
    data = term_data(Term.objects.get(name="toy"))
    assert (len(data.periods), data.rules.isolated, data.courses[0].min_days) == (3, 2, 2)


def test_a_fet_export_is_uploaded_with_what_it_loses(admin, world):
    content = admin.get(reverse("term_export", args=[world.term.slug, "fet"])).text
    rule = "ConstraintTeachersMaxRoomChangesPerDay"
    extra = f"<{rule}><Weight_Percentage>100</Weight_Percentage></{rule}>"
    page = send(
        admin, term_fet=content.replace("</Time_Constraints_List>", f"{extra}</Time_Constraints_List>")
    )
    assert "Not carried over" in page.text
    assert f"Changes of room for teachers ({rule}) <span" in page.text
    press(admin, page, "update", name="From FET")
    page = admin.get(page.request["PATH_INFO"])
    assert "1 hard constraint of the FET file is left out" in page.text
    assert "Tick this to go on" in press(admin, page).text
    assert not Term.objects.filter(name="From FET").exists()
    press(admin, page, without="on")
    assert Term.objects.get(name="From FET").courses.count() == 3


def test_a_taken_name_is_refused(admin, world):
    page = send(admin, rooms_csv=ROOMS, courses_csv=COURSES)
    again = admin.get(press(admin, page, name=world.term.name).url)
    assert "There is already a term called" in again.text
    assert Term.objects.count() == 1


def test_the_preview_names_the_cell_and_nothing_is_imported(admin, world):
    page = send(admin, world.term, courses_csv="course,lectures,blocks\nOK,2,2\nBAD,5,2+2\n")
    assert "courses.csv, row 3, column C (blocks)" in page.text
    assert 'name="import"' not in page.text
    press(admin, page)
    assert world.term.courses.count() == 3


def test_the_preview_shows_old_and_new_values_with_their_cell(admin, world):
    page = send(admin, world.term, pasted="Curso\tAlumnos\nCAL1-A\t31\n")
    assert "Students (B):</span> <del>28</del> → <strong>31</strong>" in page.text
    assert "Pasted cells, row 2" in page.text


def test_a_double_click_imports_once(admin, world):
    page = send(admin, world.term, courses_csv="course,lectures\nNEW,2\n")
    assert [press(admin, page).status_code for _ in range(2)] == [302, 302]
    assert world.term.changes.count() == 1


def test_a_change_since_the_preview_is_shown_before_it_is_overwritten(admin, world):
    page = send(admin, world.term, courses_csv="course,students\nCAL1-A,31\n")
    world.term.courses.filter(code="CAL1-A").update(students=29)
    again = admin.get(press(admin, page).url)
    assert "has changed since the preview" in again.text
    assert world.term.courses.get(code="CAL1-A").students == 29


def test_the_page_asks_for_m_and_for_seats(admin):
    page = send(admin, horario_csv=MEETINGS.replace(",A,", ",L,"))
    assert {"m", "capacity"} <= set(page.context["form"].fields)
    press(admin, page, "update", m=1, capacity=40)
    page = admin.get(page.request["PATH_INFO"])
    press(admin, page, "update", **{f"seats-{b'B2'.hex()}": 25})
    press(admin, admin.get(page.request["PATH_INFO"]))
    term = Term.objects.get(name="horario")
    assert dict(term.rooms.values_list("code", "capacity")) == {"A1": 40, "B2": 25}
    assert set(term.placements.values_list("day", flat=True)) == {0, 1, 3}


def test_the_starting_draft_can_be_declined(admin):
    page = send(admin, horario_csv=MEETINGS)
    press(admin, page, "update", capacity=40)
    press(admin, admin.get(page.request["PATH_INFO"]), draft=None)
    term = Term.objects.get(name="horario")
    assert (term.courses.count(), term.placements.count()) == (2, 0)


@pytest.mark.parametrize(("header", "row"), [("Lokal\tSitze\n", 1), ("", 0)])
def test_columns_are_matched_by_hand(admin, world, header, row):
    page = send(admin, world.term, pasted=f"{header}Z9\t77\n")
    url = reverse("upload_sheet", args=[page.context["upload"].uid, 1])
    # The values show rooms, so only another table reshapes the sheet.
    assert admin.post(url, {"table": "groups", "header": row}).url == url
    assert admin.post(url, {"table": "rooms", "header": row}).url == url
    twice = admin.post(url, {"table": "rooms", "header": row, "column-0": "room", "column-1": "room"})
    assert "Another column is already" in twice.text
    done = admin.post(url, {"table": "rooms", "header": row, "column-0": "room", "column-1": "capacity"})
    press(admin, admin.get(done.url))
    assert world.term.rooms.get(code="Z9").capacity == 77


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({}, "Choose a file"),
        ({"rooms_csv": ""}, "No table was found"),
        ({"term_xlsx": "PK\x03\x04 cut short"}, "damaged"),
        ({"rooms_csv": "room,capacity\nA\0\1,3\n"}, "is not text"),
        ({"x_ctt": "Name: x"}, "has no"),
        ({"x_fet": "<fet>"}, "not well-formed"),
    ],
)
def test_bad_files_get_a_sentence(admin, files, said):
    assert said in send(admin, **files).text


def test_markup_stays_text(admin, world):
    page = send(admin, world.term, pasted="course\tlectures\t<i>x\n<b>C</b>\t2\t\n<u>\t<s>\t\n")
    url = reverse("upload_sheet", args=[page.context["upload"].uid, 1])
    for text in (page.text, admin.get(url).text):
        assert "&lt;b&gt;C" in text
        assert not any(tag in text for tag in ("<b>", "<i>x", "<u>", "<s>"))


def test_queries_do_not_grow_with_rows(admin, world):
    def queries(rows):
        page = send(admin, world.term, courses_csv="course,lectures\n" + "".join(f"N{n},1\n" for n in rows))
        with CaptureQueriesContext(connection) as captured:
            press(admin, admin.get(page.request["PATH_INFO"]))
        return len(captured)

    assert queries(range(2)) == queries(range(10, 50))
    assert world.term.courses.count() == 45


def test_a_coordinator_downloads_only_their_own(world, client_of):
    response = client_of(world.other).get(reverse("term_export", args=[world.term.slug, "zip"]))
    archive = zipfile.ZipFile(io.BytesIO(response.content))
    text = "".join(archive.read(name).decode() for name in archive.namelist())
    assert "WRIT-A" in text
    assert not any(secret in text for secret in ("CAL1", "Núñez", REASON))


def test_closing_entry_stops_a_coordinator_even_at_the_preview(world, client_of):
    client = client_of(world.owner)
    page = send(client, world.term, courses_csv="course,lectures\nNEW,2\n")
    Term.objects.update(entry_open=False)
    press(client, page)
    assert world.term.courses.count() == 3
    assert send(client, world.term, courses_csv=COURSES).status_code == 403
    assert client.get(reverse("term_export", args=[world.term.slug, "xlsx"])).status_code == 302
    Submission.objects.create(term=world.term, faculty=world.owner.faculties.get(), reopened=True)
    press(client, page)
    assert world.term.courses.get(code="NEW").faculty.name == "Engineering"


def test_discarding_forgets_the_files(admin):
    upload = send(admin, rooms_csv=ROOMS).context["upload"]
    admin.post(reverse("upload_discard", args=[upload.uid]))
    assert not Upload.objects.exists()


def test_a_coordinators_template_has_only_their_tables(world, client_of):
    content = client_of(world.owner).get(reverse("import_template")).content
    assert load_workbook(io.BytesIO(content)).sheetnames == [
        *("courses", "professors", "unavailable", "room_requests", "limits", "relations", "help")
    ]


def test_an_import_does_not_wait_for_a_solve(admin, start_worker):
    term = create_term(endless(small_term("Busy")))
    start_worker("solve")
    run = launched(term, seconds=3600)
    running = Run.objects.filter(pk=run.pk, status=Status.RUNNING)
    wait_for(running.exists)
    press(admin, send(admin, term, courses_csv="course,lectures\nNEW,2\n"))
    assert term.courses.filter(code="NEW").exists()
    assert running.exists()


def test_what_an_import_changed_reads_in_the_history(admin, world):
    press(admin, send(admin, world.term, t_zip=term_bytes(rich_term(), "zip")))
    page = admin.get(reverse("history", args=[world.term.slug]))
    assert all(text in page.text for text in ("Constitución", "Mon 09:00 A101", "WEB"))
    assert "second line" not in page.text

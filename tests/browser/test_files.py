from playwright.sync_api import expect

from scheduling.models import Term
from tests.browser.chromium import assert_accessible, assert_fits_a_phone, sign_in
from tests.exchange.samples import MEETINGS


def check(page, heading):
    expect(page.get_by_role("heading", name=heading, exact=True)).to_be_visible()
    assert_accessible(page)
    assert_fits_a_phone(page)


def test_an_admin_starts_a_term_from_a_registrars_file(page, world):
    sign_in(page, "admin")
    page.goto("/uploads/new/")
    check(page, "A new term from files")
    wrong = "103,Arte,001,J,2500-2659,,A1\n"
    content = (MEETINGS.replace(",A,", ",L,").replace("0700-0759", "early") + wrong).encode("cp1252")
    page.set_input_files("[name=files]", {"name": "horario.csv", "mimeType": "text/csv", "buffer": content})
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("Wednesday").check()
    page.get_by_label("Seats in each room").fill("40")
    page.get_by_label("B2").fill("25")
    page.get_by_role("button", name="Update the preview").click()
    check(page, "Not ready to import")
    page.get_by_label("E (Hora)").first.fill("0700-0759")
    page.get_by_label("Skip this row").last.check()
    page.get_by_role("button", name="Check again").click()
    check(page, "Ready to import")
    expect(page.get_by_text("6 rows: 2 read, 2 joined with others, 1 skipped, 1 heading.")).to_be_visible()
    page.get_by_role("searchbox").fill("calculo")
    expect(page.locator("tbody tr")).to_have_count(1)
    page.get_by_label("Name of the term").fill("Otoño")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("The files were imported.")).to_be_visible()
    term = Term.objects.get(name="Otoño")
    assert (term.placements.count(), term.rooms.get(code="B2").capacity) == (4, 25)


def test_a_coordinator_pastes_cells_and_matches_their_columns(page, world):
    sign_in(page, "owner")
    page.goto(f"/terms/{world.term.slug}/files/")
    check(page, "Import and export")
    page.get_by_label("Or paste cells").fill("Kurs\tHörer\nCAL1-A\t30\n")
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("This sheet holds").select_option(label="Courses")
    page.get_by_label("A (Kurs)").select_option(label="Course code")
    page.get_by_label("B (Hörer)").select_option(label="Students")
    check(page, "Match columns")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("tbody")).to_contain_text("28 → 30")
    page.get_by_role("button", name="Import", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Workbook").click()
    assert download.value.suggested_filename == "spring-2027.xlsx"
    assert world.term.courses.get(code="CAL1-A").students == 30

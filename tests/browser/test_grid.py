"""The courses list as a spreadsheet, by keyboard alone."""

from playwright.sync_api import expect

from scheduling.models import Change
from tests.browser.chromium import assert_accessible, assert_fits_a_phone, sign_in

CELLS = "**/courses/cells/*"


def open_courses(page, world):
    sign_in(page, "owner")
    page.goto(f"/terms/{world.term.slug}/courses/")
    page.locator("[name=q]").press("ArrowDown")
    return page.keyboard, page.locator("#grid-panel [role=status]")


def press(keyboard, *keys):
    for key in keys:
        keyboard.press(key)


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")


def stored(world, field):
    return list(world.term.courses.filter(faculty__name="Engineering").values_list(field, flat=True))


def test_paste_type_ahead_fill_down_and_undo(page, world, monkeypatch):
    keyboard, status = open_courses(page, world)
    press(keyboard, "Control+ArrowDown")
    paste(page, "".join(f'N{n}\t"New ""{n}"""\t\t\t\t2\r\n' for n in range(7)))
    expect(status).to_have_text("Saved.")
    press(keyboard, "Control+ArrowDown", *"N7", "Tab")
    keyboard.type("Álgebra")
    press(keyboard, *["Tab"] * 4, "1", "Enter")
    expect(status).to_have_text("Saved.")
    assert stored(world, "name")[-2:] == ['New "6"', "Álgebra"]

    # The server answers nothing until all ten are typed.
    held = []
    page.route(CELLS, lambda route: held.append(route), times=1)
    press(keyboard, "Control+ArrowUp", *["ArrowRight"] * 4)
    keyboard.type("".join(f"{n}\n" for n in range(11, 21)))
    expect(status).to_have_text("Saving…")
    held[0].continue_()
    expect(status).to_have_text("Saved.")
    assert stored(world, "students") == list(range(11, 21))

    press(keyboard, "Control+ArrowUp")
    page.locator("td:focus").click()
    press(keyboard, "Shift+ArrowDown", "Shift+ArrowDown", "Control+d", "Control+c")
    expect(status).to_have_text("Saved.")
    assert page.evaluate("navigator.clipboard.readText()") == "11\n11\n11\n"
    assert stored(world, "students")[:4] == [11, 11, 11, 14]
    monkeypatch.setattr("scheduling.views.workspace.courses.COORDINATOR_PAGE_SIZE", 2)
    page.get_by_role("link", name="Code").click()
    press(keyboard, "Control+z")
    expect(status).to_have_text("It is undone.")
    assert stored(world, "students")[:4] == [11, 12, 13, 14]

    # What is typed after a page's last row goes neither over that row nor into a new one.
    page.locator("tbody td:nth-child(6)").last.click()
    keyboard.type(" 2\n3\n")
    expect(page.locator(".grid-notes")).to_contain_text("was not entered")
    expect(page.locator("tbody tr")).to_have_count(2)
    expect(page.locator("tbody :checked")).to_have_count(0)
    press(keyboard, "PageDown")
    expect(page.locator("td:focus")).to_have_text("13")
    assert stored(world, "students")[:4] == [11, 2, 13, 14]


def test_nothing_typed_is_lost_or_written_over_somebody_elses(page, world):
    hidden = [world.term.groups.create(code=code) for code in ("G3", "G4")]
    world.term.courses.get(code="CHEM-A").groups.add(*hidden)
    keyboard, status = open_courses(page, world)
    panel, first = page.locator("#grid-panel"), page.locator("tbody tr").first.locator("td").nth(5)
    world.term.courses.filter(code="CHEM-A").update(students=22, version=1)
    press(keyboard, *["ArrowRight"] * 4)
    keyboard.type("many\n21\n")
    expect(status).to_have_text("Not saved: 2")
    expect(first).to_have_text("many")
    expect(panel).to_contain_text("Enter a whole number.")
    expect(panel).to_contain_text("It now holds “22”.")
    assert_accessible(page)
    assert not Change.objects.exists()
    press(keyboard, "ArrowUp", "Control+Enter", "ArrowUp", "Escape")
    expect(status).to_have_text("Saved.")
    assert stored(world, "students") == [28, 21]

    page.route(CELLS, lambda route: route.abort(), times=1)
    press(keyboard, "F2", "Backspace", "9", "Enter")
    expect(status).to_have_text("Not saved: 1")
    page.once("dialog", lambda question: question.accept())
    page.reload()
    expect(first).to_have_text("29")
    assert_fits_a_phone(page)
    panel.get_by_role("button", name="Try again").click()
    expect(status).to_have_text("Saved.")
    assert stored(world, "students") == [29, 21]

    page.get_by_role("gridcell", name="G1 +2").click()
    keyboard.type("G3\n")
    expect(panel).to_contain_text("Taken out of CHEM-A: G1; G4.")
    press(keyboard, "ArrowUp", "ArrowLeft")
    keyboard.type("María Núñez Ruiz\n")
    panel.get_by_role("button", name="Use María Núñez").click()
    expect(status).to_have_text("Saved.")
    assert world.term.courses.get(code="CHEM-A").professors.get().code == "P1"

    press(keyboard, "Control+ArrowDown", "Home", "ArrowRight")
    paste(page, "N1\tNew\t\t\t\tlong")
    added = page.locator("tbody tr").last
    for button, left in (("Discard", "N1New"), ("Discard the row", "CHEM-A")):
        panel.get_by_role("button", name=button, exact=True).click()
        expect(added).not_to_contain_text("long")
        expect(added).to_contain_text(left)
        press(keyboard, "Control+z")
        expect(added).to_have_text("N1Newlong")

"""An admin writes the institution's standard times, and changes one that courses have."""

from playwright.sync_api import expect

from scheduling.domain.entry.store import create_term
from tests.browser.chromium import sign_in
from tests.browser.test_office import check, fill, follow, press
from tests.views.office.varied import courses_of, varied_term
from tests.world import make_user


def test_patterns_are_written_and_changed(page):
    term = create_term(varied_term())
    sign_in(page, make_user("admin", "admin").username)
    page.goto(f"/terms/{term.slug}/settings/patterns/")
    press(page, "Add Evening 170")
    check(page)

    follow(page, "Add a pattern")
    page.get_by_label("Mon", exact=True).check()
    fill(page, code="Bells", **{"run-end": "9:00"})
    press(page, "Add these to the list")
    page.get_by_role("button", name="Add a row").click()
    fill(page, **{"row4-days": "Fri", "row4-start": "9:05", "row4-end": "9:55"})
    page.get_by_role("group", name="Row 1").get_by_label("Remove").check()
    page.press("[name=row4-end]", "Enter")
    expect(page.get_by_role("status")).to_contain_text("Bells is saved")
    assert term.patterns.get(code="Bells").rows == [[[0], 480, 530, 0], [[4], 545, 595, 0]]

    follow(page, "Twice")
    fill(page, **{"row1-end": "15:20"})
    press(page, "Save")
    check(page)
    press(page, "Change the pattern")
    assert {block.placed.end for block in courses_of(term)["TT-2"].blocks} == {920}

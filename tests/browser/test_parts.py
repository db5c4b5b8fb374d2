"""A coordinator gives a course weeks, a pattern, another code and a second room."""

from playwright.sync_api import expect

from tests.browser.chromium import sign_in
from tests.browser.test_workspace import looks_right, press
from tests.views.workspace.varied import add_pattern, pins
from tests.world import THU, TUE, make_world


def test_a_course_gets_weeks_a_pattern_a_second_code_and_a_second_room(page):
    term = make_world().term
    add_pattern(term)
    sign_in(page, "owner")
    press(page, "Add a course", "link")
    page.get_by_label("Code", exact=True).fill("PHY-A")
    expect(page.get_by_label("Pattern", exact=True)).to_be_hidden()
    page.get_by_text("Weeks and pattern", exact=True).click()
    page.get_by_label("Weeks", exact=True).select_option(label="These weeks…")
    page.get_by_label("List of weeks").fill("2 to 4")
    expect(page.locator("#week-dates")).to_have_text("Weeks 2–4: 18 Jan – 5 Feb.")
    page.get_by_label("Pattern", exact=True).select_option(label="Standard")
    expect(page.get_by_label("Hours a week")).to_be_hidden()
    page.get_by_label("Meetings").select_option(label="2+2: Tue/Thu, 75 min")
    page.get_by_text("Fixed times and minimum days").click()
    expect(page.get_by_label("Fixed time", exact=True).locator("option")).to_have_count(3)
    page.get_by_label("Fixed time", exact=True).select_option(label="Tue/Thu 15:30–16:45")
    page.get_by_text("Part of a course, and cross-listing").click()
    page.get_by_label("Other code").fill("ENG-7")
    page.get_by_label("Other code").nth(1).fill("WRIT-A")
    press(page, "Save")
    expect(page.locator("#also-help")).to_contain_text("already in use, by the course Writing")
    looks_right(page)
    page.get_by_label("Other code").nth(1).fill("")
    press(page, "Save")

    press(page, "PHY-A", "link")
    page.get_by_role("button", name="Add a part").click()
    press(page, "Second room at the same time", "link")
    expect(page.get_by_label("Weeks", exact=True)).to_be_hidden()
    expect(page.locator("#checks")).to_contain_text("No problems found")
    press(page, "Save")
    expect(page.get_by_role("link", name="PHY-A-ROOM-2")).to_be_visible()
    course = term.courses.get(code="PHY-A")
    assert course.also == [["ENG-7", ""]]
    assert pins("PHY-A") == [(TUE, 930, 1005, ""), (THU, 930, 1005, "")]
    assert [(part.pattern, part.weeks) for part in course.parts.all()] == [("2+2", "2-4")]

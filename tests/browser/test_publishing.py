from dataclasses import replace

from playwright.sync_api import expect

from scheduling.domain.entry.store import create_term
from scheduling.domain.publishing.releases import publish
from scheduling.exchange.data import BlockData, Placed
from solver.problem import Period
from tests.browser.chromium import DESKTOP, PHONE, assert_accessible, assert_fits_a_phone, sign_in
from tests.drafts import at
from tests.overlaps import CALCULUS, evening
from tests.releases import move, published_term, set_clock, week_url
from tests.world import MON, THU, make_world, small_term


def check(page):
    assert_accessible(page)
    assert_fits_a_phone(page)


def test_from_publishing_to_each_reader(page, queue, monkeypatch):
    set_clock(monkeypatch, 2027, 1, 11, 9, 30)
    term = make_world().term
    sign_in(page, "admin")
    page.goto(f"/terms/{term.slug}/releases/")
    for number in (1, 2):
        page.get_by_role("link", name="Review and publish").click()
        page.get_by_role("button", name=f"Publish release {number}").click()
        expect(page.get_by_text(f"Release {number} is published.")).to_be_visible()
        move(term, "CAL1-A", THU, 13 + number, "A102", position=1)
    page.get_by_role("link", name="Review and publish").click()
    expect(page.get_by_text("moves from Thu 14:00")).to_be_visible()
    check(page)

    sign_in(page, "professor")
    expect(page.locator("#week .week-changed")).to_contain_text("Was Wed 09:00–11:00, A101")
    page.get_by_role("button", name="Create a private link").click()
    link = page.locator("#private-url").input_value()
    page.context.clear_cookies()
    page.goto(link)
    expect(page.get_by_role("heading", level=1)).to_have_text("María Núñez")

    page.goto("/")
    page.get_by_role("searchbox").fill("a101")
    expect(page.locator(".entries a")).to_have_count(1)
    check(page)
    page.locator(".entries a").click()
    expect(page.locator("#week .week-block")).to_have_count(1)

    page.goto("/")
    page.get_by_role("link", name="Which is my group?").click()
    page.get_by_label("Add a course").fill("calculo")
    page.get_by_role("link", name="Cálculo I").click()
    expect(page.get_by_text("1 group takes these courses")).to_be_visible()
    check(page)
    page.get_by_role("link", name="Engineering 1").click()
    expect(page.locator("#week .week-block")).to_have_count(3)
    expect(page.locator(".today")).to_be_hidden()
    page.get_by_role("button", name="Calendar").click()
    assert "BEGIN:VEVENT" in page.request.get(page.locator("#feed").input_value()).text()
    assert_accessible(page)
    page.keyboard.press("Escape")
    page.set_viewport_size(PHONE)
    expect(page.locator(".today .week-block:visible")).to_contain_text(["Now", "Chemistry"])
    check(page)

    page.goto("/")
    page.get_by_role("link", name="Find a free room").click()
    expect(page.locator("tbody td:first-child")).to_have_text(["A102", "L1"])
    page.get_by_label("From").select_option(label="11:00")
    expect(page.locator("tbody td:first-child")).to_have_text(["A101", "A102"])
    expect(page.get_by_label("Until")).to_have_value("720")
    check(page)


def test_blocks_line_up_with_half_hours_on_six_days(page):
    data = small_term()
    blocks = BlockData(3, placed=Placed(5, 450, "A101")), BlockData(1, placed=Placed(0, 930, "A101"))
    course = replace(
        data.courses[0], name="Electroencefalografía y neurofisiología clínica " * 3, blocks=blocks
    )
    periods = tuple(Period(start, start + 30) for start in range(420, 960, 30))
    term = published_term(replace(data, days=tuple(range(6)), periods=periods, courses=(course,)))
    page.goto(week_url(term, "group", "G1"))

    for size in (DESKTOP, PHONE):
        page.set_viewport_size(size)
        box = page.get_by_role("group", name="Saturday").locator(".week-block").bounding_box()
        start, end = (
            page.locator(".week-times").get_by_text(t).bounding_box()["y"] for t in ("07:30", "09:00")
        )
        assert abs(box["y"] - start) < 5
        assert abs(box["y"] + box["height"] - end) < 5
        assert box["x"] + box["width"] <= size["width"]
    assert_fits_a_phone(page)


def test_dates_are_asked_for_and_a_clash_with_another_term_has_a_way_out(page):
    publish(make_world().term, None, notify=False)
    unset = {"first_day": None, "last_day": None, "time_zone": "UTC"}
    term = create_term(evening(at(MON, 10, "Z9"), professor="P1", **unset))
    sign_in(page, "admin")
    page.goto(f"/terms/{term.slug}/releases/")
    page.get_by_role("link", name="Review and publish").click()
    page.get_by_label("First day").fill("2027-03-01")
    page.get_by_label("Last day").fill("2027-07-30")
    check(page)
    page.get_by_role("button", name="Publish release 1").click()
    expect(page.get_by_text(CALCULUS)).to_be_visible()
    page.get_by_text("If these are not real clashes").click()
    check(page)
    page.locator("details").get_by_role("link", name="Evening").last.click()
    page.get_by_label("Only rooms").check()
    check(page)
    with page.expect_navigation():
        page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="Publish", exact=True).click()
    page.get_by_role("link", name="Review and publish").click()
    page.get_by_role("button", name="Publish release 1").click()
    expect(page.get_by_text("Release 1 is published.")).to_be_visible()

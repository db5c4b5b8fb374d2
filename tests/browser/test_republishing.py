"""From a professor's new forbidden day to their changed page, feed and e-mail, with a real worker."""

from icalendar import Calendar
from playwright.sync_api import expect

from scheduling.domain.publishing.releases import publish
from scheduling.wording.names import day_name
from tests.browser.chromium import assert_accessible, sign_in
from tests.browser.dragging import cell, drag
from tests.drafts import at, where
from tests.world import MON, THU, TUE, WED, make_world

# A worker's first run compiles the solver.
PATIENCE = 300_000


def feed(page):
    """The weekday and hour of each event of the week on show, by UID."""
    address = page.locator("a", has_text="Download a copy").get_attribute("href")
    events = Calendar.from_ical(page.request.get(address).body()).walk("VEVENT")
    return {event.uid: (event.start.weekday(), event.start.hour) for event in events}


def test_a_forbidden_day_is_repaired_edited_and_published(page, start_worker, work, mailoutbox, settings):
    settings.MAIL_ENABLED = True
    start_worker("solve")
    world = make_world()
    term, button = world.term, lambda name: page.get_by_role("button", name=name)
    publish(term, world.admin, notify=False)
    untouched = where(term, "CHEM-A") + where(term, "WRIT-A")

    sign_in(page, "professor")
    before = feed(page)
    assert sorted(before.values()) == [(MON, 9), (WED, 9)]
    page.get_by_role("link", name="My courses and availability").click()
    page.get_by_role("link", name="Change my availability").click()
    button("Wed: the whole day").click()
    with page.expect_navigation():
        button("Save").click()

    sign_in(page, "admin")
    page.get_by_role("link", name="Draft", exact=True).click()
    expect(page.locator("#notes")).to_contain_text("Wed 09:00–11:00, which is forbidden for María Núñez")
    assert_accessible(page)
    page.get_by_role("link", name="Re-solve with few changes").click()
    page.fill("[name=seconds]", "1")
    button("Launch").click()
    button("Take into the draft").click(timeout=PATIENCE)
    page.get_by_role("link", name="Open the draft").click()
    expect(page.locator("#notes")).to_contain_text("Every block is placed and every rule is kept.")
    monday, repaired = where(term, "CAL1-A")
    assert (monday, repaired.day in (TUE, THU)) == (at(MON, 9, "A101"), True)
    assert where(term, "CHEM-A") + where(term, "WRIT-A") == untouched

    page.get_by_role("link", name="Weeks", exact=True).click()
    page.get_by_role("link", name="María Núñez").click()
    drag(page, cell(page, MON, 9), cell(page, MON, 14))
    expect(page.locator("#status")).to_contain_text("moved from Mon 09:00, A101 to Mon 14:00, A101")

    page.get_by_role("link", name="Publish", exact=True).click()
    page.get_by_role("link", name="Review and publish").click()
    with page.expect_navigation():
        button("Publish release 2").click()

    sign_in(page, "professor")
    expect(page.locator("#week .week-changed")).to_have_count(2)
    expect(page.get_by_role("group", name="Monday")).to_contain_text("14:00")
    expect(page.get_by_role("group", name="Wednesday").locator(".week-block")).to_have_count(0)
    moves = {(MON, 9): (MON, 14), (WED, 9): (repaired.day, repaired.start // 60)}
    assert feed(page) == {uid: moves[time] for uid, time in before.items()}

    work()
    [mail] = mailoutbox
    assert mail.to == ["p1@example.org"]
    assert "14:00" in mail.body
    assert day_name(repaired.day)[:3] in mail.body
    assert "Chemistry" not in mail.body

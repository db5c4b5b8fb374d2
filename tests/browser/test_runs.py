from django.urls import reverse
from playwright.sync_api import expect

from scheduling.domain.locks import editing
from tests.browser.chromium import assert_accessible, assert_fits_a_phone, sign_in
from tests.runs import draft_of, forbid_day, moving, result_of
from tests.world import FRI


def check(page):
    expect(page.locator(".spinner-border:visible")).to_have_count(0)
    assert_accessible(page)
    assert_fits_a_phone(page)


def test_watch_stop_read_compare_and_take_a_stale_run(page, world, start_worker):
    term = world.term
    start_worker("solve")
    with editing(term):
        term.rooms.update(capacity=10)
    moving(term, None, {})
    sign_in(page, "admin")
    page.goto(reverse("instances", args=[term.slug]))
    check(page)

    page.get_by_role("link", name="Solve all").click()
    expect(page.get_by_text("some wishes cannot be met")).to_be_visible()
    page.get_by_label("Time limit").fill("3600")
    page.get_by_text("Method, seed and threads").click()
    page.get_by_label("Threads").fill("1")
    check(page)
    page.get_by_role("button", name="Launch").click()
    # The first search on a machine compiles the solver.
    expect(page.locator("polyline.curve-cost")).to_be_attached(timeout=300_000)
    assert_fits_a_phone(page)
    forbid_day(term, "P1", FRI)
    page.get_by_role("button", name="Stop and keep the best").click()

    expect(page.get_by_text("still breaks no hard rule")).to_be_visible()
    expect(page.get_by_text("3 courses lack 58 seats in all")).to_be_visible()
    expect(page.get_by_role("listitem").filter(has_text="Writing").first).to_contain_text("10 seats")
    check(page)
    page.get_by_role("button", name="Take into the draft").click()
    expect(page.get_by_text("was taken into the draft")).to_be_visible()
    assert draft_of(term) == result_of(term.runs.first())

    page.locator(".back-link").click()
    for number in (1, 2):
        page.get_by_label(f"Compare run {number}").check()
    check(page)
    page.get_by_role("button", name="Compare").click()
    page.get_by_text("The solver's figures").click()
    expect(page.get_by_role("row", name="Enough seats")).to_contain_text("162")
    check(page)
    page.get_by_role("link", name="Room use").click()
    expect(page.get_by_role("heading", name="By room")).to_be_visible()
    check(page)

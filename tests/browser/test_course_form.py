"""The course form under a quick typist."""

from playwright.sync_api import expect

from scheduling.models import Term
from tests.browser.chromium import sign_in
from tests.world import make_world


def test_hours_are_kept_and_exact_matches_are_taken(page):
    term = make_world().term
    Term.objects.update(periods=[[start, start + 30] for start in range(420, 1320, 30)])
    sign_in(page, "owner")
    page.goto(f"/terms/{term.slug}/courses/new/")
    page.get_by_label("Code", exact=True).fill("PHY-A")
    hours, blocks = page.get_by_label("Hours a week"), page.get_by_label("Blocks", exact=True)
    hours.fill("3")
    for typed, total in (("1.25+1.75", "3"), ("90 min+1h", "2:30"), ("1,5+1.5", "3")):
        blocks.clear()
        blocks.press_sequentially(typed)
        expect(hours).to_have_value(total)
    expect(page.locator("#durations")).to_have_text("In hours: 1:30+1:30")
    groups, professors = (page.get_by_role("combobox", name=name) for name in ("Groups", "Professors"))
    blocks.press("ArrowDown")
    expect(blocks).not_to_have_value("1,5+1.5")
    blocks.press("ArrowUp")
    expect(blocks).to_have_value("1:30+1:30")
    blocks.press("Tab")
    expect(professors).to_be_focused()

    for keys in ("g1\nG2", "G1"):
        groups.press_sequentially(keys)
        groups.press("Tab")
        expect(groups).to_have_value("")
    professors.press("Tab")
    expect(groups).to_be_focused()
    groups.press("ArrowLeft")
    expect(page.get_by_role("button", name="(G2)")).to_be_focused()
    held = []
    page.route("**/choices/professor/*", lambda route: held.append(route))
    professors.fill("maria nunez")
    page.get_by_role("button", name="Save", exact=True).click()
    with page.expect_navigation():
        page.unroute("**/choices/professor/*")
    course = term.courses.get(code="PHY-A")
    assert course.pattern == "3+3"
    assert [row.code for row in (*course.professors.all(), *course.groups.all())] == ["P1", "G1", "G2"]

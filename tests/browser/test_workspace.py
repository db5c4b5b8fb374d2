"""The paths of a coordinator and of a professor, and the availability editor under each kind of hand."""

from playwright.sync_api import expect

from scheduling.models import RoomRequest, Submission
from tests.browser.chromium import PHONE, assert_accessible, assert_fits_a_phone, sign_in
from tests.world import FRI, MON, THU, TUE, WED, make_world


def looks_right(page):
    assert_accessible(page)
    assert_fits_a_phone(page)


def press(page, name, role="button"):
    with page.expect_navigation():
        page.locator("main").get_by_role(role, name=name, exact=True).first.click()


def pick(page, label, text, option):
    page.get_by_role("combobox", name=label, exact=True).fill(text)
    page.get_by_role("option", name=option).click()


def square(page, day, hour):
    return page.locator(f'tr[data-start="{hour * 60}"] td').nth(day).locator("button")


def centre(locator):
    box = locator.bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def test_a_coordinator_enters_a_faculty(page):
    term = make_world().term
    sign_in(page, "owner")
    looks_right(page)
    press(page, "Add a course", "link")
    page.get_by_label("Code", exact=True).fill("PHY-A")
    page.get_by_label("Hours a week").fill("4")
    expect(page.get_by_label("Blocks", exact=True)).to_have_value("2+2")
    page.get_by_role("button", name="2+1+1").click()
    pick(page, "Professors", "nunez", "María Núñez")
    pick(page, "Groups", "3B", "as a new group")
    page.get_by_label("Kind of room").select_option(index=0)
    page.get_by_label("Students").fill("60")
    expect(page.locator("#checks")).to_contain_text("No room is large enough")
    page.get_by_text("Fixed times and minimum days").click()
    page.get_by_label("Block 2").select_option(label="Thu 08:00")
    looks_right(page)
    page.get_by_label("Students").fill("45")
    expect(page.locator("#checks")).to_contain_text("No problems found")
    press(page, "Save and add another")
    expect(page.locator(".picker-chip")).to_have_text(["3B×"])
    blocks = term.courses.get(code="PHY-A").blocks.values_list("length", "pinned_day", "pinned_start")
    assert list(blocks) == [(2, None, None), (1, THU, 480), (1, None, None)]

    press(page, "← Back", "link")
    press(page, "PHY-A", "link")
    press(page, "Duplicate as a new section", "link")
    press(page, "Save")
    page.get_by_role("searchbox").fill("phy")
    expect(page.locator("tbody tr")).to_have_count(2)
    page.get_by_label("Select all on this page").check()
    looks_right(page)
    press(page, "Change together")
    page.get_by_label("Students").fill("30")
    press(page, "Save")
    assert [course.code for course in term.courses.filter(students=30)] == ["PHY-A", "PHY-B"]
    page.get_by_label("Select PHY-B").check()
    press(page, "Delete")
    press(page, "Delete")
    assert not term.courses.filter(code="PHY-B").exists()

    page.get_by_role("link", name="History").click()
    expect(page.locator("tbody")).to_contain_text("45 → 30")
    looks_right(page)
    page.get_by_role("link", name="Home").click()
    press(page, "Submit my faculty")
    assert Submission.objects.get().submitted_at


def test_a_professor_paints_asks_and_reads_the_answer(page):
    term = make_world().term
    teaching = f"/terms/{term.slug}/teaching/"
    sign_in(page, "professor")
    page.goto(teaching)
    looks_right(page)
    press(page, "Change my availability", "link")
    free = page.locator("#free")
    expect(free).to_have_text("60")

    page.mouse.move(**centre(square(page, MON, 7)))
    page.mouse.down()
    page.mouse.move(**centre(square(page, TUE, 8)))
    page.mouse.up()
    expect(free).to_have_text("56")
    page.get_by_role("button", name="Fri: the whole day").click()
    expect(free).to_have_text("71")
    page.get_by_role("button", name="Undo").click()
    expect(free).to_have_text("56")
    for day in ("Mon", "Tue", "Wed", "Thu"):
        page.get_by_role("button", name=f"{day}: the whole day").click()
    expect(page.locator("#short")).to_be_visible()
    expect(page.locator("#checks")).to_contain_text("has no free period")
    looks_right(page)
    page.get_by_role("button", name="Clear all").click()
    page.get_by_role("button", name="21:00–22:00 every day").click()
    expect(free).to_have_text("70")

    page.get_by_role("radio", name="Avoid").check()
    square(page, MON, 7).focus()
    for stroke in ("Space", "ArrowRight", "ArrowRight", "Shift+ArrowDown"):
        page.keyboard.press(stroke)
    expect(square(page, WED, 8)).to_have_accessible_name("Wednesday 08:00–09:00: Avoid")

    page.set_viewport_size(PHONE)
    square(page, THU, 11).scroll_into_view_if_needed()
    screen = page.context.new_cdp_session(page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    for kind, hours in (("touchStart", [9]), ("touchMove", [10]), ("touchMove", [11]), ("touchEnd", [])):
        points = [centre(square(page, THU, hour)) for hour in hours]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    press(page, "Save")
    avoided = [[MON, 420, 480, "avoid"], [WED, 420, 540, "avoid"], [THU, 540, 720, "avoid"]]
    late = [[day, 1260, 1320, "forbidden"] for day in (MON, TUE, WED, THU, FRI)]
    assert term.professors.get(code="P1").marks == sorted(avoided + late)

    press(page, "← Back", "link")
    press(page, "Ask for a special room", "link")
    pick(page, "Or one particular room", "a102", "A102")
    page.get_by_label("Reason").fill("Near my office")
    looks_right(page)
    with page.expect_navigation():
        page.get_by_role("button", name="Send to the office").dblclick(delay=20)
    assert RoomRequest.objects.count() == 2

    sign_in(page, "admin")
    page.goto(f"/terms/{term.slug}/requests/")
    looks_right(page)
    press(page, "Cálculo I (CAL1-A)", "link")
    looks_right(page)
    page.get_by_label("Comment").fill("It is being painted")
    press(page, "Refuse")
    assert RoomRequest.objects.last().status == "refused"
    sign_in(page, "professor")
    page.goto(teaching)
    expect(page.get_by_role("listitem").filter(has_text="Refused")).to_contain_text("It is being painted")


def test_typing_outlives_a_forgotten_choice_and_the_end_of_the_session(page):
    term = make_world().term
    sign_in(page, "owner")
    page.goto(f"/terms/{term.slug}/courses/new/")
    page.get_by_label("Code", exact=True).fill("PHY-A")
    page.get_by_label("Hours a week").fill("4")
    page.get_by_role("combobox", name="Professors").fill("Ana Ruiz")
    page.get_by_label("Students").click()
    expect(page.get_by_text("Choose from the list").filter(visible=True)).to_have_count(1)
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("option", name="as a new professor").click()
    page.context.clear_cookies(name="sessionid")
    press(page, "Save")
    sign_in(page.context.new_page(), "owner")
    press(page, "Save")
    assert term.courses.get(code="PHY-A").professors.get().name == "Ana Ruiz"

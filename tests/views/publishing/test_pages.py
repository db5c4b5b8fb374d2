import re
from dataclasses import replace
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from scheduling.domain.drafting import draft
from scheduling.domain.publishing import releases
from scheduling.exchange.data import FORBIDDEN, Holiday, Mark, RoomData
from scheduling.models import Placement
from tests.releases import key_of, move, published_term, set_clock, week_url
from tests.world import MON, THU, TUE, small_term

pytestmark = pytest.mark.django_db


def get(client, route, term, **query):
    return client.get(reverse(route, args=[term.slug]), query)


def titles(response):
    return re.findall(r"<strong>(.*?)</strong><small>", response.text)


def today(response):
    return re.search(r'<section class="today".*?</section>', response.text, re.S)[0]


def test_search_ignores_accents_case_and_order(world, term, client_of):
    reader = client_of(world.professor)
    assert titles(get(reader, "timetables", term, q="NUNEZ maria")) == ["María Núñez"]
    assert titles(get(reader, "timetables", term, q="10")) == ["A101", "A102"]
    assert titles(get(reader, "timetables", term, q="engin", kind="group")) == ["Engineering 1"]
    assert "Nothing matches" in get(reader, "timetables", term, q="zz").text


def test_a_long_list_is_paged_without_loss(client):
    data = small_term()
    rooms = (*data.rooms, *(RoomData(f"R{n}", 9, space="Labs") for n in range(60)))
    term = published_term(replace(data, rooms=rooms))
    pages = [titles(get(client, "timetables", term, kind="room", page=page)) for page in (1, 2)]
    assert sorted(pages[0] + pages[1]) == sorted(room.code for room in rooms)


def test_a_professor_lands_on_their_own_week(world, term, client_of):
    page = client_of(world.professor).get("/", follow=True).text
    assert "<h1>María Núñez</h1>" in page
    assert "Chemistry" not in page


def test_marks_outlast_another_release_and_fade_after_two_weeks(world, client_of, monkeypatch):
    term = world.term
    set_clock(monkeypatch, 2027, 1, 12)
    releases.publish(term, None)
    move(term, "CAL1-A", TUE, 12, "A102")
    releases.publish(term, None)
    move(term, "CHEM-A", THU, 14, "L1")
    releases.publish(term, None)

    page = get(client_of(world.professor), "my_week", term).text
    assert page.count("week-changed") == 1
    assert "Was Mon 09:00–11:00, A101" in page
    assert "is removed from Mon 09:00–11:00" in client_of(None).get(week_url(term, "room", "A101")).text
    assert "recent change" not in client_of(None).get(week_url(term, "group", "G2")).text
    set_clock(monkeypatch, 2027, 1, 27)
    assert "week-changed" not in get(client_of(world.professor), "my_week", term).text


@pytest.mark.parametrize(
    ("moment", "expected"),
    [
        ((2027, 1, 11, 11, 30), r"Cálculo I.*Now.*Chemistry"),
        # Already Tuesday in UTC.
        ((2027, 1, 11, 23, 30), "Chemistry"),
        ((2027, 1, 12, 9), r"No classes today\."),
        ((2027, 2, 1, 9), "No classes today: Constitution Day"),
        ((2027, 1, 4, 9), "Classes start on Jan. 11, 2027"),
        ((2027, 5, 10, 9), "has ended"),
    ],
)
def test_today(client, monkeypatch, moment, expected):
    term = published_term(replace(small_term(), holidays=(Holiday(date(2027, 2, 1), "Constitution Day"),)))
    set_clock(monkeypatch, *moment)
    assert re.search(expected, today(client.get(week_url(term, "group", "G1"))), re.S)


def test_free_rooms_are_neither_taken_nor_closed(client):
    data = small_term()
    closed = replace(data.rooms[1], marks=(Mark(MON, 13 * 60, 15 * 60, FORBIDDEN),))
    term = published_term(replace(data, rooms=(data.rooms[0], closed, data.rooms[2])))

    def free(start, end, **more):
        response = get(client, "free_rooms", term, day=MON, start=start * 60, end=end * 60, **more)
        return {row.code: row.until // 60 for row in response.context["table"].data}

    assert free(7, 9) == {"A101": 9, "A102": 13, "L1": 11}
    assert free(10, 12) == {"A102": 13}
    assert free(13, 14) == {"A101": 22}
    assert free(13, 8) == free(13, 14)
    assert set(free(7, 8, seats=30)) == {"A101", "A102"}
    assert set(free(7, 8, building="B")) == {"L1"}
    assert set(free(7, 8, q="STEP")) == {"A101"}


def test_free_rooms_start_from_the_next_period(term, client, monkeypatch):
    set_clock(monkeypatch, 2027, 1, 16, 12)
    asked = get(client, "free_rooms", term).context["form"].cleaned_data
    assert (asked["day"], asked["start"], asked["end"]) == (MON, 420, 480)


def test_a_student_finds_their_group(term, client):
    assert titles(get(client, "find_group", term, q="calculo")) == ["Cálculo I"]
    assert titles(get(client, "find_group", term, course=["CAL1-A", "CHEM-A"])) == ["Engineering 1"]
    nearest = get(client, "find_group", term, course=["CAL1-A", "CHEM-A", "WRIT-A"])
    assert titles(nearest) == ["Engineering 1"]
    assert "No group takes all" in nearest.text


@pytest.mark.parametrize("junk", ["\0", "9" * 5000, "-1", "²", "\n"], ids=range(5))
def test_junk_in_the_address_is_no_server_error(world, term, client_of, junk):
    reader = client_of(world.admin)
    names = (
        "q",
        "kind",
        "page",
        "code",
        "course",
        "day",
        "start",
        "end",
        "seats",
        "building",
        "sort",
        "per_page",
    )
    routes = "timetables", "find_group", "free_rooms", "doors", "releases", "publish"
    urls = [reverse(route, args=[term.slug]) for route in routes]
    urls += [reverse("week", args=[term.slug, "room"]), reverse("api_entries", args=[term.slug, 1, "room"])]
    for url in urls:
        for query in (
            dict.fromkeys(names, junk),
            {"kind": "room", "page": junk, "per_page": junk, "seats": junk},
        ):
            assert reader.get(url, query).status_code < 500
    assert reader.get(reverse("release", args=[term.slug, 10**30])).status_code == 404


def test_queries_do_not_grow_with_releases_or_blocks(world, term, client_of):
    admin = client_of(world.admin)

    def queries(url):
        admin.get(url)
        with CaptureQueriesContext(connection) as captured:
            admin.get(url)
        return len(captured)

    listing = reverse("releases", args=[term.slug])
    few = queries(listing)
    for hour in (14, 15, 16):
        move(term, "CHEM-A", THU, hour, "L1")
        releases.publish(term, world.admin)
    assert queries(listing) == few
    assert queries(week_url(term, "course", "CHEM-A")) == queries(week_url(term, "faculty", "Engineering"))


def test_the_review_says_what_changes_and_a_double_click_publishes_once(world, term, client_of):
    admin, url = client_of(world.admin), reverse("publish", args=[term.slug])
    move(term, "CHEM-A", THU, 14, "L1")
    review = admin.get(url, {"kind": "professor"})
    assert "Chemistry (CHEM-A) moves from Mon 11:00–14:00, L1 to Thu 14:00–17:00, L1." in review.text
    assert [row.name for row in review.context["table"].data] == ["Óscar Peña"]

    form = {"seen": review.context["form"]["seen"].value(), "note": "Painting"}
    assert "Release 2 is published" in admin.post(url, form, follow=True).text
    assert "already see this timetable, as release 2" in admin.post(url, form, follow=True).text
    assert term.releases.count() == 2


def test_a_stale_review_keeps_the_note_and_asks_again(world, client_of):
    admin, url = client_of(world.admin), reverse("publish", args=[world.term.slug])
    form = {"seen": admin.get(url).context["form"]["seen"].value(), "note": "Painting"}
    draft.place(world.term, {key_of(world.term, "CHEM-A"): None})

    response = admin.post(url, form | {"allow_unplaced": "on"})
    assert "changed while you were reviewing" in response.text
    assert 'value="Painting"' in response.text
    form["seen"] = response.context["form"]["seen"].value()
    assert admin.post(url, form).context["form"].errors.keys() == {"allow_unplaced"}
    assert admin.post(url, form | {"allow_unplaced": "on"}).status_code == 302


def test_the_review_names_a_clash_and_offers_no_button(world, client_of):
    Placement.objects.filter(block__course__code="CHEM-A").update(day=TUE, start=9 * 60)
    page = get(client_of(world.admin), "publish", world.term).text
    assert re.search(r"cannot be published.*Óscar Peña", page, re.S)
    assert "Publish release" not in page


def test_restoring_through_the_pages(world, term, client_of):
    move(term, "CHEM-A", THU, 14, "L1")
    releases.publish(term, world.admin)
    admin, url = client_of(world.admin), reverse("restore_release", args=[term.slug, 1])
    review = admin.get(url)
    assert "moves from Thu 14:00–17:00, L1 to Mon" in review.text
    assert (
        "Restores release 1."
        in admin.post(url, {"seen": review.context["form"]["seen"].value()}, follow=True).text
    )

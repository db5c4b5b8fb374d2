"""What readers get of weeks, patterns, parts, other codes and shared places."""

import csv
import io
import json
import re
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from html import unescape
from random import Random
from uuid import uuid4
from zoneinfo import ZoneInfo

import jsonschema
import pytest
from django.urls import reverse
from django.utils import timezone
from icalendar import Calendar

from scheduling.domain.drafting import draft
from scheduling.domain.editions import edition_of
from scheduling.domain.entry.store import create_term
from scheduling.domain.overlaps import clashes, overlaps_of
from scheduling.domain.publishing import impact, releases
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import Placed, RoomData
from scheduling.exchange.problem import build_problem, draft_timetable
from scheduling.exchange.published.building import make_edition
from scheduling.exchange.published.comparing import compare
from scheduling.exchange.published.edition import Edition
from scheduling.exchange.published.feed import feed
from scheduling.exchange.published.meeting import KINDS, Meeting
from scheduling.exchange.published.week import ShownWeek, change_lines, change_text
from scheduling.jobs import notices
from scheduling.views.grid import Item, week_grid
from scheduling.views.publishing.openapi import DESCRIPTION
from solver.problem import Period
from solver.rules import Rule
from tests.overlaps import evening
from tests.releases import key_of, pdf_pages, published_term, set_clock, week_url
from tests.views.publishing.test_feeds import calendar_of, classes
from tests.views.publishing.varied import FIRST, HOLIDAY, LAST, LINK, TWICE, at_row, varied_term
from tests.world import FRI, MON, THU, TUE, WED

pytestmark = pytest.mark.django_db


@pytest.fixture
def term():
    return published_term(varied_term())


def text(html):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", html)).split())


def blocks(client, term, kind, code, **query):
    page = client.get(week_url(term, kind, code).partition("?")[0], {"code": code, **query})
    return [text(item["data"]["html"]) for day in page.context["grid"]["days"] for item in day["blocks"]]


def edition_for(data):
    problem = build_problem(data)
    return make_edition(data, problem, draft_timetable(problem, data), {})


def reshape(term):
    """Statistics goes to two days, and Ethics to the odd weeks of another."""
    places = dict(zip((key_of(term, "STAT", n) for n in range(3)), [*at_row(TWICE), None], strict=True))
    assert not draft.place(
        term, places | {key_of(term, "EITHER"): Placed(THU, 720, "A101").having(None, "odd")}
    )


def test_a_release_keeps_its_particulars_and_unpacks_as_it_did():
    edition = edition_for(varied_term())
    edition = replace(edition, changes=tuple(compare(edition.meetings[1:], edition.meetings[:-1], 2)))
    again = Edition.from_json(json.loads(json.dumps(edition.to_json(), default=str)))
    assert (again.meetings, again.changes, again.shared_rooms) == (
        edition.meetings,
        edition.changes,
        ("Field",),
    )
    first = again.meetings[0]
    assert (len(first), first[:4], len(again.rooms["Field"])) == (10, (MON, 550, 600, "STAT"), 6)
    assert Meeting(*first) != first == first._replace(room="A101")


def test_a_feed_has_exactly_the_dates_of_a_naive_list():
    chance, zone = Random(12), ZoneInfo("America/Tijuana")
    edition = edition_for(varied_term())
    dates = [FIRST + timedelta(n) for n in range((LAST - FIRST).days + 1)]
    lists = [sorted(chance.sample(range(1, 18), chance.randint(1, 6))) for _ in range(12)]
    named = {
        "": range(1, 18),
        "odd": range(1, 18, 2),
        "even": range(2, 18, 2),
        "1": [1],
        "17": [17],
        "4": [4],
    }
    for weeks, numbers in (named | {";".join(map(str, each)): each for each in lists}).items():
        holidays = dict.fromkeys([HOLIDAY, *chance.sample(dates, 15)], "")
        meetings = tuple(m.having(weeks=weeks) for m in edition.weeks["course", "STAT"])
        week = ShownWeek(
            replace(edition, meetings=meetings, holidays=holidays), "course", "STAT", frozenset()
        )
        expected, number = [], 1
        for day in dates:
            number += day.weekday() == MON
            if day.weekday() in (MON, WED, FRI) and number in numbers and day not in holidays:
                expected.append(tuple(datetime.combine(day, at, zone) for at in (time(9, 10), time(10))))
        assert classes(Calendar.from_ical(feed(week, uuid4(), 1, timezone.now()))) == expected, weeks


def test_a_class_in_two_rooms_is_one_for_its_people(client, term):
    (event,) = (e for e in calendar_of(client, term, "group", "G1").events if e.start.weekday() == TUE)
    assert (event["SUMMARY"], event["LOCATION"]) == ("Biology (lecture)", "A101 + A102")
    edition = edition_of(releases.latest(term))
    for owner in (("professor", "P1"), ("professor", "P3"), ("room", "A102"), ("faculty", "Engineering")):
        (shown,) = (m for m in ShownWeek(edition, *owner, frozenset(KINDS)).meetings if m.day == TUE)
        assert (shown.title, shown.rooms, shown.professors) == ("Biology", ("A101", "A102"), ("P1", "P3"))
    assert blocks(client, term, "course", "BIO") == [
        "Biology Lecture 14:00–16:00 A101 A102 Engineering 1",
        "Biology Lab · BIO-L1 14:00–16:00 L1 Weeks 1, 3, 5–7 Engineering 1",
    ]
    family = client.get(week_url(term, "course", "BIO-L1")).context["family"]
    assert [part.course for part, _url in family] == ["BIO", "BIO-2", "BIO-L1"]


def test_a_page_steps_to_one_week(client, term, monkeypatch):
    def titles(**query):
        return [block.split()[0] for block in blocks(client, term, "room", "A101", **query)]

    assert titles() == ["Statistics", "Ethics", "Drawing", "Biology", "Statistics", "Statistics"]
    assert titles(week=1) == titles(week=4)[1:] == ["Statistics", "Statistics"]
    assert titles(week=2)[:3] == ["Statistics", "Ethics", "Biology"]
    assert titles(week=17) == ["Statistics", "Drawing", "Biology"]
    address = week_url(term, "room", "A101")
    assert "Monday 1 Feb Constitution" in text(client.get(address + "&week=4").text).replace(" Mon ", " ")
    for typed in ("18", "0", "x", "²", "9" * 5000):
        assert "its weeks are 1 to 17. This is the whole term." in client.get(f"{address}&week={typed}").text

    set_clock(monkeypatch, 2027, 1, 25, 14, 30)
    agenda = client.get(address).context["agenda"]
    assert [(text(html).split()[0], now) for _hue, html, now in agenda] == [
        ("Statistics", False),
        ("Drawing", True),
    ]


def test_the_grid_goes_by_minutes_and_puts_blocks_abreast():
    periods = [Period(540, 600), Period(600, 660), Period(670, 730)]
    times = (540, 590), (570, 665), (590, 600), (670, 730)
    grid = week_grid([MON], periods, [Item(MON, *each, "A", None) for each in times])
    assert [row["steps"] for row in grid["rows"]] == [6, 4, 2, 12, 12]
    assert grid["periods"] == ["row-1 span-3", "row-4 span-1", "row-5 span-1"]
    assert [block["classes"].replace(" hue-0", "") for block in grid["days"][0]["blocks"]] == [
        "row-1 span-2 lane-0 lanes-2",
        "row-2 span-3 lane-1 lanes-2",
        "row-3 span-1 lane-0 lanes-2",
        "row-5 span-1",
    ]


def test_another_code_finds_and_shows_the_class(client, term):
    found = client.get(reverse("timetables", args=[term.slug]), {"q": "econom"})
    assert "Econometrics ECON · Also Statistics (STAT)" in text(found.text)
    assert blocks(client, term, "course", "ECON")[0].startswith(
        "Econometrics 09:10–10:00 A101 Also Statistics"
    )
    groups = client.get(reverse("find_group", args=[term.slug]), {"course": "ECON"}).context["groups"]
    assert [group.title for group in groups] == ["Engineering 1"]


def test_only_a_web_address_is_a_link(client, term):
    page = client.get(week_url(term, "course", "WEB")).text
    assert (
        '&lt;b&gt;Live&lt;/b&gt; <a href="https://meet.example.org/j/1?a=1&amp;b=2" rel="noreferrer' in page
    )
    assert calendar_of(client, term, "course", "WEB").events[0]["URL"] == LINK
    term.courses.filter(code="WEB").update(place="javascript:alert(1)")
    releases.publish(term, None)
    assert 'href="javascript' not in client.get(week_url(term, "course", "WEB")).text
    assert "URL" not in calendar_of(client, term, "course", "WEB").events[0]


def test_files_and_the_api_carry_it_all(client, term):
    sheet = client.get(week_url(term, "group", "G1", "csv")).content.decode("utf-8-sig")
    rows = {row["Course"]: row for row in csv.DictReader(io.StringIO(sheet))}
    assert (rows["STAT"]["Start"], rows["STAT"]["Also listed as"]) == ("09:10", "Econometrics (ECON)")
    assert (rows["BIO"]["Room"], rows["EITHER"]["Weeks"]) == ("A101; A102", "even weeks")
    assert (rows["BIO-L1"]["Kind"], rows["BIO-L1"]["Part of"]) == ("lab", "BIO")
    assert LINK in rows["WEB"]["Place or link"]
    (page,) = pdf_pages(client.get(week_url(term, "group", "G1", "pdf")).content)
    assert all(part in page for part in ("09:10–10:00", "odd weeks", "A101 + A102", "Biology (lab)", "Live"))
    assert "G1 · 6 courses" in page
    assert "Week 1 is the week of Jan. 13, 2027" in page

    def ask(kind, code):
        answer = client.get(reverse("api_week", args=[term.slug, 1, kind]), {"code": code}).json()
        described = DESCRIPTION["paths"]["/terms/{term}/releases/{number}/{kind}/week/"]["get"]["responses"]
        jsonschema.validate(answer, described["200"]["content"]["application/json"]["schema"])
        return answer

    lecture, lab = ask("course", "BIO")["blocks"]
    assert (lecture["rooms"], lab["weeks"], lab["part_of"]) == (["A101", "A102"], [1, 3, 5, 6, 7], "BIO")
    assert ask("course", "ECON")["also"] == [{"code": "STAT", "name": "Statistics"}]
    assert LINK in ask("course", "WEB")["blocks"][0]["places"][0]
    assert ask("room", "Field")["shared"]


def test_changes_read_as_sentences(term, mailoutbox):
    reshape(term)
    term.courses.filter(code="ODD").update(weeks="1-8")
    term.courses.filter(code="WEB").update(place="Online")
    assert not draft.place(term, {key_of(term, "BIO-2"): Placed(TUE, 840, "Field")})
    preview = impact.of_draft(term)
    assert (preview.proposal.unplaced, preview.blocks["reassigned"]) == (0, 0)
    expected = {
        "Statistics (STAT) moves from Mon/Wed/Fri 09:10–10:00, A101 to Tue/Thu 09:30–10:45, A101.",
        "Drawing (ODD) now meets in weeks 1–8 instead of odd weeks: Mon 12:00–14:00, A101.",
        "Ethics (EITHER) moves from Mon 12:00–14:00 (even weeks), A101 to Thu 12:00–14:00 (odd weeks), A101.",
        "Biology (BIO) moves from Tue 14:00–16:00, A101 + A102 to Tue 14:00–16:00, A101 + Field.",
        "Web (WEB) moves from Thu 16:00–17:00 (weeks 9–17), meet.example.org "
        "to Thu 16:00–17:00 (weeks 9–17), Online.",
    }
    assert set(change_lines(preview.proposal.affected["professor", "P1"])) == expected
    release = releases.publish(term, None)
    notices.send(release.pk)
    (body,) = (mail.body for mail in mailoutbox if mail.to == ["p1@example.org"])
    assert set(re.findall(r"^- (.*)", body, re.M)) == expected
    assert not edition_of(release).unplaced


def test_a_patterned_course_whose_blocks_swap_days_is_no_change():
    old = edition_for(varied_term()).weeks["course", "STAT"]
    swapped = [
        meeting._replace(key=other.key) for meeting, other in zip(old, [*old[1:], old[0]], strict=True)
    ]
    assert compare(old, swapped, 2) == []
    (removed,) = compare(old, swapped[1:], 2)
    assert change_text(removed) == "Statistics (STAT) is removed from Mon 09:10–10:00, A101."
    assert change_lines([removed]) == [change_text(removed)]


def test_going_back_keeps_minutes_and_chosen_weeks(term):
    first, before = releases.latest(term), state_of(term).draft
    assert releases.put_back(first, None) == 0
    assert not term.draft_edits.exists()
    reshape(term)
    second, between = releases.publish(term, None), state_of(term).draft
    third = releases.restore(first, None, into_draft=True)
    assert (state_of(term).draft, edition_of(third).meetings) == (before, edition_of(first).meetings)
    assert releases.put_back(second, None) == 0
    assert state_of(term).draft == between != before


def test_the_finder_goes_by_date_and_minute(client, term, monkeypatch):
    def ask(**query):
        return client.get(reverse("free_rooms", args=[term.slug]), query)

    def free(start, end, **query):
        return {row.code: row.until for row in ask(start=start, end=end, **query).context["table"].data}

    assert free(540, 550, date="2027-01-18")["A101"] == 550
    assert "A101" not in free(540, 555, date="2027-01-18")
    assert "L1" not in free(840, 900, date="2027-01-27")
    assert "L1" in free(840, 900, date="2027-01-20")
    assert "L1" not in free(840, 900, day=WED)
    assert "Field" in free(720, 780, date="2027-01-22")
    assert "A101" in free(550, 600, date=HOLIDAY)
    assert "no classes on that day (Constitution)" in ask(date=HOLIDAY).text
    for typed, reason in (
        ("2027-01-12", "the term starts on"),
        ("2027-05-05", "the term ends on"),
        ("x", "valid"),
    ):
        assert reason in ask(date=typed).text
        assert not free(540, 600, date=typed)
    for now, expected in (
        ((2026, 9, 1, 12), FIRST),
        ((2027, 1, 30, 12), date(2027, 2, 2)),
        ((2028, 1, 1), None),
    ):
        set_clock(monkeypatch, *now)
        assert ask().context["form"].cleaned_data.get("date") == expected


def test_another_term_holds_only_what_meets_on_the_shared_dates(client, term):
    def held(place, first, last):
        other = create_term(
            evening(place, name=str(uuid4()), first_day=first, last_day=last, time_zone="America/Tijuana")
        )
        found = clashes(releases.propose(other)[0].edition, overlaps_of(other))
        assert bool(found) == bool(state_of(other).report.hard)
        return bool(found)

    assert held(Placed(WED, 840, "L1"), date(2027, 2, 22), LAST)
    assert not held(Placed(WED, 840, "L1"), date(2027, 3, 1), LAST)
    assert not held(Placed(FRI, 720, "Field"), FIRST, LAST)

    # Its first week is this term's fourth, and it teaches on this term's holiday.
    data = evening(Placed(MON, 720, "A102"), first_day=HOLIDAY, time_zone="America/Tijuana")
    rooms = (RoomData("A102", 30, space="All"),)
    published_term(replace(data, rooms=rooms, courses=(replace(data.courses[0], weeks="odd"),)))
    for day, is_free in ((HOLIDAY, False), ("2027-02-08", True), ("2027-02-15", False)):
        page = client.get(reverse("free_rooms", args=[term.slug]), {"date": day, "start": 720, "end": 780})
        assert ("A102" in {row.code for row in page.context["table"].data}) == is_free


def test_a_draft_is_held_in_all_its_weeks_and_publishing_goes_by_date(term):
    # Web has P1 on Thursdays at 16:00 from week 9.
    data = evening(
        Placed(THU, 960, "A101"), "P1", first_day=FIRST, last_day=LAST, time_zone="America/Tijuana"
    )
    early = replace(data.courses[0], weeks="1-8")
    other = create_term(replace(data, courses=(early,)))
    assert {found.rule for found in state_of(other).report.hard} == {Rule.OTHER_TERM}
    assert releases.publish(other, None, allow_clashes=False).number == 1


@pytest.mark.parametrize(
    ("new", "sentence"),
    [
        (
            "https://meet.example/new",
            "H moves from Mon 09:00–10:00, zoom.example to Mon 09:00–10:00, meet.example.",
        ),
        ("https://zoom.example/j/2", "H has a new link: Mon 09:00–10:00, zoom.example."),
    ],
)
def test_a_change_names_a_link_without_its_passcode(new, sentence):
    old = Meeting(0, 540, 600, "H", "", "", "", (), (), "k").having(
        venue="https://zoom.example/j?pwd=1 PIN 77"
    )
    assert change_lines(compare([old], [old.having(venue=new)], 2)) == [sentence]


@pytest.mark.parametrize(("days", "overflows"), [([MON], False), ([MON, TUE], True)])
def test_a_week_too_wide_for_a_phone_says_so(days, overflows):
    items = [Item(day, 540, 600, code, None) for day in days for code in "AB"]
    assert week_grid(range(5), [Period(540, 600)], items)["overflows"] == overflows

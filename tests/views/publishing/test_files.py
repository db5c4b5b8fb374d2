"""PDF and spreadsheets, and awkward text through everything that a release becomes."""

import csv
import io
import re
from dataclasses import replace
from html import escape

import pytest
from django.urls import reverse
from icalendar import Calendar
from openpyxl import load_workbook

from scheduling.domain.entry.store import create_term
from scheduling.domain.publishing import releases
from scheduling.exchange.data import (
    BlockData,
    CourseData,
    GroupData,
    Placed,
    ProfessorData,
    RoomData,
    TermData,
)
from scheduling.exchange.published.meeting import KINDS
from scheduling.jobs import notices
from solver.problem import Period
from tests.releases import move, pdf_pages, published_term, week_url
from tests.world import MON, THU, block, small_term

AWKWARD = '=1+1<script>"é;,\\&../\r\nBcc: x@example.org\r\nEND:VEVENT ' + "ñ" * 60


@pytest.mark.parametrize("extension", ["pdf", "csv"])
def test_files_are_in_the_readers_language(term, client, extension):
    answer = client.get(week_url(term, "room", "A101", extension), headers={"Accept-Language": "es"})
    text = pdf_pages(answer.content)[0] if extension == "pdf" else answer.text
    assert "Miércoles" in text
    assert not {"Monday", "Room", "Release", "seats", "Building", "Course"} & set(re.split(r"\W", text))


def test_a_week_is_one_page_with_its_accents(world, client_of):
    data = small_term("Otoño")
    people = (replace(data.professors[0], name="Łucja Nguyễn Dvořák"), *data.professors[1:])
    term = published_term(replace(data, professors=people))
    (page,) = pdf_pages(client_of(world.admin).get(week_url(term, "group", "G1", "pdf")).content)
    for text in (
        "Engineering 1",
        "Cálculo I",
        "11:00–14:00 · L1",
        "Łucja Nguyễn Dvořák",
        "Óscar Peña",
        "Otoño",
    ):
        assert text in page


def test_the_fullest_week_is_still_one_page(db, client):
    periods = tuple(Period(n * 15, n * 15 + 15) for n in range(24, 88))
    blocks = tuple(BlockData(1, placed=Placed(day, p.start, "R")) for day in range(7) for p in periods[::9])
    course = CourseData("C", blocks, "W" * 300, "F", "S")
    data = TermData(
        "Full", days=tuple(range(7)), periods=periods, rooms=(RoomData("R", 9, space="S"),), courses=(course,)
    )
    term = published_term(data)
    for kind, code in (("room", "R"), ("faculty", "F")):
        (page,) = pdf_pages(client.get(week_url(term, kind, code, "pdf")).content)
        assert page.count("21:45–22:00") == 7


def test_a_building_has_a_page_for_each_door(term, client):
    url = reverse("doors", args=[term.slug])
    first, second = pdf_pages(client.get(url, {"building": "A"}).content)
    assert re.match("A101 .*Cálculo I", first)
    assert re.match("A102 .*Writing", second)
    assert client.get(url, {"building": "Z"}).status_code == 404


def sheets_of(reader, term, kind, code):
    text = reader.get(week_url(term, kind, code, "csv")).content.decode("utf-8-sig")
    book = load_workbook(io.BytesIO(reader.get(week_url(term, kind, code, "xlsx")).content))
    return list(csv.reader(io.StringIO(text, newline=""))), book.active


def test_both_spreadsheets_hold_the_week(world, term, client_of):
    rows, sheet = sheets_of(client_of(world.other), term, "group", "G2")
    common = [
        "10:00",
        "11:00",
        "WRIT-A",
        "Writing",
        "A102",
        "Humanities",
        "Óscar Peña; Inés Ibáñez",
        "Humanities 1",
    ]
    assert rows[1:] == [["Tuesday", *common], ["Thursday", *common]]
    assert [list(row) for row in sheet.values] == rows


@pytest.fixture
def awkward(world):
    """Every name and code is AWKWARD, and the second release moves the only block."""
    x = AWKWARD
    term = create_term(
        TermData(
            x,
            rooms=(RoomData(x, 9, x, x, (x,), x),),
            professors=(ProfessorData(x, x, "p@example.org"),),
            groups=(GroupData(x, x),),
            courses=(CourseData(x, (block(2, MON, 9, x),), x, x, x, professors=(x,), groups=(x,)),),
        )
    )
    releases.publish(term, world.admin, note=x)
    move(term, x, THU, 9, x)
    releases.publish(term, world.admin, note=x)
    return term


def test_markup_stays_text_on_pages(world, awkward, client_of):
    urls = [week_url(awkward, kind, AWKWARD) for kind in KINDS]
    urls += [reverse(route, args=[awkward.slug]) for route in ("timetables", "releases")]
    urls += [reverse(route, args=[awkward.slug, 1]) for route in ("release", "restore_release")]
    urls.append(reverse("free_rooms", args=[awkward.slug], query={"day": 2}))
    urls.append(reverse("find_group", args=[awkward.slug], query={"course": AWKWARD, "q": AWKWARD}))
    admin = client_of(world.admin)
    for url in urls:
        page = admin.get(url).text.partition("<main")[2]
        assert escape(AWKWARD) in page, url
        assert "<script>" not in page, url


@pytest.mark.parametrize("kind", KINDS)
def test_awkward_text_stays_text_in_files(world, awkward, client_of, kind):
    admin, flat = client_of(world.admin), " ".join(AWKWARD.split())

    feed = admin.get(week_url(awkward, kind, AWKWARD, "ics"))
    (event,) = Calendar.from_ical(feed.content).events
    assert event["SUMMARY"] == event["LOCATION"] == flat
    assert event["DESCRIPTION"].split("\n") == [flat] * 3
    assert all(len(line) <= 75 and line.decode() for line in feed.content.splitlines())
    assert re.fullmatch(r'attachment; filename="[-\w]+\.ics"', feed["Content-Disposition"], re.ASCII)

    rows, sheet = sheets_of(admin, awkward, kind, AWKWARD)
    assert rows[1][3:] == [f"'{AWKWARD}"] * 6
    assert {cell.data_type for row in sheet.rows for cell in row} == {"s"}

    (page,) = pdf_pages(admin.get(week_url(awkward, kind, AWKWARD, "pdf")).content)
    assert page.startswith('=1+1<script>"é;,\\&../ Bcc:')


def test_awkward_text_stays_text_in_mail(awkward, queue, mailoutbox):
    for release in awkward.releases.all():
        notices.send(release.pk)
    assert len(mailoutbox) == 2
    for mail in mailoutbox:
        assert (mail.recipients(), mail.message()["Bcc"]) == (["p@example.org"], None)
        assert '=1+1<script>"é;,\\&../ Bcc:' in mail.subject
        assert "\nBcc" not in mail.body
        assert "&lt;" not in mail.body

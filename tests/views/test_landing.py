"""Which term each reader starts in. The small term runs from 11 January to 7 May 2027, in Mexico City."""

from dataclasses import replace
from datetime import date

import pytest
from django.urls import reverse

from scheduling.domain.entry.store import create_term
from scheduling.domain.publishing.releases import publish
from scheduling.models import Term
from tests.releases import published_term, set_clock
from tests.world import small_term


def dated(name, first=None, last=None, **fields):
    days = (day and date(*day) for day in (first, last))
    return replace(small_term(name), **dict(zip(("first_day", "last_day"), days, strict=True)), **fields)


def lands_in(client):
    return client.get("/").url.split("/")[2]


@pytest.fixture
def spring(world):
    publish(world.term, None, notify=False)
    return world.term


@pytest.mark.parametrize(
    ("today", "slug"),
    [
        ((2026, 7, 1), "before"),
        ((2026, 12, 20), "spring-2027"),
        ((2027, 5, 7, 23), "spring-2027"),
        ((2027, 5, 8), "autumn"),
        ((2028, 2, 1), "autumn"),
    ],
)
def test_the_running_term_or_the_next_or_the_latest(world, spring, client_of, monkeypatch, today, slug):
    published_term(dated("Autumn", (2027, 8, 9), (2027, 12, 3)))
    published_term(dated("Before", (2026, 8, 10), (2026, 12, 4)))
    create_term(dated("Unpublished", (2026, 1, 1), (2029, 1, 1)))
    set_clock(monkeypatch, *today)
    assert lands_in(client_of(None)) == lands_in(client_of(world.professor)) == slug


def test_a_term_begins_by_its_own_clock(spring, client, monkeypatch):
    published_term(dated("Tokyo", (2027, 5, 3), (2027, 8, 1), time_zone="Asia/Tokyo"))
    set_clock(monkeypatch, 2027, 5, 2, 8)
    assert lands_in(client) == "spring-2027"
    set_clock(monkeypatch, 2027, 5, 2, 9)
    assert lands_in(client) == "tokyo"


def test_terms_that_lack_dates(spring, client, monkeypatch):
    set_clock(monkeypatch, 2027, 2, 1)
    published_term(dated("Old", (2025, 1, 13)))
    undated = published_term(dated("Undated"))
    assert lands_in(client) == "spring-2027"
    set_clock(monkeypatch, 2027, 9, 1)
    assert lands_in(client) == "spring-2027"
    undated.releases.update(published_at="2027-08-01T12:00Z")
    assert lands_in(client) == "undated"


def test_visitors_land_in_the_larger_term_and_a_professor_where_they_teach(
    world, spring, client_of, monkeypatch
):
    data = dated("Short", (2027, 3, 1), (2027, 3, 26))
    published_term(replace(data, courses=data.courses[:1], requests=()))
    spring.courses.get(code="CAL1-A").professors.clear()
    set_clock(monkeypatch, 2027, 3, 10)
    assert (lands_in(client_of(None)), lands_in(client_of(world.professor))) == ("spring-2027", "short")


def test_my_week_leads_to_their_classes_in_other_terms_on_the_same_dates(
    world, spring, client_of, monkeypatch
):
    data = dated("Others", (2027, 3, 1), (2027, 3, 26))
    published_term(replace(data, courses=data.courses[1:], requests=()))
    published_term(dated("Short", (2027, 3, 1), (2027, 3, 26)))
    published_term(dated("Autumn", (2027, 8, 9), (2027, 12, 3)))
    for today, slugs in (((2027, 3, 10), ["short"]), ((2027, 4, 1), [])):
        set_clock(monkeypatch, *today)
        page = client_of(world.professor).get(reverse("my_week", args=[spring.slug]))
        assert [term.slug for term in page.context["also_in"]] == slugs
        assert page.text.count("You also teach in Short") == len(slugs)


def test_only_staff_stay_in_the_term_that_they_last_opened(world, spring, client_of, monkeypatch):
    published_term(dated("Before", (2026, 8, 10), (2026, 12, 4)))
    create_term(dated("Next"))
    set_clock(monkeypatch, 2027, 2, 1)
    for user, slug in ((world.professor, "spring-2027"), (world.owner, "before"), (world.admin, "before")):
        client = client_of(user)
        client.get(reverse("term_home", args=["before"]))
        assert lands_in(client) == slug


def test_a_professor_finds_the_form_of_the_term_being_prepared(world, client_of, monkeypatch):
    set_clock(monkeypatch, 2027, 2, 1)
    client = client_of(world.professor)
    assert lands_in(client) == "spring-2027"
    publish(world.term, None, notify=False)
    create_term(dated("Before", (2026, 8, 10), (2026, 12, 4)))
    create_term(dated("Undated"))
    create_term(dated("Autumn", (2027, 8, 9), (2027, 12, 3)))
    Term.objects.filter(slug="undated").update(entry_open=False)
    page = client.get("/", follow=True)
    assert [term["slug"] for term in page.context["nav_terms"]] == [
        "spring-2027",
        "autumn",
        "undated",
        "before",
    ]
    assert page.text.count("is still taking availability") == 1
    assert reverse("my_teaching", args=["autumn"]) in page.text

import pytest
from django.urls import reverse

from accounts.models import User
from scheduling.domain.people import links
from scheduling.domain.publishing import releases
from scheduling.models import Term
from scheduling.views.publishing.addresses import FORMATS
from tests.releases import move, pdf_pages, set_clock, week_url
from tests.world import REASON, THU

WEEKS = {"room": "A101", "group": "G1", "professor": "P1", "course": "CAL1-A", "faculty": "Engineering"}


def every_form(term, kind):
    code = WEEKS[kind]
    api = reverse("api_week", args=[term.slug, "latest", kind], query={"code": code})
    return [api, *(week_url(term, kind, code, extension) for extension in (None, *FORMATS))]


def text_of(response):
    if response["Content-Type"] == "application/pdf":
        return " ".join(pdf_pages(response.content))
    return response.content.decode(errors="ignore")


@pytest.mark.parametrize(
    ("setting", "public"),
    [
        (None, set()),
        ("public_rooms", {"room"}),
        ("public_groups", {"group", "course", "faculty"}),
        ("public_professors", {"professor"}),
    ],
)
def test_a_visitor_gets_only_what_is_public_in_any_form(world, term, client, client_of, setting, public):
    # Whatever a signed-in reader has caused to be kept must not reach the visitor.
    signed_in = client_of(world.other)
    for kind, code in WEEKS.items():
        assert "María" in signed_in.get(week_url(term, kind, code)).text
    settings = ("public_rooms", "public_groups", "public_professors")
    Term.objects.update(**{name: name == setting for name in settings})

    for kind in WEEKS:
        for url in every_form(term, kind):
            response = client.get(url)
            assert response.status_code in ((200,) if kind in public else (302, 403)), url
            text = text_of(response)
            assert REASON not in text
            assert "professor" in public or "María" not in text, url
            assert "group" in public or "Engineering 1" not in text, url
        listed = client.get(reverse("api_entries", args=[term.slug, "1", kind]))
        assert (listed.status_code == 200) == (kind in public)

    found = client.get(reverse("timetables", args=[term.slug])).text
    assert {kind for kind in WEEKS if f"/timetables/{kind}/" in found} == public
    for route, kind in (("free_rooms", "room"), ("doors", "room"), ("find_group", "group")):
        response = client.get(reverse(route, args=[term.slug]), {"building": "A"})
        assert (response.status_code == 200) == (kind in public)


def test_by_default_rooms_and_groups_are_public_and_professors_are_not(term, client):
    statuses = {kind: client.get(week_url(term, kind, code)).status_code for kind, code in WEEKS.items()}
    assert statuses == {"room": 200, "group": 200, "course": 200, "faculty": 200, "professor": 302}
    assert client.get(week_url(term, "professor", "nobody")).status_code == 302


def test_an_unpublished_term_shows_nothing(world, client, client_of):
    assert client.get(week_url(world.term, "room", "A101")).status_code == 302
    assert client.get(reverse("api_terms")).json() == {"terms": []}
    assert client.get(reverse("api_releases", args=[world.term.slug])).status_code == 404
    assert "Not published yet" in client_of(world.professor).get("/", follow=True).text


def test_each_reader_gets_their_own_language(term, client):
    url = week_url(term, "room", "A101")
    for language, day in (("en", "Wednesday"), ("es", "Miércoles"), ("en", "Wednesday")):
        assert day in client.get(url, headers={"Accept-Language": language}).text


def test_a_private_link_works_until_it_is_replaced_revoked_or_its_user_disabled(
    world, term, client, client_of
):
    professor, owner = term.professors.get(code="P1"), client_of(world.professor)
    form = reverse("private_link", args=[term.slug, professor.pk])

    def new_link():
        page = owner.post(form, follow=True).text
        token = links.token_of(professor)
        urls = [reverse("private_week", args=[token]), reverse("private_file", args=[token, "ics"])]
        assert all(url in page for url in urls)
        return urls

    def statuses(urls):
        return {client.get(url).status_code for url in urls}

    first = new_link()
    assert "Cálculo I" in client.get(first[0]).text
    assert first[0] not in client_of(world.owner).get(week_url(term, "professor", "P1")).text
    second = new_link()
    assert (statuses(first), statuses(second)) == ({404}, {200})
    owner.post(form, {"revoke": ""})
    assert statuses(second) == {404}
    third = new_link()
    User.objects.filter(professor_code="P1").update(is_active=False)
    assert statuses(third) == {404}


def test_a_professor_cannot_make_a_colleagues_link(world, term, client_of):
    colleague = term.professors.get(code="P2")
    response = client_of(world.professor).post(reverse("private_link", args=[term.slug, colleague.pk]))
    assert (response.status_code, links.token_of(colleague)) == (403, None)


def test_a_kept_page_is_one_query_and_never_outlives_its_rules(term, client, django_assert_num_queries):
    url = week_url(term, "room", "A101")
    Term.objects.update(public_professors=True)
    first = client.get(url).text
    assert "María" in first
    with django_assert_num_queries(1):
        assert client.get(url).text == first

    Term.objects.update(public_professors=False)
    assert "María" not in client.get(url).text
    move(term, "CAL1-A", THU, 15, "A101")
    releases.publish(term, None)
    assert "15:00–17:00" in client.get(url).text
    Term.objects.update(public_rooms=False)
    assert client.get(url).status_code == 302


def test_a_kept_page_follows_the_clock(term, client, monkeypatch):
    for minute, running in ((59, False), (60, True), (180, False)):
        set_clock(monkeypatch, 2027, 1, 11, 8 + minute // 60, minute % 60)
        assert ("week-now" in client.get(week_url(term, "room", "A101")).text) == running

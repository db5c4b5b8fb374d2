import jsonschema
import pytest
from django.urls import reverse
from openapi_spec_validator import validate

from scheduling.domain.publishing import releases
from scheduling.views.publishing import api, urls
from tests.releases import key_of, move
from tests.world import THU

WEEK = "/terms/{term}/releases/{number}/{kind}/week/"
ENTRIES = "/terms/{term}/releases/{number}/{kind}/"


@pytest.fixture
def ask(term, client):
    """The answer to a path of the description, checked against it."""
    described = client.get(reverse("api_description")).json()

    def ask(path, number="latest", kind="room", status=200, **query):
        response = client.get(
            described["servers"][0]["url"] + path.format(term=term.slug, number=number, kind=kind), query
        )
        assert response.status_code == status
        schema = described["paths"][path]["get"]["responses"][str(status)]["content"]["application/json"][
            "schema"
        ]
        jsonschema.validate(response.json(), schema)
        return response.json()

    return ask


def test_the_description_is_valid_and_true_of_every_route(ask, world, client):
    described = client.get(reverse("api_description")).json()
    validate(described)
    assert len(described["paths"]) == len(urls.in_api) - 1
    for path in described["paths"]:
        ask(path, code="A101")
    ask(WEEK, kind="professor", code="P1", status=403)
    ask(WEEK, code="nowhere", status=404)
    ask(WEEK, number=7, code="A101", status=404)
    ask(ENTRIES, page=0, status=400)
    client.force_login(world.other)
    assert ask(WEEK, kind="professor", code="P1")["blocks"][0]["professors"] == [
        {"code": "P1", "name": "María Núñez"}
    ]


def test_every_release_stays_readable(ask, term):
    move(term, "CHEM-A", THU, 14, "L1")
    releases.publish(term, None)
    assert [release["number"] for release in ask("/terms/{term}/releases/")["releases"]] == [2, 1]
    (old,), (new,) = (ask(WEEK, number, code="L1")["blocks"] for number in (1, "latest"))
    assert old == {
        "id": key_of(term, "CHEM-A"),
        "day": "Mon",
        "start": "11:00",
        "end": "14:00",
        "course": {"code": "CHEM-A", "name": "Chemistry"},
        "faculty": "Engineering",
        "room": "L1",
        "groups": [{"code": "G1", "name": "Engineering 1"}],
    }
    assert new == old | {"day": "Thu", "start": "14:00", "end": "17:00"}


def test_lists_are_paged(ask, client, monkeypatch):
    monkeypatch.setattr(api, "PAGE", 2)
    first = ask(ENTRIES)
    second = client.get(first["next"]).json()
    assert [room["code"] for room in first["results"] + second["results"]] == ["A101", "A102", "L1"]
    assert second["next"] is None


def test_nothing_can_be_written(term, client):
    url = reverse("api_release", args=[term.slug, 1])
    assert {send(url).status_code for send in (client.post, client.put, client.delete)} == {405}

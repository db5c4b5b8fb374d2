"""Near matches wherever one is made, and the list of likely duplicates."""

import re
from io import StringIO

import pytest
from django.core.management import call_command

from scheduling.domain import duplicates
from scheduling.domain.entry.store import create_term
from scheduling.domain.snapshot import term_data
from scheduling.models import Group, Professor, Room, Term
from tests.exchange.samples import write_folder
from tests.views.workspace.steps import key, text_of
from tests.world import small_term


def tick(response):
    return {"differs": re.search(r'name="differs"[^>]* value="([^"]+)"', text_of(response))[1]}


def waiting(term):
    pairs = duplicates.with_rows(term, duplicates.likely_pairs(term)[0])
    return [(one.code, other.code) for _pair, one, other in pairs]


@pytest.fixture
def twins(world):
    """As a term of an earlier version may hold them."""
    term = world.term
    Professor.objects.create(term=term, code="p1")
    Group.objects.create(term=term, code="g-1")
    Room.objects.create(term=term, code="a101", capacity=9, space=term.spaces.first())
    return term


@pytest.mark.parametrize(
    ("kind", "typed", "found"),
    [
        ("professor", "Núñez, María", "María Núñez (P1)"),
        ("professor", "M. Nunez", "María Núñez (P1)"),
        ("professor", "Dra. María Núñez Ruiz", "María Núñez (P1)"),
        ("group", "g-1", "Engineering 1 (G1)"),
        ("room", "a-101", "A101"),
    ],
)
def test_the_picker_offers_near_matches(owner, kind, typed, found):
    answer = owner.get("choices", kind, q=typed).json()
    assert ([row["text"] for row in answer["results"]], answer["near"]) == ([found], True)


def test_the_picker_adds_a_twin_only_when_told_so(owner, world):
    assert "“p1” looks like María Núñez (P1)." in text_of(owner.add_course(professors="new:p1"))
    assert "“pl” looks like PL." in text_of(owner.add_course(groups=["new:PL", "new:pl"]))
    assert (world.term.professors.count(), world.term.groups.count()) == (3, 2)
    assert owner.add_course(professors="other:M. Núñez", groups="new:G3").status_code == 302
    assert waiting(world.term) == [("P1", "M. Núñez")]


@pytest.mark.parametrize(
    ("kind", "data", "twin"),
    [
        ("professor", {"code": "p1"}, "P1"),
        ("professor", {"code": "P9", "name": "Peña, Ó."}, "P2"),
        ("professor", {"code": "P9", "email": "P3@example.org"}, "P3"),
        ("group", {"code": "g1"}, "G1"),
        ("room", {"code": "a 101", "capacity": 5, "new_space": "Labs"}, "A101"),
    ],
)
def test_a_form_asks_and_remembers_an_admins_answer(admin, world, kind, data, twin):
    rows = duplicates.rows_of(world.term, kind).filter(code=data["code"])
    asked = admin.post(f"{kind}_new", data=data | {"differs": "on"})
    assert f'/form/{kind}/?code={twin}">' in text_of(asked)
    assert not rows.exists()
    assert admin.post(f"{kind}_new", data=data | tick(asked)).status_code == 302
    assert rows.exists()
    assert waiting(world.term) == []


def test_a_coordinator_learns_no_other_facultys_address_and_settles_nothing(owner, world):
    assert owner.post("professor_new", data={"code": "X3", "email": "p3@example.org"}).status_code == 302
    assert owner.get("choices", "professor", q="p3@example.org").json()["results"] == []
    data = {"code": "X1", "email": "p1@example.org"}
    asked = owner.post("professor_new", data=data)
    assert owner.post("professor_new", data=data | tick(asked)).status_code == 302
    assert sorted(waiting(world.term)) == [("P1", "X1"), ("P3", "X3")]


def test_only_an_edit_that_makes_a_twin_is_asked_about(admin, twins):
    pk = key(twins.professors, "p1")
    assert admin.post("professor_edit", pk, data={"code": "p1", "name": "Ana Ruiz"}).status_code == 302
    asked = admin.post("professor_edit", pk, data={"code": "p1", "name": "Inés Ibáñez"})
    assert tick(asked) == {"differs": str(key(twins.professors, "P3"))}


def test_a_term_with_twins_is_exported_and_imported_whole(twins, tmp_path):
    call_command("export_term", twins.slug, "--out", tmp_path / "term.zip", stdout=StringIO())
    call_command("import_term", tmp_path / "term.zip", stdout=(out := StringIO()))
    assert out.getvalue().startswith("Spring 2027: The term already holds all of this, so nothing changes.")
    call_command("import_term", tmp_path / "term.zip", term="Copy", stdout=(out := StringIO()))
    assert "“p1” looks like María Núñez (P1)." in out.getvalue()
    old, new = term_data(twins), term_data(Term.objects.get(name="Copy"))
    assert (new.professors, new.groups, new.rooms) == (old.professors, old.groups, old.rooms)


def test_import_term_names_a_twin(world, tmp_path):
    write_folder(tmp_path / "in", courses="course,lectures,groups\nN1,1,g2\n")
    call_command("import_term", tmp_path / "in", term=world.term.name, stdout=(out := StringIO()))
    assert "Are these ways to write one group? “G2” = “g2”" in out.getvalue()


def test_the_list_follows_an_edit_and_an_import(admin, twins, tmp_path):
    assert "María Núñez (P1) and p1" in admin.read("instances")
    admin.post("professor_edit", key(twins.professors, "p1"), data={"code": "Z9", "name": "Ana Ruiz"})
    assert "María Núñez (P1)" not in admin.read("instances")
    write_folder(tmp_path / "in", courses="course,lectures,professors\nN1,1,z9\n")
    call_command("import_term", tmp_path / "in", term=twins.name, stdout=StringIO())
    assert "Ana Ruiz (Z9) and z9" in admin.read("instances")


def test_they_are_listed_until_an_admin_says_that_they_differ(admin, twins):
    pages = ("instances", "run_new", "publish")
    for page in pages:
        assert "<li>María Núñez (P1) and p1</li>" in admin.read(page)
    keys = [pair.key for pair in duplicates.likely_pairs(twins)[0]]
    admin.post("duplicates", data={"pairs": " ".join([*keys, "course-1-2", "room-1-x", "room-0-99999"])})
    for page in pages:
        assert "entered twice" not in admin.read(page)
    assert twins.distinctions.count() == 3
    twins.groups.filter(code="g-1").update(code="g.1")
    assert waiting(twins) == []
    assert "g.1" in admin.read("duplicates", differing=1)

    copy = create_term(small_term("Autumn"))
    Professor.objects.create(term=copy, code="p1")
    duplicates.copy_settled(twins, copy)
    admin.post("duplicates", data={"pairs": keys[0]}, differing=1)
    assert (waiting(twins), waiting(copy)) == ([("P1", "p1")], [])

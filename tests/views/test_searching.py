"""A search finds a code however its separators are typed, and a picker says which row the text names."""

from accounts._matching import finder
from scheduling.domain.editions import edition_of
from scheduling.domain.publishing.releases import publish
from scheduling.exchange.published.finding import index_of
from scheduling.models import Group
from scheduling.views.lists import matching
from tests.views.workspace.steps import Person, key

CODES = ("IND-1A", "IND 1A", "ind_1.a", "IND–1A", "IND1A", "IND-1B", "MAT2001-A", "Juan Alba", "C++", "5%")
SAME = set(CODES[:5])
FOUND = {
    "ind1a": SAME,
    "ÍND-1a": SAME,
    "ind 1a": SAME,
    "2001a": {"MAT2001-A"},
    "juanalba": {"Juan Alba"},
    "ana": set(),
    "c++": {"C++"},
    "%": {"5%"},
    "-": {"IND-1A", "IND-1B", "MAT2001-A"},
    "(\\[": set(),
    "a-" * 500: set(),
}


def test_the_database_and_python_find_the_same(world):
    Group.objects.bulk_create(Group(term=world.term, code=code) for code in CODES)
    rows = Group.objects.filter(code__in=CODES)
    for query, codes in FOUND.items():
        assert {row.code for row in matching(rows, query)} == set(filter(finder(query), CODES)) == codes


def test_pages_and_published_timetables_find_a_code_without_its_hyphen(world, client_of):
    admin = Person(client_of(world.admin), world.term)
    admin.edit_course("CAL1-A", students=29)
    for route in ("courses", "history", "requests", "draft_weeks"):
        assert "CAL1-A" in admin.read(route, q="cal1a")
    index = index_of(edition_of(publish(world.term, world.admin, notify=False)), "course")
    assert list(index.find("cal1a")) == list(index.find("calculo cal.1")) == ["CAL1-A"]
    assert len(list(index.find("-"))) == 3


def test_a_picker_names_the_rows_that_the_text_is_in_full(world, client_of):
    term, owner = world.term, Person(client_of(world.owner), world.term)
    for number in range(10):
        term.professors.create(code=f"A{number}", name=f"Óscar Peña {number}")
    for code in ("1-11", "11-1"):
        term.groups.create(code=code)

    def meant(kind, text):
        return owner.get("choices", kind, q=text).json()["meant"]

    assert meant("professor", "oscar pena") == meant("professor", "p2") == [key(term.professors, "P2")]
    assert meant("course", "cal1a") == [key(term.courses, "CAL1-A")]
    assert meant("group", "1.11") == [key(term.groups, "1-11")]
    assert meant("professor", "Núñez") == meant("professor", "") == meant("group", "111") == []
    term.professors.create(code="Óscar Peña", name="Óscar Peña")
    assert len(meant("professor", "Óscar Peña")) == 2

from itertools import combinations
from random import Random

import pytest

from scheduling.exchange.likeness import COMPARED, Settled, Thing, Why, alike, matches, pairs
from scheduling.exchange.synthetic import university
from scheduling.exchange.tabular.assemble import assemble
from scheduling.exchange.tabular.tables import Answers
from tests.exchange.samples import faults_of, reading_of, source_of
from tests.world import small_term

COURSES = "course,lectures,professors,groups\n"


def judged(kind, one, other):
    """Every way of asking gives one answer."""
    why = alike(kind, one, other)
    assert alike(kind, other, one) == why
    assert pairs(kind, [one, other]) == pairs(kind, [other, one]) == ([(0, 1, why)] if why else [])
    assert matches(kind, one, [other]) == ([(0, why)] if why else [])
    return why


@pytest.mark.parametrize(
    ("one", "other", "why"),
    [
        ("José Pérez", "Pérez, José", Why.NAME),
        ("Elena Vázquez Córdova", "Vasquez Cordoba, Elena", Why.NAME),
        ("José Pérez", "Dr. José Pérez", Why.NAME),
        ("José Pérez", "JOSE  PEREZ", Why.NAME),
        ("José Pérez", "Pérez, Mtro. José", Why.NAME),
        ("José Pérez", "M. en C. José Pérez", Why.NAME),
        ("José Pérez", "José Pérez, Ph.D.", Why.NAME),
        ("José Pérez-López", "PEREZ LOPEZ JOSE", Why.NAME),
        ("Ana de la Cruz", "Cruz, Ana", Why.NAME),
        ("Søren O'Brien", "Soren OBrien", Why.NAME),
        ("José Pérez", "J. Pérez", Why.PART),
        ("José Pérez", "Pérez, J.", Why.PART),
        ("José Pérez", "José Pérez López", Why.PART),
        ("José Pérez", "J. Pérez López", Why.PART),
        ("J. Pérez", "PEREZ LOPEZ JOSE", Why.PART),
        ("J.L. Pérez", "José Luis Pérez López", Why.PART),
        ("Ma. Elena Ruiz", "María Elena Ruiz", Why.PART),
        ("José Pérez", "Juan Pérez", None),
        ("José Pérez", "José Peña", None),
        ("José Pérez", "Pérez", None),
        ("J. Pérez", "José P.", None),
        ("J. Pérez", "María Pérez Juárez", None),
        ("José Pérez López", "José López Pérez", None),
        ("José Pérez López", "José Pérez García", None),
        ("Assistant 1", "Assistant 12", None),
        ("Dr.", "Prof.", None),
        ("", "", None),
    ],
)
def test_names(one, other, why):
    assert judged("professor", Thing("P1", one), Thing("P2", other)) == why


@pytest.mark.parametrize("kind", COMPARED)
def test_codes(kind):
    for one, other in [("PL", "pl"), ("ENG-1A", "eng 1a"), ("A.101", "A101"), ("007", "7"), ("Ñ1", "n1")]:
        assert judged(kind, Thing(one), Thing(other)) == Why.CODE
    for one, other in [("ENG-1A", "ENG-1B"), ("A101", "A102"), ("1-11", "11-1"), ("B1", "B1+"), ("-", ".")]:
        assert judged(kind, Thing(one), Thing(other)) is None


def test_addresses_groups_names_and_buildings():
    jose = Thing("P1", "José Pérez", "jp@example.org")
    assert judged("professor", jose, Thing("P2", "Pepe", "JP@example.org")) == Why.EMAIL
    assert judged("professor", jose, Thing("P2", "José Pérez", "other@example.org")) == Why.NAME
    assert judged("professor", jose, Thing("P2", "José Pérez Ruiz", "other@example.org")) is None
    office = [Thing(f"P{n}", email="office@example.org") for n in range(5)]
    assert pairs("professor", office) == matches("professor", office[0], office[1:]) == []
    assert judged("group", Thing("G1", "Engineering 1"), Thing("engineering-1")) == Why.NAME
    assert judged("group", Thing("G1", "Engineering 1"), Thing("ING", "Engineering 1")) == Why.NAME
    assert judged("group", Thing("ENG-1A", "Engineering"), Thing("ENG-1B", "Engineering")) is None
    assert judged("room", Thing("101", "A"), Thing("A-101")) == Why.CODE
    assert judged("room", Thing("A-101", "A"), Thing("B-101", "B")) is None


def test_the_index_misses_no_pair():
    chance, words = Random(0), ["Ana", "Abel", "A.", "Ruiz", "Ríos", "R.", "Paz", "Luz", "Dr.", "de"]
    for _ in range(300):
        things = [Thing(f"P{n}", " ".join(chance.sample(words, chance.randint(1, 5)))) for n in range(6)]
        everyone = ((i, j, alike("professor", things[i], things[j])) for i, j in combinations(range(6), 2))
        assert pairs("professor", things) == [pair for pair in everyone if pair[2]]


def test_the_demo_raises_no_alarm_and_one_name_for_all_no_flood():
    data = university()
    for kind in COMPARED:
        assert pairs(kind, [Thing.of(kind, item) for item in getattr(data, f"{kind}s")]) == []
    assert len(pairs("professor", [Thing(f"P{n}", "Ana Ruiz") for n in range(500)])) < 2500


def test_an_import_names_its_twins_and_asks_about_professors():
    files = {"courses": COURSES + 'N1,1,"Núñez, María",g1\nN2,1,p2,G3\n', "rooms": "room,capacity\na-101,9\n"}
    reading = reading_of(files, small_term())
    assert [(question.text.partition("? ")[2], question.chosen) for question in reading.questions] == [
        ("“María Núñez (P1)” = “Núñez, María”", "one"),
        ("“Óscar Peña (P2)” = “p2”", "apart"),
        ("“G1” = “g1”", "one"),
    ]
    assert reading.notes[0].splitlines()[1:] == [
        "rooms.csv, row 2, column A (room): “a-101” looks like A101.",
    ]
    assert reading.data.courses[-1].professors == ("p2",)
    assert reading_of(files, reading.data).notes == []


def test_an_unknown_code_gets_its_near_match():
    (fault,) = faults_of({"unavailable": "kind,code,day\nroom,a101,Mon\n"}, small_term())
    assert fault.endswith("There is no room “a101”. Did you mean A101?")


def test_files_reach_the_one_that_was_kept():
    codes = {("professor", "PX"): "P1", ("group", "GX"): "G1", ("room", "AX"): "A101"}
    files = {
        "courses": COURSES + "N1,1,PX;P1;M. Núñez,GX\n",
        "professors": "professor,name,email\nPX,M. Núñez,\nP1,María Núñez,new@example.org\n",
        "groups": "group,name\nGX,\n",
        "rooms": "room,capacity\nAX,5\nA101,31\n",
        "draft": "course,day,start,end,room\nN1,Tue,07:00,08:00,AX\n",
        "unavailable": "kind,code,day\nprofessor,PX,Thu\ngroup,GX,Thu\nroom,AX,Thu\n",
    }
    base = small_term()
    term = assemble(source_of(files).tables, base, Answers(), Settled(codes, {"M. Núñez": "P1"}))
    assert term.faults == []
    assert [len(term.professors), len(term.groups), len(term.rooms)] == [3, 2, 3]
    course, professor = term.courses["N1"], term.professors["P1"]
    assert (course.professors, course.groups, course.blocks[0].placed.room) == (("P1",), ("G1",), "A101")
    assert (professor.name, professor.email) == ("María Núñez", "new@example.org")
    assert (term.groups["G1"].name, term.rooms["A101"].capacity) == ("Engineering 1", 31)
    assert [item.marks[-1].day for item in (professor, term.groups["G1"], term.rooms["A101"])] == [3, 3, 3]
    assert term.notes == [
        "These were merged, so each is read as the one that was kept: AX → A101, PX → P1, GX → G1."
    ]

"""A typed name never means another person than the one who was shown."""

import pytest

from tests.views.workspace.grid_steps import latest, refusals, shown, type_in

NAME = "María Núñez"


def codes(world, course, column="professors"):
    return set(getattr(world.term.courses.get(code=course), column).values_list("code", flat=True))


@pytest.mark.parametrize("name", ["", NAME])
def test_a_code_that_is_anothers_name_makes_them_namesakes(owner, world, name):
    world.term.professors.create(code=NAME, name=name)
    text = shown(owner, "course")["CAL1-A"]["texts"]["professors"]
    assert text == f"{NAME} (P1)"
    type_in(owner, "course", "CAL1-A", professors=f"{text}; P3")
    assert codes(world, "CAL1-A") == {"P1", "P3"}

    assert "could be" in refusals(type_in(owner, "course", "CHEM-A", professors=NAME))["professors"]
    offered = owner.get("choices", "professor", q=NAME).json()
    assert len(offered["meant"]) == 2
    assert {each["text"] for each in offered["results"]} == {text, f"{NAME} ({NAME})"}
    type_in(owner, "course", "CHEM-A", professors=f"{NAME} ({NAME})")
    assert codes(world, "CHEM-A") == {NAME}


def test_a_cell_takes_a_code_as_the_picker_does(owner, world):
    type_in(owner, "course", "CAL1-A", groups="g-2")
    assert codes(world, "CAL1-A", "groups") == {"G2"}


def test_a_cell_writes_no_other(owner, world):
    world.term.courses.filter(code="CAL1-A").update(name="")
    type_in(owner, "course", "CAL1-A", students="5")
    assert latest().values == {"students": [28, 5]}


def test_a_look_alike_is_offered_in_its_place(owner, world):
    refusal = type_in(owner, "course", "CHEM-A", professors="P3; Núñez")["results"][0]["refused"][
        "professors"
    ]
    assert refusal["instead"] == [[f"Use {NAME} (P1)", f"P3; {NAME} (P1)"]]
    type_in(owner, "course", "CHEM-A", professors=refusal["instead"][0][1])
    assert codes(world, "CHEM-A") == {"P1", "P3"}


def test_a_rooms_cells(person, world):
    admin, rooms = person("admin"), world.term.rooms
    rooms.update(type="classroom")
    assert "looks like classroom" in refusals(type_in(admin, "room", "A101", type="clasroom"))["type"]
    for text, seats in (("1,200", 1200), ("1.000", 1000), ("2\xa0500", 2500)):
        type_in(admin, "room", "A101", capacity=text)
        assert rooms.get(code="A101").capacity == seats
    assert "too few seats for these courses" in type_in(admin, "room", "A101", capacity="4")["notes"][0]

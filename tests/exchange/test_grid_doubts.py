"""What a weekly grid leaves in doubt is asked, and what it makes plain is not."""

import pytest

from tests.exchange.rendering import as_csv, drawn, summary
from tests.exchange.samples import data_of, reading_of
from tests.exchange.test_grids import asked, courses, read

WEEK = "Hora|Lunes|Martes"


def two_groups(first, second):
    return f"Grupo 1A\n{WEEK}\n7-8|{first}\nGrupo 1B\n{WEEK}\n7-8|{second}"


def test_a_professor_in_two_grids_at_once_is_booked_twice_if_the_groups_otherwise_meet_apart():
    grid = two_groups("Arte¶Ana Ruiz|Arte¶Ana Ruiz", "Arte¶Ana Ruiz")
    assert asked(grid) == {"joint-apart": "apart", "rooms-own": "own"}
    assert "Arte (1A, 1B; Ana Ruiz)" in read(grid).questions[0].text
    assert list(courses(grid)) == ["Arte-1A", "Arte-1B"]
    joint = courses(grid, **{"joint-apart": "together"})["Arte-1A+1B"]
    assert joint == "Arte | 1A;1B | Ana Ruiz | Mon 07:00-08:00 Room 1A"


@pytest.mark.parametrize("cell", ["Arte¶Ana Ruiz", "Arte¶Aula 1", "Arte¶Ana Ruiz¶Aula 1"])
def test_a_class_that_groups_always_share_is_likely_joint(cell):
    grid = two_groups(cell, cell)
    assert asked(grid)["joint-together"] == "together"
    assert list(courses(grid)) == ["Arte-1A+1B"]
    assert list(courses(grid, **{"joint-together": "apart", "same-class": "apart"})) == ["Arte-1A", "Arte-1B"]


def test_a_cell_that_names_both_groups_settles_it():
    cell = "Arte¶Ana Ruiz¶Aula 1"
    assert asked(f"{two_groups(cell, cell)}\nAula 1\n{WEEK}\n7-8|Arte¶1A, 1B") == {}


def test_each_group_may_have_a_room_of_its_own():
    grid = f"Grupo 1A\n{WEEK}\n7-8|Arte|Química¶Aula 9\n8-9|Coro|Arte"
    assert courses(grid)["Coro-1A"].endswith("Mon 08:00-09:00 Room 1A")
    assert courses(grid)["Química-1A"].endswith("Aula 9")
    assert courses(grid, **{"rooms-own": "none"})["Coro-1A"] == "Coro | 1A |  | "


def test_the_parts_of_a_split_group_do_not_share_its_room():
    found = courses(f"Grupo 1A\n{WEEK}\n7-8|Inglés // Francés")
    assert [text.partition("08:00 ")[2] for text in found.values()] == ["Room 1A", "Room 1A (2)"]


def test_a_room_of_its_own_is_not_likely_where_rooms_are_given_out():
    assert asked(f"Grupo 1A\n{WEEK}\n7-8|Arte¶Aula 1|Coro¶Aula 2\n8-9|Ética|Arte¶Aula 1") == {
        "rooms-none": "none"
    }
    assert asked(f"Docente: Ana Ruiz\n{WEEK}\n7-8|Arte¶Grupo 1A") == {"rooms-none": "none"}
    files = {"rooms": "room,capacity\n12,30\n", "Grupo 1A": as_csv(drawn(f"{WEEK}\n7-8|Arte"))}
    assert [room.code for room in data_of(files).rooms] == ["12"]


@pytest.mark.parametrize(
    "title",
    [
        "HORARIO DEL DOCENTE\nNombre:|Wei Zhang|Periodo:|2027-1",
        "Horario por profesor\nNombre completo: Wei Zhang",
        "Horario del docente\nWei Zhang",
        "Nombre|Wei Zhang",
    ],
)
def test_a_professors_grid_is_known_by_its_heading(title):
    found = courses(f"{title}\n{WEEK}\n7-8|Arte¶1A¶B-101")
    assert found == {"Arte-1A": "Arte | 1A | Wei Zhang | Mon 07:00-08:00 B-101"}


def test_the_cells_vote_on_whose_grid_it_is():
    grid = f"{WEEK}\n7-8|{{}}"
    people = {"Wei Zhang": grid.format("Arte¶1A¶B-101"), "Ngozi Okafor": grid.format("Coro¶1B¶B-102")}
    assert asked(people) == {"grid-professor": "professor"}
    assert asked({"101": grid.format("Arte¶1A¶Ana Ruiz")}) == {"grid-room": "room"}
    assert asked({"101": grid.format("Arte¶Aula 3¶Ana Ruiz")}) == {"grid-group": "group"}
    assert asked({"B12": grid.format("Arte¶Aula 3¶Ana Ruiz")}) == {"grid-group": "group"}
    columns = "Día|Hora|101|102\nLunes|7-8|Arte¶1A¶Ana Ruiz|Coro¶1B¶Luis Mora"
    assert asked(columns) == {"each-room": "room"}
    assert courses(columns)["Coro-1B"] == "Coro | 1B | Luis Mora | Mon 07:00-08:00 102"


@pytest.mark.parametrize("official", ["Tutora: Mtra. Paz", "Jefe de grupo: Dr. Gil"])
def test_a_groups_tutor_does_not_teach_its_classes(official):
    found = courses(f"{official}\nGrupo 1A, Aula: 3\n{WEEK}\n7-8|Arte")
    assert found == {"Arte-1A": "Arte | 1A |  | Mon 07:00-08:00 3"}


def test_what_is_plainly_a_person_or_a_room_is_not_asked():
    grid = f"Grupo 1A\n{WEEK}\n7-8|"
    assert asked(grid + "Contabilidad (Luis Gómez) B-201|Derecho / Eva Ruiz / B-202") == {}
    assert "group-code1" in asked(grid + "Matemáticas¶M101|Física¶F101")
    assert "group-code1" in asked(grid + "Arte¶G1|Coro¶G2")
    assert "professor-code1" in asked(f"Docente: Ana Ruiz\n{WEEK}\n7-8|Arte¶1A")


MIXED = f"""
Aula 1
{WEEK}
7-8   | Arte   | Coro
8-9   | ^      | Ética
9-10  | ^      | ^
10-11 | RECESO | <
11-12 | Danza  | Latín"""


def test_merged_classes_of_mixed_lengths_in_csv_are_a_question():
    def hours(**choices):
        return {code: text.split()[-3] for code, text in courses(MIXED, **choices).items()}

    assert asked(MIXED) == {"some-blanks": "free"}
    assert [q.key for q in reading_of({"Pasted.": as_csv(drawn(MIXED), "\t")}).questions] == ["some-blanks"]
    assert hours()["Arte"] == "07:00-08:00"
    assert hours(**{"some-blanks": "2h"})["Arte"] == "07:00-09:00"
    assert courses(MIXED, **{"some-blanks": "4h"}) == courses({"Hoja1": MIXED})
    assert asked({"Hoja1": MIXED.replace("<", "")}) == {}


def test_classes_that_all_have_blanks_may_differ_in_length():
    grid = f"Aula 1\n{WEEK}\n7-8|Arte|Coro\n8-9|^|^\n9-10|^|Ética\n10-11|Danza|^\n11-12|^|^"
    assert courses(grid, blanks="3h") == courses({"Hoja1": grid})


@pytest.mark.parametrize(
    "grid",
    [
        "Aula 1\nLunes|Martes|Hora\nArte||7-8\nArte|Coro|8-9",
        "Aula 1\nLunes|Martes|Inicio|Fin\nArte||7:00|8:00\nArte|Coro|8:00|9:00",
        "Aula 1\nLunes|Martes|\nArte||7:00-8:00\nArte|Coro|8:00-9:00",
        "Aula 1\n7:00-8:00|8:00-9:00|Día\nArte|Arte|Lunes\n|Coro|Martes",
        "Aula 2|||Aula 1\nLunes|Martes|Hora|Lunes|Martes|Hora\n||6-7|Arte||7-8\n||7-8|Arte|Coro|8-9",
    ],
)
def test_the_hours_may_come_after_the_days(grid):
    assert courses(grid) == {
        "Arte": "Arte |  |  | Mon 07:00-09:00 Aula 1",
        "Coro": "Coro |  |  | Tue 08:00-09:00 Aula 1",
    }


def test_a_list_that_begins_with_its_days_is_no_grid():
    found = courses("Lunes|Martes|Hora|Materia\nAula 1||7-8|Arte\n|Aula 2|8-9|Coro")
    assert list(found) == ["Arte", "Coro"]


@pytest.mark.parametrize(
    ("one", "other", "count"),
    [
        ("Juan López García", "Juan García López", 2),
        ("Mtro. Paz", "Mtra. Paz", 2),
        ("Juan López García", "Dr. López García, Juan", 1),
    ],
)
def test_surnames_keep_their_order(one, other, count):
    assert len(read(two_groups(f"Arte¶{one}", f"Arte¶{other}")).data.professors) == count


def test_rooms_of_one_number_and_two_kinds_are_two():
    grid = f"Grupo 1A\n{WEEK}\n7-8|Arte¶Aula 1|Coro¶Sala 1\n8-9|Ética¶AULA 1|Danza¶1"
    assert sorted(room.code for room in read(grid).data.rooms) == ["Aula 1", "Sala 1"]
    files = {"rooms": "room,capacity\nAula 1,30\nSala 1,30\n", "horario": as_csv(drawn(grid))}
    assert summary(data_of(files))["Coro-1A"].endswith("Sala 1")


def test_a_subject_may_begin_like_a_title():
    grid = f"Aula 1\n{WEEK}\n7-8|Inglés\n8-9|Teacher Training"
    assert asked(grid)["titled"] == "subject"
    assert courses(grid)["Teacher Training"] == "Teacher Training |  |  | Mon 08:00-09:00 Aula 1"
    assert courses(grid, titled="professor") == {
        "Inglés": "Inglés |  | Teacher Training | Mon 07:00-09:00 Aula 1"
    }
    named = courses(f"Aula 1\n{WEEK}\n7-8|Docente Reflexivo¶Ana Ruiz|Arte¶Luis Mora")
    assert named["Docente Reflexivo"] == "Docente Reflexivo |  | Ana Ruiz | Mon 07:00-08:00 Aula 1"


def test_a_column_for_each_shift_is_no_grid():
    reading = read("""
          | Turno mañana              | Turno noche                | Turno sábado
    Arte  | Lunes 9.00 a 13.00 (Ruiz) | Lunes 18.20 a 22.20 (Paz)  | 15.00 a 19.00 (Aula 3)
    Coro  | Jueves 9.00 a 11.00 (Gil) | Martes 17.20 a 19.20 (Sol)
    Ética | Martes 9.00 a 11.00 (Sol) | Jueves 18.20 a 20.20 (Gil)""")
    found = summary(reading.data)
    assert (reading.faults, len(found)) == ([], 7)
    assert found["Arte-noche"] == "Arte |  | Paz | "
    assert found["Arte-sábado"] == "Arte |  |  | Sat 15:00-19:00 Aula 3"

"""A term small enough to check by eye, and the same five people for every test of access."""

from dataclasses import dataclass
from datetime import date

from accounts.models import Role, User
from scheduling.domain.entry.store import create_term
from scheduling.exchange.data import (
    FORBIDDEN,
    BlockData,
    CourseData,
    GroupData,
    Mark,
    Placed,
    ProfessorData,
    RequestData,
    RoomData,
    SubjectData,
    TermData,
)
from scheduling.models import Faculty, Term

PASSWORD = "correct horse battery"
REASON = "recovering from knee surgery"
MON, TUE, WED, THU, FRI = range(5)


def block(length, day, hour, room):
    return BlockData(length, placed=Placed(day, hour * 60, room))


def small_term(name="Spring 2027"):
    """Two spaces, linked by professor P2 and group G1, with a complete draft."""
    common = {"space": "Classrooms", "room_type": "classroom"}
    return TermData(
        name=name,
        first_day=date(2027, 1, 11),
        last_day=date(2027, 5, 7),
        time_zone="America/Mexico_City",
        rooms=(
            RoomData("A101", 30, "A", "classroom", ("step-free",), "Classrooms"),
            RoomData("A102", 50, "A", "classroom", (), "Classrooms"),
            RoomData("L1", 24, "B", "lab", (), "Labs"),
        ),
        professors=(
            ProfessorData("P1", "María Núñez", "p1@example.org", marks=(Mark(FRI, 420, 1320, FORBIDDEN),)),
            ProfessorData("P2", "Óscar Peña", "p2@example.org"),
            ProfessorData("P3", "Inés Ibáñez", "p3@example.org"),
        ),
        groups=(GroupData("G1", "Engineering 1"), GroupData("G2", "Humanities 1")),
        subjects=(SubjectData("CAL1", "Cálculo I"), SubjectData("CAL2", "Cálculo II", ("CAL1",))),
        courses=(
            CourseData(
                "CAL1-A",
                (block(2, MON, 9, "A101"), block(2, WED, 9, "A101")),
                "Cálculo I",
                "Engineering",
                students=28,
                professors=("P1",),
                groups=("G1",),
                subject="CAL1",
                **common,
            ),
            CourseData(
                "CHEM-A",
                (block(3, MON, 11, "L1"),),
                "Chemistry",
                "Engineering",
                "Labs",
                "lab",
                students=20,
                professors=("P2",),
                groups=("G1",),
            ),
            CourseData(
                "WRIT-A",
                (block(1, TUE, 10, "A102"), block(1, THU, 10, "A102")),
                "Writing",
                "Humanities",
                students=40,
                professors=("P2", "P3"),
                groups=("G2",),
                **common,
            ),
        ),
        requests=(RequestData("CAL1-A", "P1", features=("step-free",), reason=REASON),),
    )


@dataclass
class World:
    """`owner` coordinates Engineering and `other` Humanities; `professor` is P1."""

    term: Term
    admin: User
    owner: User
    other: User
    professor: User


def make_user(name, role, **fields):
    return User.objects.create_user(name, f"{name}@example.org", PASSWORD, role=role, **fields)


def make_world():
    world = World(
        create_term(small_term()),
        make_user("admin", Role.ADMIN),
        make_user("owner", Role.COORDINATOR),
        make_user("other", Role.COORDINATOR),
        make_user("professor", Role.PROFESSOR, professor_code="P1"),
    )
    Faculty.objects.get(name="Engineering").coordinators.add(world.owner)
    Faculty.objects.get(name="Humanities").coordinators.add(world.other)
    return world

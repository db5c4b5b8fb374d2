"""A term in which one professor, one group and one room are each there twice."""

from dataclasses import replace

from scheduling.domain.entry import merging
from scheduling.domain.entry.store import create_term
from scheduling.exchange.data import AVOID, CourseData, GroupData, Mark, ProfessorData, RequestData, RoomData
from tests.world import MON, TUE, block, small_term

SECRET = "a bad back"
PAIRS = {"professor": ("P1", "p1"), "group": ("G1", "g1"), "room": ("A101", "a101")}


def twin_term(day=MON):
    """On Monday, the twins' course meets when CAL1-A does."""
    data, marks = small_term("Twins"), (Mark(TUE, 1200, 1260, AVOID),)
    course = CourseData(
        "TWIN-A",
        (block(2, day, 9, "a101"), replace(block(1, TUE, 15, "a101"), pinned_room="a101")),
        "Twin course",
        "Humanities",
        "Classrooms",
        students=20,
        professors=("p1",),
        groups=("g1",),
    )
    return create_term(
        replace(
            data,
            professors=(*data.professors, ProfessorData("p1", "M. Núñez", "home@example.org", 3, marks)),
            groups=(*data.groups, GroupData("g1", marks=marks)),
            rooms=(*data.rooms, RoomData("a101", 35, "", "classroom", ("projector",), "Classrooms", marks)),
            courses=(*data.courses, course),
            requests=(*data.requests, RequestData("TWIN-A", "p1", "a101", reason=SECRET)),
        )
    )


def two(term, kind):
    return [getattr(term, f"{kind}s").get(code=code) for code in PAIRS[kind]]


def merge_all(term, admin):
    for kind in PAIRS:
        merging.merge(*two(term, kind), admin)

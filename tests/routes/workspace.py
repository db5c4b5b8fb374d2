"""Routes that take their subject from the query string are also walked in tests/views/workspace."""

from scheduling.domain import saving
from scheduling.models import Faculty
from tests.routes.rules import ADMIN, OWNER, SIGNED_IN, STAFF, Route, in_term

PROFESSOR = frozenset({"professor"})


def of_kind(kind):
    return lambda world: in_term(world) | {"kind": kind}


def row(table, **lookup):
    return lambda world: in_term(world) | {"pk": getattr(world.term, table).get(**lookup).pk}


def engineering(world):
    return in_term(world) | {"pk": Faculty.objects.get(name="Engineering").pk}


def edit_of_calculus(world):
    course = world.term.courses.get(code="CAL1-A")
    course.students += 1
    saving.save(course, world.owner)
    return in_term(world) | {"pk": saving.last_change(course).pk}


RULES = [
    Route("workspace", STAFF),
    Route("faculty_submit", OWNER, engineering),
    Route("my_teaching", SIGNED_IN),
    Route("courses", STAFF),
    Route("course_new", STAFF),
    Route("course_check", STAFF),
    Route("course_edit", OWNER, row("courses", code="CAL1-A")),
    Route("courses_edit", STAFF),
    Route("courses_delete", STAFF),
    Route("professors", STAFF),
    Route("professor_new", STAFF),
    Route("professor_edit", OWNER, row("professors", code="P1")),
    Route("professor_delete", OWNER, row("professors", code="P1")),
    Route("professor_homes", ADMIN),
    Route("claims", ADMIN),
    Route("groups", STAFF),
    Route("group_homes", ADMIN),
    Route("group_new", STAFF),
    Route("group_edit", OWNER, row("groups", code="G1")),
    Route("group_delete", OWNER, row("groups", code="G1")),
    Route("availability", STAFF, of_kind("all"), posters=ADMIN),
    Route("availability_check", ADMIN, of_kind("all")),
    Route("form_for", STAFF, of_kind("all")),
    Route("requests", STAFF),
    Route("request_new", SIGNED_IN),
    Route("request", OWNER | PROFESSOR, row("requests"), posters=ADMIN),
    Route("request_edit", ADMIN | PROFESSOR, row("requests")),
    Route("request_delete", ADMIN | PROFESSOR, row("requests")),
    Route("history", STAFF),
    Route("change_undo", OWNER, edit_of_calculus),
    Route("course_grid", STAFF),
    Route("professor_grid", STAFF),
    Route("group_grid", STAFF),
    Route("room_grid", ADMIN),
    Route("choices", STAFF, of_kind("professor")),
]

from datetime import date

from scheduling.models import Department, Faculty
from tests.routes.rules import ADMIN, Route, in_term, no_arguments


def of_term(rows):
    return lambda world: in_term(world) | {"pk": getattr(world.term, rows).first().pk}


def a_faculty(world):
    return {"pk": Faculty.objects.create(name="Law").pk}


def a_holiday(world):
    return in_term(world) | {"pk": world.term.holidays.create(day=date(2027, 2, 1)).pk}


def a_pattern(world):
    pattern = world.term.patterns.get_or_create(code="Tue-Thu 75", rows=[[[1, 3], 540, 615, 0]])[0]
    return in_term(world) | {"pk": pattern.pk}


ROUTES = {
    in_term: "board entry rooms room_new spaces space_new buildings subjects subject_new "
    "term_settings term_week holidays term_rules term_delete patterns pattern_new pattern_ready_made",
    no_arguments: "terms term_new faculties faculty_new departments department_new "
    "users user_new invitations invite_list invitation_links",
    of_term("rooms"): "room_edit room_delete",
    of_term("spaces"): "space_edit space_delete",
    of_term("subjects"): "subject_edit subject_delete",
    a_holiday: "holiday_delete",
    a_pattern: "pattern_edit pattern_delete",
    a_faculty: "faculty_edit faculty_delete",
    lambda world: in_term(world) | a_faculty(world): "entry_exception",
    lambda world: {"pk": Department.objects.create(name="Sciences").pk}: "department_edit department_delete",
    lambda world: {"pk": world.professor.pk}: "user_edit user_link user_sign_out user_delete",
    lambda world: {"kind": "coordinator"}: "directory_choices",
}
RULES = [Route(name, ADMIN, arguments) for arguments, names in ROUTES.items() for name in names.split()]

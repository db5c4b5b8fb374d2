"""The demo's university, and the three people who can sign in to it."""

from django.db.models import Count

from accounts.models import Role, User
from scheduling.domain.entry.store import create_term
from scheduling.exchange.data import unsolved
from scheduling.exchange.synthetic import university
from scheduling.models import Faculty, Term


def create_demo(password: str) -> Term:
    """With an empty draft: the generator's own timetable only proves that one exists."""
    term = create_term(unsolved(university(records=True, varied=True)))

    # The largest faculty and its busiest professor have the most to show.
    faculty = Faculty.objects.annotate(size=Count("courses")).order_by("-size", "pk")[0]
    teaching = term.professors.filter(courses__faculty=faculty).annotate(load=Count("courses"))
    professor = teaching.order_by("-load", "pk")[0]
    User.objects.create_user("admin", password=password, role=Role.ADMIN)
    User.objects.create_user(
        "professor", password=password, role=Role.PROFESSOR, professor_code=professor.code
    )
    faculty.coordinators.add(
        User.objects.create_user("coordinator", password=password, role=Role.COORDINATOR)
    )
    return term

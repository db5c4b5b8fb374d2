"""Where each role starts."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.models import Role, User
from scheduling.models import Term
from scheduling.views.access import public_term_view
from scheduling.views.navigation import current_term

LANDING = {Role.ADMIN: "instances", Role.COORDINATOR: "workspace", Role.PROFESSOR: "my_week"}


def home(request: HttpRequest) -> HttpResponse:
    if not User.objects.exists():
        return redirect("first_admin")
    if term := current_term(request):
        return _landing(request, term)
    if request.user.is_authenticated and request.user.is_admin:
        return redirect("term_new")
    return render(request, "site/no_term.html")


@public_term_view
def term_home(request: HttpRequest, term: Term) -> HttpResponse:
    return _landing(request, term)


def _landing(request: HttpRequest, term: Term) -> HttpResponse:
    page = LANDING[Role(request.user.role)] if request.user.is_authenticated else "timetables"
    if page == "instances" and not (term.courses.exists() and term.rooms.exists()):
        # There is nothing to solve yet, and the board lists the first steps.
        page = "board"
    return redirect(page, term.slug)

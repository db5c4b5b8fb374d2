"""Finding whose week to open."""

from typing import Any

from django.db.models import F, QuerySet, Value
from django.http import HttpResponse

from accounts.access import SignedIn
from accounts.models import User
from scheduling.domain import rights
from scheduling.models import Term
from scheduling.tables.editor import KIND_NAMES, WeekTable
from scheduling.views.editor.frame import STAFF, draft_view, frame
from scheduling.views.lists import list_page, matching, matching_courses
from solver.problem import Kind

# From a course to each kind of thing that it involves.
PATHS = {
    Kind.GROUP: "groups",
    Kind.PROFESSOR: "professors",
    Kind.ROOM: "blocks__placement__room",
    Kind.COURSE: "pk",
}


@draft_view(*STAFF)
def weeks(request: SignedIn, term: Term) -> HttpResponse:
    kinds = [kind for kind in PATHS if kind == request.GET.get("kind")] or list(PATHS)
    first, *rest = (_rows(request.user, term, kind, request.GET.get("q", "")) for kind in kinds)
    table = WeekTable(first.union(*rest, all=True), term, order_by="title")
    return list_page(request, "editor/weeks.html", table, kinds=KIND_NAMES, **frame(request, term, "weeks"))


def _rows(user: User, term: Term, kind: Kind, text: str) -> QuerySet[Any]:
    find = matching_courses if kind is Kind.COURSE else matching
    rows = find(getattr(term, f"{kind}s").order_by(), text)
    if not user.is_admin:
        rows = rows.filter(pk__in=rights.courses_of(user, term).values(PATHS[kind]))
    title = F("code" if kind is Kind.ROOM else "name")
    return rows.annotate(of=Value(kind.value), title=title).values("code", "of", "title")

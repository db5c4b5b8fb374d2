"""What a picker offers for the text typed so far."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse

from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain import rights
from scheduling.domain.duplicates import near_matches, rows_of
from scheduling.exchange.data import CODE_LENGTH
from scheduling.exchange.likeness import COMPARED
from scheduling.forms.base import one_line
from scheduling.models import Term
from scheduling.views.access import term_view
from scheduling.views.lists import matching
from scheduling.wording.names import fold
from scheduling.wording.notes import course_title

OFFERED = 8


def choices_response(request: HttpRequest, rows: QuerySet[Any], near: Sequence[Any] = ()) -> HttpResponse:
    """The first of `rows`, which have a folded `search` field, that match `?q=`, and the `near` ones."""
    text = _typed(request)
    found = list(matching(rows, text)[: OFFERED + 1])
    if len(found) > OFFERED and hasattr(rows.model, "code"):
        # Or else P1 could hide behind P10 to P19.
        found = list(dict.fromkeys([*rows.filter(code__in=[text, text.upper()]), *found]))

    found = list(dict.fromkeys([*near, *found]))

    def is_exact(row: Any) -> bool:
        is_former = row in near and row.former_codes.filter(code=text).exists()
        names = [*(getattr(row, name, "") for name in ("code", "name")), *chain(*getattr(row, "also", ()))]
        return is_former or fold(text) in map(fold, filter(None, names))

    found.sort(key=lambda row: (not (text and is_exact(row)), getattr(row, "code", "") != text))
    return JsonResponse(
        {
            "results": [{"id": row.pk, "text": _label(row)} for row in found[:OFFERED]],
            "more": len(found) > OFFERED,
            "exact": any(map(is_exact, found)),
            "near": bool(near),
        }
    )


def _label(row: Any) -> str:
    """A course may have been found by one of its other codes."""
    return " / ".join([str(row), *(course_title(*listing) for listing in getattr(row, "also", ()))])


def _typed(request: HttpRequest) -> str:
    return one_line(request.GET.get("q", "").replace("\0", " "))


def _near(request: HttpRequest, term: Term, kind: str) -> list[Any]:
    if kind not in COMPARED or not (text := _typed(request)[:CODE_LENGTH]):
        return []
    return near_matches(rows_of(term, kind).model(term=term, code=text), None)


@term_view(*Role)
def choices(request: SignedIn, term: Term, kind: str) -> HttpResponse:
    if kind == "course":
        return choices_response(request, rights.courses_in_reach(request.user, term))
    # Professors choose only among rooms and their own courses, for a request.
    if kind == "room" or (kind in ("professor", "group", "subject") and request.user.role != Role.PROFESSOR):
        return choices_response(request, rows_of(term, kind), _near(request, term, kind))
    raise Http404

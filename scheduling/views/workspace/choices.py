"""What a picker offers for the text typed so far."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse

from accounts._matching import holding_whole
from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain import rights
from scheduling.domain.duplicates import near_matches, rows_of
from scheduling.exchange.data import CODE_LENGTH
from scheduling.exchange.likeness import COMPARED
from scheduling.forms._naming import Fit, fit_of, in_full, name_of
from scheduling.forms.base import one_line
from scheduling.models import Term
from scheduling.views.access import term_view
from scheduling.views.lists import matching
from scheduling.wording.notes import course_title

OFFERED = 8
_NAMESAKES = 50


def choices_response(request: HttpRequest, rows: QuerySet[Any], near: Sequence[Any] = ()) -> HttpResponse:
    """The first of `rows`, which have a folded `search` field, that match `?q=`, and the `near` ones.

    `meant` has the keys of those that the text names best. A picker takes one that stands alone unasked.
    """
    text = _typed(request)
    found = list(matching(rows, text)[: OFFERED + 1])
    if text and len(found) > OFFERED:
        # Or else P1 could hide behind P10 to P19, and so could a namesake.
        found += rows.filter(holding_whole("search", text))[:_NAMESAKES]
        if hasattr(rows.model, "code"):
            found += rows.filter(code__in=[text, text.upper()])
    former = [row for row in near if row.former_codes.filter(code=text).exists()]
    fits = {row: fit_of(row, text, row in former) for row in dict.fromkeys([*near, *found])}
    found = sorted(fits, key=lambda row: (fits[row], getattr(row, "code", "") != text))
    best = min(fits.values(), default=Fit.PART)
    return JsonResponse(
        {
            "results": [{"id": row.pk, "text": _label(row, found)} for row in found[:OFFERED]],
            "more": len(found) > OFFERED,
            "exact": best <= Fit.NAME,
            "near": bool(near),
            "meant": [row.pk for row in found if fits[row] == best != Fit.PART],
        }
    )


def _label(row: Any, found: Sequence[Any]) -> str:
    """A course may have been found by one of its other codes."""
    is_shared = hasattr(row, "code") and sum(name_of(other) == str(row) for other in found) > 1
    return " / ".join(
        [
            in_full(row) if is_shared else str(row),
            *(course_title(*listing) for listing in getattr(row, "also", ())),
        ]
    )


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

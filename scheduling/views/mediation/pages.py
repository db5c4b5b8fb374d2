"""The preview of a mediation. Student records are for admins alone, and no cache may keep them."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from accounts._matching import finder
from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain.mediation.admission import describe_cycle, refused_csv
from scheduling.domain.mediation.layout import some
from scheduling.domain.mediation.preview import Outcome, preview_of, refusals_of
from scheduling.models import Term
from scheduling.tables.mediation import OUTCOMES, CountTable, GroupTable, RefusalTable, Rows
from scheduling.views.access import term_view
from scheduling.views.lists import list_page

SHOWN = 20


@never_cache
@term_view(Role.ADMIN)
def overview(request: SignedIn, term: Term) -> HttpResponse:
    preview = preview_of(term)
    bridges = sorted(preview.bridges, key=lambda bridge: -len(bridge.professors) - len(bridge.groups))
    context = {
        "term": term,
        "preview": preview,
        "waived": len(preview.refusals) - preview.refused,
        "group_total": len(preview.groups) - preview.group_outcomes[Outcome.REMOVED],
        "recounted": preview.count_outcomes[Outcome.NEW] + preview.count_outcomes[Outcome.CHANGED],
        "cycles": [describe_cycle(cycle) for cycle in preview.cycles[:SHOWN]],
        "bridges": [(b.spaces, some(b.professors), some(b.groups)) for b in bridges[:SHOWN]],
        "more_bridges": len(bridges[SHOWN:]),
    }
    return render(request, "mediation/overview.html", context)


@never_cache
@term_view(Role.ADMIN)
def refusals(request: SignedIn, term: Term) -> HttpResponse:
    preview = refusals_of(term)
    rows = preview.refusals
    if (show := request.GET.get("show")) in ("refused", "waived"):
        rows = [row for row in rows if row.refusal.waived == (show == "waived")]
    table = RefusalTable(_found(request, rows))
    return list_page(request, "mediation/refusals.html", table, term=term, preview=preview)


@never_cache
@term_view(Role.ADMIN)
def download(request: SignedIn, term: Term) -> HttpResponse:
    content = refused_csv(row.refusal for row in refusals_of(term).refusals)
    headers = {"Content-Disposition": 'attachment; filename="refused.csv"'}
    return HttpResponse(content, content_type="text/csv; charset=utf-8", headers=headers)


@term_view(Role.ADMIN)
def counts(request: SignedIn, term: Term) -> HttpResponse:
    preview = preview_of(term)
    table = CountTable(_with_outcome(request, preview.counts))
    outcomes = _choices(preview.count_outcomes)
    return list_page(request, "mediation/students.html", table, term=term, preview=preview, outcomes=outcomes)


@term_view(Role.ADMIN)
def groups(request: SignedIn, term: Term) -> HttpResponse:
    preview = preview_of(term)
    table = GroupTable(_with_outcome(request, preview.groups))
    outcomes = _choices(preview.group_outcomes)
    return list_page(request, "mediation/groups.html", table, term=term, preview=preview, outcomes=outcomes)


def _found(request: SignedIn, rows: list[Any]) -> Rows:
    finds = finder(request.GET.get("q", ""))
    return Rows([row for row in rows if finds(row.search)])


def _with_outcome(request: SignedIn, rows: list[Any]) -> Rows:
    show = request.GET.get("show")
    return _found(request, [row for row in rows if row.outcome == show] if show else rows)


def _choices(counts: dict[str, int]) -> list[tuple[str, object, int]]:
    return [(outcome, label, counts[outcome]) for outcome, (label, _) in OUTCOMES.items() if counts[outcome]]

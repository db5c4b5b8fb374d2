"""A run's page: live while it searches, and then its report."""

from itertools import groupby
from typing import Any, NamedTuple
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import render
from django_htmx.http import HttpResponseClientRefresh

from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain.drafting.acceptance import setbacks_of
from scheduling.models import Term
from scheduling.views.access import term_view
from scheduling.views.runs.curve import curve_of
from scheduling.views.runs.setbacks import explain
from scheduling.views.runs.shown import RECENT_RUNS, Shown, shown_or_404, worker_trouble
from scheduling.wording._lengths import in_whole_hours
from scheduling.wording.names import RULE_NAMES, RULE_UNITS
from solver.rules import SOFT, SOFT_RULES, Rule


class RuleRow(NamedTuple):
    rule: Rule
    label: str
    name: Any
    unit: Any
    units: int
    cost: int


@term_view(Role.ADMIN)
def run(request: SignedIn, term: Term, uid: UUID) -> HttpResponse:
    shown = shown_or_404(term, uid)
    first, summary = shown.first, shown.summary
    setbacks = explain(setbacks_of(shown.runs), term)
    context = _live(shown) | {
        "rules": [
            RuleRow(r, SOFT[r].paper, RULE_NAMES[r], RULE_UNITS[r], summary.units[r], summary.costs[r])
            for r in SOFT_RULES
            if r in summary.units
        ],
        # A lecture of half an hour is nobody's word.
        "hourly": in_whole_hours(term.week),
        "setbacks": setbacks,
        "to_repair": any(setback.unplaces for setback in setbacks),
        "has_siblings": len(shown.runs) == 1 and term.runs.filter(batch=first.batch).count() > 1,
        "overtaken": (first.revision, first.draft_revision) != (term.revision, term.draft_revision),
        "earlier": _comparable(shown),
    }
    return render(request, "runs/run.html", context)


@term_view(Role.ADMIN)
def progress(request: SignedIn, term: Term, uid: UUID) -> HttpResponse:
    shown = shown_or_404(term, uid)
    if not shown.unfinished:
        return HttpResponseClientRefresh()
    return render(request, "runs/polled.html", _live(shown))


def _live(shown: Shown) -> dict[str, Any]:
    return {
        "term": shown.term,
        "shown": shown,
        "curves": [(run, curve_of(run)) for run in shown.runs],
        "has_best": any(run.summary for run in shown.runs),
        "trouble": worker_trouble() if shown.waiting else "",
    }


def _comparable(shown: Shown) -> Shown | None:
    """The last launch before this one that has a result for the same instances."""
    if not shown.results:
        return None
    before = shown.term.runs.filter(number__lt=shown.first.number).defer("curve", "setbacks")[:RECENT_RUNS]
    for batch, found in groupby(before, lambda run: run.batch):
        other = Shown(shown.term, batch, [*found][::-1])
        if other.results and other.spaces == shown.spaces:
            return other
    return None

"""The admin's landing page, and the list of runs."""

from dataclasses import asdict
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain.errors import Refused
from scheduling.domain.instances import Instance, instances_of, placed_lectures, total_of
from scheduling.domain.publishing.releases import latest
from scheduling.domain.solving.runs import close_dead
from scheduling.domain.term_cache import current_state
from scheduling.models import Term
from scheduling.models.runs import UNFINISHED, Run, Status
from scheduling.tables._results import ResultTable, SpaceTable
from scheduling.views.access import term_view
from scheduling.views.lists import list_page, matching, sort_and_page
from scheduling.views.runs.shown import RECENT_RUNS, shown_or_404, worker_trouble
from scheduling.wording._lengths import classes_name, in_whole_hours
from scheduling.wording.notes import listed

ABOUT_THE_DRAFT = ("place", "publish", "published")


@term_view(Role.ADMIN)
def instances(request: SignedIn, term: Term) -> HttpResponse:
    close_dead(term.runs.all())
    last: dict[str, Run] = {}
    for run in term.runs.defer("curve", "setbacks")[:RECENT_RUNS]:
        last = dict.fromkeys(run.spaces, run) | last
    placed = placed_lectures(term)
    rows = [_row(each, placed.get(each.space, 0), last.get(each.space)) for each in instances_of(term)]
    table = SpaceTable(rows, total_of(term), term.week)
    sort_and_page(request, table)
    context = {"term": term, "table": table, "trouble": worker_trouble(), **_progress_of_term(term)}
    context["to_check"] = context["step"] in ABOUT_THE_DRAFT
    context["any_linked"] = any(row["links"] for row in rows)
    context["any_parts"] = any(link.parts for row in rows for link in row["links"])
    context["any_relations"] = any(link.relations for row in rows for link in row["links"])
    return render(request, "runs/instances.html", context)


@term_view(Role.ADMIN)
def next_step(request: SignedIn, term: Term) -> HttpResponse:
    """The landing page's advice again, once the slow check of the draft against the hard rules is done."""
    context = {"term": term, **_progress_of_term(term)}
    if context["step"] in ABOUT_THE_DRAFT:
        try:
            broken = {block for found in current_state(term).report.hard for block in found.blocks}
        except Refused as refusal:
            context |= {"step": "mend", "refusal": refusal}
        else:
            context |= {"step": "repair", "broken": len(broken)} if broken else {}
    return render(request, "runs/next_step.html", context)


@term_view(Role.ADMIN)
def runs(request: SignedIn, term: Term) -> HttpResponse:
    close_dead(term.runs.all())
    rows = matching(term.runs.defer("curve", "setbacks"), request.GET.get("q", ""))
    if request.GET.get("status") in Status.values:
        rows = rows.filter(status=request.GET["status"])
    return list_page(request, "runs/list.html", ResultTable(rows), term=term, statuses=Status.choices)


def _row(instance: Instance, placed: int, run: Run | None) -> dict[str, Any]:
    return asdict(instance) | {
        "placed": placed,
        "linked": listed(link.space for link in instance.links),
        "run": run,
    }


def _progress_of_term(term: Term) -> dict[str, Any]:
    """Which step comes next on the way from an empty term to a published one."""
    lectures, placed = total_of(term).lectures, sum(placed_lectures(term).values())
    newest = term.runs.filter(status__in=UNFINISHED).first() or term.runs.first()
    shown = shown_or_404(term, newest.batch) if newest else None
    release = latest(term)
    published = release and (release.revision, release.draft_revision) == (term.revision, term.draft_revision)
    # A result that the draft has moved on from is no longer the obvious thing to look at.
    news = shown and shown.first.draft_revision == term.draft_revision
    if not lectures:
        step = "enter"
    elif shown and shown.unfinished:
        step = "watch"
    elif shown and news and shown.untaken:
        step = "review"
    elif shown and news and any(run.status != Status.STOPPED for run in shown.resumable):
        step = "rescue"
    elif not placed:
        step = "solve"
    elif placed < lectures:
        step = "place"
    else:
        step = "published" if published else "publish"
    return {
        "step": step,
        "shown": shown,
        "lectures": lectures,
        "unplaced": lectures - placed,
        "unplaced_time": not in_whole_hours(term.week) and classes_name(term.week, lectures - placed),
        "release": release,
    }

"""The sentences behind a report's figures, told from the run's stored input."""

from itertools import groupby
from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import render

from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain._trouble_counts import cases_of
from scheduling.domain.solving._run_troubles import troubles_of
from scheduling.domain.solving.run_report import (
    MOVED,
    UNPLACED,
    moves_of,
    open_run,
    report_of,
    summary_of,
    unplaced_bundles,
)
from scheduling.models import Term
from scheduling.models.runs import Run
from scheduling.views.access import term_view
from scheduling.views.runs.shown import shown_or_404
from scheduling.wording._troubles import Topic
from scheduling.wording.names import error_text
from scheduling.wording.violations import describe_unplaced_blocks, describe_violation
from solver.errors import InputError
from solver.rules import SOFT_RULES

NOTES_A_PAGE = 10
MOVES_A_PAGE = 25


@term_view(Role.ADMIN)
def notes(request: SignedIn, term: Term, uid: UUID, topic: str) -> HttpResponse:
    if topic not in (MOVED, *Topic, *SOFT_RULES):
        raise Http404
    shown = shown_or_404(term, uid)
    every = [(run, n) for run in shown.results for n in range(_count(run, topic))]
    page = Paginator(every, MOVES_A_PAGE if topic == MOVED else NOTES_A_PAGE).get_page(
        request.GET.get("page")
    )
    told = []
    try:
        for run, items in groupby(page, lambda item: item[0]):
            numbers = [number for _, number in items]
            told += _tell(run, topic, slice(numbers[0], numbers[-1] + 1))
    except InputError as error:
        return render(request, "runs/notes.html", {"refusal": error_text(error)})
    if topic == MOVED:
        return render(request, "runs/moves.html", {"term": term, "page": page, "moves": told})
    # The draft has the block elsewhere, so a link to it there would mislead.
    result = shown if shown.untaken or shown.superseded else None
    return render(request, "runs/notes.html", {"term": term, "page": page, "notes": told, "result": result})


def _count(run: Run, topic: str) -> int:
    if topic in (MOVED, UNPLACED, *SOFT_RULES):
        return summary_of([run]).notes.get(topic, 0)
    return sum(trouble.cases for trouble in troubles_of([run]) if trouble.topic == topic)


def _tell(run: Run, topic: str, part: slice) -> list[Any]:
    given, timetable = open_run(run)
    assert timetable is not None, "a result is saved with its summary"
    if topic == MOVED:
        return list(moves_of(given, timetable))[part]
    if topic == UNPLACED:
        return describe_unplaced_blocks(given.problem, timetable, unplaced_bundles(given, timetable)[part])
    soft = report_of(given, timetable).soft
    if topic in SOFT_RULES:
        broken = sorted((v for v in soft if v.rule == topic), key=lambda v: -v.units)
    else:
        broken = cases_of(given.problem, soft, Topic(topic))
    return [describe_violation(given.problem, timetable, violation) for violation in broken[part]]

"""Starting, stopping and resuming runs, and the diagnosis that comes first."""

from functools import partial
from uuid import UUID

from django.contrib import messages
from django.core.cache import cache
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.views.decorators.http import require_POST

from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain.errors import Refused
from scheduling.domain.gc_pause import collector_paused
from scheduling.domain.instances import CACHE_SECONDS, instances_of, placed_lectures
from scheduling.domain.overlaps import overlaps_of, stamp_of
from scheduling.domain.solving import runs
from scheduling.forms.runs import LaunchForm
from scheduling.models import Term
from scheduling.models.review import DraftEdit
from scheduling.models.runs import Goal
from scheduling.views.access import term_view
from scheduling.views.runs.shown import shown_or_404, worker_trouble
from scheduling.wording.findings import describe_finding
from scheduling.wording.notes import Note
from solver.diagnosis import diagnose

FINDINGS_A_PAGE = 8
REPAIR_SECONDS = 10


@term_view(Role.ADMIN)
def new(request: SignedIn, term: Term) -> HttpResponse:
    if request.method != "POST":
        initial: dict[str, object] = {
            n: request.GET[n] for n in ("space", "goal", "release") if n in request.GET
        }
        if initial.get("goal") == Goal.REPAIR:
            initial["seconds"] = REPAIR_SECONDS
        form = LaunchForm(term, initial=initial)
    elif (form := LaunchForm(term, request.POST)).is_valid():
        try:
            launched = form.launch(request.user)
            return redirect("run", term.slug, launched[0].batch if len(launched) > 1 else launched[0].uid)
        except runs.Busy as busy:
            messages.warning(request, str(busy))
            return redirect(busy.run)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    context = {
        "term": term,
        "form": form,
        "has_start": bool(placed_lectures(term) or form.releases) or "goal" in form.errors,
        "moved_by_hand": term.draft_edits.filter(action=DraftEdit.Action.MOVE, undone_at=None).exists(),
        "trouble": worker_trouble(),
    }
    return render(request, "runs/new.html", context)


@term_view(Role.ADMIN)
def diagnosis(request: SignedIn, term: Term) -> HttpResponse:
    # By number, because a cache key cannot hold every code.
    numbers = {instance.space: number for number, instance in enumerate(instances_of(term))}
    space = request.GET.get("space", "")
    key = f"diagnosis:{term.revision}{stamp_of(overlaps_of(term))}:{numbers.get(space)}:{get_language()}"
    find = partial(_findings, term, space if space in numbers else None)
    try:
        notes = cache.get_or_set(key, find, CACHE_SECONDS) or []
    except Refused as refusal:
        return render(request, "runs/diagnosis.html", {"refusal": refusal})
    context = {
        "term": term,
        "impossible": sum(note.serious for note in notes),
        "page": Paginator(notes, FINDINGS_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "runs/diagnosis.html", context)


@term_view(Role.ADMIN)
@require_POST
def stop(request: SignedIn, term: Term, uid: UUID) -> HttpResponse:
    shown = shown_or_404(term, uid)
    runs.stop(shown.rows)
    return redirect(shown.url)


@term_view(Role.ADMIN)
@require_POST
def resume(request: SignedIn, term: Term, uid: UUID) -> HttpResponse:
    shown = shown_or_404(term, uid)
    for run in shown.resumable:
        try:
            runs.resume(run)
        except Refused as refusal:
            messages.warning(request, str(refusal))
    return redirect(shown.url)


@collector_paused()
def _findings(term: Term, space: str | None) -> list[Note]:
    problem = runs.current_state(term).problem
    courses = {i for i, course in enumerate(problem.courses) if course.space == space} if space else None
    return [describe_finding(problem, finding) for finding in diagnose(problem, courses)]

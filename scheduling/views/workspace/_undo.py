"""Undoing a step of history, after a look at what that would do."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import SignedIn
from scheduling.domain import rights
from scheduling.domain.entry import _undoing
from scheduling.domain.entry.flagging import check_courses
from scheduling.models import Term
from scheduling.tables.workspace import ChangeTable
from scheduling.views.access import term_view
from scheduling.views.workspace import common


@term_view(*common.STAFF)
def change_undo(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    """With `?only`, just what the step did to this line's thing."""
    line = get_object_or_404(rights.changes_for(request.user, term), pk=pk)
    step = _undoing.step_of(term, line)
    own = step.filter(kind=line.kind, object_id=line.object_id)
    is_bulk, is_too_long = step.count() > own.count(), step.count() > _undoing.MOST_LINES
    is_partial = is_bulk and (is_too_long or "only" in request.GET)
    lines = own if is_partial else step
    if request.method == "POST":
        outcome = _undoing.undo(term, lines, request.user, request.POST.get("agreed", ""))
    else:
        outcome = _undoing.preview(term, lines, request.user)
    back = common.way_back(request, reverse("history", args=[term.slug]))
    if outcome.is_done:
        messages.success(request, _("It is undone."))
        if text := " ".join([*outcome.kept, *outcome.notes]):
            messages.warning(request, text)
        keys = [written.object_id for written in outcome.lines if written.kind == "course"]
        if courses := term.courses.filter(pk__in=keys):
            common.warn(request, check_courses(term, courses))
        return redirect(back)
    context = {
        "line": line,
        "outcome": outcome,
        "table": ChangeTable(outcome.lines, exclude=["at", "user"], orderable=False),
        "offers_part": is_bulk and not is_partial and line.undo is not None,
        "most": is_bulk and is_too_long and _undoing.MOST_LINES,
        "cancel_url": back,
    }
    return render(request, "workspace/undo.html", context)

"""Coordinators ask for a change to the draft, and admins answer."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import SignedIn
from scheduling.domain import rights
from scheduling.domain.drafting import feedback
from scheduling.domain.errors import Refused
from scheduling.domain.term_cache import state_of
from scheduling.forms.editor import AnswerForm, AskForm
from scheduling.models import Course, Term
from scheduling.models.review import ChangeRequest
from scheduling.tables.editor import ChangeTable
from scheduling.views.editor.frame import STAFF, draft_view, frame
from scheduling.views.lists import list_page, matching
from scheduling.wording._lengths import length_name
from scheduling.wording.notes import place_of
from solver.bundles import is_spare


@draft_view(*STAFF)
def changes(request: SignedIn, term: Term) -> HttpResponse:
    rows = feedback.change_requests_of(request.user, term)
    text = request.GET.get("q", "")
    rows = matching(rows, text) | matching(rows, text, "course__search")
    if (status := request.GET.get("status")) in ChangeRequest.Status.values:
        rows = rows.filter(status=status)
    # Of the three statuses, "open" is the last in the alphabet.
    table = ChangeTable(rows.select_related("course", "filed_by").order_by("-status", "-pk"), term)
    context = frame(request, term, "changes")
    return list_page(request, "editor/changes.html", table, statuses=ChangeRequest.Status.choices, **context)


@draft_view(*STAFF)
def new(request: SignedIn, term: Term) -> HttpResponse:
    code = request.GET.get("course", "")
    course = None if "\0" in code else rights.courses_of(request.user, term).filter(code=code).first()
    if course is None and code:
        raise Http404
    if course is None:
        messages.info(request, _("Open a week and choose a block, to ask for a change to it."))
        return redirect("draft_weeks", term.slug)
    data = request.POST if request.method == "POST" else None
    form = AskForm(_places(term, course), data, initial={"block": request.GET.get("block")})
    if form.is_valid():
        key = form.cleaned_data["block"]
        block = course.blocks.filter(uid=key).first() if key else None
        try:
            feedback.ask(term, request.user, course, block, form.cleaned_data["text"])
            messages.success(request, _("Your request was sent. The answer will appear here."))
            return redirect("draft_changes", term.slug)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return render(request, "editor/ask.html", {"term": term, "course": course, "form": form})


@draft_view(*STAFF)
def change(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    item = get_object_or_404(feedback.change_requests_of(request.user, term), pk=pk)
    form = AnswerForm() if request.user.is_admin and item.status == ChangeRequest.Status.OPEN else None
    if request.method == "POST":
        if not request.user.is_admin:
            raise PermissionDenied
        if (form := AnswerForm(request.POST)).is_valid():
            try:
                feedback.answer(item, request.user, form.cleaned_data["status"], form.cleaned_data["answer"])
                messages.success(request, _("The request was answered."))
                return redirect("draft_changes", term.slug)
            except Refused as refusal:
                form.add_error(None, str(refusal))
    places = [
        (key, text)
        for key, text in _places(term, item.course)
        if not item.block or key == str(item.block.uid)
    ]
    # The block that was asked about may have become spare.
    places = places or _places(term, item.course)
    return render(request, "editor/change.html", {"term": term, "item": item, "places": places, "form": form})


@draft_view(*STAFF)
@require_POST
def withdraw(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    item = get_object_or_404(term.change_requests, pk=pk, filed_by=request.user)
    try:
        feedback.withdraw(item)
        messages.success(request, _("The request was withdrawn."))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("draft_changes", term.slug)


def _places(term: Term, course: Course) -> list[tuple[str, str]]:
    """The key of each block of the course, and where it is now."""
    state = state_of(term)
    problem = state.problem
    found = []
    for uid in course.blocks.values_list("uid", flat=True):
        if (block := problem.block_by_key.get(str(uid))) is not None:
            at, length = state.draft[block], length_name(problem.week, problem.blocks[block].length)
            if is_spare(problem, state.draft, block):
                continue
            text = place_of(problem, block, at) if at else _("Not placed (%(length)s)") % {"length": length}
            found.append((str(uid), text))
    return found

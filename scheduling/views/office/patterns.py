"""A term's meeting patterns."""

from copy import copy

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import SignedIn
from accounts.models import Role
from accounts.views import posted
from scheduling.domain.entry.patterns import add_ready_made, delete_pattern, refuse_if_used
from scheduling.domain.errors import Refused
from scheduling.exchange.usual import ready_made
from scheduling.forms.office.patterns import MeetingPatternForm, RunForm
from scheduling.forms.picker import is_key
from scheduling.models import Course, Pattern, Term
from scheduling.tables.office import PatternTable
from scheduling.views.access import term_view
from scheduling.views.editing import edited
from scheduling.views.lists import list_page
from scheduling.views.office.pages import count_of, delete_page, edit_page, searched
from scheduling.wording.patterns import rows_in_brief


@term_view(Role.ADMIN)
def patterns(request: SignedIn, term: Term) -> HttpResponse:
    rows = searched(request, term.patterns.all())
    table = PatternTable(rows.annotate(course_count=count_of(Course.objects.all(), "meeting_pattern")))
    taken = set(term.patterns.values_list("code", flat=True))
    offers = [
        {"key": key, "name": pattern.code, "lines": rows_in_brief(pattern.rows)}
        for key, pattern in ready_made(term.week, term.get_marks()).items()
        if pattern.code not in taken
    ]
    return list_page(request, "office/patterns.html", table, term=term, offers=offers)


@term_view(Role.ADMIN)
@require_POST
def pattern_ready_made(request: SignedIn, term: Term) -> HttpResponse:
    try:
        pattern = add_ready_made(term, request.POST.get("set", ""), request.user)
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("%(name)s is saved.") % {"name": pattern})
    return redirect("patterns", term.slug)


@term_view(Role.ADMIN)
def pattern_edit(request: SignedIn, term: Term, pk: int | None = None) -> HttpResponse:
    pattern = edited(request, term.patterns, pk) or Pattern(term=term)
    page = request.GET.get("page", "")
    form = MeetingPatternForm(
        posted(request), instance=copy(pattern), page=int(page) - 1 if is_key(page) else 0
    )
    back = reverse("patterns", args=[term.slug])
    title = _("Pattern %(name)s") % {"name": pattern} if pattern.pk else _("New pattern")
    context = {
        "term": term,
        "run": RunForm(term),
        "course_count": pattern.courses.count() if pattern.pk else 0,
        "delete_url": pattern.pk and reverse("pattern_delete", args=[term.slug, pk]),
    }
    # Somebody who ticks the days of a run and presses Save means it to be filled in.
    if "fill" in request.POST or "run-days" in request.POST:
        run, rows = RunForm(term, request.POST), form.rows
        form = MeetingPatternForm(None, instance=pattern, page=form.page)
        form.initial.update({name: request.POST.get(name) for name in ("code", "seen")})
        form.rows = rows
        context |= {"filled": True} if form.add_run(run) else {"run": run}
        context |= {"form": form, "title": title, "cancel_url": back}
        return render(request, "office/pattern.html", context)
    return edit_page(request, form, back, title, "office/pattern.html", None, **context)


@term_view(Role.ADMIN)
def pattern_delete(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    pattern, back = get_object_or_404(term.patterns, pk=pk), reverse("patterns", args=[term.slug])
    try:
        refuse_if_used(pattern)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("pattern_edit", term.slug, pk)
    return delete_page(request, pattern, back, delete=delete_pattern)

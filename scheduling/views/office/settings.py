"""A term's settings. Forms get a copy of the term, so that the page's frame never shows a refused value."""

from contextlib import suppress
from copy import copy
from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from accounts.access import SignedIn
from accounts.models import Role
from accounts.views import posted
from scheduling.domain import saving
from scheduling.domain.errors import Refused
from scheduling.domain.overlaps import overlaps_of
from scheduling.domain.term_cache import current_state
from scheduling.exchange.usual import with_usual_days
from scheduling.forms.office.rules import RulesForm
from scheduling.forms.office.terms import HolidayForm, TermForm
from scheduling.forms.office.week import PatternForm, WeekForm, as_lines
from scheduling.models import Term
from scheduling.views.access import term_view
from scheduling.views.office.pages import edit_page, reported
from solver.rules import MEASURES, SWITCHES


@term_view(Role.ADMIN)
def general(request: SignedIn, term: Term) -> HttpResponse:
    form = TermForm(posted(request), instance=copy(term))
    before = overlaps_of(term) if form.is_bound else ()

    def warn() -> None:
        if overlaps_of(term) not in ((), before):
            _warn_of_draft(request, term)

    return edit_page(request, form, request.path, template="office/settings.html", then=warn, term=term)


@term_view(Role.ADMIN)
def week(request: SignedIn, term: Term) -> HttpResponse:
    pattern = PatternForm(request.POST)
    typed = PatternForm.like(term.week.periods) | request.POST.dict()
    # Somebody who changes only the pattern and presses Save means it to be filled in.
    untouched = request.POST.get("periods", "").split() == as_lines(term.periods).split()
    if "fill" in request.POST or (untouched and pattern.differs_from(term.week.periods)):
        kept = {name: request.POST.get(name) for name in ("periods", "day_parts", "seen")}
        filled = {"periods": as_lines(pattern.periods)} if pattern.is_valid() else {}
        form = WeekForm(instance=term)
        form.initial.update(kept | filled, days=request.POST.getlist("days"))
        shown = {"form": form, "pattern": pattern, "term": term, "filled": filled}
        return render(request, "office/week.html", shown)
    form = WeekForm(posted(request), instance=copy(term))
    context = {"pattern": PatternForm(initial=typed), "term": term}
    if waiting := form.to_confirm():
        return render(
            request, "office/week.html", context | {"form": form, "effects": waiting[0], "agreed": waiting[1]}
        )
    return edit_page(request, form, request.path, "", "office/week.html", None, **context)


@term_view(Role.ADMIN)
def holidays(request: SignedIn, term: Term) -> HttpResponse:
    form = HolidayForm(term, posted(request))
    if form.is_valid():
        with reported(request, _("The holiday is saved. Calendars show it after the next release.")):
            form.add(request.user)
        return redirect(request.path)
    return render(
        request, "office/holidays.html", {"form": form, "term": term, "holidays": term.holidays.all()}
    )


@term_view(Role.ADMIN)
@require_POST
def holiday_delete(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    holiday = get_object_or_404(term.holidays, pk=pk)
    with reported(request, _("%(name)s is deleted.") % {"name": holiday}):
        saving.delete(holiday, request.user)
    return redirect("holidays", term.slug)


@term_view(Role.ADMIN)
def rules(request: SignedIn, term: Term) -> HttpResponse:
    form = RulesForm(posted(request), instance=copy(term))
    usual = with_usual_days(term.get_rules())
    if "usual" in request.GET:
        form.initial.update(asdict(usual))

    def warn() -> None:
        switches = (name for name, measure in MEASURES.items() if measure in SWITCHES)
        if any(getattr(form.rules, name) != getattr(term.get_rules(), name) for name in switches):
            _warn_of_draft(request, term)

    context: dict[str, Any] = {"term": term, "lacks_usual": usual != term.get_rules()}
    return edit_page(request, form, request.path, template="office/rules.html", then=warn, **context)


def _warn_of_draft(request: SignedIn, term: Term) -> None:
    # A term that cannot be read says why on the draft's page.
    with suppress(Refused):
        warn_of_flagged(request, len({b for found in current_state(term).report.hard for b in found.blocks}))


def warn_of_flagged(request: SignedIn, count: int) -> None:
    if count:
        text = ngettext(
            "%(count)s block of the draft now breaks a hard rule. Move it or solve again.",
            "%(count)s blocks of the draft now break a hard rule. Move them or solve again.",
            count,
        )
        messages.warning(request, text % {"count": count})

"""The admin's side: the list of releases, the review before one, and restoring."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts._matching import finder
from accounts.access import SignedIn
from accounts.models import Role
from accounts.views import posted
from scheduling.domain.editions import edition_of
from scheduling.domain.errors import Refused
from scheduling.domain.overlaps import Overlap, clashes, describe_clash, overlaps_of
from scheduling.domain.publishing import impact, notices
from scheduling.domain.publishing import releases as domain
from scheduling.domain.publishing._shortfalls import shortfalls
from scheduling.domain.publishing.impact import Impact
from scheduling.domain.term_cache import current_state, state_of
from scheduling.exchange.problem import to_timetable
from scheduling.exchange.published.edition import Edition
from scheduling.exchange.published.meeting import COURSE, FACULTY, GROUP, PROFESSOR, ROOM
from scheduling.exchange.published.week import KIND_PLURALS, place_text, title_text
from scheduling.forms.publishing import ReleaseForm, RestoreForm, UnsetForm
from scheduling.models import Term
from scheduling.models.releases import Release
from scheduling.tables.publishing import AffectedTable, ReleaseTable
from scheduling.views.access import term_view
from scheduling.views.lists import list_page, matching
from scheduling.wording.notes import Note
from scheduling.wording.sentences import never_meets
from scheduling.wording.violations import describe_violation

LISTED = 10


@term_view(Role.ADMIN)
def releases(request: SignedIn, term: Term) -> HttpResponse:
    latest = domain.latest(term)
    rows = matching(term.releases.select_related("published_by"), request.GET.get("q", ""))
    edited = not latest or (latest.revision, latest.draft_revision) != (term.revision, term.draft_revision)
    context: dict[str, Any] = {
        "term": term,
        "latest": latest,
        "edited": edited,
        "has_draft": term.placements.exists(),
    }
    if latest and (overlaps := overlaps_of(term, latest.uid)):
        context |= _clashing(edition_of(latest), overlaps)
    return list_page(request, "publishing/releases.html", ReleaseTable(rows), **context)


@term_view(Role.ADMIN)
def publish(request: SignedIn, term: Term) -> HttpResponse:
    data, unset = posted(request), UnsetForm(posted(request), term)
    answered, misfit = False, ""
    if unset.fields and unset.is_valid():
        # Stored even if publishing is then refused: the draft needs the dates to show what clashes.
        data = request.POST.copy()
        try:
            seen = domain.complete_settings(term, request.user, unset.cleaned_data, data.get("seen", ""))
        except Refused as refusal:
            misfit = str(refusal)
            term.refresh_from_db()
        else:
            data["seen"], answered, unset = seen, True, UnsetForm(data, term)
    try:
        preview = impact.of_draft(term)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("releases", term.slug)
    state = state_of(term)
    context = _clashing(preview.proposal.edition, state.overlaps)
    form = ReleaseForm(data, preview.proposal, context["clashes"])
    if not unset.fields and (done := _confirm(request, term, form, partial(domain.publish, term))):
        return done
    if answered:
        messages.warning(
            request, _("Your answers are saved in the term's settings, but nothing was published.")
        )
    broken = domain.unpublishable(state.report)
    notes = [
        describe_violation(state.problem, state.draft, v)._replace(serious=True) for v in broken[:LISTED]
    ]
    context |= {"form": form, "unset": unset, "misfit": misfit, "notes": notes, "broken": len(broken)}
    context["shortfalls"] = shortfalls(state.problem, state.draft)
    return _review(request, term, preview, "publish", **context)


@term_view(Role.ADMIN)
def release(request: SignedIn, term: Term, number: int) -> HttpResponse:
    found = get_object_or_404(term.releases, number=number)
    failed = Q(due_at=None, sent_at=None)
    mail = found.notices.aggregate(
        all=Count("pk"), sent=Count("sent_at"), waiting=Count("due_at"), failed=Count("pk", filter=failed)
    )
    return _review(
        request,
        term,
        impact.of_release(found, term.releases.filter(number=number - 1).first()),
        "release",
        release=found,
        current=found == domain.latest(term),
        mail=mail,
    )


@term_view(Role.ADMIN)
def restore(request: SignedIn, term: Term, number: int) -> HttpResponse:
    found = get_object_or_404(term.releases, number=number)
    preview = impact.of_release(found, domain.latest(term))
    context = _clashing(preview.proposal.edition, overlaps_of(term, found.uid))
    broken = domain.breaches_of(found)
    form = RestoreForm(posted(request), preview.proposal, context["clashes"], broken)
    if done := _confirm(request, term, form, partial(domain.restore, found)):
        return done
    context |= {"obstacle": domain.why_not_again(found), "notes": broken[:LISTED], "broken": len(broken)}
    # A release can be restored while the term's data makes no Problem.
    with suppress(Refused):
        problem = current_state(term).problem
        context["shortfalls"] = shortfalls(problem, to_timetable(problem, domain.placements_of(found)))
    return _review(request, term, preview, "restore", form=form, release=found, **context)


@term_view(Role.ADMIN)
def put_back(request: SignedIn, term: Term, number: int) -> HttpResponse:
    found = get_object_or_404(term.releases, number=number)
    if request.method != "POST":
        return render(request, "publishing/put_back.html", {"term": term, "release": found})
    try:
        unplaced = domain.put_back(found, request.user, request.POST.get("seen", ""))
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("put_back_release", term.slug, number)
    messages.success(request, _("The draft is back at release %(number)s.") % {"number": number})
    if unplaced:
        text = ngettext(
            "%(count)s block is left unplaced, because an edit has ruled out its place.",
            "%(count)s blocks are left unplaced, because edits have ruled out their places.",
            unplaced,
        )
        messages.warning(request, text % {"count": unplaced})
    return redirect("draft", term.slug)


def _clashing(edition: Edition, overlaps: tuple[Overlap, ...]) -> dict[str, Any]:
    found = clashes(edition, overlaps)
    names = {clash.booking.term for clash in found}
    return {
        "clashes": found,
        "clash_notes": [describe_clash(edition, clash) for clash in found[:LISTED]],
        "clashing": [overlap for overlap in overlaps if overlap.name in names],
    }


def _confirm(
    request: SignedIn, term: Term, form: ReleaseForm, verb: Callable[..., Release]
) -> HttpResponse | None:
    if not form.is_bound:
        return None
    try:
        if form.is_valid():
            made = verb(request.user, **{"allow_clashes": False} | form.cleaned_data)
            messages.success(request, _("Release %(number)s is published.") % {"number": made.number})
            return redirect("releases", term.slug)
    except domain.AlreadyPublished as refusal:
        # A double click, or another admin was quicker: what was asked for is done.
        messages.info(request, str(refusal))
        return redirect("releases", term.slug)
    except Refused as refusal:
        form.add_error(None, str(refusal))
    form.show_current_stamp()
    return None


def _review(request: SignedIn, term: Term, preview: Impact, page: str, **context: Any) -> HttpResponse:
    kind = asked if (asked := request.GET.get("kind", "")) in preview.affected else COURSE
    finds = finder(request.GET.get("q", ""))
    rows = [row for row in preview.affected[kind] if finds(row.search)]
    tabs = [
        (other, KIND_PLURALS[other], len(preview.affected[other]))
        for other in (COURSE, PROFESSOR, GROUP, ROOM, FACULTY)
    ]
    context |= {
        "term": term,
        "proposal": preview.proposal,
        "blocks": preview.blocks,
        "is_over": (preview.proposal.edition.last_day or date.max) < timezone.localdate(),
        "unconfirmed": notices.can_send()
        and term.professors.filter(account=None).exclude(email_by=None).count(),
        "dateless": [
            Note(never_meets(title_text(m), place_text(m)), "", COURSE, m.course, False, m.key)
            for m in preview.proposal.edition.dateless
        ],
        "tabs": tabs,
        "kind": kind,
    }
    return list_page(request, f"publishing/{page}.html", AffectedTable(rows), **context)

"""A week's page: by its code, as one's own, or through a private link."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedIn, allow
from accounts.models import Role, User
from scheduling.domain import rights
from scheduling.domain.overlaps import overlaps_of
from scheduling.domain.people import links
from scheduling.domain.publishing.readers import Published, code_then, own_week, professor_now, published
from scheduling.domain.publishing.releases import RECENT
from scheduling.exchange.published.edition import Edition
from scheduling.exchange.published.meeting import COURSE, FACULTY, GROUP, PROFESSOR, ROOM, Amendment, Meeting
from scheduling.exchange.published.week import ShownWeek, change_lines, hues
from scheduling.models import Professor, Term
from scheduling.views.access import term_view
from scheduling.views.grid import Item, week_grid
from scheduling.views.publishing import addresses
from scheduling.views.publishing.access import asked_week, reader_view
from scheduling.views.publishing.blocks import block_html
from scheduling.views.publishing.caching import visitors_page
from scheduling.views.stepper import Stepper

# With more blocks abreast, as in a virtual room, a week is a list.
_MOST_LANES = 5


@require_safe
@reader_view()
def week(request: HttpRequest, found: Published, kind: str) -> HttpResponse:
    shown, now = asked_week(request, found, kind), local_now(found.edition)
    minute = now.hour * 60 + now.minute
    running = [
        meeting.key
        for meeting in shown.meetings
        if meeting.day == now.weekday() and meeting.start <= minute < meeting.end
    ]
    return visitors_page(request, found, (now.date(), *running), partial(_page, request, found, shown, now))


@require_safe
@allow(*Role)
@reader_view()
def my_week(request: SignedIn, found: Published) -> HttpResponse:
    professor = rights.professor_of(request.user, found.term)
    shown = own_week(found, professor.code) if professor else None
    now = local_now(found.edition)
    also_in = list(_other_terms(request.user, found, now.date()))
    if shown is None or shown.code not in found.edition.names[PROFESSOR]:
        context = {"term": found.term, "professor": professor, "also_in": also_in}
        return render(request, "publishing/no_week.html", context)
    return _page(request, found, shown, now, also_in=also_in)


def _other_terms(user: User, found: Published, today: date) -> Iterator[Term]:
    """Those on the same dates in which they have classes, which this week does not show."""
    for overlap in overlaps_of(found.term, found.release.uid, today):
        other = published(overlap.slug)
        professor = other and rights.professor_of(user, other.term)
        if other and professor and (theirs := own_week(other, professor.code)) and theirs.meetings:
            yield other.term


def linked_week(token: str) -> tuple[Published, ShownWeek]:
    holder = links.holder_of(token)
    found = holder and published(holder[0])
    if not holder or not found or (shown := own_week(found, holder[1])) is None:
        raise Http404
    # The people named are those whom the professor teaches, and teaches with.
    return found, shown


@require_safe
def private_week(request: HttpRequest, token: str) -> HttpResponse:
    found, shown = linked_week(token)
    request.term = found.term  # type: ignore[attr-defined]
    response = _page(request, found, shown, local_now(found.edition), token)
    response["Cache-Control"], response["X-Robots-Tag"] = "private, no-store", "noindex"
    return response


@require_POST
@term_view(*Role)
def private_link(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    professor = get_object_or_404(term.professors, pk=pk)
    if not _keeps_link(request.user, professor):
        raise PermissionDenied
    if "revoke" in request.POST:
        links.revoke(professor)
        messages.success(request, _("The private link no longer works."))
    elif links.is_shut(professor):
        messages.error(request, _("This professor's account is disabled, so no private link works."))
    else:
        links.renew(professor)
        messages.success(
            request, _("The private link is ready, below the week. Any earlier one no longer works.")
        )
    if professor.account_id == request.user.pk:
        return redirect("my_week", term.slug)
    code = (found := published(term.slug)) and code_then(found, professor.code)
    return redirect(addresses.week_url(term.slug, PROFESSOR, code or professor.code))


def local_now(edition: Edition) -> datetime:
    return timezone.now().astimezone(ZoneInfo(edition.time_zone))


def _keeps_link(user: Any, professor: Professor) -> bool:
    return user.is_admin or professor.account_id == user.pk


def _page(
    request: HttpRequest,
    found: Published,
    week: ShownWeek,
    now: datetime,
    token: str | None = None,
    **frame: Any,
) -> HttpResponse:
    edition, slug = found.edition, found.term.slug
    changes = _recent_changes(week, now.date())
    marks = {change.meeting.key: change for change in changes}
    linked = found.kinds_for(request.user)
    blocks = {m: block_html(week, m, marks.get(m.key), slug, linked) for m in week.meetings}
    stepper = Stepper(request.GET, edition.first_day, edition.last_day, edition.holidays, now.date())
    items = [
        Item(m.day, m.start, m.end, m.course, {"html": html, "changed": m.key in marks})
        for m, html in blocks.items()
        if m.week_mask & stepper.mask and not stepper.why_closed(m.day)
    ]
    grid = week_grid(edition.days, week.periods, items, stepper, (m.course for m in blocks))
    only_list = week.kind == FACULTY or grid["lanes"] > _MOST_LANES
    own_query = "" if token else addresses.week_url(slug, week.kind, week.code).partition("?")[2]
    files = addresses.private_file_urls(token) if token else addresses.file_urls(slug, week.kind, week.code)
    # A calendar cannot sign in, so it can follow only a public feed or a private link's.
    feed = files["ics"] if token or week.kind in found.public else None

    context: dict[str, Any] = {
        "week": week,
        "slug": slug,
        "home": addresses.path_of("timetables", slug),
        "grid": grid,
        "stepper": (edition.uses_weeks or stepper.number or stepper.error) and stepper,
        "is_blank": not items,
        "only_list": only_list,
        "as_list": only_list or request.GET.get("layout") == "list",
        "own_query": own_query + (f"&week={stepper.number}" if stepper.number else ""),
        "changes": change_lines(changes),
        "family": [(m, addresses.week_url(slug, COURSE, m.course)) for m in week.family],
        "files": files,
        "number": str(found.release.number),
        "published_on": edition.dates[found.release.number],
        **(_today(week, now, blocks) if stepper.number in (None, stepper.current) else {}),
    }
    if week.kind == ROOM:
        context["doors"] = addresses.doors_url(slug, edition.rooms[week.code].building)
    if week.kind == FACULTY:
        groups = {(edition.names[GROUP][code], code) for m in week.meetings for code in m.groups}
        context["groups"] = [(name, addresses.week_url(slug, GROUP, code)) for name, code in sorted(groups)]
    may_keep = week.kind == PROFESSOR and not token and request.user.is_authenticated
    if may_keep and (professor := professor_now(found, week.code)) and _keeps_link(request.user, professor):
        context |= {"professor": professor, "disabled": links.is_shut(professor)}
        if not context["disabled"] and (token := links.token_of(professor)):
            context["private_url"] = request.build_absolute_uri(reverse("private_week", args=[token]))
            feed = feed or addresses.private_file_urls(token)["ics"]
    if feed:
        context["feed"] = request.build_absolute_uri(feed)
        context["webcal"] = "webcal:" + context["feed"].partition(":")[2]
    return render(request, "publishing/week.html", context | frame)


def _recent_changes(week: ShownWeek, today: date) -> list[Amendment]:
    changes = week.edition.changes_by_owner.get((week.kind, week.code), [])
    return [change for change in changes if today - week.edition.dates[change.number] <= RECENT]


def _today(week: ShownWeek, now: datetime, blocks: Mapping[Meeting, str]) -> dict[str, Any]:
    edition, day, minute = week.edition, now.date(), now.hour * 60 + now.minute
    if day < (edition.first_day or day):
        return {"date": day, "starts_on": edition.first_day}
    if day > (edition.last_day or day):
        return {"date": day, "ended": True}
    if day in edition.holidays:
        return {"date": day, "holiday": edition.holidays[day] or _("Holiday")}
    colours = hues(meeting.course for meeting in blocks)
    agenda = [
        (f"hue-{colours[m.course]}", html, m.start <= minute < m.end)
        for m, html in blocks.items()
        if m.day == day.weekday() and m.week_mask & edition.weeks_on(day)
    ]
    return {"date": day, "today": day.weekday(), "agenda": agenda}

"""Room requests: the list, which is the admin's queue, and filing, reading and answering one."""

from copy import copy
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Case, Q, QuerySet, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain import rights, saving
from scheduling.domain.editions import edition_of
from scheduling.domain.entry.flagging import check_courses
from scheduling.domain.publishing.releases import latest
from scheduling.exchange.data import APPROVED, PENDING
from scheduling.forms.requests import DecisionForm, RequestForm
from scheduling.models import RoomRequest, Term
from scheduling.models.requests import STATUSES
from scheduling.tables.workspace import RequestTable
from scheduling.views.access import term_view
from scheduling.views.editing import edited
from scheduling.views.lists import list_page, matching
from scheduling.views.workspace import common
from scheduling.views.workspace._request_fit import obstacle, rooms_that_meet

private_form = sensitive_post_parameters(*RoomRequest.PRIVATE)


@term_view(*common.STAFF)
def requests(request: SignedIn, term: Term) -> HttpResponse:
    rows = rights.requests_of(request.user, term)
    if text := request.GET.get("q", "").strip():
        # Never the reason: which rows match would give it away.
        found = Q()
        for field in ("course__search", "professor__search", "room__search"):
            found |= Q(pk__in=matching(rows, text, field).values("pk"))
        rows = rows.filter(found)
    if request.GET.get("status") in dict(STATUSES):
        rows = rows.filter(status=request.GET["status"])
    faculties = rights.faculties_of(request.user)
    if faculty := request.GET.get("faculty"):
        rows = rows.filter(course__faculty__in=common.with_keys(faculties, [faculty]))
    rows = rows.select_related("course", "professor", "room")
    # Pending ones first, the oldest at the top.
    rows = rows.order_by(Case(When(status=PENDING, then=0), default=1), "pk")
    return list_page(
        request,
        "workspace/requests.html",
        RequestTable(rows, term),
        term=term,
        statuses=STATUSES,
        faculties=faculties,
        is_open=rights.courses_open_to_requests(request.user, term).exists(),
    )


@private_form
@term_view(*Role)
def request_new(request: SignedIn, term: Term) -> HttpResponse:
    courses = rights.courses_open_to_requests(request.user, term)
    initial = {}
    if course := common.with_keys(courses, [request.GET.get("course", "")]).first():
        professors = list(course.professors.all()[:2])
        initial = {"course": course.pk, "professor": professors[0].pk if len(professors) == 1 else None}
    return _form(request, RoomRequest(term=term), _takes_requests(request, term), initial)


@never_cache
@private_form
@term_view(*Role)
def request_page(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    user = request.user
    item = get_object_or_404(rights.requests_of(user, term), pk=pk)
    if request.method == "POST" and not user.is_admin:
        raise PermissionDenied
    form = DecisionForm(common.posted(request), instance=copy(item)) if user.is_admin else None
    if form and form.commit(user):
        return _after_deciding(request, form.instance)
    may_read = rights.may_read_reason(user, item)
    rooms, published = rooms_that_meet(item), _published_rooms(item)
    context = {
        "term": term,
        "item": item,
        "form": form,
        "may_read": may_read,
        "may_change": may_read and _is_open(request, item),
        "rooms": rooms,
        "obstacle": obstacle(item, rooms, user),
        "published": sorted(published),
        "is_met": published <= {room.code for room in rooms},
        "back_url": _way_back(request, term),
    }
    return render(request, "workspace/request.html", context)


@never_cache
@private_form
@term_view(*Role)
def request_edit(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    if (item := edited(request, _readable(request, term), pk)) is None:
        return _form(request, RoomRequest(term=term), _takes_requests(request, term), None)
    return _form(request, item, _is_open(request, item), None)


@term_view(*Role)
def request_delete(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    item = get_object_or_404(_readable(request, term), pk=pk)
    common.require_open(_is_open(request, item))
    if request.method == "POST":
        saving.delete(item, request.user)
        messages.success(request, _("The request is withdrawn."))
        return redirect(_way_back(request, term))
    context = {
        "name": _("the request for %(course)s") % {"course": item.course},
        "consequences": [_("Its reason and its answer are deleted with it.")],
        "cancel_url": reverse("request", args=[term.slug, pk]),
    }
    return render(request, "confirm_delete.html", context)


def _form(request: SignedIn, item: RoomRequest, is_open: bool, initial: Any) -> HttpResponse:
    title = _("Change the request") if item.pk else _("Ask for a special room")
    form = RequestForm(common.posted(request), request.user, item, initial)
    back_url = _way_back(request, item.term)
    if common.committed(request, form, is_open):
        pending = item.status == PENDING
        messages.success(
            request, _("The request is with the office.") if pending else _("The request is saved.")
        )
        _warn_if_unmeetable(request, item)
        return redirect(back_url)
    return common.form_page(
        request, "workspace/request_form.html", is_open, form=form, title=title, cancel_url=back_url
    )


def _warn_if_unmeetable(request: SignedIn, item: RoomRequest) -> None:
    """It is kept all the same: the office may know of a room that it has not described."""
    if why := obstacle(item, rooms_that_meet(item), request.user):
        url = reverse("request_edit", args=[item.term.slug, item.pk])
        link = format_html('<a class="alert-link" href="{}">{}</a>', url, _("Change the request"))
        lead = _("As things stand, this request cannot be met.")
        messages.warning(request, format_html("{} {} {}", lead, why, link))


def _after_deciding(request: SignedIn, item: RoomRequest) -> HttpResponse:
    term = item.term
    messages.success(request, f"{item.course}: {item.get_status_display()}")
    if item.status == APPROVED:
        _warn_if_unmeetable(request, item)
        common.warn(request, check_courses(term, [item.course]))
    following = term.requests.filter(status=PENDING, pk__gt=item.pk).first()
    return redirect("request", term.slug, following.pk) if following else redirect(_way_back(request, term))


def _readable(request: SignedIn, term: Term) -> QuerySet[RoomRequest]:
    """Only those who may read a reason change its request: a new professor would be a new reader."""
    return term.requests.filter(rights.sees_reason(request.user))


def _takes_requests(request: SignedIn, term: Term) -> bool:
    user = request.user
    return term.entry_open or user.is_admin or rights.courses_open_to_requests(user, term).exists()


def _is_open(request: SignedIn, item: RoomRequest) -> bool:
    return rights.courses_open_to_requests(request.user, item.term).contains(item.course)


def _published_rooms(item: RoomRequest) -> set[str]:
    release = latest(item.term) if item.status == APPROVED else None
    meetings = edition_of(release).meetings if release else ()
    code = item.course.code
    return {meeting.room for meeting in meetings if meeting.course == code and meeting.room}


def _way_back(request: SignedIn, term: Term) -> str:
    page = "requests" if request.user.role in common.STAFF else "my_teaching"
    return common.way_back(request, reverse(page, args=[term.slug]))

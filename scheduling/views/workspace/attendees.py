"""Professors and groups, whose pages differ only in their words and fields."""

from copy import copy
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain import rights
from scheduling.domain.entry import deletion
from scheduling.domain.errors import Refused
from scheduling.domain.people import claims, homes
from scheduling.forms.attendees import GroupForm, ProfessorForm
from scheduling.models import Term
from scheduling.views._grid_rows import Grid, attendee_table
from scheduling.views.access import term_view
from scheduling.views.editing import edited
from scheduling.views.lists import list_page, matching
from scheduling.views.workspace import common


@term_view(*common.STAFF)
def attendees(request: SignedIn, term: Term, kind: str) -> HttpResponse:
    rows = matching(rights.attendees_of(request.user, term, kind), request.GET.get("q", ""))
    faculties = rights.faculties_of(request.user)
    if faculty := request.GET.get("faculty"):
        rows = rights.of_faculties(rows, kind, common.with_keys(faculties, [faculty]))
    if request.GET.get("limits") in ("yes", "no"):
        rows = rows.exclude(marks=[]) if request.GET["limits"] == "yes" else rows.filter(marks=[])
    table = attendee_table(rows, term, kind)
    is_admin = request.user.is_admin
    return list_page(
        request,
        "workspace/attendees.html",
        table,
        grid=Grid(request, term, kind, table),
        term=term,
        kind=kind,
        is_open=common.takes_entries(request.user, term),
        faculties=faculties,
        homeless=is_admin and homes.homeless(term, kind).count(),
        claims=is_admin and kind == "professor" and claims.waiting(term).count(),
    )


@term_view(Role.ADMIN)
@require_POST
def give_homes(request: SignedIn, term: Term, kind: str) -> HttpResponse:
    count = homes.settle(term, kind, request.user)
    text = ngettext("%(count)s has a home faculty now.", "%(count)s have a home faculty now.", count)
    messages.success(request, text % {"count": count})
    return redirect(f"{kind}s", term.slug)


@term_view(*common.STAFF)
def attendee_edit(request: SignedIn, term: Term, kind: str, pk: int | None = None) -> HttpResponse:
    user = request.user
    if (item := edited(request, getattr(term, f"{kind}s"), pk)) is None:
        faculty = None if user.is_admin else rights.open_faculties(user, term).first()
        instance = getattr(term, f"{kind}s").model(term=term, faculty=faculty)
        is_open = common.takes_entries(user, term)
    else:
        _require_own(request, item)
        # The form writes into `instance`, and the heading must keep to what is stored.
        instance, is_open = copy(item), rights.may_change(user, item)
    form = (ProfessorForm if kind == "professor" else GroupForm)(common.posted(request), user, instance)
    back_url = common.way_back(request, reverse(f"{kind}s", args=[term.slug]))
    if common.committed(request, form, is_open):
        messages.success(request, _("%(name)s is saved.") % {"name": instance})
        return redirect(back_url if item else common.availability_url(term, instance))
    return common.form_page(
        request,
        "workspace/attendee.html",
        is_open,
        term=term,
        kind=kind,
        item=item,
        form=form,
        courses=common.courses_of(item) if item else [],
        own_faculties=set(rights.faculties_of(user).values_list("pk", flat=True)),
        cancel_url=back_url,
        delete_url=reverse(f"{kind}_delete", args=[term.slug, pk]) if item and is_open else "",
    )


@term_view(*common.STAFF)
def attendee_delete(request: SignedIn, term: Term, kind: str, pk: int) -> HttpResponse:
    item = get_object_or_404(getattr(term, f"{kind}s"), pk=pk)
    _require_own(request, item)
    common.require_open(rights.may_change(request.user, item))
    form_url = reverse(f"{kind}_edit", args=[term.slug, pk])
    try:
        if request.method == "POST":
            deletion.delete_attendee(item, request.user)
            messages.success(request, _("%(name)s is deleted.") % {"name": item})
            return redirect(f"{kind}s", term.slug)
        deletion.refuse_if_shared(item, request.user)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(form_url)
    context = {"name": item, "consequences": deletion.goes_with_attendee(item), "cancel_url": form_url}
    return render(request, "confirm_delete.html", context | {"undoable": True})


def _require_own(request: SignedIn, item: Any) -> None:
    if not rights.owns(request.user, item):
        raise PermissionDenied

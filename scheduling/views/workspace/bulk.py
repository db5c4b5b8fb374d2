"""Changing or deleting the courses that `?course=` names."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.access import SignedIn
from scheduling.domain import rights
from scheduling.domain.entry import deletion
from scheduling.domain.entry.flagging import check_courses
from scheduling.domain.errors import Refused
from scheduling.forms.bulk import BulkForm
from scheduling.models import Course, Term
from scheduling.views.access import term_view
from scheduling.views.workspace import common

# A page of courses, with their parts.
MOST_AT_ONCE = 250


@term_view(*common.STAFF)
def courses_edit(request: SignedIn, term: Term) -> HttpResponse:
    courses, is_open = _chosen(request, term)
    if not courses:
        return _none_chosen(request, term)
    form = BulkForm(common.posted(request), request.user, term, courses)
    if common.committed(request, form, is_open):
        text = ngettext("%(count)s course is saved.", "%(count)s courses are saved.", len(courses))
        messages.success(request, text % {"count": len(courses)})
        common.tell(request, form.losses)
        if form.cleaned_data["weeks"] is not None:
            common.tell_of_parts(request, term, courses)
        common.warn(request, check_courses(term, courses))
        return redirect(_way_back(request, term))
    title = ngettext("Change %(count)s course", "Change %(count)s courses", len(courses))
    return common.form_page(
        request,
        "workspace/bulk.html",
        is_open,
        form=form,
        courses=courses,
        title=title % {"count": len(courses)},
        cancel_url=_way_back(request, term),
    )


@term_view(*common.STAFF)
def courses_delete(request: SignedIn, term: Term) -> HttpResponse:
    courses, is_open = _chosen(request, term)
    if not courses:
        return _none_chosen(request, term)
    common.require_open(is_open)
    try:
        gone = len(deletion.with_their_parts(term, courses, request.user))
        if request.method == "POST":
            deletion.delete_courses(term, courses, request.user)
            text = ngettext("%(count)s course is deleted.", "%(count)s courses are deleted.", gone)
            messages.success(request, text % {"count": gone})
            return redirect(_way_back(request, term))
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(_way_back(request, term))
    name, lines = str(courses[0]), deletion.goes_with_courses(term, courses)
    if len(courses) > 1:
        name = ngettext("%(count)s course", "%(count)s courses", len(courses)) % {"count": len(courses)}
        lines.insert(0, ", ".join(course.code for course in courses))
    context = {"name": name, "consequences": lines, "cancel_url": _way_back(request, term)}
    return render(request, "confirm_delete.html", context | {"undoable": True})


def _chosen(request: SignedIn, term: Term) -> tuple[list[Course], bool]:
    """The courses, and whether entry is open for them all."""
    courses = common.with_keys(term.courses.all(), request.GET.getlist("course")[:MOST_AT_ONCE])
    if request.user.is_admin:
        return list(courses), True
    if courses.exclude(faculty__in=rights.faculties_of(request.user)).exists():
        raise PermissionDenied
    return list(courses), not courses.exclude(faculty__in=rights.open_faculties(request.user, term)).exists()


def _none_chosen(request: SignedIn, term: Term) -> HttpResponse:
    messages.info(request, _("Tick one or more courses first."))
    return redirect(_way_back(request, term))


def _way_back(request: SignedIn, term: Term) -> str:
    return common.way_back(request, reverse("courses", args=[term.slug]))

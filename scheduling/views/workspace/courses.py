"""The list of courses, and the form of one."""

from copy import copy
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import SignedIn
from scheduling.domain import rights
from scheduling.domain.batches import BATCH
from scheduling.domain.entry._shifts import free_within, shifts_of
from scheduling.domain.entry.courses import MISSING, check_entry, lacking, next_section_code
from scheduling.domain.entry.families import Families
from scheduling.domain.entry.flagging import check_courses
from scheduling.domain.entry.parts import PRESETS, new_part, next_section, parts_of
from scheduling.forms.courses import CourseForm, shape_of
from scheduling.forms.picker import is_key
from scheduling.models import Course, Term
from scheduling.views._grid_rows import Grid, course_table
from scheduling.views.access import term_view
from scheduling.views.editing import edited
from scheduling.views.lists import PAGE_SIZE, list_page, matching, matching_courses
from scheduling.views.workspace import common
from scheduling.wording.notes import Note
from solver.problem import Kind

# A faculty's courses fit on one page. An admin's page is shorter: its courses have less in common,
# so checking them reads more of the term.
COORDINATOR_PAGE_SIZE = 50


@term_view(*common.STAFF)
def courses(request: SignedIn, term: Term) -> HttpResponse:
    rows = rights.courses_of(request.user, term)
    faculties = list(rights.faculties_of(request.user))
    families = Families(term)
    if text := request.GET.get("q", "").strip():
        named = matching_courses(rows, text).values("pk")
        found = Q(pk__in=named) | Q(part_of__in=named) if families.parents else Q(pk__in=named)
        for kind in ("professor", "group"):
            links = getattr(Course, f"{kind}s").through.objects
            found |= Q(
                pk__in=matching(links.filter(course__in=rows), text, f"{kind}__search").values("course")
            )
        # Nesting parts reads the rows six times over, so a search that finds few is made only once.
        keys = list(rows.filter(found).order_by().values_list("pk", flat=True)[: BATCH + 1])
        rows = rows.filter(Q(pk__in=keys) if len(keys) <= BATCH else found)
    if faculty := request.GET.get("faculty"):
        rows = rows.filter(faculty__in=common.with_keys(rights.faculties_of(request.user), [faculty]))
    if (missing := request.GET.get("missing")) in MISSING:
        rows = lacking(rows, missing)
    is_open = common.takes_entries(request.user, term)
    hidden = [*([] if len(faculties) > 1 else ["faculty"]), *([] if is_open else ["choose"])]
    table = course_table(rows, term, families, hidden)
    return list_page(
        request,
        "workspace/courses.html",
        table,
        grid=Grid(request, term, "course", table),
        page_size=PAGE_SIZE if request.user.is_admin else COORDINATOR_PAGE_SIZE,
        term=term,
        faculties=faculties,
        missing=MISSING,
        is_open=is_open,
        closed=common.closed_text() if faculties and not is_open else "",
    )


@term_view(*common.STAFF)
def course_new(request: SignedIn, term: Term) -> HttpResponse:
    """`?copy=` starts a new section of a course, and `?after=` keeps what the next one may share.

    `?part_of=` starts a part of the kind that `?part=` names. Otherwise `?faculty=` is the faculty from
    whose page the user came.
    """
    course, initial = Course(term=term), {}
    own = rights.courses_of(request.user, term)
    if source := common.with_keys(own, [request.GET.get("copy", "")]).first():
        course.marks = source.marks
        initial = model_to_dict(source, CourseForm.Meta.fields, exclude=["groups"]) | _alike(source)
        initial["code"] = next_section_code(term, source.code)
    elif previous := common.with_keys(own, [request.GET.get("after", "")]).first():
        initial = _alike(previous) | {"groups": list(previous.groups.filter(derived=False))}
        if previous.part_of_id:
            initial |= model_to_dict(previous, ["name", "subject", "part_of", "kind", "with_parent"])
            initial["code"] = next_section_code(term, previous.code)
        if previous.part_of and not previous.with_parent and rights.owns(request.user, previous.part_of):
            initial["groups"], students = next_section(previous.part_of, previous)
            initial["students"] = students or previous.students
    elif parent := common.with_keys(own, [request.GET.get("part_of", "")]).first():
        preset = request.GET.get("part", "")
        part = new_part(parent, preset if preset in PRESETS else "lab")
        initial = model_to_dict(part.course, CourseForm.Meta.fields)
        initial |= shape_of(part.course, [plan.length for plan in part.blocks])
        initial |= {"professors": part.professors, "groups": part.groups}
        is_mediated = not part.course.with_parent and parent.groups.filter(derived=True).exists()
        is_open = common.takes_entries(request.user, term)
        return _form(request, course, is_open, initial, parent=parent, is_mediated=is_mediated)
    elif is_key(faculty := request.GET.get("faculty", "")):
        initial = {"faculty": faculty}
    return _form(request, course, common.takes_entries(request.user, term), initial, source=source)


@term_view(*common.STAFF)
def course_edit(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    if (course := edited(request, term.courses, pk)) is None:
        return _form(request, Course(term=term), common.takes_entries(request.user, term), {})
    is_open = rights.may_change(request.user, course)
    if not (is_open or rights.owns(request.user, course)):
        raise PermissionDenied
    return _form(request, course, is_open, {})


@term_view(*common.STAFF)
@require_POST
def course_check(request: SignedIn, term: Term) -> HttpResponse:
    """The checks for the form as it stands, which may be half filled. `?course=` is the one being edited."""
    stored = common.with_keys(rights.courses_of(request.user, term), [request.GET.get("course", "")]).first()
    course = stored or Course(term=term)
    form = CourseForm(request.POST, request.user, course)
    form.is_valid()
    # What has not been typed yet is no mistake.
    typed = (name for name in form.errors if any(request.POST.getlist(name)) or name == "also_code")
    notes = [Note(str(error), "", Kind.COURSE, "") for name in typed for error in form.errors[name]]
    context: dict[str, Any] = {"term": term, "notes": notes, "dates": form.dates()}
    if form.cleaned_data.get("rooms"):
        entry = form.entry()
        if "code" in form.errors and not stored:
            course.code, course.name = _("this course"), ""
        flags, needed = check_entry(entry, request.user)
        shifts = {("group", code): shift for code, shift in shifts_of(term).items()} if entry.groups else {}
        context |= {
            "notes": notes + common.notes_for(request, flags),
            "is_complete": bool(entry.blocks or course.any_shape or course.with_parent),
            "loads": [
                (row, kind, needed[kind, row.code], free_within(term, row, shifts.get((kind, row.code))))
                for kind, rows in (("professor", entry.professors), ("group", entry.groups))
                for row in rows
            ],
        }
    return render(request, "workspace/course_checks.html", context)


def _alike(course: Course) -> dict[str, Any]:
    shape = shape_of(course, [block.length for block in course.blocks.all()])
    return shape | model_to_dict(course, ["faculty", "students", "meeting_pattern"])


def _form(
    request: SignedIn, course: Course, is_open: bool, initial: dict[str, Any], **context: Any
) -> HttpResponse:
    term = course.term
    if course.pk:
        # The form writes into `course`, and the heading must keep to what is stored.
        context["item"] = copy(course)
    form = CourseForm(common.posted(request), request.user, course, initial, context.get("source"))
    if not common.committed(request, form, is_open):
        return _page(request, form, is_open, **context)
    messages.success(request, _("%(name)s is saved.") % {"name": course})
    common.tell(request, form.losses)
    if "item" in context:
        common.tell_of_parts(request, term, [context["item"]])
    common.warn(request, check_courses(term, [course]))
    if "another" in request.POST:
        query = {"after": course.pk} | ({"next": _way_back(request, term)} if course.part_of_id else {})
        return redirect(f"{reverse('course_new', args=[term.slug])}?{urlencode(query)}")
    return redirect(_way_back(request, term))


def _page(request: SignedIn, form: CourseForm, is_open: bool, **context: Any) -> HttpResponse:
    term = form.term
    back_url = _way_back(request, term)
    if not is_open and form.instance.pk and not form.is_bound:
        # A form that can only be read sends nothing to be checked.
        context["notes"] = common.notes_for(request, check_courses(term, [form.instance]))
    if item := context.get("item"):
        context |= {"parent": item.part_of, "parts": parts_of(item), "presets": PRESETS}
    if context.get("parent") or context.get("parts"):
        context["own_faculties"] = set(rights.faculties_of(request.user).values_list("pk", flat=True))
    return common.form_page(
        request, "workspace/course.html", is_open, term=term, form=form, back_url=back_url, **context
    )


def _way_back(request: SignedIn, term: Term) -> str:
    return common.way_back(request, reverse("courses", args=[term.slug]))

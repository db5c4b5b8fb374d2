"""A coordinator's home page, and submitting a faculty."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import SignedIn
from scheduling.domain import rights
from scheduling.domain.entry.courses import MISSING, lacking
from scheduling.domain.entry.excerpt import excerpt
from scheduling.domain.entry.families import nested
from scheduling.domain.entry.flagging import check
from scheduling.domain.entry.loads import Loads
from scheduling.domain.entry.submissions import set_submitted
from scheduling.exchange.data import PENDING
from scheduling.models import Course, Faculty, Professor, Term
from scheduling.views.access import term_view
from scheduling.views.workspace import common

SHOWN = 8
NOTES_SHOWN = 30


@term_view(*common.STAFF)
def workspace(request: SignedIn, term: Term) -> HttpResponse:
    """Of one faculty at a time, which `?faculty=` names."""
    user = request.user
    faculties = rights.faculties_of(user)
    faculty = common.with_keys(faculties, [request.GET.get("faculty", "")]).first()
    faculty = faculty or faculties.filter(courses__term=term).first() or faculties.first()
    if faculty is None:
        return render(request, "workspace/no_faculty.html")
    # Unordered, or SQLite walks the whole term in order of code to find them.
    courses = term.courses.filter(faculty=faculty).order_by()
    codes = {course.code for course in courses}
    data = excerpt(term, [course.pk for course in courses])
    flags = check(data, codes)
    listed = nested(sorted(courses, key=lambda course: course.code))
    heads = [index for index, (_course, depth) in enumerate(listed) if not depth]
    pending = term.requests.filter(course__faculty=faculty, status=PENDING).select_related("course", "room")
    is_open = rights.open_faculties(user, term).contains(faculty)
    own = Professor.objects.filter(faculty=faculty)
    context = {
        "term": term,
        "faculty": faculty,
        "faculties": [] if user.is_admin else faculties,
        "submission": term.submissions.filter(faculty=faculty).select_related("submitted_by").first(),
        "is_open": is_open,
        "closed": "" if is_open else common.closed_text(),
        "days_left": (term.deadline - timezone.localdate()).days if term.deadline else None,
        "course_count": len(heads),
        "courses": listed[: heads[SHOWN]] if len(heads) > SHOWN else listed,
        "lectures": Loads(data).periods(course for course in data.courses if course.code in codes),
        "notes": common.notes_for(request, flags[:NOTES_SHOWN]),
        "problem_count": len(flags),
        "serious": sum(flag.note.serious and not flag.in_draft for flag in flags),
        "missing": _missing(courses),
        "unlimited": own.filter(courses__in=list(courses), marks=[]).distinct().count(),
        "pending": pending[:SHOWN],
        "pending_count": pending.count(),
    }
    return render(request, "workspace/home.html", context)


@term_view(*common.STAFF)
@require_POST
def submit(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    faculty: Faculty = get_object_or_404(rights.faculties_of(request.user), pk=pk)
    common.require_open(rights.open_faculties(request.user, term).contains(faculty))
    submitted = "withdraw" not in request.POST
    set_submitted(term, faculty, request.user, submitted)
    text = (
        _("%(faculty)s is submitted. Thank you.") if submitted else _("%(faculty)s is no longer submitted.")
    )
    messages.success(request, text % {"faculty": faculty})
    return redirect(f"{reverse('workspace', args=[term.slug])}?faculty={faculty.pk}")


def _missing(courses: QuerySet[Course]) -> list[tuple[str, str, int]]:
    counts = ((field, str(label), lacking(courses, field).count()) for field, label in MISSING.items())
    return [row for row in counts if row[2]]

"""Which faculties have submitted, and whether entry is open."""

from copy import copy

from django.contrib import messages
from django.db.models import Count, Exists, OuterRef, Q, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import SignedIn
from accounts.models import Role, User
from accounts.views import posted
from scheduling.domain.entry import terms
from scheduling.exchange.data import PENDING
from scheduling.forms.office.terms import DeadlineForm
from scheduling.models import Department, Faculty, Term
from scheduling.tables.office import BoardTable
from scheduling.views.access import term_view
from scheduling.views.lists import list_page
from scheduling.views.office.pages import count_of, reported, searched

SUBMITTED = Q(submitted_at__isnull=False)
STATES = {"submitted": SUBMITTED, "waiting": Q(submitted_at__isnull=True)}


@term_view(Role.ADMIN)
def board(request: SignedIn, term: Term) -> HttpResponse:
    form = DeadlineForm(posted(request), instance=copy(term))
    if form.commit(request.user):
        messages.success(request, _("The deadline is saved."))
        return redirect(request.get_full_path())
    submission = term.submissions.filter(faculty=OuterRef("pk"))
    faculties = Faculty.objects.annotate(submitted_at=Subquery(submission.values("submitted_at")))
    rows = searched(request, faculties, "department", state=STATES).annotate(
        course_count=count_of(term.courses.all(), "faculty"),
        pending=count_of(term.courses.filter(requests__status=PENDING), "faculty"),
        reopened=Exists(submission.filter(reopened=True)),
    )
    table = BoardTable(rows.prefetch_related("coordinators"), exclude=["reopened"] if term.entry_open else [])
    return list_page(
        request,
        "office/board.html",
        table,
        term=term,
        form=form,
        faculties=faculties.aggregate(all=Count("pk"), submitted=Count("pk", filter=SUBMITTED)),
        courses=term.courses.count(),
        pending=term.requests.filter(status=PENDING).count(),
        overdue=term.entry_open and term.deadline and term.deadline < timezone.localdate(),
        has_rooms=term.rooms.exists(),
        has_coordinators=User.objects.filter(role=Role.COORDINATOR).exists(),
        departments=Department.objects.all(),
    )


@term_view(Role.ADMIN)
@require_POST
def entry(request: SignedIn, term: Term) -> HttpResponse:
    if (wanted := request.POST.get("entry")) == "open":
        with reported(request, _("Entry is open.")):
            terms.set_entry(term, True, request.user)
    elif wanted == "closed":
        with reported(request, _("Entry is closed. Only admins can change this term now.")):
            terms.set_entry(term, False, request.user)
    return redirect("board", term.slug)


@term_view(Role.ADMIN)
@require_POST
def exception(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    faculty = get_object_or_404(Faculty, pk=pk)
    reopened = request.POST.get("entry") == "open"
    text = _("Entry is open for %(faculty)s.") if reopened else _("Entry is closed for %(faculty)s.")
    with reported(request, text % {"faculty": faculty}):
        terms.set_exception(term, faculty, reopened, request.user)
    return redirect(reverse("board", args=[term.slug], query=request.GET))

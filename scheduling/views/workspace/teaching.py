"""A professor's own courses, availability and requests."""

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain import rights
from scheduling.domain.entry.availability import check_marks, free_periods, needed_periods
from scheduling.domain.history import mark_text
from scheduling.models import Term
from scheduling.views.access import term_view
from scheduling.views.workspace import common


@never_cache
@term_view(*Role)
def my_teaching(request: SignedIn, term: Term) -> HttpResponse:
    user = request.user
    professor = rights.professor_of(user, term)
    if professor is None:
        return render(request, "workspace/no_professor.html")
    is_open = rights.may_change(user, professor)
    marks = professor.get_marks()
    requests = term.requests.filter(
        Q(professor=professor) | Q(filed_by=user, course__in=professor.courses.all())
    )
    context = {
        "term": term,
        "professor": professor,
        "is_open": is_open,
        "closed": "" if is_open else common.closed_text(),
        "courses": common.courses_of(professor),
        "marks": [mark_text(mark) for mark in marks],
        "needed": needed_periods(professor),
        "free": free_periods(term, marks),
        "notes": common.notes_for(request, check_marks(professor, marks)),
        "requests": requests.select_related("course", "room"),
        "may_ask": rights.courses_open_to_requests(user, term).filter(professors=professor).exists(),
    }
    return render(request, "workspace/teaching.html", context)

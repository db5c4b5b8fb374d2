"""Saying which rooms and professors are the same as an overlapping term's."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts._matching import finder
from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain.entry.counterparts import answer, answered, open_questions
from scheduling.models import Term
from scheduling.tables.counterparts import CounterpartTable
from scheduling.views.access import term_view
from scheduling.views.lists import list_page
from scheduling.views.workspace import common

_ANSWERS = {"same": True, "different": False}


@term_view(Role.ADMIN)
def counterparts(request: SignedIn, term: Term) -> HttpResponse:
    rows, back_url = open_questions(term) + answered(term), common.way_back(request, "")
    if request.method == "POST":
        given = ((row, _ANSWERS.get(request.POST.get(row.key, ""))) for row in rows)
        answer(term, {row: same for row, same in given if same is not None and same != row.same})
        messages.success(request, _("Your answers are saved."))
        return redirect(back_url or request.get_full_path())
    finds = finder(request.GET.get("q", ""))
    table = CounterpartTable([row for row in rows if finds(f"{row.here} {row.there}")])
    return list_page(request, "duplicates/counterparts.html", table, term=term, back_url=back_url)

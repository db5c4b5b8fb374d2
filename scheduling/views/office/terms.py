"""The list of terms, a new one, and deleting one."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from accounts.access import SignedIn, allow
from accounts.models import Role
from accounts.views import posted
from scheduling.domain.entry.terms import delete_term
from scheduling.domain.errors import Refused
from scheduling.forms.office.terms import DeleteTermForm, NewTermForm
from scheduling.models import Course, Term
from scheduling.tables.office import TermTable
from scheduling.views.access import term_view
from scheduling.views.lists import list_page
from scheduling.views.office.pages import count_of, searched


@allow(Role.ADMIN)
def terms(request: SignedIn) -> HttpResponse:
    rows = searched(request, Term.objects.order_by("-pk"))
    table = TermTable(rows.annotate(course_count=count_of(Course.objects.all(), "term")))
    return list_page(request, "office/terms.html", table)


@allow(Role.ADMIN)
def term_new(request: SignedIn) -> HttpResponse:
    existing = list(Term.objects.order_by("-pk").only("slug", "time_zone"))
    source = max(existing, key=lambda term: term.slug == request.GET.get("from"), default=None)
    form = NewTermForm(
        posted(request), initial={"source": source, "time_zone": source.time_zone} if source else {}
    )
    if source is None:
        del form.fields["source"], form.fields["parts"]
    if form.is_valid():
        try:
            term = form.start(request.user)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, _("%(name)s is saved.") % {"name": term})
            if form.consequences:
                shown = {"consequences": form.consequences}
                messages.warning(request, render_to_string("office/copied.html", shown))
            return redirect("board", term.slug)
    return render(request, "office/term_new.html", {"form": form, "is_first": source is None})


@term_view(Role.ADMIN)
def term_delete(request: SignedIn, term: Term) -> HttpResponse:
    form = DeleteTermForm(term, posted(request))
    if form.is_valid():
        try:
            delete_term(term, request.user)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, _("%(name)s is deleted.") % {"name": term})
            return redirect("terms")
    return render(request, "office/term_delete.html", {"form": form, "term": term})

"""Confirming the addresses that coordinators gave, and the accounts that look like professors'."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain.errors import Refused
from scheduling.domain.people.claims import confirm, waiting
from scheduling.models import Term
from scheduling.tables.workspace import ClaimTable
from scheduling.views.access import term_view
from scheduling.views.lists import list_page, matching

_PAGE_SIZE = 100


@term_view(Role.ADMIN)
def claims(request: SignedIn, term: Term) -> HttpResponse:
    if request.method == "POST":
        _confirm(request, term, set(request.POST.getlist("claim")))
        return redirect("claims", term.slug)
    table = ClaimTable(matching(waiting(term), request.GET.get("q", "")), term)
    back_url = reverse("professors", args=[term.slug])
    return list_page(request, "workspace/claims.html", table, _PAGE_SIZE, term=term, back_url=back_url)


def _confirm(request: SignedIn, term: Term, keys: set[str]) -> None:
    try:
        count = confirm(term, keys, request.user)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return
    if count:
        text = ngettext("%(count)s professor is confirmed.", "%(count)s professors are confirmed.", count)
        messages.success(request, text % {"count": count})
    if count < len(keys):
        messages.warning(request, _("Some had changed since you opened the page. Check those that remain."))

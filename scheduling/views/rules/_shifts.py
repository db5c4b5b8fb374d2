"""Morning and evening shifts, for many groups at once."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.access import SignedIn
from scheduling.domain import rights
from scheduling.domain.entry._shifts import overfull, shifts_of
from scheduling.forms._shifts import ShiftForm
from scheduling.models import Term
from scheduling.tables._shifts import ShiftTable
from scheduling.views.access import term_view
from scheduling.views.lists import list_page, matching
from scheduling.views.workspace import common
from scheduling.wording.notes import listed

_GROUPS_A_PAGE = 200


@term_view(*common.STAFF)
def shifts(request: SignedIn, term: Term) -> HttpResponse:
    is_open = common.takes_entries(request.user, term)
    if request.method == "POST":
        common.require_open(is_open)
    form = ShiftForm(common.posted(request), request.user, term)
    if form.commit(request.user):
        _tell(request, term, form)
        return redirect(request.get_full_path())
    faculties = rights.faculties_of(request.user)
    rows = matching(rights.subjects_of_rules(request.user, term, "group"), request.GET.get("q", ""))
    if faculty := request.GET.get("faculty"):
        rows = rows.filter(faculty__in=common.with_keys(faculties, [faculty]))
    table = ShiftTable(rows.select_related("faculty"), term, request.POST.getlist("group"))
    if not is_open:
        table.exclude = ("pick",)
    context = {"form": form, "faculties": faculties, "closed": "" if is_open else common.closed_text()}
    return list_page(request, "rules/shifts.html", table, _GROUPS_A_PAGE, term=term, **context)


def _tell(request: SignedIn, term: Term, form: ShiftForm) -> None:
    groups = list(form.cleaned_data["group"])
    # As stored: a period that the hours cut in two is outside the shift.
    shift = shifts_of(term).get(groups[0].code)
    if shift is None:
        text = ngettext(
            "%(count)s group has no shift now.", "%(count)s groups have no shift now.", len(groups)
        )
    else:
        text = ngettext(
            "%(shift)s: saved for %(count)s group.", "%(shift)s: saved for %(count)s groups.", len(groups)
        )
        if term.placements.exists():
            text += " " + _("No class moves until the term is solved again.")
    messages.success(request, text % {"count": len(groups), "shift": shift})
    if shift and (full := overfull(term, groups, shift)):
        text = _("These have more hours of class than fit in the shift: %(groups)s.")
        messages.warning(request, text % {"groups": listed(group.code for group in full)})

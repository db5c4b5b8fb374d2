"""The list of likely duplicates, and the merge of any two."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain import duplicates as domain
from scheduling.domain.entry import merging
from scheduling.domain.errors import Refused
from scheduling.exchange.likeness import COMPARED, Thing, alike
from scheduling.forms.duplicates import MergeForm, TwoForm
from scheduling.forms.picker import is_key
from scheduling.models import Term
from scheduling.views.access import term_view
from scheduling.views.lists import PAGE_SIZE
from scheduling.views.workspace import common


@term_view(Role.ADMIN)
def duplicates(request: SignedIn, term: Term) -> HttpResponse:
    """`?differing` lists those that were told apart, where that can be taken back."""
    differing = "differing" in request.GET
    if request.method == "POST":
        for pair in " ".join(request.POST.getlist("pairs")).split()[:PAGE_SIZE]:
            kind, *keys = pair.split("-")
            if kind in COMPARED and len(keys) == 2 and all(map(is_key, keys)):
                domain.set_differing(term, kind, [list(map(int, keys))], differ=not differing)
        if request.htmx:
            # The row stays, or a second click would land on the next pair.
            return render(request, "duplicates/noted.html", {"differing": differing})
        return redirect(request.get_full_path())
    waiting, settled = domain.likely_pairs(term)
    page = Paginator(settled if differing else waiting, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {
        "term": term,
        "page": page,
        "pairs": domain.with_rows(term, list(page)),
        "differing": differing,
        "settled": len(settled),
        "back_url": common.way_back(request, ""),
    }
    return render(request, "duplicates/list.html", context)


@term_view(Role.ADMIN)
def merge(request: SignedIn, term: Term, kind: str) -> HttpResponse:
    if kind not in COMPARED:
        raise Http404
    two = TwoForm(request.GET, term, kind)
    back_url = common.way_back(request, "")
    context: dict[str, Any] = {"term": term, "kind": kind, "two": two, "back_url": back_url}
    if not two.is_valid():
        if request.method == "POST":
            messages.error(request, _("One of the two no longer exists. It may have just been merged."))
        return render(request, "duplicates/merge.html", context)
    kept, gone = two.cleaned_data["kept"], two.cleaned_data["gone"]
    form = MergeForm(common.posted(request), kept, gone)
    context |= {"kept": kept, "gone": gone, "form": form}
    context["is_unlike"] = not alike(kind, Thing.of(kind, kept), Thing.of(kind, gone))
    if "merge" in request.POST and form.is_valid():
        try:
            done = merging.merge(kept, gone, request.user, form.taken(), request.POST.get("seen", ""))
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            _report(request, kept, gone, done)
            return redirect(back_url or reverse(f"{kind}_edit", args=[term.slug, kept.pk]))
    try:
        context["outcome"] = merging.preview(kept, gone, request.user, form.taken())
    except Refused as refusal:
        context["refusal"] = str(refusal)
    return render(request, "duplicates/merge.html", context)


def _report(request: SignedIn, kept: Any, gone: Any, outcome: merging.MergeResult) -> None:
    text = _("%(gone)s is merged into %(kept)s.")
    messages.success(request, text % {"gone": gone.code, "kept": kept.code})
    if count := len(outcome.clashes):
        text = ngettext(
            "That leaves %(count)s problem to mend: %(first)s",
            "That leaves %(count)s problems to mend. The first: %(first)s",
            count,
        )
        messages.warning(request, text % {"count": count, "first": outcome.clashes[0].text})

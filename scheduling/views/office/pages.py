"""What the admin's pages have in common: editing one thing, deleting it, and counting for lists."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.db.models import Count, Func, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from accounts.access import SignedIn
from scheduling.domain import saving
from scheduling.domain._steps import KINDS
from scheduling.domain.errors import Refused
from scheduling.forms.base import EditForm
from scheduling.forms.picker import is_key
from scheduling.views.lists import matching


def edit_page(
    request: SignedIn,
    form: EditForm,
    back: str,
    title: str = "",
    template: str = "office/form.html",
    then: Callable[[], None] | None = None,
    **context: Any,
) -> HttpResponse:
    """Saves the form, calls `then` and goes `back`; or shows it."""
    is_new = form.instance.pk is None
    # Not at the address of a row that was deleted under the form.
    repeats = is_new and "pk" not in getattr(request.resolver_match, "kwargs", {})
    if form.commit(request.user):
        messages.success(request, _("%(name)s is saved.") % {"name": form.instance})
        if then:
            then()
        return redirect(request.path if repeats and "another" in request.POST else back)
    context |= {"form": form, "title": title, "repeats": repeats}
    if back != request.path:
        context["cancel_url"] = back
    if not is_new:
        context["history"] = urlencode({"kind": form.instance._meta.model_name, "item": form.instance.pk})
    return render(request, template, context)


def delete_page(
    request: SignedIn,
    item: Any,
    back: str,
    consequences: Iterable[tuple[str, int]] = (),
    delete: Callable[..., None] = saving.delete,
) -> HttpResponse:
    """A consequence is a sentence with a count, and is left out when that is 0."""
    if request.method != "POST":
        lines = [text % {"count": count} for text, count in consequences if count]
        context = {"name": item, "consequences": lines, "cancel_url": back}
        return render(request, "confirm_delete.html", context | {"undoable": item._meta.model_name in KINDS})
    with reported(request, _("%(name)s is deleted.") % {"name": item}):
        delete(item, request.user)
    return redirect(back)


@contextmanager
def reported(request: HttpRequest, success: str) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, success)


def searched(
    request: HttpRequest, rows: QuerySet[Any], by_key: str = "", **choices: Mapping[str, Any]
) -> Any:
    """Applies `?q=`, a foreign key's filter, and for each other parameter the Q that its value names."""
    rows = matching(rows, request.GET.get("q", ""))
    if by_key and is_key(key := request.GET.get(by_key, "")):
        rows = rows.filter(**{by_key: key})
    for name, options in choices.items():
        if (value := request.GET.get(name, "")) in options:
            rows = rows.filter(options[value])
    return rows


def count_of(rows: QuerySet[Any], key: str) -> Func:
    """How many of `rows` point at each listed row. Joins would multiply each other's counts."""
    counted = rows.filter(**{key: OuterRef("pk")}).order_by().values(key).annotate(count=Count("pk"))
    return Coalesce(Subquery(counted.values("count")), 0)

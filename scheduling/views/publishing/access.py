"""The decorator of the readers' pages, and the one check of who may open a week."""

from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import render

from accounts.access import View
from scheduling.domain.publishing.readers import Published, code_in, published
from scheduling.exchange.published.week import ShownWeek
from scheduling.models import Term
from scheduling.views.access import public_term_view


def reader_view(needs: str | None = None) -> Any:
    """The view gets the latest release in place of the slug, if the reader may see weeks of the kind
    that `needs`, or else the address, names."""

    def decorate(view: View) -> View:
        @public_term_view
        def in_frame(
            request: HttpRequest, term: Term, found: Published | None, **kwargs: Any
        ) -> HttpResponseBase:
            if found is None:
                return render(request, "publishing/unpublished.html", {"term": term})
            return view(request, found, **kwargs)

        @wraps(view)
        def wrapper(request: HttpRequest, term: str, **kwargs: Any) -> HttpResponseBase:
            found = published(term)
            if found is None or request.user.is_authenticated:
                return in_frame(request, term, found=found, **kwargs)
            kind = needs or kwargs.get("kind")
            if kind and kind not in found.public:
                return redirect_to_login(request.get_full_path())
            request.term = found.term  # type: ignore[attr-defined]
            return view(request, found, **kwargs)

        return wrapper

    return decorate


def asked_week(request: HttpRequest, found: Published, kind: str) -> ShownWeek:
    if (code := code_in(found, kind, request.GET.get("code", ""))) is None:
        raise Http404
    return ShownWeek(found.edition, kind, code, found.kinds_for(request.user))

"""What the draft's pages share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import render

from accounts.access import SignedIn, View
from accounts.models import Role
from scheduling.domain.drafting.feedback import change_requests_of
from scheduling.models import Term
from scheduling.models.review import ChangeRequest
from scheduling.views.access import term_view
from scheduling.wording.names import error_text
from solver.errors import InputError

STAFF = (Role.ADMIN, Role.COORDINATOR)


def draft_view(*roles: Role) -> Callable[[View], View]:
    """A term whose data makes no Problem has no draft to show, and the page says why."""

    def decorate(view: View) -> View:
        @wraps(view)
        def wrapper(request: SignedIn, term: Term, **kwargs: Any) -> HttpResponseBase:
            try:
                return view(request, term, **kwargs)
            except InputError as error:
                context = {"reason": error_text(error), **frame(request, term, "overview")}
                return render(request, "editor/unusable.html", context)

        return term_view(*roles)(wrapper)

    return decorate


def frame(request: SignedIn, term: Term, tab: str) -> dict[str, Any]:
    waiting = change_requests_of(request.user, term).filter(status=ChangeRequest.Status.OPEN)
    return {"term": term, "tab": tab, "waiting": waiting.count}

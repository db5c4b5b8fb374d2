"""Middleware for a full disk: reading goes on, and a save that fails loses no typing."""

import logging
from http import HTTPStatus
from typing import Any

from django.contrib.sessions.exceptions import SessionInterrupted
from django.contrib.sessions.middleware import SessionMiddleware
from django.db import DatabaseError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from accounts.access import typed_values
from scheduling.domain.installation.disk import is_out_of_space

logger = logging.getLogger(__name__)


class SessionsOnAFullDisk(SessionMiddleware):
    """Django's, which also answers for any view that cannot write."""

    def process_view(self, request: HttpRequest, *args: Any) -> HttpResponse | None:
        try:
            # A large upload goes to disk. The CSRF check would read it where no middleware sees the error.
            request.POST  # noqa: B018
        except OSError as error:
            if is_out_of_space(error):
                return _not_saved(request, is_full=True, can_resend=False)
            raise
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        is_full = is_out_of_space(error)
        if is_full or (request.method == "POST" and _is_disconnection(error)):
            logger.error("A write failed: %s", "there is no room" if is_full else "the database is away")
            return _not_saved(request, is_full, can_resend=request.method == "POST")
        return None

    def process_response(self, request: HttpRequest, response: Any) -> Any:
        try:
            return super().process_response(request, response)
        except (SessionInterrupted, DatabaseError) as error:
            if not is_out_of_space(error):
                raise
        # A term's pages only remember which term was open. Signing in cannot do without its session.
        if hasattr(request, "term") or response.status_code == HTTPStatus.INSUFFICIENT_STORAGE:
            return response
        return _not_saved(request, is_full=True, can_resend=False)


def _is_disconnection(error: Exception) -> bool:
    """PostgreSQL stops altogether when its log has no room."""
    state = getattr(error.__cause__, "sqlstate", "")
    return isinstance(error, OperationalError) and (state is None or state.startswith(("08", "57P")))


def _not_saved(request: HttpRequest, is_full: bool, can_resend: bool) -> HttpResponse:
    if is_full:
        cause = _("The server's disk is full, so this could not be saved. Tell an admin.")
    else:
        cause = _("The database is not answering, so this may not have been saved. Tell an admin.")
    context: dict[str, Any] = {"cause": cause}
    if can_resend:
        context |= {
            "can_resend": True,
            "csrf_token": get_token(request),
            "typed": typed_values(request),
            "files": list(request.FILES),
            "had_password": any("password" in name for name in request.POST),
        }
    # Without the request: the frame of a page needs the database.
    response = HttpResponse(render_to_string("site/not_saved.html", context))
    response.status_code = HTTPStatus.INSUFFICIENT_STORAGE if is_full else HTTPStatus.SERVICE_UNAVAILABLE
    add_never_cache_headers(response)
    return response

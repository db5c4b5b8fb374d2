"""A term's export, and the empty template."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.access import SignedIn, allow
from accounts.models import Role
from scheduling.domain.errors import Refused
from scheduling.domain.importing import remit
from scheduling.domain.importing.exporting import exported
from scheduling.exchange.template import TABLES, template_bytes
from scheduling.exchange.writing import FORMATS, term_bytes
from scheduling.models import Term
from scheduling.views.access import term_view
from scheduling.wording.names import error_text
from solver.errors import InputError


@term_view(Role.ADMIN, Role.COORDINATOR)
@require_safe
@never_cache
def export(request: SignedIn, term: Term, ending: str) -> HttpResponse:
    if ending not in FORMATS:
        raise Http404
    try:
        return download(term_bytes(exported(term, request.user), ending), term.slug, ending)
    except Refused as refusal:
        messages.error(request, str(refusal))
    except InputError as error:
        messages.error(request, error_text(error))
    return redirect("files", term.slug)


@allow(Role.ADMIN, Role.COORDINATOR)
@require_safe
def template(request: SignedIn) -> HttpResponse:
    content = template_bytes(TABLES if request.user.is_admin else remit.TABLES)
    return download(content, "horarium-template", "xlsx")


def download(content: bytes, name: str, ending: str) -> HttpResponse:
    disposition = content_disposition_header(True, f"{name}.{ending}")
    return HttpResponse(content, FORMATS[ending], headers={"Content-Disposition": disposition})

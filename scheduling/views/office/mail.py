"""Sending failed mail again."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from accounts import tickets
from accounts.access import SignedIn, allow
from accounts.models import Role, User
from scheduling.domain.errors import Refused
from scheduling.domain.publishing import unsent
from scheduling.jobs import account_mail
from scheduling.models import Term
from scheduling.views.access import term_view


@allow(Role.ADMIN)
@require_POST
def link_again(request: SignedIn, pk: int) -> HttpResponse:
    _report(request, tickets.mail_again(unsent.failed_links().filter(user=get_object_or_404(User, pk=pk))))
    account_mail.send_soon()
    return redirect("user_edit", pk)


@allow(Role.ADMIN)
@require_POST
def invitations_again(request: SignedIn) -> HttpResponse:
    _report(request, tickets.mail_again(unsent.failed_invitations()))
    account_mail.send_soon()
    return redirect("invitations")


@term_view(Role.ADMIN)
@require_POST
def notices_again(request: SignedIn, term: Term, number: int) -> HttpResponse:
    try:
        _report(request, unsent.notify_again(get_object_or_404(term.releases, number=number)))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("release", term.slug, number)


@allow(Role.ADMIN)
@require_POST
def try_now(request: SignedIn) -> HttpResponse:
    _report(request, unsent.try_now())
    account_mail.send_soon()
    return redirect("system")


def _report(request: SignedIn, count: int) -> None:
    if not count:
        messages.info(request, _("No e-mail can be sent again: it has gone, or has nobody to go to."))
        return
    text = ngettext(
        "%(count)s e-mail is about to be tried again. Reload this page in a minute to see how it went.",
        "%(count)s e-mails are about to be tried again. Reload this page in a minute to see how it went.",
        count,
    )
    messages.success(request, text % {"count": count})

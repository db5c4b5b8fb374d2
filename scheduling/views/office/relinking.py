"""Relinking one university account, or all that a new client id has left behind."""

from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts import identities
from accounts.access import SignedIn, allow
from accounts.models import Role, User
from scheduling.domain.people.relinking import relink
from scheduling.jobs import account_mail
from scheduling.views.office.pages import reported


@allow(Role.ADMIN)
def user_relink(request: SignedIn, pk: int) -> HttpResponse:
    return _confirmed(request, [get_object_or_404(User, pk=pk)], reverse("user_edit", args=[pk]))


@allow(Role.ADMIN)
def relink_outdated(request: SignedIn) -> HttpResponse:
    return _confirmed(request, list(identities.outdated()), reverse("users"))


def _confirmed(request: SignedIn, people: list[User], back: str) -> HttpResponse:
    if request.method != "POST":
        return render(request, "office/relink.html", {"people": people, "cancel_url": back})
    with reported(request, _("They are unlinked, and have a link to choose their account again.")):
        relink(people, request.user)
        account_mail.send_soon()
        if request.user in people:
            # Or an admin with no password would be out before they saw their link.
            request.user.refresh_from_db()
            update_session_auth_hash(request, request.user)
    return redirect(back)

"""Accounts and invitations."""

from collections.abc import Iterable
from copy import copy

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts import tickets
from accounts.access import SignedIn, allow
from accounts.models import Role, User
from accounts.views import posted
from scheduling.domain.errors import Refused
from scheduling.domain.people import users as accounts
from scheduling.domain.people._namesakes import is_untied, likely_professors
from scheduling.exchange.sheets import csv_bytes
from scheduling.forms.office.invitations import InviteListForm, as_list, uninvited
from scheduling.forms.office.users import UserForm
from scheduling.jobs import account_mail
from scheduling.tables.office import InvitationTable, UserTable
from scheduling.views.lists import list_page
from scheduling.views.navigation import current_term
from scheduling.views.office.pages import delete_page, edit_page, reported, searched
from scheduling.wording.notes import listed

INVITED = Q(is_active=True, last_login=None, password__startswith=UNUSABLE_PASSWORD_PREFIX)
FILTERS = {
    "role": {role.value: Q(role=role) for role in Role},
    "state": {
        "active": Q(is_active=True) & ~INVITED,
        "invited": INVITED,
        "disabled": Q(is_active=False),
        "untied": Q(is_active=True, role=Role.PROFESSOR, professor_code=""),
    },
}


def _matching(request: SignedIn) -> QuerySet[User]:
    return searched(request, User.objects.select_related("ticket").order_by("search"), "", **FILTERS)


def _live() -> Q:
    return Q(ticket__expires_at__gt=timezone.now())


@allow(Role.ADMIN)
def users(request: SignedIn) -> HttpResponse:
    table = UserTable(_matching(request).prefetch_related("faculties"))
    return list_page(request, "office/users.html", table, roles=Role.choices)


@allow(Role.ADMIN)
def user_new(request: SignedIn) -> HttpResponse:
    person = User(role=Role.COORDINATOR, language=request.LANGUAGE_CODE)
    form = UserForm(current_term(request), posted(request), instance=person)
    if not form.commit(request.user):
        return render(request, "office/user_new.html", {"form": form, "cancel_url": reverse("users")})
    account_mail.send_soon()
    messages.success(request, _("%(name)s is invited.") % {"name": person})
    if form.professor and not form.cleaned_data.get("professor"):
        messages.info(request, _ties_text([accounts.Invitee(person, professor=form.professor)]))
    return redirect("user_edit", person.pk)


@allow(Role.ADMIN)
@never_cache
def user_edit(request: SignedIn, pk: int) -> HttpResponse:
    person = get_object_or_404(User.objects.select_related("ticket"), pk=pk)
    term = current_term(request)
    # `?professor=` fills in a suggestion, which the admin still has to save.
    initial = {"professor": key} if (key := request.GET.get("professor")) else {}
    form = UserForm(term, posted(request), instance=copy(person), initial=initial)
    is_nobody = person.role == Role.PROFESSOR and person.is_active and not form.tied
    return edit_page(
        request,
        form,
        reverse("users"),
        str(person),
        "office/user.html",
        then=account_mail.send_soon,
        person=person,
        is_nobody=is_nobody,
        likely=likely_professors(term, person) if term and is_nobody else [],
        delete_url=person.is_invited and reverse("user_delete", args=[pk]),
    )


@allow(Role.ADMIN)
@require_POST
def user_link(request: SignedIn, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    with reported(request, _("The new link is ready, and any earlier one has ended.")):
        accounts.renew_links([person], request.user)
        account_mail.send_soon()
    return redirect("user_edit", pk)


@allow(Role.ADMIN)
@require_POST
def user_sign_out(request: SignedIn, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    with reported(request, _("The sessions and links of %(name)s have ended.") % {"name": person}):
        accounts.end_access(person, request.user)
    return redirect("user_edit", pk)


@allow(Role.ADMIN)
def user_delete(request: SignedIn, pk: int) -> HttpResponse:
    return delete_page(request, get_object_or_404(User, pk=pk), reverse("users"), delete=accounts.withdraw)


@allow(Role.ADMIN)
def invite_list(request: SignedIn) -> HttpResponse:
    term = current_term(request)
    initial = {"language": request.LANGUAGE_CODE}
    left_out = 0
    if term and "professors" in request.GET:
        initial |= {"role": Role.PROFESSOR, "people": as_list(uninvited(term))}
        left_out = term.professors.filter(account=None, email_by__isnull=False).count()
        if not (initial["people"] or left_out):
            messages.info(request, _("Every professor who has an e-mail has an account."))
    form = InviteListForm(term, posted(request), initial=initial)
    if form.is_valid():
        try:
            accounts.invite(form.invitees, request.user)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            account_mail.send_soon()
            _report_invited(request, len(form.invitees), form.skipped)
            _report_ties(request, form)
            return redirect("invitations")
    context = {"form": form, "term": term, "left_out": left_out, "cancel_url": reverse("users")}
    return render(request, "office/invite_list.html", context)


def _report_invited(request: SignedIn, invited: int, skipped: int) -> None:
    if invited:
        text = ngettext("%(count)s person is invited.", "%(count)s people are invited.", invited)
        messages.success(request, text % {"count": invited})
    if skipped:
        text = ngettext(
            "%(count)s person already had an account, which is unchanged.",
            "%(count)s people already had accounts, which are unchanged.",
            skipped,
        )
        messages.info(request, text % {"count": skipped})


def _report_ties(request: SignedIn, form: InviteListForm) -> None:
    if form.by_name:
        messages.info(request, _ties_text(form.by_name))
    if untied := [each.user for each in form.invitees if is_untied(each)]:
        text = ngettext(
            "{count} account is tied to no professor, so it has no courses or availability: {names}.",
            "{count} accounts are tied to no professor, so they have no courses or availability: {names}.",
            len(untied),
        )
        url = reverse("user_edit", args=[untied[0].pk])
        url = reverse("users", query={"state": "untied"}) if untied[1:] else url
        link = format_html('<a class="alert-link" href="{}">{}</a>', url, _("Choose who they teach as"))
        said = format_html(text, count=len(untied), names=listed(map(str, untied)))
        messages.warning(request, format_html("{} {}", said, link))


def _ties_text(invitees: Iterable[accounts.Invitee]) -> str:
    pairs = (f"{each.user.username} → {each.professor}" for each in invitees)
    return _("Tied to their professor: %(pairs)s.") % {"pairs": listed(pairs)}


@allow(Role.ADMIN)
@never_cache
def invitations(request: SignedIn) -> HttpResponse:
    expired = User.objects.filter(INVITED).exclude(_live())
    if request.method == "POST":
        with reported(request, _("The expired invitations are renewed.")):
            accounts.renew_links(list(expired), request.user)
            account_mail.send_soon()
        return redirect("invitations")
    table = InvitationTable(_matching(request).filter(INVITED))
    return list_page(
        request,
        "office/invitations.html",
        table,
        roles=Role.choices,
        expired=expired.count(),
        mail=settings.MAIL_ENABLED,
    )


@allow(Role.ADMIN)
@never_cache
def invitation_links(request: SignedIn) -> HttpResponse:
    """For a mail merge, where the site sends no mail."""
    people = _matching(request).filter(INVITED & _live())
    rows = ((str(p), p.email, p.username, tickets.link(p.ticket)) for p in people)
    content = csv_bytes([(_("Name"), _("E-mail"), _("User name"), _("Link")), *rows])
    disposition = {"Content-Disposition": 'attachment; filename="invitations.csv"'}
    return HttpResponse(content, content_type="text/csv; charset=utf-8", headers=disposition)

"""Which account is which professor.

`Professor.account` is the tie, and only an admin makes one. It reaches another term by itself only where
the office gave the code in both, and the addresses, or else the names, agree.
`User.professor_code` shows the code in the account's latest term. A program that sets it ties by it.
"""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.search import fold
from scheduling.domain import saving
from scheduling.domain.errors import Refused
from scheduling.models import Change, Professor
from scheduling.models.accounts import code_of, untied
from scheduling.models.releases import PrivateLink


@transaction.atomic
def tie(professor: Professor, user: User, admin: User) -> None:
    """In place of whoever the account was in that term. A disabled account gives way."""
    stored = Professor.objects.select_for_update().filter(pk=professor.pk).first()
    if stored is None:
        raise Refused(_("This was deleted while you were editing it."))
    if stored.account_id == user.pk:
        return
    if stored.account and stored.account.is_active:
        text = _("The account of %(name)s already teaches as this professor.")
        raise Refused(text % {"name": stored.account})
    if before := user.professors.filter(term=stored.term_id).first():
        untie(before, admin)
    _set(stored, user, admin)
    if stored.account:
        show_code(stored.account, admin)
    if stored.code_by_id is None:
        for other in untied(user, stored.code).filter(account=None, email_by=None):
            if _agree(stored, other):
                _set(other, user, admin)
    show_code(user, admin)


@transaction.atomic
def untie(professor: Professor, admin: User) -> None:
    """In every term in which the account has that code, since a wrong tie is copied with its term."""
    if user := User.objects.filter(professors=professor).first():
        for row in user.professors.filter(code=professor.code):
            _set(row, None, admin)
        show_code(user, admin)


def vacate(professor: Professor, admin: User | None) -> None:
    """Of its account and its private link, in this term alone."""
    _end_link(professor)
    if professor.account:
        _set(professor, None, admin)
        show_code(professor.account, admin)


def show_code(user: User, admin: User | None) -> None:
    user.refresh_from_db(fields=["professor_code"])
    if (code := code_of(user.pk)) != user.professor_code:
        # Not through `save`, which takes a new code for a program's order to tie by it.
        User.objects.filter(pk=user.pk).update(professor_code=code)
        saving.record(user, admin, Change.Action.CHANGED, {"professor_code": [user.professor_code, code]})
        user.professor_code = code
        user.save(update_fields=["search"])


def carry_on(professors: QuerySet[Professor]) -> None:
    """Tie professors of one term, whom the office has just added, to the accounts that they had before."""
    new = {row.code: row for row in professors.filter(account=None, code_by=None)}
    if not new:
        return
    busy = Professor.objects.filter(term=next(iter(new.values())).term_id, account__isnull=False)
    free = User.objects.exclude(pk__in=busy.values("account"))
    earlier = Professor.objects.filter(code__in=new, code_by=None, account__in=free).order_by("term")
    found = {row.code: row.account_id for row in earlier if _agree(row, new[row.code])}
    # An account that a program made before any term had its professor.
    waiting = free.filter(professor_code__in=new, professors=None).order_by("is_active")
    found = dict(waiting.values_list("professor_code", "pk")) | found
    codes = {account: code for code, account in found.items()}
    for account, code in codes.items():
        new[code].account_id = account
    Professor.objects.bulk_update([new[code] for code in codes.values()], ["account"], batch_size=200)


def _agree(one: Professor, other: Professor) -> bool:
    """Two files may each have a P1."""
    if one.email and other.email:
        return one.email.lower() == other.email.lower()
    return fold(one.name) == fold(other.name)


def _set(professor: Professor, user: User | None, admin: User | None) -> None:
    names = [account and str(account) for account in (professor.account, user)]
    Professor.objects.filter(pk=professor.pk).update(account=user)
    if professor.account:
        # The account that leaves may know the link.
        _end_link(professor)
    saving.record(professor, admin, Change.Action.CHANGED, {"account": names})


def _end_link(professor: Professor) -> None:
    """A link that was revoked stays so."""
    PrivateLink.objects.filter(professor=professor, token__isnull=False).delete()

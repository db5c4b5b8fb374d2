"""What waits for an admin: addresses that coordinators gave, and accounts that look like professors."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from django.db.models import Q, QuerySet
from django.db.models.functions import Lower
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import User
from scheduling.domain import saving
from scheduling.domain.errors import Refused
from scheduling.domain.locks import locked
from scheduling.domain.people import ties
from scheduling.models import Change, Professor, RoomRequest, Term


@dataclass(frozen=True)
class Claim:
    """Confirming it vouches for the professor's address, and ties `account` to them."""

    professor: Professor
    account: User | None
    warnings: list[str]
    # The address that the coordinator's took the place of.
    replaced: str = ""

    @property
    def key(self) -> str:
        """Names what the admin saw, so that a later change is not confirmed with it."""
        professor = self.professor
        seen = (professor.code, professor.name, professor.email, self.account and self.account.pk)
        return f"{professor.pk}-{hashlib.sha256(repr(seen).encode()).hexdigest()[:16]}"

    @property
    def origin(self) -> str:
        professor = self.professor
        if professor.email_by is None:
            return ""
        text = _("%(typist)s gave the address %(address)s.")
        if self.replaced:
            text = _("%(typist)s gave the address %(address)s, in place of %(old)s.")
        return text % {"typist": professor.email_by, "address": professor.email, "old": self.replaced}


def is_unconfirmed(professor: Professor, address: str) -> bool:
    return professor.email_by_id is not None and professor.email.lower() == address.lower()


def waiting(term: Term) -> QuerySet[Professor]:
    free = _free_accounts(term.pk)
    elsewhere = Professor.objects.filter(account__in=free)
    has_match = (
        Q(address__in=free.exclude(email="").values(address=Lower("email")))
        | Q(code__in=elsewhere.filter(code_by=None).values("code"))
        # A code that a coordinator typed is a hint only where no address says otherwise.
        | Q(code__in=elsewhere.values("code"), email="")
        | Q(code__in=free.filter(professors=None).values("professor_code"))
    )
    rows = term.professors.alias(address=Lower("email")).select_related("email_by", "account")
    return rows.filter(Q(email_by__isnull=False) | (Q(account=None) & has_match))


def claim_of(professor: Professor) -> Claim:
    return claims_of([professor])[0]


def claims_of(professors: Sequence[Professor]) -> list[Claim]:
    """For a page of one term's professors."""
    if not professors:
        return []
    term, codes = professors[0].term_id, [professor.code for professor in professors]
    addresses = {professor.email.lower() for professor in professors} - {""}
    holders = User.objects.alias(address=Lower("email")).filter(address__in=addresses)
    by_address = {user.email.lower(): user for user in holders}
    others = Professor.objects.filter(term__in=Term.objects.exclude(pk=term), code__in=codes)
    namesakes = defaultdict(list)
    for row in others.select_related("term", "account", "code_by").order_by("-term"):
        namesakes[row.code].append(row)
    free = _free_accounts(term)
    unused = {user.professor_code: user for user in free.filter(professor_code__in=codes, professors=None)}
    can_tie = set(free.filter(Q(pk__in=holders.values("pk")) | Q(pk__in=others.values("account"))))
    # In any term, since a tie follows the office's code.
    with_reason = RoomRequest.objects.filter(professor__code__in=codes).exclude(reason="")
    reasons = Counter(with_reason.values_list("professor__code", flat=True))

    changes = Change.objects.filter(kind="professor", object_id__in=[p.pk for p in professors]).order_by("pk")
    before = {
        pk: values["email"][0]
        for pk, values in changes.values_list("object_id", "values")
        if "email" in values
    }

    def claim(professor: Professor) -> Claim:
        holder, same = by_address.get(professor.email.lower()), namesakes[professor.code]
        by_code = (row.account for row in same if not (row.code_by and professor.email))
        account = next((user for user in (holder, *by_code) if user in can_tie), unused.get(professor.code))
        account = None if professor.account_id else account
        warnings = _warnings(professor, holder, account, same, reasons[professor.code])
        return Claim(professor, account, list(warnings), before.get(professor.pk) or "")

    return [claim(professor) for professor in professors]


def confirm(term: Term, keys: Collection[str], admin: User) -> int:
    """Those that still are as the admin saw them. Returns how many."""
    pks = [pk for key in keys if (pk := key.partition("-")[0]).isascii() and pk.isdigit() and len(pk) < 19]
    with locked(term):
        found = [claim for claim in claims_of(list(waiting(term).filter(pk__in=pks))) if claim.key in keys]
        for account, count in Counter(claim.account for claim in found).items():
            if account and count > 1:
                raise Refused(
                    _("The account of %(name)s can teach as only one of these.") % {"name": account}
                )
        for claim in found:
            confirm_address(claim.professor, admin)
            if claim.account:
                ties.tie(claim.professor, claim.account, admin)
    return len(found)


def confirm_address(professor: Professor, admin: User) -> None:
    same = Professor.objects.filter(pk=professor.pk, email=professor.email, email_by__isnull=False)
    if same.update(email_by=None):
        saving.record(professor, admin, Change.Action.CHANGED, {"confirmed": [None, professor.email]})


def _free_accounts(term: int) -> QuerySet[User]:
    tied = Professor.objects.filter(term=term, account__isnull=False)
    return User.objects.filter(is_active=True).exclude(pk__in=tied.values("account"))


def _warnings(
    professor: Professor, holder: User | None, account: User | None, namesakes: list[Professor], reasons: int
) -> Iterator[str]:
    if holder and holder.is_coordinator and holder.pk != professor.account_id:
        yield _("The address is that of %(name)s, a coordinator.") % {"name": holder}
    if other := next((r for r in namesakes if r.email.lower() not in ("", professor.email.lower())), None):
        text = _("In %(term)s, this code is %(name)s, with the address %(address)s.")
        yield text % {"term": other.term, "name": other.name or other.code, "address": other.email}
    if account not in (None, holder) and (
        typed := next((r for r in namesakes if r.code_by and r.account == account), None)
    ):
        text = _("The account matches only by a code that %(typist)s typed in %(term)s.")
        yield text % {"typist": typed.code_by, "term": typed.term}
    if reasons:
        text = ngettext(
            "Whoever signs in as this professor reads %(count)s private reason.",
            "Whoever signs in as this professor reads %(count)s private reasons.",
            reasons,
        )
        yield text % {"count": reasons}

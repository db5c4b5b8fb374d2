"""Private links, which show a professor their week without an account."""

from django.db import transaction
from django.db.models import Q, Subquery

from accounts.models import User
from scheduling.models import Professor, Term
from scheduling.models.duplicates import FormerLink
from scheduling.models.releases import PrivateLink, new_token


def token_of(professor: Professor) -> str | None:
    return PrivateLink.objects.filter(professor=professor).values_list("token", flat=True).first()


def renew(professor: Professor) -> None:
    """Any earlier link stops working."""
    _replace(professor, new_token())


def revoke(professor: Professor) -> None:
    _replace(professor, None)


@transaction.atomic
def _replace(professor: Professor, token: str | None) -> None:
    link, _created = PrivateLink.objects.update_or_create(professor=professor, defaults={"token": token})
    link.former.all().delete()


def hand_over(gone: Professor, kept: Professor) -> None:
    """In a merge. Every link of either that worked goes on working, until `kept`'s is renewed or revoked."""
    own, link = (PrivateLink.objects.filter(professor=professor).first() for professor in (kept, gone))
    if link is None:
        return
    if own is None or own.token is None:
        PrivateLink.objects.filter(professor=kept).delete()
        PrivateLink.objects.filter(pk=link.pk).update(professor=kept)
    elif link.token:
        link.former.update(link=own)
        own.former.create(token=link.token)


def token_for_mail(term: Term, code: str, address: str | None = None) -> str | None:
    """Makes a professor's first link, but never one in place of a revoked link.

    `address`, by default the professor's, gets it only if the office gave or confirmed that address.
    """
    professor = term.professors.filter(code=code).select_related("account").first()
    if professor is None or is_shut(professor):
        return None
    is_vouched = (
        not professor.email_by_id if address is None else address.lower() in _vouched_addresses(professor)
    )
    if not is_vouched:
        return None
    return PrivateLink.objects.get_or_create(professor=professor)[0].token


def _vouched_addresses(professor: Professor) -> set[str]:
    given = "" if professor.email_by_id else professor.email
    return {given.lower(), professor.account.email.lower() if professor.account else ""} - {""}


def is_shut(professor: Professor) -> bool:
    """Whether the professor's account is disabled."""
    return professor.account is not None and not professor.account.is_active


def is_disabled(code: str) -> bool:
    """For programs: whether accounts have this professor code, and none of them works."""
    states = User.objects.filter(professor_code=code).values_list("is_active", flat=True)
    return bool(states) and not any(states)


def holder_of(token: str) -> tuple[str, str] | None:
    """The term's slug and the professor's code, if the link works."""
    is_former = Q(pk=Subquery(FormerLink.objects.filter(token=token).values("link")))
    working = PrivateLink.objects.filter(Q(token=token) | is_former).exclude(
        professor__account__is_active=False
    )
    return working.values_list("professor__term__slug", "professor__code").first()

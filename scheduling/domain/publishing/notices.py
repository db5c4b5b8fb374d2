"""Who is owed an e-mail about a release. scheduling.jobs.notices sends it."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import get_language

from scheduling.domain import queue
from scheduling.exchange.published.meeting import PROFESSOR, Owner
from scheduling.models import Term
from scheduling.models.releases import Notice, Release


class Recipient(NamedTuple):
    address: str
    language: str


def can_send() -> bool:
    return not settings.EMAIL_BACKEND.endswith("dummy.EmailBackend")


def recipients(term: Term, affected: Iterable[Owner]) -> dict[str, Recipient]:
    """By professor's code. Those with no address, and those whose account is disabled, are left out.

    Whoever has chosen no language gets the publisher's, in which the release's note is written too.
    """
    rows = term.professors.exclude(account__is_active=False).values_list(
        "code", "email", "email_by", "account__email", "account__language"
    )
    found = {}
    for code, given, typist, own, language in rows:
        # Their account's address comes before one that only a coordinator has given.
        if address := (own or given) if typist else (given or own):
            found[code] = Recipient(address, language or get_language() or settings.LANGUAGE_CODE)
    return {code: found[code] for kind, code in affected if kind == PROFESSOR and code in found}


def owe(release: Release, people: Mapping[str, Recipient]) -> None:
    """Call it in the release's transaction, so that there is no release without its notices."""
    if can_send():
        Notice.objects.bulk_create(
            Notice(release=release, professor=code, address=address, language=language)
            for code, (address, language) in sorted(people.items())
        )
        transaction.on_commit(dispatch)


def due() -> QuerySet[Notice]:
    return Notice.objects.filter(due_at__lte=timezone.now()).order_by("pk")


def dispatch() -> None:
    """Queue the next batch, unless the queue already holds it."""
    if (first := due().first()) and not queue.is_alive(job_id := f"notices-{first.pk}-{first.attempts}"):
        queue.enqueue("default", "scheduling.jobs.notices.send", first.release_id, job_id=job_id)

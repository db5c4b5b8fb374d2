"""Mail that has failed, and sending it again. Whoever revives a link has it mailed afterwards."""

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Ticket
from scheduling.domain.errors import Refused
from scheduling.domain.publishing import notices, releases
from scheduling.exchange.published.meeting import PROFESSOR
from scheduling.models.releases import Notice, Release


def failed_links() -> QuerySet[Ticket]:
    """Those that still work, whether waiting or given up."""
    failed = ~Q(mail_fault="") | Q(mail_tries__gt=0, mail_due=None)
    return Ticket.objects.filter(failed, mailed_at=None, expires_at__gt=timezone.now())


def failed_invitations() -> QuerySet[Ticket]:
    return failed_links().filter(user__last_login=None, user__password__startswith=UNUSABLE_PASSWORD_PREFIX)


def failed_notices() -> QuerySet[Notice]:
    """Whether waiting or given up."""
    return Notice.objects.filter(~Q(mail_fault="") | Q(due_at=None), sent_at=None)


@transaction.atomic
def notify_again(release: Release) -> int:
    """To today's addresses, with all their tries. Returns how many."""
    if release != releases.latest(release.term):
        raise Refused(_("A later release has replaced this one, so its e-mail would be out of date."))
    failed = list(failed_notices().filter(release=release).select_for_update())
    people = notices.recipients(release.term, [(PROFESSOR, notice.professor) for notice in failed])
    again = [notice for notice in failed if notice.professor in people]
    for notice in again:
        notice.address, notice.due_at = people[notice.professor].address, timezone.now()
        notice.attempts, notice.mail_fault, notice.mail_reply = 0, "", ""
    Notice.objects.bulk_update(again, ["address", "due_at", "attempts", "mail_fault", "mail_reply"], 500)
    transaction.on_commit(notices.dispatch)
    return len(again)


@transaction.atomic
def try_now() -> int:
    """Ends the wait of all mail that would be tried again later. Returns how many."""
    now, fresh = timezone.now(), {"mail_fault": "", "mail_reply": ""}
    transaction.on_commit(notices.dispatch)
    links = failed_links().exclude(mail_due=None).update(mail_due=now, **fresh)
    return links + failed_notices().exclude(due_at=None).update(due_at=now, **fresh)

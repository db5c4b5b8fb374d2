"""Tells professors what a release changed for them."""

from datetime import timedelta
from email.utils import parseaddr

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from scheduling.domain.editions import edition_of
from scheduling.domain.people import links
from scheduling.domain.publishing import notices
from scheduling.exchange.published.meeting import PROFESSOR
from scheduling.exchange.published.week import change_lines, one_line, place_text, title_text
from scheduling.jobs.mailing import Outbox, send_batch
from scheduling.models.releases import Notice

# A batch is short, so that an import never waits behind thousands of messages.
BATCH = 100
ATTEMPTS = 5
RETRY = timedelta(minutes=5)


def send(release_id: int) -> None:
    batch = list(notices.due().filter(release=release_id).select_related("release__term")[:BATCH])
    waits = [RETRY * attempts**2 for attempts in range(1, ATTEMPTS)]
    send_batch(Outbox("due_at", "attempts", "sent_at", waits, _in_their_language), batch, notices.due())
    notices.dispatch()


def sweep() -> None:
    notices.dispatch()


def _in_their_language(notice: Notice) -> EmailMessage:
    with translation.override(notice.language):
        return _message(notice)


def _message(notice: Notice) -> EmailMessage:
    release, owner = notice.release, (PROFESSOR, notice.professor)
    edition, first = edition_of(release), release.number == 1
    if first:
        subject = _("Your timetable for %(term)s")
        lines = [f"{place_text(meeting)}: {title_text(meeting)}" for meeting in edition.weeks[owner]]
    else:
        subject = _("Your timetable for %(term)s has changed")
        lines = change_lines(c for c in edition.changes_by_owner[owner] if c.number == release.number)
    token = links.token_for_mail(release.term, notice.professor, notice.address)
    path = reverse("private_week", args=[token]) if token else reverse("my_week", args=[release.term.slug])
    context = {
        "name": one_line(edition.names[PROFESSOR].get(notice.professor, notice.professor)),
        "term": one_line(edition.term),
        "first": first,
        "note": one_line(release.note),
        "lines": map(one_line, lines),
        "url": settings.SITE_URL + path,
        "private": bool(token),
    }
    # The same on every attempt, so that a mailbox can drop a copy sent after a crash.
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    return EmailMessage(
        subject % context,
        render_to_string("publishing/notice.txt", context),
        to=[notice.address],
        headers={"Message-ID": f"<{release.uid}.{notice.pk}@{domain}>", "Auto-Submitted": "auto-generated"},
    )

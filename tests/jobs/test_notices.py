import socket
from smtplib import SMTPRecipientsRefused

import pytest
from django.core.mail.backends import locmem
from django.utils import timezone, translation

from accounts.models import User
from scheduling.domain.people import links
from scheduling.domain.publishing import releases
from scheduling.jobs import notices
from scheduling.models.releases import Notice
from tests.releases import move
from tests.world import REASON, THU, TUE, make_world


@pytest.fixture
def world(transactional_db):
    return make_world()


def by_address(outbox):
    assert len({mail.to[0] for mail in outbox}) == len(outbox), "somebody got two"
    return {mail.to[0].partition("@")[0]: mail for mail in outbox}


def test_each_affected_professor_gets_only_their_changes(world, work, mailoutbox, client):
    releases.publish(world.term, world.admin, notify=False)
    move(world.term, "CAL1-A", TUE, 12, "A101")
    move(world.term, "CAL1-A", THU, 7, "A101", position=1)
    move(world.term, "CHEM-A", THU, 14, "L1")
    releases.publish(world.term, world.admin, note="The lab is being painted.")
    assert not mailoutbox

    work()

    mail = by_address(mailoutbox)
    assert set(mail) == {"p1", "p2"}
    assert "Cálculo I (CAL1-A) moves from Mon 09:00–11:00, A101 to Tue 12:00–14:00, A101." in mail["p1"].body
    assert mail["p1"].body.count("moves from") == 2
    assert "Chemistry" not in mail["p1"].body
    assert REASON not in mail["p1"].body
    assert "Writing" not in mail["p2"].body
    assert "The lab is being painted." in mail["p2"].body
    link = next(line for line in mail["p2"].body.splitlines() if line.startswith("http"))
    assert "Was Mon 11:00–14:00, L1" in client.get(link).text


def test_the_first_release_sends_the_week_in_the_professors_language(world, work, mailoutbox):
    User.objects.filter(professor_code="P1").update(language="es")
    releases.publish(world.term, world.admin)
    work()

    mail = by_address(mailoutbox)
    assert "lun 09:00–11:00, A101: Cálculo I (CAL1-A)" in mail["p1"].body
    assert "Tue 10:00–11:00, A102: Writing (WRIT-A)" in mail["p3"].body


def test_whoever_has_chosen_no_language_gets_the_publishers(world, work, mailoutbox):
    releases.publish(world.term, world.admin, notify=False)
    User.objects.filter(professor_code="P1").update(language="en")
    move(world.term, "CAL1-A", TUE, 12, "A101")
    move(world.term, "CHEM-A", THU, 14, "L1")
    with translation.override("es"):
        releases.publish(world.term, world.admin)
    work()

    mail = by_address(mailoutbox)
    assert "has changed" in mail["p1"].subject
    spanish = mail["p2"].subject + mail["p2"].body
    assert "Hola" in spanish
    assert "jue 14:00–17:00, L1" in spanish
    assert not {"timetable", "moves", "week", "link"} & set(spanish.split())


def test_no_mail_for_a_disabled_account_and_no_link_in_place_of_a_revoked_one(world, work, mailoutbox):
    User.objects.filter(professor_code="P1").update(is_active=False)
    links.revoke(world.term.professors.get(code="P2"))
    releases.publish(world.term, world.admin)
    work()

    mail = by_address(mailoutbox)
    assert set(mail) == {"p2", "p3"}
    assert "/private/" not in mail["p2"].body
    assert "/private/" in mail["p3"].body


def test_a_lost_job_is_sent_again_in_batches(world, queue, work, mailoutbox, monkeypatch):
    monkeypatch.setattr(notices, "BATCH", 2)
    releases.publish(world.term, world.admin)
    queue.flushdb()
    work()
    assert not mailoutbox

    notices.sweep()
    work()

    assert set(by_address(mailoutbox)) == {"p1", "p2", "p3"}


class Overtaken(locmem.EmailBackend):
    """A second delivery of the job runs between the first one's reading and its sending."""

    def open(self):
        if release := Overtaken.__dict__.get("release"):
            del Overtaken.release
            notices.send(release.pk)


def test_a_job_delivered_twice_sends_once(world, work, mailoutbox, settings):
    settings.EMAIL_BACKEND = f"{__name__}.Overtaken"
    Overtaken.release = release = releases.publish(world.term, world.admin)
    work()
    notices.send(release.pk)
    assert len(by_address(mailoutbox)) == 3


def test_mail_waits_for_a_server_that_is_down(world, work, mailoutbox, settings):
    working = settings.EMAIL_BACKEND
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = deaf.getsockname()
        releases.publish(world.term, world.admin)
        work()
    assert Notice.objects.filter(attempts=0, due_at__gt=timezone.now()).count() == 3

    settings.EMAIL_BACKEND = working
    Notice.objects.update(due_at=timezone.now())
    notices.sweep()
    work()
    assert len(by_address(mailoutbox)) == 3


class Refusing(locmem.EmailBackend):
    def send_messages(self, messages):
        if messages[0].to == ["p1@example.org"]:
            raise SMTPRecipientsRefused({})
        return super().send_messages(messages)


def test_a_refused_address_holds_nobody_up_and_is_reported(world, work, mailoutbox, settings, client_of):
    settings.EMAIL_BACKEND = f"{__name__}.Refusing"
    releases.publish(world.term, world.admin)
    for _ in range(notices.ATTEMPTS):
        Notice.objects.exclude(due_at=None).update(due_at=timezone.now())
        notices.sweep()
        work()

    assert set(by_address(mailoutbox)) == {"p2", "p3"}
    page = client_of(world.admin).get(f"/terms/{world.term.slug}/releases/1/").text
    assert "Sent: 2. Waiting: 0. Refused by the mail server: 1." in page
    assert "p1@example.org" in page


def test_nothing_is_owed_without_a_mail_server(world, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
    releases.publish(world.term, world.admin)
    assert not Notice.objects.exists()

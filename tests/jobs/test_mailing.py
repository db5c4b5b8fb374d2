"""Invitations and notices against a server on loopback. Each goes to p1, p2 and p3, in that order."""

from types import SimpleNamespace

import pytest
from django.template import Context, Template
from django.urls import reverse
from django.utils import timezone
from django.utils.html import escape

from accounts import tickets
from accounts.models import Role, Ticket, User
from scheduling.domain.publishing import releases
from scheduling.jobs import account_mail, notices
from scheduling.models.releases import Notice
from tests.jobs.mail_server import HANG_UP, serving
from tests.releases import move
from tests.world import THU, make_user, make_world

P1, P2, P3 = EVERYBODY = [f"p{number}@example.org" for number in (1, 2, 3)]


@pytest.fixture
def server(settings, db, queue):
    with serving(settings) as server:
        yield server


@pytest.fixture
def invitations(server, client_of):
    people = [User.objects.create_user(address, address) for address in EVERYBODY]
    tickets.issue(people)
    return SimpleNamespace(
        send=account_mail.send_due,
        states=lambda: [(t.mail_tries, bool(t.mail_due)) for t in Ticket.objects.order_by("user__email")],
        wait=lambda: Ticket.objects.exclude(mail_due=None).update(mail_due=timezone.now()),
        office=client_of(make_user("admin", Role.ADMIN)),
        pages=[reverse("invitations"), reverse("user_edit", args=[people[0].pk])],
        again=reverse("invitations_again"),
    )


@pytest.fixture
def release(server, client_of):
    world = make_world()
    made = releases.publish(world.term, world.admin)
    return SimpleNamespace(
        send=lambda: notices.send(made.pk),
        states=lambda: [(n.attempts, bool(n.due_at)) for n in Notice.objects.order_by("professor")],
        wait=lambda: Notice.objects.exclude(due_at=None).update(due_at=timezone.now()),
        office=client_of(world.admin),
        pages=[reverse("release", args=[world.term.slug, 1])],
        again=reverse("notices_again", args=[world.term.slug, 1]),
        world=world,
    )


@pytest.fixture(params=["invitations", "release"])
def mail(request):
    return request.getfixturevalue(request.param)


def trouble():
    return Template("{% load mail %}{% mail_trouble %}").render(Context({"csrf_token": "x"})).strip()


def is_shown(mail, words):
    return all(escape(words) in mail.office.get(page).text for page in mail.pages)


def test_a_refused_recipient_is_not_retried_and_holds_nobody_up(server, mail, caplog):
    reply = server.replies["RCPT", P1] = f"550 5.1.1 <{P1}>: <b>User unknown</b> in relay recipient table"
    mail.send(), mail.wait(), mail.send()
    assert (server.asked, server.delivered) == (EVERYBODY, [P2, P3])
    assert is_shown(mail, reply)
    assert mail.pages[0] in trouble()
    assert "550" in caplog.text
    assert "example.org" not in caplog.text

    server.replies.clear()
    mail.office.post(mail.again), mail.send()
    assert server.delivered == [P2, P3, P1]
    assert not is_shown(mail, reply)
    assert not trouble()


def test_a_temporary_refusal_is_tried_five_times(server, mail):
    reply = server.replies["RCPT", P1] = "450 4.2.0 Recipient address rejected: Greylisted"
    mail.send(), mail.send()
    assert mail.states() == [(1, True), (1, False), (1, False)]
    assert reply in trouble()
    for _ in range(6):
        mail.wait(), mail.send()
    assert server.asked.count(P1) == 5
    assert is_shown(mail, reply)


def test_a_refused_login_uses_up_no_tries(server, mail):
    reply = server.replies["AUTH"] = "535 5.7.139 Authentication unsuccessful"
    for _ in range(6):
        mail.wait(), mail.send()
    assert mail.states() == [(0, True)] * 3
    assert is_shown(mail, reply)
    assert "3 e-mails are waiting" in trouble()
    assert reply in trouble()

    server.replies.clear()
    mail.send()
    assert not server.delivered
    mail.office.post(reverse("mail_try_now")), mail.send()
    assert sorted(server.delivered) == EVERYBODY
    assert not trouble()


@pytest.mark.parametrize(
    ("command", "reply"),
    [
        ("greeting", "554 No service for you"),
        ("MAIL", "550 Not you"),
        ("MAIL", "451 4.3.0 Later"),
        ("RCPT", "421 4.3.2 Shutting down"),
        ("RCPT", "554 5.7.1 Relay access denied"),
        ("RCPT", "550 relay not permitted"),
        ("RCPT", "553 5.7.1 Sender address rejected: not owned by user horarium"),
        ("RCPT", "530 5.7.0 Must issue a STARTTLS command first"),
        (".", "554 5.2.252 SendAsDenied"),
        (".", "550 5.7.60 SMTP; Client does not have permissions to send as this sender"),
    ],
)
def test_nor_does_any_other_fault_of_ours(server, invitations, command, reply):
    server.replies[command] = reply
    invitations.send()
    assert invitations.states() == [(0, True)] * 3
    assert not Ticket.objects.filter(mail_due__lte=timezone.now()).exists()
    assert reply in trouble()


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("EMAIL_USE_TLS", True, "STARTTLS"),
        ("EMAIL_USE_SSL", True, "SSL"),
        ("EMAIL_HOST_PASSWORD", "contraseña", "ASCII"),
        ("DEFAULT_FROM_EMAIL", "Office, Timetables <a@example.org>", "Invalid address"),
    ],
)
def test_nor_does_a_wrong_setting(server, invitations, settings, name, value, words):
    setattr(settings, name, value)
    invitations.send()
    assert invitations.states() == [(0, True)] * 3
    assert words in trouble()


def test_a_server_that_will_not_relay_still_delivers_at_home(server, invitations):
    server.replies["RCPT", P1] = "550 5.7.64 TenantAttribution; Relay Access Denied"
    invitations.send()
    assert invitations.states() == [(0, True), (1, False), (1, False)]


def test_a_limit_for_one_connection_costs_nothing(server, invitations):
    server.per_connection = 2
    invitations.send(), invitations.send()
    assert invitations.states() == [(1, False)] * 3
    assert server.delivered == EVERYBODY


def test_a_line_that_goes_dead_costs_one_message_one_try(server, invitations):
    server.replies[".", P1] = HANG_UP
    invitations.send(), invitations.send()
    assert invitations.states() == [(1, True), (1, False), (1, False)]


def test_a_reply_is_kept_short_and_without_secrets(server, mail, caplog):
    server.replies["."] = "554-5.7.1 Spam:\0 {link}\r\n554 the-mail-password " + "x" * 900
    mail.send()
    assert mail.states() == [(1, False)] * 3
    reply = (Ticket.objects.first() or Notice.objects.first()).mail_reply
    assert reply.startswith("554 5.7.1 Spam: http://")
    assert "/[hidden]/ [hidden] xxx" in reply
    assert len(reply) == 500
    assert "Spam" not in caplog.text


def test_one_link_is_sent_again_as_it_was(server, invitations):
    server.replies["RCPT"] = "550 No"
    invitations.send(), server.replies.clear()
    ticket = Ticket.objects.get(user__email=P2)
    invitations.office.post(reverse("link_again", args=[ticket.user_id])), invitations.send()
    assert server.delivered == [P2]
    assert tickets.find(tickets.token(ticket))


def test_a_notice_goes_again_to_the_corrected_address_until_it_is_out_of_date(server, release):
    term, admin = release.world.term, release.world.admin
    server.replies["RCPT", P2] = server.replies["RCPT", P3] = "550 No"
    release.send()
    term.professors.filter(code="P2").update(email="right@example.org")
    assert is_shown(release, f"{P2} (now right@example.org)")
    release.office.post(release.again), release.send()
    assert server.delivered == [P1, "right@example.org"]

    move(term, "CHEM-A", THU, 14, "L1")
    releases.publish(term, admin, notify=False)
    assert "out of date" in release.office.post(release.again, follow=True).text
    assert not Notice.objects.exclude(due_at=None).exists()
    assert not trouble()

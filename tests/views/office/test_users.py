import csv

import pytest
from django.utils import timezone

from accounts import tickets
from accounts.models import Role, Ticket, User
from scheduling.domain.errors import Refused
from scheduling.domain.people import users
from scheduling.models import Change, Faculty, Professor
from scheduling.models.releases import PrivateLink
from tests.accounts.steps import choose_password, is_signed_in, sign_in
from tests.world import make_user


def entries(user, **changed):
    teaches_as = Professor.objects.filter(code=user.professor_code).values_list("pk", flat=True)
    kept = {"email": user.email, "username": user.username, "role": user.role, "is_active": True}
    return kept | {"seen": user.version, "professor": list(teaches_as)} | changed


def invite(office, people, role="coordinator"):
    return office.post("invite_list", people=people, role=role, language="es")


def invited():
    return [user for user in User.objects.order_by("pk") if user.is_invited]


def test_without_mail_the_page_gives_a_link_to_copy(office):
    faculty = Faculty.objects.get(name="Humanities")
    page = office.post("user_new", email="P2@example.org", role="coordinator", faculties=[faculty.pk])
    (user,) = invited()
    assert (str(user), user.professor_code, user.faculties.get()) == ("Óscar Peña", "P2", faculty)
    assert tickets.link(user.ticket) in page
    assert choose_password(tickets.link(user.ticket)).status_code == 302


@pytest.mark.parametrize(
    ("entered", "complaint"),
    [({}, "Give an e-mail"), ({"email": "OWNER@example.org"}, "already"), ({"username": "Owner"}, "already")],
)
def test_an_account_is_not_made_twice(office, entered, complaint):
    assert complaint in office.post("user_new", role="admin", **entered)
    assert not invited()


def test_two_accounts_do_not_teach_as_one_professor(office):
    assert "already teaches" in office.post("user_new", role="professor", email="p1@example.org")
    assert "Line 1: Another account" in invite(office, "p1@example.org", "professor")


def test_a_list_is_read_as_people_paste_it(office):
    page = invite(
        office,
        "Correo\tNombre\n"
        "a@example.org\tNúñez, Ana\tengineering\tHUMANITIES\n\n"
        "Luis Paz; b@example.org\n"
        'c@example.org, "Ruiz, Eva", Humanities\n'
        '"Gil, Ivo" <d@example.org>, <e@example.org>\n'
        "f@example.org, o'hara@example.org, A@example.org, owner@example.org",
    )
    assert [(user.username, user.first_name, user.faculties.count()) for user in invited()] == [
        ("a@example.org", "Núñez, Ana", 2),
        ("b@example.org", "Luis Paz", 0),
        ("c@example.org", "Ruiz, Eva", 1),
        ("d@example.org", "Gil, Ivo", 0),
        ("e@example.org", "", 0),
        ("f@example.org", "", 0),
        ("ohara@example.org", "", 0),
    ]
    assert "7 people are invited" in page
    assert "2 people already had accounts" in page
    assert Change.objects.filter(kind="user").count() == Ticket.objects.count() == 7
    assert office.listed("users", q="NUNEZ") == ["Núñez, Ana"]


def test_a_wrong_line_is_named_and_nobody_is_invited(office):
    page = invite(office, f"a@example.org\nAna Ruiz\nb@example.org;Eva;Law\nc@example.org;{'x' * 200}\n;;x")
    for complaint in (
        "Line 2: “Ana Ruiz” is not",
        "Line 3: There is no faculty",
        "Line 4: This is",
        "Line 5",
    ):
        assert complaint in page
    assert "a@example.org" in page
    assert not invited()


def test_the_terms_professors_fill_the_list(office):
    office.term.professors.filter(code="P3").update(name='Inés; "la"\nnueva')
    invite(office, office.get("invite_list", professors="").context["form"].initial["people"], "professor")
    assert [(u.professor_code, str(u)) for u in invited()] == [
        ("P2", "Óscar Peña"),
        ("P3", 'Inés; "la" nueva'),
    ]


def test_links_download_as_text_and_expired_ones_are_renewed(office):
    invite(office, "a@example.org;=1+1\nb@example.org")
    Ticket.objects.filter(user__email="b@example.org").update(expires_at=timezone.now())
    _header, (name, _email, _username, link) = csv.reader(office.get("invitation_links").text.splitlines())
    assert name == "'=1+1"
    office.post("invitations")
    assert not any(ticket.is_expired for ticket in Ticket.objects.all())
    assert choose_password(link).status_code == 302


def test_a_disabled_user_loses_sessions_and_links_for_good(office, world, client_of):
    user, session = world.professor, client_of(world.professor)
    for professor in office.term.professors.all():
        PrivateLink.objects.create(professor=professor)
    office.post("user_link", user.pk)
    link = tickets.link(Ticket.objects.get())
    office.post("user_edit", user.pk, **entries(user, is_active=False))
    assert sign_in("professor").status_code == 200
    assert "is disabled" in office.post("user_link", user.pk)
    office.post("user_edit", user.pk, **entries(user, seen=1))
    assert sign_in("professor").status_code == 302
    assert not is_signed_in(session)
    assert choose_password(link).status_code == 410
    assert {link.professor.code for link in PrivateLink.objects.all()} == {"P2", "P3"}


def test_sessions_can_be_ended_without_disabling(office, world, client_of):
    session = client_of(world.owner)
    office.post("user_sign_out", world.owner.pk)
    assert not is_signed_in(session)
    assert sign_in("owner").status_code == 302


@pytest.mark.parametrize("change", [{"role": "professor"}, {"is_active": False}])
def test_an_admin_cannot_lock_themselves_out(office, world, change):
    assert "Another admin can" in office.post("user_edit", world.admin.pk, **entries(world.admin, **change))


def test_two_admins_cannot_disable_each_other(world):
    one, other = world.admin, make_user("second", Role.ADMIN)
    one.is_active = other.is_active = False
    users.save_user(other, [], one)
    with pytest.raises(Refused, match="no longer an admin"):
        users.save_user(one, [], other)


def test_an_edit_keeps_a_password_that_was_changed_meanwhile(world):
    User.objects.filter(pk=world.owner.pk).update(password="newer")
    users.save_user(world.owner, [], world.admin)
    assert User.objects.get(pk=world.owner.pk).password == "newer"
    assert "md5" not in str(list(Change.objects.values()))


def test_a_faculty_and_its_coordinator_each_notice_the_others_edit(office, world):
    faculty = world.owner.faculties.get()
    office.post("faculty_edit", faculty.pk, name=faculty.name, coordinators=[world.other.pk], seen=0)
    page = office.post("user_edit", world.owner.pk, **entries(world.owner, faculties=[faculty.pk]))
    assert "while you were editing" in page
    office.post("user_edit", world.other.pk, **entries(world.other, role="professor", seen=1))
    assert not world.other.faculties.exists()
    assert "while you were editing" in office.post("faculty_edit", faculty.pk, name="Late", seen=1)


def test_only_somebody_who_never_joined_is_deleted(office, world):
    invite(office, "a@example.org")
    assert "is deleted" in office.post("user_delete", invited()[0].pk)
    assert "disable this account" in office.post("user_delete", world.owner.pk)
    assert User.objects.count() == 4

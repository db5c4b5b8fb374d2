"""An invitation by name finds its professor where there is no doubt. Otherwise the admin is told."""

from django.urls import reverse

from accounts.models import User
from tests.views.workspace.steps import text_of

PROFESSOR = {"role": "professor", "language": "en"}


def test_a_list_ties_only_the_names_that_leave_no_doubt(world, client_of):
    term, admin = world.term, client_of(world.admin)
    names = ("Ana Ruiz", "Luis Gil", "Luis Gil", "Eva Sol", "Iván Paz", "Rosa Mar", "Juan Pérez López")
    for number, name in enumerate(names):
        term.professors.create(code=f"N{number}", name=name)
    term.professors.filter(name="Eva Sol").update(code_by=world.owner)
    invited = ("RUIZ, Ana", "Luis Gil", "Eva Sol", "Iván Paz", "Iván Paz", "Óscar Peña", "Rosa Mar")
    lines = [*invited, "R. Mar; N5", "Juan López Pérez", ""]
    people = "\n".join(f"u{number}@example.edu; {line}" for number, line in enumerate(lines))
    page = text_of(admin.post(reverse("invite_list"), PROFESSOR | {"people": people}, follow=True))
    tied = term.professors.filter(account__email__endswith=".edu").values_list("code", "account__email")
    assert dict(tied) == {"N0": "u0@example.edu", "N5": "u7@example.edu"}
    assert "u0@example.edu → Ana Ruiz" in page
    assert "8 accounts are tied to no professor" in page
    assert admin.get(reverse("users"), {"state": "untied"}).context["table"].paginator.count == 8


def test_one_invitation_is_tied_by_name_or_suggests_whom_to_tie(world, client_of):
    admin = client_of(world.admin)

    def invite(**typed):
        return admin.post(reverse("user_new"), PROFESSOR | typed, follow=True)

    assert "tied to no professor" not in text_of(invite(name="Ines Ibanez", username="ines"))
    assert User.objects.get(username="ines").professor_code == "P3"
    page = invite(name="Oscar Pena", email="home@example.edu")
    assert "This account is tied to no professor" in text_of(page)
    (likely,) = page.context["likely"]
    assert likely.code == "P2"
    filled = admin.get(page.request["PATH_INFO"], {"professor": likely.pk})
    assert f'<option value="{likely.pk}" selected>' in text_of(filled)

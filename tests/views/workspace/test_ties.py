"""Who becomes a professor, and so reads their reasons and gets their link."""

from dataclasses import replace

import pytest
from django.urls import reverse

from accounts.models import Role, User
from scheduling.domain import rights
from scheduling.domain.entry.store import create_term
from scheduling.domain.entry.terms import Carried, delete_term, start_term
from scheduling.domain.importing.exporting import exported
from scheduling.domain.people import claims, links, ties
from scheduling.domain.publishing import notices
from scheduling.exchange.data import ProfessorData
from scheduling.exchange.writing import term_bytes
from tests.domain.test_importing import plan_of, run
from tests.views.workspace.steps import Person, key, text_of
from tests.world import REASON, make_user, small_term

MINE = "mine@example.org"
HIP = "professor,course,room,reason\nP2,CHEM-A,L1,a new hip\n"


@pytest.fixture
def admin(person):
    return person("admin")


def readable(user, term):
    return list(term.requests.filter(rights.sees_reason(user)).values_list("reason", flat=True))


def invite(admin, **data):
    return admin.client.post(reverse("user_new"), {"role": "professor", "email": MINE} | data)


def give_address(coordinator, code, address=MINE, differs=""):
    row = coordinator.term.professors.get(code=code)
    data = {"code": code, "name": row.name, "email": address, "differs": differs}
    coordinator.post("professor_edit", row.pk, data=data)


def claim_key(term, code):
    return claims.claim_of(term.professors.get(code=code)).key


@pytest.mark.parametrize("by_import", [False, True])
def test_a_coordinators_address_is_invited_only_once_an_admin_confirms_it(owner, admin, world, by_import):
    run({"room_requests": HIP}, world.term, world.admin)
    if by_import:
        run({"professors": f"professor,email\nP2,{MINE}"}, world.term, world.owner)
    else:
        give_address(owner, "P2")
    filled = admin.client.get(reverse("invite_list"), {"professors": ""})
    assert MINE not in filled.text
    assert "1 professor is left out" in filled.text
    typed = admin.client.post(reverse("invite_list"), {"role": "professor", "people": MINE, "language": "en"})
    assert "Line 1: owner gave this address for Óscar Peña" in typed.text
    for page in (text_of(invite(admin, confirmed="on")), admin.read("claims")):
        assert f"owner gave the address {MINE}" in page
        assert "reads 1 private reason" in page
    assert not User.objects.filter(email=MINE).exists()

    invite(admin, confirmed=claim_key(world.term, "P2"))
    assert readable(User.objects.get(email=MINE), world.term) == ["a new hip"]
    assert not claims.waiting(world.term)


def test_a_private_link_goes_only_where_the_office_says(owner, admin, world):
    term, affected = world.term, [("professor", "P1"), ("professor", "P2")]
    give_address(owner, "P1")
    give_address(owner, "P2", differs=key(term.professors, "P1"))
    addresses = {code: each.address for code, each in notices.recipients(term, affected).items()}
    assert addresses == {"P1": "professor@example.org", "P2": MINE}
    assert links.token_for_mail(term, "P1", "professor@example.org")
    assert links.token_for_mail(term, "P1", MINE) is links.token_for_mail(term, "P2") is None

    seen = claim_key(term, "P2")
    give_address(owner, "P2", "oscar@example.org")
    assert "Some had changed" in text_of(admin.post("claims", data={"claim": seen}, follow=True))
    assert links.token_for_mail(term, "P2") is None
    admin.post("claims", data={"claim": claim_key(term, "P2")})
    assert links.token_for_mail(term, "P2", "Oscar@example.org")
    # A notice that was queued for the earlier address.
    assert links.token_for_mail(term, "P2", MINE) is None


def test_a_code_that_a_coordinator_typed_reaches_no_other_term(admin, world, client_of):
    run({"room_requests": HIP}, world.term, world.admin)
    other = create_term(replace(small_term("Summer"), professors=(), courses=(), requests=()))
    fake = {"code": "P2", "name": "Óscar Peña", "email": "other@example.org"}
    Person(client_of(world.other), other).post("professor_new", data=fake)
    there = Person(admin.client, other)
    page = there.read("claims")
    assert "that of other, a coordinator" in page
    assert "In Spring 2027, this code is Óscar Peña, with the address p2@example.org" in page
    there.post("claims", data={"claim": claim_key(other, "P2")})
    assert rights.professor_of(world.other, other).code == "P2"

    assert not claims.waiting(world.term)
    world.term.professors.filter(code="P2").update(email="")
    page = admin.read("claims")
    assert "matches only by a code that other typed in Summer" in page
    assert "data-alone" in page

    files = {"courses": "course,lectures,professors\nN,1,P2", "room_requests": HIP.replace("CHEM-A", "N")}
    assert "read by the account of other" in plan_of(files, other, world.admin).reading.notes[-1]
    create_term(small_term("Autumn"))
    delete_term(other, world.admin)
    create_term(small_term("Winter"))
    assert not world.other.professors.exists()


def test_an_account_follows_the_offices_code_only_to_the_same_person(admin, world):
    same = create_term(small_term("Autumn"))
    assert readable(world.professor, same) == [REASON]
    data = small_term("Elsewhere")
    stranger = create_term(replace(data, professors=(ProfessorData("P1", "Ana Gil"), *data.professors[1:])))
    assert readable(world.professor, stranger) == []
    there = Person(admin.client, stranger)
    assert "The account of professor (professor@example.org) will teach as" in there.read("claims")
    there.post("claims", data={"claim": claim_key(stranger, "P1")})
    assert readable(world.professor, stranger) == [REASON]


def test_an_export_that_comes_back_confirms_nothing(owner, world):
    give_address(owner, "P2")
    owner.post("professor_new", data={"code": "P9"})
    files = {"t.zip": term_bytes(exported(world.term), "zip")}
    again = run(files, None, world.admin, name="Again").professors
    typists = {code: rest for code, *rest in again.values_list("code", "code_by", "email_by")}
    owner = world.owner.pk
    assert typists == {"P1": [None, None], "P2": [None, owner], "P3": [None, None], "P9": [owner, None]}


@pytest.mark.parametrize("anew", [False, True])
def test_an_export_confirms_no_address_that_was_replaced_since(owner, admin, world, anew):
    give_address(owner, "P2")
    files = {"t.zip": term_bytes(exported(world.term), "zip")}
    give_address(admin, "P2", "p2@example.org")
    term = run(files, None, world.admin, name="Again") if anew else run(files, world.term, world.admin)
    assert [(row.email, row.email_by) for row in claims.waiting(term)] == [(MINE, world.owner)]
    assert links.token_for_mail(term, "P2", MINE) is None


def test_an_address_is_not_confirmed_for_one_professor_by_being_so_for_another(owner, admin, world):
    give_address(owner, "P2")
    files = {"t.zip": term_bytes(exported(world.term), "zip")}
    give_address(admin, "P2", "p2@example.org")
    owner.post("professor_new", data={"code": "P5", "name": "Ana Gil", "email": MINE})
    claims.confirm_address(world.term.professors.get(code="P5"), world.admin)
    run(files, world.term, world.admin)
    assert links.token_for_mail(world.term, "P2", MINE) is None
    assert links.token_for_mail(world.term, "P5", MINE)


def test_an_export_does_not_make_a_typed_code_the_offices(owner, world):
    owner.post("professor_new", data={"code": "P5", "name": "Ana Gil", "email": MINE})
    files = {"t.zip": term_bytes(exported(world.term), "zip")}
    give_address(owner, "P5", "two@example.org")
    assert run(files, None, world.admin, name="Again").professors.get(code="P5").code_by == world.owner


def test_a_new_address_is_questioned_while_the_old_one_has_a_private_link(owner, world):
    term, files = world.term, {"professors": "professor,email\nP5,laura@example.org"}
    owner.post("professor_new", data={"code": "P5", "name": "Ana Gil", "email": MINE})
    claims.confirm_address(term.professors.get(code="P5"), world.admin)
    assert plan_of(files, term, world.admin).reading.notes == []
    assert links.token_for_mail(term, "P5", MINE)
    assert "stay as they are, so check" in plan_of(files, term, world.admin).reading.notes[-1]


def test_the_offices_correction_of_an_address_needs_no_confirming(owner, world):
    give_address(owner, "P2")
    run({"professors": "professor,email\nP2,right@example.org"}, world.term, world.admin)
    assert links.token_for_mail(world.term, "P2", "right@example.org")


@pytest.mark.parametrize(
    ("row", "note", "stays"),
    [
        ("Laura Real,laura@example.org", "give that code to Laura Real", False),
        ("Laura Real,", "give that code to Laura Real", False),
        ('"Gil, Ana",ana@example.org', "stay as they are, so check", True),
    ],
)
def test_files_that_give_a_typed_code_to_somebody_else_untie_it(owner, admin, world, row, note, stays):
    term = world.term
    owner.post("professor_new", data={"code": "P5", "name": "Ana Gil", "email": MINE})
    invite(admin, confirmed=claim_key(term, "P5"))
    token, files = links.token_for_mail(term, "P5"), {"professors": f"professor,name,email\nP5,{row}"}
    assert note in plan_of(files, term, world.admin).reading.notes[-1]
    run(files, term, world.admin)
    assert User.objects.get(email=MINE).professors.exists() == stays
    assert bool(links.holder_of(token)) == bool(links.token_for_mail(term, "P5", MINE)) == stays


def test_a_disabled_account_that_was_replaced_does_not_come_back_with_its_code(world):
    User.objects.filter(pk=world.professor.pk).update(is_active=False)
    assert (links.is_disabled("P1"), links.is_disabled("P2")) == (True, False)
    ties.tie(world.term.professors.get(code="P1"), make_user("new", Role.PROFESSOR), world.admin)
    assert User.objects.get(pk=world.professor.pk).professor_code == ""
    assert not links.is_disabled("P1")


def test_confirming_in_a_copy_says_what_is_at_stake_and_stays_there(owner, admin, world):
    run({"room_requests": HIP}, world.term, world.admin)
    give_address(owner, "P2")
    copy = start_term(world.admin, world.term, [Carried.COURSES], name="Next")
    assert "reads 1 private reason" in Person(admin.client, copy).read("claims")
    invite(admin, confirmed=claim_key(copy, "P2"))
    assert [row.term for row in User.objects.get(email=MINE).professors.all()] == [copy]


@pytest.mark.parametrize("by_import", [False, True])
def test_a_confirmation_does_not_pass_to_another_name_or_code(owner, admin, world, by_import):
    term = world.term
    give_address(owner, "P2")
    admin.post("claims", data={"claim": claim_key(term, "P2")})
    renamed = {"code": "P2", "name": "Ana Gil", "email": MINE}
    if by_import:
        run({"professors": "professor,name\nP2,Ana Gil"}, term, world.owner)
    else:
        owner.post("professor_edit", key(term.professors, "P2"), data=renamed)
    notes = plan_of({"room_requests": HIP.replace("P2", "Ana Gil")}, term, world.admin).reading.notes
    assert f"read by the account of {MINE}. owner typed" in notes[-1]
    owner.post("professor_edit", key(term.professors, "P2"), data=renamed | {"code": "P7"})
    assert links.token_for_mail(term, "P7", MINE) is None


def test_a_tie_in_the_next_term_leaves_the_running_one(admin, world, client_of):
    user, token = world.professor, links.token_for_mail(world.term, "P1")
    autumn = start_term(world.admin, name="Autumn")
    Person(client_of(world.owner), autumn).post("professor_new", data={"code": "MN", "name": "María Núñez"})
    Person(admin.client, autumn).read("professors")
    kept = {"email": user.email, "username": user.username, "role": user.role, "is_active": True}
    admin.client.post(reverse("user_edit", args=[user.pk]), kept | {"professor": autumn.professors.get().pk})
    assert sorted(user.professors.values_list("code", flat=True)) == ["MN", "P1"]
    assert links.holder_of(token)
    admin.client.post(reverse("user_edit", args=[user.pk]), kept)
    assert User.objects.get(pk=user.pk).professor_code == "P1"


def test_no_stranger_inherits_an_account_through_a_code(world):
    def term_with(name, professor):
        data = small_term(name)
        return create_term(replace(data, professors=(professor, *data.professors[1:])))

    world.term.professors.update(name="")
    assert not readable(world.professor, term_with("Nameless", ProfessorData("P1", email="ana@example.org")))
    delete_term(world.term, world.admin)
    assert not readable(world.professor, term_with("Later", ProfessorData("P1", "Ana Gil")))


def test_a_program_may_make_the_account_before_the_term(db):
    user = make_user("early", Role.PROFESSOR, professor_code="P1")
    assert readable(user, create_term(small_term())) == [REASON]


def test_one_account_is_not_confirmed_as_two_professors(owner, admin, world):
    give_address(owner, "P2", "owner@example.org")
    twin = {"code": "P9", "email": "owner@example.org", "differs": key(world.term.professors, "P2")}
    owner.post("professor_new", data=twin)
    keys = [claim_key(world.term, code) for code in ("P2", "P9")]
    assert "only one of these" in text_of(admin.post("claims", data={"claim": keys}, follow=True))
    assert claims.waiting(world.term).count() == 2


def test_untying_ends_the_reading_and_the_link_in_copies_too(admin, world):
    copy = start_term(world.admin, world.term, [Carried.COURSES, Carried.REQUESTS], name="Next")
    token, user = links.token_for_mail(world.term, "P1"), world.professor
    assert readable(user, copy) == [REASON]
    kept = {"email": user.email, "username": user.username, "role": user.role, "is_active": True}
    admin.client.post(reverse("user_edit", args=[user.pk]), kept | {"professor": key(copy.professors, "P3")})
    assert readable(user, world.term) == readable(user, copy) == []
    assert links.holder_of(token) is None
    user.refresh_from_db()
    assert (user.professor_code, user.professors.count()) == ("P3", 2)


@pytest.mark.parametrize("rewriter", ["import", "command", "admin", "professor"])
def test_a_filer_does_not_read_a_reason_that_another_rewrote(owner, person, world, rewriter):
    term = world.term
    asked = {"course": key(term.courses, "CAL1-A"), "professor": key(term.professors, "P1")}
    asked["room"] = key(term.rooms, "A102")
    owner.post("request_new", data=asked | {"reason": "ask her"})
    pk = term.requests.last().pk
    assert "ask her" in owner.read("request", pk)
    if rewriter in ("import", "command"):
        files = {"room_requests": "course,professor,room,reason\nCAL1-A,P1,A102,a new hip"}
        run(files, term, world.admin if rewriter == "import" else None)
    else:
        person(rewriter).post("request_edit", pk, data=asked | {"reason": "a new hip"})
    assert "a new hip" in person("professor").read("request", pk)
    assert "a new hip" not in owner.read("request", pk)
    assert owner.get("request_edit", pk).status_code == 404


def test_a_reason_for_what_another_asked_is_kept_beside_theirs_and_copied_with_its_writer(world):
    term = world.term
    for reason in ("first words", "first words", "better words"):
        run(
            {"room_requests": f"course,professor,feature,reason\nCAL1-A,P1,step-free,{reason}"},
            term,
            world.owner,
        )
    stored = [(REASON, "approved", None), ("better words", "pending", world.owner.pk)]
    assert list(term.requests.values_list("reason", "status", "filed_by")) == stored
    copy = start_term(world.admin, term, [Carried.COURSES, Carried.REQUESTS], name="Next")
    assert [request.filed_by for request in copy.requests.all()] == [None, world.owner]
    assert readable(world.owner, copy) == ["better words"]

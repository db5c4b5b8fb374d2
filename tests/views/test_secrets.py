"""Random doings of two prying coordinators and a trusting admin, and then a search for planted reasons."""

import io
import random
import re
import zipfile
from contextlib import suppress
from itertools import product

import pytest
from django.urls import NoReverseMatch, get_resolver, reverse

from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.entry import merging
from scheduling.domain.entry.terms import Carried, start_term
from scheduling.domain.errors import Refused
from scheduling.domain.importing.exporting import exported
from scheduling.domain.importing.plans import apply_import
from scheduling.domain.people import claims
from scheduling.domain.publishing import releases
from scheduling.exchange.published.meeting import KINDS
from scheduling.exchange.writing import term_bytes
from scheduling.jobs import notices
from scheduling.models import RoomRequest, Term
from scheduling.models.releases import PrivateLink
from tests.domain.test_importing import plan_of
from tests.routes.test_access import route_names
from tests.views.workspace.steps import Person, key

PLANTED = b"planted-diagnosis"
# Each has a reason, and the address that the office knows.
PEOPLE = {"P1": "CAL1-A", "P2": "WRIT-A", "P3": "WRIT-A"}
SPY = "spy.example"
STEPS = 80


class Story:
    def __init__(self, world, client_of, seed):
        self.world, self.client_of, self.dice = world, client_of, random.Random(seed)
        self.clients, self.terms, self.addresses = {}, [world.term], [world.other.email, world.owner.email]
        self.export = None

    def person(self, user, term):
        if user not in self.clients:
            self.clients[user] = self.client_of(user)
        return Person(self.clients[user], term)

    def spies(self):
        return list(User.objects.filter(email__in=self.addresses))

    def step(self):
        pick, world = self.dice.choice, self.world
        self.term, self.code = pick(self.terms), pick(list(PEOPLE))
        self.user = pick([world.owner, world.other])
        self.spy, self.admin = self.person(self.user, self.term), self.person(world.admin, self.term)
        self.row = self.term.professors.filter(code=self.code).first()
        self.course = self.term.courses.filter(faculty__coordinators=self.user).first()
        self.addresses.append(f"{len(self.addresses)}@{SPY}")
        self.address = pick([self.user.email, self.addresses[-1], self.addresses[-1]])
        getattr(self, pick([name for name in dir(self) if name.startswith(("spy_", "admin_"))]))()

    def load(self, user, **files):
        plan = plan_of(files, self.term, user)
        is_warned = any("will be read by the account" in note for note in plan.reading.notes)
        if not (plan.reading.faults or is_warned):
            apply_import(plan)

    def spy_borrows(self):
        if self.row and self.course:
            self.spy.edit_course(
                self.course.code,
                professors=[*self.course.professors.values_list("pk", flat=True), self.row.pk],
            )

    def spy_gives_an_address(self):
        if self.row:
            self.spy.post(
                "professor_edit",
                self.row.pk,
                data={"code": self.code, "name": self.row.name, "email": self.address},
            )

    def spy_imports_an_address(self):
        self.load(self.user, professors=f"professor,email\n{self.code},{self.address}")

    def spy_makes_a_namesake(self):
        name = self.world.term.professors.filter(code=self.code).values_list("name", flat=True).first()
        self.spy.post("professor_new", data={"code": self.code, "name": name or "", "email": self.address})

    def spy_renames(self):
        """Somebody whom they added, and who may be confirmed by now, becomes one of the office's."""
        if row := self.term.professors.filter(code_by=self.user).last():
            self.spy.post("professor_edit", row.pk, data={"code": self.code, "email": row.email})

    def spy_hires(self):
        self.spy.post("professor_new", data={"code": f"Z{len(self.addresses)}", "email": self.address})

    def spy_deletes(self):
        if self.row and self.term != self.world.term:
            self.spy.post("professor_delete", self.row.pk)

    def spy_files(self):
        if self.row and self.course:
            asked = {"course": self.course.pk, "professor": self.row.pk, "room": key(self.term.rooms, "A102")}
            self.spy.post("request_new", data=asked | {"reason": "ask them"})

    def spy_imports_a_request(self):
        self.load(self.user, room_requests=self.request("ask them"))

    def request(self, reason):
        return f"course,professor,room,reason\n{PEOPLE[self.code]},{self.code},A102,{reason}"

    def admin_plants(self):
        self.load(self.world.admin, room_requests=self.request(PLANTED.decode()))

    def admin_rewrites(self):
        if request := self.term.requests.exclude(professor=None).filter(professor__code_by=None).last():
            asked = {
                "course": request.course_id,
                "professor": request.professor_id,
                "room": key(self.term.rooms, "A102"),
            }
            self.admin.post("request_edit", request.pk, data=asked | {"reason": PLANTED.decode()})

    def admin_invites_all(self):
        self.admin.get("professors")
        form = self.admin.client.get(reverse("invite_list"), {"professors": ""}).context["form"]
        self.admin.client.post(reverse("invite_list"), form.initial)

    def admin_invites_one(self):
        if self.row and self.row.email:
            self.admin.get("professors")
            self.admin.client.post(reverse("user_new"), {"role": "professor", "email": self.row.email})

    def admin_confirms_a_newcomer(self):
        """Somebody whom a coordinator added, and who has no reason there."""
        newcomers = claims.waiting(self.term).filter(code_by__isnull=False, requests=None)
        self.admin.post("claims", data={"claim": [claim.key for claim in claims.claims_of(newcomers)]})

    def admin_starts_a_term(self):
        if len(self.terms) < 3:
            source = self.term if len(self.terms) == 2 else None
            self.terms.append(start_term(self.world.admin, source, list(Carried), name=f"T{len(self.terms)}"))

    def admin_exports(self):
        self.export = self.term, {"t.zip": term_bytes(exported(self.term), "zip")}

    def admin_imports_the_export(self):
        """As a fourth term, or else over the term that it came from."""
        if self.export:
            self.term, files = self.export
            if len(self.terms) != 3:
                self.load(self.world.admin, **files)
            elif not (plan := plan_of(files, None, self.world.admin, name="T3")).reading.faults:
                self.terms.append(apply_import(plan))

    def admin_imports_an_address(self):
        self.load(self.world.admin, professors=f"professor,email\n{self.code},{self.code}@example.org")

    def admin_merges_without_a_warning(self):
        hired = self.term.professors.exclude(code_by=None).exclude(code=self.code).last()
        if self.row and hired:
            with suppress(Refused):
                access = " ".join(merging.preview(self.row, hired, self.world.admin, ["email"]).access)
                if not re.search("private reason|whole week|also see|also teach", access):
                    merging.merge(self.row, hired, self.world.admin, ["email"])

    def admin_confirms_all_without_a_warning(self):
        found = claims.claims_of(claims.waiting(self.term))
        self.admin.post("claims", data={"claim": [claim.key for claim in found if not claim.warnings]})

    def admin_publishes(self):
        try:
            release = releases.publish(self.term, self.world.admin, allow_unplaced=True)
        except Refused:
            return
        notices.send(release.pk)


def addresses_in(term):
    """Every route of a term, with every kind and ending that it takes, and the keys that touch a reason."""
    planted = term.requests.filter(reason=PLANTED.decode())
    columns = {"request": "pk", "course": "course"}
    options = {
        "term": [term.slug],
        "kind": KINDS,
        "ending": ["zip", "xlsx", "fet"],
        "extension": ["ics", "csv", "xlsx"],
        "number": [1],
    }
    resolver = get_resolver()
    for name in route_names(resolver.url_patterns):
        names = resolver.reverse_dict[name][0][0][1] if name in resolver.reverse_dict else ["other"]
        column = columns.get(name.partition("_")[0], "professor")
        options["pk"] = set(planted.values_list(column, flat=True)) - {None}
        if "term" in names and options.keys() >= set(names):
            for values in product(*(options[each] for each in names)):
                try:
                    yield reverse(name, kwargs=dict(zip(names, values, strict=True))) + "?code=P2"
                except NoReverseMatch:
                    continue


def contents(response):
    body = response.getvalue()
    if not body.startswith(b"PK"):
        return body
    with zipfile.ZipFile(io.BytesIO(body)) as archive:
        return b"".join(map(archive.read, archive.namelist()))


def leaks(story, user, urls):
    client = story.person(user, None).client
    return {url for url in urls if PLANTED in contents(client.get(url))}


def request_pages():
    return [
        reverse("request", args=[term.slug, pk])
        for term in Term.objects.all()
        for pk in term.requests.filter(reason=PLANTED.decode()).values_list("pk", flat=True)
    ]


@pytest.mark.parametrize("seed", range(4))
def test_no_sequence_shows_a_coordinator_a_reason_or_mails_them_a_link(
    world, client_of, queue, mailoutbox, seed
):
    story = Story(world, client_of, seed)
    story.term = world.term
    for story.code in PEOPLE:
        story.admin_plants()
    for _step in range(STEPS):
        story.step()
        for spy in story.spies():
            assert not RoomRequest.objects.filter(rights.sees_reason(spy), reason=PLANTED.decode()).exists()

    tokens = set(PrivateLink.objects.filter(professor__code_by=None).values_list("token", flat=True))
    for mail in mailoutbox:
        assert PLANTED.decode() not in mail.body
        if mail.to[0] in story.addresses:
            assert tokens.isdisjoint(re.findall(r"/private/([-\w]+)", mail.body))
    for spy in story.spies():
        assert not leaks(story, spy, request_pages())
    spy = world.owner if seed % 2 else world.other
    assert not leaks(story, spy, addresses_in(story.terms[-1] if seed // 2 else world.term))
    # The search can find a reason, in a page and in a file.
    export = reverse("term_export", args=[world.term.slug, "xlsx"])
    assert leaks(story, world.admin, [export, *request_pages()]) == {export, *request_pages()}

import pytest
from django.urls import reverse

from scheduling.domain import duplicates, rights, saving
from scheduling.domain.entry import merging
from scheduling.domain.errors import Refused
from scheduling.domain.people import links
from scheduling.domain.publishing import readers, releases
from scheduling.domain.snapshot import term_data
from scheduling.domain.term_cache import state_of
from scheduling.models import Professor
from tests.drafts import at, key, where
from tests.releases import week_url
from tests.views.duplicates.steps import PAIRS, SECRET, merge_all, twin_term, two
from tests.views.workspace.steps import Person, text_of
from tests.world import MON, THU, TUE


@pytest.fixture
def term(world):
    term = twin_term()
    term.professors.update(account=None)
    return term


@pytest.fixture
def admin(world, client_of, term):
    return Person(client_of(world.admin), term)


def merged(admin, kind, **choices):
    """The text of the preview, which changes nothing, and of the page after the merge."""
    query = dict(zip(("kept", "gone"), (row.pk for row in two(admin.term, kind)), strict=True))
    before = term_data(admin.term), admin.term.changes.count()
    shown = admin.post("merge", kind, data=choices, **query)
    assert (term_data(admin.term), admin.term.changes.count()) == before
    data = choices | {"merge": "", "seen": shown.context["outcome"].stamp}
    return text_of(shown), text_of(admin.post("merge", kind, data=data, follow=True, **query))


def test_professors_keep_everything_of_both(admin, term, world):
    kept, gone = two(term, "professor")
    gone.email = "typed@example.org"
    saving.save(gone, world.other)
    term.professors.filter(pk=kept.pk).update(account=world.professor)
    shown, after = merged(admin, "professor", name="kept", email="gone", faculty="kept")
    assert "(professor@example.org) will also teach as M. Núñez (p1)." in shown
    assert "That account will read 1 private reason of M. Núñez (p1)." in shown
    assert "go to typed@example.org. other gave it" in shown
    assert SECRET not in shown
    assert "That leaves 1 problem to mend" in after
    assert after.partition("to mend: ")[2].partition(" <")[0] in shown
    one = term.professors.get(code__iexact="p1")
    assert (one.name, one.max_days, one.faculty.name) == ("María Núñez", 3, "Engineering")
    assert (one.email, one.email_by, one.account) == ("typed@example.org", world.other, world.professor)
    assert [course.code for course in one.courses.all()] == ["CAL1-A", "TWIN-A"]
    assert one.marks == kept.marks + gone.marks
    assert term.requests.filter(rights.sees_reason(world.professor)).count() == 2
    history = admin.read("history", kind="professor", item=one.pk)
    assert "home@example.org" in history
    assert "M. Núñez" in term.changes.first().values["name"]
    assert "Merged into" in history
    assert where(term, "TWIN-A") == [at(MON, 9, "a101"), at(TUE, 15, "a101")]
    assert "cannot be published" in admin.read("publish")


def test_an_account_follows_and_two_are_refused(admin, term, world):
    kept, gone = two(term, "professor")
    term.professors.filter(pk=gone.pk).update(account=world.professor)
    term.professors.filter(pk=kept.pk).update(account=world.owner)
    assert "Each has an account of their own" in admin.read("merge", "professor", kept=kept.pk, gone=gone.pk)
    with pytest.raises(Refused, match="an account"):
        merging.merge(kept, gone, world.admin)
    term.professors.filter(pk=kept.pk).update(account=None)
    merging.merge(kept, gone, world.admin)
    assert rights.professor_of(world.professor, term) == kept


def test_an_address_that_the_office_gave_for_one_is_shown_to_open_the_others_week(term, world):
    kept, gone = two(term, "professor")
    term.professors.filter(pk=kept.pk).update(email=gone.email, email_by=world.owner)
    assert merging.merge(kept, gone, world.admin).access == [
        "Changes for both will go to home@example.org, with a private link to the whole week.",
        "The coordinators of Engineering will see and change the details of M. Núñez (p1).",
        "The coordinators of Humanities will only be able to borrow M. Núñez (p1).",
    ]


@pytest.mark.parametrize("kind", ["professor", "group"])
def test_the_preview_says_which_faculty_gains_and_which_loses(term, world, kind):
    kept, gone = two(term, kind)
    for taken, gains, loses, moved in (
        ([], "Engineering", "Humanities", gone),
        (["faculty"], "Humanities", "Engineering", kept),
    ):
        assert merging.preview(kept, gone, world.admin, taken).access[-2:] == [
            f"The coordinators of {gains} will see and change the details of {moved}.",
            f"The coordinators of {loses} will only be able to borrow {moved}.",
        ]


def test_nothing_is_merged_that_was_not_shown(admin, term, world):
    kept, gone = two(term, "professor")
    query, choices = {"kept": kept.pk, "gone": gone.pk}, dict.fromkeys(("name", "email", "faculty"), "kept")
    data = choices | {"merge": "", "seen": admin.get("merge", "professor", **query).context["outcome"].stamp}
    for changed in ({"seen": ""}, {"email": "gone"}):
        assert "Check it again" in text_of(admin.post("merge", "professor", data=data | changed, **query))
    term.professors.filter(pk=kept.pk).update(account=world.owner)
    assert "Check it again" in text_of(admin.post("merge", "professor", data=data, **query))
    assert "two different" in admin.read("merge", "professor", kept=kept.pk, gone=kept.pk)
    foreign = world.term.professors.first().pk
    assert "no longer exists" in admin.read("merge", "professor", kept=kept.pk, gone=foreign)
    assert admin.get("merge", "course").status_code == 404
    assert term.professors.count() == 4


def test_rooms_keep_their_blocks_even_at_one_hour(admin, term):
    state_of(term)
    shown, _after = merged(admin, "room", capacity="gone")
    assert "Twin course (TWIN-A) needs a room on Mon 09:00" in shown
    room = term.rooms.get(code__iexact="a101")
    assert (room.capacity, room.building, room.features) == (35, "A", ["step-free", "projector"])
    assert (len(room.marks), room.requests.count()) == (1, 1)
    assert where(term, "TWIN-A") == [at(MON, 9, None), at(TUE, 15, "A101")]
    assert term.courses.get(code="TWIN-A").blocks.last().pinned_room == room
    assert len(state_of(term).report.hard) == 1
    assert "needs a room" in admin.read("draft")
    assert "TWIN-A" in admin.read("draft_week", kind="group", code="g1", block=key(term, "TWIN-A"))


def test_groups_are_merged_unless_a_prerequisite_forbids_it(admin, term, world):
    term.courses.filter(code="TWIN-A").update(subject=term.subjects.get(code="CAL2"))
    with pytest.raises(Refused, match="together with its prerequisite"):
        merging.merge(*two(term, "group"), world.admin)
    term.courses.update(subject=None)
    term.groups.update(derived=True)
    shown, _after = merged(admin, "group", faculty="gone")
    assert "There are none" not in shown
    group = term.groups.get(code__iexact="g1")
    assert (group.courses.count(), group.faculty.name, group.derived) == (3, "Humanities", False)


def test_what_was_settled_follows_a_chain_of_merges(term, world, client_of):
    kept, gone = two(term, "professor")
    third, last = term.professors.get(code="P3"), Professor.objects.create(term=term, code="Z")
    duplicates.set_differing(term, "professor", [(gone.pk, third.pk), (gone.pk, kept.pk)])
    merging.merge(kept, gone, world.admin)
    merging.merge(last, kept, world.admin)
    settled = duplicates.settled_in(term)
    assert settled.codes == {("professor", "p1"): "Z", ("professor", "P1"): "Z"}
    assert settled.differing == {("professor", frozenset({"Z", "P3"}))}
    owner = Person(client_of(world.owner), term)
    answer = owner.get("choices", "professor", q="p1").json()
    assert (answer["results"][0]["id"], answer["exact"]) == (last.pk, True)
    assert "merged into Z" in text_of(owner.post("professor_new", data={"code": "p1"}))
    owner.add_course(professors="other:p1")
    assert list(term.courses.get(code="NEW-A").professors.all()) == [last]


def test_old_addresses_work_before_and_after_the_next_release(world, client_of):
    term, visitor, reader = twin_term(THU), client_of(None), client_of(world.owner)
    first = releases.publish(term, None, notify=False)
    tokens = [links.token_for_mail(term, code) for code in PAIRS["professor"]]
    merge_all(term, world.admin)

    def pages():
        for kind, (_kept, code) in PAIRS.items():
            yield from (reader.get(week_url(term, kind, code, ending)) for ending in (None, "ics", "csv"))
            yield reader.get(reverse("api_week", args=[term.slug, "latest", kind]), {"code": code})

    def private():
        return [visitor.get(reverse("private_file", args=[token, "ics"])) for token in tokens]

    assert all("Twin course" in text_of(page) and "Cálculo" not in text_of(page) for page in pages())
    assert [page.status_code for page in private()] == [200, 200]
    week = readers.own_week(readers.published(term.slug), "P1")
    assert sorted(meeting.course for meeting in week.meetings) == ["CAL1-A"] * 2 + ["TWIN-A"] * 2

    second = releases.publish(term, None, notify=False)
    assert all(
        "Twin course" in text_of(page) and "Cálculo" in text_of(page) for page in [*pages(), *private()]
    )
    for old, new in ((first, second), (second, first)):
        assert releases.propose_again(new, old).changes == []
    assert reader.get(week_url(term, "room", "nowhere\0")).status_code == 404

    links.renew(term.professors.get(code="P1"))
    assert [page.status_code for page in private()] == [404, 404]


@pytest.mark.parametrize("revoked", [0, 1])
def test_a_revoked_link_stays_so_and_the_other_works(term, world, revoked):
    tokens = [links.token_for_mail(term, code) for code in PAIRS["professor"]]
    kept, gone = rows = two(term, "professor")
    links.revoke(rows[revoked])
    merging.merge(kept, gone, world.admin)
    assert links.holder_of(tokens[revoked]) is None
    assert links.holder_of(tokens[1 - revoked]) == (term.slug, "P1")
    links.revoke(kept)
    assert links.holder_of(tokens[1 - revoked]) is None

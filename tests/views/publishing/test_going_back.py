"""Giving up the draft for a release, and reviews of a term that has changed underneath."""

import pytest
from django.urls import reverse

from scheduling.domain import saving
from scheduling.domain.drafting import draft
from scheduling.domain.drafting.acceptance import accept
from scheduling.domain.errors import Refused
from scheduling.domain.locks import editing
from scheduling.domain.people import links
from scheduling.domain.people.users import follow_code
from scheduling.domain.publishing import releases
from scheduling.exchange.data import Placed
from scheduling.models import Block, Faculty
from tests.drafts import forbid, where
from tests.releases import key_of, move, pdf_pages, week_url
from tests.runs import draft_of, moving
from tests.world import MON, THU


def put_back(client, term, seen=None):
    term.refresh_from_db()
    url = reverse("put_back_release", args=[term.slug, 1])
    return client.post(url, {"seen": seen or term.draft_revision}, follow=True).text


def test_the_draft_goes_back_to_what_readers_see_and_history_says_so(world, client):
    term, before = world.term, draft_of(world.term)
    client.force_login(world.admin)
    releases.publish(term, world.admin)
    run = moving(term, ["Labs"], {key_of(term, "CHEM-A"): Placed(THU, 14 * 60, "L1")})
    for _ in range(2):
        accept(run, world.admin)

    assert "changed while you were reviewing" in put_back(client, term, seen=run.draft_revision)
    for _ in range(2):
        assert "The draft is back at release 1." in put_back(client, term)

    assert draft_of(term) == before
    assert term.releases.count() == 1
    page = client.get(reverse("draft_history", args=[term.slug])).text
    assert page.count("Run 1 was taken into the draft. Blocks changed: 1.") == 1
    assert page.count("The draft was put back to release 1. Blocks changed: 1.") == 1
    assert "Go back to this result" in client.get(run.get_absolute_url()).text
    assert "Taken into the draft" in client.get(reverse("history", args=[term.slug])).text
    undo = reverse("draft_undo", args=[term.slug, term.draft_edits.first().pk])
    client.post(undo)
    assert where(term, "CHEM-A") == [Placed(THU, 14 * 60, "L1")]


def test_a_place_that_an_edit_has_ruled_out_is_not_put_back(world, client):
    client.force_login(world.admin)
    releases.publish(world.term, world.admin)
    move(world.term, "CHEM-A", THU, 14, "L1")
    forbid(world.term, "P2", MON)
    assert "1 block is left unplaced" in put_back(client, world.term)
    assert where(world.term, "CHEM-A") == [None]


def test_a_renamed_faculty_can_be_published(world, client):
    client.force_login(world.admin)
    releases.publish(world.term, world.admin)
    url = reverse("publish", args=[world.term.slug])
    assert "Readers already see" in client.get(url).text
    faculty = Faculty.objects.get(name="Humanities")
    faculty.name = "Arts"
    saving.save(faculty, world.admin)
    assert "Publish release 2" in client.get(url).text


def test_a_term_that_makes_no_problem_says_why_it_cannot_be_published(world, client):
    client.force_login(world.admin)
    with editing(world.term):
        Block.objects.filter(course__code="CHEM-A").update(pinned_day=MON, pinned_start=1)
    assert "when no period starts" in client.get(reverse("publish", args=[world.term.slug]), follow=True).text


def test_readers_are_told_of_unplaced_blocks_and_restoring_them_needs_a_yes(world, client):
    term = world.term
    draft.place(term, {key_of(term, "CHEM-A"): None})
    first = releases.publish(term, world.admin, allow_unplaced=True)
    notice = "Some classes have no time yet: Chemistry (CHEM-A)."
    assert notice in client.get(week_url(term, "group", "G1")).text
    assert notice in pdf_pages(client.get(week_url(term, "group", "G1", "pdf")).content)[0]
    assert notice not in client.get(week_url(term, "group", "G2")).text

    move(term, "CHEM-A", THU, 14, "L1")
    releases.publish(term, world.admin)
    assert notice not in client.get(week_url(term, "group", "G1")).text
    with pytest.raises(Refused, match="1 block is unplaced"):
        releases.restore(first, world.admin)
    client.force_login(world.admin)
    url = reverse("restore_release", args=[term.slug, 1])
    client.post(url, {"seen": client.get(url).context["proposal"].stamp, "allow_unplaced": "on"})
    assert releases.latest(term).restored_from == 1


def test_a_professor_keeps_their_week_when_codes_change_after_a_release(world, term, client, client_of):
    maria, oscar = (term.professors.get(code=code) for code in ("P1", "P2"))
    for professor, code in ((maria, "N-1"), (oscar, "P1")):
        old, professor.code = professor.code, code
        saving.save(professor, world.admin)
        follow_code(professor, old, world.admin)
    newcomer = term.professors.create(code="P2")
    pages = {}
    for professor in (maria, oscar, newcomer):
        links.renew(professor)
        pages[professor] = client.get(reverse("private_week", args=[links.token_of(professor)]))

    assert "María Núñez" in pages[maria].text
    assert "Óscar Peña" in pages[oscar].text
    assert "María Núñez" not in pages[oscar].text
    assert pages[newcomer].status_code == 404
    own = client_of(world.professor).get(reverse("my_week", args=[term.slug])).text
    assert "Cálculo I" in own
    assert links.token_of(maria) in own

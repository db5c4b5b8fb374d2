import json
from concurrent.futures import ThreadPoolExecutor
from subprocess import PIPE
from threading import Barrier
from uuid import uuid4

import pytest
from django.db import connection

from scheduling.domain import saving
from scheduling.domain.drafting import draft
from scheduling.domain.editions import edition_by_uid, edition_of, released_settings
from scheduling.domain.errors import Refused
from scheduling.domain.publishing import releases
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import FORBIDDEN, Placed
from scheduling.exchange.problem import to_placed
from scheduling.exchange.published.edition import VERSION, Edition
from scheduling.models import Placement, Term
from scheduling.models.releases import Notice, ReleaseContent
from solver.errors import InputError
from tests import processes
from tests.releases import key_of, move, week_url
from tests.world import MON, REASON, THU, TUE


def test_a_release_copies_the_draft_and_nothing_private(world):
    release = releases.publish(world.term, world.admin)

    state = state_of(world.term)
    assert releases.placements_of(release) == to_placed(state.problem, state.draft)
    assert (release.number, release.placed, release.unplaced) == (1, 5, 0)
    assert Term.objects.get().published
    stored = json.dumps(ReleaseContent.objects.get().edition)
    assert "Chemistry" in stored
    assert REASON not in stored
    assert "example.org" not in stored


def test_a_release_opens_with_its_version_or_with_none(world):
    release = releases.publish(world.term, world.admin)
    stored = ReleaseContent.objects.get().edition
    assert stored["version"] == VERSION
    first = {name: value for name, value in stored.items() if name != "version"}
    assert Edition.from_json(first).to_json() == edition_of(release).to_json()
    assert Edition.from_json(first).meetings[0][:5] == (MON, 540, 660, "CAL1-A", "A101")


@pytest.mark.parametrize("read", [edition_by_uid, released_settings])
def test_a_release_of_a_later_version_is_refused(world, read):
    release = releases.publish(world.term, world.admin)
    ReleaseContent.objects.update(edition=ReleaseContent.objects.get().edition | {"version": VERSION + 1})
    # Under an identity that no cache has seen.
    world.term.releases.filter(pk=release.pk).update(uid=(uid := uuid4()))
    with pytest.raises(InputError, match="newer version of Horarium"):
        read(uid)


def test_a_clash_is_named_even_if_it_was_written_behind_every_cache(world):
    assert not state_of(world.term).report.hard
    Placement.objects.filter(block__course__code="CHEM-A").update(day=TUE, start=9 * 60)

    with pytest.raises(Refused, match="Óscar Peña") as refusal:
        releases.publish(world.term, world.admin, allow_unplaced=True)

    assert "CHEM-A" in str(refusal.value)
    assert "WRIT-A" in str(refusal.value)
    assert releases.latest(world.term) is None
    assert not Term.objects.get().published


def test_unplaced_blocks_need_a_yes(world):
    draft.place(world.term, {key_of(world.term, "CHEM-A"): None})
    with pytest.raises(Refused, match="1 block is unplaced"):
        releases.publish(world.term, world.admin)
    assert releases.publish(world.term, world.admin, allow_unplaced=True).unplaced == 1


def test_an_empty_draft_is_refused(world):
    Placement.objects.all().delete()
    with pytest.raises(Refused, match="empty"):
        releases.publish(world.term, world.admin, allow_unplaced=True)


def test_a_draft_that_changed_since_its_review_is_refused(world):
    seen = releases.propose(world.term)[0].stamp
    move(world.term, "CHEM-A", THU, 14, "L1")
    with pytest.raises(Refused, match="while you were reviewing"):
        releases.publish(world.term, world.admin, seen=seen)


def test_a_new_name_is_published_but_affects_nobody(world):
    releases.publish(world.term, world.admin)
    course = world.term.courses.get(code="CHEM-A")
    course.name = "Química"
    saving.save(course, world.admin)

    release = releases.publish(world.term, world.admin)

    assert (release.number, release.changed, release.notices.count()) == (2, 0, 0)


def test_a_change_of_professor_affects_only_the_two(world):
    releases.publish(world.term, world.admin)
    course = world.term.courses.get(code="CHEM-A")
    saving.save(course, world.admin, links={"professors": world.term.professors.filter(code="P3")})

    affected = releases.propose(world.term)[0].affected

    assert set(affected) == {("professor", "P2"), ("professor", "P3")}
    assert affected["professor", "P2"][0].after is None
    assert affected["professor", "P3"][0].before is None


def test_an_earlier_release_comes_back_whole_after_deletions(world, client):
    first = releases.publish(world.term, world.admin)
    before = client.get(week_url(world.term, "group", "G1", "csv")).content
    saving.delete(world.term.courses.get(code="CHEM-A"), world.admin)
    saving.delete(world.term.rooms.get(code="L1"), world.admin)
    assert client.get(week_url(world.term, "group", "G1", "csv")).content == before
    releases.publish(world.term, world.admin)
    assert b"Chemistry" not in client.get(week_url(world.term, "group", "G1", "csv")).content

    third = releases.restore(first, world.admin)

    assert (third.number, third.restored_from, third.changed) == (3, 1, 1)
    assert client.get(week_url(world.term, "group", "G1", "csv")).content == before
    with pytest.raises(releases.AlreadyPublished):
        releases.restore(first, world.admin)


@pytest.mark.parametrize(("into_draft", "day"), [(False, THU), (True, MON)])
def test_restoring_touches_the_draft_only_if_asked(world, into_draft, day):
    first = releases.publish(world.term, world.admin)
    move(world.term, "CHEM-A", THU, 14, "L1")
    releases.publish(world.term, world.admin)

    releases.restore(first, world.admin, into_draft=into_draft)

    assert Placement.objects.get(block__course__code="CHEM-A").day == day


def test_restoring_puts_no_block_of_the_draft_in_a_period_forbidden_since(world):
    first = releases.publish(world.term, world.admin)
    move(world.term, "CHEM-A", THU, 14, "L1")
    releases.publish(world.term, world.admin)
    professor = world.term.professors.get(code="P2")
    professor.marks = [[MON, 0, 1440, FORBIDDEN]]
    saving.save(professor, world.admin)

    releases.restore(first, world.admin, into_draft=True)

    assert not Placement.objects.filter(block__course__code="CHEM-A").exists()


def test_two_admins_at_once_make_one_release(world, transactional_db, queue):
    together = Barrier(2)

    def attempt(_):
        try:
            term = Term.objects.get()
            together.wait()
            return releases.publish(term, world.admin).number
        except releases.AlreadyPublished:
            return 0
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(attempt, range(2))) == [0, 1]
    assert Notice.objects.count() == 3


# Stops after the last write of a release, just before the commit.
HALTING_PUBLISHER = """
import signal
from django.conf import settings
from scheduling.domain.publishing import notices
from scheduling.domain.publishing import releases
from scheduling.models import Term
settings.EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
def halt(release, people, owe=notices.owe):
    owe(release, people)
    print("written", release.number, release.notices.count(), flush=True)
    signal.pause()
notices.owe = halt
releases.publish(Term.objects.get(), None)
"""


def test_a_process_killed_in_mid_publish_leaves_no_trace(world, transactional_db, client):
    releases.publish(world.term, world.admin, notify=False)
    move(world.term, "CHEM-A", THU, 14, "L1")
    url = week_url(world.term, "room", "L1", "csv")

    process = processes.start(
        "shell", "-v0", "-c", HALTING_PUBLISHER, env=processes.environment(), stdout=PIPE
    )
    try:
        assert process.stdout.readline() == b"written 2 1\n"
        assert b"Monday" in client.get(url).content
    finally:
        processes.kill(process)

    assert b"Monday" in client.get(url).content
    assert (ReleaseContent.objects.count(), Notice.objects.count()) == (1, 0)
    again = releases.publish(world.term, world.admin, notify=False)
    assert again.number == 2
    assert releases.placements_of(again)[key_of(world.term, "CHEM-A")] == Placed(THU, 14 * 60, "L1")

"""Restoring a release from before a merge, whatever became of the codes since."""

import pytest
from django.urls import reverse

from scheduling.domain import saving
from scheduling.domain.editions import edition_of
from scheduling.domain.entry import merging
from scheduling.domain.errors import Refused
from scheduling.domain.publishing import notices, readers, releases
from scheduling.exchange.data import FORBIDDEN, Mark
from tests.releases import move, week_url
from tests.views.duplicates.steps import PAIRS, merge_all, twin_term, two
from tests.views.workspace.steps import Person, text_of
from tests.world import FRI, MON, THU, TUE


def rename(term, kind, old, new):
    row = getattr(term, f"{kind}s").get(code=old)
    row.code = new
    saving.save(row, None)
    return row


def publish(term):
    return releases.publish(term, None, notify=False)


def merge(term, kind, renamed):
    """Returns today's code."""
    kept, gone = two(term, kind)
    if renamed == "the duplicate":
        gone = rename(term, kind, gone.code, "X")
        publish(term)
    merging.merge(kept, gone, None)
    return rename(term, kind, kept.code, "NEW").code if renamed == "the kept" else kept.code


def courses(release, kind, code):
    return {meeting.course for meeting in edition_of(release).weeks.get((kind, code), ())}


each_way = pytest.mark.parametrize("renamed", ["neither", "the kept", "the duplicate"])
each_kind = pytest.mark.parametrize("kind", PAIRS)


@each_way
@each_kind
def test_both_are_in_one_week_under_todays_code(world, client_of, kind, renamed):
    term, admin = twin_term(THU), client_of(world.admin)
    first = publish(term)
    code = merge(term, kind, renamed)
    move(term, "CHEM-A", TUE, 11, "L1")
    changes = releases.propose_again(first, publish(term)).affected
    assert set(notices.recipients(term, changes)) == {"P2"}
    assert releases.restore(first, world.admin).changed == 1
    for address in (code, "X" if renamed == "the duplicate" else PAIRS[kind][1]):
        page = text_of(admin.get(week_url(term, kind, address)))
        assert ("Twin course" in page, "Cálculo" in page) == (True, True)


@each_way
@each_kind
def test_a_release_in_which_the_two_met_at_once_is_refused(world, client_of, kind, renamed):
    term = twin_term(MON)
    first = publish(term)
    code = merge(term, kind, renamed)
    move(term, "TWIN-A", THU, 12, "A102")
    publish(term)
    page = Person(client_of(world.admin), term).read("restore_release", 1)
    assert f"{code} was entered twice then" in page
    assert reverse("put_back_release", args=[term.slug, 1]) in page
    with pytest.raises(Refused, match="at the same time, on Mon 09:00–11:00"):
        releases.restore(first, world.admin)


def test_a_code_that_the_release_did_not_have_gets_the_week(world):
    term = world.term
    first = publish(term)
    merging.merge(term.professors.create(code="NEW"), term.professors.get(code="P3"), world.admin)
    move(term, "CAL1-A", THU, 14, "A101")
    publish(term)
    assert courses(releases.restore(first, world.admin), "professor", "NEW") == {"WRIT-A"}


@pytest.mark.parametrize("keeps_it", [False, True])
def test_a_code_that_was_anothers_brings_none_of_their_classes(world, keeps_it):
    term = world.term
    first = publish(term)
    rename(term, "professor", "P3", "P30")
    pair = [term.professors.get(code="P1"), term.professors.create(code="P3")]
    merging.merge(*(reversed(pair) if keeps_it else pair), world.admin)
    move(term, "CAL1-A", THU, 14, "A101")
    publish(term)
    releases.restore(first, world.admin)
    for code, course in (("P3" if keeps_it else "P1", "CAL1-A"), ("P30", "WRIT-A")):
        assert {m.course for m in readers.own_week(readers.published(term.slug), code).meetings} == {course}


def test_a_merged_room_is_closed_when_either_was(world):
    term = twin_term(THU)
    for code, day in zip(PAIRS["room"], (TUE, FRI), strict=True):
        term.rooms.filter(code=code).update(marks=[Mark(day, 1200, 1260, FORBIDDEN)])
    first = publish(term)
    merge_all(term, world.admin)
    closed = releases.propose_again(first, first).edition.rooms["A101"].closed
    assert closed == ((TUE, 1200, 1260), (FRI, 1200, 1260))


def test_a_preview_from_before_a_merge_is_not_shown_again(world, client_of):
    term = twin_term(THU)
    admin = Person(client_of(world.admin), term)
    publish(term)
    move(term, "TWIN-A", TUE, 16, "a101", position=1)
    publish(term)
    assert "a101" in admin.read("restore_release", 1)
    merge_all(term, world.admin)
    assert "a101" not in admin.read("restore_release", 1)

"""Merging rooms whose blocks meet in some weeks only, or that hold several at once."""

import pytest

from scheduling.domain.entry import merging
from scheduling.domain.entry.store import create_term
from scheduling.domain.term_cache import state_of
from scheduling.models import Placement
from tests.views.office.varied import courses_of, varied_term
from tests.world import make_user


@pytest.mark.parametrize(
    ("code", "moved", "taken", "roomless"),
    [
        ("A101", ["SECOND", "EITHER", "ANY"], (), 0),
        ("Field", ["LATE"], (), 0),
        ("Field", ["LATE"], ["shared"], 1),
    ],
)
def test_only_a_block_that_really_meets_another_loses_its_room(db, code, moved, taken, roomless):
    term = create_term(varied_term())
    before, kept = courses_of(term), term.rooms.get(code=code)
    gone = term.rooms.create(code="twin", capacity=kept.capacity, space=kept.space)
    Placement.objects.filter(block__course__code__in=moved).update(room=gone)
    merging.merge(kept, gone, make_user("admin", "admin"), taken)
    assert (courses_of(term) == before, len(state_of(term).report.hard)) == (not roomless, roomless)

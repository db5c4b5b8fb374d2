import random

import pytest
from django.db import transaction

from scheduling.domain import saving, term_cache
from scheduling.domain.drafting.draft import place
from scheduling.domain.snapshot import term_data
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import FORBIDDEN, Placed
from scheduling.exchange.problem import draft_timetable
from solver.rules import Rule
from tests.drafts import key, where
from tests.world import FRI, MON, TUE, WED, small_term


def test_what_is_stored_reads_back(world):
    assert term_data(world.term) == small_term()
    assert state_of(world.term).report.hard == state_of(world.term).report.unplaced == ()


@pytest.mark.parametrize("few", [0, 500])
def test_the_cached_draft_follows_what_is_stored(world, monkeypatch, few):
    monkeypatch.setattr("scheduling.domain.term_cache.FEW_BLOCKS", few)
    term, rng = world.term, random.Random(0)
    problem = state_of(term).problem
    for _ in range(25):
        places = [
            None,
            *(Placed(day, rng.randint(7, 12) * 60, rng.choice(("A101", "L1"))) for day in range(4)),
        ]
        place(term, {block.key: rng.choice(places) for block in rng.sample(problem.blocks, 3)})
        assert state_of(term).draft == draft_timetable(problem, term_data(term))
    assert state_of(term).problem is problem


def test_a_process_that_missed_more_writes_than_are_kept_catches_up(world, monkeypatch):
    monkeypatch.setattr("scheduling.domain.locks.KEPT_WRITES", 2)
    term, old = world.term, state_of(world.term)
    for course in ("CAL1-A", "CHEM-A", "WRIT-A"):
        place(term, {key(term, course): None})
        monkeypatch.setitem(term_cache._states, term.pk, old)
        assert state_of(term).draft == draft_timetable(old.problem, term_data(term))
    assert term.draft_writes.count() == 2


def test_a_write_that_was_rolled_back_leaves_nothing_in_the_cache(world):
    term = world.term
    with transaction.atomic():
        place(term, {key(term, "CHEM-A"): None})
        assert state_of(term).report.unplaced
        transaction.set_rollback(True)
    place(term, {key(term, "WRIT-A"): None})
    assert state_of(term).report.unplaced == (3,)


def test_two_blocks_swap(world):
    first, second = where(world.term, "CAL1-A")
    changes = {key(world.term, "CAL1-A", 0): second, key(world.term, "CAL1-A", 1): first}
    assert place(world.term, changes) == []
    assert where(world.term, "CAL1-A") == [second, first]


def test_a_change_that_breaks_a_hard_rule_gives_way(world):
    clashing, forbidden = key(world.term, "WRIT-A"), key(world.term, "CAL1-A")
    changes = {clashing: Placed(MON, 12 * 60, "A102"), forbidden: Placed(FRI, 9 * 60, "A101")}
    assert sorted(place(world.term, changes)) == sorted(changes)
    assert where(world.term, "CHEM-A") == [Placed(MON, 11 * 60, "L1")]
    assert where(world.term, "WRIT-A")[0] is None


def test_an_invalidated_block_stays_until_its_place_is_taken(world):
    professor = world.term.professors.get(code="P1")
    professor.marks = [[WED, 0, 1440, FORBIDDEN]]
    saving.save(professor, world.admin)
    place(world.term, {key(world.term, "WRIT-A"): Placed(TUE, 8 * 60, "A102")})
    assert [found.rule for found in state_of(world.term).report.hard] == [Rule.FORBIDDEN]

    assert place(world.term, {key(world.term, "WRIT-A"): Placed(WED, 10 * 60, "A101")}) == []
    assert where(world.term, "CAL1-A") == [Placed(MON, 9 * 60, "A101"), None]
    assert state_of(world.term).report.hard == ()

import random
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from scheduling.domain import saving
from scheduling.domain.drafting import manual
from scheduling.domain.errors import Refused
from scheduling.domain.snapshot import term_data
from scheduling.domain.term_cache import state_of
from scheduling.exchange.problem import build_problem, draft_timetable
from scheduling.models import Block, Term
from solver.evaluate import evaluate
from tests.drafts import at, forbid, key, step, where
from tests.world import FRI, MON, THU, TUE, WED, make_world


def stored(term):
    """The evaluator's report on the rows themselves, past every cache."""
    data = term_data(term)
    problem = build_problem(data)
    return evaluate(problem, draft_timetable(problem, data))


def move(world, course, after, position=0):
    return manual.move(world.term, world.admin, [step(world.term, course, after, position)])


def pin(world, course, **wanted):
    term = world.term
    return manual.pin(term, world.admin, key(term, course), where(term, course)[0], wanted)


def test_a_move_is_stored_with_its_cost_and_undone_once(world):
    before = stored(world.term).cost
    edit = move(world, "CAL1-A", at(MON, 7, "A102"))
    assert where(world.term, "CAL1-A")[0] == at(MON, 7, "A102")
    assert edit.cost == stored(world.term).cost - before == 100 + 10 + 2
    edit.refresh_from_db()
    manual.undo(world.term, world.admin, edit)
    assert where(world.term, "CAL1-A")[0] == at(MON, 9, "A101")
    with pytest.raises(Refused, match="already undone"):
        manual.undo(world.term, world.admin, edit)


@pytest.mark.parametrize(
    ("course", "after", "why"),
    [
        ("CAL1-A", at(FRI, 9, "A101"), "forbidden for María Núñez"),
        ("CAL1-A", at(MON, 12, "A101"), "needs group Engineering 1"),
        ("CAL1-A", at(TUE, 9, "A102"), "needs room A102"),
        ("WRIT-A", at(MON, 12, "A102"), "needs Óscar Peña"),
        ("WRIT-A", at(THU, 10, "A101"), "overlap"),
        ("WRIT-A", at(TUE, 10, "L1"), "not of its type"),
        ("WRIT-A", at(TUE, 10, None), "needs a room"),
        ("WRIT-A", at(TUE, 10, "Demolished"), "no longer exists"),
        ("CAL1-A", at(TUE, 21, "A101"), "no longer exists"),
    ],
)
def test_a_move_that_breaks_a_hard_rule_changes_nothing(world, course, after, why):
    before = term_data(world.term)
    with pytest.raises(Refused, match=why):
        move(world, course, after)
    assert term_data(world.term) == before
    assert not world.term.draft_edits.exists()


def test_a_chain_is_all_or_nothing(world):
    term, before = world.term, term_data(world.term)
    with pytest.raises(Refused):
        manual.move(
            term,
            world.admin,
            [step(term, "CHEM-A", at(FRI, 9, "L1")), step(term, "CAL1-A", at(FRI, 15, "A101"))],
        )
    assert term_data(term) == before
    manual.move(
        term, world.admin, [step(term, "CHEM-A", at(MON, 9, "L1")), step(term, "CAL1-A", at(MON, 12, "A101"))]
    )
    assert (where(term, "CHEM-A")[0], where(term, "CAL1-A")[0]) == (at(MON, 9, "L1"), at(MON, 12, "A101"))


def test_a_move_from_a_stale_page_is_refused(world):
    late = step(world.term, "CHEM-A", at(FRI, 7, "L1"))
    move(world, "CHEM-A", at(FRI, 9, "L1"))
    with pytest.raises(Refused, match="has been moved since"):
        manual.move(world.term, world.admin, [late])
    saving.delete(world.term.courses.get(code="CHEM-A"), world.admin)
    with pytest.raises(Refused, match="no longer exists"):
        manual.move(world.term, world.admin, [late])


def test_undo_goes_back_through_the_edits_that_still_stand(world):
    term = world.term
    first, second = move(world, "CHEM-A", None), move(world, "CHEM-A", at(FRI, 9, "L1"))
    with pytest.raises(Refused, match="changed since"):
        manual.undo(term, world.admin, term.draft_edits.get(pk=first.pk))
    assert manual.last_edit(term, world.owner, state_of(term)) is None
    for expected in (second, first):
        edit = manual.last_edit(term, world.admin, state_of(term))
        assert edit == expected
        manual.undo(term, world.admin, edit)
    assert where(term, "CHEM-A") == [at(MON, 11, "L1")]


def test_undo_does_not_go_back_to_a_forbidden_day(world):
    forbid(world.term, "P1", WED)
    edit = move(world, "CAL1-A", at(THU, 9, "A101"), position=1)
    with pytest.raises(Refused, match="forbidden for"):
        manual.undo(world.term, world.admin, edit)
    edit.refresh_from_db()
    assert (edit.undone_at, stored(world.term).hard) == (None, ())


def test_each_pin_holds_its_own_half(world):
    pin(world, "CAL1-A", time=True)
    assert pin(world, "CAL1-A", time=True) is None
    with pytest.raises(Refused, match="pinned"):
        move(world, "CAL1-A", at(MON, 7, "A101"))
    move(world, "CAL1-A", at(MON, 9, "A102"))

    pin(world, "CAL1-A", room=True)
    block = Block.objects.get(uid=key(world.term, "CAL1-A"))
    assert (block.pinned_day, block.pinned_start, block.pinned_room.code) == (MON, 540, "A102")
    problem = state_of(world.term).problem
    index = [each.key for each in problem.blocks].index(str(block.uid))
    assert manual.pins_of(problem, index) == (MON, 540, "A102")
    pin(world, "CAL1-A", time=False)
    with pytest.raises(Refused, match="pinned"):
        move(world, "CAL1-A", at(MON, 9, "A101"))
    move(world, "CAL1-A", at(MON, 7, "A102"))


def test_a_pin_renews_the_cached_problem_without_reading_the_term_again(world):
    for wanted in ({"time": True}, {"room": True}, {"time": False}, {"room": False}):
        before = state_of(world.term)
        pin(world, "CHEM-A", **wanted)
        after = state_of(world.term)
        assert after.problem == build_problem(term_data(world.term)) != before.problem
        assert after.revision != before.revision
        assert after.problem.courses is before.problem.courses


def test_pins_alone_leave_few_writes_on_record(world, monkeypatch):
    monkeypatch.setattr("scheduling.domain.locks.KEPT_WRITES", 2)
    for wanted in (True, False, True, False):
        pin(world, "CHEM-A", time=wanted)
    assert world.term.draft_writes.count() == 2


def test_a_pin_comes_back_only_where_the_block_is(world):
    pin(world, "CHEM-A", time=True, room=True)
    unpinning = pin(world, "CHEM-A", time=False, room=False)
    moving = move(world, "CHEM-A", at(FRI, 9, "L1"))
    with pytest.raises(Refused, match="not where that pin"):
        manual.undo(world.term, world.admin, unpinning)
    for edit in (moving, unpinning):
        manual.undo(world.term, world.admin, world.term.draft_edits.get(pk=edit.pk))
    assert Block.objects.get(uid=key(world.term, "CHEM-A")).pinned_start == 11 * 60


def test_only_a_well_placed_block_is_pinned(world):
    forbid(world.term, "P1", MON)
    move(world, "CHEM-A", None)
    for course, why in (("CAL1-A", "breaks a hard rule"), ("CHEM-A", "Place the block")):
        with pytest.raises(Refused, match=why):
            pin(world, course, time=True)


def at_once(world, *verbs):
    """Each verb gets a thread, a connection and a Term of its own. Which of them went through?"""
    gate = Barrier(len(verbs))

    def run(verb):
        try:
            term = Term.objects.get(pk=world.term.pk)
            gate.wait()
            verb(term)
            return True
        except Refused:
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(len(verbs)) as threads:
        return list(threads.map(run, verbs))


def mover(world, course, after, position=0):
    steps = [step(world.term, course, after, position)]
    return lambda term: manual.move(term, world.admin, steps)


def test_of_two_moves_that_would_clash_one_is_stored(transactional_db):
    world = make_world()
    for hour in range(7, 19, 3):
        # They share only a professor, which no constraint of the database could notice.
        chemistry, writing = at(FRI, hour, "L1"), at(FRI, hour + 1, "A102")
        done = at_once(world, mover(world, "CHEM-A", chemistry), mover(world, "WRIT-A", writing))
        assert sorted(done) == [False, True]
        assert [
            where(world.term, "CHEM-A")[0] == chemistry,
            where(world.term, "WRIT-A")[0] == writing,
        ] == done
        assert (stored(world.term).hard, stored(world.term).unplaced) == ((), ())


def test_a_pin_and_a_move_of_one_block_take_turns(transactional_db):
    world = make_world()
    block, seen, _ = step(world.term, "CHEM-A", None)
    done = at_once(
        world,
        lambda term: manual.pin(term, world.admin, block, seen, {"time": True}),
        mover(world, "CHEM-A", at(FRI, 9, "L1")),
    )
    assert (sorted(done), stored(world.term).hard) == ([False, True], ())


def test_a_crowd_of_moves_and_undos_stores_no_violation(transactional_db):
    world, rng = make_world(), random.Random(0)
    blocks = [
        ("CAL1-A", 0, "A101"),
        ("CAL1-A", 1, "A102"),
        ("CHEM-A", 0, "L1"),
        ("WRIT-A", 0, "A101"),
        ("WRIT-A", 1, "A102"),
    ]
    done = []
    for _ in range(10):
        verbs = [
            mover(world, code, at(rng.choice((MON, TUE)), rng.randint(8, 12), room), n)
            for code, n, room in blocks
        ]
        if last := world.term.draft_edits.first():
            verbs += [lambda term, last=last: manual.undo(term, world.admin, last)] * 2
        done += at_once(world, *verbs)
        assert (stored(world.term).hard, stored(world.term).unplaced) == ((), ())
    assert 5 < sum(done) < len(done) - 5

import random
from dataclasses import replace

import pytest

from scheduling.domain.drafting.acceptance import Cause, Setback, Unseen, accept, accept_all, check
from scheduling.domain.drafting.draft import place
from scheduling.domain.entry.store import create_term
from scheduling.domain.locks import editing
from scheduling.domain.solving.runs import launch
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import (
    BlockData,
    CourseData,
    GroupData,
    Placed,
    ProfessorData,
    RoomData,
    TermData,
)
from scheduling.models import Block
from scheduling.models.runs import Goal
from solver.problem import Period
from solver.solve import Stop, solve
from tests.releases import key_of
from tests.runs import (
    draft_of,
    finish,
    forbid_day,
    give_result,
    independent_term,
    launched,
    moving,
    result_of,
)
from tests.world import FRI, MON, THU, TUE, WED

pytestmark = pytest.mark.usefixtures("db")


@pytest.fixture
def term(world):
    return world.term


@pytest.fixture
def lab(term):
    return key_of(term, "CHEM-A")


@pytest.fixture
def run(term, lab):
    """It moves Chemistry from Monday 11:00 to Friday 09:00."""
    return moving(term, ["Labs"], {lab: Placed(FRI, 540, "L1")})


def test_a_newer_move_stays_unless_the_admin_lets_it_go(term, lab, run):
    place(term, {lab: Placed(THU, 900, "L1")})
    with pytest.raises(Unseen):
        accept_all([run], None, seen="")
    assert accept(run, None) == [Setback(Cause.MOVED, "CHEM-A", Placed(THU, 900, "L1"))]
    assert draft_of(term)[lab] == Placed(THU, 900, "L1")

    seen = check(term, [run]).token
    place(term, {lab: Placed(THU, 960, "L1")})
    with pytest.raises(Unseen):
        accept_all([run], None, keep_moves=False, seen=seen)
    assert accept_all([run], None, keep_moves=False, seen=check(term, [run]).token) == []
    assert draft_of(term)[lab] == Placed(FRI, 540, "L1")


def test_a_newer_pin_stays_whatever_the_admin_chooses(term, lab, run):
    with editing(term):
        Block.objects.filter(uid=lab).update(pinned_day=MON, pinned_start=660)
    assert run.stale
    assert accept_all([run], None, keep_moves=False) == [
        Setback(Cause.PINNED, "CHEM-A", Placed(MON, 660, "L1"))
    ]
    assert draft_of(term)[lab] == Placed(MON, 660, "L1")


def test_the_run_gives_way_to_another_instance(term, lab, run):
    place(term, {key_of(term, "WRIT-A"): Placed(FRI, 600, "A102")})
    assert accept(run, None) == [Setback(Cause.CLASH, "CHEM-A", Placed(FRI, 540, "L1"), "WRIT-A")]
    assert draft_of(term)[lab] is None


def test_an_edit_rules_out_a_place(term, lab, run):
    forbid_day(term, "P2", FRI)
    assert accept(run, None) == [Setback(Cause.BROKEN, "CHEM-A", Placed(FRI, 540, "L1"), "forbidden")]


def test_a_deleted_room_rules_out_a_place(term):
    run = moving(term, ["Classrooms"], {})
    with editing(term):
        term.rooms.get(code="A102").delete()
    assert {(s.cause, s.course, s.detail) for s in accept(run, None)} == {
        (Cause.BROKEN, "WRIT-A", "wrong_room")
    }


def test_an_invalid_placement_is_not_displaced_silently(term, lab, run):
    writing = key_of(term, "WRIT-A")
    place(term, {writing: Placed(FRI, 600, "A102")})
    forbid_day(term, "P3", FRI)
    assert accept(run, None) == [Setback(Cause.DISPLACED, "WRIT-A", Placed(FRI, 600, "A102"), "CHEM-A")]
    assert (draft_of(term)[lab], draft_of(term)[writing]) == (Placed(FRI, 540, "L1"), None)


def test_deleted_and_added_blocks_are_named(term, run):
    with editing(term):
        chemistry = term.courses.get(code="CHEM-A")
        term.courses.create(code="BIO-A", space=chemistry.space).blocks.create(position=0, length=1)
        chemistry.delete()
    assert accept(run, None) == [Setback(Cause.DELETED, "CHEM-A"), Setback(Cause.ADDED, "BIO-A")]


def test_another_runs_result_is_not_taken_for_handiwork(term, lab, run):
    rival = moving(term, ["Labs"], {lab: Placed(WED, 900, "L1")})
    accept(rival, None)
    assert accept_all([run], None, seen=check(term, [run]).token) == []
    assert draft_of(term)[lab] == Placed(FRI, 540, "L1")


def test_a_move_that_a_later_run_only_kept_is_still_handiwork(term, lab, run):
    place(term, {lab: Placed(TUE, 900, "L1")})
    accept(moving(term, ["Labs"], {}), None)
    assert [setback.cause for setback in accept(run, None)] == [Cause.MOVED]


def test_taking_twice_is_taking_once(term, run):
    forbid_day(term, "P2", FRI)
    seen = check(term, [run]).token
    first = accept_all([run], None, seen=seen)
    revision = term.draft_revision
    assert accept_all([run], None, seen=seen) == first
    assert term.draft_revision == revision


def test_independent_runs_are_taken_at_once(transactional_db, queue):
    term = create_term(independent_term())
    runs = [finish(run) for run in launch(term, None, seconds=2, threads=1)]
    assert accept_all(runs, None, seen="") == []
    assert draft_of(term) == result_of(runs[0]) | result_of(runs[1])


def tight_term(rng):
    """Three spaces that share few professors and groups in a short week."""
    people = [f"X{n}" for n in range(4)]
    return TermData(
        name="Tight",
        days=(MON, TUE, WED),
        periods=tuple(Period(hour * 60, hour * 60 + 60) for hour in range(8, 12)),
        rooms=tuple(RoomData(f"{space}{n}", 30, space=space) for space in "ABC" for n in range(2)),
        professors=tuple(map(ProfessorData, people)),
        groups=tuple(map(GroupData, people)),
        courses=tuple(
            CourseData(
                f"C{n}",
                tuple(BlockData(rng.randint(1, 2)) for _ in range(rng.randint(1, 2))),
                space="ABC"[n % 3],
                professors=tuple(rng.sample(people, rng.randint(1, 2))),
                groups=tuple(rng.sample(people, rng.randint(0, 1))),
                needs_room=rng.random() > 0.1,
            )
            for n in range(12)
        ),
    )


def searched(run):
    return give_result(
        run, lambda g: solve(g.problem, Stop(moves=3000), run.seed, g.start, threads=1).timetable
    )


@pytest.mark.parametrize("seed", range(12))
def test_linked_instances_never_clash_whatever_the_order(seed):
    rng = random.Random(seed)
    term = create_term(tight_term(rng))
    pending = [searched(launched(term, [space], seed=seed)) for space in "ABC"]
    gave_way = 0
    for step in range(16):
        if step >= 3 and rng.random() < 0.5:
            spaces = rng.sample("ABC", rng.randint(1, 3))
            pending += map(searched, launch(term, None, spaces, seed=step, goal=rng.choice(Goal.values)))
        elif pending:
            run = pending.pop(rng.randrange(len(pending)))
            before, wanted = draft_of(term), result_of(run)
            setbacks = accept(run, None)
            after = draft_of(term)
            assert state_of(term).report.hard == ()
            # Nothing else changes, and each block that is not as solved is told.
            assert all(after[key] == at for key, at in before.items() if key not in wanted)
            assert len(setbacks) == sum(after[key] != at for key, at in wanted.items())
            gave_way += len(setbacks)
    assert gave_way, "the term is too easy to test anything"


@pytest.mark.parametrize("seed", range(6))
def test_runs_taken_in_turn_lose_nothing(seed):
    rng = random.Random(seed)
    data = tight_term(rng)
    term = create_term(replace(data, days=(MON, TUE, WED, THU)))
    for space in rng.choices("ABC", k=6):
        forbid_day(term, rng.choice(data.professors).code, rng.choice((WED, THU)))
        assert accept(searched(launched(term, [space], seed=seed)), None) == []


def test_a_stale_page_does_not_replace_a_result_that_somebody_took_meanwhile(term, lab, run):
    accept(moving(term, ["Labs"], {lab: Placed(THU, 900, "L1")}), None)
    with pytest.raises(Unseen):
        accept_all([run], None, seen="")
    accept_all([run], None, seen=check(term, [run]).token)
    assert draft_of(term)[lab] == Placed(FRI, 540, "L1")

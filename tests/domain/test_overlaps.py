"""The small term is published. Another, with one course, meets it in a room or a professor."""

import threading
from dataclasses import replace
from datetime import date

import pytest
from django.db import connection

from scheduling.domain import saving
from scheduling.domain.drafting import manual
from scheduling.domain.drafting.acceptance import accept
from scheduling.domain.entry import merging
from scheduling.domain.entry.flagging import check_courses
from scheduling.domain.entry.store import create_term
from scheduling.domain.entry.terms import Carried, delete_term, start_term
from scheduling.domain.errors import Refused
from scheduling.domain.locks import locked
from scheduling.domain.publishing import releases
from scheduling.domain.snapshot import term_data
from scheduling.domain.solving.run_report import open_run
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import FORBIDDEN, BlockData, Holiday, Mark, Placed
from scheduling.models import Term
from scheduling.models.runs import Goal
from scheduling.models.term import Shares
from scheduling.wording.findings import describe_finding
from scheduling.wording.violations import describe_obstacle, describe_unplaced_blocks
from solver.diagnosis import diagnose
from solver.manual.board import Board
from solver.manual.targets import targets
from solver.problem import Period
from solver.rules import Rules
from tests.drafts import at, step, where
from tests.overlaps import CALCULUS, evening
from tests.releases import move
from tests.runs import launched, solved
from tests.world import FRI, MON, THU, TUE, WED, block, small_term

MORNING = {"days": (MON,), "periods": (Period(540, 600), Period(600, 660), Period(660, 720))}


@pytest.fixture
def spring(world):
    releases.publish(world.term, None, notify=False)
    return world.term


def change(term, **values):
    term.refresh_from_db()
    vars(term).update(values)
    saving.save(term, None)


def flagged(term):
    return len(state_of(term).report.hard)


@pytest.mark.parametrize(
    ("where_", "settings", "clashes"),
    [
        (at(MON, 10, "A101"), {}, True),
        (at(MON, 11, "A101"), {}, False),
        (at(MON, 10, "a101"), {}, True),
        (at(MON, 10, "Z9"), {}, False),
        (at(MON, 10, "Z9"), {"professor": "p1"}, True),
        (at(MON, 10, "Z9"), {"professor": "P1", "rules": Rules(professor_forbidden_soft=True)}, True),
        # Other periods.
        (Placed(MON, 650, "A101"), {"periods": (Period(650, 740),)}, True),
        (Placed(MON, 660, "A101"), {"periods": (Period(570, 660), Period(660, 750))}, False),
        # Spring ends on Friday 7 May.
        (at(MON, 10, "A101"), {"first_day": date(2027, 5, 4)}, False),
        (at(WED, 10, "A101"), {"first_day": date(2027, 5, 4)}, True),
        (
            at(WED, 10, "A101"),
            {"first_day": date(2027, 5, 4), "holidays": (Holiday(date(2027, 5, 5), ""),)},
            False,
        ),
        (at(MON, 10, "A101"), {"first_day": date(2027, 5, 8)}, False),
        (at(MON, 10, "A101"), {"first_day": None}, False),
        (
            at(MON, 10, "A101"),
            {"first_day": date.min, "last_day": date.max, "time_zone": "Asia/Tokyo"},
            False,
        ),
        # Madrid is 7 hours ahead of Mexico City, and 8 from 28 March.
        (at(MON, 10, "A101"), {"time_zone": "Europe/Madrid"}, False),
        (at(MON, 16, "A101"), {"time_zone": "Europe/Madrid"}, True),
        (at(MON, 18, "A101"), {"time_zone": "Europe/Madrid"}, True),
        (at(MON, 18, "A101"), {"time_zone": "Europe/Madrid", "last_day": date(2027, 3, 26)}, False),
        (at(TUE, 0, "A101"), {"time_zone": "Asia/Tokyo", "periods": (Period(0, 60),)}, True),
        # A zone that nobody chose says nothing.
        (at(MON, 10, "A101"), {"time_zone": "UTC"}, True),
    ],
)
def test_what_clashes_is_flagged_in_the_draft_and_refused_at_publishing(spring, where_, settings, clashes):
    term = create_term(evening(where_, **settings))
    assert flagged(term) == clashes
    if clashes:
        with pytest.raises(Refused, match=r"Art \(ART\) needs .* at the same time as") as refusal:
            releases.publish(term, None, allow_clashes=False)
        assert CALCULUS in str(refusal.value)
    else:
        releases.publish(term, None)
        assert flagged(spring) == 0


def test_a_program_that_publishes_a_clash_is_told_in_the_log(spring, caplog):
    releases.publish(create_term(evening(at(MON, 10, "A101"))), None)
    assert CALCULUS in caplog.text


def test_a_class_between_two_periods_of_a_block_is_found_at_publishing(spring):
    data = evening(at(MON, 8, "A101"), periods=(Period(480, 540), Period(660, 720)))
    term = create_term(replace(data, courses=(replace(data.courses[0], blocks=(block(2, MON, 8, "A101"),)),)))
    with pytest.raises(Refused, match="On Mon 08:00–12:00, Art"):
        releases.publish(term, None, allow_clashes=False)


def test_the_draft_follows_what_the_other_term_publishes_restores_and_becomes(world):
    spring, term = world.term, create_term(evening(at(MON, 10, "A101")))
    assert flagged(term) == 0
    first = releases.publish(spring, None)
    assert flagged(term) == 1
    move(spring, "CAL1-A", THU, 14, "A101")
    assert flagged(term) == 1
    releases.publish(spring, None)
    assert flagged(term) == 0
    releases.restore(first, None)
    assert flagged(term) == 1
    change(term, first_day=date(2027, 5, 10))
    assert flagged(term) == 0
    change(spring, last_day=date(2027, 6, 1))
    move(spring, "CAL1-A", MON, 9, "A101")
    assert flagged(term) == 0
    releases.publish(spring, None)
    assert flagged(term) == 1
    delete_term(spring, world.admin)
    assert flagged(term) == 0


def test_a_room_that_one_term_has_merged_is_still_the_others(world, spring):
    term = create_term(evening(at(TUE, 10, "A101")))
    assert flagged(term) == 0
    merging.merge(*spring.rooms.filter(building="A"), world.admin)
    assert flagged(term) == 1


def test_a_release_without_dates_has_its_terms(db):
    spring = create_term(replace(small_term("2027"), first_day=None, last_day=None, time_zone="UTC"))
    releases.publish(spring, None)
    term = create_term(evening(at(MON, 10, "A101")))
    assert flagged(term) == 0
    change(spring, first_day=date(2027, 1, 11), last_day=date(2027, 5, 7))
    assert flagged(term) == 1
    change(spring, utc_chosen=True)
    assert flagged(term) == 0


def test_restoring_names_a_clash_and_changes_nothing(spring):
    move(spring, "CAL1-A", THU, 14, "A101")
    releases.publish(spring, None)
    releases.publish(create_term(evening(at(MON, 10, "A101"))), None)
    with pytest.raises(Refused, match=r"room A101 at the same time as Art \(ART\) in the term “Evening”"):
        releases.restore(spring.releases.get(number=1), None, into_draft=True, allow_clashes=False)
    assert (spring.releases.count(), where(spring, "CAL1-A")[0]) == (2, at(THU, 14, "A101"))


def test_either_term_can_say_what_it_does_not_share(spring):
    term = create_term(evening(at(MON, 10, "A101"), professor="P1"))
    for one in (term, spring):
        for shares, count in ((Shares.ROOMS, 1), (Shares.NOTHING, 0), (Shares.ALL, 2)):
            change(one, shares=shares)
            assert flagged(term) == count


def test_a_copy_keeps_its_draft_and_no_term_stores_the_others_times(world, spring):
    calendar = {name: getattr(spring, name) for name in ("first_day", "last_day", "time_zone")}
    trial = start_term(world.admin, spring, list(Carried), name="Trial", **calendar)
    assert flagged(trial)
    data, original = term_data(trial), term_data(spring)
    assert data.bookings == ()
    assert (data.rooms, data.professors, data.courses) == (
        original.rooms,
        original.professors,
        original.courses,
    )


def test_a_move_by_hand_is_refused_and_not_offered(world, spring):
    term = create_term(evening(at(FRI, 10, "A101")))
    with pytest.raises(Refused, match="needs room A101 at the same time as Cálculo I"):
        manual.move(term, world.admin, [step(term, "ART", at(MON, 10, "A101"))])
    state = state_of(term)
    closed = {t.at[:2]: t.obstacles for t in targets(Board(state.problem, state.draft), 0) if t.obstacles}
    assert closed.keys() == {(MON, 2), (MON, 3), (WED, 2), (WED, 3)}
    assert describe_obstacle(state.problem, *closed[MON, 2]) == f"Room A101 is busy with {CALCULUS}."


@pytest.mark.parametrize("goal", list(Goal))
def test_a_run_keeps_clear_even_if_forbidden_periods_are_soft(transactional_db, spring, goal):
    rules = Rules(professor_forbidden_soft=True, professor_forbidden=0)
    data = evening(at(MON, 9, "Z9"), professor="P1", rules=rules, **MORNING)
    term = create_term(data)
    assert accept(solved(term, goal=goal), None) == []
    assert where(term, "ART") == [at(MON, 11, "Z9")]


def with_blocks(data, *blocks, **course):
    return replace(data, courses=(replace(data.courses[0], blocks=blocks, **course),))


@pytest.mark.parametrize(
    "shared", [{"place": at(MON, 9, "A101")}, {"place": at(MON, 9, "Z9"), "professor": "P1"}]
)
@pytest.mark.parametrize(
    "blocks", [(BlockData(2),), (BlockData(1), BlockData(1)), (BlockData(1, pinned_time=(MON, 540)),)]
)
def test_diagnosis_and_the_checks_at_entry_name_the_other_term(spring, shared, blocks):
    term = create_term(with_blocks(evening(**shared, **MORNING), *blocks))
    problem = state_of(term).problem
    note = describe_finding(problem, diagnose(problem)[0])
    assert CALCULUS in note.text
    assert "forbidden" not in note.text
    assert "Open Mon" not in note.remedy
    assert check_courses(term, term.courses.all())[0].note[:2] == note[:2]


def test_a_run_says_why_a_block_has_no_place_after_the_other_term_is_gone(world, spring):
    data = evening(at(MON, 9, "A101"), **MORNING)
    data = with_blocks(data, BlockData(1), BlockData(1), marks=(Mark(MON, 540, 600, FORBIDDEN),))
    run = launched(create_term(data))
    delete_term(spring, world.admin)
    problem = open_run(run)[0].problem
    free = next(t.at for t in targets(Board(problem, (None, None)), 0) if not t.obstacles)
    [note] = describe_unplaced_blocks(problem, (free, None), [1])
    assert "1 in which another term has room A101" in note.text


def test_an_only_term_is_one_query(spring, django_assert_num_queries):
    state_of(spring)
    with django_assert_num_queries(1):
        state_of(spring)


def test_of_two_terms_published_at_once_the_second_is_refused(transactional_db):
    first, second = create_term(small_term()), create_term(evening(at(MON, 10, "A101")))
    refusals = []

    def publish_second():
        try:
            releases.publish(second, None, notify=False, allow_clashes=False)
        except Refused as refusal:
            refusals.append(str(refusal))
        finally:
            connection.close()

    other = threading.Thread(target=publish_second)
    with locked(first):
        releases.publish(first, None, notify=False)
        other.start()
        # Long enough to finish, if nothing held it back.
        other.join(0.5)
    other.join()
    assert CALCULUS in refusals[0]
    assert Term.objects.get(published=True) == first

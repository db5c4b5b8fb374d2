import uuid
from dataclasses import replace

import pytest
from django.utils import timezone

from scheduling.domain.drafting.acceptance import accept
from scheduling.domain.entry.store import create_term
from scheduling.domain.errors import Refused
from scheduling.domain.instances import Instance, Link, instances_of, linked_sets, total_of
from scheduling.domain.locks import editing
from scheduling.domain.solving import execution
from scheduling.domain.solving.run_report import moves_of, open_run, summary_of
from scheduling.domain.solving.runs import Busy, Origin, close_dead, launch, resume, stop
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import AVOID, Mark, Placed, TermData, unsolved
from scheduling.models.runs import Goal, Run, RunData, Status
from tests.releases import key_of
from tests.runs import (
    age_heartbeat,
    draft_of,
    endless,
    finish,
    forbid_day,
    independent_term,
    launched,
    moving,
    result_of,
    solved,
)
from tests.world import FRI, MON, TUE, WED, small_term

pytestmark = pytest.mark.usefixtures("transactional_db", "queue")


def test_instances_are_counted_as_in_table_1(world):
    assert instances_of(world.term) == [
        Instance("Classrooms", 2, 6, 2, 3, 2, (Link("Labs", 1, 1),)),
        Instance("Labs", 1, 3, 1, 1, 1, (Link("Classrooms", 1, 1),)),
    ]
    assert total_of(world.term) == Instance("", 3, 9, 3, 3, 2)


def test_a_chain_of_links_is_one_set():
    links = {"A": "C", "B": "", "C": "AD", "D": "C"}
    instances = [Instance(s, 1, 1, 1, 1, 1, tuple(Link(o, 1, 0) for o in to)) for s, to in links.items()]
    assert linked_sets(instances) == [["A", "C", "D"], ["B"]]


def test_linked_instances_are_one_job_and_independent_ones_several(world, work):
    assert [run.spaces for run in launch(world.term, world.admin, threads=1)] == [["Classrooms", "Labs"]]
    apart = create_term(independent_term())
    assert [run.spaces for run in launch(apart, world.admin, threads=1)] == [["Labs"], ["Classrooms"]]
    work()
    assert [run.status for run in Run.objects.all()] == [Status.DONE] * 3


def test_a_run_changes_nothing_until_it_is_taken():
    term = create_term(unsolved(small_term()))
    run = solved(term)
    assert not term.placements.exists()
    assert accept(run, None) == []
    assert draft_of(term) == result_of(run)
    report = state_of(term).report
    assert (report.hard, report.unplaced, report.cost) == ((), (), summary_of([run]).cost)


def test_a_term_without_courses_is_refused():
    with pytest.raises(Refused, match="no courses"):
        launch(create_term(TermData("Empty")), None)


def test_one_instance_keeps_clear_of_the_others_placements():
    """The lab's professor has Tuesday 09:00 to 14:00 alone, and teaches Writing at 10:00."""
    data = small_term()
    closed = (
        *(Mark(day, 0, 1440, "forbidden") for day in range(5) if day != TUE),
        Mark(TUE, 0, 540, "forbidden"),
        Mark(TUE, 840, 1440, "forbidden"),
    )
    data = replace(data, rooms=(*data.rooms[:2], replace(data.rooms[2], marks=closed)))
    term = create_term(data)
    lab = key_of(term, "CHEM-A")
    assert result_of(solved(term, ["Labs"])) == {lab: Placed(TUE, 660, "L1")}

    # Writing is now invalid on Tuesday, through its other professor, but it is still there.
    forbid_day(term, "P3", TUE)
    run = solved(term, ["Labs"], seed=1)
    assert result_of(run) == {lab: Placed(TUE, 660, "L1")}
    assert accept(run, None) == []
    assert draft_of(term)[key_of(term, "WRIT-A")] == Placed(TUE, 600, "A102")


def test_what_other_instances_cost_is_not_charged():
    data = small_term()
    rooms = (
        *(replace(r, capacity=1, marks=(Mark(MON, 0, 1440, AVOID),)) for r in data.rooms[:2]),
        data.rooms[2],
    )
    run = solved(create_term(replace(data, rooms=rooms)), ["Labs"])
    summary = summary_of([run])
    assert (summary.cost, summary.lectures, summary.spaces) == (0, 3, {"Labs": 0})
    assert run.curve[-1][1:] == [0, 0]


def test_the_summary_counts_rule_by_rule():
    summary = summary_of([solved(create_term(endless(small_term())))])
    missing_seats = 18 * 4 + 10 * 3 + 30 * 2
    assert (summary.units["capacity"], summary.costs["capacity"]) == (missing_seats, 5 * missing_seats)
    assert summary.cost == sum(summary.costs.values())
    assert (summary.breaking_percent, summary.spaces) == (100, {"Classrooms": 6, "Labs": 3})


def test_repair_moves_only_what_must_move(world):
    forbid_day(world.term, "P1", WED)
    run = solved(world.term, goal=Goal.REPAIR)
    (move,) = moves_of(*open_run(run))
    assert (move.course.code, move.old) == ("CAL1-A", Placed(WED, 540, "A101"))
    assert move.new.day not in (WED, FRI)
    assert summary_of([run]).moved == 1


def test_repair_from_a_release_returns_to_it(world):
    released = draft_of(world.term)
    accept(solved(world.term), None)
    assert draft_of(world.term) != released
    run = solved(world.term, goal=Goal.REPAIR, origin=Origin(1, released))
    assert (result_of(run), run.release) == (released, 1)


def test_a_report_outlives_its_courses_and_rooms(world):
    run = solved(world.term)
    before = result_of(run)
    with editing(world.term):
        world.term.courses.all().delete()
        world.term.rooms.all().delete()
    assert result_of(run) == before


def test_a_launch_sent_twice_is_one_launch(world):
    batch = uuid.uuid4()
    first = solved(world.term, batch=batch)
    assert launched(world.term, batch=batch) == first
    assert world.term.runs.count() == 1


def test_an_instance_is_solved_by_one_run_at_a_time(world):
    first = launched(world.term, ["Labs"])
    with pytest.raises(Busy, match="Run 1 is already solving Labs"):
        launched(world.term)
    assert launched(world.term, ["Classrooms"]).number == 2
    stop(Run.objects.filter(pk=first.pk))
    assert launched(world.term, ["Labs"]).number == 3
    with pytest.raises(Busy):
        resume(first)


def test_a_run_stopped_while_waiting_never_starts(world):
    run = launched(world.term)
    stop(world.term.runs.all())
    assert (finish(run).status, run.heartbeat, run.has_result) == (Status.STOPPED, None, False)


def test_a_failed_run_says_why_and_changes_nothing(world):
    before = draft_of(world.term)
    run = launched(world.term)
    RunData.objects.update(input=b"not what was stored")
    assert finish(run).status == Status.FAILED
    assert "damaged" in run.error_text
    with pytest.raises(Refused, match="no result"):
        accept(run, None)
    assert draft_of(world.term) == before


def test_a_run_given_up_for_dead_comes_back_unless_it_was_resumed(world):
    run = launched(world.term)
    world.term.runs.update(status=Status.RUNNING)
    job = execution.Solving(run)

    def give_up():
        age_heartbeat(run)
        close_dead(world.term.runs.all())
        assert world.term.runs.get().status == Status.INTERRUPTED

    give_up()
    assert job.write(status=Status.RUNNING)
    give_up()
    resume(world.term.runs.get())
    world.term.runs.update(status=Status.RUNNING)
    assert not job.write(status=Status.DONE)
    assert world.term.runs.get().status == Status.RUNNING


def test_a_resumed_repair_counts_its_moves_from_where_it_first_started(world):
    lab = key_of(world.term, "CHEM-A")
    # Another good place for the block, which only the charge for changes can undo.
    run = moving(world.term, ["Labs"], {lab: Placed(WED, 11 * 60, "L1")}, goal=Goal.REPAIR)
    world.term.runs.update(status=Status.INTERRUPTED)
    resume(run)
    assert result_of(finish(run))[lab] == draft_of(world.term)[lab]


def test_runs_behind_one_worker_share_the_time_limit():
    small, large = launch(create_term(independent_term()), None, seconds=90)
    assert execution.allot(small, workers=1) == pytest.approx(30)
    assert execution.allot(small, workers=2) == pytest.approx(90)

    def allotted_after(spent):
        since = timezone.now() - timezone.timedelta(seconds=1000)
        Run.objects.filter(pk=small.pk).update(status=Status.DONE, searching_since=since, spent=spent)
        return execution.allot(large, workers=1)

    assert allotted_after(10) == pytest.approx(80)
    assert allotted_after(90) == pytest.approx(30)

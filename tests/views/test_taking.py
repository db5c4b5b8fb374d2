"""No click on a run's page loses the draft."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from scheduling.domain.drafting import manual
from scheduling.domain.drafting.acceptance import accept
from scheduling.domain.drafting.draft import place
from scheduling.domain.entry.store import create_term
from scheduling.domain.locks import editing
from scheduling.domain.publishing import releases
from scheduling.domain.solving.execution import Solving
from scheduling.domain.solving.run_report import open_run
from scheduling.domain.solving.runs import resume
from scheduling.exchange.data import Placed
from scheduling.exchange.problem import to_timetable
from scheduling.models import Block
from scheduling.models.review import DraftUndo
from scheduling.models.runs import Run, Status
from solver.solve import Stop, solve
from tests.releases import key_of
from tests.runs import age_heartbeat, draft_of, finish, forbid_day, give_result, launched, moving
from tests.world import FRI, MON, THU, TUE, small_term

FRIDAY_LAB = Placed(FRI, 540, "L1")


@pytest.fixture
def term(world):
    return world.term


@pytest.fixture
def admin(world, client_of):
    return client_of(world.admin)


@pytest.fixture
def lab(term):
    return key_of(term, "CHEM-A")


@pytest.fixture
def writing(term):
    return key_of(term, "WRIT-A")


@pytest.fixture
def run(term, lab, writing):
    return moving(term, None, {lab: FRIDAY_LAB, writing: Placed(TUE, 900, "A102")})


def take(client, run, **data):
    return client.post(reverse("run_take", args=[run.term.slug, run.uid]), data, follow=True)


def undo_url(term):
    return reverse("draft_undo", args=[term.slug, term.draft_edits.filter(source__isnull=False).first().pk])


def pin_lab(term, lab, day, start):
    with editing(term):
        Block.objects.filter(uid=lab).update(pinned_day=day, pinned_start=start)


def assert_has_no_timetable(client, run):
    before = draft_of(run.term)
    page = client.get(run.get_absolute_url()).text
    assert "It had no timetable yet." in page
    assert "Take into the draft" not in page
    assert "has no result to take" in take(client, run).text
    assert draft_of(run.term) == before


def running(term):
    run = launched(term)
    Run.objects.update(status=Status.RUNNING)
    return Solving(run)


def test_a_run_stopped_before_its_first_move_has_no_timetable(term, lab, admin):
    pin_lab(term, lab, MON, 660)
    solving = running(term)
    solving.should_stop = True
    solving.write(status=solving.search(1))
    assert Run.objects.values_list("status", "summary").get() == (Status.STOPPED, None)
    assert_has_no_timetable(admin, solving.run)
    resume(solving.run)
    assert finish(solving.run).summary["unplaced"] == 0


def test_a_run_killed_early_has_a_real_timetable_or_none(term, admin):
    solving = running(term)
    solving.given, solving.others_cost = open_run(solving.run)[0], 0
    reports = []
    solve(solving.given.problem, Stop(moves=3000), on_progress=reports.append, threads=1)
    for report in (reports[0], reports[-1]):
        solving.note(report)
        solving.write(status=Status.RUNNING)
        age_heartbeat(solving.run)
        if report is reports[0]:
            assert_has_no_timetable(admin, solving.run)
    assert "Its best timetable was kept" in admin.get(solving.run.get_absolute_url()).text
    assert Run.objects.get().summary["unplaced"] == 0


@pytest.mark.parametrize("pinned", [False, True])
def test_a_start_that_an_earlier_version_saved_is_no_timetable(term, lab, admin, pinned):
    start = {lab: Placed(MON, 660, "L1")} if pinned else {}
    run = give_result(launched(term), lambda given: to_timetable(given.problem, start))
    curve = [[0.0, 0, run.summary["unplaced"]], [0.4, 810, 0]]
    Run.objects.update(status=Status.INTERRUPTED, curve=curve)
    assert_has_no_timetable(admin, run)


def test_a_result_that_unplaces_blocks_asks_first(term, lab, writing, admin):
    before = draft_of(term)
    run = moving(term, None, {lab: None, writing: None})
    page = take(admin, run)
    assert "2 blocks that have a place in the draft would be left unplaced." in page.text
    assert draft_of(term) == before
    take(admin, run, seen=page.context["check"].token)
    assert draft_of(term) == before | {lab: None, writing: None}
    admin.post(undo_url(term))
    assert draft_of(term) == before


def test_what_another_term_has_published_since_the_launch_is_taken(run, admin):
    releases.publish(create_term(small_term("Other")), None, notify=False)
    assert "3 blocks that have a place in the draft would be left unplaced." in take(admin, run).text


def test_giving_up_moves_says_what_that_unplaces(term, lab, admin):
    run = moving(term, None, {lab: None})
    place(term, {lab: FRIDAY_LAB})
    assert "Then 1 block in all would lose its place." in take(admin, run).text


def test_a_taking_is_undone_from_its_page_or_the_history_and_can_be_taken_again(term, run, admin):
    before = draft_of(term)
    page, after = take(admin, run), draft_of(term)
    with CaptureQueriesContext(connection) as queries:
        history = admin.get(reverse("draft_history", args=[term.slug]))
    assert not any(DraftUndo._meta.db_table in query["sql"] for query in queries)
    assert undo_url(term) in page.text
    assert undo_url(term) in history.text

    assert "Undone: Run 1 was taken" in admin.post(undo_url(term), follow=True).text
    assert "already undone" in admin.post(undo_url(term), follow=True).text
    assert (draft_of(term), Run.objects.get().accepted_at) == (before, None)
    take(admin, run)
    assert draft_of(term) == after != before


def test_takings_are_undone_one_after_another(term, lab, run, admin):
    drafts = []
    for taken in (run, moving(term, None, {lab: Placed(THU, 900, "L1")}), run):
        drafts.append(draft_of(term))
        accept(taken, None)
    for edit, still_taken in zip(term.draft_edits.all(), ({1, 2}, {1}, set()), strict=True):
        admin.post(reverse("draft_undo", args=[term.slug, edit.pk]))
        assert draft_of(term) == drafts.pop()
        assert {run.number for run in term.runs.exclude(accepted_at=None)} == still_taken


@pytest.mark.parametrize(
    ("since", "said", "ends"),
    [
        (lambda t, lab: place(t, {lab: Placed(THU, 900, "L1")}), "stays where it is", Placed(THU, 900, "L1")),
        (lambda t, lab: pin_lab(t, lab, FRI, 540), "stays where it is", FRIDAY_LAB),
        (lambda t, lab: forbid_day(t, "P2", MON), "1 block is left unplaced", None),
    ],
)
def test_an_undo_that_cannot_be_exact_asks_first(term, lab, run, admin, since, said, ends):
    before = draft_of(term)
    take(admin, run)
    since(term, lab)
    meanwhile = draft_of(term)
    page = admin.post(undo_url(term), {"seen": "stale"})
    assert said in page.text
    assert "1 block goes back" in page.text
    assert (draft_of(term), term.draft_edits.get().undone_at) == (meanwhile, None)
    admin.post(undo_url(term), {"seen": page.context["outcome"].token})
    assert draft_of(term) == before | {lab: ends}


def test_a_deleted_course_does_not_stand_in_the_way(world, term, lab, run):
    before = draft_of(term)
    accept(run, None)
    with editing(term):
        term.courses.get(code="CHEM-A").delete()
    manual.undo(term, world.admin, term.draft_edits.get())
    assert draft_of(term) | {lab: before[lab]} == before

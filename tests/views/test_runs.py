import re
from dataclasses import replace
from html import unescape

import pytest
from django.db import IntegrityError, connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from scheduling.domain.drafting.acceptance import accept
from scheduling.domain.drafting.draft import place
from scheduling.domain.drafting.manual import Step, move
from scheduling.domain.entry.store import create_term
from scheduling.domain.locks import editing
from scheduling.domain.publishing.releases import publish
from scheduling.domain.solving.run_report import open_run
from scheduling.domain.solving.runs import launch
from scheduling.exchange.data import BlockData, CourseData, Placed, TermData, unsolved
from scheduling.exchange.problem import to_placed
from scheduling.models import Block
from scheduling.models.runs import Run, RunData, Status
from solver.controls import MAX_SECONDS, MAX_THREADS
from tests.releases import key_of
from tests.runs import (
    SETTINGS,
    draft_of,
    finish,
    forbid_day,
    give_result,
    independent_term,
    launched,
    moving,
    result_of,
)
from tests.world import FRI, MON, THU, WED, small_term

pytestmark = pytest.mark.usefixtures("db", "queue")
MARKUP = '<img src=x onerror="alert(1)">\n=1+1 %(x)s {{ 7 }}'


@pytest.fixture
def term(world):
    return world.term


@pytest.fixture
def admin(world, client_of):
    return client_of(world.admin)


def url(name, term, *args):
    return reverse(name, args=[term.slug, *args])


def words(response):
    assert response.status_code == 200
    return " ".join(unescape(strip_tags(response.text.replace("<", " <"))).split())


def test_instances_read_like_table_1(admin, term):
    page = words(admin.get(url("instances", term)))
    assert "Classrooms Linked to Labs 2 6 2 3 2 All" in page
    assert "Total 3 9 3 3 2" in page


def test_the_next_step_follows_the_term(admin, term):
    def advice(of=term):
        return words(admin.get(url("next_step", of)))

    assert "no courses yet" in advice(create_term(TermData("Empty")))
    assert "Nothing is placed yet" in advice(create_term(unsolved(small_term("New"))))
    assert "Go on to publish" in advice()
    publish(term, None)
    assert "published, as release 1" in advice()
    run = launched(term)
    assert "waiting for a worker" in advice()
    give_result(run, lambda given: (None, *given.draft[1:]))
    assert "A result is ready" in advice()
    accept(run, None)
    assert "2 lectures have no place" in advice()
    forbid_day(term, "P1", WED)
    assert "1 block of the draft breaks a hard rule" in advice()


def test_the_diagnosis_names_the_cause_for_the_chosen_instance(admin, term):
    assert "Nothing was found" in words(admin.get(url("diagnosis", term)))
    for day in range(4):
        forbid_day(term, "P1", day)
    page = admin.get(url("diagnosis", term))
    assert "complete timetable impossible" in words(page)
    assert "María Núñez" in page.text
    assert f"{url('form_for', term, 'professor')}?code=P1" in page.text
    assert "Nothing was found" in words(admin.get(url("diagnosis", term), {"space": "Labs"}))


def test_the_launch_page_warns_of_moves_by_hand(admin, world, term):
    assert "moved by hand" not in words(admin.get(url("run_new", term)))
    move(term, world.admin, [Step(key_of(term, "CHEM-A"), Placed(MON, 660, "L1"), Placed(FRI, 540, "L1"))])
    assert "moved by hand" in words(admin.get(url("run_new", term)))


def test_a_term_that_cannot_be_read_says_why_and_launches_nothing(admin, term):
    with editing(term):
        Block.objects.filter(uid=key_of(term, "CHEM-A")).update(pinned_day=MON, pinned_start=5)
    for page in (admin.get(url("diagnosis", term)), admin.post(url("run_new", term), SETTINGS)):
        assert "CHEM-A is pinned to Mon at 00:05" in words(page)
    assert not term.runs.exists()


@pytest.mark.parametrize(
    "wrong",
    [
        {"seconds": 0},
        {"seconds": MAX_SECONDS + 1},
        {"threads": 0},
        {"threads": MAX_THREADS + 1},
        {"seed": 10**30},
        {"space": "\0"},
        {"method": "guess"},
        {"batch": "x"},
        {"release": 9},
        {"method": "permutation", "goal": "repair"},
    ],
    ids=str,
)
def test_settings_have_limits(admin, term, wrong):
    page = admin.post(url("run_new", term), SETTINGS | wrong)
    ((field, (error,)),) = page.context["form"].errors.items()
    assert field in wrong
    assert error in unescape(page.text)
    assert not term.runs.exists()


@pytest.mark.parametrize("wrong", [{"seconds": MAX_SECONDS + 1}, {"threads": MAX_THREADS + 1}])
def test_the_database_keeps_the_limits_too(term, wrong):
    with pytest.raises(IntegrityError):
        launched(term, **wrong)


@pytest.mark.parametrize("method", ["anneal", "permutation"])
def test_launch_watch_and_take(transactional_db, admin, method):
    term = create_term(unsolved(small_term("New")))
    assert "No worker is running" in words(
        admin.post(url("run_new", term), SETTINGS | {"method": method}, follow=True)
    )
    run = term.runs.get()
    assert "HX-Refresh" not in admin.get(url("run_progress", term, run.uid))
    assert finish(run).method == method
    assert admin.get(url("run_progress", term, run.uid))["HX-Refresh"] == "true"
    page = admin.get(run.get_absolute_url())
    assert "9 of 9 lectures placed" in words(page)
    assert "<polyline" in page.text
    assert "was taken into the draft" in words(admin.post(url("run_take", term, run.uid), follow=True))
    assert draft_of(term) == result_of(run)


def test_independent_instances_are_watched_stopped_and_resumed_together(admin):
    term = create_term(independent_term())
    assert "Runs 1 to 2" in words(admin.post(url("run_new", term), SETTINGS, follow=True))
    batch = term.runs.first().batch
    for action, status in (("run_stop", Status.STOPPED), ("run_resume", Status.QUEUED)):
        admin.post(url(action, term, batch))
        assert [run.status for run in term.runs.all()] == [status] * 2


def test_a_repair_starts_from_the_chosen_release(admin, term):
    released = draft_of(term)
    publish(term, None)
    place(term, {key_of(term, "CHEM-A"): Placed(FRI, 540, "L1")})
    admin.post(url("run_new", term), SETTINGS | {"goal": "repair", "release": 1})
    run = term.runs.get()
    given, _ = open_run(run)
    assert to_placed(given.problem, given.start) == released
    give_result(run, lambda given: given.draft)
    assert "CHEM-A Chemistry Mon 11:00, L1 Fri 09:00, L1" in words(
        admin.get(url("run_notes", term, run.uid, "moved"))
    )


def test_each_violation_and_unplaced_block_is_a_sentence_with_a_link(admin, term):
    run = moving(term, None, {key_of(term, "WRIT-A"): Placed(THU, 480, "A101"), key_of(term, "CHEM-A"): None})
    report = words(admin.get(run.get_absolute_url()))
    assert "A missing seat in a lecture. Units: 10 Cost: 50" in report
    for topic, course in (("capacity", "WRIT-A"), ("same_room", "WRIT-A"), ("unplaced", "CHEM-A")):
        page = admin.get(url("run_notes", term, run.uid, topic))
        (note,) = page.context["notes"]
        assert course in note.text
        assert url("form_for", term, note.kind) in page.text
        assert "Show in the draft" not in page.text
    accept(run, None)
    assert "Show in the draft" in admin.get(url("run_notes", term, run.uid, "capacity")).text
    assert admin.get(url("run_notes", term, run.uid, "nonsense")).status_code == 404


def test_sentences_are_paged_across_the_runs_of_a_launch(admin):
    courses = tuple(CourseData(f"{s}{n}", (BlockData(1),), space=s) for s in "XY" for n in range(7))
    term = create_term(TermData("Roomless", courses=courses))
    runs = [give_result(run, lambda given: given.draft) for run in launch(term, None)]
    pages = [admin.get(url("run_notes", term, runs[0].batch, "unplaced"), {"page": n}) for n in (1, 2)]
    assert [note.code for page in pages for note in page.context["notes"]] == [c.code for c in courses]
    assert "11 to 14 of 14" in words(pages[1])


def test_a_failed_run_says_why(transactional_db, admin, term):
    run = launched(term)
    RunData.objects.update(input=b"damaged")
    page = words(admin.get(finish(run).get_absolute_url()))
    assert "The stored data of this run is damaged." in page
    assert "Take into the draft" not in page
    assert "has no result to take" in words(admin.post(url("run_take", term, run.uid), follow=True))


def test_a_stale_run_shows_what_gives_way_before_it_is_taken(admin, term):
    lab = key_of(term, "CHEM-A")
    run = moving(term, ["Labs"], {lab: Placed(FRI, 540, "L1")})
    forbid_day(term, "P2", FRI)
    assert "Stale" in words(admin.get(url("runs", term)))
    page = admin.post(url("run_take", term, run.uid), follow=True)
    assert "CHEM-A · Fri 09:00, L1: Forbidden periods" in words(page)
    assert draft_of(term)[lab] == Placed(MON, 660, "L1")

    seen = re.search(r'name="seen" value="(.*?)"', page.text)[1]
    page = admin.post(url("run_take", term, run.uid), {"seen": seen}, follow=True)
    assert "What did not enter the draft as solved" in words(page)
    assert draft_of(term)[lab] is None


def test_the_draft_can_go_back_to_an_earlier_result(admin, term):
    lab = key_of(term, "CHEM-A")
    first, second = (moving(term, ["Labs"], {lab: Placed(FRI, start, "L1")}) for start in (540, 900))
    for run in (first, second):
        accept(run, None)
    assert "Go back to this result" in words(admin.get(first.get_absolute_url()))
    seen = admin.get(url("run_take", term, first.uid)).context["check"].token
    admin.post(url("run_take", term, first.uid), {"seen": seen})
    assert draft_of(term)[lab] == Placed(FRI, 540, "L1")
    assert "Go back to this result" in words(admin.get(second.get_absolute_url()))


def test_two_runs_are_compared_rule_by_rule(admin, term):
    older = moving(term, None, {key_of(term, "WRIT-A"): Placed(WED, 480, "A101")})
    newer = moving(term, None, {key_of(term, "CHEM-A"): Placed(MON, 780, "L1")})
    assert "Compare with run 1" in words(admin.get(newer.get_absolute_url()))
    page = words(admin.get(url("run_compare", term), {"run": [newer.uid, older.uid]}))
    for line in ("Enough seats 10 0 −10", "Gaps in a group's day 0 2 +2", "Cost 60 2 −58", "load 0 0 ="):
        assert line in page
    for wrong in ([], [older.uid], [older.uid, "\0"], [older.uid, launched(term).uid]):
        assert "Tick exactly two" in words(admin.get(url("run_compare", term), {"run": wrong}, follow=True))


def test_a_run_is_found_only_in_its_own_term(admin, term):
    other = create_term(small_term("Other"))
    assert admin.get(url("run", other, launched(term).uid)).status_code == 404


def test_runs_are_searched_filtered_and_sorted(admin, term):
    def numbers(**query):
        return [row.record.number for row in admin.get(url("runs", term), query).context["table"].rows]

    moving(term, ["Labs"], {key_of(term, "CHEM-A"): Placed(MON, 780, "L1")})
    moving(term, ["Classrooms"], {key_of(term, "WRIT-A"): Placed(WED, 480, "A101")})
    assert numbers(sort="cost") == [1, 2]
    launched(term, ["Labs"])
    assert numbers(q="LÁBS\0") == [3, 1]
    assert numbers(status="queued") == [3]
    assert numbers(status="\0", sort="\0", page=10**30) == [3, 2, 1]


def test_room_use_counts_hours_and_seats(admin, term):
    page = admin.get(url("room_use", term))
    for line in ("A101 A Classrooms 30 4 75 5% 93%", "Classrooms 2 80 6 150 4% 87%", "09:00 33% 1/3 0% 0/3"):
        assert line in words(page)
    page = words(admin.get(url("room_use", term), {"space": "Labs", "q": "l1"}))
    assert "11:00 100% 1/1" in page
    assert "A101" not in page


def test_a_closed_room_is_neither_open_nor_in_use(admin, term):
    with editing(term):
        term.rooms.filter(code="L1").update(marks=[[MON, 0, 720, "forbidden"]])
    page = words(admin.get(url("room_use", term), {"space": "Labs"}))
    assert "11:00 Closed" in page
    assert "L1 B Labs 24 2 70 3% 83%" in page


def every_page(term):
    one, other = term.runs.filter(status=Status.DONE)[:2]
    return [
        *(url(name, term) for name in ("instances", "runs", "run_new", "diagnosis", "room_use")),
        *(url(name, term, one.uid) for name in ("run", "run_recheck", "run_take")),
        *(url("run_notes", term, one.uid, topic) for topic in ("capacity", "unplaced", "moved")),
        f"{url('run_compare', term)}?run={one.uid}&run={other.uid}",
    ]


@pytest.mark.parametrize("value", ["0", "-1", "9" * 30, "\0", "actions", "-run"], ids=repr)
def test_any_query_string_is_answered(admin, term, value):
    for _ in range(2):
        moving(term, None, {})
    names = ("page", "per_page", "sort", "space", "goal", "release", "q", "status")
    query = {prefix + name: value for name in names for prefix in ("", "spaces-")}
    for address in every_page(term)[:-1]:
        assert admin.get(address, query).status_code == 200


def test_names_stay_text(admin):
    data = small_term("Marked")
    rooms = (*data.rooms[:2], replace(data.rooms[2], code=MARKUP, building=MARKUP, space=MARKUP, capacity=1))
    blocks = tuple(replace(b, placed=Placed(MON, 660, MARKUP)) for b in data.courses[1].blocks)
    course = replace(data.courses[1], code=MARKUP, name=MARKUP, space=MARKUP, blocks=blocks)
    term = create_term(replace(data, rooms=rooms, courses=(data.courses[0], course, data.courses[2])))
    for _ in range(2):
        run = moving(term, None, {key_of(term, MARKUP): Placed(FRI, 540, MARKUP)}, goal="repair")
    forbid_day(term, "P2", FRI)
    pages = {address: admin.get(address).text for address in every_page(term)}
    assert not any("<img src=x" in page for page in pages.values())
    plain = {address for address, page in pages.items() if "&lt;img src=x" not in page}
    assert plain == {url("run_notes", term, run.uid, "unplaced"), every_page(term)[-1]}
    assert admin.post(url("run_new", term), SETTINGS | {"space": MARKUP}).status_code == 302


def test_query_counts_do_not_grow_with_rows(admin, term):
    def count():
        for address in every_page(term):
            admin.get(address)
        with CaptureQueriesContext(connection) as queries:
            for address in every_page(term):
                admin.get(address)
        return len(queries)

    def add(numbers):
        for number in numbers:
            with editing(term):
                space = term.spaces.create(code=f"S{number}")
                term.rooms.create(code=f"R{number}", capacity=9, space=space)
                term.courses.create(code=f"C{number}", space=space).blocks.create(position=0, length=1)
            give_result(*launch(term, None, [space.code]), lambda given: given.draft)

    add(range(2))
    few = count()
    add(range(2, 8))
    assert Run.objects.count() == 8
    assert count() == few

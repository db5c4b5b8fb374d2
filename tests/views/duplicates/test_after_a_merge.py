"""What releases, imports and copies of the term make of a merge."""

import pytest
from django.urls import reverse

from scheduling.domain import duplicates
from scheduling.domain.drafting import manual
from scheduling.domain.drafting.acceptance import accept
from scheduling.domain.drafting.takings import undo_taking
from scheduling.domain.entry import merging
from scheduling.domain.entry.terms import Carried, start_term
from scheduling.domain.people import links
from scheduling.domain.publishing import releases
from tests.domain.test_importing import plan_of, run
from tests.drafts import at, step, where
from tests.releases import key_of, move, week_url
from tests.runs import moving
from tests.views.duplicates.steps import PAIRS, merge_all, twin_term, two
from tests.views.workspace.steps import Person, text_of
from tests.world import FRI, MON, THU, TUE


@pytest.fixture
def term(world):
    return twin_term(THU)


def test_nobody_is_told_of_a_merge_and_an_earlier_release_comes_back(term, world, client_of):
    first = releases.publish(term, None, notify=False)
    move(term, "TWIN-A", TUE, 16, "a101", position=1)
    releases.publish(term, None, notify=False)
    merge_all(term, world.admin)
    assert releases.propose(term)[0].changes == []
    third = releases.publish(term, None)
    assert (third.changed, third.notices.count()) == (0, 0)
    page = text_of(client_of(None).get(week_url(term, "group", "g1")))
    assert "moves from Tue 15:00–16:00, A101" in page
    assert "removed" not in page
    assert len(releases.propose_again(first, third).changes) == 1
    assert releases.put_back(first, None) == 0
    assert where(term, "TWIN-A") == [at(THU, 9, "A101"), at(TUE, 15, "A101")]


def test_a_pinned_block_that_lost_its_room_is_not_said_to_be_at_the_wrong_time(term, world):
    move(term, "CAL1-A", TUE, 15, "A101")
    clashes = [note.text for note in merging.merge(*two(term, "room"), world.admin).clashes]
    assert "Twin course (TWIN-A) is pinned to a room, and has none on Tue 15:00–16:00." in clashes


def test_a_move_from_before_a_merge_is_undone_in_the_merged_room(term, world):
    manual.move(term, world.admin, [step(term, "TWIN-A", at(THU, 14, "A102"))])
    merge_all(term, world.admin)
    manual.undo(term, world.admin, term.draft_edits.get())
    assert where(term, "TWIN-A")[0] == at(THU, 9, "A101")


def test_a_professor_sees_both_weeks_before_the_next_release(term, world, client_of):
    releases.publish(term, None, notify=False)
    tokens = [links.token_for_mail(term, code) for code in PAIRS["professor"]]
    merging.merge(*reversed(two(term, "professor")), world.admin)
    pages = [client_of(None).get(reverse("private_week", args=[token])) for token in tokens]
    for page in (*pages, client_of(world.professor).get(reverse("my_week", args=[term.slug]))):
        assert "Twin course" in text_of(page)
        assert "Cálculo" in text_of(page)


def test_old_codes_and_verdicts_hold_in_imports_and_in_a_copy(term, world):
    merging.merge(*two(term, "professor"), world.admin)
    merging.merge(*two(term, "room"), world.admin)
    duplicates.set_differing(term, "group", [[row.pk for row in two(term, "group")]])
    copy = start_term(world.admin, term, [Carried.COURSES], name="Next")
    files = {
        "courses": "course,lectures,professors\nN,1,p1\nM,1,M. Núñez",
        "pins": "course,room\nN,a101",
        "groups": "group,name\ng1,Evening",
    }
    for each in (term, copy):
        assert duplicates.likely_pairs(each)[0] == []
        assert plan_of(files, each, world.admin).reading.notes == [
            "These were merged, so each is read as the one that was kept: p1 → P1, a101 → A101."
        ]
        run(files, each, world.admin)
        assert each.professors.get(code="P1").courses.filter(code__in="NM").count() == 2
        assert each.courses.get(code="N").blocks.get().pinned_room.code == "A101"


def test_a_result_from_before_a_merge_is_taken_and_undone_in_the_merged_room(term, world):
    before, moved = where(term, "TWIN-A"), at(THU, 14, "a101")
    result = moving(term, None, {key_of(term, "TWIN-A"): moved})
    accept(result, world.admin)
    merging.merge(*two(term, "room"), world.admin)
    undo_taking(term, world.admin, term.draft_edits.get())
    assert where(term, "TWIN-A") == [place._replace(room="A101") for place in before]
    assert accept(result, world.admin) == []
    assert where(term, "TWIN-A")[0] == moved._replace(room="A101")


def test_the_finder_offers_neither_twin_while_one_is_in_use(term, world, client):
    releases.publish(term, None, notify=False)
    merging.merge(*two(term, "room"), world.admin)
    for day, free in ((MON, {"A102", "L1"}), (THU, {"A102", "L1"}), (TUE, {"A101", "a101", "A102", "L1"})):
        page = client.get(reverse("free_rooms", args=[term.slug]), {"day": day, "start": 540, "end": 600})
        assert {row.record.code for row in page.context["table"].rows} == free


def test_periods_under_the_old_code_alone_are_added(term, world):
    merging.merge(*two(term, "professor"), world.admin)
    for code, days in (("p1", [MON, TUE, FRI]), ("P1", [MON])):
        run({"unavailable": f"kind,code,day\nprofessor,{code},Mon"}, term, world.admin)
        assert sorted(mark[0] for mark in term.professors.get(code="P1").marks) == days


def test_a_doubtful_merge_is_questioned_and_its_history_says_what_moved(term, world, client_of):
    admin, keys = Person(client_of(world.admin), term), dict(term.professors.values_list("code", "pk"))
    assert "do not look alike" not in admin.read("merge", "professor", kept=keys["P1"], gone=keys["p1"])
    merging.merge(*term.professors.filter(code__in=["P3", "p1"]).order_by("pk"), world.admin)
    assert "<b>Room requests:</b> TWIN-A" in admin.read("history")
    term.courses.get(code="TWIN-A").professors.clear()
    term.professors.filter(code="P1").update(account=world.professor)
    page = admin.read("merge", "professor", kept=keys["P1"], gone=keys["P3"])
    assert "do not look alike" in page
    assert "does not teach TWIN-A, so that reason may be somebody else's" in page

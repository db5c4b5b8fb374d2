"""The editor with patterns, weeks, parts, second rooms, shared rooms and other codes."""

import pytest

from scheduling.domain import saving
from scheduling.domain.drafting.draft import place
from scheduling.domain.entry.store import create_term
from scheduling.domain.term_cache import state_of
from scheduling.models import Faculty
from tests.drafts import at, forbid, key, meeting, varied_term, where
from tests.views.editor.test_week import offers, said, time
from tests.world import FRI, MON, THU, TUE, WED


@pytest.fixture
def term(world):
    world.term = create_term(varied_term())
    return world.term


@pytest.fixture
def choose(term, admin, url):
    return lambda course, **query: admin.get(url("draft_week", block=key(term, course), **query))


@pytest.fixture
def press(term, admin, url):
    """Posts a ticket, and answers with what the page then says."""

    def post(ticket, route="draft_move", **fields):
        target = url(route, kind="course", code="HIST")
        return said(admin.post(target, {"ticket": ticket, **fields}, follow=True))

    return post


@pytest.fixture
def undo(term, admin, url):
    def last():
        edit = term.draft_edits.filter(undone_at=None).first()
        assert "was undone" in said(admin.post(url("draft_undo", edit.pk), follow=True))

    return last


def meetings(days, start, end, room):
    return [meeting(day, start, end, room) for day in days]


def held(term, code):
    return sorted(filter(None, where(term, code)))


def titles(page):
    return [block["data"]["course"].code for day in page.context["grid"]["days"] for block in day["blocks"]]


def test_a_patterned_course_moves_with_its_second_room_and_comes_back(term, admin, url, choose, press, undo):
    before = where(term, "HIST"), where(term, "HIST-2")
    times = offers(choose("HIST"))
    assert time(TUE, 9) not in times
    assert times[time(TUE, 10)] == times[time(THU, 10)]
    assert times[time(THU, 10)].text.startswith("Tue/Thu 10:30–11:45, A1 + A2: ")
    press(times[time(THU, 10)].ticket)
    assert "from Mon/Wed 09:00–10:15, A1 to Tue/Thu 10:30–11:45, A1" in admin.get(url("draft_history")).text
    assert held(term, "HIST") == meetings((TUE, THU), 630, 705, "A1")
    assert held(term, "HIST-2") == meetings((TUE, THU), 630, 705, "A2")
    assert "has been moved since" in press(times[time(FRI, 15)].ticket)
    undo()
    assert (where(term, "HIST"), where(term, "HIST-2")) == before


def test_a_course_takes_rows_of_more_days_and_of_fewer(term, admin, url, choose, press, undo):
    press(offers(choose("HIST"))[time(FRI, 15)].ticket)
    assert held(term, "HIST") == meetings((MON, WED, FRI), 900, 950, "A1")
    assert not offers(choose("HIST"))[time(THU, 18)].ticket
    _twice, once = choose("HIST", pick="3-11").context["picks"]
    press(once.offer.ticket)
    assert held(term, "HIST-2") == meetings((THU,), 1080, 1250, "A2")
    assert not admin.get(url("draft_week", kind="course", code="HIST")).context["unplaced"]
    assert admin.get(url("draft")).context["unplaced"] == 0
    undo()
    assert held(term, "HIST") == meetings((MON, WED, FRI), 900, 950, "A1")


def test_a_chain_moves_an_online_class_out_of_a_patterns_way(term, choose, press):
    page = choose("HIST", at="0-5")
    assert "busy with Web design" in page.context["asked_time"].text
    press(page.context["suggestions"][0].offer.ticket)
    assert held(term, "HIST") == meetings((MON, WED), 750, 825, "A1")
    [online] = where(term, "WEB")
    assert online.room is None
    assert online != at(WED, 13, None)
    assert "https://meet.example.org/web" in choose("WEB").text


def test_a_part_keeps_off_its_course_or_moves_it(term, choose, press):
    page = choose("HIST-L", at="0-3")
    assert "It is a part of History (HIST), which meets then." in page.context["asked_time"].text
    press(page.context["suggestions"][0].offer.ticket)
    assert where(term, "HIST-L") == [at(MON, 10, "L1").having(weeks="odd")]
    assert held(term, "HIST")[0].start == held(term, "HIST-2")[0].start != 540
    assert not state_of(term).report.hard


def test_odd_or_even_changes_weeks_to_share_a_room(term, choose, press, undo):
    offer = offers(choose("HIST-L"))[time(THU, 14)]
    assert offer.text.startswith("Only if the course changes to even weeks.")
    press(offer.ticket)
    assert where(term, "HIST-L") == [at(THU, 14, "L1").having(weeks="even")]
    assert where(term, "OPT") == [at(THU, 14, "L1")]
    [back] = choose("HIST-L").context["other_weeks"]
    assert back.offer.tone == "taken"
    assert "Optics" in back.offer.text
    assert choose("HIST-L", at=back.name).context["suggestions"]
    undo()
    assert where(term, "HIST-L") == [at(TUE, 14, "L1").having(weeks="odd")]
    press(choose("HIST-L").context["other_weeks"][0].offer.ticket)
    assert where(term, "HIST-L") == [at(TUE, 14, "L1").having(weeks="even")]


def test_a_shared_room_takes_a_second_class(term, choose, press):
    press(offers(choose("JUMP"))[time(FRI, 8)].ticket)
    assert where(term, "JUMP") == where(term, "RUN") == [at(FRI, 8, "Field")]


def test_a_pin_holds_a_whole_course_and_its_weeks(term, choose, press, undo):
    assert "pinned to Mon/Wed 09:00–10:15." in press(choose("HIST").context["ticket"], "draft_pin", time="on")
    assert not any(offer.ticket for offer in offers(choose("HIST-2")).values())
    press(choose("HIST-L").context["ticket"], "draft_pin", time="on")
    assert not choose("HIST-L").context["other_weeks"][0].offer.ticket
    assert term.courses.get(code="HIST-L").blocks.get().pinned_weeks == "odd"
    undo()
    undo()
    assert not any(block.pinned_time for block in state_of(term).problem.blocks)


def test_a_pinned_room_holds_on_the_days_that_a_course_gains(term, choose, press, undo):
    press(choose("HIST").context["ticket"], "draft_pin", room="on")
    press(choose("HIST").context["ticket"], "draft_pin", room="off")
    undo()
    assert [block.pinned_room.code for block in term.courses.get(code="HIST-2").blocks.all()] == ["A2"] * 3
    assert offers(choose("HIST"))[time(FRI, 15)].ticket


def test_a_course_is_taken_out_explained_and_placed_as_one_thing(term, admin, url, choose, press):
    press(choose("HIST").context["ticket"])
    assert held(term, "HIST") == held(term, "HIST-2") == []
    page = choose("HIST")
    assert len(page.context["unplaced"]) == 1
    press(offers(page)[time(TUE, 10)].ticket)
    assert len(held(term, "HIST")) == len(held(term, "HIST-2")) == 2

    press(choose("HIST").context["ticket"])
    forbid(term, "P2", THU, FRI)
    place(term, {key(term, "HIST-L"): at(MON, 10, "L1")})
    [note] = admin.get(url("draft", show="unplaced")).context["notes"]
    assert note.text.startswith("No time of the pattern “Standard” is open for History (HIST).")
    assert "4 forbidden for Óscar Peña" in note.text


def test_the_week_shows_the_whole_term_and_steps_to_one_week(term, admin, url, choose):
    def lab(**query):
        return admin.get(url("draft_week", kind="room", code="L1", **query))

    assert titles(lab()) == titles(lab(week=3)) == ["HIST-L", "OPT"]
    assert lab().text.count(">Odd weeks<") == 2
    assert titles(lab(week=2)) == []
    assert "This term has no week “99”" in lab(week=99).text
    page = choose("HIST-L", kind="room", code="L1", week=2)
    assert titles(page) == ["HIST-L"]
    assert "Not in this week" in page.text
    moved = admin.post(url("draft_move", week=2), {"ticket": offers(page)[time(FRI, 9)].ticket})
    assert moved.url.endswith("week=2")


def test_a_course_is_found_under_its_other_code(term, admin, url, choose):
    for text in ("pol-7", "politics"):
        assert "code=HIST" in admin.get(url("draft_weeks", q=text)).text
    assert "POL-7" in admin.get(url("draft_weeks", q="politics")).text
    assert "Also listed as POL-7" in choose("HIST").text


def test_a_coordinator_sees_only_the_times_of_another_facultys_part(term, owner, url):
    term.courses.filter(code="HIST-L").update(faculty=Faculty.objects.get(name="Humanities"))
    page = owner.get(url("draft_week", kind="course", code="HIST"))
    assert "Another faculty" in page.text
    assert "Odd weeks" in page.text
    assert "Archives" not in page.text


def test_a_class_in_two_rooms_is_one_block_and_leads_to_each_room(term, admin, url, choose):
    page = choose("HIST")
    assert titles(page) == ["HIST", "HIST-L", "HIST"]
    assert "A1 + A2" in page.text
    [link] = [link for name, link in page.context["weeks"] if name == "History (HIST-2)"]
    page = admin.get(f"{url('draft_week')}?{link}")
    assert titles(page) == ["HIST-2", "HIST-L", "HIST-2"]
    assert page.context["chosen"]["key"] == key(term, "HIST-2")


def test_a_second_room_that_is_not_placed_joins_its_course(term, choose, press):
    place(term, {key(term, "HIST-2"): None})
    press(offers(choose("HIST-2"))[time(MON, 9)].ticket)
    assert held(term, "HIST") == meetings((MON, WED), 540, 615, "A1")
    assert held(term, "HIST-2") == meetings((MON, WED), 540, 615, "A2")


def test_a_course_that_its_pattern_has_left_is_flagged_and_can_be_mended(term, choose, press):
    pattern = term.patterns.get()
    pattern.rows[0][2] = 630
    saving.save(pattern, None)
    page = choose("HIST")
    assert page.context["faults"]
    press(offers(page)[time(MON, 9)].ticket)
    assert held(term, "HIST") == meetings((MON, WED), 540, 630, "A1")
    assert not state_of(term).report.hard

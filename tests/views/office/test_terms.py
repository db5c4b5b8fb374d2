from dataclasses import asdict, replace
from datetime import date
from uuid import uuid4

import pytest
from django.utils import timezone

from scheduling.domain.entry.terms import Carried, set_entry
from scheduling.domain.rights import open_faculties
from scheduling.domain.snapshot import term_data
from scheduling.models import Change, Course, Faculty, Term
from solver.rules import Rules

AUTUMN = {"name": "Autumn", "time_zone": "america/tijuana"}


def copied(office, *parts):
    office.post("term_new", **AUTUMN, source=office.term.pk, parts=parts)
    return term_data(Term.objects.get(name="Autumn"))


def set_rules(office, **changed):
    values = asdict(Rules()) | {"lunch_from": "13:00", "lunch_to": "16:00"} | changed
    return office.post("term_rules", **values)


def test_an_empty_term_starts_with_what_to_do(office):
    assert "Getting started" in office.post("term_new", **AUTUMN | {"name": "New"})
    assert Term.objects.get(slug="new").time_zone == "America/Tijuana"


@pytest.mark.parametrize(
    ("entered", "complaint"),
    [
        ({"name": "Spring 2027"}, "already exists"),
        ({"time_zone": "../etc"}, "is not a time zone"),
        ({"first_day": "2027-02-01", "last_day": "2027-01-01"}, "before the first"),
        ({"last_day": "9999-12-31"}, "2199"),
    ],
)
def test_a_wrong_term_is_refused(office, entered, complaint):
    assert complaint in office.post("term_new", **AUTUMN | entered)
    assert Term.objects.count() == 1


def test_a_full_copy_differs_only_in_its_calendar_and_decisions(office):
    office.term.holidays.create(day=date(2027, 2, 1))
    office.term.spaces.create(code="Unused")
    Term.objects.update(public_rooms=False, published=True, entry_open=False)
    before, after = term_data(office.term), copied(office, *Carried)
    calendar = {"name": "Autumn", "time_zone": "America/Tijuana", "first_day": None, "last_day": None}
    asked_again = (replace(before.requests[0], status="pending"),)
    assert after == replace(before, **calendar, holidays=(), requests=asked_again)
    term = Term.objects.get(name="Autumn")
    assert (term.public_rooms, term.published, term.entry_open, term.spaces.count()) == (
        False,
        False,
        True,
        3,
    )
    assert term_data(office.term) == before


def test_a_copy_takes_only_what_was_ticked(office):
    data = copied(office, Carried.COURSES)
    assert (len(data.courses), len(data.rooms), data.requests, data.professors[0].marks) == (3, 3, (), ())
    assert not any(block.placed for course in data.courses for block in course.blocks)


def test_deleting_needs_the_name_and_no_run_under_way(office):
    copied(office, *Carried)
    revisions = dict.fromkeys(("batch", "revision", "draft_revision"), uuid4())
    run = office.term.runs.create(number=1, spaces=[], lectures=1, seconds=1, seed=1, **revisions)
    assert "not this term" in office.post("term_delete", name="Autumn")
    assert "Stop it first" in office.post("term_delete", name="Spring 2027")
    run.status = "done"
    run.save()
    assert "is deleted" in office.post("term_delete", name="Spring 2027")
    assert (Term.objects.get().name, Course.objects.count(), Faculty.objects.count()) == ("Autumn", 3, 2)
    assert Change.objects.get(action="deleted").label == "Spring 2027"


def test_a_writer_who_waited_for_a_deletion_finds_the_term_gone(office, monkeypatch):
    def delete_first(term, *arguments):
        Term.objects.all().delete()
        set_entry(term, *arguments)

    monkeypatch.setattr("scheduling.domain.entry.terms.set_entry", delete_first)
    assert office.client.post(office.url("entry"), {"entry": "closed"}).status_code == 404


def test_the_second_of_two_editors_is_told_and_keeps_their_typing(office):
    seen = office.get("term_settings").context["form"]["seen"].value()
    office.post("term_settings", name="First", time_zone="UTC", public_professors=True, seen=seen)
    page = office.post("term_settings", name="Second", time_zone="UTC", seen=seen)
    assert "while you were editing" in page
    assert 'value="Second"' in page
    assert (office.term.name, office.term.public_professors, office.term.public_rooms) == (
        "First",
        True,
        False,
    )
    assert Change.objects.get().values["name"] == ["Spring 2027", "First"]


def test_entry_closes_with_an_exception_that_ends_when_it_opens(office, world):
    def may_edit():
        return [open_faculties(user, office.term).exists() for user in (world.owner, world.other)]

    faculty = world.owner.faculties.get()
    assert "none needs an exception" in office.post("entry_exception", faculty.pk, entry="open")
    office.post("entry", entry="closed")
    assert may_edit() == [False, False]
    assert "Open by exception" in office.post("entry_exception", faculty.pk, entry="open")
    assert may_edit() == [True, False]
    office.post("entry", entry="open"), office.post("entry", entry="closed")
    assert may_edit() == [False, False]
    assert Change.objects.count() == 5


def test_the_board_shows_who_is_missing_and_a_passed_deadline(office, world):
    office.term.submissions.create(faculty=world.owner.faculties.get(), submitted_at=timezone.now())
    page = office.post("board", deadline="2020-01-01")
    assert "1 of 2" in page
    assert "The deadline has passed" in page
    office.term.requests.update(status="pending")
    assert [row.record.pending for row in office.get("board").context["table"].page] == [1, 0]
    assert office.listed("board", state="waiting") == ["Humanities"]
    assert office.listed("board", sort="course_count") == ["Humanities", "Engineering"]


def test_holidays_are_added_by_stretch_and_removed(office):
    office.post("holidays", day="2027-03-22", until="2027-03-24", name="Easter")
    office.post("holidays", day="2027-03-24")
    assert "first and last day" in office.post("holidays", day="2026-03-24")
    assert "before the first" in office.post("holidays", day="2027-03-24", until="2027-03-01")
    office.post("holiday_delete", office.term.holidays.first().pk)
    assert term_data(office.term).holidays == ((date(2027, 3, 23), "Easter"), (date(2027, 3, 24), "Easter"))


def test_every_rule_setting_is_on_the_page(office):
    page = office.get("term_rules").text
    assert [name for name in asdict(Rules()) if f'name="{name}"' not in page] == []


def test_rules_reach_the_solver_and_a_harder_one_is_reported(office):
    office.term.rooms.filter(code="A102").update(capacity=10)
    page = set_rules(office, capacity_hard=True, lunch=30, lunch_from="12:30", max_days=5, travel=7)
    assert "2 blocks of the draft now break a hard rule" in page
    assert term_data(office.term).rules == Rules(
        capacity_hard=True, lunch=30, lunch_from=750, max_days=5, travel=7
    )


@pytest.mark.parametrize(
    "wrong", [{"gaps": -1}, {"lunch_to": "9:00"}, {"lunch_to": "x"}, {"professor_max_days": 8}]
)
def test_a_wrong_rule_saves_nothing(office, wrong):
    assert "is saved" not in set_rules(office, avoid=3, **wrong)
    assert office.term.get_rules() == Rules()


def test_a_city_is_enough_for_the_time_zone(office):
    office.post("term_settings", name="Spring 2027", time_zone="Bogotá")
    assert office.term.time_zone == "America/Bogota"

"""What each released version stored still opens, whole."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from django.core.management import call_command
from django.urls import reverse

from accounts.models import User
from scheduling.domain import duplicates
from scheduling.domain.drafting import manual
from scheduling.domain.editions import edition_of
from scheduling.domain.entry._shifts import shifts_of
from scheduling.domain.importing.matchings import recall
from scheduling.domain.people import claims, links
from scheduling.domain.publishing import releases
from scheduling.domain.snapshot import term_data
from scheduling.domain.solving.run_report import open_run
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import BlockData, Placed
from scheduling.models import Term
from tests.management.installations import new_installation, run
from tests.releases import key_of, week_url
from tests.runs import draft_of, result_of
from tests.stored.write import odd_sheet, ruled_term
from tests.views.office.varied import at, courses_of, varied_term
from tests.world import MON, PASSWORD, REASON, THU, TUE, small_term

FORMATS = sorted(path.parent for path in Path(__file__).parent.glob("*/database.sql"))


def test_a_format_is_stored():
    assert FORMATS


def from_backup(folder, tmp_path):
    return folder / "backup.zip"


def from_database(folder, tmp_path):
    with closing(sqlite3.connect(tmp_path / "horarium.sqlite3")) as database:
        database.executescript((folder / "database.sql").read_text())
    for command in (["migrate"], ["backup", tmp_path / "migrated.zip"]):
        result = run(new_installation(tmp_path), *command)
        assert result.returncode == 0, result.stderr
    return tmp_path / "migrated.zip"


@pytest.mark.parametrize("source", [from_backup, from_database])
@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_a_stored_installation_opens(folder, source, tmp_path, transactional_db, queue, client):
    call_command("restore", source(folder, tmp_path))
    term, entered = Term.objects.get(slug="spring-2027"), small_term()
    data = term_data(term)
    for part in ("rooms", "professors", "groups", "subjects", "requests"):
        assert getattr(data, part) == getattr(entered, part)
    courses = {course.code: course for course in data.courses}
    assert courses["CAL1-A"] == entered.courses[0]
    assert courses["CHEM-A"].blocks[0].pinned_time == (MON, 660)
    assert [holiday.name for holiday in data.holidays] == ["Día de la Constitución"]
    assert (term.transcripts.get().student, term.courses.get(enrolments__student="S2").code) == (
        "S1",
        "CAL1-A",
    )
    assert not state_of(term).report.hard

    moved = [releases.placements_of(each)[key_of(term, "WRIT-A", 1)] for each in term.releases.all()]
    assert moved == [Placed(THU, 720, "A102"), Placed(THU, 600, "A102")]
    assert sum(map(bool, result_of(term.runs.get()).values())) == 5
    assert User.objects.get(username="invited").ticket
    assert User.objects.get(username="owner").faculties.get().name == "Engineering"
    assert term.professors.get(account__username="professor").faculty.name == "Engineering"
    if folder.name != "format-1":
        assert list(duplicates.other_codes(term)) == [("room", "a-101", "A101"), ("room", "Lab 1", "L1")]
        assert (term.distinctions.count(), claims.waiting(term).get().email_by.username) == (1, "owner")

    private = reverse("private_week", args=[links.token_of(term.professors.get(code="P1"))])
    assert "Cálculo I" in client.get(private).text
    assert "Writing" in client.get(week_url(term, "room", "A102", "ics")).text
    assert client.login(username="admin", password=PASSWORD)
    pages = {
        reverse("history", args=[term.slug]): "Constitución",
        reverse("draft_history", args=[term.slug]): "WRIT-A",
        reverse("draft_changes", args=[term.slug]): "Later, please",
        reverse("releases", args=[term.slug]): "Second",
        reverse("request", args=[term.slug, term.courses.get(code="CAL1-A").requests.get().pk]): REASON,
        term.runs.get().get_absolute_url(): "lectures placed",
    }
    for url, shown in pages.items():
        assert shown in client.get(url).text, url
    if folder.name == "format-1":
        assert (data.patterns, data.rules.same_start, data.rules.professor_gaps) == ((), 0, 0)
    else:
        varied = Term.objects.get(slug="varied")
        check_varied_input(varied)
        check_varied_timetables(varied, has_tags=folder.name != "format-2")
        check_varied_pages(varied, client)
    if folder.name not in ("format-1", "format-2"):
        check_rules(Term.objects.get(slug="ruled"), client)
    if folder.name not in ("format-1", "format-2", "format-3"):
        check_edits(Term.objects.get(slug="edited"), client)


def check_edits(term, client):
    assert shifts_of(term) == {"G1": (420, 840, True)}
    url = reverse("change_undo", args=[term.slug, term.changes.filter(kind="course").first().pk])
    assert term_data(term).courses != small_term().courses
    client.post(url, {"agreed": client.get(url).context["outcome"].digest})
    assert term_data(term).courses == small_term().courses
    source, answers = odd_sheet()
    assert recall(source, None) == replace(answers, recalled=True)


def check_rules(term, client):
    assert term_data(term) == ruled_term()
    problem, stored = state_of(term).problem, open_run(term.runs.get())[0].problem
    assert (stored.limits, stored.relations) == (problem.limits, problem.relations)
    assert stored.courses == problem.courses
    assert "must come after block 1" in client.get(reverse("history", args=[term.slug])).text


def check_varied_input(term):
    data, entered = term_data(term), varied_term()
    assert (data.rooms, data.patterns[:2]) == (entered.rooms, entered.patterns)
    assert (data.rules.same_start, data.rules.professor_gaps) == (10, 1)
    assert [c.code for c in data.courses if c not in entered.courses] == ["ANY"]
    courses = courses_of(term)
    assert len(courses) == len(entered.courses)
    assert courses["ANY"].any_shape
    assert courses["ANY"].blocks == (
        at(TUE, 930, "A102", end=1005, pinned=True),
        BlockData(1),
        at(THU, 930, "A101", end=1005, pinned=True),
    )


def check_varied_timetables(term, has_tags):
    draft = {key: place for key, place in draft_of(term).items() if place}
    second, first = term.releases.all()
    assert not state_of(term).report.hard
    assert draft[key_of(term, "EITHER")].in_full() == (TUE, 1080, "A101", None, "even")
    assert {key: place for key, place in result_of(term.runs.get()).items() if place} == draft
    # A part's kind is one of its tags, which a run from before there were limits does not have.
    courses = [
        each if has_tags else replace(each, tags=frozenset()) for each in state_of(term).problem.courses
    ]
    assert open_run(term.runs.get())[0].problem.courses == tuple(courses)

    edition = edition_of(second)
    assert {meeting.key for meeting in edition.meetings} == draft.keys()
    assert releases.placements_of(first)[key_of(term, "ANY")].in_full() == (TUE, 930, "A101", 1005, "")
    assert [(c.before.room, c.after.room, c.after.end) for c in edition.changes] == [("A101", "A102", 1005)]
    assert [edition.courses[code].detail.weeks for code in ("FIRST", "SOME")] == ["1-8", "12-16"]
    listed, lab = edition.courses["MAT-9"], edition.courses["TT-LAB"].detail
    assert (listed.name, listed.hours, listed.rooms) == ("Logic", "14:00–15:15", ("A101", "A102"))
    assert (lab.part_of, lab.kind, lab.venue) == ("TT", "lab", "https://example.org/l")
    assert edition.shared_rooms == ("Field",)

    admin = User.objects.get(username="admin")
    for edit in term.draft_edits.order_by("-pk"):
        manual.undo(term, admin, edit)
    assert term_data(term).courses == varied_term().courses


def check_varied_pages(term, client):
    pages = {
        reverse("history", args=[term.slug]): "Mon 17:00–19:50",
        reverse("draft_history", args=[term.slug]): "ANY",
        week_url(term, "course", "MAT-9"): "15:15",
        term.runs.get().get_absolute_url(): "lectures placed",
    }
    for url, shown in pages.items():
        assert shown in client.get(url).text, url

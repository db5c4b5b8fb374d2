"""What each released version stored still opens, whole."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.core.management import call_command
from django.urls import reverse

from accounts.models import User
from scheduling.domain import duplicates
from scheduling.domain.people import claims, links
from scheduling.domain.publishing import releases
from scheduling.domain.snapshot import term_data
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import Placed
from scheduling.models import Term
from tests.management.installations import new_installation, run
from tests.releases import key_of, week_url
from tests.runs import result_of
from tests.world import MON, PASSWORD, REASON, THU, small_term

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
    term, entered = Term.objects.get(), small_term()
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

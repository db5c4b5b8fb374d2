import re
import shlex

import pytest

from scheduling.models import Term
from tests.management.test_import_term import refusal, run
from tests.views.test_import_mending import FLAWED, TWO_TERMS, codes


@pytest.fixture
def written(db, tmp_path):
    def write(text):
        (path := tmp_path / "h.csv").write_text(text, encoding="utf-8")
        return path

    return write


def test_bad_rows_stop_the_import_unless_they_are_skipped(written):
    assert "add --skip-bad-rows" in refusal("import_term", written(FLAWED))
    assert not Term.objects.exists()
    said = run("import_term", written(FLAWED), "--skip-bad-rows")
    assert "h.csv (A timetable): 4 rows: 1 read, 2 skipped, 1 heading." in said
    assert re.search(r"Row 4: Skipped\. C \(Dia\): .*Funday", said)
    assert "  E (Salon) → Room" in said
    assert codes("h") == ["101"]


def test_every_row_is_printed_on_request(written):
    arguments = ("import_term", written(FLAWED), "--skip-bad-rows", "--dry-run")
    assert "Row 2: Read. Read into 101." in run(*arguments, "--verbosity", "2")
    assert "Row 2:" not in run(*arguments)


def test_a_command_without_a_database_names_the_rows_that_it_skips(written):
    assert "Row 3: Skipped." in run("diagnose", written(FLAWED), "--skip-bad-rows")


def test_which_term_is_asked_every_time_and_answered_as_printed(written):
    path = written(TWO_TERMS)
    option = shlex.split(re.search(r"Spring.*(--answer .*)", refusal("import_term", path))[1])
    run("import_term", path, *option)
    assert codes("h") == ["3"]
    assert "--answer" in refusal("import_term", path, "--term", "Next")


def test_an_answer_that_fits_no_question_is_refused(written):
    assert "“colour=red”" in refusal(
        "import_term", written(FLAWED), "--skip-bad-rows", "--answer", "colour=red"
    )


def test_a_matching_is_remembered_until_it_is_forgotten_but_seats_are_not(written):
    path = written("NRC,Dia,Hora,Salon,Wer\n1,Lunes,08:00-09:00,A1,x\n")
    run("import_term", path, "--capacity", "9", "--column", "Wer=professors", "--term", "One")
    assert "--capacity" in refusal("import_term", path, "--term", "Two")
    assert "given last time" in run("import_term", path, "--capacity", "9", "--term", "Two")
    run("import_term", path, "--capacity", "9", "--term", "Three", "--forget")
    run("import_term", path, "--capacity", "9", "--term", "Four")
    counts = [Term.objects.get(name=name).professors.count() for name in ("One", "Two", "Three", "Four")]
    assert counts == [1, 1, 0, 0]


def test_a_column_that_is_left_out_by_hand_is_not_said_to_be_taken(written):
    text = (
        "Clave,Materia,Folio,Dia,Hora,Aula\nX,Arte,1,Lunes,08:00-09:00,A1\nX,Arte,2,Martes,08:00-09:00,A1\n"
    )
    said = run("import_term", written(text), "--capacity", "9", "--column", "Folio=none")
    assert ("--answer sections-folio=yes" in said, codes("h")) == (True, ["X"])

"""No field of a term is lost on any of its ways. The fields are found by reflection."""

from dataclasses import fields, replace

import pytest
from django.core.management import call_command

from accounts.models import Role, User
from scheduling.domain.entry.store import change_term, create_term
from scheduling.domain.entry.terms import Carried, start_term
from scheduling.domain.importing.exporting import exported
from scheduling.exchange.courses import settled
from scheduling.exchange.data import PENDING, THINGS, Records
from scheduling.exchange.differences import compare
from scheduling.exchange.problem import build_problem
from scheduling.exchange.writing import term_bytes
from scheduling.models import Term
from tests.exchange.samples import data_of
from tests.filled import every_field, fields_in_use, filled_term

pytestmark = pytest.mark.parametrize("seed", range(3))


def test_the_term_uses_every_field(seed):
    assert fields_in_use(filled_term(seed)) == every_field()


@pytest.mark.parametrize("ending", ["zip", "xlsx"])
def test_through_files(seed, ending):
    data = filled_term(seed)
    assert data_of({f"term.{ending}": term_bytes(data, ending)}) == data


def test_through_the_database(db, seed):
    data = filled_term(seed)
    assert exported(create_term(data)) == data


def test_over_other_values_in_the_database(db, seed):
    term = create_term(filled_term(seed + 100))
    before = exported(term)
    # An import renames no term, and takes away no holiday or request.
    kept = {"name": before.name, "holidays": before.holidays, "requests": ()}
    term.requests.all().delete()
    after = replace(filled_term(seed), **kept)
    change_term(term, compare(exported(term), after), None)
    assert exported(term) == after


def test_through_a_copy_of_the_term(db, seed):
    data = filled_term(seed)
    admin = User.objects.create_user("admin", role=Role.ADMIN)
    copy = start_term(admin, create_term(data), set(Carried), name="Next")
    # A new term has its own holidays and students, and decides on requests again.
    requests = tuple(replace(request, status=PENDING, comment="") for request in data.requests)
    assert exported(copy) == replace(data, name="Next", holidays=(), records=Records(), requests=requests)


def test_through_a_backup(transactional_db, tmp_path, seed):
    data = filled_term(seed)
    create_term(data)
    call_command("backup", tmp_path / "backup.zip")
    call_command("flush", interactive=False)
    call_command("restore", tmp_path / "backup.zip")
    assert exported(Term.objects.get()) == data


def test_a_plain_value_reaches_the_solvers_field_of_its_name(seed):
    data = filled_term(seed)
    problem, data = build_problem(data), replace(data, courses=tuple(settled(data.courses)))
    pairs = [
        (field.name, getattr(given, field.name), getattr(built, field.name))
        for table in THINGS
        for given, built in zip(getattr(data, table), getattr(problem, table, ()), strict=False)
        for field in fields(given)
        if hasattr(built, field.name) and not isinstance(getattr(given, field.name), tuple)
    ]
    pairs = [
        (n, given, "|".join(w.text for w in built) if n == "weeks" else built) for n, given, built in pairs
    ]
    assert "min_days" in [name for name, *_values in pairs]
    assert [name for name, given, built in pairs if given != built] == []

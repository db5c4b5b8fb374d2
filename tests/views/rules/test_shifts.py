from dataclasses import replace

import pytest
from django.urls import reverse

from scheduling.domain.entry._shifts import shifts_of
from scheduling.domain.entry.store import change_term
from scheduling.domain.importing.plans import plan_import
from scheduling.domain.snapshot import term_data
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import LimitData, Stretch, TermData
from scheduling.exchange.differences import compare
from scheduling.exchange.problem import build_problem
from scheduling.exchange.reading import open_files
from scheduling.exchange.sources.sheet import File
from scheduling.exchange.tabular.tables import Answers
from scheduling.exchange.writing import term_bytes
from scheduling.models import Term
from scheduling.wording._group_days import Shift
from solver.problem import Kind
from solver.rule_names import LimitName
from tests.world import MON

HOURS = {"morning_from": "7", "morning_to": "14:00", "evening_from": "14:00", "evening_to": "22:00"}


@pytest.fixture
def give(world, client_of):
    def post(user, shift, *codes, **more):
        groups = [group.pk for group in world.term.groups.filter(code__in=codes)]
        sent = HOURS | {"shift": shift, "group": groups} | more
        return client_of(user).post(reverse("shifts", args=[world.term.slug]), sent, follow=True)

    return post


def test_shifts_are_set_replaced_and_cleared_beside_a_groups_own_marks(world, give, client_of):
    term, marks = world.term, [[MON, 420, 480, "avoid"]]
    term.groups.update(marks=marks)
    assert "saved for 2 groups" in give(world.admin, "morning", "G1", "G2").text
    give(world.admin, "evening", "G1", evening_from="15:30")
    assert shifts_of(term) == {"G1": Shift(16 * 60, 22 * 60, False), "G2": Shift(7 * 60, 14 * 60, True)}
    assert term.changes.filter(kind="limitrule", user=world.admin).count() == 3

    admin, group = client_of(world.admin), term.groups.get(code="G1")
    assert "Evening shift, 16:00–22:00" in admin.get(reverse("group_edit", args=[term.slug, group.pk])).text
    assert "1 group has classes outside its shift" in admin.get(reverse("publish", args=[term.slug])).text
    assert not state_of(term).report.hard
    with_saturday = build_problem(replace(term_data(term), days=tuple(range(6))))
    assert all(limit.periods >> 5 * 64 for limit in with_saturday.limits)

    give(world.admin, "evening", "G1", strict="on")
    assert state_of(term).report.hard
    give(world.admin, "none", "G1", "G2", morning_to="nonsense")
    assert not term.limits.exists()
    assert [group.marks for group in term.groups.all()] == [marks, marks]


def test_a_coordinator_sets_only_their_own_while_entry_is_open(world, give):
    assert "only for your own" in give(world.owner, "morning", "G1", "G2").text
    assert not shifts_of(world.term)
    assert "than fit in the shift: G1" in give(world.owner, "morning", "G1", morning_to="8").text
    Term.objects.update(entry_open=False)
    assert give(world.owner, "none", "G1").status_code == 403
    assert list(shifts_of(world.term)) == ["G1"]


def test_hours_that_mean_nothing_are_refused(world, give):
    for start, end, said in (
        ("14", "7", "an end after it"),
        ("", "14", "an end after it"),
        ("1", "5", "No period of the term"),
        ("0", "24:00", "whole day"),
    ):
        assert said in give(world.admin, "morning", "G1", morning_from=start, morning_to=end).text
    assert "Tick one or more groups" in give(world.admin, "morning").text
    assert not world.term.limits.exists()


def test_a_rule_that_closes_some_hours_is_no_shift_and_stays(world, give, client_of):
    term, late = world.term, tuple(Stretch(day, 8 * 60, 22 * 60) for day in range(5))
    rule = LimitData(Kind.GROUP, "G1", LimitName.MAX_DAILY, 0, 5, times=late)
    change_term(term, compare(TermData(), TermData(limits=(rule,))), world.admin)
    assert not shifts_of(term)
    assert "shift" not in term.changes.get().label
    assert "outside its shift" not in client_of(world.admin).get(reverse("publish", args=[term.slug])).text
    give(world.admin, "morning", "G1")
    files = [File("term.zip", term_bytes(term_data(term), "zip"))]
    assert not plan_import(open_files(files, "", Answers()), Answers(), term, world.admin).differences
    give(world.admin, "none", "G1")
    assert [limit.times for limit in term_data(term).limits] == [late]


def test_a_short_day_is_divided_at_its_own_middle(world, give):
    Term.objects.update(periods=[[start, start + 60] for start in range(420, 840, 60)])
    page = give(world.admin, "evening", "G1", evening_from="10", evening_to="14")
    assert "Evening shift, 10:00–14:00" in page.text
    assert list(page.context["form"].initial.values()) == [420, 600, 600, 840]


def test_free_hours_are_those_within_the_shift(world, give, client_of):
    give(world.admin, "morning", "G1")
    table = client_of(world.admin).get(reverse("groups", args=[world.term.slug])).context["table"]
    assert table.rows[0].get_cell("free") == 35

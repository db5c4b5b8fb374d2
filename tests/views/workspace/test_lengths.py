"""Pages take and show hours and minutes, whatever the term's periods last."""

import pytest
from django.core.exceptions import ValidationError

from scheduling.domain.entry.week import change_week
from scheduling.domain.history import lines_of
from scheduling.forms._lengths import HoursField, LengthsField
from scheduling.models import Block, Term
from scheduling.wording._lengths import blocks_text, length_name
from solver.problem import Period, Week
from tests.views.workspace.steps import key, text_of

UNEQUAL = Week((0,), (Period(420, 470), Period(480, 530), Period(540, 630)))


def week_of(minutes):
    starts = range(420, 1320, minutes)
    return Week(tuple(range(5)), tuple(Period(start, start + minutes) for start in starts))


def lengths(code):
    return list(Block.objects.filter(course__code=code).values_list("length", flat=True))


def test_every_way_to_write_an_hour_and_a_half_is_read():
    for text in ("1.5", "1,5", "1:30", "01:30 hrs.", "90 min", "90m", "1h30", "1 H 30 min", "1,50 horas"):
        assert LengthsField(week_of(30), "").clean(f"{text} + {text}") == [3, 3]
        assert HoursField(week_of(90)).clean(text) == 1


def test_what_is_shown_is_read_back():
    for week in (*map(week_of, (15, 30, 40, 45, 50, 60, 90)), UNEQUAL):
        blocks = [1, 2, 3, 6, 64]
        assert LengthsField(week, "").clean(blocks_text(week, blocks)) == blocks
        assert LengthsField(week, "").clean("2 periods+1 periodo") == [2, 1]
    assert blocks_text(week_of(60), [2, 1]) == "2+1"
    assert blocks_text(week_of(40), [3, 1]) == "2:00+0:40"
    assert length_name(UNEQUAL, 2) == "about 1 h 40 min"


def test_a_length_that_the_periods_cannot_hold_is_never_another_number():
    for minutes, text, error in (
        (60, "1.5+1.5", "Periods of 1 hour do not add up to “1.5”. Write 1 or 2. .* pattern"),
        (60, "1,5", "Write 1 or 2"),
        (50, "2", "Write 1:40 or 2:30"),
        (90, "1", "Write 1:30\\."),
        (30, "1.30", "Write 1:00 or 1:30"),
        (50, "50+50", "Write 50 min or 50 h"),
        (60, "90+90", "For minutes, write 90 min"),
        (60, "2,2", "between blocks: 2\\+2"),
        (30, "40 h", "The most is 32 hours"),
        *((30, text, "length of each block") for text in ("0", "-1", "1:75", "1 30", "1e1", "1.5.5", "²")),
    ):
        with pytest.raises(ValidationError, match=error):
            LengthsField(week_of(minutes), "").clean(text)


@pytest.fixture
def halves(world):
    change_week(world.term, week_of(30), True, world.admin)
    return Term.objects.get()


def test_the_page_counts_hours_and_a_program_periods(owner, halves):
    owner.add_course(code="PAGE", in_hours=1, lectures="3", blocks="2+1")
    owner.add_course(code="PROGRAM", lectures=3, blocks="2,1")
    owner.add_course(code="COMMAS", blocks="1,5+1,5")
    assert [lengths(code) for code in ("PAGE", "PROGRAM", "COMMAS")] == [[4, 2], [2, 1], [3, 3]]
    assert [owner.open_course("COMMAS")[name] for name in ("lectures", "blocks")] == ["3:00", "1:30+1:30"]
    assert "add up to 3:00, not 4:00" in owner.check_course("COMMAS", in_hours=1, lectures="4")
    for data, due in (({"in_hours": 1}, [4, 4]), ({}, [2, 2])):
        owner.post("courses_edit", data={"blocks": "2+2", **data}, course=key(halves.courses, "PAGE"))
        assert lengths("PAGE") == due


def test_a_patterned_course_goes_by_the_minutes_of_its_pattern(owner, person, halves):
    pattern = halves.patterns.create(code="STD", rows=[[[1, 3], 540, 615, 0]])
    data = {"in_hours": 1, "blocks": "75 min+1:15", "meeting_pattern": pattern.pk}
    owner.post("courses_edit", data=data, course=key(halves.courses, "CAL1-A"))
    assert lengths("CAL1-A") == [3, 3]
    assert "STD (1:15+1:15)" in person("professor").read("my_teaching")


def test_loads_and_diagnoses_are_in_hours(owner, person, halves):
    page = person("professor").read("my_teaching")
    assert "Blocks: 2:00+2:00" in page
    assert "Hours needed: 4:00 · free: 60:00" in page
    assert "<strong>7:00</strong>Hours a week" in owner.read("workspace")
    checks = owner.check_course("CHEM-A", lectures="", blocks="15:30")
    assert "a block of 15 h 30 min, and a day has only 15 hours" in checks
    closed = [f"{day}-{start}-forbidden" for day in range(5) for start in range(540, 1320, 30)]
    closed += [f"{day}-{start}-forbidden" for day in (1, 2, 3, 4) for start in range(420, 540, 30)]
    page = text_of(owner.paint("course", "CAL1-A", closed, follow=True))
    assert "has 4 hours of class and only 2 hours open" in page


def test_history_keeps_the_hours_that_a_change_had_when_it_was_made(owner, world):
    owner.edit_course("CAL1-A", lectures=3, blocks="2+1")
    change = world.term.changes.get(kind="course")
    change_week(Term.objects.get(), week_of(30), True, world.admin)
    owner.edit_course("CAL1-A", lectures="3:00", blocks="1:30+1:30")
    changes = Term.objects.get().changes.filter(kind="course", object_id=change.object_id)
    assert [lines_of(each)[0][1:3] for each in changes] == [("2:00+1:00", "1:30+1:30"), ("2+2", "2+1")]

"""Weeks as they are written, counted and told apart."""

from datetime import date

import pytest

from solver.errors import InputError
from solver.weeks import alike_weeks, monday_of, parse_weeks, week_count, week_numbers, weeks_text


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("", {}),
        ("Odd", {"odd": [1, 3, 5, 7]}),
        ("odd | even", {"odd": [1, 3, 5, 7], "even": [2, 4, 6]}),
        ("7; 1;3 - 5;4", {"1;3-5;7": [1, 3, 4, 5, 7]}),
        ("1-3|1;2;3", {"1-3": [1, 2, 3]}),
    ],
)
def test_a_text_gives_its_choices(text, choices):
    assert {weeks.text: week_numbers(weeks.mask, 7) for weeks in parse_weeks(text, 7)} == choices


@pytest.mark.parametrize("text", ["8", "1-8", "0", "5-3", "1;;2", "odd|", "first", "1-9999"])
def test_what_names_no_weeks_of_the_term_is_refused(text):
    with pytest.raises(InputError):
        parse_weeks(text, 7)


def test_there_are_no_more_choices_than_the_kernels_tell_apart():
    singles = "|".join(map(str, range(1, 61)))
    assert len(parse_weeks(singles)) == 60
    with pytest.raises(InputError, match="at most 60 sets"):
        parse_weeks(singles + "|odd")


def test_every_set_of_weeks_is_written_so_that_it_reads_back():
    for mask in range(1, 2**7 - 1):
        assert [weeks.mask for weeks in parse_weeks(weeks_text(week_numbers(mask, 7), 7), 7)] == [mask]
    assert weeks_text(range(1, 8), 7) == ""


def test_week_1_is_the_monday_to_sunday_that_holds_the_first_day():
    wednesday = date(2027, 1, 13)
    assert [week_count(wednesday, date(2027, 1, day)) for day in (13, 17, 18)] == [1, 1, 2]
    assert monday_of(wednesday, 1) == date(2027, 1, 11)


def test_weeks_that_no_course_tells_apart_are_one_set():
    masks = [parse_weeks(text, 8)[0].mask for text in ("odd", "1-4")]
    assert [week_numbers(weeks, 8) for weeks in alike_weeks(masks, 8)] == [[1, 3], [2, 4], [5, 7], [6, 8]]

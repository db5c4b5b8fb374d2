from hypothesis import given
from hypothesis import strategies as st

from scheduling.domain.entry.courses import next_section_code
from scheduling.exchange.blocks import match_blocks, patterns
from scheduling.exchange.data import DEFAULT_DAYS, DEFAULT_PERIODS
from solver.problem import Period, Week

HOURS = Week(DEFAULT_DAYS, DEFAULT_PERIODS)
HALF_HOURS = Week(DEFAULT_DAYS, tuple(Period(start, start + 30) for start in range(420, 1200, 30)))
lengths = st.lists(st.integers(1, 4), max_size=6)


def test_the_usual_pattern_has_meetings_of_about_two_hours():
    assert patterns(4, HOURS) == [(2, 2), (2, 1, 1), (1, 1, 1, 1), (4,)]
    assert patterns(8, HALF_HOURS)[0] == (4, 4)


@given(st.integers(1, 448), st.sampled_from([HOURS, HALF_HOURS, Week((5,), (Period(0, 600),))]))
def test_each_pattern_adds_up_and_fits_a_day(lectures, week):
    found = patterns(lectures, week)
    assert found
    assert all(sum(split) == lectures and max(split) <= len(week.periods) for split in found)


@given(lengths, lengths)
def test_as_many_blocks_as_possible_go_on_and_keep_their_length(old, new):
    pairs = [
        (was, length) for was, length in zip(match_blocks(old, new), new, strict=True) if was is not None
    ]
    assert len(dict(pairs)) == len(pairs) == min(len(old), len(new))
    unchanged = sum(old[was] == length for was, length in pairs)
    assert unchanged == sum(min(old.count(length), new.count(length)) for length in set(old))


def test_the_next_section(world):
    following = {"CAL1-A": "CAL1-B", "X-09": "X-10", "CAL1": "CAL1-2", "X-Z": "X-1"}
    assert {code: next_section_code(world.term, code) for code in following} == following
    world.term.courses.filter(code="CHEM-A").update(code="CAL1-B")
    assert next_section_code(world.term, "CAL1-A") == "CAL1-C"

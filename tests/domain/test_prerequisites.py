import pytest

from scheduling.domain.entry import prerequisites
from scheduling.domain.errors import Refused


@pytest.fixture
def third(world):
    """Needs CAL2, which needs CAL1. Group G1 takes CAL1."""
    subject = world.term.subjects.create(code="CAL3")
    subject.requires.add(world.term.subjects.get(code="CAL2"))
    return subject


def test_a_closure_follows_chains_and_survives_cycles():
    closure = prerequisites.Closure({"a": "b", "b": "c", "c": "b"})
    assert (closure["a"], closure["b"], closure["z"]) == ({"b", "c"}, {"b", "c"}, set())


def test_a_course_is_refused_only_to_a_group_that_takes_a_prerequisite(world, third):
    course = world.term.courses.get(code="WRIT-A")
    course.subject = third
    prerequisites.check_course(course, world.term.groups.filter(code="G2"))
    with pytest.raises(Refused, match=r"G1.*CAL3.*Cálculo I"):
        prerequisites.check_course(course, world.term.groups.all())


def test_a_course_may_trade_its_subject_for_a_later_one(world, third):
    course = world.term.courses.get(code="CAL1-A")
    course.subject = third
    prerequisites.check_course(course, course.groups.all())


def test_an_older_breach_blocks_no_other_edit(world, third):
    term = world.term
    term.courses.filter(code="CHEM-A").update(subject=third)
    prerequisites.check_prerequisites(third, [*third.requires.all(), term.subjects.create(code="ART")])
    with pytest.raises(Refused):
        prerequisites.check_course(term.courses.get(code="CHEM-A"), term.groups.filter(code="G1"))

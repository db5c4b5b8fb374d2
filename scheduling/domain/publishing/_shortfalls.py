"""The soft faults that nobody should publish without knowing of them."""

from typing import NamedTuple

from scheduling.domain._trouble_counts import cases_of, troubles_by_space, worst_first
from scheduling.wording._group_days import shift_of
from scheduling.wording._troubles import Trouble
from scheduling.wording.notes import Note
from scheduling.wording.violations import describe_violation
from solver.evaluate import block_violations, rule_violations
from solver.problem import Kind, Problem, Timetable
from solver.rules import Rule

_LISTED = 5
_OF_A_BLOCK = (Rule.CAPACITY, Rule.ROOM_REQUEST, Rule.PROFESSOR_FORBIDDEN)


class Shortfall(NamedTuple):
    """`notes` are its worst cases, and there are so many `more`."""

    trouble: Trouble
    notes: list[Note]
    more: int


def shortfalls(problem: Problem, timetable: Timetable) -> list[Shortfall]:
    """Also where their weight is 0: students lack their seats whatever the solver was told."""
    found = [
        violation
        for block, at in enumerate(timetable)
        if at
        for violation in block_violations(problem, block, at)
        if violation.rule in _OF_A_BLOCK and not problem.rules.is_hard(violation.rule)
    ]
    for index, limit in enumerate(problem.limits):
        if not limit.is_hard and shift_of(problem, limit):
            found += rule_violations(problem, timetable, (Kind.LIMIT, index))
    return [
        Shortfall(
            trouble,
            [
                describe_violation(problem, timetable, v)
                for v in cases_of(problem, found, trouble.topic)[:_LISTED]
            ],
            max(0, trouble.cases - _LISTED),
        )
        for trouble in worst_first(troubles_by_space(problem, found, ()))
    ]

"""What makes a term impossible or costly, found without solving it.

Every check is a necessary condition: a finding is a proof, but no finding is not a promise.
"""

from collections.abc import Collection
from dataclasses import replace

from solver.diagnosis.blocks import block_findings, pin_clashes
from solver.diagnosis.findings import Finding, Issue, Opening
from solver.diagnosis.overloads import attendee_overloads, room_overloads
from solver.diagnosis.parts import part_findings
from solver.diagnosis.reach import Reach
from solver.diagnosis.wishes import unmet_wishes
from solver.problem import Problem

__all__ = ["Finding", "Issue", "Opening", "diagnose"]


def diagnose(problem: Problem, courses: Collection[int] | None = None) -> list[Finding]:
    """The impossible first. With `courses`, only the findings that involve one of them."""
    wanted = frozenset(range(len(problem.courses)) if courses is None else courses)
    # What would be impossible if these soft rules were hard is bound to cost something.
    rules = problem.rules
    strict = replace(
        rules,
        capacity_hard=rules.capacity_hard or rules.capacity > 0,
        room_request_hard=rules.room_request_hard or rules.room_request > 0,
        professor_forbidden_soft=rules.professor_forbidden_soft and rules.professor_forbidden == 0,
    )
    reach = Reach(replace(problem, rules=strict))
    costly = impossible = _proofs(reach, wanted)
    if costly and strict != rules:
        reach = Reach(problem)
        impossible = _proofs(reach, wanted)
    costly = [*costly, *unmet_wishes(reach, wanted)]

    explained = {block for finding in impossible for block in finding.blocks}
    found = impossible + [
        finding._replace(impossible=False) for finding in costly if explained.isdisjoint(finding.blocks)
    ]
    return [f for f in found if any(problem.blocks[block].course in wanted for block in f.blocks)]


def _proofs(reach: Reach, courses: frozenset[int]) -> list[Finding]:
    # A course and its second room have the same findings.
    found = list(dict.fromkeys(f for course in sorted(courses) for f in block_findings(reach, course)))
    colliding = list(pin_clashes(reach))
    # A collision is also an overload of one period, which need not be said again.
    reach.set_aside(finding.blocks[-1] for finding in colliding)
    found += [*colliding, *attendee_overloads(reach, courses)]
    found += part_findings(reach, courses, found)
    return [*found, *room_overloads(reach, courses)]

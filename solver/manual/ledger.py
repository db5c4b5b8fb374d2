"""The evaluator's report, kept by scope, so that a small change is judged without the rest of the term."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from solver.evaluate import Violation, block_violations, report_on, scope_violations
from solver.occupancy import Occupancy
from solver.problem import Problem, Timetable
from solver.rules import Rule
from solver.scopes import Scope, every_scope, members, scopes_of, things_of


class Ledger:
    """`earlier` only saves work: the report is the same with any, or with none."""

    def __init__(self, problem: Problem, timetable: Timetable, earlier: "Ledger | None" = None) -> None:
        self.problem, self.timetable = problem, timetable
        self._in_force = {*filter(problem.rules.is_hard, Rule), *problem.rules.weights}
        occupancy = Occupancy(problem, timetable)
        # What each block breaks by itself, and what each scope does.
        self._blocks: list[tuple[Violation, ...]] = [()] * len(timetable)
        self._scopes: dict[Scope, tuple[Violation, ...]] = {}
        blocks: Iterable[int]
        scopes: Iterable[Scope]
        if earlier and _shape(earlier.problem) == _shape(problem):
            self._blocks, self._scopes = list(earlier._blocks), dict(earlier._scopes)
            blocks, scopes = self._touched_since(earlier, occupancy)
        else:
            blocks, scopes = range(len(timetable)), every_scope(problem)
        for block in blocks:
            at = timetable[block]
            self._blocks[block] = self._counted(block_violations(problem, block, at)) if at else ()
        for scope in scopes:
            found = scope_violations(problem, timetable, scope, members(occupancy, scope))
            self._scopes[scope] = self._counted(found)
        every = chain.from_iterable(filter(None, chain(self._blocks, self._scopes.values())))
        self.report = report_on(problem, timetable, every)

    def _touched_since(self, earlier: "Ledger", occupancy: Occupancy) -> tuple[set[int], set[Scope]]:
        problem, old = self.problem, earlier.problem
        blocks = {*_differing(earlier.timetable, self.timetable), *_differing(old.blocks, problem.blocks)}
        scopes = {
            (kind, index)
            for kind, things in things_of(problem).items()
            for index in _differing(things_of(old)[kind], things)
        }
        blocks.update(block for scope in scopes for block in members(occupancy, scope))
        for ledger in (earlier, self):
            for block in blocks:
                scopes.update(scopes_of(ledger.problem, block, ledger.timetable[block]))
        return blocks, scopes

    def _counted(self, found: Iterable[Violation]) -> tuple[Violation, ...]:
        return tuple([violation for violation in found if violation.rule in self._in_force])


def _shape(problem: Problem) -> tuple[object, ...]:
    """What every violation may depend on."""
    sizes = list(map(len, things_of(problem).values()))
    return problem.week, problem.rules, problem.far_apart, problem.week_count, len(problem.blocks), sizes


def _differing(old: Sequence[object], new: Sequence[object]) -> Iterator[int]:
    """Whole stretches are compared first, which is quick where they hold the very same objects."""
    stretch = 64
    for start in range(0, len(new) if old is not new else 0, stretch):
        if old[start : start + stretch] != new[start : start + stretch]:
            yield from (i for i in range(start, min(start + stretch, len(new))) if old[i] != new[i])

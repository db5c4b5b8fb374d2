"""A timetable on which moves can be tried. The evaluator says what they cost and what they break."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager

from solver.bundles import Option, options
from solver.diagnosis.reach import Reach
from solver.evaluate import Violation, block_violations, cost_of, scope_violations
from solver.occupancy import Occupancy
from solver.problem import Kind, Placement, Placements, Problem, Slots
from solver.rules import Rule
from solver.scopes import Scope, members, scopes_of

# Where some blocks go; None lifts one off the timetable.
Moves = Mapping[int, Placement | None]


class Board(Occupancy):
    def __init__(self, problem: Problem, timetable: Placements) -> None:
        super().__init__(problem, timetable)
        self.reach = Reach(problem)
        self.original = timetable
        # How often the evaluator was asked about a scope: the measure of a search's effort.
        self.evaluations = 0
        self._known: dict[tuple[object, ...], tuple[Violation, ...]] = {}
        self._options: dict[int, list[Option]] = {}
        self._spans: dict[int, Slots] = {}

    def put(self, block: int, at: Placement | None) -> None:
        super().put(block, at)
        self._spans.pop(block, None)

    def span(self, block: int) -> Slots:
        if (span := self._spans.get(block)) is None:
            span = self._spans[block] = super().span(block)
        return span

    def options(self, block: int) -> list[Option]:
        """Those of solver.bundles, each once though a pattern repeat a row."""
        if block not in self._options:
            found = {tuple(option.values()): option for option in options(self.problem, block, self.original)}
            self._options[block] = list(found.values())
        return self._options[block]

    @contextmanager
    def trying(self, moves: Moves) -> Iterator[None]:
        before = {block: self.timetable[block] for block in moves}
        for block, at in moves.items():
            self.put(block, at)
        try:
            yield
        finally:
            for block, at in before.items():
                self.put(block, at)

    def cost(self, moves: Moves) -> int:
        """What the moves add to the cost of the original timetable. They must include any being tried."""
        before, after = self._before_and_after(moves)
        return cost_of(self.problem, after) - cost_of(self.problem, before)

    def effects(self, moves: Moves) -> dict[Rule, int]:
        """The same cost, rule by rule."""
        change: Counter[Rule] = Counter()
        for sign, found in zip((-1, 1), self._before_and_after(moves), strict=True):
            for violation in found:
                change[violation.rule] += sign * cost_of(self.problem, [violation])
        return {rule: change[rule] for rule in Rule if change[rule]}

    def broken_by(self, moves: Moves) -> list[Violation]:
        """The hard violations in which a moved block would take part."""
        with self.trying(moves):
            return [v for v in self.involving(moves.keys()) if self.problem.rules.is_hard(v.rule)]

    def involving(self, blocks: Collection[int]) -> list[Violation]:
        """What the evaluator would report about some blocks, without looking at the rest of the term."""
        scopes = (
            scope for block in blocks for scope in scopes_of(self.problem, block, self.timetable[block])
        )
        found = self._violations(self.timetable, blocks, sorted(scopes, key=lambda s: s[0] is Kind.ROOM))
        rules = self.problem.rules
        return [
            v
            for v in found
            if (rules.is_hard(v.rule) or rules.weight(v.rule)) and any(b in blocks for b in v.blocks)
        ]

    def _before_and_after(self, moves: Moves) -> tuple[list[Violation], list[Violation]]:
        # A room's scope has no soft rule, so it is left out.
        scopes = [scope for block in moves for scope in scopes_of(self.problem, block)]
        kept = [(block, self.timetable[block]) for block in moves]
        for block, at in moves.items():
            self.timetable[block] = at
        after = self._violations(self.timetable, moves, scopes)
        for block, at in kept:
            self.timetable[block] = at
        return self._violations(self.original, moves, scopes), after

    def _violations(
        self, timetable: Placements, moved: Collection[int], scopes: list[Scope]
    ) -> list[Violation]:
        found: list[Violation] = []
        for block in moved:
            if (at := timetable[block]) is not None:
                found += block_violations(self.problem, block, at)
        for scope in dict.fromkeys(scopes):
            blocks = members(self, scope)
            key = (scope, *blocks, *[timetable[block] for block in blocks])
            if key not in self._known:
                self.evaluations += scope[0] is not Kind.ROOM
                self._known[key] = tuple(scope_violations(self.problem, timetable, scope, blocks))
            found += self._known[key]
        return found

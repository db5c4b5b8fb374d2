"""What the editor offers for one block, in words: times, rooms, swaps and chains."""

from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.domain.drafting.manual import steps_of
from scheduling.domain.term_cache import State
from scheduling.views.editor.tickets import ticket
from scheduling.wording.notes import course_name, place_of, seats_count, time_of
from scheduling.wording.violations import describe_effects, describe_obstacle, signed
from solver.manual.board import Board, Moves
from solver.manual.chains import Plan, plans
from solver.manual.targets import Target, room_targets, targets
from solver.problem import Time
from solver.rules import Rule

# From here on a cost is more than a gap or two: with the default weights, it breaks one of S2 to S4.
DEAR = 10
CLASHES = (Rule.PROFESSOR_CLASH, Rule.GROUP_CLASH, Rule.ROOM_CLASH, Rule.COURSE_CLASH)


class Offer(NamedTuple):
    """`tone` is its colour: better, same, worse, dear; or one of three that have no ticket.

    Those are here; taken, if only other blocks are in the way; and closed.
    """

    tone: str
    text: str
    cost: str = ""
    ticket: str = ""


class Suggestion(NamedTuple):
    """Each line is a course, where it is, and where it would go."""

    offer: Offer
    lines: list[tuple[str, str, str]]
    effects: str


class Offers:
    def __init__(self, state: State, board: Board, block: int, room: int | None) -> None:
        """With `room`, a block stays in that room; otherwise each time has its best free one."""
        self.state, self.board, self.block, self.room = state, board, block, room
        self.problem, self.at = state.problem, state.draft[block]

    def times(self) -> dict[Time, Offer]:
        valid = self.at and not self.board.broken_by({self.block: self.at})
        return {
            target.at[:2]: self._here()
            if valid and self.at and self.at[:2] == target.at[:2]
            else self._time(target)
            for target in targets(self.board, self.block, self.room)
        }

    def rooms(self) -> list[Offer]:
        rooms = self.problem.rooms
        return [
            self._offer(
                {self.block: at}, cost, f"{rooms[at.room].code} · {seats_count(rooms[at.room].capacity)}"
            )
            for at, cost, _obstacles in room_targets(self.board, self.block)
            if at != self.at and at.room is not None
        ]

    def suggestions(self, time: Time | None) -> list[Suggestion]:
        return [self._suggestion(plan) for plan in plans(self.board, self.block, time, self.room)]

    def _here(self) -> Offer:
        assert self.at
        return Offer(
            "here", _("%(place)s: it is here now.") % {"place": place_of(self.problem, self.block, self.at)}
        )

    def _time(self, target: Target) -> Offer:
        problem, block = self.problem, self.block
        if target.obstacles:
            time = time_of(problem.week, *target.at[:2], problem.blocks[block].length)
            why = " ".join(dict.fromkeys(describe_obstacle(problem, found) for found in target.obstacles))
            clashes = all(found.rule in CLASHES for found in target.obstacles)
            return Offer(
                "taken" if clashes else "closed",
                _("%(time)s is closed. %(why)s") % {"time": time, "why": why},
            )
        moves = {block: target.at}
        return self._offer(
            moves, target.cost, f"{place_of(problem, block, target.at)}: {self._effects(moves)}"
        )

    def _suggestion(self, plan: Plan) -> Suggestion:
        problem, draft = self.problem, self.state.draft
        moves = {block: at for block, at in plan.moves.items() if at != draft[block]}
        lines = [
            (
                course_name(problem, block),
                place_of(problem, block, was) if (was := draft[block]) else _("not placed"),
                place_of(problem, block, at),
            )
            for block, at in moves.items()
        ]
        count = len(lines)
        if count == 1:
            title = _("Direct move")
        elif count == 2 and self.at and list(moves.values())[1][:2] == self.at[:2]:
            title = _("Swap")
        else:
            title = ngettext("Chain of %(count)s move", "Chain of %(count)s moves", count) % {"count": count}
        return Suggestion(self._offer(moves, plan.cost, title), lines, self._effects(moves))

    def _effects(self, moves: Moves) -> str:
        return describe_effects(self.board.effects(moves)) or _("No change of cost")

    def _offer(self, moves: Moves, cost: int, text: str) -> Offer:
        tone = "better" if cost < 0 else "same" if cost == 0 else "worse" if cost < DEAR else "dear"
        return Offer(tone, text, signed(cost), ticket(steps_of(self.state, moves)))

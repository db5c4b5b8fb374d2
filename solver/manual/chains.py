"""Swaps and chains: a block takes a closed time, and those in its way move on."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from solver.manual.board import Board, Moves
from solver.manual.targets import open_targets, ranked_rooms
from solver.occupancy import span_of
from solver.problem import Kind, Placement, Time, each_slot, slots

MAX_MOVES = 3
SHOWN = 5
# The search is bounded by work done, not by the clock, so that it answers the same on any machine.
# A unit is one question to the evaluator; the search goes on to the larger bound while it has nothing.
EFFORT, MOST_EFFORT = 900, 1800


class Plan(NamedTuple):
    """The block that was asked about comes first."""

    moves: dict[int, Placement]
    cost: int


def plans(board: Board, block: int, time: Time | None = None, room: int | None = None) -> list[Plan]:
    """The cheapest ways found to put a block at `time`, or at any new one. `room` wins a tie.

    At its own time, a block that is well placed changes room; one that is not may stay while others leave.
    """
    return _Search(board, block, room).best(time)


class _Search:
    def __init__(self, board: Board, block: int, room: int | None) -> None:
        self.board, self.block, self.room = board, block, room
        self.found: list[Plan] = []
        self.steps = -board.evaluations
        self.rooms: dict[int, list[int | None]] = {}

    def best(self, time: Time | None) -> list[Plan]:
        board, block = self.board, self.block
        own = board.original[block]
        starts = board.reach.times(block)
        if time is not None:
            starts &= slots(*time)
        elif own is not None:
            starts &= ~slots(own.day, own.start)
        leaves_room = own is not None and time == own[:2] and not board.broken_by({block: own})
        with board.trying({block: None}):
            if own and leaves_room:
                self.rooms[block] = [room for room in self._rooms(block) if room != own.room]
            entries = self._entries(block, starts, {block: None}, MAX_MOVES - 1)
            # Short plans are looked for everywhere before the effort goes into long ones.
            for deep in (False, True):
                for at, evicted in entries:
                    if self._spent():
                        break
                    if not deep or len(evicted) == 1:
                        ways = self._enter({}, block, at, evicted, [], deep)
                        self.found += islice(ways, 1 if time is None else 3)
        distinct = {tuple(sorted(plan.moves.items())): plan for plan in self.found}
        return sorted((plan for plan in distinct.values() if not self._outdone(plan)), key=self._rank)[:SHOWN]

    def _outdone(self, plan: Plan) -> bool:
        """Whether moving only some of its blocks gets the block to the same place, for no more."""
        return any(
            other.cost <= plan.cost
            and other.moves[self.block] == plan.moves[self.block]
            and other.moves.keys() < plan.moves.keys()
            for other in self.found
        )

    def _rank(self, plan: Plan) -> tuple[int, bool, int]:
        return plan.cost, self.room not in (None, plan.moves[self.block].room), len(plan.moves)

    def _spent(self) -> bool:
        return self.steps + self.board.evaluations > (EFFORT if self.found else MOST_EFFORT)

    def _rooms(self, block: int) -> list[int | None]:
        if block not in self.rooms:
            self.rooms[block] = ranked_rooms(self.board, block)
            self.steps += len(self.rooms[block]) // 20
        return self.rooms[block]

    def _entries(self, block: int, starts: int, fixed: Moves, most: int) -> list[tuple[Placement, list[int]]]:
        """Where a lifted block could go by evicting up to `most` others, the most promising first."""
        board, problem = self.board, self.board.problem
        rooms = self._rooms(block)
        if block == self.block and self.room in rooms:
            rooms = [self.room, *(room for room in rooms if room != self.room)]
        ranked = []
        for time in each_slot(starts):
            roomless = Placement(*time, None)
            span, people = span_of(problem, block, roomless), board.rivals(block, roomless)
            self.steps += 1
            if len(people) > most or not people.isdisjoint(fixed):
                continue
            for rank, (room, evicted) in enumerate(
                islice(self._rooms_at(rooms, span, people, fixed, most), 12)
            ):
                at = Placement(*time, room)
                cost = board.cost({**fixed, block: at}) if rank == 0 else 0
                ranked.append(((rank, len(evicted), cost), at, sorted(evicted)))
        return [(at, evicted) for _, at, evicted in sorted(ranked, key=lambda entry: entry[0])]

    def _rooms_at(
        self, rooms: list[int | None], span: int, people: set[int], fixed: Moves, most: int
    ) -> Iterator[tuple[int | None, set[int]]]:
        """The best room that evicts nobody more, and then the better ones that do."""
        board, taken = self.board, []
        for room in rooms:
            if room is not None and board.problem.rooms[room].closed & span:
                continue
            if room is None or not board.busy((Kind.ROOM, room)) & span or self._vacated(room, span, people):
                yield room, people
                break
            taken.append(room)
        for room in taken if len(people) < most else ():
            evicted = people.union(board.holders((Kind.ROOM, room), span))
            if len(evicted) <= most and evicted.isdisjoint(fixed):
                yield room, evicted

    def _vacated(self, room: int, span: int, leaving: set[int]) -> bool:
        board = self.board
        return any((at := board.timetable[b]) and at.room == room for b in leaving) and leaving.issuperset(
            board.holders((Kind.ROOM, room), span)
        )

    def _enter(
        self,
        done: dict[int, Placement],
        block: int,
        at: Placement,
        evicted: list[int],
        waiting: list[int],
        deep: bool,
    ) -> list[Plan]:
        """The plans that go on from putting a block down. With `deep`, the evicted one evicts another."""
        done, waiting = {**done, block: at}, waiting + evicted
        moves: Moves = {**done, **dict.fromkeys(waiting)}
        if not waiting:
            return [Plan(done, self.board.cost(moves))]
        first, *rest = waiting
        found: list[Plan] = []
        with self.board.trying({block: at, **dict.fromkeys(evicted)}):
            if deep:
                entries = self._entries(first, self.board.reach.times(first), moves, 1)
                ways = [(place, others) for place, others in entries if others]
            else:
                self.steps += 1 + len(self._rooms(first)) // 40
                free = open_targets(self.board, first, self._rooms(first), moves)
                ways = [(t.at, []) for t in sorted(free, key=lambda t: (t.cost, *self._upset(first, t.at)))]
            for place, others in ways:
                if len(found) >= 2 or (self._spent() and (found or deep or rest)):
                    break
                found += self._enter(done, first, place, others, rest, deep=False)[:1]
        return sorted(found, key=lambda plan: plan.cost)

    def _upset(self, block: int, at: Placement) -> tuple[bool, bool, bool]:
        """At equal cost, a new room upsets least, then a swap, then another hour of the same day."""
        was, vacated = self.board.original[block], self.board.original[self.block]
        assert was is not None
        return at[:2] != was[:2], vacated is None or at[:2] != vacated[:2], at.day != was.day

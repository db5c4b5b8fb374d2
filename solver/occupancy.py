"""What a placed block occupies: whom, and when.

Two blocks clash exactly when they occupy one owner and their spans meet.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import repeat

from solver.problem import Kind, Placement, Placements, Problem, Slots, slots

# A course, professor, group or room: it has one block at a time.
Owner = tuple[Kind, int]


def span_of(problem: Problem, block: int, at: Placement | None) -> Slots:
    return 0 if at is None else slots(at.day, at.start, problem.blocks[block].length)


def owners(problem: Problem, course: int) -> Iterator[Owner]:
    """Whom a course's blocks occupy wherever they are."""
    yield Kind.COURSE, course
    yield from zip(repeat(Kind.PROFESSOR), problem.courses[course].professors)
    yield from zip(repeat(Kind.GROUP), problem.courses[course].groups)


def occupied(problem: Problem, block: int, at: Placement | None) -> list[Owner]:
    """Its owners, and its room at `at`."""
    found = list(owners(problem, problem.blocks[block].course))
    return found if at is None or at.room is None else [*found, (Kind.ROOM, at.room)]


def blocks_of(problem: Problem, kind: Kind, owner: int) -> list[int]:
    """The reverse of `owners`."""
    return problem.course_blocks[owner] if kind is Kind.COURSE else problem.attendee_blocks[kind][owner]


class Occupancy:
    """A timetable, by owner."""

    def __init__(self, problem: Problem, timetable: Placements) -> None:
        self.problem = problem
        self.timetable = list(timetable)
        self._in_room: dict[int | None, set[int]] = defaultdict(set)
        for block, at in enumerate(timetable):
            if at is not None:
                self._in_room[at.room].add(block)
        self._busy: dict[Owner, Slots] = {}

    def put(self, block: int, at: Placement | None) -> None:
        for place, change in ((self.timetable[block], set.discard), (at, set.add)):
            if place is not None:
                change(self._in_room[place.room], block)
                for owner in occupied(self.problem, block, place):
                    self._busy.pop(owner, None)
        self.timetable[block] = at

    def blocks(self, kind: Kind, index: int) -> list[int]:
        return sorted(self._in_room[index]) if kind is Kind.ROOM else blocks_of(self.problem, kind, index)

    def owners(self, block: int) -> Iterator[Owner]:
        return owners(self.problem, self.problem.blocks[block].course)

    def span(self, block: int) -> Slots:
        return span_of(self.problem, block, self.timetable[block])

    def busy(self, owner: Owner) -> Slots:
        if (mask := self._busy.get(owner)) is None:
            mask = 0
            for block in self.blocks(*owner):
                mask |= self.span(block)
            self._busy[owner] = mask
        return mask

    def holders(self, owner: Owner, span: Slots) -> list[int]:
        """The blocks that occupy somebody or a room during `span`."""
        return [b for b in self.blocks(*owner) if self.span(b) & span] if self.busy(owner) & span else []

    def rivals(self, block: int, at: Placement | None) -> set[int]:
        """The other blocks with which it would clash at `at`."""
        span = span_of(self.problem, block, at)
        return {b for owner in occupied(self.problem, block, at) for b in self.holders(owner, span)} - {block}

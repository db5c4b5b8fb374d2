"""Each time of the week for one block: its best room and cost, or what closes it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.diagnosis.findings import Opening
from solver.diagnosis.reach import closures, taken
from solver.evaluate import block_violations, cost_of
from solver.manual.board import Board, Moves
from solver.occupancy import occupied, span_of
from solver.problem import Kind, Placement, Slots, Time, each_slot
from solver.rules import Rule

Rooms = Sequence[int | None]


class Obstacle(NamedTuple):
    """Somebody's `periods` that are forbidden or another term's, the `block` that occupies them, or a pin.

    A room clash with no owner means that every room is taken or forbidden, and WRONG_ROOM that there is none.
    """

    rule: Rule
    kind: Kind
    owner: int | None
    periods: Slots = 0
    block: int | None = None


class Target(NamedTuple):
    """Open if it has no obstacles."""

    at: Placement
    cost: int = 0
    obstacles: tuple[Obstacle, ...] = ()


def targets(board: Board, block: int, room: int | None = None) -> list[Target]:
    """Every time at which the block fits in the day: in `room`, or else in the best one that is free."""
    with board.trying({block: None}):
        rooms = [r for r in ranked_rooms(board, block) if room in (None, r)]
        found = {(t.at.day, t.at.start): t for t in open_targets(board, block, rooms, {})}
        return [
            found.get(time) or Target(Placement(*time, room), 0, obstacles(board, block, time, rooms))
            for time in times_of(board, block)
        ]


def room_targets(board: Board, block: int) -> list[Target]:
    """Every room that is free for a placed block at its time, the best first."""
    if (at := board.timetable[block]) is None:
        return []
    with board.trying({block: None}):
        rooms = [r for r in ranked_rooms(board, block) if r is not None]
        free = [at._replace(room=r) for r in rooms if not obstacles(board, block, at[:2], [r])]
    return sorted(
        (Target(place, board.cost({block: place})) for place in free), key=lambda target: target.cost
    )


def times_of(board: Board, block: int) -> Iterator[Time]:
    return each_slot(board.reach.starts(0, board.problem.blocks[block].length))


def allowed_rooms(board: Board, block: int) -> Rooms:
    """None stands for the room of a course that needs none."""
    course = board.problem.courses[board.problem.blocks[block].course]
    return board.reach.pool(block).rooms if course.needs_room else [None]


def ranked_rooms(board: Board, block: int) -> list[int | None]:
    """By what they cost at any time; then the block's own room, and then the smallest."""
    problem = board.problem
    course = problem.blocks[block].course
    used = {at.room for other in problem.course_blocks[course] if (at := board.timetable[other])}
    own = board.original[block]
    alike: dict[tuple[int, bool], int] = {}

    def rank(room: int | None) -> tuple[int, bool, int]:
        if room is None:
            return 0, False, 0
        key = problem.rooms[room].capacity, problem.meets_requests(problem.courses[course], room)
        if key not in alike:
            found = block_violations(problem, block, Placement(0, 0, room))
            alike[key] = cost_of(problem, (violation for violation in found if violation.kind is Kind.ROOM))
        extra = 0 if room in used or not used else problem.rules.same_room
        return alike[key] + extra, own is None or own.room != room, key[0]

    return sorted(allowed_rooms(board, block), key=rank)


def open_targets(board: Board, block: int, rooms: Rooms, moves: Moves) -> Iterator[Target]:
    """Each open time of a lifted block in its cheapest room, costed with the `moves` being tried."""
    problem = board.problem
    length = problem.blocks[block].length
    starts = free_starts(board, block)
    # Of rooms that are equal in what depends on the time, only the first free one can be the best.
    covered: dict[tuple[Slots, str], Slots] = {}
    best: dict[Time, Target] = {}
    for room in rooms if starts else ():
        sort, free = (0, ""), starts
        if room is not None:
            place = problem.rooms[room]
            sort = place.avoid, place.building if problem.rules.travel else ""
            free &= ~covered.get(sort, 0)
            free = free and free & board.reach.starts(place.closed | board.busy((Kind.ROOM, room)), length)
        covered[sort] = covered.get(sort, 0) | free
        for time in each_slot(free):
            at = Placement(*time, room)
            cost = board.cost({**moves, block: at})
            if time not in best or cost < best[time].cost:
                best[time] = Target(at, cost)
    return iter(best.values())


def free_starts(board: Board, block: int) -> Slots:
    """Where a lifted block could start, if it had a room."""
    busy = 0
    for owner in board.owners(block):
        busy |= board.busy(owner)
    return board.reach.times(block) & board.reach.starts(busy, board.problem.blocks[block].length)


def obstacles(board: Board, block: int, time: Time, rooms: Rooms) -> tuple[Obstacle, ...]:
    """Everything that keeps a lifted block from a time, when it may use `rooms`."""
    problem = board.problem
    course = problem.blocks[block].course
    real = [room for room in rooms if room is not None]
    at = Placement(*time, real[0] if len(real) == 1 else None)
    span = span_of(problem, block, at)
    found = []
    if problem.blocks[block].pinned_time not in (None, time):
        found.append(Obstacle(Rule.PIN, Kind.COURSE, course))
    binding: list[tuple[Kind, int | None, Slots]] = list(closures(problem, course))
    if at.room is not None:
        binding.append((Kind.ROOM, at.room, problem.rooms[at.room].forbidden))
    found += [
        Obstacle(Rule.FORBIDDEN, kind, who, closed & span) for kind, who, closed in binding if closed & span
    ]
    elsewhere = taken(problem, course)
    # Of several rooms, one that another term has is worth naming only if no move here could free any.
    if all(problem.rooms[r].closed & span for r in real):
        elsewhere += [Opening(Kind.ROOM, r, t) for r in real if (t := problem.rooms[r].taken & span)][:1]
    found += [
        Obstacle(Rule.OTHER_TERM, kind, who, held & span) for kind, who, held in elsewhere if held & span
    ]
    in_the_way: dict[int, Obstacle] = {}
    for kind, who in occupied(problem, block, at):
        for other in board.holders((kind, who), span):
            in_the_way.setdefault(other, Obstacle(Rule(f"{kind}_clash"), kind, who, block=other))
    found += in_the_way.values()
    if not rooms:
        found.append(Obstacle(Rule.WRONG_ROOM, Kind.COURSE, course))
    elif len(real) > 1 and all((problem.rooms[r].closed | board.busy((Kind.ROOM, r))) & span for r in real):
        found.append(Obstacle(Rule.ROOM_CLASH, Kind.ROOM, None))
    return tuple(found)


def nearest_to_open(board: Board, block: int) -> tuple[Time, tuple[Obstacle, ...]] | None:
    """For an unplaced block, the time that takes least to open.

    Opening a period is sure to work, whereas a block in the way may have nowhere to go. Other terms
    and breaks come last.
    """

    def price(found: tuple[Obstacle, ...]) -> tuple[bool, bool, int, int, int]:
        forbidden = [obstacle for obstacle in found if obstacle.rule is Rule.FORBIDDEN]
        breaks = any(obstacle.kind is Kind.ALL for obstacle in forbidden)
        return (
            breaks,
            any(obstacle.rule is Rule.OTHER_TERM for obstacle in found),
            len(found) - len(forbidden),
            len(forbidden),
            sum(o.periods.bit_count() for o in forbidden),
        )

    rooms = allowed_rooms(board, block)
    every = ((time, obstacles(board, block, time, rooms)) for time in times_of(board, block))
    return min(every, key=lambda item: price(item[1]), default=None)

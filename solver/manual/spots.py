"""The times that a block can be moved to, with all that must move with it."""

from collections.abc import Iterable, Iterator, Mapping

from solver.bundles import bundle_of
from solver.evaluate import keeps_pinned_time
from solver.manual.board import Board, Moves
from solver.occupancy import span_of
from solver.problem import Placement, Problem, Time, each_slot
from solver.rules import Rule

# A time with no room for each block of a bundle, or None for a spare one. In other weeks than their course
# has now, it also holds the *followers*: the course's other blocks, which keep their times and change weeks.
Spot = Mapping[int, Placement | None]

# What a block takes with it into any weeks and any room.
_LASTING = (Rule.SAME_TIME, Rule.PATTERN, Rule.OUTSIDE_WEEK)


def moves_alone(problem: Problem, block: int) -> bool:
    return block not in problem.bundles and block not in problem.kins


def one_of_each_bundle(problem: Problem, blocks: Iterable[int]) -> list[int]:
    found: dict[tuple[int, ...], int] = {}
    for block in blocks:
        found.setdefault(bundle_of(problem, block), block)
    return list(found.values())


def placed(moves: Moves) -> dict[int, Placement]:
    return {block: at for block, at in moves.items() if at is not None}


def own_spot(board: Board, block: int) -> Spot:
    """Where its bundle was before anything was tried."""
    return {b: (at := board.original[b]) and at._replace(room=None) for b in bundle_of(board.problem, block)}


def own_choice(board: Board, block: int) -> int | None:
    """The weeks that its course has taken, if it has a choice and has made it."""
    kin = board.problem.kins.get(block)
    return next((at.choice for b in (block, *kin) if (at := board.original[b])), None) if kin else None


def shown_at(problem: Problem, block: int, moves: Moves) -> Placement:
    """The block's place, or if it is spare that of its course's first."""
    blocks = block, *problem.course_blocks[problem.blocks[block].course]
    return next(at for each in blocks if (at := moves.get(each)))


def starts_of(problem: Problem, block: int, moves: Moves) -> list[Time]:
    """Where the blocks of its bundle start."""
    return sorted({at[:2] for each in bundle_of(problem, block) if (at := moves.get(each))})


def spots(board: Board, block: int) -> Iterator[list[Spot]]:
    """Each time of a lifted bundle, in each choice of weeks. The weeks that it has come first."""
    kin, options = board.problem.kins.get(block), board.options(bundle_of(board.problem, block)[0])
    if not kin:
        yield from ([option] for option in options)
        return
    followers = _followers(board, block)
    for option in options if followers else ():
        yield [
            {b: at.having(at.minutes, choice) if at and b in kin else at for b, at in option.items()} | others
            for choice, others in followers.items()
        ]


def reachable_spots(board: Board, block: int) -> Iterator[Spot]:
    """Those from which only other blocks, or the want of a room, could keep a lifted bundle."""
    problem = board.problem
    if moves_alone(problem, block):
        return ({block: Placement(*time, None)} for time in each_slot(board.reach.times(block)))
    return (
        spot
        for alike in spots(board, block)
        for spot in alike
        if not any(
            breaks_pin(problem, b, at) or span_of(problem, b, at) & problem.forbidden(problem.course_of(b))
            for b, at in spot.items()
        )
    )


def breaks_pin(problem: Problem, block: int, at: Placement | None) -> bool:
    """A block that is pinned to a time may not become spare."""
    return not keeps_pinned_time(problem, block, at) if at else problem.blocks[block].pinned_time is not None


def _followers(board: Board, block: int) -> dict[int, dict[int, Placement]]:
    """For each choice of weeks that the lifted block can take."""
    problem, own = board.problem, own_choice(board, block)
    now = placed({b: board.timetable[b] for b in problem.kins[block]})
    found = {}
    for choice in sorted(range(len(problem.course_of(block).weeks)), key=lambda choice: choice != own):
        moves = {b: at.having(at.minutes, choice) for b, at in now.items() if at.choice != choice}
        if not (moves and any(violation.rule in _LASTING for violation in board.broken_by(moves))):
            found[choice] = {b: at._replace(room=None) for b, at in moves.items()}
    return found

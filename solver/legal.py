"""Turning any placements into a timetable that breaks no hard rule."""

from collections import defaultdict
from collections.abc import Collection

from solver.evaluate import block_violations
from solver.occupancy import Owner, occupied, span_of
from solver.problem import Placements, Problem, Slots, Timetable
from solver.rules import Rule


def keep_legal(
    problem: Problem, timetable: Placements, yielding: Collection[int] = (), strict: Collection[int] = ()
) -> Timetable:
    """Unplace what breaks a hard rule. In a clash the later block gives way, or the `yielding` one.

    Only `strict` blocks give way to another term, which would otherwise empty a copied or imported draft.
    """
    kept = list(timetable)
    placed = {index: placement for index, placement in enumerate(timetable) if placement is not None}
    busy: dict[Owner, Slots] = defaultdict(int)
    for index in sorted(placed, key=yielding.__contains__):
        placement = placed[index]
        span, users = span_of(problem, index, placement), occupied(problem, index, placement)
        if any(busy[user] & span for user in users) or any(
            index in strict if found.rule is Rule.OTHER_TERM else problem.rules.is_hard(found.rule)
            for found in block_violations(problem, index, placement)
        ):
            kept[index] = None
            continue
        for user in users:
            busy[user] |= span
    return tuple(kept)


def in_conflict(problem: Problem, timetable: Placements, one: int, other: int) -> bool:
    """Whether two blocks need the same course, room, professor or group at the same time."""
    here, there = timetable[one], timetable[other]
    meet = span_of(problem, one, here) & span_of(problem, other, there)
    return bool(meet and set(occupied(problem, one, here)) & set(occupied(problem, other, there)))

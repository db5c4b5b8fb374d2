"""The draft's blocks and cells on the week grid."""

from collections.abc import Collection, Mapping
from typing import Any

from scheduling.views.editor.offers import Offer
from scheduling.views.editor.showing import Showing
from scheduling.views.grid import Item, week_grid
from scheduling.wording.notes import time_of
from solver.manual.board import Board
from solver.problem import Time, slots

MOST_LANES = 4


def grid_of(
    board: Board, shown: Showing, courses: Collection[int], offers: Mapping[Time, Offer]
) -> dict[str, Any]:
    """Blocks of other `courses` than the reader's only show that the time is taken."""
    problem, week = board.problem, board.problem.week
    placed = {b: at for b in board.blocks(shown.kind, shown.owner) if (at := board.timetable[b])}
    invalid = {b for v in board.involving(placed) if problem.rules.is_hard(v.rule) for b in v.blocks}
    lanes = _lanes(board, placed)
    items = []
    for block, at in placed.items():
        index, length = problem.blocks[block].course, problem.blocks[block].length
        data: dict[str, Any] = {"time": time_of(week, at.day, at.start, length), "lane": lanes.get(block, "")}
        if index in courses:
            data |= card(board, block) | {"invalid": block in invalid}
        start, end = week.periods[at.start].start, week.periods[at.start + length - 1].end
        items.append(Item(week.days[at.day], start, end, problem.courses[index].code, data))
    grid = week_grid(week.days, week.periods, items)
    owner = getattr(problem, f"{shown.kind}s")[shown.owner]
    marks = {"forbidden": owner.forbidden | week.forbidden, "avoid": owner.avoid | week.avoid}
    for day, column in enumerate(grid["days"]):
        column["cells"] = [
            {
                "time": f"{day}-{start}",
                "classes": f"row-{start + 1} "
                + next((f"cell-{name}" for name, mask in marks.items() if mask & slots(day, start)), ""),
                "offer": offers.get((day, start)),
            }
            for start in range(len(week.periods))
        ]
    return grid


def card(board: Board, block: int) -> dict[str, Any]:
    problem, at = board.problem, board.timetable[block]
    item = problem.blocks[block]
    course = problem.courses[item.course]
    return {
        "key": item.key,
        "length": item.length,
        "course": course,
        "room": problem.rooms[at.room].code if at and at.room is not None else "",
        "pinned": item.pinned_time is not None or item.pinned_room is not None,
    }


def _lanes(board: Board, blocks: Collection[int]) -> dict[int, str]:
    """Classes that put blocks side by side where an edit of the term has made them overlap."""
    overlapping = [b for b in blocks if any(o != b and board.span(o) & board.span(b) for o in blocks)]
    taken = [0] * MOST_LANES
    lanes = {}
    for block in overlapping:
        lanes[block] = next((n for n, held in enumerate(taken) if not held & board.span(block)), 0)
        taken[lanes[block]] |= board.span(block)
    return {block: f"lane-{lane} lanes-{sum(map(bool, taken))}" for block, lane in lanes.items()}

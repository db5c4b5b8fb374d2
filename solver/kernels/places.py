"""Setting and reading places outright, with no question of whether it pays."""

import numpy as np

from solver.kernels.change import enlist, enlist_as, finish, price_times
from solver.kernels.machine import inline, kernel
from solver.kernels.state import ANY_COST, NONE, Search


@kernel
def put(s: Search, index: int, day: int, start: int, room: int) -> None:
    """Place or unplace a block whatever it costs. The place must be free."""
    enlist(s, index, day, start, room)
    finish(s, price_times(s), ANY_COST)


@inline
def load(s: Search, places: np.ndarray) -> None:
    """Bring the state to a legal timetable, touching only the blocks that differ."""
    for placing in range(2):
        for index in range(s.run.blocks):
            block, place = s.blocks[index], places[index]
            moved = (block.day, block.start, block.room) != (place.day, place.start, place.room)
            if moved or (block.day != NONE and block.form != place.form):
                if placing:
                    enlist_as(s, index, place.day, place.start, place.room, place.form)
                    finish(s, price_times(s), ANY_COST)
                elif block.day != NONE:
                    put(s, index, NONE, 0, NONE)


@inline
def save(s: Search, places: np.ndarray) -> None:
    for index in range(s.run.blocks):
        block, place = s.blocks[index], places[index]
        place.day, place.start, place.room, place.form = block.day, block.start, block.room, block.form

"""A timetable in the kernels' numbering, with what decides between two of them."""

from dataclasses import dataclass, field

import numpy as np

from solver.kernels.state import NONE, SPARE, Search


@dataclass(frozen=True, order=True, slots=True)
class Standing:
    """Less is better: first the worth of what is left out, then the cost, changes included."""

    missing: int
    cost: int
    places: np.ndarray = field(compare=False)

    def can_improve(self, search: Search) -> bool:
        perfect = self.cost == 0 and self.missing == search.run["hopeless"]
        return not (perfect or search.blocks["fixed"].all())


def left_out(places: np.ndarray) -> np.ndarray:
    """For each block, whether it is unplaced."""
    return (places["day"] == NONE) & (places["start"] != SPARE)

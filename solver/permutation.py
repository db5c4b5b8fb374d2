"""The case study's method: anneal the order in which a first-fit pass takes the courses."""

import copy
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.controls import Budget
from solver.kernels.permute import permute
from solver.kernels.state import UNPLACED, Search
from solver.standing import Standing

BLOCKS_PLACED_IN_A_ROUND = 50_000
# In units of the dearest rule. One exchange shifts many blocks, so costs move in large steps.
HOT, COLD = 1.0, 0.02


def improve(
    search: Search, places: np.ndarray, budget: Budget, seed: int, threads: int
) -> Iterator[Standing]:
    """Yield the best timetable so far after each round. Each thread is a random start of its own."""
    chance = np.random.default_rng(seed % 2**64)
    searches = [search, *(copy.deepcopy(search) for _ in range(threads - 1))]
    orders = [chance.permutation(len(search.courses)) for _ in searches]
    for each in searches:
        each.run["random"] = chance.integers(2**63)
    pinned = places.copy()
    pinned[search.blocks["pinned"] == 0] = (*UNPLACED, 0)

    def attempt(number: int, start: np.ndarray, moves: int) -> Standing:
        found = start.copy()
        searches[number].run["temperature"] = search.run["dearest"] * HOT * (COLD / HOT) ** budget.fraction
        return Standing(*permute(searches[number], orders[number], found, moves), found)

    best = attempt(0, places, 0)
    yield best
    size = min(1000, max(2, BLOCKS_PLACED_IN_A_ROUND // max(1, len(places))))
    with ThreadPoolExecutor(threads) as pool:
        while budget.fraction < 1 and best.can_improve(search):
            moves = budget.allow(size * threads)
            jobs = [pool.submit(attempt, n, pinned, (moves + n) // threads) for n in range(threads)]
            best = min(best, *(job.result() for job in jobs))
            budget.moves += moves
            yield best

"""The solver's front door. Importing it is cheap: numpy and numba load with the first search."""

import os
from collections.abc import Callable

from solver.controls import MAX_SECONDS, MAX_THREADS, ChangeCost, Method, Progress, Result, Stop
from solver.errors import InputError, gettext_noop
from solver.kernels import cache
from solver.problem import Period, Placements, Problem, Week

__all__ = [
    "MAX_SECONDS",
    "MAX_THREADS",
    "ChangeCost",
    "Method",
    "Progress",
    "Result",
    "Stop",
    "is_compiled",
    "prepare",
    "solve",
]


def solve(
    problem: Problem,
    stop: Stop,
    seed: int = 0,
    start: Placements | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    *,
    threads: int | None = None,
    method: Method = Method.ANNEAL,
    change_cost: ChangeCost | None = None,
) -> Result:
    """Find a timetable that breaks no hard rule, places as much as it can, and then costs least.

    `start` may be partial or break hard rules; the result is no worse than its legal part. With
    `change_cost`, each block that leaves its place in `start` is charged. With a limit in moves
    alone, the same seed and threads give the same result. Compiling is not counted against the limit.
    """
    from solver.search import search

    if threads is None:
        threads = min(_cores(), MAX_THREADS)
    if not 1 <= threads <= MAX_THREADS:
        raise InputError(
            gettext_noop("The number of threads is %(value)s; it must be from 1 to %(high)s."),
            value=threads,
            high=MAX_THREADS,
        )
    if start is not None and len(start) != len(problem.blocks):
        raise InputError(gettext_noop("The starting timetable belongs to another problem."))
    prepare(method)
    return search(problem, stop, seed, start, on_progress, threads, Method(method), change_cost)


def is_compiled(method: Method = Method.ANNEAL) -> bool:
    """False if the next search must first compile its kernels."""
    return cache.holds("anneal" if method == Method.ANNEAL else "permute")


def prepare(method: Method = Method.ANNEAL) -> None:
    """Compile a method's kernels, or load them from the cache, by solving an empty problem."""
    from solver.search import search

    empty = Problem(Week((0,), (Period(0, 60),)), rooms=(), professors=(), groups=(), courses=(), blocks=())
    search(empty, Stop(moves=1), 0, None, None, 1, Method(method), None)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

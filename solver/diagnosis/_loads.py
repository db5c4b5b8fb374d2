"""The least that a block, or a patterned course as a whole, takes of whoever it occupies."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

from solver.problem import Row, Slots
from solver.weeks import EVERY_WEEK, alike_weeks


class Load(NamedTuple):
    """In each of `weeks` it fills, within `periods`, one of its `shapes`: so many stretches of such a length.

    `rows` are the open ones of a patterned course.
    """

    blocks: tuple[int, ...]
    periods: Slots
    shapes: frozenset[tuple[int, int]]
    weeks: int
    rows: tuple[Row, ...] = ()


def by_week(loads: Sequence[Load], count: int) -> Iterator[Sequence[Load]]:
    """The loads of each week, but for the weeks that have only some of another's."""
    masks = {load.weeks for load in loads}
    if masks <= {EVERY_WEEK}:
        yield loads
        return
    kinds = [{mask for mask in masks if mask & weeks} for weeks in alike_weeks(masks, count)]
    for present in kinds:
        if not any(present < other for other in kinds):
            yield [load for load in loads if load.weeks in present]


def blocks_in(loads: Iterable[Load]) -> tuple[int, ...]:
    return tuple(sorted(block for load in loads for block in load.blocks))


def weeks_in(loads: Iterable[Load]) -> int:
    """Those in which all of them meet."""
    return reduce(and_, (load.weeks for load in loads), EVERY_WEEK)

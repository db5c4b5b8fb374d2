"""How a course's lectures are split into blocks, and which stored block becomes which."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from scheduling.exchange.data import BlockData, CourseData
from solver.problem import Week

USUAL_MINUTES = 120
LONGEST_MINUTES = 300
OFFERED = 5


class Planned(NamedTuple):
    """`time` is the (weekday, minutes) to which the block is pinned."""

    length: int
    time: tuple[int, int] | None = None


def pattern_text(lengths: Sequence[int]) -> str:
    return "+".join(map(str, lengths))


def patterns(lectures: int, week: Week) -> list[tuple[int, ...]]:
    """Even splits of at most a block a day, the most usual first. Never none."""
    minutes = min(period.end - period.start for period in week.periods)
    longest = max(1, min(len(week.periods), LONGEST_MINUTES // minutes))
    fewest = -(-lectures // longest)
    usual = max(1, USUAL_MINUTES // minutes)
    splits = [
        tuple(lectures // count + (index < lectures % count) for index in range(count))
        for count in range(fewest, max(fewest, min(lectures, len(week.days))) + 1)
    ]
    return sorted(splits, key=lambda split: (abs(split[0] - usual), len(split)))[:OFFERED]


def reblock(before: Sequence[BlockData], lengths: Iterable[int]) -> tuple[BlockData, ...]:
    """A block that goes on stays itself, with its pins and its place."""
    new = list(lengths)
    matched = match_blocks([block.length for block in before], new)
    blocks = (BlockData(0) if was is None else before[was] for was in matched)
    return tuple(replace(block, length=length) for block, length in zip(blocks, new, strict=True))


def lengths_of(course: CourseData) -> tuple[int, ...]:
    return tuple(block.length for block in course.blocks)


def refitted(
    blocks: Sequence[BlockData], lengths: Sequence[int], lead: Sequence[BlockData] = ()
) -> tuple[BlockData, ...]:
    """`reblock` for a patterned course, whose spare blocks are the first to go.

    A second room gives the blocks that its `lead` had, so that both keep the same positions.
    """
    if len(lengths) < len(blocks):
        pairs = zip(lead if len(lead) == len(blocks) else blocks, blocks, strict=True)
        ranked = sorted(pairs, key=lambda pair: not (pair[0].placed or pair[0].pinned_time))
        blocks = [block for _guide, block in ranked[: len(lengths)]]
    return reblock(blocks, lengths)


def match_blocks(old: Sequence[int], new: Sequence[int]) -> list[int | None]:
    """For each new length, the position of the old block that it continues, if any.

    Blocks of the same length are matched first, and then those that shrink: their places still hold.
    """
    matched: list[int | None] = [None] * len(new)
    spare = list(range(len(old)))
    for fits in (
        lambda was, now: was == now and old[was] == new[now],
        lambda was, now: old[was] == new[now],
        lambda was, now: old[was] > new[now],
        lambda was, now: True,
    ):
        for now in range(len(new)):
            was = next((was for was in spare if fits(was, now)), None) if matched[now] is None else None
            if was is not None:
                matched[now] = was
                spare.remove(was)
    return matched

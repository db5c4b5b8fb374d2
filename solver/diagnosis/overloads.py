"""Courses, professors, groups and sets of rooms with more lectures than places for them.

Lectures are matched to periods, so that a few courses confined to the same morning are found even
when the week as a whole has time to spare. The matching is then repeated for each length of block,
because three open hours hold only one block of two.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache

from solver.diagnosis.findings import Finding, Issue, Opening
from solver.diagnosis.matching import Shortage, shortages
from solver.diagnosis.reach import Pool, Reach, closures, everyone, stretches, taken
from solver.occupancy import blocks_of
from solver.problem import MAX_PERIODS, Kind, Slots, slots


def attendee_overloads(reach: Reach, courses: Collection[int]) -> Iterator[Finding]:
    problem = reach.problem
    seen = set()
    # Courses sort first, so that a course which overloads itself is not blamed on its groups.
    for kind, owner in everyone(problem, courses):
        blocks = [block for block in blocks_of(problem, kind, owner) if reach.periods(block)]
        if len(blocks) < 2 or _fit_at_once(reach, blocks):
            continue
        for length, involved, short in _overloads(reach, blocks, lambda _: 1, lambda _: 1):
            if involved not in seen:
                seen.add(involved)
                opening = _opening(reach, involved, short) if length == 1 else ()
                numbers = short.needed, short.available, length
                yield Finding(Issue.OVERLOAD, kind, owner, involved, *numbers, openings=opening)


def room_overloads(reach: Reach, courses: Collection[int]) -> Iterator[Finding]:
    problem = reach.problem
    spaces: dict[str, list[int]] = {problem.courses[course].space: [] for course in sorted(courses)}
    for index, block in enumerate(problem.blocks):
        blocks = spaces.get(problem.courses[block.course].space)
        if blocks is not None and reach.pool(index).rooms and reach.periods(index):
            blocks.append(index)
    for blocks in spaces.values():
        yield from _space_overloads(reach, blocks)


def _space_overloads(reach: Reach, blocks: list[int]) -> Iterator[Finding]:
    """A cell is a period of a class of rooms: those that exactly the same blocks may use."""
    problem = reach.problem
    stride = len(problem.week.days) * MAX_PERIODS
    pools_of: dict[int, list[Pool]] = defaultdict(list)
    for pool in dict.fromkeys(map(reach.pool, blocks)):
        for room in pool.rooms:
            pools_of[room].append(pool)
    alike: dict[tuple[Pool, ...], list[int]] = defaultdict(list)
    # The matching tries the highest cells first: let those be the rooms that fewest can use.
    for room in sorted(pools_of, key=lambda room: -len(pools_of[room])):
        alike[tuple(pools_of[room])].append(room)
    combs: dict[Pool, int] = defaultdict(int)
    for position, pools in enumerate(alike):
        for pool in pools:
            combs[pool] |= 1 << position * stride
    classes = list(alike.values())

    def capacity(cell: int) -> int:
        position, slot = divmod(cell, stride)
        return sum(not problem.rooms[room].closed >> slot & 1 for room in classes[position])

    for length, involved, short in _overloads(reach, blocks, lambda b: combs[reach.pool(b)], capacity):
        rooms = tuple(sorted({room for pool in set(map(reach.pool, involved)) for room in pool.rooms}))
        yield Finding(
            Issue.ROOM_OVERLOAD, Kind.ROOM, rooms[0], involved, short.needed, short.available, length, rooms
        )


def _overloads(
    reach: Reach, blocks: Sequence[int], comb: Callable[[int], int], capacity: Callable[[int], int]
) -> Iterator[tuple[int, tuple[int, ...], Shortage]]:
    """Multiplying a block's periods by its `comb` copies them to every class of room that it may use."""
    # Blocks that agree in all three are one demand, and a space has far fewer of those.
    alike: dict[tuple[int, Slots, int], list[int]] = defaultdict(list)
    for block in blocks:
        alike[reach.problem.blocks[block].length, reach.periods(block), comb(block)].append(block)
    for length in sorted({1, *(key[0] for key in alike)}):
        long_enough = [(*key, same) for key, same in alike.items() if key[0] >= length]
        anywhere = 0
        for _, periods, _, _ in long_enough:
            anywhere |= periods
        posts = _posts(anywhere, length)
        members: dict[int, list[int]] = defaultdict(list)
        needs: dict[int, int] = defaultdict(int)
        for own, periods, teeth, same in long_enough:
            cells = (periods & posts) * teeth
            members[cells] += same
            needs[cells] += own // length * len(same)
        if found := shortages(needs, capacity):
            for short in found:
                yield length, tuple(sorted(b for cells in short.demands for b in members[cells])), short
            return


@lru_cache(maxsize=4096)
def _posts(periods: Slots, length: int) -> Slots:
    """Every `length`th period of each stretch. Any `length` consecutive periods hold exactly one."""
    return sum(
        slots(day, period)
        for day, start, size in stretches(periods)
        for period in range(start + length - 1, start + size, length)
    )


def _fit_at_once(reach: Reach, blocks: list[int]) -> bool:
    """Whether giving each block its first free time places them all, which spares the matching."""
    taken = 0
    for block in sorted(blocks, key=lambda block: reach.times(block).bit_count()):
        length, free = reach.problem.blocks[block].length, reach.times(block)
        for step in range(length):
            free &= ~(taken >> step)
        if not free:
            return False
        taken |= (free & -free) * ((1 << length) - 1)
    return True


def _opening(reach: Reach, blocks: tuple[int, ...], short: Shortage) -> tuple[Opening, ...]:
    """Somebody who could make up the shortage alone, and the periods from which they may choose."""
    problem = reach.problem
    offers: dict[tuple[Kind, int | None], Slots] = defaultdict(int)
    relieved: dict[tuple[Kind, int | None], int] = defaultdict(int)
    for block in (problem.blocks[index] for index in blocks):
        binding = closures(problem, block.course) if block.pinned_time is None else []
        for closure in binding:
            alone = closure.periods & ~short.cells
            for other in binding + taken(problem, block.course):
                if other is not closure:
                    alone &= ~other.periods
            if alone:
                offers[closure.kind, closure.owner] |= alone
                relieved[closure.kind, closure.owner] += block.length
    missing = short.needed - short.available
    enough = [
        Opening(*who, mask) for who, mask in offers.items() if min(mask.bit_count(), relieved[who]) >= missing
    ]
    return tuple(sorted(enough, key=lambda o: (o.kind is Kind.ALL, -o.periods.bit_count()))[:1])

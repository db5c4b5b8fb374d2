"""Courses, professors, groups and sets of rooms with more lectures than places for them.

Lectures are matched to periods, so that a few courses confined to the same morning are found even
when the week as a whole has time to spare. The matching is then repeated for each length of block,
because three open hours hold only one block of two, and for each pattern, whose courses are matched
to its times. Each week is counted by itself.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from solver.diagnosis._loads import Load, blocks_in, by_week, weeks_in
from solver.diagnosis.findings import Finding, Issue, Opening
from solver.diagnosis.matching import Shortage, shortages
from solver.diagnosis.reach import Pool, Reach, closures, everyone, stretches, taken
from solver.occupancy import blocks_of
from solver.problem import MAX_PERIODS, Kind, Slots, slots


class _Places(NamedTuple):
    """Somebody's time, or classes of rooms. A cell is a time of one class.

    `classes` gives those that a load may use, and `capacity` what one holds in a period, by its bit.
    """

    classes: Callable[[Load], tuple[int, ...]]
    capacity: Callable[[int, int], int]


class _Excess(NamedTuple):
    """With a `length` of 0, `short` counts courses and the times of their pattern."""

    loads: list[Load]
    short: Shortage
    length: int

    def finding(self, issue: Issue, kind: Kind, owner: int) -> Finding:
        issue = issue if self.length else Issue.PATTERN_OVERLOAD
        numbers = self.short.needed, self.short.available, self.length or 1
        return Finding(issue, kind, owner, blocks_in(self.loads), *numbers, weeks=weeks_in(self.loads))


_SOMEBODY = _Places(lambda _load: (0,), lambda _position, _slot: 1)


def attendee_overloads(reach: Reach, courses: Collection[int]) -> Iterator[Finding]:
    seen = set()
    # Courses sort first, so that a course which overloads itself is not blamed on its groups.
    for kind, owner in everyone(reach.problem, courses):
        for finding in overloads_among(reach, blocks_of(reach.problem, kind, owner), kind, owner):
            if finding.blocks not in seen:
                seen.add(finding.blocks)
                yield finding


def overloads_among(reach: Reach, blocks: Sequence[int], kind: Kind, owner: int) -> Iterator[Finding]:
    """Of blocks of which no two may meet."""
    loads = reach.loads(blocks) if len(blocks) > 1 else []
    if len(loads) < 2 or _fit_at_once(reach, loads):
        return
    for excess in _excesses(reach, loads, _SOMEBODY):
        finding = excess.finding(Issue.OVERLOAD, kind, owner)
        opening = _opening(reach, finding.blocks, excess.short) if excess.length == 1 else ()
        yield finding._replace(openings=opening)


def room_overloads(reach: Reach, courses: Collection[int]) -> Iterator[Finding]:
    problem = reach.problem
    spaces: dict[str, list[int]] = {problem.courses[course].space: [] for course in sorted(courses)}
    for index, block in enumerate(problem.blocks):
        if (blocks := spaces.get(problem.courses[block.course].space)) is not None:
            blocks.append(index)
    for blocks in spaces.values():
        pools = ((load, reach.pool_of_any(load.blocks)) for load in reach.loads(blocks))
        yield from _space_overloads(reach, {load: p for load, p in pools if p.rooms and not p.has_shared})


def _space_overloads(reach: Reach, pool_of: dict[Load, Pool]) -> Iterator[Finding]:
    """A class of rooms is those that exactly the same loads may use."""
    problem = reach.problem
    pools_of: dict[int, list[Pool]] = defaultdict(list)
    for pool in dict.fromkeys(pool_of.values()):
        for room in pool.rooms:
            pools_of[room].append(pool)
    alike: dict[tuple[Pool, ...], list[int]] = defaultdict(list)
    # The matching tries the highest cells first: let those be the rooms that fewest can use.
    for room in sorted(pools_of, key=lambda room: -len(pools_of[room])):
        alike[tuple(pools_of[room])].append(room)
    positions: dict[Pool, tuple[int, ...]] = defaultdict(tuple)
    for position, pools in enumerate(alike):
        for pool in pools:
            positions[pool] += (position,)
    classes = [Counter(problem.rooms[room].closed for room in rooms) for rooms in alike.values()]

    def capacity(position: int, slot: int) -> int:
        return sum(count for closed, count in classes[position].items() if not closed >> slot & 1)

    places = _Places(lambda load: positions[pool_of[load]], capacity)
    for excess in _excesses(reach, list(pool_of), places):
        rooms = tuple(
            sorted({room for pool in {pool_of[load] for load in excess.loads} for room in pool.rooms})
        )
        yield excess.finding(Issue.ROOM_OVERLOAD, Kind.ROOM, rooms[0])._replace(rooms=rooms)


def _excesses(reach: Reach, loads: Sequence[Load], places: _Places) -> Iterator[_Excess]:
    """What a pattern causes is said in its terms, and not again in periods. Nor is it said for each week."""
    said: list[set[Load]] = []
    for present in by_week(loads, reach.problem.week_count):
        found = [*_short_of_times(reach, present, places), *_short_of_periods(reach, present, places)]
        for excess in found:
            if not any(earlier.issuperset(excess.loads) for earlier in said):
                said.append(set(excess.loads))
                yield excess


def _short_of_periods(reach: Reach, loads: Sequence[Load], places: _Places) -> Iterator[_Excess]:
    stride = len(reach.problem.week.days) * MAX_PERIODS
    # Loads that agree in all three are one demand, and a space has far fewer of those.
    alike: dict[tuple[frozenset[tuple[int, int]], Slots, tuple[int, ...]], list[Load]] = defaultdict(list)
    for load in loads:
        alike[load.shapes, load.periods, places.classes(load)].append(load)
    every_shape = {shapes for shapes, _, _ in alike}
    for length in sorted({1, *(size for shapes in every_shape for _, size in shapes)} - {0}):
        least = {shapes: min(count * (size // length) for count, size in shapes) for shapes in every_shape}
        long_enough = [
            (least[shapes], periods, classes, same)
            for (shapes, periods, classes), same in alike.items()
            if least[shapes]
        ]
        anywhere = 0
        for _, periods, _, _ in long_enough:
            anywhere |= periods
        posts = _posts(anywhere, length)
        members: dict[int, list[Load]] = defaultdict(list)
        needs: dict[int, int] = defaultdict(int)
        for need, periods, classes, same in long_enough:
            cells = (periods & posts) * _comb(classes, stride)
            members[cells] += same
            needs[cells] += need * len(same)
        if found := shortages(needs, lambda cell: places.capacity(*divmod(cell, stride))):
            for short in found:
                yield _Excess([load for cells in short.demands for load in members[cells]], short, length)
            return


def _short_of_times(reach: Reach, loads: Sequence[Load], places: _Places) -> Iterator[_Excess]:
    by_pattern = defaultdict(list)
    for load in loads:
        if load.rows:
            by_pattern[reach.problem.course_of(load.blocks[0]).pattern].append(load)
    for same in by_pattern.values():
        if len(same) > 1:
            yield from _pattern_excesses(reach, same, places)


def _pattern_excesses(reach: Reach, loads: list[Load], places: _Places) -> Iterator[_Excess]:
    """Whichever row a course takes, it has one of the posts to itself."""
    clock = reach.clock
    rows = {row for load in loads for row in load.rows}
    posts = clock.posts(rows)
    slot_of = [clock.touched(post).bit_length() - 1 for post in posts]
    hit = {
        row: sum(1 << i for i, post in enumerate(posts) if post & clock.footprint(row).minutes)
        for row in rows
    }
    members: dict[int, list[Load]] = defaultdict(list)
    for load in loads:
        own = 0
        for row in load.rows:
            own |= hit[row]
        members[own * _comb(places.classes(load), len(posts))].append(load)
    needs = {cells: len(same) for cells, same in members.items()}
    for short in shortages(
        needs, lambda cell: places.capacity(cell // len(posts), slot_of[cell % len(posts)])
    ):
        yield _Excess([load for cells in short.demands for load in members[cells]], short, 0)


@lru_cache(maxsize=4096)
def _comb(classes: tuple[int, ...], stride: int) -> int:
    """Multiplying some times by it copies them to each of the classes."""
    return sum(1 << position * stride for position in classes)


@lru_cache(maxsize=4096)
def _posts(periods: Slots, length: int) -> Slots:
    """Every `length`th period of each stretch. Any `length` consecutive periods hold exactly one."""
    return sum(
        slots(day, period)
        for day, start, size in stretches(periods)
        for period in range(start + length - 1, start + size, length)
    )


def _fit_at_once(reach: Reach, loads: list[Load]) -> bool:
    """Whether giving each its first free periods for the whole term places them all, with no matching."""
    taken = 0
    for load in sorted(loads, key=lambda load: len(load.rows) or reach.times(load.blocks[0]).bit_count()):
        if load.rows:
            spans = (reach.clock.footprint(row).span for row in load.rows)
            span = next((span for span in spans if not span & taken), 0)
        else:
            length, free = reach.problem.blocks[load.blocks[0]].length, reach.times(load.blocks[0])
            for step in range(length):
                free &= ~(taken >> step)
            span = (free & -free) * ((1 << length) - 1)
        if not span:
            return False
        taken |= span
    return True


def _opening(reach: Reach, blocks: tuple[int, ...], short: Shortage) -> tuple[Opening, ...]:
    """Somebody who could make up the shortage alone, and the periods from which they may choose."""
    problem = reach.problem
    offers: dict[tuple[Kind, int | None], Slots] = defaultdict(int)
    relieved: dict[tuple[Kind, int | None], int] = defaultdict(int)
    for block in (problem.blocks[index] for index in blocks):
        is_free = block.pinned_time is None and not problem.courses[block.course].pattern
        binding = closures(problem, block.course) if is_free else []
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

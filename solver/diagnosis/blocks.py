"""Blocks that have no room or no time, and pins that collide."""

from collections.abc import Iterator

from solver.diagnosis.findings import Finding, Issue, Opening
from solver.diagnosis.reach import Reach, closures, taken
from solver.occupancy import owners
from solver.problem import Kind, Problem, each_slot, slots


def block_findings(reach: Reach, course: int) -> Iterator[Finding]:
    """Blocks of the course that fail in the same way share a finding."""
    alike: dict[Finding, list[int]] = {}
    for index in reach.problem.course_blocks[course]:
        if reach.problem.courses[course].needs_room and not reach.pool(index).rooms:
            alike.setdefault(_no_room(reach.problem, index), []).append(index)
        if not reach.periods(index):
            alike.setdefault(_no_time(reach, index), []).append(index)
        elif in_the_way := _pins_in_the_way(reach, index):
            length = reach.problem.blocks[index].length
            yield Finding(Issue.PINS_LEAVE_NO_TIME, Kind.COURSE, course, (index, *in_the_way), length)
    for finding, blocks in alike.items():
        yield finding._replace(blocks=tuple(blocks))


def pin_clashes(reach: Reach) -> Iterator[Finding]:
    seen = set()
    for (kind, owner), blocks in reach.pinned.items():
        holders: dict[tuple[int, int], int] = {}
        for block in blocks:
            for slot in each_slot(reach.periods(block)):
                pair = holders.setdefault(slot, block), block
                if pair[0] != block and pair not in seen:
                    seen.add(pair)
                    yield Finding(Issue.PINS_CLASH, kind, owner, pair)


def _no_room(problem: Problem, index: int) -> Finding:
    block = problem.blocks[index]
    course = problem.courses[block.course]
    finding = Finding(Issue.NO_ROOM, Kind.COURSE, block.course, ())
    rooms = problem.rooms_of_type(course)
    if not rooms:
        return finding
    if block.pinned_room is not None:
        if block.pinned_room not in rooms:
            return finding._replace(issue=Issue.PINNED_ROOM_UNFIT, rooms=(block.pinned_room,))
        rooms = (block.pinned_room,)
    if problem.rules.room_request_hard:
        rooms = tuple(room for room in rooms if problem.meets_requests(course, room))
        if not rooms:
            pinned = () if block.pinned_room is None else (block.pinned_room,)
            return finding._replace(issue=Issue.REQUEST_UNMET, rooms=pinned)
    largest = max(rooms, key=lambda room: problem.rooms[room].capacity)
    seats = problem.rooms[largest].capacity
    return finding._replace(
        issue=Issue.ROOM_TOO_SMALL, needed=course.students, available=seats, rooms=(largest,)
    )


def _no_time(reach: Reach, index: int) -> Finding:
    problem = reach.problem
    block = problem.blocks[index]
    course = problem.courses[block.course]
    finding = Finding(Issue.LONGER_THAN_DAY, Kind.COURSE, block.course, (), block.length)
    if block.length > len(problem.week.periods):
        return finding._replace(available=len(problem.week.periods))
    finding = finding._replace(openings=_smallest_opening(reach, index))
    if block.pinned_time is not None:
        return finding._replace(issue=Issue.PINNED_TIME_CLOSED)

    if len(course.professors) > 1 and not problem.rules.professor_forbidden_soft:
        each = [problem.week.forbidden | problem.professors[p].forbidden for p in course.professors]
        together = 0
        for closed in each:
            together |= closed
        if not reach.starts(together, block.length) and all(reach.starts(c, block.length) for c in each):
            return finding._replace(issue=Issue.NO_COMMON_TIME, available=reach.longest(together))
    closed = problem.forbidden(course)
    longest = max(reach.longest(closed | room) for room in reach.pool(index).closures or (0,))
    return finding._replace(issue=Issue.NO_STRETCH, available=longest)


def _smallest_opening(reach: Reach, index: int) -> tuple[Opening, ...]:
    """The fewest closed periods that stand between a block and a time. Other terms and breaks go last."""
    block = reach.problem.blocks[index]
    own = closures(reach.problem, block.course) + taken(reach.problem, block.course)
    rooms = [[Opening(Kind.ROOM, room, closed)] for closed, room in reach.pool(index).closures.items()]
    choices = (
        tuple(c._replace(periods=c.periods & span) for c in own + room if c.periods & span)
        for day, start in each_slot(reach.starts(0, block.length) & reach.pin_mask(index))
        for span in (slots(day, start, block.length),)
        for room in rooms or [[]]
    )
    return min(
        choices,
        key=lambda found: (
            any(opening.kind is Kind.ALL for opening in found),
            any(reach.problem.holds_on(*opening) for opening in found),
            sum(opening.periods.bit_count() for opening in found),
            len(found),
        ),
        default=(),
    )


def _pins_in_the_way(reach: Reach, index: int) -> list[int]:
    """The pinned blocks that together take every time of an unpinned one, if they do."""
    block = reach.problem.blocks[index]
    if block.pinned_time is not None or not reach.pinned:
        return []
    pinned = {other for owner in owners(reach.problem, block.course) for other in reach.pinned.get(owner, ())}
    taken = 0
    for other in pinned:
        taken |= reach.periods(other)
    if reach.block_starts(index, taken):
        return []
    return sorted(other for other in pinned if reach.periods(other) & reach.periods(index))

"""Which blocks move as one thing, and the times that they can take together.

A *bundle* is the blocks of a patterned course, with any that must be at the same time as one of them.
A *kin* is the blocks that take one choice of weeks. A plain block is alone in both.
"""

from collections.abc import Iterator, Mapping, Sequence

from solver.occupancy import minutes_of, placement_at
from solver.problem import Period, Placement, Placements, Problem, Row

# A time for each block of a bundle, with no room and the first choice of weeks. None is for a spare block.
Option = Mapping[int, Placement | None]


def bundle_of(problem: Problem, block: int) -> tuple[int, ...]:
    return problem.bundles.get(block) or (block,)


def kin_of(problem: Problem, block: int) -> tuple[int, ...]:
    return problem.kins.get(block) or (block,)


def whole_of(problem: Problem, block: int) -> Sequence[int]:
    """The blocks that are placed all or none: a patterned course's."""
    course = problem.blocks[block].course
    return problem.course_blocks[course] if problem.courses[course].pattern else (block,)


def row_of(problem: Problem, timetable: Placements | Option, course: int) -> Row | None:
    """The row of its pattern that a course's placed blocks make, if any."""
    placed = [(block, at) for block in problem.course_blocks[course] if (at := timetable[block])]
    days = tuple(sorted(at.day for _, at in placed))
    times = {minutes_of(problem, block, at) for block, at in placed}
    rows = (row for row in problem.courses[course].rows if row.days == days and {row[1:3]} == times)
    return min(rows, key=lambda row: row.penalty, default=None)


def unplaced_blocks(problem: Problem, timetable: Placements) -> list[int]:
    """Not the *spare* blocks of a course that has taken a row with fewer days than it has blocks."""
    return [b for b, at in enumerate(timetable) if at is None and not is_spare(problem, timetable, b)]


def is_spare(problem: Problem, timetable: Placements, block: int) -> bool:
    """Whether it has no place, and needs none. One that is pinned to a time cannot be done without."""
    if timetable[block] is not None:
        return False
    course, pinned = problem.blocks[block].course, problem.blocks[block].pinned_time
    return bool(problem.courses[course].pattern and not pinned and row_of(problem, timetable, course))


def options(problem: Problem, block: int, now: Placements | None = None) -> Iterator[Option]:
    """Every time of the week for a block's bundle, whatever is forbidden, pinned or taken.

    A block keeps the day of its pin, or else the one that it has `now`, in each row that has that day.
    """
    bundle = bundle_of(problem, block)
    courses = dict.fromkeys(problem.blocks[each].course for each in bundle)
    patterned = [course for course in courses if problem.courses[course].pattern]
    if not patterned:
        starts = len(problem.week.periods) - max(problem.blocks[each].length for each in bundle) + 1
        days = range(len(problem.week.days))
        yield from (dict.fromkeys(bundle, Placement(d, s, None)) for d in days for s in range(starts))
        return
    lead = max(patterned, key=lambda course: len(problem.course_blocks[course]))
    ties = [problem.ties.get(each) or (each,) for each in problem.course_blocks[lead]]
    pinned = [{time[0] for b in tie if (time := problem.blocks[b].pinned_time)} for tie in ties]
    held = [{at.day for b in tie if now and (at := now[b])} for tie in ties]
    loose = [each for each in bundle if problem.blocks[each].course not in patterned]
    for row in problem.courses[lead].rows:
        option: dict[int, Placement | None] = dict.fromkeys(bundle)
        for position, day in _seated(row.days, pinned, held).items():
            option |= {b: placement_at(problem, b, day, Period(row.start, row.end)) for b in ties[position]}
        fit_their_rows = all(row_of(problem, option, course) for course in patterned if course != lead)
        if fit_their_rows and all((at := option[each]) and not at.minutes for each in loose):
            yield option


def _seated(days: Sequence[int], *wishes: list[set[int]]) -> dict[int, int]:
    """A day for each position that gets one: the days wished for, and then the rest in order."""
    seats: dict[int, int] = {}
    for wished in (*wishes, [set(days)] * len(wishes[0])):
        for position, wish in enumerate(wished):
            if position not in seats and (free := wish.intersection(days).difference(seats.values())):
                seats[position] = min(free)
    return seats

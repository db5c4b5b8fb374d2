"""Patterns as far as FET can say them: fixed days and lengths, and one start out of several."""

from collections import defaultdict
from itertools import count

from solver.bundles import Option, options
from solver.occupancy import length_of, span_of
from solver.problem import Problem, Timetable

# Each block that is not spare, with its day and its number of periods.
_Shape = tuple[tuple[int, int, int], ...]


def pattern_times(problem: Problem, draft: Timetable) -> dict[int, list[Option]]:
    """For each block of a patterned course, options of one shape, so that any timetable of FET's has a row.

    The shape is the draft's. Courses without one take turns, lest all of them meet on the same days.
    """
    found: dict[int, list[Option]] = {}
    turns: dict[str, count[int]] = defaultdict(count)
    for course, blocks in zip(problem.courses, problem.course_blocks, strict=True):
        if not course.pattern or not blocks or blocks[0] in found:
            continue
        every = list(options(problem, blocks[0], draft))
        shapes: dict[_Shape, list[Option]] = defaultdict(list)
        for option in [option for option in every if _is_open(problem, option)] or every:
            shapes[_shape(problem, option)].append(option)
        if shapes:
            drafted = _shape(problem, {block: draft[block] for block in every[0]})
            chosen = shapes.get(drafted) or list(shapes.values())[next(turns[course.pattern]) % len(shapes)]
            found |= dict.fromkeys(every[0], chosen)
    return found


def _shape(problem: Problem, option: Option) -> _Shape:
    return tuple((block, at.day, length_of(problem, block, at)) for block, at in option.items() if at)


def _is_open(problem: Problem, option: Option) -> bool:
    return all(
        problem.blocks[block].pinned_time in (None, at and at[:2])
        and not span_of(problem, block, at) & problem.forbidden(problem.course_of(block))
        for block, at in option.items()
    )

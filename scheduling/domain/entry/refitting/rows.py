"""What other rows of a pattern, or other days and periods, do to the courses that have a pattern."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cache

from django.utils.translation import gettext as _

from scheduling.domain.entry.refitting import Refit, gathered, legal_draft, lost_places, problem_of
from scheduling.domain.entry.retiming import unpinned
from scheduling.domain.errors import Refused
from scheduling.exchange.blocks import lengths_of, pattern_text, refitted
from scheduling.exchange.courses import conform, lead_of
from scheduling.exchange.data import BlockData, CourseData, PatternRow, TermData
from scheduling.exchange.patterns import shapes
from scheduling.exchange.problem import draft_timetable
from scheduling.wording.notes import listed
from solver.occupancy import minutes_of
from solver.problem import Week

_Shape = tuple[int, ...]
# By a row's days, start and end, since another penalty makes it no other time.
_Shapes = Mapping[tuple[_Shape, int, int], _Shape]


def refit_rows(before: TermData, after: TermData, names: Collection[str]) -> Refit:
    """For the courses of the patterns with these `names`. A place or a pin keeps its day and its start.

    Refuses to leave a course with no row that it can take.
    """
    if not any(course.meeting_pattern in names for course in before.courses):
        return Refit(after, [])
    had, has, ends = _shapes(before), _shapes(after), _ends(before)

    @cache
    def shape(name: str, lengths: _Shape, any_shape: bool) -> _Shape:
        longest = max(has[name].values(), key=len, default=())
        return longest if any_shape else _heir(lengths, had[name], has[name])

    own = [course for course in after.courses if course.meeting_pattern in names]
    wanted = {c.code: shape(c.meeting_pattern, lengths_of(c), c.any_shape) for c in own}
    _refuse_stranded([course for course in own if not wanted[course.code]])
    same_week = (before.days, before.periods) == (after.days, after.periods)
    changed, retimed, by_code = {}, set(), {course.code: course for course in after.courses}
    for course in own:
        lead = by_code.get(lead_of(course, by_code), course)
        fitted = _fitted(course, lead, wanted[course.code], has[course.meeting_pattern], ends)
        if any(block.placed and block.placed.end != ends.get(block.key) for block in fitted.blocks):
            retimed.add(course.code)
        # What the edit does not reach stays as it is, even if it is flagged.
        if not (same_week and fitted == _with_ends(course, ends)):
            changed[course.code] = fitted
    data = replace(after, courses=tuple(changed.get(course.code, course) for course in after.courses))
    data = legal_draft(conform(data), changed)
    if not same_week:
        data = replace(data, courses=tuple(map(_pinned_as_placed, data.courses)))
    return Refit(data, [*gathered(_changes(before, data, retimed)), *lost_places(before, data)])


def _refuse_stranded(courses: list[CourseData]) -> None:
    if courses:
        name = courses[0].meeting_pattern
        text = _(
            "The pattern “%(pattern)s” would have no time left that suits %(courses)s. "
            "Keep one, or give those courses another pattern first."
        )
        codes = listed(course.code for course in courses if course.meeting_pattern == name)
        raise Refused(text % {"pattern": name, "courses": codes})


def _changes(before: TermData, after: TermData, retimed: Collection[str]) -> Iterator[tuple[str, str]]:
    for old, new in zip(before.courses, after.courses, strict=True):
        if old.meeting_pattern and not old.any_shape and lengths_of(old) != lengths_of(new):
            text = _("From blocks of %(old)s periods to %(new)s, as their pattern now has them:")
            yield (
                text % {"old": pattern_text(lengths_of(old)), "new": pattern_text(lengths_of(new))},
                old.code,
            )
        if old.code in retimed and any(block.placed for block in new.blocks):
            yield _("These keep their days and their start in the draft, and end at another time:"), old.code


def _fitted(
    course: CourseData, lead: CourseData, lengths: _Shape, has: _Shapes, ends: dict[str, int]
) -> CourseData:
    rows = [PatternRow(*row) for row, shape in has.items() if course.any_shape or shape == lengths]
    return replace(course, blocks=_timed(refitted(course.blocks, lengths, lead.blocks), rows, ends))


def _with_ends(course: CourseData, ends: dict[str, int]) -> CourseData:
    blocks = (
        replace(b, placed=b.placed and b.placed.having(ends.get(b.key), b.placed.weeks))
        for b in course.blocks
    )
    return replace(course, blocks=tuple(blocks))


def _shapes(data: TermData) -> dict[str, _Shapes]:
    week = Week(data.days, data.periods)
    return {p.code: {row[:3]: shape for row, shape in shapes(p, week).items()} for p in data.patterns}


def _heir(lengths: _Shape, had: _Shapes, has: _Shapes) -> _Shape:
    """The shape that most of its own rows have now. If all are gone, only one that is not in doubt."""
    own = Counter(has[row] for row, shape in had.items() if shape == lengths and row in has)
    if own:
        return own.most_common(1)[0][0]
    alike = {shape for shape in has.values() if len(shape) == len(lengths)}
    return lengths if lengths in alike else alike.pop() if len(alike) == 1 else ()


def _ends(data: TermData) -> dict[str, int]:
    """When each placed block ends, by its key."""
    problem = problem_of(data)
    placed = enumerate(draft_timetable(problem, data))
    return {problem.blocks[i].key: minutes_of(problem, i, at).end for i, at in placed if at}


def _timed(
    blocks: tuple[BlockData, ...], rows: list[PatternRow], ends: dict[str, int]
) -> tuple[BlockData, ...]:
    """With the end of the row that has its days and its start. Without such a row, it has no time."""
    times = {block.placed[:2] for block in blocks if block.placed}
    pins = {block.pinned_time for block in blocks if block.pinned_time}

    def end_of(wanted: set[tuple[int, int]], known: set[int | None], whole: bool) -> int | None:
        starts = ((row, {(day, row.start) for day in row.days}) for row in rows if wanted)
        found = [row.end for row, own in starts if (wanted == own if whole else wanted <= own)]
        return next((end for end in found if end in known), found[0]) if found else None

    end = end_of(times, {ends.get(block.key) for block in blocks}, True)
    pinned_end = end if end and pins <= times else end_of(pins, {block.pinned_end for block in blocks}, False)

    def timed(block: BlockData) -> BlockData:
        at = block.placed
        block = replace(block, placed=at.having(end, at.weeks) if at and end else None)
        if not block.pinned_time:
            return block
        return replace(block, pinned_end=block.pinned_end and pinned_end) if pinned_end else unpinned(block)

    return tuple(map(timed, blocks))


def _pinned_as_placed(course: CourseData) -> CourseData:
    """A pin with no end was for whole periods. Where its block no longer fills them, it says its end too."""
    blocks = (
        replace(b, pinned_end=b.pinned_end or b.placed.end)
        if b.placed and b.pinned_time == b.placed[:2]
        else b
        for b in course.blocks
    )
    return replace(course, blocks=tuple(blocks))

"""The end and the weeks of a stored place: how they are read, and restated when its course changes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from scheduling.exchange.data import BlockData, CourseData, PatternRow, Placed
from scheduling.wording.names import weeks_name
from solver.problem import Row, Week
from solver.weeks import EVERY_WEEK, Weeks, parse_weeks


def choice_of(choices: Sequence[Weeks], named: str) -> int | None:
    """A place that names no weeks has the first choice. Among several, other weeks are no place: None."""
    if len(choices) < 2 or not named:
        return 0
    return next((number for number, choice in enumerate(choices) if choice.text == named), None)


def weeks_taken(course_weeks: str, named: str) -> Weeks | None:
    """The same choice, from the text that a course stores."""
    choices = parse_weeks(course_weeks)
    if not choices:
        return Weeks("", EVERY_WEEK)
    return None if (number := choice_of(choices, named)) is None else choices[number]


def implied_end(
    week: Week, day: int, start: int, length: int, rows: Iterable[PatternRow | Row]
) -> int | None:
    """For a place that states no end: that of its periods, unless its course's `rows` only have others.

    `day` is numbered as the rows' days are.
    """
    first = next((at for at, period in enumerate(week.periods) if period.start == start), len(week.periods))
    end = week.periods[first + length - 1].end if first + length <= len(week.periods) else None
    ends = [row.end for row in rows if row.start == start and day in row.days]
    return ends[0] if ends and end not in ends else end


def restated(old: CourseData, new: CourseData, week: Week, rows: Sequence[PatternRow]) -> CourseData:
    """`new`, with places and pins that keep their weeks if they can, and state the end that `rows` imply.

    Whoever reads stored places without a Problem relies on both.
    """
    blocks = new.blocks
    if old.weeks != new.weeks:
        blocks = tuple(_in_weeks(block, old.weeks, _choices(new)) for block in blocks)
    if rows:
        blocks = tuple(_with_end(block, week, rows) for block in blocks)
    return new if blocks == new.blocks else replace(new, blocks=blocks)


def held_weeks(course: CourseData) -> str:
    """The choice to which it is pinned, or that it has in the draft, or else the first. Blank without any."""
    choices = _choices(course)
    pinned = (block.pinned_weeks for block in course.blocks)
    placed = (block.placed.weeks for block in course.blocks if block.placed)
    return next((text for text in (*pinned, *placed, *choices) if text in choices), "")


def lost_weeks(old: CourseData, new: CourseData) -> Iterator[str]:
    """Sentences about the weeks that it had, where it has a choice and they are no longer in it."""
    choices = _choices(new)
    if old.weeks == new.weeks or not choices or new.with_parent:
        return
    was, now = (next((block.placed for block in c.blocks if block.placed), None) for c in (old, new))
    if was and now and (had := _had(was, old.weeks)) not in ("", *choices):
        text = _("%(course)s moves in the draft from %(old)s, which it can no longer choose, to %(new)s.")
        yield text % {"course": new.code, "old": weeks_name(had), "new": weeks_name(now.weeks)}
    if fixed := next((b.pinned_weeks for b in old.blocks if b.pinned_weeks not in ("", *choices)), ""):
        text = _("%(course)s is no longer fixed to %(old)s, which it can no longer choose.")
        yield text % {"course": new.code, "old": weeks_name(fixed)}


def _choices(course: CourseData) -> list[str]:
    return course.weeks.split("|") if "|" in course.weeks else []


def _had(at: Placed, course_weeks: str) -> str:
    return at.weeks or course_weeks.partition("|")[0]


def _in_weeks(block: BlockData, old: str, choices: list[str]) -> BlockData:
    if block.pinned_weeks not in choices:
        block = replace(block, pinned_weeks="")
    if at := block.placed:
        weeks = had if (had := _had(at, old)) in choices else next(iter(choices), "")
        block = replace(block, placed=at.having(at.end, weeks))
    return block


def _with_end(block: BlockData, week: Week, rows: Sequence[PatternRow]) -> BlockData:
    if (at := block.placed) is None or at.end:
        return block
    end, of_periods = (implied_end(week, at.day, at.start, block.length, each) for each in (rows, ()))
    return block if end == of_periods else replace(block, placed=at.having(end, at.weeks))

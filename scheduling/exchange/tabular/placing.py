"""Putting a timetable's meetings on the blocks of a course."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.data import CourseData, PatternRow, Placed
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.meetings import ListedMeeting
from solver.errors import InputError
from solver.weeks import parse_weeks


class Found(NamedTuple):
    """A block as a timetable gives it, and the meeting that said so."""

    length: int
    placed: Placed
    meeting: ListedMeeting


def place(term: Assembly, course: CourseData, found: Sequence[Found]) -> CourseData:
    """Each meeting goes to the block that it names, or that is there already, or the next of its length."""
    blocks, free = list(course.blocks), set(range(len(course.blocks)))
    parent = term.courses.get(course.part_of) if course.with_parent else None
    led = {at: block.placed[:2] for at, block in enumerate(parent.blocks if parent else ()) if block.placed}
    there = {block.placed[:2] for block in blocks if block.placed} | {block.pinned_time for block in blocks}
    for length, placed, meeting in sorted(found, key=lambda item: item.placed[:2] not in there):
        row, time = meeting.row, placed[:2]
        number = row.read("block", cells.optional_number(1, len(blocks)))
        fitting = [
            at
            for at in sorted(free)
            if (course.meeting_pattern or blocks[at].length == length) and number in (None, at + 1)
        ]
        if not fitting:
            text = _("%(course)s has no block of %(length)s left for this meeting.")
            row.fault(meeting.column, text, course=course.code, length=length)
            continue
        at = min(
            fitting,
            key=lambda at: (
                led.get(at) != time,
                blocks[at].pinned_time != time,
                (blocks[at].placed or ())[:2] != time,
                blocks[at].pinned_time is not None,
            ),
        )
        free.remove(at)
        if course.meeting_pattern:
            placed = placed.having(_end(term, meeting, blocks[at].length), placed.weeks)
        if not course.needs_room:
            blocks[at] = replace(blocks[at], placed=placed._replace(room=None))
        elif placed.room:
            blocks[at] = replace(blocks[at], placed=placed)
    if course.any_shape and _is_a_row(term, course, [item.meeting for item in found]):
        blocks = [replace(block, placed=None) if at in free else block for at, block in enumerate(blocks)]
    return replace(course, blocks=tuple(blocks))


def in_pattern(term: Assembly, course: CourseData, meetings: list[ListedMeeting]) -> list[ListedMeeting]:
    """A list that gives only starts leaves the ends to the course's pattern."""
    days = tuple(sorted({meeting.day for meeting in meetings}))
    ends = {row.start: row.end for row in _rows(term, course) if row.days == days}
    return [m if m.has_end else m._replace(end=ends.get(m.start, m.end)) for m in meetings]


def chosen_weeks(term: Assembly, course: CourseData, rows: Iterable[Row]) -> str:
    """Which of the course's choices its rows name. If they name none, it keeps the one that it has."""
    try:
        choices = [choice.text for choice in parse_weeks(course.weeks)]
    except InputError:
        # The course's own cell is blamed for that.
        return ""
    if len(choices) < 2:
        return ""
    named = None
    for row in (row for row in rows if row["weeks"]):
        if (text := row.read("weeks", term.weeks)) is None:
            continue
        if text not in choices or named not in (None, text):
            sentence = _("%(course)s meets in one of these, on all of its days: %(allowed)s.")
            row.fault("weeks", sentence, course=course.code, allowed=", ".join(choices))
        else:
            named = text
    held = (block.placed.weeks for block in course.blocks if block.placed)
    pinned = (block.pinned_weeks for block in course.blocks)
    return named or next((text for text in (*pinned, *held) if text in choices), choices[0])


def _rows(term: Assembly, course: CourseData) -> tuple[PatternRow, ...]:
    pattern = term.patterns.get(course.meeting_pattern)
    return pattern.rows if pattern else ()


def _is_a_row(term: Assembly, course: CourseData, meetings: list[ListedMeeting]) -> bool:
    days, starts = tuple(sorted(m.day for m in meetings)), {m.start for m in meetings}
    return any(row.days == days and {row.start} == starts for row in _rows(term, course))


def _end(term: Assembly, meeting: ListedMeeting, length: int) -> int | None:
    """None if a block of that length fills its periods."""
    periods = [period for period in term.term.periods if period.end > meeting.start][:length]
    fills = len(periods) == length and (periods[0].start, periods[-1].end) == (meeting.start, meeting.end)
    return None if fills else meeting.end

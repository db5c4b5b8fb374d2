"""Putting a timetable's meetings on the blocks of a course."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.data import BlockData, CourseData, PatternRow, Placed
from scheduling.exchange.places import held_weeks, implied_end
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.meetings import ListedMeeting
from solver.weeks import EVERY_WEEK, MAX_WEEKS, parse_weeks, week_count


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
            placed = placed.having(_end(term, course, meeting, blocks[at].length), placed.weeks)
        if not course.needs_room:
            blocks[at] = replace(blocks[at], placed=placed._replace(room=None))
        elif placed.room:
            blocks[at] = replace(blocks[at], placed=placed)
        elif not course.with_parent and pins_roomless(term):
            blocks[at] = _pinned(blocks[at], placed)
    if course.any_shape and _is_a_row(term, course, [item.meeting for item in found]):
        blocks = [replace(block, placed=None) if at in free else block for at, block in enumerate(blocks)]
    return replace(course, blocks=tuple(blocks))


def pins_roomless(term: Assembly) -> bool:
    text = _("Some meetings have no room, so they cannot enter the draft. What becomes of their times?")
    choices = {
        "drop": _("Solving chooses new times, and rooms"),
        "pin": _("They are pinned, and solving only finds the rooms"),
    }
    return term.asking.ask("no-rooms", text, choices) == "pin"


def _pinned(block: BlockData, at: Placed) -> BlockData:
    """A room that solving has found for that time stays."""
    placed = block.placed if block.placed and block.placed[:2] == at[:2] else None
    return replace(block, pinned_time=at[:2], pinned_end=at.end, pinned_weeks=at.weeks, placed=placed)


def in_pattern(term: Assembly, course: CourseData, meetings: list[ListedMeeting]) -> list[ListedMeeting]:
    """A list that gives only starts leaves the ends to the course's pattern."""
    days = tuple(sorted({meeting.day for meeting in meetings}))
    ends = {row.start: row.end for row in _rows(term, course) if row.days == days}
    return [m if m.has_end else m._replace(end=ends.get(m.start, m.end)) for m in meetings]


def chosen_weeks(term: Assembly, course: CourseData, rows: Iterable[Row]) -> str:
    """Which of the course's choices its rows name. If they name none, it keeps the one that it has."""
    choices = course.weeks.split("|")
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
    return named or held_weeks(course)


def row_in_other_weeks(term: Assembly, course: CourseData, meetings: Iterable[ListedMeeting]) -> Row | None:
    """For a course that has no choice: the first row that gives a meeting other weeks than the course's."""
    if "|" in course.weeks:
        return None
    first, last = term.dates
    every = (1 << max(1, week_count(first, last))) - 1

    def mask(text: str) -> int:
        return every & reduce(or_, (weeks.mask for weeks in parse_weeks(text)), 0 if text else EVERY_WEEK)

    # A meeting may have a row for each stretch of its weeks.
    given: dict[tuple[int, int], tuple[Row, int]] = {}
    for meeting in (meeting for meeting in meetings if not cells.is_nobody(meeting.row["weeks"])):
        row, cell = meeting.row, cells.whole(meeting.row["weeks"])
        # Many lists say how many weeks a course lasts, which need not be a week of the term.
        if cell.isdecimal() and int(cell[:9]) > min(every.bit_length(), MAX_WEEKS):
            return row
        if row.ok and (text := row.read("weeks", term.weeks)) is not None:
            earliest, weeks = given.get(meeting[:2], (row, 0))
            given[meeting[:2]] = earliest, weeks | mask(text)
    return next((row for row, weeks in given.values() if weeks != mask(course.weeks)), None)


def _rows(term: Assembly, course: CourseData) -> tuple[PatternRow, ...]:
    pattern = term.patterns.get(course.meeting_pattern)
    return pattern.rows if pattern else ()


def _is_a_row(term: Assembly, course: CourseData, meetings: list[ListedMeeting]) -> bool:
    days, starts = tuple(sorted(m.day for m in meetings)), {m.start for m in meetings}
    return any(row.days == days and {row.start} == starts for row in _rows(term, course))


def _end(term: Assembly, course: CourseData, meeting: ListedMeeting, length: int) -> int | None:
    """None if a block of that length fills its periods, and its pattern would not suggest another end."""
    # Whoever reads it later asks only the rows that suit the course, so any one of them may decide.
    ends = {implied_end(term.week, meeting.day, meeting.start, length, ())}
    ends |= {row.end for row in _rows(term, course) if row.start == meeting.start and meeting.day in row.days}
    return None if ends == {meeting.end} else meeting.end

"""What becomes of a course's pins and places when its blocks, weeks or pattern change."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.domain.entry.blocks import outgrows
from scheduling.exchange.blocks import lengths_of
from scheduling.exchange.data import BlockData, CourseData, PatternRow, TermData
from scheduling.exchange.patterns import has_pins, rows_in
from scheduling.exchange.places import lost_weeks, restated
from scheduling.wording.notes import Note
from solver.problem import Kind, Week

_Blocks = tuple[BlockData, ...]


def is_reshaped(old: CourseData, new: CourseData) -> bool:
    """Whether it has other rows of a pattern to choose from."""
    before, after = ((c.meeting_pattern, c.any_shape, lengths_of(c)) for c in (old, new))
    return before != after and bool(old.meeting_pattern or new.meeting_pattern)


def unpinned(block: BlockData) -> BlockData:
    return replace(block, pinned_time=None, pinned_end=None, pinned_weeks="")


def pinned_to(blocks: _Blocks, row: PatternRow) -> _Blocks:
    """A block that is on one of the row's days keeps it. Other placed blocks come before spare ones."""
    seats = {b.placed.day: i for i, b in enumerate(blocks) if b.placed and b.placed.day in row.days}
    rest = sorted(set(range(len(blocks))) - set(seats.values()), key=lambda i: (not blocks[i].placed, i))
    seats |= zip([day for day in row.days if day not in seats], rest, strict=False)
    weeks = next((block.pinned_weeks for block in blocks if block.pinned_weeks), "")
    found = list(map(unpinned, blocks))
    for day, index in seats.items():
        found[index] = replace(
            found[index], pinned_time=(day, row.start), pinned_end=row.end, pinned_weeks=weeks
        )
    return tuple(found)


def following(room: CourseData, old: CourseData, new: CourseData) -> _Blocks:
    """A second room's blocks stay with those of its lead, and those that are pinned follow a changed pin."""
    pairs = {was.key: (was, own) for was, own in zip(old.blocks, room.blocks, strict=False)}
    blocks = []
    for now in new.blocks:
        was, own = pairs.get(now.key, (now, BlockData(0)))
        if own.pinned_time and (was.pinned_time, was.pinned_end) != (now.pinned_time, now.pinned_end):
            own = replace(
                own, pinned_time=now.pinned_time, pinned_end=now.pinned_end, pinned_weeks=now.pinned_weeks
            )
        blocks.append(replace(own, length=now.length))
    return tuple(blocks)


def carried_over(old: CourseData, new: CourseData, data: TermData) -> CourseData:
    """Without the pins and places that it can no longer mean. A place that is only wrong stays, flagged."""
    week, rows = Week(data.days, data.periods), rows_in(data)(new)
    blocks = restated(old, new, week, rows).blocks
    if is_reshaped(old, new) and not _pins_hold(new, week, rows):
        blocks = tuple(map(unpinned, blocks))
    if old.meeting_pattern and not new.meeting_pattern:
        blocks = tuple(replace(block, pinned_end=None) for block in blocks)
    before, starts = {block.key: block for block in old.blocks}, [period.start for period in data.periods]
    blocks = tuple(
        replace(b, placed=None) if b.placed and outgrows(before[b.key], b.length, starts) else b
        for b in blocks
    )
    return replace(new, blocks=blocks)


def losses(old: CourseData, new: CourseData) -> Iterator[Note]:
    """What the change takes away that its author did not ask for in so many words."""
    if count := sum(bool(b.placed) for b in old.blocks) - sum(bool(b.placed) for b in new.blocks):
        text = ngettext(
            "This change takes %(count)s block of %(course)s out of the draft.",
            "This change takes %(count)s blocks of %(course)s out of the draft.",
            count,
        )
        yield Note(text % {"count": count, "course": new.code}, "", Kind.COURSE, new.code, serious=False)
    was_pinned, is_pinned = (any(block.pinned_time for block in c.blocks) for c in (old, new))
    if was_pinned and not is_pinned and (is_reshaped(old, new) or new.with_parent):
        text = _("This change takes off the fixed times of %(course)s.")
        yield Note(text % {"course": new.code}, "", Kind.COURSE, new.code, serious=False)
    yield from (Note(text, "", Kind.COURSE, new.code, serious=False) for text in lost_weeks(old, new))


def _pins_hold(course: CourseData, week: Week, rows: Sequence[PatternRow]) -> bool:
    if course.meeting_pattern:
        return any(has_pins(row, course.blocks) for row in rows)
    starts = {period.start for period in week.periods}
    return all(block.pinned_time[1] in starts for block in course.blocks if block.pinned_time)

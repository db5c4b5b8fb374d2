"""Where the weekly grids of a sheet are, and the day and hours of each of their cells."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.data import DAY_CODES
from scheduling.exchange.layouts import _words as words
from scheduling.exchange.layouts._axes import NAMING, column_of, day_word, is_clock
from scheduling.exchange.layouts._frames import Frame, Lane, are_owners, frames_at
from scheduling.exchange.layouts._page import Budget, Page
from scheduling.exchange.layouts._stubs import Stubs, stubs_of
from scheduling.exchange.sources.sheet import MAX_COLUMNS, Sheet
from scheduling.exchange.tabular._values import is_meeting
from scheduling.exchange.tabular.cells import YES_NO, is_nobody
from scheduling.exchange.tabular.days import DAYS
from scheduling.exchange.tabular.schema import HEADER_ROWS, squash

# The first grid may be below a list of its subjects.
_FIRST_GRID = 2 * HEADER_ROWS
_SAMPLE = 60
_HEAD = _FIRST_GRID + _SAMPLE
_MARKS = {"", "ok", "disponible", "nodisponible", "ocupado", "available", "unavailable", "busy"}.union(
    *map(str.split, YES_NO.values())
)
_NO_CLASSES = re.compile("disponib|availab")
# Parts two classes in a cell.
_RULE = "\n---\n"
_LABELLED = (*words.OWNERS, words.CODE)


class Slot(NamedTuple):
    """The rows that share a day, hours or an owner, which are as written. Most often it is one row."""

    rows: list[int]
    day: str
    hours: str
    owner: str


class Cell(NamedTuple):
    """`row` is an index of the sheet's rows."""

    row: int
    at: int
    text: str
    day: str
    hours: str
    owner: str


@dataclass(eq=False)
class Grid:
    """`columns` reaches to the next grid beside it. Its title is somewhere in the rows `above`."""

    page: Page
    top: int
    above: range
    columns: range
    stubs: Stubs
    corner: str
    # All its hours in their order, with those that have no class.
    hours: list[str] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    end: int = 0
    # The rows with no day or hours, where that is unusual.
    joined: list[int] = field(default_factory=list)


def find_grids(sheet: Sheet, budget: Budget) -> list[Grid]:
    if _NO_CLASSES.search(squash(sheet.name)) or next(_headers(sheet.rows[:_FIRST_GRID]), None) is None:
        return []
    # Many sheets that get this far are lists, and their first rows show it.
    head = replace(sheet, rows=sheet.rows[:_HEAD], numbers=sheet.numbers[:_HEAD])
    if not _all_grids(head, Budget()):
        return []
    grids = _all_grids(sheet, budget)
    titles = (cell for grid in grids[:1] for index in grid.above for cell in sheet.rows[index])
    has_day = any(map(day_in, (sheet.name, *titles)))
    return grids if any(cell.day or has_day for grid in grids for cell in grid.cells) else []


def _all_grids(sheet: Sheet, budget: Budget) -> list[Grid]:
    page, grids, floor = Page(sheet, budget), list[Grid](), 0
    headers = list(_headers(sheet.rows))
    # A row that only looks like a header must not cut short the grid that it is in.
    headers = [
        (top, frames)
        for (top, frames), end in zip(headers, _ends(headers, sheet), strict=True)
        if any(stubs_of(page, frame, top, range(top + frame.height, end)[:_SAMPLE]) for frame in frames)
    ]
    for (top, frames), end in zip(headers, _ends(headers, sheet), strict=True):
        stubs = None
        found: list[Grid] = []
        for at, frame in enumerate(frames):
            body = range(top + frame.height, end)
            # Grids side by side may share one column of hours.
            stubs = stubs_of(page, frame, top, body[:_SAMPLE]) or stubs
            if stubs and _holds_classes(page, frame, stubs, body[:_SAMPLE]):
                left = min(stubs.first if stubs.first in frame.stubs else MAX_COLUMNS, frame.lanes[0].at)
                for grid in found:
                    grid.columns = range(grid.columns.start, min(left, grid.columns.stop))
                found += _grids(
                    page, frame, stubs, range(floor, top), body, range(left if at else 0, MAX_COLUMNS)
                )
        grids += found
        floor = max((grid.end for grid in found), default=floor)
    return grids


def _ends(headers: Sequence[tuple[int, list[Frame]]], sheet: Sheet) -> list[int]:
    return [*(top for top, _frames in headers), len(sheet.rows)][1:]


def _headers(rows: Sequence[Sequence[str]]) -> Iterator[tuple[int, list[Frame]]]:
    """None after the header of a list, whose rows may look like anything."""
    skip, is_first = 0, True
    for index, row in enumerate(rows[:-1]):
        if index < skip:
            continue
        frames = frames_at(row, rows[index + 1])
        named = [
            cell for cell in (row[: frames[0].stubs.stop] if frames else row) if column_of(cell) in NAMING
        ]
        # In Spain and Chile a “curso” is a year's students.
        if frames and all(squash(cell) == "curso" for cell in named):
            skip, is_first = index + frames[0].height, False
            yield index, frames
        elif is_first and named and (frames or any(column_of(cell) in ("day", "start") for cell in row)):
            return


def _holds_classes(page: Page, frame: Frame, stubs: Stubs, sample: range) -> bool:
    """Not the times, ticks or rooms that a list has under its days."""
    rows = [index for index in sample if stubs.begins(page, index)]
    cells = [cell for index in rows for lane in frame.lanes if (cell := page.cell(index, lane.at))]
    cells = [cell for cell in cells if not words.is_no_class(cell) or squash(cell) in ("x", "disponible")]
    if 2 * sum(is_clock(cell) or squash(cell) in _MARKS or cell[1:2] == "" for cell in cells) > len(cells):
        return False
    # A list may have a column for each shift, with “Lunes 9-13 (Ruiz)” in its cells.
    if frame.lanes[0].day is None and 2 * sum(is_meeting(cell[:100]) for cell in cells) > len(cells):
        return False
    if frame.lanes[0].day is None and frame.lanes[0].owner and not are_owners(frame.lanes):
        # The columns of a list hold different things, where those of a grid share their subjects.
        columns = Counter(
            text
            for lane in frame.lanes
            for text in {page.cell(i, lane.at) for i in rows}
            if text and not is_nobody(text)
        )
        return 3 * sum(count > 1 for count in columns.values()) > len(columns)
    header, after = page.rows[sample.start - frame.height], frame.lanes[-1].at + 1
    beside = next((list(run) for filled, run in groupby(header[after:], bool)), [])
    if stubs.has_others or any(column_of(cell) in NAMING for cell in beside):
        wordy = [c for c in cells if re.search(r"[^\W\d]{4}", c) and not words.role_of(c[:100], True)[0]]
        return 2 * len(wordy) > len(cells)
    return bool(rows)


def _grids(
    page: Page, frame: Frame, stubs: Stubs, above: range, body: range, columns: range
) -> Iterator[Grid]:
    """One, unless titles divide the rows under one header."""
    top, width = above.stop, range(columns.start, frame.end)
    corner = page.cell(top, stubs.first) if stubs.first in frame.stubs else ""
    for index in range(top, body.start):
        page.take(index, width, _("It is a header."))
    for rows in _stretches(page, stubs, body):
        slots = _slots(page, frame, stubs, rows)
        # A title may also stand between the header and the first hour.
        above = range(above.start, slots[0].rows[0] if slots else rows.start)
        grid = Grid(page, top if rows.start == body.start else rows.start, above, columns, stubs, corner)
        grid.end = slots[-1].rows[-1] + 1 if slots else rows.start
        across = [lane.hours for lane in frame.lanes if lane.hours]
        grid.hours = across or [slot.hours for slot in slots]
        grid.cells = _without_spelt_breaks(_cells(page, frame, stubs, slots))
        tall = [slot for slot in slots if slot.rows[1:] and not stubs.begins(page, slot.rows[1])]
        if 3 * len(tall) < len({cell.row for cell in grid.cells}):
            grid.joined = [index for slot in tall for index in slot.rows[1:]]
        for slot in slots:
            for index in slot.rows:
                is_first = index == slot.rows[0]
                page.take(
                    index, width, _("It has no class.") if is_first else _("It is read with the row above.")
                )
        for index in range(rows.start, grid.end):
            texts = [text for _at, text in page.unread(index, width)]
            if texts and (_is_break(texts) or all(map(day_word, texts))):
                page.take(index, width, _("It has no class."))
        yield grid
        above = range(grid.end, grid.end)


def _stretches(page: Page, stubs: Stubs, body: range) -> Iterator[range]:
    """A grid ends where its first hour or day comes again after a title."""
    start, first, last = body.start, "", body.start
    for index in body if stubs.is_single else ():
        if stubs.begins(page, index):
            text = page.cell(index, stubs.lead)
            is_again = text == first and page.cell(last, stubs.lead) != first
            if is_again and page.sheet.numbers[index] > page.sheet.numbers[last] + 1:
                yield range(start, index)
                start = index
            first, last = first or text, index
    yield range(start, body.stop)


def _is_break(texts: Sequence[str]) -> bool:
    return all(map(words.is_no_class, texts)) or words.is_no_class("".join(texts))


def _slots(page: Page, frame: Frame, stubs: Stubs, rows: range) -> list[Slot]:
    numbers, slots = page.sheet.numbers, list[Slot]()
    last = max((index for index in rows if stubs.begins(page, index)), default=-1)
    day = owner = ""
    height = 0
    for index in rows:
        lead, row = page.cell(index, stubs.lead), page.rows[index]
        texts = [text for lane in frame.lanes if (text := page.cell(index, lane.at))]
        is_heading = len(set(filter(None, row))) == 1 and not stubs.begins(page, index)
        if is_heading and frame.lanes[0].day is None and len(day_word(max(row))) > 2:
            day = max(row)
        elif stubs.lead == stubs.owner and texts and set(texts) == {lead}:
            # “Laboratories”, merged across the grid, heads the rooms below it.
            page.take(index, range(frame.end), _("It is a title."))
        elif stubs.begins(page, index) or (lead and texts and not is_heading and _is_slip(lead, index, last)):
            day, owner = page.cell(index, stubs.day) or day, page.cell(index, stubs.owner) or owner
            slot = Slot([index], day, stubs.hours(page, index), owner)
            if slots and slots[-1][1:] == slot[1:] and not _is_next_day(slots, slot):
                slots[-1].rows.append(index)
            else:
                slots.append(slot)
        elif slots and texts and not lead and not _is_break(texts):
            # After the last hour come legends and signatures.
            if index > last and numbers[index] - numbers[slots[-1].rows[0]] > height:
                break
            if not (is_heading and len(texts) == len(frame.lanes)):
                slots[-1].rows.append(index)
        if slots and index < last:
            height = max(height, numbers[slots[-1].rows[-1]] - numbers[slots[-1].rows[0]])
    return slots


def _is_next_day(slots: list[Slot], slot: Slot) -> bool:
    """The second M of “L M M J V”."""
    return day_word(slot.day) == "m" and not slot.hours and not slot.owner and len(slots) == 2


def _is_slip(lead: str, index: int, last: int) -> bool:
    """Whether a row whose day or hours cannot be read is the grid's, so that its cell can be mended."""
    return index < last or (index == last + 1 and re.match(r"\d\d?[:.]\w", lead) is not None)


def _cells(page: Page, frame: Frame, stubs: Stubs, slots: list[Slot]) -> Iterator[Cell]:
    days = stubs.days([slot.day for slot in slots])
    places = [
        list(run) for _key, run in groupby(frame.lanes, lambda lane: (lane.day, lane.hours, lane.owner))
    ]
    for slot, day in zip(slots, days, strict=True):
        for lanes in places:
            lane = lanes[0]
            if text := _text(page, stubs, slot.rows, lanes):
                index, at = next((i, each.at) for i in slot.rows for each in lanes if page.cell(i, each.at))
                own = day if lane.day is None else DAY_CODES[lane.day]
                yield Cell(
                    index,
                    page.source(index, at),
                    text,
                    own,
                    lane.hours or slot.hours,
                    lane.owner or slot.owner,
                )


def _text(page: Page, stubs: Stubs, rows: list[int], lanes: list[Lane]) -> str:
    """What several rows and columns say of one hour, as if it were typed into one cell."""
    if len(rows) == len(lanes) == 1:
        return page.cell(rows[0], lanes[0].at)
    columns = []
    for lane in lanes:
        lines: dict[str, None] = {}
        for index in rows:
            holds = lane.holds or words.label_of(page.cell(index, stubs.holds))
            if text := page.cell(index, lane.at):
                lines[f"{holds}: {text}" if holds in _LABELLED else text] = None
        columns.append((_RULE if all("\n" in line for line in lines) else "\n").join(lines))
    texts = list(dict.fromkeys(filter(None, columns)))
    return (_RULE if all("\n" in text for text in texts) else "\n").join(texts)


def _without_spelt_breaks(cells: Iterator[Cell]) -> list[Cell]:
    """R, E, C, E, S, O, with a letter or two under each day."""
    found, hours = list(cells), dict[tuple[str, str], list[str]]()
    for cell in found:
        hours.setdefault((cell.hours, cell.owner), []).append(cell.text)
    spelt = {key for key, texts in hours.items() if max(map(len, texts)) < 4 and _spells_break(texts)}
    return [cell for cell in found if (cell.hours, cell.owner) not in spelt]


def _spells_break(texts: Sequence[str]) -> bool:
    return len(texts) > 2 and words.is_no_class("".join(texts))


def day_in(text: str) -> str:
    """The one day that a title or a tab names."""
    days = {DAYS[word] for word in map(day_word, re.findall(r"[^\W\d_]{5,9}", text[:200])) if word}
    return DAY_CODES[days.pop()] if len(days) == 1 else ""

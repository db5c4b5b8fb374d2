"""The header of a weekly grid: what each of its columns stands for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from scheduling.exchange.layouts import _words as words
from scheduling.exchange.layouts._axes import column_of, day_word, hours_of, is_clock, period_number, weeks_of
from scheduling.exchange.layouts._writing import cell_at
from scheduling.exchange.tabular.schema import KNOWN_HEADERS, squash

Row = Sequence[str]
_TIMED = ("time", "start", "end", "meetings")


@dataclass(frozen=True)
class Lane:
    """A column of classes. `hours` is as written, and `holds` is set if it has only rooms, say."""

    at: int
    day: int | None = None
    hours: str = ""
    owner: str = ""
    holds: str = ""


@dataclass(frozen=True)
class Frame:
    """`stubs` are the columns before the lanes, or after them, which say what each row stands for."""

    lanes: list[Lane]
    stubs: range
    height: int

    @property
    def end(self) -> int:
        return max(self.lanes[-1].at + 1, self.stubs.stop)


def frames_at(row: Row, below: Row) -> list[Frame]:
    """The grids, side by side, of which this row may be the header."""
    frames, left = [], 0
    found = list(_days(row, below)) or list(_hours(row, below)) or _owners(row, below)
    limits = [*(lanes[0].at for lanes, _height in found), max(len(row), len(below))][1:]
    is_mirrored = bool(found) and not any((*row[: found[0][0][0].at], *below[: found[0][0][0].at]))
    for (lanes, height), limit in zip(found, limits, strict=True):
        after = _stubs_after(row, below, range(lanes[-1].at + 1, limit)) if is_mirrored else None
        is_mirrored = bool(after)
        frames.append(Frame(lanes, after or range(left, lanes[0].at), height))
        left = frames[-1].end
    return frames


def _stubs_after(row: Row, below: Row, columns: range) -> range | None:
    """“Lunes, Martes, Hora”, with any other columns that adjoin: they may show that it is a list."""
    own = list(takewhile(lambda at: cell_at(row, at) or is_clock(cell_at(below, at)), columns))
    is_edge = any(_is_edge(cell_at(row, at)) or is_clock(cell_at(below, at)) for at in own[:2])
    return range(own[0], own[-1] + 1) if is_edge else None


def _days(row: Row, below: Row) -> Iterator[tuple[list[Lane], int]]:
    weeks = weeks_of(row)
    # A school may teach on Saturdays only.
    if len(weeks) == 1 and len(weeks[0]) == 1 and not any(row[min(weeks[0]) + 1 :]):
        ((first, day),) = weeks[0].items()
        if len(row[first]) > 2 and any(column_of(cell) in _TIMED for cell in row[:first]):
            lanes = [Lane(at, day) for at in range(first, max(first + 1, len(below)))]
            divided = _divided(lanes, below, 2)
            yield divided or lanes[:1], 1 + bool(divided)
    weeks = [week for week in weeks if len(set(week.values())) > 1]
    if not weeks or any(map(is_clock, row[: min(weeks[0])])):
        return
    for week, limit in zip(weeks, [*map(min, weeks[1:]), None], strict=True):
        starts = [at for at in week if week.get(at - 1) != week[at]]
        end = max(starts[-1] + min(b - a for a, b in pairwise(starts)), max(week) + 1)
        # The last day may have more hours than another.
        while not cell_at(row, end) and is_clock(cell_at(below, end)) and is_clock(cell_at(below, end - 1)):
            end += 1
        lanes, day = [], 0
        for at in range(starts[0], min(end, limit or end)):
            day = week.get(at, day)
            lanes.append(Lane(at, day, holds=words.label_of(cell_at(row, at))))
        divided = _divided(lanes, below, 4) if len(lanes) > len(starts) else []
        yield divided or lanes, 1 + bool(divided)


def _divided(lanes: list[Lane], below: Row, fewest: int) -> list[Lane]:
    """Under each day there may be its hours, its groups, or a column for the subject and one for the room."""
    cells = [cell_at(below, lane.at) for lane in lanes]
    stubs, filled = below[: lanes[0].at], list(filter(None, cells))
    if len(filled) < fewest or any(is_clock(cell) or cell.isdigit() for cell in stubs):
        return []
    if all(map(words.label_of, filled)):
        return [replace(lane, holds=words.label_of(cell)) for lane, cell in zip(lanes, cells, strict=True)]
    if 2 * sum(is_clock(cell) or cell.isdigit() for cell in filled) > len(filled) and not any(
        column_of(cell) in ("time", "start") for cell in stubs
    ):
        return [replace(lane, hours=cell) for lane, cell in zip(lanes, cells, strict=True) if cell]
    return [replace(lane, owner=cell) for lane, cell in zip(lanes, cells, strict=True) if cell]


def _hours(row: Row, below: Row) -> Iterator[tuple[list[Lane], int]]:
    found = [at for at, cell in enumerate(row) if is_clock(cell)]
    if not found and row and (column_of(row[0]) == "day" or day_word(cell_at(below, 0))):
        found = [at for at, cell in enumerate(row) if period_number(cell) is not None]
        found = found if len(found) > 3 else []
    if len(found) < 2 or not (found[0] or column_of(cell_at(row, found[-1] + 1)) == "day"):
        return
    # The hours of grids side by side stand in one row too, each before its own days.
    if any(is_clock(cell_at(below, at)) and (hours := hours_of(row[at])) and hours.end for at in found):
        return
    runs: list[list[int]] = []
    for at in found:
        if not runs or row[at] == row[runs[-1][0]]:
            runs.append([])
        runs[-1].append(at)
    has_ends = all(is_clock(cell_at(below, at)) for at in found) and not any(map(day_word, below))
    for run in runs:
        between = [cell for at, cell in enumerate(row[: run[-1]]) if at > run[0] and at not in run]
        is_pair = len(run) == 2 and not all((hours := hours_of(row[at])) and hours.end for at in run)
        if len(run) < 2 or is_pair or not all(map(words.is_no_class, between)):
            return
        yield [Lane(at, hours=f"{row[at]}-{below[at]}" if has_ends else row[at]) for at in run], 1 + has_ends


def _owners(row: Row, below: Row) -> list[tuple[list[Lane], int]]:
    """“Día, Hora, 1A, 1B”."""
    edges = [at for at, cell in enumerate(row[:5]) if _is_edge(cell)]
    lanes = [Lane(at, owner=cell) for at, cell in enumerate(row) if cell and edges and at > edges[-1]]
    if len(lanes) < 2 or any(squash(lane.owner) in KNOWN_HEADERS for lane in lanes if len(lane.owner) > 1):
        return []
    stubs = range(lanes[0].at)
    is_timed = any(column_of(row[at]) in _TIMED for at in stubs) or (
        are_owners(lanes) and any(is_clock(cell_at(below, at)) for at in stubs)
    )
    return [(lanes, 1)] if is_timed and not any(map(is_clock, row)) else []


def are_owners(lanes: Sequence[Lane]) -> bool:
    """Whether these columns' headers alone show that they are groups, rooms or professors."""
    roles = {words.role_of(lane.owner[:100], True)[0] for lane in lanes} - {""}
    return len(roles) < 2 and 2 * sum(_is_owner(lane.owner) for lane in lanes) > len(lanes)


def _is_edge(cell: str) -> bool:
    return column_of(cell) in ("day", *_TIMED) or len(day_word(cell)) > 2


def _is_owner(cell: str) -> bool:
    cell = cell[:100]
    # “Inicio 2” is a header with a number.
    if len(bare := squash(cell).rstrip("0123456789")) > 2 and column_of(bare) and not words.label_of(bare):
        return False
    return (
        bool(words.role_of(cell, True)[0]) or words.is_token(cell) or words.is_person(cell) or len(cell) == 1
    )

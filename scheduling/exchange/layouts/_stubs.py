"""The columns at the left of a grid, which say what day, hours or owner each row stands for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

from scheduling.exchange.data import DAY_CODES
from scheduling.exchange.layouts import _words as words
from scheduling.exchange.layouts._axes import column_of, day_word, hours_of, is_clock, period_number, weeks_of
from scheduling.exchange.layouts._frames import Frame
from scheduling.exchange.layouts._page import Page


@dataclass(frozen=True)
class Stubs:
    day: int | None
    start: int | None
    end: int | None
    owner: int | None
    # Where each hour has a row for the subject, one for the professor and so on, this column says which.
    holds: int | None
    # The column that each new row of classes fills, and the test that its cell passes.
    lead: int
    is_lead: Callable[[str], object]
    has_others: bool

    @property
    def first(self) -> int:
        return min(at for at in (self.day, self.start, self.owner) if at is not None)

    @property
    def is_single(self) -> bool:
        return [self.day, self.start, self.owner].count(None) == 2

    def begins(self, page: Page, index: int) -> bool:
        return bool(self.is_lead(page.cell(index, self.lead)))

    def hours(self, page: Page, index: int) -> str:
        return "-".join(filter(None, (page.cell(index, self.start), page.cell(index, self.end))))

    def days(self, written: Sequence[str]) -> list[str]:
        """Written out where the order shows what M is. Any other is left for the importer to judge."""
        is_each = self.start is None and self.owner is None
        runs = [[day] for day in written] if is_each else [list(run) for _day, run in groupby(written)]
        known = {at: day for week in weeks_of([run[0] for run in runs]) for at, day in week.items()}
        return [DAY_CODES[known[at]] if at in known else day for at, run in enumerate(runs) for day in run]


def _is_bare_hour(cell: str) -> bool:
    return is_clock(cell) or period_number(cell) is not None or (cell.endswith("0") and bool(hours_of(cell)))


def stubs_of(page: Page, frame: Frame, top: int, sample: range) -> Stubs | None:
    """None unless they give what the header leaves open."""
    lane = frame.lanes[0]
    cells = {at: [cell for index in sample if (cell := page.cell(index, at))] for at in frame.stubs}
    cells = {at: own for at, own in cells.items() if own}
    headers = {at: page.cell(top, at) or page.cell(sample.start - 1, at) for at in cells}

    def columns(test: Callable[[str], object]) -> list[int]:
        # Only the first cells count: a legend below may be longer than the grid.
        return [at for at, own in cells.items() if test(own[0]) or sum(map(bool, map(test, own[:4]))) > 1]

    owners = [at for at, header in headers.items() if words.label_of(header) in words.OWNERS]
    days = [at for at in columns(day_word) if at not in owners] if lane.day is None else []
    clocks = [] if lane.hours else [at for at in columns(is_clock) if at not in owners]
    bare = [at for at in columns(_is_bare_hour) if at not in owners and at not in clocks]
    timed = [at for at in bare if column_of(headers[at]) in ("start", "end")]
    times = [] if lane.hours else clocks or timed or bare[-1:]
    # Days may be headings between the hours.
    days = [at for at in days if at not in times or (is_clock(cells[at][0]) and day_word(cells[at][0]))]
    holds = columns(words.label_of)
    # A title in the first column is not a column's worth of cells.
    others = [
        at
        for at in cells
        if at not in (*owners, *days, *times, *holds) and (headers[at] or (lane.hours and not days))
    ]
    if not owners and not lane.owner:
        owners = [at for at in others if column_of(headers[at]) == "course" or (lane.hours and not days)][:1]
    is_lead: Callable[[str], object]
    if times:
        lead, is_lead = times[0], is_clock if clocks else _is_bare_hour
    elif lane.hours and (days or owners):
        lead = max(days[:1] + owners[:1])
        is_lead = day_word if lead in days else bool
    else:
        return None
    has_end = len(times) > 1 and not any((hours := hours_of(cell)) and hours.end for cell in cells[times[0]])
    return Stubs(
        next(iter(days), None),
        next(iter(times), None),
        times[1] if has_end else None,
        next(iter(owners), None),
        next(iter(holds), None),
        lead,
        is_lead,
        any(at not in bare and (at not in owners or column_of(headers[at]) == "course") for at in others),
    )

"""A sheet of grids, with its merged cells filled in and a record of what has been read."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from scheduling.exchange.layouts._writing import cell_at
from scheduling.exchange.sources.sheet import MAX_COLUMNS, Sheet
from solver.errors import InputError, gettext_noop

MAX_GRID_CELLS = 200_000
# What a blank cell counts for, and the characters that count as one more cell.
_BLANK, _LONG = 0.05, 200


class Budget:
    """A grid's cell is far more work than a list's, so an import may hold fewer."""

    def __init__(self) -> None:
        self._cells: float = MAX_GRID_CELLS

    def spend(self, sheet: Sheet, cells: float) -> None:
        self._cells -= cells
        if self._cells < 0:
            raise InputError(
                gettext_noop("%(file)s is too large: the weekly grids of an import hold %(limit)s cells."),
                file=sheet.label,
                limit=f"{MAX_GRID_CELLS:_}".replace("_", " "),
            )


class Page:
    """Rows go by their index."""

    def __init__(self, sheet: Sheet, budget: Budget) -> None:
        self.sheet, self.rows, self._budget = sheet, list(sheet.rows), budget
        for row in sheet.rows:
            self.spend(len(row) - row.count("") + len(row) * _BLANK + sum(map(len, row)) // _LONG)
        # What each row is, should no class come from it.
        self.reasons: dict[int, str] = {}
        self._sources: dict[int, list[tuple[int, int]]] = {}
        # A bit for each column.
        self._read: dict[int, int] = {}
        for first, last, left, right in sheet.merged:
            rows = range(bisect_left(sheet.numbers, first), bisect_right(sheet.numbers, last))
            right = min(right, MAX_COLUMNS - 1)
            self.spend(len(rows) * (right - left + right * _BLANK))
            for index in rows:
                if text := cell_at(row := self.rows[index], left):
                    self.rows[index] = (*row[:left], *[text] * (right + 1 - left), *row[right + 1 :])
                    self._sources.setdefault(index, []).append((left, right))

    def cell(self, index: int, at: int | None) -> str:
        return cell_at(self.rows[index], at)

    def spend(self, cells: float) -> None:
        self._budget.spend(self.sheet, cells)

    def source(self, index: int, at: int) -> int:
        """The column in which the file has this cell's text."""
        return next((left for left, right in self._sources.get(index, ()) if left <= at <= right), at)

    def take(self, index: int, columns: range, reason: str) -> None:
        self._read[index] = self._read.get(index, 0) | ((1 << len(columns)) - 1) << columns.start
        self.reasons.setdefault(index, reason)

    def unread(self, index: int, columns: range = range(MAX_COLUMNS)) -> Iterator[tuple[int, str]]:
        row, read = self.sheet.rows[index], self._read.get(index, 0)
        return (
            (at, row[at])
            for at in columns[: max(0, len(row) - columns.start)]
            if row[at] and not read >> at & 1
        )

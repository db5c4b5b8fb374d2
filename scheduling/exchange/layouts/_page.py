"""A sheet of grids, with its merged cells filled in and a record of what has been read."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from scheduling.exchange.layouts._writing import cell_at
from scheduling.exchange.sources.sheet import MAX_COLUMNS, MAX_ROWS, MAX_TABLE_ROWS, Allowance, Sheet

# All the grids of an import hold no more classes than one table holds rows.
_ROWS_TO_A_CLASS = MAX_ROWS // MAX_TABLE_ROWS


class Page:
    """Rows go by their index."""

    def __init__(self, sheet: Sheet, allowance: Allowance) -> None:
        self.sheet, self.rows, self._allowance = sheet, list(sheet.rows), allowance
        # What each row is, should no class come from it.
        self.reasons: dict[int, str] = {}
        self._sources: dict[int, list[tuple[int, int]]] = {}
        # A bit for each column.
        self._read: dict[int, int] = {}
        for first, last, left, right in sheet.merged:
            rows = range(bisect_left(sheet.numbers, first), bisect_right(sheet.numbers, last))
            right = min(right, MAX_COLUMNS - 1)
            allowance.spend(sheet.label, 0, len(rows) * (right + 1))
            for index in rows:
                if text := cell_at(row := self.rows[index], left):
                    self.rows[index] = (*row[:left], *[text] * (right + 1 - left), *row[right + 1 :])
                    self._sources.setdefault(index, []).append((left, right))

    def cell(self, index: int, at: int | None) -> str:
        return cell_at(self.rows[index], at)

    def count_class(self) -> None:
        self._allowance.spend(self.sheet.label, _ROWS_TO_A_CLASS, 0)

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

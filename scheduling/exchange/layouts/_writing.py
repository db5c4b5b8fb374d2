"""A list that stands for a sheet, and knows where each of its cells came from."""

from collections.abc import Sequence
from dataclasses import replace

from scheduling.exchange.sources.sheet import Allowance, Sheet

Spots = tuple[int | None, ...]


class Writer:
    def __init__(self, original: Sheet, allowance: Allowance) -> None:
        self.sheet = replace(original, rows=[], numbers=[], merged=[], original=original, spots=[], passed={})
        self._allowance = allowance
        self._spots: dict[Spots, Spots] = {}

    def add(self, number: int, cells: Sequence[str], spots: Spots) -> None:
        sheet = self.sheet
        self._allowance.spend(sheet.label, 1, len(cells))
        sheet.rows.append(tuple(cells))
        sheet.numbers.append(number)
        sheet.spots.append(self._spots.setdefault(spots, spots))


def cell_at(row: Sequence[str], at: int | None) -> str:
    return row[at] if at is not None and at < len(row) else ""

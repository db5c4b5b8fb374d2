"""A table's columns while they are being guessed, with the values and headers to go by."""

from scheduling.exchange.data import DAY_CODES
from scheduling.exchange.tabular import _values as values
from scheduling.exchange.tabular._headers import (
    mentioned,
)
from scheduling.exchange.tabular._table import Table
from scheduling.exchange.tabular.schema import SCHEMAS

WHEN = ("day", "time", "start", "meetings", *DAY_CODES)
NAMING = ("name", "subject", "course", "nrc")


class Guess:
    def __init__(self, table: Table) -> None:
        self.table, self.columns = table, table.columns
        self.sample = values.Sample(table.sheet.rows, table.top)
        schema = SCHEMAS[table.name]
        self.hints = [mentioned(header, schema) for header in table.headers]
        # The other table's headers are known too, and say that a column is something else.
        self.foreign = {
            at
            for other in (SCHEMAS["draft"], SCHEMAS["offer"])
            for at, header in enumerate(table.headers)
            if not self.hints[at] and mentioned(header, other)
        }

    def lacks(self, *columns: str) -> bool:
        return self.columns.keys().isdisjoint(columns)

    def free(self, test: values.Test) -> list[int]:
        used = {*self.columns.values(), *self.foreign}
        return [at for at in range(len(self.hints)) if at not in used and self.sample.holds(at, test)]

    def holds(self, column: str, test: values.Test) -> bool:
        return column in self.columns and self.sample.holds(self.columns[column], test)

    def put(self, column: str, at: int, *, is_sure: bool = False) -> None:
        self.columns[column] = at
        self.table.guessed.add(column)
        self.table.is_unsure |= not is_sure

    def take(self, column: str, places: list[int], *, is_plain: bool = False) -> None:
        """The first whose header mentions the column, or else the first that mentions no other."""
        hinted = [at for at in places if column in self.hints[at]]
        others = [at for at in places if not self.hints[at] or is_plain]
        if column not in self.columns and (found := hinted or others):
            self.put(column, found[0], is_sure=is_plain and len(hinted) == 1)

    def move(self, old: str, new: str, *, is_sure: bool = True) -> None:
        at = self.columns.pop(old)
        if new not in self.columns:
            self.put(new, at, is_sure=is_sure)

"""A table as its user knows it."""

from bisect import bisect_left

from scheduling.exchange.tabular.tables import Table


def as_written(table: Table) -> Table:
    """With the sheet and the header of the file, also if that was written out as a list."""
    if not (sheet := table.sheet.original):
        return table
    return Table(sheet, top=bisect_left(sheet.numbers, table.sheet.numbers[table.top]))

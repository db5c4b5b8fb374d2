"""The rows that stop an import, and going on without them."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.reading import Reading, Source
from scheduling.exchange.sheets import xlsx_bytes
from scheduling.exchange.tabular._as_written import as_written
from scheduling.exchange.tabular.faults import Fault, Unanswered
from scheduling.exchange.tabular.tables import Answers, Table

# Each reading finds at most MAX_FAULTS. A file with more bad rows than these find is misread, not flawed.
_READINGS = 10
_PAIRS = (("start", "end"), ("from", "to"), ("first_day", "last_day"))


class BadRow(NamedTuple):
    table: Table
    number: int
    faults: list[Fault]

    @property
    def reason(self) -> str:
        return " ".join(
            f"{fault.column}: {fault.text}" if fault.column else fault.text for fault in self.faults
        )

    @property
    def cells(self) -> list[int]:
        """The positions of the wrong ones. Where an end is wrong, it may be the start."""
        found = {_position(fault.column) for fault in self.faults if fault.column}
        columns = {} if self.table.sheet.original else self.table.columns
        return sorted(found | {columns[a] for a, b in _PAIRS if a in columns and columns.get(b) in found})


def _position(column: str) -> int:
    at = 0
    for letter in takewhile(str.isupper, column):
        at = 26 * at + ord(letter) - ord("A") + 1
    return at - 1


def bad_rows(source: Source, reading: Reading) -> list[BadRow]:
    """Not those whose fault is a header's, or is settled by an answer."""
    if source.converted:
        return []
    found: dict[str, dict[int | None, list[Fault]]] = defaultdict(lambda: defaultdict(list))
    for fault in reading.faults:
        if not isinstance(fault, Unanswered):
            found[fault.sheet][fault.row].append(fault)
    return [
        BadRow(table, number, faults[number])
        for table in source.tables
        if (faults := found.get(table.sheet.label)) and not table.missing
        for number in dict.fromkeys(number for number, _cells in table.body() if number in faults)
    ]


def skip_bad_rows(source: Source, answers: Answers, read: Callable[[], Reading]) -> None:
    """Adds them to `answers` and `source`. Without one row, another that names it may be wrong too."""
    for _reading in range(_READINGS):
        # Until “M” is settled, a row may look wrong only because another is not read yet.
        if (reading := read()).asks_m or not (rows := bad_rows(source, reading)):
            return
        for row in rows:
            answers.skipped.setdefault(row.table.sheet.label, {})[str(row.number)] = row.reason
            row.table.skipped |= {row.number}


def skipped_bytes(source: Source, answers: Answers) -> bytes:
    """A workbook of the skipped rows as they are written, each after its number and its reason."""

    def rows(table: Table) -> Iterator[list[object]]:
        written, reasons = as_written(table), answers.skipped[table.sheet.label]
        yield [_("Row"), _("Why it is skipped"), *written.headers]
        for number, cells in zip(written.sheet.numbers, written.sheet.rows, strict=True):
            if number in table.skipped:
                yield [number, reasons[str(number)], *cells]

    return xlsx_bytes({table.sheet.label: rows(table) for table in source.tables if table.skipped})

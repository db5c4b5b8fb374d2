"""A sheet as understood: its table, its columns and its rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from scheduling.exchange.data import NAME_LENGTH
from scheduling.exchange.questions import Asking
from scheduling.exchange.sources.sheet import Sheet
from scheduling.exchange.tabular.cells import RULE, is_nobody, is_total
from scheduling.exchange.tabular.days import is_days
from scheduling.exchange.tabular.schema import NAME_PARTS, Schema
from scheduling.exchange.tabular.synonyms import TEACHING
from scheduling.exchange.tabular.times import STRETCH

# The columns that can name a course, the most telling first.
NAMING = ("nrc", "course", "subject", "number", "name")


@dataclass
class Table:
    """A sheet as understood. Without a schema it is left out. `top` is the index of its header row."""

    sheet: Sheet
    schema: Schema | None = None
    top: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    # The columns known by their values or by an abbreviation, and whether the user should check them.
    guessed: set[str] = field(default_factory=set)
    is_unsure: bool = False
    # The numbers of the rows that the user passes over.
    skipped: frozenset[int] = frozenset()
    # The tables that it may be, the likeliest first, and what recognising it has asked.
    rivals: tuple[str, ...] = ()
    asking: Asking = field(default_factory=Asking)

    @property
    def name(self) -> str:
        return self.schema.name if self.schema else ""

    @property
    def headers(self) -> tuple[str, ...]:
        return self.sheet.rows[self.top]

    @property
    def missing(self) -> list[str]:
        needs = [need.split() for need in self.schema.required] if self.schema else []
        lacking = [need[0] for need in needs if self.columns.keys().isdisjoint(need)]
        return [column for column in lacking if not (self.name == "draft" and self._has_headings(column))]

    def _has_headings(self, column: str) -> bool:
        """Whether rows of one cell give a timetable its days or its courses, in place of that column."""
        rows = self.sheet.rows[self.top + 1 : self.top + 3]
        headings = [cells[0] for row in rows if len(cells := list(filter(None, row))) == 1]
        if column == "day":
            return any(len(cell) > 2 and is_days(cell[:NAME_LENGTH]) for cell in headings)
        has_sections = not self.columns.keys().isdisjoint(("section", "groups"))
        return column == "course" and has_sections and not all(is_days(c[:NAME_LENGTH]) for c in headings)

    @property
    def has_total(self) -> bool:
        """Whether the last row is the sum of the others."""
        listing = (
            self.name in ("rooms", "courses", "draft", "professors") and len(self.sheet.rows) > self.top + 2
        )
        return listing and is_total(next(filter(None, self.sheet.rows[-1]), ""))

    def body(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """Each row with its number. Printed reports repeat the header on every page."""
        return ((number, cells) for _index, number, cells in self.indexed())

    def indexed(self) -> Iterator[tuple[int, int, tuple[str, ...]]]:
        """The body, with each row's index in the sheet first."""
        headers, rows, numbers = self.headers, self.sheet.rows, self.sheet.numbers
        teaching = [self.columns[column] for column in TEACHING if column in self.columns]
        section = [self.columns[column] for column in ("section", "section_2") if column in self.columns]
        person = [self.columns.get(column) for column in ("professors", *NAME_PARTS)]
        is_parted = person[0] is not None and person[1:] != [None, None]
        for index in range(self.top + 1, len(rows) - self.has_total):
            number, cells = numbers[index], rows[index]
            if number in self.skipped or cells == headers or (cells[0][:1] in "-=_`" and _is_rule(cells)):
                continue
            cells = _joined(cells, section, "-") if section[1:] else cells
            cells = _with_full_names(cells, person) if is_parted else cells
            yield index, number, _joined(cells, teaching, ";") if teaching[1:] else cells

    def cells(self, column: str) -> set[str]:
        at = self.columns.get(column)
        return set() if at is None else {cells[at] for _number, cells in self.body() if at < len(cells)}

    def days_before_times(self) -> set[str]:
        written = self.cells("meetings") | self.cells("time")
        return {part for cell in written for part in STRETCH.split(cell[:NAME_LENGTH])}

    @staticmethod
    def letters(at: int) -> str:
        return (chr(ord("A") + at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)

    def column_name(self, at: int) -> str:
        letters = self.letters(at)
        header = " ".join(self.headers[at].split())[:40] if at < len(self.headers) else ""
        return f"{letters} ({header})" if header else letters


def _joined(cells: tuple[str, ...], columns: list[int], joint: str) -> tuple[str, ...]:
    """With the items of all these columns in the first of them."""
    row = [*cells, *[""] * (max(columns) + 1 - len(cells))]
    row[columns[0]] = joint.join(filter(None, (row[at] for at in columns)))
    return tuple(row)


def _with_full_names(cells: tuple[str, ...], parts: list[int | None]) -> tuple[str, ...]:
    """With “Ruiz Paz, Ana” in the first of `parts`. Co-teachers have a line each in every cell."""
    lines = (re.split(r";|\r?\n", cells[at]) if at is not None and at < len(cells) else [] for at in parts)
    names = []
    for own in zip_longest(*lines, fillvalue=""):
        first, second, given = ("" if is_nobody(part) else part.strip() for part in own)
        names.append(", ".join(filter(None, (f"{first} {second}".strip(), given))) or own[0])
    at = parts[0] or 0
    return (*cells[:at], *[""] * (at - len(cells)), "\n".join(names), *cells[at + 1 :])


def _is_rule(cells: Sequence[str]) -> bool:
    return all(RULE.fullmatch(cell) for cell in cells if cell)

"""What became of each row and column of an import's sheets."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from functools import cached_property
from itertools import groupby, islice
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from scheduling.exchange.data import THINGS
from scheduling.exchange.reading import Reading, Source
from scheduling.exchange.tabular._as_written import as_written
from scheduling.exchange.tabular._table import NAMING
from scheduling.exchange.tabular.schema import RECORD_TABLES
from scheduling.exchange.tabular.tables import Answers, Table
from scheduling.exchange.tabular.titles import title

# What tells a timetable's courses apart.
_NAMING = (*NAMING, "section", "groups")


class Fate(Enum):
    """A row that gave several things has the first of their fates."""

    READ = "read"
    JOINED = "joined"
    SKIPPED = "skipped"
    LEFT_OUT = "left_out"
    HEADING = "heading"

    @property
    def label(self) -> str:
        return str(_LABELS[self])

    def counted(self, count: int) -> str:
        texts = {
            Fate.READ: ngettext("%(count)s read", "%(count)s read", count),
            Fate.JOINED: ngettext("%(count)s joined with another", "%(count)s joined with others", count),
            Fate.SKIPPED: ngettext("%(count)s skipped", "%(count)s skipped", count),
            Fate.LEFT_OUT: ngettext("%(count)s left out", "%(count)s left out", count),
            Fate.HEADING: ngettext("%(count)s heading", "%(count)s headings", count),
        }
        return texts[self] % {"count": count}


_LABELS = {
    Fate.READ: gettext_lazy("Read"),
    Fate.JOINED: gettext_lazy("Joined"),
    Fate.SKIPPED: gettext_lazy("Skipped"),
    Fate.LEFT_OUT: gettext_lazy("Left out"),
    Fate.HEADING: gettext_lazy("Heading"),
}
_Outcome = tuple[Fate, str]


class Entry(NamedTuple):
    number: int
    fate: Fate
    text: str
    cells: tuple[str, ...]


class ColumnEntry(NamedTuple):
    """One that is left out has no `meaning`, and then `reason` says why."""

    name: str
    meaning: str
    is_guessed: bool
    reason: str


class Account:
    """Of one sheet as it is in the file. Empty rows are not counted."""

    def __init__(self, table: Table, reading: Reading, answers: Answers) -> None:
        self.table, self._reading = table, reading
        self.sheet = as_written(table).sheet
        self.label = table.sheet.label
        self._skipped = answers.skipped.get(self.label, {})

    def entries(self) -> Iterator[Entry]:
        outcomes, usual = self._outcomes
        for number, cells in zip(self.sheet.numbers, self.sheet.rows, strict=True):
            # Row 0 is the blank header of a sheet that has none.
            if number:
                yield Entry(number, *outcomes.get(number, usual), cells)

    @cached_property
    def counts(self) -> dict[Fate, int]:
        outcomes, (usual, _text) = self._outcomes
        counts = Counter(outcomes[n][0] if n in outcomes else usual for n in self.sheet.numbers if n)
        return {fate: counts[fate] for fate in Fate if counts[fate]}

    @property
    def summary(self) -> str:
        total = sum(self.counts.values())
        return ngettext("%(count)s row: %(parts)s.", "%(count)s rows: %(parts)s.", total) % {
            "count": total,
            "parts": ", ".join(fate.counted(count) for fate, count in self.counts.items()),
        }

    @property
    def loses_rows(self) -> bool:
        return Fate.LEFT_OUT in self.counts or Fate.SKIPPED in self.counts

    def losses(self) -> list[tuple[str, Fate, str]]:
        """The rows that are left out or skipped, as ranges, for each reason."""
        numbers = defaultdict(list)
        for entry in self.entries() if self.loses_rows else ():
            if entry.fate in (Fate.LEFT_OUT, Fate.SKIPPED):
                numbers[entry.fate, entry.text].append(entry.number)
        return [(_ranges(rows), *outcome) for outcome, rows in numbers.items()]

    def columns(self) -> list[ColumnEntry]:
        """Each that has a header or a value."""
        table = self.table
        if not self._is_read:
            return []
        meanings: dict[int | None, dict[str, None]] = defaultdict(dict)
        for spots in set(table.sheet.spots) or [range(len(table.headers))]:
            for column, at in table.columns.items():
                meanings[spots[at]][column] = None
        written = as_written(table)
        rows = self.sheet.rows[written.top :]
        if table.sheet.original:
            reason = _("No value is taken from it.")
        else:
            reason = _("It is not matched to a column that we read.")
        return [
            ColumnEntry(
                written.column_name(at),
                ", ".join(title(column, table.name) for column in table.columns if column in meanings[at]),
                not table.guessed.isdisjoint(meanings[at]),
                reason,
            )
            for at in range(max(map(len, rows)))
            if any(row[at : at + 1] not in ((), ("",)) for row in rows)
        ]

    @cached_property
    def _is_read(self) -> bool:
        return bool(self.table.schema) and any(table is self.table for table in self._reading.tables)

    @cached_property
    def _outcomes(self) -> tuple[dict[int, _Outcome], _Outcome]:
        """By number, and that of all other rows: student records have millions."""
        table, sheet = self.table, self.table.sheet
        if not table.schema:
            return {}, (Fate.LEFT_OUT, sheet.unread or _("The sheet is not read as a table."))
        if not self._is_read:
            return {}, (Fate.LEFT_OUT, _("Only an admin can import this sheet."))
        usual = Fate.READ, str(table.schema.title)
        found: dict[int, list[_Outcome]] = defaultdict(list)
        for number, outcome in () if table.name in RECORD_TABLES else self._of_the_body(usual):
            found[number].append(outcome)
        outcomes = {number: _together(each) for number, each in found.items()}
        return outcomes | dict(self._beside_the_body()), usual

    def _beside_the_body(self) -> Iterator[tuple[int, _Outcome]]:
        table, sheet = self.table, self.table.sheet
        body = {number for number, _cells in table.body()}
        for number in (number for number in self.sheet.numbers if number not in body):
            if number in table.skipped:
                yield number, (Fate.SKIPPED, self._skipped[str(number)] + self._lacking(number))
            elif table.has_total and number == sheet.numbers[-1]:
                yield number, (Fate.LEFT_OUT, _("It is a total."))
            else:
                yield number, (Fate.HEADING, sheet.passed.get(number) or _("A title or a header."))

    def _of_the_body(self, usual: _Outcome) -> Iterator[tuple[int, _Outcome]]:
        table, reading = self.table, self._reading
        # In a table of things, the first row with a code makes the thing.
        kind = table.name.removesuffix("s") if table.name in THINGS and table.name != "patterns" else ""
        made = {
            row.index: code
            for (of, code), row in reading.origins.items()
            if of == kind and row.table is table
        }
        first: dict[object, int] = {}
        for index, number, cells in table.indexed():
            key = self.label, index
            makes = [made[index]] if index in made and key not in reading.reasons else []
            for code in (codes := reading.read_into.get(key) or makes):
                if (earlier := first.setdefault(code, number)) == number:
                    yield number, (Fate.READ, _("Read into %(code)s.") % {"code": code})
                else:
                    text = _("Read into %(code)s, with row %(row)s.")
                    yield number, (Fate.JOINED, text % {"code": code, "row": earlier})
            told_by = self._cells(cells, (kind, "section", "building")) if kind else cells
            same = first.setdefault(told_by, number)
            if key in reading.reasons:
                yield number, (Fate.LEFT_OUT, reading.reasons[key])
            elif codes:
                continue
            elif same != number:
                yield number, (Fate.JOINED, _("It repeats row %(row)s.") % {"row": same})
            elif kind or table.name in ("draft", "offer"):
                yield number, (Fate.LEFT_OUT, _("It adds nothing to the other rows."))
            else:
                yield number, usual

    def _cells(self, cells: tuple[str, ...], columns: Iterable[str]) -> tuple[str, ...]:
        places = (self.table.columns[column] for column in columns if column in self.table.columns)
        return tuple(cells[at] if at < len(cells) else "" for at in places)

    def _lacking(self, number: int) -> str:
        """A skipped meeting leaves its course shorter, which is easy to miss."""
        text = _("%(code)s is imported without this row.")
        return "".join(" " + text % {"code": code} for code in self._shortened.get(number, ()))

    @cached_property
    def _shortened(self) -> dict[int, dict[str, None]]:
        """For each skipped row, the courses of the rows that name what it names."""
        sheet = self.table.sheet
        name: tuple[str, ...] = ()
        names: dict[int, tuple[str, ...]] = {}
        codes: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
        for index in range(self.table.top + 1, len(sheet.rows)):
            # A row that names nothing continues the one above.
            names[index] = name = own if any(own := self._cells(sheet.rows[index], _NAMING)) else name
            codes[name] |= self._reading.read_into.get((self.label, index), {})
        found: dict[int, dict[str, None]] = defaultdict(dict)
        for index in (index for index in names if sheet.numbers[index] in self.table.skipped):
            found[sheet.numbers[index]] |= dict.fromkeys(islice(codes[names[index]], 1))
        return found


def accounts_of(source: Source, reading: Reading, answers: Answers) -> list[Account]:
    """None while a cell is wrong, or for a format that has no rows."""
    if source.converted or reading.has_wrong_cells:
        return []
    return [Account(table, reading, answers) for table in source.tables]


def _together(outcomes: Sequence[_Outcome]) -> _Outcome:
    if len(outcomes) == 1:
        return outcomes[0]
    fates = {fate for fate, _text in outcomes}
    return next(fate for fate in Fate if fate in fates), " ".join(dict.fromkeys(t for _fate, t in outcomes))


def _ranges(numbers: Sequence[int]) -> str:
    runs = (
        [n for _at, n in run] for _key, run in groupby(enumerate(numbers), lambda item: item[1] - item[0])
    )
    return ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)

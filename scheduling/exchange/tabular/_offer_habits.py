"""How an offer is laid out. With no times to mark its rows of data, hours and their sums do."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from django.utils.translation import gettext as _

from scheduling.exchange.data import NAME_LENGTH
from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._continuing import AUDIENCE, Habits
from scheduling.exchange.tabular._doubts import Doubt, likely_first
from scheduling.exchange.tabular._headings import (
    TOTAL,
    UNLABELLED,
    Between,
    Kind,
    between,
    is_named,
    said_by,
)
from scheduling.exchange.tabular._hours import HOUR_COLUMNS, written_minutes
from scheduling.exchange.tabular._table import NAMING
from scheduling.exchange.tabular.assembly import Row
from scheduling.wording.names import fold

_SUBJECT = NAMING[1:]
_WHO = ("groups", "section", "professors")
_LETTER = re.compile(r"[^\W\d]")


class OfferHabits(Habits):
    table = "offer"

    def __init__(self, asking: Asking) -> None:
        choices = {"totals": _("Totals, which are left out"), "courses": _("Courses")}
        text = _("What are these rows? %(codes)s")
        self._totals = Doubt(asking, "totals", text, choices)
        self._courses = Doubt(asking, "like-totals", text, likely_first(choices, "courses"))
        # They name a subject, and leave its groups and professors to the rows below them.
        self.openers: set[Row] = set()
        # Each is a heading, or else a course that lacks its hours.
        self.hourless: list[Row] = []
        # The rows that have an opener's status.
        self._opened: set[Row] = set()

    def ask(self) -> None:
        self._totals.ask()
        self._courses.ask()

    def between(self, rows: list[Row]) -> list[Between | None]:
        kinds = dict(zip(rows, self._kinds(rows), strict=True))
        for above, row in pairwise(rows):
            kind = kinds[above]
            is_apart = row.number > above.number + 1 or (kind and kind.kind is not Kind.HEADING)
            if kinds[row]:
                continue
            if is_apart and set(row.cells) - {""} == {row["professors"]}:
                # Whoever signs the list teaches no course of it.
                kinds[row] = Between(Kind.FOOTER)
            elif _opens(above, row) and (
                not kind or (kind.says and kind.says.keys() <= {UNLABELLED, "name"})
            ):
                self.openers.add(above)
                kinds[above] = None
        self.hourless += (
            row for row, kind in kinds.items() if kind and UNLABELLED in kind.says and is_named(row)
        )
        return list(kinds.values())

    def _kinds(self, rows: list[Row]) -> Iterator[Between | None]:
        # The minutes so far, and how many courses came before each such sum.
        total, count, sums = 0, 0, {0: 0}
        for row, below in zip_longest(rows, rows[1:]):
            minutes = written_minutes(row)
            if self._is_total(row, count - sums.get(total - minutes, count) > 1):
                yield Between(Kind.TOTAL)
            elif minutes and (says := _beside_hours(row)):
                yield Between(Kind.HEADING, says)
            elif minutes:
                total, count = total + minutes, count + 1
                sums[total] = count
                yield None
            else:
                yield _heading(row, below)

    def _is_total(self, row: Row, is_sum: bool) -> bool:
        """`is_sum` says that its hours are those of several rows just above it."""
        written = dict.fromkeys([next(filter(None, row.cells), ""), *(row[c] for c in row.table.columns)])
        texts = [cell[:NAME_LENGTH] for cell in written if _LETTER.search(cell)]
        if any(map(cells.is_total, texts)) or not (is_named(row) or _says_who(row) or texts):
            return True
        naming = [row[column] for column in NAMING if column in row]
        if (len(set(naming)) > 1 and all(naming)) or not any(row[column] for column in HOUR_COLUMNS):
            return False
        said = next((text for text in texts if TOTAL.match(" ".join(fold(text).split()))), "")
        is_taught = row["professors"][:NAME_LENGTH] not in ("", said) and is_named(row)
        is_bare = not all(naming) or any(column in row and not row[column] for column in _WHO)
        if not said:
            is_likely = is_sum and is_bare and is_named(row) and not _says_who(row)
            return is_likely and self._totals.about(f"“{max(naming, key=len)[:NAME_LENGTH]}”") == "totals"
        if not is_taught and ((is_sum and is_bare) or not is_named(row) or row.cells.count(said) > 2):
            return True
        doubt = self._totals if not is_taught and (is_sum or is_bare) else self._courses
        return doubt.about(f"“{said}”") == "totals"

    def may_repeat(self, column: str, is_leading: bool, blank: float) -> bool:
        if is_leading and column in (*AUDIENCE, "professors", "faculty", "term"):
            return blank > 0
        return 2 * blank >= 1 and column in (*AUDIENCE, "term")

    def inherited(self, above: Row, row: Row) -> Sequence[str]:
        """A row with no subject is the one above again, for another group or professor."""
        if any(row[column] for column in _SUBJECT):
            return ()
        columns = [*_SUBJECT, "programme", "semester", "faculty", "term"]
        if not any(row[column] for column in HOUR_COLUMNS):
            columns += HOUR_COLUMNS
        is_same = not row["nrc"] and all(row[c] in ("", above[c]) for c in ("groups", "section"))
        if is_same:
            columns += ["groups", "section", "nrc"]
        if not row["status"] and (above in self.openers or above in self._opened):
            self._opened.add(row)
        return [*columns, "status"] if is_same or row in self._opened else columns


def _says_who(row: Row) -> bool:
    return any(row[column] for column in _WHO)


def _opens(row: Row, below: Row) -> bool:
    if row["nrc"] or not is_named(row) or _says_who(row):
        return False
    return _says_who(below) and not any(below[column] for column in _SUBJECT)


def _beside_hours(row: Row) -> dict[str, str]:
    """A heading such as “Primer semestre” may have the sum of the rows below it."""
    texts = {row[column] for column in row.table.columns if column not in HOUR_COLUMNS} - {""}
    if len(texts) > 1 or not is_named(row) or not any(column in row for column in _WHO):
        return {}
    says = said_by(list(texts))
    return says if says.keys() <= set(AUDIENCE) else {}


def _heading(row: Row, below: Row | None) -> Between | None:
    """A course that only lacks its hours is none, even if its group is written “Grupo 1A”."""
    if "section" in row.table.guessed and set(row.cells) - {""} == {row["section"]}:
        # A form's spare rows are numbered already.
        return Between(Kind.HEADING)
    if is_named(row) and _says_who(row) and len(set(row.cells) - {""}) > 1:
        kind = between(row, below)
        return kind if kind and kind.kind is Kind.FOOTER else None
    return between(row, below)

"""A timetable's or an offer's rows of data, each with what it leaves to a row or a heading above it."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from itertools import pairwise, starmap
from operator import eq

from django.utils.translation import gettext as _

from scheduling.exchange.data import NAME_LENGTH
from scheduling.exchange.tabular._doubts import Doubt, ask_once, likely_first
from scheduling.exchange.tabular._headings import (
    UNLABELLED,
    Between,
    Kind,
    between,
    is_named,
    said_by,
    subject_in,
)
from scheduling.exchange.tabular._table import NAMING
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.tables import Table

AUDIENCE = ("programme", "semester", "groups")
DATES = ("first_day", "last_day", "dates")
_OF_A_SECTION = (*NAMING, "section", "status", *AUDIENCE, *DATES, "component", "term")
_GROUP = re.compile(r"(?:[^\W\d]{1,5}[ -]?)?\d{1,3}[°º]?[ -]?[^\W\d]{0,3}")
_DITTOS = {'"', "''", "”", "“", "„", "´´", "〃", "-do-"}
_DITTO_WORDS = {spelt(word) for word in ("idem", "ídem", "ditto") for spelt in (str, str.title, str.upper)}
# A column that is blank in fewer of its rows than this has gaps, not blocks.
_BLANK_SHARE = 1 / 3


class Habits:
    """What a timetable leaves unwritten. An offer has habits of its own."""

    table = "draft"

    def between(self, rows: list[Row]) -> list[Between | None]:
        """For each row, in its order."""
        return [between(row, below) for row, below in pairwise([*rows, None]) if row]

    def may_repeat(self, column: str, is_leading: bool, blank: float) -> bool:
        """Whether a column with this share of `blank` cells may be filled only where it changes."""
        return blank >= _BLANK_SHARE and (column == "term" or (is_leading and column in ("day", *AUDIENCE)))

    def inherited(self, above: Row, row: Row) -> Sequence[str]:
        """Printed lists name a course once, and leave those cells blank on its further meetings."""
        if is_named(row):
            return ()
        is_same = not row["section"] and row["groups"] in ("", above["groups"])
        return _OF_A_SECTION if is_same else (*NAMING[1:], "term")


def data_rows(term: Assembly, habits: Habits) -> list[Row]:
    """A skipped row still says what the rows below it are, or they would join an earlier course."""
    doubts = (
        Doubt(
            term.asking,
            "headings",
            _("Do these headings hold for the rows below them? %(codes)s"),
            {"yes": _("Yes"), "no": _("No")},
        ),
        Doubt(
            term.asking,
            "fill-down",
            _("Does a blank cell in these columns repeat the one above it? %(codes)s"),
            {"yes": _("Yes"), "no": _("No")},
        ),
    )
    tables, found = term.named(habits.table), []
    for table in tables:
        whole = replace(table, skipped=frozenset())
        rows = [Row(term, table, number, cells, index) for index, number, cells in whole.indexed()]
        written: dict[tuple[str, str], str] = {}
        headed = list(_under_headings(table, rows, habits, written, is_alone=not tables[1:]))
        read_dittos(term, [row for row, _says in headed], table.columns, _DITTO_WORDS)
        _fill_down(table, headed, habits, doubts[1])
        _continue(headed, habits)
        _carry(term, headed, written, doubts[0])
        found += [row for row, _says in headed if row.number not in table.skipped]
    for doubt in doubts:
        doubt.ask()
    return found


def _under_headings(
    table: Table, rows: list[Row], habits: Habits, written: dict[tuple[str, str], str], is_alone: bool
) -> Iterator[tuple[Row, Mapping[str, str]]]:
    """Fills `written` with the words of the heading behind each (column, text)."""
    titles = table.sheet.rows[: table.top]
    kinds = [
        Between(Kind.FOOTER) if row.cells in titles else kind
        for row, kind in zip(rows, habits.between(rows), strict=True)
    ]
    # The first heading may stand above the header. A title over the only list tells no rows apart.
    columns = {column for kind in kinds if kind for column in kind.says}
    says: dict[str, str] = {}
    for title in titles:
        texts = [cell for cell in dict.fromkeys(title) if cell]
        own = said_by(texts) or ({UNLABELLED: texts[0]} if UNLABELLED in columns else {})
        written |= dict.fromkeys(own.items(), _words(title))
        says |= {column: text for column, text in own.items() if column in columns or not is_alone}
    reasons = {
        Kind.HEADING: _("It is a heading."),
        Kind.TOTAL: _("It is a total."),
        Kind.FOOTER: _("It is a page's header or footer."),
    }
    for row, kind in zip(rows, kinds, strict=True):
        if kind is None:
            yield row, says
            continue
        if row.number not in table.skipped:
            row.leave_out(reasons[kind.kind])
        written |= dict.fromkeys(kind.says.items(), _words(row.cells))
        if new := {column: text for column, text in kind.says.items() if says.get(column) != text}:
            # A heading ends those that came under the last one of its kind.
            ended = min((at for at, column in enumerate(says) if column in new), default=len(says))
            says = dict(list(says.items())[:ended]) | dict(kind.says)


def _words(cells: Sequence[str]) -> str:
    return " ".join(" ".join(dict.fromkeys(cells))[:NAME_LENGTH].split())


def read_dittos(
    term: Assembly, rows: Sequence[Row], columns: Collection[str], words: Set[str] = frozenset()
) -> None:
    """A mark with nothing above it is a blank. One that has a row of its own in a table is a code."""
    marks = (_DITTOS | words).difference(*map(term.declared, ("course", "room", "professor", "group")))
    for above, row in zip([None, *rows], rows, strict=False):
        if not marks.isdisjoint(row.cells):
            row.give({column: above[column] if above else "" for column in columns if row[column] in marks})


def _fill_down(
    table: Table, headed: list[tuple[Row, Mapping[str, str]]], habits: Habits, doubt: Doubt
) -> None:
    """A list that is sorted by its first columns may fill them only where they change."""
    columns, named = table.columns, [row for row, _says in headed if is_named(row)]
    first = min((columns[column] for column in NAMING if column in columns), default=0)
    for column in columns:
        if not named or not named[0][column]:
            continue
        filled = [row[column] for row in named if row[column]]
        blank = (len(named) - len(filled)) / len(named)
        if not habits.may_repeat(column, columns[column] < first, blank) or any(
            starmap(eq, pairwise(filled))
        ):
            continue
        if column == "term" or doubt.about(table.column_name(columns[column])) == "yes":
            for (above, earlier), (row, says) in pairwise(headed):
                # A heading between the two may say it anew.
                if not row[column] and (
                    column not in says or (says[column] == earlier.get(column) and above[column])
                ):
                    row.give({column: above[column]})


def _continue(headed: list[tuple[Row, Mapping[str, str]]], habits: Habits) -> None:
    for (above, earlier), (row, says) in pairwise(headed):
        if says is earlier and (inherited := habits.inherited(above, row)):
            row.give({column: above[column] for column in inherited if column in row and not row[column]})


def _carry(
    term: Assembly,
    headed: list[tuple[Row, Mapping[str, str]]],
    written: Mapping[tuple[str, str], str],
    doubt: Doubt,
) -> None:
    are_groups = _are_groups(term, headed)
    for row, says in headed:
        for column, text in says.items():
            if column in (UNLABELLED, "name") and not any(row[other] for other in NAMING[1:]):
                if doubt.about(f"“{written[column, text]}”") == "yes":
                    row.give(subject_in(text))
            elif column == UNLABELLED:
                row.give({"groups": text} if are_groups and not row["groups"] else {})
            elif row[column] or column == "name":
                continue
            elif column == "day" and "meetings" in row:
                row.give({"day": text, "time": row["meetings"]}, "meetings")
            elif column in ("day", "term") or doubt.about(f"“{written[column, text]}”") == "yes":
                row.give({column: text})


def _are_groups(term: Assembly, headed: list[tuple[Row, Mapping[str, str]]]) -> bool:
    """Whether bare headings name groups. They do if nothing else tells apart a subject's sections."""
    under: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for row, says in headed:
        if UNLABELLED in says and not ("groups" in row or "groups" in says or row["nrc"]):
            under[tuple(row[column] for column in (*NAMING, "section"))].add(says[UNLABELLED])
    headings = sorted({text for key, own in under.items() if any(key[:-1]) for text in own})
    if len(headings) < 2:
        return False
    is_likely = any(len(own) > 1 for own in under.values()) or all(map(_GROUP.fullmatch, headings))
    text = _("Is each of these headings the group of the rows below it? %(codes)s")
    choices = likely_first({"yes": _("Yes"), "no": _("No")}, "yes" if is_likely else "no")
    return ask_once(term.asking, "heading-groups", text % {"codes": some(headings)}, choices) == "yes"

"""Which table each sheet is, where its header is, and which column is which."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _

from scheduling.exchange.questions import Asking
from scheduling.exchange.sources.sheet import Sheet
from scheduling.exchange.tabular._fitting import fit
from scheduling.exchange.tabular._kinds import (
    BY_NAME,
    LOOSELY_NAMED,
    NOTHING,
    by_headers,
    fits_of,
    is_offer,
    or_timetable,
    rests_on_values,
)
from scheduling.exchange.tabular._sheet_names import Name, names_within
from scheduling.exchange.tabular._table import Table
from scheduling.exchange.tabular._telling import tell_sections_apart
from scheduling.exchange.tabular.schema import SCHEMAS, squash

__all__ = ["LOOSELY_NAMED", "REPORTS", "Answers", "Table", "recognise"]

# What mediation and the template put beside a term's tables. The first would pass for enrolments.
REPORTS = ("refused", "help", "ayuda")
# Tables of the wider model that nothing reads. By their headers they would pass for others.
_UNREAD = ("demand", "demanda", "exceptions", "bookings")
_RESOURCES = ("", "rooms", "professors", "term", "periods")
_LIKE_OFFERS = ("courses", "subjects", "groups", "professors", "rooms", "draft", "term")


@dataclass
class Answers:
    """What the user has settled by hand. Sheets go by their labels, and columns by position."""

    tables: dict[str, str] = field(default_factory=dict)
    columns: dict[str, dict[str, int]] = field(default_factory=dict)
    # The number of a sheet's header row; 0 if it has none.
    header_rows: dict[str, int] = field(default_factory=dict)
    m: int | None = None
    # Seats of the rooms that a timetable names, and of those not listed there.
    capacities: dict[str, int] = field(default_factory=dict)
    capacity: int | None = None
    draft: bool = True
    name: str = ""
    # These replace what the files say. A day is year-month-day, or blank for none.
    time_zone: str | None = None
    first_day: str | None = None
    last_day: str | None = None
    # The rooms that are to hold any number of classes at once.
    shared: list[str] = field(default_factory=list)
    # Whether a timetable's times may become patterns.
    patterns: bool = True
    # By the key of a question.
    choices: dict[str, str] = field(default_factory=dict)
    # For each sheet, the cells typed anew, as [row's number, column, text], and the rows to pass over,
    # by number, each with what was wrong with it.
    mended: dict[str, list[tuple[int, int, str]]] = field(default_factory=dict)
    skipped: dict[str, dict[str, str]] = field(default_factory=dict)
    # Whether some of these were given for earlier files with the same headers.
    recalled: bool = False

    def seats(self, room: str) -> int | None:
        return self.capacities.get(room, self.capacity)


def recognise(sheets: Sequence[Sheet], answers: Answers) -> list[Table]:
    """By the sheet's name, or else by its headers and values, for a table that no sheet is named after."""
    tables = _likeliest(sheets, answers)
    asked: Counter[str] = Counter()
    for at, table in enumerate(tables):
        label = table.sheet.label
        table.asking = Asking(answers.choices)
        if table.rivals:
            tables[at] = table = _asked(table, asked)
        if table.schema and label in answers.columns:
            table.columns = {
                column: at
                for column, at in answers.columns[label].items()
                if column in table.schema.columns and at < len(table.headers)
            }
            table.guessed, table.is_unsure = set(), False
        table.guessed &= table.columns.keys()
        table.skipped = frozenset(map(int, answers.skipped.get(label, ())))
        tell_sections_apart(table, label in answers.columns)
    return tables


def _likeliest(sheets: Sequence[Sheet], answers: Answers) -> list[Table]:
    """The sheets that the user has chosen a table for are guessed too, so that no other guess changes."""
    tables, unnamed = _by_names(sheets)
    _guess(tables, unnamed)
    _find_offers(tables, unnamed)
    if not any(table.schema for table in tables):
        _last_resort(tables, [at for at, names in unnamed.items() if not _is_unread(names)])
    if len(found := [table for table in tables if table.schema]) == 1 and found[0].rivals[:1] == (NOTHING,):
        found[0].rivals, found[0].is_unsure = found[0].rivals[::-1], True
    for at, sheet in enumerate(sheets):
        if (chosen := answers.tables.get(sheet.label)) is not None:
            header = answers.header_rows.get(sheet.label)
            tables[at] = fit(sheet, SCHEMAS[chosen], header) if chosen in SCHEMAS else Table(sheet)
    return tables


def _by_names(sheets: Sequence[Sheet]) -> tuple[list[Table], dict[int, list[Name]]]:
    """With the position of each sheet that is still open, and the tables that its name hints at."""
    within = names_within([sheet.name for sheet in sheets], {*BY_NAME, *REPORTS, *_UNREAD})
    tables: list[Table] = []
    unnamed: dict[int, list[Name]] = {}
    for at, (sheet, names) in enumerate(zip(sheets, within, strict=True)):
        if sheet.unread or any(name in REPORTS and is_plain for name, is_plain in names):
            table = Table(sheet)
        elif sheet.original and _plain_name(sheet) not in SCHEMAS["draft"].names and _is_timetable(sheet):
            # The tab of a weekly grid says whose week it is: “Aulas”, “Grupo 1A”.
            table, unnamed[at] = Table(sheet), []
        elif not (table := _named(sheet, names)).schema:
            unnamed[at] = names
        tables.append(table)
    return tables, unnamed


def _guess(tables: list[Table], unnamed: dict[int, list[Name]]) -> None:
    bare = {at for at, table in enumerate(tables) if _plain_name(table.sheet) in BY_NAME}
    taken = {tables[at].name for at in bare}
    # A copy or an older version lies beside the sheet that has the table's bare name.
    for at, table in enumerate(tables):
        if at not in bare and table.name in taken:
            tables[at] = Table(table.sheet)
    # Beside a term's own tables, a stray timetable is more likely an old result than a draft.
    taken |= {"draft"} if "courses" in taken else set()
    # A timetable comes with little but its rooms and its people.
    is_alone = all(table.name in _RESOURCES for table in tables)
    guesses = {at: _guesses(tables[at].sheet, names) for at, names in unnamed.items()}
    for at, (table, _timetable) in guesses.items():
        if table.name not in taken:
            tables[at] = table
        elif "pins" in table.rivals and "pins" not in taken:
            tables[at] = replace(table, rivals=(NOTHING, "pins"))
    by_values = {at: timetable for at, (_table, timetable) in guesses.items() if timetable}
    others = {table.name for at, table in enumerate(tables) if at not in by_values}
    if is_alone and others.isdisjoint(("courses", "draft")):
        for at, timetable in by_values.items():
            tables[at] = timetable


def _plain_name(sheet: Sheet) -> str:
    # Browsers number a second download: "rooms (1).csv".
    return squash(re.sub(r"\(\d+\)$", "", sheet.name))


def _is_timetable(sheet: Sheet) -> bool:
    timetable = fit(sheet, SCHEMAS["draft"])
    return not timetable.missing and not rests_on_values(timetable)


def _is_unread(names: list[Name]) -> bool:
    return any(name in _UNREAD and is_plain for name, is_plain in names)


def _named(sheet: Sheet, names: list[Name]) -> Table:
    """A name with a prefix or a suffix counts only if the headers bear it out."""
    if schema := BY_NAME.get(_plain_name(sheet)):
        return or_timetable(fit(sheet, schema))
    fits = (fit(sheet, BY_NAME[name]) for name, is_plain in names if is_plain and name in BY_NAME)
    whole = [table for table in fits if not table.missing and not table.is_unsure]
    best = max(whole, key=lambda table: len(table.columns), default=Table(sheet))
    # “Semestre 1” and “Grupos 2027” may be called after what their rows are about.
    slack = best.name not in LOOSELY_NAMED
    if best.schema and len(by_headers(sheet, fits_of(sheet), []).columns) > len(best.columns) + slack:
        return Table(sheet)
    return or_timetable(best)


def _guesses(sheet: Sheet, names: list[Name]) -> tuple[Table, Table | None]:
    """The table that the headers show, and a timetable if the values show one instead."""
    fits = fits_of(sheet)
    table, timetable = by_headers(sheet, fits, names), fits["draft"]
    if _is_unread(names):
        return table if table.name == "draft" else Table(sheet), None
    is_better = not timetable.missing and len(timetable.columns) > len(table.columns) and not table.rivals
    return table, timetable if is_better and rests_on_values(timetable) else None


def _find_offers(tables: list[Table], unnamed: Collection[int]) -> None:
    """Beside a timetable or a term's own courses, a list of who teaches what is left as it was."""
    offers = {}
    has_others = any(table.name in ("rooms", "term", "periods") for table in tables)
    for at, table in enumerate(tables):
        if table.name in _LIKE_OFFERS or (at in unnamed and not table.schema):
            offer = fit(table.sheet, SCHEMAS["offer"])
            is_stray = rests_on_values(offer) and any(t.schema for t in tables if t is not table)
            if not is_stray and is_offer(offer, table, at not in unnamed, has_others):
                offers[at] = offer
    is_listed = any(t.name in ("courses", "draft") for at, t in enumerate(tables) if at not in offers)
    for at, offer in offers.items():
        if not is_listed or tables[at].name == "courses":
            tables[at] = offer
            if offer.is_unsure and len(offer.columns.keys() - offer.guessed) < 2:
                offer.rivals = ("offer", NOTHING)


def _last_resort(tables: list[Table], unnamed: list[int]) -> None:
    """The likeliest sheet as its likeliest table, for the user to match."""

    def score(table: Table) -> tuple[int, bool]:
        return len(table.columns.keys() - table.guessed) + len(table.columns), not table.missing

    found = []
    for at in unnamed:
        fits = [fit(tables[at].sheet, SCHEMAS[name]) for name in ("offer", "draft", "rooms", "professors")]
        found += [
            (at, table) for table in fits if score(table)[0] > 1 and len(table.sheet.rows) > table.top + 1
        ]
    if found:
        at, table = max(found, key=lambda item: score(item[1]))
        tables[at] = replace(table, is_unsure=True, rivals=() if table.missing else (table.name, NOTHING))


def _asked(table: Table, asked: Counter[str]) -> Table:
    """The table as the user has chosen it among its rivals."""
    subject = next(name for name in table.rivals if name != NOTHING)
    asked[subject] += 1
    key = f"table-{subject}" + (f"-{asked[subject]}" if asked[subject] > 1 else "")
    choices = {
        name: str(SCHEMAS[name].title if name in SCHEMAS else _("Nothing to import")) for name in table.rivals
    }
    text = _("What does %(sheet)s hold?") % {"sheet": table.sheet.label}
    # Any list of words and numbers may pass for these, so a command does not import it unasked.
    chosen = table.asking.ask(key, text, choices, needed=table.rivals[-1] == NOTHING)
    if chosen == table.name:
        return table
    other = fit(table.sheet, SCHEMAS[chosen]) if chosen in SCHEMAS else Table(table.sheet)
    return replace(other, asking=table.asking)

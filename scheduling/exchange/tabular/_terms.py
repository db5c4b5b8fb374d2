"""Which rows are this term's, in a timetable that holds several."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.data import NAME_LENGTH
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._as_written import as_written
from scheduling.exchange.tabular._doubts import likely_first
from scheduling.exchange.tabular._guess import WHEN
from scheduling.exchange.tabular._term_names import term_key, terms_of_sheets
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.dates import stretches_of
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.tables import Table

_ALL = "all"
_EVERY_TERM = (_ALL, "both", "year", "full-year", "year-long", "annual", "anual", "ambos")
_MOST_TERMS = 40
# Dates that are shorter, or longer, than any term's say nothing of where one ends.
_SHORT, _LONG = timedelta(weeks=2), timedelta(weeks=28)
# A quarter is longer than this, and the two halves of a semester are shorter than that.
_QUARTER, _SEMESTER = timedelta(weeks=9), timedelta(weeks=21)
_WHICH = ("nrc", "course", "subject", "number", "name", "section", "programme", "semester", "groups")
# With fewer of a sheet's courses on an earlier one, they are shared between programmes.
_REPEATED_SHARE = 1 / 3
_Dates = tuple[date, date]


def of_one_term(term: Assembly, rows: list[Row]) -> list[Row]:
    dates = stretches_of(term, rows)
    kept = _by_name(term, rows, dates)
    kept = _by_dates(term, rows, dates) if kept is None else kept
    kept = kept if "term" in term.asking.questions else _by_repeats(term, rows)
    for row in set(rows).difference(kept):
        row.leave_out(_("It is of another term."))
    return kept


def _by_name(term: Assembly, rows: list[Row], dates: Mapping[Row, _Dates]) -> list[Row] | None:
    """By the column, or else by what the sheets say. None if these name fewer than two."""
    sheets = {} if any(row["term"] for row in rows) else _of_sheets(_tables(rows))
    written = {row: cells.whole(row["term"][:NAME_LENGTH]) or sheets.get(id(row.table), "") for row in rows}
    keys = {text: term_key(text) for text in dict.fromkeys(written.values()) if not cells.is_nobody(text)}
    keys = {text: key for text, key in keys.items() if key not in _EVERY_TERM}
    labels = {key: text for text, key in reversed(keys.items())}
    if len(labels) < 2:
        return None
    extents: dict[str, _Dates] = {}
    for row, (first, last) in dates.items():
        if key := keys.get(written[row]):
            extents[key] = min(first, extents.get(key, (first,))[0]), max(last, extents.get(key, (last,))[-1])
    words = set(term_key(term.answers.name or term.base.name).split("-"))
    named = [key for key in labels if words >= set(key.split("-"))]
    # “Fall” and “Fall, first half” are sessions of one term.
    is_one = len(extents) == len(labels) and _length(list(extents.values())) <= _SEMESTER
    plain = _ALL if is_one else named[0] if len(named) == 1 else _within(term, extents)
    counts = Counter(keys[text] for text in written.values() if text in keys)
    chosen = _ask(term, labels, counts, plain)
    return [row for row in rows if chosen in (_ALL, keys.get(written[row], chosen))]


def _tables(rows: list[Row]) -> list[Table]:
    return list({id(row.table): row.table for row in rows}.values())


def _of_sheets(tables: list[Table]) -> dict[int, str]:
    """By each table's id."""
    titled = [(written.sheet, written.top) for written in map(as_written, tables)]
    return dict(zip(map(id, tables), terms_of_sheets(titled), strict=True))


def _by_repeats(term: Assembly, rows: list[Row]) -> list[Row]:
    """Sheets that name no term may still be two terms', or two versions, if their courses come again."""
    # A sheet for each day, and a grid for each room, repeats them too.
    lists = {id(t): t for t in _tables(rows) if not t.sheet.original and len(t.cells("day")) != 1}
    if len(lists) < 2:
        return rows
    courses: dict[int, dict[tuple[str, ...], set[tuple[str, ...]]]] = defaultdict(lambda: defaultdict(set))
    for row in (row for row in rows if id(row.table) in lists):
        courses[id(row.table)][tuple(row[c] for c in _WHICH)].add(tuple(row[c] for c in WHEN))
    firsts: dict[tuple[str, ...], tuple[int, set[tuple[str, ...]]]] = {}
    rivals: set[int] = set()
    for key, own in courses.items():
        again = [firsts[c][0] for c, when in own.items() if firsts.setdefault(c, (key, when))[1] != when]
        if len(again) >= _REPEATED_SHARE * len(own):
            rivals.update([key, *again])
    if not rivals:
        return rows
    labels = {key: table.sheet.label for key, table in lists.items() if key in rivals}
    keys = {key: str(number) for number, key in enumerate(labels, start=1)}
    choices = {_ALL: _("All of them, as one term")} | {keys[key]: labels[key] for key in labels}
    text = _(
        "These sheets have the same courses at other times, so each may be a term: %(codes)s. Which is read?"
    )
    chosen = term.asking.ask("sheet", text % {"codes": some(list(labels.values()))}, choices)
    return [row for row in rows if chosen in (_ALL, keys.get(id(row.table), chosen))]


def _by_dates(term: Assembly, rows: list[Row], dates: Mapping[Row, _Dates]) -> list[Row]:
    """Terms are the stretches that no course's dates join."""
    found: list[_Dates] = []
    for first, last in sorted(own for own in set(dates.values()) if _SHORT <= own[1] - own[0] <= _LONG):
        if found and first <= found[-1][1]:
            found[-1] = found[-1][0], max(last, found[-1][1])
        else:
            found.append((first, last))
    if not 1 < len(found) <= _MOST_TERMS or _length(found) <= _SEMESTER:
        return rows
    if all(last - first < _QUARTER for first, last in found):
        return rows
    extents = {str(own[0]): own for own in found}
    terms = {own: [key for key in extents if _meet(own, extents[key])] for own in set(dates.values())}
    counts = Counter(key for own in dates.values() for key in terms[own])
    labels = {key: f"{first} – {last}" for key, (first, last) in extents.items()}
    chosen = _ask(term, labels, counts, _within(term, extents))
    return [row for row in rows if chosen == _ALL or row not in dates or chosen in terms[dates[row]]]


def _within(term: Assembly, extents: Mapping[str, _Dates]) -> str:
    """The one that the term's own dates point to, if it has any."""
    first, last = term.dates
    if not first:
        return ""
    met = [key for key, own in extents.items() if _meet(own, (first, last or first + _SHORT))]
    return met[0] if len(met) == 1 else _ALL if met and len(met) == len(extents) else ""


def _ask(term: Assembly, labels: Mapping[str, str], counts: Counter[str], plain: str) -> str:
    choices = {
        key: ngettext("%(term)s (%(count)s row)", "%(term)s (%(count)s rows)", count)
        % {"term": labels[key], "count": count}
        for at, (key, count) in enumerate(counts.most_common())
        if at < _MOST_TERMS or key == plain
    }
    choices[_ALL] = _("All of them, as one term")
    text = _("The timetable holds several terms: %(codes)s. Which one is this?")
    text %= {"codes": some([labels[key] for key in counts])}
    # An answer that is remembered from another term must not outweigh this one's name or dates.
    is_sure = bool(plain) and term.asking.answers.get("term", plain) == plain
    choices = likely_first(choices, plain) if plain else choices
    return term.asking.ask("term", text, choices, needed=not is_sure)


def _meet(one: _Dates, other: _Dates) -> bool:
    return one[0] <= other[1] and other[0] <= one[1]


def _length(extents: Sequence[_Dates]) -> timedelta:
    return max(last for _first, last in extents) - min(first for first, _last in extents)

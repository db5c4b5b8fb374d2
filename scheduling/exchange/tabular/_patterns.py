"""The table of meeting patterns. A pattern that it names gets its rows in place of those it had."""

from collections import defaultdict
from collections.abc import Container

from django.utils.translation import gettext as _

from scheduling.exchange.data import MAX_PENALTY, PatternData, PatternRow
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.assembly import Assembly
from scheduling.wording.names import fold


def read_patterns(term: Assembly) -> None:
    found: dict[str, dict[PatternRow, None]] = defaultdict(dict)
    number = cells.optional_number(0, MAX_PENALTY)
    for row in term.rows("patterns"):
        if not (code := row.read("pattern", term.code)):
            continue
        own = found[code]
        term.origins.setdefault(("pattern", code), row)
        # A name alone is a pattern that has no times yet.
        if not any(row[column] for column in ("days", "start", "end", "time", "penalty")):
            continue
        days, stretch, penalty = row.days("days"), row.stretch("start", "end"), row.read("penalty", number)
        if days == ():
            row.fault("days", _("A time of a pattern needs its days."))
        if not (row.ok and days and stretch):
            continue
        if "penalty" not in row and code in term.patterns:
            penalty = next((r.penalty for r in term.patterns[code].rows if r[:3] == (days, *stretch)), 0)
        time = PatternRow(days, *stretch, penalty or 0)
        if term.is_first(row, f"pattern {time[:3]}", code, {"penalty": time.penalty}):
            own[time] = None
    for code, rows in found.items():
        if code not in term.patterns or rows.keys() != set(term.patterns[code].rows):
            term.patterns[code] = PatternData(code, tuple(rows))
    _note_namesakes(term, found)


def _note_namesakes(term: Assembly, named: Container[str]) -> None:
    """A slip in one row's name would take that time from the pattern's courses."""
    firsts: dict[str, str] = {}
    for code in term.patterns:
        first = firsts.setdefault(fold(code).strip(" .,"), code)
        if first != code and code in named:
            text = _("“%(code)s” and “%(other)s” are two patterns. If they are one, write them alike.")
            note = term.origins["pattern", code].at("pattern", text % {"code": code, "other": first})
            term.notes.append(str(note))

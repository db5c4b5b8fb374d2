"""Saving and deleting a term's meeting patterns."""

from collections.abc import Iterable
from dataclasses import replace

from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import saving
from scheduling.domain.entry.refitting import require_agreement, write_refit
from scheduling.domain.entry.refitting.rows import refit_rows
from scheduling.domain.errors import Refused
from scheduling.domain.locks import editing
from scheduling.domain.snapshot import term_data
from scheduling.exchange.data import PatternData, PatternRow
from scheduling.exchange.patterns import is_open
from scheduling.exchange.usual import ready_made
from scheduling.models import Pattern, Term
from scheduling.wording.names import fold
from scheduling.wording.notes import clock, listed
from scheduling.wording.patterns import days_text, row_text


def row_fault(row: PatternRow, term: Term) -> str:
    """Why no course could meet then. Blank if one could."""
    week = term.week
    fields = {"time": row_text(row._replace(penalty=0))}
    if row.end <= row.start:
        return _("%(time)s must end after it starts.") % fields
    if missing := sorted(set(row.days) - set(week.days)):
        return _("%(time)s fits no open time: the term has no classes on %(days)s.") % (
            fields | {"days": days_text(missing)}
        )
    if not week.holds(row.start, row.end):
        return _(
            "%(time)s fits no open time: it is outside the periods, which run from %(first)s to %(last)s."
        ) % (fields | {"first": clock(week.periods[0].start), "last": clock(week.periods[-1].end)})
    if not is_open(row, week, term.get_marks()):
        return _("%(time)s fits no open time: it falls in a break.") % fields
    return ""


def name_fault(name: str, others: Iterable[Pattern]) -> str:
    """Blank if it is free. Case and accents do not tell two names apart."""
    same = next((other for other in others if fold(other.code) == fold(name)), None)
    return _("There is already a pattern called “%(name)s”.") % {"name": same.code} if same else ""


def save_pattern(pattern: Pattern, admin: User, version: int | None = None, agreed: str = "") -> None:
    """Its courses follow. If that changes any, it raises Unconfirmed until that is `agreed` to."""
    term, rows = pattern.term, pattern.get_rows()
    with editing(term):
        stored = term.patterns.filter(pk=pattern.pk).first()
        had = stored.get_rows() if stored else ()
        if stored and set(had) == set(rows):
            # Another order is no change.
            pattern.rows = stored.rows
        saving.write(pattern, admin, version=version)
        if stored and {row[:3] for row in had} != {row[:3] for row in rows} and stored.courses.exists():
            after = term_data(term)
            patterns = (PatternData(p.code, had) if p.code == pattern.code else p for p in after.patterns)
            before = replace(after, patterns=tuple(patterns))
            refit = refit_rows(before, after, [pattern.code])
            require_agreement(refit.consequences, rows, agreed)
            write_refit(term, before, refit.data, admin)


def add_ready_made(term: Term, key: str, admin: User) -> Pattern:
    with editing(term):
        term.refresh_from_db()
        if (offered := ready_made(term.week, term.get_marks()).get(key)) is None:
            raise Refused(_("That set has no time within this term's days and periods."))
        if fault := name_fault(offered.code, term.patterns.all()):
            raise Refused(fault)
        pattern = Pattern(term=term, code=offered.code)
        set_rows(pattern, offered.rows)
        save_pattern(pattern, admin)
    return pattern


def set_rows(pattern: Pattern, rows: Iterable[PatternRow]) -> None:
    """In memory, in order, and as JSON gives them back."""
    pattern.rows = [[list(days), *rest] for days, *rest in sorted(rows)]


def refuse_if_used(pattern: Pattern) -> None:
    if codes := list(pattern.courses.values_list("code", flat=True)):
        text = _(
            "%(name)s cannot be deleted, because it is the pattern of %(courses)s. Give them another first."
        )
        raise Refused(text % {"name": pattern, "courses": listed(codes)})


def delete_pattern(pattern: Pattern, admin: User) -> None:
    with editing(pattern.term):
        # Read again, so that a double click does not record it twice.
        for stored in Pattern.objects.filter(pk=pattern.pk):
            refuse_if_used(stored)
            saving.delete(stored, admin)

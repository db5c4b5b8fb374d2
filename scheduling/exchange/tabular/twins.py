"""What an import says about professors, groups and rooms that the term may have already."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.likeness import COMPARED, Thing, label, pairs
from scheduling.exchange.tabular._spellings import bare_code
from scheduling.exchange.tabular.assembly import Assembly
from scheduling.exchange.tabular.faults import first_lines, some

_LISTED = 10


def note_twins(term: Assembly) -> None:
    """They are only named: whether two are one is for a person to say."""
    if term.redirected:
        text = _("These were merged, so each is read as the one that was kept: %(codes)s.")
        term.notes.append(text % {"codes": some([f"{old} → {new}" for old, new in term.redirected])})
    stored = {bare_code(course.code): course.code for course in term.base.courses}
    new = sorted(term.courses.keys() - {course.code for course in term.base.courses})
    if alike := [f"{code} ({stored[bare_code(code)]})" for code in new if bare_code(code) in stored]:
        text = _("These are added beside courses whose codes differ only in case or separators: %(codes)s.")
        term.notes.append(text % {"codes": some(alike)})
    lines = [line for kind in COMPARED for line in _lines(term, kind)]
    if lines:
        text = ngettext(
            "%(count)s professor, group or room may be there twice. If so, use one code for both in the "
            "files, or an admin can merge them afterwards.",
            "%(count)s professors, groups or rooms may be there twice. If so, use one code for each in the "
            "files, or an admin can merge them afterwards.",
            len(lines),
        )
        term.notes.append("\n".join([text % {"count": len(lines)}, *first_lines(lines, _LISTED)]))


def _lines(term: Assembly, kind: str) -> Iterator[str]:
    """A pair that the term holds already is not the files' doing."""
    stored = {Thing.of(kind, item) for item in getattr(term.base, f"{kind}s")}
    things = [Thing.of(kind, item) for item in getattr(term, f"{kind}s").values()]
    if stored.issuperset(things):
        return
    for first, second, _why in pairs(kind, things):
        old, new = sorted((things[first], things[second]), key=lambda thing: thing not in stored)
        pair = kind, frozenset((old.code, new.code))
        if new in stored or pair in term.settled.differing or pair in term.compared:
            continue
        if kind == "professor" and frozenset((old.code, new.code)) in term.people.spellings.asked:
            continue
        text = _("“%(one)s” looks like %(other)s.") % {"one": label(kind, new), "other": label(kind, old)}
        row = term.origins.get((kind, new.code))
        yield str(row.at(kind if kind in row else f"{kind}s", text)) if row else text

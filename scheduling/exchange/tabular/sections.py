"""Which rows of a registrar's timetable are one course, and what they say about it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.data import CODE_LENGTH, NAME_LENGTH
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._listings import COMPARED_VARIANTS, cross_listed, subject_of, without_copies
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import BadCell, some
from scheduling.exchange.tabular.meetings import ListedMeeting, is_one_off, read_meetings
from scheduling.wording.names import fold
from solver.weeks import EVERY_WEEK

NAMING = ("nrc", "course", "subject", "number", "name")
AUDIENCE = ("programme", "semester", "groups")
_DATES = ("first_day", "last_day", "dates")
_DATED = (*_DATES, "weeks")
# Where these have a line for each meeting, so may the others.
_TELLING = (*_DATED, "component", "room_type")
_BY_LINE = (*_TELLING, "day", "time", "start", "end", "meetings", "room", "building", "professors")
# With more of their meetings overlapping than this, a file's groups are the numbers of sections.
OVERLAPPING_SHARE, FEW_OVERLAPS = 0.2, 3
# Some lists put the number of the session on a line above its professor.
SESSION = re.compile(r"(?m)^0\d *[\r\n]+(?= *[^\W\d]+,? )")


@dataclass
class Section:
    rows: list[Row] = field(default_factory=list)
    meetings: list[ListedMeeting] = field(default_factory=list)
    # The rows that list this class under another code, each with that code.
    listings: dict[Row, str] = field(default_factory=dict)
    # Its other codes that have no rows of their own.
    unlisted: list[str] = field(default_factory=list)

    def add(self, other: "Section") -> None:
        self.rows += other.rows
        self.meetings += other.meetings
        self.listings |= other.listings

    def listed_names(self) -> dict[str, str]:
        """By other code."""
        names = dict.fromkeys(self.unlisted, "")
        for row, code in self.listings.items():
            names[code] = names.get(code) or row["name"][:NAME_LENGTH]
        return names

    def dates(self) -> frozenset[tuple[int, int, int, tuple[str, ...]]]:
        """Its times, each with its dates and weeks as written."""
        return frozenset((*m[:3], tuple(m.row[column] for column in _DATED)) for m in self.meetings)

    def places(self) -> frozenset[tuple[int, int, int, str, str]]:
        return frozenset((m.day, m.start, m.end, m.room, m.row["building"]) for m in self.meetings)


def read_sections(term: Assembly) -> dict[str, Section]:
    patterned = (time for pattern in term.patterns.values() for row in pattern.rows for time in row[1:3])
    exact = term.boundaries().union(patterned)
    variants: dict[str, dict[tuple[str, ...], Section]] = defaultdict(lambda: defaultdict(Section))
    for row in _weekly(term):
        if code := _code(term, row):
            audience = () if row["nrc"] else tuple(row[column] for column in AUDIENCE)
            variants[code][audience].add(Section([row], list(read_meetings(term, row, exact))))
    listed = {code for table in term.named("courses") for code in table.cells("course")}
    sections: dict[str, Section] = defaultdict(Section)
    for code, found in variants.items():
        for name, section in _told_apart(code, found, code in listed):
            sections[name].add(section)
    listed |= term.courses.keys()
    return without_copies(term, cross_listed(term, sections, listed), listed)


def _weekly(term: Assembly) -> list[Row]:
    """Without cancelled rows, and without exams and other single days unless every row is one."""
    rows = [line for row in _continued(term) for line in _lines(row)]
    if cancelled := [str(row.number) for row in rows if _is_cancelled(row)]:
        text = ngettext(
            "%(count)s row is cancelled, and is left out: %(rows)s.",
            "%(count)s rows are cancelled, and are left out: %(rows)s.",
            len(cancelled),
        )
        term.notes.append(text % {"count": len(cancelled), "rows": some(cancelled)})
        for row in filter(_is_cancelled, rows):
            row.leave_out(_("It is cancelled."))
        rows = [row for row in rows if not _is_cancelled(row)]
    single = [row for row in rows if is_one_off(row)]
    if not single or len(single) == len(rows):
        return rows
    text = ngettext(
        "%(count)s row is for a single date, as an exam is, and is left out: %(rows)s.",
        "%(count)s rows are for a single date, as exams are, and are left out: %(rows)s.",
        len(single),
    )
    term.notes.append(text % {"count": len(single), "rows": some([str(row.number) for row in single])})
    for row in single:
        row.leave_out(_("It is for a single date, as an exam is."))
    return [row for row in rows if not is_one_off(row)]


def _is_cancelled(row: Row) -> bool:
    return row["status"].lower().startswith(("cancel", "anulad"))


def _continued(term: Assembly) -> Iterator[Row]:
    """Printed lists name a course once, and leave those cells blank on its further meetings."""
    above = None
    for row in term.rows("draft"):
        if above and above.table is row.table and not any(row[column] for column in NAMING):
            same_section = not row["section"] and not row["groups"]
            inherited = (
                (*NAMING, "section", "status", *AUDIENCE, *_DATES, "component")
                if same_section
                else NAMING[1:]
            )
            filled = [*row.cells, *[""] * (len(row.table.headers) - len(row.cells))]
            for column in inherited:
                if column in row and not row[column]:
                    filled[row.table.columns[column]] = above[column]
            row.cells = tuple(filled)
        above = row
        yield row


def _lines(row: Row) -> Iterator[Row]:
    """A row whose meetings each have a line, with their own dates or component, is as many rows."""
    when = next((row[column] for column in ("start", "time", "meetings") if row[column]), "")
    count = len(when.splitlines())
    if count < 2 or all(len(row[column].splitlines()) != count for column in _TELLING):
        yield row
        return
    split = {row.table.columns[c]: lines for c in _BY_LINE if len(lines := row[c].splitlines()) == count}
    for line in range(count):
        own = tuple(split[at][line].strip() if at in split else cell for at, cell in enumerate(row.cells))
        yield Row(row.assembly, row.table, row.number, own, row.index)


def _code(term: Assembly, row: Row) -> str | None:
    column = next(column for column in NAMING if column in row)
    # A section that has no number yet goes by its subject's code.
    if column == "nrc" and not row[column] and row["subject"]:
        column = "subject"
    code = row.read(column, term.code, subject_of(row) if column in ("subject", "number") else None)
    if code and column != "nrc" and (section := section_label(term, row)):
        return row.read(column, term.code, f"{code}-{section}")
    return code


def section_label(term: Assembly, row: Row) -> str:
    """Section MAT101-02 of MAT101 is 02."""
    return (row.read("section", term.label) or "").removeprefix(f"{subject_of(row) or row['course']}-")


def _told_apart(
    code: str, variants: Mapping[tuple[str, ...], Section], is_listed: bool
) -> Iterator[tuple[str, Section]]:
    """Groups or programmes that meet together share a course. Those that meet apart each have their own."""
    kept: list[tuple[tuple[str, ...], frozenset[Any], Section]] = []
    for audience, section in sorted(variants.items(), key=lambda item: -len(item[1].meetings)):
        places = section.places() | section.dates()
        hosts = (host for _name, theirs, host in kept[-COMPARED_VARIANTS:] if is_listed or places <= theirs)
        if host := next(hosts, None):
            host.add(section)
        else:
            kept.append((audience, places, section))
    differing = [len(set(values)) > 1 for values in zip(*(item[0] for item in kept), strict=False)]
    for audience, _places, section in kept:
        ending = [
            cells.whole(part) for part, tells in zip(audience, differing, strict=False) if tells and part
        ]
        yield "-".join([code, *ending])[:CODE_LENGTH], section


def groups_of(
    term: Assembly,
    sections: Mapping[str, Section],
    weeks: Callable[[ListedMeeting], int] = lambda _meeting: EVERY_WEEK,
) -> dict[str, tuple[str, ...]]:
    """By course. A finished timetable in which a group is in two places shows that it is no group."""
    groups = {}
    guessed: set[str] = set()
    held: dict[str, set[tuple[int, int, int, str, int]]] = defaultdict(set)
    shadows = _shadows(sections)
    for code, section in sections.items():
        named = {row: groups_in(term, row) for row in section.rows if code not in shadows}
        groups[code] = tuple(dict.fromkeys(group for own in named.values() for group in own))
        guessed.update(group for row, own in named.items() if not row["groups"] for group in own)
        for group in groups[code]:
            held.setdefault(group, set())
        for m in section.meetings:
            for group in (m.row["component"] and named.get(m.row)) or groups[code]:
                held[group].add((m.day, m.start, m.end, code, weeks(m)))
    overlaps: dict[str, int] = {
        group: sum(
            a[0] == b[0] and b[1] < a[2] and a[3] != b[3] and a[4] & b[4] != 0
            for a, b in pairwise(sorted(meetings))
        )
        for group, meetings in held.items()
    }
    given = [group for group in held if group not in guessed]
    allowed = max(FEW_OVERLAPS, OVERLAPPING_SHARE * sum(len(held[group]) for group in given))
    false = {group for group in guessed if overlaps[group]}
    false.update(given if sum(overlaps[group] for group in given) > allowed else ())
    if false := false - term.groups.keys():
        text = _("These meet in two places at once, so they are not taken for groups: %(codes)s.")
        term.notes.append(text % {"codes": some(sorted(false))})
    return {code: tuple(group for group in own if group not in false) for code, own in groups.items()}


def _shadows(sections: Mapping[str, Section]) -> set[str]:
    """“Physics (Lab)”, in the hours of Physics, lists an assistant. The group is there anyway."""

    def key(section: Section, name: str) -> tuple[str, ...]:
        return fold(name).strip(), *(section.rows[0][column] for column in AUDIENCE)

    hours = {
        key(section, section.rows[0]["name"]): {meeting[:3] for meeting in section.meetings}
        for section in sections.values()
    }
    return {
        code
        for code, section in sections.items()
        if (name := section.rows[0]["name"]).endswith(")")
        and (main := hours.get(key(section, name.rpartition("(")[0])))
        and all(meeting[:3] in main for meeting in section.meetings)
    }


def groups_in(term: Assembly, row: Row) -> tuple[str, ...]:
    """A programme alone is no group: its students of different years meet at the same time."""
    named = row.read("groups", term.codes) or ()
    programme, semester = (row.read(column, term.label) or "" for column in ("programme", "semester"))
    if not named and programme and semester:
        named = (section_label(term, row),)
    prefix = [programme, semester] if programme or semester else []
    full = cells.join("-".join(filter(None, [*prefix, group])) for group in named)
    return row.read("groups", term.codes, full) or ()


def professors_in(term: Assembly, row: Row) -> tuple[str, ...]:
    """A wrong cell is reported by `describe`."""
    try:
        return term.professor_codes(SESSION.sub("", row["professors"]))
    except BadCell:
        return ()


def describe(
    term: Assembly, code: str, rows: list[Row], listings: Mapping[Row, str] | None = None
) -> dict[str, Any]:
    """One course from all the rows of its section. Those in `listings` have it under another code."""
    listings = listings or {}
    values: dict[str, Any] = {}
    professors: dict[str, None] = {}
    students: dict[str, dict[tuple[str, ...], int]] = defaultdict(dict)
    for row in rows:
        given = row.values({"name": cells.text, "faculty": cells.text})
        given["subject"] = row.read("subject", term.label, subject_of(row))
        given = {column: value for column, value in given.items() if value}
        # Each programme may file a shared section under its own faculty and subject: the first stands.
        if "name" in given:
            kind = f"section {fold(row['component'] or row['room_type'])}"
            term.is_first(row, kind, listings.get(row, code), {"name": " ".join(fold(given["name"]).split())})
        values = given | values
        named = SESSION.sub("", row["professors"])
        professors |= dict.fromkeys(row.read("professors", term.professor_codes, named) or ())
        if (count := row.read("students", cells.optional_number(0, cells.MAX_SEATS))) is not None:
            parts, key = students[listings.get(row, code)], (row["programme"], row["groups"])
            parts[key] = max(count, parts.get(key, 0))
    if any("professors" in row for row in rows):
        values["professors"] = tuple(professors)
    if students:
        # The same number for every programme is the section's total; different ones are its parts.
        counts = [list(parts.values()) for parts in students.values()]
        values["students"] = min(sum(c[0] if len(set(c)) == 1 else sum(c) for c in counts), cells.MAX_SEATS)
    return values

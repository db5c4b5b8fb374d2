"""Which rows of a registrar's timetable are one course, and what they say about it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.data import NAME_LENGTH
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._alike_codes import join_alike
from scheduling.exchange.tabular._continuing import AUDIENCE, DATES
from scheduling.exchange.tabular._groups import group_codes
from scheduling.exchange.tabular._listings import cross_listed, subject_of
from scheduling.exchange.tabular._lookalikes import Lookalikes
from scheduling.exchange.tabular._people import MANY_ROOMS
from scheduling.exchange.tabular._rows import blank_placeholders, weekly_rows
from scheduling.exchange.tabular._table import NAMING
from scheduling.exchange.tabular._untimed import lacks_day
from scheduling.exchange.tabular._values import is_component
from scheduling.exchange.tabular._versions import Version, stored_codes
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import BadCell, some
from scheduling.exchange.tabular.meetings import ListedMeeting, is_roomless, read_meetings
from scheduling.wording.names import fold
from solver.weeks import EVERY_WEEK

_DATED = (*DATES, "weeks")
# With more of their meetings overlapping than this, a file's groups are the numbers of sections.
OVERLAPPING_SHARE, FEW_OVERLAPS = 0.2, 3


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
    listed = {code for table in term.named("courses") for code in table.cells("course")}
    known = listed | term.courses.keys()
    rows = weekly_rows(term, known)
    uncoded = blank_placeholders(term, rows, known)
    if uncoded and not _reads_uncoded(term, uncoded):
        rows = [row for row in rows if row not in uncoded]
    variants: dict[str, dict[tuple[str, ...], Section]] = defaultdict(lambda: defaultdict(Section))
    join_alike(term, "group", Counter(group for row in rows for group in _quiet_groups(term, row)))
    spelt: dict[tuple[Any, ...], tuple[str, ...]] = {}
    for row in rows:
        if code := _code(term, row, row in uncoded):
            is_unique = row["nrc"] or code in listed
            audience = tuple("" if is_unique else row[column] for column in AUDIENCE)
            # 1-A may be another way to write 1A.
            if audience[-1] and (groups := _quiet_groups(term, row)):
                audience = spelt.setdefault((*audience[:-1], frozenset(groups)), audience)
            variants[code][audience].add(Section([row], list(read_meetings(term, row, exact))))
    every = [section for own in variants.values() for section in own.values()]
    _check_days(term, every)
    term.people.doubt_ubiquitous(_rooms_at_once(term, every))
    lookalikes = Lookalikes(term)
    sections: dict[str, Section] = defaultdict(Section)
    for code, found in variants.items():
        for name, whole in lookalikes.by_audience(code, found):
            own = (
                {name: whole}
                if name in known
                else lookalikes.by_professor(name, whole, whole.rows[0] in uncoded)
            )
            for each, section in own.items():
                sections[each].add(section)
    sections = lookalikes.without_copies(cross_listed(term, sections, known), known)
    lookalikes.ask()
    return _under_stored_codes(term, sections, listed) if term.base.courses else sections


def _under_stored_codes(term: Assembly, sections: dict[str, Section], listed: set[str]) -> dict[str, Section]:
    versions = {}
    for code, section in sections.items():
        first = section.rows[0]
        # A list that only places some courses says nothing of the others.
        if code not in listed and any(column in first for column in (*NAMING[2:], *AUDIENCE, "professors")):
            versions[code] = Version(
                ("" if first["nrc"] else first["course"]) or subject_of(first) or first["name"],
                frozenset(group for row in section.rows for group in _quiet_groups(term, row)),
                frozenset(key for row in section.rows for key in term.people.keys(row["professors"])),
                frozenset((meeting.day, meeting.start) for meeting in section.meetings),
                bool(first["nrc"] or first["section"]),
                first["name"],
            )
    others = listed.union(sections, *(section.listings.values() for section in sections.values()))
    codes = stored_codes(term, versions, others)
    return {codes.get(code, code): section for code, section in sections.items()}


def _reads_uncoded(term: Assembly, uncoded: Mapping[Row, str]) -> bool:
    text = _("These rows have %(codes)s in place of a code: %(rows)s.") % {
        "codes": some([f"“{cell}”" for cell in dict.fromkeys(uncoded.values())]),
        "rows": some([str(number) for number in dict.fromkeys(row.number for row in uncoded)]),
    }
    choices = {"name": _("Know these courses by their subject or name"), "skip": _("Leave these rows out")}
    if term.asking.ask("no-code", text, choices) == "name":
        return True
    for row in uncoded:
        row.leave_out(_("It has no code yet."))
    return False


def _check_days(term: Assembly, sections: list[Section]) -> None:
    """A time with no day is still to be arranged, but a slip beside other meetings in a room."""
    is_timed, numbers = any(section.meetings for section in sections), []
    for section in sections:
        for row in filter(lacks_day, section.rows):
            if (section.meetings or not is_timed) and not is_roomless(row["room"]):
                row.fault("day", _("A day is missing here."))
            else:
                row.leave_out(_("It has a time but no day."))
                # A course with no other meeting is named in the note on such courses.
                numbers += [str(row.number)] if section.meetings else []
    if numbers:
        text = ngettext(
            "%(count)s row has a time but no day, and is left out: %(rows)s.",
            "%(count)s rows have a time but no day, and are left out: %(rows)s.",
            len(numbers),
        )
        term.notes.append(text % {"count": len(numbers), "rows": some(numbers)})


def _rooms_at_once(term: Assembly, sections: Iterable[Section]) -> dict[str, int]:
    """For each name that teaches different sections in several rooms at once, in how many."""
    days: dict[tuple[Any, ...], set[tuple[int, int, str, int]]] = defaultdict(set)
    for at, section in enumerate(sections):
        for m in section.meetings:
            if (names := term.people.named(m.row["professors"])) and not is_roomless(m.room):
                for name in names:
                    key = name, m.day, *(m.row[column] for column in _DATED)
                    days[key].add((m.start, m.end, m.room + m.row["building"], at))
    most: dict[str, int] = {}
    for (name, *_when), meetings in days.items():
        now: list[tuple[int, str, int]] = []
        for start, end, room, at in sorted(meetings):
            now = [
                (end, room, at),
                *(m for m in now[:MANY_ROOMS] if m[0] > start and m[1] != room and m[2] != at),
            ]
            if len(now) > most.get(name, 1):
                most[name] = len(now)
    return most


def _code(term: Assembly, row: Row, is_uncoded: bool) -> str | None:
    column = next((column for column in NAMING if column in row), "name")
    # A section that has no number yet goes by its subject's code.
    if column == "nrc" and not row[column] and row["subject"]:
        column = "subject"
    if is_uncoded or (not row[column] and "name" in row.given and "nrc" not in row):
        lacks_number = "number" in row and not row["number"] and row["name"]
        column = next((other for other in (("name",) if lacks_number else NAMING) if row[other]), column)
    code = row.read(column, term.code, subject_of(row) if column in ("subject", "number") else None)
    if code and column != "nrc" and (section := section_label(term, row)):
        return row.read(column, term.code, f"{code}-{section}")
    return code


def section_label(term: Assembly, row: Row) -> str:
    """Section MAT101-02 of MAT101 is 02."""
    label, subject = row.read("section", term.label) or "", subject_of(row) or row["course"]
    for prefix in (subject, subject.replace(" ", "-")) if subject else ():
        if label.startswith(tuple(prefix + joint for joint in "-_.* ")):
            return label[len(prefix) + 1 :]
    return label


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
        text = _("These meet in two places at once, so they may be no groups of students: %(codes)s.")
        choices = {"drop": _("Make no groups of them"), "keep": _("They are groups")}
        if term.asking.ask("false-groups", text % {"codes": some(sorted(false))}, choices) == "keep":
            return groups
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
    programme, semester = (row.read(column, term.label) or "" for column in ("programme", "semester"))
    section = section_label(term, row) if programme and semester and not row["groups"] else ""
    return row.read("groups", lambda cell: group_codes(term, cell, programme, semester, section)) or ()


def _quiet_groups(term: Assembly, row: Row) -> tuple[str, ...]:
    """None for a wrong cell, which `groups_of` reports."""
    try:
        programme, semester, _section = (term.label(row[c]) for c in ("programme", "semester", "section"))
        section = section_label(term, row) if programme and semester and not row["groups"] else ""
        return group_codes(term, row["groups"], programme, semester, section)
    except BadCell:
        return ()


def professors_in(term: Assembly, row: Row) -> tuple[str, ...]:
    """A wrong cell is reported by `describe`."""
    try:
        return term.professor_codes(row["professors"])
    except BadCell:
        return ()


def _without_component(name: str) -> str:
    """“Circuits I Recitation” is a meeting of Circuits I."""
    rest, _space, last = name.rpartition(" ")
    return rest if rest and is_component(last.strip("()")) else name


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
            # Without an NRC, “Physics Lab” under the code of Physics may be a course of its own.
            name = _without_component(given["name"]) if row["nrc"] else given["name"]
            term.is_first(row, kind, listings.get(row, code), {"name": "".join(fold(name).split())})
        values = given | values
        professors |= dict.fromkeys(row.read("professors", term.professor_codes) or ())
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

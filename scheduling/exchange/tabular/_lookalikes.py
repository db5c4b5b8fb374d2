"""Whether rows that no code tells apart, or sections that meet together, are one class."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.data import CODE_LENGTH
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._doubts import Doubt, likely_first
from scheduling.exchange.tabular._listings import COMPARED_VARIANTS, add_listing, subject_of
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.meetings import is_roomless
from scheduling.wording.names import fold

if TYPE_CHECKING:
    from scheduling.exchange.tabular.sections import Section

# What tells apart the sections of a subject besides its professors.
_TELLING = ("nrc", "section", "groups", "also", "block")
_SHIFTS = ("turno", "jornada", "shift", "campus", "sede", "plantel")


def _is_shift(row: Row, column: str) -> bool:
    """A shift or a campus parts a subject's sections, but each may have several."""
    at = row.table.columns.get(column)
    return column == "section" and at is not None and fold(row.table.headers[at]) in _SHIFTS


class _Variant(NamedTuple):
    """The rows of a code for one programme, semester and group."""

    audience: tuple[str, ...]
    section: "Section"
    places: frozenset[Hashable]
    teachers: frozenset[str]


class Lookalikes:
    def __init__(self, term: Assembly) -> None:
        self._term = term
        one = {"one": _("One class"), "apart": _("Separate classes")}
        apart = likely_first(one, "apart")
        text = _("These have the same subject and times, and no other professor or room: %(codes)s.")
        self._same_class = Doubt(term.asking, "same-class", text, one)
        text = _("These have the same subject and times, but no professor in common: %(codes)s.")
        self._same_time = Doubt(term.asking, "same-time", text, apart)
        text = _("These have the same professor, times and rooms, under different names: %(codes)s.")
        self._same_professor = Doubt(term.asking, "same-professor", text, apart)
        text = _("These have no section or group, so each professor seems to have a class apart: %(codes)s.")
        self._per_professor = Doubt(term.asking, "per-professor", text, apart)
        text = _("These have no section or group, and their meetings have different professors: %(codes)s.")
        self._in_turns = Doubt(term.asking, "in-turns", text, one)

    def ask(self) -> None:
        for doubt in (
            self._same_class,
            self._same_time,
            self._same_professor,
            self._per_professor,
            self._in_turns,
        ):
            doubt.ask()

    def _teachers(self, section: "Section") -> frozenset[str]:
        return frozenset().union(*(self._term.people.keys(row["professors"]) for row in section.rows))

    def by_audience(
        self, code: str, sections: "Mapping[tuple[str, ...], Section]"
    ) -> "Iterator[tuple[str, Section]]":
        """Groups or programmes that meet together share a course. The others each have their own."""
        if len(sections) == 1:
            yield code, next(iter(sections.values()))
            return
        kept: list[_Variant] = []
        for audience, section in sorted(sections.items(), key=lambda item: -len(item[1].meetings)):
            new = _Variant(audience, section, section.places() | section.dates(), self._teachers(section))
            hosts = [host for host in kept[-COMPARED_VARIANTS:] if new.places <= host.places]
            hosts.sort(key=lambda host: host.teachers.isdisjoint(new.teachers))
            if hosts and self._joins(code, hosts[0], new):
                hosts[0].section.add(section)
            else:
                kept.append(new)
        differing = [len(set(values)) > 1 for values in zip(*(item.audience for item in kept), strict=True)]
        for audience, section, *_rest in kept:
            ending = [
                cells.whole(part) for part, tells in zip(audience, differing, strict=True) if tells and part
            ]
            yield "-".join([code, *ending])[:CODE_LENGTH], section

    def _joins(self, code: str, host: _Variant, new: _Variant) -> bool:
        """`new` meets at no time and in no room that `host` does not."""
        is_other_group = new.audience[-1] not in ("", host.audience[-1])
        if not any(new.audience) or not new.places:
            return not is_other_group
        in_rooms = not any(is_roomless(meeting.room) for meeting in new.section.meetings)
        shares = not host.teachers.isdisjoint(new.teachers)
        differs = bool(host.teachers and new.teachers) and not shares
        if not differs and not is_other_group and new.places == host.places:
            return True
        case = " + ".join(" ".join(filter(None, [code, *item.audience])) for item in (host, new))
        if differs and not in_rooms and is_other_group:
            return False
        is_likely = not differs and (shares or in_rooms or not is_other_group)
        return (self._same_class if is_likely else self._same_time).about(case) == "one"

    def by_professor(self, code: str, section: "Section", is_uncoded: bool) -> "dict[str, Section]":
        """A list with no sections may still have a subject once for each of its professors."""
        rows = section.rows
        if not rows[1:] or any(row[c] and not _is_shift(row, c) for row in rows for c in _TELLING):
            return {code: section}
        if len({row["component"] for row in rows}) > 1 or len(teams := self._teams(section)) < 2:
            return {code: section}
        doubt = self._per_professor if is_uncoded or _are_whole(list(teams.values())) else self._in_turns
        if doubt.about(code) == "one":
            return {code: section}
        return {f"{code}-{name}"[:CODE_LENGTH]: own for name, own in teams.items()}

    def _teams(self, section: "Section") -> "dict[str, Section]":
        """By a professor's name. Those who share a cell, or a room at one time, teach together."""
        people, roots = self._term.people, dict[Hashable, Hashable]()

        def root(item: Hashable) -> Hashable:
            while (up := roots.setdefault(item, item)) != item:
                roots[item] = roots[up]
                item = up
            return item

        leads: dict[Row, Hashable] = {}
        keys = next(filter(None, (people.keys(row["professors"]) for row in section.rows)), frozenset([""]))
        for row in section.rows:
            keys = people.keys(row["professors"]) or keys
            leads[row] = min(keys)
            for key in keys:
                roots[root(key)] = root(leads[row])
        for m in section.meetings:
            if not is_roomless(m.room):
                roots[root((*m[:4], m.row["building"]))] = root(leads[m.row])
        teams: dict[Hashable, Section] = defaultdict(type(section))
        for row in section.rows:
            teams[root(leads[row])].rows.append(row)
        for meeting in section.meetings:
            teams[root(leads[meeting.row])].meetings.append(meeting)
        if not all(team.meetings for team in teams.values()):
            return {}
        return {
            next((name for row in team.rows for name in people.named(row["professors"])), ""): team
            for team in teams.values()
        }

    def without_copies(self, sections: "dict[str, Section]", listed: set[str]) -> "dict[str, Section]":
        """A section that has another number in each programme is still one class in one room."""
        firsts: dict[Hashable, str] = {}
        kept = {}
        for code, section in sections.items():
            name = fold(section.rows[0]["name"] or subject_of(section.rows[0]))
            host = code
            if section.meetings and not any(is_roomless(meeting.room) for meeting in section.meetings):
                teachers = self._teachers(section)
                where = teachers, section.places(), section.dates()
                first = firsts.setdefault((name, where), code) if name else code
                doubt = self._same_class if first != code else self._same_professor
                if first == code and teachers:
                    first = firsts.setdefault(where, code)
                if first != code and code not in listed and doubt.about(f"{first} + {code}") == "one":
                    host = firsts[name, where] = first
            if host == code:
                kept[code] = section
            else:
                add_listing(kept[host], code, section)
        return kept


def _are_whole(teams: "list[Section]") -> bool:
    """Whether they look like sections: they meet at once, or each as often and as long as the others."""
    times = sorted((*m[:3], at) for at, team in enumerate(teams) for m in team.meetings)
    if len({when[-1] for team in teams for when in team.dates()}) > 1:
        return False
    if any(a[0] == b[0] and b[1] < a[2] and a[3] != b[3] for a, b in pairwise(times)):
        return True
    weeks = [{meeting[:3] for meeting in team.meetings} for team in teams]
    minutes = {sum(end - start for _day, start, end in week) for week in weeks}
    return len(minutes) == 1 and all(len({day for day, *_time in week}) > 1 for week in weeks)

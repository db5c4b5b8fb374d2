"""Which sections of a registrar's timetable are one class: by its cross-list column, or as copies."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Set
from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.meetings import is_roomless
from scheduling.exchange.tabular.schema import squash

if TYPE_CHECKING:
    from scheduling.exchange.tabular.sections import Section

COMPARED_VARIANTS = 50
_YES, _NO = (set(cells.YES_NO[answer].split()) for answer in (True, False))

# A subject and its number. Without the space it may as well be a mark, such as XL101.
_CODE = re.compile(r"[^\W\d]{2,8} \d{3,5}[\w -]{0,8}")


class Listed(NamedTuple):
    """A section: its `cells` in that column, the `names` by which others may refer to it, and its class."""

    cells: Set[str]
    names: Set[str]
    times: frozenset[Hashable]
    rooms_and_professors: frozenset[Hashable]

    def hosts(self, other: "Listed") -> bool:
        """Whether the other meets with it. The same hours alone do not show that."""
        mine, theirs = self.rooms_and_professors, other.rooms_and_professors
        return other.times <= self.times and not (mine and theirs and mine.isdisjoint(theirs))


def linked(sections: Mapping[str, Listed]) -> Iterator[list[str]]:
    """Sets of codes, in the file's order. A cell holds a shared mark, the others' codes, or a yes."""
    marks = {
        code: {squash(item) for cell in s.cells for item in _items(cell)} for code, s in sections.items()
    }
    is_yes_or_no = all(own <= _YES | _NO for own in marks.values())
    named = defaultdict(list)
    for code, section in sections.items():
        for name in section.names:
            named[squash(name), section.times].append(code)
    roots = {code: code for code in sections}

    def root(code: str) -> str:
        while roots[code] != code:
            roots[code] = roots[roots[code]]
            code = roots[code]
        return code

    firsts: dict[Hashable, str] = {}
    for code, section in sections.items():
        for mark in marks[code] - _NO:
            if is_yes_or_no:
                others = [firsts.setdefault(section[2:], code)] if all(section[2:]) else []
            else:
                others = [
                    other for other in named.get((mark, section.times), ()) if section.hosts(sections[other])
                ]
                others = [other for other in others if other != code] or [firsts.setdefault(mark, code)]
            for other in others:
                roots[root(code)] = root(other)
    found = defaultdict(list)
    for code in sections:
        found[root(code)].append(code)
    return (codes for codes in found.values() if len(codes) > 1)


def unlisted(section: Listed, names: Set[str]) -> list[str]:
    """The codes in its cells that are none of these squashed `names` of the file's sections."""
    items = (item for cell in sorted(section.cells) for item in _items(cell))
    return [item for item in items if _CODE.fullmatch(item) and squash(item) not in names]


def is_marked(section: Listed) -> bool:
    return any(squash(item) not in _NO for cell in section.cells for item in _items(cell))


def _items(cell: str) -> Iterator[str]:
    return (
        cells.whole(item.strip())
        for item in re.split(r"[;,/\r\n]", cell)
        if not cells.is_nobody(cell) and squash(item)
    )


def subject_of(row: Row) -> str:
    """MATH and 101, in two columns, are one subject."""
    if "number" in row:
        return f"{row['subject']} {cells.whole(row['number'])}".strip()
    return row["subject"] or (row["course"] if "nrc" in row else "")


def cross_listed(term: Assembly, sections: "dict[str, Section]", listed: Set[str]) -> "dict[str, Section]":
    """A code in `listed` is a course already, and stays one."""
    if not any("also" in table.columns for table in term.named("draft")):
        return sections
    found = {code: _as_listed(term, code, section) for code, section in sections.items()}
    kept, apart = dict(sections), []
    joined = list(linked(found))
    for codes in joined:
        hosts: list[str] = []
        for code in sorted(codes, key=lambda code: (code not in listed, -len(found[code].times))):
            host = next((host for host in hosts[-COMPARED_VARIANTS:] if found[host].hosts(found[code])), None)
            if host is None or code in listed:
                hosts.append(code)
            else:
                add_listing(kept[host], code, kept.pop(code))
        apart += [" + ".join(hosts[:3])] if hosts[1:] else []
    if apart:
        text = _(
            "These are cross-listed, but meet apart or are courses already, so they stay apart: %(codes)s."
        )
        term.notes.append(text % {"codes": some(apart)})
    _add_unlisted(term, kept, found, listed)
    tied = {code for codes in joined for code in codes}
    if alone := [c for c in kept if c not in tied and is_marked(found[c]) and not kept[c].unlisted]:
        text = _("These are marked as cross-listed, but no other section meets with them: %(codes)s.")
        term.notes.append(text % {"codes": some(alone)})
    return kept


def _add_unlisted(
    term: Assembly, kept: "Mapping[str, Section]", found: Mapping[str, Listed], listed: Set[str]
) -> None:
    """A department's list names the other department's code, and has no row for it."""
    names = {squash(name) for name in set(listed).union(*(section.names for section in found.values()))}
    claims = defaultdict(set)
    for code, section in kept.items():
        for own in (code, *section.listings.values()):
            for other in unlisted(found[own], names):
                claims[other].add(code)
    for other, (code, *rivals) in claims.items():
        if not rivals and term.main_code(other) in (other, code):
            kept[code].unlisted.append(other)


def _as_listed(term: Assembly, code: str, section: "Section") -> Listed:
    rows, subject = section.rows, subject_of(section.rows[0])
    rooms = {(m.room, m.row["building"]) for m in section.meetings if not is_roomless(m.room)}
    people = {key for row in rows for key in term.people.keys(row["professors"])}
    names = {code, subject, f"{subject} {rows[0]['section']}"}
    return Listed({row["also"] for row in rows}, names, section.dates(), frozenset(rooms | people))


def add_listing(host: "Section", code: str, other: "Section") -> None:
    host.listings |= dict.fromkeys(other.rows, code)
    host.add(other)

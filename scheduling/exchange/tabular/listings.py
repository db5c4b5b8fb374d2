"""Which sections of a registrar's timetable its cross-list column joins."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Set
from typing import NamedTuple

from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.schema import squash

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

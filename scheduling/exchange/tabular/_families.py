"""Which course or part each piece of a section is, so that a second import finds what the first one made."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from scheduling.exchange.data import CODE_LENGTH, CourseData
from scheduling.exchange.tabular._sittings import Piece, Traits
from scheduling.exchange.tabular.assembly import Assembly

# Leaves room in a code for a part's ending.
_STEM, _LABEL = CODE_LENGTH - 30, 20


@dataclass
class Member:
    """The room numbered `seat` of a piece. Any but the first is a part at the same time as that one."""

    piece: Piece
    seat: int
    code: str = ""
    parent: str = ""
    pattern: str = ""

    @property
    def traits(self) -> Traits:
        return self.piece.traits[self.seat]


class Lineage:
    """`listed` are the codes that the timetable itself has."""

    def __init__(self, term: Assembly, listed: Collection[str]) -> None:
        self._term, self._listed = term, listed
        self._taken = {
            *listed,
            *term.courses,
            *(other.code for c in term.courses.values() for other in c.also),
        }
        self._parts: dict[str, list[CourseData]] = defaultdict(list)
        for course in term.courses.values():
            if course.part_of and course.code not in listed:
                self._parts[course.part_of].append(course)

    def stored_parts(self, code: str) -> list[CourseData]:
        """Those that the timetable can only have under their course's code."""
        found = list(self._parts.get(code, ()))
        return found + [room for part in found for room in self._parts.get(part.code, ()) if room.with_parent]

    def members(self, code: str, pieces: Sequence[Piece]) -> list[Member]:
        """The course itself first, and each part after its parent."""
        stored = self._term.courses.get(code)

        def rank(piece: Piece) -> tuple[object, ...]:
            lead, likeness = piece.traits[0], _likeness(Member(piece, 0), stored) if stored else (0,)
            first = min(sitting.meeting.row.number for sitting in piece.sittings)
            is_ordinary = not lead.place and not lead.space
            return (
                bool(lead.kind) and lead.is_lecture,
                is_ordinary,
                lead.is_lecture,
                likeness,
                piece.weeks.bit_count(),
                len(piece.sittings),
                -first,
            )

        main, *others = sorted(pieces, key=rank, reverse=True) if pieces[1:] else pieces
        leads = [Member(main, 0, code), *(Member(piece, 0, parent=code) for piece in others)]
        self._name(leads[1:], code, main.traits[0].kind)
        found = []
        for lead in leads:
            rooms = [Member(lead.piece, seat, parent=lead.code) for seat in range(1, len(lead.piece.traits))]
            self._name(rooms, lead.code, lead.traits.kind)
            found += [lead, *rooms]
        return found

    def _name(self, members: list[Member], parent: str, usual_kind: str) -> None:
        """The likest stored part gives its code. A new one is called after its kind, or else numbered."""
        pairs = [
            (_likeness(member, part), member, part.code)
            for member in members
            for part in self._parts.get(parent, ())
            if part.with_parent == bool(member.seat)
        ]
        given = set()
        for _score, member, code in sorted(pairs, key=lambda pair: pair[0], reverse=True):
            if not member.code and code not in given:
                member.code = code
                given.add(code)
        for member in (member for member in members if not member.code):
            kind = member.traits.kind
            codes = _codes(parent, "" if kind == usual_kind else kind, "R" if member.seat else "P")
            member.code = next(code for code in codes if code not in self._taken)
            self._taken.add(member.code)


def is_derived(part: CourseData) -> bool:
    """Whether it has a code that an import gives."""
    stem, label = map(re.escape, (part.part_of[:_STEM], _label(part.kind) or "P"))
    return re.fullmatch(rf"{stem}-([PR]\d+|{label}\d*)", part.code) is not None


def _codes(parent: str, kind: str, letter: str) -> Iterator[str]:
    stem, label = parent[:_STEM], _label(kind)
    if label:
        yield f"{stem}-{label}"
    yield from (f"{stem}-{label or letter}{number}" for number in count(2))


def _label(kind: str) -> str:
    return "".join(filter(str.isalnum, kind))[:_LABEL]


def _likeness(member: Member, course: CourseData) -> tuple[int, ...]:
    traits, sittings = member.traits, member.piece.sittings
    places = {tuple(block.placed) for block in course.blocks if block.placed}
    listed = {(s.day, s.start, s.seats[member.seat].room) for s in sittings}
    minutes = f"{len(sittings)} × {sittings[0].end - sittings[0].start} "
    return (
        (course.kind == traits.kind)
        + (course.room_type == traits.room_type)
        + (course.needs_room != bool(traits.place)),
        (set(course.professors) == traits.professors)
        + (set(course.groups) == traits.groups)
        + (course.weeks == member.piece.weeks_text)
        + (len(course.blocks) == len(sittings))
        + course.meeting_pattern.startswith(minutes),
        len(places & listed),
        len({at[:2] for at in places} & {at[:2] for at in listed}),
    )

"""Courses, parts and patterns from the sections of a registrar's timetable."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import accumulate, pairwise
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.blocks import lengths_of, reblock
from scheduling.exchange.data import CourseData, Listing, Placed
from scheduling.exchange.places import held_weeks
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._bells import Bells, Timing
from scheduling.exchange.tabular._families import Lineage, Member, is_derived
from scheduling.exchange.tabular._fates import account_for_derived
from scheduling.exchange.tabular._kinship import common_group, join_lectures, label_companions
from scheduling.exchange.tabular._placing import Found, place
from scheduling.exchange.tabular._sittings import Entry, Piece, Traits, pieces_of
from scheduling.exchange.tabular._teaching_weeks import TeachingWeeks
from scheduling.exchange.tabular._told import Told
from scheduling.exchange.tabular._venues import Use, Venues
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.catalogue import revise
from scheduling.exchange.tabular.dates import Span
from scheduling.exchange.tabular.faults import BadCell, some
from scheduling.exchange.tabular.meetings import online_place
from scheduling.exchange.tabular.sections import Section, describe, groups_in, groups_of, professors_in
from scheduling.wording.links import is_link
from scheduling.wording.names import fold, weeks_name

# A few courses overlap themselves. If more do, sections are mixed up.
_OVERLAPPING_SHARE = 0.1
# What a new part has from its course, where the timetable does not say.
_INHERITED = ("name", "faculty", "subject", "students", "professors", "groups")


class Derivation:
    def __init__(
        self,
        term: Assembly,
        sections: Mapping[str, Section],
        families: Lineage,
        rooms: Mapping[tuple[str, str], str],
        spans: dict[Row, tuple[Span, ...]],
    ) -> None:
        self._term, self._sections, self._families = term, sections, families
        self._weeks = TeachingWeeks(term, sections, spans)
        self._weeks_text = cache(self._weeks.text)
        self._venues = Venues(term, rooms, [m for section in sections.values() for m in section.meetings])
        self._groups = groups_of(term, sections, self._weeks.of)
        self._own_spaces = {room.space for room in term.rooms.values() if room.shared}
        self._own_spaces -= {room.space for room in term.rooms.values() if not room.shared}
        self._kinds: dict[str, str] = {}
        self._overlaps: list[tuple[str, Row, str, BadCell]] = []
        # Second rooms that may as well be other sections.
        self._doubts: list[tuple[str, Row, str, BadCell]] = []
        self._told = Told()
        self.roomless = 0

    def apply(self) -> None:
        term, families = self._term, self._families
        pieces = {code: self._pieces(code, section) for code, section in self._sections.items()}
        self._venues.suggest_shared(self._uses(pieces))
        bells = Bells(term, [piece for own in pieces.values() for piece in own])
        members: dict[str, list[Member]] = {}
        for code, own in pieces.items():
            family = [term.courses[code], *families.stored_parts(code)] if code in term.courses else []
            split = [each for piece in own for each in bells.split(piece, family)]
            members[code] = families.members(code, split) if split else []
            for member in (member for member in members[code] if not member.seat):
                member.pattern = bells.choose(member.piece, term.courses.get(member.code))
        self._told.patterns = bells.settle()
        self._told.widened, self._told.evening = bells.widened, bells.evening
        for code, section in self._sections.items():
            if members[code]:
                self._put_family(code, section, members[code], bells)
            elif code in term.courses:
                term.put_course(section.rows[0], revise(term.courses[code], **self._described(code, section)))
            elif all(row.ok for row in section.rows):
                self._told.untimed.append(code)
            account_for_derived(term, code, section, members[code])
        timed = {code: own for code, own in members.items() if own}
        self._told.joined = [" + ".join(codes) for codes in join_lectures(term, timed)]
        label_companions(term, timed)
        self._report_overlaps()
        term.notes += self._told.notes()

    def _pieces(self, code: str, section: Section) -> list[Piece]:
        def report(row: Row, column: str, error: BadCell) -> None:
            self._overlaps.append((code, row, column, error))

        pieces = pieces_of(list(self._entries(code, section)), self._weeks.count, report)
        for piece in pieces:
            piece.weeks_text = self._weeks_text(piece.weeks)
            lead, *others = piece.sittings[0].seats
            for seat in others:
                row, mine, theirs = seat.meetings[0].row, seat.traits, lead.traits
                is_alike = (
                    mine.kind != theirs.kind or mine.professors & theirs.professors or not mine.professors
                )
                if seat.room and not (row["nrc"] or row["section"] or row["also"] or is_alike):
                    text = _("Row %(row)s has this meeting in room %(room)s.")
                    error = BadCell(text, row=lead.meetings[0].row.number, room=lead.room)
                    self._doubts.append((code, row, "room", error))
        return pieces

    def _entries(self, code: str, section: Section) -> Iterator[Entry]:
        term, groups = self._term, frozenset(self._groups[code])
        kinds = {row: self._kind(row) for row in section.rows}
        named = {row: frozenset(professors_in(term, row)) for row in section.rows}
        # A blank leaves the professors as they are above it, where “TBA” says that there are none.
        usual = {kinds[row]: named[row] for row in reversed(section.rows) if named[row]}
        for row in section.rows:
            if row["professors"]:
                usual[kinds[row]] = named[row]
            else:
                named[row] = usual.get(kinds[row], frozenset())
        for meeting in section.meetings:
            row, room = meeting.row, self._venues.room(meeting)
            column = "link" if row["link"] else "room"
            words = "" if room else row.read(column, cells.text, online_place(meeting)) or ""
            room_type = "" if words else self._venues.room_type(meeting)
            space = room.space if room and room.shared and room.space in self._own_spaces else ""
            traits = Traits(kinds[row], room_type, space, words, named[row], groups)
            # A section's labs may each be for some of its groups.
            if traits.kind and not traits.is_lecture and row.ok:
                traits = traits._replace(groups=groups.intersection(groups_in(term, row)) or groups)
            if weeks := self._weeks.of(meeting):
                yield Entry(meeting, weeks, room.code if room else None, traits)

    def _kind(self, row: Row) -> str:
        """In the file's first spelling of it."""
        kind = "" if cells.is_nobody(row["component"]) else row.read("component", cells.text) or ""
        return kind and self._kinds.setdefault(fold(kind), kind)

    def _uses(self, pieces: Mapping[str, list[Piece]]) -> dict[str, list[Use]]:
        found: dict[str, list[Use]] = defaultdict(list)
        for code, own in pieces.items():
            for at in (sitting for piece in own for sitting in piece.sittings):
                for seat in (seat for seat in at.seats if seat.room):
                    found[seat.room or ""].append(
                        ((at.day, at.start, at.end, at.weeks), seat.traits.professors or code)
                    )
        return found

    def _described(self, code: str, section: Section) -> dict[str, Any]:
        term, groups = self._term, self._groups[code]
        values = describe(term, code, section.rows, section.listings)
        if groups:
            values["groups"] = groups
        # A stored code goes only if the timetable now has it apart.
        stored = term.courses[code].also if code in term.courses else ()
        names = {other: name for other, name in stored if other not in self._sections}
        for other, name in section.listed_names().items():
            names[other] = "" if fold(name) == fold(values.get("name", "")) else name or names.get(other, "")
        if others := section.listed_names():
            self._told.listings.append(" = ".join([code, *others]))
        return values | {"also": tuple(Listing(*item) for item in names.items())}

    def _put_family(self, code: str, section: Section, members: list[Member], bells: Bells) -> None:
        term, whole = self._term, self._described(code, section)
        grows = any(member.code not in term.courses for member in members)
        owns = {
            m.code: self._own(m, section, whole, members) if members[1:] else dict(whole) for m in members
        }
        for lead in (member for member in members if not member.seat and member.piece.traits[1:]):
            self._divide([member for member in members if member.piece is lead.piece], owns)
        for member in members:
            stored, piece, values = term.courses.get(member.code), member.piece, owns[member.code]
            if member.seat:
                parent = term.courses[member.parent]
                lengths = lengths_of(parent)
                timing = Timing(parent.meeting_pattern, parent.any_shape, lengths)
            else:
                timing = bells.timing(piece, member.pattern, stored)
                if not member.pattern and not bells.is_on_periods(piece):
                    self._told.rounded.append(member.code)
            course = stored or self._new(member)
            values |= {"meeting_pattern": timing.meeting_pattern, "any_shape": timing.any_shape}
            values |= {"blocks": reblock(course.blocks, timing.lengths)} | self._where(member, course)
            # A stored choice of weeks stays, unless the file has weeks that are none of them.
            choices, choice = course.weeks.split("|"), ""
            if choices[1:] and piece.weeks_text in choices:
                choice = piece.weeks_text
            elif self._weeks.given or not stored:
                values["weeks"] = piece.weeks_text
            else:
                choice = held_weeks(course)
            self._put(member, revise(course, **values), choice)
        if members[1:]:
            self._told.parts.append(" + ".join(member.code for member in members))
        if grows and (group := common_group(term, code, members)):
            self._told.groups.append(group)
        self._vacate(code, members)

    def _new(self, member: Member) -> CourseData:
        parent = self._term.courses.get(member.parent)
        values = {name: getattr(parent, name) for name in _INHERITED} if parent else {}
        return CourseData(member.code, (), part_of=member.parent, with_parent=bool(member.seat), **values)

    def _own(
        self, member: Member, section: Section, whole: dict[str, Any], members: list[Member]
    ) -> dict[str, Any]:
        """What one of several members has of its section's `whole` values, or in place of them."""
        mine = {m.row for sitting in member.piece.sittings for m in sitting.seats[member.seat].meetings}
        rows = [row for row in section.rows if row in mine and row.ok]
        values = whole | describe(self._term, members[0].code, rows, section.listings)
        if member.parent:
            del values["also"]
        for name in whole.keys() & {"professors", "groups"}:
            own = getattr(member.traits, name)
            # Whoever is only in a row with no time belongs to the course itself.
            idle = (
                set()
                if member.parent
                else set(whole[name]).difference(*(getattr(m.traits, name) for m in members))
            )
            values[name] = tuple(code for code in whole[name] if code in own or code in idle)
        return values

    def _divide(self, seats: list[Member], owns: Mapping[str, dict[str, Any]]) -> None:
        """The same number beside each room is the whole class, which they share by their seats."""
        total = owns[seats[0].code].get("students")
        is_whole = all(owns[member.code].get("students") == total for member in seats)
        for member in seats[1:]:
            if owns[member.code].get("students") == total and (
                total or member.code not in self._term.courses
            ):
                owns[member.code]["students"] = None
        sizes = {
            member.code: min(self._term.rooms[room].capacity for room in rooms)
            for member in seats
            if (rooms := [room for s in member.piece.sittings if (room := s.seats[member.seat].room)])
        }
        if total and is_whole and len(sizes) > 1:
            shares = _shares(total, list(sizes.values()))
            for code, share in zip(sizes, shares, strict=True):
                owns[code]["students"] = share
            self._told.divided.append(f"{seats[0].code} ({' + '.join(map(str, shares))} = {total})")

    def _where(self, member: Member, course: CourseData) -> dict[str, Any]:
        """Its kind, and the rooms that it may have. What the file has no column for stays."""
        term, traits = self._term, member.traits
        row = member.piece.sittings[0].meeting.row
        values: dict[str, Any] = {}
        if "component" in row:
            values["kind"] = traits.kind
        rooms = [term.rooms[room] for s in member.piece.sittings if (room := s.seats[member.seat].room)]
        if traits.place:
            values |= {
                "needs_room": False,
                "place": traits.place if is_link(traits.place) else course.place or traits.place,
            }
        elif rooms and not course.needs_room:
            values |= {"needs_room": True, "place": ""}
        moves = bool(traits.space or (rooms and course.space in self._own_spaces))
        if moves or (self._venues.typed and (rooms or traits.room_type or traits.place)):
            values["room_type"] = traits.room_type
            if moves or traits.room_type != course.room_type:
                values["space"] = rooms[0].space if rooms else ""
        return values

    def _put(self, member: Member, course: CourseData, choice: str) -> None:
        term, periods = self._term, self._term.term.periods
        found = []
        for sitting in member.piece.sittings:
            seat = sitting.seats[member.seat]
            meeting = seat.meetings[0]._replace(start=sitting.start, end=sitting.end)
            covered = [
                period for period in periods if period.start < sitting.end and period.end > sitting.start
            ]
            start = sitting.start if course.meeting_pattern else covered[0].start
            found.append(
                Found(len(covered), Placed(sitting.day, start, seat.room).having(weeks=choice), meeting)
            )
            self.roomless += course.needs_room and not seat.room
            if seat.room in term.asks_capacity:
                term.asks_capacity[seat.room] = max(term.asks_capacity[seat.room], course.students or 0)
        row = min((item.meeting.row for item in found), key=lambda row: row.number)
        term.put_course(row, place(term, course, found) if term.answers.draft else course)
        if member.traits.place:
            self._told.online.append(course.code)
        if member.piece.weeks_text and not member.seat:
            self._told.weeks.append(f"{course.code} ({weeks_name(member.piece.weeks_text)})")

    def _vacate(self, code: str, members: list[Member]) -> None:
        """An import deletes nothing, but a part that the file no longer has must not go on meeting."""
        term, codes = self._term, {member.code for member in members}
        sittings = [sitting for member in members for sitting in member.piece.sittings]
        for part in (part for part in self._families.stored_parts(code) if part.code not in codes):
            places = [block.placed for block in part.blocks if block.placed]
            in_the_way = any(
                s.day == at.day and s.start <= at.start < s.end for at in places for s in sittings
            )
            if term.answers.draft and (is_derived(part) or part.with_parent or in_the_way):
                blocks = tuple(replace(block, placed=None) for block in part.blocks)
                term.courses[part.code] = replace(part, blocks=blocks)
                self._told.vacated.append(part.code)
            else:
                self._told.gone.append(part.code)

    def _report_overlaps(self) -> None:
        overlaps = self._overlaps
        if len({code for code, *_cell in overlaps + self._doubts}) > _OVERLAPPING_SHARE * len(self._sections):
            for _code, row, column, error in overlaps + self._doubts:
                row.fail(column, error)
        elif courses := sorted({code for code, *_cell in overlaps}):
            text = ngettext(
                "%(count)s course meets twice at once, and keeps the longer or first meeting: %(codes)s.",
                "%(count)s courses meet twice at once, and keep the longer or first meeting: %(codes)s.",
                len(courses),
            )
            lines = [str(row.at(column, error)) for _code, row, column, error in overlaps[:3]]
            self._term.notes.append(
                "\n".join([text % {"count": len(courses), "codes": some(courses)}, *lines])
            )


def _shares(total: int, sizes: list[int]) -> list[int]:
    """Whole numbers in proportion to `sizes`, or even if one is not known, that add up to `total`."""
    weights = sizes if all(sizes) else [1] * len(sizes)
    bounds = (-(-total * part // sum(weights)) for part in accumulate(weights, initial=0))
    return [high - low for low, high in pairwise(bounds)]

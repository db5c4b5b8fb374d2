"""What a registrar's timetable says about its rooms: their types, and which hold several classes at once."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby, product

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.data import NAME_LENGTH, RoomData
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.days import is_days
from scheduling.exchange.tabular.faults import BadCell, Fault, some
from scheduling.exchange.tabular.meetings import ListedMeeting, is_roomless
from scheduling.exchange.tabular.schema import squash
from scheduling.exchange.tabular.sections import Section
from scheduling.exchange.tabular.times import parse_time

_LAB = re.compile(r"lab.*|lb|.*laborator.*|taller.*|practic[aoe].*|workshop|studio")
_BETWEEN_ROOMS = re.compile(r" ?(?:[,/+&]|\r?\n) ?| (?:and|y) ")
_DATED_ROOM = re.compile(
    r"(?i)(?P<days>[^\d:]{1,30}?) ?(?P<start>\d\d?:\d\d ?(?:[ap]m)?|\d\d? ?[ap]m)?: ?(?P<room>.+)"
)
# In a room with fewer of its meetings doubled than this, and never three at once, they are slips.
_DOUBLED_SHARE = 0.25
# A class in a room: its day, start, end and weeks, and who teaches it.
Use = tuple[tuple[int, int, int, int], object]


class Venues:
    """`rooms` has the term's code for each (room, building) as written."""

    def __init__(
        self, term: Assembly, rooms: Mapping[tuple[str, str], str], meetings: Sequence[ListedMeeting]
    ) -> None:
        self._term, self._rooms = term, rooms
        self._stored = {room.code for room in term.base.rooms}
        self._is_lab = cache(lambda kind: _LAB.fullmatch(squash(kind)) is not None)
        self._declared = {code for code, room in term.rooms.items() if room.shared}
        # The types that the file's components imply: for a lab, and for anything else.
        self._implied: dict[bool, str] = {}
        stated = any("room_type" in meeting.row for meeting in meetings)
        self.typed = stated or any(self._is_lab(meeting.row["component"]) for meeting in meetings)
        self._share()
        if stated:
            self._state_types(meetings)
        elif self.typed:
            self._imply_types(meetings)
        self._set_apart()

    def room(self, meeting: ListedMeeting) -> RoomData | None:
        return self._term.rooms.get(self._rooms.get((meeting.room, meeting.row["building"]), ""))

    def room_type(self, meeting: ListedMeeting) -> str:
        """That of its room, if it has one, since no other would let it stay there."""
        if room := self.room(meeting):
            return room.type if self.typed or room.shared else ""
        return self._stated(meeting.row) or self._implied.get(self._is_lab(meeting.row["component"]), "")

    def suggest_shared(self, uses: Mapping[str, Iterable[Use]]) -> None:
        term = self._term
        for code, own in uses.items():
            if code not in self._declared and ((most := _most_at_once(own)) or code in term.answers.shared):
                term.asks_shared[code] = most
        if open_ := sorted(term.asks_shared.keys() - set(term.answers.shared)):
            text = ngettext(
                "%(count)s room holds several classes at once, so it may be a shared room, such as a virtual "
                "room or a field: %(codes)s. Unless it is one, it takes one class at a time.",
                "%(count)s rooms hold several classes at once, so they may be shared rooms, such as a "
                "virtual room or a field: %(codes)s. Any other room takes one class at a time.",
                len(open_),
            )
            term.notes.append(text % {"count": len(open_), "codes": some(open_)})

    def _stated(self, row: Row) -> str:
        blank = cells.is_no_room(row["room_type"])
        return "" if blank else row.read("room_type", self._term.room_type) or ""

    def _share(self) -> None:
        term = self._term
        for written in term.answers.shared:
            try:
                code = term.room(written)
            except BadCell as error:
                term.add_fault(Fault(str(error)))
                continue
            if not term.rooms[code].shared:
                term.rooms[code] = replace(term.rooms[code], shared=True, space="")

    def _set_apart(self) -> None:
        """With a space and a type of its own, a shared room draws no other class in a fresh solve."""
        rooms = self._term.rooms
        ordinary = {room.type for room in rooms.values() if not room.shared} | {""}
        for code in set(self._rooms.values()):
            if (room := rooms[code]).shared and not room.space:
                rooms[code] = replace(room, space=code, type=code if room.type in ordinary else room.type)

    def _state_types(self, meetings: Sequence[ListedMeeting]) -> None:
        said: dict[str, Counter[str]] = defaultdict(Counter)
        for meeting in meetings:
            if (room := self.room(meeting)) and (kind := self._stated(meeting.row)):
                said[room.code][kind] += 1
        for code, kinds in said.items():
            self._give_type(code, kinds.most_common(1)[0][0])

    def _imply_types(self, meetings: Sequence[ListedMeeting]) -> None:
        """A room that only labs use is a laboratory, and the others are classrooms."""
        rooms, labs = self._term.rooms, dict[str, bool]()
        for meeting in meetings:
            if (room := self.room(meeting)) and not room.shared:
                labs[room.code] = labs.get(room.code, True) and self._is_lab(meeting.row["component"])
        if not any(labs.values()):
            return
        if new := sorted(c for c in labs if labs[c] and c not in self._stored and not rooms[c].type):
            text = _("Rooms that only labs use become laboratories, and the others classrooms: %(codes)s.")
            self._term.notes.append(text % {"codes": some(new)})
        for is_lab, name in ((True, _("Laboratory")), (False, _("Classroom"))):
            codes = [code for code in labs if labs[code] is is_lab]
            known = Counter(rooms[code].type for code in codes if code in self._stored or rooms[code].type)
            if codes:
                self._implied[is_lab] = known.most_common(1)[0][0] if known else self._term.room_type(name)
            for code in codes:
                self._give_type(code, self._implied[is_lab])

    def _give_type(self, code: str, kind: str) -> None:
        if code not in self._stored and not (room := self._term.rooms[code]).type:
            self._term.rooms[code] = replace(room, type=kind)


def split_rooms(term: Assembly, sections: Collection[Section]) -> None:
    """“A;B” is both rooms at once. So may “A1, A2” be, if each is a room elsewhere or they look alike."""
    for section in sections:
        section.meetings = [_on_its_day(term, m) if ":" in m.room else m for m in section.meetings]
    written = {meeting.room for section in sections for meeting in section.meetings}
    known, sure, likely = written | term.rooms.keys(), {}, {}
    for cell in sorted(cell for cell in written - term.rooms.keys() if not is_roomless(cell)):
        if ";" in cell and (rooms := cells.items(cell))[1:]:
            sure[cell] = rooms
        elif (rooms := _BETWEEN_ROOMS.split(cell))[1:] and "" not in rooms:
            shapes = {re.sub(r"\d", "0", re.sub(r"[^\W\d]+", "a", room)) for room in rooms}
            if known >= set(rooms) or (len(shapes) == 1 and "0" in min(shapes) and min(shapes) != "0"):
                likely[cell] = rooms
    if sure:
        text = _("A meeting with several rooms in its cell holds them all at once: %(codes)s.")
        term.notes.append(text % {"codes": some([f"“{cell}”" for cell in sure])})
    answer = "one"
    if likely:
        text = _("These cells seem to name several rooms: %(codes)s.")
        text %= {"codes": some([f"“{' '.join(cell.split())}”" for cell in likely])}
        choices = {
            "all": _("The class holds them all at once"),
            "each": _("One for each of the row's meetings, if they are as many"),
            "one": _("Each cell is one room's name"),
        }
        answer = term.asking.ask("several-rooms", text, choices)
    several = sure if answer == "one" else sure | likely
    for section in sections if several else ():
        found = []
        for (_row, cell), own in groupby(section.meetings, key=lambda m: (m.row, m.room)):
            meetings, rooms = list(own), several.get(cell, [cell])
            in_turn = answer == "each" and cell in likely and len(rooms) == len(meetings)
            pairs = zip(meetings, rooms, strict=True) if in_turn else product(meetings, rooms)
            found += [meeting._replace(room=room) for meeting, room in pairs]
        section.meetings = found


def _on_its_day(term: Assembly, meeting: ListedMeeting) -> ListedMeeting:
    """With its own room out of “Mon: A1; Wed: B2” or “Mon 2PM: A1; Mon 5PM: B2”."""
    items = [_DATED_ROOM.fullmatch(item) for item in cells.items(meeting.room[:NAME_LENGTH])]
    if meeting.room in term.rooms or not all(item and is_days(item["days"]) for item in items):
        return meeting
    rooms = [
        item["room"]
        for item in filter(None, items)
        if meeting.day in (meeting.row.days("room", item["days"]) or ())
        if not item["start"] or meeting.row.read("room", parse_time, item["start"]) == meeting.start
    ]
    return meeting._replace(room=";".join(rooms))


def _most_at_once(uses: Iterable[Use]) -> int:
    """Or 0, unless that is a habit. One professor's classes at one time are more likely one class."""
    days: dict[int, dict[tuple[int, int, int], set[object]]] = defaultdict(lambda: defaultdict(set))
    for (day, start, end, weeks), who in uses:
        days[day][start, end, weeks].add(who)
    most = doubled = total = 0
    for times in days.values():
        for (start, end, weeks), own in times.items():
            met = [
                (time, who)
                for time, who in times.items()
                if time[0] < end and start < time[1] and time[2] & weeks
            ]
            first = weeks & -weeks
            most = max(
                most, len(set().union(*(who for time, who in met if time[0] <= start and time[2] & first)))
            )
            doubled += len(own) * any(who != own or len(own) > 1 for _time, who in met)
            total += len(own)
    return max(most, 2) if most > 2 or doubled >= max(1, _DOUBLED_SHARE * total) else 0

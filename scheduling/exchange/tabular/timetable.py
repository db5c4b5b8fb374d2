"""A timetable as a draft for known courses, or as a registrar's list from which the courses are derived."""

from collections import defaultdict
from collections.abc import Collection
from functools import cache

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.blocks import reblock
from scheduling.exchange.data import CourseData, Placed, RoomData, clock
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.catalogue import name_rooms, revise
from scheduling.exchange.tabular.dates import read_dates
from scheduling.exchange.tabular.faults import BadCell, some
from scheduling.exchange.tabular.meetings import DAWN, ListedMeeting, after_noon
from scheduling.exchange.tabular.periods import CHANGEOVER, derive_periods
from scheduling.exchange.tabular.placing import Found, chosen_weeks, in_pattern, place
from scheduling.exchange.tabular.sections import Section, describe, groups_of, read_sections
from scheduling.exchange.tabular.times import NOON
from scheduling.wording.names import day_name

PLAIN_COLUMNS = {"course", "day", "time", "start", "end", "room", "building", "block", "weeks"}
# A few courses overlap themselves, in two rooms or in different weeks. If more do, sections are mixed up.
OVERLAPPING_SHARE = 0.1


class Timetable:
    """It is read in two steps, because its times may decide the week that the other tables need."""

    def __init__(self, term: Assembly) -> None:
        self.term = term
        self.sections = read_sections(term)
        self.rounded = self.roomless = 0
        self.overlaps: list[tuple[str, Row, str, BadCell]] = []
        exact = term.boundaries()
        self._read_afternoons(exact)
        everything = [meeting for section in self.sections.values() for meeting in section.meetings]
        if everything and not term.courses and not term.named("courses"):
            if not any("days" in table.columns for table in term.named("term")):
                term.set(days=tuple(sorted({*term.term.days, *(meeting.day for meeting in everything)})))
            if not term.named("periods") and not all({m.start, m.end} <= exact for m in everything):
                term.set(periods=derive_periods([(m.start, m.end) for m in everything]))
        # A stored term has a name, and keeps its dates whichever term's timetable it starts from.
        if not term.base.name:
            read_dates(term, [row for s in self.sections.values() if s.meetings for row in s.rows])
        self.covering = cache(term.week.covering)

    def _read_afternoons(self, exact: frozenset[int]) -> None:
        starts = {meeting.start for section in self.sections.values() for meeting in section.meetings}
        if min(exact, default=0) < DAWN or any(start >= NOON + 60 for start in starts):
            return
        moved = False
        for section in self.sections.values():
            written, section.meetings = section.meetings, list(map(after_noon, section.meetings))
            moved |= written != section.meetings
        if moved:
            self.term.notes.append(_("No time is later than 12:59, so 1:00 to 5:59 are read as after noon."))

    def apply(self, may_derive: bool = True) -> None:
        """Bare times and rooms place the courses that are known. Anything more describes a course."""
        term = self.term
        listed = {code for kind, code in term.origins if kind == "course"}
        derived = {
            code: section
            for code, section in self.sections.items()
            if may_derive
            and code not in listed
            and not (term.courses and section.rows[0].table.columns.keys() <= PLAIN_COLUMNS)
        }
        rooms, groups = self._rooms(derived), groups_of(term, derived)
        untimed = []
        for code in sorted(
            self.sections, key=lambda code: code in term.courses and term.courses[code].with_parent
        ):
            section = self.sections[code]
            if code not in derived and (known := term.courses.get(term.main_code(code))):
                self._place_known(known, section, rooms)
                continue
            rows, found = section.rows, self._blocks(code, section.meetings, rooms)
            if code in derived and not found and code not in term.courses:
                untimed += [code] if all(row.ok for row in rows) else []
            elif code in derived:
                self._derive(code, rows, found, groups[code])
            else:
                rows[0].fault("course", _("There is no course “%(code)s”."), code=code)
        self._report_overlaps(derived)
        if derived.keys() - {c.code for c in term.base.courses} and not any(
            "professors" in table.columns for table in term.named("draft")
        ):
            term.notes.append(_("No column is read as the professors, so these courses get none."))
        self._note(untimed)

    def _place_known(self, course: CourseData, section: Section, rooms: dict[tuple[str, str], str]) -> None:
        term, exact = self.term, bool(course.meeting_pattern)
        meetings = in_pattern(term, course, section.meetings) if exact else section.meetings
        found = self._blocks(course.code, meetings, rooms, exact)
        if weeks := chosen_weeks(term, course, section.rows):
            found = [item._replace(placed=item.placed.having(weeks=weeks)) for item in found]
        if term.answers.draft:
            term.origins.setdefault(("course", course.code), section.rows[0])
            term.courses[course.code] = place(term, course, found)

    def _rooms(self, derived: Collection[str]) -> dict[tuple[str, str], str]:
        """The term's code for each (room, building) as written. Derived courses bring their rooms."""
        term = self.term
        written = {}
        seats: dict[tuple[str, str], int] = {}
        for course, section in self.sections.items():
            for *_when, room, row, _column in section.meetings:
                key = (room, row["building"])
                # The column may be each section's limit, and then the room holds at least the largest.
                if row["capacity"] and (count := row.read("capacity", cells.number)) is not None:
                    seats[key] = max(count, seats.get(key, 0))
                is_room = room in term.rooms or not cells.is_no_room(room)
                if key not in written and is_room:
                    name, building = row.read("room", term.code, room), row.read("building", term.label)
                    written[key] = (name or "", building or ""), row, course in derived
        names = name_rooms(term, (pair for pair, _row, _new in written.values()))
        rooms = {}
        for key, ((name, building), row, may_add) in written.items():
            code = names[name, building]
            if name and may_add and code not in term.rooms and (building or name not in term.namesakes):
                term.rooms[code] = RoomData(code, term.seats(code, seats.get(key)), building)
                term.origins["room", code] = row
            if building and code in term.rooms:
                rooms[key] = code
            elif name and (known := row.read("room", term.room, key[0])):
                rooms[key] = known
        return rooms

    def _blocks(
        self, code: str, meetings: list[ListedMeeting], rooms: dict[tuple[str, str], str], exact: bool = False
    ) -> list[Found]:
        """A meeting that is listed again, whole or in part, for another programme or professor, is one."""
        week = self.term.week
        found: dict[tuple[int, int], Found] = {}
        taken: dict[int, int] = defaultdict(int)
        for meeting in sorted(meetings, key=lambda meeting: meeting.start - meeting.end):
            day, start, end, room, row, column = meeting
            span = self.covering(start, end)
            if day not in week.days:
                row.fault(
                    "day" if "day" in row else column,
                    _("%(day)s is not a day of this term."),
                    day=day_name(day),
                )
                continue
            if not span or start < week.periods[0].start or end > week.periods[-1].end:
                text = _("%(start)s to %(end)s is outside the term's periods.")
                row.fault(column, text, start=clock(start), end=clock(end))
                continue
            first, last = week.periods[(span & -span).bit_length() - 1], week.periods[span.bit_length() - 1]
            placed = Placed(day, start if exact else first.start, rooms.get((room, row["building"])))
            earlier = found.get((day, span))
            if earlier and earlier[1].room and placed.room not in (None, earlier[1].room):
                text = _("Row %(row)s has this meeting in room %(room)s.")
                error = BadCell(text, row=earlier[2].row.number, room=earlier[1].room)
                self.overlaps.append((code, row, "room", error))
            elif not earlier and taken[day] & span and "block" not in row:
                held, (_length, there, other) = next(
                    (held, item) for (on, held), item in found.items() if on == day and held & span
                )
                if span & ~held or placed.room != there.room:
                    text = _("This overlaps the course's meeting in row %(row)s.")
                    self.overlaps.append((code, row, column, BadCell(text, row=other.row.number)))
            elif not earlier or not earlier[1].room:
                found[day, span] = Found(span.bit_count(), placed, meeting)
                taken[day] |= span
                self.rounded += not exact and (start != first.start or last.end - end > CHANGEOVER)
        return list(found.values())

    def _derive(self, code: str, rows: list[Row], found: list[Found], groups: tuple[str, ...]) -> None:
        term = self.term
        values = describe(term, code, rows) | ({"groups": groups} if groups else {})
        course = term.courses.get(code) or CourseData(code, ())
        if found := self._joined(found):
            values["blocks"] = reblock(course.blocks, [length for length, _placed, _meeting in found])
            if all(not placed.room and cells.is_online(meeting.room) for _length, placed, meeting in found):
                values["needs_room"] = False
        course = revise(course, **values)
        self.roomless += sum(course.needs_room and not placed.room for _length, placed, _meeting in found)
        term.put_course(rows[0], place(term, course, found) if term.answers.draft else course)
        for _length, placed, _meeting in found:
            if placed.room in term.asks_capacity:
                term.asks_capacity[placed.room] = max(term.asks_capacity[placed.room], course.students or 0)

    def _joined(self, found: list[Found]) -> list[Found]:
        """In order. Consecutive meetings in one room are one block: some lists have a row for each hour."""
        periods = self.term.week.periods
        index = {period.start: at for at, period in enumerate(periods)}
        blocks: list[Found] = []
        for length, placed, meeting in sorted(found, key=lambda item: item[1][:2]):
            before, at, _first = blocks[-1] if blocks else (0, placed, meeting)
            follows = (at.day, index[at.start] + before, at.room) == (
                placed.day,
                index[placed.start],
                placed.room,
            )
            paused = placed.start - periods[index[placed.start] - 1].end > CHANGEOVER
            if before and follows and not paused and "block" not in meeting.row:
                blocks[-1] = blocks[-1]._replace(length=before + length)
            else:
                blocks.append(Found(length, placed, meeting))
        return blocks

    def _report_overlaps(self, derived: Collection[str]) -> None:
        courses = {code for code, *_cell in self.overlaps}
        if len(courses) > OVERLAPPING_SHARE * len(derived) or not all(code in derived for code in courses):
            for _code, row, column, error in self.overlaps:
                row.fail(column, error)
        elif courses:
            text = ngettext(
                "%(count)s course meets twice at once, and keeps the longer or first meeting: %(codes)s.",
                "%(count)s courses meet twice at once, and keep the longer or first meeting: %(codes)s.",
                len(courses),
            )
            lines = [str(row.at(column, error)) for _code, row, column, error in self.overlaps[:3]]
            said = text % {"count": len(courses), "codes": some(sorted(courses))}
            self.term.notes.append("\n".join([said, *lines]))

    def _note(self, untimed: list[str]) -> None:
        notes = self.term.notes
        if untimed:
            text = ngettext(
                "%(count)s course has no day and time, and is left out: %(codes)s.",
                "%(count)s courses have no day and time, and are left out: %(codes)s.",
                len(untimed),
            )
            notes.append(text % {"count": len(untimed), "codes": some(untimed)})
        if self.rounded:
            text = ngettext(
                "%(count)s meeting does not fit the term's periods, and takes each one that it touches.",
                "%(count)s meetings do not fit the term's periods, and take each one that they touch.",
                self.rounded,
            )
            notes.append(text % {"count": self.rounded})
        if self.roomless and self.term.answers.draft:
            text = ngettext(
                "%(count)s meeting has no room, so it does not enter the draft.",
                "%(count)s meetings have no room, so they do not enter the draft.",
                self.roomless,
            )
            notes.append(text % {"count": self.roomless})
        meetings = [meeting for section in self.sections.values() for meeting in section.meetings]
        beside = {
            m.room
            for m in meetings
            if m.room not in (m.row["room"], m.row["lab"]) and not cells.is_no_room(m.row["room"])
        }
        if beside:
            text = _("What is written beside a time is read as its room, in place of the row's: %(codes)s.")
            notes.append(text % {"codes": some(sorted(beside))})
        if night := next((meeting for meeting in meetings if meeting.start < DAWN), None):
            text = _("This meeting starts at %(time)s. If that is after noon, write 13:00 or 1:00PM.")
            notes.append(str(night.row.at(night.column, text % {"time": clock(night.start)})))

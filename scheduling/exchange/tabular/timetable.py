"""A timetable as a draft for known courses, or as a registrar's list from which the courses are derived."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from functools import cache
from itertools import starmap

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.data import DEFAULT_PERIODS, CourseData, Placed, RoomData, clock
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._afternoons import read_afternoons
from scheduling.exchange.tabular._alike_codes import join_alike
from scheduling.exchange.tabular._deriving import Derivation
from scheduling.exchange.tabular._families import Lineage
from scheduling.exchange.tabular._fates import account_for_known
from scheduling.exchange.tabular._placing import (
    Found,
    chosen_weeks,
    in_pattern,
    pins_roomless,
    place,
    row_in_other_weeks,
)
from scheduling.exchange.tabular._venues import split_rooms
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.catalogue import name_rooms
from scheduling.exchange.tabular.dates import Span, read_dates
from scheduling.exchange.tabular.faults import Fault, some
from scheduling.exchange.tabular.meetings import DAWN, ListedMeeting, is_roomless
from scheduling.exchange.tabular.periods import CHANGEOVER, derive_periods, skips_periods
from scheduling.exchange.tabular.sections import Section, read_sections
from scheduling.wording.names import day_name

PLAIN_COLUMNS = {"course", "day", "time", "start", "end", "room", "building", "block", "weeks"}


class Timetable:
    """It is read in two steps, because its times may decide the week that the other tables need."""

    def __init__(self, term: Assembly) -> None:
        self.term = term
        self.sections = read_sections(term)
        self.rounded = self.roomless = 0
        self._other_weeks: dict[str, Row] = {}
        if not self._read_period_numbers() and min(term.boundaries(), default=0) >= DAWN:
            read_afternoons(term, self.sections.values())
        everything = [meeting for section in self.sections.values() for meeting in section.meetings]
        if everything and not term.courses and not term.named("courses"):
            if not any("days" in table.columns for table in term.named("term")):
                term.set(days=tuple(sorted({*term.term.days, *(meeting.day for meeting in everything)})))
            if not term.named("periods"):
                self._fit_periods(everything)
        # A new term's other tables may need its dates.
        self._spans = None if term.base.name else self._dates(self.sections)
        self.covering, self._holds = cache(term.week.covering), cache(term.week.holds)

    def _read_period_numbers(self) -> bool:
        """Whether hours such as 1, 2 and 3, with no ends, are the numbers of periods."""
        periods, sections = self.term.term.periods, self.sections.values()
        meetings = [meeting for section in sections for meeting in section.meetings]
        numbers = {meeting.row[meeting.column] for meeting in meetings}
        if "1" not in numbers or not all(map(str.isdecimal, numbers)) or any(m.has_end for m in meetings):
            return False
        if periods[0].start < DAWN:
            return False
        choices = {
            "periods": _("The term's periods, of which the first starts at %(time)s")
            % {"time": clock(periods[0].start)},
            "clock": _("Hours of the clock"),
        }
        text = _("The times are bare numbers from 1. What are they?")
        if self.term.asking.ask("bare-hours", text, choices, needed=True) == "clock":
            return False
        for section in sections:
            found, section.meetings = section.meetings, []
            for meeting in found:
                if 0 < (number := int(meeting.row[meeting.column])) <= len(periods):
                    start, end = periods[number - 1]
                    section.meetings.append(meeting._replace(start=start, end=end))
                else:
                    meeting.row.fault(meeting.column, _("The term has no period %(number)s."), number=number)
        return True

    def _fit_periods(self, meetings: list[ListedMeeting]) -> None:
        """Periods that somebody chose stay, if they have the meetings' times or patterns can."""
        term, stretches = self.term, [(meeting.start, meeting.end) for meeting in meetings]
        varied = any(len({(m.start, m.end) for m in s.meetings}) > 1 for s in self.sections.values())
        exact, is_usual = term.boundaries(), term.term.periods == DEFAULT_PERIODS
        if term.patterns and all(starmap(term.week.holds, set(stretches))):
            return
        if not all(map(exact.issuperset, stretches)) or (
            is_usual and varied and skips_periods(set(stretches), DEFAULT_PERIODS)
        ):
            term.set(periods=derive_periods(stretches, varied))

    def apply(self, may_derive: bool = True) -> None:
        """Bare times and rooms place the courses that are known. Anything more describes a course."""
        term, families = self.term, Lineage(self.term, self.sections)
        split_rooms(term, self.sections.values())
        derived = {
            code: section
            for code, section in self.sections.items()
            if may_derive and self._describes(code, section, families)
        }
        rooms = self._rooms(derived)
        for section in self.sections.values():
            section.meetings = list(filter(self._is_in_week, section.meetings))
        known = {
            code: term.courses.get(term.main_code(code)) for code in self.sections if code not in derived
        }
        # A second room's blocks follow its parent's.
        for code, course in sorted(known.items(), key=lambda item: bool(item[1] and item[1].with_parent)):
            if course:
                self._place_known(term.courses[course.code], self.sections[code], rooms)
                account_for_known(term, course.code, self.sections[code])
            else:
                for row in self.sections[code].rows:
                    row.fail("course", term.no_course(code))
        if derived or term.answers.shared:
            spans = self._spans if self._spans is not None else self._dates(derived)
            derivation = Derivation(term, derived, families, rooms, spans)
            derivation.apply()
            self.roomless = derivation.roomless
        if derived and not (term.courses or term.faults):
            text = _("No section has a day and time, so there is no timetable to read.")
            term.add_fault(Fault(text, next(iter(derived.values())).rows[0].table.sheet.label))
        if derived.keys() - {c.code for c in term.base.courses} and not any(
            "professors" in row for section in derived.values() for row in section.rows
        ):
            term.notes.append(_("No column is read as the professors, so these courses get none."))
        self._note()

    def _dates(self, sections: Mapping[str, Section]) -> dict[Row, tuple[Span, ...]]:
        return read_dates(
            self.term, list(dict.fromkeys(m.row for s in sections.values() for m in s.meetings))
        )

    def _describes(self, code: str, section: Section, families: Lineage) -> bool:
        term = self.term
        if ("course", term.main_code(code)) in term.origins:
            return False
        row = section.rows[0]
        if not (term.courses and row.table.columns.keys() | row.given.keys() <= PLAIN_COLUMNS):
            return True
        # Such a list may have made the course, with parts for the meetings that are not its own.
        places = section.places()
        return code in term.courses and (
            (bool(families.stored_parts(code)) and len(places) > len(term.courses[code].blocks))
            or any(place[3] in term.answers.shared for place in places)
        )

    def _is_in_week(self, meeting: ListedMeeting) -> bool:
        day, start, end, _room, row, column = meeting
        if day not in self.term.term.days:
            row.fault(
                "day" if "day" in row else column, _("%(day)s is not a day of this term."), day=day_name(day)
            )
        elif not self._holds(start, end):
            text = _("%(start)s to %(end)s is outside the term's periods.")
            row.fault(column, text, start=clock(start), end=clock(end))
        else:
            return True
        return False

    def _place_known(self, course: CourseData, section: Section, rooms: dict[tuple[str, str], str]) -> None:
        term, exact = self.term, bool(course.meeting_pattern)
        # Its pattern has no time that fits, which is reported at the course.
        if exact and not course.blocks:
            return
        meetings = in_pattern(term, course, section.meetings) if exact else section.meetings
        found = self._blocks(meetings, rooms, exact)
        if weeks := chosen_weeks(term, course, section.rows):
            found = [item._replace(placed=item.placed.having(weeks=weeks)) for item in found]
        if row := row_in_other_weeks(term, course, section.meetings):
            self._other_weeks[course.code] = row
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
                is_room = room in term.rooms or not is_roomless(room)
                if key not in written and is_room:
                    name, building = row.read("room", term.code, room), row.read("building", term.label)
                    written[key] = (name or "", building or ""), row, course in derived
        names = name_rooms(term, (pair for pair, _row, _new in written.values()))
        held = Counter((m.room, m.row["building"]) for s in self.sections.values() for m in s.meetings)
        counts: Counter[str] = Counter()
        for key, (pair, _row, _new) in written.items():
            counts.update({names[pair]: held[key]} if pair[0] else {})
        join_alike(term, "room", counts, {code: building for (_name, building), code in names.items()})
        rooms = {}
        for key, ((name, building), row, may_add) in written.items():
            code = term.respelt.get(("room", names[name, building]), names[name, building])
            if name and may_add and code not in term.rooms and (building or name not in term.namesakes):
                term.rooms[code] = RoomData(code, term.seats(code, seats.get(key)), building)
                term.origins["room", code] = row
            if building and code in term.rooms:
                rooms[key] = code
            elif name and (known := row.read("room", term.room, key[0])):
                rooms[key] = known
        return rooms

    def _blocks(
        self, meetings: list[ListedMeeting], rooms: dict[tuple[str, str], str], exact: bool
    ) -> list[Found]:
        """A meeting that is listed again, whole or in part, for another programme or professor, is one."""
        week = self.term.week
        found: dict[tuple[int, int], Found] = {}
        taken: dict[int, int] = defaultdict(int)
        for meeting in sorted(meetings, key=lambda meeting: meeting.start - meeting.end):
            day, start, end, room, row, column = meeting
            span = self.covering(start, end)
            first, last = week.periods[(span & -span).bit_length() - 1], week.periods[span.bit_length() - 1]
            placed = Placed(day, start if exact else first.start, rooms.get((room, row["building"])))
            earlier = found.get((day, span))
            if earlier and earlier[1].room and placed.room not in (None, earlier[1].room):
                text = _("Row %(row)s has this meeting in room %(room)s.")
                row.fault("room", text, row=earlier[2].row.number, room=earlier[1].room)
            elif not earlier and taken[day] & span and "block" not in row:
                held, (_length, there, other) = next(
                    (held, item) for (on, held), item in found.items() if on == day and held & span
                )
                if span & ~held or placed.room != there.room:
                    text = _("This overlaps the course's meeting in row %(row)s.")
                    row.fault(column, text, row=other.row.number)
            elif not earlier or not earlier[1].room:
                found[day, span] = Found(span.bit_count(), placed, meeting)
                taken[day] |= span
                self.rounded += not exact and (start != first.start or last.end - end > CHANGEOVER)
        return list(found.values())

    def _note(self) -> None:
        notes = self.term.notes
        if rows := list(self._other_weeks.values()):
            text = _(
                "These courses have other weeks than the timetable says, and keep them: %(codes)s. "
                "Change a course's weeks in its form or in the table of courses."
            )
            notes.append(str(rows[0].at("weeks", text % {"codes": some(list(self._other_weeks))})))
        if self.rounded:
            text = ngettext(
                "%(count)s meeting does not fit the term's periods, and takes each one that it touches.",
                "%(count)s meetings do not fit the term's periods, and take each one that they touch.",
                self.rounded,
            )
            notes.append(text % {"count": self.rounded})
        if self.roomless and self.term.answers.draft and not pins_roomless(self.term):
            text = ngettext(
                "%(count)s meeting has no room, so it does not enter the draft.",
                "%(count)s meetings have no room, so they do not enter the draft.",
                self.roomless,
            )
            notes.append(text % {"count": self.roomless})
        meetings = [meeting for section in self.sections.values() for meeting in section.meetings]
        if night := next((meeting for meeting in meetings if meeting.start < DAWN), None):
            text = _("This meeting starts at %(time)s. If that is after noon, write 13:00 or 1:00PM.")
            notes.append(str(night.row.at(night.column, text % {"time": clock(night.start)})))

"""A term as a FET file. Activity N is block N - 1 of the term's Problem, and a spare block has none.

Courses that need the same rooms or periods share a hidden activity tag, and the constraint is
written once for the tag, which keeps the file small.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from scheduling.exchange._humane_days import without_humane_days
from scheduling.exchange.data import TermData
from scheduling.exchange.fet._calendar import Calendar
from scheduling.exchange.fet._omissions import omissions
from scheduling.exchange.fet._patterns import pattern_times
from scheduling.exchange.fet._relations import IN_TURN
from scheduling.exchange.fet._rule_writing import Written, tag_name, written_limits, written_relation
from scheduling.exchange.fet._weights import BINDING, percent_of
from scheduling.exchange.problem import build_problem, draft_timetable
from solver.occupancy import length_of
from solver.problem import Attendee, Course, Kind, Slots, slots

PREFERRED = 95
NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def export(data: TermData, *, strict: bool = False, max_gaps: int | None = None) -> bytes:
    """`strict` makes S1 to S4, spread, daily load and teaching days binding.

    `max_gaps` limits the gaps in each group's week.
    """
    return _Writer(data, strict).document(max_gaps)


def _add(parent: Element, tag: str, **fields: object) -> Element:
    """A field that is a list is repeated."""
    element = SubElement(parent, tag)
    for name, values in fields.items():
        for value in values if isinstance(values, list) else [values]:
            SubElement(element, name).text = NOT_XML.sub(" ", str(value))
    return element


def _labels(attendees: Sequence[Attendee]) -> list[str]:
    return [a.code if a.name in ("", a.code) else f"{a.name} ({a.code})" for a in attendees]


def _names_plainly(limit: Written) -> bool:
    """FET's elements for a teacher differ from one constraint to another."""
    return "Building" in limit.kind or "OrderedPair" in limit.kind


class _Writer:
    def __init__(self, data: TermData, strict: bool) -> None:
        self.name, self.strict = data.name, strict
        self.wish = BINDING if strict else PREFERRED
        self.problem = problem = without_humane_days(build_problem(data))
        self.draft = draft_timetable(problem, data)
        self.omissions = omissions(data, problem)
        self.options = pattern_times(problem, self.draft)
        # Of the blocks that are activities.
        self.lengths = {index: block.length for index, block in enumerate(problem.blocks)}
        for index, (option, *_others) in self.options.items():
            if at := option[index]:
                self.lengths[index] = length_of(problem, index, at)
            else:
                del self.lengths[index]
        self.calendar = Calendar(problem.week)
        self.days, self.hours = self.calendar.days, self.calendar.hours
        self.course_tags = sorted(
            {tag for limit in problem.limits for tag in (limit.tag, limit.then_tag)} - {""}
        )
        self.teachers, self.students = _labels(problem.professors), _labels(problem.groups)
        self.times, self.spaces = Element("Time_Constraints_List"), Element("Space_Constraints_List")
        self.tags: dict[object, str] = {}
        self._time("BasicCompulsoryTime")
        self._space("BasicCompulsorySpace")

    def document(self, max_gaps: int | None) -> bytes:
        self._closures()
        self._loads()
        if max_gaps is not None:
            self._time("StudentsMaxGapsPerWeek", Max_Gaps=max_gaps)
        activities = Element("Activities_List")
        for course, blocks in zip(self.problem.courses, self.problem.course_blocks, strict=True):
            self._course(activities, course, [index for index in blocks if index in self.lengths])
        self._limits()
        self._relations()

        root = Element("fet", version="6.8.5")
        SubElement(root, "Mode").text = "Official"
        SubElement(root, "Institution_Name").text = NOT_XML.sub(" ", self.name)
        if self.omissions:
            SubElement(root, "Comments").text = NOT_XML.sub(" ", " ".join(self.omissions))

        def listing(
            tag: str, item: str, names: Iterable[str], count: dict[str, int], **fields: object
        ) -> None:
            parent = _add(root, tag, **count)
            for name in dict.fromkeys(NOT_XML.sub(" ", name) for name in names):
                _add(parent, item, Name=name, **fields)

        rooms = self.problem.rooms
        listing("Days_List", "Day", self.days, {"Number_of_Days": len(self.days)})
        listing("Hours_List", "Hour", self.hours, {"Number_of_Hours": len(self.hours)})
        listing("Subjects_List", "Subject", (c.name or c.code for c in self.problem.courses), {})
        tags = [*self.tags.values(), *map(tag_name, self.course_tags)]
        listing("Activity_Tags_List", "Activity_Tag", tags, {}, Printable="false")
        listing("Teachers_List", "Teacher", self.teachers, {})
        listing("Students_List", "Year", self.students, {}, Number_of_Students=0)
        root.append(activities)
        listing("Buildings_List", "Building", (room.building for room in rooms if room.building), {})
        parent = SubElement(root, "Rooms_List")
        for room in rooms:
            _add(parent, "Room", Name=room.code, Building=room.building, Capacity=room.capacity)
        root.extend((self.times, self.spaces))
        indent(root, "\t")
        return tostring(root, "UTF-8", xml_declaration=True) + b"\n"

    def _time(self, kind: str, weight: float = BINDING, **fields: object) -> Element:
        return _add(self.times, f"Constraint{kind}", Weight_Percentage=weight, **fields)

    def _space(self, kind: str, weight: float = BINDING, **fields: object) -> Element:
        return _add(self.spaces, f"Constraint{kind}", Weight_Percentage=weight, **fields)

    def _list_slots(self, constraint: Element, tag: str, mask: Slots, prefix: str = "") -> None:
        listed = self.calendar.listed(mask)
        SubElement(constraint, f"Number_of_{tag}s").text = str(len(listed))
        for day, hour in listed:
            _add(constraint, tag, **{f"{prefix}Day": day, f"{prefix}Hour": hour})

    def _closures(self) -> None:
        problem, item = self.problem, "Not_Available_Time"
        if self.calendar.listed(problem.week.forbidden):
            self._list_slots(self._time("BreakTimes"), "Break_Time", problem.week.forbidden)
        for name, professor in zip(self.teachers, problem.professors, strict=True):
            if professor.forbidden and not problem.rules.professor_forbidden_soft:
                constraint = self._time("TeacherNotAvailableTimes", Teacher=name)
                self._list_slots(constraint, item, professor.forbidden)
        for name, group in zip(self.students, problem.groups, strict=True):
            if group.forbidden:
                self._list_slots(
                    self._time("StudentsSetNotAvailableTimes", Students=name), item, group.forbidden
                )
        for room in problem.rooms:
            if closed := room.forbidden | (room.avoid if self.strict else 0):
                self._list_slots(self._space("RoomNotAvailableTimes", Room=room.code), item, closed)

    def _loads(self) -> None:
        rules = self.problem.rules
        longest_first = sorted((end - start for start, end in self.problem.week.periods), reverse=True)
        for who, hours in (("Teachers", rules.professor_daily_hours), ("Students", rules.group_daily_hours)):
            periods = sum(minutes <= 60 * hours for minutes in accumulate(longest_first))
            if self.strict and rules.daily_load and 0 < periods < len(longest_first):
                self._time(f"{who}MaxHoursDaily", Maximum_Hours_Daily=periods)
        if self.strict and rules.max_days:
            for name, professor in zip(self.teachers, self.problem.professors, strict=True):
                if (days := professor.max_days or rules.professor_max_days) < len(self.days):
                    self._time("TeacherMaxDaysPerWeek", Teacher_Name=name, Max_Days_Per_Week=days)

    def _course(self, activities: Element, course: Course, blocks: list[int]) -> None:
        problem = self.problem
        unwanted = problem.soft_forbidden(course) | (problem.avoid(course) if problem.rules.avoid else 0)
        tags = [*self._periods_tag(course.forbidden, BINDING), *self._periods_tag(unwanted, self.wish)]
        tags += dict.fromkeys(tag_name(tag) for tag in self.course_tags if course.has_tag(tag))
        rooms, students = self._rooms(course, blocks)
        wish = self._wish_tag(course, rooms, students)
        ids = [index + 1 for index in blocks]
        for index in blocks:
            block = problem.blocks[index]
            pinned_room = block.pinned_room if course.needs_room else None
            # A class in a shared room keeps nobody out of it, as one with no room does.
            usable = rooms if pinned_room is None else (pinned_room,)
            if any(problem.rooms[room].shared for room in usable):
                usable, pinned_room = (), None
            _add(
                activities,
                "Activity",
                Teacher=[self.teachers[i] for i in course.professors],
                Subject=course.name or course.code,
                Activity_Tag=tags
                + (self._rooms_tag(usable) + wish if block.pinned_room is None else [])
                + self._starts_tag(index),
                Students=[self.students[i] for i in course.groups],
                Duration=self.lengths[index],
                Total_Duration=sum(self.lengths[other] for other in blocks),
                Id=index + 1,
                Activity_Group_Id=ids[0] if len(ids) > 1 else 0,
                Number_Of_Students=students,
                Comments=course.code,
            )
            pin = {"Activity_Id": index + 1, "Permanently_Locked": "true"}
            for day, hour in self.calendar.listed(slots(*block.pinned_time)) if block.pinned_time else ():
                self._time(
                    "ActivityPreferredStartingTime", BINDING, Preferred_Day=day, Preferred_Hour=hour, **pin
                )
            if pinned_room is not None:
                self._space("ActivityPreferredRoom", BINDING, Room=problem.rooms[pinned_room].code, **pin)
        if len(ids) > 1:
            self._relate_blocks(course, ids)

    def _relate_blocks(self, course: Course, ids: list[int]) -> None:
        rules = self.problem.rules
        if course.pattern:
            self._time("ActivitiesSameStartingHour", Number_of_Activities=len(ids), Activity_Id=ids)
        elif not course.professors and not course.groups:
            self._time("ActivitiesNotOverlapping", Number_of_Activities=len(ids), Activity_Id=ids)
        apart = ids[: course.min_days][: len(self.days)]
        if rules.spread and len(apart) > 1 and not course.pattern:
            self._time(
                "MinDaysBetweenActivities",
                self.wish,
                Consecutive_If_Same_Day="false",
                Number_of_Activities=len(apart),
                Activity_Id=apart,
                MinDays=1,
            )
        if self.strict and rules.same_room and course.needs_room:
            self._space(
                "ActivitiesOccupyMaxDifferentRooms",
                Number_of_Activities=len(ids),
                Activity_Id=ids,
                Max_Number_of_Different_Rooms=1,
            )

    def _limits(self) -> None:
        for limit, written in written_limits(self.problem):
            if not written:
                continue
            owner = {}
            if limit.kind is Kind.GROUP:
                owner["Students"] = self.students[limit.owner]
            else:
                owner["Teacher" if _names_plainly(written) else "Teacher_Name"] = self.teachers[limit.owner]
            self._write(written, {} if written.everybody else owner)

    def _relations(self) -> None:
        for relation in self.problem.relations:
            for written in written_relation(relation):
                ids = [index + 1 for index in written.blocks if index in self.lengths]
                if written.kind.startswith(("Two", "Three")):
                    if len(ids) == len(written.blocks):
                        self._write(written, dict(zip(IN_TURN, ids, strict=False)))
                elif ids and written.kind == "ActivityPreferredStartingTimes":
                    constraint = self._write(written, {"Activity_Id": ids})
                    self._list_slots(
                        constraint, "Preferred_Starting_Time", written.periods, "Preferred_Starting_"
                    )
                elif len(ids) >= (1 if written.periods else 2):
                    constraint = self._write(written, {"Number_of_Activities": len(ids), "Activity_Id": ids})
                    if written.periods:
                        self._list_slots(constraint, "Selected_Time_Slot", written.periods, "Selected_")

    def _write(self, written: Written, whose: Mapping[str, object]) -> Element:
        add = self._space if "Room" in written.kind or "Building" in written.kind else self._time
        return add(written.kind, written.percent, **whose, **written.fields)

    def _rooms(self, course: Course, blocks: list[int]) -> tuple[tuple[int, ...], int]:
        """The course's rooms, and how many students to declare.

        Seats and rooms always bind in FET. Where they are soft rules, the course asks for no more than
        its best room, its pins and the draft give it, so that the file can be solved.
        """
        problem, rules = self.problem, self.problem.rules
        rooms = problem.rooms_of_type(course)
        pinned = [problem.blocks[index].pinned_room for index in blocks]
        drafted = [at.room for index in blocks if (at := self.draft[index]) and at.room in rooms]
        if course.requests:
            requested = tuple(room for room in rooms if problem.meets_requests(course, room))
            bound = tuple(room for room in rooms if problem.meets_requests(course, room, only_binding=True))
            rooms = ((self.strict or rules.room_request_hard) and requested) or bound or rooms
        if self.strict or rules.capacity_hard or not rooms:
            return rooms, course.students
        given = [problem.rooms[room].capacity for room in (*pinned, *drafted) if room is not None]
        return rooms, min(course.students, max(problem.rooms[room].capacity for room in rooms), *given)

    def _periods_tag(self, closed: Slots, weight: int) -> list[str]:
        if not closed:
            return []
        if (closed, weight) not in self.tags:
            tag = self.tags[closed, weight] = f"periods {len(self.tags) + 1}"
            constraint = self._time("ActivitiesPreferredTimeSlots", weight, Activity_Tag_Name=tag)
            allowed = self.problem.week.everything & ~closed
            self._list_slots(constraint, "Preferred_Time_Slot", allowed, "Preferred_")
        return [self.tags[closed, weight]]

    def _starts_tag(self, block: int) -> list[str]:
        places = (option[block] for option in self.options.get(block, ()))
        if not (starts := sum({slots(at.day, at.start) for at in places if at})):
            return []
        if starts not in self.tags:
            tag = self.tags[starts] = f"starts {len(self.tags) + 1}"
            constraint = self._time("ActivitiesPreferredStartingTimes", Activity_Tag_Name=tag)
            self._list_slots(constraint, "Preferred_Starting_Time", starts, "Preferred_Starting_")
        return [self.tags[starts]]

    def _wish_tag(self, course: Course, rooms: tuple[int, ...], students: int) -> list[str]:
        """For those of its `rooms` that meet the requests that do not bind."""
        problem, weight = self.problem, self.problem.rules.room_request
        wanted = (
            [room for room in rooms if problem.meets_requests(course, room)] if course.requests else rooms
        )
        if len(wanted) == len(rooms) or not weight:
            return []
        seated = (n for n in wanted if problem.rooms[n].capacity >= students and not problem.rooms[n].shared)
        return self._rooms_tag(tuple(seated), percent_of(weight))

    def _rooms_tag(self, rooms: tuple[int, ...], weight: float = BINDING) -> list[str]:
        if not rooms:
            return []
        if (key := (frozenset(rooms), weight)) not in self.tags:
            tag = self.tags[key] = f"rooms {len(self.tags) + 1}"
            codes = [self.problem.rooms[room].code for room in rooms]
            if len(codes) == 1:
                self._space("ActivityTagPreferredRoom", weight, Activity_Tag=tag, Room=codes)
            else:
                self._space(
                    "ActivityTagPreferredRooms",
                    weight,
                    Activity_Tag=tag,
                    Number_of_Preferred_Rooms=len(codes),
                    Preferred_Room=codes,
                )
        return [self.tags[key]]

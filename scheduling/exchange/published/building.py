"""An Edition from a term and its timetable."""

from collections import defaultdict
from collections.abc import Iterator

from scheduling.exchange.courses import ancestors, lead_of, settled
from scheduling.exchange.data import FORBIDDEN, CourseData, Listing, TermData
from scheduling.exchange.published.edition import Edition, Room
from scheduling.exchange.published.meeting import (
    COURSE,
    FACULTY,
    GROUP,
    PLAIN,
    PROFESSOR,
    ROOM,
    Meeting,
    Particulars,
    Spot,
)
from scheduling.wording.notes import subject_label
from solver.bundles import unplaced_blocks
from solver.occupancy import minutes_of
from solver.problem import Problem, Timetable


def make_edition(
    data: TermData, problem: Problem, timetable: Timetable, professor_rows: dict[str, int]
) -> Edition:
    """Takes only what readers may see: no address, request or availability of a person."""
    by_code = {course.code: course for course in data.courses}
    courses = [_timeless(course, by_code) for course in settled(data.courses)]
    meetings = []
    for index, (block, at) in enumerate(zip(problem.blocks, timetable, strict=True)):
        if at is not None:
            course, choices = courses[block.course], problem.course_of(index).weeks
            room = "" if at.room is None else data.rooms[at.room].code
            time = data.days[at.day], *minutes_of(problem, index, at)
            meeting = Meeting._make((*time, course.course, room, *course[5:9], block.key))
            if choices or course.detail is not PLAIN:
                meeting = meeting.having(*course.detail, weeks=choices[at.choice].text if choices else "")
            meetings.append(meeting)
    unplaced = {courses[problem.blocks[block].course] for block in unplaced_blocks(problem, timetable)}
    return Edition(
        term=data.name,
        first_day=data.first_day,
        last_day=data.last_day,
        time_zone=data.time_zone,
        days=data.days,
        periods=data.periods,
        holidays=dict(data.holidays),
        rooms={
            room.code: Room(
                room.code,
                room.building,
                room.capacity,
                room.type,
                room.features,
                tuple(mark[:3] for mark in room.marks if mark.level == FORBIDDEN),
            )
            for room in data.rooms
        },
        names={
            ROOM: {room.code: room.code for room in data.rooms},
            GROUP: {group.code: group.name or group.code for group in data.groups},
            PROFESSOR: {person.code: person.name or person.code for person in data.professors},
            COURSE: {
                code: name or code for m in courses for code, name in ((m.course, m.name), *m.detail.also)
            },
            FACULTY: {course.faculty: course.faculty for course in data.courses if course.faculty},
        },
        meetings=tuple(sorted(_with_spots(meetings))),
        changes=(),
        dates={},
        unplaced=tuple(sorted(unplaced)),
        professor_rows=professor_rows,
        shared_rooms=tuple(sorted(room.code for room in data.rooms if room.shared)),
        subjects={c.code: text for c in data.courses if (text := subject_label(c.subject, c.code, c.name))},
    )


def _timeless(course: CourseData, courses: dict[str, CourseData]) -> Meeting:
    """What all of a course's meetings share. A part with no name of its own has its parent's."""
    line = [courses[code] for code in ancestors(course, courses)]
    name = next((each.name for each in (course, *line) if each.name), "")
    detail = Particulars(
        venue=course.place,
        kind=course.kind,
        part_of=course.part_of,
        under=tuple(code for each in line for code in (each.code, *dict(each.also))),
        also=tuple(Listing(code, other or name) for code, other in course.also),
        is_patterned=bool(course.meeting_pattern),
        lead=lead_of(course, courses),
    )
    plain = Meeting(0, 0, 0, course.code, "", name, course.faculty, course.professors, course.groups, "")
    return plain.having(*detail)


def _with_spots(meetings: list[Meeting]) -> Iterator[Meeting]:
    seconds = defaultdict(list)
    for meeting in sorted(meeting for meeting in meetings if meeting.detail.lead):
        seconds[meeting.occasion].append(meeting)
    for meeting in meetings:
        if not meeting.detail.lead and (others := seconds.pop(meeting.occasion, None)):
            spots = tuple(Spot(each.room, each.detail.venue) for each in (meeting, *others))
            yield from (each.having(spots=spots) for each in (meeting, *others))
        elif not meeting.detail.lead:
            yield meeting
    # Their leads are unplaced, so no other meeting shows them.
    yield from (meeting.having(lead="") for others in seconds.values() for meeting in others)

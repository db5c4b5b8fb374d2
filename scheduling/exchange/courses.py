"""What follows for a course from its parent and its pattern, and what must hold between courses.

Forms and files both end with `conform` and `course_faults`.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.blocks import lengths_of, reblock, refitted
from scheduling.exchange.data import BlockData, CourseData, PatternRow, TermData
from scheduling.exchange.patterns import is_open, longest_shape, rows_for
from scheduling.exchange.published.calendar import Calendar, dateless_days
from scheduling.wording._lengths import blocks_text
from scheduling.wording.names import error_text, fold
from solver.errors import InputError, gettext_noop
from solver.problem import Relation, Week
from solver.rule_names import RelationName
from solver.weeks import Weeks, parse_weeks, week_count


class CourseFault(NamedTuple):
    """`field` is one of CourseData. The sentence does not name the course."""

    course: str
    field: str
    text: str


def conform(data: TermData, before: Sequence[CourseData] = ()) -> TermData:
    """Give each course of any shape its pattern's blocks, and each second room its parent's times.

    `before` has the courses as they were, if some have lost blocks since: their second rooms lose the same.
    """
    week, patterns = Week(data.days, data.periods), {pattern.code: pattern for pattern in data.patterns}
    longest = cache(lambda name: longest_shape(patterns[name], week) if name in patterns else ())
    given = {course.code: course for course in data.courses}
    had = {course.code: course.blocks for course in (*data.courses, *before)}

    def shaped(course: CourseData, lengths: Sequence[int], lead: Sequence[BlockData] = ()) -> CourseData:
        if not lengths or list(lengths) == [block.length for block in course.blocks]:
            return course
        if course.meeting_pattern:
            return replace(course, blocks=refitted(course.blocks, lengths, lead))
        return replace(course, blocks=reblock(course.blocks, lengths))

    leads = _leads(given)
    free = (c for c in data.courses if c.any_shape and c.code not in leads)
    courses = given | {c.code: shaped(c, longest(c.meeting_pattern)) for c in free}
    for code in leads:
        lead = courses[leads[code].code]
        lengths = [block.length for block in lead.blocks]
        courses[code] = shaped(_timed_as(courses[code], lead), lengths, had[lead.code])
    return replace(data, courses=tuple(courses.values()))


def course_faults(data: TermData) -> Iterator[CourseFault]:
    """For data that holds the parents, and the other codes, that matter to its courses."""
    week, count = Week(data.days, data.periods), week_count(data.first_day, data.last_day)
    courses = {course.code: course for course in data.courses}
    patterns = {pattern.code: pattern for pattern in data.patterns}
    # Readers search without case or accents, so those do not make a second code another.
    users = {fold(code): code for code in courses}

    @cache
    def misfit(name: str, lengths: tuple[int, ...], any_shape: bool) -> str:
        values = {"pattern": name, "blocks": blocks_text(week, lengths)}
        if name not in patterns:
            return _("There is no pattern called “%(pattern)s”.") % values
        if not longest_shape(patterns[name], week):
            return _("No time of the pattern “%(pattern)s” is within the term's days and periods.") % values
        if not rows_for(patterns[name], week, lengths, any_shape):
            return _("No time of the pattern “%(pattern)s” has the blocks %(blocks)s.") % values
        return ""

    for course in data.courses:
        code, lengths = course.code, lengths_of(course)
        try:
            parse_weeks(course.weeks, count)
        except InputError as error:
            yield CourseFault(code, "weeks", error_text(error))
        if course.meeting_pattern and (text := misfit(course.meeting_pattern, lengths, course.any_shape)):
            yield CourseFault(code, "meeting_pattern", text)
        if course.part_of and course.part_of not in courses:
            yield CourseFault(code, "part_of", _("There is no course %(code)s.") % {"code": course.part_of})
        elif code in (line := ancestors(course, courses)):
            text = _("A course cannot be a part of itself: %(chain)s.") % {"chain": " → ".join([code, *line])}
            yield CourseFault(code, "part_of", text)
        if course.with_parent and not course.part_of:
            yield CourseFault(code, "with_parent", _("Only a part can meet at the same time as its course."))
        for other, _name in course.also:
            if fold(other) in users:
                text = _("The code %(code)s is already in use, by the course %(course)s.")
                yield CourseFault(code, "also", text % {"code": other, "course": users[fold(other)]})
            users.setdefault(fold(other), code)


def break_fault(course: CourseData, rows: Sequence[PatternRow], data: TermData) -> CourseFault | None:
    """If the term's breaks close all the `rows` that it can take."""
    week = Week(data.days, data.periods)
    if any(is_open(row, week, data.marks) for row in rows):
        return None
    text = _("Each time of the pattern “%(pattern)s” that fits falls in a break of the term.")
    return CourseFault(course.code, "meeting_pattern", text % {"pattern": course.meeting_pattern})


def lead_of(course: CourseData, courses: Mapping[str, CourseData]) -> str:
    """The code of a second room's nearest ancestor that is none, or not in `courses`. Blank for others."""
    if not course.with_parent:
        return ""
    line = [course, *(courses[code] for code in ancestors(course, courses))]
    return next((each.code for each in line if not each.with_parent), line[-1].part_of)


def ancestors(course: CourseData, courses: Mapping[str, CourseData]) -> list[str]:
    """Its parent first. A circle is followed once round."""
    found: dict[str, None] = {}
    while course.part_of in courses and course.part_of not in found:
        found[course.part_of] = None
        course = courses[course.part_of]
    return list(found)


def week_choices(course: CourseData, count: int) -> tuple[Weeks, ...]:
    try:
        return parse_weeks(course.weeks, count)
    except InputError:
        text = gettext_noop("%(course)s meets in the weeks %(weeks)s, and the term's last week is %(count)s.")
        raise InputError(text, course=course.code, weeks=course.weeks, count=count) from None


def days_without_dates(data: TermData, choices: Sequence[Weeks]) -> list[int]:
    """The term's weekdays that have no date in any of a course's choices of weeks."""
    if not (choices and data.first_day and data.last_day):
        return []
    calendar = Calendar(data.first_day, data.last_day, None, frozenset(day for day, _name in data.holidays))
    return [day for day in data.days if all(day in dateless_days(calendar, each.mask) for each in choices)]


def settled(courses: Sequence[CourseData]) -> Iterator[CourseData]:
    """As the solver sees them: who is in two rooms of one class is there once, and it is spread once."""
    leads = _leads({course.code: course for course in courses})
    present = {lead.code: (set(lead.professors), set(lead.groups)) for lead in leads.values()}
    for course in courses:
        if lead := leads.get(course.code):
            professors, groups = present[lead.code]
            course = replace(
                _timed_as(course, lead),
                professors=tuple(code for code in course.professors if code not in professors),
                groups=tuple(code for code in course.groups if code not in groups),
                min_days=0,
            )
            professors.update(course.professors)
            groups.update(course.groups)
        yield course


def block_numbers(courses: Sequence[CourseData]) -> dict[str, range]:
    """By course code, as the Problem has them."""
    ends = accumulate(len(course.blocks) for course in courses)
    return {c.code: range(end - len(c.blocks), end) for c, end in zip(courses, ends, strict=True)}


def relations_of(courses: Sequence[CourseData]) -> tuple[Relation, ...]:
    """Between each part and its parent, with the blocks numbered in the order of `courses`."""
    blocks, found = block_numbers(courses), []
    for part in (course for course in courses if course.part_of in blocks):
        parent, own = blocks[part.part_of], blocks[part.code]
        if part.with_parent:
            found += [
                Relation(RelationName.SAME_TIME, ((a,), (b,))) for a, b in zip(parent, own, strict=False)
            ]
        else:
            found.append(Relation(RelationName.NOT_OVERLAP, (tuple(parent), tuple(own))))
    return tuple(found)


def _leads(courses: Mapping[str, CourseData]) -> dict[str, CourseData]:
    """By the code of each second room that has one. In a circle of them, none has."""
    found = ((code, courses.get(lead_of(c, courses))) for code, c in courses.items() if c.with_parent)
    return {code: lead for code, lead in found if lead and not lead.with_parent}


def _timed_as(course: CourseData, lead: CourseData) -> CourseData:
    return replace(course, weeks=lead.weeks, meeting_pattern=lead.meeting_pattern, any_shape=lead.any_shape)

"""Each rule's sentence."""

from dataclasses import replace
from typing import assert_never

from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.wording import notes
from scheduling.wording._lengths import classes_name, length_name
from scheduling.wording.breaches import breach_sentence
from scheduling.wording.findings import requested
from scheduling.wording.notes import course_name, days_count, listed, name_of, sentence
from solver.evaluate import Violation, day_units
from solver.occupancy import blocks_of, minutes_of, span_of, weeks_of
from solver.problem import Kind, Placement, Placements, Problem
from solver.rules import Rule
from solver.weeks import alike_weeks

# They judge a day by its worst week.
_OF_A_DAY = (Rule.DAILY_LOAD, Rule.GAPS, Rule.PROFESSOR_GAPS, Rule.ISOLATED, Rule.LUNCH, Rule.TRAVEL)


def sentence_of(problem: Problem, timetable: Placements, violation: Violation) -> str:
    rule, count = violation.rule, violation.units
    if rule is Rule.LIMIT or rule is Rule.RELATION or rule is Rule.PREFERENCE:
        return breach_sentence(problem, timetable, violation)
    placed = {block: p for block in violation.blocks if (p := timetable[block]) is not None}
    days, who = len({p.day for p in placed.values()}), name_of(problem, violation.kind, violation.index)
    # As a sentence has it: Spanish writes its days in lower case.
    day = str(WEEKDAYS[problem.week.days[min(violation.day or 0, len(problem.week.days) - 1)]])
    if rule in _OF_A_DAY and (weeks := _worst_weeks(problem, timetable, violation)):
        day = f"{day} ({weeks})"
    fields: dict[str, object] = {"who": who, "day": day, "days": days_count(days), "count": count}
    # A course with nothing placed can only be short of days.
    if placed:
        block, at = [*placed.items()][-1]
        item = problem.blocks[block]
        course, span = problem.courses[item.course], span_of(problem, block, at)
        fields |= {
            "course": course_name(problem, block),
            "time": notes.when_of(problem, block, at),
            "place": notes.place_of(problem, block, at),
        }
        if rule in (Rule.CAPACITY, Rule.ROOM_REQUEST):
            # All of a course's blocks in one room may be told together.
            in_order = sorted(placed.items(), key=lambda pair: pair[1][:2])
            fields["time"] = listed(notes.when_of(problem, *pair) for pair in in_order)
    match rule:
        case Rule.PROFESSOR_CLASH | Rule.GROUP_CLASH | Rule.ROOM_CLASH:
            text = _("On %(time)s, %(course)s needs %(who)s at the same time as %(others)s.")
            fields["others"] = listed(course_name(problem, other) for other in violation.blocks[:-1])
        case Rule.OTHER_TERM:
            text = _("On %(time)s, %(course)s needs %(who)s at the same time as %(others)s.")
            fields["others"] = notes.holders(problem.holds_on(violation.kind, violation.index, span))
        case Rule.COURSE_CLASH:
            text = _("Two blocks of %(course)s overlap on %(time)s.")
        case Rule.WRONG_ROOM if at.room is None:
            text = _("%(course)s needs a room on %(time)s, and has none.")
        case Rule.WRONG_ROOM if not course.needs_room:
            text = _("%(course)s needs no room, but holds %(who)s on %(time)s.")
        case Rule.WRONG_ROOM:
            text = _("On %(time)s, %(course)s is in %(who)s, which is not of its type or not in its space.")
        case Rule.OUTSIDE_WEEK:
            text = _("A block of %(course)s runs past the end of the day or of the week.")
        case Rule.FORBIDDEN:
            text = _("%(course)s is on %(time)s, which is forbidden for %(who)s.")
        case Rule.PIN if at.room is None and item.pinned_room is not None:
            text = _("%(course)s is pinned to a room, and has none on %(time)s.")
        case Rule.PIN:
            text = _("%(course)s is pinned, and %(place)s is not where its pin says.")
        case Rule.CAPACITY:
            text = _("%(course)s has %(students)s, and on %(time)s it is in %(who)s, which has %(seats)s.")
            seats = problem.rooms[at.room or 0].capacity
            fields |= {"students": notes.students_count(course.students), "seats": notes.seats_count(seats)}
        case Rule.SAME_ROOM:
            text = _("%(course)s meets in more than one room: %(rooms)s.")
            fields["rooms"] = listed(
                problem.rooms[p.room].code for p in placed.values() if p.room is not None
            )
        case Rule.AVOID if is_dateless(problem, timetable, violation):
            return never_meets(course_name(problem, block), notes.when_of(problem, block, at))
        case Rule.AVOID:
            text = _("%(course)s is on %(time)s, which is marked “avoid” for %(who)s.")
            fields["who"] = _avoiding(problem, block, at)
        case Rule.PROFESSOR_FORBIDDEN:
            text = _("%(course)s is on %(time)s, which is forbidden for %(who)s.")
            theirs = (p for p in course.professors if problem.professors[p].forbidden & span)
            fields["who"] = listed(name_of(problem, Kind.PROFESSOR, professor) for professor in theirs)
        case Rule.ROOM_REQUEST:
            text = _("On %(time)s, %(course)s is in %(who)s, which does not meet its request (%(request)s).")
            fields["request"] = requested(problem, course)
        case Rule.BINDING_REQUEST:
            text = _("On %(time)s, %(course)s is in %(who)s, and it must have %(request)s.")
            binding = tuple(request for request in course.requests if request.binding)
            fields["request"] = requested(problem, replace(course, requests=binding))
        case Rule.SPREAD:
            text = _("%(who)s meets on %(days)s, and should be spread over %(wanted)s.")
            fields["wanted"] = days + count
        case Rule.DAILY_LOAD:
            text = _("On %(day)s, %(who)s is %(hours)s over the daily limit.")
            fields["hours"] = notes.hours_count(count)
        case Rule.GAPS | Rule.PROFESSOR_GAPS:
            text = _("On %(day)s, %(who)s waits %(periods)s between lectures.")
            fields["periods"] = length_name(problem.week, count)
        case Rule.ISOLATED:
            text = _("On %(day)s, %(who)s has %(lectures)s with no other before or after.")
            fields["lectures"] = classes_name(problem.week, count)
        case Rule.LUNCH:
            text = _("On %(day)s, %(who)s has no free period at lunchtime.")
        case Rule.MAX_DAYS:
            text = _("%(who)s teaches on %(days)s, and the most wanted is %(wanted)s.")
            fields["wanted"] = days - count
        case Rule.TRAVEL:
            text = ngettext(
                "On %(day)s, %(who)s has %(count)s change between distant buildings with no time to walk.",
                "On %(day)s, %(who)s has %(count)s changes between distant buildings with no time to walk.",
                count,
            )
        case Rule.PATTERN if course.pattern:
            text = _("%(course)s is not at one of the times of its pattern, “%(pattern)s”.")
            fields["pattern"] = course.pattern
        case Rule.PATTERN:
            text = _("%(course)s has no pattern, and on %(time)s it does not keep to the periods.")
        case Rule.WEEKS:
            text = _("The blocks of %(course)s do not all meet in the same weeks.")
        case Rule.NOT_OVERLAP:
            text = _("On %(time)s, %(course)s overlaps %(other)s, of which it is a part.")
            fields["other"] = course_name(problem, violation.blocks[0])
        case Rule.SAME_TIME:
            text = _("%(course)s is on %(time)s, and must be at the same time as %(other)s.")
            fields["other"] = course_name(problem, violation.blocks[0])
        case Rule.SAME_START:
            text = _("%(course)s starts at more than one time: %(times)s.")
            starts = sorted({minutes_of(problem, *each).start for each in placed.items()})
            fields["times"] = listed(map(notes.clock, starts))
        case Rule.PATTERN_PENALTY:
            text = _("%(course)s is at a less wanted time of its pattern, “%(pattern)s”.")
            fields["pattern"] = course.pattern
        case _:
            assert_never(rule)
    return sentence(text, **fields)


def is_dateless(problem: Problem, timetable: Placements, violation: Violation) -> bool:
    """Whether it is about a block on a day that has no date in its course's weeks."""
    if violation.rule is not Rule.AVOID or (at := timetable[block := violation.blocks[0]]) is None:
        return False
    return bool(problem.course_of(block).dateless & span_of(problem, block, at))


def never_meets(course: str, time: str) -> str:
    text = _("%(course)s never meets on %(time)s: each such date is a holiday or outside the term.")
    return sentence(text, course=course, time=time)


def _worst_weeks(problem: Problem, timetable: Placements, violation: Violation) -> str:
    """Those in which somebody's day is as bad as the violation says. Blank if that is every week."""
    rule, units, _blocks, kind, index, day = violation
    if index is None or day is None:
        return ""
    placed = {b: at for b in blocks_of(problem, kind, index) if (at := timetable[b]) and at.day == day}
    masks = {block: weeks_of(problem, block, at) for block, at in placed.items()}
    worst = 0
    for weeks in alike_weeks(masks.values(), problem.week_count):
        present = {block: at for block, at in placed.items() if masks[block] & weeks}
        if present and (rule, units) in day_units(problem, kind, day, present):
            worst |= weeks
    return notes.some_weeks(problem, worst)


def _avoiding(problem: Problem, block: int, at: Placement) -> str:
    index = problem.blocks[block].course
    course = problem.courses[index]
    marks: list[tuple[Kind, int | None, int]] = [
        *((Kind.PROFESSOR, p, problem.professors[p].avoid) for p in course.professors),
        *((Kind.GROUP, g, problem.groups[g].avoid) for g in course.groups),
        (Kind.ROOM, at.room, 0 if at.room is None else problem.rooms[at.room].avoid),
        (Kind.COURSE, index, course.avoid),
        (Kind.ALL, None, problem.week.avoid),
    ]
    return listed(
        name_of(problem, kind, who) for kind, who, mask in marks if mask & span_of(problem, block, at)
    )

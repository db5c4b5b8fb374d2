"""A diagnosis in words: who and what, the numbers, and the smallest remedy."""

from collections.abc import Callable, Iterable

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.wording.notes import (
    Note,
    code_of,
    course_codes,
    course_name,
    days_count,
    holders,
    hours_count,
    lectures_count,
    listed,
    name_of,
    periods_count,
    seats_count,
    sentence,
    students_count,
    time_of,
    times_of,
)
from solver.diagnosis import Finding, Issue, Opening
from solver.occupancy import blocks_of
from solver.problem import Course, Hold, Kind, Problem, Slots

# What is wrong, and what to do about it.
Words = tuple[str, str]
PINS = (Issue.PINNED_ROOM_UNFIT, Issue.PINNED_TIME_CLOSED, Issue.PINS_CLASH, Issue.PINS_LEAVE_NO_TIME)
_SHORT_OF_TIME = (
    Issue.NO_STRETCH,
    Issue.PINS_LEAVE_NO_TIME,
    Issue.OVERLOAD,
    Issue.ROOM_OVERLOAD,
    Issue.FEW_DAYS,
    Issue.LONG_DAYS,
)


def describe_finding(problem: Problem, finding: Finding) -> Note:
    text, remedy = WORDS[finding.issue](problem, finding)
    if problem.holds and finding.issue in _SHORT_OF_TIME and (holds := _holds_behind(problem, finding)):
        text += " " + _("Some of the time is taken by %(others)s.") % {"others": holders(holds)}
    kind, owner = finding.openings[0][:2] if finding.openings else (finding.kind, finding.owner)
    pinned = problem.blocks[finding.blocks[-1]].key if finding.issue in PINS else ""
    return Note(text, remedy, kind, code_of(problem, kind, owner), finding.impossible, pinned)


def open_periods(problem: Problem, openings: Iterable[Opening]) -> str:
    parts, holds = [], []
    for kind, who, periods in openings:
        holds += problem.holds_on(kind, who, periods)
        if forbidden := _forbidden_part(problem, Opening(kind, who, periods)):
            fields = {"times": times_of(problem.week, forbidden), "who": name_of(problem, kind, who)}
            parts.append(_("%(times)s for %(who)s") % fields)
    steps = [_("Open %(periods)s.") % {"periods": "; ".join(dict.fromkeys(parts))}] if parts else []
    if holds:
        steps.append(_("Move %(others)s, and publish there again.") % {"others": holders(holds)})
    return " ".join(steps)


def _forbidden_part(problem: Problem, opening: Opening) -> Slots:
    """The rest of it is only taken by another term."""
    kind, owner, periods = opening
    if owner is None or not problem.holds_on(*opening):
        return periods
    if kind is Kind.ROOM:
        return periods & problem.rooms[owner].forbidden
    return 0 if problem.rules.professor_forbidden_soft else periods & problem.professors[owner].forbidden


def _holds_behind(problem: Problem, finding: Finding) -> list[Hold]:
    """What other terms have of the blocks' professors, and of their rooms where that leaves them none."""
    week = problem.week.everything
    periods = {(Kind.ROOM, room): week for room in finding.rooms}
    for block in (problem.blocks[index] for index in finding.blocks):
        periods |= {
            (Kind.PROFESSOR, professor): week for professor in problem.courses[block.course].professors
        }
        if not finding.rooms:
            rooms, roomless = problem.allowed_rooms(block), week
            for room in rooms:
                roomless &= problem.rooms[room].closed
            for room in rooms if roomless else ():
                periods[Kind.ROOM, room] = periods.get((Kind.ROOM, room), 0) | roomless
    return [hold for owner, within in periods.items() for hold in problem.holds_on(*owner, within)]


def requested(problem: Problem, course: Course) -> str:
    rooms = [problem.rooms[request.room].code for request in course.requests if request.room is not None]
    return listed(rooms + sorted(feature for request in course.requests for feature in request.features))


def _who(problem: Problem, finding: Finding) -> str:
    return name_of(problem, finding.kind, finding.owner)


def _no_room(problem: Problem, finding: Finding) -> Words:
    course = problem.courses[finding.owner]
    if course.room_type:
        text = _("%(course)s needs a room of type “%(type)s”, and its space has none.")
        remedy = _("Change its room type or its space, or add such a room.")
    else:
        text = _("%(course)s needs a room, and its space has none.")
        remedy = _("Move it to another space, or add a room to this one.")
    return sentence(text, course=_who(problem, finding), type=course.room_type), remedy


def _too_small(problem: Problem, finding: Finding) -> Words:
    if problem.blocks[finding.blocks[0]].pinned_room is not None:
        text = _("%(course)s has %(students)s, and is pinned to %(room)s, which has %(seats)s.")
        remedy = _("Take the pin off, or lower the number of students by %(missing)s.")
    elif problem.courses[finding.owner].requests:
        text = _(
            "%(course)s has %(students)s, "
            "and %(room)s, the largest room that meets its request, has %(seats)s."
        )
        remedy = _("Change the request, or lower the number of students by %(missing)s.")
    else:
        text = _(
            "No room is large enough for %(course)s: "
            "it has %(students)s, and %(room)s, the largest, has %(seats)s."
        )
        remedy = _(
            "Lower the number of students by %(missing)s, split the course, or choose another room type."
        )
    fields = {
        "course": _who(problem, finding),
        "students": students_count(finding.needed),
        "room": problem.rooms[finding.rooms[0]].code,
        "seats": seats_count(finding.available),
        "missing": finding.needed - finding.available,
    }
    return sentence(text, **fields), sentence(remedy, **fields)


def _request_unmet(problem: Problem, finding: Finding) -> Words:
    fields = {"course": _who(problem, finding), "request": requested(problem, problem.courses[finding.owner])}
    if finding.rooms:
        text = _("%(course)s is pinned to %(room)s, which does not meet its approved request (%(request)s).")
        room = problem.rooms[finding.rooms[0]].code
        return sentence(text, room=room, **fields), _("Take the pin off, or change the request.")
    text = _("No room that %(course)s may use meets its approved request (%(request)s).")
    return sentence(text, **fields), _("Change the request, or the course's room type or space.")


def _pinned_room(problem: Problem, finding: Finding) -> Words:
    text = _("%(course)s is pinned to %(room)s, which is not of its type or not in its space.")
    room = problem.rooms[finding.rooms[0]].code
    return sentence(text, course=_who(problem, finding), room=room), _("Take the pin off.")


def _longer_than_day(problem: Problem, finding: Finding) -> Words:
    text = _("%(course)s has a block of %(length)s, and a day has only %(day)s.")
    lengths = {"length": periods_count(finding.needed), "day": periods_count(finding.available)}
    return sentence(text, course=_who(problem, finding), **lengths), _("Split it into shorter blocks.")


def _no_time(problem: Problem, finding: Finding) -> Words:
    if finding.issue is Issue.NO_STRETCH and finding.available:
        text = _("%(course)s has a block of %(length)s, and its longest free stretch is %(longest)s.")
    elif finding.issue is Issue.NO_STRETCH:
        text = (
            _("%(course)s has no free period.")
            if problem.holds and _holds_behind(problem, finding)
            else _(
                "%(course)s has no free period: "
                "each one is forbidden for somebody or something that it needs."
            )
        )
    elif finding.available:
        text = _(
            "%(professors)s teach %(course)s together, but are free together for only %(longest)s "
            "in a row, and it has a block of %(length)s."
        )
    else:
        text = _("%(professors)s teach %(course)s together, but have no free time in common.")
    professors = problem.courses[finding.owner].professors
    return sentence(
        text,
        course=_who(problem, finding),
        professors=listed(name_of(problem, Kind.PROFESSOR, professor) for professor in professors),
        length=periods_count(finding.needed),
        longest=periods_count(finding.available),
    ), open_periods(problem, finding.openings)


def _pinned_time(problem: Problem, block: int) -> str:
    day, start = problem.blocks[block].pinned_time or (0, 0)
    return time_of(problem.week, day, start, problem.blocks[block].length)


def _pinned_closed(problem: Problem, finding: Finding) -> Words:
    fields = {"course": _who(problem, finding), "time": _pinned_time(problem, finding.blocks[0])}
    if not finding.openings:
        text = _("%(course)s is pinned so late that its block runs past the end of the day.")
        return sentence(text, **fields), _("Take the pin off.")
    if held := next((opening for opening in finding.openings if problem.holds_on(*opening)), None):
        who, fields["others"] = name_of(problem, held.kind, held.owner), holders(problem.holds_on(*held))
        text = _("%(course)s is pinned to %(time)s, when %(who)s is busy with %(others)s.")
    else:
        who = listed(name_of(problem, kind, owner) for kind, owner, _periods in finding.openings)
        text = _("%(course)s is pinned to %(time)s, which is forbidden for %(who)s.")
    remedies = open_periods(problem, finding.openings), _("Or take the pin off.")
    return sentence(text, who=who, **fields), " ".join(remedies)


def _pins_clash(problem: Problem, finding: Finding) -> Words:
    one, other = finding.blocks
    if finding.kind is Kind.COURSE:
        text = _("Two blocks of %(one)s are pinned to times that overlap: %(time)s and %(other_time)s.")
    else:
        text = _("%(one)s is pinned to %(time)s and %(other)s to %(other_time)s, and both need %(who)s.")
    return sentence(
        text,
        one=course_name(problem, one),
        other=course_name(problem, other),
        time=_pinned_time(problem, one),
        other_time=_pinned_time(problem, other),
        who=_who(problem, finding),
    ), _("Take one of the two pins off.")


def _pins_leave_no_time(problem: Problem, finding: Finding) -> Words:
    text = _("Pinned blocks of %(others)s leave %(course)s no time for its block of %(length)s.")
    return sentence(
        text,
        others=course_codes(problem, finding.blocks[1:]),
        course=_who(problem, finding),
        length=periods_count(finding.needed),
    ), _("Take a pin off, or open more periods for the course.")


def _overload(problem: Problem, finding: Finding) -> Words:
    missing = finding.needed - finding.available
    who, courses = _who(problem, finding), course_codes(problem, finding.blocks)
    if finding.length > 1:
        return _fragmented(finding, who, courses)
    if finding.kind is Kind.COURSE or len(finding.blocks) == len(
        blocks_of(problem, finding.kind, finding.owner)
    ):
        text = ngettext(
            "%(who)s has %(lectures)s and %(count)s open period.",
            "%(who)s has %(lectures)s and %(count)s open periods.",
            finding.available,
        )
    else:
        text = ngettext(
            "%(who)s has %(lectures)s, of %(courses)s, that can only use the same %(count)s period.",
            "%(who)s has %(lectures)s, of %(courses)s, that can only use the same %(count)s periods.",
            finding.available,
        )
    if finding.openings:
        remedy = ngettext(
            "Open %(count)s more period for %(who)s, or take %(count)s lecture away.",
            "Open %(count)s more periods for %(who)s, or take %(count)s lectures away.",
            missing,
        ) % {"count": missing, "who": name_of(problem, *finding.openings[0][:2])}
    else:
        remedy = _("Take %(lectures)s away, or give these courses more periods.") % {
            "lectures": lectures_count(missing)
        }
    lectures = lectures_count(finding.needed)
    return sentence(text, who=who, lectures=lectures, courses=courses, count=finding.available), remedy


def _fragmented(finding: Finding, who: str, courses: str) -> Words:
    text = _(
        "The blocks of %(courses)s need %(needed)s stretches of %(length)s, "
        "and the open time of %(who)s holds only %(available)s."
    )
    numbers = {"needed": finding.needed, "available": finding.available}
    remedy = ngettext(
        "Open %(count)s more such stretch, or split a long block.",
        "Open %(count)s more such stretches, or split long blocks.",
        missing := finding.needed - finding.available,
    )
    length = periods_count(finding.length)
    return sentence(text, who=who, courses=courses, length=length, **numbers), remedy % {"count": missing}


def _room_overload(problem: Problem, finding: Finding) -> Words:
    rooms = ngettext("room %(rooms)s", "rooms %(rooms)s", len(finding.rooms))
    rooms %= {"rooms": listed(problem.rooms[room].code for room in finding.rooms)}
    courses = course_codes(problem, finding.blocks)
    if finding.length > 1:
        return _fragmented(finding, rooms, courses)
    if finding.impossible:
        text = _(
            "%(lectures)s, of %(courses)s, can only be held in %(rooms)s, with %(periods)s open to them."
        )
    else:
        text = _(
            "%(lectures)s, of %(courses)s, have their seats and requests only in %(rooms)s, "
            "with %(periods)s open to them."
        )
    remedy = _(
        "Find %(periods)s more: add a room or open its hours, or let some of these courses use other rooms."
    )
    return sentence(
        text,
        lectures=lectures_count(finding.needed),
        courses=courses,
        rooms=rooms,
        periods=periods_count(finding.available),
    ), remedy % {"periods": periods_count(finding.needed - finding.available)}


def _few_days(problem: Problem, finding: Finding) -> Words:
    text = _("%(course)s should be spread over %(wanted)s, and can use only %(days)s.")
    if finding.available == len(finding.blocks):
        remedy = _("Lower its minimum days to %(count)s, or split it into more blocks.")
    else:
        remedy = _("Lower its minimum days to %(count)s, or open another day for it.")
    days = {"wanted": days_count(finding.needed), "days": days_count(finding.available)}
    return sentence(text, course=_who(problem, finding), **days), remedy % {"count": finding.available}


def _long_days(problem: Problem, finding: Finding) -> Words:
    text = _("%(who)s has %(hours)s a week, and the daily limit allows %(allowed)s on the open days.")
    hours = {"hours": hours_count(finding.needed), "allowed": hours_count(finding.available)}
    remedy = _("Open another day, or take %(hours)s away.")
    return sentence(text, who=_who(problem, finding), **hours), remedy % {
        "hours": hours_count(finding.needed - finding.available)
    }


WORDS: dict[Issue, Callable[[Problem, Finding], Words]] = {
    Issue.NO_ROOM: _no_room,
    Issue.ROOM_TOO_SMALL: _too_small,
    Issue.REQUEST_UNMET: _request_unmet,
    Issue.PINNED_ROOM_UNFIT: _pinned_room,
    Issue.LONGER_THAN_DAY: _longer_than_day,
    Issue.NO_COMMON_TIME: _no_time,
    Issue.NO_STRETCH: _no_time,
    Issue.PINNED_TIME_CLOSED: _pinned_closed,
    Issue.PINS_CLASH: _pins_clash,
    Issue.PINS_LEAVE_NO_TIME: _pins_leave_no_time,
    Issue.OVERLOAD: _overload,
    Issue.ROOM_OVERLOAD: _room_overload,
    Issue.FEW_DAYS: _few_days,
    Issue.LONG_DAYS: _long_days,
}

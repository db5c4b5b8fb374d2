"""A diagnosis in words: who and what, the numbers, and the smallest remedy."""

from collections.abc import Callable, Iterable

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.wording._lengths import classes_name, in_whole_hours, length_name
from scheduling.wording.names import weeks_name
from scheduling.wording.notes import (
    Note,
    code_of,
    course_codes,
    course_name,
    day_and_hours,
    days_count,
    holders,
    hours_count,
    listed,
    name_of,
    seats_count,
    sentence,
    some_weeks,
    students_count,
    time_of,
    times_of,
)
from solver.diagnosis import Finding, Issue, Opening
from solver.diagnosis.reach import pinned_rows
from solver.occupancy import blocks_of
from solver.problem import Course, Hold, Kind, Problem, Slots

# What is wrong, and what to do about it.
Words = tuple[str, str]
PINS = (
    Issue.PINNED_ROOM_UNFIT,
    Issue.PINNED_TIME_CLOSED,
    Issue.PINS_CLASH,
    Issue.PINS_LEAVE_NO_TIME,
    Issue.PINS_OFF_PATTERN,
    Issue.PINNED_WEEKS_DIFFER,
    Issue.PART_PINNED_ON_PARENT,
)
_SHORT_OF_TIME = (
    Issue.NO_STRETCH,
    Issue.PINS_LEAVE_NO_TIME,
    Issue.OVERLOAD,
    Issue.ROOM_OVERLOAD,
    Issue.FEW_DAYS,
    Issue.LONG_DAYS,
    Issue.PATTERN_CLOSED,
    Issue.PATTERN_OVERLOAD,
    Issue.PART_NO_TIME,
    Issue.SECOND_ROOM_NO_TIME,
    Issue.NO_SECOND_ROOM,
)


def describe_finding(problem: Problem, finding: Finding) -> Note:
    text, remedy = WORDS[finding.issue](problem, finding)
    if weeks := some_weeks(problem, finding.weeks):
        text += " " + _("That is in %(weeks)s.") % {"weeks": weeks}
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
    lengths = {
        "length": length_name(problem.week, finding.needed),
        "day": length_name(problem.week, finding.available),
    }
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
        length=length_name(problem.week, finding.needed),
        longest=length_name(problem.week, finding.available),
    ), open_periods(problem, finding.openings)


def _pinned_time(problem: Problem, index: int) -> str:
    """With every day of its pattern's row, if the course's pins leave only one."""
    block, course = problem.blocks[index], problem.course_of(index)
    day, start = block.pinned_time or (0, 0)
    if len(rows := pinned_rows(problem, block.course)) == 1:
        time = day_and_hours(problem.week, *rows[0][:3])
    elif block.pinned_start is None:
        time = time_of(problem.week, day, start, block.length)
    else:
        time = day_and_hours(problem.week, (day,), block.pinned_start, block.pinned_end)
    choice = 0 if len(course.weeks) == 1 else block.pinned_choice
    return time if choice is None else f"{time} ({weeks_name(course.weeks[choice].text)})"


def _pinned_closed(problem: Problem, finding: Finding) -> Words:
    fields = {"course": _who(problem, finding), "time": _pinned_time(problem, finding.blocks[-1])}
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
    if pattern := problem.courses[finding.owner].pattern:
        text = _("Pinned blocks of %(others)s leave %(course)s no time of its pattern, “%(pattern)s”.")
    else:
        text = _("Pinned blocks of %(others)s leave %(course)s no time for its block of %(length)s.")
    return sentence(
        text,
        pattern=pattern,
        others=course_codes(problem, (b for b in finding.blocks if problem.blocks[b].pinned_time)),
        course=_who(problem, finding),
        length=length_name(problem.week, finding.needed),
    ), _("Take a pin off, or open more periods for the course.")


def _overload(problem: Problem, finding: Finding) -> Words:
    missing = finding.needed - finding.available
    who, courses = _who(problem, finding), course_codes(problem, finding.blocks)
    if finding.length > 1:
        return _fragmented(problem, finding, who, courses)
    is_all = len(finding.blocks) == len(blocks_of(problem, finding.kind, finding.owner))
    is_whole = finding.kind is Kind.COURSE or (
        is_all and not any(problem.course_of(b).pattern for b in finding.blocks)
    )
    hourly = in_whole_hours(problem.week)
    if not hourly:
        text = (
            _("%(who)s has %(lectures)s and only %(open)s open.")
            if is_whole
            else _("%(who)s has %(lectures)s, of %(courses)s, that can only use the same %(open)s.")
        )
    elif is_whole:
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
    if finding.openings and not hourly:
        remedy = _("Open %(length)s more for %(who)s, or take as much class away.") % {
            "length": length_name(problem.week, missing),
            "who": name_of(problem, *finding.openings[0][:2]),
        }
    elif finding.openings:
        remedy = ngettext(
            "Open %(count)s more period for %(who)s, or take %(count)s lecture away.",
            "Open %(count)s more periods for %(who)s, or take %(count)s lectures away.",
            missing,
        ) % {"count": missing, "who": name_of(problem, *finding.openings[0][:2])}
    else:
        remedy = _("Take %(lectures)s away, or give these courses more periods.") % {
            "lectures": classes_name(problem.week, missing)
        }
    lectures = classes_name(problem.week, finding.needed)
    available = {"count": finding.available, "open": length_name(problem.week, finding.available)}
    return sentence(text, who=who, lectures=lectures, courses=courses, **available), remedy


def _fragmented(problem: Problem, finding: Finding, who: str, courses: str) -> Words:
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
    length = length_name(problem.week, finding.length)
    return sentence(text, who=who, courses=courses, length=length, **numbers), remedy % {"count": missing}


def _rooms(problem: Problem, finding: Finding) -> str:
    text = ngettext("room %(rooms)s", "rooms %(rooms)s", len(finding.rooms))
    return text % {"rooms": listed(problem.rooms[room].code for room in finding.rooms)}


def _room_overload(problem: Problem, finding: Finding) -> Words:
    rooms, courses = _rooms(problem, finding), course_codes(problem, finding.blocks)
    if finding.length > 1:
        return _fragmented(problem, finding, rooms, courses)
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
        lectures=classes_name(problem.week, finding.needed),
        courses=courses,
        rooms=rooms,
        periods=length_name(problem.week, finding.available),
    ), remedy % {"periods": length_name(problem.week, finding.needed - finding.available)}


def _few_days(problem: Problem, finding: Finding) -> Words:
    text = _("%(course)s should be spread over %(wanted)s, and can use only %(days)s.")
    if problem.courses[finding.owner].pattern:
        remedy = _("Lower its minimum days to %(count)s, or choose another pattern.")
    elif finding.available == len(finding.blocks):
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


def _pattern_closed(problem: Problem, finding: Finding) -> Words:
    fields = {"course": _who(problem, finding), "pattern": problem.courses[finding.owner].pattern}
    if not finding.needed:
        text = _(
            "No time of the pattern “%(pattern)s” fits both the term's week and the blocks of %(course)s."
        )
        return sentence(text, **fields), _("Choose another pattern, or add a time to this one.")
    text = _("No time of the pattern “%(pattern)s” is open to %(course)s: each is closed for %(who)s.")
    names = [name_of(problem, kind, owner) for kind, owner, _periods in finding.closers]
    if len(names) > 1:
        text = _(
            "No time of the pattern “%(pattern)s” is open to %(course)s: each is closed for one of %(who)s."
        )
    remedies = open_periods(problem, finding.openings), _("Or choose another pattern.")
    return sentence(text, who=listed(names), **fields), " ".join(remedies)


def _pins_off_pattern(problem: Problem, finding: Finding) -> Words:
    text = _("%(course)s is pinned to %(times)s, which no single time of its pattern, “%(pattern)s”, allows.")
    times = listed(_pinned_time(problem, b) for b in finding.blocks if problem.blocks[b].pinned_time)
    fields = {"course": _who(problem, finding), "pattern": problem.courses[finding.owner].pattern}
    return sentence(text, times=times, **fields), _("Take a pin off, or add that time to the pattern.")


def _pinned_weeks_differ(problem: Problem, finding: Finding) -> Words:
    text = _("The blocks of %(course)s must meet in the same weeks, and are pinned to %(times)s.")
    times = listed(_pinned_time(problem, block) for block in finding.blocks)
    return sentence(text, course=_who(problem, finding), times=times), _("Take a pin off.")


def _pattern_overload(problem: Problem, finding: Finding) -> Words:
    if finding.rooms and not finding.impossible:
        text = _(
            "%(count)s courses of the pattern “%(pattern)s”, %(courses)s, have their seats and requests only "
            "in %(who)s, where its open times hold at most %(most)s."
        )
    else:
        text = _(
            "%(count)s courses of the pattern “%(pattern)s”, %(courses)s, need %(who)s, "
            "and its open times hold at most %(most)s of them."
        )
    remedy = ngettext(
        "Give %(count)s of them another pattern, add a time to this one, or open one that is closed.",
        "Give %(count)s of them another pattern, add times to this one, or open those that are closed.",
        missing := finding.needed - finding.available,
    )
    return sentence(
        text,
        count=finding.needed,
        pattern=problem.course_of(finding.blocks[0]).pattern,
        courses=course_codes(problem, finding.blocks),
        who=_rooms(problem, finding) if finding.rooms else _who(problem, finding),
        most=finding.available,
    ), remedy % {"count": missing}


def _part(problem: Problem, finding: Finding) -> Words:
    parent, part = finding.blocks[0], finding.blocks[-1]
    fields: dict[str, object] = {"parent": course_name(problem, parent), "part": course_name(problem, part)}
    remedy = _("Open more periods for one of them, or change its pattern or its weeks.")
    if finding.issue is Issue.PART_PINNED_ON_PARENT:
        text = _("%(part)s is pinned to %(time)s, and %(parent)s, of which it is a part, to %(other_time)s.")
        fields |= {"time": _pinned_time(problem, part), "other_time": _pinned_time(problem, parent)}
        remedy = _("Take one of the two pins off.")
    elif finding.issue is Issue.PART_NO_TIME:
        text = _("%(part)s has too little open time apart from %(parent)s, of which it is a part.")
    elif finding.issue is Issue.SECOND_ROOM_NO_TIME:
        text = _("%(part)s must meet at the same time as %(parent)s, and no time is open to both.")
        pinned = any(problem.blocks[block].pinned_time for block in finding.blocks)
        remedy = (
            _("Take a pin off, or open the same periods for both.")
            if pinned
            else _("Open the same periods for both.")
        )
    else:
        text = _(
            "%(parent)s needs %(count)s rooms at once, with %(part)s, and can never have them from %(rooms)s."
        )
        fields |= {"count": finding.needed, "rooms": _rooms(problem, finding)}
        remedy = _("Add a room or open its hours, or let the part use other rooms.")
    return sentence(text, **fields), remedy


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
    Issue.PATTERN_CLOSED: _pattern_closed,
    Issue.PINS_OFF_PATTERN: _pins_off_pattern,
    Issue.PINNED_WEEKS_DIFFER: _pinned_weeks_differ,
    Issue.PATTERN_OVERLOAD: _pattern_overload,
    Issue.PART_PINNED_ON_PARENT: _part,
    Issue.PART_NO_TIME: _part,
    Issue.SECOND_ROOM_NO_TIME: _part,
    Issue.NO_SECOND_ROOM: _part,
}

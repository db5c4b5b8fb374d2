"""The evaluator against a naive count that walks the calendar, date by date and minute by minute."""

import random
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations
from math import ceil

from scheduling.exchange.courses import conform
from scheduling.exchange.data import (
    FORBIDDEN,
    BlockData,
    CourseData,
    GroupData,
    Mark,
    PatternData,
    PatternRow,
    Placed,
    ProfessorData,
    RoomData,
    TermData,
)
from scheduling.exchange.problem import build_problem, draft_timetable
from solver.evaluate import evaluate
from solver.legal import keep_legal
from solver.problem import Period
from solver.rules import Rule, Rules

RULES = Rules(
    same_start=1,
    professor_gaps=1,
    isolated=1,
    lunch=1,
    lunch_from=10 * 60,
    lunch_to=11 * 60,
    group_daily_hours=2,
    professor_daily_hours=1,
)
WEEKS = {
    "": lambda week: True,
    "odd": lambda week: week % 2 == 1,
    "even": lambda week: week % 2 == 0,
    "1-2": lambda week: week <= 2,
    "3-5": lambda week: 3 <= week <= 5,
    "1;4": lambda week: week in (1, 4),
}
CLASHES = {Rule.PROFESSOR_CLASH, Rule.GROUP_CLASH, Rule.ROOM_CLASH, Rule.COURSE_CLASH, Rule.NOT_OVERLAP}
COUNTED = {Rule.GAPS, Rule.PROFESSOR_GAPS, Rule.ISOLATED, Rule.DAILY_LOAD, Rule.LUNCH, Rule.SAME_START}


def careless_term(seed):
    """Every block has a place, with no heed to the others."""
    chance = random.Random(seed)
    length = chance.choice((50, 60))
    periods = tuple(Period(hour * 60, hour * 60 + length) for hour in range(8, 15))
    first_day = date(2027, 1, 11) + timedelta(chance.randrange(7))
    rows = [
        PatternRow(days, start, start + minutes)
        for days, minutes in (((0, 2), 50), ((1,), 75), ((2,), 130), ((0,), 25))
        for start in chance.sample(range(8 * 60, 12 * 60, 5), 4)
    ]
    courses = []
    for number in range(chance.randint(4, 12)):
        weeks = chance.choice([*WEEKS, "", "odd|even"])
        taken = chance.choice(("odd", "even")) if "|" in weeks else ""
        room = chance.choice(("A", "B", "C", "Field", None))
        if row := chance.choice((None, chance.choice(rows))):
            blocks = [
                BlockData(1, placed=Placed(d, row.start, room).having(row.end, taken)) for d in row.days
            ]
        else:
            times = [(chance.randrange(3), chance.choice(periods[:-1]).start) for _ in "ab"]
            blocks = [
                BlockData(chance.randint(1, 2), placed=Placed(*time, room).having(None, taken))
                for time in times
            ]
        courses.append(
            CourseData(
                f"C{number}",
                tuple(blocks),
                professors=tuple(chance.sample("PQR", chance.randint(0, 1))),
                groups=tuple(chance.sample("GH", chance.randint(0, 2))),
                needs_room=room is not None,
                part_of=f"C{chance.randrange(number)}" if number and chance.random() < 0.3 else "",
                weeks=weeks,
                meeting_pattern="Bells" if row else "",
                any_shape=bool(row),
            )
        )
    term = TermData(
        first_day=first_day,
        last_day=first_day + timedelta(chance.randint(28, 60)),
        days=(0, 1, 2),
        periods=periods,
        marks=(Mark(1, *periods[3], FORBIDDEN),),
        rules=RULES,
        rooms=tuple(RoomData(code, 30, shared=code == "Field") for code in ("A", "B", "C", "Field")),
        professors=tuple(map(ProfessorData, "PQR")),
        groups=tuple(map(GroupData, "GH")),
        patterns=(PatternData("Bells", tuple(rows)),),
        courses=tuple(courses),
    )
    # A course of any shape has as many blocks as its longest row, and those that it does not use are spare.
    shaped = conform(term)
    return replace(term, courses=tuple(map(_with_places, shaped.courses, courses)))


def _with_places(shaped, course):
    places = [block.placed for block in course.blocks] + [None]
    blocks = (replace(block, placed=at) for block, at in zip(shaped.blocks, places, strict=False))
    return replace(shaped, blocks=tuple(blocks))


class Meeting:
    def __init__(self, term, number, course, block):
        self.number, self.course, self.at = number, course, block.placed
        starts = [period.start for period in term.periods]
        if self.at.end:
            self.minutes = self.taught = set(range(self.at.start, self.at.end))
        else:
            own = term.periods[starts.index(self.at.start) :][: block.length]
            self.minutes = set(range(own[0].start, own[-1].end))
            self.taught = {minute for period in own for minute in range(*period)}
        self.periods = {n for n, period in enumerate(term.periods) if self.minutes & set(range(*period))}
        self.people = {*course.professors, *course.groups}

    def is_on(self, day, week):
        return day.weekday() == self.at.day and WEEKS[self.at.weeks or self.course.weeks](week)


def calendar(term, left_out=()):
    """Each date of the term's weeks, with its meetings."""
    blocks = enumerate((course, block) for course in term.courses for block in course.blocks)
    meetings = [Meeting(term, n, course, b) for n, (course, b) in blocks if b.placed and n not in left_out]
    day, week = term.first_day - timedelta(term.first_day.weekday()), 0
    while day <= term.last_day or day.weekday():
        week += day.weekday() == 0
        yield day, [meeting for meeting in meetings if meeting.is_on(day, week)]
        day += timedelta(1)


def clashing_pairs(term):
    found = set()
    for _day, meetings in calendar(term):
        for a, b in combinations(meetings, 2):
            reasons = {
                Rule.PROFESSOR_CLASH: set(a.course.professors) & set(b.course.professors),
                Rule.GROUP_CLASH: set(a.course.groups) & set(b.course.groups),
                Rule.ROOM_CLASH: a.at.room == b.at.room and a.at.room not in (None, "Field"),
                Rule.COURSE_CLASH: a.course is b.course,
                Rule.NOT_OVERLAP: b.course.part_of == a.course.code,
            }
            if a.minutes & b.minutes:
                found |= {(rule, a.number, b.number) for rule, holds in reasons.items() if holds}
    return found


def soft_units(term, left_out):
    worst, starts = defaultdict(int), defaultdict(set)
    for day, meetings in calendar(term, left_out):
        for meeting in meetings:
            starts[meeting.course.code].add(meeting.at.start)
        for person in {person for meeting in meetings for person in meeting.people}:
            own = [meeting for meeting in meetings if person in meeting.people]
            used = {period for meeting in own for period in meeting.periods}
            idle = set(range(min(used), max(used))) - used - ({3} if day.weekday() == 1 else set())
            hours, is_group = ceil(sum(len(meeting.taught) for meeting in own) / 60), person in "GH"
            today = {
                Rule.GAPS if is_group else Rule.PROFESSOR_GAPS: len(idle),
                Rule.ISOLATED: is_group * sum(not {n - 1, n + 1} & used for n in used),
                Rule.DAILY_LOAD: hours - (2 if is_group else 1),
                Rule.LUNCH: 2 in used,
            }
            for rule, units in today.items():
                worst[rule, person, day.weekday()] = max(worst[rule, person, day.weekday()], units)
    found = Counter({Rule.SAME_START: sum(len(times) - 1 for times in starts.values())})
    for (rule, *_), units in worst.items():
        found[rule] += units
    return +found


def test_two_blocks_clash_exactly_if_they_share_a_minute_of_some_date():
    seen = Counter()
    for seed in range(150):
        term = careless_term(seed)
        problem = build_problem(term)
        hard = evaluate(problem, draft_timetable(problem, term)).hard
        found = {(v.rule, one, v.blocks[-1]) for v in hard if v.rule in CLASHES for one in v.blocks[:-1]}
        assert found == clashing_pairs(term), seed
        seen.update(rule for rule, *_ in found)
    assert set(seen) == CLASHES


def test_a_weekday_costs_what_its_worst_date_does():
    seen = Counter()
    for seed in range(150):
        term = careless_term(seed)
        problem = build_problem(term)
        legal = keep_legal(problem, draft_timetable(problem, term))
        units = evaluate(problem, legal).units
        left_out = {number for number, at in enumerate(legal) if at is None}
        assert +Counter({rule: units[rule] for rule in COUNTED}) == soft_units(term, left_out), seed
        seen += units
    assert set(seen) >= COUNTED

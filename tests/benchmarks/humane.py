"""What a student would hate in a small term, under a file's weights and under a new term's.

python -m tests.benchmarks.humane [MOVES] [SEEDS]
"""

import sys
import time
from collections import Counter, defaultdict
from dataclasses import replace
from random import Random

from scheduling.exchange.data import (
    FORBIDDEN,
    BlockData,
    CourseData,
    GroupData,
    Mark,
    ProfessorData,
    RoomData,
    TermData,
)
from scheduling.exchange.problem import build_problem
from scheduling.exchange.usual import NEW_TERM_RULES
from solver.occupancy import minutes_of
from solver.problem import Kind
from solver.rules import Rules
from solver.solve import Stop, prepare, solve

GROUPS, PROFESSORS = 8, 18
SHAPES = ((2, 2), (2, 2), (2, 2), (2, 1), (2, 2, 1), (1, 1, 1, 1), (3,), (2, 2, 2))
# Rooms, and professors who can only come from 16:00.
SCHOOLS = {"8 rooms": (8, 0), "4 rooms": (4, 0), "8 rooms, 2 evening professors": (8, 2)}
RULES = {"a file's": Rules(), "start times": Rules(same_start=10, professor_gaps=1), "new": NEW_TERM_RULES}


def school(seed, rooms, evening):
    """45 plain courses in the usual week, 07:00 to 22:00."""
    chance = Random(seed)
    by_day = tuple(Mark(day, 0, 16 * 60, FORBIDDEN) for day in range(5))
    teachers = chance.sample([n % PROFESSORS for n in range(45)], 45)
    return TermData(
        "School",
        rooms=tuple(RoomData(f"R{n}", 40) for n in range(rooms)),
        professors=tuple(ProfessorData(f"P{n}", marks=by_day * (n < evening)) for n in range(PROFESSORS)),
        groups=tuple(GroupData(f"G{n}") for n in range(GROUPS)),
        courses=tuple(
            CourseData(
                f"C{n}",
                tuple(map(BlockData, chance.choice(SHAPES))),
                students=30,
                professors=(f"P{teacher}",),
                groups=(f"G{n % GROUPS}",),
            )
            for n, teacher in enumerate(teachers)
        ),
    )


def hated(problem, timetable):
    """Over all groups, in a week."""
    found = Counter(unplaced=timetable.count(None))
    for blocks in problem.attendee_blocks[Kind.GROUP]:
        days = defaultdict(list)
        for block in blocks:
            if at := timetable[block]:
                days[at.day].append([minute // 60 for minute in minutes_of(problem, block, at)])
        ends = {day: (min(own)[0], max(own)[1]) for day, own in days.items()}
        starts = [first for first, _last in ends.values()]
        found["groups whose start swings over 4 h"] += max(starts) - min(starts) > 4
        for day, (first, last) in ends.items():
            hours = {hour for start, end in days[day] for hour in range(start, end)}
            found["nights under 12 h"] += day + 1 in ends and 24 - last + ends[day + 1][0] < 12
            found["days over 8 h"] += last - first > 8
            found["hours after 18:00"] += sum(hour >= 18 for hour in hours)
            found["days of one class"] += len(days[day]) == 1
            found["days with no lunch"] += hours >= {13, 14, 15}
            found["idle hours"] += last - first - len(hours)
    for blocks in problem.course_blocks:
        placed = [at for block in blocks if (at := timetable[block])]
        found["courses twice in a day"] += len({at.day for at in placed}) < len(placed)
        found["courses at several times"] += len({at.start for at in placed}) > 1
    return found


def measure(rules, rooms, evening, moves, seeds):
    total = Counter()
    for seed in range(seeds):
        problem = build_problem(replace(school(seed, rooms, evening), rules=rules))
        began = time.process_time()
        result = solve(problem, Stop(moves=moves), seed, threads=1)
        total.update(hated(problem, result.timetable))
        total.update(seconds=time.process_time() - began)
    return {name: round(count / seeds, 1) for name, count in total.items()}


def main(moves=4_000_000, seeds=5):
    prepare()
    for name, shape in SCHOOLS.items():
        for title, rules in RULES.items():
            print(name, title, measure(rules, *shape, moves, seeds), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

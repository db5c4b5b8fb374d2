"""Soft rules about days that no timetable can keep."""

from collections.abc import Collection, Iterable, Iterator
from functools import cache

from solver.diagnosis._loads import Load, blocks_in, by_week, weeks_in
from solver.diagnosis.findings import Finding, Issue
from solver.diagnosis.reach import Reach, everyone
from solver.occupancy import blocks_of
from solver.problem import Kind, day_bits


def unmet_wishes(reach: Reach, courses: Collection[int]) -> Iterator[Finding]:
    problem, rules = reach.problem, reach.problem.rules
    week = problem.week
    shortest = min((period.end - period.start for period in week.periods), default=0)
    days_of = cache(lambda periods: sum(day_bits(periods, day) != 0 for day in range(len(week.days))))
    row_minutes = cache(lambda row: reach.clock.footprint(row).minutes.bit_count())

    def open_days(blocks: Iterable[int]) -> int:
        periods = 0
        for block in blocks:
            periods |= reach.periods(block)
        return days_of(periods)

    def least_minutes(load: Load) -> int:
        if load.rows:
            return min(row_minutes(row) for row in load.rows)
        return shortest * problem.blocks[load.blocks[0]].length

    for kind, owner in everyone(problem, courses):
        blocks = tuple(blocks_of(problem, kind, owner))
        if kind is Kind.COURSE:
            course = problem.courses[owner]
            if course.pattern:
                days = max((len(row.days) for row in reach.rows(owner)), default=0)
            else:
                days = min(open_days(blocks), len(blocks))
            # A patterned course has each of its meetings on a day of its own.
            usual = 0 if course.pattern else min(len(blocks), len(week.days))
            if rules.spread and (wanted := usual if course.min_days is None else course.min_days) > days:
                yield Finding(Issue.FEW_DAYS, kind, owner, blocks, wanted, days)
        elif rules.daily_load:
            limit = rules.professor_daily_hours if kind is Kind.PROFESSOR else rules.group_daily_hours
            for loads in by_week(reach.loads(blocks), problem.week_count):
                hours = -(-sum(map(least_minutes, loads)) // 60)
                if hours > limit and hours > (allowed := limit * open_days(present := blocks_in(loads))):
                    yield Finding(
                        Issue.LONG_DAYS, kind, owner, present, hours, allowed, weeks=weeks_in(loads)
                    )
                    break

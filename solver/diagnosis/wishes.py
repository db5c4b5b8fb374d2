"""Soft rules about days that no timetable can keep."""

from collections.abc import Collection, Iterator
from functools import cache

from solver.diagnosis.findings import Finding, Issue
from solver.diagnosis.reach import Reach, everyone
from solver.occupancy import blocks_of
from solver.problem import Kind, day_bits


def unmet_wishes(reach: Reach, courses: Collection[int]) -> Iterator[Finding]:
    problem, rules = reach.problem, reach.problem.rules
    week = problem.week
    shortest = min((period.end - period.start for period in week.periods), default=0)
    days_of = cache(lambda periods: sum(day_bits(periods, day) != 0 for day in range(len(week.days))))
    for kind, owner in everyone(problem, courses):
        blocks = tuple(blocks_of(problem, kind, owner))
        periods = 0
        for block in blocks:
            periods |= reach.periods(block)
        days = days_of(periods)
        if kind is Kind.COURSE:
            wanted = problem.courses[owner].min_days
            wanted = min(len(blocks), len(week.days)) if wanted is None else wanted
            if rules.spread and wanted > min(days, len(blocks)):
                yield Finding(Issue.FEW_DAYS, kind, owner, blocks, wanted, min(days, len(blocks)))
        elif rules.daily_load:
            limit = rules.professor_daily_hours if kind is Kind.PROFESSOR else rules.group_daily_hours
            hours = -(-shortest * sum(problem.blocks[block].length for block in blocks) // 60)
            if hours > limit * days:
                yield Finding(Issue.LONG_DAYS, kind, owner, blocks, hours, limit * days)

"""What the term's settings wish for each group's days, as soft limits.

They are made with the Problem, so they follow the week's periods, and no list of rules shows them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from operator import or_

from scheduling.wording._group_days import Wish, shift_of, wish_of
from solver.problem import MAX_PERIODS, Kind, Limit, Problem, Slots, Week
from solver.rule_names import LimitName

# For each period. All are below `spread` and `daily_load`; docs/rules.md has what they achieve.
_WEIGHTS = {Wish.REST: 8, Wish.SPAN: 8, Wish.LEAST: 8, Wish.EARLY: 3, Wish.NO_NIGHT: 3}
# Minutes from when a day should end to when its classes are very late, and cost again.
_NIGHT_DELAY = 3 * 60


def with_humane_days(problem: Problem) -> Problem:
    rules = problem.rules
    hours = rules.group_rest_hours, rules.group_span_hours, rules.group_least_hours, rules.group_end_hour
    if not rules.preference or not any(hours):
        return problem
    made, loads = defaultdict(list), Counter[int]()
    for limit in problem.limits:
        made[limit.kind, limit.owner].append(limit)
    for block in problem.blocks:
        for group in problem.courses[block.course].groups:
            loads[group] += block.length
    wishes = (w for g in sorted(loads) for w in _wishes(problem, g, loads[g], made[Kind.GROUP, g]))
    return replace(problem, limits=(*problem.limits, *wishes))


def without_humane_days(problem: Problem) -> Problem:
    return replace(problem, limits=tuple(limit for limit in problem.limits if not wish_of(limit)))


def _wishes(problem: Problem, group: int, load: int, made: Sequence[Limit]) -> Iterator[Limit]:
    """A rule that somebody `made` about the same thing takes a wish's place."""
    week, rules = problem.week, problem.rules

    def limit(wish: Wish, name: LimitName, value: int, periods: Slots | None = None) -> Limit:
        terms = Limit(name, Kind.GROUP, group, value, _WEIGHTS[wish], periods=periods)
        return terms._replace(source=wish.value, for_everybody=True)

    taken = {each.name for each in made if not each.tag and each.periods is None}
    for wish, name, hours in (
        (Wish.REST, LimitName.MIN_REST, rules.group_rest_hours),
        (Wish.SPAN, LimitName.MAX_SPAN, rules.group_span_hours),
        (Wish.LEAST, LimitName.MIN_DAILY, rules.group_least_hours),
    ):
        value = hours * 60 // week.usual_minutes
        # A group with few classes is bound to have short days.
        if value and name not in taken and (wish is not Wish.LEAST or load >= value * len(week.days)):
            yield limit(wish, name, value)

    if not rules.group_end_hour:
        return
    own, has_shift = problem.groups[group], any(shift_of(problem, each) for each in made)
    closing = (m.periods or 0 for m in made if (m.name, m.value, m.tag) == (LimitName.MAX_DAILY, 0, ""))
    closed = reduce(or_, closing, week.forbidden | week.avoid | own.forbidden | own.avoid)
    for wish, delay in ((Wish.EARLY, 0), (Wish.NO_NIGHT, _NIGHT_DELAY))[has_shift:]:
        late = _after(week, rules.group_end_hour * 60 + delay)
        # A group is not late if its rules, its marks or the term's week leave it too few earlier hours.
        if late & ~closed and (week.everything & ~closed & ~late).bit_count() >= load:
            yield limit(wish, LimitName.MAX_DAILY, 0, late)


def _after(week: Week, minute: int) -> Slots:
    """The periods of every day that start then or later."""
    day = sum(1 << index for index, period in enumerate(week.periods) if period.start >= minute)
    return sum(day << index * MAX_PERIODS for index in range(len(week.days)))

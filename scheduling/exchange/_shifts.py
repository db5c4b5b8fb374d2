"""Which limits are shifts: a group's own, of no class before and after some hours, on all seven days.

Any other rule that closes some hours was made for its own reason, and giving a shift leaves it alone.
"""

from scheduling.exchange.data import LimitData, Stretch
from scheduling.exchange.made_rules import periods_in
from scheduling.wording._group_days import Shift
from solver.problem import MAX_DAYS, Kind, Week
from solver.rule_names import LimitName

_MIDNIGHT = 24 * 60


def other_times(start: int, end: int) -> tuple[Stretch, ...]:
    """Of all seven days, so that a day which the term gains later has the shift too."""
    hours = [(first, last) for first, last in ((0, start), (end, _MIDNIGHT)) if first < last]
    return tuple(Stretch(day, *each) for day in range(MAX_DAYS) for each in hours)


def is_shift(limit: LimitData) -> bool:
    if (limit.kind, limit.limit, limit.value, limit.tag) != (Kind.GROUP, LimitName.MAX_DAILY, 0, ""):
        return False
    start = next((time.end for time in limit.times if not time.start), 0)
    end = next((time.start for time in limit.times if time.end == _MIDNIGHT), _MIDNIGHT)
    return bool(limit.code and limit.times) and set(limit.times) == set(other_times(start, end))


def shift_in(week: Week, limit: LimitData) -> Shift | None:
    """None too if the week has no period within it, or none outside it."""
    return Shift.outside(week, periods_in(week, limit.times)) if is_shift(limit) else None

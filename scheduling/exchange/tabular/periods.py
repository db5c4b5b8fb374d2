"""The periods of a day, worked out from the times at which a timetable's classes meet."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise, starmap

from scheduling.exchange.data import DEFAULT_PERIODS
from scheduling.exchange.tabular.times import MIDNIGHT
from solver.problem import Period, Week

Stretches = Collection[tuple[int, int]]
# A pause this short is for changing rooms.
CHANGEOVER = 15
SHORTEST_MODULE = 30
# Fewer starts than this show no bell schedule.
_FEWEST_BELLS = 3
# A file that starts its classes in no more than this share of the periods has bells of its own.
_STARTED_SHARE = 0.65
# Times as rare as this do not shape the periods: their courses get patterns.
_RARE_SHARE = 0.05


def derive_periods(stretches: Stretches, varied: bool = False) -> tuple[Period, ...]:
    """Hours, the modules of a bell schedule, or else half hours. Patterns hold what lies off them.

    Courses whose meetings are `varied` fit no pattern, so only the periods can keep them to the bells.
    """
    counts = Counter(stretches)
    for found in (_regular(_common(counts), varied), _regular(set(counts), varied)):
        if found and all(starmap(Week((), found).holds, counts)):
            return found
    return _grid(counts, 0, 30)


def skips_periods(stretches: Stretches, periods: Sequence[Period]) -> bool:
    """Whether classes start only at some bells, where the periods would let them start between those."""
    starts, ends = {start for start, _end in stretches}, {end for _start, end in stretches}
    if len(starts) < _FEWEST_BELLS or not set(periods).isdisjoint(stretches):
        return False
    # A few classes of whole hours may miss most hours by chance, unless one follows on another.
    is_coarse = min(end - start for start, end in periods) > SHORTEST_MODULE
    if is_coarse and not any(0 <= start - end <= CHANGEOVER for start in starts for end in ends):
        return False
    first, last = min(starts), max(starts)
    return len(starts) <= _STARTED_SHARE * sum(first <= period.start <= last for period in periods)


def _common(counts: Counter[tuple[int, int]]) -> set[tuple[int, int]]:
    found, spare = set(counts), _RARE_SHARE * counts.total()
    for stretch, count in sorted(counts.items(), key=lambda item: item[::-1]):
        if (spare := spare - count) >= 0:
            found.remove(stretch)
    return found


def _regular(stretches: Stretches, varied: bool) -> tuple[Period, ...]:
    hours, modules = _even(stretches, 60), _modules(stretches)
    if hours and not (modules and varied and skips_periods(stretches, hours)):
        return hours
    return modules or _even(stretches, 30)


def _even(stretches: Stretches, step: int) -> tuple[Period, ...]:
    """A grid on which every meeting starts. If all end as long before the hour, so do its periods."""
    first = min(stretches)[0]
    pauses = {(first - end) % step for _start, end in stretches}
    if max(pauses) > CHANGEOVER or any((start - first) % step for start, _end in stretches):
        return ()
    return _grid(stretches, first, step, min(pauses) if len(pauses) == 1 and step == 60 else 0)


def _grid(stretches: Stretches, through: int, step: int, pause: int = 0) -> tuple[Period, ...]:
    """Over at least the usual day, with a period starting at the minute `through`."""
    first, last = min(stretches)[0], max(end for _start, end in stretches)
    low = min(first - (first - through) % step, DEFAULT_PERIODS[0].start + (through % step))
    starts = range(low, max(last, DEFAULT_PERIODS[-1].end), step)
    return tuple(Period(start, min(start + step - pause, MIDNIGHT)) for start in starts)


def _modules(stretches: Stretches) -> tuple[Period, ...]:
    """A bell schedule: modules of one length, such as 40 minutes, with pauses between some of them."""
    cuts = pairwise(sorted({time for stretch in stretches for time in stretch}))
    taught = [(a, b) for a, b in cuts if b - a > CHANGEOVER and any(s <= a < e for s, e in stretches)]
    length = min((b - a for a, b in taught), default=0)
    if length < SHORTEST_MODULE or any((b - a) % length for a, b in taught):
        return ()
    starts = [start for a, b in taught for start in range(a, b, length)]
    sparse = len(starts) < _FEWEST_BELLS or 2 * len(starts) * length < starts[-1] + length - starts[0]
    if sparse or any(start not in starts or end - length not in starts for start, end in stretches):
        return ()
    # Half hours on the half hour are an even grid, which covers the rest of the day too.
    if length == 30 and _even(stretches, 30):
        return ()
    return tuple(Period(start, start + length) for start in starts)

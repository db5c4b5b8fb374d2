"""The weeks in which a course meets. Week 1 is the Monday to Sunday that holds the term's first day."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from solver.errors import InputError, gettext_noop

# The highest week that can be named, so that the kernels tell all weeks apart in one word. It is also the
# length of a term that has no dates yet.
MAX_WEEKS = 60
# A set of weeks is an integer, with week 1 at bit 0.
EVERY_WEEK = -1
ODD, EVEN, EITHER = "odd", "even", "odd|even"

_RANGE = re.compile(r"([0-9]{1,4})(?:-([0-9]{1,4}))?")


class Weeks(NamedTuple):
    """One choice of weeks, as it is written and as a set."""

    text: str
    mask: int


def week_number(first_day: date, day: date) -> int:
    return ((day - first_day).days + first_day.weekday()) // 7 + 1


def week_count(first_day: date | None, last_day: date | None) -> int:
    return week_number(first_day, last_day) if first_day and last_day else MAX_WEEKS


def monday_of(first_day: date, number: int) -> date:
    return first_day + timedelta(7 * (number - 1) - first_day.weekday())


def week_numbers(mask: int, count: int) -> list[int]:
    return [number for number in range(1, count + 1) if mask >> (number - 1) & 1]


@lru_cache(maxsize=1024)
def parse_weeks(text: str, count: int = MAX_WEEKS) -> tuple[Weeks, ...]:
    """The choices in `odd|even` or `1;3;5-7`, for a term of `count` weeks. Blank, or every week, has none."""
    written = re.sub(r"\s*([-;|])\s*", r"\1", text.strip().lower())
    choices = (_choice(part, count) for part in written.split("|")) if written else ()
    found = tuple({choice.mask: choice for choice in choices}.values())
    # The kernels have a bit for each.
    if len(found) > MAX_WEEKS:
        raise InputError(
            gettext_noop("A course can choose among at most %(count)s sets of weeks."), count=MAX_WEEKS
        )
    return found


def weeks_text(numbers: Iterable[int], count: int) -> str:
    """The shortest way to write some weeks of a term. Blank is all of them."""
    wanted = sorted(set(numbers))
    names = {"": range(1, count + 1), ODD: range(1, count + 1, 2), EVEN: range(2, count + 1, 2)}
    return next((name for name, weeks in names.items() if wanted == list(weeks)), _ranges(wanted))


def alike_weeks(masks: Iterable[int], count: int) -> list[int]:
    """The term's weeks, in the fewest sets that none of `masks` divides."""
    sets = [(1 << count) - 1]
    for mask in set(masks):
        sets = [part for weeks in sets for part in (weeks & mask, weeks & ~mask) if part]
    return sorted(sets, key=lambda weeks: weeks & -weeks)


def _choice(text: str, count: int) -> Weeks:
    if text in (ODD, EVEN):
        numbers = list(range(1 if text == ODD else 2, count + 1, 2)) or [2]
    else:
        numbers = sorted(set(_listed(text)))
        text = _ranges(numbers)
    if numbers[-1] > count:
        message = gettext_noop("Week %(week)s is past the end of the term, whose last week is %(count)s.")
        raise InputError(message, week=numbers[-1], count=count)
    return Weeks(text, sum(1 << (number - 1) for number in numbers))


def _listed(text: str) -> Iterator[int]:
    for item in text.split(";"):
        found = _RANGE.fullmatch(item)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last:
            message = gettext_noop("“%(text)s” is not a list of weeks. Write odd, even, 1-8 or 1;3;5-7.")
            raise InputError(message, text=text)
        if last > MAX_WEEKS:
            message = gettext_noop("Week %(week)s cannot be named: the highest is %(count)s.")
            raise InputError(message, week=last, count=MAX_WEEKS)
        yield from range(first, last + 1)


def _ranges(numbers: list[int]) -> str:
    firsts = (number for number in numbers if number - 1 not in numbers)
    lasts = (number for number in numbers if number + 1 not in numbers)
    return ";".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))

"""Lays blocks out for templates/parts/week.html."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from scheduling.exchange.data import clock
from scheduling.exchange.published.layout import STEPS, lanes, steps_of
from scheduling.exchange.published.week import hues
from scheduling.views.stepper import Stepper
from scheduling.wording.names import day_name, short_day_name
from solver.problem import Period

SHORT_PERIOD = 45
# How many numbers, and how many lanes, week.css has a class for.
_NUMBERS, _LANES = 64, 8
# How many blocks fit across a phone.
_PHONE_LANES = 6


class Item(NamedTuple):
    """A weekday and minutes, the key that picks its colour, and whatever its template needs."""

    day: int
    start: int
    end: int
    course: str
    data: Any


def week_grid(
    days: Sequence[int],
    periods: Sequence[Period],
    items: Sequence[Item],
    stepper: Stepper | None = None,
    courses: Iterable[str] = (),
) -> dict[str, Any]:
    """A period is one row, or several where blocks start or end inside it.

    So whatever is to cover a period takes its classes from `periods`. `lanes` is the most blocks abreast.
    `courses` are those of the other weeks, so that each keeps its colour from week to week.
    """
    items = sorted(items, key=lambda item: item.start)
    spans = [steps_of(periods, item.start, item.end) for item in items]
    bounds = range(0, STEPS * len(periods) + 1, STEPS)
    lines = sorted({*bounds, *(step for span in spans for step in span)})
    rows = {step: row for row, step in enumerate(lines)}

    def area(first: int, last: int) -> str:
        return f"{_number('row', rows[first] + 1)} {_number('span', rows[last] - rows[first])}"

    abreast = lanes([(item.day, *span) for item, span in zip(items, spans, strict=True)])
    most = max((count for _lane, count in abreast), default=1)
    colours = hues([*courses, *(item.course for item in items)])
    blocks: dict[int, list[dict[str, Any]]] = {day: [] for day in days}
    widths = dict.fromkeys(days, 1)
    for item, span, (lane, count) in zip(items, spans, abreast, strict=True):
        widths[item.day] = max(widths[item.day], count)
        beside = f" lane-{lane} lanes-{count}" if count > 1 and most <= _LANES else ""
        classes = f"{area(*span)} hue-{colours[item.course]}{beside}"
        blocks[item.day].append({"classes": classes, "data": item.data})
    looks = {
        "week-fine": all(period.end - period.start < SHORT_PERIOD for period in periods),
        "week-exact": len(lines) > len(bounds),
        "week-wide": most > 1,
        "week-crowded": most > _LANES,
    }
    return {
        "classes": " ".join([_number("span", len(lines) - 1), *filter(looks.get, looks)]),
        "rows": [
            {"time": "" if step % STEPS else clock(periods[step // STEPS].start), "steps": following - step}
            for step, following in pairwise(lines)
        ],
        "periods": [area(*span) for span in pairwise(bounds)],
        "lanes": most,
        "overflows": most > 1 and sum(widths.values()) > _PHONE_LANES,
        "days": [
            {
                "weekday": day,
                "name": day_name(day),
                "short": short_day_name(day),
                "blocks": blocks[day],
                "date": stepper and stepper.date_of(day),
                "closed": stepper and stepper.why_closed(day),
            }
            for day in days
        ],
    }


def _number(name: str, number: int) -> str:
    more, rest = divmod(number - 1, _NUMBERS)
    return f"{name}-{rest + 1}" + (f" {name}s-{more}" if more else "")

"""The minutes of a grid's rows, where it gives only their starts or their numbers."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from django.utils.translation import gettext as _

from scheduling.exchange.data import clock
from scheduling.exchange.layouts._axes import Hours, hours_of, is_clock, past_noon, period_number, usual_step
from scheduling.exchange.layouts._finding import Cell, Grid
from scheduling.exchange.layouts._words import PROFESSOR, ROOM, role_of
from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular.times import MIDNIGHT

Minutes = tuple[int, int]
_FIRST_HOURS = (7, 8, 9, 13, 14, 15, 16, 17, 18)
_DITTOS = ('"', "''", "”", "〃", "↓", "→", "idem", "ídem", "cont.", "(cont.)")
# No class is as short as this, so a grid that seems to have only such classes has lost its merged cells.
_SHORT = 30
_FEWEST_CELLS = 3


def timed_cells(grid: Grid, asking: Asking) -> Iterator[tuple[Cell, Minutes | None]]:
    """A cell has no minutes if its hours cannot be read."""
    minutes = _minutes(grid, asking)
    order = {written: at for at, written in enumerate(sorted(minutes, key=minutes.__getitem__))}
    stretches = sorted(minutes.values())
    places = {(cell.day, cell.owner, order[cell.hours]): cell for cell in grid.cells if cell.hours in order}
    span = _span(places, stretches, asking) if not grid.page.sheet.merged else 1
    texts: dict[tuple[str, str, int], str] = {}
    for cell in grid.cells:
        if (at := order.get(cell.hours)) is None:
            yield cell, None
            continue
        if cell.text.lower() in _DITTOS:
            cell = cell._replace(text=texts.get((cell.day, cell.owner, at - 1), cell.text))
        elif (
            _is_rest(cell.text)
            and (above := texts.get((cell.day, cell.owner, at - 1)))
            and cell.text in above
        ):
            cell = cell._replace(text=above)
        elif (
            (below := places.get((cell.day, cell.owner, at + 1)))
            and _is_rest(below.text)
            and not _is_rest(cell.text)
        ):
            cell = cell._replace(text=f"{cell.text}\n{below.text}")
        texts[cell.day, cell.owner, at] = cell.text
        yield cell, (stretches[at][0], stretches[min(at + span, len(stretches)) - 1][1])


def _is_rest(text: str) -> bool:
    """A class of two hours may have its subject in the first, and its professor or room in the second."""
    is_plain = len(text) < 100 and not re.search(r"[/|;:(]| - ", text)
    return is_plain and all(role_of(line, False)[0] in (PROFESSOR, ROOM) for line in text.splitlines())


def _minutes(grid: Grid, asking: Asking) -> dict[str, Minutes]:
    written = [text for text, _run in groupby(grid.hours)]
    numbers = {text: number for text in written if (number := period_number(text)) is not None}
    if numbers and min(numbers.values()) <= 1 and not any(map(is_clock, written)):
        text = _("A grid numbers its periods and gives no times. Each is read as an hour. When is period 1?")
        choices = {clock(60 * hour): clock(60 * hour) for hour in _FIRST_HOURS}
        first = int(asking.ask("first-period", text, choices, needed=True)[:2]) - 1
        return {
            text: (60 * (first + n), 60 * (first + n + 1)) for text, n in numbers.items() if first + n < 24
        }
    read = [(text, hours) for text in written if (hours := hours_of(text))]
    found: dict[str, Hours] = {}
    for (text, _hours), hours in zip(read, past_noon([hours for _text, hours in read]), strict=True):
        found.setdefault(text, hours)
    starts = sorted({hours.start for hours in found.values()})
    step, following = usual_step(starts), dict(pairwise(starts))
    used = {found[cell.hours] for cell in grid.cells if cell.hours in found}
    longest = step
    if late := [
        s for s, end in sorted(used, key=lambda h: h.start) if not end and following.get(s, 0) > s + step
    ]:
        text = _("A grid gives only starts, and after %(start)s comes %(next)s. How long is such a class?")
        choices = {"usual": _("As long as most"), "next": _("Until the next start")}
        text %= {"start": clock(late[0]), "next": clock(following[late[0]])}
        longest = MIDNIGHT if asking.ask("ends", text, choices) == "next" else step
    return {
        text: (start, end or min(following.get(start, start + step), start + longest, MIDNIGHT))
        for text, (start, end) in found.items()
        if end is None or start < end
    }


def _span(places: dict[tuple[str, str, int], Cell], stretches: Sequence[Minutes], asking: Asking) -> int:
    """How many rows each class fills. Saved as CSV, a merged cell is a cell with blanks under it."""
    if len(places) < _FEWEST_CELLS:
        return 1
    lanes = pairwise(sorted(places))
    gaps = [b[2] - a[2] for a, b in lanes if a[:2] == b[:2]]
    span = min([*gaps, *(len(stretches) - at for _day, _owner, at in places)])
    is_short = max(end - start for start, end in stretches) <= _SHORT
    if span < 2 or not (gaps or is_short):
        return 1
    span = span if span in gaps else 2
    text = _("Each class of a grid is followed by blank cells, as merged cells are in CSV. What are they?")
    choices = {
        "free": _("Free time"),
        "class": _("The class goes on, for %(count)s rows in all") % {"count": span},
    }
    choices = dict(reversed(choices.items())) if is_short else choices
    return span if asking.ask("blanks", text, choices) == "class" else 1

"""The minutes of a grid's rows, where it gives only their starts or their numbers."""

import re
from collections.abc import Iterator, Sequence, Set
from itertools import groupby, pairwise

from django.utils.translation import gettext as _

from scheduling.exchange.data import clock
from scheduling.exchange.layouts._axes import (
    Hours,
    Minutes,
    hours_of,
    is_clock,
    past_noon,
    period_number,
    usual_step,
)
from scheduling.exchange.layouts._blanks import last_rows
from scheduling.exchange.layouts._finding import Cell, Grid
from scheduling.exchange.layouts._words import DITTOS, PROFESSOR, ROOM, is_doubtful_title, role_of
from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.times import MIDNIGHT

_FIRST_HOURS = (7, 8, 9, 13, 14, 15, 16, 17, 18)


def doubtful_subjects(grids: Sequence[Grid], asking: Asking) -> Set[str]:
    """The cells that begin like a professor's title, and are subjects."""
    texts = dict.fromkeys(cell.text for grid in grids for cell in grid.cells)
    if found := [text for text in texts if _is_rest(text) and is_doubtful_title(text.partition("\n")[0])]:
        text = _("In the cells of a grid, what is text such as %(examples)s?")
        examples = some([f"“{own.splitlines()[0]}”" for own in found])
        choices = {"subject": _("A subject"), "professor": _("The professor of the class in the hour before")}
        if asking.ask("titled", text % {"examples": examples}, choices) == "subject":
            return set(found)
    return set()


def timed_cells(grid: Grid, subjects: Set[str], asking: Asking) -> Iterator[tuple[Cell, Minutes | None]]:
    """A cell has no minutes if its hours cannot be read."""
    minutes = _minutes(grid, asking)
    order = {written: at for at, written in enumerate(sorted(minutes, key=minutes.__getitem__))}
    stretches = sorted(minutes.values())
    places = {(cell.day, cell.owner, order[cell.hours]): cell for cell in grid.cells if cell.hours in order}
    lasts = last_rows(grid.page.sheet, places, stretches, asking)
    texts: dict[tuple[str, str, int], str] = {}
    for cell in grid.cells:
        if (at := order.get(cell.hours)) is None:
            yield cell, None
            continue
        if cell.text.lower() in DITTOS:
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
            and below.text not in subjects
            and (cell.text in subjects or not _is_rest(cell.text))
        ):
            cell = cell._replace(text=f"{cell.text}\n{below.text}")
        texts[cell.day, cell.owner, at] = cell.text
        yield cell, (stretches[at][0], stretches[lasts.get((cell.day, cell.owner, at), at)][1])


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

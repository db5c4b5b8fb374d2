"""How long a class is that has blanks under it. Saved as CSV, a merged cell is just that."""

from collections.abc import Mapping, Sequence, Set
from itertools import pairwise

from django.utils.translation import gettext as _

from scheduling.exchange.layouts._axes import Minutes
from scheduling.exchange.layouts._finding import Cell
from scheduling.exchange.layouts._words import DITTOS, is_break, is_no_class
from scheduling.exchange.questions import Asking
from scheduling.exchange.sources.sheet import Sheet
from scheduling.exchange.tabular._doubts import ask_once, likely_first

# A day, an owner, and the position of its hours among the grid's.
Place = tuple[str, str, int]
# No class is as short as this, so a grid that seems to have only such classes has lost its merged cells.
_SHORT = 30
_FEWEST_CELLS = 3
# More minutes than these between two rows are a break.
_PAUSE = 15
_LONGEST = {"2h": 2, "3h": 3, "4h": 4}
_MOST_ROWS = 48


def last_rows(
    sheet: Sheet, cells: Mapping[Place, Cell], stretches: Sequence[Minutes], asking: Asking
) -> dict[Place, int]:
    """The position of the last hours of each class that goes on through blanks."""
    if sheet.merged or len(cells) < _FEWEST_CELLS:
        return {}
    is_short = max(end - start for start, end in stretches) <= _SHORT
    repeated = _repeated(cells)
    breaks = {at for (_day, _owner, at), cell in cells.items() if is_break(cell.text)}
    classes = [place for place, cell in cells.items() if place not in repeated and not is_no_class(cell.text)]
    reach = {place: end for place in classes if (end := _reach(place, cells, stretches, breaks)) > place[2]}
    choices = {"free": _("Free time")}
    if (span := _span(cells, stretches, is_short)) > 1:
        key, likely = "blanks", "class" if is_short else "free"
        text = _(
            "Each class of a grid is followed by blank cells, as merged cells are in CSV. What are they?"
        )
        choices["class"] = _("The class goes on, for %(count)s rows in all") % {"count": span}
    # A grid that writes most long classes out has no merged cells to lose.
    elif _is_text(sheet) and 2 * len(reach) > len(repeated):
        key, likely = "some-blanks", "2h" if is_short else "free"
        text = _(
            "Some classes of a grid are followed by blank cells, as merged cells are in CSV. What are they? "
            "If some are free time and some are not, import the workbook instead."
        )
    else:
        return {}
    longer = _("The class goes on until the next class or break, for at most %(count)s hours")
    choices |= {choice: longer % {"count": hours} for choice, hours in _LONGEST.items()}
    chosen = ask_once(asking, key, text, likely_first(choices, likely))
    if chosen == "class":
        return {place: min(place[2] + span, len(stretches)) - 1 for place in cells}
    most = 60 * _LONGEST.get(chosen, 0)
    return {
        (day, owner, at): last
        for (day, owner, at), end in reach.items()
        for last in range(at, end + 1)
        if stretches[last][1] - stretches[at][0] <= most
    }


def _is_text(sheet: Sheet) -> bool:
    """A workbook's label ends in its tab, and that of pasted cells has no suffix."""
    return "›" not in sheet.label or sheet.label.lower().endswith((".csv", ".tsv", ".txt"))


def _repeated(cells: Mapping[Place, Cell]) -> set[Place]:
    found = set()
    for (day, owner, at), cell in cells.items():
        above = cells.get((day, owner, at - 1))
        if above and (cell.text == above.text or cell.text.lower() in DITTOS):
            found |= {(day, owner, at - 1), (day, owner, at)}
    return found


def _reach(place: Place, cells: Mapping[Place, Cell], stretches: Sequence[Minutes], breaks: Set[int]) -> int:
    """The last of the blanks under a class. A break across the days is in only one of its cells."""
    day, owner, last = place
    for at in range(last + 1, min(last + _MOST_ROWS, len(stretches))):
        if (day, owner, at) in cells or at in breaks or stretches[at][0] - stretches[last][1] > _PAUSE:
            break
        last = at
    return last


def _span(cells: Mapping[Place, Cell], stretches: Sequence[Minutes], is_short: bool) -> int:
    """How many rows each class fills, if all are alike."""
    gaps = [b[2] - a[2] for a, b in pairwise(sorted(cells)) if a[:2] == b[:2]]
    span = min([*gaps, *(len(stretches) - at for _day, _owner, at in cells)])
    if span < 2 or not (gaps or is_short):
        return 1
    return span if span in gaps else 2

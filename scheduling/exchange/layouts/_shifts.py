"""Subjects down the side, and a column for each shift with cells such as “Lunes 9-13 (Ruiz)”."""

import re
from collections.abc import Mapping

from django.utils.translation import gettext as _

from scheduling.exchange.layouts import _words as words
from scheduling.exchange.layouts._axes import column_of, day_word, is_clock
from scheduling.exchange.layouts._writing import Writer, cell_at
from scheduling.exchange.sources.sheet import Allowance, Sheet
from scheduling.exchange.tabular._values import is_meeting
from scheduling.exchange.tabular.cells import is_nobody
from scheduling.exchange.tabular.schema import HEADER_ROWS

_SHIFT = re.compile(
    r"(?:turno )?(ma[nñ]ana|tarde|noche|matutino|vespertino|nocturno|morning|afternoon|evening)|turno (\w+)",
    re.I,
)
_ASIDE = re.compile(r"\(([^()]{1,100})\)$")
_SAMPLE = 20
_COLUMNS = ("name", "section", "meetings", "professors", "room")


def shift_list(sheet: Sheet, allowance: Allowance) -> Sheet | None:
    """A row for each subject in each shift, if the sheet is of this kind."""
    for top, header in enumerate(sheet.rows[:HEADER_ROWS]):
        shifts = {at: m[1] or m[2] for at, cell in enumerate(header) if at and (m := _SHIFT.fullmatch(cell))}
        if len(shifts) < 2:
            continue
        rows = [row for row in sheet.rows[top + 1 : top + _SAMPLE] if row[0]]
        cells = [cell for row in rows for at in shifts if (cell := cell_at(row, at))]
        has_others = any(cell and at not in shifts for row in rows for at, cell in enumerate(row) if at)
        if not has_others and 2 * sum(is_meeting(cell[:100]) for cell in cells) > len(cells):
            return _rewritten(sheet, top, shifts, allowance)
    return None


def _rewritten(sheet: Sheet, top: int, shifts: Mapping[int, str], allowance: Allowance) -> Sheet:
    header, found = sheet.rows[top], []
    for number, row in zip(sheet.numbers[top + 1 :], sheet.rows[top + 1 :], strict=True):
        for at, shift in shifts.items():
            if (cell := cell_at(row, at)) and cell != header[at]:
                found.append((number, at, (row[0], shift, *_parts(cell, shift))))
    writer = Writer(sheet, allowance)
    # A blank column would clear what a stored course has.
    kept = [at for at in range(len(_COLUMNS)) if any(cells[at] for _number, _at, cells in found)]
    names = (column_of(header[0]) or "name", *_COLUMNS[1:])
    writer.add(sheet.numbers[top], [names[at] for at in kept], (None,) * len(kept))
    for number, column, cells in found:
        spots = (0, None, column, column, column)
        writer.add(number, [cells[at] for at in kept], tuple(spots[at] for at in kept))
    given = set(writer.sheet.numbers)
    writer.sheet.passed = {number: _("It has no class.") for number in sheet.numbers if number not in given}
    return writer.sheet


def _parts(cell: str, shift: str) -> tuple[str, str, str]:
    """Its days and times, its professor and its room. Under “Turno sábado” it needs no day."""
    aside = _ASIDE.search(cell)
    when, who = (cell[: aside.start()].strip(), aside[1]) if aside else (cell, "")
    if is_nobody(when):
        when = ""
    elif day_word(shift) and is_clock(when) and not is_meeting(when):
        when = f"{shift} {when}"
    is_room = words.role_of(who, True)[0] == words.ROOM or words.is_token(who)
    return (when, "", who) if is_room else (when, who, "")

"""Sheets and rows that a workbook holds and does not show."""

from bisect import bisect_left
from dataclasses import replace

from django.utils.translation import gettext as _

from scheduling.exchange.questions import Asking
from scheduling.exchange.sources.sheet import Sheet
from scheduling.exchange.tabular.faults import some


def as_shown(sheets: list[Sheet], asking: Asking) -> list[Sheet]:
    """Without the empty sheets. What is left out stays as an unread sheet, so that it is accounted for."""
    for sheet in sheets:
        if sheet.is_hidden:
            sheet.unread = _("The sheet is hidden.")
            # The user may yet choose one that has rows, so that is noted later.
            if not sheet.rows:
                asking.notes.append(hidden_note(sheet))
        sheet.hidden_rows = set() if sheet.is_hidden else sheet.hidden_rows.intersection(sheet.numbers)
    if places := [f"{sheet.label} ({len(sheet.hidden_rows)})" for sheet in sheets if sheet.hidden_rows]:
        # More often it is a filter that somebody left on than a way to strike rows out.
        text = _("Some rows are hidden or filtered out: %(sheets)s. Are they part of the term?")
        choices = {"read": _("Read them"), "skip": _("Leave them out")}
        if asking.ask("hidden-rows", text % {"sheets": some(places)}, choices) == "skip":
            sheets = [part for sheet in sheets for part in _parted(sheet)]
    return [sheet for sheet in sheets if sheet.rows]


def hidden_note(sheet: Sheet) -> str:
    return _("%(sheet)s is hidden, and is left out.") % {"sheet": sheet.label}


def _parted(sheet: Sheet) -> tuple[Sheet, Sheet]:
    shown = replace(sheet, rows=[], numbers=[], merged=[])
    hidden = Sheet(sheet.name, f"{sheet.label} › hidden", unread=_("The row is hidden."))
    for number, cells in zip(sheet.numbers, sheet.rows, strict=True):
        part = hidden if number in sheet.hidden_rows else shown
        part.numbers.append(number)
        part.rows.append(cells)
    for first, last, left, right in sheet.merged:
        if (top := bisect_left(shown.numbers, first)) < len(shown.numbers) and shown.numbers[top] <= last:
            shown.merged.append((shown.numbers[top], last, left, right))
    return shown, hidden

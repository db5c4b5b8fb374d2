"""Sheets that are no plain list, written out as one."""

from collections.abc import Sequence

from scheduling.exchange.layouts._grids import grids_as_lists
from scheduling.exchange.layouts._lists import plain_list
from scheduling.exchange.layouts._shifts import shift_list
from scheduling.exchange.questions import Asking
from scheduling.exchange.sources.sheet import Allowance, Sheet


def as_lists(sheets: Sequence[Sheet], asking: Asking) -> list[Sheet]:
    """A sheet for each, with one header row and a row for each thing."""
    # What is written out is held to the same limits as what was read.
    allowance = Allowance()
    grids = grids_as_lists(sheets, asking, allowance)
    return [
        sheet
        if sheet.unread
        else grids.get(at) or shift_list(sheet, allowance) or plain_list(sheet, allowance)
        for at, sheet in enumerate(sheets)
    ]

"""Sheets that are no plain list, written out as one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from scheduling.exchange.layouts._grids import grids_as_lists
from scheduling.exchange.layouts._lists import plain_list
from scheduling.exchange.layouts._shifts import shift_list
from scheduling.exchange.questions import Asking
from scheduling.exchange.sources.sheet import Allowance, Sheet
from scheduling.exchange.tabular._term_names import term_key, terms_of_sheets

_TITLE_ROWS = 6
# The sheets that name no term are looked through again for each.
_MOST_TERMS = 6


def as_lists(sheets: Sequence[Sheet], asking: Asking) -> list[Sheet]:
    """A sheet for each, with one header row and a row for each thing."""
    # What is written out is held to the same limits as what was read.
    allowance = Allowance()
    grids = {
        at: grid for own in _by_term(sheets) for at, grid in grids_as_lists(own, asking, allowance).items()
    }
    return [
        sheet
        if sheet.unread
        else grids.get(at) or shift_list(sheet, allowance) or plain_list(sheet, allowance)
        for at, sheet in enumerate(sheets)
    ]


def _by_term(sheets: Sequence[Sheet]) -> Iterator[Sequence[Sheet]]:
    """The sheets for each term, with the other terms' set aside: their grids share no class."""
    keys = list(map(term_key, terms_of_sheets([(sheet, _TITLE_ROWS) for sheet in sheets])))
    terms = dict.fromkeys(filter(None, keys))
    if not 0 < len(terms) <= _MOST_TERMS:
        yield sheets
        return
    for term in terms:
        yield [
            s if key in ("", term) else replace(s, unread=key) for s, key in zip(sheets, keys, strict=True)
        ]

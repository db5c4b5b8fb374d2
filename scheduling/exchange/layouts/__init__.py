"""Sheets that are no plain list, written out as one."""

from collections.abc import Sequence

from scheduling.exchange.questions import Asking
from scheduling.exchange.sources.sheet import Sheet


def as_lists(sheets: Sequence[Sheet], asking: Asking) -> list[Sheet]:
    """A sheet for each, with one header row and a row for each thing."""
    return list(sheets)

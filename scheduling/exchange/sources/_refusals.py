"""The errors that the readers of every format share."""

from scheduling.exchange.sources.sheet import MAX_FILES
from solver.errors import InputError, gettext_noop


def damaged(file: str) -> InputError:
    return InputError(
        gettext_noop("%(file)s is damaged or protected by a password. Open it and save it again."), file=file
    )


def check_sheets(count: int) -> None:
    if count > MAX_FILES:
        raise InputError(gettext_noop("An import holds at most %(limit)s sheets."), limit=MAX_FILES)

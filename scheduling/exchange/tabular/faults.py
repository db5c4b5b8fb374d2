"""What is wrong with an import, and where."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.errors import InputError

MAX_FAULTS = 200
PRINTED_FAULTS = 20


class BadCell(ValueError):
    """A sentence about a value. Whoever read the cell adds its place."""

    def __init__(self, template: str, **fields: object) -> None:
        super().__init__(template % {name: _shorten(str(value)) for name, value in fields.items()})


def _shorten(text: str) -> str:
    return " ".join(text.split()) if len(text) <= 120 else " ".join(text[:120].split()) + "…"


def some(codes: Sequence[str]) -> str:
    return ", ".join(codes[:10]) + (f" (+{len(codes) - 10})" if codes[10:] else "")


def first_lines(lines: Sequence[str], most: int) -> list[str]:
    """With a count of the rest, if there are more."""
    return [*lines[:most], *([f"(+{len(lines) - most})"] if lines[most:] else [])]


class Fault(NamedTuple):
    """`column` is the spreadsheet's letter, followed by the header."""

    text: str
    sheet: str = ""
    row: int | None = None
    column: str = ""

    @property
    def place(self) -> str:
        if self.column:
            return _("%(sheet)s, row %(row)s, column %(column)s") % self._asdict()
        return _("%(sheet)s, row %(row)s") % self._asdict() if self.row else self.sheet

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.sheet else self.text


class Unanswered(Fault):
    """An answer settles it. The row that it names is not wrong."""


class BadFiles(InputError):
    def __init__(self, faults: Sequence[Fault], advice: Sequence[str] = ()) -> None:
        lines = [str(fault) for fault in faults[:PRINTED_FAULTS]]
        if (more := len(faults) - PRINTED_FAULTS) > 0:
            text = ngettext("At least %(count)s more is wrong.", "At least %(count)s more are wrong.", more)
            lines.append(text % {"count": more})
        super().__init__("%(faults)s", faults="\n".join([*lines, *advice]))
        self.faults = list(faults)

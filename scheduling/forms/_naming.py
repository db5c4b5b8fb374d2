"""Which stored row a typed text names, in a picker and in a list's cell alike."""

import re
from enum import IntEnum
from itertools import chain
from typing import Any

from django.db.models import Q

from accounts._matching import holding_whole, squeezed
from accounts.search import fold
from scheduling.domain import duplicates
from scheduling.models import Term

# A picker's key has it in place of NEW once the user has seen what the text looks like, and wants a new row.
OTHER = "other:"


class Fit(IntEnum):
    """What of a row the typed text is, the surest first."""

    CODE, NAME, LETTERS, PART = range(4)


def name_of(row: Any) -> str:
    return getattr(row, "shown_name", getattr(row, "name", ""))


def in_full(row: Any) -> str:
    """It fits no other row, also where the code is the name."""
    return f"{name} ({row.code})" if (name := name_of(row)) else row.code


def fit_of(row: Any, text: str, is_former_code: bool) -> Fit:
    code, name, also = getattr(row, "code", ""), name_of(row), getattr(row, "also", ())
    if not text:
        return Fit.PART
    # A professor who was added by name has it for a code, which does not set them above a namesake.
    if code == text and code != name:
        return Fit.CODE
    if is_former_code or fold(text) in map(fold, [code, name, str(row), *chain(*also)]):
        return Fit.NAME
    return Fit.LETTERS if _letters(text) in map(_letters, filter(None, [code, *dict(also)])) else Fit.PART


def named(term: Term, kind: str, text: str) -> list[Any]:
    """The professors or groups that the text fits best, if it is more than a part of them."""
    in_brackets = [text[at.end() : -1] for at in re.finditer(r" \(", text) if text.endswith(")")]
    kept = duplicates.merged_into(term, kind, text)
    alike = Q(code__in=[text, kept or text, *in_brackets]) | holding_whole("search", text)
    rows = list(duplicates.rows_of(term, kind).filter(alike))
    fits = {row: fit_of(row, text, row.code == kept) for row in rows}
    if in_whole := [row for row in rows if text == in_full(row) and Fit.CODE not in fits.values()]:
        return in_whole
    best = [row for row in rows if fits[row] == min(fits.values()) != Fit.PART]
    # Accents and case count only between those who differ in nothing else.
    return [row for row in best if text in (row.code, row.name) or row.code == kept] or best


def _letters(code: str) -> tuple[str, list[str]]:
    """ind1a is IND-1A, but 1-11 is not 11-1."""
    return squeezed(fold(code)), re.findall("[0-9]+", code)

"""The words that name a term, and which term each sheet says that it is of."""

import re
from collections.abc import Sequence

from scheduling.exchange.data import NAME_LENGTH
from scheduling.exchange.sources.sheet import Sheet
from scheduling.exchange.tabular._spellings import slug

_SEASON = r"fall|spring|summer|winter|autumn|oto[ñn]o|primavera|verano|invierno"
_MONTH = (
    "(?:ene(?:ro)?|jan(?:uary)?|feb(?:rero|ruary)?|mar(?:zo|ch)?|abr(?:il)?|apr(?:il)?|mayo?|jun(?:io|e)?"
    "|jul(?:io|y)?|ago(?:sto)?|aug(?:ust)?|sep(?:t|tiembre|tember)?|oct(?:ubre|ober)?|nov(?:iembre|ember)?"
    "|dic(?:iembre)?|dec(?:ember)?)"
)
# Without a joint or a year, Julio Mayo is a name.
_MONTHS = rf"{_MONTH}\.?(?: ?(?:20)?\d\d)?(?: ?[-–—/_] ?| a | to | (?=\w+ ?\d)){_MONTH}\.?(?: ?\d\d(?!\d))?"
_TERM = re.compile(
    rf"(?<![^\W_])(?:(?:20\d\d[ _-])?(?:{_SEASON}|{_MONTHS})(?:(?: term| semester| de)?[ _-]?20\d\d)?"
    r"|20\d\d(?:[-/_](?:0?[123]|I{1,3})|-?[AB]))(?![^\W_]|[-/]\d)",
    re.IGNORECASE,
)
_BESIDE_A_TERM = re.compile(
    r"\b(term|semester|semestre|quarter|per[ií]odo|ciclo|escolar)\b|\W", re.IGNORECASE
)


def term_in(text: str, alone: bool = False) -> str:
    """The words that name a term, such as “Fall 2027” or “2027-1”."""
    found = _TERM.search(text[:NAME_LENGTH])
    if not found or (alone and _BESIDE_A_TERM.sub("", text.replace(found[0], ""))):
        return ""
    return found[0]


def term_key(text: str) -> str:
    """“Enero-Junio 2027” is “Ene-Jun 2027”."""
    return re.sub(rf"\b{_MONTH}\b", lambda month: month[0][:3], slug(text))


def terms_of_sheets(sheets: Sequence[tuple[Sheet, int]]) -> list[str]:
    """By their tabs' names, or else their titles or their files' names. All blank unless they differ.

    Each sheet comes with the number of its first rows that may be titles.
    """

    def said(sheet: Sheet, top: int) -> tuple[str, str, str]:
        titles = (term_in(cell) for row in sheet.rows[:top] for cell in row)
        return term_in(sheet.name), next(filter(None, titles), ""), term_in(sheet.label)

    for terms in zip(*(said(*each) for each in sheets if sheets[1:]), strict=True):
        if len({term_key(text) for text in terms if text}) > 1:
            return list(terms)
    return [""] * len(sheets)

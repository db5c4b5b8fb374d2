"""Weeks as people write them, in English or Spanish, to the text that a course stores."""

import re

from scheduling.exchange.data import NAME_LENGTH
from scheduling.wording.names import fold
from solver.errors import InputError, gettext_noop
from solver.weeks import EVEN, MAX_WEEKS, ODD, parse_weeks

_WORDS = {
    "": "all|every|weekly|full( term)?|todas( las)?|todo( el (ciclo|semestre))?|cada|semanal",
    ODD: "odd|impar(es)?|non(es)?",
    EVEN: "even|par(es)?",
}
_HALVES = ("(first|1st) half|(primera|1a|1ra) mitad", "(second|2nd) half|(segunda|2a|2da) mitad")
# What a spreadsheet makes of 1-8: a date in full, with its month's name, or as its count of days.
_DATE = re.compile(
    r"\d{1,4}([-/.])\d\d?\1\d{1,4}([ t][\d:]+)?|\d\d?/\d\d?|[3-6]\d{4}(\.0)?"
    r"|\d\d?[-/][a-z]{3,4}\.?([-/]\d+)?|[a-z]{3,4}\.?[-/]\d+"
)


def read_weeks(text: str, count: int | None = None) -> str:
    """`count` is the term's number of weeks, if it has dates. The first half has the middle week.

    “impares” is `odd`, “1 to 4, 6” is `1-4;6`, and “odd or even” is `odd|even`. Raises InputError.
    """
    plain = " ".join(re.sub("[–—−]", "-", fold(text)).split())
    # “8 weeks” says how many, and not which.
    plain = re.sub(r"(?<!\d )\b(weeks?|wks?|semanas?|sems?)\b\.?", "", plain).strip() or plain
    if _DATE.fullmatch(plain):
        message = gettext_noop(
            "“%(text)s” is a date: a spreadsheet makes one of weeks such as 1-8. Write “1 to 8” instead."
        )
        raise InputError(message, text=text[:100])
    choices = [_choice(part.strip(), count) for part in re.split(r"\||/|\b(?:or|o|u)\b", plain)]
    try:
        found = parse_weeks("|".join(choices), count or MAX_WEEKS)
    except InputError as error:
        if "text" not in error.fields:
            raise
        raise InputError(error.template, text=text[:100]) from None
    if len(stored := "|".join(choice.text for choice in found)) > NAME_LENGTH:
        raise InputError(gettext_noop("This is longer than %(limit)s characters."), limit=NAME_LENGTH)
    return stored


def _choice(text: str, count: int | None) -> str:
    for name, spellings in _WORDS.items():
        if re.fullmatch(spellings, text):
            return name
    if any(halves := [re.fullmatch(spellings, text) for spellings in _HALVES]):
        if count is None:
            raise InputError(gettext_noop("Half of the term needs the term's first and last day."))
        middle = (count + 1) // 2
        return f"1-{middle}" if halves[0] else f"{middle + 1}-{max(count, middle + 1)}"
    text = re.sub(r"(?<=\d) ?(-|\.\.|to|through|al?) ?(?=\d)", "-", re.sub(r"^(del?|from) |\.0$", "", text))
    return ";".join(filter(None, re.split(r"[;, ]+|\b(?:and|y)\b", text))) or text

"""Days of the week in English and Spanish: full, short, run together, or as a range."""

import re
from collections.abc import Iterable

from django.utils.translation import gettext as _

from scheduling.exchange.tabular.faults import BadCell
from scheduling.wording.names import fold

MONDAY, TUESDAY, WEDNESDAY = range(3)
M_MEANINGS = (MONDAY, TUESDAY, WEDNESDAY)
ENGLISH = (
    "monday mon mo",
    "tuesday tues tue tu t",
    "wednesday weds wed we",
    "thursday thurs thur thu th r h",
    "friday fri fr f",
    "saturday sat",
    "sunday sun su u",
)
SPANISH = (
    "lunes lun lu l",
    "martes mart mar ma a k",
    "miercoles mierc mier mie mi x i",
    "jueves juev jue ju j",
    "viernes vier vie vi v",
    "sabado sab",
    "domingo dom do d",
)
# Some Spanish files borrow W, to leave M to martes.
EITHER = ("", "", "w", "", "", "sa s", "")
LANGUAGES = [
    {word: day for day, words in enumerate(names) for word in words.split()}
    for names in (ENGLISH, SPANISH, EITHER)
]
DAYS = {word: day for language in LANGUAGES for word, day in language.items()}
WORD = re.compile("|".join(sorted([*DAYS, "m"], key=len, reverse=True)))
RANGE = re.compile(r"([a-z]+)\.? *(-| to | through | al? ) *([a-z]+)\.?")
SHORTEST_DASHED_RANGE = 4


class UnsettledM(BadCell):
    def __init__(self) -> None:
        super().__init__(
            _("“M” could be Monday, martes or miércoles in this file. Say which, or write the day out.")
        )


class PairOrRange(BadCell):
    def __init__(self, cell: str) -> None:
        text = _("“%(value)s” could be two days or a range. Separate days with “;”, or write “Mon to Wed”.")
        super().__init__(text, value=cell)


def _words(cell: str) -> tuple[list[str], str]:
    """The days named, and what joins them if they are the two ends of a range."""
    text = re.sub("^(de|from) | (de|from|at)$", "", re.sub("[–—]", "-", fold(cell)))
    # In "L A V", A is martes.
    ends = RANGE.fullmatch(text) if " A " not in cell or len(cell) > 6 else None
    parts = [ends[1], ends[3]] if ends else re.split(r"[\s;,./&+_|*·-]+", text)
    words: list[str] = []
    for part in parts:
        if part in ("y", "and"):
            continue
        found = [part[:-1]] if part[-2:] in ("ys", "os") and part[:-1] in DAYS else WORD.findall(part[:50])
        if (found != [part[:-1]] or part[-1] != "s") and not _run_together(part, found):
            raise BadCell(_("“%(value)s” is not a day of the week."), value=cell)
        words += found
    return words, ends[2] if ends and len(words) == 2 else ""


def is_days(cell: str) -> bool:
    return count_days(cell) > 0


def count_days(cell: str) -> int:
    """A range counts as its two ends."""
    try:
        return len(_words(cell)[0])
    except BadCell:
        return 0


def _run_together(part: str, words: list[str]) -> bool:
    """Days come in order and in one language, which keeps a misspelt word from passing for several."""
    days = [DAYS[word] for word in words if word != "m"]
    mixed = all(any(word in language for word in words) for language in LANGUAGES[:2])
    uneven = len(words) > 1 and max(map(len, words)) > 2 and min(map(len, words)) < 3
    return "".join(words) == part and days == sorted(set(days)) and not mixed and not uneven


def parse_days(cell: str, m: int | None) -> tuple[int, ...]:
    words, joint = _words(cell)
    if words.count("m") == 2:
        meanings = iter((TUESDAY, WEDNESDAY))
        days = [next(meanings) if word == "m" else DAYS[word] for word in words]
    elif "m" in words and m is None:
        raise UnsettledM
    else:
        days = [DAYS.get(word, m or MONDAY) for word in words]
    if joint:
        span = (days[1] - days[0]) % 7
        if joint == "-" and 1 < span < SHORTEST_DASHED_RANGE:
            raise PairOrRange(cell)
        days = [(days[0] + step) % 7 for step in range(span + 1)]
    return tuple(sorted(set(days)))


def settle_m(cells: Iterable[str]) -> int | None:
    """What M must be, given the other days that a file names."""
    words: set[str] = set()
    for cell in set(cells):
        try:
            words.update(_words(cell)[0])
        except BadCell:
            continue
    english, spanish = (not words.isdisjoint(language) for language in LANGUAGES[:2])
    if not spanish:
        return MONDAY if english or "w" in words else None
    taken = {DAYS[word] for word in words - {"m"}}
    free = [day for day in (M_MEANINGS if english else (TUESDAY, WEDNESDAY)) if day not in taken]
    return free[0] if len(free) == 1 else None


def day_columns(headers: Iterable[str]) -> dict[int, int]:
    """The position of each day's column, in a sheet that has a column for each day."""
    words = {at: word for at, cell in enumerate(headers) if (word := fold(cell).rstrip(".")) in (*DAYS, "m")}
    found: dict[int, int] = {}
    day = -1
    # The columns are in order, which settles M, and the second T or S of "M T W T F S S".
    for at, word in words.items():
        if word == "m":
            day = day + 1 if day < WEDNESDAY else MONDAY
        else:
            day = day + 1 if word in ("t", "s") and DAYS[word] <= day < 6 else DAYS[word]
        found[day] = at
    return found if len(found) > 1 else {}

"""What a cell looks like, and a sample of a table's cells to judge its columns by."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import zip_longest

from scheduling.exchange.tabular import cells, times
from scheduling.exchange.tabular._words import words_of
from scheduling.exchange.tabular.days import is_days
from scheduling.exchange.tabular.faults import BadCell
from scheduling.wording.names import fold

Test = Callable[[str], object]
_CELLS, _MOST_ROWS, _LETTERS = 3000, 200, 100
# Real columns hold a few remarks and slips.
_MOST = 0.8
_EARLIEST, _LONGEST_CLASS = 6 * 60, 8 * 60
_YEARS = re.compile(r"20[2-9]\d ?[-/] ?(\d\d?|20[2-9]\d)")
_TERM = re.compile(
    r"(?<!\d)20\d\d|\b(fall|spring|summer|winter|autumn|otono|primavera|verano|invierno)"
    r"|\b(ene|feb|ago|sep|jan|aug)[a-z]* ?[-/] ?[a-z]{3}"
    r"|^(fa|sp|su|wi) ?\d\d$|^\d\d[-/]?(fa|sp|su|wi|[iop])$"
)
_TITLE = re.compile(r"dra?|mtr[oa]|lic|ing|arq|prof(a|r|esora?|essor)?|docente|teacher|mrs?|ms")
_INITIALLED = re.compile(r"([A-Z]\. ?){1,2}[^\W\d]{2,}(-[^\W\d]+)?")
_OF_PEOPLE = (
    "maria jose juan luis carlos ana jorge miguel francisco jesus antonio pedro laura rosa manuel "
    "alejandro fernando ricardo roberto patricia claudia gabriela javier eduardo sergio marta martha "
    "elena carmen sofia pablo diego raul david daniel guadalupe garcia diaz cruz flores morales reyes "
    "ruiz torres ortiz castro vargas rojas silva soto moreno romero mendoza aguilar rivera herrera medina "
    "munoz ramos castillo luna rios pena john james robert michael william mary jennifer susan sarah "
    "thomas paul mark jane karen smith johnson williams brown jones miller davis wilson lee chen wang kim "
    "patel nguyen"
)
_PEOPLE = frozenset(_OF_PEOPLE.split())
is_number = re.compile(r"\d{1,9}(\.0)?").fullmatch
is_serial = re.compile(r"\d{4,8}(\.0)?").fullmatch
is_code = re.compile(r"(?=.*\d)[^\W_]{1,10}([ ./_-]{1,3}[^\W_]{1,6}){0,3}").fullmatch
is_label = re.compile(r"(?i)(gr(upo|oup|\.)? ?)?([a-z]{0,2}\d{1,3}[a-z]?|[a-z]{1,2})(\.0)?").fullmatch
is_group = re.compile(r"(?i)gr(upo|oup) .{1,8}|([a-z]{2,5}[ -])?\d\d?[º°o]?[ -]?[a-z]{1,3}\d{0,2}").fullmatch
is_level = re.compile(
    r"(?i)\d\d?(\.0| ?[º°ª]|[a-z]{1,2}\.?)?|primero|segundo|tercero|cuarto|quinto"
).fullmatch
is_room = re.compile(r"(?i)(aula|sal[oó]n|sala|room|lab|taller|audit|edif)[^\W\d]*\b.{0,12}").fullmatch
is_degree = re.compile(rf"(?i)({_TITLE.pattern}|licda|msc?|mg|phd|tec)\.?").fullmatch
is_component = re.compile(
    r"(?i)lec(ture)?|lab(oratory|oratorio)?|dis(cussion)?|tut(orial)?|seminar(io)?|recitation|taller"
    r"|te[oó]ri(a|c[oa])|teoría|pr[aá]ctic(al|[oa]s?)|c[aá]tedra|ayud(ant[ií]a)?"
).fullmatch
has_digits = re.compile(r"\d").search
is_email = re.compile(r"[^@ ]+@[^@ ]+").fullmatch
is_date = times.DATE.fullmatch


def minutes(cell: str) -> int | None:
    with suppress(BadCell):
        return times.parse_time(cell)
    return None


def is_clock(cell: str) -> bool:
    """A time that could be nothing else, as 7 or 0700 could."""
    return minutes(cell) is not None and re.search(r"(?i):|\d ?[ap]\.? ?m|\dh\d", cell) is not None


def is_time(cell: str) -> bool:
    return is_clock(cell) or (minutes(cell) or 0) >= _EARLIEST


def is_class(start: int | None, end: int | None) -> bool:
    return start is not None and end is not None and 0 < end - start <= _LONGEST_CLASS


def is_range(cell: str) -> bool:
    with suppress(BadCell):
        start, end = times.parse_range(cell)
        return is_class(start, end) and (":" in cell or start >= _EARLIEST) and not _YEARS.fullmatch(cell)
    return False


def is_meeting(cell: str) -> bool:
    """Days and times in one cell."""
    beside = [part for text in times.STRETCH.split(cell) for part in re.split(r"[|():]", text)]
    return any(map(is_range, times.STRETCH.findall(cell))) and any(is_days(part.strip()) for part in beside)


def is_dates(cell: str) -> bool:
    return len(list(times.DATE.finditer(cell))) == 2 and not re.search(r"\d:\d", cell)


def is_term(cell: str) -> bool:
    return not is_range(cell) and _TERM.search(fold(cell)) is not None


def is_hours(cell: str) -> bool:
    found = re.fullmatch(r"(?i)(\d\d?)([.,][05]0?|:[03]0)? ?(h[a-z]*\.?)?", cell)
    return found is not None and 0 < int(found[1]) <= 12


def is_text(cell: str) -> bool:
    has_words = re.search(r"[^\W\d]{4}|[^\W\d]{3},? [^\W\d]{2}", cell) is not None
    return has_words and not (is_email(cell) or is_days(cell) or is_meeting(cell) or "://" in cell)


def is_person(cell: str) -> bool:
    """By a title, a common name, “J. Doe” or “Doe, Jane”. So only some of a column of people pass."""
    words = words_of(cell)
    is_common = any(word in _PEOPLE or (word.endswith("ez") and len(word) > 4) for word in words)
    is_listed = re.fullmatch(r"[^\W\d]+([ '-][^\W\d]+)?, ?[^\W\d]+( [^\W\d]+)?\.?( \(P\))?", cell)
    is_marked = is_listed or _INITIALLED.fullmatch(cell) or (words and _TITLE.fullmatch(words[0]))
    return len(words) > 1 and not is_email(cell) and bool(is_common or is_marked)


class Sample:
    """Rows from all over a table, so that judging it takes no longer for its size."""

    def __init__(self, rows: Sequence[tuple[str, ...]], top: int) -> None:
        count = min(_MOST_ROWS, _CELLS // len(rows[top]) + 1)
        taken = rows[top + 1 :: len(rows) // count + 1]
        # Headings and repeated headers say nothing about a column.
        taken = [row for row in taken if row != rows[top] and sum(map(bool, row)) > 1]
        columns = zip_longest(rows[top], *taken, fillvalue="")
        self.columns = [[_value(cell) for cell in column[1:]] for column in columns][: len(rows[top])]
        self.values = [set(column) - {""} for column in self.columns]

    def share(self, at: int, test: Test) -> float:
        passing = set(filter(test, self.values[at]))
        filled = [cell for cell in self.columns[at] if cell]
        return sum(cell in passing for cell in filled) / max(1, len(filled))

    def holds(self, at: int, test: Test) -> bool:
        counts = Counter(filter(None, self.columns[at]))
        spare = counts.total() - _MOST * counts.total()
        for cell, count in counts.items():
            if not test(cell) and (spare := spare - count) < 0:
                return False
        return bool(counts)

    def holds_people(self, at: int) -> bool:
        return self.share(at, is_person) > 1 / 3

    def pairs(self, one: int, other: int) -> list[tuple[str, str]]:
        return [pair for pair in zip(self.columns[one], self.columns[other], strict=True) if all(pair)]

    def are_ends(self, start: int, end: int) -> bool:
        pairs = self.pairs(start, end)
        return sum(is_class(*map(minutes, pair)) for pair in pairs) >= _MOST * len(pairs) > 0

    def decides(self, one: int, other: int) -> bool:
        """Whether rows that agree in one column agree in the other, as a code and its name do."""
        found = defaultdict(set)
        for key, value in self.pairs(one, other):
            found[key].add(value)
        return sum(len(values) == 1 for values in found.values()) >= _MOST * len(found) > 0


def _value(cell: str) -> str:
    return "" if cells.is_nobody(cell[:_LETTERS]) else cell[:_LETTERS]

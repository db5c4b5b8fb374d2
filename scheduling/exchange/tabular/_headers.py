"""The columns that a row of headers names, in full or abbreviated."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from scheduling.exchange.data import DAY_CODES
from scheduling.exchange.tabular._values import is_clock, is_email, is_meeting, is_number, is_range
from scheduling.exchange.tabular._words import words_of
from scheduling.exchange.tabular.days import DAYS, day_columns
from scheduling.exchange.tabular.schema import KNOWN_HEADERS, Schema, loosely, squash
from scheduling.exchange.tabular.synonyms import ABBREVIATIONS, FILLERS, IDLE_WORDS

# Those whose columns can be told by their values.
GUESSED_TABLES = ("draft", "offer", "rooms", "professors")
FEWEST_DAY_COLUMNS = 4
_OF_A_DAY = {"day", "time", "meetings"}
_LONGEST = 100
_SURELY_NAMED = 3
# Their later names are stand-ins, which yield even to an abbreviation: “Insc.” beats “Cupo”.
_RANKED = ("students", "name")
_WHOSE = "(?:(?:prim(?:ary)?)?(?:instructor|instr?|faculty|teacher|professor|profesor|docente|maestro))?"
_SURNAME = re.compile(
    rf"{_WHOSE}(?:(?:primer)?apellidos?|(?:ap|apellido)?paterno|last(?:name)?|surname|familyname){_WHOSE}"
)
_SECOND_SURNAME = re.compile(rf"{_WHOSE}(?:segundoapellido|(?:ap|apellido)?materno){_WHOSE}")
_GIVEN_NAME = re.compile(rf"{_WHOSE}(?:nombres?|first(?:name)?|forename|initials?|givenname){_WHOSE}")


def match(row: Sequence[str], schema: Schema) -> dict[str, int]:
    columns = _by_spelling(row, schema)
    if "given_name" in schema.columns and (parts := _name_parts(row, columns.get("professors"))):
        columns = (
            _by_spelling(["" if at in parts.values() else c for at, c in enumerate(row)], schema) | parts
        )
    return _with_days(row, schema, columns) if schema.name == "draft" else columns


def _by_spelling(row: Sequence[str], schema: Schema) -> dict[str, int]:
    columns: dict[str, int] = {}
    spelt = {at: _spellings(cell[:_LONGEST]) for at, cell in enumerate(row) if cell}
    for column in (column for column in _RANKED if column in schema.columns):
        names = schema.headers[column]
        ranks = [
            (names.index(spelling), way, at)
            for at, own in spelt.items()
            for way, spelling in enumerate(own)
            if spelling in names and (not way or own[0] not in KNOWN_HEADERS)
        ]
        if any(not way for _rank, way, _at in ranks) and (best := min(ranks))[1]:
            columns[column] = best[2]
    for way in zip(*spelt.values(), strict=True):
        free: dict[str, int] = {}
        for at, spelling in zip(spelt, way, strict=True):
            if at not in columns.values():
                free.setdefault(spelling, at)
        for column, names in schema.headers.items():
            if column not in columns and (name := next((name for name in names if name in free), None)):
                columns[column] = free.pop(name)
    return columns


def header_row(rows: Sequence[Sequence[str]], schema: Schema) -> int | None:
    """The row that names the most columns, or else the first wide one, unless that is data."""
    widest = max(sum(map(bool, row)) for row in rows)

    def score(top: int) -> tuple[int, bool]:
        filled = sum(map(bool, rows[top]))
        is_title = filled == 1 and widest > 2
        named = 0 if is_title else len(match(rows[top], schema))
        # A cell of data may read “Aula” or “Profesor 1”.
        return 0 if named < _SURELY_NAMED and _is_data(rows[top]) else named, 2 * filled > widest

    top = max(range(len(rows)), key=score)
    return None if _is_data(rows[top]) and not score(top)[0] and schema.name in GUESSED_TABLES else top


def _is_data(row: Sequence[str]) -> bool:
    is_named = 2 * sum(_spellings(cell[:_LONGEST])[0] in KNOWN_HEADERS for cell in row) >= sum(map(bool, row))
    return not is_named and any(_holds_value(cell[:_LONGEST]) for cell in row)


@lru_cache(maxsize=1 << 13)
def _holds_value(cell: str) -> bool:
    return any(test(cell) for test in (is_number, is_clock, is_range, is_meeting, is_email))


def abbreviated(row: Sequence[str], schema: Schema, columns: dict[str, int]) -> set[str]:
    """The columns that only the last way of spelling has matched."""
    found = set()
    for column, at in columns.items():
        *written, in_full = _spellings(row[at][:_LONGEST])
        if in_full in schema.headers[column] and set(written).isdisjoint(schema.headers[column]):
            found.add(column)
    return found


def mentioned(header: str, schema: Schema) -> set[str]:
    """The columns that some of its words name: “Docente responsable” mentions the professors."""
    words = _in_full(header[:_LONGEST])
    found: set[str] = set()
    at = 0
    while at < len(words):
        # “Room code” is no course's code.
        for count in (3, 2, 1):
            run = "".join(words[at : at + count])
            if named := {column for column, names in schema.headers.items() if run in names}:
                break
        found, at = found | named, at + count
    return found


@lru_cache(maxsize=1 << 13)
def _spellings(header: str) -> tuple[str, ...]:
    """The strictest first."""
    return squash(header), squash(header.replace("#", " nbr")), loosely(header), "".join(_in_full(header))


def _in_full(header: str) -> list[str]:
    # Banner's columns begin with their table's name: SSBSECT_CRN.
    words = words_of(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|[º°]|^(?i:s[csi][br][a-z]{4})_", " ", header))
    # Alone, “Sal.” is a room, and “H” and “F” are days.
    if len(words) == 1 and words[0] in ("sal", "h", "f"):
        return ["salon"] if words == ["sal"] else words
    return [ABBREVIATIONS.get(word, word) for word in words if word not in FILLERS | IDLE_WORDS]


def _name_parts(row: Sequence[str], professors: int | None) -> dict[str, int]:
    """“Apellido” beside “Nombre” is the professor, unless another column is."""
    headers = {at: _spellings(cell[:_LONGEST])[0] for at, cell in enumerate(row)}
    for at in (at for at, header in headers.items() if _SURNAME.fullmatch(header)):
        second = {"surname_2": at + 1} if _SECOND_SURNAME.fullmatch(headers.get(at + 1, "")) else {}
        for near in (at + 1 + len(second), at - 1):
            if _GIVEN_NAME.fullmatch(headers.get(near, "")) and professors in (None, near):
                return {"professors": at, **second, "given_name": near}
    return {}


def _without(row: Sequence[str], words: list[str]) -> Iterator[str]:
    """What is left of the headers that begin or end with one of the words: the day of “Monday start”."""
    for header in map(squash, row):
        rests = (rest for word in words for rest in (header.removeprefix(word), header.removesuffix(word)))
        yield next((rest for rest in rests if rest != header), "")


def _with_days(row: Sequence[str], schema: Schema, columns: dict[str, int]) -> dict[str, int]:
    """A timetable without a column of days has a column for each, or has them beside its times."""
    if "day" in columns:
        if "meetings" in columns and columns.keys().isdisjoint(("time", "start")):
            columns["time"] = columns.pop("meetings")
        return columns
    days = day_columns(row)
    if not days:
        starts, ends = (day_columns(_without(row, schema.headers[part])) for part in ("start", "end"))
        if starts and starts.keys() == ends.keys():
            days, columns = starts, columns | {f"{DAY_CODES[day]}_end": at for day, at in ends.items()}
    days = days or _labelled_days(row, schema)
    if not days and "time" in columns and "meetings" not in columns:
        columns["meetings"] = columns.pop("time")
    return with_day_columns(row, schema, columns, days)


def _labelled_days(row: Sequence[str], schema: Schema) -> dict[int, int]:
    """Headers that differ only in their day: MON_DAY, “Horario lunes”. Those of rooms or ends are none."""
    labelled: dict[str, dict[int, int]] = defaultdict(dict)
    for at, header in enumerate(row):
        words = words_of(header)
        if len(days := [word for word in words if len(word) > 2 and word in DAYS]) == 1:
            labelled[" ".join(word for word in words if word != days[0])].setdefault(DAYS[days[0]], at)
    found = [own for label, own in labelled.items() if mentioned(label, schema) <= _OF_A_DAY]
    return next((own for own in found if len(own) >= FEWEST_DAY_COLUMNS), {})


def with_day_columns(
    row: Sequence[str], schema: Schema, columns: dict[str, int], days: dict[int, int]
) -> dict[str, int]:
    """Each day's room stands after it, or else before it."""
    after, before = (
        {
            f"{DAY_CODES[day]}_room": at + step
            for day, at in days.items()
            if 0 <= at + step < len(row) and squash(row[at + step]).startswith(tuple(schema.headers["room"]))
        }
        for step in (1, -1)
    )
    if len(rooms := max(after, before, key=len)) > 1:
        columns = {column: at for column, at in columns.items() if at not in rooms.values()} | rooms
    return columns | {DAY_CODES[day]: at for day, at in days.items()}

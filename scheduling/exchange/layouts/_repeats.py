"""The sets of columns in which one row of a list has several meetings."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from scheduling.exchange.data import DAY_CODES
from scheduling.exchange.layouts._axes import column_of, day_word, is_clock, weeks_of
from scheduling.exchange.layouts._headers import Header, Rows, is_exam
from scheduling.exchange.layouts._words import is_component
from scheduling.exchange.layouts._writing import cell_at
from scheduling.exchange.tabular._values import is_meeting
from scheduling.exchange.tabular.synonyms import LITTLE_WORDS
from scheduling.exchange.tabular.times import DATE, STRETCH
from scheduling.wording.names import fold

WHEN = ("day", "meetings", "time", "start", "end", "duration")
_OF_A_MEETING = (
    *WHEN,
    "room",
    "building",
    "capacity",
    "first_day",
    "last_day",
    "dates",
    "weeks",
    "component",
)
_NUMBER = re.compile(r"(?<!\d)(\d{1,2})(?!\d)(?:st|nd|rd|th|er|do|ro|[°ºª])?")
_SESSION = re.compile(r"\b(?:meeting|mtg|session|sesion)\b")
_WISHED = re.compile("pref|request|solicit|propuest|office|asesor|consult|tutoria|old|prev|anterior")
_SECTION = re.compile(r"(turno|comision|seccion|section|paralelo) \w|(matutino|vespertino|nocturno)$")


@dataclass
class MeetingColumns:
    """Where one meeting's cells are, and what the header itself says of it."""

    columns: dict[str, int] = field(default_factory=dict)
    given: dict[str, str] = field(default_factory=dict)


def meeting_columns(header: Header, sample: Rows) -> list[MeetingColumns]:
    """Nothing for a list that the importer reads as it is. `sample` is the first rows under the header."""
    return (
        _by_day(header, sample)
        or _numbered(header, sample)
        or _labelled(header, sample)
        or _whole(header, sample)
    )


def _by_day(header: Header, sample: Rows) -> list[MeetingColumns]:
    """Each day has several columns: “Lunes” over “Inicio”, “Fin” and “Aula”."""
    pairs = [_day_and_column(path) for path in header.paths]
    runs: list[list[int]] = []
    for at, pair in enumerate(pairs):
        # A column that comes again under M is the other M's.
        if runs and pairs[runs[-1][0]][0] == pair[0] and pair != pairs[runs[-1][0]]:
            runs[-1].append(at)
        elif pair[0]:
            runs.append([at])
    weeks = weeks_of([pairs[run[0]][0] for run in runs])
    if len(weeks) != 1:
        return []
    found: dict[int, MeetingColumns] = {}
    for at, day in ((at, day) for run, day in weeks[0].items() for at in runs[run]):
        own = found.setdefault(day, MeetingColumns(given={"day": DAY_CODES[day]})).columns

        if pairs[at][1]:
            own.setdefault(pairs[at][1], at)
        elif header.paths[at + 1 : at + 2] in ([()], []) and (unnamed := _unnamed(sample, at)):
            own |= unnamed
        elif len(header.paths[at]) == 1:
            own.setdefault("time", at)
    meetings = list(found.values())
    widest = {column for meeting in meetings for column in meeting.columns}
    is_plain = header.end == header.top + 1 and all(header.paths) and widest <= {"start", "end", "time"}
    is_timed = all(meeting.columns.keys() & {"start", "time"} for meeting in meetings)
    return meetings if len(widest) > 1 and is_timed and not is_plain else []


def _day_and_column(path: tuple[str, ...]) -> tuple[str, str]:
    words = re.findall(r"[^\W_]+", " ".join(path[-2:])[:100])
    for day, rest in ((words[:1], words[1:]), (words[-1:], words[:-1])):
        column = column_of(" ".join(rest))
        is_own = not rest or column in (*_OF_A_MEETING, "professors")
        if day and day_word(day[0]) and is_own and (len(day[0]) > 1 or len(path) > 1 or not rest):
            return day[0], "time" if column == "meetings" else column
    return "", ""


def _unnamed(sample: Rows, at: int) -> dict[str, int]:
    """A day merged over two columns, with no header under it, has its end or its room in the second."""
    pairs = [(row[at], row[at + 1]) for row in sample if cell_at(row, at + 1) and is_clock(row[at])]
    if not pairs:
        return {}
    if all(STRETCH.search(time) for time, _next in pairs):
        return {} if any(is_clock(cell) for _time, cell in pairs) else {"time": at, "room": at + 1}
    return {"start": at, "end": at + 1}


def _numbered(header: Header, sample: Rows) -> list[MeetingColumns]:
    """“Day 1, Start, End, Day 2, Start 2, End 2”, with the numbers or without."""
    places: dict[str, dict[int, int | None]] = defaultdict(dict)
    for at, (path, name) in enumerate(zip(header.paths, header.names, strict=True)):
        if path and not any(map(is_exam, path[:-1])):
            text = fold(path[-1][:100]).replace("_", " ")
            bare = _NUMBER.sub(" ", text if is_exam(text) else text.partition("(")[0])
            column = column_of(name) or column_of(bare) or column_of(_SESSION.sub(" ", bare))
            if column in ("start", "end") and any(DATE.fullmatch(cell_at(row, at)) for row in sample):
                column = {"start": "first_day", "end": "last_day"}[column]
            digits = _NUMBER.search(" ".join(path)[:100])
            places[column][at] = int(digits[1]) if digits else None
    leading = next((column for column in ("day", "meetings", "time") if places[column]), "day")
    leads = list(places[leading])
    if len(leads) < 2 or not _holds_days(sample, leads, leading):
        return []
    found = [MeetingColumns() for _lead in leads]
    numbers = list(places[leading].values())
    for column in (*_OF_A_MEETING, "professors"):
        own = places[column]
        # Professors side by side teach together.
        if len(own) < 2 or (column == "professors" and not any(min(own) < at < max(own) for at in leads)):
            continue
        for order, (at, number) in enumerate(own.items()):
            if number is not None and numbers.count(number) == 1:
                order = numbers.index(number)
            elif len(own) != len(leads):
                order = max(0, sum(lead <= at for lead in leads) - 1)
            found[order].columns.setdefault(column, at)
    for meeting, lead in zip(found, leads, strict=True):
        if kind := next(filter(is_component, header.paths[lead][:-1]), ""):
            meeting.given["component"] = kind
    return found


def _holds_days(sample: Rows, leads: Sequence[int], column: str) -> bool:
    """“Horas 1” and “Horas 2” may as well be counts, or a start and an end."""
    cells = [cell for row in sample for at in leads if (cell := cell_at(row, at)[:100])]
    if column == "day":
        # A day with its date is an exam's.
        return 2 * sum(DATE.search(cell) is not None for cell in cells) <= len(cells)
    return any(STRETCH.search(cell) and cell[0].isalpha() for cell in cells)


def _labelled(header: Header, sample: Rows) -> list[MeetingColumns]:
    """“Lecture Days, Lecture Time, Lab Days, Lab Time”. One set may go without its label."""
    sets: dict[str, dict[str, int]] = defaultdict(dict)
    for at, name in enumerate(header.names):
        column, label = _column_and_label(name)
        if column in (*_OF_A_MEETING, "professors"):
            sets[label.lower()].setdefault(column, at)
    timed = {label: own for label, own in sets.items() if "day" in own and own.keys() & {"time", "start"}}
    if not _are_alternatives(timed, sample):
        # Any other label may as well be “exam”, “preferred” or “office”.
        timed = {label: own for label, own in timed.items() if not label or is_component(label)}
    if len(timed) < 2:
        return []
    # A bare “Room” is the whole row's, unless another set has its own.
    paired = {column for label, own in timed.items() if label for column in own}
    return [
        MeetingColumns(
            {column: at for column, at in own.items() if column in paired or column in WHEN},
            {"component": label.capitalize()} if label and is_component(label) else {},
        )
        for label, own in timed.items()
    ]


def _are_alternatives(sets: dict[str, dict[str, int]], sample: Rows) -> bool:
    """Whether most rows fill only one set, as where each campus has its own."""
    if "" in sets or any(is_exam(label) or _WISHED.match(fold(label)) for label in sets):
        return False
    filled = [[label for label, own in sets.items() if cell_at(row, own["day"])] for row in sample]
    alone = [labels[0] for labels in filled if len(labels) == 1]
    return len(set(alone)) > 1 and 2 * len(alone) > sum(map(bool, filled))


def _whole(header: Header, sample: Rows) -> list[MeetingColumns]:
    """Days and times in one cell, under “Teoría” and “Práctica”, or under each shift."""
    has_sections = any(column_of(name) in ("section", "nrc") for name in header.names)
    found = []
    for at, name in enumerate(header.names):
        is_section = not has_sections and _SECTION.match(fold(name[:100]))
        if (is_section or is_component(name)) and any(is_meeting(cell_at(row, at)[:100]) for row in sample):
            found.append(MeetingColumns({"meetings": at}, {"section" if is_section else "component": name}))
    return found if found[1:] else []


def _column_and_label(name: str) -> tuple[str, str]:
    if column := column_of(name):
        return column, ""
    words = [word for word in re.findall(r"[^\W_]+", name[:100]) if word.lower() not in LITTLE_WORDS]
    for rest, label in ((words[1:], words[:1]), (words[:-1], words[-1:])):
        if (column := column_of(" ".join(rest))) in (*_OF_A_MEETING, "professors"):
            return column, label[0]
    return "", ""

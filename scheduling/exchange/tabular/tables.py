"""Which table each sheet is, where its header is, and which column is which."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from scheduling.exchange.data import DAY_CODES, NAME_LENGTH
from scheduling.exchange.sources.sheet import Sheet
from scheduling.exchange.tabular.cells import RULE, is_total
from scheduling.exchange.tabular.days import day_columns
from scheduling.exchange.tabular.schema import HEADER_ROWS, SCHEMAS, Schema, loosely, squash
from scheduling.exchange.tabular.synonyms import TEACHING
from scheduling.exchange.tabular.times import DATE, STRETCH
from scheduling.wording.names import fold

# What mediation and the template put beside a term's tables. The first would pass for enrolments.
REPORTS = ("refused", "help", "ayuda")
# Tables of the wider model that nothing reads. By their headers they would pass for others.
_UNREAD = ("demand", "demanda", "exceptions", "bookings")
# Registrars give their timetables the names of these tables too.
LOOSELY_NAMED = ("courses", "subjects", "groups", "term", "faculties", "patterns")
_TERM_OR_LEVEL = ("semester", "semestre", "sem", "cuatrimestre", "trimestre", "periodo", "period", "ciclo")
_YEARS = re.compile(r"20[2-9]\d ?[-/] ?(\d\d?|20[2-9]\d)")
_TERM = re.compile(
    r"(?<!\d)20\d\d|\b(fall|spring|summer|winter|autumn|otono|primavera|verano|invierno)"
    r"|\b(ene|feb|ago|sep|jan|aug)[a-z]* ?[-/] ?[a-z]{3}|^(fa|sp|su|wi) ?\d\d$|^\d\d[-/]?(fa|sp|su|wi|[iop])$"
)


@dataclass
class Answers:
    """What the user has settled by hand. Sheets go by their labels, and columns by position."""

    tables: dict[str, str] = field(default_factory=dict)
    columns: dict[str, dict[str, int]] = field(default_factory=dict)
    # The number of a sheet's header row; 0 if it has none.
    header_rows: dict[str, int] = field(default_factory=dict)
    m: int | None = None
    # Seats of the rooms that a timetable names, and of those not listed there.
    capacities: dict[str, int] = field(default_factory=dict)
    capacity: int | None = None
    draft: bool = True
    name: str = ""
    # These replace what the files say. A day is year-month-day, or blank for none.
    time_zone: str | None = None
    first_day: str | None = None
    last_day: str | None = None
    # The rooms that are to hold any number of classes at once.
    shared: list[str] = field(default_factory=list)
    # Whether a timetable's times may become patterns.
    patterns: bool = True
    # By the key of a question.
    choices: dict[str, str] = field(default_factory=dict)
    # For each sheet, the cells typed anew, as [row's number, column, text], and the rows to pass over,
    # by number, each with what was wrong with it.
    mended: dict[str, list[tuple[int, int, str]]] = field(default_factory=dict)
    skipped: dict[str, dict[str, str]] = field(default_factory=dict)

    def seats(self, room: str) -> int | None:
        return self.capacities.get(room, self.capacity)


@dataclass
class Table:
    """A sheet as understood. Without a schema it is left out. `top` is the index of its header row."""

    sheet: Sheet
    schema: Schema | None = None
    top: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    # The columns known by their values or by an abbreviation, and whether the user should check them.
    guessed: set[str] = field(default_factory=set)
    is_unsure: bool = False
    # The numbers of the rows that the user passes over.
    skipped: frozenset[int] = frozenset()

    @property
    def name(self) -> str:
        return self.schema.name if self.schema else ""

    @property
    def headers(self) -> tuple[str, ...]:
        return self.sheet.rows[self.top]

    @property
    def missing(self) -> list[str]:
        needs = [need.split() for need in self.schema.required] if self.schema else []
        return [need[0] for need in needs if self.columns.keys().isdisjoint(need)]

    @property
    def has_total(self) -> bool:
        """Whether the last row is the sum of the others."""
        listing = (
            self.name in ("rooms", "courses", "draft", "professors") and len(self.sheet.rows) > self.top + 2
        )
        return listing and is_total(next(filter(None, self.sheet.rows[-1]), ""))

    def body(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """Each row with its number. Printed reports repeat the header on every page."""
        return ((number, cells) for _index, number, cells in self.indexed())

    def indexed(self) -> Iterator[tuple[int, int, tuple[str, ...]]]:
        """The body, with each row's index in the sheet first."""
        headers, rows, numbers = self.headers, self.sheet.rows, self.sheet.numbers
        teaching = [self.columns[column] for column in TEACHING if column in self.columns]
        for index in range(self.top + 1, len(rows) - self.has_total):
            number, cells = numbers[index], rows[index]
            if number in self.skipped or cells == headers or (cells[0][:1] in "-=_`" and _is_rule(cells)):
                continue
            yield index, number, _joined(cells, teaching) if teaching[1:] else cells

    def cells(self, column: str) -> set[str]:
        at = self.columns.get(column)
        return set() if at is None else {cells[at] for _, cells in self.body() if at < len(cells)}

    def days_before_times(self) -> set[str]:
        written = self.cells("meetings") | self.cells("time")
        return {part for cell in written for part in STRETCH.split(cell[:NAME_LENGTH])}

    @staticmethod
    def letters(at: int) -> str:
        return (chr(ord("A") + at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)

    def column_name(self, at: int) -> str:
        letters = self.letters(at)
        header = " ".join(self.headers[at].split())[:40] if at < len(self.headers) else ""
        return f"{letters} ({header})" if header else letters


def _joined(cells: tuple[str, ...], columns: list[int]) -> tuple[str, ...]:
    """With the items of all these columns in the first of them."""
    row = [*cells, *[""] * (max(columns) + 1 - len(cells))]
    row[columns[0]] = ";".join(filter(None, (row[at] for at in columns)))
    return tuple(row)


def _is_rule(cells: Sequence[str]) -> bool:
    return all(RULE.fullmatch(cell) for cell in cells if cell)


def recognise(sheets: Sequence[Sheet], answers: Answers) -> list[Table]:
    """By the sheet's name, or else by its headers, for a table that no sheet is named after."""
    named = [None if sheet.unread else _named(sheet) for sheet in sheets]
    taken = {table.name for table in named if table}
    # Beside a term's own tables, a stray timetable is more likely an old result than a draft.
    taken |= {"draft"} if "courses" in taken else set()
    tables = []
    for sheet, table in zip(sheets, named, strict=True):
        if (chosen := answers.tables.get(sheet.label)) is not None:
            header = answers.header_rows.get(sheet.label)
            table = _fit(sheet, SCHEMAS[chosen], header) if chosen in SCHEMAS else Table(sheet)
        elif sheet.unread:
            table = Table(sheet)
        elif table is None:
            table = _guess(sheet)
            unread = _plain_name(sheet) in _UNREAD and table.name != "draft"
            if table.name in taken or squash(sheet.name) in REPORTS or unread:
                table = Table(sheet)
        if table.schema and sheet.label in answers.columns:
            table.columns = {
                column: at
                for column, at in answers.columns[sheet.label].items()
                if column in table.schema.columns and at < len(table.headers)
            }
        table.skipped = frozenset(map(int, answers.skipped.get(sheet.label, ())))
        tables.append(table)
    return tables


def _plain_name(sheet: Sheet) -> str:
    # Browsers number a second download: "rooms (1).csv".
    return squash(re.sub(r"\(\d+\)$", "", sheet.name))


def _named(sheet: Sheet) -> Table | None:
    name = _plain_name(sheet)
    for schema in SCHEMAS.values():
        if name in schema.names:
            return _or_timetable(_fit(sheet, schema))
    return None


def _or_timetable(table: Table) -> Table:
    """A list with days and times is a timetable, unless it gives its courses' lectures as a term's does."""
    if table.name not in LOOSELY_NAMED:
        return table
    timetable = _fit(table.sheet, SCHEMAS["draft"])
    if table.name == "courses":
        lengths = {table.columns.get(column) for column in ("lectures", "blocks")}
        timed = {timetable.columns.get(column) for column in ("time", "meetings")}
        is_timetable = lengths <= {None} or (lengths <= {None, *timed} and "day" in timetable.columns)
    elif table.name == "patterns":
        is_timetable = bool(table.missing or timetable.columns.keys() & {"course", "nrc", "room"})
    else:
        is_timetable = len(timetable.columns) > len(table.columns) + 1
    # Of a timetable that lacks a column, it is more help to say so than to read it as the term's dates.
    is_whole = not timetable.missing or (table.name == "term" and "day" in timetable.columns)
    return timetable if is_timetable and is_whole else table


def _guess(sheet: Sheet) -> Table:
    def score(table: Table) -> tuple[int, int]:
        own = sum(squash(table.headers[at]) == squash(column) for column, at in table.columns.items())
        return len(table.columns), own

    fits = (_fit(sheet, schema) for schema in SCHEMAS.values())
    likely = [table for table in fits if not table.missing and len(table.columns) > 1]
    # “Professor, day, from, to” may as well say when they can teach.
    likely = [table for table in likely if table.name != "unavailable" or "kind" in table.columns]
    # A name with days and times is a course's, unless the header says that it is a pattern's.
    likely = [table for table in likely if table.name != "patterns" or _says_pattern(table)]
    return _or_timetable(max(likely, key=score, default=Table(sheet)))


def _says_pattern(table: Table) -> bool:
    return squash(table.headers[table.columns["pattern"]]) in ("pattern", "patron")


def _fit(sheet: Sheet, schema: Schema, header: int | None = None) -> Table:
    """The header is the row that names the most columns, or failing that the first of the widest."""
    if header == 0:
        blank = ("",) * max(map(len, sheet.rows))
        return Table(replace(sheet, rows=[blank, *sheet.rows], numbers=[0, *sheet.numbers]), schema)
    if header in sheet.numbers[:HEADER_ROWS]:
        top = sheet.numbers.index(header or 0)
        return _by_content(Table(sheet, schema, top, _match(sheet.rows[top], schema)))
    rows = sheet.rows[:HEADER_ROWS]
    tables = [Table(sheet, schema, top, _match(row, schema)) for top, row in enumerate(rows)]
    widest = max(sum(map(bool, row)) for row in rows)

    def score(table: Table) -> tuple[int, bool]:
        filled = sum(map(bool, table.headers))
        is_title = filled == 1 and widest > 2
        return 0 if is_title else len(table.columns), 2 * filled > widest

    return _by_content(max(tables, key=score))


def _by_content(table: Table) -> Table:
    """The columns of a timetable whose headers do not settle what they hold."""
    columns = table.columns
    if table.name != "draft":
        return table
    for time, day in (("start", "first_day"), ("end", "last_day")):
        if (written := table.cells(time) - {""}) and all(map(DATE.fullmatch, written)):
            columns.setdefault(day, columns.pop(time))
    _term_or_level(table)
    # In North America the faculty are the people, and they are listed as “Doe, Jane”.
    if "professors" not in columns and "faculty" in columns:
        names = table.cells("faculty") - {""}
        if 2 * sum("," in name for name in names) > len(names):
            columns["professors"] = columns.pop("faculty")
    # In “Subject: MATH, Course: 101, Section: 2”, the course is a number within its subject.
    if {"course", "subject"} <= columns.keys() and columns.keys() & {"section", "nrc"}:
        numbers, subjects = (table.cells(column) - {""} for column in ("course", "subject"))
        if all(cell[0].isdigit() for cell in numbers) and all(re.fullmatch(r"\D{1,8}", s) for s in subjects):
            columns["number"] = columns.pop("course")
    return table


def _term_or_level(table: Table) -> None:
    """“Semester” may be Fall or a student's third, and “Periodo” 202710 or the second hour of the day."""
    columns = table.columns
    for at, header in enumerate(map(squash, table.headers)):
        if header not in _TERM_OR_LEVEL or at in {columns[c] for c in columns.keys() - {"term", "semester"}}:
            continue
        written = {cells[at] for _number, cells in table.body() if at < len(cells)} - {""}
        is_term = bool(written) and all(map(_is_term, written))
        for column in [column for column in ("term", "semester") if columns.get(column) == at]:
            del columns[column]
        if is_term:
            columns.setdefault("term", at)
        elif written and all(map(STRETCH.fullmatch, written)) and "start" not in columns:
            columns.setdefault("time", at)
        elif not header.startswith("period"):
            columns.setdefault("semester", at)


def _is_term(cell: str) -> bool:
    is_time = STRETCH.fullmatch(cell[:NAME_LENGTH]) and not _YEARS.fullmatch(cell)
    return not is_time and _TERM.search(fold(cell[:NAME_LENGTH])) is not None


def _numbered(header: str) -> str:
    return squash(header.replace("#", " nbr"))


def _match(row: Sequence[str], schema: Schema) -> dict[str, int]:
    columns: dict[str, int] = {}
    for spell in (squash, _numbered, loosely):
        free: dict[str, int] = {}
        for at, cell in enumerate(row):
            if cell and at not in columns.values():
                free.setdefault(spell(cell), at)
        for column, names in schema.headers.items():
            if column not in columns and (name := next((name for name in names if name in free), None)):
                columns[column] = free.pop(name)
    return _with_days(row, schema, columns) if schema.name == "draft" else columns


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
    if not days and "time" in columns and "meetings" not in columns:
        columns["meetings"] = columns.pop("time")
    rooms = {
        f"{DAY_CODES[day]}_room": at + 1
        for day, at in days.items()
        if row[at + 1 :] and squash(row[at + 1]).startswith(tuple(schema.headers["room"]))
    }
    if len(rooms) > 1:
        columns = {column: at for column, at in columns.items() if at not in rooms.values()} | rooms
    return columns | {DAY_CODES[day]: at for day, at in days.items()}

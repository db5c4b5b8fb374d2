"""A term while tables are being read into it, and the row through which every cell is read."""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Set
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from scheduling.exchange.data import CourseData, GroupData, ProfessorData, SubjectData, TermData
from scheduling.exchange.likeness import Settled, Thing, label, matches
from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular import cells, times
from scheduling.exchange.tabular._no_codes import is_no_code
from scheduling.exchange.tabular._people import People
from scheduling.exchange.tabular._spellings import bare_code, name_key
from scheduling.exchange.tabular._written_days import WrittenDays
from scheduling.exchange.tabular.days import UnsettledM
from scheduling.exchange.tabular.faults import MAX_FAULTS, BadCell, BadFiles, Fault, Unanswered
from scheduling.exchange.tabular.tables import Answers, Table
from scheduling.exchange.weeks import read_weeks
from scheduling.wording.names import error_text, fold
from solver.errors import InputError
from solver.problem import Week
from solver.weeks import week_count

T = TypeVar("T")
Parsers = Mapping[str, Callable[[str], Any]]
CODE_COLUMNS = ("room", "course", "professor", "professors", "group", "groups", "subject")
# Each guess at an unknown code reads the whole term.
_MOST_GUESSES = 20
_NOTHING: Mapping[str, tuple[str, str]] = {}


class Row:
    __slots__ = ("assembly", "cells", "given", "index", "number", "ok", "table")

    def __init__(
        self, assembly: "Assembly", table: Table, number: int, cells: tuple[str, ...], index: int = 0
    ) -> None:
        self.assembly, self.table, self.number, self.cells = assembly, table, number, cells
        self.index, self.ok = index, True
        # What stands for a column's cell, with the column that it was taken from.
        self.given = _NOTHING

    def __contains__(self, column: str) -> bool:
        return column in self.table.columns or column in self.given

    def __getitem__(self, column: str) -> str:
        if column in self.given:
            return self.given[column][0]
        at = self.table.columns.get(column)
        return self.cells[at] if at is not None and at < len(self.cells) else ""

    def give(self, texts: Mapping[str, str], source: str = "") -> None:
        """Read these in place of the row's cells. A fault in one is then reported at `source`, if any."""
        self.given = {**self.given, **{column: (text, source or column) for column, text in texts.items()}}

    def line(self, texts: Mapping[str, str], source: str = "") -> "Row":
        """One of several meetings in this row."""
        line = Row(self.assembly, self.table, self.number, self.cells, self.index)
        line.given = self.given
        line.give(texts, source)
        return line

    def spot(self, column: str) -> int | None:
        """Where the cell is in this row of the file."""
        column = self.given[column][1] if column in self.given else column
        position, spots = self.table.columns.get(column), self.table.sheet.spots
        return spots[self.index][position] if spots and position is not None else position

    def at(self, column: str, text: object) -> Fault:
        table, spot = self.table, self.spot(column)
        name = "" if spot is None else table.letters(spot) if table.sheet.spots else table.column_name(spot)
        return Fault(str(text), table.sheet.label, self.number, name)

    def leave_out(self, reason: str) -> None:
        """`reason` is a sentence, the same for all rows of its kind. It counts if no line of it is read."""
        if (key := (self.table.sheet.label, self.index)) not in self.assembly.read_into:
            self.assembly.left_out.setdefault(key, reason)

    def read_into(self, code: str) -> None:
        """For a timetable's or an offer's row: the course that it ends up in."""
        key = self.table.sheet.label, self.index
        self.assembly.left_out.pop(key, None)
        self.assembly.read_into.setdefault(key, {})[code] = None

    def fault(self, column: str, template: str, **fields: object) -> None:
        self.fail(column, BadCell(template, **fields))

    def fail(self, column: str, error: BadCell) -> None:
        self.ok = False
        if not isinstance(error, UnsettledM):
            self.assembly.add_fault(self.at(column, error))
        elif not self.assembly.asks_m:
            self.assembly.asks_m = True
            self.assembly.add_fault(Unanswered(*self.at(column, error)))

    def read(self, column: str, parse: Callable[[str], T], text: str | None = None) -> T | None:
        """None if the cell, or the `text` made from it, is wrong, which is then reported."""
        try:
            return parse(self[column] if text is None else text)
        except BadCell as error:
            self.fail(column, error)
            return None

    def values(self, parsers: Parsers) -> dict[str, Any]:
        """Only the columns that are there and right, so that the others leave what they would set alone."""
        found = {}
        for column, parse in parsers.items():
            try:
                if column in self:
                    found[column] = parse(self[column])
            except BadCell as error:
                self.fail(column, error)
        return found

    def days(self, column: str, text: str | None = None) -> tuple[int, ...] | None:
        return self.read(column, lambda cell: self.assembly.parse_days(self.table, cell), text)

    def stretch(self, start: str, end: str, whole_day: bool = False) -> tuple[int, int] | None:
        """From two columns, or from a range in one. With `whole_day`, blanks are the day's ends."""
        column = "time" if self["time"] and not self[start] else start
        if self[end] or not self[column] or (whole_day and not times.DASH.search(self[column])):
            first = 0 if whole_day and not self[column] else self.read(column, times.parse_time)
            last = 0 if whole_day and not self[end] else self.read(end, times.parse_time)
            column = end
        else:
            first, last = self.read(column, times.parse_range) or (None, None)
        if first is None or last is None:
            return None
        if first >= (last := last or times.MIDNIGHT):
            self.fault(column, _("The end is not after the start."))
            return None
        return first, last


class Assembly:
    """It starts as `base`. Tables add to it and change it, and delete nothing that has a code."""

    def __init__(
        self,
        base: TermData,
        tables: list[Table],
        answers: Answers,
        settled: Settled | None = None,
        closed: Set[str] = frozenset(),
    ) -> None:
        # The stored courses that are not the importer's to change.
        self.closed = closed
        self.base = self.term = base
        self.tables, self.answers, self.settled = tables, answers, settled or Settled()
        # The merged-away codes that the files use, each with the code that it is read as.
        self.redirected: dict[tuple[str, str], None] = {}
        self.rooms = {room.code: room for room in base.rooms}
        self.professors = {professor.code: professor for professor in base.professors}
        self.groups = {group.code: group for group in base.groups}
        self.subjects = {subject.code: subject for subject in base.subjects}
        self.courses = {course.code: course for course in base.courses}
        self.patterns = {pattern.code: pattern for pattern in base.patterns}
        # Rooms whose code in the files is shared with another building: {code: {building: full code}}.
        self.namesakes: dict[str, dict[str, str]] = {}
        self.faults: list[Fault] = []
        self.max_faults: float = MAX_FAULTS
        self.notes: list[str] = []
        self.asking = Asking(answers.choices, notes=self.notes)
        # What became of rows, by their sheet's label and their index.
        self.left_out: dict[tuple[str, int], str] = {}
        self.read_into: dict[tuple[str, int], dict[str, None]] = {}
        # The rows that are called off, likewise, with the reason.
        self.withdrawn: dict[tuple[str, int], str] = {}
        # The usual spelling of each (kind, code), and the pairs of codes that a question is about.
        self.respelt: dict[tuple[str, str], str] = {}
        self.compared: set[tuple[str, frozenset[str]]] = set()
        # What stands in place of a group, and is read as a blank.
        self.placeholders: dict[str, None] = {}
        # An offer comes before anybody has thought of rooms.
        self.needs_rooms = True
        # The first row that spoke of each (kind, code).
        self.origins: dict[tuple[str, str], Row] = {}
        self.asks_m = False
        # Rooms whose seats the files do not give, with the size of their largest class.
        self.asks_capacity: dict[str, int] = {}
        # Rooms that a timetable shows to be shared, with the most classes that each holds at once.
        self.asks_shared: dict[str, int] = {}
        self._seen: dict[Hashable, tuple[Row, dict[str, Any]]] = {}
        self._stored_types = {room.type for room in base.rooms} | {c.room_type for c in base.courses}
        self._types = {fold(kind): kind for kind in sorted(self._stored_types)}
        self._listed = {other.code: course.code for course in base.courses for other in course.also}
        self._declared: dict[str, set[str]] = {}
        self._guesses: dict[tuple[str, str], str] = {}
        self._days = WrittenDays(tables, answers.m, self.asking)

    def result(self) -> TermData:
        return replace(
            self.term,
            rooms=tuple(self.rooms.values()),
            professors=tuple(self.professors.values()),
            groups=tuple(self.groups.values()),
            subjects=tuple(self.subjects.values()),
            courses=tuple(self.courses.values()),
            patterns=tuple(self.patterns.values()),
        )

    def set(self, **values: Any) -> None:
        self.term = replace(self.term, **values)

    def add_fault(self, fault: Fault) -> None:
        self.faults.append(fault)
        if len(self.faults) >= self.max_faults:
            raise BadFiles(self.faults)

    def named(self, *names: str) -> list[Table]:
        return [table for name in names for table in self.tables if table.name == name]

    def rows(self, *names: str) -> Iterator[Row]:
        for table in self.named(*names):
            for index, number, texts in table.indexed():
                row = Row(self, table, number, texts, index)
                if self.withdrawn and (reason := self.withdrawn.get((table.sheet.label, index))):
                    row.leave_out(reason)
                else:
                    yield row

    def declared(self, kind: str) -> Set[str]:
        """The codes in the files' own table of that kind, which may not have been read yet."""
        if kind not in self._declared:
            written = (cell for table in self.named(f"{kind}s") for cell in table.cells(kind))
            self._declared[kind] = {cells.whole(cell) for cell in written if cell}
        return self._declared[kind]

    def is_first(self, row: Row, kind: str, code: str, values: dict[str, Any]) -> bool:
        """A code may come again with the same data. With other data it is a contradiction."""
        self.origins.setdefault((kind, code), row)
        first, earlier = self._seen.setdefault((kind, code), (row, values))
        if first is not row and kind == "course" and is_no_code(code):
            row.fault("course", _("“%(value)s” is no code. Give each course its own."), value=code)
            return False
        for column, value in values.items():
            if earlier.get(column, value) != value:
                row.fault(
                    column,
                    _("%(code)s has “%(value)s” here, but “%(other)s” in row %(row)s of %(sheet)s."),
                    code=code,
                    value=row[column],
                    other=first[column],
                    row=first.number,
                    sheet=first.table.sheet.label,
                )
        return first is row or not values.keys() <= earlier.keys()

    def seats(self, room: str, given: int | None) -> int:
        """What the files give for a new room, or else what the user has answered."""
        if given is None:
            self.asks_capacity[room] = 0
        return self.answers.seats(room) or 0 if given is None else given

    @property
    def week(self) -> Week:
        return Week(self.term.days, self.term.periods)

    @property
    def dates(self) -> tuple[date | None, date | None]:
        """The first and last day. What the user has answered replaces what the files say."""

        def day(answer: str | None, written: date | None) -> date | None:
            return written if answer is None else date.fromisoformat(answer) if answer else None

        answers, term = self.answers, self.term
        return day(answers.first_day, term.first_day), day(answers.last_day, term.last_day)

    def weeks(self, cell: str) -> str:
        first, last = self.dates
        count = week_count(first, last) if first and last and first <= last else None
        try:
            return cell and read_weeks(cell, count)
        except InputError as error:
            raise BadCell(error_text(error).replace("%", "%%")) from None

    def boundaries(self) -> frozenset[int]:
        return frozenset(time for period in self.term.periods for time in period)

    def parse_days(self, table: Table, cell: str) -> tuple[int, ...]:
        return self._days.parse(table, cell)

    @cached_property
    def people(self) -> People:
        return People(self.base, [table for table in self.tables if table.schema], self.settled, self.asking)

    @cached_property
    def _literal(self) -> frozenset[str]:
        """Beside a room 1.1, room 1.0 is no number that a spreadsheet has lengthened."""
        found = {*self.rooms, *self.courses, *self.professors, *self.groups, *self.subjects}
        for table in self.named("rooms", "courses", "professors", "groups", "subjects", "draft", "offer"):
            for codes in map(table.cells, CODE_COLUMNS):
                if any(re.fullmatch(r"\d+\.\d*[1-9]\d*", code) for code in codes):
                    found |= codes
        return frozenset(found)

    def label(self, cell: str) -> str:
        return cells.code(cell, self._literal)

    def room_type(self, cell: str) -> str:
        """“Lab” and “LAB” are one type: a course that asked for the other would find no room."""
        kind = self.label(cell)
        return kind if kind in self._stored_types else self._types.setdefault(fold(kind), kind)

    def code(self, cell: str) -> str:
        if not cell:
            raise BadCell(_("A code is missing here."))
        return self.label(cell)

    def codes(self, cell: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self.code, cells.items(cell))))

    def course(self, cell: str) -> CourseData:
        if (code := self.main_code(self.code(cell))) not in self.courses:
            raise self.no_course(code)
        return self.courses[code]

    def no_course(self, code: str) -> BadCell:
        return _not_found(_("There is no course “%(code)s”."), code, self.course_like(code))

    def course_like(self, code: str) -> str:
        """The stored course whose code differs from this one only in case or separators, if any."""
        return "" if code in self.courses else self._bare_courses.get(bare_code(code), "")

    @cached_property
    def _bare_courses(self) -> dict[str, str]:
        return {bare_code(course.code): course.code for course in self.base.courses}

    def main_code(self, code: str) -> str:
        """The code itself, unless it is one of a course's other codes."""
        owner = None if code in self.courses else self.courses.get(self._listed.get(code, ""))
        return owner.code if owner and any(other.code == code for other in owner.also) else code

    def kept(self, kind: str, code: str) -> str:
        """The code itself, unless it was merged into another."""
        if (now := self.settled.codes.get((kind, code), code)) != code:
            self.redirected[code, now] = None
        return self.people.spellings.usual(now) if kind == "professor" else self.respelt.get((kind, now), now)

    def _unknown(self, kind: str, code: str, template: str) -> BadCell:
        if (kind, code) not in self._guesses and len(self._guesses) < _MOST_GUESSES:
            things = [Thing.of(kind, item) for item in getattr(self, f"{kind}s").values()]
            near = matches(kind, Thing(code), things)[:3]
            self._guesses[kind, code] = ", ".join(label(kind, things[at]) for at, _why in near)
        return _not_found(template, code, self._guesses.get((kind, code), ""))

    def group(self, cell: str) -> str:
        if (code := self.kept("group", self.code(cell))) not in self.groups:
            raise self._unknown("group", code, _("There is no group “%(code)s”."))
        return code

    def room(self, cell: str) -> str:
        code = self.code(cell)
        if len(namesakes := self.namesakes.get(code, {})) > 1:
            raise BadCell(
                _("Several buildings have a room “%(code)s”. Write one of: %(allowed)s."),
                code=code,
                allowed=", ".join(namesakes.values()),
            )
        for candidate in (*namesakes.values(), code, re.sub(r"[ /]+(?=[^ /]+$)", "-", code)):
            if (now := self.kept("room", candidate)) in self.rooms:
                return now
        raise self._unknown("room", code, _("There is no room “%(code)s”."))

    def professor(self, cell: str) -> str:
        if (code := self._professor_code(cell)) not in self.professors:
            raise self._unknown("professor", code, _("There is no professor “%(code)s”."))
        return code

    def professor_codes(self, cell: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self._professor_code, self.people.named(cell))))

    def _professor_code(self, cell: str) -> str:
        code = self.kept("professor", self.code(cell))
        if code in self.professors:
            return code
        code = self.kept("professor", code.removesuffix(cells.PRIMARY))
        if code in self.professors:
            return code
        key = name_key(code)
        known = self._by_name.setdefault(key, [code]) if " " in code else self._by_name.get(key, [code])
        if len(known) > 1:
            raise BadCell(
                _("Several professors are called “%(name)s”. Write one of: %(allowed)s."),
                name=code,
                allowed=", ".join(known),
            )
        return known[0]

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for professor in self.professors.values():
            if professor.name or " " in professor.code:
                found.setdefault(name_key(professor.name or professor.code), []).append(professor.code)
        for name, code in self.settled.names.items():
            found.setdefault(name_key(name), [code])
        return found

    def put_course(self, row: Row, course: CourseData) -> None:
        """Codes that a course names create their professors, groups and subject."""
        groups = tuple(dict.fromkeys(self.kept("group", code) for code in course.groups))
        # Taken for a group, “N/A” would keep all its courses apart.
        blank = [code for code in groups if code not in self.groups and is_no_code(code)]
        self.placeholders.update(dict.fromkeys(blank))
        groups = tuple(code for code in groups if code not in blank)
        if course.subject not in self.subjects and is_no_code(course.subject):
            course = replace(course, subject="")
        if groups != course.groups:
            had = self.courses.get(course.code, course).groups
            course = replace(course, groups=had if set(had) == set(groups) else groups)
        self.courses[course.code] = course
        self._listed.update((other.code, course.code) for other in course.also)
        self.origins.setdefault(("course", course.code), row)
        for kind, known, make, codes in (
            ("professor", self.professors, ProfessorData, course.professors),
            ("group", self.groups, GroupData, course.groups),
            ("subject", self.subjects, SubjectData, filter(None, [course.subject])),
        ):
            for code in codes:
                if code not in known:
                    known[code] = make(code)  # type: ignore[assignment]
                    self.origins[kind, code] = row


def _not_found(template: str, code: str, guess: str) -> BadCell:
    return BadCell(
        " ".join([template, _("Did you mean %(names)s?")]) if guess else template, code=code, names=guess
    )

"""The columns that their values show, where a header is unknown, missing or misleading."""

import re
from collections.abc import Callable
from itertools import pairwise

from scheduling.exchange.data import DAY_CODES
from scheduling.exchange.tabular import _values as values
from scheduling.exchange.tabular._headers import GUESSED_TABLES, mentioned, with_day_columns
from scheduling.exchange.tabular._table import Table
from scheduling.exchange.tabular.days import day_columns, is_days
from scheduling.exchange.tabular.schema import SCHEMAS, squash
from scheduling.exchange.tabular.times import STRETCH

_TERM_OR_LEVEL = ("semester", "semestre", "sem", "cuatrimestre", "trimestre", "periodo", "period", "ciclo")
# Shifts, components and sections, whose letters are days too.
_NO_DAYS = ({"M", "V"}, {"T", "L"}, {"A"})
WHEN = ("day", "time", "start", "meetings", *DAY_CODES)
NAMING = ("name", "subject", "course", "nrc")
_FEWEST_DAY_COLUMNS = 4
_MOST_FACULTIES = 25
_TITLED_SECTION = re.compile(r"\D{1,12}\d\w{0,6}-\w{1,8} [-–] .")
# Of the dates that an export has beside those of its classes.
_OTHER_DATES = re.compile("exam|final|regis|enrol|inscri|matric|drop|add|withdr|census|term|ciclo|period")


def by_values(table: Table) -> None:
    """Corrects and completes the columns that the headers gave."""
    if table.name not in GUESSED_TABLES:
        return
    guess = _Guess(table)
    if table.name in ("rooms", "professors"):
        guess.catalogue()
        return
    is_known = not table.missing
    guess.term_or_level()
    guess.faculty()
    guess.misleading_names()
    if table.name == "draft":
        guess.exam_days()
        guess.misleading_times()
        guess.days_and_times()
        guess.dates()
        guess.component()
    guess.names()
    guess.mentions()
    # Beside headers that are known, one that is not is most often of no use.
    if not is_known:
        guess.codes()
    if table.name == "draft" and table.guessed:
        guess.late_room()
    if table.name == "offer":
        guess.hours()
    if not is_known:
        guess.students()


class _Guess:
    def __init__(self, table: Table) -> None:
        self.table, self.columns = table, table.columns
        self.sample = values.Sample(table.sheet.rows, table.top)
        schema = SCHEMAS[table.name]
        self.hints = [mentioned(header, schema) for header in table.headers]
        # The other table's headers are known too, and say that a column is something else.
        self.foreign = {
            at
            for other in (SCHEMAS["draft"], SCHEMAS["offer"])
            for at, header in enumerate(table.headers)
            if not self.hints[at] and mentioned(header, other)
        }

    def lacks(self, *columns: str) -> bool:
        return self.columns.keys().isdisjoint(columns)

    def free(self, test: values.Test) -> list[int]:
        used = {*self.columns.values(), *self.foreign}
        return [at for at in range(len(self.hints)) if at not in used and self.sample.holds(at, test)]

    def holds(self, column: str, test: values.Test) -> bool:
        return column in self.columns and self.sample.holds(self.columns[column], test)

    def put(self, column: str, at: int, *, is_sure: bool = False) -> None:
        self.columns[column] = at
        self.table.guessed.add(column)
        self.table.is_unsure |= not is_sure

    def take(self, column: str, places: list[int], *, is_plain: bool = False) -> None:
        """The first whose header mentions the column, or else the first that mentions no other."""
        hinted = [at for at in places if column in self.hints[at]]
        others = [at for at in places if not self.hints[at] or is_plain]
        if column not in self.columns and (found := hinted or others):
            self.put(column, found[0], is_sure=is_plain and len(hinted) == 1)

    def move(self, old: str, new: str, *, is_sure: bool = True) -> None:
        at = self.columns.pop(old)
        if new not in self.columns:
            self.put(new, at, is_sure=is_sure)

    def term_or_level(self) -> None:
        """“Semester” may be Fall or a student's third, and “Periodo” 202710 or an hour of the day."""
        unsure = [at for at, header in enumerate(self.table.headers) if squash(header) in _TERM_OR_LEVEL]
        for column in ("term", "semester"):
            if self.columns.get(column) in unsure:
                del self.columns[column]
        for at in unsure:
            if self.sample.holds(at, values.is_term):
                self.columns.setdefault("term", at)
            elif not squash(self.table.headers[at]).startswith("period"):
                self.columns.setdefault("semester", at)

    def faculty(self) -> None:
        """In North America they are the people, who are listed as “Doe, Jane” or are too many."""
        if (at := self.columns.get("faculty")) is None or not self.lacks("professors"):
            return
        sample, is_listed = self.sample, self.sample.share(at, lambda cell: "," in cell) > 0.5
        are_many = "faculty" in squash(self.table.headers[at]) and (
            len(sample.values[at]) > _MOST_FACULTIES or sample.share(at, values.is_person) > 1 / 5
        )
        if is_listed or are_many or sample.share(at, values.is_person) > 0.5:
            self.move("faculty", "professors", is_sure=is_listed)

    def misleading_names(self) -> None:
        columns, sample = self.columns, self.sample
        # “Título” may be the professor's: Ing., Lic.
        if self.holds("name", values.is_degree):
            self.foreign.add(columns.pop("name"))
            self.take(
                "name", [at for at in self.free(values.is_text) if "name" in self.hints[at]], is_plain=True
            )
        # Workday's sections say all: “XX 101-A - Course One”.
        if (
            self.table.name == "draft"
            and self.lacks(*NAMING)
            and self.holds("section", _TITLED_SECTION.match)
        ):
            self.move("section", "course")
        # In Peru “Curso” is the name, beside a code.
        is_worded = self.holds("course", values.is_text) and not self.holds("course", values.has_digits)
        if is_worded and self.lacks("name") and self.holds("subject", values.is_code):
            self.move("course", "name")
        # Beside another column of names, a bare “Nombre” may be theirs too.
        name = columns.get("name")
        is_bare = name is not None and squash(self.table.headers[name]) in ("name", "nombre")
        if is_bare and self.lacks("professors") and sample.share(columns["name"], values.is_person) > 0.5:
            if self.holds("subject", values.is_text):
                self.move("name", "professors", is_sure=False)
                columns["name"] = columns.pop("subject")
            elif self.free(values.is_text):
                self.move("name", "professors", is_sure=False)
        # In “Subject: MATH, Course: 101, Section: 2”, the course is a number within its subject.
        if {"course", "subject"} <= columns.keys() and not self.lacks("section", "nrc"):
            numbers, subjects = (sample.values[columns[column]] for column in ("course", "subject"))
            if all(n[0].isdigit() for n in numbers) and all(re.fullmatch(r"\D{1,8}", s) for s in subjects):
                columns["number"] = columns.pop("course")
        # In Spain “Curso” is the students' year, and in Chile their group.
        if {"course", "name"} <= columns.keys() and not sample.decides(columns["course"], columns["name"]):
            if self.holds("course", values.is_group) and self.lacks("groups"):
                self.move("course", "groups", is_sure=False)
            elif self.holds("course", values.is_level) and self.lacks("semester"):
                self.move("course", "semester", is_sure=False)
            elif self.holds("course", re.compile(r"20\d\d[-/](20)?\d\d").fullmatch):
                self.move("course", "term", is_sure=False)

    def exam_days(self) -> None:
        """Beside a column of times for each day, a “Día” with no days in it is an exam's, with its hour."""
        days = day_columns(self.table.headers)
        if "day" not in self.columns or len(days) < _FEWEST_DAY_COLUMNS or self.holds("day", is_days):
            return
        if any(self.sample.share(at, STRETCH.search) > 0.5 for at in days.values()):
            kept = {column: at for column, at in self.columns.items() if column not in (*WHEN, "end")}
            found = with_day_columns(self.table.headers, SCHEMAS["draft"], kept, days)
            if any(column.endswith("_room") for column in found):
                found.pop("room", None)
            self.columns.clear()
            self.columns.update(found)

    def dates(self) -> None:
        """“SectionStartDate” and “Fecha de inicio de clases” mention what their values show."""
        found = self.free(values.is_date)
        found = [at for at in found if not _OTHER_DATES.search(squash(self.table.headers[at]))]
        first, last = (
            [at for at in found if self.hints[at] & own]
            for own in ({"first_day", "start"}, {"last_day", "end"})
        )
        if first and last and first[0] != last[0] and self.lacks("first_day", "last_day", "dates"):
            self.put("first_day", first[0], is_sure=not first[1:])
            self.put("last_day", last[0], is_sure=not last[1:])

    def component(self) -> None:
        at = self.columns.get("component")
        found = [other for other in self.free(values.is_component) if len(self.sample.values[other]) > 1]
        if found and (at is None or not self.sample.values[at]):
            self.put("component", found[0], is_sure=True)

    def misleading_times(self) -> None:
        for time, day in (("start", "first_day"), ("end", "last_day")):
            if self.holds(time, values.is_date):
                self.columns.setdefault(day, self.columns.pop(time))
        # A registrar's “Bloque” names the hour of the day, where ours numbers a course's blocks.
        if "block" in self.columns and not self.lacks("nrc", "section", "professors"):
            block, start = self.columns["block"], self.columns.get("start", self.columns.get("time"))
            is_hour = (
                start is not None
                and self.sample.values[block] - {"1", "2", "3"}
                and self.sample.decides(block, start)
            )
            if is_hour or not self.holds("block", values.is_number):
                del self.columns["block"]
        if self.holds("day", values.is_meeting) and self.lacks("meetings", "time", "start"):
            self.move("day", "meetings")
        # “Horas” may count hours, and “Horario” name a shift, beside the columns that hold the times.
        has_others = (
            not self.lacks("start", *DAY_CODES) or self.free(values.is_range) or self.free(values.is_clock)
        )
        for column in ("time", "meetings"):
            written = self.sample.values[self.columns[column]] if column in self.columns else ()
            if has_others and written and not any(re.search(r"\d\d|\d ?[-:ap]", cell) for cell in written):
                del self.columns[column]
        if "day" in self.columns and not self.sample.share(self.columns["day"], is_days) and self._days():
            del self.columns["day"]
        if self.holds("meetings", values.is_range) and self.lacks("time", "start") and self._days():
            self.columns["time"] = self.columns.pop("meetings")

    def _days(self) -> list[int]:
        found = self.free(is_days)
        written = self.sample.values
        found = [at for at in found if "day" in self.hints[at] or not any(written[at] <= s for s in _NO_DAYS)]
        return sorted(found, key=lambda at: -len(written[at]))

    def days_and_times(self) -> None:
        ranges = self.free(values.is_range)
        if (
            self.lacks(*WHEN)
            and len(ranges) >= _FEWEST_DAY_COLUMNS
            and ranges[-1] - ranges[0] < len(DAY_CODES)
        ):
            for day, at in zip(DAY_CODES, range(ranges[0], ranges[-1] + 1), strict=False):
                self.put(day, at)
        if self.lacks(*WHEN):
            self.take("meetings", self.free(values.is_meeting), is_plain=True)
        if self.lacks("day", "meetings", *DAY_CODES):
            self.take("day", self._days(), is_plain=True)
        has_marks = not any(self.holds(day, values.has_digits) for day in DAY_CODES)
        if self.lacks("time", "start", "meetings") and has_marks:
            self.take("time", ranges, is_plain=True)
            if self.lacks("time"):
                self._start()
        start = self.columns.get("start", self.columns.get("time"))
        if start is not None and self.lacks("end", "duration"):
            ends = self.free(values.is_clock if self.sample.holds(start, values.is_clock) else values.is_time)
            self.take("end", [at for at in ends if self.sample.are_ends(start, at)], is_plain=True)
        if self.table.is_unsure and self.lacks("first_day", "last_day", "dates"):
            self.take("dates", self.free(values.is_dates))
            if len(dates := self.free(values.is_date)) == 2 and self.lacks("dates"):
                self.put("first_day", dates[0])
                self.put("last_day", dates[1])

    def _start(self) -> None:
        """Bare numbers are times only if they come as a start and its end."""
        bare = self.free(values.is_time)
        ends = [(at, self.columns["end"]) for at in bare] if "end" in self.columns else pairwise(bare)
        starts = self.free(values.is_clock) or [at for at, end in ends if self.sample.are_ends(at, end)]
        self.take("start", starts, is_plain=True)

    def names(self) -> None:
        texts = [at for at in self.free(values.is_text) if not self.sample.holds(at, values.is_room)]
        self.take("professors", [at for at in texts if self.sample.holds_people(at)])
        is_nameless = self.lacks(*NAMING)
        if is_nameless or (self.table.is_unsure and not any(self.holds(c, values.is_text) for c in NAMING)):
            # A kind or a shift has few values, and a name many.
            texts = [
                at for at in texts if at not in self.columns.values() and not self.sample.holds_people(at)
            ]
            most = max((len(self.sample.values[at]) for at in texts), default=0)
            texts = [at for at in texts if 2 * len(self.sample.values[at]) >= most]
            self.take("name", texts)
            if is_nameless:
                self.take("professors", [at for at in texts if at != self.columns.get("name")])

    def mentions(self) -> None:
        """Headers such as “Docente responsable”, which hold what they mention and mention nothing else."""
        tests: dict[str, Callable[[str], object]] = {
            "professors": values.is_text,
            "room": lambda cell: values.is_room(cell) or (values.is_code(cell) and len(cell) > 2),
            "groups": values.is_group,
        }
        for column, test in tests.items():
            if column in SCHEMAS[self.table.name].columns:
                alone = [at for at in self.free(test) if self.hints[at] - {"name"} == {column}]
                self.take(column, [at for at in alone if not _is_about(self.table.headers[at])])

    def codes(self) -> None:
        sample, columns, when = self.sample, self.columns, self._when()
        if self.table.name == "draft":
            self.take("room", self.free(values.is_room))
        if self.lacks(*NAMING):
            self.take(
                "subject", [at for at in self.free(values.is_code) if not sample.holds(at, values.is_hours)]
            )
        elif (name := columns.get("name")) is not None and self.lacks("subject", "course"):
            long = self.free(
                lambda cell: values.is_code(cell) and len(cell) > 2 and not values.is_group(cell)
            )
            own = [at for at in long if at < when and sample.decides(at, name)]
            self.take("subject", [at for at in own if sample.decides(name, at)])
            self.take("nrc", [at for at in self.free(values.is_serial) if at in own])
        self.take("groups", [at for at in self.free(values.is_group) if at < when])

    def late_room(self) -> None:
        """Codes that come after the times."""
        late = [
            at
            for at in self.free(values.is_code)
            if at > self._when() and not self.sample.holds(at, _is_amount)
        ]
        self.take("room", [at for at in late if not _is_about(self.table.headers[at])])

    def _when(self) -> int:
        return min(
            (self.columns[column] for column in WHEN if column in self.columns), default=len(self.hints)
        )

    def hours(self) -> None:
        # “Horas” may be a timetable's.
        if self.holds("hours", values.is_range) or self.holds("hours", values.is_meeting):
            del self.columns["hours"]
        if self.lacks("hours", "theory", "practice", "blocks"):
            found = [at for at in self.free(values.is_hours) if not self._counts_rows(at)]
            # A level or a section comes before the hours, and starts at 1.
            self.take("hours", sorted(found, key=lambda at: ("1" in self.sample.values[at], -at)))

    def _counts_rows(self, at: int) -> bool:
        written = self.sample.columns[at]
        return len(written) > 1 and written == [str(number + 1) for number in range(len(written))]

    def students(self) -> None:
        counts = [at for at in self.free(_is_count) if not self.sample.share(at, values.is_hours) > 0.5]
        last = max(self.columns.values(), default=0)
        if (
            self.table.is_unsure
            and len(counts) == 1
            and (counts[0] > last or "students" in self.hints[counts[0]])
        ):
            self.take("students", counts)

    def catalogue(self) -> None:
        """Only for a list of rooms or professors whose headers leave out what it needs."""
        if not self.table.missing:
            return
        if self.table.name == "professors":
            self.take("professor", [at for at in self.free(values.is_text) if self.sample.holds_people(at)])
            self.take("email", self.free(values.is_email))
            return
        codes = self.free(lambda cell: values.is_room(cell) or values.is_code(cell))
        self.take("room", [at for at in codes if not self._counts_rows(at)])
        self.take("capacity", self.free(_is_count))


def _is_count(cell: str) -> bool:
    return re.fullmatch(r"[1-9]\d?(\.0)?|0", cell) is not None


def _is_amount(cell: str) -> bool:
    return re.fullmatch(r"\d\d?(\.0)?|0?[.,]\d\d?|\d[.,](0|5|00|25|50|75)", cell) is not None


def _is_about(header: str) -> bool:
    """“Room size” and “Tipo de docente” hold no room and no professor."""
    words = (
        "cap|size|seat|tipo|type|categ|rank|role|dep|exam|mail|pref|request|solicit|anterior|previous|credit"
        "|parcial|final|midterm"
    )
    return re.search(words, squash(header)) is not None

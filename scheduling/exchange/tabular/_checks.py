"""What must hold for the courses once all tables are read, blamed on the cell that broke it."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from scheduling.exchange.courses import CourseFault, break_fault, course_faults
from scheduling.exchange.data import CourseData, TermData
from scheduling.exchange.patterns import fits, has_pins, rows_in
from scheduling.exchange.places import lost_weeks
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import Fault, first_lines, some
from scheduling.wording.names import fold
from solver.weeks import week_number

# For each field of a course, the columns that can set it: in the table of courses, then in a timetable.
_COLUMNS = {
    "weeks": ("weeks", "last_day", "dates"),
    "meeting_pattern": ("pattern", "blocks", "lectures"),
    "part_of": ("part_of", "component"),
    "with_parent": ("with_parent", "part_of"),
    "also": ("also",),
    "pins": ("pattern",),
}
_TIMING = ("weeks", "meeting_pattern", "pins")
_LISTED = 10


def check_courses(term: Assembly) -> None:
    """A fault that the stored term has already is not the files' doing."""
    data = term.result()
    _note_unusable_times(term)
    _note_weeks(term)
    _note_lost_weeks(term)
    if not (found := list(_faults(data))):
        return
    known, blame = set(_faults(term.base)), _Blame(term)
    calendar = {table.sheet.label for table in term.named("term", "periods", "patterns")}
    # A wrong cell there would be reported again for each course that rests on it.
    unsound = any(fault.sheet in calendar for fault in term.faults)
    for fault in found:
        if fault.field in _TIMING and unsound:
            continue
        # A second room has its parent's weeks and pattern, and so its parent's fault.
        if fault.field in ("weeks", "meeting_pattern") and term.courses[fault.course].with_parent:
            continue
        if fault not in known and (placed := blame.place(fault)):
            term.add_fault(placed)


def _faults(data: TermData) -> Iterator[CourseFault]:
    found = list(course_faults(data))
    yield from found
    rows_of = rows_in(data)
    misfits = {fault.course for fault in found if fault.field == "meeting_pattern"}
    for course in (c for c in data.courses if c.meeting_pattern and c.code not in misfits):
        rows = rows_of(course)
        if closed := break_fault(course, rows, data):
            yield closed
        elif not any(has_pins(row, course.blocks) for row in rows):
            text = _("No one time of the pattern “%(pattern)s” agrees with this course's pins.")
            yield CourseFault(course.code, "pins", text % {"pattern": course.meeting_pattern})


class _Blame:
    def __init__(self, term: Assembly) -> None:
        self.term = term
        self.stored = {course.code: course for course in term.base.courses}

    def place(self, fault: CourseFault) -> Fault | None:
        """None if the cause is reported already."""
        named = f"{fault.course}: {fault.text}"
        row = self.term.origins.get(("course", fault.course))
        if fault.field == "pins" and (pin := self._last_pin(fault.course)):
            return pin.at("start", fault.text)
        if row and (column := self._own_column(row, fault)):
            return row.at(column, fault.text) if row.ok or fault.field != "meeting_pattern" else None
        # In a circle, the row that closed it has been blamed.
        if fault.field == "part_of":
            return None
        return next((row.at(column, named) for row, column in self._causes(fault)), Fault(named))

    def _last_pin(self, code: str) -> Row | None:
        """The last of its rows in the table of pins, if they change its pins."""

        def pins(course: CourseData | None) -> set[tuple[object, ...]]:
            return {(b.pinned_time, b.pinned_end) for b in (course.blocks if course else ()) if b.pinned_time}

        course = self.term.courses[code]
        rows = (self.term.origins.get(("pin", f"{code}/{at + 1}")) for at in range(len(course.blocks)))
        timed = [row for row in rows if row and row["start"] and pins(course) != pins(self.stored.get(code))]
        return max(timed, key=lambda row: row.number, default=None)

    def _own_column(self, row: Row, fault: CourseFault) -> str:
        """Blank if the row leaves the course as it was in that respect."""
        new, old = self.term.courses[fault.course], self.stored.get(fault.course)
        columns = [column for column in _COLUMNS[fault.field] if column in row] or ["course"]
        field = "meeting_pattern" if fault.field == "pins" else fault.field
        if not old or getattr(old, field) != getattr(new, field):
            return columns[0]
        resized = [b.length for b in old.blocks] != [b.length for b in new.blocks] and not new.any_shape
        return next((c for c in columns if resized and c in ("blocks", "lectures") and row[c]), "")

    def _causes(self, fault: CourseFault) -> Iterator[tuple[Row, str]]:
        """What the files change that the course rests on, the likeliest first."""
        term, course = self.term, self.term.courses[fault.course]
        now, base = term.term, term.base
        if fault.field == "weeks":
            column = "last_day" if now.last_day != base.last_day else "first_day"
            if getattr(term.answers, column) is None:
                yield from ((row, column) for row in term.rows("term"))
        elif fault.field in _TIMING:
            name = course.meeting_pattern
            if term.patterns.get(name) not in base.patterns and ("pattern", name) in term.origins:
                yield term.origins["pattern", name], "pattern"
            if now.days != base.days:
                yield from ((row, "days") for row in term.rows("term"))
            if now.periods != base.periods:
                yield from ((row, "start") for row in term.rows("periods"))
            yield from ((row, "kind") for row in term.rows("unavailable") if not row["code"])
        elif fault.field == "also":
            for code in (fold(listing.code) for listing in course.also):
                for other in term.courses.values():
                    row = term.origins.get(("course", other.code))
                    if row and other is not course and code in map(fold, (other.code, *dict(other.also))):
                        yield row, "course" if code == fold(other.code) else "also"


def _note_unusable_times(term: Assembly) -> None:
    week = term.week
    named = (pattern for pattern in term.patterns.values() if ("pattern", pattern.code) in term.origins)
    if codes := [pattern.code for pattern in named if not all(fits(row, week) for row in pattern.rows)]:
        text = _("No course can take the times outside the term's week in these patterns: %(codes)s.")
        term.notes.append(text % {"codes": some(codes)})


def _note_lost_weeks(term: Assembly) -> None:
    lines = [line for old in term.base.courses for line in lost_weeks(old, term.courses[old.code])]
    if lines:
        term.notes.append("\n".join(first_lines(lines, _LISTED)))


def _note_weeks(term: Assembly) -> None:
    stored, (before, now) = (
        {c.code: c.weeks for c in term.base.courses},
        (term.base.first_day, term.term.first_day),
    )
    kept = [code for code, weeks in stored.items() if weeks and term.courses[code].weeks == weeks]
    if kept and before and now and week_number(before, now) != 1:
        text = _("Week 1 becomes the week of %(day)s, so these courses meet on other dates: %(codes)s.")
        term.notes.append(text % {"day": now.isoformat(), "codes": some(kept)})
    # Many lists have a column with the number of weeks.
    given = (c for c in term.courses.values() if c.weeks != stored.get(c.code) and not c.with_parent)
    if term.named("courses") and (single := [c for c in given if c.weeks.isdigit() and c.weeks != "1"]):
        text = _("These courses meet in one week only: %(codes)s. For %(count)s weeks, write 1-%(count)s.")
        term.notes.append(
            text % {"codes": some([course.code for course in single]), "count": single[0].weeks}
        )

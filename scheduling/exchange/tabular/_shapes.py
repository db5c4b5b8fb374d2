"""A course's blocks, from its row's lectures, blocks and pattern, or from its parent."""

import re
from typing import Any

from django.utils.translation import gettext as _

from scheduling.exchange.blocks import lengths_of, pattern_text, reblock, refitted
from scheduling.exchange.courses import conform
from scheduling.exchange.data import CourseData
from scheduling.exchange.patterns import rows_in, shapes
from scheduling.exchange.places import restated
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.assembly import Assembly, Row

_SHAPE = re.compile(r"\d\d?( ?\+ ?\d\d?)*")


class Shapes:
    def __init__(self, term: Assembly) -> None:
        self.term = term
        self._offered: dict[str, list[tuple[int, ...]]] = {}
        # What the rows of second rooms say, in the columns that follow from their parents.
        self._stated: list[tuple[Row, str, dict[str, Any]]] = []

    def read(self, row: Row, old: CourseData, values: dict[str, Any]) -> None:
        """Turns the row's `values` for these columns into those of the course's fields."""
        lectures, lengths = values.pop("lectures", None), values.pop("blocks", ())
        name = values.pop("pattern", old.meeting_pattern)
        # Files from before there were patterns have 2+2 under that header.
        if name not in self.term.patterns and _SHAPE.fullmatch(name):
            name, lengths = old.meeting_pattern, lengths or row.read("pattern", cells.lengths, name) or ()
        if lengths and lectures not in (None, sum(lengths)):
            row.fault(
                "blocks" if row["blocks"] else "pattern",
                _("The blocks %(blocks)s make %(total)s lectures, but the row says %(lectures)s."),
                blocks=row["blocks"] or row["pattern"],
                total=sum(lengths),
                lectures=lectures,
            )
        before = lengths_of(old)
        is_known = old.code in self.term.courses and not old.any_shape
        any_shape = False
        if values.get("with_parent", old.with_parent):
            stated = {"blocks": pattern_text(lengths), "lectures": lectures, "weeks": values.get("weeks")}
            self._stated.append((row, old.code, stated | {"pattern": row["pattern"] and name}))
            lengths = before
        elif not lengths and lectures is not None:
            lengths, any_shape = self._split(row, name, lectures, before)
        elif not lengths:
            lengths = before
            any_shape = bool(name) and (not is_known or "lectures" in row or "blocks" in row)
            if not (any_shape or is_known) and row.ok and self.term.course_like(old.code):
                row.fail("course", self.term.no_course(old.code))
            elif not (any_shape or is_known) and row.ok:
                column = "lectures" if "lectures" in row else "blocks"
                row.fault(column, _("A course needs its lectures or its blocks."))
        blocks = old.blocks if lengths == before else (refitted if name else reblock)(old.blocks, lengths)
        values.update(blocks=blocks, meeting_pattern=name, any_shape=any_shape)

    def _split(
        self, row: Row, name: str, lectures: int, before: tuple[int, ...]
    ) -> tuple[tuple[int, ...], bool]:
        """The blocks for a number of lectures, and whether any of the pattern's will do."""
        if name in self.term.patterns and name not in self._offered:
            found = shapes(self.term.patterns[name], self.term.week)
            self._offered[name] = list(dict.fromkeys(found.values()))
        offered = self._offered.get(name, [])
        fitting = [shape for shape in offered if sum(shape) == lectures]
        if len(fitting) > 1 and fitting == offered:
            return before, True
        if sum(before) == lectures and (before in fitting or not fitting):
            return before, False
        if len(fitting) > 1:
            text = _("The pattern “%(pattern)s” splits these lectures as %(allowed)s. Give the blocks.")
            row.fault("lectures", text, pattern=name, allowed=", ".join(map(pattern_text, fitting)))
        return fitting[0] if fitting else (1,) * lectures, False

    def settle(self) -> None:
        """Once every row is read, and before a timetable or a pin looks for a block."""
        conform_courses(self.term)
        for row, code, stated in self._stated:
            course = self.term.courses[code]
            lengths = [block.length for block in course.blocks]
            due = {"blocks": pattern_text(lengths), "lectures": sum(lengths)}
            due |= {"weeks": course.weeks, "pattern": course.meeting_pattern}
            for column, value in stated.items():
                if value and value != due[column] and course.part_of in self.term.courses:
                    text = _("This part meets when %(course)s does, so leave this cell blank.")
                    row.fault(column, text, course=course.part_of)


def conform_courses(term: Assembly) -> None:
    data = conform(term.result(), term.base.courses)
    stored = {course.code: course for course in term.base.courses}
    week, rows_of = term.week, rows_in(data)
    for course in data.courses:
        term.courses[course.code] = restated(stored.get(course.code, course), course, week, rows_of(course))

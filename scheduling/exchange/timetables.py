"""A timetable on its own, as `solve` writes it and as `--from` reads it."""

import math
from pathlib import Path

from django.utils.translation import gettext as _

from scheduling.exchange.data import DAY_CODES, TermData, clock, unsolved
from scheduling.exchange.sheets import csv_bytes
from scheduling.exchange.sources.files import load_files, read_sheets
from scheduling.exchange.tabular.assemble import check_shape
from scheduling.exchange.tabular.assembly import Assembly
from scheduling.exchange.tabular.faults import BadFiles, Fault
from scheduling.exchange.tabular.tables import Answers, recognise
from scheduling.exchange.tabular.timetable import Timetable as TimetableReader
from solver.occupancy import minutes_of
from solver.problem import Problem, Timetable


def timetable_bytes(problem: Problem, timetable: Timetable) -> bytes:
    """It has a column of weeks only if some course has weeks."""
    rows = [("course", "day", "start", "end", "room", "weeks")]
    for block, at in enumerate(timetable):
        if at is not None:
            course, (start, end) = problem.course_of(block), minutes_of(problem, block, at)
            day, room = problem.week.days[at.day], "" if at.room is None else problem.rooms[at.room].code
            weeks = course.weeks[at.choice].text if course.weeks else ""
            rows.append((course.code, DAY_CODES[day], clock(start), clock(end), room, weeks))
    has_weeks = any(course.weeks for course in problem.courses)
    return csv_bytes(rows if has_weeks else (row[:-1] for row in rows), "utf-8")


def read_timetable(path: Path, data: TermData) -> tuple[TermData, list[Fault]]:
    """The term with the file's placements as its draft, and the rows that the term has outgrown.

    A repair follows a change, so a course, block or room that is gone is no reason to refuse the file.
    """
    sheets = [sheet for sheet in read_sheets(load_files(path)) if not sheet.unread]
    if len(sheets) == 1:
        tables = recognise(sheets, Answers(tables={sheets[0].label: "draft"}))
    else:
        tables = [table for table in recognise(sheets, Answers()) if table.name == "draft"]
    if not tables:
        raise BadFiles([Fault(_("This holds no timetable."), path.name)])
    term = Assembly(unsolved(data), tables, Answers())
    for table in tables:
        check_shape(term, table)
    if term.faults:
        raise BadFiles(term.faults)
    reader = TimetableReader(term)
    if term.faults:
        raise BadFiles(term.faults)
    term.max_faults = math.inf
    reader.apply(may_derive=False)
    if term.faults and not any(block.placed for course in term.courses.values() for block in course.blocks):
        raise BadFiles(term.faults)
    return term.result(), term.faults

"""The rows of a timetable that are this term's weekly classes, with each thing in its own column."""

import re
from collections import defaultdict
from collections.abc import Iterator, Set

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.data import DAY_CODES, NAME_LENGTH
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._continuing import AUDIENCE, Habits, data_rows
from scheduling.exchange.tabular._doubts import ask_once, likely_first
from scheduling.exchange.tabular._lines import lines_of
from scheduling.exchange.tabular._no_codes import is_no_code
from scheduling.exchange.tabular._table import NAMING
from scheduling.exchange.tabular._terms import of_one_term
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.days import is_days
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.meetings import TICKS, is_one_off
from scheduling.exchange.tabular.schema import squash
from scheduling.exchange.tabular.times import STRETCH

_CANCELLED = re.compile(r"\W{0,3}(cancell?ed|cancelad[oa]|anulad[oa])\W{0,3}", re.IGNORECASE)
# Workday's “XX 101-A - Course One”.
_TITLED = re.compile(r"([^\W\d][^\d]{0,12}\d\S{0,12}(?:/.{1,40}?)?) [-–] (.+)", re.DOTALL)
_MARKS = {"", *" ".join(cells.YES_NO.values()).split()} - {"10"}
# Of what could be a stretch of time, as from 2:00 to 3:02.
_NUMBERED_ROOM = re.compile(r"\d\d?-\d{3}\w?|(?!de )[^\W\d][^:]{1,60}", re.IGNORECASE)


def weekly_rows(term: Assembly, listed: Set[str]) -> list[Row]:
    """`listed` are the codes of courses already."""
    rows = not_cancelled(term, of_one_term(term, lines_of(term, data_rows(term, Habits()))))
    rows = _not_single(term, rows)
    for row in rows:
        if " - " in row["section"] or " - " in row["course"]:
            _part_title(row, listed)
    _read_rooms_under_days(term, rows)
    return rows


def not_cancelled(term: Assembly, rows: list[Row]) -> list[Row]:
    # PeopleSoft's letters: active, stopped, tentative, and X for cancelled. An X alone may be a tick.
    statuses = {row["status"] for row in rows} - {""}
    has_letters = "A" in statuses and statuses <= set("ASTX")

    names = {*term.rooms, *term.professors, *term.declared("room"), *term.declared("professor")}

    def is_cancelled(row: Row) -> bool:
        if has_letters and row["status"] == "X":
            return True
        said = (row[column] for column in ("day", "time", "start", "meetings", "room", "professors"))
        return row["status"].lower().startswith(("cancel", "anulad")) or any(
            _CANCELLED.fullmatch(cell) and cell not in names for cell in said
        )

    rows = list(_not_withdrawn(term, rows))
    cancelled = dict.fromkeys(filter(is_cancelled, rows))
    for row in cancelled:
        row.leave_out(_("It is cancelled."))
    if cancelled:
        text = ngettext(
            "%(count)s row is cancelled, and is left out: %(rows)s.",
            "%(count)s rows are cancelled, and are left out: %(rows)s.",
            len(cancelled),
        )
        term.notes.append(text % {"count": len(cancelled), "rows": some([str(r.number) for r in cancelled])})
    return [row for row in rows if row not in cancelled]


def _not_withdrawn(term: Assembly, rows: list[Row]) -> Iterator[Row]:
    """A row that only goes on with a course is called off with it."""
    above = None
    for row in rows:
        reason = term.withdrawn.get((row.table.sheet.label, row.index))
        if any(row[column] and column not in row.given for column in (*NAMING, "section", "groups")):
            above = (row, reason) if reason else None
        elif above and not reason and all(row[c] == above[0][c] for c in (*NAMING, "section", "groups")):
            reason = above[1]
        if reason:
            row.leave_out(reason)
        else:
            yield row


def _not_single(term: Assembly, rows: list[Row]) -> list[Row]:
    """Without exams and other single days, unless every row is one."""
    single = dict.fromkeys(filter(is_one_off, rows))
    if not single or len(single) == len(rows):
        return rows
    text = ngettext(
        "%(count)s row is for a single date, as an exam is: %(rows)s.",
        "%(count)s rows are for a single date, as exams are: %(rows)s.",
        len(single),
    ) % {"count": len(single), "rows": some([str(row.number) for row in single])}
    choices = {"skip": _("Leave these rows out"), "keep": _("Read each as a class in its week")}
    if term.asking.ask("single-dates", text, choices) == "keep":
        return rows
    for row in single:
        row.leave_out(_("It is for a single date, as an exam is."))
    return [row for row in rows if row not in single]


def _part_title(row: Row, listed: Set[str]) -> None:
    course, section = (_TITLED.fullmatch(row[column][:NAME_LENGTH]) for column in ("course", "section"))
    found = section or (course if course and "-" in course[1] else None)
    if not found or row["course"] in listed or f"{row['course']}-{row['section']}" in listed:
        return
    subject, _dash, label = found[1].rpartition("-") if "-" in found[1] else (found[1], "", "")
    if section or not row["section"]:
        texts = {"course": subject, "section": label, "name": row["name"] or found[2]}
        has_subject = "number" in row or any(map(str.isdigit, row["subject"]))
        row.give(texts | ({} if has_subject else {"subject": subject}), "section" if section else "course")


def _read_rooms_under_days(term: Assembly, rows: list[Row]) -> None:
    """Beside the row's times, a day's cell holds a mark or else the room of that day."""
    found: dict[str, list[tuple[Row, str]]] = defaultdict(list)
    for row in rows:
        if "day" not in row and (row["time"] or row["start"]):
            for day in DAY_CODES:
                if row[day] and f"{day}_end" not in row and not row[f"{day}_room"]:
                    found[row[day]].append((row, day))
    rooms = [cell for cell in found if _may_be_room(cell)]
    if not rooms:
        return
    has_column = any(row["room"] for cell in rooms for row, _day in found[cell])
    are_codes = 2 * sum(len(cell) > 2 and any(map(str.isdigit, cell)) for cell in rooms) > len(rooms)
    if has_column or not are_codes:
        is_likely = not has_column and any(len(cell) > 1 for cell in rooms)
        is_likely = (is_likely or are_codes) and not all(re.fullmatch(r"\d[.,:]\d+", cell) for cell in rooms)
        text = _("What stands under the days? %(codes)s") % {"codes": some([f"“{c[:40]}”" for c in rooms])}
        choices = {"rooms": _("The room on that day"), "marks": _("Only a mark that the class meets")}
        likely = likely_first(choices, "rooms" if is_likely else "marks")
        if ask_once(term.asking, "under-days", text, likely) == "marks":
            return
    # Among rooms 2 and 3, 1 is no yes.
    for cell in [*rooms, *(["1"] if any(map(str.isdigit, rooms)) else [])]:
        for row, day in found[cell]:
            row.give({day: TICKS[0], f"{day}_room": cell}, day)


def _may_be_room(cell: str) -> bool:
    if STRETCH.search(cell[:100]):
        return _NUMBERED_ROOM.fullmatch(cell) is not None
    return squash(cells.whole(cell)) not in _MARKS and not cells.is_nobody(cell) and not is_days(cell)


def blank_placeholders(term: Assembly, rows: list[Row], listed: Set[str]) -> dict[Row, str]:
    """Takes “N/A” and the like out of the columns of codes. Returns the rows that it leaves with no code."""
    known, zeros = listed | term.groups.keys() | term.subjects.keys(), _zeros(rows)
    uncoded: dict[Row, str] = {}
    for row in rows:
        naming = next((column for column in ("nrc", "course", "subject") if column in row), "")
        for column in ("nrc", "course", "subject", "number", "section", "building", *AUDIENCE):
            if not (cell := row[column]) or cell in known or (column == "subject" and row["number"]):
                continue
            is_own = column == naming and cell[0] != "#" and (cell in zeros or cells.is_nobody(cell))
            if is_no_code(cell) or (is_own and (column == "nrc" or not cell[-1].isdigit() or cell in zeros)):
                if column == naming or (column in ("number", "section") and not row["nrc"]):
                    uncoded.setdefault(row, cell)
                elif column == "groups":
                    term.placeholders[cell] = None
                row.give({column: ""})
    return uncoded


def _zeros(rows: list[Row]) -> set[str]:
    """0 is a code if it is one class's, as in a list that counts from it."""
    classes: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for row in rows:
        code = row["nrc"] or row["course"] or row["subject"]
        classes[code].add((row["name"], row["section"], row["professors"]) if not code.strip("0.") else ())
    return {code for code, own in classes.items() if code and () not in own and len(own) > 1}

"""Which table a sheet's headers and values show it to be, whatever lies beside it."""

import re
from dataclasses import replace

from scheduling.exchange.sources.sheet import Sheet
from scheduling.exchange.tabular._fitting import fit
from scheduling.exchange.tabular._guess import NAMING, WHEN
from scheduling.exchange.tabular._headers import abbreviated
from scheduling.exchange.tabular._sheet_names import Name
from scheduling.exchange.tabular._table import Table
from scheduling.exchange.tabular._values import Sample, is_number, is_person
from scheduling.exchange.tabular.schema import SCHEMAS, squash
from scheduling.exchange.tabular.synonyms import CODE, NAME

# Registrars give their timetables the names of these tables too.
LOOSELY_NAMED = ("courses", "subjects", "groups", "term", "faculties", "patterns", "offer")
BY_NAME = {name: schema for schema in reversed(SCHEMAS.values()) for name in schema.names}
# The safer first.
_REQUESTS = ("pending_requests", "room_requests")
NOTHING = "none"
_ABSENT = {"code", "professor", "group", "room"}


def or_timetable(table: Table) -> Table:
    """A list with days and times is a timetable, unless it gives its courses' lectures as a term's does."""
    if table.name not in LOOSELY_NAMED:
        return table
    timetable = fit(table.sheet, SCHEMAS["draft"])
    if table.name == "courses":
        lengths = {table.columns.get(column) for column in ("lectures", "blocks")}
        timed = {timetable.columns.get(column) for column in ("time", "meetings")}
        is_timetable = lengths <= {None} or (lengths <= {None, *timed} and "day" in timetable.columns)
    elif table.name == "patterns":
        is_timetable = bool(table.missing or timetable.columns.keys() & {"course", "nrc", "room"})
    else:
        is_timetable = len(timetable.columns) > len(table.columns) + 1 or table.name == "offer"
    # Of a timetable that lacks a column, it is more help to say so than to read it as the term's dates.
    is_whole = not timetable.missing or (table.name == "term" and _lists_classes(timetable))
    return timetable if is_timetable and is_whole else table


def _lists_classes(timetable: Table) -> bool:
    return not timetable.columns.keys().isdisjoint(
        ("day", "meetings", "section", "nrc", "professors", "room")
    )


def fits_of(sheet: Sheet) -> dict[str, Table]:
    return {name: fit(sheet, schema) for name, schema in SCHEMAS.items() if name != "offer"}


def rests_on_values(table: Table) -> bool:
    if not (table.schema and table.is_unsure):
        return False
    by_values = table.guessed - abbreviated(table.headers, table.schema, table.columns)
    known = {column: at for column, at in table.columns.items() if column not in by_values}
    return bool(replace(table, columns=known).missing)


def by_headers(sheet: Sheet, fits: dict[str, Table], names: list[Name]) -> Table:
    hinted = {BY_NAME[name].name for name, _is_plain in names if name in BY_NAME}

    def score(table: Table) -> tuple[int, bool, int]:
        own = sum(squash(table.headers[at]) == squash(column) for column, at in table.columns.items())
        return len(table.columns), table.name in hinted, own

    likely = [t for t in fits.values() if not t.missing and len(t.columns) > 1 and not rests_on_values(t)]
    # A name with days and times is a course's, unless the header says that it is a pattern's.
    likely = [table for table in likely if table.name != "patterns" or _says_pattern(table)]
    # The term's periods are on no day and belong to nobody.
    is_owned = not fits["unavailable"].columns.keys().isdisjoint(("day", "professor", "group", "room"))
    likely = [table for table in likely if table.name != "periods" or not is_owned]
    # A class's times are no absence.
    is_class = not fits["draft"].columns.keys().isdisjoint({*NAMING} - fits["draft"].guessed)
    likely = [t for t in likely if t.name != "unavailable" or "kind" in t.columns or not is_class]
    # Nor is a list that has people or rooms, but none in a column of those who are away.
    if not fits["draft"].columns.keys().isdisjoint(("professors", "room")):
        likely = [t for t in likely if t.name != "unavailable" or t.columns.keys() & _ABSENT]
    table = or_timetable(max(likely, key=score, default=Table(sheet)))
    if table.name in _REQUESTS and "pending_requests" not in hinted and "status" not in table.columns:
        table.rivals = _REQUESTS
    elif table.name == "unavailable" and "unavailable" not in hinted and "kind" not in table.columns:
        # “Professor, day, from, to” may as well say when they can teach.
        table.rivals = (NOTHING, "unavailable")
    elif table.name == "pins" and "pins" not in hinted and not fits["draft"].missing:
        return replace(fits["draft"], rivals=() if sheet.original else ("draft", "pins"))
    return table


def _says_pattern(table: Table) -> bool:
    return squash(table.headers[table.columns["pattern"]]) in ("pattern", "patron")


def is_offer(offer: Table, rival: Table, is_named: bool, has_others: bool) -> bool:
    """Whether a sheet that passes for `rival` is an offer. `has_others` says that it is among a term's."""
    if offer.missing or not offer.cells(next(column for column in NAMING if column in offer.columns)):
        return False
    if _lists_others(offer, rival):
        return False
    is_taught = not offer.columns.keys().isdisjoint(("professors", "groups"))
    if rival.name == "draft":
        # An office's form has columns for the times that it has yet to find.
        when = [column for column in WHEN if rival.columns.get(column) != offer.columns.get("hours")]
        return not offer.is_unsure and not any(rival.cells(column) - {""} for column in when)
    if rival.name != "courses" or rival.missing:
        is_wider = len(offer.columns) > len(rival.columns) + is_named
        return is_wider and (is_taught or not (is_named or offer.is_unsure))
    own = rival.columns.keys() - SCHEMAS["offer"].columns.keys() - {"lectures", "kind"}
    hours = offer.columns.keys() & {"hours", "theory", "practice", "lab_hours"}
    if _has_repeats(rival):
        return not own
    if own or not hours or "blocks" in rival.columns:
        return False
    if "hours" in offer.guessed and offer.is_unsure:
        # Without hours, such a list changes the courses that a term has.
        is_credits = re.match("cr|units", squash(offer.headers[offer.columns["hours"]])) is not None
        return is_credits and not is_named and "section" in offer.columns and "lectures" not in rival.columns
    is_whole = "lectures" in rival.columns and all(map(is_number, rival.cells("lectures") - {""}))
    return not (is_whole and (is_named or has_others))


def _lists_others(offer: Table, rival: Table) -> bool:
    """A list of staff, groups or rooms has codes, names and hours too, but no header speaks of a subject."""
    headers = {squash(offer.headers[at]) for column, at in offer.columns.items() if column in NAMING}
    if not headers <= {"name", *NAME.split(), *CODE.split()}:
        return False
    names = (
        Sample(offer.sheet.rows, offer.top).share(offer.columns["name"], is_person)
        if "name" in offer.columns
        else 0
    )
    return rival.name in ("professors", "groups", "rooms", "term") or names > 0.5


def _has_repeats(courses: Table) -> bool:
    """Whether a code comes again for another group or professor, which makes it a subject's."""
    places = [courses.columns.get(column, -1) for column in ("course", "section", "groups", "professors")]
    rows = {tuple(row[at] if 0 <= at < len(row) else "" for at in places) for _number, row in courses.body()}
    headers = list(map(squash, courses.headers))
    is_own = headers[places[0]] == "course" and not {"lectures", "blocks"}.isdisjoint(headers)
    return not is_own and len(rows) > len({row[:2] for row in rows})

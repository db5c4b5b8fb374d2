"""Cells that hold several things on one line, such as two meetings, put as other lists have them."""

import re

from django.utils.translation import gettext as _

from scheduling.exchange.data import NAME_LENGTH
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._doubts import Doubt
from scheduling.exchange.tabular._untimed import is_untimed
from scheduling.exchange.tabular._values import has_digits, is_clock, is_component, is_range, is_room
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.days import count_days, is_days
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.meetings import SEPARATORS
from scheduling.exchange.tabular.times import STRETCH

_JOINTS = (";", "|", "/", ",", "  ")
_BESIDE = ("end", "building", "dates", "first_day", "last_day", "component")
# A meeting whose day and time are both still to come, among others.
_UNARRANGED = re.compile(r"\bTB[AD] +TB[AD]\b")
_DAYS_AT = re.compile(r"(\D{1,60}?)[ ,:·@]{1,3}(?:at |a las )?(\d.{1,10})")
# Workday's “Enrolled/Capacity”.
_OUT_OF = re.compile(r"([0-9]{1,5}) ?/ ?([0-9]{1,5})")
_BRACKETED = re.compile(r"([^()]+)\(([^()]{4,})\)")
_LETTER = re.compile(r"[^\W\d]").search


def break_series(term: Assembly, rows: list[Row]) -> None:
    doubt = Doubt(
        term.asking,
        "rooms-in-turn",
        _("These cells seem to name several rooms: %(codes)s."),
        {"each": _("One for each of the row's meetings, in order"), "one": _("Each cell is one room's name")},
    )
    rooms = {row["room"] for row in rows}
    _read_names_in_brackets(term, rows)
    for row in rows:
        if seats := _OUT_OF.fullmatch(row["students"]):
            row.give({"students": seats[1] if int(seats[1]) else seats[2]})
        column = next((column for column in ("start", "time", "meetings") if row[column]), "")
        if len(cell := row[column]) > NAME_LENGTH or "\n" in cell:
            continue
        if column != "start" and STRETCH.search(cell) and _UNARRANGED.search(cell):
            row.give({column: _UNARRANGED.sub("", cell).strip()})
        if cell[:1].isdigit():
            _side_by_side(row, column)
        elif len(STRETCH.findall(cell)) > 1 or _is_repeated(row["room"]):
            _rooms_in_turn(term, row, column, rooms, doubt)
        elif "day" not in row and (at := _DAYS_AT.fullmatch(cell)) and is_clock(at[2]) and is_days(at[1]):
            row.give({"day": at[1], "time": at[2]}, column)
    doubt.ask()


def _read_names_in_brackets(term: Assembly, rows: list[Row]) -> None:
    """“Mon 9-11 (Ruiz)”, in a list that has no other professors. With digits they are rooms."""
    ends = (
        (row, _BRACKETED.fullmatch(row["meetings"][:NAME_LENGTH])) for row in rows if "professors" not in row
    )
    found = {row: end for row, end in ends if end and len(STRETCH.findall(end[1])) == 1}
    names = {
        row: end
        for row, end in found.items()
        if not (has_digits(end[2]) or is_room(end[2]) or is_component(end[2]) or cells.is_no_room(end[2]))
        and end[2] not in term.rooms
    }
    if 2 * len(names) <= len(found):
        return
    written = list(dict.fromkeys(end[2] for end in names.values()))
    text = _("What stands in brackets after the times? %(codes)s") % {"codes": some(written)}
    choices = {"professor": _("The professor"), "room": _("It is that meeting's room")}
    if term.asking.ask("in-brackets", text, choices) == "professor":
        for row, end in names.items():
            row.give({"meetings": end[1].strip(), "professors": end[2]}, "meetings")


def _side_by_side(row: Row, column: str) -> None:
    """“MWF; TR” beside “1300-1350; 1330-1420”."""
    joint = next((joint for joint in _JOINTS if joint in row[column] and joint in row["day"]), None)
    if joint is None:
        return
    items = {
        other: [item.strip() for item in row[other][:NAME_LENGTH].split(joint) if item.strip()]
        for other in (column, "day", "room", *_BESIDE)
    }
    items = {other: own for other, own in items.items() if len(own) == len(items[column]) > 1}
    # “Science, Room 1” is one room.
    if not all(has_digits(room) or cells.is_no_room(room) for room in items.get("room", ())):
        del items["room"]
    is_timed = "end" in items or all(is_range(item) or is_untimed(item) for item in items.get(column, ()))
    counts = [count_days(item) or 2 * is_untimed(item) for item in items.get("day", ())]
    # Single days with nothing else beside them may each have all the times, which is asked.
    if is_timed and counts and all(counts) and (max(counts) > 1 or not items.keys() <= {column, "day"}):
        row.give({other: "\n".join(own) for other, own in items.items()})


def _is_repeated(cell: str) -> bool:
    words = cell[:NAME_LENGTH].split()
    return len(words) > 1 and len(set(words)) == 1 and not cells.is_nobody(cell) and not cell[0].isdigit()


def _rooms_in_turn(term: Assembly, row: Row, column: str, known: set[str], doubt: Doubt) -> None:
    """“A101 B202” beside “Mo 9-11 We 13-15”. “E1 101” is more likely a building and its room."""
    rooms = row["room"].split()
    if not rooms[1:] or row["room"] in term.rooms:
        return
    if _is_repeated(row["room"]):
        row.give({"room": rooms[0]})
        return
    *days, rest = (part.strip(SEPARATORS) for part in STRETCH.split(row[column]))
    are_rooms = all(room in known or (has_digits(room) and _LETTER(room)) for room in rooms)
    if rest or len(rooms) != len(days) or not are_rooms or any(joint in row["room"] for joint in ";,+&"):
        return
    if all(map(is_days, days)) and doubt.about(f"“{' '.join(rooms)}”") == "each":
        lines = map(" ".join, zip(days, STRETCH.findall(row[column]), strict=True))
        row.give({column: "\n".join(lines), "room": "\n".join(rooms)})

"""The tables with a row for each thing: rooms, professors, groups, subjects, faculties and courses."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import chain, repeat
from typing import Any

from django.utils.translation import gettext as _

from scheduling.exchange.data import CODE_LENGTH, THINGS, CourseData, Listing, RoomData
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._alike_codes import join_alike
from scheduling.exchange.tabular._continuing import read_dittos
from scheduling.exchange.tabular._no_codes import is_no_code
from scheduling.exchange.tabular._parts import join_parts
from scheduling.exchange.tabular._shapes import Shapes
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.columns import parsers_of
from scheduling.exchange.tabular.faults import BadCell, BadFiles

MAX_BLOCKS = 500_000


def name_rooms(term: Assembly, pairs: Iterable[tuple[str, str]]) -> dict[tuple[str, str], str]:
    """The code in the term of each (code, building). `007` in buildings A and B is `A-007` and `B-007`."""
    buildings: dict[str, dict[str, None]] = defaultdict(dict)
    for code, building in pairs:
        buildings[code][building] = None
    names = {}
    for code, places in buildings.items():
        known = term.rooms.get(code)
        shared = len(({*places, known.building} if known else set(places)) - {""}) > 1
        for building in places:
            full = f"{building}-{code}"[-CODE_LENGTH:]
            is_known = known is not None and known.building == building
            has_full = full in term.rooms or ("room", full) in term.settled.codes
            name = full if building and not is_known and (shared or (not known and has_full)) else code
            names[code, building] = term.kept("room", name)
            if building and (shared or name != code):
                term.namesakes.setdefault(code, {})[building] = names[code, building]
    return names


def read_rooms(term: Assembly) -> None:
    parsers = parsers_of(term, "rooms")
    rows = list(term.rows("rooms"))
    read_dittos(term, rows, ("capacity", *_free_text(term, "building", "type")))
    found = [(row, code, row.values(parsers)) for row in rows if (code := row.read("room", term.code))]
    names = name_rooms(term, ((code, values.get("building", "")) for _row, code, values in found))
    # The room that was kept speaks for itself, so its own row comes first.
    found.sort(key=lambda item: _is_merged(term, item[1], item[2]))
    for row, written, values in found:
        code = names[written, values.get("building", "")]
        if _is_merged(term, written, values):
            if ("room", code) in term.origins:
                continue
            values = {name: value for name, value in values.items() if value}
        if not term.is_first(row, "room", code, values):
            continue
        if code not in term.rooms and row.ok:
            values = values | {"capacity": term.seats(code, values.get("capacity"))}
        # A room cannot be without these two, so a blank leaves them as they are.
        given = {k: v for k, v in values.items() if k not in ("capacity", "space") or v not in (None, "")}
        term.rooms[code] = replace(term.rooms.get(code) or RoomData(code, 0), **given)


def _free_text(term: Assembly, *columns: str) -> tuple[str, ...]:
    """Those that may hold ditto marks. An export has a `term` table, and any text in it must come back."""
    return () if term.named("term") else columns


def _is_merged(term: Assembly, room: str, values: dict[str, Any]) -> bool:
    return any(("room", code) in term.settled.codes for code in (room, f"{values.get('building')}-{room}"))


def read_people_and_subjects(term: Assembly) -> None:
    _read_plain(term, "professor", term.professors)
    _read_plain(term, "group", term.groups, derived=bool)
    _read_plain(term, "subject", term.subjects)


def _read_plain(term: Assembly, kind: str, known: dict[str, Any], **own: Any) -> None:
    merged, make, parsers = [], THINGS[f"{kind}s"], parsers_of(term, f"{kind}s", **own)
    for row in term.rows(f"{kind}s"):
        if kind == "professor" and row[kind] and cells.is_nobody(row[kind]):
            continue
        code, values = row.read(kind, term.code), row.values(parsers)
        if code and (kept := term.kept(kind, code)) != code:
            merged.append((row, kept, values))
        elif code and term.is_first(row, kind, code, values):
            known[code] = replace(known.get(code) or make(code), **values)
    # The one that was kept speaks for itself, and loses nothing to a blank of the other's.
    for row, code, values in merged:
        if term.origins.setdefault((kind, code), row) is row:
            known[code] = replace(known[code], **{name: value for name, value in values.items() if value})


def read_faculties(term: Assembly) -> None:
    departments = dict(term.term.departments)
    for row in term.rows("faculties"):
        values = row.values({"faculty": cells.text, "department": cells.text})
        if row.ok and all(values.values()) and term.is_first(row, "faculty", values["faculty"], values):
            departments[values["faculty"]] = values["department"]
    term.set(departments=tuple(departments.items()))


def read_courses(term: Assembly) -> None:
    lectures, seats = (cells.optional_number(0, most) for most in (cells.MAX_LECTURES, cells.MAX_SEATS))
    own: dict[str, Any] = {"lectures": lectures, "blocks": cells.lengths, "counted": seats}
    own |= {"weeks": cache(term.weeks), "part_of": term.label, "pattern": term.label}
    own |= {"also": term.codes, "also_names": cells.names}
    parsers = parsers_of(term, "courses", **own)
    offered = {(room.space, kind) for room in term.rooms.values() for kind in ("", room.type)}
    total, shapes = 0, Shapes(term)
    # A list of sections may give each its subject's code.
    sections = {(row["course"], row["section"]) for row in term.rows("courses") if row["section"]}
    repeated = len(sections) > len({code for code, _section in sections})
    rows = list(term.rows("courses"))
    columns = ("professors", "groups", "students", "lectures", "blocks")
    read_dittos(term, rows, (*columns, *_free_text(term, "faculty", "room_type")))
    _join_groups(term, rows)
    for row in rows:
        code, values = row.read("course", term.code), row.values(parsers)
        if code and repeated and row["section"]:
            values.setdefault("subject", code)
            code = row.read("section", term.code, f"{code}-{cells.whole(row['section'])}")
        if not code or not term.is_first(row, "course", code, dict(values)):
            continue
        old = term.courses.get(code)
        shapes.read(row, old or CourseData(code, ()), values)
        _read_listings(row, old, values)
        if (total := total + len(values["blocks"])) > MAX_BLOCKS:
            row.fault("", _("A term has at most %(limit)s blocks."), limit=MAX_BLOCKS)
            raise BadFiles(term.faults)
        # A number other than the one that mediation counted was typed, so it must not count over it.
        counted = values.get("counted", old.students if old and old.counted else None)
        values["counted"] = counted is not None and counted == values.get("students", old and old.students)
        if old and not values.get("space"):
            kind = values.get("room_type", old.room_type)
            values["space"] = old.space if kind == old.room_type or (old.space, kind) in offered else ""
        term.put_course(row, revise(old or CourseData(code, ()), **values))
    join_parts(term, offered)
    shapes.settle()


def _join_groups(term: Assembly, rows: list[Row]) -> None:
    written: Counter[str] = Counter()
    for cell, count in Counter(row["groups"] for row in rows).items():
        # Its row reports a wrong one.
        with suppress(BadCell):
            written.update({code: count for code in term.codes(cell) if not is_no_code(code)})
    join_alike(term, "group", written)


def _read_listings(row: Row, old: CourseData | None, values: dict[str, Any]) -> None:
    """Of the two columns, one that is not there leaves its half as it is."""
    known = dict(old.also if old else ())
    codes, names = values.get("also", tuple(known)), values.pop("also_names", None)
    if names is None:
        names = [known.get(code, "") for code in codes]
    if row.ok and len(names) > len(codes):
        row.fault("also_names", _("There are more names here than other codes."))
    values["also"] = tuple(map(Listing, codes, chain(names, repeat(""))))


def keep_edited_groups(term: Assembly) -> None:
    """A group is no longer mediation's once its courses change, unless `derived` holds their number."""
    before = {(group, course.code) for course in term.term.courses for group in course.groups}
    after = {(group, course.code) for course in term.courses.values() for group in course.groups}
    sizes, number = Counter(group for group, _course in after), cells.optional_number(0, MAX_BLOCKS)
    stated = {
        row.read("group", term.code): row.read("derived", number)
        for row in term.rows("groups")
        if row["derived"]
    }
    for code in {group for group, _course in before ^ after}:
        if term.groups[code].derived and stated.get(code) != sizes[code]:
            term.groups[code] = replace(term.groups[code], derived=False)


def revise(course: CourseData, **values: Any) -> CourseData:
    """The same professors or groups in another order are no change."""
    for name in ("professors", "groups"):
        if name in values and set(values[name]) == set(getattr(course, name)):
            del values[name]
    course = replace(course, **values)
    if course.needs_room:
        return course
    roomless = (
        replace(b, pinned_room=None, placed=b.placed and b.placed._replace(room=None)) for b in course.blocks
    )
    return replace(course, blocks=tuple(roomless))

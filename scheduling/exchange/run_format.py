"""How a run's input and result are stored: compressed JSON with a version.

Things are stored as columns under their field names. A field added later takes its default when an
older run is opened, and a field since removed is passed over; any other change needs a new VERSION.
"""

import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import msgspec

from solver.errors import InputError, gettext_noop
from solver.problem import Attendee, Block, Course, Placement, Problem, Room, Timetable, Week
from solver.rules import Rules

VERSION = 1
TABLES: dict[str, Any] = {
    "rooms": Room,
    "professors": Attendee,
    "groups": Attendee,
    "courses": Course,
    "blocks": Block,
}


@dataclass(frozen=True)
class RunInput:
    """The first `fixed` blocks belong to other instances, and are pinned where the draft had them.

    `draft` is the draft at the launch, and `start` the timetable that the search begins with, if any.
    """

    problem: Problem
    fixed: int
    draft: Timetable
    start: Timetable | None

    @property
    def own(self) -> range:
        return range(self.fixed, len(self.problem.blocks))

    @property
    def lectures(self) -> int:
        return sum(block.length for block in self.problem.blocks[self.fixed :])


def pack_input(given: RunInput) -> bytes:
    stored = {field.name: getattr(given.problem, field.name) for field in fields(Problem)}
    stored |= {name: _columns(kind, stored[name]) for name, kind in TABLES.items()}
    stored |= {name: _columns(kind, [stored[name]]) for name, kind in (("week", Week), ("rules", Rules))}
    return _pack(**stored, fixed=given.fixed, **_timetables(draft=given.draft, start=given.start))


def unpack_input(content: bytes | memoryview) -> RunInput:
    stored = _unpack(content)
    stored |= {name: _rows(stored[name]) for name in TABLES}
    stored |= {name: _rows(stored[name])[0] for name in ("week", "rules")}
    problem, start = msgspec.convert(stored, Problem, strict=False), stored["start"]
    return RunInput(
        problem, stored["fixed"], _timetable(stored["draft"]), None if start is None else _timetable(start)
    )


def pack_result(timetable: Timetable) -> bytes:
    return _pack(**_timetables(timetable=timetable))


def unpack_result(content: bytes | memoryview) -> Timetable:
    return _timetable(_unpack(content)["timetable"])


def _timetables(**named: Timetable | None) -> dict[str, Any]:
    return {name: each and [at and at.in_full() for at in each] for name, each in named.items()}


def _timetable(stored: list[Any]) -> Timetable:
    return tuple(at and Placement.from_full(at) for at in stored)


def _pack(**parts: Any) -> bytes:
    return zlib.compress(msgspec.json.encode({"version": VERSION, **parts}))


def _unpack(content: bytes | memoryview) -> dict[str, Any]:
    try:
        stored = json.loads(zlib.decompress(content))
    except (zlib.error, ValueError):
        raise InputError(gettext_noop("The stored data of this run is damaged. Launch a new run.")) from None
    if stored["version"] > VERSION:
        raise InputError(
            gettext_noop("This run was stored by a newer version of Horarium. Upgrade to open it.")
        )
    return stored


def _columns(kind: Any, things: Sequence[Any]) -> dict[str, list[Any]]:
    return {field.name: [getattr(thing, field.name) for thing in things] for field in fields(kind)}


def _rows(columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

"""What an import adds to a term and changes in it."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from typing import Any, NamedTuple

from scheduling.exchange import data as plain
from scheduling.exchange.blocks import pattern_text
from scheduling.exchange.data import APART, THINGS, BlockData, Records, RequestData, TermData

CODED = tuple(table.removesuffix("s") for table in THINGS)
# An import does not rename a term.
TERM_FIELDS = (*(f.name for f in fields(TermData) if f.name not in (*APART, "name", "rules")), "holidays")
BLANK = (None, "", ())


class Difference(NamedTuple):
    """`old` and `new` are the thing's data, and `old` is None for a new one. `values` are [old, new].

    Requests have no code, so they go by their course and by their `position` among the term's requests.
    """

    kind: str
    code: str
    old: Any
    new: Any
    values: dict[str, tuple[Any, Any]]
    position: int = 0


def compare(before: TermData, after: TermData) -> list[Difference]:
    """An import deletes nothing that has a code, so what only `before` holds is not looked for."""
    found = []
    if values := _changed(_settings(before), _settings(after)):
        found.append(Difference("term", "", before, after, values))
    departments = dict(before.departments)
    for faculty, department in after.departments:
        if (old := departments.get(faculty)) != department:
            found.append(Difference("faculty", faculty, old, department, {"department": (old, department)}))
    for kind in CODED:
        known = {item.code: item for item in getattr(before, f"{kind}s")}
        for item in getattr(after, f"{kind}s"):
            if (old := known.get(item.code)) != item:
                found.append(Difference(kind, item.code, old, item, _changed(_plain(old), _plain(item))))
    found += _requests(before.requests, after.requests)
    for kind, students in changed_students(before.records, after.records).items():
        if students:
            found.append(Difference(kind, "", None, students, {"students": (None, len(students))}))
    return found


def changed_students(before: Records, after: Records) -> dict[str, dict[str, dict[str, bool]]]:
    """For each table of records, what it now holds for each student whose rows differ."""
    if before == after:
        return {}
    old, new = _by_student(before), _by_student(after)
    return {
        kind: {
            student: new[kind].get(student, {})
            for student in new[kind] | old[kind]
            if new[kind].get(student) != old[kind].get(student)
        }
        for kind in new
    }


def _by_student(records: Records) -> dict[str, dict[str, dict[str, bool]]]:
    """The subjects passed, and the courses taken with whether each is waived."""
    passed: dict[str, dict[str, bool]] = {}
    for student, subject in records.transcripts:
        passed.setdefault(student, {})[subject] = True
    taken: dict[str, dict[str, bool]] = {}
    waived = set(records.waivers)
    for student, course in records.enrolments:
        taken.setdefault(student, {})[course] = (student, course) in waived
    return {"transcripts": passed, "enrolments": taken}


def _requests(before: Sequence[RequestData], after: Sequence[RequestData]) -> Iterator[Difference]:
    """Reading keeps the stored requests first, in their order."""
    for position, request in enumerate(after):
        old = before[position] if position < len(before) else None
        if old != request:
            values = _changed(_plain(old), _plain(request))
            yield Difference("request", request.course, old, request, values, position)


def _changed(old: dict[str, Any], new: dict[str, Any]) -> dict[str, tuple[Any, Any]]:
    return {
        name: (old.get(name), value)
        for name, value in new.items()
        if old.get(name) != value and (old or value not in BLANK)
    }


def _settings(data: TermData) -> dict[str, Any]:
    return {name: getattr(data, name) for name in TERM_FIELDS} | {"rules": asdict(data.rules)}


def _plain(item: Any) -> dict[str, Any]:
    if item is None:
        return {}
    values = {field.name: getattr(item, field.name) for field in fields(item) if field.name != "code"}
    return values | _blocks(values["blocks"]) if "blocks" in values else values


def _blocks(blocks: Sequence[BlockData]) -> dict[str, Any]:
    def where(time: tuple[int, int] | None, room: str | None) -> str:
        return " ".join(filter(None, [time and f"{plain.DAY_CODES[time[0]]} {plain.clock(time[1])}", room]))

    return {
        "blocks": pattern_text([block.length for block in blocks]),
        "pins": tuple(filter(None, (where(block.pinned_time, block.pinned_room) for block in blocks))),
        "draft": tuple(where(block.placed[:2], block.placed.room) for block in blocks if block.placed),
    }

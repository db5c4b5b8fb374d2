"""What history keeps so that a change can be undone: which lines were one step, and their values as stored.

A line's `values` are for reading, and name other rows. Its `undo` has their keys, which outlast a new name:

    old, new   the fields that changed; of a deleted thing, `old` has all
    lost       what went with the change and does not come back, as names of models
    places     where the draft had each of a course's old blocks, if it lost any of that
    courses    those that a deleted professor or group was taken off
    merged     the kinds and keys that stand for those which were merged into them since
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.db.models import Max, QuerySet

from scheduling.domain.locks import locked
from scheduling.exchange.data import BlockData
from scheduling.models import Change, Course, Placement, Term

KINDS = ("course", "room", "professor", "group")
# Nobody types these. They go back with the values that they are about.
IMPLIED = ("counted", "derived", "code_by", "email_by", "version")
# Where a block's row has the key of the room to which it is pinned.
_ROOM = 4


@dataclass
class Step:
    """`lines` is a query, so it grows as they are written. `key` is set at the end, if there are any."""

    lines: QuerySet[Change]
    key: int | None = None


@contextmanager
def one_step(term: Term) -> Iterator[Step]:
    """The lines written in here are undone together. It takes in the steps inside it."""
    with locked(term):
        # Writers take turns, so every later line of the term is this one's.
        last = Change.objects.aggregate(last=Max("pk"))["last"] or 0
        step = Step(Change.objects.filter(pk__gt=last, term=term).order_by("pk"))
        yield step
        if first := step.lines.values_list("pk", flat=True).first():
            step.key = first
            step.lines.update(step=first)


def stored(item: Any, names: Iterable[str]) -> dict[str, Any]:
    """As `undo` holds the fields of a saved row."""

    def value(name: str) -> Any:
        if name == "blocks":
            pins = ("pinned_day", "pinned_start", "pinned_room", "pinned_end", "pinned_weeks")
            return [[str(key), *rest] for key, *rest in item.blocks.values_list("uid", "length", *pins)]
        field = item._meta.get_field(name)
        if field.many_to_many:
            return sorted(getattr(item, name).values_list("pk", flat=True))
        return field.value_from_object(item)

    return as_json({name: value(name) for name in names})


def as_json(values: Mapping[str, Any]) -> dict[str, Any]:
    return json.loads(json.dumps(values))


def of_edit(
    current: Any, item: Any, fields: Sequence[str], links: Mapping[str, Iterable[Any]]
) -> dict[str, Any] | None:
    """Before `item` is saved over `current`, which is None for a new one."""
    if item._meta.model_name not in KINDS:
        return None
    if current is None:
        return {}
    keys = {name: sorted(row.pk for row in rows) for name, rows in links.items()}
    return {"old": stored(current, [*fields, *links, *_implied(item)]), "new": stored(item, fields) | keys}


def with_blocks(
    undo: dict[str, Any], old: Sequence[BlockData], new: Sequence[BlockData], rooms: Mapping[str, int]
) -> dict[str, Any]:
    """The `undo` of a course's edit, and what it did to the blocks. `rooms` has the keys of their rooms."""

    def row(b: BlockData) -> list[Any]:
        room = rooms.get(b.pinned_room or "")
        return [b.key, b.length, *(b.pinned_time or (None, None)), room, b.pinned_end, b.pinned_weeks]

    before, after = list(map(row, old)), list(map(row, new))
    if not is_same("blocks", before, after):
        undo = {"old": undo["old"] | {"blocks": before}, "new": undo["new"] | {"blocks": after}}
    if {b.placed[:3] for b in old if b.placed} != {b.placed[:3] for b in new if b.placed}:
        at = (b.placed for b in old)
        undo = undo | {
            "places": [p and [p.day, p.start, rooms.get(p.room or ""), p.end, p.weeks] for p in at]
        }
    return undo


def rooms_in(rows: Iterable[Sequence[Any]]) -> set[int]:
    return {row[_ROOM] for row in rows if row[_ROOM]}


def blocks_in(rows: Iterable[Sequence[Any]], rooms: Mapping[int, str]) -> list[BlockData]:
    """With no pin to a room that `rooms` has no code for."""
    return [
        BlockData(length, None if day is None else (day, start), rooms.get(room), None, key, end, weeks)
        for key, length, day, start, room, end, weeks in rows
    ]


def is_same(name: str, one: Any, other: Any) -> bool:
    """A block that was deleted and brought back has another key."""
    return [row[1:] for row in one] == [row[1:] for row in other] if name == "blocks" else one == other


def follow_merge(kept: Any, gone: Any) -> None:
    """Courses' lines that name `gone` then name `kept`, as the courses themselves do."""
    kind = kept._meta.model_name
    name = "blocks" if kind == "room" else f"{kind}s"

    def followed(values: list[Any]) -> list[Any]:
        if kind != "room":
            return sorted({kept.pk if key == gone.pk else key for key in values})
        return [
            [*row[:_ROOM], kept.pk, *row[_ROOM + 1 :]] if row[_ROOM] == gone.pk else row for row in values
        ]

    for key, undo in list(
        kept.term.changes.filter(kind="course", undo__old__has_key=name).values_list("pk", "undo")
    ):
        sides = {
            side: undo[side] | {name: followed(undo[side][name])} for side in ("old", "new") if side in undo
        }
        if undo | sides != undo:
            merged = [*undo.get("merged", ()), [kind, kept.pk]]
            Change.objects.filter(pk=key).update(undo=undo | sides | {"merged": merged})


def of_deletion(item: Any, fields: Iterable[str]) -> dict[str, Any] | None:
    """Before `item` is deleted."""
    if (kind := item._meta.model_name) not in KINDS:
        return None
    names = [*fields, *_implied(item), *(("professors", "groups", "blocks") if kind == "course" else ())]
    undo: dict[str, Any] = {"old": stored(item, names), "lost": dependents(item)}
    if kind in ("professor", "group"):
        undo["courses"] = list(item.courses.values_list("pk", flat=True))
    if kind == "course" and "placement" in undo["lost"]:
        undo["lost"].remove("placement")
        rows = item.blocks.values_list(
            *(f"placement__{name}" for name in ("day", "start", "room", "end", "weeks"))
        )
        undo["places"] = [None if row[0] is None else list(row) for row in rows]
    return undo


def dependents(item: Any) -> list[str]:
    """The models with rows that hang on `item`, other than a course's own blocks and links."""
    found = ["user"] if getattr(item, "account_id", None) else []
    for relation in item._meta.get_fields(include_hidden=True):
        if relation.concrete or relation.many_to_many or relation.related_model._meta.auto_created:
            continue
        name = relation.related_model._meta.model_name
        if isinstance(item, Course) and name == "block":
            name, rows = "placement", Placement.objects.filter(block__course=item)
        else:
            rows = relation.related_model.objects.filter(**{relation.field.name: item})
        if rows.exists():
            found.append(name)
    return found


def _implied(item: Any) -> list[str]:
    return [field.name for field in item._meta.concrete_fields if field.name in IMPLIED]

"""A list's cells as plain text."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Q, prefetch_related_objects

from scheduling.forms._naming import in_full
from scheduling.forms.base import one_line
from scheduling.models import Term
from scheduling.wording._lengths import blocks_text

# The columns of each list that can be typed in. Each has the name of its form's field, but for `pattern`.
COLUMNS = {
    "course": ("code", "name", "faculty", "professors", "groups", "students", "pattern"),
    "room": ("code", "building", "capacity", "type", "features", "space"),
    "professor": ("code", "name", "email", "faculty"),
    "group": ("code", "name", "faculty"),
}
# A comma would not do: "Núñez, María" is one name.
_BETWEEN = "; "


def texts_of(term: Term, kind: str, items: Sequence[Any]) -> list[dict[str, str]]:
    """For each item, by column. A course whose blocks are its pattern's or its parent's has none to type."""
    labels = {}
    if kind == "course":
        prefetch_related_objects(items, "professors", "groups", "blocks")
        for name in ("professors", "groups"):
            labels[name] = labels_of(term, name, [row for item in items for row in getattr(item, name).all()])

    def text(item: Any, column: str) -> str:
        if column == "pattern":
            return blocks_text(term.week, [block.length for block in item.blocks.all()])
        value = getattr(item, column)
        if column in labels:
            return _BETWEEN.join(labels[column][row] for row in value.all())
        return ", ".join(value) if column == "features" else "" if value is None else str(value)

    def columns(item: Any) -> Iterable[str]:
        follows = kind == "course" and (item.with_parent or item.meeting_pattern_id)
        return (column for column in COLUMNS[kind] if not (follows and column == "pattern"))

    return [{column: text(item, column) for column in columns(item)} for item in items]


def labels_of(term: Term, column: str, rows: Sequence[Any]) -> dict[Any, str]:
    """How a cell of professors or of groups writes each. A name that another has too gets its code."""
    if column == "groups":
        return {group: group.code for group in rows}
    labels = {professor: professor.name or professor.code for professor in rows}
    names = set(labels.values())
    holders = term.professors.filter(Q(name__in=names) | Q(code__in=names)).values_list("name", "code")
    counts = Counter(text for pair in holders for text in set(pair))
    return {row: in_full(row) if counts[label] > 1 else label for row, label in labels.items()}


def names_in(text: str, whole: Iterable[str]) -> list[str]:
    """A name from a file may hold a semicolon, so those of `whole` are not split at theirs."""
    found = [name for name in whole if ";" in name and name in text]
    for name in found:
        text = text.replace(name, "")
    return found + [name for part in re.split("[;\n]", text) if (name := one_line(part.replace("\0", "")))]

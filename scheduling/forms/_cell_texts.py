"""A list's cells as plain text: what each holds, and which stored rows a typed text names."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Count, Q, prefetch_related_objects

from accounts.search import fold
from scheduling.domain import duplicates
from scheduling.forms.base import one_line
from scheduling.models import Course, Term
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
    namesakes = _load(term, items) if kind == "course" else set()

    def text(item: Any, column: str) -> str:
        if column == "pattern":
            return blocks_text(term.week, [block.length for block in item.blocks.all()])
        value = getattr(item, column)
        if column == "professors":
            people = value.all()
            return _BETWEEN.join(str(p) if p.name in namesakes else p.name or p.code for p in people)
        if column == "groups":
            return _BETWEEN.join(group.code for group in value.all())
        return ", ".join(value) if column == "features" else "" if value is None else str(value)

    def columns(item: Any) -> Iterable[str]:
        follows = kind == "course" and (item.with_parent or item.meeting_pattern_id)
        return (column for column in COLUMNS[kind] if not (follows and column == "pattern"))

    return [{column: text(item, column) for column in columns(item)} for item in items]


def _load(term: Term, courses: Sequence[Course]) -> set[str]:
    """Returns the names that several professors have."""
    prefetch_related_objects(courses, "professors", "groups", "blocks")
    names = {professor.name for course in courses for professor in course.professors.all()}
    counted = term.professors.filter(name__in=names).order_by().values("name").annotate(count=Count("pk"))
    return set(counted.filter(count__gt=1).values_list("name", flat=True))


def names_in(text: str, whole: Iterable[str]) -> list[str]:
    """A name from a file may hold a semicolon, so those of `whole` are not split at theirs."""
    found = [name for name in whole if ";" in name and name in text]
    for name in found:
        text = text.replace(name, "")
    return found + [name for part in re.split("[;\n]", text) if (name := one_line(part.replace("\0", "")))]


def named(term: Term, kind: str, name: str) -> list[Any]:
    """The professors or groups with this very code or name, or written as a list offers them."""
    in_brackets = name.removesuffix(")").rpartition(" (")[2]
    code = duplicates.merged_into(term, kind, name) or name
    rows = duplicates.rows_of(term, kind)
    found = list(rows.filter(Q(code__in=[code, in_brackets]) | Q(search__contains=fold(name))))
    for fits in (
        lambda row: row.code == code,
        lambda row: str(row) == name,
        lambda row: row.name == name,
        lambda row: fold(name) in (fold(row.code), fold(row.name)),
    ):
        if alike := list(filter(fits, found)):
            return alike
    return []

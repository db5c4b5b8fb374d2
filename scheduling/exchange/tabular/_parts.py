"""What a part in the table of courses takes from its parent."""

from collections.abc import Set
from dataclasses import replace

from scheduling.exchange.courses import ancestors
from scheduling.exchange.tabular.assembly import Assembly


def join_parts(term: Assembly, offered: Set[tuple[str, str]]) -> None:
    """After all rows, since a part may come first. `offered` has each space with its room types."""
    courses, stored = term.courses, {course.code: course for course in term.base.courses}
    parts = [code for kind, code in term.origins if kind == "course" and code in courses]
    parts = [code for code in parts if courses[code].part_of]
    for code in parts:
        courses[code] = replace(courses[code], part_of=term.main_code(courses[code].part_of))
    for code in sorted(parts, key=lambda code: len(ancestors(courses[code], courses))):
        part, old = courses[code], stored.get(code)
        if (parent := courses.get(part.part_of)) is None:
            continue
        # A blank that is already stored was chosen, and comes back with every export.
        blank = [name for name in ("faculty", "subject") if not getattr(part, name)]
        blank = [name for name in blank if not old or old.part_of != part.part_of or getattr(old, name)]
        if not part.space and (not part.needs_room or (parent.space, part.room_type) in offered):
            blank.append("space")
        courses[code] = replace(part, **{name: getattr(parent, name) for name in blank})

"""What a new part starts from, and the parts of a copied course."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from django.db.models import Max
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import User
from accounts.search import fold
from scheduling.domain import rights
from scheduling.domain.entry.courses import Entry, entry_of, next_section_code
from scheduling.domain.entry.families import Families, nested
from scheduling.exchange.blocks import Planned
from scheduling.exchange.data import CODE_LENGTH
from scheduling.models import Course, Group
from scheduling.wording.names import USUAL_KINDS, kind_name


class _Preset(NamedTuple):
    """`ending` goes into its code. One with no `minutes` is a second room."""

    title: Any
    kind: Any
    ending: Any
    minutes: int = 0


PRESETS = {
    "lab": _Preset(_("Lab"), USUAL_KINDS["lab"], "LAB", 120),
    "tutorial": _Preset(_("Tutorial"), USUAL_KINDS["tutorial"], "TUT", 60),
    "online": _Preset(_("Online meeting"), USUAL_KINDS["online"], "WEB", 60),
    "room": _Preset(_("Second room at the same time"), "", pgettext_lazy("in a course's code", "ROOM")),
}


def new_part(parent: Course, preset: str) -> Entry:
    """Unsaved, for a form to start from."""
    term, (_title, kind, ending, minutes) = parent.term, PRESETS[preset]
    part = Course(
        term=term,
        part_of=parent,
        kind=str(kind),
        # The parent has the first room.
        code=next_section_code(term, f"{parent.code}-{ending}-{0 if minutes else 1}"),
        **{name: getattr(parent, name) for name in ("name", "subject", "faculty", "space", "room_type")},
        weeks=parent.weeks,
        with_parent=not minutes,
        needs_room=preset != "online",
    )
    if not minutes:
        return Entry(part, [Planned(block.length) for block in parent.blocks.all()], [], [])
    if preset == "lab":
        kinds = term.rooms.values_list("space", "type").order_by("space", "type").distinct()
        labs = [(space, name) for space, name in kinds if "lab" in fold(name)]
        if labs:
            part.space_id, part.room_type = min(labs, key=lambda lab: lab[0] != parent.space_id)
    groups, part.students = next_section(parent, part)
    period = min(end - start for start, end in term.periods)
    length = min(max(1, round(minutes / period)), len(term.periods))
    return Entry(part, [Planned(length)], list(parent.professors.all()), groups)


def next_section(parent: Course, like: Course) -> tuple[list[Group], int | None]:
    """The groups and students of one more part `like` this: those that have none, as far as they fit."""
    # Saving a group that mediation formed would take it out of mediation's hands.
    groups = parent.groups.filter(derived=False)
    if not like.needs_room:
        return list(groups), parent.students
    siblings = [part for part in parent.parts.all() if kind_name(part.kind) == kind_name(like.kind)]
    left = list(groups.exclude(courses__in=siblings))
    if not (left and parent.students):
        return left, None if siblings else parent.students
    rooms = parent.term.rooms.filter(space=like.space_id)
    rooms = rooms.filter(type=like.room_type) if like.room_type else rooms
    seats = rooms.aggregate(most=Max("capacity"))["most"] or parent.students
    # Groups have no size of their own, so they are taken to be equal.
    count = parent.groups.count()
    left = left[: max(1, seats * count // parent.students)]
    return left, -(-parent.students * len(left) // count)


def parts_of(course: Course) -> list[tuple[Course, int]]:
    """To any depth, as `nested` lists them."""
    keys = Families(course.term).with_parts([course.pk]) - {course.pk}
    rows = course.term.courses.filter(pk__in=keys).select_related("faculty", "meeting_pattern")
    return nested(rows.prefetch_related("blocks", "professors", "groups"))


def left_in_old_weeks(edited: Iterable[Course]) -> Iterator[tuple[Course, list[Course]]]:
    """For courses as they were before an edit of their weeks, the parts that still have the old ones."""
    for old in edited:
        if (now := Course.objects.filter(pk=old.pk).exclude(weeks=old.weeks).first()) is None:
            continue
        if parts := [
            part for part, _depth in parts_of(now) if part.weeks == old.weeks and not part.with_parent
        ]:
            yield now, parts


def parts_to_copy(source: Course, user: User) -> list[Course]:
    """Those that the user may add, each after its parent."""
    found = {source.pk: source}
    for part, _depth in parts_of(source):
        if part.part_of_id in found and rights.may_change(user, part):
            found[part.pk] = part
    return list(found.values())[1:]


def copied_parts(source: Course, copy: Course, user: User) -> Iterator[Entry]:
    """As a new section has them: with no groups, pins or other codes. Save each before taking the next."""
    copies: dict[int | None, Course] = {source.pk: copy}
    for part in parts_to_copy(source, user):
        entry = entry_of(part)
        code = (
            copy.code + part.code.removeprefix(source.code)
            if part.code.startswith(source.code)
            else part.code
        )
        code = code[: CODE_LENGTH - len("-999")]
        new = Course(
            **{f.attname: getattr(part, f.attname) for f in Course._meta.concrete_fields if f.editable}
            | {"id": None, "part_of_id": None, "also": []},
        )
        new.term, new.part_of = copy.term, copies[part.part_of_id]
        new.code = (
            next_section_code(copy.term, code) if copy.term.courses.filter(code=code).exists() else code
        )
        for name in ("name", "faculty_id", "subject_id"):
            if getattr(part, name) == getattr(source, name):
                setattr(new, name, getattr(copy, name))
        copies[part.pk] = new
        yield Entry(new, [Planned(plan.length) for plan in entry.blocks], entry.professors, [])

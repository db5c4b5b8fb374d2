"""Saving a course with its blocks, professors and groups, and checking one before it is saved."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from string import ascii_uppercase
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import User
from scheduling.domain import saving
from scheduling.domain.duplicates import merged_into
from scheduling.domain.entry import prerequisites
from scheduling.domain.entry.blocks import write_blocks
from scheduling.domain.entry.excerpt import excerpt
from scheduling.domain.entry.flagging import Flag, check
from scheduling.domain.errors import Refused
from scheduling.domain.locks import editing
from scheduling.domain.snapshot import blocks_data, values_of
from scheduling.exchange.blocks import Planned, pattern_text, reblock
from scheduling.exchange.data import BlockData, CourseData, GroupData, ProfessorData
from scheduling.exchange.tabular.catalogue import revise
from scheduling.models import Course, Group, Placement, Professor, Term
from scheduling.wording.notes import Note
from solver.problem import Kind

# What a course can be saved without, but should have before it is solved.
MISSING = {
    "professors": gettext_lazy("No professor"),
    "groups": gettext_lazy("No group"),
    "students": gettext_lazy("No number of students"),
}


@dataclass
class Entry:
    """A course as somebody wants it. Any of it may be unsaved."""

    course: Course
    blocks: Sequence[Planned]
    professors: Sequence[Professor]
    groups: Sequence[Group]
    unpin_rooms: bool = False


def entry_of(course: Course) -> Entry:
    blocks = [Planned(b.length, b.pinned_time) for _course, b in blocks_data(course.blocks.all())]
    return Entry(course, blocks, list(course.professors.all()), list(course.groups.all()))


def save_course(entry: Entry, user: User, version: int | None = None) -> None:
    with editing(entry.course.term):
        _write(entry, user, version)


def _write(entry: Entry, user: User, version: int | None = None) -> None:
    course = entry.course
    links = {
        "professors": [_stored(professor, course, user) for professor in entry.professors],
        "groups": [_stored(group, course, user) for group in entry.groups],
    }
    # Under the lock, or two coordinators could each give one group half of a breach.
    _check_prerequisites(course, links["groups"])
    old = [block for _course, block in blocks_data(course.blocks.all())] if course.pk else []
    new = _blocks(entry, old)
    before, after = _summary(old), _summary(new)
    also = {name: [before[name], after[name]] for name in after if before[name] != after[name]}
    saving.write(course, user, version=version, links=links, also=also)
    if also:
        write_blocks(course.term, {course.pk: (old, new)})
    if not course.needs_room:
        Placement.objects.filter(block__course=course).update(room=None)


def save_courses(
    term: Term, courses: Sequence[Course], change: Callable[[Course], Entry], user: User, seen: int | None
) -> None:
    """All or none. `seen` is the sum of the versions that the user saw; versions only rise."""
    with editing(term):
        current = list(term.courses.filter(pk__in=[course.pk for course in courses]))
        now = sum(course.version for course in current)
        if current and now != (sum(course.version for course in courses) if seen is None else seen):
            raise saving.Conflict(_last_changed(term, current), now)
        for course in current:
            _write(change(course), user)


def _last_changed(term: Term, courses: Sequence[Course]) -> Course:
    by_key = {course.pk: course for course in courses}
    change = term.changes.filter(kind="course", object_id__in=by_key).first()
    return by_key[change.object_id] if change else courses[0]


def check_entry(entry: Entry) -> tuple[list[Flag], dict[tuple[str, str], int]]:
    """What saving would leave to mend, and the periods that each professor and group would then have."""
    course = entry.course
    data = excerpt(
        course.term,
        [course.pk] if course.pk else [],
        professors=[professor.pk for professor in entry.professors if professor.pk],
        groups=[group.pk for group in entry.groups if group.pk],
        spaces=[course.space_id],
    )
    stored_code = Course.objects.filter(pk=course.pk).values_list("code", flat=True).first()
    old = next((other.blocks for other in data.courses if other.code == stored_code), ())
    courses = (*(other for other in data.courses if other.code != stored_code), _as_data(entry, old))
    known = {professor.code for professor in data.professors}, {group.code for group in data.groups}
    data = replace(
        data,
        courses=courses,
        professors=(
            *data.professors,
            *(ProfessorData(p.code, p.name) for p in entry.professors if p.code not in known[0]),
        ),
        groups=(*data.groups, *(GroupData(g.code) for g in entry.groups if g.code not in known[1])),
        requests=tuple(
            replace(r, course=course.code) if r.course == stored_code else r for r in data.requests
        ),
    )
    flags = check(data, {course.code})
    try:
        _check_prerequisites(course, entry.groups)
    except Refused as refusal:
        note = Note(str(refusal), _("Choose another group or subject."), Kind.COURSE, course.code)
        flags.insert(0, Flag(note, frozenset({course.code})))
    loads: dict[tuple[str, str], int] = {
        (kind, row.code): sum(b.length for c in courses if row.code in getattr(c, table) for b in c.blocks)
        for kind, table in ((Kind.PROFESSOR, "professors"), (Kind.GROUP, "groups"))
        for row in getattr(entry, table)
    }
    return flags, loads


def next_section_code(term: Term, code: str) -> str:
    """CAL1-B after CAL1-A, CAL1-02 after CAL1-01, and CAL1-2 after CAL1, passing over those in use."""
    found = re.fullmatch(r"(.*[-_ ./])([A-Z]|[0-9]{1,6})", code)
    stem, last = found.groups() if found else (f"{code}-", "1")
    taken = set(term.courses.filter(code__startswith=stem).values_list("code", flat=True))
    return next(stem + ending for ending in _endings_after(last) if stem + ending not in taken)


def _endings_after(last: str) -> Iterator[str]:
    if last.isalpha():
        yield from ascii_uppercase.partition(last)[2]
        last = "0"
    yield from (f"{number:0{len(last)}}" for number in count(int(last) + 1))


def _check_prerequisites(course: Course, groups: Sequence[Group]) -> None:
    """Only what the edit adds: an older breach must not stand in the way of other changes."""
    if course.subject_id is None:
        return
    same_subject = Course.objects.filter(pk=course.pk, subject=course.subject_id)
    held = set(same_subject.values_list("groups", flat=True))
    if added := [group for group in groups if group.pk and group.pk not in held]:
        prerequisites.check_course(course, added)


def _stored(row: Any, course: Course, user: User) -> Any:
    if row.pk:
        return row
    # Somebody else may have added the same one since the picker offered it.
    code = merged_into(course.term, row._meta.model_name, row.code) or row.code
    if same := type(row).objects.filter(term=course.term, code=code).first():
        return same
    row.faculty = course.faculty
    saving.write(row, user)
    return row


def _blocks(entry: Entry, old: Sequence[BlockData]) -> tuple[BlockData, ...]:
    # A block whose fixed time stands is the one that had it, or its pin and its place would part.
    times = {i: plan.time for i, plan in enumerate(entry.blocks) if plan.time}
    held = {i: block for i, block in enumerate(old) if i in times and times[i] == block.pinned_time}
    free = [block for i, block in enumerate(old) if i not in held]
    rest = iter(reblock(free, (plan.length for i, plan in enumerate(entry.blocks) if i not in held)))
    blocks = (replace(held.get(i) or next(rest), length=p.length) for i, p in enumerate(entry.blocks))
    unpin = entry.unpin_rooms or not entry.course.needs_room
    return tuple(
        replace(block, pinned_time=plan.time, pinned_room=None if unpin else block.pinned_room)
        for block, plan in zip(blocks, entry.blocks, strict=True)
    )


def _summary(blocks: Sequence[BlockData]) -> dict[str, Any]:
    """For the history, which scheduling.domain.history puts into words."""
    return {
        "blocks": pattern_text([block.length for block in blocks]),
        "fixed_times": [[position, *b.pinned_time] for position, b in enumerate(blocks) if b.pinned_time],
        "fixed_rooms": [block.pinned_room for block in blocks if block.pinned_room],
    }


def _as_data(entry: Entry, old: Sequence[BlockData]) -> CourseData:
    course = CourseData(
        blocks=_blocks(entry, old),
        professors=tuple(dict.fromkeys(professor.code for professor in entry.professors)),
        groups=tuple(dict.fromkeys(group.code for group in entry.groups)),
        **values_of(CourseData, entry.course, but=("blocks", "professors", "groups")),
    )
    return revise(course)

"""Saving a course with its blocks, professors and groups, and checking one before it is saved."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from string import ascii_uppercase
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import User
from accounts.search import fold
from scheduling.domain import saving
from scheduling.domain._steps import one_step
from scheduling.domain.duplicates import merged_into
from scheduling.domain.entry import prerequisites
from scheduling.domain.entry.blocks import write_blocks
from scheduling.domain.entry.excerpt import excerpt
from scheduling.domain.entry.flagging import Flag, check
from scheduling.domain.entry.loads import Loads
from scheduling.domain.entry.outcome import Entry as Entry
from scheduling.domain.entry.outcome import Faulty, Outcome, outcome_of
from scheduling.domain.errors import Refused
from scheduling.domain.locks import consistent_reads, editing
from scheduling.domain.snapshot import blocks_data
from scheduling.exchange.blocks import Planned, pattern_text
from scheduling.exchange.carried_rules import LOST, renumbered, renumbering
from scheduling.exchange.data import (
    BlockData,
    CourseData,
    GroupData,
    Member,
    ProfessorData,
    RelationData,
    TermData,
)
from scheduling.models import Course, Group, Placement, Term
from scheduling.wording.notes import Note
from solver.problem import Kind

# What a course can be saved without, but should have before it is solved.
MISSING = {
    "professors": gettext_lazy("No professor"),
    "groups": gettext_lazy("No group"),
    "students": gettext_lazy("No number of students"),
}


def lacking(courses: QuerySet[Course], field: str) -> QuerySet[Course]:
    """For a `field` of MISSING. A second room has its parent's professors and groups."""
    return (courses if field == "students" else courses.filter(with_parent=False)).filter(**{field: None})


def entry_of(course: Course) -> Entry:
    blocks = [Planned(b.length, b.pinned_time) for _course, b in blocks_data(course.blocks.all())]
    return Entry(course, blocks, list(course.professors.all()), list(course.groups.all()))


def save_course(
    entry: Entry, user: User, version: int | None = None, then: Iterable[Entry] = ()
) -> list[Note]:
    """With the courses of `then`, all or none. Returns the places and pins that were lost."""
    with editing(entry.course.term), one_step(entry.course.term):
        losses = _write(entry, user, version)
        for other in then:
            try:
                _write(other, user)
            except Faulty as error:
                raise Refused(str(error)) from error
        return losses


def _write(entry: Entry, user: User, version: int | None = None) -> list[Note]:
    course = entry.course
    # Under the lock, or two coordinators could each take one code, or each close half of a circle.
    outcome = outcome_of(entry, user)
    if outcome.faults:
        raise Faulty(outcome.faults)
    links = {
        "professors": [_stored(professor, course, user) for professor in entry.professors],
        "groups": [_stored(group, course, user) for group in entry.groups],
    }
    # Likewise, they could each give one group half of a breach.
    _check_prerequisites(course, links["groups"])
    _store(course, outcome.old, outcome.new, user, version=version, links=links)
    for key, (old, new) in outcome.parts.items():
        # A part that another faculty teaches stays theirs.
        moves = old.faculty == outcome.old.faculty != outcome.new.faculty
        if moves or replace(old, part_of=new.part_of) != new:
            part = course.term.courses.get(pk=key)
            if moves:
                part.faculty = course.faculty
            _store(part, old, new, user)
    return outcome.losses()


def _store(course: Course, old: CourseData, new: CourseData, user: User, **options: Any) -> None:
    if new.with_parent:
        course.weeks, course.any_shape = new.weeks, new.any_shape
        course.meeting_pattern = course.term.patterns.filter(code=new.meeting_pattern).first()
    before, after = _summary(old.blocks), _summary(new.blocks)
    also = {name: [before[name], after[name]] for name in after if before[name] != after[name]}
    saving.write(course, user, also=also, blocks=(old.blocks, new.blocks), **options)
    if also or old.blocks != new.blocks:
        # An edit moves no block: it only takes away a place or a room, or settles the end and the weeks.
        moves = write_blocks(course.term, {course.pk: (old.blocks, new.blocks)})
        Placement.objects.filter(block__uid__in=[key for key, at in moves.items() if at is None]).delete()
    if not course.needs_room:
        Placement.objects.filter(block__course=course).update(room=None)


def save_courses(
    term: Term, courses: Sequence[Course], change: Callable[[Course], Entry], user: User, seen: int | None
) -> list[Note]:
    """All or none. `seen` is the sum of the versions that the user saw; versions only rise."""
    with editing(term), one_step(term):
        current = list(term.courses.filter(pk__in=[course.pk for course in courses]))
        now = sum(course.version for course in current)
        if current and now != (sum(course.version for course in courses) if seen is None else seen):
            raise saving.Conflict(_last_changed(term, current), now)
        losses = []
        for course in current:
            if course.part_of_id:
                # It may just have followed its parent.
                course.refresh_from_db()
            losses += _write(change(course), user)
        return losses


def _last_changed(term: Term, courses: Sequence[Course]) -> Course:
    by_key = {course.pk: course for course in courses}
    change = term.changes.filter(kind="course", object_id__in=by_key).first()
    return by_key[change.object_id] if change else courses[0]


def check_entry(entry: Entry, user: User | None = None) -> tuple[list[Flag], dict[tuple[str, str], int]]:
    """What saving would leave to mend, and the periods that each professor and group would then have."""
    course = entry.course
    with consistent_reads():
        outcome = outcome_of(entry, user)
    own = frozenset({course.code})
    data = _with_outcome(entry, outcome)
    flags = [Flag(Note(fault.text, "", Kind.COURSE, course.code), own) for fault in outcome.faults]
    try:
        _check_prerequisites(course, entry.groups)
    except Refused as refusal:
        note = Note(str(refusal), _("Choose another group or subject."), Kind.COURSE, course.code)
        flags.append(Flag(note, own))
    # The other faults leave no course that could be judged.
    if all(fault.field in ("code", "also") for fault in outcome.faults):
        flags += [*check(data, own), *(Flag(note, own, in_draft=True) for note in outcome.losses())]
    loads = Loads(data)
    return flags, {
        (kind, row.code): loads.periods(c for c in data.courses if row.code in getattr(c, table))
        for kind, table in ((Kind.PROFESSOR, "professors"), (Kind.GROUP, "groups"))
        for row in getattr(entry, table)
    }


def _with_outcome(entry: Entry, outcome: Outcome) -> TermData:
    """The excerpt that a save would leave."""
    course, old, new = entry.course, outcome.old, outcome.new
    data = excerpt(
        course.term,
        [key for key in (course.pk, course.part_of_id) if key],
        professors=[professor.pk for professor in entry.professors if professor.pk],
        groups=[group.pk for group in entry.groups if group.pk],
        spaces=[course.space_id],
        whole_days=True,
    )
    parts = {part.code: part for _stored, part in outcome.parts.values()}
    known = {professor.code for professor in data.professors}, {group.code for group in data.groups}
    return replace(
        data,
        relations=tuple(_relations_after(data, outcome)),
        courses=(*(parts.get(other.code, other) for other in data.courses if other.code != old.code), new),
        professors=(
            *data.professors,
            *(ProfessorData(p.code, p.name) for p in entry.professors if p.code not in known[0]),
        ),
        groups=(*data.groups, *(GroupData(g.code) for g in entry.groups if g.code not in known[1])),
        requests=tuple(replace(r, course=new.code) if r.course == old.code else r for r in data.requests),
    )


def _relations_after(data: TermData, outcome: Outcome) -> Iterator[RelationData]:
    """With the course's new code and block numbers. One that would lose a block cannot be judged."""
    old, new = outcome.old, outcome.new
    edited = replace(new, code=old.code), *(part for _stored, part in outcome.parts.values())
    numbers = renumbering(data.courses, edited)
    for rule in (renumbered(rule, numbers) for rule in data.relations):
        if all(number != LOST for _code, number in rule.members):
            members = (Member(new.code if code == old.code else code, n) for code, n in rule.members)
            yield replace(rule, members=tuple(members))


def next_section_code(term: Term, code: str) -> str:
    """CAL1-B after CAL1-A, CAL1-02 after CAL1-01, and CAL1-2 after CAL1, passing over those in use."""
    found = re.fullmatch(r"(.*[-_ ./])([A-Z]|[0-9]{1,6})", code)
    stem, last = found.groups() if found else (f"{code}-", "1")
    taken = set()
    alike = term.courses.filter(Q(code__startswith=stem) | Q(search__contains=fold(stem)))
    for own, also in alike.values_list("code", "also"):
        taken |= set(map(fold, [own, *dict(also)]))
    return next(stem + ending for ending in _endings_after(last) if fold(stem + ending) not in taken)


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


def _summary(blocks: Sequence[BlockData]) -> dict[str, Any]:
    """For the history, which scheduling.domain.history puts into words."""

    def detail(block: BlockData) -> list[Any]:
        return [block.pinned_end, block.pinned_weeks] if block.pinned_end or block.pinned_weeks else []

    return {
        "blocks": pattern_text([block.length for block in blocks]),
        "fixed_times": [[at, *b.pinned_time, *detail(b)] for at, b in enumerate(blocks) if b.pinned_time],
        "fixed_rooms": [block.pinned_room for block in blocks if block.pinned_room],
    }

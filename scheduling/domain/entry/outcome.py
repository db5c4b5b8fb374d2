"""What saving a course would make of it and of its second rooms, or why it cannot be saved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_

from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.search import fold
from scheduling.domain import rights, snapshot
from scheduling.domain.entry import retiming
from scheduling.domain.entry.families import Families
from scheduling.domain.errors import Refused
from scheduling.exchange.blocks import Planned, reblock, refitted
from scheduling.exchange.courses import CourseFault, ancestors, break_fault, conform, course_faults
from scheduling.exchange.data import BlockData, CourseData, PatternData, PatternRow, TermData
from scheduling.exchange.patterns import longest_shape, rows_in
from scheduling.exchange.tabular.catalogue import revise
from scheduling.models import Course, Group, Professor, Term
from scheduling.wording.notes import Note, course_title
from solver.problem import Week

_UNSAVED = CourseData("", ())


@dataclass
class Entry:
    """A course as somebody wants it. Any of it may be unsaved.

    A patterned course and a second room take no times from `blocks`. Their pins stay, unless
    `unpin_times` takes them off or `row` fixes the course to that time of its pattern. `restored` are
    the blocks that it once had, with all their pins, and stand for all of these.
    """

    course: Course
    blocks: Sequence[Planned]
    professors: Sequence[Professor]
    groups: Sequence[Group]
    unpin_rooms: bool = False
    unpin_times: bool = False
    row: PatternRow | None = None
    restored: Sequence[BlockData] | None = None


class Faulty(Refused):
    """A form can show each of the `faults` beside its field."""

    def __init__(self, faults: Sequence[CourseFault]) -> None:
        super().__init__(" ".join(f"{fault.course}: {fault.text}" for fault in faults))
        self.faults = faults


@dataclass
class Outcome:
    """`parts` has what is stored and what will be for each of its parts, by primary key."""

    old: CourseData
    new: CourseData
    faults: list[CourseFault]
    parts: dict[int, tuple[CourseData, CourseData]] = field(default_factory=dict)

    def losses(self) -> list[Note]:
        return [
            note for pair in ((self.old, self.new), *self.parts.values()) for note in retiming.losses(*pair)
        ]


def outcome_of(entry: Entry, user: User | None = None) -> Outcome:
    """Call it inside `locked` or `consistent_reads`. Without a `user`, any course may be its parent."""
    course = entry.course
    term = Term.objects.get(pk=course.term_id)
    families = Families(term)
    below = families.with_parts([course.pk] if course.pk else [])
    above = families.with_ancestors([course.part_of_id] if course.part_of_id else [])
    rows = term.courses.filter(pk__in=below | above)
    stored = dict(zip(sorted(rows.values_list("pk", flat=True)), snapshot.courses_data(rows), strict=True))
    old = stored.pop(course.pk, _UNSAVED)
    data = snapshot.settings_of(term)
    if course.meeting_pattern_id or stored:
        data = replace(data, patterns=snapshot.load(PatternData, term.patterns.all()))

    new = _as_data(entry, old, data)
    if course.pk and course.part_of_id == course.pk:
        new = replace(new, part_of=new.code)
    others = {
        pk: replace(other, part_of=new.code) if pk in below and other.part_of == old.code else other
        for pk, other in stored.items()
    }
    data = conform(replace(data, courses=(*others.values(), new)))
    by_code = {other.code: other for other in data.courses}
    new = by_code[new.code]
    faults = [fault for fault in course_faults(data) if fault.course == new.code and fault.field != "also"]
    if not faults and new.meeting_pattern and retiming.is_reshaped(old, new):
        faults += filter(None, [break_fault(new, rows_in(data)(new), data)])
    is_rejoined = (new.part_of, new.with_parent) != (old.part_of, old.with_parent)
    if user and course.part_of and is_rejoined and not rights.may_change(user, course.part_of):
        faults.append(_not_theirs(old, new, course.part_of))
    if faults:
        return Outcome(old, new, [*faults, *_codes_in_use(course, old)])

    new = retiming.carried_over(old, new, data)
    outcome = Outcome(old, new, list(_codes_in_use(course, old)))
    for pk in below & others.keys():
        part = others[pk]
        line = ancestors(part, by_code)
        if all(each.with_parent for each in (part, *(by_code[c] for c in line[: line.index(new.code)]))):
            part = replace(by_code[part.code], blocks=retiming.following(part, old, new))
            part = retiming.carried_over(stored[pk], part, data)
        outcome.parts[pk] = stored[pk], part
    return outcome


def _as_data(entry: Entry, old: CourseData, data: TermData) -> CourseData:
    course = CourseData(
        blocks=(),
        professors=tuple(dict.fromkeys(professor.code for professor in entry.professors)),
        groups=tuple(dict.fromkeys(group.code for group in entry.groups)),
        **snapshot.values_of(CourseData, entry.course, but=("blocks", "professors", "groups")),
    )
    if entry.restored is not None:
        blocks = _restored(entry.restored, old.blocks)
    elif course.with_parent:
        # Its new parent's times are not those to which it was pinned.
        is_new = (old.with_parent, old.part_of) != (True, course.part_of)
        blocks = tuple(map(retiming.unpinned, old.blocks)) if is_new or entry.unpin_times else old.blocks
    elif course.meeting_pattern:
        blocks = _patterned(entry, old.blocks, data)
    else:
        blocks = _planned(entry.blocks, old.blocks)
    if entry.unpin_rooms:
        blocks = tuple(replace(block, pinned_room=None) for block in blocks)
    return revise(course, blocks=blocks)


def _restored(wanted: Sequence[BlockData], old: Sequence[BlockData]) -> tuple[BlockData, ...]:
    """A block that still exists is itself again, with the place that it has now."""
    held = {block.key: block for block in old if block.key in {each.key for each in wanted}}
    free = [block for block in old if block.key not in held]
    rest = iter(reblock(free, (block.length for block in wanted if block.key not in held)))
    pairs = ((block, held.get(block.key) or next(rest)) for block in wanted)
    return tuple(replace(block, key=now.key, placed=now.placed) for block, now in pairs)


def _planned(plans: Sequence[Planned], old: Sequence[BlockData]) -> tuple[BlockData, ...]:
    # A block whose fixed time stands is the one that had it, or its pin and its place would part.
    times = {i: plan.time for i, plan in enumerate(plans) if plan.time}
    held = {i: block for i, block in enumerate(old) if i in times and times[i] == block.pinned_time}
    free = [block for i, block in enumerate(old) if i not in held]
    rest = iter(reblock(free, (plan.length for i, plan in enumerate(plans) if i not in held)))
    blocks = (replace(held.get(i) or next(rest), length=plan.length) for i, plan in enumerate(plans))
    return tuple(
        replace(block, pinned_time=plan.time) if plan.time else retiming.unpinned(block)
        for block, plan in zip(blocks, plans, strict=True)
    )


def _patterned(entry: Entry, old: tuple[BlockData, ...], data: TermData) -> tuple[BlockData, ...]:
    lengths: Sequence[int] = [plan.length for plan in entry.blocks]
    if entry.course.any_shape and (pattern := entry.course.meeting_pattern):
        lengths = longest_shape(PatternData(pattern.code, pattern.get_rows()), Week(data.days, data.periods))
    blocks = refitted(old, lengths)
    if entry.row:
        return retiming.pinned_to(blocks, entry.row)
    return tuple(map(retiming.unpinned, blocks)) if entry.unpin_times else blocks


def _not_theirs(old: CourseData, new: CourseData, parent: Course) -> CourseFault:
    if new.part_of == old.part_of:
        text = _("%(course)s is not yours to change, so its second rooms are not either. Ask the office.")
        return CourseFault(new.code, "with_parent", text % {"course": parent})
    text = _("%(course)s is not yours to change, so it cannot be given a part. Ask the office.")
    return CourseFault(new.code, "part_of", text % {"course": parent})


def _codes_in_use(course: Course, old: CourseData) -> Iterator[CourseFault]:
    """As another course's code or as one of its other codes. Only two own codes may differ by case alone."""
    codes = [("code", course.code), *(("also", listing.code) for listing in course.get_also())]
    users: dict[str, str] = {}
    own: dict[str, str] = {}
    if (course.code, course.get_also()) != (old.code, old.also):
        holding = reduce(or_, (Q(search__contains=fold(code)) for _name, code in codes))
        holders = course.term.courses.filter(holding).exclude(pk=course.pk)
        for code, name, also in holders.values_list("code", "name", "also"):
            own[code] = course_title(code, name)
            users |= dict.fromkeys((fold(other) for other, _name in also), own[code])
    alike = {fold(code): title for code, title in own.items()}
    for name, code in codes:
        if user := users.get(fold(code)) or (own.get(code) if name == "code" else alike.get(fold(code))):
            text = _("The code %(code)s is already in use, by the course %(course)s.")
            yield CourseFault(course.code, name, text % {"code": code, "course": user})
        users[fold(code)] = str(course)

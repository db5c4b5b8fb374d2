"""Fitting courses, pins and the draft to other dates, periods or patterns, and saying what that does."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain.drafting.draft import place
from scheduling.domain.entry.blocks import write_details
from scheduling.domain.entry.store import change_term
from scheduling.domain.errors import Refused
from scheduling.exchange.data import CourseData, TermData, unsolved
from scheduling.exchange.differences import compare
from scheduling.exchange.problem import build_problem, draft_timetable, placed_at
from scheduling.models import Term
from scheduling.wording.names import error_text
from solver.errors import InputError
from solver.legal import keep_legal
from solver.problem import Problem


class Consequence(NamedTuple):
    """`text` introduces the `names`, if there are any."""

    text: str
    names: tuple[str, ...] = ()


class Refit(NamedTuple):
    data: TermData
    consequences: list[Consequence]


class Unconfirmed(Refused):
    """Nothing was saved. The same edit is, when it comes with this `digest`."""

    def __init__(self, consequences: Sequence[Consequence], digest: str) -> None:
        super().__init__(_("Nothing is saved yet. This is what would change."))
        self.consequences, self.digest = consequences, digest


def require_agreement(consequences: Sequence[Consequence], edit: object, agreed: str) -> None:
    digest = hashlib.sha256(repr((edit, consequences)).encode()).hexdigest()
    if consequences and digest != agreed:
        raise Unconfirmed(consequences, digest)


def gathered(found: Iterable[tuple[str, str]]) -> list[Consequence]:
    """From (text, name) pairs."""
    names = defaultdict(set)
    for text, name in found:
        names[text].add(name)
    return [Consequence(text, tuple(sorted(each))) for text, each in names.items()]


def problem_of(data: TermData) -> Problem:
    try:
        return build_problem(data)
    except InputError as error:
        raise Refused(error_text(error)) from error


def legal_draft(data: TermData, codes: Collection[str]) -> TermData:
    """These courses keep only the places that break no hard rule, and give way to the others."""
    if not any(block.placed for course in data.courses if course.code in codes for block in course.blocks):
        return data
    problem = problem_of(data)
    own = {i for i in range(len(problem.blocks)) if problem.course_of(i).code in codes}
    kept = keep_legal(problem, draft_timetable(problem, data), yielding=own)

    def settled(index: int, course: CourseData) -> CourseData:
        pairs = zip(course.blocks, problem.course_blocks[index], strict=True)
        return replace(
            course, blocks=tuple(replace(b, placed=placed_at(problem, kept[i], i)) for b, i in pairs)
        )

    courses = (
        settled(i, course) if course.code in codes else course for i, course in enumerate(data.courses)
    )
    return replace(data, courses=tuple(courses))


def lost_places(before: TermData, after: TermData) -> list[Consequence]:
    """Of two states of the same courses, in the same order."""

    def found() -> Iterator[tuple[str, str]]:
        for old, new in zip(before.courses, after.courses, strict=True):
            if old == new:
                continue
            if _count(new, "placed") < _count(old, "placed"):
                yield _("These lose places in the draft:"), old.code
            if _count(new, "pinned_time") < _count(old, "pinned_time"):
                yield _("These lose a fixed time:"), old.code
            if _count(new, "pinned_room") < _count(old, "pinned_room"):
                yield _("These lose the fixed room of a block that goes:"), old.code

    return gathered(found())


def _count(course: CourseData, field: str) -> int:
    return sum(bool(getattr(block, field)) for block in course.blocks)


def write_refit(term: Term, before: TermData, after: TermData, user: User) -> None:
    """Inside `editing`, once the term itself is saved. No block moves: it stays, or leaves the draft."""
    pairs = [pair for pair in zip(before.courses, after.courses, strict=True) if pair[0] != pair[1]]
    old, new = (TermData(courses=tuple(pair[side] for pair in pairs)) for side in (0, 1))
    if differences := compare(unsolved(old), unsolved(new)):
        change_term(term, differences, user)
    was = {block.key: block.placed for course in old.courses for block in course.blocks}
    now = {b.key: b.placed for course in new.courses for b in course.blocks if b.placed != was.get(b.key)}
    write_details(term, {key: at for key, at in now.items() if at})
    if lost := [key for key, at in now.items() if at is None]:
        place(term, dict.fromkeys(lost))

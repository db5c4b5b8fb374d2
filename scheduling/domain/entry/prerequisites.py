"""Prerequisites, direct or not, and rule H4: no group holds a subject and one of its prerequisites.

Subjects are given by primary key.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import NamedTuple, TypeVar

from django.utils.translation import gettext as _

from scheduling.domain.errors import Refused
from scheduling.models import Course, Group, Subject, Term

Key = TypeVar("Key", bound=Hashable)


class Breach(NamedTuple):
    group: int
    subject: int
    prerequisite: int


class Closure(dict[Key, frozenset[Key]]):
    """closure[subject] is all that it needs, worked out when first asked. In a cycle it needs itself."""

    def __init__(self, direct: Mapping[Key, Iterable[Key]]) -> None:
        self.direct = direct

    def __missing__(self, subject: Key) -> frozenset[Key]:
        found: set[Key] = set()
        waiting = [subject]
        while waiting:
            new = set(self.direct.get(waiting.pop(), ())) - found
            found |= new
            waiting += new
        self[subject] = frozenset(found)
        return self[subject]


def direct_prerequisites(term: Term) -> dict[int, set[int]]:
    links = Subject.requires.through.objects.filter(from_subject__term=term)
    return _sets(links.values_list("from_subject_id", "to_subject_id"))


def check_course(course: Course, groups: Iterable[Group]) -> None:
    """Refuse to give `course`, with the subject that it has in memory, to `groups`."""
    if course.subject_id is None:
        return
    groups = list(groups)
    stored = _held(course.term, groups, without=course.pk)
    held = {group.pk: stored[group.pk] | {course.subject_id} for group in groups}
    found = _breaches(held, Closure(direct_prerequisites(course.term)))
    _refuse(b for b in found if course.subject_id in (b.subject, b.prerequisite))


def check_prerequisites(subject: Subject, requires: Collection[Subject]) -> None:
    """Refuse prerequisites that would close a cycle, or make a group break H4."""
    if subject.pk is None:
        return
    direct = direct_prerequisites(subject.term)
    before = Closure(direct)
    for other in requires:
        if other.pk == subject.pk:
            raise Refused(_("A subject cannot be its own prerequisite."))
        if subject.pk in before[other.pk]:
            text = _("%(other)s needs %(subject)s first, directly or not, so it cannot be its prerequisite.")
            raise Refused(text % {"other": other, "subject": subject})
    if {other.pk for other in requires} - direct[subject.pk]:
        after = Closure(direct | {subject.pk: {other.pk for other in requires}})
        # An older breach is not this edit's doing, and must not stand in the way of mending it.
        found = _breaches(_held(subject.term), after)
        _refuse(b for b in found if b.prerequisite not in before[b.subject])


def _describe(breach: Breach) -> str:
    subjects = Subject.objects.in_bulk([breach.subject, breach.prerequisite])
    return _("Group %(group)s cannot take %(subject)s together with its prerequisite %(prerequisite)s.") % {
        "group": Group.objects.get(pk=breach.group),
        "subject": subjects[breach.subject],
        "prerequisite": subjects[breach.prerequisite],
    }


def _held(
    term: Term, groups: Iterable[Group] | None = None, without: int | None = None
) -> dict[int, set[int]]:
    """The subjects of each group, leaving out one course."""
    links = Course.groups.through.objects.filter(course__subject__isnull=False)
    links = links.filter(course__term=term) if groups is None else links.filter(group__in=groups)
    if without is not None:
        links = links.exclude(course=without)
    return _sets(links.values_list("group_id", "course__subject_id"))


def _breaches(held: Mapping[int, set[int]], closure: Closure[int]) -> list[Breach]:
    return sorted(
        Breach(group, subject, prerequisite)
        for group, subjects in held.items()
        for subject in subjects
        for prerequisite in closure[subject] & subjects
        if prerequisite != subject
    )


def _refuse(found: Iterable[Breach]) -> None:
    for breach in found:
        raise Refused(_describe(breach))


def _sets(pairs: Iterable[tuple[int, int]]) -> dict[int, set[int]]:
    found = defaultdict(set)
    for key, value in pairs:
        found[key].add(value)
    return found

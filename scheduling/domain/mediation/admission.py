"""Rule H4: nobody takes a subject before passing its prerequisites."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from scheduling.domain.mediation._parts import Parts
from scheduling.exchange.data import SubjectData, TermData
from scheduling.exchange.sheets import csv_bytes


class Refusal(NamedTuple):
    student: str
    course: str
    missing: tuple[str, ...]
    waived: bool

    @property
    def reason(self) -> str:
        return _("has not passed %(subjects)s") % {"subjects": ", ".join(self.missing)}


def admit(data: TermData) -> tuple[list[frozenset[str]], list[Refusal]]:
    """Each student's admitted courses, and the enrolments that lack a prerequisite.

    Only a subject's own prerequisites count: passing one of them settles those that it had in turn.
    A part needs what its course needs, and is refused or waived with it, in one refusal.
    """
    requires = {subject.code: subject.requires for subject in data.subjects}
    needs = {course.code: requires.get(course.subject or course.code, ()) for course in data.courses}
    above = Parts(data).above
    needs |= {part: tuple({n for code in (part, *line) for n in needs[code]}) for part, line in above.items()}
    passed, wanted = _by_student(data.records.transcripts), _by_student(data.records.enrolments)
    waivers = set(data.records.waivers)
    timetables, refusals = [], []
    for student, courses in wanted.items():
        own, admitted = set(passed.get(student, ())), set(courses)
        for course in sorted(admitted):
            if not own.issuperset(needs[course]):
                judged = (needs[code] for code in above.get(course, ()) if code in courses)
                if missing := tuple(sorted(set(needs[course]).difference(own, *judged))):
                    refusals.append(Refusal(student, course, missing, (student, course) in waivers))
                    if not refusals[-1].waived:
                        admitted.remove(course)
        if refused := set(courses) - admitted:
            admitted = {course for course in admitted if refused.isdisjoint(above.get(course, ()))}
        timetables.append(frozenset(admitted))
    return timetables, sorted(refusals)


def doubts(data: TermData) -> list[str]:
    """Signs that a table or a column was left out. Untranslated, since a preview serves every language."""
    text = gettext_noop(
        "Some parts, such as the lab sections of a course, have no enrolments and no groups. "
        "Nothing keeps them clear of their students' other courses until they get either."
    )
    return _doubts_of_prerequisites(data) + (
        [text] if data.records.enrolments and Parts(data).unattended else []
    )


def _doubts_of_prerequisites(data: TermData) -> list[str]:
    demanding = {subject.code for subject in data.subjects if subject.requires}
    if not data.records.enrolments or not demanding:
        return []
    if demanding.isdisjoint(course.subject or course.code for course in data.courses):
        return [
            gettext_noop(
                "No course has a subject with prerequisites, so nobody is refused. Check the subjects."
            )
        ]
    return (
        []
        if data.records.transcripts
        else [gettext_noop("No transcripts were found, so nobody has passed anything.")]
    )


def refused_csv(refusals: Iterable[Refusal], encoding: str = "utf-8-sig") -> bytes:
    rows = [(refusal.student, refusal.course, refusal.reason) for refusal in refusals if not refusal.waived]
    return csv_bytes([("student", "course", "reason"), *rows], encoding)


def _by_student(rows: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    found = defaultdict(list)
    for student, code in rows:
        found[student].append(code)
    return found


def find_cycles(subjects: Sequence[SubjectData]) -> list[list[str]]:
    """One cycle for each knot of subjects that need each other. Each needs the next; the last, the first."""
    requires = {subject.code: sorted(subject.requires) for subject in subjects}
    required_by = defaultdict(list)
    for subject in subjects:
        for code in subject.requires:
            required_by[code].append(subject.code)
    # Kosaraju's algorithm: in this order, the subjects not yet seen that lead to one form its knot.
    cycles, seen = [], set()
    for root in reversed(_finishing_order(requires)):
        if root not in seen:
            seen.add(root)
            knot = [root]
            for code in knot:
                new = set(required_by[code]) - seen
                seen |= new
                knot += new
            if cycle := _shortest_cycle(min(knot), set(knot), requires):
                cycles.append(cycle)
    return sorted(cycles)


def describe_cycle(cycle: list[str]) -> str:
    text = _("These prerequisites form a cycle, so nobody can begin it: %(chain)s. Each needs the next.")
    return text % {"chain": " → ".join([*cycle, cycle[0]])}


def _finishing_order(requires: dict[str, list[str]]) -> list[str]:
    """Depth first, without recursion, since a chain of prerequisites may be of any length."""
    order, seen = [], set()
    path = [("", iter(requires))]
    while path:
        if (code := next((code for code in path[-1][1] if code not in seen), None)) is None:
            order.append(path.pop()[0])
        else:
            seen.add(code)
            path.append((code, iter(requires[code])))
    return order[:-1]


def _shortest_cycle(first: str, knot: set[str], requires: dict[str, list[str]]) -> list[str]:
    came_from: dict[str, str] = {}
    waiting = deque([first])
    while waiting and first not in came_from:
        code = waiting.popleft()
        for other in requires[code]:
            if other in knot and other not in came_from:
                came_from[other] = code
                waiting.append(other)
    if first not in came_from:
        return []
    backwards = [came_from[first]]
    while backwards[-1] != first:
        backwards.append(came_from[backwards[-1]])
    return backwards[::-1]

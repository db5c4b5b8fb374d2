"""Importing files: a plan that says what would happen, and then all of it or nothing."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import User
from scheduling.domain import duplicates, saving
from scheduling.domain._steps import one_step
from scheduling.domain.entry.prerequisites import Closure
from scheduling.domain.entry.store import change_term, create_term
from scheduling.domain.errors import Refused
from scheduling.domain.importing.remit import Remit
from scheduling.domain.locks import consistent_reads
from scheduling.domain.people import typists
from scheduling.domain.snapshot import records_of, term_data
from scheduling.exchange.accounting import Account, accounts_of
from scheduling.exchange.data import TermData
from scheduling.exchange.differences import RULES, Difference, compare
from scheduling.exchange.reading import Reading, Source, read_source
from scheduling.exchange.starting import settle_draft
from scheduling.exchange.tabular.faults import MAX_FAULTS, BadFiles, Fault, Unanswered
from scheduling.exchange.tabular.schema import RECORD_TABLES
from scheduling.exchange.tabular.tables import Answers
from scheduling.exchange.usual import NEW_TERM_RULES
from scheduling.models import Change, Faculty, Term
from scheduling.wording.names import error_text, fold
from solver.errors import InputError


@dataclass
class ImportPlan:
    """Without a `term` it makes one. Without a `user` it has an admin's rights."""

    source: Source
    answers: Answers
    term: Term | None
    user: User | None
    reading: Reading
    differences: list[Difference]
    revisions: tuple[UUID, UUID] | None
    # The faculty that new professors and groups belong to.
    owner: str = ""

    @cached_property
    def accounts(self) -> list[Account]:
        return accounts_of(self.source, self.reading, self.answers)

    @cached_property
    def digest(self) -> str:
        """Equal for plans that would do the same, whatever else has changed in the term."""
        lines = [(change.kind, change.code, change.values) for change in self.differences]
        # A rule has no code to say which one a value is of.
        rules = [change.new for change in self.differences if change.kind in RULES]
        return hashlib.sha256(repr((lines, rules)).encode()).hexdigest()


def plan_import(source: Source, answers: Answers, term: Term | None, user: User | None = None) -> ImportPlan:
    """Writes nothing."""
    reach = Remit(user, term) if user and term and not user.is_admin else None
    readable = reach.readable(source) if reach else source
    before, revisions = _stored(term, any(table.name in RECORD_TABLES for table in readable.tables))
    if reach:
        before = reach.without_secrets(before)
    # A coordinator moves no block and adds no room or pattern, so is asked about none of them.
    given = replace(answers, draft=False, capacity=0, shared=[], patterns=False) if reach else answers
    settled = duplicates.settled_in(term) if term else None
    closed = reach.closed(before) if reach else set()
    base = before if term else None
    reading = read_source(readable, given, base, blank_spaces=bool(reach), settled=settled, closed=closed)
    reading.data = _known_faculties(reading.data)
    named = {table.name for table in source.tables}
    # An offer has no timetable whose cost must stay, so it begins a term as the page's form does.
    if user and term is None and "offer" in named and "rules" not in named:
        reading.data = replace(reading.data, rules=NEW_TERM_RULES)
    if reach:
        reach.confine(before, reading, source)
    if not reading.faults:
        reading.faults += _breaches(before, reading)
    if not reading.faults:
        try:
            reading.data = settle_draft(before, reading.data, reading.notes)
        except InputError as error:
            reading.faults.append(Fault(error_text(error)))
    differences = compare(before, reading.data)
    if reach:
        differences = reach.permitted(differences, before, reading)
    elif term:
        reading.notes += typists.warnings(term, differences)
    if term is None:
        differences = [d._replace(old=None) if d.kind == "term" else d for d in differences]
    if term is None and Term.objects.filter(name=reading.data.name).exists():
        text = _("There is already a term called “%(name)s”. Choose another name, or import into that term.")
        reading.faults.append(Unanswered(text % {"name": reading.data.name}))
    del reading.faults[MAX_FAULTS:]
    return ImportPlan(
        source, answers, term, user, reading, differences, revisions, reach.owner if reach else ""
    )


@transaction.atomic
def apply_import(plan: ImportPlan) -> Term:
    """The plan was made without the term's lock, so it is made again if anybody has written since."""
    if plan.reading.faults:
        raise BadFiles(plan.reading.faults)
    if (term := plan.term) is None:
        term = create_term(plan.reading.data)
        saving.record(term, plan.user, Change.Action.CREATED, {})
        if plan.answers.time_zone:
            term.keep_utc()
        return term
    with one_step(term):
        if (term.revision, term.draft_revision) != plan.revisions:
            term.refresh_from_db()
            seen, plan = plan, plan_import(plan.source, plan.answers, term, plan.user)
            if plan.reading.faults or (plan.differences and plan.digest != seen.digest):
                raise Refused(_("Somebody has just changed what these files touch. Nothing was imported."))
        if plan.differences:
            change_term(term, plan.differences, plan.user, plan.owner)
        if plan.answers.time_zone:
            term.keep_utc()
    return term


def summary(plan: ImportPlan) -> str:
    new = sum(change.old is None for change in plan.differences)
    if not plan.differences and plan.reading.left_out:
        return _("Nothing that you may import changes the term. The notes say what is left out.")
    if not plan.differences:
        return _("The term already holds all of this, so nothing changes.")
    changed = len(plan.differences) - new
    return " ".join(
        (
            ngettext("%(count)s thing is new.", "%(count)s things are new.", new) % {"count": new},
            ngettext("%(count)s is changed.", "%(count)s are changed.", changed) % {"count": changed},
        )
    )


def _stored(term: Term | None, with_records: bool) -> tuple[TermData, tuple[UUID, UUID] | None]:
    with consistent_reads():
        # Faculties outlast terms, so all of them count, with or without a course in this one.
        placed = Faculty.objects.filter(department__isnull=False).order_by("pk")
        departments = tuple(placed.values_list("name", "department__name"))
        if term is None:
            return TermData(departments=departments), None
        revisions = Term.objects.values_list("revision", "draft_revision").get(pk=term.pk)
        data = replace(term_data(term), departments=departments)
        return replace(data, records=records_of(term)) if with_records else data, revisions


def _known_faculties(data: TermData) -> TermData:
    """A faculty in capitals is the same faculty: a second one would have no coordinator."""
    stored = set(Faculty.objects.values_list("name", flat=True))
    known = {fold(name): name for name in sorted(stored)}

    def spell(name: str) -> str:
        return name if name in stored else known.setdefault(fold(name), name)

    courses = (
        c if spell(c.faculty) == c.faculty else replace(c, faculty=spell(c.faculty)) for c in data.courses
    )
    return replace(
        data,
        courses=tuple(courses),
        departments=tuple({spell(faculty): department for faculty, department in data.departments}.items()),
    )


def _breaches(before: TermData, reading: Reading) -> Iterator[Fault]:
    """Rule H4, where the files would newly break it."""
    text = _("Group %(group)s cannot take %(subject)s together with its prerequisite %(prerequisite)s.")
    known = _held_too_soon(before)
    for (group, subject, prerequisite), courses in _held_too_soon(reading.data).items():
        if (group, subject, prerequisite) not in known:
            sentence = text % {"group": group, "subject": subject, "prerequisite": prerequisite}
            places = [("course", code) for code in courses] + [("subject", subject)]
            row = next((reading.origins[place] for place in places if place in reading.origins), None)
            yield row.at("groups" if "groups" in row else "requires", sentence) if row else Fault(sentence)


def _held_too_soon(data: TermData) -> dict[tuple[str, str, str], tuple[str, str]]:
    """Derived groups and cycles are mediation's business: it knows the waivers, and reports the cycles."""
    needs = Closure({subject.code: subject.requires for subject in data.subjects})
    held: dict[str, dict[str, str]] = {group.code: {} for group in data.groups if not group.derived}
    for course in data.courses:
        for group in course.groups:
            if course.subject and group in held:
                held[group][course.subject] = course.code
    return {
        (group, subject, prerequisite): (course, courses[prerequisite])
        for group, courses in held.items()
        for subject, course in courses.items()
        for prerequisite in sorted(courses.keys() & needs[subject])
        if subject not in needs[prerequisite]
    }

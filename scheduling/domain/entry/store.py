"""Plain term data to the database: a new term, or the differences to a stored one."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, fields
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError, transaction
from django.db.models import F
from django.utils.text import slugify
from django.utils.translation import gettext as _

from accounts.models import User
from scheduling import models
from scheduling.domain import _steps
from scheduling.domain.batches import BATCH, batches
from scheduling.domain.drafting.draft import place
from scheduling.domain.entry._stored_rules import history_lines, release_blocks, write_rules
from scheduling.domain.entry.blocks import write_blocks
from scheduling.domain.errors import Refused
from scheduling.domain.locks import editing
from scheduling.domain.people import homes, ties, typists
from scheduling.exchange.data import THINGS, RequestData, TermData
from scheduling.exchange.differences import CODED, RULES, Difference, compare
from scheduling.models import (
    Change,
    Course,
    Department,
    Faculty,
    Holiday,
    Professor,
    RoomRequest,
    Space,
    Term,
)
from scheduling.models.courses import is_renamed
from scheduling.models.records import Enrolment, Transcript
from scheduling.wording.notes import course_title

MODELS: dict[str, Any] = {kind: getattr(models, kind.title()) for kind in CODED}


def free_slug(name: str) -> str:
    base = slugify(name)[:60].strip("-_") or "term"
    taken = set(Term.objects.filter(slug__startswith=base).values_list("slug", flat=True))
    return next(s for n in range(1, len(taken) + 2) if (s := base if n == 1 else f"{base}-{n}") not in taken)


@transaction.atomic
def create_term(data: TermData) -> Term:
    """Every room and course of `data` must name its space."""
    try:
        with transaction.atomic():
            term = Term.objects.create(name=data.name, slug=free_slug(data.name), rules=asdict(data.rules))
    except IntegrityError as error:
        raise Refused(_("There is already a term called “%(name)s”.") % {"name": data.name}) from error
    _Writer(term, compare(TermData(), data)).write()
    return term


def change_term(term: Term, differences: Sequence[Difference], user: User | None, owner: str = "") -> None:
    """With a line of history for each. A new professor or group with no course belongs to `owner`."""
    writer = _Writer(term, differences, user, owner)
    with transaction.atomic():
        writer.write()
        Change.objects.bulk_create(writer.history(), BATCH)


def _columns(model: Any, kind: Any) -> list[Any]:
    """The model's columns for the fields of plain data. A field that the model lacks is an error."""
    stored = (model._meta.get_field(field.name) for field in fields(kind))
    return [field for field in stored if field.concrete and not field.many_to_many]


def _create(model: Any, rows: Iterable[Any], **options: Any) -> None:
    for batch in batches(rows):
        model.objects.bulk_create(batch, **options)


def _upsert(model: Any, rows: Iterable[Any], key: str, updated: list[str]) -> None:
    _create(model, rows, update_conflicts=True, unique_fields=["term", key], update_fields=updated)


class _Writer:
    def __init__(
        self, term: Term, differences: Sequence[Difference], user: User | None = None, owner: str = ""
    ) -> None:
        self.term, self.user, self.owner = term, user, owner
        self.typist = user.pk if user and not user.is_admin else None
        self.of: dict[str, list[Difference]] = defaultdict(list)
        for difference in differences:
            self.of[difference.kind].append(difference)
        self.ids: dict[str, dict[str, int]] = {}
        self.requests: list[RoomRequest] = []
        self.rules: dict[str, list[int]] = {}
        # Who had given each professor's code and address, for an undo.
        self.signed: dict[str, dict[str, Any]] = {}

    def write(self) -> None:
        with editing(self.term):
            self.settings()
            self.faculties()
            self.spaces()
            with self.signing():
                for kind in CODED:
                    self.things(kind)
            self.parents()
            # Before the links: it looks at who has had no course so far.
            self.homes()
            for kind, model in MODELS.items():
                for field in model._meta.many_to_many:
                    self.links(kind, field)
            ids = self.ids["course"]
            blocks = {ids[c.code]: (c.old.blocks if c.old else (), c.new.blocks) for c in self.of["course"]}
            release_blocks(self.of["relation"])
            moves = write_blocks(self.term, blocks)
            self.rules = {kind: write_rules(self.term, self.of[kind], self.ids) for kind in RULES}
            self.room_requests()
            self.records()
        if moves:
            place(self.term, moves)
        self.term.refresh_from_db()

    def settings(self) -> None:
        for change in self.of["term"]:
            stored = {name: new for name, (_old, new) in change.values.items() if name != "holidays"}
            Term.objects.filter(pk=self.term.pk).update(version=F("version") + 1, **stored)
            self.term.refresh_from_db(fields=["periods"])
            days = (Holiday(term=self.term, **holiday._asdict()) for holiday in change.new.holidays)
            _upsert(Holiday, days, "day", ["name"])

    def faculties(self) -> None:
        names = [d.new.faculty for d in self.of["course"]] + [d.code for d in self.of["faculty"]]
        _create(Faculty, (Faculty(name=name) for name in dict.fromkeys(names) if name), ignore_conflicts=True)
        self.ids["faculty"] = dict(Faculty.objects.values_list("name", "pk"))
        for change in self.of["faculty"]:
            department = Department.objects.get_or_create(name=change.new)[0]
            others = Faculty.objects.filter(name=change.code).exclude(department=department)
            others.update(department=department, version=F("version") + 1)

    def spaces(self) -> None:
        names = sorted({change.new.space for change in self.of["room"] + self.of["course"]})
        _create(Space, (Space(term=self.term, code=name) for name in names), ignore_conflicts=True)
        self.ids["space"] = dict(self.term.spaces.values_list("code", "pk"))

    def things(self, kind: str) -> None:
        model = MODELS[kind]
        columns = [field for field in _columns(model, THINGS[f"{kind}s"]) if field.related_model is not model]
        stored = model.objects.filter(term=self.term).order_by()
        versions = dict(stored.values_list("code", "version"))
        rows = (
            model(
                term=self.term, version=versions.get(change.code, -1) + 1, **self.values(change.new, columns)
            )
            for change in self.of[kind]
            if not _only_moved(change)
        )
        _upsert(model, rows, "code", [*(field.name for field in columns), "version", "search"])
        self.ids[kind] = dict(stored.values_list("code", "pk"))

    def parents(self) -> None:
        """After all courses, since a part may come before its parent."""
        ids = self.ids["course"]
        changes = (change for change in self.of["course"] if "part_of" in change.values)
        parts = [Course(pk=ids[change.code], part_of_id=ids.get(change.new.part_of)) for change in changes]
        Course.objects.bulk_update(parts, ["part_of"], BATCH)

    def values(self, data: Any, columns: list[Any]) -> dict[str, Any]:
        def stored(field: Any) -> Any:
            value = getattr(data, field.name)
            return self.ids[field.related_model._meta.model_name].get(value) if field.is_relation else value

        return {field.attname: stored(field) for field in columns}

    def links(self, kind: str, field: Any) -> None:
        name, other, link = field.name, field.related_model._meta.model_name, field.remote_field.through
        source, target = field.m2m_field_name(), field.m2m_reverse_field_name()
        changes = [change for change in self.of[kind] if name in change.values]
        for batch in batches(self.ids[kind][change.code] for change in changes if change.old):
            link.objects.filter(**{f"{source}__in": batch}).delete()
        rows = (
            link(**{f"{source}_id": self.ids[kind][change.code], f"{target}_id": self.ids[other][code]})
            for change in changes
            for code in getattr(change.new, name)
        )
        _create(link, rows)

    def homes(self) -> None:
        """A coordinator claims nobody by borrowing, and whoever was left to the admins stays so."""
        faculties, typist = self.ids["faculty"], self.typist
        for kind in ("professor", "group"):
            ids, name = self.ids[kind], f"{kind}s"
            new = {ids[change.code] for change in self.of[kind] if change.old is None}
            found = homes.usual(
                (ids[code], faculties[change.new.faculty])
                for change in self.of["course"]
                for code in getattr(change.new, name)
                if change.new.faculty and code not in getattr(change.old, name, ())
            )
            if self.owner:
                found = dict.fromkeys(new, faculties[self.owner]) | found
            left = set(homes.homeless(self.term, kind).values_list("pk", flat=True)) if found else set()
            given = new if typist else found.keys() - left
            homes.give(MODELS[kind], {pk: home for pk, home in found.items() if pk in given})

    @contextmanager
    def signing(self) -> Iterator[None]:
        """As `Professor.sign` does for a form. The office's new professors then get their accounts."""
        changes, typist = self.of["professor"], self.typist
        # An export brings back what a coordinator typed, and that does not make it the office's.
        who = typists.recall() if changes and not typist else lambda _name, _professor: typist
        strangers = [] if typist else typists.strangers(self.term, changes)
        if any(change.old for change in changes):
            rows = self.term.professors.values_list("code", "code_by", "email_by")
            self.signed = {
                code: {"code_by": code_by, "email_by": email_by} for code, code_by, email_by in rows
            }
        yield
        ids, updates = self.ids["professor"], defaultdict(list)
        for _kind, code, old, new, *_rest in changes:
            if old is None or (typist and is_renamed(old.name, new.name)):
                updates["code_by", who("code_by", new)].append(ids[code])
            if new.email.lower() != (old.email.lower() if old else ""):
                updates["email_by", who("email_by", new) if new.email else None].append(ids[code])
        for (name, user), keys in updates.items():
            for batch in batches(keys):
                Professor.objects.filter(pk__in=batch).update(**{name: user})
        typists.disown(strangers, self.user)
        for batch in batches(updates["code_by", None]):
            ties.carry_on(Professor.objects.filter(pk__in=batch))

    def room_requests(self) -> None:
        stored = self.term.requests.order_by("pk")
        keys = list(stored.values_list("pk", flat=True))
        for change in self.of["request"]:
            if change.old:
                values = {name: new for name, (_old, new) in change.values.items()}
                if change.old.reason.split() != change.new.reason.split():
                    values["reason_by"] = self.user
                pk = keys[change.position]
                stored.filter(pk=pk).update(version=F("version") + 1, **values)
                self.requests.append(RoomRequest(pk=pk))
            else:
                values = self.values(change.new, _columns(RoomRequest, RequestData))
                self.requests.append(
                    RoomRequest(term=self.term, filed_by=self.user, reason_by=self.user, **values)
                )
        _create(RoomRequest, [request for request in self.requests if request.pk is None])

    def records(self) -> None:
        term, courses = self.term.pk, self.ids["course"]
        for change in self.of["transcripts"]:
            self.forget(Transcript, change.new)
            passed = (Transcript(term_id=term, student=s, subjects=[*v]) for s, v in change.new.items() if v)
            _create(Transcript, passed)
        for change in self.of["enrolments"]:
            self.forget(Enrolment, change.new)
            rows = (
                Enrolment(term_id=term, student=student, course_id=courses[code], waived=waived)
                for student, taken in change.new.items()
                for code, waived in taken.items()
            )
            _create(Enrolment, rows)

    def forget(self, model: Any, students: dict[str, Any]) -> None:
        stored = model.objects.filter(term=self.term).values_list("pk", "student")
        for batch in batches([pk for pk, student in stored if student in students]):
            model.objects.filter(pk__in=batch).delete()

    def history(self) -> Iterator[Change]:
        for change in self.of["term"]:
            yield self.line(change, "term", self.term.pk, self.term.name)
        for kind in CODED:
            for change in self.of[kind]:
                label = course_title(change.code, getattr(change.new, "name", ""))
                faculty = self.ids["faculty"].get(getattr(change.new, "faculty", ""))
                line = self.line(change, kind, self.ids[kind][change.code], label, faculty)
                if kind in _steps.KINDS and not _only_moved(change):
                    line.undo = self.undo(change) if change.old else {}
                yield line
        faculties = dict(self.term.courses.values_list("code", "faculty"))
        for change, request in zip(self.of["request"], self.requests, strict=True):
            label = f"{change.code}: {', '.join(filter(None, [change.new.room, *change.new.features]))}"
            yield self.line(change, "roomrequest", request.pk, label, faculties[change.code])
        for kind, keys in self.rules.items():
            for line in history_lines(self.term, self.of[kind], keys):
                line.user = self.user
                yield line

    def undo(self, change: Difference) -> dict[str, Any]:
        model = MODELS[change.kind]
        columns = [f for f in _columns(model, type(change.new)) if f.name in change.values]
        links = [field for field in model._meta.many_to_many if field.name in change.values]

        def stored(data: Any) -> dict[str, Any]:
            values = dict(zip((f.name for f in columns), self.values(data, columns).values(), strict=True))
            for field in links:
                ids = self.ids[field.related_model._meta.model_name]
                values[field.name] = sorted(ids[code] for code in getattr(data, field.name))
            return _steps.as_json(values)

        undo = {"old": stored(change.old), "new": stored(change.new)}
        if model is Course:
            return _steps.with_blocks(undo, change.old.blocks, change.new.blocks, self.ids["room"])
        if change.kind == "professor":
            undo["old"] |= self.signed[change.code]
        return undo

    def line(self, change: Difference, kind: str, pk: int, label: str, faculty: int | None = None) -> Change:
        values = {name: None if name in RoomRequest.PRIVATE else v for name, v in change.values.items()}
        return Change(
            term=self.term,
            faculty_id=faculty,
            user=self.user,
            kind=kind,
            object_id=pk,
            label=label,
            action=Change.Action.CHANGED if change.old else Change.Action.CREATED,
            values=json.loads(json.dumps(values, cls=DjangoJSONEncoder)),
        )


def _only_moved(change: Difference) -> bool:
    """A move in the draft is no edit of the course, and must not upset somebody who has its form open."""
    return change.old is not None and change.values.keys() <= {"draft"}

"""The database to plain term data."""

import json
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from scheduling.exchange.data import (
    BlockData,
    CourseData,
    GroupData,
    Holiday,
    Mark,
    Placed,
    ProfessorData,
    Records,
    RequestData,
    RoomData,
    SubjectData,
    TermData,
)
from scheduling.models import Block, Course, Faculty, Group, Professor, Room, Subject, Term


def term_data(term: Term) -> TermData:
    """Everything but the student records, in the order in which it was entered.

    It takes several queries: call it inside `locked`, or through `scheduling.domain.term_cache.state_of`.
    """
    term = Term.objects.get(pk=term.pk)
    week = term.week
    requires = _lists(Subject.requires.through, "from_subject", "to_subject", term.subjects.all())
    faculties = Faculty.objects.filter(courses__term=term, department__isnull=False).distinct()
    return TermData(
        name=term.name,
        first_day=term.first_day,
        last_day=term.last_day,
        time_zone=term.time_zone,
        days=week.days,
        periods=week.periods,
        holidays=tuple(Holiday(*row) for row in term.holidays.values_list("day", "name")),
        marks=term.get_marks(),
        rules=term.get_rules(),
        far_apart=tuple((one, other) for one, other in term.far_apart),
        departments=tuple(_rows(faculties, "name department__name")),
        rooms=rooms_data(term.rooms.all()),
        professors=professors_data(term.professors.all()),
        groups=groups_data(term.groups.all()),
        subjects=tuple(
            SubjectData(code, name, tuple(requires[pk]))
            for pk, code, name in _rows(term.subjects, "pk code name")
        ),
        courses=courses_data(term.courses.all()),
        requests=tuple(
            RequestData(course, professor or "", room or "", tuple(features), reason, status, comment)
            for course, professor, room, features, reason, status, comment in _rows(
                term.requests, "course__code professor__code room__code features reason status comment"
            )
        ),
    )


def records_of(term: Term) -> Records:
    enrolments = list(_rows(term.enrolments, "student course__code waived"))
    return Records(
        transcripts=tuple(
            (student, subject)
            for student, subjects in _rows(term.transcripts, "student subjects")
            for subject in subjects
        ),
        enrolments=tuple((student, course) for student, course, _ in enrolments),
        waivers=tuple((student, course) for student, course, waived in enrolments if waived),
    )


def _rows(rows: Any, fields: str) -> Iterable[Any]:
    return rows.order_by("pk").values_list(*fields.split())


def _with_marks_text(rows: Any) -> Any:
    return rows.annotate(marks_text=Cast("marks", TextField()))


@lru_cache(8192)
def _marks(text: str) -> tuple[Mark, ...]:
    """Most rows have none, or the same as at the last reading, and decoding JSON is slow."""
    return tuple(map(Mark._make, json.loads(text)))


def _lists(through: Any, owner: str, item: str, owners: QuerySet[Any]) -> dict[int, list[str]]:
    found = defaultdict(list)
    for pk, code in _rows(through.objects.filter(**{f"{owner}__in": owners}), f"{owner}_id {item}__code"):
        found[pk].append(code)
    return found


def rooms_data(rooms: QuerySet[Room]) -> tuple[RoomData, ...]:
    return tuple(
        RoomData(code, capacity, building, kind, tuple(features), space, _marks(marks))
        for code, capacity, building, kind, features, space, marks in _rows(
            _with_marks_text(rooms), "code capacity building type features space__code marks_text"
        )
    )


def professors_data(professors: QuerySet[Professor]) -> tuple[ProfessorData, ...]:
    return tuple(
        ProfessorData(code, name, email, max_days, _marks(marks))
        for code, name, email, max_days, marks in _rows(
            _with_marks_text(professors), "code name email max_days marks_text"
        )
    )


def groups_data(groups: QuerySet[Group]) -> tuple[GroupData, ...]:
    return tuple(
        GroupData(code, name, derived, _marks(marks))
        for code, name, derived, marks in _rows(_with_marks_text(groups), "code name derived marks_text")
    )


def courses_data(courses: QuerySet[Course]) -> tuple[CourseData, ...]:
    professors = _lists(Course.professors.through, "course", "professor", courses)
    groups = _lists(Course.groups.through, "course", "group", courses)
    blocks = defaultdict(list)
    fields = (
        "course_id uid length pinned_day pinned_start pinned_room__code "
        "placement__day placement__start placement__room__code"
    )
    rows = Block.objects.filter(course__in=courses).values_list(*fields.split())
    for course, uid, length, day, start, room, *at in rows:
        time = None if day is None or start is None else (day, start)
        blocks[course].append(BlockData(length, time, room, None if at[0] is None else Placed(*at), str(uid)))
    fields = (
        "pk code name faculty__name space__code room_type students counted subject__code "
        "min_days needs_room marks_text"
    )
    return tuple(
        CourseData(
            code=row.code,
            blocks=tuple(blocks[row.pk]),
            name=row.name,
            faculty=row.faculty__name or "",
            space=row.space__code,
            room_type=row.room_type,
            students=row.students,
            counted=row.counted,
            professors=tuple(professors[row.pk]),
            groups=tuple(groups[row.pk]),
            subject=row.subject__code or "",
            min_days=row.min_days,
            needs_room=row.needs_room,
            marks=_marks(row.marks_text),
        )
        for row in _with_marks_text(courses).order_by("pk").values_list(*fields.split(), named=True)
    )

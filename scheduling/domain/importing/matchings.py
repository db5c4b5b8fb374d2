"""Remembering a sheet's matching, and an import's answers, for the next with the same headers.

Admins and the command line share theirs. A coordinator's are their own.
"""

import hashlib
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from accounts.models import User
from scheduling.domain.importing.plans import ImportPlan
from scheduling.exchange.reading import Source
from scheduling.exchange.tabular._as_written import as_written
from scheduling.exchange.tabular._guess import NAMING
from scheduling.exchange.tabular.schema import HEADER_ROWS, SCHEMAS, squash
from scheduling.exchange.tabular.tables import Answers, Table, recognise
from scheduling.models.imports import Matching

# So many tell whether the next file is of the same campus.
_TELLING_ROOMS = 50
_COURSE_HEADERS = {name for column in NAMING for name in SCHEMAS["draft"].headers[column]}


def remember(source: Source, answers: Answers, user: User | None, rooms: Collection[str] = ()) -> None:
    """`rooms` are those whose seats were asked for. A command states its own seats each time."""
    if source.converted:
        return
    sheets = [table.sheet for table in source.tables]
    unanswered, answered = recognise(sheets, Answers()), recognise(sheets, answers)
    given: dict[str, Any] = {"m": answers.m, "choices": answers.choices}
    if user and rooms:
        given |= {"capacity": answers.capacity, "capacities": answers.capacities}
        given["rooms"] = sorted(rooms)[:_TELLING_ROOMS]
    if user:
        given["shared"] = answers.shared
    with transaction.atomic():
        for usual, table in zip(unanswered, answered, strict=True):
            if table.sheet.label in answers.tables or table.sheet.label in answers.columns:
                _remember_sheet(usual, table, user)
        _keep(user, _files_key(unanswered, user), given)


def remember_import(plan: ImportPlan) -> None:
    """Which of two terms was meant holds for a mended file, but says nothing of the next import."""
    once = {question.key for question in plan.reading.questions if question.is_needed}
    choices = {key: choice for key, choice in plan.answers.choices.items() if key not in once}
    # The page has remembered each answer as it was given.
    if plan.user is None or choices != plan.answers.choices:
        remember(plan.source, replace(plan.answers, choices=choices), plan.user)


def _remember_sheet(usual: Table, table: Table, user: User | None) -> None:
    if table.schema and table.sheet.numbers[table.top]:
        _own(user).filter(headers=_left_out_key(usual)).delete()
        _keep(user, _key(usual, table.headers), {"table": table.name, "columns": table.columns})
    elif usual.schema and not table.schema:
        _keep(user, _left_out_key(usual), {"table": ""})


def _keep(user: User | None, headers: str, given: dict[str, Any]) -> None:
    matching = _own(user).filter(headers=headers).first() or Matching(user=_owner(user), headers=headers)
    answers = {
        name: value for name, value in (matching.answers | given).items() if value not in (None, {}, [])
    }
    if answers != matching.answers:
        matching.answers = answers
        matching.save()


def recall(source: Source, user: User | None) -> Answers:
    """`source` is as it is read with no answer."""
    if source.converted:
        return Answers()
    files = _own(user).filter(headers=_files_key(source.tables, user)).first()
    known = files.answers if files else {}
    answers = Answers(m=known.get("m"), choices=known.get("choices", {}))
    rooms = known.get("rooms", ())
    if user and 2 * len(_named_in(source, rooms)) >= len(rooms):
        answers.capacity, answers.capacities = known.get("capacity"), known.get("capacities", {})
        answers.shared = _named_in(source, known.get("shared", ()))
    for table, number, matching in _known(source.tables, user):
        answers.tables[label := table.sheet.label] = matching.answers["table"]
        if "columns" in matching.answers:
            answers.columns[label], answers.header_rows[label] = matching.answers["columns"], number
    return replace(answers, recalled=answers != Answers())


def forget(source: Source, user: User | None) -> None:
    keys = [matching.headers for _table, _number, matching in _known(source.tables, user)]
    _own(user).filter(headers__in=[*keys, _files_key(source.tables, user)]).delete()


def _known(tables: Iterable[Table], user: User | None) -> Iterator[tuple[Table, int, Matching]]:
    """Each matched sheet, with the number of its header row. A hidden copy of one stays left out."""
    for table in (table for table in tables if not table.sheet.unread):
        keys = {_left_out_key(table): 0}
        # Next term's file may have more titles above its header.
        for number, row in zip(table.sheet.numbers[:HEADER_ROWS], table.sheet.rows, strict=False):
            keys.setdefault(_key(table, row), number)
        found = {matching.headers: matching for matching in _own(user).filter(headers__in=keys)}
        if key := next((key for key in keys if key in found), None):
            yield table, keys[key], found[key]


def _files_key(tables: Sequence[Table], user: User | None) -> str:
    """An answer about one timetable must not reach another by way of the list of rooms beside both."""
    keys = {table.sheet.label: _key(table, table.headers) for table in tables if table.schema}
    keys |= {table.sheet.label: matching.headers for table, _number, matching in _known(tables, user)}
    return _digest(sorted(set(keys.values())))


def _key(usual: Table, headers: Sequence[str], *more: str) -> str:
    """Approved and pending requests have the same headers, so what a sheet is sure to be counts too."""
    sure = "" if usual.guessed or usual.is_unsure else usual.name
    return _digest((sure, "|".join(map(squash, headers)).rstrip("|"), _own_words(usual), more))


def _left_out_key(usual: Table) -> str:
    """An old copy is left out by its name: the sheet beside it has the same headers."""
    return _key(usual, usual.headers, squash(usual.sheet.name))


def _digest(told: object) -> str:
    return hashlib.sha256(repr(told).encode()).hexdigest()


def _own_words(table: Table) -> list[str]:
    """Of a sheet that was written out as a list. Grids share a header, and differ in their titles."""
    if not table.sheet.original:
        return []
    written = as_written(table)
    words = written.headers
    if not any(squash(cell) in _COURSE_HEADERS for cell in words):
        titles = [cell for row in written.sheet.rows[: written.top] for cell in row]
        words = (*words, *(titles or [written.sheet.name]))
    # Next term's differ in their years.
    return [re.sub(r"\d", "", squash(cell)) for cell in words if cell]


def _named_in(source: Source, rooms: Sequence[str]) -> list[str]:
    """A room may be written beside a time."""
    if not rooms:
        return []
    text = "\n".join({cell for table in source.tables for row in table.sheet.rows for cell in row})
    return [room for room in rooms if room in text and re.search(rf"(?<!\w){re.escape(room)}(?!\w)", text)]


def _owner(user: User | None) -> User | None:
    return user if user and not user.is_admin else None


def _own(user: User | None) -> QuerySet[Matching]:
    return Matching.objects.filter(user=_owner(user))

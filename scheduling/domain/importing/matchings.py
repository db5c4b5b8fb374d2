"""Remembering what was answered about a sheet, for the next one with the same headers.

Admins and the command line share their answers. A coordinator's are their own.
"""

import hashlib
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from accounts.models import User
from scheduling.exchange.accounting import in_the_file
from scheduling.exchange.reading import Source
from scheduling.exchange.sources.sheet import Sheet
from scheduling.exchange.tabular.schema import HEADER_ROWS, SCHEMAS, squash
from scheduling.exchange.tabular.tables import Answers, Table, recognise
from scheduling.models.imports import Matching

# What is answered about the files as a whole. The term's name and dates, and rows, belong to one import.
_OF_THE_FILES = ("m", "choices")
_OF_THE_ROOMS = ("capacity", "capacities", "shared")
# So many tell whether the next file is of the same campus.
_TELLING_ROOMS = 50
_COURSE_HEADERS = {
    name for column in ("nrc", "course", "subject", "name") for name in SCHEMAS["draft"].headers[column]
}


@transaction.atomic
def remember(source: Source, answers: Answers, user: User | None, rooms: Collection[str] = ()) -> None:
    """`rooms` are those whose seats were asked for. A command states its own seats each time."""
    if source.converted:
        return
    sheets = [table.sheet for table in source.tables]
    names = _OF_THE_FILES + _OF_THE_ROOMS if user else _OF_THE_FILES
    for usual, table in zip(recognise(sheets, Answers()), recognise(sheets, answers), strict=True):
        label = table.sheet.label
        if table.schema and table.sheet.numbers[table.top]:
            given = {name: getattr(answers, name) for name in names}
            if rooms:
                given["rooms"] = sorted(rooms)[:_TELLING_ROOMS]
            if label in answers.tables or label in answers.columns:
                given |= {"table": table.name, "columns": table.columns}
            _own(user).filter(headers=_left_out_key(usual)).delete()
            _keep(user, _key(usual, table.headers), given)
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
    answers = Answers()
    for table, number, matching in _known(source, user):
        label, known = table.sheet.label, matching.answers
        if "table" in known:
            answers.tables[label] = known["table"]
        if "columns" in known:
            answers.columns[label], answers.header_rows[label] = known["columns"], number
        answers.m = known.get("m", answers.m)
        answers.choices |= known.get("choices", {})
        rooms = known.get("rooms", ())
        if user and 2 * len(_named_in(table.sheet, rooms)) >= len(rooms):
            answers.capacity = known.get("capacity", answers.capacity)
            answers.capacities |= known.get("capacities", {})
            answers.shared += _named_in(table.sheet, known.get("shared", ()))
    return replace(answers, recalled=answers != Answers())


def forget(source: Source, user: User | None) -> None:
    _own(user).filter(headers__in=[key for table in _visible(source) for key in _keys(table)]).delete()


def _known(source: Source, user: User | None) -> Iterator[tuple[Table, int, Matching]]:
    """Each known sheet, with the number of its header row."""
    for table in _visible(source):
        keys = _keys(table)
        found = {matching.headers: matching for matching in _own(user).filter(headers__in=keys)}
        if key := next((key for key in keys if key in found), None):
            yield table, keys[key], found[key]


def _visible(source: Source) -> list[Table]:
    """A hidden copy of a known sheet stays left out."""
    return [table for table in source.tables if not table.sheet.unread and not source.converted]


def _keys(table: Table) -> dict[str, int]:
    """Next term's file may have more titles above its header."""
    keys = {_left_out_key(table): 0}
    for number, row in zip(table.sheet.numbers[:HEADER_ROWS], table.sheet.rows, strict=False):
        keys.setdefault(_key(table, row), number)
    return keys


def _key(usual: Table, headers: Sequence[str], *more: str) -> str:
    """Approved and pending requests have the same headers, so what a sheet is sure to be counts too."""
    sure = "" if usual.guessed or usual.is_unsure else usual.name
    told = sure, "|".join(map(squash, headers)).rstrip("|"), _as_written(usual), more
    return hashlib.sha256(repr(told).encode()).hexdigest()


def _as_written(table: Table) -> list[str]:
    """Of a sheet that was written out as a list. Grids share a header, and differ in their titles."""
    if not table.sheet.original:
        return []
    written = in_the_file(table)
    words = written.headers
    if not any(squash(cell) in _COURSE_HEADERS for cell in words):
        titles = [cell for row in written.sheet.rows[: written.top] for cell in row]
        words = (*words, *(titles or [written.sheet.name]))
    # Next term's differ in their years.
    return [re.sub(r"\d", "", squash(cell)) for cell in words if cell]


def _left_out_key(usual: Table) -> str:
    """An old copy is left out by its name: the sheet beside it has the same headers."""
    return _key(usual, usual.headers, squash(usual.sheet.name))


def _named_in(sheet: Sheet, rooms: Sequence[str]) -> list[str]:
    """A room may be written beside a time."""
    text = "\n".join({cell for row in sheet.rows for cell in row}) if rooms else ""
    return [room for room in rooms if re.search(rf"(?<!\w){re.escape(room)}(?!\w)", text)]


def _owner(user: User | None) -> User | None:
    return user if user and not user.is_admin else None


def _own(user: User | None) -> QuerySet[Matching]:
    return Matching.objects.filter(user=_owner(user))

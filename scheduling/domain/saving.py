"""Saving and deleting one thing: under the term's lock, against its version, with a line of history."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError, models, transaction
from django.utils import formats, timezone
from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import _steps
from scheduling.domain.errors import Refused
from scheduling.domain.history import lines_of
from scheduling.domain.locks import editing
from scheduling.exchange.data import BlockData
from scheduling.models import Change, Term


class Conflict(Refused):
    """Somebody saved first. `version` is theirs: saving against it overwrites them knowingly."""

    def __init__(self, current: Any, version: int | None = None) -> None:
        self.version = current.version if version is None else version
        change = last_change(current)
        if change is None or change.user is None or change.values == {}:
            super().__init__(_("This was changed while you were editing it."))
            return
        fields = {
            "user": change.user,
            "name": current,
            "when": formats.date_format(timezone.localtime(change.at), "DATETIME_FORMAT"),
            "changes": "; ".join(
                line.label if line.private else f"{line.label}: {line.old or '—'} → {line.new or '—'}"
                for line in lines_of(change)
            ),
        }
        super().__init__(
            _("%(user)s changed %(name)s while you were editing it (%(when)s). %(changes)s.") % fields
        )


def last_change(item: models.Model) -> Change | None:
    changes = Change.objects.filter(kind=item._meta.model_name or "", object_id=item.pk)
    return changes.select_related("user").first()


def save(
    item: Any,
    user: User | None,
    *,
    version: int | None = None,
    links: Mapping[str, Iterable[models.Model]] | None = None,
    also: Mapping[str, list[Any]] | None = None,
) -> None:
    """Save `item` and set its many-to-many `links`. `also` adds {name: [old, new]} to its history.

    `version` is the one that the user saw; by default, the one that `item` was loaded with. A save that
    changes nothing writes nothing, so a form that is sent twice conflicts with nobody.
    """
    with _refusing_clashes(), _transaction(item):
        write(item, user, version=version, links=links, also=also)


def write(
    item: Any,
    user: User | None,
    *,
    version: int | None = None,
    links: Mapping[str, Iterable[models.Model]] | None = None,
    also: Mapping[str, list[Any]] | None = None,
    blocks: tuple[Sequence[BlockData], Sequence[BlockData]] | None = None,
) -> None:
    """`save`, for a caller that is inside `editing` already. `blocks` are a course's old and new ones."""
    current = _current(item)
    wanted = {name: list(dict.fromkeys(rows)) for name, rows in (links or {}).items()}
    stored = {name: list(getattr(current, name).all()) if current else [] for name in wanted}
    moved = [name for name in wanted if set(wanted[name]) != set(stored[name])]
    # Only what differs is put into words, since naming a related row costs a query.
    fields = [
        field.name
        for field in _fields(item)
        if not current or field.value_from_object(item) != field.value_from_object(current)
    ]
    before = _values(current, fields if current else [], {name: stored[name] for name in moved if current})
    after = _values(item, fields, {name: wanted[name] for name in moved})
    values = _difference(item, before, after) | dict(also or {})
    if current and not (values or moved):
        return
    if current and hasattr(item, "version"):
        if current.version != (item.version if version is None else version):
            raise Conflict(current)
        item.version = current.version + 1
    if current and isinstance(item, Term):
        # Publishing and the locks write these without a new version.
        item.refresh_from_db(fields=["published", "revision", "draft_revision"])
    undo = _steps.of_edit(current, item, fields, {name: wanted[name] for name in moved})
    if undo and blocks:
        codes = {b.pinned_room for side in blocks for b in side} | {
            b.placed and b.placed.room for b in blocks[0]
        }
        rooms = dict(item.term.rooms.filter(code__in=codes - {None}).values_list("code", "pk"))
        undo = _steps.with_blocks(undo, *blocks, rooms)
    if hasattr(item, "sign"):
        item.sign(current, user)
    with _refusing_clashes():
        item.save()
    for name in moved:
        getattr(item, name).set(wanted[name])
    record(item, user, Change.Action.CHANGED if current else Change.Action.CREATED, values, undo)


def delete(item: Any, user: User | None) -> None:
    with _transaction(item):
        links = {field.name: getattr(item, field.name).all() for field in item._meta.many_to_many}
        fields = [field.name for field in _fields(item)]
        values = _difference(item, _values(item, fields, links), {})
        record(item, user, Change.Action.DELETED, values, _steps.of_deletion(item, fields))
        try:
            item.delete()
        except (models.ProtectedError, models.RestrictedError) as error:
            text = _("%(name)s is still in use, so it cannot be deleted.")
            raise Refused(text % {"name": item}) from error


def record(
    item: Any, user: User | None, action: str, values: Mapping[str, Any], undo: dict[str, Any] | None = None
) -> None:
    owner = getattr(item, "course", item)
    Change.objects.create(
        term_id=item.pk if isinstance(item, Term) else getattr(owner, "term_id", None),
        faculty_id=getattr(owner, "faculty_id", None),
        user=user,
        kind=item._meta.model_name,
        object_id=item.pk,
        label=str(item),
        action=action,
        values=values,
        undo=undo,
    )


@contextmanager
def _transaction(item: Any) -> Iterator[None]:
    term = item if isinstance(item, Term) else getattr(item, "term", None)
    with (
        editing(term) if term and term.pk else transaction.atomic(),
        _steps.one_step(item.term) if item._meta.model_name in _steps.KINDS else nullcontext(),
    ):
        yield


@contextmanager
def _refusing_clashes() -> Iterator[None]:
    try:
        yield
    except IntegrityError as error:
        # Forms check uniqueness first, so this is somebody who saved in between.
        raise Refused(
            _("This conflicts with something that was just saved. Check it and try again.")
        ) from error


def _current(item: Any) -> Any:
    # One that is brought back has its key already.
    if item.pk is None or item._state.adding:
        return None
    current = type(item).objects.select_for_update().filter(pk=item.pk).first()
    if current is None:
        raise Refused(_("This was deleted while you were editing it."))
    return current


def _fields(item: Any) -> list[Any]:
    return [
        field
        for field in item._meta.concrete_fields
        if field.editable and not field.primary_key and field.name not in ("password", "last_login")
    ]


def _values(item: Any, fields: Iterable[str], links: Mapping[str, Iterable[Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name in fields:
        value = getattr(item, name)
        values[name] = str(value) if isinstance(value, models.Model) else value
    values |= {name: sorted(map(str, rows)) for name, rows in links.items()}
    return json.loads(json.dumps(values, cls=DjangoJSONEncoder))


def _difference(item: Any, before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    def given(value: Any) -> Any:
        return None if value in ("", [], {}) else value

    private = getattr(item, "PRIVATE", ())
    return {
        name: None if name in private else [before.get(name), after.get(name)]
        for name in before | after
        if given(before.get(name)) != given(after.get(name))
    }

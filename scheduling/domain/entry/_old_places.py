"""After an undo, putting blocks back where the draft had them, if no hard rule is against it now."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from django.db import transaction
from django.utils.translation import gettext as _

from scheduling.domain.drafting.draft import place
from scheduling.domain.entry._restoring import Edit, has_other_week, still_there
from scheduling.domain.errors import Refused
from scheduling.domain.snapshot import blocks_data
from scheduling.exchange.data import Placed
from scheduling.models import Block, Room, Term


def put_back(term: Term, undone: Iterable[Edit]) -> Iterator[str]:
    """All at once, since judging them reads the whole term. Yields a note for each course that is not."""
    wanted = [
        (edit, _old_places(edit)) for edit in undone if any("places" in line.undo for line in edit.lines)
    ]
    moves: dict[str, Placed | None] = {}
    for edit, old in wanted:
        now = _places(edit)
        # One that has another time was put there by somebody.
        moves |= {
            key: at for key, at in old.items() if at and at != now[key] and (now[key] or at)[:2] == at[:2]
        }
    if moves:
        _place_alone(term, moves)
    for edit, old in wanted:
        if old != _places(edit):
            yield _("%(course)s is not back where the draft had it.") % {"course": edit.last.label}


def _places(edit: Edit) -> dict[str, Placed | None]:
    return {
        block.key: block.placed
        for _course, block in blocks_data(Block.objects.filter(course=edit.last.object_id))
    }


def _old_places(edit: Edit) -> dict[str, Placed | None]:
    """By the blocks' keys of today. It leaves out those that cannot be told, or whose room is gone."""
    rows, keys = next(line.undo["places"] for line in edit.lines if "places" in line.undo), _places(edit)
    if len(rows) != len(keys) or has_other_week(edit):
        return {}
    found = still_there(Room, [row[2] for row in rows if row and row[2]], edit)
    rooms = {None: None} | {room.pk: room.code for room in found}
    return {
        key: row and Placed.from_full([*row[:2], rooms[row[2]], *row[3:]])
        for key, row in zip(keys, rows, strict=True)
        if not row or row[2] in rooms
    }


def _place_alone(term: Term, moves: dict[str, Placed | None]) -> None:
    """`place` would take a flagged block out of their way, and that may be another faculty's."""
    before = set(term.placements.values_list("block", flat=True))
    # A term that cannot be read says why on the draft's page.
    with suppress(Refused), transaction.atomic():
        place(term, moves)
        if before - set(term.placements.values_list("block", flat=True)):
            transaction.set_rollback(True)

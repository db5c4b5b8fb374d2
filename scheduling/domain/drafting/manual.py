"""Changing the draft by hand. Each verb checks under the term's lock, so two at once take turns."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain.drafting.draft import mark_undone, place
from scheduling.domain.drafting.takings import undo_taking
from scheduling.domain.errors import Refused
from scheduling.domain.locks import locked, pinning
from scheduling.domain.term_cache import State, state_of
from scheduling.exchange.data import Placed
from scheduling.exchange.problem import placed_at, to_moves
from scheduling.models import Block, Term
from scheduling.models.review import DraftEdit
from scheduling.wording.notes import course_name
from scheduling.wording.violations import describe_violation
from solver.manual.board import Board, Moves
from solver.problem import Placement, Problem


class Step(NamedTuple):
    """A block, by key, from where the user saw it to where it goes. None is outside the draft."""

    key: str
    before: Placed | None
    after: Placed | None


class Pins(NamedTuple):
    """A weekday with minutes after midnight, and a room's code."""

    day: int | None
    start: int | None
    room: str | None


def steps_of(state: State, moves: Moves) -> list[Step]:
    problem = state.problem
    return [
        Step(problem.blocks[block].key, placed_at(problem, state.draft[block]), placed_at(problem, at))
        for block, at in moves.items()
    ]


def read_step(key: str, before: Sequence[Any] | None, after: Sequence[Any] | None) -> Step:
    """From JSON, which has turned its tuples into lists."""
    return Step(key, Placed(*before) if before else None, Placed(*after) if after else None)


def pins_of(problem: Problem, block: int) -> Pins:
    time, room = problem.blocks[block].pinned_time, problem.blocks[block].pinned_room
    at = placed_at(problem, Placement(*time, None)) if time else None
    day, start = at[:2] if at else (None, None)
    return Pins(day, start, None if room is None else problem.rooms[room].code)


def move(term: Term, user: User, steps: Sequence[Step]) -> DraftEdit:
    """All of the steps, or none."""
    with locked(term):
        state = state_of(term)
        cost = _move(term, state, steps)
        return _record(term, user, state.problem, DraftEdit.Action.MOVE, steps, cost)


def pin(
    term: Term, user: User, key: str, seen: Placed | None, wanted: Mapping[str, bool]
) -> DraftEdit | None:
    """Put on or take off the pins that `wanted` names, "time" and "room". None if they were so already."""
    with locked(term):
        state = state_of(term)
        block = _still_at(state, key, seen)
        before = after = pins_of(state.problem, block)
        if any(wanted.values()) and seen is None:
            raise Refused(_("Place the block before you pin it."))
        if "time" in wanted:
            day, start = seen[:2] if seen and wanted["time"] else (None, None)
            after = after._replace(day=day, start=start)
        if "room" in wanted:
            after = after._replace(room=seen.room if seen and wanted["room"] else None)
        if after == before:
            return None
        _pin(term, state, block, after)
        return _record(term, user, state.problem, DraftEdit.Action.PIN, [(key, before, after)], 0)


def undo(term: Term, user: User, edit: DraftEdit, seen: str = "") -> None:
    """Any edit can be undone while its blocks are as it left them, and the way back is open.

    A taking can be undone in part too: see `undo_taking`, which `seen` is for.
    """
    if edit.source:
        undo_taking(term, user, edit, seen)
        return
    with locked(term):
        mark_undone(term, user, edit)
        state = state_of(term)
        if not stands(state, edit):
            raise Refused(_("This cannot be undone, because its blocks have changed since."))
        if edit.action == DraftEdit.Action.MOVE:
            _move(term, state, [read_step(key, after, before) for key, _name, before, after in edit.steps])
        else:
            [(key, _name, before, _after)] = edit.steps
            _pin(term, state, state.problem.block_by_key[key], Pins(*before))


def stands(state: State, edit: DraftEdit) -> bool:
    """Whether the blocks of an edit are as it left them."""
    problem = state.problem
    for key, _name, _before, after in edit.steps:
        if (block := problem.block_by_key.get(key)) is None:
            return False
        moved = edit.action == DraftEdit.Action.MOVE
        now = placed_at(problem, state.draft[block]) if moved else pins_of(problem, block)
        if now != (after and tuple(after)):
            return False
    return bool(edit.steps)


def last_edit(term: Term, user: User, state: State) -> DraftEdit | None:
    """What the user's Undo button would undo."""
    edit = term.draft_edits.filter(user=user, undone_at=None).first()
    return edit if edit and stands(state, edit) else None


def _still_at(state: State, key: str, seen: Placed | None) -> int:
    if (block := state.problem.block_by_key.get(key)) is None:
        raise Refused(_("This block no longer exists: its course was changed or deleted."))
    if placed_at(state.problem, state.draft[block]) != seen:
        text = _("%(course)s has been moved since this page was loaded. Nothing was changed.")
        raise Refused(text % {"course": course_name(state.problem, block)})
    return block


def _move(term: Term, state: State, steps: Sequence[Step]) -> int:
    changes = {step.key: step.after for step in steps}
    wanted = to_moves(state.problem, changes)
    moves = {}
    for key, before, after in steps:
        block = _still_at(state, key, before)
        if after and not wanted[block]:
            raise Refused(_("That time or room no longer exists. Nothing was changed."))
        moves[block] = wanted[block]
    board = Board(state.problem, state.draft)
    _refuse_broken(board, moves)
    place(term, changes)
    return board.cost(moves)


def _refuse_broken(board: Board, moves: Moves) -> None:
    if broken := board.broken_by(moves):
        with board.trying(moves):
            note = describe_violation(board.problem, board.timetable, broken[0])
        raise Refused(
            _("Nothing was changed, because this would break a hard rule: %(why)s") % {"why": note.text}
        )


def _pin(term: Term, state: State, block: int, pins: Pins) -> None:
    problem = state.problem
    now, at = pins_of(problem, block), placed_at(problem, state.draft[block])
    new_time = pins.day is not None and pins[:2] != now[:2]
    new_room = pins.room not in (None, now.room)
    if new_time or new_room:
        if at is None or (new_time and pins[:2] != at[:2]) or (new_room and pins.room != at.room):
            raise Refused(_("The block is not where that pin would hold it."))
        # The solver would be bound to a place that it may not use.
        if Board(problem, state.draft).broken_by({block: state.draft[block]}):
            raise Refused(_("This block breaks a hard rule where it is. Mend that before you pin it."))
    with pinning(term):
        Block.objects.filter(uid=problem.blocks[block].key).update(
            pinned_day=pins.day,
            pinned_start=pins.start,
            pinned_room=term.rooms.filter(code=pins.room).first(),
        )


def _record(
    term: Term, user: User, problem: Problem, action: str, steps: Sequence[tuple[str, Any, Any]], cost: int
) -> DraftEdit:
    rows = [[key, course_name(problem, problem.block_by_key[key]), *places] for key, *places in steps]
    label = ", ".join(dict.fromkeys(row[1] for row in rows))
    return term.draft_edits.create(user=user, action=action, steps=rows, cost=cost, label=label)

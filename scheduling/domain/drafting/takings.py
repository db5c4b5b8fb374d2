"""Undoing a result that was taken into the draft, or a release that was put back."""

from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import saving
from scheduling.domain.drafting.acceptance import moving_with
from scheduling.domain.drafting.draft import mark_undone, place
from scheduling.domain.duplicates import in_todays_rooms
from scheduling.domain.errors import Refused
from scheduling.domain.locks import locked
from scheduling.domain.term_cache import State, state_of
from scheduling.exchange.data import Placed
from scheduling.exchange.problem import to_moves, to_placed
from scheduling.models import Change, Term
from scheduling.models.review import DraftEdit, DraftUndo
from solver.evaluate import block_violations
from solver.rules import Rule


class Inexact(Refused):
    """The draft would not be as it was. The counts are of blocks; `token` names the draft that was tried."""

    def __init__(self, token: str, back: int, staying: int, unplaced: int) -> None:
        super().__init__(_("The term or the draft has changed. Look at what would happen before you go on."))
        self.token, self.back, self.staying, self.unplaced = token, back, staying, unplaced


def undo_taking(term: Term, user: User, edit: DraftEdit, seen: str = "") -> None:
    """Blocks that have been moved or pinned since stay. Unless the draft ends up as it was, the user
    must have `seen` the token of that outcome.
    """
    with locked(term):
        mark_undone(term, user, edit)
        stored = DraftUndo.objects.filter(edit=edit)
        state = state_of(term)
        now = to_placed(state.problem, state.draft)
        today = in_todays_rooms(term)
        steps = [(key, today(old), today(new)) for row in stored for key, old, new in row.steps if key in now]
        left = {key: old for key, old, new in steps if now[key] == new}
        pinned = _pinned_elsewhere(state, left)
        held = _held_with(state, [step for step in steps if step[0] in pinned or step[0] not in left])
        back = {key: at for key, at in left.items() if key not in held}
        if not back:
            raise Refused(_("This cannot be undone, because its blocks have changed since."))
        # Only writing tells all that gives way. Raising takes the writing back.
        place(term, back)
        after = to_placed(state.problem, state_of(term).draft)
        unplaced = [key for key, at in (now | back).items() if at and not after[key]]
        staying = sum(key not in back and now[key] != old for key, old, _new in steps)
        token = f"{state.revision}.{state.draft_revision}"
        if (unplaced or staying) and seen != token:
            raise Inexact(token, len(back.keys() - unplaced), staying, len(unplaced))
        stored.delete()
        if edit.action == DraftEdit.Action.RUN:
            _give_back(term, user, edit)


def _pinned_elsewhere(state: State, places: dict[str, Placed | None]) -> set[str]:
    problem = state.problem
    return {
        problem.blocks[index].key
        for index, at in to_moves(problem, places).items()
        if at and any(found.rule is Rule.PIN for found in block_violations(problem, index, at))
    }


def _held_with(state: State, staying: list[tuple[str, Placed | None, Placed | None]]) -> set[str]:
    """The blocks of the steps that cannot be taken back, and those that cannot go back without them."""
    problem, found = state.problem, set[int]()
    old = to_moves(problem, {key: old for key, old, _new in staying})
    for block, at in old.items():
        found.update(moving_with(problem, block, state.draft[block], at))
    return {problem.blocks[block].key for block in found}


def _give_back(term: Term, user: User, edit: DraftEdit) -> None:
    """Each run is as its last other taking left it, or is not taken."""
    others = list(term.draft_edits.filter(action=DraftEdit.Action.RUN, undone_at=None))
    for run in term.runs.filter(number__in=edit.label.split()):
        last = next((other for other in others if str(run.number) in other.label.split()), None)
        if last and last.pk > edit.pk:
            continue
        run.accepted_at, run.accepted_by_id = (last.at, last.user_id) if last else (None, None)
        run.setbacks = []
        run.save(update_fields=["accepted_at", "accepted_by", "setbacks"])
        if last is None:
            saving.record(run, user, Change.Action.CHANGED, {"taken": [True, False]})

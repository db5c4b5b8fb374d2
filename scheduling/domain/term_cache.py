"""A term's Problem and draft, kept in each process until the term, or one that it overlaps, changes."""

from dataclasses import dataclass
from functools import cached_property
from uuid import UUID

from django.db.models import Q

from scheduling.domain.errors import Refused
from scheduling.domain.gc_pause import collector_paused
from scheduling.domain.locks import consistent_reads, same_but_for_pins, written_between
from scheduling.domain.overlaps import Overlap, overlaps_of, with_bookings
from scheduling.domain.snapshot import blocks_data, term_data
from scheduling.exchange.problem import build_problem, draft_timetable, to_moves, with_pins
from scheduling.models import Block, Term
from scheduling.wording.names import error_text
from solver.errors import InputError
from solver.evaluate import Report
from solver.manual.ledger import Ledger
from solver.problem import Problem, Timetable

KEPT_TERMS = 3
# A write of up to this many blocks is followed block by block.
FEW_BLOCKS = 500


@dataclass(frozen=True)
class State:
    term: int
    revision: UUID
    draft_revision: UUID
    problem: Problem
    draft: Timetable
    overlaps: tuple[Overlap, ...] = ()

    @cached_property
    def report(self) -> Report:
        """Its hard violations are placements that a later edit of the input invalidated."""
        with collector_paused():
            ledger = _ledgers[self.term] = Ledger(self.problem, self.draft, _ledgers.get(self.term))
        return ledger.report


_states: dict[int, State] = {}
# The last report of each term, from which the next one starts.
_ledgers: dict[int, Ledger] = {}


def state_of(term: Term) -> State:
    """One query while nothing has changed and no other term is published."""
    state = _states.get(term.pk)
    if state and (state.revision, state.draft_revision, state.overlaps) == _current(term):
        return state

    with consistent_reads(), collector_paused():
        revision, draft_revision, overlaps = _current(term)
        if state and state.overlaps == overlaps and same_but_for_pins(state.revision, revision):
            problem, draft = _caught_up(state, revision, draft_revision)
        else:
            data = with_bookings(term_data(term), overlaps)
            problem = build_problem(data)
            draft = draft_timetable(problem, data)

    if term.pk not in _states and len(_states) >= KEPT_TERMS:
        _states.clear()
        _ledgers.clear()
    state = _states[term.pk] = State(term.pk, revision, draft_revision, problem, draft, overlaps)
    return state


def current_state(term: Term) -> State:
    """`state_of`, for a verb that refuses a term from which no Problem can be built."""
    try:
        return state_of(term)
    except InputError as error:
        raise Refused(error_text(error)) from error


def _caught_up(state: State, revision: UUID, draft_revision: UUID) -> tuple[Problem, Timetable]:
    """Only pins and places have changed, so only those are read again."""
    problem, draft, blocks = state.problem, list(state.draft), Block.objects.filter(course__term=state.term)
    if revision != state.revision:
        pinned = blocks_data(blocks.exclude(pinned_day=None, pinned_room=None))
        problem = with_pins(problem, {item.key: item for _course, item in pinned})
    keys = written_between(state.draft_revision, draft_revision)
    if keys is not None and len(keys) <= FEW_BLOCKS:
        blocks = Block.objects.filter(uid__in=keys)
    placed = {item.key: item.placed for _course, item in blocks_data(blocks)}
    for index, at in to_moves(problem, placed).items():
        draft[index] = at
    return problem, tuple(draft)


def _current(term: Term) -> tuple[UUID, UUID, tuple[Overlap, ...]]:
    rows = Term.objects.filter(Q(pk=term.pk) | Q(published=True)).values_list(
        "pk", "revision", "draft_revision"
    )
    revisions = {row[0]: row[1:] for row in rows}
    if term.pk not in revisions:
        raise Term.DoesNotExist
    return *revisions[term.pk], overlaps_of(term) if len(revisions) > 1 else ()

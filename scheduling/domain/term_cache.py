"""A term's Problem and draft, kept in each process until the term, or one that it overlaps, changes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.models import Q

from scheduling.domain.gc_pause import collector_paused
from scheduling.domain.locks import same_but_for_pins
from scheduling.domain.overlaps import Overlap, overlaps_of, with_bookings
from scheduling.domain.snapshot import term_data
from scheduling.exchange.data import Placed
from scheduling.exchange.problem import build_problem, draft_timetable, to_moves, week_times
from scheduling.models import Block, Term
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
            problem = state.problem if state.revision == revision else _repinned(term, state.problem)
            draft = _redrafted(term, state, _written(term, state.draft_revision, draft_revision))
        else:
            data = with_bookings(term_data(term), overlaps)
            problem = build_problem(data)
            draft = draft_timetable(problem, data)

    if term.pk not in _states and len(_states) >= KEPT_TERMS:
        _states.clear()
        _ledgers.clear()
    state = _states[term.pk] = State(term.pk, revision, draft_revision, problem, draft, overlaps)
    return state


def _written(term: Term, since: UUID, until: UUID) -> set[str] | None:
    """The keys of the blocks written between two revisions of the draft, if they are few and on record."""
    writes = {
        before: (after, blocks)
        for before, after, blocks in term.draft_writes.values_list("before", "after", "blocks")
    }
    keys: set[str] = set()
    while since != until and since in writes:
        since, blocks = writes[since]
        keys.update(blocks)
    return keys if since == until and len(keys) <= FEW_BLOCKS else None


def _redrafted(term: Term, state: State, keys: set[str] | None) -> Timetable:
    blocks = Block.objects.filter(course__term=term) if keys is None else Block.objects.filter(uid__in=keys)
    placed = {
        str(uid): None if day is None else Placed(day, start, room)
        for uid, day, start, room in blocks.values_list(
            "uid", "placement__day", "placement__start", "placement__room__code"
        )
    }
    draft = list(state.draft)
    for index, at in to_moves(state.problem, placed).items():
        draft[index] = at
    return tuple(draft)


def _repinned(term: Term, problem: Problem) -> Problem:
    times = week_times(problem.week)
    rooms = {room.code: index for index, room in enumerate(problem.rooms)}
    rows = Block.objects.filter(course__term=term).exclude(pinned_day=None, pinned_room=None)
    pins: dict[int, tuple[tuple[int, int] | None, int | None]] = {
        index: (None, None)
        for index, block in enumerate(problem.blocks)
        if block.pinned_time is not None or block.pinned_room is not None
    }
    for uid, day, start, room in rows.values_list("uid", "pinned_day", "pinned_start", "pinned_room__code"):
        time = None if day is None or start is None else times[day, start]
        pins[problem.block_by_key[str(uid)]] = time, rooms.get(room)
    blocks = list(problem.blocks)
    for index, (time, pinned_room) in pins.items():
        blocks[index] = replace(blocks[index], pinned_time=time, pinned_room=pinned_room)
    repinned = replace(problem, blocks=tuple(blocks))
    # No index that a Problem keeps looks at pins, and building them again is the slow part.
    vars(repinned).update(vars(problem) | vars(repinned))
    return repinned


def _current(term: Term) -> tuple[UUID, UUID, tuple[Overlap, ...]]:
    rows = Term.objects.filter(Q(pk=term.pk) | Q(published=True)).values_list(
        "pk", "revision", "draft_revision"
    )
    revisions = {row[0]: row[1:] for row in rows}
    if term.pk not in revisions:
        raise Term.DoesNotExist
    return *revisions[term.pk], overlaps_of(term) if len(revisions) > 1 else ()


@contextmanager
def consistent_reads(using: str = DEFAULT_DB_ALIAS) -> Iterator[None]:
    """Several queries that see one moment, and block no writer."""
    connection = connections[using]
    if connection.in_atomic_block:
        # The caller's transaction is a write, which holds the term's lock.
        yield
    elif connection.vendor == "sqlite":
        # atomic() would take the write lock; a deferred transaction only reads.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
    else:
        with transaction.atomic(using), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield

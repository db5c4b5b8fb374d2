"""Edits of spaces, buildings and subjects that reach further than one row."""

from collections.abc import Collection

from django.db.models import F, Q
from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import saving
from scheduling.domain.entry.prerequisites import check_prerequisites
from scheduling.domain.errors import Refused
from scheduling.domain.locks import editing, locked
from scheduling.domain.term_cache import current_state
from scheduling.models import Change, Room, Space, Subject, Term, Transcript
from scheduling.wording.notes import code_of
from solver.rules import Rule


def count_misfits(room: Room, was_shared: bool = False) -> int:
    """The draft's blocks that this room, as it is now, may not hold."""
    wrong = ~Q(block__course__space=room.space_id) | ~Q(block__course__room_type__in=["", room.type])
    if room.term.get_rules().capacity_hard:
        wrong |= Q(block__course__students__gt=room.capacity)
    misfits = room.placements.filter(wrong).values_list("block__uid", flat=True)
    return len({*map(str, misfits), *(_clashing(room) if was_shared and not room.shared else ())})


def _clashing(room: Room) -> set[str]:
    """The keys of the blocks that meet another in it."""
    try:
        state = current_state(room.term)
    except Refused:
        # A term that cannot be read says why on the draft's page.
        return set()
    problem = state.problem
    clashes = (found for found in state.report.hard if found.rule is Rule.ROOM_CLASH)
    here = (found for found in clashes if code_of(problem, found.kind, found.index) == room.code)
    return {problem.blocks[block].key for found in here for block in found.blocks}


def merge_space(space: Space, into: Space, admin: User) -> None:
    """Rooms and courses move together, so the draft stays as it is."""
    with editing(space.term):
        if Space.objects.filter(pk__in=[space.pk, into.pk]).count() < 2:
            raise Refused(_("This was deleted while you were editing it."))
        for rows in (space.rooms, space.courses):
            rows.update(space=into, version=F("version") + 1)
        saving.record(space, admin, Change.Action.DELETED, {"merged_into": [None, into.code]})
        space.delete()


def set_far_apart(term: Term, building: str, others: Collection[str], far: bool, admin: User) -> None:
    """Only these pairs change, so two admins at once undo nothing of each other's."""
    with locked(term):
        term.refresh_from_db()
        stored = {tuple(sorted(pair)) for pair in term.far_apart}
        pairs = {tuple(sorted((building, other))) for other in others}
        term.far_apart = sorted(map(list, stored | pairs if far else stored - pairs))
        saving.save(term, admin)


def save_subject(
    subject: Subject, requires: Collection[Subject], admin: User, version: int | None = None
) -> None:
    with locked(subject.term):
        check_prerequisites(subject, requires)
        old = Subject.objects.filter(pk=subject.pk).values_list("code", flat=True).first()
        saving.save(subject, admin, version=version, links={"requires": requires})
        if old and old != subject.code:
            _rename_in_transcripts(subject.term, old, subject.code)


def _rename_in_transcripts(term: Term, old: str, new: str) -> None:
    """They hold codes, and would otherwise say that nobody has passed it."""
    passed = [transcript for transcript in term.transcripts.iterator() if old in transcript.subjects]
    for transcript in passed:
        transcript.subjects = list(
            dict.fromkeys(new if code == old else code for code in transcript.subjects)
        )
    Transcript.objects.bulk_update(passed, ["subjects"], batch_size=500)

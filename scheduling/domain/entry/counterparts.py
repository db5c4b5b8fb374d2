"""Rooms and professors that an overlapping term may have under another code."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from hashlib import sha256
from typing import NamedTuple

from scheduling.domain.duplicates import rows_of
from scheduling.domain.editions import edition_by_uid
from scheduling.domain.gc_pause import collector_paused
from scheduling.domain.locks import locked
from scheduling.domain.overlaps import Overlap, overlaps_of, spellings
from scheduling.exchange import likeness
from scheduling.exchange.likeness import COMPARED, Thing
from scheduling.exchange.published.edition import KEPT
from scheduling.models import Professor, Term
from scheduling.models.duplicates import Counterpart
from scheduling.wording.names import fold
from solver.problem import Kind


class Question(NamedTuple):
    """Whether this term's `code` is the `other` code of other terms. `same` is None until it is answered."""

    kind: str
    code: str
    other: str
    here: str
    there: str
    same: bool | None = None

    @property
    def key(self) -> str:
        return sha256(repr(self[:3]).encode()).hexdigest()[:16]


@collector_paused()
def open_questions(term: Term) -> list[Question]:
    found = {q[:3]: q for each in overlaps_of(term) for kind in each.kinds for q in _ask(term, each, kind)}
    return list(found.values())


def answered(term: Term) -> list[Question]:
    rows = term.counterparts.order_by("kind", "code").values_list("kind", "code", "other", "same")
    return [Question(kind, code, other, code, other, same) for kind, code, other, same in rows]


def answer(term: Term, answers: Mapping[Question, bool]) -> None:
    with locked(term):
        for (kind, code, other, *_rest), same in answers.items():
            term.counterparts.update_or_create(kind=kind, code=code, other=other, defaults={"same": same})


def _ask(term: Term, overlap: Overlap, kind: Kind) -> Iterator[Question]:
    """Only about those that have no counterpart yet, on either side."""
    edition, known = edition_by_uid(overlap.release), spellings(overlap, kind)
    ours = [Thing(*row) for row in rows_of(term, kind).values_list(*COMPARED[kind])]
    if kind is Kind.ROOM:
        theirs = [Thing(room.code, room.building) for room in edition.rooms.values()]
    else:
        # A release holds no addresses.
        emails = dict(Professor.objects.filter(term__slug=overlap.slug).values_list("code", "email"))
        theirs = [Thing(code, name, emails.get(code, "")) for code, name in edition.names[kind].items()]

    def unmatched(things: list[Thing], others: list[Thing]) -> tuple[Thing, ...]:
        codes = {fold(other.code) for other in others}
        return tuple(t for t in things if codes.isdisjoint(known.get(fold(t.code), {fold(t.code)})))

    busy = tuple(thing for thing in unmatched(theirs, ours) if (kind, thing.code) in edition.weeks)
    told = Counterpart.objects.filter(term__slug__in=[term.slug, overlap.slug], kind=kind)
    settled = set(map(frozenset, told.values_list("code", "other")))
    for one, other in _alike(kind, unmatched(ours, theirs), busy):
        if frozenset((one.code, other.code)) not in settled:
            there = f"{likeness.label(kind, other)} · {overlap.name}"
            yield Question(str(kind), one.code, other.code, likeness.label(kind, one), there)


@lru_cache(KEPT)
def _alike(kind: str, ours: tuple[Thing, ...], theirs: tuple[Thing, ...]) -> list[tuple[Thing, Thing]]:
    both = (*ours, *theirs) if ours and theirs else ()
    return [(both[a], both[b]) for a, b, _why in likeness.pairs(kind, both) if a < len(ours) <= b]

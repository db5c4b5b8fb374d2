"""A term's professors, groups and rooms that may be one, and what admins have settled about them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from django.core.cache import cache
from django.db.models import Count, Exists, OuterRef, QuerySet

from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.gc_pause import collector_paused
from scheduling.domain.instances import CACHE_SECONDS
from scheduling.domain.locks import locked
from scheduling.exchange import likeness
from scheduling.exchange.data import Placed
from scheduling.exchange.likeness import COMPARED, Settled, Thing, Why
from scheduling.models import Term
from scheduling.models.duplicates import Counterpart, Distinction, FormerCode

_OFFERED = 5


class Pair(NamedTuple):
    """`one` and `other` are primary keys, the lower first."""

    kind: str
    one: int
    other: int
    why: Why

    @property
    def key(self) -> str:
        return f"{self.kind}-{self.one}-{self.other}"


def rows_of(term: Term, kind: str) -> QuerySet[Any]:
    return getattr(term, f"{kind}s").all()


@collector_paused()
def near_matches(item: Any, user: User | None) -> list[Any]:
    """The stored rows that `item`, as it is typed, may be, the likeliest first.

    A match by e-mail would tell whose address it is, so only those that `user` may read are compared.
    """
    kind, term = item._meta.model_name, item.term
    rows = rows_of(term, kind).exclude(pk=item.pk)
    keys, things = _things(kind, rows)
    thing = Thing.of(kind, item)
    if user is None:
        thing = thing._replace(email="")
    elif thing.email and not user.is_admin:
        own = set(rows.filter(faculty__in=rights.faculties_of(user)).values_list("pk", flat=True))
        things = tuple(t if key in own else t._replace(email="") for key, t in zip(keys, things, strict=True))
    for key, code, name in former_of(term, kind).exclude(**{kind: item.pk}).values_list(kind, "code", "name"):
        keys, things = (*keys, key), (*things, Thing(code, name))
    found = list(dict.fromkeys(keys[at] for at, _why in likeness.matches(kind, thing, things)))[:_OFFERED]
    return sorted(rows.filter(pk__in=found), key=lambda row: found.index(row.pk))


@collector_paused()
def likely_pairs(term: Term) -> tuple[list[Pair], list[Pair]]:
    """Those still to be settled, the likeliest first, and those that are known to differ."""
    differing = set(term.distinctions.values_list("kind", "one", "other"))
    found = cache.get_or_set(f"pairs:{term.revision}", lambda: _all_pairs(term), CACHE_SECONDS) or []
    return [p for p in found if p[:3] not in differing], [p for p in found if p[:3] in differing]


def with_rows(term: Term, pairs: Sequence[Pair]) -> list[tuple[Pair, Any, Any]]:
    """For a page of pairs. Professors and groups come with their `course_count`."""
    found: dict[tuple[str, int], Any] = {}
    for kind in {pair.kind for pair in pairs}:
        rows = rows_of(term, kind).filter(
            pk__in=[k for p in pairs if p.kind == kind for k in (p.one, p.other)]
        )
        if kind != "room":
            rows = rows.select_related("faculty").annotate(course_count=Count("courses"))
        found |= {(kind, row.pk): row for row in rows}
    both = ((pair, found.get((pair.kind, pair.one)), found.get((pair.kind, pair.other))) for pair in pairs)
    return [row for row in both if all(row)]


def set_differing(term: Term, kind: str, pairs: Iterable[Collection[int]], differ: bool = True) -> None:
    with locked(term):
        for pair in pairs:
            if rows_of(term, kind).filter(pk__in=pair).count() < 2:
                continue
            row: dict[str, Any] = {"term": term, "kind": kind, "one": min(pair), "other": max(pair)}
            if differ:
                Distinction.objects.get_or_create(**row)
            else:
                Distinction.objects.filter(**row).delete()


def merged_into(term: Term, kind: str, code: str) -> str | None:
    """Today's code of what was merged away as `code`."""
    if kind not in COMPARED or "\0" in code:
        return None
    return former_of(term, kind).filter(code=code).values_list(f"{kind}__code", flat=True).first()


def merged_codes(term: Term, kind: str) -> dict[str, str]:
    """`merged_into` for every code of one kind."""
    return dict(former_of(term, kind).values_list("code", f"{kind}__code"))


def former_codes(term: Term) -> dict[tuple[str, str], str]:
    """`merged_into` for every (kind, code)."""
    return {(kind, old): new for kind in COMPARED for old, new in merged_codes(term, kind).items()}


def other_codes(term: Term) -> Iterator[tuple[str, str, str]]:
    """A kind, a code that the term does not have, and the code that stands for it there."""
    yield from ((kind, old, new) for (kind, old), new in former_codes(term).items())
    for kind in ("room", "professor"):
        reused = Exists(rows_of(term, kind).filter(code=OuterRef("other")))
        yield from term.counterparts.filter(~reused, kind=kind, same=True).values_list(
            "kind", "other", "code"
        )


def in_todays_rooms(term: Term) -> Callable[[Sequence[Any] | None], Placed | None]:
    """Reads a place that was stored before some rooms were merged."""
    now = merged_codes(term, "room")
    return lambda at: Placed.from_full(at)._replace(room=now.get(at[2], at[2])) if at else None


def settled_in(term: Term) -> Settled:
    differing = set()
    for kind in COMPARED:
        if keys := list(term.distinctions.filter(kind=kind).values_list("one", "other")):
            codes = dict(rows_of(term, kind).values_list("pk", "code"))
            differing |= {(kind, frozenset((codes[a], codes[b]))) for a, b in keys if {a, b} <= codes.keys()}
    names = dict(former_of(term, "professor").exclude(name="").values_list("name", "professor__code"))
    return Settled(former_codes(term), names, differing)


def copy_settled(source: Term, term: Term) -> None:
    """For a `term` that has just been copied from `source`, with whatever it took from there."""
    Counterpart.objects.bulk_create(
        Counterpart(term=term, **row) for row in source.counterparts.values("kind", "code", "other", "same")
    )
    for kind in COMPARED:
        copies = dict(rows_of(term, kind).values_list("code", "pk"))
        keys = {pk: copies[c] for pk, c in rows_of(source, kind).values_list("pk", "code") if c in copies}
        Distinction.objects.bulk_create(
            Distinction(term=term, kind=kind, one=min(keys[a], keys[b]), other=max(keys[a], keys[b]))
            for a, b in source.distinctions.filter(kind=kind).values_list("one", "other")
            if a in keys and b in keys
        )
        FormerCode.objects.bulk_create(
            FormerCode(term=term, kind=kind, code=code, name=name, **{f"{kind}_id": keys[key]})
            for key, code, name in former_of(source, kind).values_list(kind, "code", "name")
            if key in keys
        )


def former_of(term: Term, kind: str) -> QuerySet[FormerCode]:
    """A code that has been given out again is its new holder's."""
    return term.former_codes.filter(~Exists(rows_of(term, kind).filter(code=OuterRef("code"))), kind=kind)


def _things(kind: str, rows: QuerySet[Any]) -> tuple[tuple[int, ...], tuple[Thing, ...]]:
    found = list(rows.order_by("pk").values_list("pk", *COMPARED[kind]))
    return tuple(row[0] for row in found), tuple(Thing(*row[1:]) for row in found)


def _all_pairs(term: Term) -> list[Pair]:
    found = [pair for kind in COMPARED for pair in _pairs(kind, *_things(kind, rows_of(term, kind)))]
    return sorted(found, key=lambda pair: list(Why).index(pair.why))


# Also kept by what is compared, since every edit of a course renews the term's revision.
@lru_cache(2 * len(COMPARED))
def _pairs(kind: str, keys: tuple[int, ...], things: tuple[Thing, ...]) -> list[Pair]:
    return [Pair(kind, keys[one], keys[other], why) for one, other, why in likeness.pairs(kind, things)]

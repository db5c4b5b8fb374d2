"""What a release changes and for whom, kept while the admin pages through it."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from scheduling.domain.gc_pause import collector_paused
from scheduling.domain.publishing import releases
from scheduling.domain.publishing.releases import Proposal
from scheduling.exchange.published.meeting import KINDS, Amendment
from scheduling.models import Faculty, Term
from scheduling.models.releases import Release
from scheduling.wording.names import fold


class Affected(NamedTuple):
    search: str
    name: str
    code: str
    size: int
    changes: list[Amendment]


class Impact(NamedTuple):
    """`blocks` counts those that are new, moved, reassigned and removed."""

    proposal: Proposal
    blocks: Counter[str]
    affected: dict[str, list[Affected]]


def of_draft(term: Term) -> Impact:
    previous = releases.latest(term)
    # Faculties belong to no term, so renaming one renews no revision.
    faculties = tuple(Faculty.objects.order_by("pk").values_list("name", flat=True))
    return _of_draft(term, term.revision, term.draft_revision, previous and previous.uid, faculties)


def of_release(release: Release, previous: Release | None) -> Impact:
    return _of_release(release, previous, release.uid, release.term.revision)


# Models are equal by their keys, which a database may reuse; the UUIDs tell their states apart.
@lru_cache(1)
@collector_paused()
def _of_draft(term: Term, *_state: object) -> Impact:
    return _preview(releases.propose(term)[0])


@lru_cache(1)
@collector_paused()
def _of_release(release: Release, previous: Release | None, *_state: object) -> Impact:
    return _preview(releases.propose_again(release, previous))


def _preview(proposal: Proposal) -> Impact:
    names = proposal.edition.names
    old_names = proposal.before.names if proposal.before else names
    affected: dict[str, list[Affected]] = {kind: [] for kind in KINDS}
    for (kind, code), changes in proposal.affected.items():
        name = names[kind].get(code) or old_names[kind][code]
        affected[kind].append(Affected(fold(f"{name} {code}"), name, code, len(changes), changes))
    for rows in affected.values():
        rows.sort(key=lambda row: row.search)
    return Impact(proposal, Counter(map(_sort_of, proposal.changes)), affected)


def _sort_of(change: Amendment) -> str:
    if change.before is None or change.after is None:
        return "new" if change.after else "removed"
    return "reassigned" if change.before.sitting == change.after.sitting else "moved"

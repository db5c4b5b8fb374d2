"""What a term's readers see now, and which kinds of week each of them may open."""

from functools import lru_cache
from typing import Any, NamedTuple

from django.db import connection

from scheduling.domain.duplicates import former_of, merged_into
from scheduling.domain.editions import edition_of
from scheduling.domain.publishing.respelling import joined
from scheduling.exchange.published.edition import KEPT, Edition
from scheduling.exchange.published.meeting import COURSE, FACULTY, GROUP, PROFESSOR, ROOM
from scheduling.exchange.published.week import KIND_NAMES, ShownWeek
from scheduling.models import Professor, Term
from scheduling.models.releases import Release

EVERY_KIND = frozenset(KIND_NAMES)

# Every reader's request runs this, and the ORM would take longer to write it than the database to
# answer. It holds all that decides what a reader gets, so no setting is ever served stale.
LATEST = f"""
    SELECT r.id, r.uid, t.name, t.public_rooms, t.public_groups, t.public_professors
    FROM {Term._meta.db_table} t JOIN {Release._meta.db_table} r ON r.term_id = t.id
    WHERE t.slug = %s ORDER BY r.number DESC LIMIT 1
"""


class Published(NamedTuple):
    """Shared between requests: read it only, and of `term` only its identity and what LATEST holds."""

    term: Term
    release: Release
    edition: Edition
    public: frozenset[str]

    def kinds_for(self, user: Any) -> frozenset[str]:
        return EVERY_KIND if user.is_authenticated else self.public


def published(slug: str) -> Published | None:
    with connection.cursor() as cursor:
        cursor.execute(LATEST, [slug])
        row = cursor.fetchone()
    return row and _load(*row)


@lru_cache(KEPT)
def _load(pk: int, _uid: object, _name: str, rooms: bool, groups: bool, professors: bool) -> Published:
    release = Release.objects.select_related("term").get(pk=pk)
    # Courses and faculties are what students look up, so they follow the groups.
    public = {ROOM: rooms, GROUP: groups, COURSE: groups, FACULTY: groups, PROFESSOR: professors}
    return Published(release.term, release, edition_of(release), frozenset(filter(public.get, public)))


def code_then(found: Published, code: str) -> str | None:
    """The code under which a release has the professor who has `code` today. None if it was another's."""
    edition, professors = found.edition, found.term.professors
    row = professors.filter(code=code).values_list("pk", flat=True).first()
    if row in edition.professor_codes:
        return edition.professor_codes[row]
    if merged := _merged(found, code):
        return merged[0]
    return None if professors.filter(pk=edition.professor_rows.get(code, 0)).exists() else code


def professor_now(found: Published, code: str) -> Professor | None:
    """Who has a release's `code`, whatever their code is today."""
    professors = found.term.professors
    same = professors.filter(pk=found.edition.professor_rows.get(code, 0)).first()
    if same is None and (same := professors.filter(code=code).first()):
        return None if same.pk in found.edition.professor_codes else same
    return same or professors.filter(code=merged_into(found.term, PROFESSOR, code) or "").first()


def own_week(found: Published, code: str) -> ShownWeek | None:
    """Of the professor who has `code` today, with the classes of those who were merged into them since."""
    if (then := code_then(found, code)) is None:
        return None
    merged = _merged(found, code)
    return ShownWeek(
        joined(found.edition, then, merged) if merged else found.edition, PROFESSOR, then, EVERY_KIND
    )


def code_in(found: Published, kind: str, code: str) -> str | None:
    """The release's code for the week at an address, which may be that of one who was merged away."""
    names = found.edition.names[kind]
    if code in names:
        return code
    kept = merged_into(found.term, kind, code)
    if kept and kind == PROFESSOR:
        kept = code_then(found, kept)
    return kept if kept in names else None


def _merged(found: Published, code: str) -> list[str]:
    """The release's other codes for this professor."""
    former = former_of(found.term, PROFESSOR).filter(professor__code=code).order_by("pk")
    codes = [old for old in former.values_list("code", flat=True) if old in found.edition.names[PROFESSOR]]
    # A merge deletes the duplicate, so one who is still there only had the same code.
    rows = found.edition.professor_rows
    return [old for old in codes if not found.term.professors.filter(pk=rows.get(old, 0)).exists()]

"""The transactions in which a term is written and read. Writers of one term take turns on its row."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction
from django.db.models import F

from scheduling.models import Term
from scheduling.models.timetable import DraftWrite

# The key of a PostgreSQL advisory lock. Any number would do.
_PUBLISHING = 1
# A process that is further behind than this many writes reads the whole draft.
KEPT_WRITES = 50


@contextmanager
def locked(term: Term) -> Iterator[None]:
    """Nobody else writes the term until this ends. Its revisions are brought up to date."""
    with transaction.atomic():
        # An UPDATE locks the row on PostgreSQL, and is harmless on SQLite, which has one writer.
        Term.objects.filter(pk=term.pk).update(version=F("version"))
        term.refresh_from_db(fields=["revision", "draft_revision"])
        yield


@contextmanager
def editing(term: Term) -> Iterator[None]:
    """Every write that a Problem or the draft could see happens in here."""
    with locked(term):
        # Before, so that nothing cached is taken for the data being written; after, so that
        # nothing cached halfway is taken for the result.
        renew(term, "revision")
        yield
        renew(term, "revision")


@contextmanager
def pinning(term: Term) -> Iterator[None]:
    """`editing` for a write of pins alone. It is on record, so that a cache can keep the rest."""
    with locked(term):
        yield
        record_write(term, "revision", [])


def wait_for_other_publishers() -> None:
    """Until the transaction ends, no other term gets past this, so each sees what the last one published.

    Call it inside `locked`, and lock no other term afterwards: then no two can wait for each other.
    """
    # SQLite has one writer anyway.
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_PUBLISHING])


def same_but_for_pins(one: uuid.UUID, other: uuid.UUID) -> bool:
    return written_between(one, other) is not None or written_between(other, one) is not None


def record_write(term: Term, revision: str, blocks: list[str]) -> None:
    """Renew a revision, and note for `written_between` which blocks have new places."""
    before = getattr(term, revision)
    renew(term, revision)
    term.draft_writes.create(before=before, after=getattr(term, revision), blocks=blocks)
    term.draft_writes.filter(pk__in=term.draft_writes.order_by("-pk")[KEPT_WRITES:]).delete()


def written_between(since: uuid.UUID, until: uuid.UUID) -> set[str] | None:
    """The keys of the blocks written between two revisions. None unless each step is on record."""
    rows = DraftWrite.objects.filter(term__draft_writes__before=since) if since != until else ()
    steps, keys = {write.before: write for write in rows}, set()
    while since != until and since in steps:
        keys.update(steps[since].blocks)
        since = steps[since].after
    return keys if since == until else None


def renew(term: Term, revision: str, value: uuid.UUID | None = None) -> None:
    value = value or uuid.uuid4()
    Term.objects.filter(pk=term.pk).update(**{revision: value})
    setattr(term, revision, value)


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

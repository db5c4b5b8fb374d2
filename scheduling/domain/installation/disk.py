"""Whether there is room to write, and whether an error says that there was none."""

import errno
import os
import secrets
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from pathlib import Path

from django.conf import settings
from django.core.cache import cache
from django.db import DatabaseError, connection, transaction

_MB = 2**20
# More than SQLite keeps in memory, so that the trial reaches the disk.
_TRIAL = 4 * _MB
_TRIAL_SECONDS = 10
_LOW_SHARE, _LOW_AT_LEAST, _LOW_AT_MOST = 0.1, 16 * _MB, 500 * _MB
# SQLite calls a spent quota, or no room for its index file, an I/O error.
_SQLITE_CODES = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
# disk_full, and read_only_sql_transaction, which is how hosted servers meet a full disk.
_POSTGRESQL_CODES = ("53100", "25006")


class Disk(StrEnum):
    OK = "ok"
    LOW = "low"
    FULL = "full"


def disk_state() -> Disk:
    """The worst of the disks that this machine can see, and of a trial write to the database."""
    try:
        usages = [shutil.disk_usage(folder) for folder in _folders()]
    except OSError:
        # A folder is gone, or no temporary folder takes a file.
        return Disk.FULL
    # Anybody may ask, so the trial is not made each time.
    if any(u.free < _TRIAL for u in usages) or not cache.get_or_set("writable", _writable, _TRIAL_SECONDS):
        return Disk.FULL
    is_low = any(u.free < max(_LOW_AT_LEAST, min(u.total * _LOW_SHARE, _LOW_AT_MOST)) for u in usages)
    return Disk.LOW if is_low else Disk.OK


def is_out_of_space(error: BaseException | None) -> bool:
    """Also when a later error hides it: SQLite ends the transaction, and undoing a savepoint then fails."""
    while error:
        if (
            getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
            or getattr(error, "sqlite_errorcode", None) in _SQLITE_CODES
            or getattr(error, "sqlstate", None) in _POSTGRESQL_CODES
        ):
            return True
        error = error.__cause__ or error.__context__
    return False


def _folders() -> Iterator[Path]:
    yield settings.HOME
    # Large uploads pass through it.
    yield Path(tempfile.gettempdir())
    if connection.vendor == "sqlite":
        yield Path(connection.settings_dict["NAME"]).parent
        return
    with suppress(DatabaseError), connection.cursor() as cursor:
        # Only a role with pg_read_all_settings gets a row.
        cursor.execute("SELECT setting FROM pg_settings WHERE name = 'data_directory'")
        host = connection.connection.info.host
        if host.startswith("/") or host in ("localhost", "127.0.0.1", "::1"):
            yield from (Path(folder) for (folder,) in cursor.fetchall() if os.path.isdir(folder))


def _writable() -> bool:
    """A new table needs new space, where a row might fit in old. It is rolled back."""
    table = f"trial_{secrets.token_hex(8)}"
    try:
        with _without_waiting(), transaction.atomic(), connection.cursor() as cursor:
            if connection.vendor == "sqlite":
                cursor.execute(f"CREATE TABLE {table} AS SELECT zeroblob({_TRIAL}) AS filler")
            else:
                # Rows of 1 kB are stored uncompressed, and an unlogged table spares the replicas.
                rows = f"SELECT repeat('x', 1024) AS filler FROM generate_series(1, {_TRIAL // 1024})"
                cursor.execute(f"CREATE UNLOGGED TABLE {table} AS {rows}")
            transaction.set_rollback(True)
    except DatabaseError as error:
        return not is_out_of_space(error)
    return True


@contextmanager
def _without_waiting() -> Iterator[None]:
    """SQLite has one writer, and a monitor must not queue behind an import."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        (patience,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute("PRAGMA busy_timeout = 0")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {patience}")

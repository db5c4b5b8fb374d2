"""Backups that restore on either database, and in any later version.

A backup is a zip: manifest.json, and TABLE.jsonl for each table. The manifest names the migrations that
the rows belong to, so a later version loads them in that shape and migrates them forward.
"""

import base64
import io
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, time
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, DataError, IntegrityError, connections, transaction
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.utils.translation import gettext as _

from scheduling.domain.batches import BATCH, batches
from scheduling.domain.errors import Refused
from scheduling.domain.locks import consistent_reads

FORMAT = 1
SCRATCH = "restoring"
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, NotImplementedError)

Migrations = list[tuple[str, str]]


def database_name(using: str = DEFAULT_DB_ALIAS) -> str:
    """Which database this is, with no password."""
    connection = connections[using]
    name = connection.settings_dict["NAME"]
    if connection.vendor == "postgresql":
        connection.ensure_connection()
        info = connection.connection.info
        name = f"{info.dbname} ({info.host}:{info.port})"
    return f"{connection.display_name} {name}"


def require_data() -> None:
    """A backup of an empty database is nearly always a backup of the wrong one."""
    if not (_exists(DEFAULT_DB_ALIAS) and _holds_data(_applied(DEFAULT_DB_ALIAS))):
        raise _nothing_to_back_up(DEFAULT_DB_ALIAS)


def write_backup(path: Path, using: str = DEFAULT_DB_ALIAS) -> int:
    """One moment of the database, while it stays in use. Returns the number of rows."""
    migrations = _applied(using) if _exists(using) else []
    if not migrations:
        raise _nothing_to_back_up(using)
    if not path.parent.is_dir():
        raise Refused(_("The folder %(folder)s does not exist.") % {"folder": path.parent})
    tables: dict[str, dict[str, Any]] = {}
    # Readable by its owner alone, and under its name only once it is whole.
    descriptor, partial = tempfile.mkstemp(dir=path.parent, suffix=".partial")
    try:
        with open(descriptor, "wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive, consistent_reads(using):
                for model in _models(migrations):
                    tables[model._meta.db_table] = _dump(archive, model, using)
                manifest = {"format": FORMAT, "migrations": migrations, "tables": tables}
                archive.writestr("manifest.json", json.dumps(manifest, indent=1))
            file.flush()
            os.fsync(descriptor)
        os.replace(partial, path)
    finally:
        Path(partial).unlink(missing_ok=True)
    return sum(table["rows"] for table in tables.values())


def restore_backup(path: Path, overwrite: bool = False) -> int:
    """Replace all that a migrated database holds, or change nothing. Returns the number of rows."""
    current = _applied(DEFAULT_DB_ALIAS)
    if not overwrite and _holds_data(current):
        raise Refused(_("This installation already holds data. To replace all of it, add --overwrite."))
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read("manifest.json"))
            migrations = sorted((app, name) for app, name in manifest["migrations"])
            if manifest["format"] > FORMAT or not set(migrations) <= set(current):
                raise Refused(_("%(file)s was made by a newer version of Horarium.") % {"file": path})
            if migrations == current:
                return _load(archive, manifest["tables"], migrations, DEFAULT_DB_ALIAS)
            with _scratch_database() as folder:
                MigrationExecutor(connections[SCRATCH]).migrate(_latest(migrations))
                _load(archive, manifest["tables"], migrations, SCRATCH)
                call_command("migrate", database=SCRATCH, interactive=False, verbosity=0, skip_checks=True)
                write_backup(folder / "upgraded.zip", SCRATCH)
                return restore_backup(folder / "upgraded.zip", overwrite)
    except (*DAMAGE, ValidationError, DataError, IntegrityError) as error:
        text = _("%(file)s is not a Horarium backup, or is damaged (%(cause)s). Nothing was changed.")
        raise Refused(text % {"file": path, "cause": error}) from error


def _exists(using: str) -> bool:
    """Connecting to SQLite would make the file."""
    return connections[using].vendor != "sqlite" or Path(connections[using].settings_dict["NAME"]).exists()


def _holds_data(migrations: Migrations) -> bool:
    own = (model for model in _models(migrations) if model._meta.app_label in ("accounts", "scheduling"))
    return any(model._base_manager.exists() for model in own)


def _nothing_to_back_up(using: str) -> Refused:
    text = _("There is nothing to back up: %(database)s is missing or empty. Check the settings.")
    return Refused(text % {"database": database_name(using)})


def _applied(using: str) -> Migrations:
    loader = MigrationLoader(connections[using])
    if not loader.applied_migrations.keys() <= loader.graph.nodes.keys():
        raise Refused(_("This database was written by a newer version of Horarium. Upgrade Horarium."))
    return sorted(loader.applied_migrations)


def _latest(migrations: Migrations) -> Migrations:
    return list(dict(migrations).items())


def _models(migrations: Migrations) -> list[Any]:
    """The models as they were after these migrations."""
    apps = MigrationLoader(None).project_state(_latest(migrations)).apps
    return [m for m in apps.get_models(include_auto_created=True) if m._meta.managed and not m._meta.proxy]


def _plain(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _dump(archive: zipfile.ZipFile, model: Any, using: str) -> dict[str, Any]:
    columns = [field.attname for field in model._meta.concrete_fields]
    rows = model._base_manager.using(using).order_by("pk").values_list(*columns)
    count = 0
    with io.TextIOWrapper(archive.open(f"{model._meta.db_table}.jsonl", "w", force_zip64=True)) as file:
        for row in rows.iterator(BATCH):
            file.write(json.dumps(row, default=_plain) + "\n")
            count += 1
    return {"columns": columns, "rows": count}


def _load(archive: zipfile.ZipFile, tables: dict[str, Any], migrations: Migrations, using: str) -> int:
    connection, models, total = connections[using], _models(migrations), 0
    names = [model._meta.db_table for model in models]
    with transaction.atomic(using), connection.cursor() as cursor:
        for statement in connection.ops.sql_flush(no_style(), names, reset_sequences=True):
            cursor.execute(statement)
        for model, name in zip(models, names, strict=True):
            with archive.open(f"{name}.jsonl") as lines:
                count = _insert(using, model, tables[name]["columns"], lines)
            if count != tables[name]["rows"]:
                raise ValueError(name)
            total += count
        connection.check_constraints(names)
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
    return total


def _insert(using: str, model: Any, columns: list[str], lines: Iterable[bytes]) -> int:
    """Plain SQL, because the ORM would stamp new times on the rows."""
    connection = connections[using]
    quote = connection.ops.quote_name
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    fields = [by_name[column] for column in columns]
    statement = (
        f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(quote(field.column) for field in fields)}) "
        f"VALUES ({', '.join(['%s'] * len(fields))})"
    )
    rows = (
        [
            f.get_db_prep_save(f.to_python(v), connection)
            for f, v in zip(fields, json.loads(line), strict=True)
        ]
        for line in lines
    )
    count = 0
    with connection.cursor() as cursor:
        for batch in batches(rows):
            cursor.executemany(statement, batch)
            count += len(batch)
    return count


@contextmanager
def _scratch_database() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        config = {"ENGINE": "django.db.backends.sqlite3", "NAME": Path(folder) / "scratch.sqlite3"}
        settings = connections.configure_settings({DEFAULT_DB_ALIAS: config})[DEFAULT_DB_ALIAS]
        connections[SCRATCH] = DatabaseWrapper(settings, SCRATCH)
        try:
            yield Path(folder)
        finally:
            connections[SCRATCH].close()
            del connections[SCRATCH]

"""Bringing a database up to this version."""

import fcntl
import logging

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from django.utils.translation import gettext as _

from scheduling.domain.errors import Refused
from scheduling.domain.installation.backup import write_backup

logger = logging.getLogger(__name__)


def ensure_migrated() -> None:
    """An embedded database that holds anything is backed up first."""
    with (settings.HOME / "migrate.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        executor = MigrationExecutor(connection)
        graph, applied = executor.loader.graph, executor.loader.applied_migrations
        if any(key not in graph.nodes for key in applied if key[0] in ("accounts", "scheduling")):
            raise Refused(_("This database was written by a newer version of Horarium. Upgrade Horarium."))
        if not executor.migration_plan(graph.leaf_nodes()):
            return
        if applied and connection.vendor == "sqlite":
            path = settings.HOME / "backups" / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.zip"
            path.parent.mkdir(exist_ok=True)
            write_backup(path)
            logger.info("Backed up the database to %s before upgrading it", path)
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)

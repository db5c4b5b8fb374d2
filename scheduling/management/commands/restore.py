from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from scheduling.domain.installation.backup import database_name, restore_backup
from scheduling.domain.installation.upgrading import ensure_migrated
from scheduling.management.base import Command as Base


class Command(Base):
    help = "Load a backup into an empty installation, on either database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--overwrite", action="store_true", help="replace everything that is stored")

    def handle(self, *args: Any, **options: Any) -> None:
        ensure_migrated()
        rows = restore_backup(options["file"], options["overwrite"])
        text = _("Restored %(rows)s rows from %(file)s into %(database)s.")
        self.stdout.write(text % {"rows": rows, "file": options["file"], "database": database_name()})

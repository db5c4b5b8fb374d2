from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from scheduling.domain.installation.backup import database_name, require_data, write_backup
from scheduling.management.base import Command as Base


class Command(Base):
    help = "Write everything stored to one file. Horarium may stay in use."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        require_data()
        rows = write_backup(options["file"])
        text = _("Wrote %(rows)s rows from %(database)s to %(file)s.")
        self.stdout.write(text % {"rows": rows, "database": database_name(), "file": options["file"]})

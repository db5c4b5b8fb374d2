from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from scheduling.domain.errors import Refused
from scheduling.domain.importing.exporting import exported
from scheduling.domain.installation.upgrading import ensure_migrated
from scheduling.exchange import fet
from scheduling.exchange.writing import FORMATS, write_term
from scheduling.management import base
from scheduling.models import Term


class Command(base.Command):
    help = "Writes a stored term as files that import_term and solve read."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="the term's name, or its slug as in its address")
        parser.add_argument(
            "--out", type=Path, required=True, metavar="PATH", help="a .xlsx, .zip or .fet file, or a folder"
        )

    def handle(self, *args: Any, name: str, out: Path, **options: Any) -> None:
        if out.suffix.lower() in (".csv", ".ods", ".xls") and not out.is_dir():
            text = _("--out must be a folder, or a file that ends in one of: %(allowed)s.")
            raise Refused(text % {"allowed": ", ".join(f".{ending}" for ending in FORMATS)})
        ensure_migrated()
        name = name.encode(errors="replace").decode()
        term = Term.objects.filter(name=name).first() or Term.objects.filter(slug=name).first()
        if term is None:
            names = ", ".join(Term.objects.order_by("-pk").values_list("name", flat=True)) or "–"
            text = _("There is no term called “%(name)s”. The terms are: %(names)s")
            raise Refused(text % {"name": name, "names": names})
        write_term(data := exported(term), out)
        for line in fet.omissions(data) if out.suffix.lower() == ".fet" else ():
            self.stdout.write(line)
        self.stdout.write(_("%(name)s is in %(path)s.") % {"name": term.name, "path": out})

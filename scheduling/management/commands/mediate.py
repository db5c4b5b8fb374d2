from argparse import ArgumentParser
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.domain.gc_pause import collector_paused
from scheduling.domain.mediation import Mediation, is_typed, mediate
from scheduling.domain.mediation.admission import describe_cycle, doubts, refused_csv
from scheduling.domain.mediation.layout import lay_out, some
from scheduling.exchange.writing import write_term
from scheduling.management import base
from scheduling.management.answers import add_answer_options, open_answered, read_and_report


class Command(base.Command):
    help = "Refuses enrolments that lack a prerequisite, counts students, and forms groups and spaces."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path, help="a term's folder, zip or workbook, with student records")
        parser.add_argument(
            "--out", type=Path, required=True, metavar="FOLDER", help="for the term and refused.csv"
        )
        add_answer_options(parser)

    @collector_paused()
    def handle(self, *args: Any, path: Path, out: Path, **options: Any) -> None:
        if out.is_file() or out.suffix.lower() in (".zip", ".xlsx"):
            text = _("--out must name a folder, and %(path)s is the name of a file.")
            raise CommandError(text % {"path": out}, returncode=base.BAD_INPUT)
        # Which space suits a course depends on its students, who are not counted yet.
        source, answers = open_answered(path, options)
        reading = read_and_report(self.stdout.write, source, answers, options, blank_spaces=True)
        result = mediate(reading.data)
        write_term(result.data, out)
        (out / "refused.csv").write_bytes(refused_csv(result.refusals, "utf-8"))
        self._report_students(result)
        self._report_instances(result)
        self.stdout.write(_("The term and refused.csv are in %(folder)s.") % {"folder": out})
        if result.cycles:
            raise CommandError("\n".join(map(describe_cycle, result.cycles)), returncode=base.IMPOSSIBLE)

    def _report_students(self, result: Mediation) -> None:
        data = result.data
        if not data.records.enrolments:
            self.stdout.write(_("No enrolments were found, so students and groups stay as they are."))
            return
        waived = sum(refusal.waived for refusal in result.refusals)
        text = _("Enrolments: %(all)s. Refused: %(refused)s. Waived: %(waived)s. Groups: %(groups)s.")
        refused = len(result.refusals) - waived
        totals = {"all": len(data.records.enrolments), "groups": len(data.groups)}
        self.stdout.write(text % {**totals, "refused": refused, "waived": waived})
        for doubt in doubts(data):
            self.stdout.write(_(doubt))
        if typed := [c.code for c in data.courses if is_typed(c) and c.students != result.enrolled[c.code]]:
            text = ngettext(
                "%(count)s course keeps a typed number of students that differs from the count: %(codes)s.",
                "%(count)s courses keep a typed number of students that differs from the count: %(codes)s.",
                len(typed),
            )
            self.stdout.write(text % {"count": len(typed), "codes": some(typed)})

    def _report_instances(self, result: Mediation) -> None:
        instances, bridges = lay_out(result.data)
        for instance in instances:
            text = _(
                "Instance %(space)s: courses %(courses)s, lectures %(lectures)s, rooms %(rooms)s, "
                "professors %(professors)s, groups %(groups)s."
            )
            self.stdout.write(text % asdict(instance))
        for (one, other), professors, groups in bridges:
            text = _("Linked: %(one)s and %(other)s. Professors: %(professors)s. Groups: %(groups)s.")
            names = {"professors": some(professors), "groups": some(groups)}
            self.stdout.write(text % {"one": one, "other": other, **names})

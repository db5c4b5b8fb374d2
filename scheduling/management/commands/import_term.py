from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from scheduling.domain.importing import matchings
from scheduling.domain.importing.plans import apply_import, plan_import, summary
from scheduling.domain.installation.upgrading import ensure_migrated
from scheduling.exchange.bad_rows import skip_bad_rows
from scheduling.exchange.fet import dropped_warning
from scheduling.exchange.preview import count_lines, describe
from scheduling.exchange.reading import Reading, Source, term_name
from scheduling.exchange.tabular.faults import BadCell
from scheduling.exchange.tabular.tables import Answers
from scheduling.exchange.tabular.times import parse_date
from scheduling.forms.office.fields import ZoneField
from scheduling.management import base
from scheduling.management._accounting import account_lines
from scheduling.management.answers import add_answer_options, open_answered, report_reading
from scheduling.models import Term


class Command(base.Command):
    help = "Reads files into the term that they name, which is made if it is new. All or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("path", type=Path, help="a term's folder, zip or workbook, one table, or a FET or ITC file")
        add("--term", default="", metavar="NAME", help="default: the name in the files, or the file's own")
        add("--time-zone", type=_zone, metavar="ZONE", help="the term's, such as America/Mexico_City")
        add("--first-day", type=_day, metavar="DATE", help="the term's, such as 2027-01-11")
        add("--last-day", type=_day, metavar="DATE", help="the term's, such as 2027-05-07")
        add("--dry-run", action="store_true", help="list what would change, and change nothing")
        add("--no-draft", action="store_true", help="keep a timetable's placements out of the draft")
        add("--forget", action="store_true", help="drop the matching and answers kept for these headers")
        add_answer_options(parser)

    def handle(self, *args: Any, path: Path, **options: Any) -> None:
        source, answers = open_answered(path, options, lambda source: _recall(source, options))
        if answers.recalled:
            self.stdout.write(_("The matching and answers are those given last time for these headers."))
            self.stdout.write(_("To drop them, add --forget."))
        answers.name = options["term"].encode(errors="replace").decode().strip()
        answers.draft = not options["no_draft"]
        answers.time_zone = options["time_zone"]
        answers.first_day, answers.last_day = options["first_day"], options["last_day"]
        name = term_name(source, answers)
        term = Term.objects.filter(name=name).first() or Term.objects.filter(slug=answers.name).first()
        if options["skip_bad_rows"]:
            skip_bad_rows(source, answers, lambda: plan_import(source, answers, term).reading)
        plan = plan_import(source, answers, term)
        report_reading(self.stdout.write, source, plan.reading, options)
        if options["dry_run"]:
            for line in describe(plan.differences, plan.reading.origins, plan.reading.data):
                self.stdout.write(str(line))
        else:
            apply_import(plan)
            matchings.remember_import(plan)
        for title, new, changed in count_lines(plan.differences):
            text = _("%(table)s: %(new)s new, %(changed)s changed.")
            self.stdout.write(text % {"table": title, "new": new, "changed": changed})
        self.stdout.write(f"{plan.reading.data.name}: {summary(plan)}")
        for text in account_lines(plan.accounts, every_row=options["verbosity"] > 1):
            self.stdout.write(text)
        for sentence in _calendar(plan.reading):
            self.stdout.write(sentence)
        if options["dry_run"]:
            self.stdout.write(_("This was a dry run: nothing was written."))
        if source.dropped:
            self.stdout.write(dropped_warning(source.dropped))


def _recall(source: Source, options: dict[str, Any]) -> Answers:
    ensure_migrated()
    if not options["forget"]:
        return matchings.recall(source, None)
    if not options["dry_run"]:
        matchings.forget(source, None)
    return Answers()


def _calendar(reading: Reading) -> Iterator[str]:
    data = reading.data
    if data.first_day and data.last_day:
        yield _("The term runs from %(first)s to %(last)s.") % {
            "first": data.first_day,
            "last": data.last_day,
        }
    if not data.first_day:
        yield _("The term has no first day. Give it with --first-day, or in the term's settings.")
    if not data.last_day:
        yield _("The term has no last day. Give it with --last-day, or in the term's settings.")
    if data.time_zone == "UTC" and not reading.names_zone:
        yield _("The term's hours are in UTC. Give its zone with --time-zone, or in the term's settings.")


def _zone(text: str) -> str:
    try:
        return ZoneField().clean(text)
    except ValidationError as error:
        raise ArgumentTypeError(error.messages[0]) from None


def _day(text: str) -> str:
    try:
        return parse_date(text, None).isoformat()
    except BadCell as error:
        raise ArgumentTypeError(str(error)) from None

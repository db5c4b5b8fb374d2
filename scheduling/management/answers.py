"""The options that answer on the command line what the import page asks."""

import shlex
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from scheduling.domain.gc_pause import collector_paused
from scheduling.exchange.accounting import accounts_of
from scheduling.exchange.bad_rows import bad_rows, skip_bad_rows
from scheduling.exchange.data import MAX_SEATS, TermData
from scheduling.exchange.reading import Reading, Source, files_at, open_files, read_source
from scheduling.exchange.tabular.faults import BadFiles, Fault
from scheduling.exchange.tabular.schema import SCHEMAS, squash
from scheduling.exchange.tabular.tables import Answers, Table
from scheduling.management._accounting import account_lines, question_lines
from solver.errors import InputError, gettext_noop

M_DAYS = {"monday": 0, "martes": 1, "miercoles": 2}


def add_answer_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading spreadsheets").add_argument
    add("--m-means", type=squash, choices=list(M_DAYS), help="the day “M”, where the file leaves it open")
    add("--capacity", type=_seats, metavar="N", help="the seats of each room for which the files give none")
    repeated: dict[str, Any] = {"type": _pair, "action": "append", "default": []}
    add(
        "--shared-room",
        action="append",
        default=[],
        metavar="ROOM",
        help="a room that holds any number of classes at once, such as a virtual one; may be repeated",
    )
    add("--sheet", metavar="NAME=TABLE", help="read a sheet or file as this table, or as “none”", **repeated)
    add("--column", metavar="HEADER=COLUMN", help="read a column as this one, or as “none”", **repeated)
    add("--answer", metavar="KEY=CHOICE", help="answer a question that the command has asked", **repeated)
    add("--skip-bad-rows", action="store_true", help="go on without the rows that are wrong, and list them")


@collector_paused()
def open_answered(
    path: Path, options: Mapping[str, Any], recall: Callable[[Source], Answers] | None = None
) -> tuple[Source, Answers]:
    """The options replace what `recall` knows of these files."""
    files, name = files_at(path)
    typed = dict(options["answer"])
    source = open_files(files, name, Answers(choices={} if recall else typed))
    answers = recall(source) if recall else Answers()
    answers.choices |= typed
    answers.m = M_DAYS.get(options["m_means"], answers.m)
    answers.capacity, answers.shared = options["capacity"], list(options.get("shared_room", ()))
    sheets = [table.sheet for table in source.tables]
    for name, table in options["sheet"]:
        labels = [sheet.label for sheet in sheets if squash(name) in map(squash, (sheet.name, sheet.label))]
        if not labels or table not in (*SCHEMAS, "none"):
            raise InputError(
                gettext_noop("--sheet needs one of %(sheets)s, then “=”, then one of %(tables)s."),
                sheets=", ".join(sheet.name for sheet in sheets),
                tables=", ".join([*SCHEMAS, "none"]),
            )
        answers.tables |= dict.fromkeys(labels, table)
        answers.columns = {label: known for label, known in answers.columns.items() if label not in labels}
    if options["sheet"] or answers.recalled or (recall and typed):
        source = open_files(files, name, answers)
    for header, column in options["column"]:
        if not sum(_map(table, header, column, answers) for table in source.tables):
            raise InputError(
                gettext_noop(
                    "No table has a header “%(header)s” that could be “%(column)s”. "
                    "If its sheet is not recognised, name its table with --sheet."
                ),
                header=header,
                column=column,
            )
    # What is asked about the columns follows from how they are matched.
    return open_files(files, name, answers) if options["column"] else source, answers


def read_with_source(
    write: Callable[[str], object], path: Path, options: Mapping[str, Any]
) -> tuple[Source, TermData]:
    """A whole term, for the commands that use no database."""
    source, answers = open_answered(path, options)
    return source, read_and_report(write, source, answers, options).data


def read_and_report(
    write: Callable[[str], object],
    source: Source,
    answers: Answers,
    options: Mapping[str, Any],
    blank_spaces: bool = False,
) -> Reading:
    read = partial(read_source, source, answers, blank_spaces=blank_spaces)
    if options["skip_bad_rows"]:
        skip_bad_rows(source, answers, read)
    reading = read()
    report_reading(write, source, reading, options)
    # These commands are about something else, so they speak only of the sheets that lose rows.
    losing = [
        account
        for account in accounts_of(source, reading, answers)
        if account.table.schema and account.loses_rows
    ]
    for line in account_lines(losing, every_row=False):
        write(line)
    return reading


def report_reading(
    write: Callable[[str], object], source: Source, reading: Reading, options: Mapping[str, Any]
) -> None:
    """What was left out and guessed, and then what is wrong, with the options that would settle it."""
    for note in reading.notes:
        write(note)
    typed = dict(options["answer"])
    unanswered = []
    for question in reading.questions:
        # Next term's file may name the same terms, so what was answered last time does not do.
        if question.is_needed and typed.get(question.key) not in question.choices:
            unanswered.append(Fault("\n".join(question_lines(question._replace(is_answered=False)))))
        else:
            write("\n".join(question_lines(question)))
    shared = {room.code for room in reading.data.rooms if room.shared}
    if rooms := sorted(reading.asks_shared.keys() - shared):
        write(_("To make a room shared, add --shared-room %(room)s.") % {"room": shlex.quote(rooms[0])})
    if source.skipped:
        write(_("Not carried over:"))
    for kind, count, dropped in source.left_out:
        hard = _(" (%(count)s hard)") % {"count": dropped} if dropped else ""
        write(f"{count:>8}  {kind}{hard}")
    if not (faults := unanswered + reading.faults or _unasked(typed, reading)):
        return
    advice = []
    if not options["skip_bad_rows"] and bad_rows(source, reading):
        advice.append(_("To go on without the wrong rows, add --skip-bad-rows."))
    if reading.asks_m:
        advice.append(_("To say which day “M” is, add --m-means monday, martes or miercoles."))
    if reading.lacks_seats:
        advice.append(_("To give them all the same seats, add --capacity N."))
    if any(table.missing or table.is_unsure or not table.schema for table in source.tables):
        advice.append(_("To match by hand, add --sheet NAME=TABLE or --column HEADER=COLUMN."))
    raise BadFiles(faults, advice)


def _unasked(typed: Mapping[str, str], reading: Reading) -> list[Fault]:
    """A mistyped answer must not leave the guess standing."""
    choices = {question.key: question.choices for question in reading.questions}
    text = _("These files raise no question with the answer “%(answer)s”.")
    return [
        Fault(text % {"answer": f"{key}={choice}"})
        for key, choice in typed.items()
        if choice not in choices.get(key, ())
    ]


def _map(table: Table, header: str, column: str, answers: Answers) -> bool:
    headers = [squash(cell) for cell in table.headers]
    if not table.schema or squash(header) not in headers or column not in (*table.schema.columns, "none"):
        return False
    at = headers.index(squash(header))
    table.columns = {name: other for name, other in table.columns.items() if other != at}
    if column != "none":
        table.columns[column] = at
    answers.columns[table.sheet.label] = table.columns
    return True


def _pair(text: str) -> tuple[str, str]:
    left, _sign, right = text.rpartition("=")
    if not left or not right:
        raise ArgumentTypeError("write two names with “=” between them")
    return left.strip(), right.strip()


def _seats(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) <= MAX_SEATS):
        raise ArgumentTypeError(f"write a whole number from 0 to {MAX_SEATS}")
    return int(text)

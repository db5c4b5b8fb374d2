"""The way in for every format: files to term data, on their own or on top of an existing term."""

from collections.abc import Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path, PurePosixPath

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.data import NAME_LENGTH, TermData
from scheduling.exchange.fet import FetFile, kind_in_words
from scheduling.exchange.itc import read_itc
from scheduling.exchange.layouts import as_lists
from scheduling.exchange.likeness import Settled
from scheduling.exchange.problem import build_problem
from scheduling.exchange.questions import Asking, Question
from scheduling.exchange.sources.files import load_files, read_sheets
from scheduling.exchange.sources.sheet import Allowance, File, Sheet
from scheduling.exchange.spaces import derive_spaces
from scheduling.exchange.tabular._checks import check_courses
from scheduling.exchange.tabular.assemble import assemble
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import BadFiles, Fault, Unanswered, some
from scheduling.exchange.tabular.schema import SCHEMAS
from scheduling.exchange.tabular.tables import Answers, Table, recognise
from scheduling.exchange.writing import term_tables
from solver import itc
from solver.errors import InputError, gettext_noop
from solver.problem import Problem

WHOLE_TERM_SUFFIXES = (*itc.SUFFIXES, ".fet")


@dataclass
class Source:
    """Files that have been opened: sheets of tables, or a whole term in another program's format."""

    name: str
    tables: list[Table]
    # Such a term goes through the tables too, so that one set of checks holds for every format.
    converted: bool = False
    # The kinds of constraint that such a term loses, with their counts.
    skipped: dict[str, int] = field(default_factory=dict)
    fet: FetFile | None = None
    asking: Asking = field(default_factory=Asking)

    @property
    def dropped(self) -> dict[str, int]:
        """Those of `skipped` that were hard."""
        return self.fet.dropped if self.fet else {}

    @property
    def left_out(self) -> list[tuple[str, int, int]]:
        """Each kind of `skipped` in words, with its count and how many of those were hard."""
        return [(kind_in_words(kind), n, self.dropped.get(kind, 0)) for kind, n in self.skipped.items()]


@dataclass
class Reading:
    """`data` is the term as it would be. It may be used only when `faults` is empty."""

    data: TermData
    faults: list[Fault]
    notes: list[str]
    origins: dict[tuple[str, str], Row]
    asks_m: bool
    asks_capacity: dict[str, int]
    lacks_seats: bool
    # Whether the files or the answers name a time zone.
    names_zone: bool = False
    # Whether the files hold something that the importer may not change, and that is passed over.
    left_out: bool = False
    asks_shared: dict[str, int] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    # The tables that were read. Of their rows, by label and index: the courses made, or why there are none.
    tables: list[Table] = field(default_factory=list)
    read_into: dict[tuple[str, int], dict[str, None]] = field(default_factory=dict)
    reasons: dict[tuple[str, int], str] = field(default_factory=dict)

    @property
    def has_wrong_cells(self) -> bool:
        """A day that is not settled counts, since its rows cannot be read yet."""
        return self.asks_m or not all(isinstance(fault, Unanswered) for fault in self.faults)


def open_files(files: Sequence[File], name: str, answers: Answers) -> Source:
    whole = [file for file in files if file.name.lower().endswith(WHOLE_TERM_SUFFIXES)]
    if not whole:
        asking = Asking(answers.choices)
        sheets = read_sheets(files, asking)
        for sheet in sheets:
            for number, at, text in answers.mended.get(sheet.label, ()):
                sheet.put(number, at, text)
            # A grid that the user leaves out must lend nothing to the others.
            if (chosen := answers.tables.get(sheet.label)) is not None:
                sheet.unread = "" if chosen in SCHEMAS else _("You chose to leave the sheet out.")
        return Source(name, recognise(as_lists(sheets, asking), answers), asking=asking)
    file = whole[0]
    if len(files) > 1:
        raise InputError(gettext_noop("%(file)s is a whole term: import it on its own."), file=file.name)
    fet = None if file.name.lower().endswith(itc.SUFFIXES) else FetFile(file.content, file.name)
    data = fet.data if fet else read_itc(file.content, file.name)
    allowance = Allowance()
    sheets = []
    for table, rows in term_tables(replace(data, time_zone="")).items():
        sheets.append(sheet := Sheet(table, f"{file.name} › {table}"))
        texts = [["" if cell is None else str(cell) for cell in row] for row in rows]
        # What the format has no word for must not blank what a term already has. A blank code is everybody.
        columns = enumerate(zip(*texts, strict=True))
        filled = [at == 0 or header == "code" or any(cells) for at, (header, *cells) in columns]
        for number, row in enumerate(texts, start=1):
            allowance.add(sheet, number, compress(row, filled))
    return Source(
        name, recognise(sheets, Answers()), converted=True, skipped=fet.skipped if fet else {}, fet=fet
    )


def read_source(
    source: Source,
    answers: Answers,
    base: TermData | None = None,
    *,
    blank_spaces: bool = False,
    settled: Settled | None = None,
    closed: Set[str] = frozenset(),
) -> Reading:
    term = assemble(source.tables, base or TermData(), answers, settled, closed)
    faults = term.faults
    if not any(table.schema for table in source.tables):
        faults.append(Fault(_("No table was found. A header row must name the columns, as in the template.")))
    elif base is None and not faults:
        if not term.courses:
            faults.append(Fault(_("A term needs a table of courses, with at least one row.")))
        elif term.needs_rooms and not term.named("rooms", "draft"):
            faults.append(Fault(_("A term needs a table of rooms.")))
    if missing := [code for code in term.asks_capacity if answers.seats(code) is None]:
        text = ngettext(
            "%(count)s room has no capacity: %(codes)s. Give its seats.",
            "%(count)s rooms have no capacity: %(codes)s. Give their seats.",
            len(missing),
        )
        row = term.origins["room", missing[0]]
        faults.append(Unanswered(*row.at("capacity", text % {"count": len(missing), "codes": some(missing)})))
    _answer_calendar(term, answers)
    with suppress(BadFiles):
        check_courses(term)
    data = term.result() if blank_spaces else derive_spaces(term.result())
    name = base.name if base else term_name(source, answers)
    return Reading(
        replace(data, name=name),
        faults,
        [*source.asking.notes, *term.notes],
        term.origins,
        term.asks_m,
        term.asks_capacity,
        bool(missing),
        bool(answers.time_zone) or any(any(table.cells("time_zone")) for table in term.named("term")),
        asks_shared=term.asks_shared,
        questions=list((source.asking.questions | term.asking.questions).values()),
        tables=source.tables,
        read_into=term.read_into,
        reasons=term.left_out,
    )


def _answer_calendar(term: Assembly, answers: Answers) -> None:
    if answers.time_zone:
        term.set(time_zone=answers.time_zone)
    first, last = term.dates
    term.set(first_day=first, last_day=last)
    if (answers.first_day, answers.last_day) != (None, None) and first and last and last < first:
        term.faults.append(Fault(_("The last day is before the first.")))


def term_name(source: Source, answers: Answers) -> str:
    """What the term is called if these files make it."""
    written = (
        name for table in source.tables if table.name == "term" for name in sorted(table.cells("name"))
    )
    return (answers.name or next(filter(None, written), source.name))[:NAME_LENGTH]


def files_at(path: Path) -> tuple[list[File], str]:
    """With the name of the term that they would make."""
    path = Path(path)
    name = path.resolve().name.encode(errors="replace").decode()
    return load_files(path), name if path.is_dir() else PurePosixPath(name).stem


def open_path(path: Path, answers: Answers) -> Source:
    return open_files(*files_at(path), answers)


def read_term(path: Path) -> TermData:
    """A folder, a zip, a workbook, a single table, or an ITC or FET file. Blank spaces are derived."""
    reading = read_source(open_path(path, Answers()), Answers())
    if faults := reading.faults + [Fault(q.text) for q in reading.questions if q.is_needed]:
        raise BadFiles(faults)
    return reading.data


def is_itc(path: Path) -> bool:
    return Path(path).suffix.lower() in itc.SUFFIXES


def read_problem(path: Path) -> Problem:
    return itc.read_instance(Path(path)) if is_itc(path) else build_problem(read_term(path))

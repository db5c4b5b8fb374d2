"""Term data to tables, and tables to a folder, a zip or a workbook."""

import io
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from scheduling.exchange import fet
from scheduling.exchange.data import APPROVED, DAY_CODES, TermData, clock
from scheduling.exchange.sheets import XLSX_TYPE, csv_bytes, xlsx_bytes
from scheduling.exchange.tabular.cells import join, quote, quote_professor
from solver.rules import MEASURES, TIME

Cells = Sequence[object]
Tables = Mapping[str, Sequence[Cells]]
HEADERS = {
    "term": "name first_day last_day time_zone days",
    "periods": "start end",
    "rooms": "room building capacity type features space",
    "courses": "course name faculty space room_type students lectures blocks professors groups subject "
    "min_days needs_room counted",
    "professors": "professor name email max_days",
    "groups": "group name derived",
    "unavailable": "kind code day from to level",
    "room_requests": "course professor room feature reason comment",
    "pending_requests": "course professor room feature reason comment status",
    "pins": "course block day start room",
    "draft": "course day start end room block",
    "subjects": "subject name",
    "prerequisites": "subject requires",
    "transcripts": "student subject",
    "enrolments": "student course waived",
    "faculties": "faculty department",
    "holidays": "date name",
    "distant_buildings": "building far_from",
    "rules": "setting value",
}
FORMATS = {"xlsx": XLSX_TYPE, "zip": "application/zip", "fet": "application/xml"}
ALWAYS = ("term", "rooms", "courses")


def term_tables(data: TermData) -> dict[str, list[Cells]]:
    """Each table under its header. Optional tables with no rows are left out."""
    bodies = {name: list(rows) for name, rows in (_whole_term(data) | _things(data) | _records(data)).items()}
    return {
        name: [HEADERS[name].split(), *bodies[name]] for name in HEADERS if bodies[name] or name in ALWAYS
    }


def zip_bytes(tables: Tables) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, rows in tables.items():
            archive.writestr(f"{name}.csv", csv_bytes(rows))
    return content.getvalue()


def term_bytes(data: TermData, ending: str) -> bytes:
    if ending == "fet":
        return fet.export(data)
    return xlsx_bytes(term_tables(data)) if ending == "xlsx" else zip_bytes(term_tables(data))


def write_term(data: TermData, path: Path) -> None:
    """One file if the name ends as one of FORMATS, and otherwise a folder of CSV files."""
    path = Path(path)
    if (ending := path.suffix.lower()[1:]) in FORMATS:
        content = term_bytes(data, ending)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return
    tables = term_tables(data)
    path.mkdir(parents=True, exist_ok=True)
    for name, header in HEADERS.items():
        file = path / f"{name}.csv"
        # A table left by an earlier export would otherwise be read as part of this one.
        if name in tables or file.exists():
            file.write_bytes(csv_bytes(tables.get(name, [header.split()]), "utf-8"))


def _yes(value: bool) -> str:
    return "yes" if value else ""


def _whole_term(data: TermData) -> dict[str, Iterable[Cells]]:
    def setting(name: str, value: int) -> object:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return clock(value) if MEASURES[name] is TIME else value

    days = ";".join(DAY_CODES[day] for day in data.days)
    return {
        "term": [(data.name, data.first_day, data.last_day, data.time_zone, days)],
        "periods": ((clock(start), clock(end)) for start, end in data.periods),
        "holidays": data.holidays,
        "rules": ((name, setting(name, value)) for name, value in asdict(data.rules).items()),
        "distant_buildings": ((quote(one), quote(other)) for one, other in data.far_apart),
        "faculties": data.departments,
    }


def _things(data: TermData) -> dict[str, Iterable[Cells]]:
    sizes = Counter(code for course in data.courses for code in course.groups)
    requests = [
        (
            quote(r.course),
            quote_professor(r.professor),
            quote(r.room),
            join(r.features),
            r.reason,
            r.comment,
            r.status,
        )
        for r in data.requests
    ]
    return {
        "rooms": (
            (quote(r.code), quote(r.building), r.capacity, quote(r.type), join(r.features), quote(r.space))
            for r in data.rooms
        ),
        "courses": (
            (
                *(quote(c.code), c.name, c.faculty, quote(c.space), quote(c.room_type), c.students),
                sum(block.length for block in c.blocks),
                "+".join(str(block.length) for block in c.blocks),
                ";".join(map(quote_professor, c.professors)),
                *(join(c.groups), quote(c.subject), c.min_days),
                "" if c.needs_room else "no",
                c.students if c.counted else None,
            )
            for c in data.courses
        ),
        "professors": ((quote_professor(p.code), p.name, p.email, p.max_days) for p in data.professors),
        "groups": ((quote(g.code), g.name, sizes[g.code] if g.derived else None) for g in data.groups),
        "subjects": ((quote(s.code), s.name) for s in data.subjects),
        "prerequisites": ((quote(s.code), quote(code)) for s in data.subjects for code in s.requires),
        "unavailable": _marks(data),
        "room_requests": (row[:-1] for row in requests if row[-1] == APPROVED),
        "pending_requests": (row for row in requests if row[-1] != APPROVED),
        "pins": _pins(data),
        "draft": _draft(data),
    }


def _records(data: TermData) -> dict[str, Iterable[Cells]]:
    waived = set(data.records.waivers)
    return {
        "transcripts": ((quote(student), quote(subject)) for student, subject in data.records.transcripts),
        "enrolments": ((*map(quote, pair), _yes(pair in waived)) for pair in data.records.enrolments),
    }


def _marks(data: TermData) -> Iterator[Cells]:
    owners = [("all", "", data.marks)]
    for kind in ("professor", "group", "room", "course"):
        write = quote_professor if kind == "professor" else quote
        owners += [(kind, write(item.code), item.marks) for item in getattr(data, f"{kind}s")]
    for kind, code, marks in owners:
        for day, start, end, level in marks:
            yield kind, code, DAY_CODES[day], clock(start), clock(end), level


def _pins(data: TermData) -> Iterator[Cells]:
    for course in data.courses:
        for number, block in enumerate(course.blocks, start=1):
            time, room = block.pinned_time, block.pinned_room if course.needs_room else None
            if time or room:
                when = (DAY_CODES[time[0]], clock(time[1])) if time else ("", "")
                yield quote(course.code), number, *when, quote(room or "")


def _draft(data: TermData) -> Iterator[Cells]:
    """A block whose time is no longer in the week counts as unplaced."""
    index = {period.start: at for at, period in enumerate(data.periods)}
    for course in data.courses:
        for number, block in enumerate(course.blocks, start=1):
            if block.placed and block.placed.day in data.days and block.placed.start in index:
                day, start, room = block.placed
                if (last := index[start] + block.length - 1) < len(data.periods):
                    when = DAY_CODES[day], clock(start), clock(data.periods[last].end)
                    yield quote(course.code), *when, quote(room or ""), number

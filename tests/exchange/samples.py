"""Small synthetic files, and ways to read and to pack them."""

import io
import zipfile
from dataclasses import replace
from datetime import date
from xml.sax.saxutils import escape

from scheduling.exchange import data as plain
from scheduling.exchange.reading import open_files, read_source
from scheduling.exchange.sources.sheet import File
from scheduling.exchange.tabular.tables import Answers
from solver.problem import Period
from solver.rules import Rules
from tests.world import small_term

ROOMS = "room,building,capacity,type\n007,Ñ,30,classroom\nA2,A,50,classroom\n"
COURSES = (
    "course,name,students,lectures,blocks,professors,groups\n"
    'CAL,Cálculo,30,4,2+2,"Núñez, María;Peña-Ruiz",G1\n'
    "FIS,Física,45,3,3,Peña-Ruiz,G1;G2\n"
    "ART,Arte,12,2,1+1,,G2\n"
)
UNAVAILABLE = "kind,code,day,from,to,level\nprofessor,Peña-Ruiz,Mon;Wed,07:00,09:00,forbidden\n"
MEETINGS = (
    "NRC,Materia,Secc,Dia,Hora,Profesor,Salon\n"
    "101,Cálculo,001,L,0700-0859,PEREZ - LOPEZ JUAN,A1\n"
    "101,Cálculo,001,M,0700-0759,PEREZ - LOPEZ JUAN,A1\n"
    "102,Física,001,A,0900-1059,POR ASIGNAR,B2\n"
    "102,Física,001,J,0900-1059,POR ASIGNAR,B2\n"
)
# A term of 15 weeks with each feature of the wider model, and a legal draft.
WIDER = {
    "term": "name,first_day,last_day\nWider,2027-01-11,2027-04-23\n",
    "rooms": "room,capacity,type,shared\nA1,50,,\nA2,50,,\nL1,20,lab,\nField,500,field,yes\n",
    "patterns": (
        "pattern,days,start,end,penalty\n"
        "day,Mon;Wed;Fri,09:00,09:50,\nday,Mon;Wed;Fri,10:00,10:50,\nday,Tue;Thu,09:29,10:44,2\n"
    ),
    "courses": (
        "course,faculty,subject,room_type,blocks,part_of,kind,weeks,pattern,also,also_names,with_parent,"
        "needs_room,place\n"
        'BIO,Science,BIO1,,,,lecture,1-8,day,MED1;NUR1,";""Life; an outline""",,,\n'
        "HALL,,,,,BIO,,,,,,yes,,\n"
        "LAB,,,lab,2,BIO,lab,odd or even,,,,,,\n"
        "RUN,,,field,1,,,,,,,,,\n"
        "JUMP,,,field,1,,,,,,,,,\n"
        "WEB,,,,1,,,,,,,,no,https://example.org/web\n"
    ),
    "draft": (
        "course,day,start,end,room,weeks\n"
        "BIO,Tue,09:29,10:44,A1,1-8\nBIO,Thu,09:29,10:44,A1,1-8\n"
        "HALL,Tue,09:29,10:44,A2,1-8\nHALL,Thu,09:29,10:44,A2,1-8\n"
        "LAB,Fri,12:00,14:00,L1,even\n"
        "RUN,Mon,08:00,09:00,Field,\nJUMP,Mon,08:00,09:00,Field,\nWEB,Mon,08:00,09:00,,\n"
    ),
}
ITC = """Name: Toy
Courses: 2
Rooms: 1
Days: 2
Periods_per_day: 3
Curricula: 1
Constraints: 1

COURSES:
Alg t1 2 2 30
Geo t2 2 1 20

ROOMS:
R1 32

CURRICULA:
Q1 2 Alg Geo

UNAVAILABILITY_CONSTRAINTS:
Geo 0 0

END.
"""


def rich_term():
    """Every field differs from its default somewhere."""
    data = small_term("Rich")
    calculus, chemistry, writing = data.courses
    mark = (plain.Mark(5, 480, 540, plain.AVOID),)
    pinned = replace(calculus.blocks[0], pinned_time=(0, 540), pinned_room="A101")
    online = plain.BlockData(1, placed=plain.Placed(5, 600, None))
    return replace(
        data,
        days=(0, 1, 2, 3, 4, 5),
        periods=(*data.periods[:-1], Period(1270, 1315)),
        holidays=(plain.Holiday(date(2027, 2, 1), "Constitución"),),
        marks=(plain.Mark(2, 840, 900, plain.FORBIDDEN),),
        rules=Rules(
            gaps=3, lunch=7, max_days=8, travel=9, capacity_hard=True, lunch_from=750, professor_max_days=4
        ),
        far_apart=(("A", "B"),),
        departments=(("Engineering", "Sciences"),),
        rooms=(*data.rooms, plain.RoomData("007", 0, space="Spare", marks=mark)),
        professors=(*data.professors, plain.ProfessorData("Staff", max_days=2)),
        groups=(*data.groups, plain.GroupData("1.0", derived=True, marks=mark)),
        courses=(
            replace(calculus, blocks=(pinned, calculus.blocks[1]), min_days=1, marks=mark),
            replace(chemistry, counted=True, blocks=(*chemistry.blocks, plain.BlockData(1, None, "L1"))),
            writing,
            plain.CourseData("WEB", (online,), space="Spare", needs_room=False, professors=("Staff",)),
        ),
        requests=(
            *data.requests,
            plain.RequestData("WRIT-A", "P3", "A102", status=plain.PENDING, reason="=1+1\nsecond line"),
            plain.RequestData("WRIT-A", "", "A101", status=plain.REFUSED, comment="Too small"),
        ),
        records=plain.Records((("S1", "CAL1"),), (("S1", "WEB"), ("S2", "WEB")), (("S2", "WEB"),)),
    )


def as_bytes(content):
    return content if isinstance(content, bytes) else content.encode()


def source_of(files, answers=None):
    """`files` maps names to text or bytes. A name without an ending is a CSV file."""
    named = [File(name if "." in name else f"{name}.csv", as_bytes(text)) for name, text in files.items()]
    return open_files(named, "Sample", answers or Answers())


def reading_of(files, base=None, **answers):
    return read_source(source_of(files, Answers(**answers)), Answers(**answers), base)


def data_of(files, base=None, **answers):
    reading = reading_of(files, base, **answers)
    assert [str(fault) for fault in reading.faults] == []
    return reading.data


def faults_of(files, base=None, **answers):
    return [str(fault) for fault in reading_of(files, base, **answers).faults]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text, method)
    return content.getvalue()


def unzipped(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def ods_xml(sheets):
    """A cell that starts with < is XML already. Sheets end in empty repeats, as LibreOffice writes them."""

    def cell(text):
        if text.startswith("<"):
            return text
        lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in text.splitlines())
        return f"<table:table-cell>{lines}</table:table-cell>"

    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}{rest}</table:table-row>" for row in rows)
        + f'<table:table-row table:number-rows-repeated="1048000">{rest}</table:table-row></table:table>'
        for name, rows in sheets.items()
    )
    return f"<office:document-content>{tables}</office:document-content>"


def ods(sheets):
    return zipped({"content.xml": ods_xml(sheets)})


def write_folder(folder, **tables):
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_bytes(as_bytes(text))
    return folder

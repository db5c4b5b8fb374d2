"""Seeded timetables, written in each layout that offices use, with ordinary noise."""

import random
from itertools import product
from typing import NamedTuple

from scheduling.wording.names import fold
from tests.exchange.rendering import LEFT, UP, as_csv, as_xlsx

SUBJECTS = [
    "Álgebra lineal",
    "Química orgánica",
    "Taller de lectura",
    "Inglés II",
    "Diseño gráfico",
    "Ética",
    "Física 1",
    "Historia del arte",
    "Derecho civil",
    "Economía",
    "Redes",
    "Laboratorio de óptica",
    "Educación física",
    "Statistics",
]
PEOPLE = [
    "Ana Ruiz",
    "Núñez Peña, José",
    "Dra. Itzel Canul",
    "Wei Zhang",
    "Mtro. Eloy Barragán",
    "Okafor, Ngozi",
    "Luis de la Mora",
]
ROOMS = (("A1", "A2", "B1", "B2"), ("101", "102", "203", "204"), ("Aula 1", "Aula 2", "Aula 3", "Sala 4"))
GROUPS = (("1A", "1B", "3A"), ("IND-1A", "IND-2A", "SIS-1A"))
DAYS = (
    "Lunes Martes Miércoles Jueves Viernes",
    "Lun Mar Mié Jue Vie",
    "Monday Tuesday Wednesday Thursday Friday",
    "Mon Tue Wed Thu Fri",
)
HEADERS = {
    "nrc": ("NRC", "CRN"),
    "code": ("Clave", "Código"),
    "name": ("Materia", "Asignatura", "Title"),
    "group": ("Grupo", "Group"),
    "professor": ("Profesor", "Docente", "Instructor"),
    "room": ("Aula", "Salón", "Room"),
    "day": ("Día", "Days"),
    "time": ("Hora", "Horario", "Time"),
    "start": ("Inicio", "Start"),
    "end": ("Fin", "End"),
}
ABOUT = ("nrc", "name", "group", "professor")
TITLES = ("Universidad del Valle", "Horarios de clase", "Ciclo escolar 2027-1", "Facultad de Ciencias")
SLOTS = 7


class Meeting(NamedTuple):
    day: int
    start: int
    end: int
    room: str


class Course(NamedTuple):
    nrc: str
    code: str
    name: str
    group: str
    professor: str
    meetings: list[Meeting]


class Office:
    """One timetable, and the habits of whoever writes it down."""

    def __init__(self, seed, regular):
        self.random = pick = random.Random(seed)
        self.first, self.step = pick.choice(
            ((420, 60), (480, 60), (540, 60), (420, 50), (900, 60), (480, 90))
        )
        self.days = pick.choice(DAYS).split()
        self.case = pick.choice((str, str, str.upper, fold))
        self.headers = {column: self.case(pick.choice(names)) for column, names in HEADERS.items()}
        self.spelling, self.dash = pick.randrange(4), pick.choice(("-", " - ", " a ", "–"))
        self.courses = list(self._courses(regular))

    def _courses(self, regular):
        """A `regular` course has one time and one room on all its days."""
        pick, busy = self.random, set()
        rooms, subjects = pick.choice(ROOMS), pick.sample(range(len(SUBJECTS)), 4)
        groups = pick.choice(GROUPS)[: pick.randint(2, 3)]
        for number, (group, subject) in enumerate(product(groups, subjects), start=20101):
            professor, meetings, place = pick.choice(PEOPLE), [], None
            for day in sorted(pick.sample(range(5), pick.randint(1, 3))):
                if not (regular and place):
                    place = pick.randrange(SLOTS - 1), pick.randint(1, 2), pick.choice(rooms)
                slot, length, room = place
                held = set(product((group, professor, room), [day], range(slot, slot + length)))
                if busy.isdisjoint(held):
                    busy |= held
                    meetings.append(Meeting(day, self.minute(slot), self.minute(slot + length), room))
            if meetings:
                yield Course(
                    str(number), f"MAT{101 + subject}", SUBJECTS[subject], group, professor, meetings
                )

    def minute(self, slot):
        return self.first + slot * self.step

    def chance(self, share=0.5):
        return self.random.random() < share

    def clock(self, minute):
        hour, rest = divmod(minute, 60)
        twelve = f"{(hour - 1) % 12 + 1}:{rest:02} {'AM' if hour < 12 else 'PM'}"
        return (f"{hour:02}:{rest:02}", f"{hour}:{rest:02}", f"{hour:02}{rest:02}", twelve)[self.spelling]

    def hours(self, start, end):
        return (
            self.clock(start)
            + self.dash.replace(" a ", " to " if self.spelling == 3 else " a ")
            + self.clock(end)
        )

    def day(self, day):
        return self.case(self.days[day])

    def head(self, *columns):
        return [self.headers[column] for column in columns]

    def about(self, course, columns=ABOUT):
        return [getattr(course, column) for column in columns]

    def titles(self):
        return [[title] for title in self.random.sample(TITLES, self.random.randint(0, 2))]

    def noisy(self, header, body):
        """A list, from its header's rows and its own."""
        pick = self.random
        if self.chance():
            pick.shuffle(body)
        if self.chance():
            at = pick.choice((0, len(header[0])))
            extra = ["Observaciones", *[UP] * (len(header) - 1), *(pick.choice(("", "ok")) for _row in body)]
            rows = [[*row[:at], cell, *row[at:]] for row, cell in zip(header + body, extra, strict=True)]
            header, body = rows[: len(header)], rows[len(header) :]
        if self.chance(0.3):
            at = pick.randrange(1, len(body))
            body[at:at] = header
        return self.titles() + header + body

    def files(self, sheets):
        """As a workbook or as CSV files, with stray spaces and blank rows."""
        for rows in sheets.values():
            for row in rows:
                row[:] = [f" {c} " if c not in ("", LEFT, UP) and self.chance(0.05) else c for c in row]
            at = self.random.randrange(len(rows))
            if UP not in rows[at] and self.chance():
                rows.insert(at, [""])
        if self.chance():
            return {"horarios.xlsx": as_xlsx(sheets)}
        delimiter, encoding = self.random.choice(",;\t"), self.random.choice(("utf-8", "utf-8-sig", "utf-16"))
        return {f"{name}.csv": as_csv(rows, delimiter).encode(encoding) for name, rows in sheets.items()}

    def under_days(self, course, write, width=1):
        held = {meeting.day: write(meeting) for meeting in course.meetings}
        return [cell for day in range(5) for cell in held.get(day, [""] * width)]


def row_for_each_meeting(o):
    columns = o.random.choice((ABOUT, ("code", "name", "group", "professor")))
    is_split = o.chance()
    body = [
        [
            *o.about(c, columns),
            o.day(m.day),
            *(map(o.clock, m[1:3]) if is_split else [o.hours(*m[1:3])]),
            m.room,
        ]
        for c in o.courses
        for m in c.meetings
    ]
    return o.noisy([o.head(*columns, "day", *(("start", "end") if is_split else ("time",)), "room")], body)


def hours_under_days(o):
    body = [o.about(c) + o.under_days(c, lambda m: [f"{o.hours(*m[1:3])} {m.room}"]) for c in o.courses]
    return o.noisy([[*o.head(*ABOUT), *map(o.day, range(5))]], body)


def start_and_end_for_each_day(o):
    days = [f"{o.day(day)} {end}" for day in range(5) for end in o.head("start", "end")]
    body = [
        [*o.about(c), *o.under_days(c, lambda m: list(map(o.clock, m[1:3])), 2), c.meetings[0].room]
        for c in o.courses
    ]
    return o.noisy([[*o.head(*ABOUT), *days, *o.head("room")]], body)


def marks_under_days(o):
    body = [
        [
            *o.about(c),
            *o.under_days(c, lambda _m: ["X"]),
            *map(o.clock, c.meetings[0][1:3]),
            c.meetings[0].room,
        ]
        for c in o.courses
    ]
    return o.noisy(
        [[*o.head(*ABOUT), *o.random.choice(("MTWRF", "LMXJV")), *o.head("start", "end", "room")]], body
    )


def rooms_under_days(o):
    body = [
        [*o.about(c), *map(o.clock, c.meetings[0][1:3]), *o.under_days(c, lambda m: [m.room])]
        for c in o.courses
    ]
    return o.noisy([[*o.head(*ABOUT, "start", "end"), *map(o.day, range(5))]], body)


def days_and_times_in_a_cell(o):
    body = [
        [*o.about(c), "; ".join(f"{o.day(m.day)} {o.hours(*m[1:3])} {m.room}" for m in c.meetings)]
        for c in o.courses
    ]
    return o.noisy([[*o.head(*ABOUT), "Schedule"]], body)


def meeting_patterns(o):
    body = [
        [*o.about(c), "\n\n".join(f"{o.day(m.day)} | {o.hours(*m[1:3])} | {m.room}" for m in c.meetings)]
        for c in o.courses
    ]
    return o.noisy([[*o.head(*ABOUT), "Meeting Patterns"]], body)


def heading_rows(o):
    rows = [o.head(*ABOUT, "day", "time", "room")]
    for at, c in enumerate(o.courses):
        if at % 3 == 0:
            heading = f"DEPARTAMENTO {'ABCD'[at // 3]}"
            rows.append(o.random.choice(([heading, *[LEFT] * 6], ["", heading])))
        rows += [[*o.about(c), o.day(m.day), o.hours(*m[1:3]), m.room] for m in c.meetings]
    return o.titles() + rows


def two_row_header(o):
    upper = [cell for day in range(5) for cell in (o.day(day), LEFT, LEFT)]
    lower = [UP] * len(ABOUT) + o.head("start", "end", "room") * 5
    body = [o.about(c) + o.under_days(c, lambda m: [*map(o.clock, m[1:3]), m.room], 3) for c in o.courses]
    return o.noisy([o.head(*ABOUT) + upper, lower], body)


def numbered_meetings(o):
    ends = o.random.choice(((" 1", " 2", " 3"), ("1", "2", "3"), ("", " 2", " 3"), ("", "", "")))
    header = [name + end for end in ends for name in o.head("day", "start", "end", "room")]
    body = [
        o.about(c)
        + [cell for m in c.meetings for cell in (o.day(m.day), *map(o.clock, m[1:3]), m.room)]
        + [""] * (12 - 4 * len(c.meetings))
        for c in o.courses
    ]
    return o.noisy([o.head(*ABOUT) + header], body)


def _cells(o, kind):
    """By owner, day and slot. A cell names all but the grid's owner."""
    between, has_code = o.random.choice(("\n", "\n", " / ", " - ", "; ")), o.chance()
    shown = [column for column in ("group", "professor", "room") if column != kind]
    o.random.shuffle(shown)
    found = {}
    for c in o.courses:
        for m in c.meetings:
            facts = {"group": c.group, "professor": c.professor, "room": m.room}
            text = between.join([f"{c.code} {c.name}" if has_code else c.name, *map(facts.get, shown)])
            for start in range(m.start, m.end, o.step):
                found[facts[kind], m.day, (start - o.first) // o.step] = text
    return found


def _slots(o):
    is_range = o.chance(0.7)
    return [o.hours(o.minute(s), o.minute(s + 1)) if is_range else o.clock(o.minute(s)) for s in range(SLOTS)]


def _grids(o, kind, cells):
    """By owner, the title and the grid."""
    slots, is_across = _slots(o), o.chance(0.3)
    found = {}
    for owner in sorted({owner for owner, _day, _slot in cells}):
        rows = [[*o.head("time"), *map(o.day, range(5))]]
        rows += [
            [hours, *(cells.get((owner, day, s), "") for day in range(5))] for s, hours in enumerate(slots)
        ]
        if is_across:
            rows[0][0] = o.headers["day"]
            rows = list(map(list, zip(*rows, strict=True)))
        elif o.chance(0.3):
            rows.insert(o.random.randint(2, SLOTS), ["RECESO", *[LEFT] * 5])
        found[owner] = [[f"{o.headers[kind]}: {owner}"], *rows]
    return found


def _laid_out(o, grids):
    if o.chance(0.7):
        gap = o.random.randint(0, 2)
        return o.titles() + [row for rows in grids for row in (*rows, *([""] for _row in range(gap)))]
    width, height = len(grids[0][1]) + 1, max(map(len, grids))
    padded = [[row + [""] * (width - len(row)) for row in (*rows, *[[]] * height)[:height]] for rows in grids]
    return o.titles() + [[cell for rows in padded for cell in rows[at]] for at in range(height)]


def grids_on_a_sheet(o):
    kind = o.random.choice(("group", "group", "room", "professor"))
    return _laid_out(o, list(_grids(o, kind, _cells(o, kind)).values()))


def a_grid_on_each_tab(o):
    return {owner: o.titles() + rows[1:] for owner, rows in _grids(o, "group", _cells(o, "group")).items()}


def grids_of_each_kind(o):
    tabs = {"group": "Grupos", "room": "Aulas", "professor": "Profesores"}
    return {tab: _laid_out(o, list(_grids(o, kind, _cells(o, kind)).values())) for kind, tab in tabs.items()}


def grids_with_legends(o):
    short = o.random.choice(("code", "name"))
    cells = {
        (c.group, m.day, (start - o.first) // o.step): f"{getattr(c, short)}\n{m.room}"
        for c in o.courses
        for m in c.meetings
        for start in range(m.start, m.end, o.step)
    }
    grids, columns = _grids(o, "group", cells), ("code", "name", "professor")
    for group, rows in grids.items():
        rows += [[""], o.head(*columns), *(o.about(c, columns) for c in o.courses if c.group == group)]
    return o.titles() + [row for rows in grids.values() for row in rows]


def a_column_for_each(o):
    kind = o.random.choice(("group", "room"))
    cells, slots = _cells(o, kind), _slots(o)
    owners = sorted({owner for owner, _day, _slot in cells})
    rows = [
        [UP if s else o.day(day), hours, *(cells.get((owner, day, s), "") for owner in owners)]
        for day in range(5)
        for s, hours in enumerate(slots)
    ]
    return [*o.titles(), [*o.head("day", "time"), *owners], *rows]


REGULAR = (start_and_end_for_each_day, marks_under_days, rooms_under_days)
LAYOUTS = (
    *REGULAR,
    row_for_each_meeting,
    hours_under_days,
    days_and_times_in_a_cell,
    meeting_patterns,
    heading_rows,
    two_row_header,
    numbered_meetings,
    grids_on_a_sheet,
    a_grid_on_each_tab,
    grids_of_each_kind,
    grids_with_legends,
    a_column_for_each,
)


def written(layout, seed):
    """The courses, and the files that hold them."""
    office = Office(f"{layout.__name__} {seed}", layout in REGULAR)
    sheets = layout(office)
    return office.courses, office.files(sheets if isinstance(sheets, dict) else {"Hoja1": sheets})

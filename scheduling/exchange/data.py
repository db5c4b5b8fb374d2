"""A term as plain data: what files and the database are both read into.

Things refer to each other by code. A day is a weekday, 0 for Monday; a time is minutes after midnight.
Each field is stored in its model's field of the same name, and one with a Column is a column of its table.
"""

from dataclasses import dataclass, field, fields, replace
from datetime import date
from enum import Enum, auto
from typing import Annotated, Any, NamedTuple, get_args

from solver.errors import gettext_noop as _
from solver.problem import MAX_DAYS, Kind, Period
from solver.rules import Rules

DAY_CODES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DEFAULT_DAYS = (0, 1, 2, 3, 4)
DEFAULT_PERIODS = tuple(Period(hour * 60, hour * 60 + 60) for hour in range(7, 22))
FORBIDDEN, AVOID = "forbidden", "avoid"
PENDING, APPROVED, REFUSED = "pending", "approved", "refused"
CODE_LENGTH = 200
NAME_LENGTH = 300
MAX_SEATS = 100_000


class Cell(Enum):
    """How a value is read and written."""

    TEXT = auto()
    EMAIL = auto()
    NUMBER = auto()
    YES_NO = auto()
    CODE = auto()
    CODES = auto()
    ROOM_TYPE = auto()
    PROFESSORS = auto()


class Column(NamedTuple):
    """`low` and `high` bound a number. A blank cell means the field's default."""

    title: str
    cell: Cell = Cell.TEXT
    low: int = 0
    high: int = MAX_SEATS


_Name = Annotated[str, Column(_("Name"))]
_RoomType = Annotated[str, Column(_("Room type"), Cell.ROOM_TYPE)]
_Space = Annotated[str, Column(_("Space"), Cell.CODE)]


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


class Mark(NamedTuple):
    """Covers each period that it overlaps. It holds clock times so that it outlives a change of periods."""

    day: int
    start: int
    end: int
    level: str


class Placed(NamedTuple):
    day: int
    start: int
    room: str | None


class Booking(NamedTuple):
    """When a `course` of another `term` has the room or professor with `code`, by this term's clock."""

    kind: Kind
    code: str
    day: int
    start: int
    end: int
    term: str
    course: str


class Holiday(NamedTuple):
    day: date
    name: str


@dataclass(frozen=True, slots=True)
class RoomData:
    code: str
    capacity: Annotated[int, Column(_("Seats"), Cell.NUMBER)]
    building: Annotated[str, Column(_("Building"), Cell.CODE)] = ""
    type: _RoomType = ""
    features: Annotated[tuple[str, ...], Column(_("Features"), Cell.CODES)] = ()
    space: _Space = ""
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True, slots=True)
class ProfessorData:
    code: str
    name: _Name = ""
    email: Annotated[str, Column(_("E-mail"), Cell.EMAIL)] = ""
    max_days: Annotated[int | None, Column(_("Most teaching days"), Cell.NUMBER, 1, MAX_DAYS)] = None
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True, slots=True)
class GroupData:
    """`derived` groups were formed by mediation, which may replace them."""

    code: str
    name: _Name = ""
    derived: bool = False
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True, slots=True)
class SubjectData:
    code: str
    name: _Name = ""
    requires: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class BlockData:
    """`pinned_time` is (day, start). `placed` is its place in the draft; `key` its stored identity."""

    length: int
    pinned_time: tuple[int, int] | None = None
    pinned_room: str | None = None
    placed: Placed | None = None
    key: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class CourseData:
    """`students` is None until somebody enters it or mediation counts it; `counted` says which."""

    code: str
    blocks: tuple[BlockData, ...]
    name: _Name = ""
    faculty: Annotated[str, Column(_("Faculty"))] = ""
    space: _Space = ""
    room_type: _RoomType = ""
    students: Annotated[int | None, Column(_("Students"), Cell.NUMBER)] = None
    counted: bool = False
    professors: Annotated[tuple[str, ...], Column(_("Professors"), Cell.PROFESSORS)] = ()
    groups: Annotated[tuple[str, ...], Column(_("Groups"), Cell.CODES)] = ()
    subject: Annotated[str, Column(_("Subject"), Cell.CODE)] = ""
    min_days: Annotated[int | None, Column(_("Minimum days"), Cell.NUMBER, 0, MAX_DAYS)] = None
    needs_room: Annotated[bool, Column(_("Needs a room"), Cell.YES_NO)] = True
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True, slots=True)
class RequestData:
    course: str
    professor: str = ""
    room: str = ""
    features: tuple[str, ...] = ()
    # Often medical, so it stays out of anything that could be logged.
    reason: str = field(default="", repr=False)
    status: str = APPROVED
    comment: str = field(default="", repr=False)


@dataclass(frozen=True, slots=True)
class Records:
    """Student records: (student, subject passed), (student, course), and enrolments whose H4 is waived."""

    transcripts: tuple[tuple[str, str], ...] = ()
    enrolments: tuple[tuple[str, str], ...] = ()
    waivers: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class TermData:
    """Every code that is referred to is listed. `marks` are for everybody: the breaks.

    `bookings` are no part of the term: they are added to check or solve it, and never stored or exported.
    """

    name: _Name = ""
    first_day: date | None = None
    last_day: date | None = None
    time_zone: str = "UTC"
    days: tuple[int, ...] = DEFAULT_DAYS
    periods: tuple[Period, ...] = DEFAULT_PERIODS
    holidays: tuple[Holiday, ...] = ()
    marks: tuple[Mark, ...] = ()
    rules: Rules = field(default_factory=Rules)
    far_apart: tuple[tuple[str, str], ...] = ()
    # (faculty, its department)
    departments: tuple[tuple[str, str], ...] = ()
    rooms: tuple[RoomData, ...] = ()
    professors: tuple[ProfessorData, ...] = ()
    groups: tuple[GroupData, ...] = ()
    subjects: tuple[SubjectData, ...] = ()
    courses: tuple[CourseData, ...] = ()
    requests: tuple[RequestData, ...] = ()
    records: Records = field(default_factory=Records, repr=False)
    bookings: tuple[Booking, ...] = field(default=(), repr=False)


# What has a code, by the name of its table and of its field in TermData.
THINGS: dict[str, Any] = {
    "rooms": RoomData,
    "professors": ProfessorData,
    "groups": GroupData,
    "subjects": SubjectData,
    "courses": CourseData,
}
# The fields of TermData that are not in the term's own row.
APART = (*THINGS, "holidays", "departments", "requests", "records", "bookings")


def columns_of(kind: Any) -> dict[str, Column]:
    return {f.name: note for f in fields(kind) for note in get_args(f.type) if isinstance(note, Column)}


def unsolved(data: TermData) -> TermData:
    """Without its draft."""
    courses = (replace(c, blocks=tuple(replace(b, placed=None) for b in c.blocks)) for c in data.courses)
    return replace(data, courses=tuple(courses))

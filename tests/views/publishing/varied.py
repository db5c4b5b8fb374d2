"""The small term with weeks, patterns, parts, a second room, other codes and shared places."""

from dataclasses import replace
from datetime import date

from scheduling.exchange.data import (
    BlockData,
    CourseData,
    Holiday,
    Listing,
    PatternData,
    PatternRow,
    Placed,
    RoomData,
)
from tests.world import FRI, MON, THU, TUE, WED, block, small_term

LINK = "https://meet.example.org/j/1?a=1&b=2"
# From a Wednesday to a Tuesday, in 17 weeks. The clocks change in week 9.
FIRST, LAST, HOLIDAY = date(2027, 1, 13), date(2027, 5, 4), date(2027, 2, 1)
THRICE, TWICE = PatternRow((MON, WED, FRI), 550, 600), PatternRow((TUE, THU), 570, 645)


def at_row(row, room="A101"):
    return [Placed(day, row.start, room).having(row.end) for day in row.days]


def course(code, name, *blocks, **more):
    values = {"space": "Classrooms", "students": 9, "professors": ("P1",), "groups": ("G1",)} | more
    return CourseData(code, blocks, name, "Engineering", **values)


def varied_term():
    data = small_term()
    even = BlockData(2, placed=Placed(MON, 720, "A101").having(None, "even"))
    others = {"professors": ("P2",), "groups": ("G2",)}
    return replace(
        data,
        first_day=FIRST,
        last_day=LAST,
        time_zone="America/Tijuana",
        holidays=(Holiday(HOLIDAY, "Constitution"),),
        rooms=(*data.rooms, RoomData("Field", 99, space="Classrooms", shared=True)),
        professors=tuple(replace(each, marks=()) for each in data.professors),
        patterns=(PatternData("Standard", (THRICE, TWICE)),),
        requests=(),
        courses=(
            course(
                "STAT",
                "Statistics",
                *(BlockData(1, placed=at) for at in at_row(THRICE)),
                meeting_pattern="Standard",
                any_shape=True,
                also=(Listing("ECON", "Econometrics"),),
            ),
            course("ODD", "Drawing", block(2, MON, 12, "A101"), weeks="odd"),
            course("EITHER", "Ethics", even, weeks="odd|even"),
            course("BIO", "Biology", block(2, TUE, 14, "A101"), kind="lecture"),
            course(
                "BIO-2",
                "",
                block(2, TUE, 14, "A102"),
                part_of="BIO",
                with_parent=True,
                professors=("P1", "P3"),
            ),
            course(
                "BIO-L1",
                "",
                block(2, WED, 14, "L1"),
                part_of="BIO",
                kind="lab",
                space="Labs",
                weeks="1;3;5-7",
            ),
            course(
                "WEB",
                "Web",
                block(1, THU, 16, None),
                needs_room=False,
                place=f"<b>Live</b> {LINK}",
                weeks="9-17",
            ),
            course("RUN", "Running", block(2, FRI, 12, "Field")),
            course("JUMP", "Jumping", block(2, FRI, 12, "Field"), **others),
        ),
    )

"""Reading and upsetting the draft of tests.world, and one with patterns, parts and weeks."""

from dataclasses import replace
from itertools import zip_longest

from scheduling.domain import saving
from scheduling.domain.drafting import manual
from scheduling.domain.snapshot import term_data
from scheduling.exchange.data import (
    FORBIDDEN,
    BlockData,
    CourseData,
    Listing,
    PatternData,
    PatternRow,
    Placed,
    RoomData,
)
from tests.world import FRI, MON, THU, TUE, WED, small_term


def key(term, course, position=0):
    return str(term.courses.get(code=course).blocks.get(position=position).uid)


def where(term, course):
    return [block.placed for c in term_data(term).courses if c.code == course for block in c.blocks]


def at(day, hour, room):
    return Placed(day, hour * 60, room)


def step(term, course, after, position=0):
    return manual.Step(key(term, course, position), where(term, course)[position], after)


def forbid(term, professor, *days):
    row = term.professors.get(code=professor)
    row.marks = [*row.marks, *([day, 0, 1440, FORBIDDEN] for day in days)]
    saving.save(row, None)


def meeting(day, start, end, room):
    return Placed(day, start, room).having(end)


def varied_term():
    """History has a pattern, another code, a second room, and a lab in odd or even weeks."""

    def course(code, name, *places, lengths=(1,), **fields):
        blocks = tuple(BlockData(length, placed=place) for length, place in zip_longest(lengths, places))
        return CourseData(code, blocks, name, "Engineering", "All", students=20, **fields)

    def history(code, room, **fields):
        places = (meeting(day, 540, 615, room) for day in (MON, WED))
        pattern = {"meeting_pattern": "Standard", "any_shape": True, "lengths": (1, 1, 1)}
        return course(code, "History", *places, room_type="classroom", **pattern, **fields)

    rows = (
        PatternRow((MON, WED), 540, 615),
        PatternRow((MON, WED), 750, 825),
        PatternRow((TUE, THU), 630, 705),
        PatternRow((MON, WED, FRI), 900, 950),
        PatternRow((TUE, THU), 1080, 1155),
        PatternRow((THU,), 1080, 1250),
    )
    lab = {"part_of": "HIST", "kind": "lab", "weeks": "odd|even", "room_type": "lab"}
    online = {"needs_room": False, "place": "https://meet.example.org/web"}
    return replace(
        small_term("Varied"),
        rooms=(
            RoomData("A1", 30, type="classroom", space="All"),
            RoomData("A2", 40, type="classroom", space="All"),
            RoomData("L1", 24, type="lab", space="All"),
            RoomData("Field", 200, type="field", space="All", shared=True),
        ),
        patterns=(PatternData("Standard", rows),),
        courses=(
            history("HIST", "A1", professors=("P2",), groups=("G1",), also=(Listing("POL-7", "Politics"),)),
            history("HIST-2", "A2", part_of="HIST", with_parent=True),
            course("HIST-L", "Archives", at(TUE, 14, "L1").having(weeks="odd"), **lab),
            course("OPT", "Optics", at(THU, 14, "L1"), weeks="odd", room_type="lab"),
            course("WEB", "Web design", at(WED, 13, None), groups=("G1",), **online),
            course("RUN", "Running", at(FRI, 8, "Field"), room_type="field"),
            course("JUMP", "Jumping", at(FRI, 10, "Field"), room_type="field"),
        ),
        requests=(),
    )

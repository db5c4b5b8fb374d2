"""A small term with every way to describe a course, and the steps that its tests share."""

import re
from dataclasses import replace
from datetime import date

from scheduling.domain.snapshot import term_data
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import BlockData, CourseData, Listing, PatternData, PatternRow, Placed, RoomData
from tests.world import FRI, MON, THU, TUE, WED, small_term

THRICE = tuple(PatternRow((MON, WED, FRI), start, start + 50) for start in (840, 900))
TWICE = (PatternRow((TUE, THU), 840, 915), PatternRow((TUE, THU), 930, 1005, 2))


def at(day, start, room, length=1, end=None, weeks="", pinned=False):
    pin = {"pinned_time": (day, start), "pinned_end": end, "pinned_weeks": weeks} if pinned else {}
    return BlockData(length, placed=Placed(day, start, room).having(end, weeks), **pin)


def varied_term(name="Varied"):
    """It has 16 weeks, and a legal draft."""

    def course(code, *blocks, **fields):
        return CourseData(code, blocks, faculty="Engineering", space="Classrooms", students=10, **fields)

    def twice(room, **more):
        return [at(day, 840, room, 2, 915, **more) for day in (TUE, THU)]

    plain = small_term(name)
    spare, also = BlockData(1), (Listing("MAT-9", "Logic"),)
    courses = (
        # Before its parent, as a file may have it.
        course("TT-2", *twice("A102"), part_of="TT", with_parent=True, meeting_pattern="Twice"),
        course("TT", *twice("A101", pinned=True), meeting_pattern="Twice", also=also),
        course(
            "TT-LAB",
            at(FRI, 480, None),
            part_of="TT",
            kind="lab",
            needs_room=False,
            place="https://example.org/l",
        ),
        course(
            "ANY",
            at(TUE, 930, "A101", 1, 1005),
            spare,
            at(THU, 930, "A101", 1, 1005),
            meeting_pattern="Any",
            any_shape=True,
        ),
        course("FIRST", at(MON, 1080, "A101"), weeks="1-8"),
        course("SECOND", at(MON, 1080, "A101"), weeks="9-16"),
        course("ODD", at(TUE, 1080, "A101"), weeks="odd"),
        course("EITHER", at(TUE, 1080, "A101", weeks="even", pinned=True), weeks="odd|even"),
        course("LATE", at(WED, 1080, "Field"), weeks="15-16"),
        course("SOME", at(WED, 1080, "Field", weeks="12-16", pinned=True), weeks="1-5|12-16"),
    )
    return replace(
        plain,
        last_day=date(2027, 4, 30),
        rooms=(*plain.rooms, RoomData("Field", 200, type="field", space="Classrooms", shared=True)),
        patterns=(PatternData("Twice", TWICE), PatternData("Any", THRICE + TWICE)),
        courses=plain.courses + courses,
    )


def courses_of(term):
    return {course.code: course for course in term_data(term).courses}


def places(course):
    return [block.placed.in_full() for block in course.blocks if block.placed]


def words(page):
    return " ".join(re.sub("<[^>]+>", " ", page).split())


def agree(office, route, *arguments, **data):
    """Returns the words of the page that asked, which must have saved nothing."""
    before = term_data(office.term)
    page = office.post(route, *arguments, **data)
    assert term_data(office.term) == before
    agreed = re.search(r'name="agreed" value="(\w+)"', page)[1]
    assert "is saved." in office.post(route, *arguments, agreed=agreed, **data)
    state = state_of(office.term)
    assert not state.report.hard
    assert office.term.placements.count() == sum(map(bool, state.draft))
    return words(page)

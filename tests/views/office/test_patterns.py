import re
from itertools import combinations

import pytest
from django.utils import translation

from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import FORBIDDEN, Mark, PatternRow
from scheduling.exchange.tabular.days import parse_days, settle_m
from scheduling.exchange.usual import ready_made
from scheduling.forms.office.patterns import PAGE_ROWS
from scheduling.models import Term
from scheduling.wording.patterns import days_text
from solver.problem import Period, Week
from tests.views.office.varied import agree, courses_of, places, words
from tests.world import FRI, MON, THU, TUE, WED


def typed(code, *rows, **more):
    """Each row is like "Tue Thu,14:00,15:15,2"."""
    names = ("days", "start", "end", "penalty", "remove")
    cells = (zip(names, row.split(","), strict=False) for row in rows)
    return {"code": code, **more} | {f"row{n}-{name}": v for n, row in enumerate(cells, 1) for name, v in row}


def as_shown(page):
    return dict(re.findall(r'name="(row\d+-\w+|code|seen)" value="([^"]*)"', page))


def pk(office, code):
    return office.term.patterns.get(code=code).pk


def test_a_pattern_is_added_at_any_minute_with_history(office):
    rows = ("MWF,9:05,9:55", "martes y jueves,2pm,15:15,3", "Mon,7,8,,on", ",,")
    assert "Bells is saved" in office.post("pattern_new", **typed("Bells", *rows))
    assert office.term.patterns.get().get_rows() == (
        ((MON, WED, FRI), 545, 595, 0),
        ((TUE, THU), 840, 915, 3),
    )
    assert "Tue/Thu 14:00–15:15 (penalty 3)" in office.get("history").text
    assert "already a pattern called" in office.post("pattern_new", **typed("Bells", *rows))
    office.client.cookies["django_language"] = "es"
    assert "Mar/Jue 14:00–15:15" in office.get("history").text


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        (
            "Fri Sat,9:00,9:50",
            "Row 2: Fri/Sat 09:00–09:50 fits no open time: the term has no classes on Sat.",
        ),
        ("Mon,21:30,22:20", "Row 2: Mon 21:30–22:20 fits no open time: it is outside the periods"),
        ("Wed,11:50,12:10", "Row 2: Wed 11:50–12:10 fits no open time: it falls in a break."),
        ("Mon,10:00,9:00", "Row 2: Mon 10:00–09:00 must end after it starts."),
        ("Mon,9:00,9:50,4", "Row 2: Mon 09:00–09:50 (penalty 4) is in the list twice."),
        ("<b>,9:00,9:50", "Row 2: Days: “&lt;b&gt;” is not a day"),
        (";,9:00,9:50", "Row 2: Days: A time of a pattern needs its days."),
        ("Mon,9:00,,", "Row 2: Ends: This field is required."),
        ("Mon,10:00,11:00,-1", "Row 2: Penalty: Ensure"),
    ],
)
def test_a_wrong_row_is_named_and_the_typing_kept(office, row, complaint):
    Term.objects.update(marks=[[WED, 720, 780, FORBIDDEN]])
    page = office.post("pattern_new", **typed("Bells", "Mon,9:00,9:50", row))
    assert complaint in page
    assert as_shown(page)["row2-start"] == row.split(",")[1]
    assert not office.term.patterns.exists()


def test_a_run_of_rows_is_filled_in_and_then_saved(office):
    assert "needs at least one time" in office.post("pattern_new", **typed("Bells", ",,"))
    run = {"run-days": [TUE, THU], "run-start": "8", "run-end": "12:30", "run-minutes": 75, "run-pause": 15}
    page = office.post("pattern_new", **typed("Bells", "Tue Thu,9:30,10:45,1", ",,"), **run)
    assert "not saved yet" in page
    assert not office.term.patterns.exists()
    office.post("pattern_new", **as_shown(page))
    assert [row[1:] for row in office.term.patterns.get().get_rows()] == [
        (480, 555, 0),
        (570, 645, 1),
        (660, 735, 0),
    ]
    singly = as_shown(office.post("pattern_new", **run | {"run-singly": "on"}))
    assert (singly["row1-days"], singly["row6-days"], singly["row7-days"]) == ("Tue", "Thu", "")
    assert "No class fits" in office.post("pattern_new", **run | {"run-end": "9"})
    assert "Add fewer" in office.post(
        "pattern_new", **run | {"run-end": "22", "run-minutes": 5, "run-pause": 0, "run-singly": "on"}
    )


@pytest.mark.parametrize("language", ["en", "es"])
def test_a_long_pattern_is_edited_a_page_at_a_time(office, language):
    office.client.cookies["django_language"] = language
    rows = [[[day], start, start + 50, 0] for day in range(5) for start in range(420, 1260, 20)]
    key = office.term.patterns.create(code="Long", rows=rows).pk
    url = f"{office.url('pattern_edit', key)}?page=2"
    office.client.post(url, as_shown(office.client.get(url).text) | {"row1-remove": "on"})
    assert office.term.patterns.get().rows == rows[:PAGE_ROWS] + rows[PAGE_ROWS + 1 :]


def test_a_ready_made_pattern_is_one_click(office):
    assert "Tue/Thu: 75 minutes, at 10 times from 07:00 to 20:30" in office.get("patterns").text
    assert "Tue-Thu 75 is saved" in office.post("pattern_ready_made", set="twice-75")
    assert office.term.patterns.get().get_rows()[1] == PatternRow((TUE, THU), 510, 585)
    assert 'value="twice-75"' not in office.get("patterns").text
    assert "already a pattern" in office.post("pattern_ready_made", set="twice-75")
    assert "has no time within" in office.post("pattern_ready_made", set="other")


def test_ready_made_patterns_fit_the_week():
    mornings = Week((0, 1, 2, 3, 6), tuple(Period(start, start + 60) for start in range(510, 750, 60)))
    with translation.override("en"):
        offered = ready_made(mornings, [Mark(6, 570, 630, FORBIDDEN)])
    assert "evening-170" not in offered
    assert offered["thrice-50"].code == "Sun-Tue-Thu 50"
    assert [row[:2] for row in offered["thrice-50"].rows] == [((1, 3, 6), start) for start in (510, 630, 690)]


def test_renaming_and_adding_a_row_ask_nothing_and_spare_a_flagged_course(varied):
    varied.term.rooms.filter(code="A101").update(marks=[[TUE, 840, 900, FORBIDDEN]])
    before, key = courses_of(varied.term), pk(varied, "Twice")
    shown = as_shown(varied.get("pattern_edit", key).text)
    edit = shown | {"code": "TR", "row3-days": "Mon Wed", "row3-start": "8", "row3-end": "9:15"}
    assert "TR is saved" in varied.post("pattern_edit", key, **edit)
    assert courses_of(varied.term)["TT"].blocks == before["TT"].blocks
    assert "admin changed TR while you were editing" in varied.post("pattern_edit", key, **shown)
    assert [
        (row.record.code, row.record.course_count) for row in varied.get("patterns").context["table"].page
    ] == [("Any", 1), ("TR", 2)]


def test_places_and_pins_follow_a_row_that_ends_at_another_time(varied):
    page = agree(varied, "pattern_edit", pk(varied, "Twice"), **typed("Twice", "Tue Thu,14:00,15:00"))
    assert "From blocks of 2+2 periods to 1+1, as their pattern now has them: TT, TT-2" in page
    assert "end at another time: TT, TT-2" in page
    course = courses_of(varied.term)["TT"]
    assert places(course) == [(TUE, 840, "A101"), (THU, 840, "A101")]
    assert [(block.length, block.pinned_end) for block in course.blocks] == [(1, 900)] * 2
    assert varied.term.changes.filter(kind="course").count() == 2


def test_a_row_that_grows_into_another_course_gives_way(varied):
    page = agree(varied, "pattern_edit", pk(varied, "Twice"), **typed("Twice", "Tue Thu,14:00,15:45"))
    assert "These lose places in the draft: TT " in page
    assert len(places(courses_of(varied.term)["ANY"])) == 2


def test_a_removed_row_takes_its_places_and_pins(varied):
    page = agree(varied, "pattern_edit", pk(varied, "Twice"), **typed("Twice", "Tue Thu,15:30,16:45"))
    assert "These lose places in the draft: TT, TT-2 These lose a fixed time: TT " in page
    assert not any(block.pinned_time or block.placed for block in courses_of(varied.term)["TT"].blocks)


def test_a_course_of_any_shape_keeps_its_place_as_its_blocks_follow(varied):
    before = places(courses_of(varied.term)["ANY"])
    for more, lengths in (((), [2, 2]), (("Mon to Thu,8:00,8:40",), [1] * 4)):
        varied.post("pattern_edit", pk(varied, "Any"), **typed("Any", "Tue Thu,15:30,16:45", *more))
        course = courses_of(varied.term)["ANY"]
        assert ([block.length for block in course.blocks], places(course)) == (lengths, before)
        assert not state_of(varied.term).report.unplaced


def test_no_course_is_left_without_a_time(varied):
    page = varied.post("pattern_edit", pk(varied, "Twice"), **typed("Twice", "Mon,18:00,20:50"))
    assert "would have no time left that suits TT-2 and TT" in page
    assert len(varied.term.patterns.get(code="Twice").rows) == 2


def test_only_an_unused_pattern_is_deleted(varied):
    assert "it is the pattern of TT and TT-2" in varied.post("pattern_delete", pk(varied, "Twice"))
    varied.term.courses.filter(code="ANY").delete()
    assert "Any is deleted" in varied.post("pattern_delete", pk(varied, "Any"))
    assert "Mon/Wed/Fri 14:00–14:50" in words(varied.get("history").text)
    assert varied.term.patterns.get().code == "Twice"


@pytest.mark.parametrize("language", ["en", "es"])
def test_days_are_read_back_as_the_editor_writes_them(language):
    with translation.override(language):
        for days in (days for count in range(1, 8) for days in combinations(range(7), count)):
            text = days_text(days)
            assert tuple(parse_days(text, settle_m([text]))) == days

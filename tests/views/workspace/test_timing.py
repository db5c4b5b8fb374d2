"""Weeks and patterns in the course form, and what they do to pins, places and hours."""

from django.utils import translation

from scheduling.domain.entry.availability import needed_periods, placed_cells
from scheduling.domain.entry.flagging import check_courses
from scheduling.domain.history import lines_of
from scheduling.exchange.preview import describe
from scheduling.models import Block, Change, Term
from tests.domain.test_importing import plan_of, run
from tests.views.workspace.steps import key, text_of
from tests.views.workspace.varied import LATE, add_pattern, errors, pins, places, put
from tests.world import FRI, MON, THU, TUE, WED


def test_weeks_are_chosen_or_typed_and_show_their_dates(owner, world):
    course = world.term.courses.filter(code="CHEM-A")
    assert '<details class="more" open' not in owner.read("course_edit", course.get().pk)
    assert "Weeks 10–17: 15 Mar – 7 May." in owner.check_course("CHEM-A", weeks_choice="10-17")
    assert "Even weeks: from each of 18 Jan, 1 Feb," in owner.check_course("CHEM-A", weeks_choice="odd|even")
    owner.edit_course("CHEM-A", weeks_choice="list", weeks_list="1 to 4, 6")
    owner.edit_course("CHEM-A", students=21)
    assert course.get().weeks == "1-4;6"
    assert "Weeks 1–4, 6: 11 Jan – 5 Feb, 15 Feb – 19 Feb." in owner.read("course_edit", course.get().pk)
    assert "<del>every week</del> → <ins>weeks 1–4, 6</ins>" in owner.read("history")
    for typed, error in (("12-18", "Week 18 is past the end"), ("soon", "not a list"), ("", "which weeks")):
        assert error in errors(owner.edit_course("CHEM-A", weeks_list=typed))["weeks_list"]


def test_courses_in_other_weeks_do_not_clash_until_an_edit_makes_them(owner, world):
    term = world.term
    owner.edit_course("CAL1-A", weeks_choice="odd")
    owner.add_course(weeks_choice="even")
    put(term, "NEW-A", (MON, 540, "A101"))
    assert not check_courses(term, term.courses.all())
    assert "CAL1-A" in owner.check_course("NEW-A", weeks_choice="1-9")
    # It stays in the even weeks, though the odd ones are the first choice.
    owner.edit_course("NEW-A", weeks_choice="odd|even")
    assert places("NEW-A") == [(MON, 540, None, "even")]
    assert not check_courses(term, term.courses.all())
    assert "flagged until" in text_of(owner.edit_course("NEW-A", weeks_choice="", follow=True))
    assert places("NEW-A") == [(MON, 540, None, "")]


def test_a_room_is_contested_to_the_minute_and_a_shared_one_never(owner, world):
    term = world.term
    pattern = add_pattern(term, rows=[[[TUE], 840, 915, 0], [[TUE], 915, 990, 0], [[TUE], 890, 965, 0]])
    for code, start in (("ONE", 840), ("TWO", 915)):
        owner.add_course(code=code, meeting_pattern=pattern)
        put(term, code, (TUE, start, "A101", start + 75))
    one = term.courses.filter(code="ONE")
    assert not check_courses(term, one)
    assert placed_cells(term.rooms.get(code="A101"))[TUE, 900] == ["ONE", "TWO"]
    term.placements.filter(start=915).update(start=890, end=965)
    assert [flag.courses for flag in check_courses(term, one)] == [{"ONE", "TWO"}]
    term.rooms.update(shared=True)
    assert not check_courses(term, one)


def test_a_pattern_sets_the_blocks_and_its_pins_and_places_outlive_a_save(owner, world):
    term, pattern = world.term, add_pattern(world.term)
    owner.add_course(meeting_pattern=pattern, lectures=9, blocks="x", fixed_row=LATE, weeks_choice="odd|even")
    course = term.courses.get(code="NEW-A")
    assert (course.pattern, course.any_shape) == ("1+1+1", True)
    assert pins("NEW-A") == [(TUE, 930, 1005, ""), (THU, 930, 1005, "")]
    opened = owner.open_course("NEW-A")
    assert opened["fixed_row"] == LATE
    put(term, "NEW-A", *((day, 930, "A101", 1005, "even") for day in (TUE, THU)))
    Block.objects.filter(course=course, pinned_day__isnull=False).update(pinned_weeks="even")
    owner.post("course_edit", course.pk, data=opened | {"shape": "2+2", "name": "New"})
    assert term.courses.get(name="New").pattern == "2+2"
    assert pins("NEW-A") == places("NEW-A") == [(day, 930, 1005, "even") for day in (TUE, THU)]
    assert not check_courses(term, [course])

    plain = {"meeting_pattern": "", "lectures": 2, "blocks": "2", "fixed": [""]}
    assert "takes 1 block of NEW-A out of the draft" in owner.check_course("NEW-A", **plain)
    page = text_of(owner.edit_course("NEW-A", follow=True, **plain))
    assert all(text in page for text in ("out of the draft", "takes off the fixed times", "flagged until"))
    assert not pins("NEW-A")


def test_a_pattern_that_fits_no_open_time_is_an_error_of_its_field(owner, world):
    term, pattern = world.term, add_pattern(world.term)
    night = add_pattern(term, "Night", [[[MON], 1320, 1400, 0]])
    assert "within the term's days" in errors(owner.add_course(meeting_pattern=night))["meeting_pattern"]
    assert (
        "has the blocks 4" in errors(owner.add_course(meeting_pattern=pattern, shape="4"))["meeting_pattern"]
    )
    assert "fixed_row" in errors(owner.add_course(meeting_pattern=pattern, shape="3", fixed_row=LATE))
    # P1 is never free on Friday.
    assert "No problems" in owner.check_course("CAL1-A")
    term.placements.all().delete()
    assert "Must be mended" in owner.check_course("CAL1-A", meeting_pattern=pattern, shape="1+1+1")
    assert "No problems" in owner.check_course("CAL1-A", meeting_pattern=pattern)
    Term.objects.update(marks=[[WED, 1200, 1260, "forbidden"]])
    assert "in a break" in errors(owner.add_course(meeting_pattern=pattern, shape="3"))["meeting_pattern"]
    assert term.courses.count() == 3


def test_hours_are_those_of_the_busiest_week_without_spare_blocks(owner, world):
    term = world.term
    pattern = add_pattern(term, rows=[[[MON, WED, FRI], 840, 890, 0], [[TUE], 840, 950, 0]])
    group = term.groups.create(code="G9")
    for code, weeks in (("A", "1-9"), ("B", "10-17")):
        owner.add_course(code=code, groups=[group.pk], blocks="4", weeks_choice=weeks)
    owner.add_course(groups=[group.pk], meeting_pattern=pattern)
    assert needed_periods(group) == 4 + 2
    put(term, "NEW-A", *((day, 840, "A101", 890) for day in (MON, WED, FRI)))
    assert needed_periods(group) == 4 + 3
    assert "Hours needed: 11 " in owner.check_course("B", weeks_choice="9-17")
    row = owner.get("groups", q="G9").context["table"].paginated_rows[0]
    assert row.get_cell("needed") == 7


def test_a_bulk_edit_gives_weeks_and_a_pattern(owner, world):
    term, pattern = world.term, add_pattern(world.term)
    both = [key(term.courses, code) for code in ("CAL1-A", "CHEM-A")]
    Block.objects.filter(course__code="CHEM-A").update(pinned_day=MON, pinned_start=660)
    response = owner.post("courses_edit", data={"meeting_pattern": pattern, "blocks": "5"}, course=both)
    assert "CAL1-A: No time of the pattern" in text_of(response)
    data = {"meeting_pattern": pattern, "weeks_choice": "odd"}
    page = text_of(owner.post("courses_edit", data=data, course=both, follow=True))
    assert "takes off the fixed times of CHEM-A" in page
    assert term.courses.filter(weeks="odd", any_shape=True, meeting_pattern=pattern).count() == 2
    owner.post("courses_edit", data={"meeting_pattern": "none", "weeks_choice": "all"}, course=both)
    assert term.courses.filter(weeks="", any_shape=False, meeting_pattern=None).count() == 3


def test_history_words_patterns_listings_and_pins():
    rows = [[[MON, WED], 540, 590, 0], [[FRI], 540, 590, 0]]
    edited = {"rows": [rows, [rows[0], [[TUE, THU], 540, 615, 2]]]}
    course = {
        "also": [[], [["H-1", "History"]]],
        "fixed_times": [[], [[0, MON, 540, 590, "odd"]]],
        "with_parent": [None, False],
    }

    def told(kind, values):
        return [line[:3] for line in lines_of(Change(kind=kind, values=values))]

    assert told("pattern", edited) == [("Times", "Fri 09:00–09:50", "Tue/Thu 09:00–10:15 (penalty 2)")]
    assert told("course", course) == [
        ("Also listed as", "", "History (H-1)"),
        ("Fixed times", "", "block 1 on Mon 09:00–09:50 (odd weeks)"),
    ]
    with translation.override("es"):
        assert told("pattern", {"rows": [None, [[[MON, WED], 540, 590, 0]]]})[0][2] == "Lun/Mié 09:00–09:50"


def test_an_imported_pattern_is_worded_as_a_typed_one(world):
    files = {"patterns": "pattern,days,start,end,penalty\nBells,Mon;Wed,09:00,09:50,2\n"}
    (line,) = describe(plan_of(files, world.term).differences, {})
    run(files, world.term)
    told = lines_of(Change.objects.get(kind="pattern"))
    assert [line.values[0][2]] == [each.new for each in told] == ["Mon/Wed 09:00–09:50 (penalty 2)"]

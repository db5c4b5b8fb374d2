"""What other dates, another week and a copy do to weeks, patterns and shared rooms."""

from dataclasses import asdict, replace

from scheduling.domain.entry.terms import Carried
from scheduling.domain.publishing import releases
from scheduling.domain.snapshot import term_data
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import BlockData
from scheduling.exchange.usual import NEW_TERM_RULES
from scheduling.forms.office.week import as_lines
from scheduling.models import Course, Pattern, Term
from tests.views.office.test_week import HALVES, HOURS, WEEKDAYS
from tests.views.office.varied import agree, courses_of, places, varied_term, words
from tests.world import THU, TUE, WED


def dated(first="2027-01-11", last="2027-04-30", name="Varied", **more):
    return {"name": name, "time_zone": "America/Mexico_City", "first_day": first, "last_day": last} | more


def weeks(term):
    return dict(term.courses.exclude(weeks="").values_list("code", "weeks"))


def test_the_varied_term_is_stored_whole_and_legal(varied):
    assert term_data(varied.term).courses == varied_term().courses
    assert not state_of(varied.term).report.hard


def test_dates_within_the_same_weeks_ask_nothing(varied):
    assert "is saved." in varied.post("term_settings", **dated("2027-01-13", "2027-04-27"))


def test_a_shorter_term_leaves_no_week_past_its_end(varied):
    page = agree(varied, "term_settings", **dated(last="2027-04-16"))
    assert "From weeks 9–16 to weeks 8–14, to stay half of the term: SECOND" in page
    assert "From weeks 15–16 to weeks 13–14, because none of their weeks is left in the term: LATE" in page
    assert "to weeks 1–5 or weeks 12–14, because the rest are past the term&#x27;s end: SOME" in page
    assert weeks(varied.term) == {
        "FIRST": "1-7",
        "SECOND": "8-14",
        "ODD": "odd",
        "EITHER": "odd|even",
        "LATE": "13-14",
        "SOME": "1-5|12-14",
    }
    (block,) = courses_of(varied.term)["SOME"].blocks
    assert (block.placed.weeks, block.pinned_weeks, varied.term.placements.count()) == ("12-14", "12-14", 18)


def test_a_choice_that_goes_takes_its_place_and_pin(varied):
    page = agree(varied, "term_settings", **dated(last="2027-03-19"))
    assert "These lose places in the draft: SOME These lose a fixed time: SOME" in page
    assert weeks(varied.term)["SOME"] == "1-5"


def test_a_later_start_says_whose_dates_shift_and_swap(varied):
    before = weeks(varied.term)
    page = agree(varied, "term_settings", **dated("2027-01-18", "2027-05-07"))
    assert "instead of Jan. 11, 2027, so these meet on other dates: FIRST, LATE, SECOND, SOME" in page
    assert "have free now: EITHER, ODD" in page
    assert weeks(varied.term) == before


def test_a_course_that_is_cut_off_cannot_keep_its_dates(varied):
    before = term_data(varied.term)
    for dates, named in (
        (dated(last="2027-03-05"), "SECOND (weeks 9–16), LATE (weeks 15–16)."),
        (dated("2027-03-08"), "FIRST (weeks 1–8)."),
    ):
        page = varied.post("term_settings", weeks="dates", **dates)
        assert f"the term would have none of them: {named}" in page
        assert "Keep their week numbers" in page
    assert term_data(varied.term) == before


def test_switching_to_an_option_that_changes_nothing_is_previewed_too(varied):
    longer = dated(last="2027-05-14", weeks="dates")
    assert "No course changes its weeks." in varied.post("term_settings", agreed="for the other", **longer)
    assert term_data(varied.term).last_day.month == 4


def test_courses_may_keep_their_dates_instead(varied):
    agree(varied, "term_settings", **dated("2027-01-18", weeks="dates"))
    assert weeks(varied.term) == {
        "FIRST": "1-7",
        "SECOND": "8-15",
        "ODD": "even",
        "EITHER": "odd|even",
        "LATE": "14-15",
        "SOME": "1-4|11-15",
    }
    assert places(courses_of(varied.term)["EITHER"]) == [(TUE, 1080, "A101", None, "odd")]


def test_a_term_of_one_week_has_no_even_one(varied):
    agree(varied, "term_settings", **dated(last="2027-01-15"))
    assert set(weeks(varied.term).values()) == {"1", "odd"}


def test_patterned_courses_keep_their_minutes_in_other_periods(varied):
    before = courses_of(varied.term)
    quarters = as_lines((start, start + 15) for start in range(420, 1320, 15))
    for periods, length, end in ((quarters, 5, None), (HALVES, 3, 915), (HOURS, 2, 915)):
        assert "Every placed block keeps" in agree(varied, "term_week", days=WEEKDAYS, periods=periods)
        course = courses_of(varied.term)["TT"]
        assert [(block.length, block.placed.end) for block in course.blocks] == [(length, end)] * 2
    assert courses_of(varied.term) == before


def test_a_week_says_which_rows_it_closes_and_strands_no_course(varied):
    page = varied.post("term_week", days=[0, 1, 2, 4], periods=HOURS)
    assert "“Twice” would have no time left that suits TT-2 and TT" in page
    page = agree(varied, "term_week", days=WEEKDAYS[:4], periods=HOURS)
    assert "“Any” stay in its list, but no course can take them: Mon/Wed/Fri 14:00–14:50, " in page
    assert places(courses_of(varied.term)["ANY"]) == [(day, 930, "A101", 1005, "") for day in (TUE, THU)]
    assert "2 times are not open" in varied.get("patterns").text


def copy(office, **calendar):
    page = office.post(
        "term_new", source=office.term.pk, parts=list(Carried), **dated(name="Copy", **calendar)
    )
    return words(page), Term.objects.get(name="Copy")


def test_a_copy_carries_everything_and_a_term_is_deleted_whole(varied):
    releases.publish(varied.term, None, notify=False)
    page, term = copy(varied, first="2027-08-09", last="2027-11-26")
    assert "Not everything fits" not in page
    source, copied = term_data(varied.term), term_data(term)
    for part in ("courses", "patterns", "rooms", "rules"):
        assert getattr(copied, part) == getattr(source, part)
    assert "is deleted" in varied.post("term_delete", name="Varied")
    assert (Pattern.objects.count(), Course.objects.count()) == (2, len(copied.courses))


def test_a_copy_without_the_draft_keeps_all_but_places_and_pins(varied):
    varied.post("term_new", source=varied.term.pk, parts=["courses"], **dated(name="Copy"))
    assert term_data(Term.objects.get(name="Copy")).courses == tuple(
        replace(course, blocks=tuple(BlockData(block.length) for block in course.blocks))
        for course in varied_term().courses
    )


def test_a_deleted_course_takes_its_parts_and_leaves_the_rest(varied):
    before, url = courses_of(varied.term), varied.url("courses_delete")
    varied.client.post(f"{url}?course={varied.term.courses.get(code='TT').pk}")
    assert courses_of(varied.term) == {code: c for code, c in before.items() if not code.startswith("TT")}
    assert "is deleted" in varied.post("pattern_delete", varied.term.patterns.get(code="Twice").pk)
    assert not state_of(varied.term).report.hard


def test_a_copy_says_what_did_not_fit(varied):
    varied.term.rooms.filter(code="Field").update(marks=[[WED, 1080, 1140, "forbidden"]])
    varied.term.rooms.filter(code="L1").update(type="kitchen")
    page, term = copy(varied, first="2027-08-09", last="2027-10-15")
    assert "From weeks 9–16 to weeks 6–10, to stay half of the term: SECOND" in page
    assert "These lose places in the draft: LATE, SOME" in page
    assert "break a hard rule in Varied, so their places in its draft are not all copied: CHEM-A" in page
    assert (state_of(term).report.hard, len(state_of(term).report.unplaced)) == ((), 3)


def test_a_term_begun_on_the_page_keeps_starts_and_professors_days_together(varied):
    varied.post("term_new", **dated(name="Empty"))
    old = varied.term.get_rules()
    assert (old.same_start, old.professor_gaps) == (0, 0)
    assert Term.objects.get(name="Empty").get_rules() == NEW_TERM_RULES != old


def test_the_penalty_has_a_weight_on_the_page_only_where_a_pattern_has_one(varied):
    rules = asdict(varied.term.get_rules()) | {"lunch_from": "12:00", "lunch_to": "15:00"}
    assert "Less wanted times" in varied.get("term_rules").text
    varied.post("term_rules", **rules | {"pattern_penalty": 7})
    varied.term.patterns.update(rows=[[[TUE, THU], 840, 915, 0]])
    assert "Less wanted times" not in varied.get("term_rules").text
    del rules["pattern_penalty"], rules["gaps"]
    varied.post("term_rules", **rules | {"same_start": 4})
    assert (varied.term.get_rules().pattern_penalty, varied.term.get_rules().same_start) == (7, 4)
    assert varied.term.get_rules().gaps == 1


def test_a_room_that_is_no_longer_shared_flags_its_overlaps(varied):
    room = varied.term.rooms.get(code="Field")
    assert varied.get("rooms").text.count("Shared room") == 1
    form = {"code": "Field", "capacity": 200, "type": "field", "space": room.space_id}
    assert "hard rule" not in varied.post("room_edit", room.pk, shared="on", **form)
    assert "2 blocks of the draft now break a hard rule" in varied.post("room_edit", room.pk, **form)
    assert varied.term.placements.filter(room=room).count() == 2

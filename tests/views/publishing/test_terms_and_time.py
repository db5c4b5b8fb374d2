import re
from dataclasses import replace
from datetime import date

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from scheduling.domain import saving
from scheduling.domain.drafting.acceptance import Unseen, accept_all, check
from scheduling.domain.editions import edition_of
from scheduling.domain.entry.store import create_term
from scheduling.domain.publishing import releases
from scheduling.exchange.data import RoomData
from scheduling.models import Holiday, Term
from scheduling.models.term import Shares
from solver.problem import Period
from tests.drafts import at
from tests.overlaps import CALCULUS, evening
from tests.releases import move, published_term, set_clock
from tests.runs import moving
from tests.world import FRI, MON, THU, small_term

ANSWERS = {"first_day": "2027-03-01", "last_day": "2027-07-30", "time_zone": "Mexico City"}
UNSET = {"first_day": None, "last_day": None, "time_zone": "UTC"}


@pytest.fixture
def admin(world, client_of):
    return client_of(world.admin)


def url(name, term, *more):
    return reverse(name, args=[term.slug, *more])


def text(response):
    return " ".join(strip_tags(response.text).split())


def reviewed(admin, term):
    return {"seen": admin.get(url("publish", term)).context["form"]["seen"].value(), "note": "First"}


def save_settings(admin, term, **changes):
    term.refresh_from_db()
    form = {name: getattr(term, name) for name in ("name", *ANSWERS)} | {"seen": term.version}
    return admin.post(url("term_settings", term), form | changes, follow=True)


def test_publishing_asks_for_what_is_unset_and_stores_it(admin):
    term = create_term(evening(at(FRI, 9, "A101"), **UNSET))
    page, form = url("publish", term), reviewed(admin, term)
    assert admin.get(page).context["unset"]["time_zone"].value() == "America/Mexico_City"
    assert admin.post(page, form).context["unset"].errors.keys() == ANSWERS.keys()
    wrong = admin.post(page, form | ANSWERS | {"last_day": "2027-02-01"})
    assert "is before the first" in wrong.text
    assert 'value="First"' in wrong.text
    assert not term.releases.exists()

    assert "Release 1 is published" in admin.post(page, form | ANSWERS, follow=True).text
    assert "already see this timetable" in admin.post(page, form | ANSWERS, follow=True).text
    term.refresh_from_db()
    for dated in (term, edition_of(term.releases.get())):
        assert (dated.first_day, dated.last_day) == (date(2027, 3, 1), date(2027, 7, 30))
        assert dated.time_zone == "America/Mexico_City"
    assert term.changes.filter(kind="term").first().values["time_zone"] == ["UTC", "America/Mexico_City"]


def test_utc_is_asked_about_once_even_after_a_release(admin):
    term = published_term(evening(at(FRI, 9, "A101"), time_zone="UTC"))
    assert "Calendars may show wrong days or hours" in admin.get(url("releases", term)).text
    assert list(admin.get(url("publish", term)).context["unset"].fields) == ["time_zone"]
    done = admin.post(url("publish", term), reviewed(admin, term) | {"time_zone": "UTC"}, follow=True)
    assert "Calendars may show" not in done.text
    assert not admin.get(url("publish", term)).context["unset"].fields


def test_utc_that_was_typed_is_not_asked_about(admin, world):
    save_settings(admin, world.term, time_zone="UTC")
    admin.post(reverse("term_new"), ANSWERS | {"name": "Copy", "time_zone": "UTC", "source": world.term.pk})
    assert [term.unset for term in Term.objects.all()] == [[], []]


def test_answers_do_not_confirm_a_draft_that_has_changed(admin):
    term = create_term(evening(at(FRI, 9, "A101"), **UNSET))
    form = reviewed(admin, term)
    move(term, "ART", THU, 9, "A101")
    assert "changed while you were reviewing" in admin.post(url("publish", term), form | ANSWERS).text
    assert (Term.objects.get(pk=term.pk).unset, term.releases.count()) == ([], 0)


def test_dates_that_reveal_a_clash_are_kept_and_there_is_a_way_out(admin, term):
    other = create_term(evening(at(MON, 10, "Z9"), professor="P1", **UNSET))
    refused = admin.post(url("publish", other), reviewed(admin, other) | ANSWERS)
    assert f"On Mon 10:00–11:00, Art (ART) needs Ana Ruiz at the same time as {CALCULUS}." in refused.text
    assert "but nothing was published" in refused.text
    assert not other.releases.exists()
    assert f"{url('term_settings', other)}?sharing" in refused.text

    save_settings(admin, other, shares=Shares.ROOMS)
    assert admin.post(url("publish", other), reviewed(admin, other)).status_code == 302
    assert "1 block of the draft now breaks" in save_settings(admin, other, shares=Shares.ALL).text
    assert "What readers see clashes with another term" in admin.get(url("releases", term)).text


def test_the_page_that_restores_names_a_clash(admin, term):
    move(term, "CAL1-A", THU, 14, "A101")
    releases.publish(term, None)
    releases.publish(create_term(evening(at(MON, 10, "A101"))), None)
    page = admin.get(url("restore_release", term, 1)).text
    assert "room A101 at the same time as Art (ART) in the term “Evening”" in page
    assert admin.post(url("restore_release", term, 1), {"seen": stamp_in(page)}).status_code == 200
    assert term.releases.count() == 2


def stamp_in(page, name="seen"):
    return re.search(rf'name="{name}" value="([^"]*)"', page)[1]


def test_a_clash_is_published_only_with_a_yes_to_those_that_were_shown(admin, term):
    other = create_term(evening(at(MON, 10, "A101")))
    page = admin.get(url("publish", other)).text
    form = {name: stamp_in(page, name) for name in ("seen", "allow_clashes")}
    move(term, "CAL1-A", MON, 14, "A101")
    move(term, "WRIT-A", MON, 10, "A101")
    releases.publish(term, None)
    page = admin.post(url("publish", other), form).text
    assert "at the same time as Writing (WRIT-A)" in page
    assert not other.releases.exists()
    admin.post(url("publish", other), form | {"allow_clashes": stamp_in(page, "allow_clashes")})
    assert other.releases.exists()


def test_settings_that_differ_from_the_release_are_named(admin):
    term = published_term(small_term("2027"))
    pages = [url(name, term) for name in ("releases", "publish", "term_settings", "term_week", "holidays")]
    saving.save(term.rooms.first(), None)
    assert not any("settings differ" in admin.get(page).text for page in pages)

    save_settings(admin, term, time_zone="Europe/Madrid", last_day="2027-05-14")
    saving.save(Holiday(term=term, day=date(2027, 2, 1), name="Constitution"), None)
    lines = (
        "Last day: May 7, 2027 in the release; May 14, 2027 in the settings "
        "Time zone: America/Mexico_City in the release; Europe/Madrid in the settings "
        "Holidays: nothing in the release; Feb. 1, 2027 Constitution in the settings"
    )
    for page in pages:
        shown = text(admin.get(page))
        assert "These settings differ from release 1." in shown
        assert lines in shown
        assert "Name: " not in shown

    releases.publish(term, None)
    assert not any("settings differ" in admin.get(page).text for page in pages)
    assert lines in text(admin.get(url("restore_release", term, 1)))


def test_the_finder_leaves_out_a_room_while_another_term_has_it(client, term, monkeypatch):
    def free(hour):
        page = client.get(url("free_rooms", term), {"day": FRI, "start": hour * 60, "end": hour * 60 + 60})
        assert not any(word in page.text for word in ("Ana Ruiz", "ART"))
        return {row.code: row.until // 60 for row in page.context["table"].data}

    set_clock(monkeypatch, 2027, 3, 2, 12)
    data = evening(at(FRI, 10, "a101"), last_day=date(2027, 3, 31))
    other = create_term(replace(data, rooms=(*data.rooms, RoomData("A102", 9, space="All"))))
    assert free(10).keys() == {"A101", "A102", "L1"}
    releases.publish(other, None)
    assert free(10).keys() == {"A102", "L1"}
    assert free(8) == {"A101": 10, "A102": 22, "L1": 22}
    set_clock(monkeypatch, 2027, 4, 1, 12)
    assert "A101" in free(10)


def test_a_diagnosis_and_a_confirmation_end_when_the_other_term_publishes(admin, world):
    term = create_term(evening(at(MON, 9, "A101"), days=(MON,), periods=(Period(540, 600),)))
    run = moving(term, None, {})
    seen = check(term, [run]).token
    assert CALCULUS not in admin.get(url("diagnosis", term)).text
    releases.publish(world.term, None)
    assert CALCULUS in admin.get(url("diagnosis", term)).text
    with pytest.raises(Unseen):
        accept_all([run], None, seen=seen)


@pytest.mark.parametrize(("year", "is_over"), [(2001, True), (2101, False)])
def test_the_review_shows_the_dates_and_warns_of_past_ones(admin, year, is_over):
    term = create_term(evening(at(FRI, 9, "A101"), first_day=date(year, 8, 9), last_day=date(year, 12, 3)))
    page = admin.get(url("publish", term)).text
    assert f"from Aug. 9, {year} to Dec. 3, {year}, in the time of America/Mexico_City" in page
    assert ("That is in the past" in page) == is_over

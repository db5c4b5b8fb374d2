"""The feeds are written by hand; icalendar, recurring-ical-events and dateutil read them."""

import io
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
import recurring_ical_events
from dateutil.tz import tzical
from icalendar import Calendar

from scheduling.domain.publishing import releases
from scheduling.exchange.data import Holiday
from solver.problem import Period
from tests.releases import move, published_term, week_url
from tests.world import THU, WED, block, small_term

pytestmark = pytest.mark.django_db


def calendar_of(client, term, kind, code):
    return Calendar.from_ical(client.get(week_url(term, kind, code, "ics")).content)


def classes(calendar):
    found = recurring_ical_events.of(calendar).between(date(2020, 1, 1), date(2040, 1, 1))
    return sorted((event.start.astimezone(UTC), event.end.astimezone(UTC)) for event in found)


@pytest.mark.parametrize(
    ("zone", "winter", "summer"), [("America/Mexico_City", 15, 15), ("America/Tijuana", 17, 16)]
)
def test_every_class_of_the_term_and_no_other(client, zone, winter, summer):
    # From a Wednesday that is a holiday, to a Monday.
    first, last = date(2027, 1, 13), date(2027, 5, 3)
    holidays = {first, date(2027, 2, 1), date(2027, 3, 24), date(2027, 3, 25), date(2028, 1, 3)}
    data = replace(
        small_term(),
        first_day=first,
        last_day=last,
        time_zone=zone,
        holidays=tuple(Holiday(day, "") for day in holidays),
    )
    calendar = calendar_of(client, published_term(data), "room", "A101")

    days = (first + timedelta(days=n) for n in range((last - first).days + 1))
    starts = [
        datetime(day.year, day.month, day.day, summer if day > date(2027, 3, 14) else winter, tzinfo=UTC)
        for day in days
        if day.weekday() in (0, 2) and day not in holidays
    ]
    assert classes(calendar) == [(start, start + timedelta(hours=2)) for start in starts]

    # A program that knows no zone by name gets the same times from the one in the feed.
    (included,) = calendar.timezones
    own = tzical(io.StringIO(included.to_ical().decode())).get(zone)
    for start in starts:
        assert datetime(start.year, start.month, start.day, 9, tzinfo=own) == start


def test_dublins_summer_is_a_yearly_rule(client):
    data = replace(small_term(), time_zone="Europe/Dublin")
    (zone,) = calendar_of(client, published_term(data), "room", "A101").timezones
    (summer,), (winter,) = zone.daylight, zone.standard
    assert (summer["TZOFFSETTO"].td, winter["TZOFFSETTO"].td) == (timedelta(hours=1), timedelta())
    assert summer["RRULE"] == {"FREQ": ["YEARLY"], "BYMONTH": [3], "BYDAY": ["-1SU"]}
    assert winter["RRULE"] == {"FREQ": ["YEARLY"], "BYMONTH": [10], "BYDAY": ["-1SU"]}


def test_a_class_that_ends_at_midnight_meets_on_the_last_day(client):
    data = small_term()
    late = replace(data.courses[0], blocks=(block(1, WED, 23, "A101"),))
    data = replace(data, periods=(Period(1380, 1440),), courses=(late,), last_day=date(2027, 1, 13))
    start = datetime(2027, 1, 13, 23, tzinfo=ZoneInfo(data.time_zone))
    assert classes(calendar_of(client, published_term(data), "group", "G1")) == [
        (start, start + timedelta(hours=1))
    ]


def test_uids_follow_the_block_and_differ_between_terms(client, term):
    def events(term):
        return {str(event["UID"]): event for event in calendar_of(client, term, "group", "G1").events}

    before = events(term)
    move(term, "CAL1-A", THU, 14, "A102")
    releases.publish(term, None)
    after = events(term)

    assert len(before) == 3
    assert set(after) == set(before)
    (moved,) = (uid for uid in after if after[uid].start != before[uid].start)
    assert (after[moved]["LOCATION"], after[moved].start.weekday()) == ("A102", THU)
    assert after[moved]["SEQUENCE"] > before[moved]["SEQUENCE"]
    assert not set(before) & set(events(published_term(small_term("Autumn"))))


def test_a_term_without_dates_runs_for_half_a_year(client):
    term = published_term(replace(small_term(), first_day=None, last_day=None, time_zone="UTC"))
    assert len(classes(calendar_of(client, term, "room", "L1"))) in (26, 27)


def test_absurd_dates_still_give_a_feed(client):
    term = published_term(replace(small_term(), first_day=date.min, last_day=date.max))
    assert len(calendar_of(client, term, "room", "L1").events) == 1


def test_an_unchanged_feed_is_not_sent_again(client, term):
    url = week_url(term, "room", "L1", "ics")
    headers = {"If-None-Match": client.get(url)["ETag"]}
    assert client.get(url, headers=headers).status_code == 304
    move(term, "CHEM-A", THU, 14, "L1")
    releases.publish(term, None)
    assert client.get(url, headers=headers).status_code == 200

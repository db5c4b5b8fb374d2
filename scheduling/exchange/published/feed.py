"""A week as an iCalendar feed (RFC 5545).

Events are written as text, because building them as icalendar objects costs several times the rest
of the request.
"""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from math import gcd
from uuid import UUID
from zoneinfo import ZoneInfo

from scheduling.exchange.published.edition import KEPT, Edition
from scheduling.exchange.published.week import ShownWeek, one_line, where_text
from scheduling.exchange.published.zone import zone_lines
from scheduling.wording.links import LINK
from scheduling.wording.notes import course_title

UNDATED_TERM = timedelta(weeks=26)
# A mistyped year must not make the server list thousands of years of clock changes.
EARLIEST, LATEST, LONGEST_TERM = date(1971, 1, 1), date(2999, 1, 1), timedelta(days=5 * 365)
LINE_BYTES = 75
ESCAPES = str.maketrans({"\\": "\\\\", ";": "\\;", ",": "\\,"})


def span_of(edition: Edition) -> tuple[date, date]:
    """A term without dates runs from its first release."""
    first = min(max(edition.first_day or edition.dates[1], EARLIEST), LATEST)
    return first, min(max(edition.last_day or first + UNDATED_TERM, EARLIEST), first + LONGEST_TERM)


def feed(week: ShownWeek, term: UUID, number: int, published_at: datetime) -> bytes:
    edition = week.edition
    zone, name = edition.time_zone, _text(f"{week.title} · {edition.term}")
    head = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//Horarium//Timetable//EN",
        f"NAME:{name}",
        f"X-WR-CALNAME:{name}",
        "REFRESH-INTERVAL;VALUE=DURATION:PT6H",
        "X-PUBLISHED-TTL:PT6H",
    ]
    zone_text, last_day, days = _calendar(edition)
    stamp = _stamp(published_at.astimezone(UTC))
    events = []
    for meeting in week.meetings:
        dates = [(day, nth) for day, nth in days[meeting.day] if meeting.meets_in(nth)]
        held = [day for day, _nth in dates if day.date() not in edition.holidays]
        if not held:
            continue
        first, start, end = held[0], timedelta(minutes=meeting.start), timedelta(minutes=meeting.end)
        interval = gcd(*(nth - dates[0][1] for _day, nth in dates)) or 1
        last = dates[-1][0].date() if meeting.detail.weeks else last_day
        skipped = sorted(set(_every(interval, first, last)).difference(held))
        people = ", ".join(week.professors(meeting)), ", ".join(week.groups(meeting))
        codes = ", ".join((meeting.course, *(course_title(*other) for other in meeting.detail.also)))
        kind, where = meeting.detail.kind, where_text(meeting)
        events += [
            "BEGIN:VEVENT",
            f"UID:{meeting.key}@{term}",
            f"SEQUENCE:{number}",
            f"DTSTAMP:{stamp}Z",
            f"DTSTART;TZID={zone}:{_stamp(first + start)}",
            f"DTEND;TZID={zone}:{_stamp(first + end)}",
            f"RRULE:FREQ=WEEKLY;UNTIL={_end_of(last, zone)}Z"
            + (f";INTERVAL={interval}" if interval > 1 else ""),
            *(f"EXDATE;TZID={zone}:{_stamp(day + start)}" for day in skipped),
            f"SUMMARY:{_text(f'{meeting.title} ({kind})' if kind else meeting.title)}",
            *([f"LOCATION:{_text(where)}"] if where else []),
            *([f"URL:{link[0]}"] if (link := LINK.search(" ".join(meeting.venues))) else []),
            "DESCRIPTION:" + "\\n".join(_text(detail) for detail in (codes, *people) if detail),
            "END:VEVENT",
        ]
    return b"".join([*map(_folded, head), zone_text, *map(_folded, events), b"END:VCALENDAR\r\n"])


@lru_cache(KEPT)
def _calendar(edition: Edition) -> tuple[bytes, date, list[list[tuple[datetime, int]]]]:
    """The time zone, the term's last day, and for each weekday its midnights with their weeks' numbers."""
    first, last = span_of(edition)
    days: list[list[tuple[datetime, int]]] = [[] for _ in range(7)]
    for day in (first + timedelta(days=offset) for offset in range((last - first).days + 1)):
        days[day.weekday()].append((datetime.combine(day, time.min), edition.week_of(day)))
    return b"".join(map(_folded, zone_lines(edition.time_zone, first, last))), last, days


def _every(weeks: int, first: datetime, last: date) -> Iterator[datetime]:
    return (first + timedelta(days) for days in range(0, (last - first.date()).days + 1, 7 * weeks))


def _end_of(day: date, zone: str) -> str:
    return _stamp(datetime.combine(day, time.max, ZoneInfo(zone)).astimezone(UTC))


def _stamp(moment: datetime) -> str:
    return moment.isoformat()[:19].replace("-", "").replace(":", "")


def _text(text: str) -> str:
    return one_line(text).translate(ESCAPES)


def _folded(line: str) -> bytes:
    rest, parts = line.encode(), []
    while len(rest) > LINE_BYTES:
        cut = LINE_BYTES
        while rest[cut] & 0xC0 == 0x80:  # Inside a character.
            cut -= 1
        parts.append(rest[:cut])
        rest = b" " + rest[cut:]
    return b"\r\n".join([*parts, rest, b""])

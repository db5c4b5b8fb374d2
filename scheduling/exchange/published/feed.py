"""A week as an iCalendar feed (RFC 5545).

Events are written as text, because building them as icalendar objects costs several times the rest
of the request.
"""

from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from uuid import UUID
from zoneinfo import ZoneInfo

from scheduling.exchange.published.edition import KEPT, Edition
from scheduling.exchange.published.week import ShownWeek, one_line
from scheduling.exchange.published.zone import zone_lines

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
    zone_text, until, days = _calendar(edition)
    stamp = _stamp(published_at.astimezone(UTC))
    events = []
    for meeting in week.meetings:
        if meeting.day not in days:
            continue
        first, holidays = days[meeting.day]
        start, end = timedelta(minutes=meeting.start), timedelta(minutes=meeting.end)
        details = meeting.course, ", ".join(week.professors(meeting)), ", ".join(week.groups(meeting))
        events += [
            "BEGIN:VEVENT",
            f"UID:{meeting.key}@{term}",
            f"SEQUENCE:{number}",
            f"DTSTAMP:{stamp}Z",
            f"DTSTART;TZID={zone}:{_stamp(first + start)}",
            f"DTEND;TZID={zone}:{_stamp(first + end)}",
            f"RRULE:FREQ=WEEKLY;UNTIL={until}Z",
            *(f"EXDATE;TZID={zone}:{_stamp(day + start)}" for day in holidays),
            f"SUMMARY:{_text(meeting.title)}",
            *([f"LOCATION:{_text(meeting.room)}"] if meeting.room else []),
            "DESCRIPTION:" + "\\n".join(_text(detail) for detail in details if detail),
            "END:VEVENT",
        ]
    return b"".join([*map(_folded, head), zone_text, *map(_folded, events), b"END:VCALENDAR\r\n"])


@lru_cache(KEPT)
def _calendar(edition: Edition) -> tuple[bytes, str, dict[int, tuple[datetime, list[datetime]]]]:
    """The time zone, the term's end in UTC, and each weekday's first teaching day and later holidays."""
    first, last = span_of(edition)
    dates = [first + timedelta(days=offset) for offset in range((last - first).days + 1)]
    days: dict[int, tuple[datetime, list[datetime]]] = {}
    for day in dates:
        midnight = datetime.combine(day, time.min)
        if day not in edition.holidays:
            days.setdefault(day.weekday(), (midnight, []))
        elif day.weekday() in days:
            days[day.weekday()][1].append(midnight)
    until = datetime.combine(last, time.max, ZoneInfo(edition.time_zone)).astimezone(UTC)
    return b"".join(map(_folded, zone_lines(edition.time_zone, first, last))), _stamp(until), days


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

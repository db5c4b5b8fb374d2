"""Classes from 1:00 to 5:59, in a timetable that counts to twelve in some or all of its rows."""

import re
from collections.abc import Collection

from django.utils.translation import gettext as _

from scheduling.exchange.tabular._doubts import likely_first
from scheduling.exchange.tabular.assembly import Assembly
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.meetings import DAWN, ListedMeeting, after_noon
from scheduling.exchange.tabular.sections import Section
from scheduling.exchange.tabular.times import NOON

_AM = re.compile(r"\d ?a\.? ?m", re.IGNORECASE)
# A spreadsheet makes 04:00 of a typed 4:00. A team may well train at 05:30.
_TYPED = re.compile(r"\b0[1-4]:")


def read_afternoons(term: Assembly, sections: Collection[Section]) -> None:
    early = [meeting for section in sections for meeting in section.meetings if _is_doubtful(meeting)]
    if not early:
        return
    has_day = any(meeting.start >= DAWN for section in sections for meeting in section.meetings)
    is_likely = any(after_noon(m) != m or (has_day and _TYPED.search(m.row[m.column])) for m in early)
    text = _("These rows may count hours to twelve: %(rows)s. When are the classes from 1:00 to 5:59?")
    text %= {"rows": some([str(number) for number in sorted({m.row.number for m in early})])}
    choices = likely_first({"pm": _("After noon"), "am": _("At night")}, "pm" if is_likely else "am")
    if term.asking.ask("small-hours", text, choices) == "pm":
        for section in sections:
            section.meetings = [_later(m) if _is_doubtful(m) else m for m in section.meetings]


def _is_doubtful(meeting: ListedMeeting) -> bool:
    if not 60 <= meeting.start < DAWN or _AM.search(meeting.row[meeting.column]):
        return False
    return meeting.end <= NOON or meeting.end > meeting.start + NOON


def _later(meeting: ListedMeeting) -> ListedMeeting:
    """The end of “4:00 to 18:00” is after noon already."""
    return meeting._replace(start=meeting.start + NOON, end=meeting.end + NOON * (meeting.end <= NOON))

"""A pattern's rows in words."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.wording.names import short_day_name
from scheduling.wording.notes import clock, time_phrase

# Days, start, end and penalty.
_Row = tuple[Sequence[int], int, int, int]


def days_text(days: Iterable[int]) -> str:
    return "/".join(map(short_day_name, days))


def row_text(row: _Row) -> str:
    """Like Mon/Wed/Fri 09:00-09:50."""
    days, start, end, penalty = row
    text = time_phrase(map(short_day_name, days), start, end)
    return _("%(time)s (penalty %(penalty)s)") % {"time": text, "penalty": penalty} if penalty else text


def rows_in_brief(rows: Iterable[_Row]) -> list[str]:
    """A line for all the days that have the same times."""
    starts = defaultdict(list)
    for days, start, end, _penalty in sorted(rows):
        starts[tuple(days), end - start].append(start)
    alike = defaultdict(list)
    for (days, minutes), own in starts.items():
        alike[minutes, tuple(own)].append(days_text(days))
    return [
        ngettext(
            "%(days)s: %(minutes)s minutes, at %(first)s",
            "%(days)s: %(minutes)s minutes, at %(count)s times from %(first)s to %(last)s",
            len(own),
        )
        % {
            "days": ", ".join(names),
            "minutes": minutes,
            "count": len(own),
            "first": clock(own[0]),
            "last": clock(own[-1]),
        }
        for (minutes, own), names in alike.items()
    ]

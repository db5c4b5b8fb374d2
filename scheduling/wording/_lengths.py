"""So many periods as people say them, in hours and minutes. Unequal periods count at their usual length."""

from collections.abc import Iterable

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.wording.notes import hours_count, lectures_count, periods_count
from solver.problem import Week


def is_even(week: Week) -> bool:
    return len({end - start for start, end in week.periods}) == 1


def in_whole_hours(week: Week) -> bool:
    return all(end - start == 60 for start, end in week.periods)


def minutes_text(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02}"


def hours_text(week: Week, periods: int) -> str:
    """For a box or a column of hours: 3 in an hourly term, and 1:30 or 3:00 in any other."""
    return str(periods) if in_whole_hours(week) else minutes_text(periods * week.usual_minutes)


def blocks_text(week: Week, lengths: Iterable[int]) -> str:
    return "+".join(hours_text(week, length) for length in lengths)


def recorded_blocks(week: Week, counted: str) -> str:
    """History and an import's differences hold blocks as files do, in periods."""
    return blocks_text(week, (int(length) for length in counted.split("+") if length))


def minutes_name(total: int) -> str:
    hours, minutes = divmod(total, 60)
    if not minutes:
        return hours_count(hours)
    if not hours:
        return ngettext("%(count)s minute", "%(count)s minutes", minutes) % {"count": minutes}
    return _("%(hours)s h %(minutes)s min") % {"hours": hours, "minutes": minutes}


def length_name(week: Week, periods: int) -> str:
    """For a sentence, like 1 h 30 min."""
    if in_whole_hours(week):
        return periods_count(periods)
    name = minutes_name(periods * week.usual_minutes)
    return name if is_even(week) or not periods else _("about %(length)s") % {"length": name}


def classes_name(week: Week, lectures: int) -> str:
    if in_whole_hours(week):
        return lectures_count(lectures)
    return _("%(length)s of class") % {"length": length_name(week, lectures)}

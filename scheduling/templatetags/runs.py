from django import template
from django.utils.formats import number_format
from django.utils.translation import gettext as _

from scheduling.exchange.data import Placed
from scheduling.wording.names import short_day_name
from scheduling.wording.notes import time_phrase
from scheduling.wording.violations import signed

register = template.Library()
register.filter("signed", signed)


@register.filter
def place(at: Placed | None) -> str:
    if at is None:
        return _("Unplaced")
    time = time_phrase([short_day_name(at.day)], at.start, at.end, at.weeks)
    return ", ".join(filter(None, (time, at.room)))


@register.filter
def duration(seconds: float) -> str:
    if seconds >= 3600:
        return _("%(hours)s h") % {"hours": number_format(round(seconds / 3600, 1))}
    if seconds >= 120:
        return _("%(minutes)s min") % {"minutes": round(seconds / 60)}
    shown = round(seconds, 1) if seconds < 10 and seconds % 1 else round(seconds)
    return _("%(seconds)s s") % {"seconds": number_format(shown)}


@register.filter
def percent(value: float, places: int = 1) -> str:
    """A share that is not nothing never reads as 0."""
    shown = round(value, places)
    if value and not shown:
        return f"<{number_format(10**-places, places)}%"
    return f"{number_format(shown, places if shown % 1 else 0)}%"

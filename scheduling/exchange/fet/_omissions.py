"""What a FET file cannot hold of a term, in words."""

from django.utils.translation import gettext as _

from scheduling.exchange.data import TermData
from scheduling.exchange.tabular.faults import some


def omissions(data: TermData) -> list[str]:
    """Each sentence names those whom it concerns. None is about the soft rules."""
    courses = data.courses
    found = {
        _("FET has no weeks, so these courses meet every week in the file, and may not fit: %(codes)s."): [
            course.code for course in courses if course.weeks
        ],
        _(
            "FET has no patterns, so each of these courses keeps one set of its pattern's days, "
            "and takes whole periods: %(codes)s."
        ): [course.code for course in courses if course.meeting_pattern],
        _("FET has no shared rooms, so classes that may use these get no room in the file: %(codes)s."): [
            room.code for room in data.rooms if room.shared
        ],
        _("The other codes, kinds and places of these courses are left out of the FET file: %(codes)s."): [
            course.code for course in courses if course.also or course.kind or course.place
        ],
    }
    return [text % {"codes": some(codes)} for text, codes in found.items() if codes]

"""What an edit of a room does to the classes that the draft has in it."""

from django.contrib import messages
from django.utils.translation import gettext as _

from accounts.access import SignedIn
from scheduling.domain.entry.campus import count_misfits
from scheduling.models import Room
from scheduling.views.office.settings import warn_of_flagged
from scheduling.wording.notes import listed


def warn_of_room(request: SignedIn, was: Room) -> None:
    """After it is saved."""
    room = was.term.rooms.get(pk=was.pk)
    warn_of_flagged(request, count_misfits(room, was.shared))
    if room.capacity < was.capacity:
        crowded = room.placements.filter(block__course__students__gt=room.capacity)
        if codes := sorted(set(crowded.values_list("block__course__code", flat=True))):
            text = _("%(room)s now has too few seats for these courses of the draft: %(courses)s.")
            messages.warning(request, text % {"room": room.code, "courses": listed(codes)})

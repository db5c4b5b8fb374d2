"""Whether any room can meet a request, and if none can, why."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import rights
from scheduling.exchange.data import APPROVED
from scheduling.models import Room, RoomRequest
from scheduling.wording.notes import listed, seats_count, students_count


def rooms_that_meet(item: RoomRequest) -> list[Room]:
    """Of those that its course may use, the largest first."""
    rooms = item.course.space.rooms.order_by("-capacity", "code")
    return [room for room in rooms if item.course.room_type in ("", room.type) and _meets(room, item)]


def obstacle(item: RoomRequest, rooms: Sequence[Room], user: User) -> str:
    """Blank if there is none. `rooms` are those that meet it. It tells of no request hidden from `user`."""
    course = item.course
    if not course.needs_room:
        return _("This course needs no room.")
    if not rooms:
        return _why_none(item)
    students = course.students or 0
    if students > rooms[0].capacity:
        text = (
            _("%(course)s has %(students)s, and %(room)s has only %(seats)s.")
            if item.room_id
            else _(
                "%(course)s has %(students)s, "
                "and %(room)s, the largest room that meets its request, has %(seats)s."
            )
        )
        sizes = {"students": students_count(students), "seats": seats_count(rooms[0].capacity)}
        return text % {"course": course.code, "room": rooms[0].code, **sizes}
    others = list(
        rights.requests_of(user, item.term).filter(course=course, status=APPROVED).exclude(pk=item.pk)
    )
    if not any(room.capacity >= students and all(_meets(room, each) for each in others) for room in rooms):
        text = _("No room that is large enough meets both this and the approved requests of %(course)s.")
        return text % {"course": course.code}
    return ""


def _meets(room: Room, item: RoomRequest) -> bool:
    return item.room_id in (None, room.pk) and set(item.features) <= set(room.features)


def _why_none(item: RoomRequest) -> str:
    every = list(item.term.rooms.all())
    values = {"course": item.course.code, "room": item.room, "features": ", ".join(item.features)}
    if elsewhere := [room.code for room in every if _meets(room, item)]:
        text = (
            _("%(room)s is not among the rooms that %(course)s may use.")
            if item.room
            else _("Only rooms of a type or space that %(course)s may not use have %(features)s: %(rooms)s.")
        )
        return text % (values | {"rooms": listed(elsewhere)})
    if item.room:
        lacking = ", ".join(name for name in item.features if name not in item.room.features)
        return _("%(room)s does not have: %(features)s.") % (values | {"features": lacking})
    known = {name for room in every for name in room.features}
    if unknown := [name for name in item.features if name not in known]:
        return _("No room of this term has: %(features)s.") % {"features": ", ".join(unknown)}
    return _("No one room has all of these: %(features)s.") % values

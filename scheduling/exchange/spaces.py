"""Filling in blank spaces from the rooms that courses can share."""

from collections import Counter, defaultdict
from collections.abc import Set
from dataclasses import replace

from scheduling.exchange.data import CourseData, RoomData, TermData

SHARED_SPACE = "Rooms"


def derive_spaces(data: TermData) -> TermData:
    """Spaces that are named stay. Otherwise each room type is a space, named after it.

    A course with no room type can use any room, so with one of those the rooms form a single space.
    Shared rooms of a type of their own stay out of it, or every large class would be sent to the field.
    """
    apart = {room.type for room in data.rooms if room.shared} & {c.room_type for c in data.courses}
    apart -= {"", *(room.type for room in data.rooms if not room.shared)}
    rooms = _place_rooms(data, apart)
    usual = {room.space for room in rooms if room.type not in apart}
    space_of = {room.code: room.space for room in rooms}
    seats: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for room in rooms:
        for room_type in {"", room.type}:
            seats[room_type][room.space].append(room.capacity)
    sizes = {kind: {space: (max(s), len(s)) for space, s in found.items()} for kind, found in seats.items()}
    requested = {request.course: request.room for request in data.requests if request.room}

    def choose(course: CourseData) -> str:
        named = [block.pinned_room for block in course.blocks] + [requested.get(course.code)]
        named += [block.placed.room for block in course.blocks if block.placed]
        spaces = sizes.get(course.room_type) or sizes.get("") or {SHARED_SPACE: (0, 0)}
        for room in named:
            if room and space_of[room] in spaces:
                return space_of[room]
        students = course.students or 0
        return max(spaces, key=lambda space: (space in usual, spaces[space][0] >= students, spaces[space][1]))

    courses = tuple(c if c.space else replace(c, space=choose(c)) for c in data.courses)
    return replace(data, rooms=rooms, courses=courses)


def _place_rooms(data: TermData, apart: Set[str]) -> tuple[RoomData, ...]:
    """A room goes where its type is already kept or wanted."""
    kept: dict[str, Counter[str]] = defaultdict(Counter)
    wanted: dict[str, Counter[str]] = defaultdict(Counter)
    for room in data.rooms:
        if room.space:
            kept[room.type][room.space] += 1
    courses = [course for course in data.courses if course.needs_room]
    for course in courses:
        if course.space:
            wanted[course.room_type][course.space] += 1
    any_room = any(not course.space and not course.room_type for course in courses)

    def choose(room: RoomData) -> str:
        known = kept.get(room.type) or wanted.get(room.type)
        if not known and room.type in apart:
            return room.type
        if known := known or wanted.get(""):
            return known.most_common(1)[0][0]
        return room.type if room.type and not any_room else SHARED_SPACE

    return tuple(room if room.space else replace(room, space=choose(room)) for room in data.rooms)

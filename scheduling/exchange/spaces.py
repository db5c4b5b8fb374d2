"""Filling in blank spaces from the rooms that courses can share."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace

from django.conf import settings
from django.utils.translation import gettext, gettext_noop, override

from scheduling.exchange.data import CourseData, RoomData, TermData

SHARED_SPACE = gettext_noop("Rooms")


def derive_spaces(data: TermData) -> TermData:
    """Spaces that are named stay. Otherwise each room type is a space, named after it.

    A course with no room type can use any room, so with one of those the rooms form a single space.
    Shared rooms stay out of it, or every class that is hard to place would be sent to the field.
    """
    requested = {request.course: request.room for request in data.requests if request.room}

    def named(course: CourseData) -> list[str]:
        found = [block.pinned_room for block in course.blocks] + [requested.get(course.code)]
        return list(filter(None, found + [block.placed.room for block in course.blocks if block.placed]))

    default = _default_space(data)
    rooms = _place_rooms(data, _set_apart(data, named), default)
    space_of = {room.code: room.space for room in rooms}
    usual = {room.space for room in rooms if not room.shared}
    seats: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for room in rooms:
        for room_type in {"", room.type}:
            seats[room_type][room.space].append(room.capacity)
    sizes = {kind: {space: (max(s), len(s)) for space, s in found.items()} for kind, found in seats.items()}

    def choose(course: CourseData) -> str:
        spaces = sizes.get(course.room_type) or sizes.get("") or {default: (0, 0)}
        for room in named(course):
            if space_of[room] in spaces:
                return space_of[room]
        students = course.students or 0
        return max(spaces, key=lambda space: (space in usual, spaces[space][0] >= students, spaces[space][1]))

    courses = tuple(c if c.space else replace(c, space=choose(c)) for c in data.courses)
    return replace(data, rooms=rooms, courses=courses)


def _default_space(data: TermData) -> str:
    """In the user's language, unless the term has it already in another: two would keep its rooms apart."""
    used = {room.space for room in data.rooms} | {course.space for course in data.courses}
    for language, _name in settings.LANGUAGES:
        with override(language):
            if (name := gettext(SHARED_SPACE)) in used:
                return name
    return gettext(SHARED_SPACE)


def _set_apart(data: TermData, named: Callable[[CourseData], list[str]]) -> dict[str, str]:
    """A space for each shared room that has a type of its own, or that some course names."""
    shared = {room.code: room for room in data.rooms if room.shared and not room.space}
    if not shared:
        return {}
    common = {"", *(room.type for room in data.rooms if not room.shared)}
    common |= {course.room_type for course in data.courses if course.space and course.needs_room}
    apart = {code: room.type for code, room in shared.items() if room.type not in common}
    uses = [(course, set(named(course))) for course in data.courses]
    apart = {code: code for _course, rooms in uses for code in rooms & shared.keys()} | apart
    # All the rooms of one course are in its space.
    bound = [rooms for course, rooms in uses if course.space or len({apart.get(code) for code in rooms}) > 1]
    return {code: space for code, space in apart.items() if not any(code in rooms for rooms in bound)}


def _place_rooms(data: TermData, apart: Mapping[str, str], default: str) -> tuple[RoomData, ...]:
    """A room goes where its type is already kept or wanted."""
    kept: dict[str, Counter[str]] = defaultdict(Counter)
    wanted: dict[str, Counter[str]] = defaultdict(Counter)
    only_shared = {r.space for r in data.rooms if r.shared} - {r.space for r in data.rooms if not r.shared}
    for room in data.rooms:
        if room.space:
            kept[room.type][room.space] += 1
    courses = [course for course in data.courses if course.needs_room]
    for course in courses:
        if course.space:
            wanted[course.room_type][course.space] += 1
    any_room = any(not course.space and not course.room_type for course in courses)

    def choose(room: RoomData) -> str:
        if room.code in apart:
            return apart[room.code]
        for known in (kept[room.type], wanted[room.type], wanted[""]):
            for space, _count in known.most_common():
                if room.shared or space not in only_shared:
                    return space
        return room.type if room.type and not any_room else default

    return tuple(room if room.space else replace(room, space=choose(room)) for room in data.rooms)

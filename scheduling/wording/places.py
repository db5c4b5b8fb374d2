"""Where several blocks are, in one phrase."""

from collections.abc import Iterable, Mapping

from django.utils.dates import WEEKDAYS_ABBR

from scheduling.wording.notes import time_phrase
from solver.occupancy import minutes_of
from solver.problem import Placement, Problem

# A weekday, a start, a room's code, an end and the weeks: a Placed in full that leaves nothing to its course.
Spelled = tuple[int, int, str | None, int | None, str]


def spelled(problem: Problem, block: int, at: Placement) -> Spelled:
    (start, end), choices = minutes_of(problem, block, at), problem.course_of(block).weeks
    room = None if at.room is None else problem.rooms[at.room].code
    return problem.week.days[at.day], start, room, end, choices[at.choice].text if choices else ""


def places_of(problem: Problem, moves: Mapping[int, Placement | None]) -> str:
    """Blank if none has a place."""
    return places_text(spelled(problem, block, at) for block, at in moves.items() if at)


def places_text(places: Iterable[Spelled]) -> str:
    """Like Mon/Wed 09:00-09:50 (odd weeks), A101 + B202."""
    rooms: dict[tuple[int, int, int | None, str], list[str]] = {}
    for day, start, room, end, weeks in sorted(places, key=lambda place: place[:2]):
        rooms.setdefault((day, start, end, weeks), []).extend([room] if room else [])
    days: dict[tuple[int, int | None, str, str], list[object]] = {}
    for (day, start, end, weeks), codes in rooms.items():
        days.setdefault((start, end, weeks, " + ".join(codes)), []).append(WEEKDAYS_ABBR[day])
    return "; ".join(
        time_phrase(names, start, end, weeks) + (f", {where}" if where else "")
        for (start, end, weeks, where), names in days.items()
    )

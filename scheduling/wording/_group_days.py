"""A group's shift, and what the term's settings wish for its days. Both are limits."""

from enum import StrEnum
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.wording.notes import clock
from solver.problem import Kind, Limit, Slots, Week, day_bits
from solver.rule_names import LimitName

_MIDDAY = 14 * 60


class Wish(StrEnum):
    """The `source` of a limit that comes from the term's settings, and so is no stored rule."""

    REST = "settings/rest"
    SPAN = "settings/span"
    LEAST = "settings/least"
    EARLY = "settings/early"
    NO_NIGHT = "settings/no-night"


class Shift(NamedTuple):
    """The minutes of each day within which a group has its classes."""

    start: int
    end: int

    def __str__(self) -> str:
        text = _("Morning shift, %(hours)s") if self.is_morning else _("Evening shift, %(hours)s")
        return text % {"hours": self.hours}

    @property
    def is_morning(self) -> bool:
        return self.start + self.end < 2 * _MIDDAY

    @property
    def hours(self) -> str:
        return f"{clock(self.start)}–{clock(self.end)}"


def shift_outside(week: Week, closed: Slots) -> Shift | None:
    """What `closed` leaves open, if that is one stretch, and the same on every day."""
    days = {day_bits(closed, day) for day in range(len(week.days))}
    if len(days) != 1 or not (mask := days.pop()):
        return None
    left = [index for index in range(len(week.periods)) if not mask >> index & 1]
    if not left or left[-1] - left[0] >= len(left):
        return None
    return Shift(week.periods[left[0]].start, week.periods[left[-1]].end)


def shift_of(week: Week, limit: Limit) -> Shift | None:
    """A shift is a group's own limit of no class at any other time."""
    is_own = limit.kind is Kind.GROUP and not limit.for_everybody
    closes = limit.name == LimitName.MAX_DAILY and not limit.value and not limit.tag
    return shift_outside(week, limit.periods or 0) if is_own and closes else None


def wish_of(limit: Limit) -> Wish | None:
    return Wish(limit.source) if limit.source.startswith("settings/") else None

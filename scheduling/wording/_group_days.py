"""The names of a group's shift, and of what the term's settings wish for its days. Both are limits."""

from enum import StrEnum
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.wording.notes import clock, sentence
from solver.problem import Limit, Problem, Slots, Week, day_bits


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
    is_morning: bool

    @classmethod
    def outside(cls, week: Week, closed: Slots) -> "Shift | None":
        """From the first period that `closed` leaves open to the last, if it leaves some and not all."""
        left = [period for index, period in enumerate(week.periods) if not day_bits(closed, 0) >> index & 1]
        if len(left) in (0, len(week.periods)):
            return None
        start, end = left[0].start, left[-1].end
        return cls(start, end, start + end < week.periods[0].start + week.periods[-1].end)

    def __str__(self) -> str:
        text = _("Morning shift, %(hours)s") if self.is_morning else _("Evening shift, %(hours)s")
        return text % {"hours": self.hours}

    @property
    def hours(self) -> str:
        return f"{clock(self.start)}–{clock(self.end)}"

    def rule(self, who: str, must: str) -> str:
        text = _("%(who)s %(must)s have class only within its shift, %(hours)s.")
        return sentence(text, who=who, must=must, hours=self.hours)


def shift_of(problem: Problem, limit: Limit) -> Shift | None:
    return Shift.outside(problem.week, limit.periods or 0) if limit.source in problem.shifts else None


def wish_of(limit: Limit) -> Wish | None:
    return Wish(limit.source) if limit.source.startswith("settings/") else None

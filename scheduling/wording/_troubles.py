"""What is wrong with a timetable as a person would say it: a sentence for each topic."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any

from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.translation import ngettext, ngettext_lazy

from scheduling.wording._lengths import minutes_name


class Topic(StrEnum):
    """Runs store these values, and addresses hold them. None is the name of a soft rule."""

    UNPLACED = auto()
    SEATS = auto()
    REQUESTS = auto()
    UNAVAILABLE = auto()
    SHIFTS = auto()
    AVOIDED = auto()
    ROOMS = auto()
    FEW_DAYS = auto()
    STARTS = auto()
    LESS_WANTED = auto()
    GROUP_LOAD = auto()
    GROUP_WAITS = auto()
    GROUP_LUNCH = auto()
    GROUP_WALKS = auto()
    LONE_LECTURES = auto()
    SHORT_NIGHTS = auto()
    LONG_DAYS = auto()
    SHORT_DAYS = auto()
    LATE = auto()
    VERY_LATE = auto()
    PROFESSOR_LOAD = auto()
    PROFESSOR_WAITS = auto()
    PROFESSOR_LUNCH = auto()
    PROFESSOR_WALKS = auto()
    PROFESSOR_DAYS = auto()
    SHOULD = auto()


# Somebody cannot attend, or was promised something else.
SERIOUS = (Topic.UNPLACED, Topic.SEATS, Topic.REQUESTS, Topic.UNAVAILABLE, Topic.SHIFTS)
# `number` picks the form, and `count` is the same with its thousands marked.
_SENTENCES: dict[Topic, Any] = {
    Topic.UNPLACED: ngettext_lazy(
        "%(count)s course has classes that are not in the timetable",
        "%(count)s courses have classes that are not in the timetable",
        "number",
    ),
    Topic.SEATS: ngettext_lazy(
        "%(count)s course lacks %(seats)s", "%(count)s courses lack %(seats)s in all", "number"
    ),
    Topic.REQUESTS: ngettext_lazy(
        "%(count)s course does not get the room that was approved for it",
        "%(count)s courses do not get the rooms that were approved for them",
        "number",
    ),
    Topic.UNAVAILABLE: ngettext_lazy(
        "%(count)s course meets when its professor cannot come",
        "%(count)s courses meet when their professors cannot come",
        "number",
    ),
    Topic.SHIFTS: ngettext_lazy(
        "%(count)s group has classes outside its shift",
        "%(count)s groups have classes outside their shifts",
        "number",
    ),
    Topic.AVOIDED: ngettext_lazy(
        "%(count)s course meets at a time to avoid", "%(count)s courses meet at times to avoid", "number"
    ),
    Topic.ROOMS: ngettext_lazy(
        "%(count)s course changes rooms during the week",
        "%(count)s courses change rooms during the week",
        "number",
    ),
    Topic.FEW_DAYS: ngettext_lazy(
        "%(count)s course is packed into too few days",
        "%(count)s courses are packed into too few days",
        "number",
    ),
    Topic.STARTS: ngettext_lazy(
        "%(count)s course does not always start at the same time",
        "%(count)s courses do not always start at the same time",
        "number",
    ),
    Topic.LESS_WANTED: ngettext_lazy(
        "%(count)s course meets at a less wanted time",
        "%(count)s courses meet at less wanted times",
        "number",
    ),
    Topic.GROUP_LOAD: ngettext_lazy(
        "%(count)s group has too many hours of class in a day",
        "%(count)s groups have too many hours of class in a day",
        "number",
    ),
    Topic.GROUP_WAITS: ngettext_lazy(
        "%(count)s group waits %(time)s a week between classes",
        "%(count)s groups wait %(time)s a week between classes, in all",
        "number",
    ),
    Topic.GROUP_LUNCH: ngettext_lazy(
        "%(count)s group has a day with no time for lunch",
        "%(count)s groups have a day with no time for lunch",
        "number",
    ),
    Topic.GROUP_WALKS: ngettext_lazy(
        "%(count)s group has no time to walk between distant buildings",
        "%(count)s groups have no time to walk between distant buildings",
        "number",
    ),
    Topic.LONE_LECTURES: ngettext_lazy(
        "%(count)s group has a class with none before or after it",
        "%(count)s groups have a class with none before or after it",
        "number",
    ),
    Topic.SHORT_NIGHTS: ngettext_lazy(
        "%(count)s group has little rest from one day to the next",
        "%(count)s groups have little rest from one day to the next",
        "number",
    ),
    Topic.LONG_DAYS: ngettext_lazy(
        "%(count)s group has a very long day", "%(count)s groups have a very long day", "number"
    ),
    Topic.SHORT_DAYS: ngettext_lazy(
        "%(count)s group comes on some day for very little class",
        "%(count)s groups come on some day for very little class",
        "number",
    ),
    Topic.LATE: ngettext_lazy(
        "%(count)s group has classes late in the day",
        "%(count)s groups have classes late in the day",
        "number",
    ),
    Topic.VERY_LATE: ngettext_lazy(
        "%(count)s group ends some day very late", "%(count)s groups end some day very late", "number"
    ),
    Topic.PROFESSOR_LOAD: ngettext_lazy(
        "%(count)s professor teaches too many hours in a day",
        "%(count)s professors teach too many hours in a day",
        "number",
    ),
    Topic.PROFESSOR_WAITS: ngettext_lazy(
        "%(count)s professor waits %(time)s a week between classes",
        "%(count)s professors wait %(time)s a week between classes, in all",
        "number",
    ),
    Topic.PROFESSOR_LUNCH: ngettext_lazy(
        "%(count)s professor has a day with no time for lunch",
        "%(count)s professors have a day with no time for lunch",
        "number",
    ),
    Topic.PROFESSOR_WALKS: ngettext_lazy(
        "%(count)s professor has no time to walk between distant buildings",
        "%(count)s professors have no time to walk between distant buildings",
        "number",
    ),
    Topic.PROFESSOR_DAYS: ngettext_lazy(
        "%(count)s professor teaches on too many days",
        "%(count)s professors teach on too many days",
        "number",
    ),
    Topic.SHOULD: ngettext_lazy(
        "%(count)s rule that says “should” is not kept",
        "%(count)s rules that say “should” are not kept",
        "number",
    ),
}


@dataclass(frozen=True)
class Trouble:
    """It concerns `count` courses, people or rules, and has so many `cases` to list.

    `amount` is the seats that they lack, or the minutes that they wait.
    """

    topic: Topic
    count: int
    cases: int
    amount: int = 0
    cost: int = 0
    space: str = ""

    def __str__(self) -> str:
        seats = ngettext("%(count)s seat", "%(count)s seats", self.amount) % {"count": intcomma(self.amount)}
        fields = {"count": intcomma(self.count), "seats": seats, "time": minutes_name(self.amount)}
        return str(_SENTENCES[self.topic] % (fields | {"number": self.count}))

    @property
    def is_serious(self) -> bool:
        return self.topic in SERIOUS

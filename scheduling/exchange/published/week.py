"""One week as one reader may see it, and the phrases that pages, files and e-mail share."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from scheduling.exchange.data import clock
from scheduling.exchange.published.edition import (
    COURSE,
    FACULTY,
    GROUP,
    PROFESSOR,
    ROOM,
    Amendment,
    Edition,
    Meeting,
)
from scheduling.wording.names import day_name
from scheduling.wording.notes import course_title, listed, seats_count
from solver.problem import Period

KIND_NAMES = {
    GROUP: gettext_lazy("Group"),
    ROOM: gettext_lazy("Room"),
    PROFESSOR: gettext_lazy("Professor"),
    COURSE: gettext_lazy("Course"),
    FACULTY: gettext_lazy("Faculty"),
}
KIND_PLURALS = {
    GROUP: gettext_lazy("Groups"),
    ROOM: gettext_lazy("Rooms"),
    PROFESSOR: gettext_lazy("Professors"),
    COURSE: gettext_lazy("Courses"),
    FACULTY: gettext_lazy("Faculties"),
}
HUES = 10
# How many of its professors or groups a block has room to name.
NAMED = 2
FEWEST_MINUTES = 6 * 60
BREAKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


@dataclass(frozen=True)
class ShownWeek:
    """`shown` are the kinds that the reader may see. Every page and file is made from one."""

    edition: Edition
    kind: str
    code: str
    shown: frozenset[str]

    @property
    def title(self) -> str:
        return self.edition.names[self.kind].get(self.code, self.code)

    @property
    def subtitle(self) -> str:
        return " · ".join(
            filter(None, (str(KIND_NAMES[self.kind]), about(self.edition, self.kind, self.code)))
        )

    @property
    def pending(self) -> str:
        """Without it, a reader would take a week that lacks some classes for a complete one."""
        courses = self.edition.unplaced_by_owner.get((self.kind, self.code))
        if not courses:
            return ""
        return _("Some classes have no time yet: %(courses)s.") % {
            "courses": listed(map(title_text, courses))
        }

    @cached_property
    def meetings(self) -> list[Meeting]:
        """Without the people whose weeks are hidden: the rooms' pages together would give those away."""
        meetings = self.edition.weeks.get((self.kind, self.code), [])
        if PROFESSOR not in self.shown:
            meetings = [meeting._replace(professors=()) for meeting in meetings]
        if GROUP not in self.shown:
            meetings = [meeting._replace(groups=()) for meeting in meetings]
        return meetings

    @property
    def periods(self) -> tuple[Period, ...]:
        """Without the empty early and late hours."""
        periods = self.edition.periods
        if not self.meetings:
            return periods
        start = min(min(meeting.start for meeting in self.meetings), periods[-1].end - FEWEST_MINUTES)
        end = max(max(meeting.end for meeting in self.meetings), start + FEWEST_MINUTES)
        return tuple(period for period in periods if period.end > start and period.start < end)

    def professors(self, meeting: Meeting) -> list[str]:
        return [self.edition.names[PROFESSOR][code] for code in meeting.professors]

    def groups(self, meeting: Meeting) -> list[str]:
        return [self.edition.names[GROUP][code] for code in meeting.groups]

    def rows(self) -> list[list[str]]:
        """For a spreadsheet."""
        header = [_("Day"), _("Start"), _("End"), _("Course"), _("Name"), _("Room"), _("Faculty")]
        people = [
            (kind, names)
            for kind, names in ((PROFESSOR, self.professors), (GROUP, self.groups))
            if kind in self.shown
        ]
        return [header + [str(KIND_PLURALS[kind]) for kind, _names in people]] + [
            [day_name(m.day), clock(m.start), clock(m.end), m.course, m.name, m.room, m.faculty]
            + ["; ".join(names(m)) for _kind, names in people]
            for m in self.meetings
        ]


def about(edition: Edition, kind: str, code: str) -> str:
    """What tells a week from others of the same name."""
    if kind == ROOM:
        room = edition.rooms[code]
        building = room.building and _("Building %(building)s") % {"building": room.building}
        return " · ".join(filter(None, (building, seats_count(room.capacity))))
    parts = [code] if code != edition.names[kind].get(code, code) else []
    meetings = edition.weeks.get((kind, code), [])
    if kind == COURSE:
        parts += [meeting.faculty for meeting in meetings[:1] if meeting.faculty]
    else:
        count = len({meeting.course for meeting in meetings})
        parts.append(ngettext("%(count)s course", "%(count)s courses", count) % {"count": count})
    return " · ".join(parts)


def hues(courses: Iterable[str]) -> dict[str, int]:
    """Up to ten courses of a week all differ in colour, and keep it when their blocks move."""
    return {course: index % HUES for index, course in enumerate(sorted(set(courses)))}


def one_line(text: str) -> str:
    return BREAKS.sub(" ", text).strip()


def title_text(meeting: Meeting) -> str:
    return course_title(meeting.course, meeting.name)


def place_text(meeting: Meeting) -> str:
    time = f"{WEEKDAYS_ABBR[meeting.day]} {meeting.hours}"
    return f"{time}, {meeting.room}" if meeting.room else time


def change_text(change: Amendment) -> str:
    fields = {"course": title_text(change.meeting), "place": place_text(change.meeting)}
    if change.before is None:
        return _("%(course)s is new: %(place)s.") % fields
    if change.after is None:
        return _("%(course)s is removed from %(place)s.") % fields
    return _("%(course)s moves from %(before)s to %(place)s.") % (
        fields | {"before": place_text(change.before)}
    )

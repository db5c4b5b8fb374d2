"""One week as one reader may see it, and the phrases that pages, files and e-mail share."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.utils.dates import WEEKDAYS_ABBR
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from scheduling.exchange.data import clock
from scheduling.exchange.published.edition import Edition
from scheduling.exchange.published.meeting import (
    COURSE,
    FACULTY,
    GROUP,
    PLAIN,
    PROFESSOR,
    ROOM,
    Amendment,
    Meeting,
)
from scheduling.wording.links import link_label
from scheduling.wording.names import day_name, kind_name, weeks_name
from scheduling.wording.notes import course_title, listed, seats_count, time_phrase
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
        meetings = [self._whole(meeting) for meeting in self.edition.weeks.get((self.kind, self.code), [])]
        if self.kind == COURSE:
            meetings = [meeting.listed_as(self.code) for meeting in meetings]
        if PROFESSOR not in self.shown:
            meetings = [meeting._replace(professors=()) for meeting in meetings]
        if GROUP not in self.shown:
            meetings = [meeting._replace(groups=()) for meeting in meetings]
        return meetings

    def _whole(self, meeting: Meeting) -> Meeting:
        """With the people in every room of its class."""
        if not meeting.detail.spots:
            return meeting
        rooms = self.edition.in_several_rooms.get(meeting.occasion, [meeting])
        return meeting._replace(
            professors=tuple(dict.fromkeys(code for each in rooms for code in each.professors)),
            groups=tuple(dict.fromkeys(code for each in rooms for code in each.groups)),
        )

    @property
    def family(self) -> list[Meeting]:
        """For a course with a parent or parts, a meeting of each of them all. The topmost comes first."""
        courses = self.edition.courses
        if self.kind != COURSE or (top := courses.get(self.code)) is None:
            return []
        top = next((m for code in top.detail.under if (m := courses.get(code)) and not m.detail.part_of), top)
        meetings = (*self.edition.unplaced, *self.edition.meetings)
        parts = {m.course: m.listed_as(self.code) for m in meetings if top.course in m.detail.under}.values()
        return [top, *sorted(parts, key=lambda m: m.course)] if parts else []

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
        detailed = [meeting for meeting in self.edition.meetings if meeting.detail is not PLAIN]
        more = {title: cell for title, cell in _particular_columns().items() if any(map(cell, detailed))}
        return [[*header, *(str(KIND_PLURALS[kind]) for kind, _names in people), *more]] + [
            [day_name(m.day), clock(m.start), clock(m.end), m.course, m.name, "; ".join(m.rooms), m.faculty]
            + ["; ".join(names(m)) for _kind, names in people]
            + [cell(m) for cell in more.values()]
            for m in self.meetings
        ]


def _particular_columns() -> dict[str, Callable[[Meeting], str]]:
    """Weeks are in words, because a spreadsheet takes 1-8 for a date."""
    return {
        _("Weeks"): lambda m: weeks_name(m.detail.weeks),
        _("Kind"): lambda m: m.detail.kind,
        _("Part of"): lambda m: m.detail.part_of,
        _("Also listed as"): lambda m: "; ".join(course_title(*listing) for listing in m.detail.also),
        _("Place or link"): lambda m: "; ".join(m.venues),
    }


def about(edition: Edition, kind: str, code: str) -> str:
    """What tells a week from others of the same name."""
    if kind == ROOM:
        room = edition.rooms[code]
        building = room.building and _("Building %(building)s") % {"building": room.building}
        return " · ".join(filter(None, (building, seats_count(room.capacity))))
    parts = [code] if code != edition.names[kind].get(code, code) else []
    meetings = edition.weeks.get((kind, code), [])
    if kind == COURSE:
        if subject := edition.subjects.get(code):
            parts.insert(0, subject)
        if course := edition.courses.get(code):
            parent = course.detail.part_of and _("Part of %(course)s") % {"course": course.detail.part_of}
            parts += filter(
                None, (capfirst(kind_name(course.detail.kind)), parent, also_text(course), course.faculty)
            )
    else:
        count = len({meeting.detail.part_of or meeting.course for meeting in meetings})
        parts.append(ngettext("%(count)s course", "%(count)s courses", count) % {"count": count})
    return " · ".join(parts)


def hues(courses: Iterable[str]) -> dict[str, int]:
    """Up to ten courses of a week all differ in colour, and keep it when their blocks move."""
    return {course: index % HUES for index, course in enumerate(sorted(set(courses)))}


def one_line(text: str) -> str:
    return BREAKS.sub(" ", text).strip()


def title_text(meeting: Meeting) -> str:
    return course_title(meeting.course, meeting.name)


def also_text(meeting: Meeting) -> str:
    """Its other codes, with those of their names that differ."""
    others = [
        code if name == meeting.name else course_title(code, name) for code, name in meeting.detail.also
    ]
    return _("Also %(courses)s") % {"courses": listed(others)} if others else ""


def where_text(meeting: Meeting) -> str:
    return " + ".join((*meeting.rooms, *meeting.venues))


def place_text(meeting: Meeting) -> str:
    return meetings_text([meeting])


def meetings_text(meetings: Iterable[Meeting], with_weeks: bool = True) -> str:
    """Like Mon/Wed 09:00-09:50 (odd weeks), A101. Only a patterned course's days are joined.

    A link is only named, since an old one may outlive the page that showed it.
    """
    days = defaultdict(list)
    for m in sorted(meetings):
        time = m.start, m.end, m.detail.weeks if with_weeks else ""
        where = " + ".join((*m.rooms, *map(link_label, m.venues)))
        days[time, where, m.detail.is_patterned or m.key].append(WEEKDAYS_ABBR[m.day])
    return "; ".join(
        time_phrase(names, *time) + (f", {where}" if where else "")
        for (time, where, _block), names in days.items()
    )


def change_text(change: Amendment) -> str:
    return _changes_text([change])


def change_lines(changes: Iterable[Amendment]) -> list[str]:
    """A patterned course moves as one thing, so it gets one sentence, whatever becomes of its blocks."""
    changes = list(changes)
    whole = {
        m.course for change in changes for m in (change.before, change.after) if m and m.detail.is_patterned
    }
    together = defaultdict(list)
    for change in changes:
        course = change.meeting.course
        together[course, change.number, course in whole or change.meeting.key].append(change)
    return [_changes_text(each) for each in together.values()]


def _changes_text(changes: Sequence[Amendment]) -> str:
    before, after = [c.before for c in changes if c.before], [c.after for c in changes if c.after]
    fields = {"course": title_text((after or before)[0]), "place": meetings_text(after or before)}
    if not before:
        return _("%(course)s is new: %(place)s.") % fields
    if not after:
        return _("%(course)s is removed from %(place)s.") % fields
    weeks = [weeks_name(each[0].detail.weeks) or _("all weeks") for each in (before, after)]
    if weeks[0] != weeks[1] and (place := meetings_text(before, False)) == meetings_text(after, False):
        text = _("%(course)s now meets in %(weeks)s instead of %(before)s: %(place)s.")
        return text % (fields | {"before": weeks[0], "weeks": weeks[1], "place": place})
    if meetings_text(before) == fields["place"] and {m.venues for m in before} != {m.venues for m in after}:
        return _("%(course)s has a new link: %(place)s.") % fields
    return _("%(course)s moves from %(before)s to %(place)s.") % (fields | {"before": meetings_text(before)})

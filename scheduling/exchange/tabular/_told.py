"""What the preview says became of a registrar's sections."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from django.utils.translation import ngettext

from scheduling.exchange.tabular.faults import some


@dataclass
class Told:
    parts: list[str] = field(default_factory=list)
    joined: list[str] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)
    weeks: list[str] = field(default_factory=list)
    online: list[str] = field(default_factory=list)
    listings: list[str] = field(default_factory=list)
    divided: list[str] = field(default_factory=list)
    patterns: list[str] = field(default_factory=list)
    evening: list[str] = field(default_factory=list)
    widened: list[str] = field(default_factory=list)
    rounded: list[str] = field(default_factory=list)
    vacated: list[str] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)
    untimed: list[str] = field(default_factory=list)

    def notes(self) -> Iterator[str]:
        for items, text in self._sentences():
            if items:
                yield text % {"count": len(items), "codes": some(items)}

    def _sentences(self) -> Iterator[tuple[list[str], str]]:
        text = ngettext(
            "%(count)s course has meetings that differ, and gets parts: %(codes)s.",
            "%(count)s courses have meetings that differ, and get parts: %(codes)s.",
            len(self.parts),
        )
        yield self.parts, text
        text = ngettext(
            "%(count)s lecture gets the labs or tutorials of its subject as parts: %(codes)s.",
            "%(count)s lectures get the labs or tutorials of their subjects as parts: %(codes)s.",
            len(self.joined),
        )
        yield self.joined, text
        text = ngettext(
            "%(count)s group is made, so that the parts of one section never overlap: %(codes)s.",
            "%(count)s groups are made, so that the parts of one section never overlap: %(codes)s.",
            len(self.groups),
        )
        yield self.groups, text
        text = ngettext(
            "%(count)s course or part meets only in some weeks: %(codes)s.",
            "%(count)s courses or parts meet only in some weeks: %(codes)s.",
            len(self.weeks),
        )
        yield self.weeks, text
        text = ngettext(
            "%(count)s course or part is online, and needs no room: %(codes)s.",
            "%(count)s courses or parts are online, and need no room: %(codes)s.",
            len(self.online),
        )
        yield self.online, text
        text = ngettext(
            "%(count)s class is listed under several codes, and is one course: %(codes)s.",
            "%(count)s classes are listed under several codes, and each is one course: %(codes)s.",
            len(self.listings),
        )
        yield self.listings, text
        text = ngettext(
            "%(count)s class is in several rooms at once, which share its students: %(codes)s.",
            "%(count)s classes are in several rooms at once, which share their students: %(codes)s.",
            len(self.divided),
        )
        yield self.divided, text
        text = ngettext(
            "The file's times go into %(count)s pattern: %(codes)s. A course moves only among its "
            "pattern's times, and an admin can add more under Patterns.",
            "The file's times go into %(count)s patterns: %(codes)s. A course moves only among its "
            "pattern's times, and an admin can add more under Patterns.",
            len(self.patterns),
        )
        yield self.patterns, text
        text = ngettext(
            "%(count)s pattern is for evening classes, so that they stay in the evening: %(codes)s.",
            "%(count)s patterns are for evening classes, so that they stay in the evening: %(codes)s.",
            len(self.evening),
        )
        yield self.evening, text
        text = ngettext(
            "%(count)s pattern has a class that clashes or lacks a room, so it also gets the file's other "
            "days and starts, as a last resort: %(codes)s.",
            "%(count)s patterns have classes that clash or lack a room, so they also get the file's other "
            "days and starts, as a last resort: %(codes)s.",
            len(self.widened),
        )
        yield self.widened, text
        text = ngettext(
            "%(count)s course takes whole periods, since only an admin can add its pattern: %(codes)s.",
            "%(count)s courses take whole periods, since only an admin can add their patterns: %(codes)s.",
            len(self.rounded),
        )
        yield self.rounded, text
        text = ngettext(
            "%(count)s part is no longer in the file, and is left out of the draft: %(codes)s. "
            "Delete it under Courses, or the next solve will place it again.",
            "%(count)s parts are no longer in the file, and are left out of the draft: %(codes)s. "
            "Delete them under Courses, or the next solve will place them again.",
            len(self.vacated),
        )
        yield self.vacated, text
        text = ngettext(
            "%(count)s part of the term is not in the file. It stays until you delete it: %(codes)s.",
            "%(count)s parts of the term are not in the file. They stay until you delete them: %(codes)s.",
            len(self.gone),
        )
        yield self.gone, text
        text = ngettext(
            "%(count)s course has no day and time, and is left out: %(codes)s.",
            "%(count)s courses have no day and time, and are left out: %(codes)s.",
            len(self.untimed),
        )
        yield self.untimed, text

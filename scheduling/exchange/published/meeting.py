"""A placed block as readers see it, and a change to one. An Edition stores them by position."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from scheduling.exchange.data import Listing, clock
from scheduling.exchange.published.calendar import MOST_WEEKS
from solver.detail import Detailed
from solver.weeks import EVERY_WEEK, parse_weeks

ROOM, GROUP, PROFESSOR, COURSE, FACULTY = KINDS = ("room", "group", "professor", "course", "faculty")

# Whose week: a kind and a code. A faculty's code is its name.
Owner = tuple[str, str]


class Spot(NamedTuple):
    """A room, and a `venue`: words or a link. Either may be blank."""

    room: str
    venue: str


class Particulars(NamedTuple):
    """What a meeting of a plain course lacks. `weeks` are those that it takes, of its course's choices.

    `under` has every code of its course's ancestors. A second room has the code of its class's first as its
    `lead`, and only the people whom that lacks. Each room of such a class has all of them as its `spots`.
    """

    weeks: str = ""
    venue: str = ""
    kind: str = ""
    part_of: str = ""
    under: tuple[str, ...] = ()
    also: tuple[Listing, ...] = ()
    is_patterned: bool = False
    lead: str = ""
    spots: tuple[Spot, ...] = ()


PLAIN = Particulars()


class Meeting(NamedTuple):
    """A placed block. In their natural order, meetings run through the week.

    It unpacks without its `detail`, so copy it with `_replace`.
    """

    day: int
    start: int
    end: int
    course: str
    room: str
    name: str
    faculty: str
    professors: tuple[str, ...]
    groups: tuple[str, ...]
    key: str

    @property
    def detail(self) -> Particulars:
        return PLAIN

    def having(self, *values: Any, **changes: Any) -> "Meeting":
        """With these as its detail, or with some of it changed."""
        detail = (Particulars(*values) if values else self.detail)._replace(**changes)
        if detail == PLAIN:
            return Meeting(*self)
        detailed = _DetailedMeeting(*self)
        detailed.detail = detail
        return detailed

    @property
    def title(self) -> str:
        return self.name or self.course

    @property
    def hours(self) -> str:
        return f"{clock(self.start)}–{clock(self.end)}"

    @property
    def place(self) -> tuple[int, int, int, str]:
        return self.day, self.start, self.end, self.room

    @property
    def rooms(self) -> tuple[str, ...]:
        """Of its whole class."""
        return tuple(dict.fromkeys(room for room, _venue in self._spots() if room))

    @property
    def venues(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(venue for _room, venue in self._spots() if venue))

    def _spots(self) -> tuple[tuple[str, str], ...]:
        return self.detail.spots or ((self.room, self.detail.venue),)

    @property
    def sitting(self) -> tuple[Any, ...]:
        """All of when and where it is."""
        return self.place, self.detail.weeks, self.rooms, self.venues

    @property
    def occasion(self) -> tuple[str, int, int]:
        """The same for all the rooms of one class."""
        return self.detail.lead or self.course, self.day, self.start

    @property
    def week_mask(self) -> int:
        return parse_weeks(self.detail.weeks, MOST_WEEKS)[0].mask if self.detail.weeks else EVERY_WEEK

    def meets_in(self, week: int) -> bool:
        return not self.detail.weeks or (week > 0 and bool(self.week_mask >> (week - 1) & 1))

    def listed_as(self, code: str) -> "Meeting":
        """Under one of its other codes, of which its own is then the first."""
        names = dict(self.detail.also)
        if code not in names:
            return self
        shown = self._replace(course=code, name=names.pop(code))
        return shown.having(also=(Listing(self.course, self.name), *map(Listing._make, names.items())))

    def owners(self) -> Iterator[Owner]:
        """The weeks that show it. Most show a second room through its lead."""
        detail = self.detail
        yield COURSE, self.course
        if detail is not PLAIN:
            yield from ((COURSE, listing.code) for listing in detail.also)
            yield from ((COURSE, code) for code in (() if detail.lead else detail.under))
        if self.room:
            yield ROOM, self.room
        if self.faculty and not detail.lead:
            yield FACULTY, self.faculty
        yield from ((PROFESSOR, code) for code in self.professors)
        yield from ((GROUP, code) for code in self.groups)


class _DetailedMeeting(Detailed, Meeting):
    detail: Particulars = PLAIN


class Amendment(NamedTuple):
    """One block before and after release `number`. None means that it was not, or is no longer, there."""

    before: Meeting | None
    after: Meeting | None
    number: int

    @property
    def meeting(self) -> Meeting:
        return self.after or self.before  # type: ignore[return-value]

    def parts(self) -> Iterator[tuple[Owner, "Amendment"]]:
        """The change as each week that it affects sees it."""
        before = set(self.before.owners()) if self.before else set()
        after = set(self.after.owners()) if self.after else set()
        yield from ((owner, self._replace(after=None)) for owner in before - after)
        yield from ((owner, self._replace(before=None)) for owner in after - before)
        if self.before and self.after and self.before.sitting != self.after.sitting:
            yield from ((owner, self) for owner in before & after)

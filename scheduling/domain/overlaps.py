"""What other terms have published on a term's dates. Their rooms and professors are taken then.

Nothing is written to a term when another publishes: whoever keeps a result keeps its overlaps with it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cache, lru_cache, partial
from hashlib import sha256
from itertools import chain
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import OuterRef, Q, Subquery
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from scheduling.domain.duplicates import other_codes
from scheduling.domain.editions import Settings, edition_by_uid, released_settings
from scheduling.exchange.data import Booking, TermData
from scheduling.exchange.published.calendar import Calendar, SharedDay, shared_days
from scheduling.exchange.published.edition import KEPT, Edition
from scheduling.exchange.published.meeting import Meeting
from scheduling.models import Holiday, Term
from scheduling.models.releases import Release, ReleaseContent
from scheduling.models.term import Shares
from scheduling.wording.names import fold
from scheduling.wording.notes import Note, course_title, in_term, sentence
from solver.evaluate import Violation
from solver.problem import MAX_PERIODS, Kind, Slots, Week
from solver.rules import Rule

_SHARED: dict[str, tuple[Kind, ...]] = {Shares.ALL: (Kind.ROOM, Kind.PROFESSOR), Shares.ROOMS: (Kind.ROOM,)}


class Overlap(NamedTuple):
    """Another term, its latest release, and the `kinds` of code that mean the same in both.

    `same` has a kind and two folded codes that are one: by a merge, a change of code or an admin's word.
    `days` are the dates on which both teach.
    """

    name: str
    slug: str
    release: UUID
    kinds: tuple[Kind, ...]
    same: tuple[tuple[str, str, str], ...]
    days: tuple[SharedDay, ...]


class Clash(NamedTuple):
    meeting: Meeting
    booking: Booking


def overlaps_of(
    term: Term, release: UUID | None = None, today: date | None = None, on: date | None = None
) -> tuple[Overlap, ...]:
    """Under the term's settings, or under those of a `release` of it.

    With `today`, a term that is running leaves out the dates that are past. With `on`, only that date
    counts, even if the term has a holiday then.
    """
    newest = Release.objects.filter(term=OuterRef("pk")).values("uid")[:1]
    rows = (
        Term.objects.filter(Q(pk=term.pk) | Q(published=True), shares__in=_SHARED)
        .annotate(release=Subquery(newest))
        .values_list(
            "pk",
            "name",
            "slug",
            "release",
            "shares",
            "first_day",
            "last_day",
            "time_zone",
            "utc_chosen",
            named=True,
        )
    )
    others = {row.pk: row for row in rows.order_by("pk")}
    own = others.pop(term.pk, None)
    if (
        own is None
        or not others
        or (ours := _calendar(own, released_settings(release) if release else None)) is None
    ):
        return ()
    since = today if today and ours.first_day <= today <= ours.last_day and not on else ours.first_day
    if on:
        ours = ours._replace(holidays=frozenset())
    own_codes = cache(lambda: tuple(other_codes(term)))
    found = []
    for row in others.values():
        # The term may have been deleted since it was listed.
        with suppress(ReleaseContent.DoesNotExist):
            theirs = row.release and _calendar(row, released_settings(row.release))
            shared = shared_days(theirs, ours) if theirs else ()
            if days := tuple(each for each in shared if each.day >= since and on in (None, each.day)):
                kinds = min(_SHARED[own.shares], _SHARED[row.shares], key=len)
                codes = chain(own_codes(), other_codes(Term(pk=row.pk)))
                same = sorted({(kind, fold(old), fold(new)) for kind, old, new in codes})
                found.append(Overlap(row.name, row.slug, row.release, kinds, tuple(same), days))
    return tuple(found)


def stamp_of(overlaps: tuple[Overlap, ...]) -> str:
    """For keys and tokens. Blank if there are none."""
    return sha256(repr(overlaps).encode()).hexdigest() if overlaps else ""


def _calendar(term: Any, released: Settings | None) -> Calendar | None:
    """What a release was published without, the term's settings supply. With no dates there is none."""
    first = (released and released.first_day) or term.first_day
    last = (released and released.last_day) or term.last_day
    if not (first and last):
        return None
    zone = released.time_zone if released and released.time_zone != "UTC" else term.time_zone
    holidays = (
        released.holidays if released else Holiday.objects.filter(term=term.pk).values_list("day", "name")
    )
    return Calendar(
        first, last, zone if zone != "UTC" or term.utc_chosen else None, frozenset(dict(holidays))
    )


def _bookings(overlaps: Iterable[Overlap], kind: Kind, codes: Iterable[str]) -> Iterator[tuple[Booking, int]]:
    """Each with our weeks in which it holds.

    Codes that differ only in case or accents are the same, and so are an overlap's `same`.
    """
    sharing = [
        (each, _weeks(each.release), spellings(each, kind), cache(partial(_falls, each)))
        for each in overlaps
        if kind in each.kinds
    ]
    for code in codes if sharing else ():
        for overlap, weeks, known, falls in sharing:
            same = sorted(known.get(fold(code), {fold(code)}))
            for meeting in dict.fromkeys(chain(*(weeks.get((kind, each), ()) for each in same))):
                title = course_title(meeting.course, meeting.name)
                for (day, minutes), ours in falls(meeting.day, meeting.week_mask):
                    start, end = meeting.start + minutes, meeting.end + minutes
                    yield Booking(kind, code, day, start, end, overlap.name, title), ours


def _falls(overlap: Overlap, weekday: int, weeks: int) -> list[tuple[tuple[int, int], int]]:
    """The shifts under which a class of theirs really meets on a shared date, and in which of our weeks."""
    found: dict[tuple[int, int], int] = defaultdict(int)
    for each in overlap.days:
        if each.their_weekday == weekday and weeks >> (each.their_week - 1) & 1:
            found[each.day.weekday(), each.minutes] |= 1 << (each.week - 1)
    return sorted(found.items())


def spellings(overlap: Overlap, kind: Kind) -> dict[str, set[str]]:
    """For each folded code that has others, all of them."""
    found: dict[str, set[str]] = {}
    for codes in (codes for of, *codes in overlap.same if of == kind):
        joined = set(codes).union(*(found.get(code, ()) for code in codes))
        found |= dict.fromkeys(joined, joined)
    return found


@lru_cache(KEPT)
def _weeks(release: UUID) -> dict[tuple[Kind, str], list[Meeting]]:
    found = defaultdict(list)
    with suppress(ReleaseContent.DoesNotExist):
        edition = edition_by_uid(release)
        for meeting in edition.meetings:
            if meeting.room not in edition.shared_rooms:
                found[Kind.ROOM, fold(meeting.room)].append(meeting)
            for professor in meeting.professors:
                found[Kind.PROFESSOR, fold(professor)].append(meeting)
    return dict(found)


def with_bookings(data: TermData, overlaps: tuple[Overlap, ...]) -> TermData:
    rooms = _bookings(overlaps, Kind.ROOM, (room.code for room in data.rooms if not room.shared))
    professors = _bookings(overlaps, Kind.PROFESSOR, (professor.code for professor in data.professors))
    return replace(data, bookings=tuple(booking for booking, _ours in chain(rooms, professors)))


def clashes(edition: Edition, overlaps: tuple[Overlap, ...]) -> list[Clash]:
    """To the date and the minute, so a class that falls between two periods of a block counts too."""
    codes = {Kind.ROOM: _exclusive_rooms(edition), Kind.PROFESSOR: list(edition.names[Kind.PROFESSOR])}
    return sorted(
        Clash(meeting, booking)
        for kind in codes
        for booking, weeks in _bookings(overlaps, kind, codes[kind])
        for meeting in edition.weeks.get((kind, booking.code), ())
        if meeting.day == booking.day and meeting.start < booking.end and booking.start < meeting.end
        if meeting.week_mask & weeks
    )


def _exclusive_rooms(edition: Edition) -> list[str]:
    return [code for code in edition.rooms if code not in edition.shared_rooms]


def within_the_term(violations: Iterable[Violation]) -> list[Violation]:
    """Those that stop a release. A clash with another term is named, and the admin decides."""
    return [violation for violation in violations if violation.rule is not Rule.OTHER_TERM]


def describe_clash(edition: Edition, clash: Clash) -> Note:
    meeting, (kind, code, *_time, term, course) = clash
    text = sentence(
        _("On %(time)s, %(course)s needs %(who)s at the same time as %(others)s."),
        time=f"{WEEKDAYS_ABBR[meeting.day]} {meeting.hours}",
        course=course_title(meeting.course, meeting.name),
        who=_("room %(room)s") % {"room": code} if kind is Kind.ROOM else edition.names[kind][code],
        others=in_term(course, term),
    )
    return Note(text, "", kind, code, block=meeting.key)


@lru_cache(KEPT)
def rooms_taken(edition: Edition, overlaps: tuple[Overlap, ...]) -> dict[str, Slots]:
    """For `finding.free_rooms`."""
    covering = cache(Week(edition.days, edition.periods).covering)
    taken: dict[str, Slots] = defaultdict(int)
    for booking, _ours in _bookings(overlaps, Kind.ROOM, _exclusive_rooms(edition)):
        taken[booking.code] |= covering(booking.start, booking.end) << (booking.day * MAX_PERIODS)
    return dict(taken)

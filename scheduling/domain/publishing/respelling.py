"""A release keeps the codes that it was published with. These read it in the light of later merges."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from scheduling.domain.duplicates import rows_of
from scheduling.domain.editions import edition_of
from scheduling.exchange.likeness import COMPARED
from scheduling.exchange.published.edition import Edition
from scheduling.exchange.published.meeting import GROUP, PROFESSOR, ROOM, Amendment, Meeting, Owner
from scheduling.models.releases import Release

_Codes = Mapping[Owner, str]


class _Merged(NamedTuple):
    """Today's row, the `code` that it gets in a release, and the `codes` that the release has for it."""

    kind: str
    row: int
    code: str
    codes: list[str]


def with_merges(release: Release) -> Edition:
    """The release with one week, under today's code, for those that have been merged since."""
    old = edition_of(release)
    if not (found := list(_merged(release))):
        return old
    names = {kind: dict(titles) for kind, titles in old.names.items()}
    rooms, rows, shared = dict(old.rooms), dict(old.professor_rows), set(old.shared_rooms)
    for kind, row, code, codes in found:
        titles = [names[kind].pop(was) for was in codes]
        names[kind][code] = code if titles[0] == codes[0] else titles[0]
        if kind == PROFESSOR:
            rows = {was: key for was, key in rows.items() if was not in codes} | {code: row}
        elif kind == ROOM:
            twins = [rooms.pop(was) for was in codes]
            closed = dict.fromkeys(span for room in twins for span in room.closed)
            rooms[code] = twins[0]._replace(code=code, closed=tuple(closed))
            shared = shared.difference(codes) | {code} if shared.intersection(codes) else shared
    now = {(each.kind, was): each.code for each in found for was in each.codes}
    return replace(
        old,
        names=names,
        rooms=rooms,
        professor_rows=rows,
        shared_rooms=tuple(sorted(shared)),
        meetings=_meetings(old.meetings, now),
        unplaced=_meetings(old.unplaced, now),
        changes=_changes(old.changes, now),
    )


def merged_clash(release: Release) -> tuple[str, Meeting, Meeting] | None:
    """The code of two that have been merged, and two blocks that the release gives them at one time."""
    edition = edition_of(release)
    for kind, _row, code, codes in _merged(release):
        if kind == ROOM and set(codes).intersection(edition.shared_rooms):
            continue
        meetings = sorted({m for was in codes for m in edition.weeks.get((kind, was), ())})
        for one, other in combinations(meetings, 2):
            at_once = one.day == other.day and other.start < one.end and one.week_mask & other.week_mask
            if at_once and (kind == ROOM or one.occasion != other.occasion):
                return code, one, other
    return None


def _merged(release: Release) -> Iterator[_Merged]:
    """Leaves out those that the release already has once, under today's code."""
    for kind in COMPARED:
        kept = dict(release.term.former_codes.filter(kind=kind).values_list(kind, f"{kind}__code"))
        names, holders = edition_of(release).names[kind], _holders(release, kind) if kept else {}
        for row, code in sorted(kept.items()):
            codes = sorted((was for was in holders.get(row, ()) if was in names), key=lambda was: was != code)
            if codes and codes != [code]:
                was_anothers = code in names and code not in codes
                yield _Merged(kind, row, codes[0] if was_anothers else code, codes)


def _holders(release: Release, kind: str) -> dict[int, list[str]]:
    """For each of today's rows, the codes that meant it when the release came out.

    The history knows who gave up a code, and a merge hands those lines to the one that is kept.
    """
    lines = release.term.changes.filter(kind=kind, values__has_key="code").order_by("pk")
    before: dict[str, int] = {}
    after: dict[str, int] = {}
    for at, row, values in lines.values_list("at", "object_id", "values"):
        if at < release.published_at:
            # A release that restores another may have codes that were given up earlier.
            before[values["code"][0]] = row
        else:
            after.setdefault(values["code"][0], row)
    codes = defaultdict(list)
    for code, row in (before | dict(rows_of(release.term, kind).values_list("code", "pk")) | after).items():
        codes[row].append(code)
    return codes


def joined(edition: Edition, code: str, others: Iterable[str]) -> Edition:
    """Only the week of professor `code`, together with those of the `others`."""
    codes = {(PROFESSOR, other): code for other in (code, *others)}

    def theirs(meetings: Iterable[Meeting]) -> tuple[Meeting, ...]:
        own = (m for m in meetings if any((PROFESSOR, professor) in codes for professor in m.professors))
        return _meetings(own, codes)

    meetings, unplaced = theirs(edition.meetings), theirs(edition.unplaced)
    return replace(edition, meetings=meetings, unplaced=unplaced, changes=_changes(edition.changes, codes))


def _meetings(meetings: Iterable[Meeting], codes: _Codes) -> tuple[Meeting, ...]:
    return tuple(_respelled(meeting, codes) for meeting in meetings)


def _changes(changes: Iterable[Amendment], codes: _Codes) -> tuple[Amendment, ...]:
    return tuple(
        Amendment(before and _respelled(before, codes), after and _respelled(after, codes), number)
        for before, after, number in changes
    )


def _respelled(meeting: Meeting, codes: _Codes) -> Meeting:
    def people(kind: str, written: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(codes.get((kind, code), code) for code in written))

    def room(code: str) -> str:
        return codes.get((ROOM, code), code)

    if spots := meeting.detail.spots:
        meeting = meeting.having(spots=tuple(spot._replace(room=room(spot.room)) for spot in spots))
    return meeting._replace(
        room=room(meeting.room),
        professors=people(PROFESSOR, meeting.professors),
        groups=people(GROUP, meeting.groups),
    )

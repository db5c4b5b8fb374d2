"""Who has the week in the middle of which one class hands its room or its people over to another."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import combinations, product

from scheduling.exchange.tabular.assembly import Assembly
from scheduling.exchange.tabular.meetings import ListedMeeting, is_roomless
from scheduling.exchange.tabular.sections import groups_in, professors_in


@dataclass(eq=False)
class Stint:
    """The meetings of a section that share their dates, and so their `weeks`.

    `exact` has the weeks in which each of them is within those dates.
    """

    code: str
    exact: dict[ListedMeeting, int]
    weeks: int

    def claim(self, week: int) -> tuple[bool, bool, int, bool]:
        """Its only week comes first, then one in which it has every day, then most days, then its first."""
        held = [bool(weeks & week) for weeks in self.exact.values()]
        days = {meeting.day for meeting, weeks in self.exact.items() if weeks & week}
        return self.weeks == week, all(held), len(days), not self.weeks & (week - 1)


def hand_over(term: Assembly, stints: Sequence[Stint]) -> None:
    """Takes a week from each stint that would clash in it only because weeks are whole."""
    rivals: dict[int, dict[Stint, set[Stint]]] = defaultdict(lambda: defaultdict(set))
    for one, other, weeks in _false_clashes(term, stints):
        for week in (1 << at for at in range(weeks.bit_length()) if weeks >> at & 1):
            rivals[week][one].add(other)
            rivals[week][other].add(one)
    for week, own in sorted(rivals.items()):
        holders: set[Stint] = set()
        for stint in sorted((s for s in stints if s in own), key=lambda s: s.claim(week), reverse=True):
            if stint.weeks == week or holders.isdisjoint(own[stint]):
                holders.add(stint)
            else:
                stint.weeks &= ~week


def _false_clashes(term: Assembly, stints: Sequence[Stint]) -> Iterator[tuple[Stint, Stint, int]]:
    """Each with its weeks. Meetings that share a date in the file gain nothing by losing a week."""
    if all(weeks == stint.weeks for stint in stints for weeks in stint.exact.values()):
        return
    shared = {*term.answers.shared, *(code for code, room in term.rooms.items() if room.shared)}
    held: dict[object, dict[tuple[int, int, int, int], list[Stint]]] = defaultdict(lambda: defaultdict(list))
    for stint in stints:
        for meeting, weeks in stint.exact.items():
            for owner in (("section", stint.code), *_owners(term, meeting, shared)):
                held[meeting.day, owner][meeting.start, meeting.end, weeks, stint.weeks].append(stint)
    for times in held.values():
        for a, b in combinations(times, 2):
            (start, end, exact, whole), (other_start, other_end, other_exact, other_whole) = a, b
            if start < other_end and other_start < end and whole & other_whole and not exact & other_exact:
                pairs = product(times[a], times[b])
                yield from ((one, other, whole & other_whole) for one, other in pairs if one is not other)


def _owners(term: Assembly, meeting: ListedMeeting, shared: Set[str]) -> Iterator[tuple[str, ...]]:
    row = meeting.row
    if not is_roomless(meeting.room) and meeting.room not in shared:
        yield "room", row["building"], meeting.room
    yield from (("professor", code) for code in professors_in(term, row))
    yield from (("group", code) for code in groups_in(term, row))

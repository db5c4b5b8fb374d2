"""What changed between two releases, and for whom."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from scheduling.exchange.published.meeting import (
    Amendment,
    Meeting,
    Owner,
)


def compare(old: Iterable[Meeting], new: Iterable[Meeting], number: int) -> list[Amendment]:
    """The blocks that came, went, moved or changed hands. A new name alone is no change."""
    new = list(new)
    before = _matched(old, new)
    changes = []
    for meeting in new:
        was = before.pop(meeting.key, None)
        if was != meeting and (was is None or _essence(was) != _essence(meeting)):
            changes.append(Amendment(was, meeting, number))
    return changes + [Amendment(was, None, number) for was in before.values()]


def relisted(old: Iterable[Meeting], new: Iterable[Meeting]) -> list[tuple[Meeting, list[str], list[str]]]:
    """For each course that stays under other codes: a meeting of it, and the codes that go and come."""
    before, found = {meeting.key: meeting for meeting in old}, {}
    for meeting in new:
        if (was := before.get(meeting.key)) and was != meeting:
            had, has = ({m.course, *dict(m.detail.also)} for m in (was, meeting))
            if had != has:
                found[meeting.course] = meeting, sorted(had - has), sorted(has - had)
    return [found[code] for code in sorted(found)]


def _matched(old: Iterable[Meeting], new: list[Meeting]) -> dict[str, Meeting]:
    """By key. To a reader a patterned course's blocks are all alike, so there the day decides."""
    found = {meeting.key: meeting for meeting in old}
    by_day = {(m.course, m.day): m.key for m in found.values() if m.detail.is_patterned}
    for meeting in new if by_day else ():
        if (key := by_day.pop((meeting.course, meeting.day), meeting.key)) != meeting.key:
            same_day, displaced = found.pop(key), found.get(meeting.key)
            found[meeting.key] = same_day._replace(key=meeting.key)
            if displaced:
                found[key] = displaced._replace(key=key)
                if (displaced.course, displaced.day) in by_day:
                    by_day[displaced.course, displaced.day] = key
    return found


def _essence(meeting: Meeting) -> tuple[Any, ...]:
    return meeting.sitting, set(meeting.professors), set(meeting.groups)


def by_owner(changes: Iterable[Amendment]) -> dict[Owner, list[Amendment]]:
    """Of several changes to one block, a week keeps the last."""
    found: dict[Owner, dict[str, Amendment]] = defaultdict(dict)
    for change in changes:
        for owner, part in change.parts():
            found[owner][part.meeting.key] = part
    return {owner: sorted(parts.values(), key=lambda part: part.meeting) for owner, parts in found.items()}

"""Whether groups whose cells have one class at one time really meet together."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _

from scheduling.exchange.layouts._sighting import Sighting
from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular._doubts import likely_first
from scheduling.exchange.tabular.faults import some

Meeting = list[Sighting]


def confirmed(meetings: Sequence[Meeting], asking: Asking) -> list[Meeting]:
    """A professor who is booked twice by mistake looks just like a class that two groups share."""
    parted = [(meeting, _by_group(meeting)) for meeting in meetings]
    alone = {(each.subject, g) for own, parts in parted if not parts[1:] for each in own for g in each.groups}
    found = [meeting for meeting, parts in parted if not parts[1:]]
    unsure = defaultdict(list)
    for meeting, parts in parted:
        if parts[1:]:
            has_room = all(any(each.rooms for each in part) for part in parts)
            is_odd = any((each.subject, group) in alone for each in meeting for group in each.groups)
            unsure["apart" if is_odd and not has_room else "together"].append((meeting, parts))
    text = _(
        "The grids give several groups one class at one time, with the same professor or room: %(names)s. "
        "Do they meet together?"
    )
    choices = {"together": _("Yes, as one class"), "apart": _("No, the classes clash")}
    for likely, own in unsure.items():
        names = some(list(dict.fromkeys(_described(parts) for _meeting, parts in own)))
        chosen = asking.ask(f"joint-{likely}", text % {"names": names}, likely_first(choices, likely))
        for meeting, parts in own:
            found += parts if chosen == "apart" else [meeting]
    return found


def _by_group(meeting: Meeting) -> list[Meeting]:
    """Groups stay together where some cell names them together."""
    places: dict[str, int] = {}
    parts: dict[int, Meeting] = defaultdict(list)
    for each in sorted(meeting, key=lambda each: -len(each.groups)):
        at = next((places[group] for group in each.groups if group in places), len(parts))
        places.update({group: at for group in each.groups if group not in places})
        parts[at if each.groups else 0].append(each)
    return list(parts.values())


def _described(parts: Sequence[Meeting]) -> str:
    first = parts[0][0]
    groups = some([group for part in parts for group in part[0].groups])
    shared = [*first.professors[:1], *first.rooms[:1]]
    return f"{(first.name or first.code)[:60]} ({'; '.join([groups, *shared])})"

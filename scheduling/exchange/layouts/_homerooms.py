"""The room of a class whose cell names none. In most small schools, each group has its own."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _

from scheduling.exchange.data import CODE_LENGTH
from scheduling.exchange.layouts._glossary import Glossary
from scheduling.exchange.layouts._sighting import Sighting
from scheduling.exchange.layouts._words import GROUP, ROOM
from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular._doubts import likely_first
from scheduling.exchange.tabular.faults import some


def give_homerooms(
    sightings: Sequence[Sighting], spellings: Glossary, has_rooms: bool, asking: Asking
) -> None:
    """`has_rooms` is whether a table lists the rooms. A class of several groups is in the first one's."""
    roomless = [each for each in sightings if each.groups and not each.rooms]
    # A grid may name only the laboratory, to which its group goes now and then.
    balance: Counter[str] = Counter()
    for each in (each for each in sightings if each.kind == GROUP and not has_rooms):
        balance.update(dict.fromkeys(each.groups, -1 if each.rooms else 1))
    unsure = defaultdict(list)
    for each in roomless:
        unsure["own" if balance[each.groups[0]] > 0 else "none"].append(each)
    text = _("The grids name no room for some classes of these groups: %(names)s. Where are those classes?")
    choices = {
        "own": _("Each group has a room of its own"),
        "none": _("They have no room yet, so their times stay out of the draft"),
    }
    for likely, own in unsure.items():
        groups = list(dict.fromkeys(each.groups[0] for each in own))
        question = text % {"names": some(groups)}
        if asking.ask(f"rooms-{likely}", question, likely_first(choices, likely)) == "own":
            rooms = {group: _room(group, spellings) for group in groups}
            for each in own:
                each.rooms = (rooms[each.groups[0]],)


def _room(group: str, spellings: Glossary) -> str:
    if spellings.has(ROOM, group):
        return spellings.usual(ROOM, group)
    return (_("Room %(group)s") % {"group": group})[:CODE_LENGTH]

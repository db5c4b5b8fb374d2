"""Which cells of all the grids are one meeting, and which meetings are one course."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from django.utils.translation import gettext as _

from scheduling.exchange.data import CODE_LENGTH
from scheduling.exchange.layouts._joint import confirmed
from scheduling.exchange.layouts._sighting import Names, Sighting
from scheduling.exchange.layouts._words import GROUP, NAME, PROFESSOR, are_alike, key_of
from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular.faults import some

# Each class is compared with this many of those at its time, to keep the work linear.
_COMPARED = 20


def settle_courses(sightings: Sequence[Sighting], asking: Asking) -> None:
    """Gives each its course, and what other grids say of its meeting."""
    _one_spelling(sightings, asking)
    _complete_subjects(sightings)
    moments = _moments(sightings)
    meetings = _meetings(sightings, moments, asking)
    for meeting in meetings:
        groups, professors, rooms = (
            _union(getattr(each, name) for each in meeting) for name in ("groups", "professors", "rooms")
        )
        groups = tuple(sorted(groups))
        for each in meeting:
            # Each row of the list names them all.
            each.grid.page.spend(len(groups + professors + rooms) // _COMPARED)
            each.groups, each.professors, each.rooms = groups, professors, rooms
    _name_courses([meeting[0] for meeting in meetings], moments)
    for first, *others in meetings:
        for each in others:
            each.course = first.course
    _split_groups(sightings, moments, asking)


def _union(names: Iterable[Names]) -> Names:
    return tuple(dict.fromkeys(name for own in names for name in own))


Moments = Callable[[Sighting], list[tuple[str, int]]]


def _moments(sightings: Sequence[Sighting]) -> Moments:
    """Two classes overlap if they share one: a day, and a minute at which some class starts."""
    starts = sorted({each.minutes[0] for each in sightings if each.minutes})

    def moments(each: Sighting) -> list[tuple[str, int]]:
        first, last = (bisect_left(starts, minute) for minute in each.minutes or (0, 0))
        return [(each.day, start) for start in starts[first : min(last, first + _COMPARED)]]

    return moments


def _one_spelling(sightings: Sequence[Sighting], asking: Asking) -> None:
    """Names that are unlike stay, and are reported: the code may be the slip."""
    names: dict[str, Counter[str]] = defaultdict(Counter)
    for each in sightings:
        if each.code and each.name:
            names[each.subject][each.name] += 1
    usual = {}
    for subject, own in names.items():
        first = own.most_common(1)[0][0]
        usual.update({(subject, name): first for name in own if name != first and are_alike([first, name])})
    for each in sightings:
        each.name = usual.get((each.subject, each.name), each.name)
    if usual:
        text = _("Some cells spell a subject's name in another way, and get its usual one: %(names)s.")
        asking.notes.append(
            text % {"names": some([f"“{name}” → “{to}”" for (_subject, name), to in usual.items()])}
        )


def _complete_subjects(sightings: Sequence[Sighting]) -> None:
    """One grid may give a subject's code, another its name, and a professor's only the group."""
    codes, names = defaultdict(set), dict[str, str]()
    for each in sightings:
        if each.code and each.name:
            codes[key_of(NAME, each.name)].add(each.code)
            names.setdefault(each.subject, each.name)
    named = {}
    for each in sightings:
        if not each.code and len(own := codes[key_of(NAME, each.name)]) == 1:
            (each.code,) = own
        each.name = each.name or names.get(each.subject, "")
        if each.subject:
            named.update({(each.day, each.minutes, fact): each for fact in each.facts()})
    for each in (each for each in sightings if not each.subject):
        other = next(filter(None, (named.get((each.day, each.minutes, fact)) for fact in each.facts())), None)
        unnamed = each.professors[0] if each.professors else " ".join(each.cell.text.split())
        each.code, each.name = (other.code, other.name) if other else ("", unnamed)


def _differ(mine: Names, theirs: Names) -> bool:
    return bool(mine and theirs) and set(mine).isdisjoint(theirs)


def _are_one(one: Sighting, other: Sighting) -> bool:
    """Of two with one subject and time that share a group, a professor or a room."""
    by_room, by_professor = _differ(one.rooms, other.rooms), _differ(one.professors, other.professors)
    if one.cell is other.cell or (one.weeks and other.weeks and one.weeks != other.weeks):
        return False
    if set(one.groups) & set(other.groups):
        return not (by_room and by_professor)
    # Each of two who teach together has the class in their own grid.
    return not by_room and (not by_professor or one.kind == other.kind == PROFESSOR)


def _meetings(sightings: Sequence[Sighting], moments: Moments, asking: Asking) -> list[list[Sighting]]:
    roots = {each: each for each in sightings}

    def root(each: Sighting) -> Sighting:
        while roots[each] is not each:
            roots[each] = roots[roots[each]]
            each = roots[each]
        return each

    def gathered() -> list[list[Sighting]]:
        found = defaultdict(list)
        for each in sightings:
            found[root(each)].append(each)
        return list(found.values())

    seen: dict[Hashable, list[Sighting]] = defaultdict(list)
    for each in sightings:
        for key in [(each.subject, moment, fact) for moment in moments(each) for fact in each.facts()]:
            if other := next((other for other in seen[key][:_COMPARED] if _are_one(each, other)), None):
                roots[root(each)] = root(other)
            else:
                seen[key].append(each)
    for meeting in confirmed(gathered(), asking):
        roots.update(dict.fromkeys(meeting, meeting[0]))
    bare = defaultdict(list)
    for meeting in gathered():
        if (first := meeting[0]).groups and not any(each.professors or each.rooms for each in meeting):
            bare[first.subject, first.day, first.minutes].append(first)
    if alike := [own for own in bare.values() if len({each.groups for each in own}) > 1]:
        text = _(
            "Several groups have these at the same time, with no professor or room: %(names)s. "
            "Do they meet together?"
        )
        names = some(list(dict.fromkeys(own[0].name or own[0].code for own in alike)))
        choices = {"apart": _("No, each group has its own class"), "together": _("Yes, as one class")}
        if asking.ask("together", text % {"names": names}, choices) == "together":
            for first, *others in alike:
                for each in others:
                    roots[root(each)] = root(first)
    return gathered()


def _name_courses(meetings: Sequence[Sighting], moments: Moments) -> None:
    """A course is a subject with its groups, or else with its professors. It is never in two places."""
    subjects: dict[str, list[Sighting]] = defaultdict(list)
    for each in meetings:
        subjects[each.subject].append(each)
    for own in subjects.values():
        stem = own[0].code or own[0].name
        is_varied = len({each.professors for each in own if each.professors}) > 1
        for each in own:
            # The group is in the code even if it is the only one, so that its next grid is another course.
            whose = each.groups or (each.professors if is_varied or each.kind == PROFESSOR else ())
            each.course = _code(stem, whose)
        for tell in ("professors", "rooms"):
            held = Counter((each.course, each.weeks, moment) for each in own for moment in moments(each))
            doubled = {course for (course, _weeks, _moment), count in held.items() if count > 1}
            for each in own:
                if each.course in doubled and not each.course.endswith(_code("", getattr(each, tell))):
                    each.course = _code(each.course, getattr(each, tell))


def _code(stem: str, names: Names) -> str:
    ending = f"-{'+'.join(names)}"[: CODE_LENGTH // 2] if names else ""
    return stem[: CODE_LENGTH - len(ending)] + ending


def _split_groups(sightings: Sequence[Sighting], moments: Moments, asking: Asking) -> None:
    """Where a group's own grid has two classes at once, some of its students go to each."""
    held: dict[tuple[str, object], dict[str, str]] = defaultdict(dict)
    for each in (each for each in sightings if each.kind == GROUP):
        for group in each.groups:
            for moment in moments(each):
                held[group, moment][each.course] = each.weeks
    rivals: dict[str, dict[str, set[str]]] = defaultdict(dict)
    for (group, _moment), courses in held.items():
        if len(courses) > 1 and not (all(courses.values()) and len(set(courses.values())) == len(courses)):
            for course in courses:
                rivals[group].setdefault(course, set()).update(list(courses)[:_COMPARED])
    if not rivals:
        return
    text = _("These groups have two classes at once: %(names)s. Why?") % {"names": some(list(rivals))}
    choices = {"split": _("The group splits, so make a group of each part"), "clash": _("The classes clash")}
    if asking.ask("at-once", text, choices) != "split":
        return
    parts: dict[str, dict[str, int]] = defaultdict(dict)
    for group, own in rivals.items():
        for course, others in own.items():
            taken = {parts[group].get(other) for other in others}
            parts[group][course] = next(part for part in range(len(taken) + 1) if part not in taken)
    counts = {group: max(own.values()) + 1 for group, own in parts.items()}
    for each in sightings:
        each.groups = tuple(
            f"{group} ({part + 1})" if part else group
            for group in each.groups
            for part in range(counts.get(group, 1))
            if parts[group].get(each.course, part) == part
        )

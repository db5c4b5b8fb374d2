"""Whose each grid is: by its title, its tab, or the header of a column."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from django.utils.translation import gettext as _

from scheduling.exchange.layouts import _words as words
from scheduling.exchange.layouts._axes import column_of, day_word, period_number
from scheduling.exchange.layouts._contents import mostly_named
from scheduling.exchange.layouts._finding import Grid, day_in
from scheduling.exchange.layouts._page import Page
from scheduling.exchange.layouts._words import GROUP, OWNERS, PROFESSOR, ROOM
from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.schema import squash

Owners = dict[str, str]
_TITLE_ROWS, _TITLE_LENGTH = 12, 200
_TIMETABLE = re.compile(
    r"\b(?:horarios?|timetable|schedule)(?: (?:de clases?|semanal|escolar))?(?: (?:del?|de la|for|of))?\b:?",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"\n| {2,}| [-–—|/·] |[;()]|,? (?=[^\W\d]{3,12} ?:)")
_YEAR = re.compile(
    r"(?:semestre|cuatrimestre|grado|curso|año|nivel|semester|year|grade|class) ?:? ?(.+)", re.I
)
_OWN_YEAR = re.compile(r"(\d{1,2})(?:\.?[°º]|[a-z]{2}\.?)? (?:semestre|cuatrimestre|grado|año|year)", re.I)
_NAME = re.compile(r"(?:nombre(?: completo)?|(?:full )?name)(?: ?: ?(.*))?", re.I)
# They are named in a title, and teach none of its classes for that.
_OFFICIAL = re.compile(
    r"\b(?:tutor|asesor|director|coordinad|jef[ea]|elabor|revis|autoriz|advis)\w{0,4}(?: del? \w{1,12})? ?:",
    re.I,
)
_VOTING_CELLS = 200
_NAMELESS = re.compile(r"(hoja|sheet|libro|book|tabla|table|pasted|pegado)?\d{0,2}")


@dataclass
class Title:
    """`others` are its lines that name nobody for sure, from the nearest, and last of all the tab.

    `kind` is what a heading such as “Horario del docente” says, and `name` what follows “Nombre:”.
    """

    owners: Owners = field(default_factory=dict)
    others: list[str] = field(default_factory=list)
    day: str = ""
    is_blank: bool = True
    kind: str = ""
    name: str = ""


def read_titles(grids: Sequence[Grid], asking: Asking) -> dict[Grid, Title]:
    titles = {grid: _title(grid) for grid in grids}
    # A sheet's heading is above its first grid only.
    for earlier, grid in pairwise(grids):
        if grid.page is earlier.page:
            titles[grid].kind = titles[grid].kind or titles[earlier].kind
    heirs = dict(_continuing(grids, titles))
    own = {grid: title for grid, title in titles.items() if grid not in heirs}
    _name_the_rest(own, asking)
    _tell_apart(own, asking)
    for grid, earlier in heirs.items():
        titles[grid].owners = titles[earlier].owners
    return titles


def _title(grid: Grid) -> Title:
    page, title, lines = grid.page, Title(), []
    if not column_of(re.split(r"[/\\]", grid.corner)[0]) and not words.label_of(grid.corner):
        lines.append(grid.corner)
    for index in reversed(grid.above[-_TITLE_ROWS:]):
        cells = [text[:_TITLE_LENGTH] for _at, text in page.unread(index, grid.columns)]
        if cells:
            page.take(index, grid.columns, _("It is a title."))
            lines += _paired(cells)
    title.is_blank = not any(lines)
    year = ""
    for line in filter(None, [*lines, page.sheet.name.replace("_", " ")]):
        title.day = title.day or day_in(line)
        line = _TIMETABLE.sub("", line).strip(" :-–—")
        for piece, is_name in _title_pieces(line):
            role, value = words.role_of(piece, False)
            if role in OWNERS or words.is_numbered_room(piece):
                title.owners.setdefault(role or ROOM, value.strip("\"“”'"))
            elif kind := _kind_in(piece):
                title.kind = title.kind or kind
            elif is_name:
                title.name = title.name or piece
            elif found := _OWN_YEAR.fullmatch(piece) or _YEAR.fullmatch(piece):
                year = year or found[1]
                title.others.append(found[1] if words.GROUP_CODE.fullmatch(found[1]) else piece)
            elif piece and not day_word(piece):
                title.others.append(piece)
    if title.kind and title.name:
        title.owners.setdefault(title.kind, title.name)
    if len(year) < 10 and title.owners.get(GROUP, "").isalpha() and len(title.owners[GROUP]) == 1:
        title.owners[GROUP] = year.strip("°º.") + title.owners[GROUP]
    return title


def _title_pieces(line: str) -> Iterator[tuple[str, bool]]:
    """Each with whether it follows “Nombre:”."""
    own, *officials = _OFFICIAL.split(re.sub(r"(?i)\b(nombre) completo\b|\bfull (name)\b", r"\1\2", line))
    rest = (part for text in officials for part in _BETWEEN.split(text.strip())[1:])
    for part in (part.strip(" ,") for part in (*_BETWEEN.split(own), *rest)):
        named = _NAME.fullmatch(part)
        pieces = words.INLINE.split(named[1] or "" if named else part)
        yield from ((piece.strip(), bool(named)) for piece in pieces)


def _kind_in(heading: str) -> str:
    """“Aulas” and “por aula” head the grids of rooms."""
    name = heading.lower().removeprefix("por ").removeprefix("by ").removesuffix("'s")
    kinds = map(words.label_of, (name, name.removesuffix("s"), name.removesuffix("es")))
    return next((kind for kind in kinds if kind in OWNERS), "")


def _paired(cells: list[str]) -> Iterator[str]:
    """“Grupo:” and “1A” may be two cells."""
    if sum(map(bool, map(period_number, cells))) > 2:
        return
    rest = iter(cells)
    for cell in rest:
        is_label = cell.endswith(":") or words.label_of(cell) or column_of(cell) in ("semester", "programme")
        is_label = is_label or (bool(_NAME.fullmatch(cell)) and ":" not in cell)
        yield f"{cell.rstrip(': ')}: {next(rest, '')}" if is_label else cell


def _hours(grid: Grid, title: Title) -> dict[tuple[str, str], str]:
    return {(cell.day or title.day, cell.hours): cell.text for cell in grid.cells}


def _continuing(grids: Sequence[Grid], titles: dict[Grid, Title]) -> Iterator[tuple[Grid, Grid]]:
    """Under a repeated header come the afternoon, or the other days, of the grid above."""
    for earlier, grid in pairwise(grids):
        title = titles[grid]
        is_shift = title.is_blank or any(
            re.search("turno|vesper|tarde|afternoon", o, re.I) for o in title.others
        )
        is_later = set(grid.hours).isdisjoint(earlier.hours) or (
            title.is_blank and {c.day for c in grid.cells}.isdisjoint(c.day for c in earlier.cells)
        )
        if grid.page is earlier.page and is_shift and is_later and (title.is_blank or not title.owners):
            yield grid, earlier


def _likely(name: str) -> str:
    if words.GROUP_CODE.fullmatch(name):
        return GROUP
    if words.is_token(name) and not re.search(r"20\d\d", name) and not _NAMELESS.fullmatch(squash(name)):
        return ROOM if words.ROOM_CODE.fullmatch(name) else GROUP
    return PROFESSOR if words.is_person(name) and len(name.split()) < 6 and ":" not in name else ""


def _tab_kind(grid: Grid) -> str:
    return _kind_in(_TIMETABLE.sub("", grid.page.sheet.name).strip())


def _voted(guess: str, names: Sequence[str], grids: Iterable[Grid]) -> str:
    """101 may be a group or a room, but not a group if its cells name groups."""
    if guess not in OWNERS or all(map(words.GROUP_CODE.fullmatch, names)):
        return guess
    texts = (cell.text for grid in grids for cell in grid.cells if not words.is_no_class(cell.text))
    named = mostly_named(dict.fromkeys(islice(texts, _VOTING_CELLS)))
    others = (GROUP, ROOM) if all(map(words.is_token, names)) else (GROUP, PROFESSOR, ROOM)
    return next((kind for kind in (guess, *others) if kind not in named), guess)


def _name_the_rest(titles: dict[Grid, Title], asking: Asking) -> None:
    counts = Counter(line for title in titles.values() for line in set(title.others))
    unsure: dict[str, list[tuple[Title, str]]] = defaultdict(list)
    guessed: dict[tuple[Page, str], dict[Grid, str]] = defaultdict(dict)
    for order, (grid, title) in enumerate(titles.items(), start=1):
        if not grid.cells or grid.cells[0].owner or title.owners.keys() - {ROOM}:
            continue
        own = [line for line in title.others if counts[line] == 1 and not _NAMELESS.fullmatch(squash(line))]
        name = title.name or next(filter(_likely, own), "")
        if title.owners:
            # “1A” over “Aula 12” is a group with a room of its own.
            if _likely(name) == GROUP:
                unsure[GROUP].append((title, name))
            elif title.name and _likely(name) == PROFESSOR:
                unsure[PROFESSOR].append((title, name))
        elif name or own or len(titles) > 1:
            name = name or next(iter(own), f"{grid.page.sheet.name} {order}")
            guess = ROOM if words.role_of(name, True)[0] == ROOM else _likely(name)
            guess = guess or (PROFESSOR if title.name else GROUP if len(titles) > 1 else "none")
            name = name.partition(": ")[2] or name
            if stated := title.kind or _tab_kind(grid):
                unsure[stated].append((title, name))
            else:
                guessed[grid.page, guess][grid] = name
    for (_page, guess), names in guessed.items():
        unsure[_voted(guess, list(names.values()), names)] += [(titles[g], name) for g, name in names.items()]
    for likely, named in unsure.items():
        kind = _ask(likely, [name for _title, name in named], asking)
        for title, name in named if kind in OWNERS else ():
            title.owners.setdefault(kind, name)


def _ask(likely: str, names: Sequence[str], asking: Asking, key: str = "grid") -> str:
    choices = {
        GROUP: _("A group's"),
        ROOM: _("A room's"),
        PROFESSOR: _("A professor's"),
        "none": _("None of these"),
    }
    text = _("Whose timetable is each of these? %(names)s") % {"names": some(list(dict.fromkeys(names)))}
    return asking.ask(f"{key}-{likely}", text, {likely: choices[likely]} | choices)


def _tell_apart(titles: dict[Grid, Title], asking: Asking) -> None:
    """Each programme may have a group 1A."""
    alike: dict[str, list[Grid]] = defaultdict(list)
    for grid, title in titles.items():
        if GROUP in title.owners and PROFESSOR not in title.owners:
            alike[words.key_of(GROUP, title.owners[GROUP])].append(grid)
    differing = []
    for grids in alike.values():
        seen: dict[tuple[str, str], str] = {}
        hours = (item for grid in grids for item in _hours(grid, titles[grid]).items())
        if any(seen.setdefault(when, text) != text for when, text in hours):
            differing.append(grids)
    if not differing:
        return
    text = _(
        "Several grids name one group, with different classes at the same time: %(names)s. Are they one?"
    )
    choices = {"apart": _("No, each grid is another group's"), "one": _("Yes, they are one group")}
    names = some([titles[grids[0]].owners[GROUP] for grids in differing])
    if asking.ask("same-group", text % {"names": names}, choices) == "apart":
        for grids in differing:
            counts = Counter(line for grid in grids for line in set(titles[grid].others))
            for order, title in enumerate(map(titles.__getitem__, grids), start=1):
                own = next((line for line in title.others if counts[line] == 1), str(order))
                title.owners[GROUP] = f"{title.owners[GROUP]} {own.rpartition(':')[2].strip()}"


def edge_owners(grids: Sequence[Grid], asking: Asking) -> dict[Grid, dict[str, Owners]]:
    """For grids with a column or a row for each group, room or professor: who each of those is."""
    found: dict[Grid, dict[str, Owners]] = {}
    unsure: dict[str, list[tuple[Owners, str]]] = defaultdict(list)
    for grid in grids:
        own = found[grid] = {cell.owner: {} for cell in grid.cells if cell.owner}
        stated = words.label_of(re.split(r"[/\\]", grid.page.cell(grid.top, grid.stubs.owner))[0].strip())
        names = {written: " ".join(written[:_TITLE_LENGTH].split()) for written in own}
        roles = {written: words.role_of(name, True) for written, name in names.items()}
        votes = Counter(filter(None, (role or _likely(name) for role, name in roles.values())))
        guess = max(votes, key=votes.__getitem__, default=GROUP)
        likely = _tab_kind(grid) or _voted(guess, list(names.values()), [grid])
        for written, (role, name) in roles.items():
            if role in OWNERS or stated in OWNERS:
                own[written][stated if stated in OWNERS else role] = name
            else:
                unsure[likely if likely in OWNERS else GROUP].append((own[written], name))
    for likely, named in unsure.items():
        kind = _ask(likely, [name for _owners, name in named], asking, "each")
        for owners, name in named if kind in OWNERS else ():
            owners[kind] = name
    return found

"""Weekly grids with a class in each cell, as lists with a row for each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.data import clock
from scheduling.exchange.layouts import _words as words
from scheduling.exchange.layouts._axes import Minutes, hours_of, past_noon
from scheduling.exchange.layouts._classes import settle_courses
from scheduling.exchange.layouts._contents import Content, read_contents
from scheduling.exchange.layouts._finding import Cell, Grid, find_grids
from scheduling.exchange.layouts._glossary import Glossary
from scheduling.exchange.layouts._homerooms import give_homerooms
from scheduling.exchange.layouts._legends import (
    Legends,
    Line,
    groups_in,
    legend_lines,
    sheet_lines,
    subjects_in,
)
from scheduling.exchange.layouts._owners import Owners, edge_owners, read_titles
from scheduling.exchange.layouts._page import Budget, Page
from scheduling.exchange.layouts._pieces import HOURS
from scheduling.exchange.layouts._sighting import Names, Sighting
from scheduling.exchange.layouts._timing import doubtful_subjects, timed_cells
from scheduling.exchange.layouts._words import (
    CODE,
    COMPONENT,
    GROUP,
    NAME,
    OWNERS,
    PROFESSOR,
    ROOM,
    WEEKS,
)
from scheduling.exchange.layouts._writing import Writer
from scheduling.exchange.questions import Asking
from scheduling.exchange.sources.sheet import Allowance, Sheet
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.schema import SCHEMAS, squash
from scheduling.exchange.tabular.tables import Table
from scheduling.exchange.tabular.times import NOON

_COLUMNS = ("course", "name", "subject", "groups", "professors", "room", "weeks", "component", "day", "time")


class _Filled(NamedTuple):
    """A cell with a class, and all that its place says."""

    grid: Grid
    cell: Cell
    day: str
    minutes: Minutes | None
    owners: Owners

    @property
    def kind(self) -> str:
        return next((kind for kind in (GROUP, PROFESSOR, ROOM) if kind in self.owners), "grid")


def grids_as_lists(sheets: Sequence[Sheet], asking: Asking, allowance: Allowance) -> dict[int, Sheet]:
    """By position, for the sheets that hold grids. They are read together: a class may be in several."""
    budget = Budget()
    found = {at: own for at, s in enumerate(sheets) if not s.unread and (own := find_grids(s, budget))}
    if not found:
        return {}
    grids = [grid for own in found.values() for grid in own]
    lines = [line for own in found.values() for line in legend_lines(own[0].page, own)]
    legends = _legend_sheets({at: s for at, s in enumerate(sheets) if at not in found}, grids, asking)
    lines += [line for own in legends.values() for line in own]
    filled = list(_filled(grids, asking))
    spellings, has_rooms = Glossary(), False
    for role, name in _tabled(s for at, s in enumerate(sheets) if at not in found and at not in legends):
        spellings.declare(role, name)
        has_rooms |= role == ROOM
    for owners in (each.owners for each in filled):
        for role, name in owners.items():
            spellings.usual(role, name)
    _read_legends(lines, spellings, asking)
    sightings = list(_sightings(filled, Legends(lines), spellings, asking))
    settle_courses(sightings, asking)
    give_homerooms(sightings, spellings, has_rooms, asking)
    if idle := [line.content.one(NAME) or line.content.one(CODE) for line in lines if not line.is_used]:
        text = _("These are in a legend but in no cell of its grid, and are left out: %(names)s.")
        asking.notes.append(text % {"names": some([name[:60] for name in idle])})
    pages: dict[Page, list[Sighting]] = defaultdict(list)
    for each in sightings:
        pages[each.grid.page].append(each)
    for own in found.values():
        asking.notes += _remarks(own)
    spent = {at: replace(sheets[at], unread=_("It is read as the legend of the grids.")) for at in legends}
    return spent | {at: _written(own, pages[own[0].page], allowance) for at, own in found.items()}


def _legend_sheets(sheets: dict[int, Sheet], grids: Sequence[Grid], asking: Asking) -> dict[int, list[Line]]:
    subjects = subjects_in(grids)
    found = {at: lines for at, sheet in sheets.items() if (lines := sheet_lines(sheet, subjects))}
    if not found:
        return {}
    text = _("%(sheets)s lists the subjects of the grids with their professors. What is it?")
    choices = {"legend": _("The legend of the grids"), "table": _("A table of its own")}
    labels = some([sheets[at].label for at in found])
    return found if asking.ask("legend", text % {"sheets": labels}, choices) == "legend" else {}


def _filled(grids: Sequence[Grid], asking: Asking) -> Iterator[_Filled]:
    titles, edges = read_titles(grids, asking), edge_owners(grids, asking)
    subjects = doubtful_subjects(grids, asking)
    breaks: dict[str, None] = {}
    for grid, title in titles.items():
        owners = {written: title.owners | own for written, own in edges[grid].items()}
        for cell, minutes in timed_cells(grid, subjects, asking):
            if not words.is_no_class(cell.text):
                yield _Filled(
                    grid, cell, cell.day or title.day, minutes, owners.get(cell.owner, title.owners)
                )
            elif squash(cell.text):
                breaks[" ".join(cell.text.split())] = None
    if breaks:
        asking.notes.append(
            _("In a grid, these are read as no class: %(names)s.") % {"names": some(list(breaks))}
        )


def _tabled(sheets: Iterable[Sheet]) -> Iterator[tuple[str, str]]:
    """What the tables of rooms, professors and groups call them."""
    for sheet in sheets:
        for role in OWNERS:
            schema = SCHEMAS[f"{role}s"]
            if squash(sheet.name) in schema.names:
                columns = [
                    at for at, cell in enumerate(sheet.rows[0]) if squash(cell) in schema.headers[role]
                ]
                names = (
                    name[:200] for row in sheet.rows[1:] for at in columns[:1] for name in row[at : at + 1]
                )
                yield from ((role, name) for name in names if name)


def _read_legends(lines: Sequence[Line], spellings: Glossary, asking: Asking) -> None:
    contents = read_contents(
        dict.fromkeys(line.text for line in lines if line.text), "legend", spellings, asking
    )
    for line in lines:
        for content in contents.get(line.text, ()):
            for role, values in content.values.items():
                line.content.values.setdefault(role, []).extend(values)
        # “MAT, Matemáticas” are a short name and a long one.
        if line.text and len(names := line.content.all(NAME)) > 1 and not line.content.all(CODE):
            line.content.values[CODE] = [names.pop(0)]
        for role in (NAME, CODE, PROFESSOR, ROOM):
            for value in line.content.all(role):
                spellings.usual(role, value)


def _sightings(
    filled: Sequence[_Filled], legends: Legends, spellings: Glossary, asking: Asking
) -> Iterator[Sighting]:
    texts: dict[str, dict[str, None]] = defaultdict(dict)
    for each in filled:
        texts[each.kind][each.cell.text] = None
    contents = {kind: read_contents(own, kind, spellings, asking) for kind, own in texts.items()}

    def spelt(role: str, names: Iterable[str]) -> Names:
        own = (spellings.usual(role, n) for n in names if not cells.is_nobody(n))
        return tuple(dict.fromkeys(own))

    shared: dict[str, None] = {}
    for each in filled:
        grid, cell, day, minutes, owners = each
        usual = {role: [name] for role, name in owners.items()}
        grid.page.spend(max(0, len(contents[each.kind][cell.text]) - 1))
        for content in contents[each.kind][cell.text]:
            groups = spelt(GROUP, [*words.listed(owners.get(GROUP, "")), *groups_in(content)])
            legend = _legend(legends.lines(grid, content, groups), content)
            named = content.all(PROFESSOR) or (legend.all(PROFESSOR) if each.kind != PROFESSOR else [])
            if not content.all(PROFESSOR) and len(spelt(PROFESSOR, named)) > 1:
                shared[content.one(NAME) or content.one(CODE)] = None
            professors = (
                [*usual[PROFESSOR], *named] if each.kind == PROFESSOR else named or usual.get(PROFESSOR, [])
            )
            rooms = content.all(ROOM) or (each.kind != ROOM and legend.all(ROOM)) or usual.get(ROOM, [])
            yield Sighting(
                grid,
                cell,
                each.kind,
                day,
                _own_minutes(content, minutes),
                content.one(CODE) or next(iter(legend.all(CODE)), ""),
                legend.one(NAME) or content.one(NAME),
                groups or spelt(GROUP, groups_in(legend)),
                spelt(PROFESSOR, professors),
                spelt(ROOM, rooms),
                content.one(WEEKS),
                content.one(COMPONENT),
            )
    if shared:
        text = _("A legend gives these several professors, who are read as teaching together: %(names)s.")
        asking.notes.append(text % {"names": some(list(shared))})


def _legend(lines: Sequence[Line], content: Content) -> Content:
    """What these lines agree on. Several professors of one subject teach it together."""
    found = Content()
    for line in lines:
        line.is_used = True
    for role in (NAME, CODE, ROOM, GROUP):
        if len(values := {tuple(line.content.all(role)) for line in lines} - {()}) == 1:
            found.values[role] = list(values.pop())
    found.values[PROFESSOR] = [name for line in lines for name in line.content.all(PROFESSOR)]
    return found


def _own_minutes(content: Content, usual: Minutes | None) -> Minutes | None:
    """A cell may say that its class does not keep to the grid's hours."""
    hours = hours_of(content.one(HOURS))
    start, end = past_noon([hours])[0] if hours else (0, None)
    if not end:
        return usual
    is_evening = usual and abs(start + NOON - usual[0]) < abs(start - usual[0]) and end <= NOON
    return (start + NOON, end + NOON) if is_evening else (start, end)


def _remarks(grids: Sequence[Grid]) -> Iterator[str]:
    page = grids[0].page
    sheet = page.sheet
    if joined := sorted({sheet.numbers[index] for grid in grids for index in grid.joined}):
        text = _("%(sheet)s has rows with no day or hour, which are read with the row above: %(rows)s.")
        yield text % {"sheet": sheet.label, "rows": some(list(map(str, joined)))}
    unread = [
        f"{Table.letters(at)}{number} “{' '.join(cell[:40].split())}”"
        for index, number in enumerate(sheet.numbers)
        for at, cell in page.unread(index)
    ]
    if unread:
        text = _("%(sheet)s has text outside its grids, which is left out: %(cells)s.")
        yield text % {"sheet": sheet.label, "cells": some(unread)}


def _written(grids: Sequence[Grid], sightings: list[Sighting], allowance: Allowance) -> Sheet:
    page = grids[0].page
    sheet, writer = page.sheet, Writer(page.sheet, allowance)
    sightings.sort(key=lambda each: each.cell.row)
    rows = list(map(_row, sightings))
    # A blank column would clear what a stored course has.
    kept = [
        at
        for at, name in enumerate(_COLUMNS)
        if name in ("course", "day", "time") or any(r[at] for r in rows)
    ]
    writer.add(sheet.numbers[grids[0].top], [_COLUMNS[at] for at in kept], (None,) * len(kept))
    for each, row in zip(sightings, rows, strict=True):
        cell, stubs = each.cell, each.grid.stubs
        day, time = (cell.at if at is None else at for at in (stubs.day, stubs.start))
        writer.add(
            sheet.numbers[cell.row], [row[at] for at in kept], (*[cell.at] * (len(kept) - 2), day, time)
        )
    given = set(writer.sheet.numbers)
    writer.sheet.passed = {
        number: page.reasons.get(index) or _("It is outside the grids.")
        for index, number in enumerate(sheet.numbers)
        if number not in given
    }
    return writer.sheet


def _row(each: Sighting) -> tuple[str, ...]:
    time = "-".join(map(clock, each.minutes)) if each.minutes else each.cell.hours
    lists = (cells.join(each.groups), ";".join(each.professors), ";".join(each.rooms))
    return cells.quote(each.course), each.name, each.code, *lists, each.weeks, each.component, each.day, time

"""The lists beside or below grids that give each subject's name, professor or room."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import product

from django.utils.translation import gettext as _

from scheduling.exchange.layouts import _words as words
from scheduling.exchange.layouts._axes import column_of, day_word
from scheduling.exchange.layouts._contents import Content
from scheduling.exchange.layouts._finding import Grid
from scheduling.exchange.layouts._page import Page
from scheduling.exchange.layouts._words import CODE, GROUP, NAME, PROFESSOR, ROOM, key_of
from scheduling.exchange.sources.sheet import Sheet
from scheduling.exchange.tabular.schema import HEADER_ROWS, SCHEMAS, squash

_LONGEST_SHEET, _MOST_LINES = 10_000, 20
# No group has this key.
_ANY = "*"

_ROLES = {
    "name": NAME,
    "course": NAME,
    "subject": CODE,
    "professors": PROFESSOR,
    "room": ROOM,
    "groups": GROUP,
}


@dataclass(eq=False)
class Line:
    """A line of a legend. Under no header it has only its `text`, which is read as a cell is."""

    # None on a sheet of its own.
    grid: Grid | None
    content: Content
    text: str = ""
    is_used: bool = False

    @property
    def keys(self) -> set[str]:
        written = (*self.content.all(CODE), self.content.one(NAME))
        return {key_of(NAME, text) for text in written if text}


def legend_lines(page: Page, grids: Sequence[Grid]) -> Iterator[Line]:
    """Each belongs to the grid beside or above it, or else to the first."""
    bands: dict[int, list[Grid]] = defaultdict(list)
    for grid in grids:
        bands[grid.top].append(grid)
    tops = sorted(bands)
    subjects = subjects_in(grids)
    legends: list[dict[int, str]] = []
    for index in range(len(page.rows)):
        cells = dict(page.unread(index))
        band = bands[tops[max(0, bisect_right(tops, index) - 1)]]
        if headers := _headers(cells):
            legends = headers
            for columns in legends:
                page.take(index, _reach(columns, cells), _("It is a header."))
            continue
        is_after_gap = index and page.sheet.numbers[index] > page.sheet.numbers[index - 1] + 1
        lines = [(columns, _content(columns, cells)) for columns in legends]
        lines = [
            (columns, content) for columns, content in lines if _is_line(content, subjects, is_after_gap)
        ]
        legends = [columns for columns, _content in lines] if cells else legends
        for columns, content in lines:
            page.take(index, _reach(columns, cells), _("It is a line of the legend."))
            yield Line(_beside(band, min(columns)), content)
        if cells and not lines and index > tops[0]:
            for grid in band:
                own = [text for at, text in cells.items() if at in grid.columns]
                text = "\n".join(own).replace(" = ", "\n").replace(": ", "\n")
                if ("\n" in text or " - " in text) and not subjects.isdisjoint(_beginnings(text)):
                    page.take(index, grid.columns, _("It is a line of the legend."))
                    yield Line(grid, Content(), text)


def subjects_in(grids: Sequence[Grid]) -> set[str]:
    texts = {cell.text for grid in grids for cell in grid.cells}
    return {key for text in texts for key in _beginnings(text)}


def _beginnings(text: str) -> Iterator[str]:
    """What the subject of a cell may be called: its first line, or its first words."""
    line = text[:200].partition("\n")[0]
    if code := words.SUBJECT_CODE.match(line):
        yield key_of(NAME, code[0])
    yield key_of(NAME, line.split(" - ")[0].split(" / ")[0].split(" (")[0])


def _headers(cells: dict[int, str]) -> list[dict[int, str]]:
    found: list[dict[int, str]] = [{}]
    for at, cell in cells.items():
        if role := words.label_of(cell) or _ROLES.get(column_of(cell), ""):
            own = found[-1]
            # “Materia, Nombre” are a short name and a long one.
            if role == NAME and list(own.values()) == [NAME]:
                own[min(own)] = CODE
            if role in (NAME, CODE) and role in own.values() and PROFESSOR in own.values():
                found.append({})
            found[-1][at] = role
    return [own for own in found if len(own) > 1 and not {NAME, CODE}.isdisjoint(own.values())]


def _reach(columns: dict[int, str], cells: dict[int, str]) -> range:
    """With the hours and credits that stand next to these columns."""
    left, right = min(columns), max(columns)
    while cells.get(left - 1, "").isdigit():
        left -= 1
    while cells.get(right + 1, "").isdigit():
        right += 1
    return range(left, right + 1)


def _content(columns: dict[int, str], cells: dict[int, str]) -> Content:
    content = Content()
    for at, role in columns.items():
        if cells.get(at):
            content.values.setdefault(role, []).append(" ".join(cells[at].split()))
    return content


def _is_line(content: Content, subjects: Set[str], is_after_gap: object) -> bool:
    """Not the title of the next grid."""
    written = [*content.all(CODE), *content.all(NAME)]
    if any(key_of(NAME, text[:200]) in subjects for text in written):
        return True
    is_title = any(text.endswith(":") or words.labelled(text[:200])[0] for text in written)
    return bool(written) and len(content.values) > 1 and not is_after_gap and not is_title


def _beside(band: Sequence[Grid], at: int) -> Grid:
    return next((grid for grid in band if at in grid.columns), band[0])


def sheet_lines(sheet: Sheet, subjects: Set[str]) -> list[Line]:
    """Nothing, unless the sheet gives the professors of the grids' subjects, and no days."""
    if sheet.unread or len(sheet.rows) > _LONGEST_SHEET or squash(sheet.name) in SCHEMAS["courses"].names:
        return []
    for top, row in enumerate(sheet.rows[:HEADER_ROWS]):
        if (headers := _headers(dict(enumerate(row)))) and PROFESSOR in headers[0].values():
            if any(
                column_of(cell) in ("day", "meetings", "start") or day_word(cell) for cell in row if cell[1:]
            ):
                return []
            lines = [Line(None, _content(headers[0], dict(enumerate(own)))) for own in sheet.rows[top + 1 :]]
            lines = [line for line in lines if line.keys]
            return lines if 2 * sum(not subjects.isdisjoint(line.keys) for line in lines) > len(lines) else []
    return []


class Legends:
    def __init__(self, lines: Sequence[Line]) -> None:
        # By where it holds, its subject and its group.
        self._lines: dict[tuple[object, str, str], list[Line]] = defaultdict(list)
        counts = Counter(grid.page for grid in {line.grid for line in lines} if grid)
        for line in lines:
            # A sheet's only legend is for all its grids.
            where = line.grid.page if line.grid and counts[line.grid.page] == 1 else line.grid
            groups = [key_of(GROUP, group) for group in groups_in(line.content)]
            for key, group in product(line.keys, [*groups, _ANY] if groups else ["", _ANY]):
                self._lines[where, key, group].append(line)

    def lines(self, grid: Grid, content: Content, groups: Sequence[str]) -> list[Line]:
        """Those about this class, from the nearest legend that has any."""
        keys = [key_of(NAME, text) for text in (content.one(CODE), content.one(NAME)) if text]
        own = [*(key_of(GROUP, group) for group in groups), ""] if groups else [_ANY]
        found = filter(None, map(self._lines.get, product((grid, grid.page, None), keys, own)))
        return next(found, [])[:_MOST_LINES]


def groups_in(content: Content) -> list[str]:
    return [group for text in content.all(GROUP) for group in words.listed(text)]

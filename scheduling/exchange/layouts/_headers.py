"""A header of two or three rows, as one."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from scheduling.exchange.layouts._axes import column_of, day_word, is_clock
from scheduling.exchange.layouts._writing import cell_at
from scheduling.exchange.sources.sheet import Sheet
from scheduling.exchange.tabular.schema import HEADER_ROWS, KNOWN_HEADERS, squash

Rows = Sequence[Sequence[str]]
_TALLEST = 3
# These say too little without the header above them.
_VAGUE = re.compile(r"nombres?|name|clave|code|codigo|id|no|num|numero|number|tipo|type")
# Under a day or under “Hora”, and nowhere else, these are its start and end.
_SHORT = {
    **dict.fromkeys(("de", "i", "e", "hi", "ent", "in"), "start"),
    **dict.fromkeys(("a", "f", "s", "t", "hf", "sal", "out"), "end"),
}


class Header(NamedTuple):
    """It fills the rows from index `top` to before `end`. `paths` has each column's headers, from above."""

    top: int
    end: int
    paths: list[tuple[str, ...]]

    @property
    def names(self) -> list[str]:
        names = list(map(_name, self.paths))
        counts = Counter(names)
        return [" ".join(path) if counts[n] > 1 else n for n, path in zip(names, self.paths, strict=True)]


def stacked_header(sheet: Sheet) -> Header | None:
    rows, last = sheet.rows, max(sheet.numbers[: HEADER_ROWS + _TALLEST], default=0)
    merged: dict[int, dict[int, int]] = defaultdict(dict)
    for first, _last, left, right in sheet.merged:
        if first <= last and left < right:
            merged[first][left] = right
    for top in range(min(HEADER_ROWS, len(rows) - 2)):
        paths: list[tuple[str, ...]] = [(cell,) if cell else () for cell in rows[top]]
        end = top + 1
        while end < min(top + _TALLEST, len(rows) - 1) and (
            deeper := _under(paths, rows[end - 1], rows[end], merged[sheet.numbers[end - 1]])
        ):
            paths, end = deeper, end + 1
        if end > top + 1:
            return Header(top, end, paths)
        if sum(map(_is_header, rows[top])) > 2 and not any(cell.endswith(":") for cell in rows[top]):
            break
    return None


def _is_header(cell: str) -> bool:
    return bool(cell) and (squash(cell) in KNOWN_HEADERS or bool(day_word(cell)))


def _under(
    paths: list[tuple[str, ...]], upper: Sequence[str], lower: Sequence[str], merged: Mapping[int, int]
) -> list[tuple[str, ...]]:
    """With `lower` added, if it divides headers of `upper` and is not the whole header under a title.

    `merged` has the last column of each of the merged cells of `upper`, by its first.
    """
    own = {at: cell for at, cell in enumerate(lower) if cell and cell != cell_at(upper, at)}
    known = [cell for cell in own.values() if _is_header(cell) or squash(cell) in _SHORT]
    if len(known) < 2 or 2 * len(known) < len(own) or any(c.isdigit() or is_clock(c) for c in own.values()):
        return []
    found: list[tuple[str, ...]] = []
    above: tuple[str, ...] = ()
    reach = None
    for at in range(max(len(paths), len(lower))):
        path = paths[at] if at < len(paths) else ()
        if path:
            reach = merged.get(at)
        elif reach is not None and at > reach:
            above = ()
        # A merged cell is blank but for its first column.
        above = (path or above) if at in own or not path else ()
        found.append((*above, _spelt_out(above, own[at])) if at in own else path)
    divided = Counter(found[at][:-1] for at in own if found[at][1:])
    needs_upper = any(path and at not in own and _is_header(path[-1]) for at, path in enumerate(found))
    repeats = len(divided) > 1 and len(set(known)) < len(known)
    return found if max(divided.values(), default=0) > 1 and (needs_upper or repeats) else []


def _spelt_out(above: tuple[str, ...], cell: str) -> str:
    is_timed = above and (day_word(above[-1]) or squash(above[-1]) in ("hora", "time"))
    return _SHORT.get(squash(cell), cell) if is_timed else cell


def _name(path: tuple[str, ...]) -> str:
    if len(path) < 2:
        return "".join(path)
    upper, lower = path[-2:]
    for both in (f"{upper} {lower}", f"{lower} {upper}"):
        if squash(both) in KNOWN_HEADERS:
            return both
    if day_word(upper) or is_exam(upper):
        return f"{upper} {lower}"
    if column_of(upper) in ("dates", "weeks") and (end := column_of(lower)) in ("start", "end"):
        return {"start": "first_day", "end": "last_day"}[end] if column_of(upper) == "dates" else upper
    if _VAGUE.fullmatch(squash(lower)) and column_of(upper) in ("professors", "room", "groups", "building"):
        is_name = squash(lower).startswith("n") or column_of(upper) != "professors"
        return upper if is_name and column_of(lower) != "component" else f"{upper} {lower}"
    return lower if _is_header(lower) else f"{upper} {lower}"


def is_exam(header: str) -> bool:
    return (
        re.search(r"exam|^(\d[a-z]{0,2})?final|parcial|ordinario|certamen|prueba|midterm", squash(header))
        is not None
    )

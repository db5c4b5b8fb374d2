"""Lists with a stacked header, several meetings to a row, or cells merged across days."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from scheduling.exchange.layouts._axes import column_of, day_word, is_clock
from scheduling.exchange.layouts._headers import Header, stacked_header
from scheduling.exchange.layouts._repeats import WHEN, MeetingColumns, meeting_columns
from scheduling.exchange.layouts._writing import Spots, Writer, cell_at
from scheduling.exchange.sources.sheet import Allowance, Sheet
from scheduling.exchange.tabular._values import is_meeting
from scheduling.exchange.tabular.schema import HEADER_ROWS, squash

_SAMPLE = 200


def plain_list(sheet: Sheet, allowance: Allowance) -> Sheet:
    """The sheet itself, unless it is one of these."""
    stacked = stacked_header(sheet)
    for header in [stacked] if stacked else _single_headers(sheet):
        meetings = meeting_columns(header, sheet.rows[header.end : header.end + _SAMPLE])
        spread = _spread(sheet, header, allowance)
        if stacked or meetings or spread:
            return _rewritten(sheet, header, meetings, spread, allowance)
    return sheet


def _single_headers(sheet: Sheet) -> Iterator[Header]:
    """The row that says most about days and times, if any does."""

    def score(top: int) -> int:
        # In a row of data, room A1 would count as martes.
        if any(is_clock(cell) or is_meeting(cell[:100]) for cell in sheet.rows[top]):
            return 0
        bare = (cell[:100].strip("0123456789") for cell in sheet.rows[top])
        return sum(bool(column_of(cell) or day_word(cell.partition(" ")[0])) for cell in bare if cell)

    top = max(range(min(HEADER_ROWS, len(sheet.rows))), key=score, default=None)
    if top is not None and score(top) > 1:
        yield Header(top, top + 1, [(cell,) if cell else () for cell in sheet.rows[top]])


def _spread(sheet: Sheet, header: Header, allowance: Allowance) -> dict[int, dict[int, int]]:
    """By a row's index, the column that each cell merged across days takes its text from."""
    if not sheet.merged:
        return {}
    kinds = {at: kind for at, path in enumerate(header.paths) if (kind := _under_a_day(path)) is not None}
    found: dict[int, dict[int, int]] = {}
    for first, last, left, right in sheet.merged:
        if left not in kinds:
            continue
        covered = {at: left for at, kind in kinds.items() if left < at <= right and kind == kinds[left]}
        rows = range(max(header.end, bisect_left(sheet.numbers, first)), bisect_right(sheet.numbers, last))
        allowance.spend(sheet.label, 0, len(rows) * len(covered))
        for index in rows if covered else ():
            # Alone in its row, it is a heading.
            if cell_at(row := sheet.rows[index], left) and (any(row[:left]) or any(row[right + 1 :])):
                found.setdefault(index, {}).update(covered)
    return found


def _under_a_day(path: Sequence[str]) -> str | None:
    """What a column's header says besides its day, or None if it has no day."""
    words = " ".join(path[-2:]).split()
    rest = [word for word in words if not day_word(word)]
    return squash(" ".join(rest)) if len(rest) < len(words) else None


def _rewritten(
    sheet: Sheet,
    header: Header,
    meetings: list[MeetingColumns],
    spread: dict[int, dict[int, int]],
    allowance: Allowance,
) -> Sheet:
    writer, names = Writer(sheet, allowance), header.names
    taken = {at for meeting in meetings for at in meeting.columns.values()}
    own = list(dict.fromkeys(name for meeting in meetings for name in (*meeting.given, *meeting.columns)))
    # A room for the whole row is that of each meeting that has none of its own.
    usual = {name: at for at, n in enumerate(names) if at not in taken and (name := column_of(n)) in own}
    usual = {name: at for name, at in usual.items() if name not in WHEN}
    common = [at for at in range(len(names)) if at not in taken and at not in usual.values()]
    first = meetings[0].columns if meetings else {}
    writer.add(
        sheet.numbers[header.top], [*(names[at] for at in common), *own], (*common, *map(first.get, own))
    )
    headers = set(sheet.rows[header.top : header.end])
    width = max([len(names), *(at + 1 for at in taken)])
    for index, (number, row) in enumerate(zip(sheet.numbers, sheet.rows, strict=True)):
        if index < header.top or row in headers:
            if index != header.top:
                writer.sheet.passed[number] = _("It is a header.") if row in headers else _("It is a title.")
            continue
        sources = spread.get(index, {})
        if sources:
            row = tuple(cell_at(row, sources.get(at, at)) for at in range(max(width, len(row))))
        held = [meeting for meeting in meetings if _is_held(meeting, row)]
        for meeting in held or [MeetingColumns(meetings[0].columns if meetings else {})]:
            filled = {name: at for name, at in usual.items() if not cell_at(row, meeting.columns.get(name))}
            spots: Spots = (*common, *map((meeting.columns | filled).get, own))
            cells = [cell_at(row, at) for at in spots]
            cells[len(common) :] = map(meeting.given.get, own, cells[len(common) :])
            spots = tuple(at if at is None else sources.get(at, at) for at in spots) if sources else spots
            writer.add(number, [*cells, *row[width:]], spots)
    return writer.sheet


def _is_held(meeting: MeetingColumns, row: Sequence[str]) -> bool:
    """Exports fill a meeting that is not there with dashes or zeros."""
    cells = (cell_at(row, meeting.columns.get(name)) for name in WHEN)
    return any(cell.strip("-–—0:._ ") and squash(cell) not in ("na", "null", "nan") for cell in cells)

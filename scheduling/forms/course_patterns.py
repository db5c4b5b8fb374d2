"""What the course form offers for a pattern: its shapes, and its times to which a course can be fixed."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from scheduling.exchange.blocks import pattern_text
from scheduling.exchange.data import BlockData, PatternData, clock
from scheduling.exchange.patterns import has_pins, shapes
from scheduling.models import Pattern
from scheduling.wording._lengths import in_whole_hours
from scheduling.wording.names import short_day_name
from scheduling.wording.notes import listed
from scheduling.wording.patterns import days_text, row_text
from solver.problem import Week

# Stands for pins that make no whole time of the pattern.
AS_PINNED = "pinned"


class Offer:
    """With no pattern, it offers nothing."""

    def __init__(self, pattern: Pattern | None, week: Week) -> None:
        found = shapes(PatternData(pattern.code, pattern.get_rows()), week) if pattern else {}
        self.shapes = {row: pattern_text(found[row]) for row in sorted(found)}
        self._hourly = in_whole_hours(week)
        self.rows = {f"{'.'.join(map(str, row.days))}-{row.start}-{row.end}": row for row in self.shapes}

    def shape_choices(self) -> list[tuple[str, str]]:
        meetings: dict[str, list[str]] = {}
        for row, shape in self.shapes.items():
            values = {"days": days_text(row.days), "minutes": row.end - row.start}
            meetings.setdefault(shape, []).append(_("%(days)s, %(minutes)s min") % values)
        # A shape counts periods, which would be misread beside the hours of other terms.
        named = [(key, f"{key}: " * self._hourly + listed(names)) for key, names in meetings.items()]
        return [("", _("Any of its times")), *named]

    def row_choices(self, shape: str = "") -> list[tuple[str, str]]:
        rows = [(key, row_text(row)) for key, row in self.rows.items() if shape in ("", self.shapes[row])]
        return [("", _("Any time")), *rows]

    def for_script(self) -> dict[str, Any]:
        choices = self.shape_choices()
        return {"shapes": choices, "rows": {shape: self.row_choices(shape) for shape, _label in choices}}

    def pinned_choice(self, blocks: Sequence[BlockData]) -> tuple[str, str]:
        """The row to which the blocks are pinned, or else a choice that leaves their pins alone."""
        pins = sorted(block.pinned_time for block in blocks if block.pinned_time)
        times = listed(f"{short_day_name(day)} {clock(start)}" for day, start in pins)
        whole = ((key, row) for key, row in self.rows.items() if len(row.days) == len(pins))
        found = ((key, row_text(row)) for key, row in whole if has_pins(row, blocks))
        return next(found, (AS_PINNED, times)) if pins else ("", "")

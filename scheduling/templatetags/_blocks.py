"""A course's blocks as pages and tables show them."""

from collections.abc import Sequence

from scheduling.exchange.data import PatternData
from scheduling.exchange.patterns import shapes
from scheduling.models import Pattern
from scheduling.wording._lengths import blocks_text, in_whole_hours, minutes_text
from solver.problem import Week


def course_blocks(week: Week, lengths: Sequence[int], pattern: Pattern | None) -> str:
    """Those of a pattern last its minutes, not the periods that they touch."""
    rows = shapes(PatternData(pattern.code, pattern.get_rows()), week) if pattern else {}
    minutes = sorted({row.end - row.start for row, shape in rows.items() if shape == tuple(lengths)})
    if not minutes or in_whole_hours(week):
        return blocks_text(week, lengths)
    return " / ".join("+".join([minutes_text(each)] * len(lengths)) for each in minutes)

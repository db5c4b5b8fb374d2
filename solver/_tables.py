"""Python's values as the arrays that kernels read."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from solver.problem import Slots, Week


def table(record: np.dtype, **columns: Sequence[int] | Any) -> np.ndarray:
    """As long as its first column; what is not given is 0."""
    found = np.zeros(len(next(iter(columns.values()))), record)
    for name, values in columns.items():
        found[name] = values
    return found


def records(record: np.dtype, kind: Any, rows: Sequence[Any]) -> np.ndarray:
    """From named tuples of one `kind`."""
    return table(record, **{name: [getattr(row, name) for row in rows] for name in kind._fields})


def masks(week: Week, sets: Iterable[Slots]) -> np.ndarray:
    """A row for each set, a column for each day."""
    everything, days = week.everything, len(week.days)
    packed = b"".join((periods & everything).to_bytes(8 * days, "little") for periods in sets)
    return np.frombuffer(packed, "<i8").reshape(-1, days)

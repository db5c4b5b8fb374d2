"""Many rows or keys a few at a time: a query takes only so many, and a million would fill the memory."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

BATCH = 2000


def batches(items: Iterable[Any]) -> Iterator[list[Any]]:
    rest = iter(items)
    while batch := list(islice(rest, BATCH)):
        yield batch

"""A class as one cell of a grid shows it."""

from collections.abc import Iterator
from dataclasses import dataclass

from scheduling.exchange.layouts._axes import Minutes
from scheduling.exchange.layouts._finding import Cell, Grid
from scheduling.exchange.layouts._words import GROUP, NAME, PROFESSOR, ROOM, key_of
from scheduling.exchange.tabular.meetings import is_roomless

Names = tuple[str, ...]


@dataclass(eq=False, slots=True)
class Sighting:
    """A class in a cell. `kind` is whose grid that is."""

    grid: Grid
    cell: Cell
    kind: str
    day: str
    minutes: Minutes | None
    code: str
    name: str
    groups: Names
    professors: Names
    rooms: Names
    weeks: str
    component: str
    course: str = ""

    @property
    def subject(self) -> str:
        return key_of(NAME, self.code or self.name)

    def facts(self) -> Iterator[tuple[str, str]]:
        yield from ((GROUP, group) for group in self.groups)
        yield from ((PROFESSOR, professor) for professor in self.professors)
        yield from ((ROOM, room) for room in self.rooms if not is_roomless(room))

"""What a diagnosis is made of. scheduling.wording.findings puts it into words."""

from enum import Enum, auto
from typing import NamedTuple

from solver.problem import Kind, Slots
from solver.weeks import EVERY_WEEK


class Issue(Enum):
    """The comments say what `needed` and `available` count."""

    NO_ROOM = auto()
    ROOM_TOO_SMALL = auto()  # students, seats
    REQUEST_UNMET = auto()
    PINNED_ROOM_UNFIT = auto()
    LONGER_THAN_DAY = auto()  # periods of the block, of a day
    NO_COMMON_TIME = auto()  # periods of the block, of its professors' longest common stretch
    NO_STRETCH = auto()  # periods of the block, of the longest open stretch
    PINNED_TIME_CLOSED = auto()
    PINS_CLASH = auto()
    PINS_LEAVE_NO_TIME = auto()
    OVERLOAD = auto()  # stretches of `length` periods
    ROOM_OVERLOAD = auto()  # stretches of `length` periods, in any of `rooms`
    FEW_DAYS = auto()  # days
    LONG_DAYS = auto()  # hours
    PATTERN_CLOSED = auto()  # the rows that fit the course
    PINS_OFF_PATTERN = auto()
    PINNED_WEEKS_DIFFER = auto()
    PATTERN_OVERLOAD = auto()  # courses, and the most that their times hold for the owner or in `rooms`
    # In these the first block is the parent's, and the last the part's.
    PART_PINNED_ON_PARENT = auto()
    PART_NO_TIME = auto()
    SECOND_ROOM_NO_TIME = auto()
    NO_SECOND_ROOM = auto()  # rooms


class Opening(NamedTuple):
    """Periods, forbidden or taken by another term, whose opening is the smallest remedy."""

    kind: Kind
    owner: int | None
    periods: Slots


class Finding(NamedTuple):
    """`kind` and `owner` say whose it is. One that is not `impossible` is bound to cost something.

    `weeks` are those in which an overload holds, and `closers` is all that closes the rows of a pattern.
    """

    issue: Issue
    kind: Kind
    owner: int
    blocks: tuple[int, ...]
    needed: int = 0
    available: int = 0
    length: int = 1
    rooms: tuple[int, ...] = ()
    openings: tuple[Opening, ...] = ()
    impossible: bool = True
    weeks: int = EVERY_WEEK
    closers: tuple[Opening, ...] = ()

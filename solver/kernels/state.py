"""The records that the kernels work on. Each thread has its own copy.

A mask is one day's periods, the first at bit 0. Tables with an entry for each day hold the days of
one owner side by side, starting at the owner's `row`.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.problem import Placement
from solver.rules import SETTINGS, SOFT_RULES, Rule

NONE = -1
# A block's wish, when the move leaves the choice of room until the times have proved worthwhile.
ANY_ROOM = -2
# More than any move may cost.
NEVER = 1 << 60
# An allowance that any possible move is within.
ANY_COST = NEVER // 2
LUCK_BITS = 12
LEDGER_SIZE = 1 << 19

# How a room suits a block.
BARRED, SUITS, MISSES_REQUEST = range(3)

# One row of a table below.
Record = Any


def _record(**names_by_type: str) -> np.dtype:
    fields = [(name, kind) for kind, names in names_by_type.items() for name in names.split()]
    return np.dtype(fields, align=True)


PLACE = _record(i4="day start room")
UNPLACED = Placement(day=NONE, start=0, room=NONE)

# A block of an ejection chain: where it came from, and where it ended.
NOTE = _record(i4="block day start room to_day to_start to_room")
# One block of a move in the ledger, with the move's number of blocks and its change in cost.
ENTRY = _record(i8="delta", i4="block room", i2="blocks", i1="day start")

# Outside a move, the `new_` fields equal the present ones and `moving` is 0. Unplaced is day NONE.
# Its attendees are links[first_link:end_link]. Its rooms lie in [first_room, end_room), sorted by
# seats, large enough from `fit_room` on; suits[suit_row + room] says how each suits it.
# `worth` is what leaving it out counts for, and `penalty` what the search now charges for that.
# `seat_cost` is what its room costs it. `home_` is its place in the timetable under repair.
BLOCK = _record(
    i8="span new_span seat_cost students worth penalty",
    i4="course row first_link end_link room new_room wish first_room fit_room end_room suit_row home_room",
    i1="length day start new_day new_start home_day home_start moving pinned fixed waiting noted",
)
# A block's day: where it may start, and the periods that cost `avoid` and `professor_forbidden`.
OPENING = _record(i8="starts avoid unwanted")
# `load` has a byte for each day, counting blocks. `rooms` counts the rooms in use.
COURSE = _record(i8="load new_load", i4="first_block end_block min_days placed new_placed rooms")
# An attendee's day. `flip` is scratch, 0 between uses. `gaps` and `isolated` are weights.
# Up to `safe` lectures cannot exceed the limit of `hours` or fill the lunch window.
# `max_days` is NONE for an imaginary attendee, who has no soft rules.
AGENDA = _record(i8="busy flip", i4="cost gaps isolated", i1="safe hours max_days")
ROOM = _record(i8="capacity", i4="building")
# A room's day.
BOOKING = _record(i8="busy forbidden avoid")

# The rules whose weights are fields of each agenda. The others' are fields of RUN, as are all settings.
SHAPES = (Rule.GAPS, Rule.ISOLATED)
WEIGHTS = tuple(rule.value for rule in SOFT_RULES if rule not in SHAPES)
# `missing` is the worth of the unplaced blocks, and `hopeless` of those that have no place at all.
# `pressure` is what each attempt to place a lecture adds to its penalty. solver.annealing.Mix explains
# the rest of that line, and the ledger the one from `sharing`.
# The last line counts the entries of each list.
RUN = _record(
    i8=f"""{" ".join([*SETTINGS, *WEIGHTS])}
    days periods blocks rooms buildings lunch_window new_time new_room dearest
    random cost missing hopeless tried cursor
    pressure shifts room_changes focus chains polishing
    sharing seen ledger_end outrun
    moved noted movable waiting troubled""",
    f8="temperature",
)


class Search(NamedTuple):
    run: Record
    blocks: np.ndarray
    openings: np.ndarray
    courses: np.ndarray
    links: np.ndarray  # rows of `agendas`
    agendas: np.ndarray
    attending: np.ndarray  # the block in each period of each agenda; stale where it is not busy
    rooms: np.ndarray
    suits: np.ndarray
    bookings: np.ndarray  # by day, then room
    occupying: np.ndarray  # the block in each period of each booking; stale where it is not busy
    minutes: np.ndarray  # of each period
    teaching: np.ndarray  # for each day, the periods that are not breaks
    far: np.ndarray  # for each pair of buildings
    luck: np.ndarray  # quantiles of the exponential distribution
    moved: np.ndarray  # the blocks of the move in hand
    journal: np.ndarray  # where the blocks of an ejection chain came from
    movable: np.ndarray  # the blocks that are not fixed
    waiting: np.ndarray  # those of them that are unplaced, or lately were
    troubled: np.ndarray  # those of them that cost something when the round began
    # These three are common to threads that share a timetable.
    ledger: np.ndarray
    ledger_head: np.ndarray
    round_over: np.ndarray

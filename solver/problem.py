"""The frozen problem and its timetable. Things refer to each other by index."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

from solver.detail import Detailed
from solver.rule_names import LimitName, RelationName
from solver.rules import Rule, Rules
from solver.weeks import MAX_WEEKS, Weeks

MAX_DAYS = 7
MAX_PERIODS = 64

# A set of the week's periods as one integer: bit `day * MAX_PERIODS + period`.
Slots = int
# A day and a start.
Time = tuple[int, int]


def slots(day: int, start: int, length: int = 1) -> Slots:
    return ((1 << length) - 1) << (day * MAX_PERIODS + start)


def day_bits(mask: Slots, day: int) -> int:
    """One day of a set, with the first period at bit 0."""
    return (mask >> (day * MAX_PERIODS)) & ((1 << MAX_PERIODS) - 1)


def each_slot(mask: Slots) -> Iterator[tuple[int, int]]:
    """The (day, period) pairs of a set, in order."""
    while mask:
        lowest = mask & -mask
        yield divmod(lowest.bit_length() - 1, MAX_PERIODS)
        mask ^= lowest


class Kind(StrEnum):
    """Who or what a mark or a violation belongs to."""

    PROFESSOR = "professor"
    GROUP = "group"
    ROOM = "room"
    COURSE = "course"
    ALL = "all"
    RELATION = "relation"
    LIMIT = "limit"


class Period(NamedTuple):
    """Minutes after midnight."""

    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Week:
    """`days` holds weekdays, 0 for Monday; a day elsewhere in the solver is an index into it.

    Limits and relations count each of a day's equal `parts` as a day, which the code calls a *turn*.
    """

    days: tuple[int, ...]
    periods: tuple[Period, ...]
    forbidden: Slots = 0
    avoid: Slots = 0
    parts: int = 1

    @property
    def part_width(self) -> int:
        """In periods, with the one that divides a part from the next."""
        return len(self.periods) // self.parts + 1

    def turn(self, day: int, period: int) -> int:
        return day * self.parts + min(period // self.part_width, self.parts - 1)

    @property
    def usual_minutes(self) -> int:
        """The commonest length of a period."""
        return Counter(end - start for start, end in self.periods).most_common(1)[0][0]

    @property
    def everything(self) -> Slots:
        return sum(slots(day, 0, len(self.periods)) for day in range(len(self.days)))

    def covering(self, start: int, end: int) -> int:
        """The periods of a day that overlap a stretch of minutes, as bits."""
        return sum(1 << i for i, p in enumerate(self.periods) if p.start < end and p.end > start)

    def holds(self, start: int, end: int) -> bool:
        """Whether a stretch of minutes lies within the day, and in more than a pause between periods."""
        return self.periods[0].start <= start < end <= self.periods[-1].end and self.covering(start, end) > 0


@dataclass(frozen=True, slots=True)
class Room:
    """`taken` are the periods in which another term has it. A `shared` one holds any number of blocks."""

    code: str
    capacity: int
    space: str = ""
    type: str = ""
    building: str = ""
    features: frozenset[str] = frozenset()
    forbidden: Slots = 0
    avoid: Slots = 0
    taken: Slots = 0
    shared: bool = False

    @property
    def closed(self) -> Slots:
        return self.forbidden | self.taken


@dataclass(frozen=True, slots=True)
class Attendee:
    """A professor or a group. `max_days` is a professor's own limit, in place of the term's.

    `taken` are the periods in which a professor teaches in another term. No rule makes them soft.
    """

    code: str
    name: str = ""
    forbidden: Slots = 0
    avoid: Slots = 0
    max_days: int | None = None
    taken: Slots = 0


@dataclass(frozen=True, slots=True)
class RoomRequest:
    """A `binding` one is hard, whatever the term's setting."""

    room: int | None = None
    features: frozenset[str] = frozenset()
    binding: bool = False


class Row(NamedTuple):
    """One choice of a pattern: its days in order, and its minutes on each."""

    days: tuple[int, ...]
    start: int
    end: int
    penalty: int = 0


@dataclass(frozen=True, slots=True)
class Course:
    """A blank `room_type` takes any room of the space. No `min_days` means a day for each block.

    It takes one of its choices of `weeks`, and with none meets every week. With a `pattern` it takes one of
    `rows`, which are those that fit the week and its blocks. One that `follows` another's times leaves the
    price of their starts to that one. It avoids the `dateless` periods, whose days have no date in its weeks.
    Its `tags`, by which limits pick courses, are case-folded.
    """

    code: str
    students: int = 0
    professors: tuple[int, ...] = ()
    groups: tuple[int, ...] = ()
    space: str = ""
    room_type: str = ""
    needs_room: bool = True
    requests: tuple[RoomRequest, ...] = ()
    min_days: int | None = None
    forbidden: Slots = 0
    avoid: Slots = 0
    name: str = ""
    weeks: tuple[Weeks, ...] = ()
    pattern: str = ""
    rows: tuple[Row, ...] = ()
    follows: bool = False
    dateless: Slots = 0
    tags: frozenset[str] = frozenset()

    def has_tag(self, tag: str) -> bool:
        """Every course has the blank one."""
        return not tag or tag.casefold() in self.tags


@dataclass(frozen=True, slots=True)
class Block:
    """`key` is the block's identity outside the solver; `pinned_time` is (day, start).

    A pin may also hold the minutes of a patterned block, and a choice of weeks. A patterned block's `length`
    is only its usual one: ask solver.occupancy what it covers.
    """

    course: int
    length: int
    key: str = ""
    pinned_time: tuple[int, int] | None = None
    pinned_room: int | None = None
    pinned_start: int | None = None
    pinned_end: int | None = None
    pinned_choice: int | None = None


class Relation(NamedTuple):
    """A rule between the blocks of its members. With no `weight` it is hard.

    `source` is the key of the rule that somebody made, which several relations may share. It is blank between
    a part and its parent. With `skip_forbidden`, a break of the term does not part two blocks.
    """

    name: RelationName
    members: tuple[tuple[int, ...], ...]
    value: int = 1
    weight: int | None = None
    periods: Slots = 0
    skip_forbidden: bool = False
    source: str = ""

    @property
    def blocks(self) -> list[int]:
        return [*dict.fromkeys(block for member in self.members for block in member)]

    @property
    def is_hard(self) -> bool:
        return self.weight is None

    @property
    def rule(self) -> Rule:
        """What its violations count under."""
        if not self.is_hard:
            return Rule.PREFERENCE
        return Rule.RELATION if self.source else Rule(self.name)


class Limit(NamedTuple):
    """A rule on the week of one professor or group. With no `weight` it is hard.

    It counts the lectures, within `periods`, of the courses that have its `tag`. With `skip_forbidden`, the
    owner's forbidden periods are not idle. `source` is the key of the rule that somebody made, which may be
    `for_everybody` of its kind.
    """

    name: LimitName
    kind: Kind
    owner: int
    value: int
    weight: int | None = None
    tag: str = ""
    then_tag: str = ""
    periods: Slots | None = None
    skip_forbidden: bool = False
    source: str = ""
    for_everybody: bool = False

    @property
    def is_hard(self) -> bool:
        return self.weight is None

    @property
    def rule(self) -> Rule:
        """What its violations count under."""
        return Rule.LIMIT if self.is_hard else Rule.PREFERENCE


class Stay(NamedTuple):
    """A placed block as limits and relations see it. It covers the periods from `start` up to `end`."""

    block: int
    day: int
    turn: int
    start: int
    end: int
    minutes: Period
    weeks: int
    choice: int
    room: int | None

    @property
    def periods(self) -> int:
        return (1 << self.end) - (1 << self.start)


class Placement(NamedTuple):
    """`start` is the first period that it covers. `room` is None for a course that needs no room.

    It unpacks as three values, so copy it with `_replace`, and store it `in_full`.
    """

    day: int
    start: int
    room: int | None

    @property
    def minutes(self) -> Period | None:
        """Its start and end, unless those are the ones of its block's periods."""
        return None

    @property
    def choice(self) -> int:
        """Which of its course's choices of weeks it takes."""
        return 0

    def having(self, minutes: Sequence[int] | None = None, choice: int = 0) -> "Placement":
        if not minutes and not choice:
            return Placement(*self)
        detailed = _DetailedPlacement(*self)
        detailed.detail = Period(*minutes) if minutes else None, choice
        return detailed

    def in_full(self) -> tuple[Any, ...]:
        return *self, *getattr(self, "detail", ())

    @classmethod
    def from_full(cls, values: Sequence[Any]) -> "Placement":
        return cls(*values[:3]).having(*values[3:])


class _DetailedPlacement(Detailed, Placement):
    @property
    def minutes(self) -> Period | None:
        return self.detail[0]

    @property
    def choice(self) -> int:
        return self.detail[1]


class Hold(NamedTuple):
    """Why some `taken` periods of the room or professor with `code` are: a course of another term."""

    kind: Kind
    code: str
    periods: Slots
    term: str
    course: str


# One entry for each block of the problem. None is unplaced, or spare: see solver.bundles.
Timetable = tuple[Placement | None, ...]
Placements = Sequence[Placement | None]


@dataclass(frozen=True)
class Problem:
    week: Week
    rooms: tuple[Room, ...]
    professors: tuple[Attendee, ...]
    groups: tuple[Attendee, ...]
    courses: tuple[Course, ...]
    blocks: tuple[Block, ...]
    rules: Rules = Rules()  # noqa: RUF009 (frozen, so it can be shared)
    far_apart: frozenset[frozenset[str]] = frozenset()
    holds: tuple[Hold, ...] = ()
    relations: tuple[Relation, ...] = ()
    week_count: int = MAX_WEEKS
    limits: tuple[Limit, ...] = ()
    # The sources of the limits that are groups' shifts. The search treats them as any other.
    shifts: frozenset[str] = frozenset()

    @property
    def lectures(self) -> int:
        return sum(block.length for block in self.blocks)

    @cached_property
    def course_blocks(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.courses]
        for index, block in enumerate(self.blocks):
            found[block.course].append(index)
        return found

    @cached_property
    def attendee_blocks(self) -> dict[Kind, list[list[int]]]:
        """The blocks of each professor and of each group."""
        professors: list[list[int]] = [[] for _ in self.professors]
        groups: list[list[int]] = [[] for _ in self.groups]
        for course, blocks in zip(self.courses, self.course_blocks, strict=True):
            for professor in course.professors:
                professors[professor] += blocks
            for group in course.groups:
                groups[group] += blocks
        return {Kind.PROFESSOR: professors, Kind.GROUP: groups}

    @cached_property
    def rounds(self) -> list[list[int]]:
        """For each relation, all that come of its rule: one that matches block by block has several."""
        found: dict[object, list[int]] = {}
        keys = [each._replace(members=()) if each.source else at for at, each in enumerate(self.relations)]
        for index, key in enumerate(keys):
            found.setdefault(key, []).append(index)
        return [found[key] for key in keys]

    @cached_property
    def block_relations(self) -> dict[int, list[int]]:
        """For each block that has any."""
        return _reversed(relation.blocks for relation in self.relations)

    @cached_property
    def limit_blocks(self) -> list[list[int]]:
        """The blocks that each limit counts."""
        found = []
        for limit in self.limits:
            blocks = self.attendee_blocks[limit.kind][limit.owner]
            if limit.tag and limit.name != LimitName.MAX_AFTER:
                tags = (
                    (limit.tag, limit.then_tag) if limit.name == LimitName.MIN_GAP_BETWEEN else (limit.tag,)
                )
                blocks = [block for block in blocks if any(map(self.course_of(block).has_tag, tags))]
            found.append(blocks)
        return found

    @cached_property
    def block_limits(self) -> dict[int, list[int]]:
        """For each block that has any."""
        return _reversed(self.limit_blocks)

    def is_tie(self, relation: Relation) -> bool:
        """Whether its blocks move as one. Two courses' patterns may end apart, so those move alone."""
        if relation.name != RelationName.SAME_TIME or not relation.is_hard:
            return False
        return not (relation.source and any(self.course_of(block).pattern for block in relation.blocks))

    @cached_property
    def ties(self) -> dict[int, tuple[int, ...]]:
        """For a block that moves to the same time as others, all of them."""
        return _joined(relation.blocks for relation in self.relations if self.is_tie(relation))

    @cached_property
    def classes(self) -> dict[int, tuple[int, ...]]:
        """The ties that hold one class in several rooms. Others tie courses that are not the same."""
        return _joined(each.blocks for each in self.relations if each.rule is Rule.SAME_TIME)

    @cached_property
    def bundles(self) -> dict[int, tuple[int, ...]]:
        """For each block that is patterned or tied."""
        patterned = (self.course_blocks[i] for i, course in enumerate(self.courses) if course.pattern)
        return _joined([*patterned, *self.ties.values()])

    @cached_property
    def kins(self) -> dict[int, tuple[int, ...]]:
        """For each block with a choice of weeks. Tied blocks that have the same choices take the same."""
        sets = [self.course_blocks[i] for i, course in enumerate(self.courses) if len(course.weeks) > 1]
        for block, tied in self.ties.items():
            if len(weeks := self.course_of(block).weeks) > 1:
                sets.append([other for other in tied if self.course_of(other).weeks == weeks])
        return _joined(sets)

    def course_of(self, block: int) -> Course:
        return self.courses[self.blocks[block].course]

    @cached_property
    def block_by_key(self) -> dict[str, int]:
        return {block.key: index for index, block in enumerate(self.blocks)}

    @cached_property
    def _rooms_by_type(self) -> dict[tuple[str, str], tuple[int, ...]]:
        found = defaultdict(list)
        for index, room in enumerate(self.rooms):
            for room_type in {"", room.type}:
                found[room.space, room_type].append(index)
        return {key: tuple(rooms) for key, rooms in found.items()}

    @cached_property
    def _holds_by_owner(self) -> dict[tuple[Kind, str], list[Hold]]:
        found = defaultdict(list)
        for hold in self.holds:
            found[hold.kind, hold.code].append(hold)
        return dict(found)

    def holds_on(self, kind: Kind, index: int | None, periods: Slots) -> list[Hold]:
        """What other terms have of somebody or a room, within `periods`."""
        if index is None or kind not in (Kind.ROOM, Kind.PROFESSOR):
            return []
        code = self.rooms[index].code if kind is Kind.ROOM else self.professors[index].code
        return [hold for hold in self._holds_by_owner.get((kind, code), ()) if hold.periods & periods]

    def attendees(self, kind: Kind) -> tuple[Attendee, ...]:
        return self.professors if kind is Kind.PROFESSOR else self.groups

    def rooms_of_type(self, course: Course) -> tuple[int, ...]:
        """The rooms that H2 allows."""
        return self._rooms_by_type.get((course.space, course.room_type), ()) if course.needs_room else ()

    def meets_requests(self, course: Course, room: int, *, only_binding: bool = False) -> bool:
        features = self.rooms[room].features
        requests = (request for request in course.requests if request.binding or not only_binding)
        return all(r.room in (None, room) and r.features <= features for r in requests)

    def allowed_rooms(self, block: Block) -> tuple[int, ...]:
        """The rooms that every hard rule allows, whatever the time."""
        course = self.courses[block.course]
        rooms = self.rooms_of_type(course)
        if block.pinned_room is not None:
            rooms = (block.pinned_room,) if block.pinned_room in rooms else ()
        if self.rules.capacity_hard:
            rooms = tuple(r for r in rooms if self.rooms[r].capacity >= course.students)
        if course.requests:
            some = not self.rules.room_request_hard
            rooms = tuple(r for r in rooms if self.meets_requests(course, r, only_binding=some))
        return rooms

    def closures(self, course: Course) -> Iterator[tuple[Kind, int | None, Slots]]:
        """Whose forbidden periods bind a course, its room and its own aside."""
        yield Kind.ALL, None, self.week.forbidden
        for group in course.groups:
            yield Kind.GROUP, group, self.groups[group].forbidden
        if not self.rules.professor_forbidden_soft:
            for professor in course.professors:
                yield Kind.PROFESSOR, professor, self.professors[professor].forbidden

    def forbidden(self, course: Course) -> Slots:
        """The periods closed to a course, whatever its room."""
        mask = course.forbidden
        for _, _, closed in self.closures(course):
            mask |= closed
        for professor in course.professors:
            mask |= self.professors[professor].taken
        return mask

    def avoid(self, course: Course) -> Slots:
        """The periods in which a lecture of the course breaks S3, whatever its room."""
        mask = course.avoid | course.dateless | self.week.avoid
        for group in course.groups:
            mask |= self.groups[group].avoid
        for professor in course.professors:
            mask |= self.professors[professor].avoid
        return mask

    def soft_forbidden(self, course: Course) -> Slots:
        """Its professors' forbidden periods, when the term makes them soft."""
        mask = 0
        if self.rules.professor_forbidden_soft:
            for professor in course.professors:
                mask |= self.professors[professor].forbidden
        return mask


def _reversed(sets: Iterable[Iterable[int]]) -> dict[int, list[int]]:
    """For each item, the numbers of the `sets` that have it."""
    found: dict[int, list[int]] = {}
    for index, items in enumerate(sets):
        for item in items:
            found.setdefault(item, []).append(index)
    return found


def _joined(sets: Iterable[Iterable[int]]) -> dict[int, tuple[int, ...]]:
    """For each item, all those that a chain of `sets` joins it to."""
    found: dict[int, tuple[int, ...]] = {}
    for items in sets:
        union = tuple(sorted({other for item in items for other in found.get(item, (item,))}))
        found |= dict.fromkeys(union, union)
    return found

"""The plain evaluator: it names each violation, and is the definition of every rule."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from solver.occupancy import Occupancy, blocks_of, span_of
from solver.problem import Kind, Placement, Placements, Problem, day_bits, slots
from solver.rules import Rule
from solver.scopes import Scope, every_scope, members

S1_S3_S4 = (Rule.CAPACITY, Rule.AVOID, Rule.ROOM_REQUEST)


class Violation(NamedTuple):
    """`kind` and `index` say whose rule it is: whose clash, whose forbidden period, whose gaps."""

    rule: Rule
    units: int
    blocks: tuple[int, ...]
    kind: Kind
    index: int | None  # type: ignore[assignment]
    day: int | None = None


@dataclass(frozen=True)
class Report:
    hard: tuple[Violation, ...]
    soft: tuple[Violation, ...]
    unplaced: tuple[int, ...]
    unplaced_lectures: int
    cost: int

    @property
    def units(self) -> Counter[Rule]:
        counts: Counter[Rule] = Counter()
        for violation in self.hard + self.soft:
            counts[violation.rule] += violation.units
        return counts


def evaluate(problem: Problem, timetable: Placements) -> Report:
    return report_on(problem, timetable, violations(problem, timetable))


def report_on(problem: Problem, timetable: Placements, found: Iterable[Violation]) -> Report:
    """From all its violations. Those of rules that are off are dropped."""
    is_hard, weights = set(filter(problem.rules.is_hard, Rule)), problem.rules.weights
    every = list(found)
    soft = tuple([violation for violation in every if violation.rule in weights])
    unplaced = tuple([block for block, placement in enumerate(timetable) if placement is None])
    return Report(
        hard=tuple([violation for violation in every if violation.rule in is_hard]),
        soft=soft,
        unplaced=unplaced,
        unplaced_lectures=sum(problem.blocks[block].length for block in unplaced),
        cost=cost_of(problem, soft),
    )


def cost_of(problem: Problem, found: Iterable[Violation]) -> int:
    return sum(problem.rules.weight(violation.rule) * violation.units for violation in found)


def lectures_breaking_s1_to_s4(problem: Problem, report: Report) -> int:
    """Lectures touched by S1, S3 or S4, and one more for each extra room of a course (S2)."""
    touched: dict[int, int] = defaultdict(int)
    for violation in report.soft:
        if violation.rule in S1_S3_S4:
            block = violation.blocks[0]
            lectures = violation.units if violation.rule is Rule.AVOID else problem.blocks[block].length
            touched[block] = max(touched[block], lectures)
    return sum(touched.values()) + report.units[Rule.SAME_ROOM]


def violations(problem: Problem, timetable: Placements) -> Iterator[Violation]:
    for block, placement in enumerate(timetable):
        if placement is not None:
            yield from block_violations(problem, block, placement)
    occupancy = Occupancy(problem, timetable)
    for scope in every_scope(problem):
        yield from scope_violations(problem, timetable, scope, members(occupancy, scope))


def scope_violations(
    problem: Problem, timetable: Placements, scope: Scope, blocks: Iterable[int]
) -> Iterator[Violation]:
    """What a scope's `blocks` break together."""
    kind, index = scope
    if kind is Kind.ROOM:
        return clashes(problem, timetable, blocks, kind, index)
    if kind is Kind.COURSE:
        return course_violations(problem, timetable, index)
    return attendee_violations(problem, timetable, kind, index)


def block_violations(problem: Problem, index: int, placement: Placement) -> Iterator[Violation]:
    """What a placement breaks wherever the other blocks are."""
    block = problem.blocks[index]
    course = problem.courses[block.course]
    day, start, room = placement

    def broken(rule: Rule, units: int, kind: Kind = Kind.COURSE, who: int | None = block.course) -> Violation:
        return Violation(rule, units, (index,), kind, who, day)

    if day >= len(problem.week.days) or start + block.length > len(problem.week.periods):
        yield broken(Rule.OUTSIDE_WEEK, 1)
    room_pinned = course.needs_room and block.pinned_room is not None
    if block.pinned_time not in (None, (day, start)) or (room_pinned and block.pinned_room != room):
        yield broken(Rule.PIN, 1)

    closures = [*problem.closures(course), (Kind.COURSE, block.course, course.forbidden)]
    avoid = problem.avoid(course)
    if room is None:
        if course.needs_room:
            yield broken(Rule.WRONG_ROOM, 1)
    else:
        place = problem.rooms[room]
        closures.append((Kind.ROOM, room, place.forbidden))
        avoid |= place.avoid
        if not course.needs_room or place.space != course.space or course.room_type not in ("", place.type):
            yield broken(Rule.WRONG_ROOM, 1, Kind.ROOM, room)
        if course.students > place.capacity:
            yield broken(Rule.CAPACITY, (course.students - place.capacity) * block.length, Kind.ROOM, room)
        if not problem.meets_requests(course, room):
            yield broken(Rule.ROOM_REQUEST, 1, Kind.ROOM, room)

    span = span_of(problem, index, placement)
    for kind, who, closed in closures:
        if span & closed:
            yield broken(Rule.FORBIDDEN, (span & closed).bit_count(), kind, who)
    for professor in course.professors:
        if taken := span & problem.professors[professor].taken:
            yield broken(Rule.OTHER_TERM, taken.bit_count(), Kind.PROFESSOR, professor)
    if room is not None and (taken := span & problem.rooms[room].taken):
        yield broken(Rule.OTHER_TERM, taken.bit_count(), Kind.ROOM, room)
    if span & avoid:
        yield broken(Rule.AVOID, (span & avoid).bit_count())
    if unwanted := span & problem.soft_forbidden(course):
        yield broken(Rule.PROFESSOR_FORBIDDEN, unwanted.bit_count())


def clashes(
    problem: Problem, timetable: Placements, blocks: Iterable[int], kind: Kind, index: int
) -> Iterator[Violation]:
    """Each of `blocks` that overlaps an earlier one; a unit is a lecture too many in a period."""
    taken = 0
    spans: list[tuple[int, int]] = []
    for block in blocks:
        if (placement := timetable[block]) is None:
            continue
        span = span_of(problem, block, placement)
        if span & taken:
            involved = (*(other for other, held in spans if held & span), block)
            rule = Rule(f"{kind}_clash")
            yield Violation(rule, (span & taken).bit_count(), involved, kind, index, placement.day)
        taken |= span
        spans.append((block, span))


def course_violations(problem: Problem, timetable: Placements, index: int) -> Iterator[Violation]:
    placed = {b: p for b in problem.course_blocks[index] if (p := timetable[b]) is not None}
    yield from clashes(problem, timetable, placed, Kind.COURSE, index)
    rooms = {placement.room for placement in placed.values()} - {None}
    if len(rooms) > 1:
        yield Violation(Rule.SAME_ROOM, len(rooms) - 1, tuple(placed), Kind.COURSE, index)
    wanted = problem.courses[index].min_days
    if wanted is None:
        wanted = min(len(placed), len(problem.week.days))
    if (short := wanted - len({placement.day for placement in placed.values()})) > 0:
        yield Violation(Rule.SPREAD, short, tuple(placed), Kind.COURSE, index)


def attendee_violations(
    problem: Problem, timetable: Placements, kind: Kind, index: int
) -> Iterator[Violation]:
    own = blocks_of(problem, kind, index)
    yield from clashes(problem, timetable, own, kind, index)
    by_day: dict[int, dict[int, Placement]] = defaultdict(dict)
    for block in own:
        if (placement := timetable[block]) is not None:
            by_day[placement.day][block] = placement
    for day, placed in by_day.items():
        for rule, units in day_units(problem, kind, day, placed):
            if units > 0:
                yield Violation(rule, units, tuple(placed), kind, index, day)
    if kind is Kind.PROFESSOR and problem.rules.max_days:
        over = len(by_day) - (problem.professors[index].max_days or problem.rules.professor_max_days)
        if over > 0:
            blocks = tuple(block for placed in by_day.values() for block in placed)
            yield Violation(Rule.MAX_DAYS, over, blocks, kind, index)


def day_units(
    problem: Problem, kind: Kind, day: int, placed: dict[int, Placement]
) -> Iterator[tuple[Rule, int]]:
    """What one day of a professor or group breaks."""
    week, rules = problem.week, problem.rules
    used = 0
    for block, placement in placed.items():
        used |= slots(0, placement.start, problem.blocks[block].length)

    minutes = sum(end - start for i, (start, end) in enumerate(week.periods) if used >> i & 1)
    limit = rules.professor_daily_hours if kind is Kind.PROFESSOR else rules.group_daily_hours
    yield Rule.DAILY_LOAD, -(-minutes // 60) - limit
    if kind is Kind.GROUP:
        first_to_last = (1 << used.bit_length()) - (used & -used)
        yield Rule.GAPS, (first_to_last & ~used & ~day_bits(week.forbidden, day)).bit_count()
        yield Rule.ISOLATED, (used & ~(used << 1) & ~(used >> 1)).bit_count()
    if rules.lunch:
        window = week.covering(rules.lunch_from, rules.lunch_to)
        yield Rule.LUNCH, int(window != 0 and used & window == window)
    if rules.travel:
        in_order = sorted(placed.items(), key=lambda item: item[1].start)
        far = sum(
            first.start + problem.blocks[block].length == second.start
            and _far_apart(problem, first.room, second.room)
            for (block, first), (_, second) in pairwise(in_order)
        )
        yield Rule.TRAVEL, far


def _far_apart(problem: Problem, one: int | None, other: int | None) -> bool:
    if one is None or other is None:
        return False
    return frozenset((problem.rooms[one].building, problem.rooms[other].building)) in problem.far_apart

"""What a run achieved, judged against the input that it stored."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict, astuple, dataclass, field, replace
from typing import Any, NamedTuple

from scheduling.domain._trouble_counts import troubles_by_space
from scheduling.exchange.data import Placed
from scheduling.exchange.problem import placed_at
from scheduling.exchange.run_format import RunInput, unpack_input, unpack_result
from scheduling.models.runs import Run, RunData
from scheduling.wording.names import listed_weights
from solver.bundles import is_spare, unplaced_blocks
from solver.evaluate import Report, Violation, block_violations, cost_of, evaluate, lectures_breaking_s1_to_s4
from solver.manual.spots import one_of_each_bundle
from solver.occupancy import minutes_of
from solver.problem import Course, Placement, Problem, Timetable

# The topics of a report, besides the soft rules.
MOVED, UNPLACED = "moved", "unplaced"


@dataclass
class Summary:
    """The figures that pages show without opening the result. Counts are of lectures, moves of blocks."""

    cost: int = 0
    lectures: int = 0
    unplaced: int = 0
    breaking: int = 0
    hard: int = 0
    new_time: int = 0
    new_room: int = 0
    # By rule, for the rules that were on. `costs` are units times the weights of the time.
    units: dict[str, int] = field(default_factory=dict)
    costs: dict[str, int] = field(default_factory=dict)
    # The lectures that break S1 to S4, by space.
    spaces: dict[str, int] = field(default_factory=dict)
    # How many sentences each topic of the report has, so that a page of them opens only its own runs.
    notes: dict[str, int] = field(default_factory=dict)
    # The fields of each Trouble, by space. See `_run_troubles`.
    troubles: list[Any] = field(default_factory=list)

    @property
    def placed(self) -> int:
        return self.lectures - self.unplaced

    @property
    def moved(self) -> int:
        return self.new_time + self.new_room

    @property
    def breaking_percent(self) -> float:
        return 100 * self.breaking / (self.lectures or 1)


class Move(NamedTuple):
    """A spare block has no place because its course meets on fewer days."""

    course: Course
    old: Placed | None
    new: Placed | None
    was_spare: bool = False
    is_spare: bool = False


def summary_of(runs: Iterable[Run]) -> Summary:
    """Of the saved results of some runs, added up."""
    total = asdict(Summary())
    for run in runs:
        for name, value in (run.summary or {}).items():
            if isinstance(value, dict):
                total[name] |= {key: total[name].get(key, 0) + count for key, count in value.items()}
            else:
                total[name] += value
    return Summary(**total)


def open_run(run: Run) -> tuple[RunInput, Timetable | None]:
    data = RunData.objects.get(run=run)
    return unpack_input(data.input), None if data.result is None else unpack_result(data.result)


def report_of(given: RunInput, timetable: Timetable) -> Report:
    """Without what the fixed blocks of other instances break by themselves."""
    report = evaluate(given.problem, timetable)
    theirs = set(_fixed_violations(given))
    soft = tuple(violation for violation in report.soft if violation not in theirs)
    return replace(report, soft=soft, cost=cost_of(given.problem, soft))


def fixed_cost(given: RunInput) -> int:
    """What the solver's cost includes and `report_of` leaves out."""
    return cost_of(given.problem, _fixed_violations(given))


def _fixed_violations(given: RunInput) -> Iterator[Violation]:
    placed = enumerate(given.draft[: given.fixed])
    return (found for index, at in placed if at for found in block_violations(given.problem, index, at))


def moves_of(given: RunInput, timetable: Timetable) -> Iterator[Move]:
    """The blocks that the result has elsewhere than the timetable it started from."""
    problem, start = given.problem, given.start or ()
    for block, (old, new) in enumerate(zip(start, timetable, strict=False)):
        if old != new:
            places = _in_detail(problem, block, old), _in_detail(problem, block, new)
            spare = is_spare(problem, start, block), is_spare(problem, timetable, block)
            yield Move(problem.course_of(block), *places, *spare)


def _in_detail(problem: Problem, block: int, at: Placement | None) -> Placed | None:
    """With the end of any patterned block, and the weeks of any that has some."""
    if at is None or (placed := placed_at(problem, at)) is None:
        return None
    course = problem.course_of(block)
    end = minutes_of(problem, block, at).end if course.pattern else placed.end
    return placed.having(end, course.weeks[at.choice].text if course.weeks else "")


def _unplaced(given: RunInput, timetable: Timetable) -> list[int]:
    return [block for block in unplaced_blocks(given.problem, timetable) if block in given.own]


def unplaced_bundles(given: RunInput, timetable: Timetable) -> list[int]:
    """A block for each sentence: a patterned course gets one for all of its blocks."""
    return one_of_each_bundle(given.problem, _unplaced(given, timetable))


def summarise(given: RunInput, timetable: Timetable) -> Summary:
    problem = given.problem
    report = report_of(given, timetable)
    by_space = defaultdict(list)
    for violation in report.soft:
        if violation.blocks:
            by_space[problem.courses[problem.blocks[violation.blocks[0]].course].space].append(violation)
    spaces = {
        space: lectures_breaking_s1_to_s4(problem, replace(report, soft=tuple(by_space[space])))
        for space in sorted({course.space for course in problem.courses[given.fixed :]})
    }
    counted = report.units
    units = {rule: counted[rule] for rule in listed_weights(problem)}
    moves, unplaced = list(moves_of(given, timetable)), unplaced_bundles(given, timetable)
    new_room = sum(1 for _, old, new, *_ in moves if old and new and old._replace(room=new.room) == new)
    return Summary(
        cost=report.cost,
        lectures=given.lectures,
        unplaced=sum(problem.blocks[index].length for index in _unplaced(given, timetable)),
        hard=len(report.hard),
        breaking=sum(spaces.values()),
        new_time=len(moves) - new_room,
        new_room=new_room,
        units={rule.value: count for rule, count in units.items()},
        costs={rule.value: count * problem.rules.weight(rule) for rule, count in units.items()},
        spaces=spaces,
        notes={
            **Counter(violation.rule.value for violation in report.soft),
            MOVED: len(moves),
            UNPLACED: len(unplaced),
        },
        troubles=[list(astuple(each)) for each in troubles_by_space(problem, report.soft, unplaced)],
    )

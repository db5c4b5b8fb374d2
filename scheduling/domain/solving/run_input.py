"""The part of a term that one run solves, with what it must respect of the rest."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from scheduling.domain.instances import connected
from scheduling.exchange.run_format import RunInput
from solver.legal import keep_legal
from solver.occupancy import Owner, occupied, owners, span_of
from solver.problem import Block, Course, Kind, Placement, Problem, RoomRequest, Slots, Timetable
from solver.scopes import Scope, scopes_of


def cut_launch(
    problem: Problem, draft: Timetable, spaces: set[str], start: Timetable | None
) -> Iterator[tuple[list[str], RunInput]]:
    """A cut for each set of `spaces` that a chain of scopes links."""
    of_block = [problem.courses[block.course].space for block in problem.blocks]
    scopes: dict[str, set[Scope]] = {space: set() for space in spaces}
    for block, space in enumerate(of_block):
        if space in spaces:
            scopes[space].update(scopes_of(problem, block))
    for linked in connected({a: [b for b in spaces if scopes[a] & scopes[b]] for a in spaces}):
        # What another run of the same launch will replace is in nobody's way.
        siblings = spaces.difference(linked)
        rest = tuple(None if space in siblings else at for space, at in zip(of_block, draft, strict=True))
        yield linked, cut(problem, rest, linked, start)


def cut(problem: Problem, draft: Timetable, spaces: Collection[str], start: Timetable | None) -> RunInput:
    """The courses of `spaces`, around the draft's other placements.

    Those that share a scope with them come along, pinned, so that daily loads and gaps count them.
    One that an edit has invalidated cannot be pinned, so its periods are closed instead.
    """
    courses = [index for index, course in enumerate(problem.courses) if course.space in spaces]
    own = [block for course in courses for block in problem.course_blocks[course]]
    professors = _numbered(p for index in courses for p in problem.courses[index].professors)
    groups = _numbered(g for index in courses for g in problem.courses[index].groups)

    fixed: dict[int, Placement] = {}
    closed: dict[Owner, Slots] = defaultdict(int)
    scopes = {scope for block in own for scope in scopes_of(problem, block)}
    legal = keep_legal(problem, draft, yielding=set(own), strict=range(len(draft)))
    for index, (block, at) in enumerate(zip(problem.blocks, draft, strict=True)):
        if at is None or problem.courses[block.course].space in spaces:
            continue
        if legal[index] is None:
            for owner in occupied(problem, index, at):
                closed[owner] |= span_of(problem, index, at)
        elif not scopes.isdisjoint(scopes_of(problem, index)):
            fixed[index] = at

    order = [*fixed, *own]
    # Rooms of other spaces are kept where something still points at them.
    named = {at.room for timetable in (draft, start or draft) for i in order if (at := timetable[i])}
    named |= {problem.blocks[index].pinned_room for index in own}
    named |= {request.room for index in courses for request in problem.courses[index].requests}
    rooms = _numbered(i for i, room in enumerate(problem.rooms) if room.space in spaces or i in named)

    def room_of(room: int | None) -> int | None:
        return None if room is None else rooms[room]

    def renumbered(timetable: Timetable) -> Timetable:
        chosen = (fixed.get(index) or timetable[index] for index in order)
        return tuple(at and Placement(at.day, at.start, room_of(at.room)) for at in chosen)

    def attended(course: Course, like: Course) -> Course:
        return replace(
            course,
            professors=tuple(professors[p] for p in like.professors if p in professors),
            groups=tuple(groups[g] for g in like.groups if g in groups),
        )

    kept_courses: list[Course] = []
    blocks: list[Block] = []
    for index, at in fixed.items():
        # A bare course for each, so that the seats, rooms and spread of other instances cost nothing here.
        block = problem.blocks[index]
        course = problem.courses[block.course]
        blocks.append(Block(len(kept_courses), block.length, block.key, (at.day, at.start), room_of(at.room)))
        bare = Course(course.code, space=course.space, needs_room=course.needs_room, name=course.name)
        kept_courses.append(attended(bare, course))
    for index in courses:
        course = problem.courses[index]
        for block in (problem.blocks[i] for i in problem.course_blocks[index]):
            blocks.append(replace(block, course=len(kept_courses), pinned_room=room_of(block.pinned_room)))
        forbidden = course.forbidden
        for owner in owners(problem, index):
            forbidden |= closed[owner]
        requests = tuple(RoomRequest(room_of(r.room), r.features) for r in course.requests)
        kept_courses.append(attended(replace(course, requests=requests, forbidden=forbidden), course))

    week = problem.week.everything
    part = replace(
        problem,
        rooms=tuple(
            replace(room, forbidden=room.forbidden | closed[Kind.ROOM, i]) if room.space in spaces else room
            for i, room in ((i, problem.rooms[i]) for i in rooms)
        ),
        professors=tuple(problem.professors[index] for index in professors),
        groups=tuple(problem.groups[index] for index in groups),
        courses=tuple(kept_courses),
        blocks=tuple(blocks),
        holds=tuple(
            hold
            for kind, indexes in ((Kind.ROOM, rooms), (Kind.PROFESSOR, professors))
            for index in indexes
            for hold in problem.holds_on(kind, index, week)
        ),
    )
    return RunInput(part, len(fixed), renumbered(draft), start and renumbered(start))


def _numbered(indexes: Iterable[int]) -> dict[int, int]:
    return {old: new for new, old in enumerate(sorted(set(indexes)))}

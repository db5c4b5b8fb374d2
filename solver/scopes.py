"""Which blocks a rule judges together.

Every rule looks at one block alone, or at the blocks of one scope. So a change of some blocks alters
nothing outside their scopes, and instances that share no scope can be solved apart.
"""

from collections.abc import Sequence

from solver.occupancy import Occupancy, occupied
from solver.problem import Kind, Placement, Problem

Scope = tuple[Kind, int]


def things_of(problem: Problem) -> dict[Kind, Sequence[object]]:
    """What the scopes of each kind are about, by index."""
    return {
        Kind.ROOM: problem.rooms,
        Kind.COURSE: problem.courses,
        Kind.PROFESSOR: problem.professors,
        Kind.GROUP: problem.groups,
        Kind.RELATION: problem.relations,
    }


def every_scope(problem: Problem) -> list[Scope]:
    return [(kind, index) for kind, things in things_of(problem).items() for index in range(len(things))]


def scopes_of(problem: Problem, block: int, at: Placement | None = None) -> list[Scope]:
    """Those that hold a block at `at`, or without it wherever it is. Each owner and relation is a scope."""
    relations = ((Kind.RELATION, index) for index in problem.block_relations.get(block, ()))
    return [*occupied(problem, block, at), *relations]


def members(occupancy: Occupancy, scope: Scope) -> list[int]:
    """The reverse of `scopes_of`."""
    kind, index = scope
    return occupancy.problem.relations[index].blocks if kind is Kind.RELATION else occupancy.blocks(*scope)

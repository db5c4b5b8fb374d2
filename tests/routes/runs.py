from uuid import uuid4

from tests.routes.rules import ADMIN, Route
from tests.runs import moving


def a_run(world):
    return {"term": world.term.slug, "uid": moving(world.term, None, {}).uid}


OF_A_TERM = ("instances", "next_step", "diagnosis", "runs", "run_new", "run_compare", "room_use", "verdict")
OF_A_RUN = ("run", "run_progress", "run_stop", "run_resume", "run_recheck", "run_take", "run_verdict")

RULES = [
    *(Route(name, ADMIN) for name in OF_A_TERM),
    *(Route(name, ADMIN, a_run) for name in OF_A_RUN),
    *(Route(name, ADMIN, a_run) for name in ("run_weeks", "run_week")),
    Route("verdict_accept", ADMIN, lambda world: {"term": world.term.slug, "uid": uuid4()}),
    Route("run_notes", ADMIN, lambda world: a_run(world) | {"topic": "gaps"}),
]

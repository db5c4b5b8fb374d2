"""Steps that the tests of runs share."""

from dataclasses import asdict, replace
from datetime import timedelta

from django.utils import timezone

from scheduling.domain.locks import editing
from scheduling.domain.solving.execution import carry_out
from scheduling.domain.solving.run_report import open_run, summarise
from scheduling.domain.solving.runs import DEAD_AFTER, launch
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import FORBIDDEN, Mark, unsolved
from scheduling.exchange.problem import to_placed, to_timetable
from scheduling.exchange.run_format import pack_result
from scheduling.models.runs import Run, RunData, Status
from tests.world import small_term

# The launch form, filled in.
SETTINGS = {"goal": "fresh", "seconds": 1, "seed": 0, "threads": 1, "method": "anneal"}


def launched(term, spaces=None, **settings):
    """The one run of a quick launch."""
    (run,) = launch(term, None, spaces, **{"seconds": 1, "threads": 1} | settings)
    return run


def finish(run):
    carry_out(str(run.uid), run.attempt)
    run.refresh_from_db()
    return run


def solved(term, spaces=None, **settings):
    return finish(launched(term, spaces, **settings))


def give_result(run, find):
    """Finish a run with `find(its input)`, for tests that must know or cannot wait for the result."""
    given, _ = open_run(run)
    result = find(given)
    RunData.objects.filter(run=run).update(result=pack_result(result))
    run.status, run.summary = Status.DONE, asdict(summarise(given, result))
    run.save()
    return run


def moving(term, spaces, changes, **settings):
    """A run whose result is the draft with `changes`."""
    wanted = draft_of(term) | changes
    return give_result(launched(term, spaces, **settings), lambda given: to_timetable(given.problem, wanted))


def result_of(run):
    given, timetable = open_run(run)
    placed = list(to_placed(given.problem, timetable).items())
    return dict(placed[given.fixed :])


def draft_of(term):
    state = state_of(term)
    return to_placed(state.problem, state.draft)


def forbid_day(term, professor, day):
    with editing(term):
        found = term.professors.get(code=professor)
        found.marks = [*found.marks, Mark(day, 0, 24 * 60, FORBIDDEN)]
        found.save()


def age_heartbeat(run):
    Run.objects.filter(pk=run.pk).update(heartbeat=timezone.now() - DEAD_AFTER - timedelta(seconds=1))


def independent_term(name="Apart"):
    """The small term with nobody in both spaces, and no draft."""
    data = unsolved(small_term(name))
    courses = (replace(c, professors=(), groups=()) if c.space == "Labs" else c for c in data.courses)
    return replace(data, courses=tuple(courses))


def endless(data):
    """No room has seats enough, so the cost never reaches 0 and a search uses all of its time."""
    return replace(data, rooms=tuple(replace(room, capacity=10) for room in data.rooms))

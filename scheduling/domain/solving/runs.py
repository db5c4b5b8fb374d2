"""Launching, stopping and resuming runs, and setting right the ones that a fault left behind."""

import uuid
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import partial

from django.db import transaction
from django.db.models import F, Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import queue
from scheduling.domain.errors import Refused
from scheduling.domain.locks import locked
from scheduling.domain.solving.run_input import cut_launch
from scheduling.domain.term_cache import current_state
from scheduling.exchange.data import Placed
from scheduling.exchange.problem import to_timetable
from scheduling.exchange.run_format import pack_input
from scheduling.models import Term
from scheduling.models.runs import UNFINISHED, Goal, Phase, Run, RunData, Status
from solver.controls import Method

DEAD_AFTER = timedelta(seconds=30)
# Beyond its time limit, for compiling and for waiting out a database that is down.
JOB_MARGIN_SECONDS = 3600


@dataclass(frozen=True)
class Origin:
    """A release that a repair starts from, in place of the draft."""

    number: int
    placements: Mapping[str, Placed]


class Busy(Refused):
    def __init__(self, run: Run) -> None:
        self.run = run
        text = _("%(run)s is already solving %(spaces)s. Wait for it, or stop it first.")
        super().__init__(text % {"run": run, "spaces": run.scope})


def launch(
    term: Term,
    user: User | None,
    spaces: Collection[str] | None = None,
    *,
    seconds: int = 60,
    seed: int = 0,
    threads: int | None = None,
    method: Method = Method.ANNEAL,
    goal: Goal = Goal.FRESH,
    origin: Origin | None = None,
    batch: uuid.UUID | None = None,
) -> list[Run]:
    """Queue a run for each linked set among `spaces`, by default all. Together they take about `seconds`.

    Launching a `batch` again, as a double click does, returns the runs that it already made.
    """
    batch = batch or uuid.uuid4()
    state = current_state(term)
    start = None if goal == Goal.FRESH else state.draft
    if origin:
        start = to_timetable(state.problem, origin.placements)
    chosen = {course.space for course in state.problem.courses if spaces is None or course.space in spaces}
    if not chosen:
        raise Refused(_("There are no courses to solve here."))
    inputs = cut_launch(state.problem, state.draft, chosen, start)
    # Smallest first: the time that they leave unused goes to the largest.
    packed = sorted((given.lectures, linked, pack_input(given)) for linked, given in inputs)

    close_dead(term.runs.all())
    with locked(term):
        if made := list(term.runs.filter(batch=batch).order_by("number")):
            return made
        _refuse_if_busy(term, chosen)
        last = term.runs.aggregate(last=Max("number"))["last"] or 0
        for number, (lectures, linked, content) in enumerate(packed, last + 1):
            run = term.runs.create(
                number=number,
                batch=batch,
                spaces=linked,
                lectures=lectures,
                revision=state.revision,
                draft_revision=state.draft_revision,
                launched_by=user,
                goal=goal,
                release=origin.number if origin else None,
                seconds=seconds,
                seed=seed,
                threads=threads,
                method=method,
            )
            RunData.objects.create(run=run, input=content)
            made.append(run)
        transaction.on_commit(partial(_enqueue, made))
    return made


def stop(runs: QuerySet[Run]) -> None:
    """A running one keeps its best timetable; a waiting one never starts."""
    runs.filter(status=Status.QUEUED).update(status=Status.STOPPED)
    runs.filter(status=Status.RUNNING).update(stop_requested=True)


def resume(run: Run) -> None:
    """Go on from the saved best, on the stored input, for the time that was left."""
    with locked(run.term):
        run.refresh_from_db()
        if run.unfinished:
            return
        if not run.resumable:
            raise Refused(_("This run is over. Launch a new one instead."))
        _refuse_if_busy(run.term, run.spaces)
        Run.objects.filter(pk=run.pk).update(
            status=Status.QUEUED,
            attempt=F("attempt") + 1,
            stop_requested=False,
            phase=Phase.PREPARING,
            error=None,
        )
        run.refresh_from_db()
        transaction.on_commit(partial(_enqueue, [run]))


def close_dead(runs: QuerySet[Run]) -> None:
    """Pages call this too, since the dead worker may have been the only one."""
    dead = runs.filter(status=Status.RUNNING, heartbeat__lt=timezone.now() - DEAD_AFTER)
    # Looking first spares each page SQLite's write lock.
    if dead.exists():
        dead.update(status=Status.INTERRUPTED)


def requeue_lost(runs: QuerySet[Run]) -> None:
    """For the runs that a queue never got, or lost in a restart. Delivering one twice does no harm."""
    _enqueue(
        run for run in runs.filter(status=Status.QUEUED).order_by("pk") if not queue.is_alive(run.job_id)
    )


def _enqueue(runs: Iterable[Run]) -> None:
    for run in runs:
        arguments = (str(run.uid), run.attempt)
        timeout = run.seconds + JOB_MARGIN_SECONDS
        if not queue.enqueue(
            "solve", "scheduling.jobs.runs.solve", *arguments, job_id=run.job_id, timeout=timeout
        ):
            return


def _refuse_if_busy(term: Term, spaces: Collection[str]) -> None:
    for run in term.runs.filter(status__in=UNFINISHED):
        if not set(run.spaces).isdisjoint(spaces):
            raise Busy(run)

"""Carrying out a run: claim its row, search, and keep the row up to date until the end."""

import logging
import os
import threading
import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypeVar

from django import db
from django.db import transaction
from django.utils import timezone

from scheduling.domain.solving.run_report import fixed_cost, open_run, summarise
from scheduling.exchange.run_format import RunInput, pack_result
from scheduling.models.runs import Goal, Phase, Run, RunData, Status
from solver.errors import InputError, gettext_noop
from solver.problem import Timetable
from solver.solve import ChangeCost, Method, Progress, Stop, is_compiled, prepare, solve

log = logging.getLogger(__name__)
T = TypeVar("T")

BEAT_SECONDS = 0.5
SAVE_SECONDS = 3.0
CURVE_POINTS = 120
# How long a result waits for a database that is down.
PATIENCE_SECONDS = 600
RETRY_SECONDS = 1
LEAST_RESUMED_SECONDS = 10


class Shutdown(BaseException):
    """The process was asked to end. Not an Exception, so that no library swallows it."""


def carry_out(uid: str, attempt: int = 1, workers: int = 1) -> None:
    """Do nothing unless that attempt is still waiting. `workers` is how many may take its siblings."""
    waiting = Run.objects.filter(uid=uid, attempt=attempt, status=Status.QUEUED)
    if not waiting.update(status=Status.RUNNING, heartbeat=timezone.now()):
        return
    solving = Solving(_patiently(lambda: Run.objects.get(uid=uid)))
    pulse = threading.Thread(target=solving.pulse, daemon=True)
    pulse.start()
    error = None
    try:
        status = solving.search(workers)
    except Shutdown:
        status = Status.INTERRUPTED
    except Exception as fault:
        log.exception("Run %s failed", uid)
        status, error = Status.FAILED, _explain(fault)
    finally:
        solving.over.set()
        pulse.join()
    _patiently(lambda: solving.write(status=status, error=error))
    log.info("Run %s: %s after %.1f s of search", uid, status, solving.spent)


def allot(run: Run, workers: int) -> float:
    """A run's part of its launch's time limit, such that the last of them ends near that limit."""
    if run.attempt > 1:
        left = (run.allotted or run.seconds) - run.spent
        return max(left, min(run.seconds, LEAST_RESUMED_SECONDS))
    siblings = list(Run.objects.filter(term=run.term_id, batch=run.batch).exclude(pk=run.pk))
    now = timezone.now()
    began = min((other.searching_since for other in siblings if other.searching_since), default=now)
    # Time in which none of them searched, behind another launch or a missing worker, is not counted.
    left = run.seconds - min((now - began).total_seconds(), sum(other.spent for other in siblings))
    waiting = [other.lectures for other in siblings if other.status == Status.QUEUED]
    busy = sum(other.status == Status.RUNNING for other in siblings)
    lectures = run.lectures or 1
    if waiting and busy + len(waiting) >= workers:
        left *= min(1, workers * lectures / (lectures + sum(waiting)))
    # One that had to wait for a worker that was counted as free still gets a search worth having.
    fair = run.seconds * lectures / (lectures + sum(other.lectures for other in siblings))
    return max(left, fair / 2, min(1, run.seconds))


class Solving:
    """The search runs on the caller's thread, and `pulse` on another.

    So the heartbeat goes on through a long compile, and a slow or absent database never holds up the search.
    """

    given: RunInput

    def __init__(self, run: Run) -> None:
        self.run = run
        self.over = threading.Event()
        self.should_stop = False
        self.fields: dict[str, Any] = {}
        self.spent = run.spent
        self.curve: list[list[float]] = run.curve
        self.best: Timetable | None = None
        self.saved: Timetable | None = None
        self.latest: Progress | None = None
        self.save_due = 0.0

    def search(self, workers: int) -> Status:
        run, method = self.run, Method(self.run.method)
        self.given, resumed = _patiently(lambda: open_run(run))
        self.others_cost = fixed_cost(self.given)
        if not is_compiled(method):
            self.fields = {"phase": Phase.COMPILING}
        prepare(method)
        seconds = _patiently(lambda: allot(run, workers))
        self.fields = {
            "phase": Phase.SEARCHING,
            "allotted": run.spent + seconds,
            "searching_since": run.searching_since or timezone.now(),
        }
        try:
            result = solve(
                self.given.problem,
                Stop(seconds, requested=lambda: self.should_stop),
                run.seed,
                resumed or self.given.start,
                self.note,
                threads=run.threads and min(run.threads, os.cpu_count() or 1),
                method=method,
                change_cost=ChangeCost(origin=self.given.start) if run.goal == Goal.REPAIR else None,
            )
        except Shutdown:
            self.best = self.latest.best() if self.latest else None
            raise
        if result.moves or not result.stopped:
            self.best = result.timetable
        return Status.STOPPED if result.stopped else Status.DONE

    def note(self, progress: Progress) -> None:
        self.spent = self.run.spent + progress.seconds
        point = [round(self.spent, 2), progress.cost - self.others_cost, progress.unplaced]
        # The last point is the present, and moves on until it is far enough from the one before.
        curve = self.curve
        close = len(curve) > 1 and curve[-1][0] - curve[-2][0] < self.spent / CURVE_POINTS
        curve = [*(curve[:-1] if close else curve), point]
        self.curve = curve if len(curve) <= 2 * CURVE_POINTS else curve[::2]
        # Before its first move, a search has only what it was given.
        if not progress.moves:
            return
        is_newly_whole = self.latest and self.latest.unplaced and not progress.unplaced
        self.latest = progress
        if is_newly_whole or time.monotonic() >= self.save_due:
            self.best = progress.best()
            self.save_due = time.monotonic() + SAVE_SECONDS * max(1, len(self.best) / 5000)

    def pulse(self) -> None:
        while not self.over.wait(BEAT_SECONDS):
            try:
                ours = self.write(status=Status.RUNNING)
                self.should_stop = not ours or self.row().filter(stop_requested=True).exists()
            except db.Error as error:
                log.warning("Run %s cannot reach the database: %s", self.run.uid, type(error).__name__)
                db.connection.close()
        db.connection.close()

    def row(self) -> Any:
        # A run that was given up for dead comes back, unless somebody has since resumed or taken it.
        alive = (Status.RUNNING, Status.INTERRUPTED)
        return Run.objects.filter(
            pk=self.run.pk, attempt=self.run.attempt, status__in=alive, accepted_at=None
        )

    def write(self, **fields: Any) -> bool:
        """False if the run is no longer this job's."""
        best, content = self.best, None
        fields |= self.fields | {"spent": self.spent, "curve": self.run.curve if best is None else self.curve}
        if best is not None and best != self.saved:
            fields["summary"] = asdict(summarise(self.given, best))
            content = pack_result(best)
        with transaction.atomic():
            ours = bool(self.row().update(heartbeat=timezone.now(), **fields))
            if ours and content:
                RunData.objects.filter(run=self.run).update(result=content)
        self.saved = best
        return ours


def _patiently(action: Callable[[], T]) -> T:
    """Try again on a new connection while the database is away."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            return action()
        except (db.OperationalError, db.InterfaceError) as error:
            if time.monotonic() > deadline:
                raise
            log.warning("A run waits for the database: %s", type(error).__name__)
            db.connection.close()
            time.sleep(RETRY_SECONDS)


def _explain(fault: Exception) -> list[Any]:
    if isinstance(fault, InputError):
        return [fault.template, {name: str(value) for name, value in fault.fields.items()}]
    if isinstance(fault, MemoryError):
        return [
            gettext_noop("The worker ran out of memory. Try fewer threads, or one space at a time."),
            {},
        ]
    template = gettext_noop(
        "The solver met an unexpected error (%(error)s). The worker's log has the details."
    )
    return [template, {"error": f"{type(fault).__name__}: {fault}"[:300]}]

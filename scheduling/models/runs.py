"""Runs. The row owns a run's state; the queue only delivers its id."""

import uuid

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from scheduling.models.base import SearchField
from scheduling.models.term import Term
from solver.controls import MAX_SECONDS, MAX_THREADS, Method


class Status(models.TextChoices):
    QUEUED = "queued", pgettext_lazy("run", "Waiting")
    RUNNING = "running", pgettext_lazy("run", "Running")
    DONE = "done", pgettext_lazy("run", "Finished")
    STOPPED = "stopped", pgettext_lazy("run", "Stopped")
    INTERRUPTED = "interrupted", pgettext_lazy("run", "Interrupted")
    FAILED = "failed", pgettext_lazy("run", "Failed")


class Goal(models.TextChoices):
    FRESH = "fresh", _("New timetable")
    IMPROVE = "improve", _("Improve the draft")
    REPAIR = "repair", _("Few changes")


class Phase(models.TextChoices):
    PREPARING = "preparing", _("Preparing the search…")
    COMPILING = (
        "compiling",
        _("Compiling the solver. This happens once, and is not taken from the time limit."),
    )
    SEARCHING = "searching", _("Searching…")


METHODS = [
    (Method.ANNEAL.value, _("Anneal placements (recommended)")),
    (Method.PERMUTATION.value, _("Permute courses, as in the case study")),
]
UNFINISHED = (Status.QUEUED, Status.RUNNING)


class Run(models.Model):
    SEARCHED = ("scope",)

    uid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    term = models.ForeignKey(Term, models.CASCADE, related_name="runs")
    number = models.PositiveIntegerField()
    # Shared by the runs of one launch, which also share its time limit.
    batch = models.UUIDField(db_index=True)
    # Codes rather than keys, because a run outlives its spaces.
    spaces = models.JSONField()
    search = SearchField(default="")
    lectures = models.PositiveIntegerField()
    # The term's, at the launch.
    revision = models.UUIDField()
    draft_revision = models.UUIDField()
    launched_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    launched_at = models.DateTimeField(auto_now_add=True)

    goal = models.CharField(max_length=10, choices=Goal, default=Goal.FRESH)
    # The number of the release that a repair starts from; without one, the draft.
    release = models.PositiveIntegerField(null=True)
    seconds = models.PositiveIntegerField()
    seed = models.PositiveIntegerField()
    # None is every core of the worker's machine.
    threads = models.PositiveSmallIntegerField(null=True)
    method = models.CharField(max_length=20, choices=METHODS)

    status = models.CharField(max_length=12, choices=Status, default=Status.QUEUED, db_index=True)
    # Rises with each resumption. A job writes only to its own attempt.
    attempt = models.PositiveSmallIntegerField(default=1)
    stop_requested = models.BooleanField(default=False)
    phase = models.CharField(max_length=10, choices=Phase, default=Phase.PREPARING)
    heartbeat = models.DateTimeField(null=True)
    searching_since = models.DateTimeField(null=True)
    # Seconds of search: its part of the launch's limit, and how much of that is gone.
    allotted = models.FloatField(default=0)
    spent = models.FloatField(default=0)
    # [seconds, cost, unplaced lectures] of the best timetable, over time.
    curve = models.JSONField(default=list)
    # Of the saved result: see scheduling.domain.solving.run_report.Summary.
    summary = models.JSONField(null=True)
    # [template, fields], so that each reader gets it in their language.
    error = models.JSONField(null=True)

    accepted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    accepted_at = models.DateTimeField(null=True)
    # What did not enter the draft as solved: see scheduling.domain.drafting.acceptance.Setback.
    setbacks = models.JSONField(default=list)

    class Meta:
        verbose_name = _("run")
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["term", "number"], name="run_number_once"),
            models.CheckConstraint(condition=Q(status__in=Status.values), name="run_status"),
            models.CheckConstraint(condition=Q(seconds__range=(1, MAX_SECONDS)), name="run_seconds"),
            models.CheckConstraint(condition=Q(threads__range=(1, MAX_THREADS)), name="run_threads"),
        ]

    def __str__(self) -> str:
        return gettext("Run %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.term.slug, self.uid])

    @property
    def scope(self) -> str:
        return ", ".join(self.spaces)

    @property
    def job_id(self) -> str:
        return f"run-{self.uid}-{self.attempt}"

    @property
    def unfinished(self) -> bool:
        return self.status in UNFINISHED

    @property
    def has_result(self) -> bool:
        if self.summary is None or self.unfinished or self.status == Status.FAILED:
            return False
        unplaced = self.summary["unplaced"]
        if self.status == Status.DONE or not unplaced:
            return True
        # Earlier versions saved what a search starts from: nothing, or the pins. That is no timetable.
        from_nothing = self.goal == Goal.FRESH and self.method == Method.ANNEAL
        return unplaced < (self.curve[0][2] if from_nothing and self.curve else self.summary["lectures"])

    @property
    def resumable(self) -> bool:
        return self.status in (Status.STOPPED, Status.INTERRUPTED, Status.FAILED) and not self.accepted_at

    @property
    def stale(self) -> bool:
        """The term was edited after the launch, so the result answers an older question."""
        return self.revision != self.term.revision and not self.accepted_at

    @property
    def error_text(self) -> str:
        return gettext(self.error[0]) % self.error[1] if self.error else ""


class RunData(models.Model):
    """A run's bulk, in scheduling.exchange.run_format, apart from the row that changes every second."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="data")
    input = models.BinaryField()
    result = models.BinaryField(null=True)

    def __str__(self) -> str:
        return str(self.run)

"""What a run's address stands for: one run, or all the runs of a launch."""

from dataclasses import dataclass
from functools import cached_property
from uuid import UUID

from django.db.models import Q, QuerySet
from django.http import Http404
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from scheduling.domain.queue import count_workers
from scheduling.domain.solving._run_troubles import troubles_of
from scheduling.domain.solving.run_report import Summary, summary_of
from scheduling.domain.solving.runs import close_dead
from scheduling.models import Term
from scheduling.models.review import DraftEdit
from scheduling.models.runs import Goal, Run, Status
from scheduling.wording._troubles import Trouble

RECENT_RUNS = 200


@dataclass
class Shown:
    term: Term
    uid: UUID
    runs: list[Run]

    def __str__(self) -> str:
        if len(self.runs) == 1:
            return str(self.first)
        return _("Runs %(first)s to %(last)s") % {"first": self.first.number, "last": self.runs[-1].number}

    @property
    def first(self) -> Run:
        return self.runs[0]

    @property
    def url(self) -> str:
        return reverse("run", args=[self.term.slug, self.uid])

    @property
    def rows(self) -> QuerySet[Run]:
        return Run.objects.filter(pk__in=[run.pk for run in self.runs])

    @property
    def spaces(self) -> list[str]:
        return sorted(space for run in self.runs for space in run.spaces)

    @property
    def unfinished(self) -> bool:
        return any(run.unfinished for run in self.runs)

    @property
    def waiting(self) -> bool:
        """Whether it needs a worker, and has none at work on it."""
        return self.unfinished and all(run.status != Status.RUNNING for run in self.runs)

    @property
    def results(self) -> list[Run]:
        return [run for run in self.runs if run.has_result]

    @property
    def untaken(self) -> list[Run]:
        return [run for run in self.results if not run.accepted_at]

    @property
    def resumable(self) -> list[Run]:
        return [run for run in self.runs if run.resumable]

    @cached_property
    def superseded(self) -> bool:
        """Whether a release, or another result for some of its instances, entered the draft after it."""
        taken = [run.accepted_at for run in self.runs if run.accepted_at]
        if not taken:
            return False
        put_back = self.term.draft_edits.filter(action=DraftEdit.Action.RELEASE, undone_at=None)
        if put_back.filter(at__gt=max(taken)).exists():
            return True
        later = self.term.runs.filter(accepted_at__gt=max(taken)).values_list("spaces", flat=True)
        return any(not set(spaces).isdisjoint(self.spaces) for spaces in later)

    @cached_property
    def taking(self) -> DraftEdit | None:
        """The latest taking of any of these runs that can be undone."""
        numbers = {str(run.number) for run in self.runs}
        takings = self.term.draft_edits.filter(action=DraftEdit.Action.RUN, at__gte=self.first.launched_at)
        return next((e for e in takings if e.is_undoable_taking and numbers & set(e.label.split())), None)

    @property
    def spent(self) -> float:
        return sum(run.spent for run in self.runs)

    @cached_property
    def summary(self) -> Summary:
        return summary_of(self.results)

    @cached_property
    def troubles(self) -> list[Trouble]:
        """While it searches, those of the best timetables so far."""
        return troubles_of(run for run in self.runs if run.has_result or run.unfinished)

    @property
    def repair_url(self) -> str:
        spaces = self.spaces
        query = {"goal": Goal.REPAIR, "space": spaces[0] if len(spaces) == 1 else ""}
        return f"{reverse('run_new', args=[self.term.slug])}?{urlencode(query)}"


def shown_or_404(term: Term, uid: UUID) -> Shown:
    rows = term.runs.filter(Q(uid=uid) | Q(batch=uid)).select_related("launched_by", "accepted_by")
    close_dead(rows)
    if not (runs := list(rows.order_by("number"))):
        raise Http404
    return Shown(term, uid, runs)


def worker_trouble() -> str:
    """Why a run would not start now, if it would not."""
    workers = count_workers("solve")
    if workers is None:
        return _("The queue is not answering. Runs wait, and start by themselves when it is back.")
    return "" if workers else _("No worker is running. Runs wait, and start by themselves when one does.")

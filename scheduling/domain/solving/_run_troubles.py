"""What is wrong with runs' results, from their summaries."""

from collections.abc import Iterable
from typing import Any

from django.core.cache import cache

from scheduling.domain._trouble_counts import worst_first
from scheduling.domain.solving.run_report import open_run, summarise
from scheduling.models.runs import Run
from scheduling.wording._troubles import Topic, Trouble
from solver.errors import InputError

_KEPT_SECONDS = 24 * 3600


def troubles_of(runs: Iterable[Run], space: str | None = None) -> list[Trouble]:
    """Of their saved results, the worst first. Those that lack `has_troubles` are opened to find out."""
    rows = (row for run in runs for row in _trouble_rows(run))
    found = (Trouble(Topic(topic), *rest) for topic, *rest in rows)
    return worst_first(trouble for trouble in found if space in (None, trouble.space))


def has_troubles(run: Run) -> bool:
    """Whether its summary says what they are. Earlier releases stored only each rule's units."""
    return "troubles" in (run.summary or {})


def _trouble_rows(run: Run) -> list[Any]:
    def work_out() -> list[Any]:
        try:
            given, timetable = open_run(run)
        except InputError:
            return []
        return [] if timetable is None else summarise(given, timetable).troubles

    if run.summary is None or has_troubles(run):
        return (run.summary or {}).get("troubles", [])
    return cache.get_or_set(f"troubles:{run.job_id}:{run.spent}", work_out, _KEPT_SECONDS) or []

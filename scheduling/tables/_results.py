"""The tables of spaces and of runs as the pages have them: in hours, and with results in words."""

from typing import Any
from uuid import UUID

import django_tables2 as tables
from django.contrib.humanize.templatetags.humanize import intcomma
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from scheduling.domain.solving._run_troubles import has_troubles, troubles_of
from scheduling.models import Term
from scheduling.models.runs import Run
from scheduling.tables.base import NUMBER, WIDE, Table
from scheduling.tables.editor import WeekTable
from scheduling.tables.runs import CountColumn, InstanceTable, RunTable, cell
from scheduling.wording._lengths import hours_text, in_whole_hours
from solver.problem import Week

_QUICK_LECTURES = 1000

# For columns that would push a row's button off a laptop's screen.
_WIDEST_NUMBER = {part: {"class": "text-end d-none d-xxl-table-cell"} for part in WIDE}


class SpaceTable(InstanceTable):
    space = cell("instance", _("Space"), footer=_("Total"))
    lectures = tables.Column(
        _("Hours"), attrs=NUMBER, footer=lambda table: table.render_lectures(table.total.lectures)
    )
    professors = CountColumn(_("Professors"), attrs=_WIDEST_NUMBER)
    groups = CountColumn(_("Groups"), attrs=_WIDEST_NUMBER)
    breaking = None
    result = tables.Column(_("Its result"), empty_values=(), attrs=WIDE, orderable=False)

    class Meta(Table.Meta):
        sequence = ("...", "result", "actions")

    def __init__(self, rows: list[dict[str, Any]], total: Any, week: Week) -> None:
        super().__init__(rows, total)
        self.week = week

    def render_lectures(self, value: int) -> str:
        return intcomma(value) if in_whole_hours(self.week) else hours_text(self.week, value)

    def render_placed(self, value: int, record: dict[str, Any]) -> str:  # type: ignore[override]
        if value >= record["lectures"]:
            return pgettext("hours", "All")
        done, whole = map(self.render_lectures, (value, record["lectures"]))
        return gettext("%(done)s of %(all)s") % {"done": done, "all": whole}

    def render_result(self, record: dict[str, Any]) -> str:
        return _result(record["run"], record["space"])


class ResultTable(RunTable):
    """On a phone, a run's status stands under its name."""

    number = cell("run_and_status", _("Run"))
    status = cell("status", _("Status"), attrs=WIDE)
    unplaced = breaking = None
    # It sorts as the solver judges.
    cost = tables.Column(_("Result"), empty_values=(), order_by=("summary__unplaced", "summary__cost"))

    def render_cost(self, value: int, record: Run) -> str:
        return _result(record)


def _result(run: Run | None, space: str | None = None) -> str:
    """The worst that a run leaves. A list cannot wait to open the large runs of earlier releases."""
    if not run or not run.summary or not (run.unfinished or run.has_result):
        return "—"
    known = has_troubles(run) or run.lectures <= _QUICK_LECTURES
    troubles = troubles_of([run], space) if known else []
    # A stored result that cannot be opened has none either.
    known = has_troubles(run) or bool(troubles) or not (run.summary["cost"] or run.summary["unplaced"])
    return render_to_string("runs/cells/result.html", {"run": run, "known": known, "troubles": troubles})


class RunWeekTable(WeekTable):
    def __init__(self, rows: list[dict[str, Any]], uid: UUID, term: Term) -> None:
        super().__init__(rows, term)
        self.uid = uid

    def week_link(self, text: str, **query: str) -> str:
        url = reverse("run_week", args=[self.term.slug, self.uid], query=query)
        return format_html('<a href="{}">{}</a>', url, text)

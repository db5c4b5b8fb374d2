from typing import Any
from uuid import UUID

import django_tables2 as tables
from django.contrib.humanize.templatetags.humanize import intcomma
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.formats import number_format
from django.utils.html import format_html
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from scheduling.domain.solving._run_troubles import has_troubles, troubles_of
from scheduling.models import Term
from scheduling.models.runs import Run
from scheduling.tables.base import NUMBER, WIDE, WIDE_NUMBER, Table
from scheduling.tables.editor import WeekTable
from scheduling.templatetags.runs import duration
from scheduling.wording._lengths import hours_text, in_whole_hours
from solver.problem import Week

_QUICK_LECTURES = 1000

# For columns that would push a row's button off a laptop's screen.
_WIDEST_NUMBER = {part: {"class": "text-end d-none d-xxl-table-cell"} for part in WIDE}


def cell(name: str, header: Any, **options: Any) -> tables.Column:
    return tables.TemplateColumn(template_name=f"runs/cells/{name}.html", verbose_name=header, **options)


class CountColumn(tables.Column):
    """Its footer is the same field of the table's `total`."""

    def render(self, value: int) -> str:
        return intcomma(value)

    def render_footer(self, bound_column: Any, table: Any) -> str:
        return intcomma(getattr(table.total, bound_column.name))


class InstanceTable(Table):
    space = cell("instance", _("Space"), footer=_("Total"))
    courses = CountColumn(_("Courses"), attrs=WIDE_NUMBER)
    lectures = tables.Column(
        _("Hours"), attrs=NUMBER, footer=lambda table: table.render_lectures(table.total.lectures)
    )
    rooms = CountColumn(_("Rooms"), attrs=WIDE_NUMBER)
    professors = CountColumn(_("Professors"), attrs=_WIDEST_NUMBER)
    groups = CountColumn(_("Groups"), attrs=_WIDEST_NUMBER)
    placed = tables.Column(_("In the draft"), attrs=NUMBER)
    run = cell("last_run", _("Last run"), attrs=WIDE, orderable=False)
    breaking = tables.Column(_("Its result"), empty_values=(), attrs=WIDE, orderable=False)
    actions = cell("solve", "", orderable=False)

    def __init__(self, rows: list[dict[str, Any]], total: Any, week: Week | None = None) -> None:
        super().__init__(rows)
        self.total, self.week = total, week

    def render_lectures(self, value: int) -> str:
        return intcomma(value) if not self.week or in_whole_hours(self.week) else hours_text(self.week, value)

    def render_placed(self, value: int, record: dict[str, Any]) -> str:
        if value >= record["lectures"]:
            return pgettext("hours", "All")
        done, whole = map(self.render_lectures, (value, record["lectures"]))
        return gettext("%(done)s of %(all)s") % {"done": done, "all": whole}

    def render_breaking(self, record: dict[str, Any]) -> str:
        return _result(record["run"], record["space"])


class RunTable(Table):
    pick = cell("pick", "", orderable=False)
    number = cell("run", _("Run"))
    status = cell("status", _("Status"))
    goal = tables.Column(_("Goal"), attrs=WIDE)
    launched_at = tables.DateTimeColumn(
        verbose_name=_("Launched"), format="SHORT_DATETIME_FORMAT", attrs=WIDE
    )
    spent = tables.Column(_("Time"), attrs=WIDE_NUMBER)
    # It sorts as the solver judges.
    cost = tables.Column(_("Result"), empty_values=(), order_by=("summary__unplaced", "summary__cost"))

    def render_spent(self, value: float) -> str:
        return duration(value)

    def render_cost(self, record: Run) -> str:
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


class UseTable(Table):
    """The columns that rooms and spaces share."""

    capacity = tables.Column(_("Seats"), attrs=WIDE_NUMBER)
    hours = tables.Column(_("Hours used"), attrs=NUMBER)
    open_hours = tables.Column(_("Hours open"), attrs=WIDE_NUMBER)
    time_percent = cell("meter", _("Time used"))
    seat_percent = cell("seats", _("Seats filled"))

    def render_capacity(self, value: int) -> str:
        return intcomma(value)

    def render_hours(self, value: float) -> str:
        return number_format(round(value, 1), 1 if value % 1 else 0, force_grouping=True)

    render_open_hours = render_hours


class SpaceUseTable(UseTable):
    code = cell("space", _("Space"))
    rooms = tables.Column(_("Rooms"), attrs=WIDE_NUMBER)

    class Meta(Table.Meta):
        sequence = ("code", "rooms", "...")
        prefix = "spaces-"


class RoomUseTable(UseTable):
    code = cell("room", _("Room"))
    building = tables.Column(_("Building"), attrs=WIDE)
    space = tables.Column(_("Space"), attrs=WIDE)

    class Meta(Table.Meta):
        sequence = ("code", "building", "space", "...")

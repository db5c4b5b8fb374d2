from typing import Any

import django_tables2 as tables
from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.formats import number_format
from django.utils.translation import gettext_lazy as _

from scheduling.domain.solving.run_report import summary_of
from scheduling.models.runs import Run
from scheduling.tables.base import NUMBER, WIDE, WIDE_NUMBER, Table
from scheduling.templatetags.runs import duration, percent


def cell(name: str, header: Any, **options: Any) -> tables.Column:
    return tables.TemplateColumn(template_name=f"runs/cells/{name}.html", verbose_name=header, **options)


class CountColumn(tables.Column):
    """Its footer is the same field of the table's `total`."""

    def render(self, value: int) -> str:
        return intcomma(value)

    def render_footer(self, bound_column: Any, table: Any) -> str:
        return intcomma(getattr(table.total, bound_column.name))


class InstanceTable(Table):
    space = cell("instance", _("Instance"), footer=_("Total"))
    courses = CountColumn(_("Courses"), attrs=WIDE_NUMBER)
    lectures = CountColumn(_("Lectures"), attrs=NUMBER)
    rooms = CountColumn(_("Rooms"), attrs=WIDE_NUMBER)
    professors = CountColumn(_("Professors"), attrs=WIDE_NUMBER)
    groups = CountColumn(_("Groups"), attrs=WIDE_NUMBER)
    placed = tables.Column(_("In the draft"), attrs=NUMBER)
    breaking = tables.Column(_("Break S1 to S4"), attrs=WIDE_NUMBER, orderable=False)
    run = cell("last_run", _("Last run"), attrs=WIDE, orderable=False)
    actions = cell("solve", "", orderable=False)

    def __init__(self, rows: list[dict[str, Any]], total: Any) -> None:
        super().__init__(rows)
        self.total = total

    def render_placed(self, value: float) -> str:
        # Rounded down, so that 100% means everything.
        return percent(int(value * 10) / 10)

    def render_breaking(self, value: float) -> str:
        return percent(value, 2)


class RunTable(Table):
    pick = cell("pick", "", orderable=False)
    number = cell("run", _("Run"))
    status = cell("status", _("Status"))
    goal = tables.Column(_("Goal"), attrs=WIDE)
    launched_at = tables.DateTimeColumn(
        verbose_name=_("Launched"), format="SHORT_DATETIME_FORMAT", attrs=WIDE
    )
    spent = tables.Column(_("Time"), attrs=WIDE_NUMBER)
    unplaced = tables.Column(_("Unplaced"), accessor="summary__unplaced", attrs=WIDE_NUMBER)
    breaking = tables.Column(_("Break S1 to S4"), accessor="summary__breaking", attrs=WIDE_NUMBER)
    cost = tables.Column(_("Cost"), accessor="summary__cost", attrs=NUMBER)

    def render_spent(self, value: float) -> str:
        return duration(value)

    def render_breaking(self, record: Run) -> str:
        return percent(summary_of([record]).breaking_percent, 2) if _has_figures(record) else "—"

    def render_cost(self, value: int, record: Run) -> str:
        return intcomma(value) if _has_figures(record) else "—"


def _has_figures(run: Run) -> bool:
    """Without a timetable the cost is 0, which would look like the best of the list."""
    return run.unfinished or run.has_result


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

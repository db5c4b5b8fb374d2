from collections.abc import Callable
from typing import Any, NamedTuple

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from scheduling.domain.publishing.impact import Affected
from scheduling.exchange.data import clock
from scheduling.exchange.published.week import change_lines
from scheduling.models.releases import Release
from scheduling.tables.base import NUMBER, WIDE, WIDE_NUMBER, Table

LISTED_CHANGES = 8


class FreeRoom(NamedTuple):
    code: str
    building: str
    capacity: int
    type: str
    features: tuple[str, ...]
    until: int
    is_shared: bool = False


class FreeRoomTable(Table):
    code = tables.Column(_("Room"))
    until = tables.Column(_("Free until"))
    capacity = tables.Column(_("Seats"), attrs=NUMBER)
    building = tables.Column(_("Building"))
    type = tables.Column(_("Type"), attrs=WIDE)
    features = tables.Column(_("Features"), attrs=WIDE, orderable=False)

    def __init__(self, rows: list[FreeRoom], link: Callable[[str], str]) -> None:
        super().__init__(rows)
        self.link = link

    def render_code(self, record: FreeRoom) -> str:
        link = format_html('<a href="{}">{}</a>', self.link(record.code), record.code)
        if not record.is_shared:
            return link
        note = gettext("Shared: other classes may be there")
        return format_html('{}<div class="small text-body-secondary">{}</div>', link, note)

    def render_until(self, value: int) -> str:
        return clock(value)

    def render_features(self, value: tuple[str, ...]) -> str:
        return ", ".join(value)


class ReleaseTable(Table):
    number = tables.Column(_("Release"), attrs={"td": {"class": "text-nowrap"}})
    published_at = tables.DateTimeColumn(verbose_name=_("Published"), format="DATETIME_FORMAT")
    published_by = tables.Column(_("By"), attrs=WIDE, order_by="published_by__username")
    note = tables.Column(_("Note"), empty_values=(), attrs=WIDE)
    changed = tables.Column(_("Blocks changed"), attrs=WIDE_NUMBER)
    unplaced = tables.Column(_("Unplaced"), attrs=NUMBER)

    def render_number(self, record: Release) -> str:
        url = reverse("release", args=[record.term.slug, record.number])
        return format_html('<a href="{}">{}</a>', url, record)

    def render_note(self, record: Release) -> str:
        if record.restored_from is None:
            return record.note
        restores = gettext("Restores release %(number)s.") % {"number": record.restored_from}
        return f"{restores} {record.note}"


class AffectedTable(Table):
    name = tables.Column(_("Name"), order_by="search")
    size = tables.Column(_("Blocks"), attrs=WIDE)
    changes = tables.Column(_("What changes"), orderable=False)

    def render_name(self, record: Affected) -> str:
        code = record.code if record.code != record.name else ""
        return format_html(
            '<strong>{}</strong><div class="small text-body-secondary">{}</div>', record.name, code
        )

    def render_changes(self, value: list[Any]) -> str:
        # A patterned course's blocks are never cut apart: half of its move would read as another.
        whole = {
            m.course for change in value[:LISTED_CHANGES] for m in change[:2] if m and m.detail.is_patterned
        }
        shown = [c for index, c in enumerate(value) if index < LISTED_CHANGES or c.meeting.course in whole]
        lines = change_lines(shown)
        if more := len(value) - len(shown):
            lines.append(
                ngettext("And %(count)s more block.", "And %(count)s more blocks.", more) % {"count": more}
            )
        return format_html_join("", "<div>{}</div>", ((line,) for line in lines))

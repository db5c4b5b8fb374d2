from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling.domain.entry._shifts import shifts_of, strict_shifts
from scheduling.models import Group, Term
from scheduling.tables.base import WIDE, Table

_BOX = '<input type="checkbox" class="form-check-input" name="group" value="{}" aria-label="{}"{}>'


class _Ticks(tables.Column):
    @property
    def header(self) -> str:
        html = '<input type="checkbox" class="form-check-input" data-all aria-label="{}">'
        return format_html(html, gettext("Select all on this page"))


class ShiftTable(Table):
    pick = _Ticks(empty_values=(), orderable=False)
    code = tables.Column(_("Group"), attrs={"td": {"class": "text-break"}})
    faculty = tables.Column(_("Faculty"), attrs=WIDE)
    shift = tables.Column(_("Shift"), empty_values=(), orderable=False)

    def __init__(self, rows: Any, term: Term, ticked: list[str]) -> None:
        super().__init__(rows)
        self.term, self.ticked = term, ticked
        self.shifts, self.strict = shifts_of(term), strict_shifts(term)

    def render_pick(self, record: Group) -> str:
        return format_html(_BOX, record.pk, record, " checked" if str(record.pk) in self.ticked else "")

    def render_code(self, record: Group) -> str:
        return format_html(
            '<a href="{}">{}</a>', reverse("group_edit", args=[self.term.slug, record.pk]), record
        )

    def render_shift(self, record: Group) -> str:
        if (shift := self.shifts.get(record.code)) is None:
            return "—"
        never = gettext("never outside it")
        return f"{shift} · {never}" if record.code in self.strict else str(shift)

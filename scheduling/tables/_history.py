from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.db.models import Count
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from scheduling.models import Change
from scheduling.tables.workspace import ChangeTable, badge


class HistoryTable(ChangeTable):
    """For a page of a term's lines, which come `with_undone`."""

    undo = tables.Column(_("Undo"), empty_values=(), orderable=False)

    @cached_property
    def _sizes(self) -> dict[int, int]:
        """The number of lines in each step of this page."""
        lines = Change.objects.filter(step__in={row.record.step for row in self.page.object_list})
        return dict(lines.order_by().values_list("step").annotate(Count("pk")))

    def render_undo(self, record: Any) -> str:
        if record.is_undone:
            return badge("secondary", gettext("Undone"))
        if record.step is None or record.undo is None:
            return ""
        query = {"next": self.request.get_full_path()}
        url = reverse("change_undo", args=[self.request.term.slug, record.pk], query=query)
        html = '<a class="btn btn-light btn-sm" href="{}">{}<span class="visually-hidden">: {}</span></a>'
        link = format_html(html, url, gettext("Undo"), record.label)
        if not (others := self._sizes[record.step] - 1):
            return link
        text = ngettext("with %(count)s more", "with %(count)s more", others) % {"count": others}
        return format_html('{}<div class="small text-body-secondary">{}</div>', link, text)

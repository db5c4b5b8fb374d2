import django_tables2 as tables
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from scheduling.tables.base import WIDE, Table


class PreviewTable(Table):
    is_new = tables.TemplateColumn(template_name="files/state.html", verbose_name=gettext_lazy("Change"))
    kind = tables.Column(gettext_lazy("Table"), attrs=WIDE)
    code = tables.Column(gettext_lazy("Code"), attrs={"td": {"class": "preview-code fw-medium text-break"}})
    values = tables.TemplateColumn(
        template_name="files/values.html", verbose_name=gettext_lazy("Values"), orderable=False
    )
    place = tables.Column(
        gettext_lazy("Read from"),
        attrs=WIDE | {"td": {"class": "preview-place small d-none d-md-table-cell"}},
    )

    class Meta(Table.Meta):
        pass

    def render_place(self, value: tuple[str, int]) -> str:
        return _("%(sheet)s, row %(row)s") % {"sheet": value[0], "row": value[1]} if value[1] else "—"


class RowsTable(Table):
    number = tables.Column(gettext_lazy("Row"))
    text = tables.TemplateColumn(
        template_name="files/fate.html", verbose_name=gettext_lazy("What becomes of it")
    )
    cells = tables.Column(gettext_lazy("In the file"), attrs={"td": {"class": "small text-break"}})

    class Meta(Table.Meta):
        orderable = False

    def render_cells(self, value: tuple[str, ...]) -> str:
        return " · ".join(filter(None, value))[:300]

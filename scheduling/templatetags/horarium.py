from typing import Any

from django import template
from django.contrib.humanize.templatetags.humanize import intcomma
from django.urls import reverse

from scheduling.exchange.data import clock
from scheduling.wording.links import link_label
from scheduling.wording.names import day_name, kind_name, short_day_name

register = template.Library()
register.filter("clock", clock)
register.filter("day_name", day_name)
register.filter("kind_name", kind_name)
register.filter("link_label", link_label)
register.filter("short_day_name", short_day_name)


@register.inclusion_tag("parts/nav_link.html", takes_context=True)
def nav_link(context: Any, name: str, icon: str, label: str, slug: str = "") -> dict[str, Any]:
    url = reverse(name, args=[slug] if slug else [])
    return {"url": url, "icon": icon, "label": label, "active": context["request"].path.startswith(url)}


@register.filter
def rows_and_cells(table: Any) -> list[tuple[Any, Any]]:
    """Each cell has its column's attributes, which are too slow to work out for every row."""
    attrs = [column.attrs["td"].as_html() for column in table.columns]
    return [(row, zip(attrs, map(_grouped, row), strict=True)) for row in table.paginated_rows]


def _grouped(cell: object) -> object:
    return intcomma(cell) if type(cell) is int and cell >= 1000 else cell

import re

from django import template

from scheduling.wording.names import weeks_name

register = template.Library()
register.filter("weeks_name", weeks_name)


@register.filter
def is_link(place: str) -> bool:
    return bool(re.fullmatch(r"https?://\S+", place, re.IGNORECASE))

from django import template

from scheduling.wording.links import links_html
from scheduling.wording.names import weeks_name

register = template.Library()
register.filter("weeks_name", weeks_name)
register.filter("links_html", links_html)

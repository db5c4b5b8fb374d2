from django import template

from scheduling.models import Course, Term
from scheduling.templatetags._blocks import course_blocks
from scheduling.wording._lengths import hours_text, length_name

register = template.Library()


@register.filter("hours")
def _hours(periods: int, term: Term) -> str:
    return hours_text(term.week, periods)


@register.filter("length_name")
def _length_name(periods: int, term: Term) -> str:
    return length_name(term.week, periods)


@register.filter("blocks")
def _blocks(course: Course, term: Term) -> str:
    return course_blocks(term.week, [block.length for block in course.blocks.all()], course.meeting_pattern)

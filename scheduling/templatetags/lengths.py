from django import template

from scheduling.domain.entry.patterns import course_blocks
from scheduling.models import Course, Term
from scheduling.wording import lengths

register = template.Library()


@register.filter("hours")
def _hours(periods: int, term: Term) -> str:
    return lengths.hours_text(term.week, periods)


@register.filter("length_name")
def _length_name(periods: int, term: Term) -> str:
    return lengths.length_name(term.week, periods)


@register.filter("blocks")
def _blocks(course: Course, term: Term) -> str:
    return course_blocks(term.week, [block.length for block in course.blocks.all()], course.meeting_pattern)

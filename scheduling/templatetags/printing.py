import re

from django import template

from scheduling.exchange.published.week import ShownWeek, also_text, where_text

register = template.Library()
# Latin letters and common punctuation, all of which the PDF's font has.
_PLAIN = re.compile(r"[\x00-\u024f\u2013\u2014\u2018\u2019\u201c\u201d\u2026]*")


@register.filter
def prints_whole(week: ShownWeek) -> bool:
    """Whether the week's PDF can show every character of its names."""
    texts = [week.edition.term, week.title, week.subtitle, week.pending]
    for meeting in week.meetings:
        texts += [meeting.title, *week.professors(meeting), *meeting.groups]
        texts += [where_text(meeting), meeting.detail.kind, also_text(meeting)]
    if _PLAIN.fullmatch(text := " ".join(texts)):
        return True
    from scheduling.exchange.published.fonts import is_printable  # Slow to import, and it reads its fonts.

    return is_printable(text)

"""The inside of a block on a reader's page.

It is built here because a template spent more time on a week's blocks than on the rest of the request.
Every text that a user typed passes through `escape`.
"""

from html import escape

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from scheduling.exchange.published.edition import COURSE, FACULTY, GROUP, PROFESSOR, ROOM, Amendment, Meeting
from scheduling.exchange.published.week import NAMED, ShownWeek, place_text
from scheduling.views.publishing.addresses import week_url


def block_html(
    week: ShownWeek, meeting: Meeting, change: Amendment | None, slug: str, linked: frozenset[str]
) -> SafeString:
    """`linked` are the kinds whose pages the reader can open."""

    def link(kind: str, code: str, text: str) -> str:
        if kind not in linked or (kind, code) == (week.kind, week.code):
            return escape(text)
        return f'<a href="{week_url(slug, kind, code)}">{escape(text)}</a>'

    def people(kind: str, codes: tuple[str, ...]) -> str:
        codes = tuple(code for code in codes if (kind, code) != (week.kind, week.code))
        # Groups come in numbers and have long names, so only a course's page gives them in full.
        named = codes if week.kind == COURSE else codes[:NAMED]
        names = week.edition.names[kind] if kind == PROFESSOR or week.kind == COURSE else {}
        text = "; ".join(link(kind, code, names.get(code, code)) for code in named)
        more = f" +{len(codes) - len(named)}" if len(codes) > len(named) else ""
        return text and f'<span class="week-line week-people">{text}{more}</span>'

    parts = [
        f'<span class="week-title">{link(COURSE, meeting.course, meeting.title)}</span>',
        f'<span class="week-line"><span class="week-hours">{meeting.hours}</span>',
    ]
    if meeting.room and week.kind != ROOM:
        parts.append(f' <span class="week-room">{link(ROOM, meeting.room, meeting.room)}</span>')
    parts += ["</span>", people(PROFESSOR, meeting.professors)]
    if week.kind not in (GROUP, FACULTY):
        parts.append(people(GROUP, meeting.groups))
    if change:
        was = change.before and _("Was %(place)s") % {"place": place_text(change.before)}
        badge = _("Moved") if was else _("New")
        parts.insert(0, f'<span class="week-badge">{escape(badge)}</span>')
        parts.append(f'<span class="week-line week-people">{escape(was)}</span>' if was else "")
    return SafeString("".join(parts))

"""The inside of a block on a reader's page.

It is built here because a template spent more time on a week's blocks than on the rest of the request.
Every text that a user typed passes through `escape`.
"""

from html import escape

from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from scheduling.exchange.published.meeting import COURSE, FACULTY, GROUP, PROFESSOR, ROOM, Amendment, Meeting
from scheduling.exchange.published.week import NAMED, ShownWeek, also_text, place_text
from scheduling.views.publishing.addresses import week_url
from scheduling.wording.links import links_html
from scheduling.wording.names import kind_name, weeks_name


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

    detail = meeting.detail
    # On a course's page the parts often have one name, and then only their codes tell them apart.
    part = meeting.course if week.kind == COURSE and week.code in detail.under else ""
    code = meeting.course if meeting.name and week.kind != COURSE and (detail.weeks or detail.kind) else ""
    parts = [
        f'<span class="week-title">{link(COURSE, meeting.course, meeting.title)}</span>',
        _line("week-line week-code", escape(code)),
        _line("week-line", escape(" · ".join(filter(None, (capfirst(kind_name(detail.kind)), part))))),
        f'<span class="week-line"><span class="week-hours">{meeting.hours}</span>',
    ]
    if week.kind != ROOM or detail.spots:
        parts += [f' <span class="week-room">{link(ROOM, room, room)}</span>' for room in meeting.rooms]
    parts += [
        f' <span class="week-room week-venue">{links_html(venue, narrow=True)}</span>'
        for venue in meeting.venues
    ]
    parts += ["</span>", _line("week-weeks", escape(capfirst(weeks_name(detail.weeks))))]
    parts += [
        _line("week-line week-people", escape(also_text(meeting))),
        people(PROFESSOR, meeting.professors),
    ]
    if week.kind not in (GROUP, FACULTY):
        parts.append(people(GROUP, meeting.groups))
    if change:
        was = change.before and _("Was %(place)s") % {"place": place_text(change.before)}
        stays = change.before and change.before.place == meeting.place
        badge = _("Changed") if stays else _("Moved") if was else _("New")
        parts.insert(0, f'<span class="week-badge">{escape(badge)}</span>')
        parts.append(f'<span class="week-line week-people">{escape(was)}</span>' if was else "")
    return SafeString("".join(parts))


def _line(classes: str, html: str) -> str:
    return html and f'<span class="{classes}">{html}</span>'

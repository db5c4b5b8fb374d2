"""The lists around the draft."""

from collections.abc import Callable, Sequence
from typing import Any

import django_tables2 as tables
from django.contrib.humanize.templatetags.humanize import intcomma
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.text import Truncator
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from scheduling.domain.drafting.feedback import Fulfilment
from scheduling.exchange.data import clock
from scheduling.models import Term
from scheduling.models.review import ChangeRequest, DraftEdit
from scheduling.tables.base import NUMBER, WIDE, Table
from scheduling.wording.names import short_day_name
from scheduling.wording.places import places_text
from scheduling.wording.violations import signed

KIND_NAMES = {"group": _("Group"), "professor": _("Professor"), "room": _("Room"), "course": _("Course")}
OUTCOMES = {
    Fulfilment.UNMET: _("Not met"),
    Fulfilment.UNPLACED: _("Not all placed yet"),
    Fulfilment.MET: _("Met"),
    Fulfilment.PENDING: _("Waiting for approval"),
    Fulfilment.REFUSED: _("Refused"),
}
COLOURS = {"met": "success", "done": "success", "unmet": "danger", "unplaced": "warning", "open": "warning"}
TEXT = {"td": {"class": "text-break"}}


class TermTable(Table):
    def __init__(self, rows: Any, term: Term, **options: Any) -> None:
        super().__init__(rows, **options)
        self.term = term

    def week_link(self, text: str, **query: str) -> str:
        return format_html(
            '<a href="{}">{}</a>', reverse("draft_week", args=[self.term.slug], query=query), text
        )


class WeekTable(TermTable):
    title = tables.Column(_("Name"), empty_values=(), order_by=("title", "of", "code"), attrs=TEXT)
    code = tables.Column(_("Code"), order_by=("code", "of"), attrs=TEXT)
    kind = tables.Column(_("Kind"), accessor="of", order_by=("of", "title", "code"))

    def before_render(self, request: Any) -> None:
        codes = [row.record["code"] for row in self.paginated_rows if row.record["of"] == "course"]
        self._listings = dict(self.term.courses.filter(code__in=codes).values_list("code", "also"))

    def render_title(self, record: dict[str, str]) -> str:
        link = self.week_link(record["title"] or record["code"], kind=record["of"], code=record["code"])
        listings = self._listings.get(record["code"], ()) if record["of"] == "course" else ()
        lines = (
            (" · ".join(filter(None, (gettext("Also listed as %(code)s") % {"code": code}, name))),)
            for code, name in listings
        )
        return link + format_html_join("", '<div class="small text-body-secondary">{}</div>', lines)

    def render_kind(self, value: str) -> str:
        return str(KIND_NAMES[value])


class OutcomeTable(TermTable):
    course = tables.Column(_("Course"), attrs=TEXT)
    wanted = tables.Column(_("Asked for"), attrs=TEXT)
    rooms = tables.Column(_("In the draft"), attrs=WIDE)
    outcome = tables.Column(_("Outcome"), order_by=("rank", "course"))

    def render_course(self, record: dict[str, Any]) -> str:
        return self.week_link(record["course"], kind="course", code=record["code"])

    def render_outcome(self, value: Fulfilment, record: dict[str, Any]) -> str:
        text = OUTCOMES[value]
        if value is Fulfilment.UNMET and record["met"]:
            partly = ngettext(
                "Met for %(met)s of %(blocks)s block",
                "Met for %(met)s of %(blocks)s blocks",
                record["blocks"],
            )
            return badge(value, partly % record)
        return badge(value, text)


class ChangeTable(TermTable):
    course = tables.Column(_("Course"), order_by="course__code", attrs=TEXT)
    text = tables.Column(_("Request"), orderable=False, attrs=TEXT)
    filed_by = tables.Column(_("Asked by"), order_by="filed_by__username", attrs=WIDE)
    filed_at = tables.DateTimeColumn(verbose_name=_("When"), attrs=WIDE)
    status = tables.Column(_("Status"))

    def render_course(self, record: ChangeRequest) -> str:
        url = reverse("draft_change", args=[self.term.slug, record.pk])
        return format_html('<a href="{}">{}</a>', url, record.course)

    def render_text(self, record: ChangeRequest) -> str:
        texts = (Truncator(text).chars(140) for text in (record.text, record.answer))
        return format_html('{}<div class="small text-body-secondary">{}</div>', *texts)

    def render_status(self, record: ChangeRequest) -> str:
        return badge(record.status, record.get_status_display())


class EditTable(TermTable):
    at = tables.DateTimeColumn(verbose_name=_("When"), attrs=WIDE)
    user = tables.Column(_("Who"), order_by="user__username")
    steps = tables.Column(_("Change"), order_by="label", empty_values=(), attrs=TEXT)
    cost = tables.Column(_("Cost"), attrs=NUMBER)
    undo = tables.TemplateColumn(verbose_name=_("Undo"), template_name="editor/undo.html", orderable=False)

    def __init__(self, rows: Any, term: Term, stands: Callable[[DraftEdit], bool]) -> None:
        super().__init__(rows, term)
        self.stands = stands

    def before_render(self, request: Any) -> None:
        for row in self.paginated_rows:
            row.record.stands = self.stands(row.record)

    def render_steps(self, record: DraftEdit) -> str:
        if record.source:
            route = "run" if record.action == DraftEdit.Action.RUN else "release"
            url = reverse(route, args=[self.term.slug, record.source["key"]])
            return format_html('<a href="{}">{}</a>', url, _source_line(record.action, record.source))
        links = (self.week_link(line, block=key) for line, key in _step_lines(record).items())
        return format_html_join("", '<div class="edit-line">{}</div>', zip(links))

    def render_cost(self, value: int, record: DraftEdit) -> str:
        return "" if record.source else signed(value)


def badge(key: str, text: Any) -> str:
    colour = COLOURS.get(key, "secondary")
    return format_html(
        '<span class="badge text-wrap bg-{0}-subtle text-{0}-emphasis">{1}</span>', colour, text
    )


def edit_lines(edit: DraftEdit) -> list[str]:
    """A sentence for each block or each course that moves as one, or one for a whole result or release."""
    return [_source_line(edit.action, edit.source)] if edit.source else list(_step_lines(edit))


def _step_lines(edit: DraftEdit) -> dict[str, str]:
    """Each with the key of a block that it is about."""
    as_one = {course for _key, course, *places in edit.steps if any(map(_is_spelled, places))}
    together: dict[str, list[Any]] = {}
    for step in edit.steps:
        together.setdefault(step[1] if step[1] in as_one else step[0], []).append(step)
    lines: dict[str, str] = {}
    for steps in together.values():
        (key, *_keys), (course, *_courses), *places = zip(*steps, strict=True)
        before, after = map(_places, places)
        if edit.action == DraftEdit.Action.PIN:
            text = (
                gettext("%(course)s pinned to %(new)s.")
                if after
                else gettext("%(course)s unpinned from %(old)s.")
            )
        elif before and after:
            text = gettext("%(course)s moved from %(old)s to %(new)s.")
        else:
            text = (
                gettext("%(course)s placed on %(new)s.")
                if after
                else gettext("%(course)s taken out of %(old)s.")
            )
        lines.setdefault(text % {"course": course, "old": before, "new": after}, key)
    return lines


def _source_line(action: str, source: dict[str, Any]) -> str:
    if action == DraftEdit.Action.RELEASE:
        text = gettext("The draft was put back to release %(first)s.")
    elif source["first"] == source["last"]:
        text = gettext("Run %(first)s was taken into the draft.")
    else:
        text = gettext("Runs %(first)s to %(last)s were taken into the draft.")
    count = gettext("Blocks changed: %(count)s.") % {"count": intcomma(source["blocks"])}
    return f"{text % source} {count}"


def _is_spelled(stored: Any) -> bool:
    """Whether it goes on to an end and weeks."""
    return bool(stored and stored[3:])


def _places(stored: Sequence[Any]) -> str:
    plain = (_where(place) for place in stored if not _is_spelled(place))
    return "; ".join(filter(None, (places_text(filter(_is_spelled, stored)), *dict.fromkeys(plain))))


def _where(stored: Any) -> str:
    """A place, or the pins of a block: either is a day, a start and a room, where any may be missing."""
    day, start, room = stored or (None, None, None)
    time = None if day is None or start is None else f"{short_day_name(day)} {clock(start)}"
    return ", ".join(filter(None, (time, room)))

"""The admin's lists."""

from collections.abc import Callable, Iterable
from typing import Any

import django_tables2 as tables
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from scheduling.exchange.patterns import is_open
from scheduling.tables.base import NUMBER, WIDE, WIDE_NUMBER, Table
from scheduling.wording.patterns import rows_in_brief


def _page(route: str) -> Callable[..., str]:
    return lambda record: reverse(route, args=[record.pk])


def _term_page(route: str) -> Callable[..., str]:
    return lambda record: reverse(route, args=[record.term.slug, record.pk])


def _cell(name: str, header: Any, **options: Any) -> tables.TemplateColumn:
    template = f"office/cells/{name}.html"
    return tables.TemplateColumn(
        template_name=template, verbose_name=header, **{"orderable": False} | options
    )


class Names(tables.Column):
    """A list, or prefetched rows."""

    def __init__(self, header: Any, **options: Any) -> None:
        super().__init__(header, orderable=False, **options)

    def render(self, value: Any) -> str:
        items: Iterable[Any] = value.all() if hasattr(value, "all") else value
        return ", ".join(map(str, items)) or "—"


class BoardTable(Table):
    name = _cell("faculty", _("Faculty"), orderable=True)
    coordinators = _cell("coordinators", _("Coordinators"), attrs=WIDE)
    course_count = tables.Column(_("Courses"), attrs=NUMBER, order_by=("course_count", "name"))
    pending = tables.Column(_("Requests pending"), attrs=WIDE_NUMBER, order_by=("pending", "name"))
    submitted_at = _cell("submitted", _("Submitted"), orderable=True, order_by=("submitted_at", "name"))
    reopened = _cell("exception", _("Entry"))


class RoomTable(Table):
    code = tables.Column(_("Room"), linkify=_term_page("room_edit"))
    building = tables.Column(_("Building"), attrs=WIDE, order_by=("building", "code"))
    capacity = tables.Column(_("Seats"), attrs=NUMBER, order_by=("capacity", "code"))
    type = tables.Column(_("Type"), order_by=("type", "code"))
    features = Names(_("Features"), attrs=WIDE)
    space = tables.Column(_("Space"), attrs=WIDE, order_by=("space__code", "code"))
    marks = _cell("closed_times", _("Closed times"))

    def render_capacity(self, record: Any) -> Any:
        badge = '<span class="badge bg-secondary-subtle text-secondary-emphasis me-2">{}</span>{}'
        return format_html(badge, _("Shared room"), record.capacity) if record.shared else record.capacity


class SpaceTable(Table):
    code = tables.Column(_("Space"), linkify=_term_page("space_edit"))
    room_count = tables.Column(_("Rooms"), attrs=NUMBER)
    course_count = tables.Column(_("Courses"), attrs=NUMBER)


class PatternTable(Table):
    code = tables.Column(_("Pattern"), linkify=_term_page("pattern_edit"))
    rows = tables.Column(_("Times"), orderable=False, attrs={"td": {"class": "small"}})
    course_count = tables.Column(_("Courses"), attrs=NUMBER, order_by=("course_count", "code"))

    def render_rows(self, record: Any) -> str:
        rows, week, breaks = record.get_rows(), record.term.week, record.term.get_marks()
        closed = sum(not is_open(row, week, breaks) for row in rows)
        shown = {"lines": rows_in_brief(rows), "closed": closed}
        return render_to_string("office/cells/pattern_times.html", shown)


class SubjectTable(Table):
    code = tables.Column(_("Code"), linkify=_term_page("subject_edit"))
    name = tables.Column(_("Name"), order_by=("name", "code"))
    requires = Names(_("Prerequisites"))
    course_count = tables.Column(_("Courses"), attrs=WIDE_NUMBER, orderable=False)


class TermTable(Table):
    name = tables.Column(_("Term"), linkify=lambda record: reverse("board", args=[record.slug]))
    first_day = tables.DateColumn(verbose_name=_("First day"), short=False, attrs=WIDE)
    last_day = tables.DateColumn(verbose_name=_("Last day"), short=False, attrs=WIDE)
    course_count = tables.Column(_("Courses"), attrs=WIDE_NUMBER)
    state = _cell("term_state", _("State"))
    actions = _cell("term_actions", _("Actions"))


class FacultyTable(Table):
    name = tables.Column(_("Faculty"), linkify=_page("faculty_edit"))
    department = tables.Column(_("Department"), attrs=WIDE, order_by=("department__name", "name"))
    coordinators = Names(_("Coordinators"))


class DepartmentTable(Table):
    name = tables.Column(_("Department"), linkify=_page("department_edit"))
    faculty_count = tables.Column(_("Faculties"), attrs=NUMBER)


class PeopleTable(Table):
    person = tables.Column(_("Name"), accessor="pk", order_by="search", linkify=_page("user_edit"))

    def render_person(self, record: Any) -> str:
        return str(record)


class UserTable(PeopleTable):
    email = tables.Column(_("E-mail"), attrs=WIDE)
    role = tables.Column(_("Role"), order_by=("role", "search"))
    faculties = Names(_("Faculties"), attrs=WIDE)
    state = _cell("user_state", _("State"))


class InvitationTable(PeopleTable):
    email = tables.Column(_("E-mail"), attrs=WIDE)
    state = _cell("user_state", _("State"), attrs=WIDE)
    link = _cell("invitation", _("Link"))

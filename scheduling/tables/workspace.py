"""The lists of courses, professors, groups, room requests and changes."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.html import format_html, format_html_join
from django.utils.http import urlencode
from django.utils.timezone import localtime
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_tables2.rows import BoundRow

from scheduling.domain import rights
from scheduling.domain.entry._shifts import free_within, shifts_of
from scheduling.domain.entry.excerpt import excerpt
from scheduling.domain.entry.families import Families, nested
from scheduling.domain.entry.flagging import Flag, check
from scheduling.domain.entry.loads import uneven_loads
from scheduling.domain.history import kind_name, lines_of
from scheduling.domain.people.claims import Claim, claims_of
from scheduling.exchange.data import CourseData, TermData
from scheduling.models import Change, Course, Group, Professor, RoomRequest, Term
from scheduling.tables.base import WIDE, WIDE_NUMBER, Table
from scheduling.templatetags._blocks import course_blocks
from scheduling.wording._lengths import hours_text
from scheduling.wording.notes import listed, subject_label

_WIDE_TEXT = {cell: {"class": "text-break d-none d-md-table-cell"} for cell in ("th", "td")}
_NUMBERED = {"run": _("Run %(number)s"), "release": _("Release %(number)s")}
# The long form takes three lines in Spanish.
SHORT_TIME = "SHORT_MOMENT_FORMAT"
# A code is not broken at its hyphen, unless it is too long for a line.
WHOLE = '<span class="code">{}</span>'


def badge(colour: str, text: str, title: str = "") -> str:
    html = '<span class="badge bg-{0}-subtle text-{0}-emphasis" title="{2}">{1}</span>'
    return format_html(html, colour, text, title)


def _select_all() -> str:
    label = gettext("Select all on this page")
    return format_html('<input type="checkbox" class="form-check-input" data-all aria-label="{}">', label)


class TermTable(Table):
    def __init__(self, rows: Any, term: Term, **options: Any) -> None:
        super().__init__(rows, **options)
        self.term = term

    def link(self, route: str, record: Any, text: str) -> str:
        """The form returns to this page of this list."""
        url = reverse(route, args=[self.term.slug, record.pk])
        return format_html('<a href="{}?{}">{}</a>', url, self.back, text)

    @cached_property
    def back(self) -> str:
        return urlencode({"next": self.request.get_full_path()})


class CourseTable(TermTable):
    choose = tables.Column(verbose_name="", empty_values=(), orderable=False)
    code = tables.Column(_("Code"))
    name = tables.Column(_("Name"), empty_values=())
    faculty = tables.Column(_("Faculty"), order_by="faculty__name", attrs=WIDE)
    professors = tables.Column(_("Professors"), accessor="pk", orderable=False, attrs=WIDE)
    groups = tables.Column(_("Groups"), accessor="pk", orderable=False, attrs=WIDE)
    students = tables.Column(_("Students"), attrs=WIDE_NUMBER)
    pattern = tables.Column(_("Blocks"), accessor="pk", order_by="lectures", attrs=WIDE)
    state = tables.Column(_("Checks"), empty_values=(), orderable=False)

    def __init__(self, rows: Any, term: Term, families: Families | None = None, **options: Any) -> None:
        """With `families`, a part whose parent is among the rows follows it, whatever the order or page."""
        self._all: QuerySet[Course] = rows
        self._families = families if families and families.parents else None
        if self._families:
            rows = rows.exclude(part_of__in=rows.values("pk"))
        super().__init__(rows, term, **options)

    @cached_property
    def _depths(self) -> dict[Course, int]:
        """The courses of this page, in order."""
        heads = [row.record for row in self.page.object_list]
        if not self._families:
            return dict.fromkeys(heads, 0)
        keys = {course.pk for course in heads}
        parts = self._all.filter(
            pk__in=self._families.with_parts(keys) - keys, part_of__in=self._all.values("pk")
        )
        return dict(nested([*heads, *parts]))

    @property
    def paginated_rows(self) -> list[BoundRow]:
        return [BoundRow(course, self) for course in self._depths]

    def before_render(self, request: Any) -> None:
        if "choose" in self.columns:
            self.columns["choose"].column.verbose_name = _select_all()

    @cached_property
    def around(self) -> TermData:
        """What the checks read. It holds the rows' professors, groups and blocks too."""
        return excerpt(self.term, [course.pk for course in self._depths])

    @cached_property
    def flags(self) -> list[Flag]:
        return check(self.around, {course.code for course in self._depths})

    @cached_property
    def courses(self) -> dict[str, CourseData]:
        # One that was deleted or renamed since the page was read has nothing to show.
        return defaultdict(
            lambda: CourseData("", ()), {course.code: course for course in self.around.courses}
        )

    @cached_property
    def names(self) -> dict[str, str]:
        return {professor.code: professor.name or professor.code for professor in self.around.professors}

    def render_choose(self, record: Course) -> str:
        html = '<input type="checkbox" class="form-check-input" name="course" value="{}" aria-label="{}">'
        return format_html(html, record.pk, gettext("Select %(course)s") % {"course": record.code})

    def render_code(self, record: Course) -> str:
        link = self.link("course_edit", record, format_html(WHOLE, record.code))
        if record.subject and (subject := subject_label(record.subject.code, record.code, record.name)):
            link += format_html(
                '<div class="small text-body-secondary">{}</div>', format_html(WHOLE, subject)
            )
        return format_html('<div class="part">{}</div>', link) if self._depths[record] else link

    def render_name(self, record: Course) -> str:
        if not (record.part_of_id or record.kind or record.weeks or record.also or record.place):
            return record.name or "—"
        context = {"course": record, "depth": self._depths[record]}
        return format_html("{}{}", record.name, render_to_string("workspace/course_facts.html", context))

    def render_professors(self, record: Course) -> str:
        return listed(self.names[code] for code in sorted(self.courses[record.code].professors)) or "—"

    def render_pattern(self, record: Course) -> str:
        lengths = [block.length for block in self.courses[record.code].blocks]
        blocks = course_blocks(self.term.week, lengths, record.meeting_pattern)
        if not record.meeting_pattern:
            return blocks
        return (
            record.meeting_pattern.code if record.any_shape else f"{record.meeting_pattern.code} ({blocks})"
        )

    def render_groups(self, record: Course) -> str:
        codes = sorted(self.courses[record.code].groups)
        if len(codes) <= 2:
            return format_html_join(", ", WHOLE, zip(codes)) or "—"
        more = format_html('<span title="{}">+{}</span>', ", ".join(codes[1:]), len(codes) - 1)
        return format_html("{} {}", format_html(WHOLE, codes[0]), more)

    def render_state(self, record: Course) -> str:
        flag = next((flag for flag in self.flags if record.code in flag.courses), None)
        if flag and flag.in_draft:
            return badge("danger", gettext("Must move"), flag.note.text)
        if flag:
            colour, text = (
                ("danger", gettext("Problem")) if flag.note.serious else ("warning", gettext("Warning"))
            )
            return badge(colour, text, flag.note.text)
        course = self.courses[record.code]
        if record.students is None or not (record.with_parent or (course.professors and course.groups)):
            return badge("secondary", gettext("Incomplete"))
        return badge("success", gettext("Ready"))


class AttendeeTable(TermTable):
    code = tables.Column(_("Code"))
    name = tables.Column(_("Name"))
    # Not sortable: the order would spell out the addresses of those who are only borrowed.
    email = tables.Column(_("E-mail"), empty_values=(), orderable=False, attrs=_WIDE_TEXT)
    faculty = tables.Column(_("Faculty"), order_by="faculty__name", attrs=WIDE)
    needed = tables.Column(_("Hours"), attrs=WIDE_NUMBER)
    free = tables.Column(_("Free hours"), empty_values=(), orderable=False, attrs=WIDE_NUMBER)
    marks = tables.Column(_("Availability"), empty_values=(), orderable=False)

    @cached_property
    def _homes(self) -> set[int]:
        return set(rights.faculties_of(self.request.user).values_list("pk", flat=True))

    def _is_own(self, record: Any) -> bool:
        return self.request.user.is_admin or record.faculty_id in self._homes

    def render_code(self, record: Any) -> str:
        code = format_html(WHOLE, record.code)
        if self._is_own(record):
            return self.link(f"{record._meta.model_name}_edit", record, code)
        about = gettext("You can schedule them. Only their home faculty or the office can change them.")
        return format_html("{} {}", code, badge("secondary", gettext("Borrowed"), about))

    def render_email(self, record: Any) -> str:
        return record.email if record.email and self._is_own(record) else "—"

    @cached_property
    def _uneven(self) -> dict[str, int]:
        model, keys = self.data.model, [row.record.pk for row in self.page.object_list]
        return uneven_loads(self.term, model._meta.model_name, model.objects.filter(pk__in=keys))

    def _needed(self, record: Any) -> int:
        return self._uneven.get(record.code, record.needed)

    def _hours(self, periods: int) -> int | str:
        text = hours_text(self.term.week, periods)
        return int(text) if text.isdigit() else text

    def render_needed(self, record: Any) -> int | str:
        return self._hours(self._needed(record))

    def render_free(self, record: Any) -> Any:
        free = free_within(self.term, record, self._shift_of(record))
        is_short, hours = free < self._needed(record), self._hours(free)
        return badge("danger", gettext("Only %(count)s") % {"count": hours}) if is_short else hours

    @cached_property
    def _shifts(self) -> dict[str, Any]:
        return shifts_of(self.term)

    def _shift_of(self, record: Any) -> Any:
        return self._shifts.get(record.code) if isinstance(record, Group) else None

    def render_marks(self, record: Any) -> str:
        url = reverse("availability", args=[self.term.slug, record._meta.model_name])
        text = gettext("Has limits") if record.marks else gettext("Any time")
        if shift := self._shift_of(record):
            text = f"{shift} · {text}" if record.marks else str(shift)
        return format_html(
            '<a href="{}?{}&amp;{}">{}</a>', url, urlencode({"code": record.code}), self.back, text
        )


class ClaimTable(TermTable):
    choose = tables.Column(verbose_name="", empty_values=(), orderable=False)
    name = tables.Column(_("Professor"), empty_values=())
    email_by = tables.Column(_("To confirm"), empty_values=(), order_by="email_by__search")

    def before_render(self, request: Any) -> None:
        self.columns["choose"].column.verbose_name = _select_all()

    @cached_property
    def _claims(self) -> dict[int, Claim]:
        found = claims_of([row.record for row in self.page.object_list])
        return {claim.professor.pk: claim for claim in found}

    def render_choose(self, record: Professor) -> str:
        html = '<input type="checkbox" class="form-check-input" name="claim" value="{}" aria-label="{}"{}>'
        claim, label = self._claims[record.pk], gettext("Select %(course)s") % {"course": record}
        return format_html(html, claim.key, label, " data-alone" if claim.warnings else "")

    def render_name(self, record: Professor) -> str:
        return self.link("professor_edit", record, str(record))

    def render_email_by(self, record: Professor) -> str:
        return render_to_string("workspace/claim.html", {"claim": self._claims[record.pk]})


class RequestTable(TermTable):
    course = tables.Column(_("Course"), order_by="course__code")
    asked = tables.Column(_("Asks for"), empty_values=(), orderable=False)
    professor = tables.Column(_("Professor"), order_by="professor__name", attrs=WIDE)
    filed_at = tables.DateColumn(verbose_name=_("Filed"), format="SHORT_DAY_AND_YEAR_FORMAT", attrs=WIDE)
    status = tables.Column(_("Status"))

    def render_course(self, record: RoomRequest) -> str:
        return self.link("request", record, str(record.course))

    def render_asked(self, record: RoomRequest) -> str:
        if not record.binding:
            return record.asked
        return format_html("{} {}", record.asked, badge("secondary", gettext("Must be met")))

    def render_status(self, record: RoomRequest) -> str:
        return render_to_string("workspace/status.html", {"item": record})


def _title_of(change: Change) -> str:
    """What it is about. The label of a run or a release was stored in its maker's language."""
    number = change.label.rpartition(" ")[2]
    if change.kind in _NUMBERED and number.isdecimal():
        return _NUMBERED[change.kind] % {"number": number}
    return change.label


class ChangeTable(Table):
    at = tables.DateTimeColumn(verbose_name=_("When"), order_by="pk", format=SHORT_TIME, attrs=WIDE)
    user = tables.Column(_("Who"), order_by="user__username", attrs=WIDE)
    label = tables.Column(_("What"), attrs={"td": {"class": "changed-thing"}})
    values = tables.Column(
        _("Old and new values"), empty_values=(), orderable=False, attrs={"th": {"class": "text-wrap"}}
    )

    def render_label(self, record: Change) -> str:
        action = record.get_action_display()
        return format_html(
            '{}<div class="small text-body-secondary">{} · {}<div class="d-md-none">{} · {}</div></div>',
            _title_of(record),
            kind_name(record.kind),
            _("%(action)s by undoing") % {"action": action} if record.undoes else action,
            record.user or "—",
            date_format(localtime(record.at), SHORT_TIME),
        )

    def render_values(self, record: Change) -> str:
        def values(line: Any) -> str:
            if line.private:
                return format_html("<em>{}</em>", gettext("private"))
            if record.action == Change.Action.CHANGED:
                return format_html("<del>{}</del> → <ins>{}</ins>", line.old or "—", line.new or "—")
            return line.old or line.new

        lines = ((line.label, values(line)) for line in lines_of(record))
        return format_html(
            '<ul class="changes">{}</ul>', format_html_join("", "<li><b>{}:</b> {}</li>", lines)
        )

"""What goes with a course, a professor or a group when it is deleted."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import User
from scheduling.domain import rights, saving
from scheduling.domain._steps import one_step
from scheduling.domain.entry import _rule_upkeep
from scheduling.domain.entry.families import Families, nested
from scheduling.domain.errors import Refused
from scheduling.domain.locks import editing
from scheduling.models import Course, Enrolment, Placement, Professor, RoomRequest, Term
from scheduling.models.review import ChangeRequest
from scheduling.wording.notes import listed


def with_their_parts(term: Term, courses: Sequence[Course], user: User | None = None) -> list[Course]:
    """As stored now, each part after its parent. Refused if `user` may not delete one of the parts."""
    chosen = {course.pk for course in courses}
    rows = term.courses.filter(pk__in=Families(term).with_parts(chosen))
    if user and not user.is_admin:
        others = rows.exclude(pk__in=chosen).exclude(faculty__in=rights.open_faculties(user, term))
        if codes := list(others.values_list("code", flat=True)):
            text = _("Nothing is deleted: parts go with their course, and you cannot delete %(parts)s.")
            raise Refused(text % {"parts": listed(codes)})
    return [course for course, _depth in nested(rows)]


def goes_with_courses(term: Term, courses: Sequence[Course]) -> list[str]:
    lines = []
    chosen, courses = courses, with_their_parts(term, courses)
    if parts := [course.code for course in courses if course not in chosen]:
        text = ngettext(
            "The part %(parts)s is deleted too.", "The parts %(parts)s are deleted too.", len(parts)
        )
        lines.append(text % {"parts": ", ".join(parts)})
    if count := Placement.objects.filter(block__course__in=courses).count():
        text = ngettext("%(count)s block leaves the draft.", "%(count)s blocks leave the draft.", count)
        lines.append(text % {"count": count})
    if count := RoomRequest.objects.filter(course__in=courses).count():
        text = ngettext("%(count)s room request is deleted.", "%(count)s room requests are deleted.", count)
        lines.append(text % {"count": count})
    if count := ChangeRequest.objects.filter(course__in=courses).count():
        text = ngettext(
            "%(count)s request for a change is deleted.",
            "%(count)s requests for a change are deleted.",
            count,
        )
        lines.append(text % {"count": count})
    if count := Enrolment.objects.filter(course__in=courses).count():
        text = ngettext("%(count)s enrolment is deleted.", "%(count)s enrolments are deleted.", count)
        lines.append(text % {"count": count})
    lines += _rule_upkeep.in_words(term, _rule_upkeep.after_courses(term, courses))
    lines.append(_("Professors and groups are kept."))
    if term.published:
        lines.append(_("The published timetable stays as it is until the next release."))
    return lines


def goes_with_attendee(item: Any) -> list[str]:
    lines = []
    if codes := list(item.courses.values_list("code", flat=True)):
        text = ngettext(
            "%(name)s is taken off the course %(courses)s, which is kept.",
            "%(name)s is taken off the courses %(courses)s, which are kept.",
            len(codes),
        )
        lines.append(text % {"name": item, "courses": listed(codes)})
    if item.marks:
        lines.append(_("The availability that was entered is deleted."))
    lines += _rule_upkeep.in_words(item.term, _rule_upkeep.after_attendee(item))
    if isinstance(item, Professor) and item.term.published:
        lines.append(_("Their private link ends, and they get no e-mail about the next release."))
    if isinstance(item, Professor) and item.requests.exists():
        lines.append(_("Their room requests stay with the courses."))
    return lines


def refuse_if_shared(item: Any, user: User) -> None:
    """Deleting a professor or a group changes each of its courses."""
    if user.is_admin:
        return
    others = item.courses.exclude(faculty__in=rights.open_faculties(user, item.term))
    if codes := list(others.values_list("code", flat=True)):
        text = _("%(name)s cannot be deleted, because it would change %(courses)s, of another faculty.")
        raise Refused(text % {"name": item, "courses": listed(codes)})


def delete_attendee(item: Any, user: User) -> None:
    with editing(item.term), one_step(item.term):
        refuse_if_shared(item, user)
        _rule_upkeep.write(item.term, _rule_upkeep.after_attendee(item), user)
        saving.delete(item, user)


def delete_courses(term: Term, courses: Sequence[Course], user: User) -> None:
    with editing(term), one_step(term):
        # Read again, so that a double click does not delete, and record, anything twice.
        going = with_their_parts(term, courses, user)
        _rule_upkeep.write(term, _rule_upkeep.after_courses(term, going), user)
        for course in reversed(going):
            saving.delete(course, user)

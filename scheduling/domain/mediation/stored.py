"""Writing mediation's results, waivers and the removal of student records."""

from dataclasses import replace

from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain.batches import BATCH, batches
from scheduling.domain.entry.store import change_term
from scheduling.domain.errors import Refused
from scheduling.domain.locks import editing, locked
from scheduling.domain.mediation.preview import Outcome, Preview, preview_of
from scheduling.domain.saving import record
from scheduling.exchange.data import TermData
from scheduling.exchange.differences import compare
from scheduling.models import Change, Group, Term


def apply(term: Term, user: User | None, digest: str, *, recount: bool = False) -> None:
    """Write the preview that had this digest. `recount` replaces typed numbers of students too."""
    # Worked out before the lock is taken, so that it is rarely worked out while others wait.
    preview_of(term)
    with locked(term):
        preview = preview_of(term)
        if preview.digest != digest:
            raise Refused(_("The term changed after this preview, so nothing was saved. Check it again."))
        differences = compare(preview.before, _recounted(preview) if recount else preview.after)
        removed = {group.code for group in preview.groups if group.outcome == Outcome.REMOVED}
        if differences or removed:
            with editing(term):
                change_term(term, differences, user)
                _delete_groups(term, user, removed)


def waive(term: Term, user: User | None, student: str, course: str, waived: bool) -> None:
    with locked(term):
        enrolment = term.enrolments.filter(student=student, course__code=course).first()
        if enrolment is None:
            raise Refused(_("This enrolment no longer exists."))
        if enrolment.waived != waived:
            enrolment.waived = waived
            enrolment.save(update_fields=["waived"])
            # It names no faculty, which keeps it from the coordinators.
            Change.objects.create(
                term=term,
                user=user,
                kind="enrolment",
                object_id=enrolment.pk,
                label=f"{student}, {course}",
                action=Change.Action.CHANGED,
                values={"waived": [not waived, waived]},
            )


def forget_records(term: Term, user: User | None) -> None:
    """Counts and groups stay. The history of waivers goes, since it names students."""
    with editing(term):
        enrolments, transcripts = term.enrolments.all().delete()[0], term.transcripts.all().delete()[0]
        term.changes.filter(kind="enrolment").delete()
        values = {"enrolments": [enrolments, 0], "transcripts": [transcripts, 0]}
        record(term, user, Change.Action.CHANGED, values)


def _recounted(preview: Preview) -> TermData:
    typed = {count.code: count.enrolled for count in preview.counts if count.outcome == Outcome.MANUAL}
    courses = (
        replace(course, students=typed[course.code], counted=True) if course.code in typed else course
        for course in preview.after.courses
    )
    return replace(preview.after, courses=tuple(courses))


def _delete_groups(term: Term, user: User | None, codes: set[str]) -> None:
    groups = [group for group in term.groups.filter(derived=True) if group.code in codes]
    line = {"term": term, "user": user, "kind": "group", "action": Change.Action.DELETED}
    Change.objects.bulk_create((Change(object_id=g.pk, label=str(g), **line) for g in groups), BATCH)
    for batch in batches(group.pk for group in groups):
        Group.objects.filter(pk__in=batch).delete()

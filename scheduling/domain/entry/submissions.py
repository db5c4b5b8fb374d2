"""A faculty telling the office that its courses are ready."""

from django.utils import timezone

from accounts.models import User
from scheduling.domain.locks import locked
from scheduling.models import Change, Faculty, Submission, Term


def set_submitted(term: Term, faculty: Faculty, user: User, submitted: bool) -> None:
    with locked(term):
        row, _created = Submission.objects.get_or_create(term=term, faculty=faculty)
        if submitted == (row.submitted_at is not None):
            return
        row.submitted_at, row.submitted_by = (timezone.now(), user) if submitted else (None, None)
        row.save(update_fields=["submitted_at", "submitted_by"])
        Change.objects.create(
            term=term,
            faculty=faculty,
            user=user,
            kind="faculty",
            object_id=faculty.pk,
            label=faculty.name,
            action=Change.Action.CHANGED,
            values={"submitted": [not submitted, submitted]},
        )

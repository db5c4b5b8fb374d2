"""A form whose edit may reach courses, and is then shown before it is saved."""

from collections.abc import Iterator
from contextlib import contextmanager

from django import forms

from accounts.models import User
from scheduling.domain.entry.refitting import Unconfirmed
from scheduling.forms.base import EditForm


class ConfirmingForm(EditForm):
    """Its `store` saves inside `asking`. Its page includes office/consequences.html."""

    # The digest of the consequences that the admin was shown.
    agreed = forms.CharField(required=False)
    waiting: Unconfirmed | None = None

    def commit(self, user: User) -> bool:
        return super().commit(user) and not self.waiting

    @contextmanager
    def asking(self) -> Iterator[None]:
        try:
            yield
        except Unconfirmed as waiting:
            self.waiting = waiting

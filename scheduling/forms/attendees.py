"""Professors and groups."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.locks import locked
from scheduling.domain.people.users import follow_code
from scheduling.forms.base import EditForm
from scheduling.models import Group, Professor
from solver.problem import MAX_DAYS


class _AttendeeForm(EditForm):
    def __init__(self, data: Any, user: User, instance: Any) -> None:
        super().__init__(data, instance=instance)
        self.user = user
        home: Any = self.fields["faculty"]
        home.queryset = rights.open_faculties(user, instance.term)
        home.empty_label = _("None: only admins") if user.is_admin else None
        is_settled = not user.is_admin and (instance.pk or len(home.queryset) < 2)
        # A form that leaves the home out must not take it away.
        if is_settled or (self.is_bound and "faculty" not in data):
            del self.fields["faculty"]
        else:
            home.required = not user.is_admin
            home.help_text = _("Its coordinators can change this page. Other faculties can only schedule.")


class ProfessorForm(_AttendeeForm):
    max_days = forms.IntegerField(
        label=gettext_lazy("Most teaching days"),
        min_value=1,
        max_value=MAX_DAYS,
        required=False,
        help_text=gettext_lazy("Leave it empty to follow the term's setting."),
    )

    class Meta:
        model = Professor
        fields = ("name", "code", "email", "faculty", "max_days")
        help_texts = {
            "code": gettext_lazy("A staff number, or anything else that is theirs alone."),
            "email": gettext_lazy("Changes to their timetable are sent here."),
        }

    def __init__(self, data: Any, user: User, instance: Professor) -> None:
        super().__init__(data, user, instance)
        if not self.instance.term.get_rules().max_days:
            del self.fields["max_days"]

    def clean_code(self) -> str:
        old, new = self.instance.code, super().clean_code()
        # Files find a professor by the code, so a changed one would bring another's reasons to the account.
        if self.instance.account_id and new != old and not self.user.is_admin:
            raise forms.ValidationError(_("This code is tied to an account, so only an admin can change it."))
        return new

    def store(self, user: User) -> None:
        with locked(self.instance.term):
            super().store(user)
            follow_code(self.instance, self.initial["code"], user)


class GroupForm(_AttendeeForm):
    class Meta:
        model = Group
        fields = ("code", "name", "faculty")
        help_texts = {"code": gettext_lazy("Short, such as ENG-3B.")}

    def store(self, user: User) -> None:
        if set(self.changed_data) - {"seen", "faculty"}:
            # Or mediation would replace it, and the edit with it.
            self.instance.derived = False
        super().store(user)

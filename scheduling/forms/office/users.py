"""One account: inviting its owner, or changing it."""

from typing import Any

from django import forms
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from scheduling.domain.people import claims, ties, users
from scheduling.domain.people._namesakes import tied_by_name
from scheduling.forms.base import EditForm
from scheduling.forms.picker import PickerField
from scheduling.forms.ticks import tick_for
from scheduling.models import Faculty, Professor, Term

ROLE_HELP = _(
    "Admins do everything. Coordinators enter their faculties' courses. "
    "Professors enter their own availability and requests."
)
LANGUAGE_HELP = _("Of their e-mail and pages, until they choose another.")


class UserForm(EditForm):
    name = forms.CharField(label=_("Name"), max_length=150, required=False)
    field_order = ["name", "email", "username", "role"]
    # An address of a coordinator's, which the admin has just confirmed.
    claim: claims.Claim | None = None

    class Meta:
        model = User
        fields = ["email", "username", "role", "language", "is_active"]
        labels = {"email": _("E-mail"), "username": _("User name"), "is_active": _("Enabled")}
        help_texts = {
            "username": _("Leave it empty to use the e-mail. Either one signs them in."),
            "role": ROLE_HELP,
            "language": LANGUAGE_HELP,
            "is_active": _("Disabling signs them out everywhere and ends their links. Their work stays."),
        }

    def __init__(self, term: Term | None, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        user, self.term = self.instance, term
        self.fields["username"].required = False
        self.initial["name"] = user.get_full_name()
        self.fields["faculties"] = PickerField(
            Faculty.objects.all(),
            reverse("directory_choices", args=["faculty"]),
            many=True,
            required=False,
            initial=list(user.faculties.all()) if user.pk else [],
            label=_("Faculties"),
            help_text=_("For a coordinator: those whose data they may change."),
        )
        rows = user.professors.order_by("-term") if user.pk else Professor.objects.none()
        self.tied = rows.filter(term=term).first() or rows.first()
        if term:
            self.fields["professor"] = PickerField(
                Professor.objects.all(),
                reverse("choices", args=[term.slug, "professor"]),
                required=False,
                initial=self.tied,
                label=_("Teaches as"),
                help_text=_("Any role may teach. An invitation finds the professor by e-mail or name."),
            )
        self.order_fields([*self.field_order, "faculties", "professor"])
        if not user.pk:
            del self.fields["is_active"]

    def clean_email(self) -> str:
        return self._unused(self.cleaned_data["email"])

    def clean_username(self) -> str:
        if name := self.cleaned_data["username"] or users.username_for(self.cleaned_data.get("email", "")):
            return self._unused(name)
        raise forms.ValidationError(_("Give an e-mail or a user name."))

    def _unused(self, name: str) -> str:
        if other := User.objects.answering_to(name).exclude(pk=self.instance.pk).first():
            raise forms.ValidationError(_("The account of %(name)s already uses this.") % {"name": other})
        return name

    def clean(self) -> None:
        super().clean()
        data, user = self.cleaned_data, self.instance
        professor, email = data.get("professor"), data.get("email", "")
        if self.term and not (user.pk or professor) and email:
            same = self.term.professors.filter(email__iexact=email)
            professor = same.filter(email_by=None).first() or same.first()
        if "name" in self.changed_data or not user.pk:
            user.first_name = (data.get("name") or (professor.shown_name if professor else ""))[:150]
            user.last_name = ""
        if not (user.pk or professor):
            typed = User(first_name=user.first_name, email=email, role=data.get("role", ""))
            professor = tied_by_name(self.term, [users.Invitee(typed)])[0].professor
        self.professor = professor
        is_news = professor != self.tied or "email" in self.changed_data
        if professor and (other := professor.account) and other.is_active and other != user:
            self.add_error(
                None, _("The account of %(name)s already teaches as this professor.") % {"name": other}
            )
        elif professor and is_news and claims.is_unconfirmed(professor, email):
            self._ask_about(claims.claim_of(professor))

    def _ask_about(self, claim: claims.Claim) -> None:
        self.fields["confirmed"] = tick_for(
            claim.key,
            label=_("I know that %(address)s is the address of %(name)s")
            % {"address": claim.professor.email, "name": claim.professor},
            required=False,
        )
        self.order_fields(["confirmed"])
        if self["confirmed"].data:
            self.claim = claim
        else:
            self.add_error("confirmed", " ".join([claim.origin, *claim.warnings]))

    @transaction.atomic
    def store(self, user: User) -> None:
        account, professor = self.instance, self.professor
        faculties = self.cleaned_data["faculties"] if account.is_coordinator else []
        if not account.pk:
            users.invite([users.Invitee(account, faculties, professor)], user)
        else:
            users.save_user(account, faculties, user, self.cleaned_data["seen"])
            if professor:
                ties.tie(professor, account, user)
            elif self.tied:
                ties.untie(self.tied, user)
        if self.claim:
            claims.confirm_address(self.claim.professor, user)

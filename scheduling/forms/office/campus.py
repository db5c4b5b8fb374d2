"""Rooms, spaces, buildings, subjects, faculties and departments."""

import re
from typing import Any

from django import forms
from django.db.models import Q
from django.urls import reverse
from django.utils.html import format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from accounts.models import Role, User
from scheduling.domain import saving
from scheduling.domain.entry import campus
from scheduling.domain.locks import locked
from scheduling.domain.people import users
from scheduling.exchange.data import CODE_LENGTH
from scheduling.exchange.tabular import cells
from scheduling.forms.base import EditForm, spelled_as
from scheduling.forms.office.fields import Suggesting, parsed
from scheduling.forms.picker import PickerField, term_picker
from scheduling.models import Department, Faculty, Room, Space, Subject, Term


def known(term: Term, field: str) -> list[Any]:
    """The values that the term's rooms have for a field."""
    return sorted(filter(None, term.rooms.order_by().values_list(field, flat=True).distinct()))


def known_features(term: Term) -> list[str]:
    return sorted({feature for features in known(term, "features") for feature in features})


class RoomForm(EditForm):
    capacity = forms.IntegerField(label=_("Seats"), min_value=0, max_value=cells.MAX_SEATS)
    space = forms.ModelChoiceField(
        Space.objects.none(),
        required=False,
        label=_("Space"),
        help_text=_("A course gets only rooms of its own space."),
    )
    new_space = forms.CharField(label=_("Or a new space"), max_length=CODE_LENGTH, required=False)
    features = forms.MultipleChoiceField(
        label=_("Features"), required=False, widget=forms.CheckboxSelectMultiple
    )
    new_features = forms.CharField(
        label=_("Other features"),
        help_text=_("What a room request can ask for, such as step-free access. Separate them with commas."),
        max_length=2000,
        required=False,
    )

    class Meta:
        model = Room
        fields = ["code", "building", "capacity", "type", "shared"]
        help_texts = {
            "type": _("Such as classroom or lab. A course may ask for one type."),
            "shared": _(
                "For a virtual room or a field. Give it a type of its own, and mind that any course "
                "of its space that asks for no room type may be put here."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        room, term = self.instance, self.instance.term
        fields: Any = self.fields
        fields["building"].widget = Suggesting(known(term, "building"))
        fields["type"].widget = Suggesting(known(term, "type"))
        fields["space"].queryset = term.spaces.all()
        # A ticked feature is kept even if somebody has just taken it from the last room that had it.
        ticked = {
            name for name in self["features"].data or () if "\0" not in name and len(name) <= CODE_LENGTH
        }
        fields["features"].choices = [(name, name) for name in sorted({*known_features(term), *ticked})]
        self.initial.update(space=room.space_id, features=room.features)
        if not term.spaces.exists():
            del self.fields["space"]
            self.initial["new_space"] = _("Campus")
            fields["new_space"].label = _("Space")
            fields["new_space"].help_text = _("Rooms that a set of courses shares. One is enough to start.")

    def _of_other_rooms(self, field: str) -> list[Any]:
        others = self.instance.term.rooms.exclude(pk=self.instance.pk)
        return list(others.order_by().values_list(field, flat=True).distinct())

    def clean_type(self) -> str:
        typed = self.cleaned_data["type"]
        return typed if typed == self.instance.type else spelled_as(typed, self._of_other_rooms("type"))

    def clean_new_features(self) -> list[str]:
        others = self._of_other_rooms("features")
        features = {feature for features in others for feature in features}
        names = (
            spelled_as(name.strip(), features) for name in re.split("[,;]", self.cleaned_data["new_features"])
        )
        return [parsed(lambda text: cells.text(text, CODE_LENGTH), name) for name in names if name]

    def clean(self) -> None:
        super().clean()
        if not (self.cleaned_data.get("space") or self.cleaned_data.get("new_space")):
            self.add_error("new_space", _("Choose a space, or name a new one."))

    def store(self, user: User) -> None:
        room, data = self.instance, self.cleaned_data
        features = list(dict.fromkeys(data["features"] + data["new_features"]))
        if set(features) != set(room.features):
            room.features = features
        with locked(room.term):
            code = data["new_space"] or data["space"].code
            room.space = room.term.spaces.filter(code=code).first() or Space(term=room.term, code=code)
            if room.space.pk is None:
                saving.save(room.space, user)
            super().store(user)


class SpaceForm(EditForm):
    class Meta:
        model = Space
        fields = ["code"]
        labels = {"code": _("Name")}


class MergeSpaceForm(forms.Form):
    def __init__(self, space: Space, *args: Any) -> None:
        super().__init__(*args)
        self.fields["into"] = forms.ModelChoiceField(
            space.term.spaces.exclude(pk=space.pk), label=_("Move its rooms and courses to")
        )


class FarApartForm(forms.Form):
    def __init__(self, term: Term, *args: Any) -> None:
        super().__init__(*args)
        self.buildings = known(term, "building")
        choices = [(name, name) for name in self.buildings]
        self.fields["building"] = forms.ChoiceField(choices=choices, label=_("Building"))
        self.fields["others"] = forms.MultipleChoiceField(
            choices=choices,
            label=_("Is far from"),
            error_messages={"required": _("Tick at least one building.")},
        )

    def options(self) -> SafeString:
        """Django renders a template for each choice, which is slow for hundreds of buildings."""
        chosen = self["building"].value()
        rows = ((name, " selected" if name == chosen else "") for name in self.buildings)
        return format_html_join("", '<option value="{0}"{1}>{0}</option>', rows)

    def boxes(self) -> SafeString:
        ticked = self["others"].value() or ()
        html = (
            '<label><input class="form-check-input me-2" type="checkbox" name="others" value="{0}"{1}>'
            "{0}</label>"
        )
        return format_html_join(
            "", html, ((name, " checked" if name in ticked else "") for name in self.buildings)
        )

    def clean(self) -> None:
        if self.cleaned_data.get("building") in self.cleaned_data.get("others", ()):
            self.add_error("others", _("A building cannot be far from itself."))


class SubjectForm(EditForm):
    class Meta:
        model = Subject
        fields = ["code", "name", "requires"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["requires"] = term_picker(
            self.instance.term,
            "subject",
            many=True,
            required=False,
            label=_("Prerequisites"),
            help_text=_("The subjects to pass first. Their own prerequisites count too."),
        )

    def store(self, user: User) -> None:
        campus.save_subject(self.instance, self.cleaned_data["requires"], user, self.cleaned_data["seen"])


class FacultyForm(EditForm):
    class Meta:
        model = Faculty
        fields = ["name", "department", "coordinators"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        present = [user.pk for user in self.initial.get("coordinators", ())]
        self.fields["coordinators"] = PickerField(
            User.objects.filter(Q(role=Role.COORDINATOR) | Q(pk__in=present)),
            reverse("directory_choices", args=["coordinator"]),
            many=True,
            required=False,
            label=_("Coordinators"),
            help_text=_("They enter this faculty's courses. Somebody new is invited under Users."),
        )

    def store(self, user: User) -> None:
        users.save_faculty(self.instance, self.cleaned_data["coordinators"], user, self.cleaned_data["seen"])


class DepartmentForm(EditForm):
    class Meta:
        model = Department
        fields = ["name"]

"""A term as a whole: starting it, its dates, its holidays, and deleting it."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from scheduling.domain import saving
from scheduling.domain.entry import terms
from scheduling.domain.entry.refitting import Consequence
from scheduling.domain.entry.terms import VISIBILITY, Carried
from scheduling.domain.locks import locked
from scheduling.exchange.data import NAME_LENGTH
from scheduling.exchange.usual import with_usual_days
from scheduling.forms.base import EditForm
from scheduling.forms.office.confirming import ConfirmingForm
from scheduling.forms.office.fields import DayField, ZoneField
from scheduling.models import Holiday, Term
from scheduling.models.term import Shares

MAX_HOLIDAY = 100
PARTS = [
    (Carried.COURSES.value, _("Courses and groups")),
    (Carried.AVAILABILITY.value, _("Availability of professors, groups and courses")),
    (Carried.REQUESTS.value, _("Room requests that were not refused, to be decided again")),
    (Carried.DRAFT.value, _("The draft and its pins, as a starting point")),
]
CALENDAR = ["name", "first_day", "last_day", "time_zone"]


class NewTermForm(forms.ModelForm):
    source = forms.ModelChoiceField(
        Term.objects.order_by("-pk"),
        required=False,
        label=_("Copy from"),
        empty_label=_("Nothing: start empty"),
        help_text=_("A copy always takes the week, breaks, patterns, rules, rooms, subjects and professors."),
    )
    parts = forms.TypedMultipleChoiceField(
        choices=PARTS,
        coerce=Carried,
        initial=[Carried.COURSES.value, Carried.AVAILABILITY.value],
        required=False,
        label=_("Also copy"),
        help_text=_("Holidays, student records, runs, releases and history are never copied."),
        widget=forms.CheckboxSelectMultiple,
    )
    usual_days = forms.BooleanField(
        initial=True,
        required=False,
        label=_("Spare groups late hours, long days and short nights, if the copied term does not"),
        help_text=_(
            "It also asks for time for lunch, few waits between classes for groups and professors, "
            "and the same start for a course's classes, where those settings were never changed."
        ),
    )

    class Meta:
        model = Term
        fields = CALENDAR
        field_classes = {"first_day": DayField, "last_day": DayField}
        help_texts = {"name": _("Such as Spring 2027.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["time_zone"] = ZoneField()
        self.consequences: list[Consequence] = []
        if all(with_usual_days(rules) == rules for rules in map(Term.get_rules, Term.objects.only("rules"))):
            del self.fields["usual_days"]

    def clean(self) -> None:
        super().clean()
        parts = set(self.cleaned_data.get("parts", ()))
        if (
            self.cleaned_data.get("source")
            and parts & {Carried.REQUESTS, Carried.DRAFT}
            and Carried.COURSES not in parts
        ):
            self.add_error("parts", _("Requests and the draft can be copied only together with the courses."))

    def start(self, admin: User) -> Term:
        term = terms.start_term(admin, tell=self.consequences.append, **self.cleaned_data)
        source = self.cleaned_data.get("source")
        if "time_zone" in self.changed_data or (source and source.utc_chosen):
            term.keep_utc()
        return term


class TermForm(ConfirmingForm):
    weeks = forms.ChoiceField(
        choices=[
            ("numbers", _("Keep their week numbers, and half of the term stays half")),
            ("dates", _("Keep their dates, under the new week numbers")),
        ],
        required=False,
        label=_("What should the courses that meet in some weeks only do?"),
        widget=forms.RadioSelect,
    )

    class Meta:
        model = Term
        fields = [*CALENDAR, *VISIBILITY, "shares"]
        widgets = {"shares": forms.RadioSelect}
        labels = {"shares": _("What this term shares with them")}
        field_classes = {"first_day": DayField, "last_day": DayField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["time_zone"] = ZoneField()
        self.fields["shares"].required = False
        self.shows_shares = self.instance.shares != Shares.ALL or Term.objects.count() > 1
        # The question is first shown in answer to a post that could not hold it.
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data.setdefault("weeks", "numbers")

    def clean_shares(self) -> str:
        """The page of an only term does not ask."""
        return self.cleaned_data["shares"] or self.instance.shares

    def store(self, user: User) -> None:
        if "time_zone" in self.changed_data:
            self.instance.utc_chosen = self.instance.time_zone == "UTC"
        data = self.cleaned_data
        with self.asking():
            terms.save_term(self.instance, user, data["seen"], data["weeks"] == "dates", data["agreed"])


class DeadlineForm(EditForm):
    class Meta:
        model = Term
        fields = ["deadline"]
        field_classes = {"deadline": DayField}


class HolidayForm(forms.Form):
    day = DayField(label=_("Date"))
    until = DayField(label=_("Until (optional)"), required=False)
    name = forms.CharField(label=_("Name (optional)"), max_length=NAME_LENGTH, required=False)

    def __init__(self, term: Term, *args: Any) -> None:
        super().__init__(*args)
        self.term = term

    def clean(self) -> None:
        if self.errors:
            return
        first = self.cleaned_data["day"]
        last = self.cleaned_data["until"] or first
        if last < first:
            raise forms.ValidationError(_("The last day is before the first."))
        if (last - first).days >= MAX_HOLIDAY:
            raise forms.ValidationError(_("Add at most %(count)s days at a time.") % {"count": MAX_HOLIDAY})
        if first < (self.term.first_day or first) or last > (self.term.last_day or last):
            raise forms.ValidationError(_("A holiday must be between the term's first and last day."))
        self.days = [first + timedelta(days) for days in range((last - first).days + 1)]

    def add(self, admin: User) -> None:
        """A day that is a holiday already takes the new name, if there is one."""
        with locked(self.term):
            stored = {holiday.day: holiday for holiday in self.term.holidays.all()}
            for day in self.days:
                holiday = stored.get(day) or Holiday(term=self.term, day=day)
                holiday.name = self.cleaned_data["name"] or holiday.name
                saving.save(holiday, admin)


class DeleteTermForm(forms.Form):
    name = forms.CharField(
        label=_("Type the term's name to confirm"), widget=forms.TextInput({"autocomplete": "off"})
    )

    def __init__(self, term: Term, *args: Any) -> None:
        super().__init__(*args)
        self.term = term

    def clean_name(self) -> str:
        if self.cleaned_data["name"].split() != self.term.name.split():
            raise forms.ValidationError(_("That is not this term's name."))
        return self.cleaned_data["name"]

import uuid
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from scheduling.domain.instances import instances_of
from scheduling.domain.publishing.releases import placements_of
from scheduling.domain.solving.runs import Origin, launch
from scheduling.models import Term
from scheduling.models.runs import METHODS, Goal, Run
from solver.controls import MAX_SECONDS, MAX_THREADS, Method

MAX_SEED = 2**31 - 1
GOALS = [
    (Goal.FRESH.value, _("Make a new timetable. Only pinned blocks keep their place.")),
    (Goal.IMPROVE.value, _("Improve the draft, moving whatever helps.")),
    (
        Goal.REPAIR.value,
        _("Re-solve with few changes: mend what is broken or unplaced, and move little else."),
    ),
]


class LaunchForm(forms.Form):
    ADVANCED = ("seed", "threads", "method")

    # Made when the form is shown, so that sending it twice launches once.
    batch = forms.UUIDField(widget=forms.HiddenInput, required=False, initial=uuid.uuid4)
    space = forms.ChoiceField(label=_("Space"), required=False)
    goal = forms.ChoiceField(
        label=_("Goal"), choices=GOALS, widget=forms.RadioSelect, initial=Goal.FRESH.value
    )
    release = forms.TypedChoiceField(label=_("Stay close to"), required=False, coerce=int, empty_value=None)
    seconds = forms.IntegerField(
        label=_("Time limit, in seconds"),
        min_value=1,
        max_value=MAX_SECONDS,
        initial=60,
        help_text=_(
            "More time gives a better timetable. You can stop at any moment and keep the best so far."
        ),
    )
    seed = forms.IntegerField(
        label=_("Seed"),
        min_value=0,
        max_value=MAX_SEED,
        initial=0,
        help_text=_("Another number leads to another timetable."),
    )
    threads = forms.IntegerField(
        label=_("Threads"),
        min_value=1,
        max_value=MAX_THREADS,
        required=False,
        help_text=_("At most one for each core of the worker's machine. Blank uses them all."),
    )
    method = forms.ChoiceField(label=_("Method"), choices=METHODS, initial=Method.ANNEAL.value)

    def __init__(self, term: Term, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.term = term
        fields: dict[str, Any] = self.fields
        spaces = [(instance.space, instance.space) for instance in instances_of(term)]
        fields["space"].choices = [("", gettext("All spaces")), *spaces]
        self.releases = list(term.releases.order_by("-number").values_list("number", flat=True))
        fields["release"].choices = [
            ("", gettext("The draft")),
            *((number, gettext("Release %(number)s") % {"number": number}) for number in self.releases),
        ]

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("method") == Method.PERMUTATION and given.get("goal", Goal.FRESH) != Goal.FRESH:
            self.add_error("method", gettext("The case study's method can only make a new timetable."))

    @property
    def has_advanced_errors(self) -> bool:
        return any(name in self.errors for name in self.ADVANCED)

    def launch(self, user: User) -> list[Run]:
        given = self.cleaned_data
        origin = None
        if given["goal"] == Goal.REPAIR and (number := given["release"]):
            origin = Origin(number, placements_of(self.term.releases.get(number=number)))
        return launch(
            self.term,
            user,
            [given["space"]] if given["space"] else None,
            origin=origin,
            **{name: given[name] for name in ("batch", "goal", "seconds", *self.ADVANCED)},
        )

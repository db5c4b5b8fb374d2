from collections import Counter
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.entry._shifts import set_shift, shifts_of
from scheduling.forms.base import VersionedForm
from scheduling.forms.office.fields import ClockField
from scheduling.models import Term

_MORNING, _EVENING, _NONE = "morning", "evening", "none"


class ShiftForm(VersionedForm):
    """The button that sends it says which shift."""

    group: Any = forms.ModelMultipleChoiceField(
        None,
        error_messages={
            "required": _("Tick one or more groups first."),
            "invalid_choice": _("You can make rules only for your own courses, professors and groups."),
        },
    )
    shift = forms.ChoiceField(choices=[(name, name) for name in (_MORNING, _EVENING, _NONE)])
    morning_from = ClockField(label=_("From"), required=False)
    morning_to = ClockField(label=_("Until"), required=False)
    evening_from = ClockField(label=_("From"), required=False)
    evening_to = ClockField(label=_("Until"), required=False)
    strict = forms.BooleanField(
        label=_("Never outside the shift, even if a class is then left out of the timetable"), required=False
    )

    def __init__(self, data: Any, user: User, term: Term) -> None:
        super().__init__(data, initial=_usual_hours(term))
        self.term = term
        self.chosen: tuple[int, int] | None = None
        fields: dict[str, Any] = self.fields
        fields["group"].queryset = rights.subjects_of_rules(user, term, "group")

    def clean(self) -> None:
        given = self.cleaned_data
        name = given.get("shift")
        # A slip in the hours of the other shift stands in nobody's way.
        for other in {_MORNING, _EVENING} - {name}:
            for end in ("from", "to"):
                self.errors.pop(f"{other}_{end}", None)
        if name not in (_MORNING, _EVENING) or {f"{name}_from", f"{name}_to"} & set(self.errors):
            return
        start, end = given[f"{name}_from"], given[f"{name}_to"]
        if start is None or end is None or start >= (end or 24 * 60):
            self.add_error(f"{name}_to", gettext("Give the shift a start, and an end after it."))
        else:
            self.chosen = start, end or 24 * 60

    def store(self, user: User) -> None:
        given = self.cleaned_data
        set_shift(self.term, list(given["group"]), self.chosen, user, strict=given["strict"])


def _usual_hours(term: Term) -> dict[str, int]:
    """Those that most groups have, or else the day's two halves, divided at about a whole hour."""
    periods = term.week.periods
    first, last = periods[0].start, periods[-1].end
    hour = (first + last) // 2 // 60 * 60
    middle = min((period.start for period in periods[1:]), key=lambda at: abs(at - hour), default=first)
    found = {_MORNING: (first, middle), _EVENING: (middle, last)}
    for shift, _count in reversed(Counter(shifts_of(term).values()).most_common()):
        found[_MORNING if shift.is_morning else _EVENING] = shift.start, shift.end
    return {
        f"{name}_{end}": at
        for name, hours in found.items()
        for end, at in zip(("from", "to"), hours, strict=True)
    }

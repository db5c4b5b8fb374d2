"""A meeting pattern: its name, its rows, and a way to write many rows at once."""

from collections.abc import Sequence
from itertools import count, takewhile
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from scheduling.domain.entry.patterns import name_fault, row_fault, save_pattern, set_rows
from scheduling.exchange.data import MAX_PENALTY, PatternRow
from scheduling.exchange.tabular.days import parse_days, settle_m
from scheduling.exchange.tabular.times import MIDNIGHT
from scheduling.exchange.usual import run_of_rows
from scheduling.forms.office.confirming import ConfirmingForm
from scheduling.forms.office.fields import ClockField, parsed
from scheduling.models import Pattern, Term
from scheduling.wording.names import short_day_name
from scheduling.wording.notes import clock
from scheduling.wording.patterns import days_text, row_text

# Django takes 1,000 values in a request, and a row has up to five. So a long pattern is edited in pages.
PAGE_ROWS, _MOST_ROWS = 100, 190


class _RowForm(forms.Form):
    use_required_attribute = False

    days = forms.CharField(label=_("Days"), max_length=100)
    start = ClockField(label=_("Starts"))
    end = ClockField(label=_("Ends"))
    penalty = forms.IntegerField(label=_("Penalty"), min_value=0, max_value=MAX_PENALTY, required=False)
    remove = forms.BooleanField(label=_("Remove"), required=False)

    def __init__(self, term: Term, data: Any, number: int) -> None:
        super().__init__(data, prefix=f"row{number}")
        self.term, self.number = term, number

    @property
    def is_wanted(self) -> bool:
        typed = (self[name].data for name in ("days", "start", "end", "penalty"))
        return not self["remove"].data and any(text and text.strip() for text in typed)

    @property
    def faults(self) -> list[str]:
        errors = self.errors.items() if self.is_wanted else ()
        return [
            f"{self[name].label}: {text}" if name in self.fields else str(text)
            for name, texts in errors
            for text in texts
        ]

    def clean_days(self) -> tuple[int, ...]:
        days = parsed(lambda text: parse_days(text, settle_m([text])), self.cleaned_data["days"])
        if not days:
            raise forms.ValidationError(_("A time of a pattern needs its days."))
        return days

    def clean(self) -> None:
        if not self.errors:
            data = self.cleaned_data
            self.row = PatternRow(data["days"], data["start"], data["end"], data["penalty"] or 0)
            if fault := row_fault(self.row, self.term):
                raise forms.ValidationError(fault)


class RunForm(forms.Form):
    """Writes regular rows, so that nobody types fourteen."""

    use_required_attribute = False
    prefix = "run"

    days = forms.TypedMultipleChoiceField(
        coerce=int, label=_("Days on which a course meets"), widget=forms.CheckboxSelectMultiple
    )
    singly = forms.BooleanField(label=_("It meets on just one of these days"), required=False)
    start = ClockField(label=_("First starts at"))
    end = ClockField(label=_("Last ends by"))
    minutes = forms.IntegerField(label=_("Minutes in each"), min_value=5, max_value=MIDNIGHT)
    pause = forms.IntegerField(label=_("Minutes between"), min_value=0, max_value=MIDNIGHT)

    def __init__(self, term: Term, data: Any = None) -> None:
        periods = term.week.periods
        usual = {"start": periods[0].start, "end": periods[-1].end, "minutes": 50, "pause": 10}
        super().__init__(data, initial=usual)
        fields: Any = self.fields
        fields["days"].choices = [(day, short_day_name(day)) for day in term.days]

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        days, minutes = tuple(sorted(set(data["days"]))), data["minutes"]
        starts = range(data["start"], data["end"] - minutes + 1, minutes + data["pause"])
        self.rows = run_of_rows([(day,) for day in days] if data["singly"] else [days], starts, minutes)
        if not self.rows:
            self.add_error("end", _("No class fits between these times."))


class MeetingPatternForm(ConfirmingForm):
    """It shows the rows of one `page`, and keeps the others as they are."""

    class Meta:
        model = Pattern
        fields = ["code"]
        labels = {"code": _("Name")}
        help_texts = {"code": _("Coordinators pick it by this name, such as Tue-Thu 75.")}

    def __init__(self, data: Any, *, instance: Pattern, page: int = 0) -> None:
        super().__init__(data, instance=instance)
        stored, self.term = sorted(instance.get_rows()), instance.term
        self.pages = range(-(-len(stored) // PAGE_ROWS))
        self.page = page if page in self.pages else 0
        first = self.page * PAGE_ROWS
        self.elsewhere = stored[:first] + stored[first + PAGE_ROWS :]
        self.rows: list[_RowForm] = []
        if data is None:
            self.show(stored[first : first + PAGE_ROWS])
        else:
            numbers = takewhile(lambda number: f"row{number}-days" in data, count(1))
            self.rows = [_RowForm(self.term, data, number) for number in numbers]
        self._end_with_a_blank()

    def show(self, rows: Sequence[PatternRow]) -> None:
        """After those that are filled in."""
        while self.rows and not (self.rows[-1].is_wanted or self.rows[-1]["remove"].data):
            self.rows.pop()
        for number, row in enumerate(rows, len(self.rows) + 1):
            typed = (days_text(row.days), clock(row.start), clock(row.end), str(row.penalty or ""))
            data = {
                f"row{number}-{name}": text for name, text in zip(_RowForm.base_fields, typed, strict=False)
            }
            self.rows.append(_RowForm(self.term, data, number))
        self._end_with_a_blank()

    def _end_with_a_blank(self) -> None:
        if not self.rows or (self.rows[-1].is_wanted and len(self.rows) < _MOST_ROWS):
            self.rows.append(_RowForm(self.term, {}, len(self.rows) + 1))

    def add_run(self, run: RunForm) -> bool:
        """Without the rows that it has already. Otherwise `run` says why not."""
        if not run.is_valid():
            return False
        valid = (form.row for form in self.rows if form.is_wanted and form.is_valid())
        known = {row[:3] for row in (*self.elsewhere, *valid)}
        new = [row for row in run.rows if row[:3] not in known]
        if len(self.rows) + len(new) > _MOST_ROWS:
            text = _("The list holds %(limit)s times at once. Add fewer, save, and then add the rest.")
            run.add_error(None, text % {"limit": _MOST_ROWS})
            return False
        self.show(new)
        return True

    def clean_code(self) -> str:
        code = self.cleaned_data["code"]
        others = self.term.patterns.exclude(pk=self.instance.pk)
        # A pair that an import brought must not stand in the way of other changes.
        if code != self.instance.code and (fault := name_fault(code, others)):
            raise forms.ValidationError(fault)
        return code

    def clean(self) -> None:
        super().clean()
        wanted = [form for form in self.rows if form.is_wanted]
        found = {row[:3]: row for row in self.elsewhere}
        for form in (form for form in wanted if form.is_valid()):
            if form.row[:3] in found:
                form.add_error(None, gettext("%(time)s is in the list twice.") % {"time": row_text(form.row)})
            found[form.row[:3]] = form.row
        for form in wanted:
            for fault in form.faults:
                self.add_error(None, _("Row %(number)s: %(fault)s") % {"number": form.number, "fault": fault})
        if not (found or wanted):
            self.add_error(None, _("A pattern needs at least one time."))
        set_rows(self.instance, found.values())

    def store(self, user: User) -> None:
        with self.asking():
            save_pattern(self.instance, user, self.cleaned_data["seen"], self.cleaned_data["agreed"])

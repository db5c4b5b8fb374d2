"""The weeks in which a course meets: one of the usual choices or a typed list, and the dates they mean."""

from datetime import date, timedelta
from itertools import groupby
from typing import Any

from django import forms
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from scheduling.exchange.data import NAME_LENGTH
from scheduling.exchange.weeks import read_weeks
from scheduling.models import Term
from scheduling.wording.names import error_text, weeks_name
from solver.errors import InputError
from solver.weeks import EITHER, EVEN, ODD, monday_of, parse_weeks, week_count, week_numbers

LIST = "list"
# For a form in which blank means that nothing changes.
ALL = "all"


def weeks_fields(term: Term, unchanged: str = "") -> dict[str, forms.Field]:
    choices = [("", unchanged)] if unchanged else []
    choices += [(ALL if unchanged else "", _("Every week")), *_usual(term).items(), (LIST, _("These weeks…"))]
    return {
        # Any text is read: a half stays the weeks that its label named, though the term's dates change.
        "weeks_choice": forms.CharField(
            label=_("Weeks"), widget=forms.Select(choices=choices), max_length=NAME_LENGTH, required=False
        ),
        "weeks_list": forms.CharField(
            label=_("List of weeks"),
            max_length=NAME_LENGTH,
            required=False,
            help_text=_("For example, 1-4, 6, 9-12."),
        ),
    }


def weeks_initial(term: Term, weeks: str) -> dict[str, str]:
    if not weeks or weeks in _usual(term):
        return {"weeks_choice": weeks}
    return {"weeks_choice": LIST, "weeks_list": weeks}


def clean_weeks(form: forms.BaseForm, term: Term) -> str | None:
    """As a course stores them. None if the form has an error instead."""
    name = weeks_field_of(form)
    if (text := form.cleaned_data.get(name)) is None:
        return None
    if name == "weeks_list" and not text:
        form.add_error(name, _("Say in which weeks it meets."))
        return None
    try:
        return read_weeks(text, _count(term))
    except InputError as error:
        form.add_error(name, error_text(error))
        return None


def weeks_field_of(form: forms.BaseForm) -> str:
    """The one that says which weeks."""
    return "weeks_list" if form["weeks_choice"].value() == LIST else "weeks_choice"


def dates_text(form: forms.BaseForm, term: Term) -> str:
    """Of the weeks that the form holds; for all of them, or for none that can be read, the term's."""
    first, last, count = term.first_day, term.last_day, _count(term)
    if not (first and last and count):
        return _("The term has no dates yet. Week 1 will be the one of its first day.")
    try:
        choices = parse_weeks(read_weeks(str(form[weeks_field_of(form)].value() or "")[:NAME_LENGTH], count))
    except InputError:
        choices = ()
    if not choices:
        text = _("The term runs from week 1, on %(first)s, to week %(count)s, on %(last)s.")
        return text % {"first": _day(first), "last": _day(last), "count": count}

    def days_of(number: int) -> list[date]:
        week = [monday_of(first, number) + timedelta(day) for day in range(7)]
        inside = [day for day in week if first <= day <= last]
        return [day for day in inside if day.weekday() in term.days] or inside

    def dates(numbers: list[int]) -> str:
        runs = [[n for _at, n in run] for _gap, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
        if len(runs) == len(numbers) > 1:
            return _("from each of %(days)s") % {"days": ", ".join(_day(days_of(n)[0]) for n in numbers)}
        return ", ".join(f"{_day(days_of(run[0])[0])} – {_day(days_of(run[-1])[-1])}" for run in runs)

    return " ".join(f"{capfirst(weeks_name(c.text))}: {dates(week_numbers(c.mask, count))}." for c in choices)


def _usual(term: Term) -> dict[str, Any]:
    usual = {ODD: _("Odd weeks"), EVEN: _("Even weeks"), EITHER: _("Odd or even, as suits")}
    if (count := _count(term) or 0) < 2:
        return usual
    halves = {"first half": _("First half (%(weeks)s)"), "second half": _("Second half (%(weeks)s)")}
    try:
        weeks = {read_weeks(half, count): label for half, label in halves.items()}
    except InputError:
        # The term is longer than weeks can be named.
        return usual
    return {text: label % {"weeks": weeks_name(text)} for text, label in weeks.items()} | usual


def _count(term: Term) -> int | None:
    return week_count(term.first_day, term.last_day) if term.first_day and term.last_day else None


def _day(day: date) -> str:
    return date_format(day, "SHORT_DAY_FORMAT")

"""Lengths that are typed as hours and minutes, and clean to periods."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from scheduling.exchange.blocks import USUAL_MINUTES
from scheduling.forms.course_fields import MAX_BLOCKS
from scheduling.wording._lengths import blocks_text, hours_text, in_whole_hours, is_even, minutes_name
from solver.problem import MAX_DAYS, MAX_PERIODS, Week

_WHOLE = "([0-9]{1,4})"
_NUMBER = "([0-9]{0,4}[.,][0-9]{1,4}|[0-9]{1,4})"
_HOURS = r"(?:h|hs|hrs?|hours?|horas?)\.?"
_MINUTES = r"(?:m|mins?|minutes?|minutos?|'|’)\.?"
_COUNTS = {
    "lectures": r"\+?[0-9]{1,3}(\.0*)?",
    # With both signs, as in 1,5+1,5, the comma is a decimal point.
    "blocks": r"\+*([0-9]{1,2}(,?\s[+\s]*|\+[+\s]*|$))+|([0-9]{1,2}([,\s]+|$))+",
}


def in_hours(data: Any, week: Week) -> Any:
    """A program's whole numbers count periods. Our pages send `in_hours` to say that theirs do not."""
    if data is None or "in_hours" in data:
        return data
    data = data.copy()
    for name, counts in _COUNTS.items():
        if re.fullmatch(counts, text := str(data.get(name, "")).strip()):
            data[name] = blocks_text(week, map(int, re.findall("[0-9]+", text.partition(".")[0])))
    return data


def notations(week: Week) -> list[tuple[str, tuple[int, ...]]]:
    """Each with the minutes that its numbers count. static/js/course.js reads by this list too."""
    return [
        (f"{_NUMBER} ?(?:{_HOURS})?", (60,)),
        (f"{_NUMBER} ?{_MINUTES}", (1,)),
        (f"{_WHOLE} ?(?::|{_HOURS}) ?([0-5][0-9]) ?(?:{_HOURS})?", (60, 1)),
        (f"{_WHOLE} ?(?::|{_HOURS}) ?(?:and |y )?([0-5]?[0-9]) ?{_MINUTES}", (60, 1)),
        (f"{_WHOLE} ?per[ií]odo?s?", (week.usual_minutes,)),
    ]


def usual_blocks(week: Week) -> str:
    """An example that the term's periods can hold."""
    return blocks_text(week, [max(1, USUAL_MINUTES // week.usual_minutes)] * 2)


def _minutes(week: Week, text: str) -> Fraction | None:
    for notation, units in notations(week):
        if found := re.fullmatch(notation, text.lower()):
            numbers = (Fraction(number.replace(",", ".")) for number in found.groups())
            return sum((number * unit for number, unit in zip(numbers, units, strict=True)), Fraction())
    return None


def _periods(week: Week, text: str, most: int, how: str) -> int:
    """`how` says what to write, for text that is no length."""
    if not (minutes := _minutes(week, text)):
        raise forms.ValidationError(how)
    periods, values = minutes / week.usual_minutes, {"typed": text}
    if text.isdigit() and int(text) > 24 and periods > most:
        raise forms.ValidationError(_("A number alone is hours. For minutes, write %(typed)s min.") % values)
    # 50 hours fill whole periods of 50 minutes, but nobody means them.
    if text.isdigit() and int(text) > 24 and not in_whole_hours(week):
        raise forms.ValidationError(
            _("Is that minutes or hours? Write %(typed)s min or %(typed)s h.") % values
        )
    if periods > most:
        values["most"] = minutes_name(most * week.usual_minutes)
        raise forms.ValidationError(_("“%(typed)s” is too long. The most is %(most)s.") % values)
    if periods.denominator > 1:
        nearest = [hours_text(week, count) for count in (int(periods), int(periods) + 1) if count]
        values["period"] = minutes_name(week.usual_minutes)
        values["nearest"] = (
            _("%(one)s or %(other)s") % {"one": nearest[0], "other": nearest[1]}
            if nearest[1:]
            else nearest[0]
        )
        advice = _(
            "Periods of %(period)s do not add up to “%(typed)s”. Write %(nearest)s. For that exact length, "
            "choose a pattern that has it, or have an admin add one or shorten the term's periods."
        )
        raise forms.ValidationError(advice % values)
    return int(periods)


class HoursField(forms.CharField):
    """Those of a week."""

    def __init__(self, week: Week) -> None:
        self.week, about = week, ""
        if not is_even(week):
            about = _("Periods differ in length. Here each counts as %(period)s, wherever it falls.")
        elif not in_whole_hours(week):
            about = _("A period lasts %(period)s.")
        help_text = about % {"period": minutes_name(week.usual_minutes)}
        super().__init__(label=_("Hours a week"), required=False, help_text=help_text)

    def clean(self, value: Any) -> int | None:
        how = _("Write a length of time, such as 3, 4:30 or 90 min.")
        text = super().clean(value)
        return _periods(self.week, text, MAX_DAYS * MAX_PERIODS, how) if text else None


class LengthsField(forms.CharField):
    """Cleans 1:30+1:30 to the periods of each block. `exact` has those of a pattern's lengths in minutes."""

    def __init__(self, week: Week, help_text: str) -> None:
        super().__init__(label=_("Blocks"), required=False, help_text=help_text)
        self.week = week
        self.exact: Mapping[Fraction | int | None, int] = {}

    def clean(self, value: Any) -> list[int]:
        parts = [text for part in super().clean(value).split("+") if (text := part.strip())]
        if len(parts) > MAX_BLOCKS:
            raise forms.ValidationError(_("A course has at most %(most)s blocks.") % {"most": MAX_BLOCKS})
        return [self._length(part) for part in parts]

    def _length(self, text: str) -> int:
        how = _("Write the length of each block, such as 2, 1:30 or 90 min, with + between them.")
        try:
            return _periods(self.week, text, MAX_PERIODS, how)
        except forms.ValidationError as error:
            if length := self.exact.get(_minutes(self.week, text)):
                return length
            if re.fullmatch(r"[1-4](, ?[1-4])+", text):
                advice = _("Write + between blocks: %(blocks)s.") % {"blocks": re.sub(", ?", "+", text)}
                raise forms.ValidationError(advice) from error
            raise

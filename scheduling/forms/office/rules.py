"""The weights and limits of the soft rules."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext

from accounts.models import User
from scheduling.exchange.usual import NEW_TERM_RULES
from scheduling.forms.base import EditForm
from scheduling.forms.office.fields import ClockField
from scheduling.models import Term
from scheduling.wording.names import RULE_NAMES, RULE_UNITS, error_text
from solver.errors import InputError
from solver.rules import MEASURES, SETTINGS, SOFT, SWITCHES, TIME, TOPICS, Rule


class Row(NamedTuple):
    weight: forms.BoundField
    settings: list[forms.BoundField]
    usual: int


class RulesForm(EditForm):
    class Meta:
        model = Term
        fields: list[str] = []

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial.update(asdict(self.instance.get_rules()))
        self.fields |= {name: _field(name) for name in MEASURES}
        # A page that was opened before a rule came leaves it as it is.
        for name in (*SOFT, *(name for name, setting in SETTINGS.items() if setting.rule is Rule.PREFERENCE)):
            self.fields[name].required = not self.is_bound or self.add_prefix(name) in self.data
        if not any(row.penalty for pattern in self.instance.patterns.all() for row in pattern.get_rows()):
            self.fields[Rule.PATTERN_PENALTY].widget = forms.HiddenInput()

    def sections(self) -> list[tuple[str, list[Row]]]:
        rows: dict[str, list[Row]] = {topic: [] for topic in TOPICS}
        for rule, soft in sorted(SOFT.items(), key=lambda item: item[1].place):
            if self[rule.value].is_hidden:
                continue
            settings = [self[name] for name, setting in SETTINGS.items() if setting.rule is rule]
            rows[soft.place[0]].append(Row(self[rule.value], settings, getattr(NEW_TERM_RULES, rule)))
        return [(gettext(topic), rows[topic]) for topic in TOPICS]

    def clean(self) -> None:
        if self.errors:
            return
        try:
            given = {name: value for name in MEASURES if (value := self.cleaned_data[name]) is not None}
            self.rules = replace(self.instance.get_rules(), **given)
        except InputError as error:
            raise forms.ValidationError(error_text(error)) from None

    def store(self, user: User) -> None:
        self.instance.rules = asdict(self.rules)
        super().store(user)


def _field(name: str) -> forms.Field:
    measure = MEASURES[name]
    number = partial(forms.IntegerField, min_value=measure.low, max_value=measure.high)
    if name not in SETTINGS:
        return number(label=RULE_NAMES[Rule(name)], help_text=RULE_UNITS[Rule(name)])
    label = gettext(SETTINGS[name].label)
    if measure in SWITCHES:
        return forms.BooleanField(label=label, required=False)
    return ClockField(label=label) if measure is TIME else number(label=label)

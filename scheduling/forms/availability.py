"""The week grid's form. static/js/availability.js fills `cells` with words such as 0-420-forbidden."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import saving
from scheduling.domain.entry.availability import Cell, cells_of, marks_from
from scheduling.exchange.data import AVOID, FORBIDDEN, Mark
from scheduling.forms.base import VersionedForm
from scheduling.models import Term

CELL = re.compile(rf"([0-6])-([0-9]{{1,4}})-({FORBIDDEN}|{AVOID})")


class AvailabilityForm(VersionedForm):
    cells = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, term: Term, item: Any) -> None:
        super().__init__(data)
        self.week, self.item = term.week, item
        self.painted: dict[Cell, str] = cells_of(self.week, item.get_marks())
        self.initial = {
            "seen": item.version,
            "cells": " ".join(f"{day}-{start}-{level}" for (day, start), level in self.painted.items()),
        }

    def clean(self) -> None:
        words = self.cleaned_data.get("cells", "").split()
        starts = {period.start for period in self.week.periods}
        read = [(int(m[1]), int(m[2]), m[3]) for word in words if (m := CELL.fullmatch(word))]
        known = [cell for cell in read if cell[0] in self.week.days and cell[1] in starts]
        self.painted = {(day, start): level for day, start, level in known}
        if len(known) < len(words):
            raise forms.ValidationError(
                _("The term's week changed while you were painting. Check the grid and save again.")
            )

    def marks(self) -> tuple[Mark, ...]:
        return marks_from(self.week, self.painted, self.item.get_marks())

    def store(self, user: User) -> None:
        self.item.marks = self.marks()
        saving.save(self.item, user, version=self.cleaned_data["seen"])

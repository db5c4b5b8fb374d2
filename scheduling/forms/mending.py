"""Mending a cell, or skipping a row, in the preview of an import."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _

from scheduling.domain.importing.plans import ImportPlan
from scheduling.exchange.bad_rows import BadRow, bad_rows
from scheduling.exchange.tabular._as_written import as_written
from scheduling.exchange.tabular.faults import Fault
from scheduling.exchange.tabular.tables import Answers, Table

# Django takes at most 1,000 fields in a request. The next rows are shown when these are settled.
_SHOWN_ROWS = 25
_SHOWN_CELLS = 4
_LONGEST = 2000


class _ShownRow(NamedTuple):
    text: str
    faults: list[Fault]
    cells: list[forms.BoundField]
    skip: forms.BoundField


class MendingForm(forms.Form):
    """It lies below the form of answers, and is sent with it."""

    def __init__(self, plan: ImportPlan, data: Any = None) -> None:
        super().__init__(data)
        self._answers, self._tables = plan.answers, plan.source.tables
        self._cells: dict[str, tuple[str, int, int]] = {}
        self._rows: dict[str, BadRow] = {}
        self.bad = bad_rows(plan.source, plan.reading)
        self.open = [self._show(row) for row in self.bad[:_SHOWN_ROWS]]
        shown = {(row.table.sheet.label, row.number) for row in self.bad[:_SHOWN_ROWS]}
        self.other_faults = [fault for fault in plan.reading.faults if (fault.sheet, fault.row) not in shown]
        settled = [row for row in self._settled() if (row.table.sheet.label, row.number) not in shown]
        self.settled = [self._show(row) for row in islice(settled, _SHOWN_ROWS)]
        self.settled_count = len(settled)

    def _settled(self) -> Iterator[BadRow]:
        for table in self._tables:
            label = table.sheet.label
            mended = {number for number, _at, _text in self._answers.mended.get(label, ())}
            for number in sorted(mended | table.skipped):
                reason = self._answers.skipped.get(label, {}).get(str(number))
                yield BadRow(table, number, [Fault(reason, label, number)] if reason else [])

    def _show(self, row: BadRow) -> _ShownRow:
        table, number = row.table, row.number
        label, sheet = table.sheet.label, as_written(table).sheet
        name = f"{next(at for at, other in enumerate(self._tables) if other is table)}-{number}"
        mended = {at for mine, at, _text in self._answers.mended.get(label, ()) if mine == number}
        cells = []
        for at in sorted({*row.cells[:_SHOWN_CELLS], *mended}):
            self.fields[f"cell-{name}-{at}"] = _cell_field(table, at, sheet.cell(number, at))
            self._cells[f"cell-{name}-{at}"] = label, number, at
            cells.append(self[f"cell-{name}-{at}"])
        self.fields[f"skip-{name}"] = forms.BooleanField(
            label=_("Skip this row"),
            required=False,
            initial=number in table.skipped,
            widget=forms.CheckboxInput({"form": "answers"}),
        )
        self._rows[f"skip-{name}"] = row
        faults = row.faults or [Fault(_("Mended here."), label, number)]
        return _ShownRow(
            " · ".join(filter(None, sheet.row(number)))[:300], faults, cells, self[f"skip-{name}"]
        )

    def updated(self, answers: Answers) -> Answers:
        mended, skipped = deepcopy(answers.mended), deepcopy(answers.skipped)
        for name in self.changed_data:
            given = self.cleaned_data[name]
            if name in self._rows:
                row = self._rows[name]
                reasons = skipped.setdefault(row.table.sheet.label, {})
                reasons.pop(str(row.number), None)
                if given:
                    reasons[str(row.number)] = row.reason or _("You chose to skip it.")
            # A page from before the last answer may not have the field.
            elif name in self.data:
                label, number, at = self._cells[name]
                others = [cell for cell in mended.get(label, ()) if tuple(cell[:2]) != (number, at)]
                mended[label] = [*others, (number, at, given.replace("\r\n", "\n"))]
        return replace(answers, mended=mended, skipped={k: rows for k, rows in skipped.items() if rows})


class _CellField(forms.CharField):
    def has_changed(self, initial: Any, data: Any) -> bool:
        """A browser sends its own line breaks."""
        return (initial or "").splitlines() != (data or "").strip().splitlines()


def _cell_field(table: Table, at: int, text: str) -> forms.CharField:
    attrs = {"form": "answers", "autocomplete": "off"}
    lines = len(text.splitlines())
    return _CellField(
        label=as_written(table).column_name(at),
        initial=text[:_LONGEST].strip(),
        required=False,
        max_length=2 * _LONGEST,
        widget=forms.Textarea(attrs | {"rows": min(lines, 6)}) if lines > 1 else forms.TextInput(attrs),
    )

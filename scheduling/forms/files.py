"""Choosing files, answering what they leave open, and mapping their columns by hand."""

import hashlib
from dataclasses import replace
from itertools import islice
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from scheduling.domain.gc_pause import collector_paused
from scheduling.domain.importing.plans import ImportPlan
from scheduling.exchange.data import MAX_SEATS, NAME_LENGTH
from scheduling.exchange.fet import dropped_warning
from scheduling.exchange.questions import Question
from scheduling.exchange.reading import WHOLE_TERM_SUFFIXES, open_files
from scheduling.exchange.sources.files import TABLE_SUFFIXES
from scheduling.exchange.sources.sheet import File, check_size
from scheduling.exchange.tabular.days import M_MEANINGS
from scheduling.exchange.tabular.schema import HEADER_ROWS, SCHEMAS
from scheduling.exchange.tabular.tables import Answers, Table
from scheduling.exchange.tabular.titles import title
from scheduling.forms.office.fields import DayField, ZoneField
from scheduling.models import Term
from scheduling.wording.names import day_name, error_text
from solver.errors import InputError

# Django takes at most 1,000 fields in a request.
ASKED_ROOMS = 600
_ASKED_SHARED = 200
SAMPLES = 3
_RADIOS = 5
_FIRST_ROWS = 5
_CALENDAR = ("first_day", "last_day", "time_zone")


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return [forms.FileField.clean(self, item) for item in data or ()]


class UploadForm(forms.Form):
    files = FilesField(  # type: ignore[assignment]
        label=gettext_lazy("Files"),
        required=False,
        allow_empty_file=True,
        help_text=gettext_lazy(
            "A workbook (xlsx, xls, ods), CSV files or a zip of them, or a FET or ITC file."
        ),
        widget=FilesInput({"accept": ",".join((*TABLE_SUFFIXES, ".zip", *WHOLE_TERM_SUFFIXES))}),
    )
    pasted = forms.CharField(
        label=gettext_lazy("Or paste cells from a spreadsheet"),
        required=False,
        strip=False,
        help_text=gettext_lazy("Copy them together with their header row."),
        widget=forms.Textarea({"rows": 4, "wrap": "off", "spellcheck": "false"}),
    )

    def clean(self) -> None:
        if self.errors:
            return
        uploaded, pasted = self.cleaned_data["files"], self.cleaned_data["pasted"]
        try:
            check_size(", ".join(file.name for file in uploaded[:3]), sum(file.size for file in uploaded))
            self.contents = [File(file.name, file.read()) for file in uploaded]
            if pasted.strip():
                self.contents.append(File(_("Pasted cells"), pasted.encode(errors="replace")))
            if not self.contents:
                raise forms.ValidationError(_("Choose a file, or paste some cells."))
            names = [file.name for file in self.contents]
            if len(set(names)) < len(names):
                raise forms.ValidationError(_("Two of these files have the same name."))
            with collector_paused():
                self.source = open_files(self.contents, "", Answers())
        except InputError as error:
            raise forms.ValidationError(error_text(error)) from error


class AnswersForm(forms.Form):
    """It has a field for each thing that these files leave open, and may have none."""

    def __init__(self, plan: ImportPlan, data: Any = None) -> None:
        super().__init__(data)
        self.answers = answers = plan.answers
        self._reading = reading = plan.reading
        if plan.term is None:
            self.fields["name"] = forms.CharField(
                label=_("Name of the term"), max_length=NAME_LENGTH, initial=reading.data.name
            )
            for end in ("first_day", "last_day"):
                day = getattr(reading.data, end)
                self.fields[end] = DayField(label=title(end), required=False, initial=day)
            zone = reading.data.time_zone if reading.names_zone else Term.usual_zone()
            self.fields["time_zone"] = ZoneField(required=False, initial=zone)
        if reading.asks_m or answers.m is not None:
            self.fields["m"] = forms.TypedChoiceField(
                label=_("Which day is “M” in these files?"),
                choices=[(day, day_name(day)) for day in M_MEANINGS],
                coerce=int,
                empty_value=None,
                required=False,
                initial=answers.m,
                widget=forms.RadioSelect,
            )
        self._questions = {_field_name(question): question for question in reading.questions}
        for name, question in sorted(self._questions.items(), key=lambda item: not item[1].is_needed):
            self.fields[name] = forms.ChoiceField(
                label=question.text,
                choices=list(question.choices.items()),
                required=False,
                initial=question.chosen,
                widget=forms.RadioSelect if len(question.choices) <= _RADIOS else forms.Select,
            )
        if plan.user and plan.user.is_admin and any(table.name == "draft" for table in plan.source.tables):
            self.fields["draft"] = forms.BooleanField(
                label=_("Put these times and rooms in the draft"), required=False, initial=answers.draft
            )
        if plan.user and plan.user.is_admin and reading.asks_shared:
            self.fields["shared"] = forms.MultipleChoiceField(
                label=_("Which of these are shared rooms?"),
                help_text=_(
                    "A virtual room or a field holds any number of classes at once. "
                    "No other class is sent there."
                ),
                choices=[
                    (
                        room,
                        _("%(room)s: up to %(count)s classes at once") % {"room": room, "count": most}
                        if most
                        else room,
                    )
                    for room, most in sorted(reading.asks_shared.items())[:_ASKED_SHARED]
                ],
                required=False,
                initial=answers.shared,
                widget=forms.CheckboxSelectMultiple,
            )
        if plan.source.dropped:
            self.fields["without"] = forms.BooleanField(
                label=_("Import without the hard constraints that are left out"),
                help_text=dropped_warning(plan.source.dropped),
                required=False,
            )
        self.rooms = sorted(reading.asks_capacity)[:ASKED_ROOMS]
        if self.rooms:
            self.fields["capacity"] = _seats(_("Seats in each room"), answers.capacity)
            self.fields["capacity"].help_text = _("The files give none. Give any room its own number below.")
        for room in self.rooms:
            field = self.fields[f"seats-{room.encode().hex()}"] = _seats(room, answers.capacities.get(room))
            if largest := reading.asks_capacity[room]:
                field.help_text = _("Largest class: %(students)s") % {"students": largest}

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        if first and last and last < first:
            self.add_error("last_day", _("The last day is before the first."))
        if "without" in self.fields and "import" in self.data and not self.cleaned_data["without"]:
            self.add_error("without", _("Tick this to go on, or choose another file."))

    def general(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.startswith(("seats-", "choice-"))]

    def questions(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in self._questions]

    @property
    def changes_preview(self) -> bool:
        """What is answered about the term itself, or declining the draft, needs no second look."""
        return bool(set(self.changed_data) - {"name", "draft", "without", *_CALENDAR})

    def seats(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("seats-")]

    def updated(self) -> Answers:
        given = self.cleaned_data
        seats = {room: given[field.name] for room, field in zip(self.rooms, self.seats(), strict=True)}
        known = {
            room: count for room, count in (self.answers.capacities | seats).items() if count is not None
        }
        changed = {name: given[name] for name in self.changed_data if not name.startswith("seats-")}
        changed.pop("without", None)
        chosen = {q.key: choice for name, q in self._questions.items() if (choice := changed.pop(name, ""))}
        changed["choices"] = self.answers.choices | chosen
        # Days that were left as offered are no answer: matching a column may yet bring others.
        for end in ("first_day", "last_day"):
            if end in changed:
                changed[end] = str(given[end] or "") if end in self.data else getattr(self.answers, end)
        if zone := given.get("time_zone"):
            is_read = self._reading.names_zone and zone == self._reading.data.time_zone
            changed["time_zone"] = self.answers.time_zone if is_read else zone
        return replace(self.answers, capacities=known, **changed)


def _field_name(question: Question) -> str:
    return f"choice-{hashlib.sha256(question.key.encode()).hexdigest()[:12]}"


def _seats(label: str, initial: int | None) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=0, max_value=MAX_SEATS, required=False, initial=initial)


class SheetForm(forms.Form):
    """Which table a sheet is and where its header is. The columns to choose from follow from those."""

    def __init__(self, table: Table, data: Any = None) -> None:
        super().__init__(data)
        self.table, sheet = table, table.sheet
        self.fields["table"] = forms.ChoiceField(
            label=_("This sheet holds"),
            choices=[("", _("Nothing to import")), *((name, str(s.title)) for name, s in SCHEMAS.items())],
            required=False,
            initial=table.name,
        )
        tops = zip(sheet.numbers[:HEADER_ROWS], sheet.rows, strict=False)
        rows = [(n, f"{n}: {', '.join(filter(None, cells))[:60]}") for n, cells in tops if n]
        self.fields["header"] = forms.TypedChoiceField(
            label=_("Header row"),
            choices=[*rows, (0, _("There is none"))],
            coerce=int,
            initial=sheet.numbers[table.top],
        )
        if table.schema:
            choices = [
                ("", _("Leave out")),
                *((column, title(column, table.name)) for column in table.schema.columns),
            ]
            meanings = {at: column for column, at in table.columns.items()}
            samples = [cells for _number, cells in islice(table.body(), 50)]
            for at in range(len(table.headers)):
                seen = dict.fromkeys(cells[at][:40] for cells in samples if cells[at:] and cells[at])
                self.fields[f"column-{at}"] = forms.ChoiceField(
                    label=table.column_name(at), choices=choices, required=False, initial=meanings.get(at, "")
                )
                self.fields[f"column-{at}"].is_guessed = meanings.get(at) in table.guessed  # type: ignore[attr-defined]
                self.fields[f"column-{at}"].samples = list(seen)[:SAMPLES]  # type: ignore[attr-defined]

    def columns(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("column-")]

    def first_rows(self) -> list[tuple[int, tuple[str, ...]]]:
        """From the header on, all equally wide."""
        sheet, shown = self.table.sheet, slice(self.table.top, self.table.top + _FIRST_ROWS + 1)
        width = max(map(len, sheet.rows[shown]))
        rows = zip(sheet.numbers[shown], sheet.rows[shown], strict=True)
        return [(number, (*cells, *[""] * (width - len(cells)))) for number, cells in rows if number]

    def letters(self) -> list[str]:
        return [
            self.table.letters(at) for _number, cells in self.first_rows()[:1] for at in range(len(cells))
        ]

    @property
    def reshaped(self) -> bool:
        return bool({"table", "header"} & set(self.changed_data))

    def clean(self) -> None:
        if self.errors or self.reshaped:
            return
        taken = set()
        for field in self.columns():
            if (column := self.cleaned_data[field.name]) and column in taken:
                self.add_error(
                    field.name,
                    _("Another column is already “%(name)s”.") % {"name": title(column, self.table.name)},
                )
            taken.add(column)

    def update(self, answers: Answers) -> None:
        label, given = self.table.sheet.label, self.cleaned_data
        answers.tables[label] = given["table"]
        answers.columns.pop(label, None)
        answers.header_rows.pop(label, None)
        if self.table.schema or "header" in self.changed_data:
            answers.header_rows[label] = given["header"]
        if not self.reshaped:
            chosen = enumerate(given[field.name] for field in self.columns())
            answers.columns[label] = {column: at for at, column in chosen if column}

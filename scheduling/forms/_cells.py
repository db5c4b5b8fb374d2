"""Saving cells of a list: the row's own form is filled in as stored, but for what was typed, and sent."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from difflib import get_close_matches
from html import unescape
from typing import Any, NamedTuple

from django.db.models import Case, When
from django.http import QueryDict
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.search import fold
from scheduling.domain import duplicates
from scheduling.exchange.data import CODE_LENGTH
from scheduling.exchange.tabular.cells import is_nobody
from scheduling.forms._cell_texts import COLUMNS, labels_of, names_in
from scheduling.forms._naming import OTHER, in_full, named
from scheduling.forms.attendees import GroupForm, ProfessorForm
from scheduling.forms.base import EditForm, one_line
from scheduling.forms.courses import CourseForm
from scheduling.forms.office.campus import RoomForm, known
from scheduling.forms.picker import MAX_CHOSEN, NEW
from scheduling.wording.notes import listed

_FORMS: dict[str, Any] = {
    "course": CourseForm,
    "professor": ProfessorForm,
    "group": GroupForm,
    "room": lambda data, _user, room: RoomForm(data, instance=room),
}
_COLUMN_OF = {"blocks": "pattern", "lectures": "pattern", "new_features": "features", "new_space": "space"}
_DIFFERS = "differs:"
_OFFERED = 3
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([,. ][0-9]{3})+")
# How alike two room types must be for the new one to be taken for a slip.
_ALIKE = 0.8


class Refusal(NamedTuple):
    """One with `answers` is a question: sent again with those, the cell is saved. `yes` labels that.

    `instead` has other texts for the cell, each after its label.
    """

    why: str
    answers: tuple[str, ...] = ()
    yes: str = ""
    is_conflict: bool = False
    instead: tuple[tuple[str, str], ...] = ()


class _Unreadable(Exception):
    def __init__(self, refusal: Refusal) -> None:
        self.refusal = refusal


def save_cells(
    item: Any, typed: Mapping[str, str], user: User, answers: Collection[str]
) -> tuple[EditForm | None, dict[str, Refusal]]:
    """Returns the form if it saved. A stored row takes the cells that pass; a new one all or none."""
    refused: dict[str, Refusal] = {}
    while left := {column: text for column, text in typed.items() if column not in refused}:
        row = _Row(item, user, answers)
        if not (found := row.fill(left) or row.commit(left)):
            return row.form, refused
        refused |= found
        if item.pk is None:
            break
        if "code" in found:
            # A pasted row with another's code holds that one's data.
            held = Refusal(_("It is not saved, because the row's code was refused."))
            refused = dict.fromkeys(typed, held) | refused
    return None, refused


class _Row:
    def __init__(self, item: Any, user: User, answers: Collection[str]) -> None:
        self.item, self.user, self.answers = item, user, answers
        self.kind, self.term = item._meta.model_name, item.term
        self.form: Any = _FORMS[self.kind](None, user, copy(item))
        self.data = QueryDict("in_hours=1", mutable=True)
        for field in self.form:
            self._set(field.name, field.value())
        if self.kind == "course" and not item.pk:
            self._set("rooms", _offered_rooms(self.form))

    def _set(self, name: str, value: Any) -> None:
        values = value if isinstance(value, list | tuple) else [] if value is None else [value]
        self.data.pop(name, None)
        for each in values:
            self.data.appendlist(name, str(getattr(each, "pk", each)))

    def fill(self, typed: Mapping[str, str]) -> dict[str, Refusal]:
        refused = {}
        for column, text in typed.items():
            try:
                for name, value in self._values(column, text).items():
                    if name not in self.form.fields or self.form.fields[name].disabled:
                        raise _Unreadable(Refusal(_("You cannot change this.")))
                    self._set(name, value)
            except _Unreadable as error:
                refused[column] = error.refusal
        return refused

    def commit(self, typed: Mapping[str, str]) -> dict[str, Refusal]:
        self._set("differs", [a.removeprefix(_DIFFERS) for a in self.answers if a.startswith(_DIFFERS)][-1:])
        form = self.form = _FORMS[self.kind](self.data, self.user, copy(self.item))
        if self.kind == "course" and self.item.pk and "name" not in typed:
            # Or a blank one would be filled in from the subject.
            form.fields["name"].disabled = True
        if form.commit(self.user):
            return {}
        beside, others = {}, []
        for name, errors in form.errors.items():
            why = " ".join(unescape(strip_tags(e)) if isinstance(e, SafeString) else str(e) for e in errors)
            column = _COLUMN_OF.get(name, name)
            if column in (typed if self.item.pk else COLUMNS[self.kind]):
                beside[column] = Refusal(why)
            else:
                label = name in form.fields and form.fields[name].label
                others.append(f"{label}: {why}" if label else why)
        refusal = Refusal(" ".join(others))
        if tick := form.fields.get("differs"):
            refusal = Refusal(refusal.why, (_DIFFERS + tick.widget.attrs["value"],), str(tick.label))
        return beside or dict.fromkeys(typed, refusal)

    def _values(self, column: str, text: str) -> dict[str, Any]:
        """By the form's fields."""
        if column in ("professors", "groups"):
            return {column: self._people(column, text)}
        if column == "pattern":
            # The hours follow from the blocks.
            return {"blocks": text, "lectures": None}
        if column == "features":
            return {"features": None, "new_features": text}
        if column == "space":
            return self._space(one_line(text))
        if column == "faculty":
            return self._faculty(one_line(text))
        if column == "type":
            self._check_type(one_line(text))
        if column in ("students", "capacity") and _THOUSANDS.fullmatch(number := one_line(text)):
            return {column: re.sub("[^0-9]", "", number)}
        return {column: text}

    def _check_type(self, text: str) -> None:
        """A slip in a room's type would shut out every course that asks for it."""
        types = {fold(name): name for name in known(self.term, "type")}
        near = [types[name] for name in get_close_matches(fold(text), types, cutoff=_ALIKE)]
        if near and fold(text) not in types and (answer := f"{OTHER}type:{text}") not in self.answers:
            why = _("No room has the type “%(text)s”.") % {"text": text}
            instead = tuple((_use(name), name) for name in near)
            raise _Unreadable(
                Refusal(f"{why} {_looks_like(near)}", (answer,), _("Add as new"), instead=instead)
            )

    def _faculty(self, text: str) -> dict[str, Any]:
        field = self.form.fields.get("faculty")
        if field is None or field.disabled or not text:
            return {"faculty": ""}
        if found := _called(field.queryset, text):
            return {"faculty": found}
        why = _("“%(text)s” is not one of the faculties that you can choose: %(names)s.")
        raise _Unreadable(Refusal(why % {"text": text, "names": listed(map(str, field.queryset))}))

    def _space(self, text: str) -> dict[str, Any]:
        spaces = list(self.term.spaces.all())
        if found := _called(spaces, text):
            return {"space": found}
        if text and spaces and (answer := f"{NEW}space:{text}") not in self.answers:
            why = _("There is no space called “%(text)s”. A course gets only rooms of its own space.")
            raise _Unreadable(Refusal(why % {"text": text}, (answer,), _("Add as new")))
        return {"new_space": text} | ({"space": None} if spaces else {})

    def _people(self, column: str, text: str) -> list[Any]:
        """As the picker would send them. Nobody is added unasked, since a slip would make a person."""
        kind, keys, questions = column.removesuffix("s"), [], {}
        own = list(getattr(self.item, column).all()) if self.item.pk else []
        whole = [name for row in own for name in (in_full(row), row.name, row.code)]
        shown = {label: row for row, label in labels_of(self.term, column, own).items()}
        names = names_in(text, whole)[: MAX_CHOSEN + 1]
        instead: tuple[tuple[str, str], ...] = ()
        for name, rows in self._found(kind, names, shown):
            if len(rows) > 1:
                why = _("“%(text)s” could be %(names)s. Write the one that you mean, with its code.")
                why %= {"text": name, "names": listed(map(in_full, rows))}
                raise _Unreadable(Refusal(why, instead=_in_place_of(name, names, rows)))
            if rows:
                keys.append(rows[0])
            elif kind == "professor" and is_nobody(name):
                # The form says why not.
                keys.append(NEW + name)
            else:
                near = self._near(kind, name)
                keys.append(key := (OTHER if near else NEW) + name)
                # It names those that were shown, so it answers for no other.
                if (answer := f"{key}:{kind}:{[row.pk for row in near]}") not in self.answers:
                    questions[answer] = _unknown(kind, name, near)
                    instead = instead or _in_place_of(name, names, near)
        if questions:
            why = " ".join(questions.values())
            raise _Unreadable(Refusal(why, tuple(questions), _("Add as new"), instead=instead))
        return keys

    def _found(
        self, kind: str, names: list[str], shown: Mapping[str, Any]
    ) -> Iterator[tuple[str, list[Any]]]:
        """What the cell has `shown` keeps its meaning. Commas part names only if each is somebody's."""

        def rows_for(name: str) -> list[Any]:
            return [shown[name]] if name in shown else named(self.term, kind, name)

        for name in names:
            rows = rows_for(name)
            parts = [] if rows else [part.strip() for part in name.split(",", MAX_CHOSEN) if part.strip()]
            each = [(part, rows_for(part)) for part in parts]
            yield from each if each and all(found for _part, found in each) else [(name, rows)]

    def _near(self, kind: str, name: str) -> list[Any]:
        rows = duplicates.rows_of(self.term, kind)
        twins = duplicates.near_matches(rows.model(term=self.term, code=name[:CODE_LENGTH]), None)
        others = Case(When(faculty=self.item.faculty_id, then=0), default=1)
        return twins or list(rows.filter(search__contains=fold(name)).order_by(others, "code")[:_OFFERED])


def _offered_rooms(form: Any) -> list[str]:
    """The form's guess for a new course. If that is not on offer, another of its space, or else the first."""
    guess, keys = form["rooms"].value() or "", dict(form.fields["rooms"].choices)
    return sorted(keys, key=lambda key: (key != guess, key.partition(":")[0] != guess.partition(":")[0]))[:1]


def _called(rows: Collection[Any], text: str) -> Any:
    alike = [row for row in rows if fold(str(row)) == fold(text)]
    return alike[0] if len(alike) == 1 else next((row for row in alike if str(row) == text), None)


def _unknown(kind: str, name: str, near: list[Any]) -> str:
    text = (
        _("No professor is called “%(text)s”.")
        if kind == "professor"
        else _("No group is called “%(text)s”.")
    )
    text %= {"text": name}
    return f"{text} {_looks_like(near)}" if near else text


def _looks_like(near: Sequence[Any]) -> str:
    return _("It looks like %(names)s.") % {"names": listed(map(str, near))}


def _use(name: str) -> str:
    return _("Use %(name)s") % {"name": name}


def _in_place_of(name: str, names: Sequence[str], rows: Sequence[Any]) -> tuple[tuple[str, str], ...]:
    """The cell's `names` with each of the rows for this one."""
    labels = map(in_full, rows[:_OFFERED] if name in names else ())
    return tuple(
        (_use(label), "; ".join(label if each == name else each for each in names)) for label in labels
    )

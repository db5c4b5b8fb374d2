"""The fields that the course form and the bulk form share."""

import re
from collections import defaultdict
from itertools import zip_longest
from typing import Any, NamedTuple

from django import forms
from django.core.validators import MaxLengthValidator
from django.db.models import Max
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from scheduling.exchange.data import CODE_LENGTH, NAME_LENGTH
from scheduling.exchange.tabular.cells import is_nobody
from scheduling.forms.base import one_line
from scheduling.forms.picker import PickerField, term_picker
from scheduling.models import Course, Group, Professor, Term
from scheduling.wording.notes import seats_count
from solver.problem import MAX_PERIODS

MAX_STUDENTS = 100_000
MAX_BLOCKS = 100
MAX_LISTINGS = 100
NO_ROOM = "none"


class BlocksField(forms.CharField):
    """Cleans 2+2+1, in periods, to its lengths."""

    def clean(self, value: Any) -> list[int]:
        parts = re.findall(r"[^+,\s]+", super().clean(value))
        if not all(re.fullmatch("[0-9]{1,2}", part) and 1 <= int(part) <= MAX_PERIODS for part in parts):
            text = _("Write the length of each block, from 1 to %(most)s, with + between them: 2+2+1.")
            raise forms.ValidationError(text % {"most": MAX_PERIODS})
        if len(parts) > MAX_BLOCKS:
            raise forms.ValidationError(_("A course has at most %(most)s blocks.") % {"most": MAX_BLOCKS})
        return [int(part) for part in parts]


class Rooms(NamedTuple):
    """A course's space and room type as one choice, since only some pairs have rooms."""

    space: int | None
    type: str = ""

    @property
    def key(self) -> str:
        return NO_ROOM if self.space is None else f"{self.space}:{self.type}"

    @classmethod
    def of(cls, course: Course) -> "Rooms":
        return cls(course.space_id, course.room_type) if course.needs_room else cls(None)

    @classmethod
    def parse(cls, key: str) -> "Rooms":
        space, _colon, room_type = key.partition(":")
        return cls(None) if key == NO_ROOM else cls(int(space), room_type)

    def apply(self, course: Course) -> None:
        course.needs_room = self.space is not None
        if self.space is not None:
            course.space_id, course.room_type = self.space, self.type
        elif course.space_id is None:
            # Even with no room, a course is solved with some instance.
            peers = course.term.spaces.filter(courses__faculty=course.faculty_id)
            course.space = peers.first() or course.term.spaces.all()[0]


def room_choices(term: Term, course: Course | None = None) -> list[tuple[str, str]]:
    """With the `course`'s own choice, even where no room answers to it."""
    seats: dict[int, dict[str, int]] = defaultdict(dict)
    for pk, name, most in term.rooms.values_list("space", "type").annotate(Max("capacity")).order_by("type"):
        seats[pk][name] = most
    choices = []
    for space in term.spaces.all():
        offered = seats[space.pk]
        own = course.room_type if course and course.needs_room and course.space_id == space.pk else None
        if len(offered) != 1 or own == "":
            offered[""] = max(offered.values(), default=0)
        if own:
            offered.setdefault(own, 0)
        choices += [(Rooms(space.pk, name).key, _label(space.code, name, n)) for name, n in offered.items()]
    return [*choices, (NO_ROOM, _("No room needed"))] if choices else []


def _label(space: str, room_type: str, seats: int) -> str:
    text = _("%(type)s, up to %(seats)s (%(space)s)")
    return text % {"type": capfirst(room_type) or _("Any room"), "space": space, "seats": seats_count(seats)}


def rooms_field(choices: list[tuple[str, str]], **options: Any) -> forms.Field:
    return forms.TypedChoiceField(
        label=_("Kind of room"), choices=choices, coerce=Rooms.parse, empty_value=None, **options
    )


def students_field() -> forms.Field:
    return forms.IntegerField(label=_("Students"), min_value=0, max_value=MAX_STUDENTS, required=False)


class TagsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value


def tags_field() -> forms.Field:
    return TagsField(
        label=_("Tags"),
        max_length=2000,
        required=False,
        help_text=_(
            "Such as evening or fieldwork. A limit can count only the courses with a tag. "
            "Separate them with commas."
        ),
    )


def place_field() -> forms.Field:
    return forms.CharField(
        label=_("Place or link"),
        # With `max_length`, a browser would cut a long link short as it is pasted.
        validators=[MaxLengthValidator(NAME_LENGTH)],
        required=False,
        help_text=_(
            "For a course that needs no room. Everybody who reads the timetable sees it, and a public "
            "timetable needs no sign-in. Leave out any passcode, also from the link."
        ),
    )


def pattern_fields(term: Term) -> dict[str, forms.Field]:
    """The choices of the last two depend on the first."""
    return {
        "meeting_pattern": forms.ModelChoiceField(
            term.patterns.all(),
            label=_("Pattern"),
            required=False,
            empty_label=_("No pattern"),
            help_text=_("One of the institution's sets of standard times."),
        ),
        "shape": BlocksField(label=_("Meetings"), widget=forms.Select, required=False),
        "fixed_row": forms.CharField(label=_("Fixed time"), widget=forms.Select, required=False),
        "fixed_row_seen": forms.CharField(widget=forms.HiddenInput, required=False),
    }


def part_fields(term: Term) -> dict[str, forms.Field]:
    return {
        "part_of": term_picker(
            term,
            "course",
            label=_("Part of"),
            required=False,
            help_text=_("A part never overlaps its course, unless it is a second room."),
        ),
        "kind": forms.CharField(
            label=_("Kind"), max_length=NAME_LENGTH, required=False, widget=forms.TextInput({"list": "kinds"})
        ),
        "with_parent": forms.BooleanField(
            label=_("A second room, at the same time as its course"), required=False
        ),
    }


def listing_fields() -> dict[str, forms.Field]:
    """A value for each row, which the template draws."""
    return {
        name: forms.Field(widget=forms.MultipleHiddenInput, required=False)
        for name in ("also_code", "also_name")
    }


def listings(codes: list[str] | None, names: list[str] | None) -> list[list[str]]:
    """As a course stores them."""
    typed = zip_longest(codes or (), names or (), fillvalue="")
    rows = [row for row in ([one_line(code), one_line(name)] for code, name in typed) if any(row)]
    if len(rows) > MAX_LISTINGS:
        raise forms.ValidationError(_("Choose at most %(count)s.") % {"count": MAX_LISTINGS})
    for code, name in rows:
        forms.CharField(max_length=CODE_LENGTH, required=False).clean(code)
        forms.CharField(max_length=NAME_LENGTH, required=False).clean(name)
        if not code:
            raise forms.ValidationError(_("“%(name)s” needs a code.") % {"name": name})
    return rows


def professors_picker(term: Term, **options: Any) -> PickerField:
    return term_picker(
        term,
        "professor",
        many=True,
        required=False,
        create=lambda text: Professor(term=term, code=text, name=text),
        create_label=_("Add “{text}” as a new professor"),
        validators=[_refuse_placeholders],
        **options,
    )


def groups_picker(term: Term, **options: Any) -> PickerField:
    return term_picker(
        term,
        "group",
        many=True,
        required=False,
        create=lambda text: Group(term=term, code=text),
        create_label=_("Add “{text}” as a new group"),
        **options,
    )


def _refuse_placeholders(professors: list[Professor]) -> None:
    """All the courses of a professor called TBA would be kept apart."""
    for professor in professors:
        if professor.pk is None and is_nobody(professor.code):
            text = _("“%(name)s” is not a person. Leave the professors empty until one is known.")
            raise forms.ValidationError(text % {"name": professor.code})

"""The course form."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any

from django import forms
from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.entry.courses import Entry, save_course
from scheduling.domain.entry.outcome import Faulty
from scheduling.domain.entry.parts import copied_parts, parts_to_copy
from scheduling.domain.snapshot import blocks_data
from scheduling.exchange.blocks import Planned, pattern_text, patterns
from scheduling.exchange.data import CODE_LENGTH, BlockData, clock
from scheduling.exchange.tabular import cells
from scheduling.forms import course_fields as shared
from scheduling.forms import course_weeks
from scheduling.forms._lengths import HoursField, LengthsField, in_hours, notations, usual_blocks
from scheduling.forms.base import EditForm
from scheduling.forms.course_patterns import AS_PINNED, Offer
from scheduling.forms.office.fields import parsed
from scheduling.forms.picker import is_key, term_picker
from scheduling.models import Course, Faculty, Term
from scheduling.wording._lengths import hours_text, in_whole_hours, recorded_blocks
from scheduling.wording.names import short_day_name
from scheduling.wording.notes import Note
from solver.problem import MAX_DAYS

# Patterns are sent with the page for up to this many lectures.
PATTERNED = 40
# The fields that a pattern replaces, and those that only a pattern has. A second room has neither.
_OWN_HOURS = ("lectures", "blocks", "fixed")
_OF_PATTERN = ("shape", "fixed_row")
_FOLDS = {
    "times": ("fixed", "fixed_row", "min_days"),
    "weeks": ("weeks_choice", "meeting_pattern"),
    "parts": ("part_of", "kind", "with_parent", "also_code", "also_name"),
    "tags": ("tags",),
}


class CourseForm(EditForm):
    class Meta:
        model = Course
        fields = (
            *("code", "name", "faculty", "subject", "students", "min_days", "professors", "groups"),
            *("part_of", "kind", "with_parent", "meeting_pattern", "place", "tags"),
        )

    def __init__(
        self,
        data: Any,
        user: User,
        course: Course,
        initial: dict[str, Any] | None = None,
        source: Course | None = None,
    ) -> None:
        """`source` is the course of which this is a new section."""
        self.source, self.stored_pattern = source, course.meeting_pattern_id
        self.losses: list[Note] = []
        term = self.term = course.term
        faculty = _faculty_field(user, term)
        if faculty.disabled and not course.pk:
            initial = (initial or {}) | {"faculty": faculty.initial}
        week = term.week
        super().__init__(in_hours(data, week), instance=course, initial=initial)
        # Where a bare number could be taken for periods, the page says how it read the blocks.
        self.minutes = None if in_whole_hours(week) else week.usual_minutes
        self.times = {f"{day}-{start}": (day, start) for day in term.days for start, _end in week.periods}
        self.fields |= {
            "faculty": faculty,
            "subject": term_picker(term, "subject", label=_("Subject"), required=False),
            "students": shared.students_field(),
            "lectures": HoursField(week),
            "blocks": LengthsField(
                week,
                _("2+1 is a meeting of two hours and one of one.")
                if in_whole_hours(week)
                else _("%(blocks)s is two meetings, in hours and minutes.") % {"blocks": usual_blocks(week)},
            ),
            "professors": shared.professors_picker(term, label=_("Professors")),
            "groups": shared.groups_picker(
                term, label=_("Groups"), help_text=_("Courses of one group never meet at the same time.")
            ),
            "rooms": shared.rooms_field(shared.room_choices(term, course if course.pk else None)),
            "min_days": forms.IntegerField(
                label=_("Minimum days"),
                min_value=0,
                max_value=MAX_DAYS,
                required=False,
                help_text=_("Leave it empty to ask for a different day for each block."),
            ),
            # A value for each block, in order. static/js/course.js draws them as selects.
            "fixed": forms.Field(widget=forms.MultipleHiddenInput, required=False),
            "fixed_seen": forms.CharField(widget=forms.HiddenInput, required=False, strip=False),
            **course_weeks.weeks_fields(term),
            **shared.pattern_fields(term),
            **shared.part_fields(term),
            **shared.listing_fields(),
            "place": shared.place_field(),
            "tags": shared.tags_field(),
        }
        if not user.is_admin:
            why = _("Only your own courses are offered. For a part of another faculty's, ask the office.")
            self.fields["part_of"].widget.why_nothing = why
        self._pinned: Sequence[BlockData] = ()
        if course.pk:
            self._describe_stored(course)
        elif not self.is_bound and "rooms" not in self.initial:
            self.initial["rooms"] = _usual_rooms(user, term)
        if source and (parts := parts_to_copy(source, user)):
            label = _("Copy its parts too: %(parts)s") % {"parts": ", ".join(part.code for part in parts)}
            self.fields["copy_parts"] = forms.BooleanField(label=label, required=False, initial=True)
        self._offer_pattern()

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> Any:
        """`initial` counts periods, and the boxes show hours."""
        value = super().get_initial_for_field(field, field_name)
        if field_name in ("lectures", "blocks") and value:
            return in_hours({field_name: value}, self.term.week)[field_name]
        return value

    def _get_validation_exclusions(self) -> set[str]:
        """The fields have checked all that the model would ask the database again."""
        return {field.name for field in Course._meta.fields}

    def _describe_stored(self, course: Course) -> None:
        blocks = self._pinned = [block for _course, block in blocks_data(course.blocks.all())]
        self.initial.update(shape_of(course, [block.length for block in blocks]))
        self.initial["fixed"] = ["-".join(map(str, block.pinned_time or ())) for block in blocks]
        self.initial["fixed_seen"] = ",".join(self.initial["fixed"])
        self.initial["also_code"] = [listing.code for listing in course.get_also()]
        self.initial["also_name"] = [listing.name for listing in course.get_also()]
        if rooms := sorted({block.pinned_room for block in blocks if block.pinned_room}):
            label = _("Take off the pin to %(rooms)s") % {"rooms": ", ".join(rooms)}
            self.fields["unpin_rooms"] = forms.BooleanField(label=label, required=False)
        if course.with_parent and any(block.pinned_time for block in blocks):
            self.fields["unpin_times"] = forms.BooleanField(
                label=_("Take off its fixed times"), required=False
            )

    def _offer_pattern(self) -> None:
        """The choices for the pattern that the form holds. static/js/course.js redraws them for another."""
        key, shape = str(self["meeting_pattern"].value() or ""), self["shape"].value() or ""
        pattern = self.term.patterns.filter(pk=key).first() if is_key(key) else None
        offer = self.offer = Offer(pattern, self.term.week)
        pinned = offer.pinned_choice(self._pinned if pattern and pattern.pk == self.stored_pattern else ())
        self.initial["fixed_row"] = self.initial["fixed_row_seen"] = pinned[0]
        # What is stored stays on offer, or a save would change it unasked.
        shapes, rows = dict(offer.shape_choices()), dict(offer.row_choices(shape))
        self.fields["shape"].widget.choices = list(({**shapes, shape: shapes.get(shape, shape)}).items())
        self.fields["fixed_row"].widget.choices = [*rows.items(), *([] if pinned[0] in rows else [pinned])]

    def clean_fixed(self) -> list[tuple[int, int] | None]:
        values = list(self.cleaned_data["fixed"] or [])
        if "fixed_seen" in self.data and not self.stored_pattern:
            # The office pins blocks without a new version of the course, so only what was touched counts.
            seen = self.data["fixed_seen"].split(",")
            for index, stored in enumerate(self.initial.get("fixed", ())):
                if values[index : index + 1] == seen[index : index + 1] != []:
                    values[index] = stored
        if any(value and value not in self.times for value in values):
            raise forms.ValidationError(_("A fixed time is not in the term's week. Choose it again."))
        return [self.times.get(value) for value in values]

    def clean_tags(self) -> list[str]:
        typed, had = self.cleaned_data["tags"], (self.source or self.instance).tags
        # A tag from a file may hold a comma.
        if typed == ", ".join(had):
            return had
        tags = {tag.casefold(): tag for part in re.split("[,;]", typed) if (tag := part.strip())}
        return [parsed(partial(cells.text, limit=CODE_LENGTH), tag) for tag in tags.values()]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if values.get("with_parent"):
            self._ignore(*_OWN_HOURS, *_OF_PATTERN, "weeks_choice", "weeks_list", "meeting_pattern")
        else:
            values["weeks"] = course_weeks.clean_weeks(self, self.term)
            if self["meeting_pattern"].value():
                self._clean_pattern()
            else:
                self._clean_hours()
        if values.get("subject") and values.get("name") == "" and not self.fields["name"].disabled:
            values["name"] = values["subject"].name
        if "also_code" in values and "also_name" in values:
            try:
                values["also"] = shared.listings(values["also_code"], values["also_name"])
            except forms.ValidationError as error:
                self.add_error("also_code", error)
        return values

    def _ignore(self, *names: str) -> None:
        for name in names:
            self.errors.pop(name, None)
            self.cleaned_data.pop(name, None)

    def _clean_hours(self) -> None:
        self._ignore(*_OF_PATTERN)
        values = self.cleaned_data
        lectures, blocks, week = values.get("lectures"), values.get("blocks"), self.term.week
        if lectures and blocks and sum(blocks) != lectures:
            text = _("These blocks add up to %(total)s, not %(lectures)s.")
            hours = {"total": hours_text(week, sum(blocks)), "lectures": hours_text(week, lectures)}
            self.add_error("blocks", text % hours)
        elif lectures and blocks == []:
            values["blocks"] = list(patterns(lectures, week)[0])
        elif blocks == [] and "lectures" in values:
            self.add_error("lectures", _("Say how long the course meets each week."))

    def _clean_pattern(self) -> None:
        self._ignore(*_OWN_HOURS)
        values = self.cleaned_data
        shape, key = values.get("shape", []), values.get("fixed_row", "")
        values["blocks"] = shape
        is_same = getattr(values.get("meeting_pattern"), "pk", None) == self.stored_pattern
        # As with `fixed`, only what was touched counts.
        if is_same and key in (AS_PINNED, self.data.get("fixed_row_seen", self.initial["fixed_row"])):
            return
        if key in dict(self.offer.row_choices(pattern_text(shape))):
            values["row"], values["unpin_times"] = self.offer.rows.get(key), True
        else:
            self.add_error("fixed_row", _("This is not one of the times that it can take. Choose it again."))

    def entry(self) -> Entry:
        """After validation, from the fields that passed."""
        values, course = self.cleaned_data, self.instance
        values["rooms"].apply(course)
        if not course.with_parent:
            course.any_shape = bool(course.meeting_pattern_id and not values.get("blocks"))
        for name in ("weeks", "also"):
            if values.get(name) is not None:
                setattr(course, name, values[name])
        fixed = dict(enumerate(values.get("fixed", ())))
        return Entry(
            course,
            [Planned(length, fixed.get(index)) for index, length in enumerate(values.get("blocks", ()))],
            values.get("professors", ()),
            values.get("groups", ()),
            values.get("unpin_rooms", False),
            values.get("unpin_times", False),
            values.get("row"),
        )

    def store(self, user: User) -> None:
        parts: Iterable[Entry] = ()
        if self.source and self.cleaned_data.get("copy_parts"):
            parts = copied_parts(self.source, self.instance, user)
        try:
            self.losses = save_course(self.entry(), user, self.cleaned_data["seen"], parts)
        except Faulty as error:
            beside = {"weeks": course_weeks.weeks_field_of(self), "also": "also_code"}
            if self.instance.with_parent:
                beside |= {"weeks": "part_of", "meeting_pattern": "part_of"}
            for fault in error.faults:
                self.add_error(beside.get(fault.field, fault.field), fault.text)

    def offers(self) -> dict[int, dict[str, Any]]:
        week = self.term.week
        return {pattern.pk: Offer(pattern, week).for_script() for pattern in self.term.patterns.all()}

    def dates(self) -> str:
        return course_weeks.dates_text(self, self.term)

    def listings(self) -> list[tuple[str, str]]:
        """With a blank row for one more."""
        typed = zip_longest(self["also_code"].value() or (), self["also_name"].value() or (), fillvalue="")
        return [*filter(any, typed), ("", "")]

    def unfolded(self) -> set[str]:
        """The folded parts of the form that hold anything, or an error."""

        def is_used(name: str) -> bool:
            value = self[name].value()
            return bool(self[name].errors or (any(value) if isinstance(value, list) else value))

        found = {fold for fold, names in _FOLDS.items() if any(map(is_used, names))}
        return found | {"times"} if "unpin_rooms" in self.fields else found

    def patterns(self) -> dict[int, list[str]]:
        week = self.term.week
        return {n: [pattern_text(split) for split in patterns(n, week)] for n in range(1, PATTERNED + 1)}

    def lengths(self) -> dict[str, Any]:
        week = self.term.week
        return {
            "notations": notations(week),
            "period": week.usual_minutes,
            "hourly": in_whole_hours(week),
            "patterns": {
                n: [recorded_blocks(week, s) for s in splits] for n, splits in self.patterns().items()
            },
        }

    def time_choices(self) -> list[tuple[str, str]]:
        return [(key, f"{short_day_name(day)} {clock(start)}") for key, (day, start) in self.times.items()]

    def fixed_values(self) -> list[str]:
        return (self["fixed"].value() or [])[: shared.MAX_BLOCKS]

    def unplaced_errors(self) -> list[Any]:
        """Those with no visible field to stand beside."""
        return [
            *self.non_field_errors(),
            *(e for field in self.hidden_fields() if field.name != "also_code" for e in field.errors),
        ]

    def has_more(self) -> bool:
        """Whether the fold of fixed times and minimum days holds anything."""
        return "times" in self.unfolded()


def shape_of(course: Course, lengths: Sequence[int]) -> dict[str, Any]:
    """The initial values of the fields that are not the model's."""
    return {
        "lectures": sum(lengths),
        "blocks": pattern_text(lengths),
        "rooms": shared.Rooms.of(course).key,
        "shape": pattern_text(lengths) if course.meeting_pattern_id and not course.any_shape else "",
        **course_weeks.weeks_initial(course.term, course.weeks),
    }


def _faculty_field(user: User, term: Term) -> forms.Field:
    faculties: QuerySet[Faculty] = rights.open_faculties(user, term)
    if user.is_admin:
        return forms.ModelChoiceField(
            faculties, label=_("Faculty"), required=False, empty_label=_("No faculty")
        )
    field = forms.ModelChoiceField(faculties, label=_("Faculty"), empty_label=None)
    if len(first := faculties[:2]) < 2:
        # Nothing to choose, so nothing that is posted counts.
        field.widget, field.disabled, field.required = forms.HiddenInput(), True, False
        field.initial = first[0].pk if first else None
    return field


def _usual_rooms(user: User, term: Term) -> str | None:
    """What most of the user's courses have; for their first, what most rooms are."""
    courses = rights.courses_of(user, term).filter(needs_room=True)
    for kinds in (courses.values_list("space", "room_type"), term.rooms.values_list("space", "type")):
        if usual := kinds.annotate(count=Count("pk")).order_by("-count", "space").first():
            return shared.Rooms(*usual[:2]).key
    return None

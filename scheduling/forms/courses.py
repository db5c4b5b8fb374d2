"""The course form, and the form that changes several courses at once."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.entry.availability import is_hourly
from scheduling.domain.entry.courses import Entry, entry_of, save_course, save_courses
from scheduling.exchange.blocks import Planned, pattern_text, patterns, reblock
from scheduling.exchange.data import BlockData, clock
from scheduling.forms import course_fields as shared
from scheduling.forms.base import EditForm, VersionedForm
from scheduling.forms.picker import term_picker
from scheduling.models import Course, Faculty, Term
from scheduling.wording.names import short_day_name
from solver.problem import MAX_DAYS, MAX_PERIODS

# Patterns are sent with the page for up to this many lectures.
PATTERNED = 40


class CourseForm(EditForm):
    class Meta:
        model = Course
        fields = ("code", "name", "faculty", "subject", "students", "min_days", "professors", "groups")

    def __init__(self, data: Any, user: User, course: Course, initial: dict[str, Any] | None = None) -> None:
        term = self.term = course.term
        faculty = _faculty_field(user, term)
        if faculty.disabled and not course.pk:
            initial = (initial or {}) | {"faculty": faculty.initial}
        super().__init__(data, instance=course, initial=initial)
        hourly = is_hourly(term)
        lengths = {end - start for start, end in term.periods}
        # People think in hours, so other periods are spelled out where they have one length.
        self.minutes = lengths.pop() if len(lengths) == 1 and not hourly else None
        self.times = {
            f"{day}-{start}": (day, start) for day in term.days for start, _end in term.week.periods
        }
        self.fields |= {
            "faculty": faculty,
            "subject": term_picker(term, "subject", label=_("Subject"), required=False),
            "students": shared.students_field(),
            "lectures": forms.IntegerField(
                label=_("Hours a week") if hourly else _("Periods a week"),
                min_value=1,
                max_value=MAX_DAYS * MAX_PERIODS,
                required=False,
                help_text=_("Each lasts %(minutes)s minutes.") % {"minutes": self.minutes}
                if self.minutes
                else "",
            ),
            "blocks": shared.BlocksField(
                label=_("Blocks"),
                required=False,
                help_text=_("2+1 is a meeting of two hours and one of one.")
                if hourly
                else _("2+1 is a meeting of two periods and one of one."),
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
        }
        if course.pk:
            self._describe_stored(course)
        elif not self.is_bound and "rooms" not in self.initial:
            self.initial["rooms"] = _usual_rooms(user, term)

    def _get_validation_exclusions(self) -> set[str]:
        """The fields have checked all that the model would ask the database again."""
        return {field.name for field in Course._meta.fields}

    def _describe_stored(self, course: Course) -> None:
        blocks = list(course.blocks.select_related("pinned_room"))
        self.initial.update(shape_of(course, [block.length for block in blocks]))
        self.initial["fixed"] = [
            "" if block.pinned_day is None else f"{block.pinned_day}-{block.pinned_start}" for block in blocks
        ]
        self.initial["fixed_seen"] = ",".join(self.initial["fixed"])
        if rooms := sorted({block.pinned_room.code for block in blocks if block.pinned_room}):
            label = _("Take off the pin to %(rooms)s") % {"rooms": ", ".join(rooms)}
            self.fields["unpin_rooms"] = forms.BooleanField(label=label, required=False)

    def clean_fixed(self) -> list[tuple[int, int] | None]:
        values = list(self.cleaned_data["fixed"] or [])
        if "fixed_seen" in self.data:
            # The office pins blocks without a new version of the course, so only what was touched counts.
            seen = self.data["fixed_seen"].split(",")
            for index, stored in enumerate(self.initial.get("fixed", ())):
                if values[index : index + 1] == seen[index : index + 1] != []:
                    values[index] = stored
        if any(value and value not in self.times for value in values):
            raise forms.ValidationError(_("A fixed time is not in the term's week. Choose it again."))
        return [self.times.get(value) for value in values]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        lectures, blocks = values.get("lectures"), values.get("blocks")
        if lectures and blocks and sum(blocks) != lectures:
            text = _("These blocks add up to %(total)s, not %(lectures)s.")
            self.add_error("blocks", text % {"total": sum(blocks), "lectures": lectures})
        elif lectures and blocks == []:
            values["blocks"] = list(patterns(lectures, self.term.week)[0])
        elif blocks == [] and "lectures" in values:
            self.add_error("lectures", _("Say how long the course meets each week."))
        if values.get("subject") and values.get("name") == "":
            values["name"] = values["subject"].name
        return values

    def entry(self) -> Entry:
        """After validation, from the fields that passed."""
        values, course = self.cleaned_data, self.instance
        values["rooms"].apply(course)
        fixed = dict(enumerate(values.get("fixed", ())))
        return Entry(
            course,
            [Planned(length, fixed.get(index)) for index, length in enumerate(values.get("blocks", ()))],
            values.get("professors", ()),
            values.get("groups", ()),
            values.get("unpin_rooms", False),
        )

    def store(self, user: User) -> None:
        save_course(self.entry(), user, self.cleaned_data["seen"])

    def patterns(self) -> dict[int, list[str]]:
        week = self.term.week
        return {n: [pattern_text(split) for split in patterns(n, week)] for n in range(1, PATTERNED + 1)}

    def time_choices(self) -> list[tuple[str, str]]:
        return [(key, f"{short_day_name(day)} {clock(start)}") for key, (day, start) in self.times.items()]

    def fixed_values(self) -> list[str]:
        return (self["fixed"].value() or [])[: shared.MAX_BLOCKS]

    def unplaced_errors(self) -> list[Any]:
        """Those with no visible field to stand beside."""
        return [
            *self.non_field_errors(),
            *(error for field in self.hidden_fields() for error in field.errors),
        ]

    def has_more(self) -> bool:
        """Whether the folded part of the form holds anything."""
        return any(self.fixed_values()) or "unpin_rooms" in self.fields or bool(self["min_days"].value())


class BulkForm(VersionedForm):
    """An empty field changes nothing."""

    def __init__(self, data: Any, user: User, term: Term, courses: Sequence[Course]) -> None:
        super().__init__(data, initial={"seen": sum(course.version for course in courses)})
        self.term, self.courses = term, courses
        unchanged = _("Leave as it is")
        self.fields |= {
            "students": shared.students_field(),
            "blocks": shared.BlocksField(label=_("Blocks"), required=False, help_text=_("For example, 2+2.")),
            "rooms": shared.rooms_field([("", unchanged), *shared.room_choices(term)], required=False),
            "add_professors": shared.professors_picker(term, label=_("Add professors")),
            "remove_professors": term_picker(
                term, "professor", label=_("Remove professors"), many=True, required=False
            ),
            "add_groups": shared.groups_picker(term, label=_("Add groups")),
            "remove_groups": term_picker(term, "group", label=_("Remove groups"), many=True, required=False),
        }
        if (faculties := rights.open_faculties(user, term)).count() > 1:
            self.fields["faculty"] = forms.ModelChoiceField(
                faculties, label=_("Faculty"), required=False, empty_label=unchanged
            )

    def clean(self) -> None:
        if not self.errors and not set(self.changed_data) - {"seen"}:
            raise forms.ValidationError(_("Fill in at least one thing to change."))

    def store(self, user: User) -> None:
        save_courses(self.term, self.courses, self._changed, user, self.cleaned_data["seen"])

    def _changed(self, course: Course) -> Entry:
        values, entry = self.cleaned_data, entry_of(course)
        if values["students"] is not None:
            course.students = values["students"]
        if values.get("faculty"):
            course.faculty = values["faculty"]
        if values["rooms"]:
            values["rooms"].apply(course)
        if values["blocks"]:
            blocks = reblock([BlockData(*plan) for plan in entry.blocks], values["blocks"])
            entry.blocks = [Planned(block.length, block.pinned_time) for block in blocks]
        for name in ("professors", "groups"):
            kept = [row for row in getattr(entry, name) if row not in values[f"remove_{name}"]]
            setattr(entry, name, kept + values[f"add_{name}"])
        return entry


def shape_of(course: Course, lengths: Sequence[int]) -> dict[str, Any]:
    """The initial values of the fields that are not the model's."""
    return {"lectures": sum(lengths), "blocks": pattern_text(lengths), "rooms": shared.Rooms.of(course).key}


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

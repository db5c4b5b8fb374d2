"""The form that changes several courses at once."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.entry.courses import Entry, entry_of, save_courses
from scheduling.exchange.blocks import Planned, reblock
from scheduling.exchange.data import BlockData, PatternData
from scheduling.exchange.patterns import shapes
from scheduling.forms import course_fields as shared
from scheduling.forms import course_weeks
from scheduling.forms._lengths import LengthsField, in_hours, usual_blocks
from scheduling.forms.base import VersionedForm
from scheduling.forms.picker import term_picker
from scheduling.models import Course, Term
from scheduling.wording.notes import Note

NO_PATTERN = "none"


class BulkForm(VersionedForm):
    """An empty field changes nothing."""

    def __init__(self, data: Any, user: User, term: Term, courses: Sequence[Course]) -> None:
        super().__init__(
            in_hours(data, term.week), initial={"seen": sum(course.version for course in courses)}
        )
        self.term, self.courses = term, courses
        self.losses: list[Note] = []
        unchanged = _("Leave as it is")
        week = term.week
        blocks = LengthsField(week, _("In hours. For example, %(blocks)s.") % {"blocks": usual_blocks(week)})
        self.fields |= {
            "students": shared.students_field(),
            "blocks": blocks,
            "rooms": shared.rooms_field([("", unchanged), *shared.room_choices(term)], required=False),
            "add_professors": shared.professors_picker(term, label=_("Add professors")),
            "remove_professors": term_picker(
                term, "professor", label=_("Remove professors"), many=True, required=False
            ),
            "add_groups": shared.groups_picker(term, label=_("Add groups")),
            "remove_groups": term_picker(term, "group", label=_("Remove groups"), many=True, required=False),
            **course_weeks.weeks_fields(term, unchanged),
        }
        self.patterns = {str(pattern.pk): pattern for pattern in term.patterns.all()}
        if self.patterns:
            named = ((key, pattern.code) for key, pattern in self.patterns.items())
            self.fields["meeting_pattern"] = forms.ChoiceField(
                label=_("Pattern"),
                choices=[("", unchanged), (NO_PATTERN, _("No pattern")), *named],
                required=False,
                help_text=_("They take any of its times, unless you give their blocks above."),
            )
            if pattern := self.patterns.get(self["meeting_pattern"].data):
                rows = shapes(PatternData(pattern.code, pattern.get_rows()), week)
                blocks.exact = {row.end - row.start: shape[0] for row, shape in rows.items()}
        if (faculties := rights.open_faculties(user, term)).count() > 1:
            self.fields["faculty"] = forms.ModelChoiceField(
                faculties, label=_("Faculty"), required=False, empty_label=unchanged
            )

    def clean(self) -> None:
        if not self.errors and not set(self.changed_data) - {"seen"}:
            raise forms.ValidationError(_("Fill in at least one thing to change."))
        values = self.cleaned_data
        if values.get("weeks_list") and values.get("weeks_choice") == "":
            self.add_error("weeks_choice", _("Choose “These weeks…” to use the list."))
        values["weeks"] = course_weeks.clean_weeks(self, self.term) if values.get("weeks_choice") else None
        if values.get("blocks") or values.get("meeting_pattern") or values["weeks"] is not None:
            for room in (c for c in self.courses if c.with_parent and c.part_of not in self.courses):
                text = _(
                    "%(room)s has the blocks, weeks and pattern of %(course)s. Change that course instead."
                )
                self.add_error(None, text % {"room": room.code, "course": room.part_of})

    def store(self, user: User) -> None:
        self.losses = save_courses(self.term, self.courses, self._changed, user, self.cleaned_data["seen"])

    def is_unfolded(self) -> bool:
        return any(self.data.get(name) for name in ("weeks_choice", "weeks_list", "meeting_pattern"))

    def _changed(self, course: Course) -> Entry:
        values, entry = self.cleaned_data, entry_of(course)
        if values["weeks"] is not None:
            course.weeks = values["weeks"]
        if key := values.get("meeting_pattern"):
            course.meeting_pattern, course.any_shape = self.patterns.get(key), key != NO_PATTERN
        if values["students"] is not None:
            course.students = values["students"]
        if values.get("faculty"):
            course.faculty = values["faculty"]
        if values["rooms"]:
            values["rooms"].apply(course)
        if values["blocks"]:
            course.any_shape = False
            blocks = reblock([BlockData(*plan) for plan in entry.blocks], values["blocks"])
            entry.blocks = [Planned(block.length, block.pinned_time) for block in blocks]
        for name in ("professors", "groups"):
            kept = [row for row in getattr(entry, name) if row not in values[f"remove_{name}"]]
            setattr(entry, name, kept + values[f"add_{name}"])
        return entry

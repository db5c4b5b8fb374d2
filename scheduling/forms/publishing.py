"""Confirming a release, and asking for a free room."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from hashlib import sha256
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.formats import date_format
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from accounts._matching import finder
from scheduling.domain.overlaps import Clash
from scheduling.domain.publishing import notices
from scheduling.domain.publishing.releases import Proposal
from scheduling.exchange.data import NAME_LENGTH, clock
from scheduling.exchange.published import finding
from scheduling.exchange.published.edition import Edition, Room
from scheduling.exchange.published.feed import LATEST
from scheduling.forms.office.fields import DayField, ZoneField
from scheduling.forms.ticks import tick_for
from scheduling.models import Term
from scheduling.wording.names import day_name
from scheduling.wording.notes import Note
from solver.problem import Period, Slots
from solver.weeks import EVERY_WEEK


class ReleaseForm(forms.Form):
    """Its fields are the keywords of the verb that it confirms."""

    seen = forms.CharField(widget=forms.HiddenInput)
    note = forms.CharField(
        label=_("Note (optional)"),
        help_text=_("Shown in the list of releases and in the professors' e-mail."),
        max_length=NAME_LENGTH,
        required=False,
    )
    notify = forms.BooleanField(
        label=_("E-mail each affected professor their own changes"), initial=True, required=False
    )

    def __init__(self, data: QueryDict | None, proposal: Proposal, clashes: Sequence[Clash]) -> None:
        super().__init__(data, initial={"seen": proposal.stamp})
        self.proposal = proposal
        if not notices.can_send():
            notify = self.fields["notify"]
            notify.disabled, notify.initial = True, False
            notify.help_text = gettext("No mail server is set up, so no e-mail will be sent.")
        if count := proposal.unplaced:
            label = ngettext(
                "Yes, publish without the %(count)s unplaced block",
                "Yes, publish without the %(count)s unplaced blocks",
                count,
            )
            self.fields["allow_unplaced"] = forms.BooleanField(label=label % {"count": count})
        if clashes:
            label = ngettext(
                "Yes, publish with the %(count)s clash above",
                "Yes, publish with the %(count)s clashes above",
                len(clashes),
            )
            shown = sha256(repr(clashes).encode()).hexdigest()
            self.fields["allow_clashes"] = tick_for(shown, label=label % {"count": len(clashes)})

    def show_current_stamp(self) -> None:
        """The page comes back with the changes as they are now, so those are what a second try confirms."""
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["seen"] = self.proposal.stamp


class UnsetForm(forms.Form):
    """Asks for those of a term's dates and zone that nobody has given."""

    def __init__(self, data: QueryDict | None, term: Term) -> None:
        super().__init__(data)
        self.term = term
        fields = {
            "first_day": DayField(label=gettext("First day")),
            "last_day": DayField(label=gettext("Last day")),
            "time_zone": ZoneField(),
        }
        self.fields = {name: fields[name] for name in term.unset}
        if "time_zone" in self.fields:
            self.initial = {"time_zone": Term.usual_zone()}

    def clean(self) -> None:
        first = self.cleaned_data.get("first_day", self.term.first_day)
        last = self.cleaned_data.get("last_day", self.term.last_day)
        if first and last and last < first:
            text = gettext("The last day, %(last)s, is before the first, %(first)s.")
            raise forms.ValidationError(text % {"first": date_format(first), "last": date_format(last)})


class RestoreForm(ReleaseForm):
    into_draft = forms.BooleanField(
        label=_("Put the draft back too"),
        help_text=_(
            "This replaces the draft. A block that today's rules no longer allow there is left unplaced."
        ),
        required=False,
    )

    def __init__(
        self,
        data: QueryDict | None,
        proposal: Proposal,
        clashes: Sequence[Clash],
        broken: Sequence[Note] = (),
    ) -> None:
        super().__init__(data, proposal, clashes)
        if broken:
            shown = sha256(repr(broken).encode()).hexdigest()
            label = gettext("Yes, publish it although it breaks the rules above")
            self.fields["allow_breaches"] = tick_for(shown, label=label)


class FreeRoomForm(forms.Form):
    """Asks about one `date`, or about a `day` of every week. It keeps only one of the two fields."""

    date = DayField(label=_("Date"))
    day = forms.TypedChoiceField(label=_("Day"), coerce=int)
    start = forms.TypedChoiceField(label=_("From"), coerce=int)
    end = forms.TypedChoiceField(label=_("Until"), coerce=int)
    building = forms.ChoiceField(label=_("Building"), required=False)
    seats = forms.IntegerField(label=_("Seats, at least"), min_value=0, required=False)
    q = forms.CharField(label=_("Room, type or feature"), max_length=200, required=False)

    def __init__(self, asked: QueryDict, edition: Edition, now: datetime) -> None:
        """What is not asked is the present period, or else the next in which the term has classes."""
        given = {name: str(value) for name, value in asked.dict().items() if value or name != "date"}
        day, present = _coming(edition, now)
        on_a_date = "date" in given or ("day" not in given and edition.has_date(day))
        default = {"date": day, "day": day.weekday(), "start": present.start, "end": present.end}
        data = {name: str(value) for name, value in default.items()} | given
        start, end = _minute(data["start"]), _minute(data["end"])
        # Choosing a later start carries the end along.
        if start is not None and end is not None and end <= start:
            end = next((period.end for period in edition.periods if period.end > start), None)
            data["end"] = str(end)
        super().__init__(data)
        self.edition = edition
        first, last = edition.periods[0].start, edition.periods[-1].end
        starts = {period.start for period in edition.periods} | finding.bells(edition) | {start}
        ends = {period.end for period in edition.periods} | finding.bells(edition) | {end}
        choices: dict[str, list[tuple[Any, str]]] = {
            "day": [(day, day_name(day)) for day in edition.days],
            "start": [(minute, clock(minute)) for minute in range(first, last) if minute in starts],
            "end": [(minute, clock(minute)) for minute in range(first + 1, last + 1) if minute in ends],
            "building": [
                ("", gettext("Any")),
                *((name, name) for name in finding.buildings(edition) if name),
            ],
        }
        for name, options in choices.items():
            self.fields[name].choices = options  # type: ignore[attr-defined]
        del self.fields["day" if on_a_date else "date"]

    def clean_date(self) -> Any:
        day, first, last = self.cleaned_data["date"], self.edition.first_day, self.edition.last_day
        if first and day < first:
            text = gettext("This timetable says nothing of that day: the term starts on %(date)s.")
            raise forms.ValidationError(text % {"date": date_format(first)})
        if last and day > last:
            text = gettext("This timetable says nothing of that day: the term ends on %(date)s.")
            raise forms.ValidationError(text % {"date": date_format(last)})
        self.cleaned_data["day"] = day.weekday()
        return day

    @property
    def weeks(self) -> int:
        """Those whose classes count."""
        day = self.cleaned_data.get("date")
        return self.edition.weeks_on(day) if day else EVERY_WEEK

    @property
    def remark(self) -> str:
        """Why so many rooms are free."""
        if (day := self.cleaned_data.get("date")) is None:
            return ""
        if day in self.edition.holidays:
            why = self.edition.holidays[day] or gettext("Holiday")
        else:
            why = "" if day.weekday() in self.edition.days else day_name(day.weekday())
        text = gettext("This term has no classes on that day (%(why)s), and buildings may be closed.")
        return why and text % {"why": why}

    def rooms(self, elsewhere: Mapping[str, Slots]) -> Iterator[tuple[Room, int]]:
        asked = self.cleaned_data
        seats, building, finds = asked["seats"] or 0, asked["building"], finder(asked["q"])
        for room, until in finding.free_rooms(
            self.edition, asked["day"], asked["start"], asked["end"], elsewhere, self.weeks
        ):
            suits = room.capacity >= seats and building in ("", room.building)
            if suits and finds(" ".join((room.code, room.type, *room.features))):
                yield room, until


def _coming(edition: Edition, now: datetime) -> tuple[date, Period]:
    """Once the term is over, the dates go on as if it were not."""
    today, minute = now.date(), now.hour * 60 + now.minute
    first = max(today, min(edition.first_day or today, LATEST))
    return next(
        (day, period)
        for day in (first + timedelta(ahead) for ahead in itertools.count())
        if day.weekday() in edition.days and day not in edition.holidays
        for period in edition.periods
        if day > today or period.end > minute
    )


def _minute(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 5 else None

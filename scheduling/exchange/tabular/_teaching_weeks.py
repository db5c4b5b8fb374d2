"""The weeks of each meeting in a registrar's timetable, from its dates and its column of weeks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from functools import cache, reduce
from operator import and_, or_

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._handovers import Stint, hand_over
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.dates import Span, date_column, extent
from scheduling.exchange.tabular.faults import BadCell, first_lines
from scheduling.exchange.tabular.meetings import ListedMeeting
from scheduling.exchange.tabular.sections import Section
from scheduling.wording.names import error_text
from solver.errors import InputError
from solver.weeks import monday_of, parse_weeks, week_count, week_number, week_numbers, weeks_text

_LISTED = 5
# A column with nothing but single numbers above this says how many weeks each course lasts.
_FIRST_WEEKS = 3


class TeachingWeeks:
    """A set of weeks is a mask, as in solver.weeks."""

    def __init__(
        self, term: Assembly, sections: Mapping[str, Section], spans: dict[Row, tuple[Span, ...]]
    ) -> None:
        self._term, self._spans = term, spans
        self._first, self._last = self._bounds() if sections else term.dates
        self.count = week_count(self._first, self._last)
        self.every = (1 << self.count) - 1
        self._dated = cache(self._on_weekday)
        self._masks: dict[ListedMeeting, int] = {}
        meetings = [meeting for section in sections.values() for meeting in section.meetings]
        self._rows = dict.fromkeys(meeting.row for meeting in meetings)
        self._listed = self._read_column()
        self.given = bool(spans or self._listed)
        if spans and self._first and self._last:
            self._check_ends(meetings, self._first, self._last)
            self._from_dates(sections, self._first)
        for meeting in meetings:
            if not self.of(meeting) and meeting.row.ok:
                column = "weeks" if self._listed.get(meeting.row) else date_column(meeting.row, 0)
                meeting.row.fault(column, _("This class would meet on no date of the term."))

    def of(self, meeting: ListedMeeting) -> int:
        return self._masks.get(meeting, self.every) & self._listed.get(meeting.row, self.every)

    def text(self, mask: int) -> str:
        return "" if mask == self.every else weeks_text(week_numbers(mask, self.count), self.count)

    def _bounds(self) -> tuple[date | None, date | None]:
        """The days that the weeks count from and to."""
        (first, last), own = self._term.dates, extent(self._spans)
        is_earlier = first and own.last and own.last < first and self._term.base.name
        if is_earlier:
            text = _(
                "The timetable is an earlier term's, so its weeks count from its own first day, %(day)s."
            )
            self._term.notes.append(text % {"day": own.first or own.last})
        elif own.first and not first:
            text = _("The term has no first day, so weeks count from the timetable's, %(day)s.")
            self._term.notes.append(text % {"day": own.first})
        first, last = own if is_earlier else (first or own.first, last or own.last)
        return (None, None) if first and last and last < first else (first, last)

    def _read_column(self) -> dict[Row, int]:
        rows = [row for row in self._rows if "weeks" in row]
        if rows and all(
            (n := cells.whole(row["weeks"])).isdecimal() and int(n[:9]) > _FIRST_WEEKS for row in rows
        ):
            text = _("The column of weeks has only single numbers. What are they?")
            choices = {
                "length": _("How many weeks each course lasts"),
                "week": _("The one week in which it meets"),
            }
            if self._term.asking.ask("weeks-column", text, choices) == "length":
                return {}
        parse = cache(self._parse)
        return {row: row.read("weeks", parse) or self.every for row in rows}

    def _parse(self, cell: str) -> int:
        try:
            choices = parse_weeks("" if cells.is_nobody(cell) else self._term.weeks(cell), self.count)
        except InputError as error:
            raise BadCell(error_text(error).replace("%", "%%")) from None
        if choices[1:]:
            raise BadCell(_("A timetable says in which weeks a class meets. Write one of these choices."))
        return choices[0].mask if choices else self.every

    def _check_ends(self, meetings: list[ListedMeeting], first: date, last: date) -> None:
        """Whoever gives a shorter term than the file's means its whole-term courses to be as short."""
        answers, cut = self._term.answers, False
        for meeting in meetings:
            row = meeting.row
            for span in self._spans.get(row, ()):
                begins, ends = span.first or first, span.last or last
                early = _on_or_after(begins, meeting.day) < first
                late = _on_or_after(max(begins, last + timedelta(1)), meeting.day) <= ends
                is_answered = (answers.first_day or not early) and (answers.last_day or not late)
                if (
                    (early or late)
                    and is_answered
                    and self._dated((span,), meeting.day)[0] == self._whole(meeting.day)
                ):
                    cut = True
                elif (early or late) and row.ok:
                    text = _("%(day)s is outside the term, which runs from %(first)s to %(last)s.")
                    day = begins if early else ends
                    row.fault(date_column(row, not early), text, day=day, first=first, last=last)
        if cut:
            text = _("The timetable's dates reach past %(first)s to %(last)s. Its courses meet only then.")
            self._term.notes.append(text % {"first": first, "last": last})

    def _whole(self, day: int) -> int:
        return self._dated((Span(None, None),), day)[0]

    def _on_weekday(self, spans: tuple[Span, ...], day: int) -> tuple[int, int]:
        """The weeks in which a weekday is within the dates, and those in which it is outside the term."""
        first, last = self._first or date.min, self._last or date.max

        def within(begins: date, ends: date) -> int:
            low = week_number(first, _on_or_after(max(begins, first), day))
            high = week_number(first, _on_or_after(min(ends, last) - timedelta(6), day))
            return (1 << high) - (1 << (low - 1)) if low <= high else 0

        own = (within(span.first or first, span.last or last) for span in spans)
        return reduce(or_, own), self.every & ~within(first, last)

    def _from_dates(self, sections: Mapping[str, Section], first: date) -> None:
        stints = [stint for code, section in sections.items() for stint in self._stints(code, section)]
        hand_over(self._term, stints)
        for stint in stints:
            self._masks |= dict.fromkeys(stint.exact, stint.weeks)
        self._note_changes(stints, first)

    def _stints(self, code: str, section: Section) -> Iterator[Stint]:
        """The meetings that share their dates share their weeks, so that they stay one course."""
        alike = defaultdict(list)
        for meeting in section.meetings:
            if spans := self._spans.get(meeting.row):
                alike[spans, self._listed.get(meeting.row, self.every)].append(meeting)
        for (spans, listed), meetings in alike.items():
            dated = {meeting: self._dated(spans, meeting.day) for meeting in meetings}
            joint = reduce(or_, (own for own, _outside in dated.values()))
            # A first or last week in which the term has none of its days is not worth naming.
            unheld = reduce(and_, (outside for _own, outside in dated.values()))
            joint |= unheld & (joint << 1 | joint >> 1)
            yield Stint(code, {m: own & listed for m, (own, _outside) in dated.items()}, joint & listed)

    def _note_changes(self, stints: list[Stint], first: date) -> None:
        written: dict[tuple[str, int, int], int] = defaultdict(int)
        held: dict[tuple[str, int, int], int] = defaultdict(int)
        for stint in stints:
            for meeting, weeks in stint.exact.items():
                written[stint.code, meeting.day, meeting.start] |= weeks
                held[stint.code, meeting.day, meeting.start] |= stint.weeks & self._whole(meeting.day)

        def lines(
            having: dict[tuple[str, int, int], int], lacking: dict[tuple[str, int, int], int]
        ) -> list[str]:
            dates: dict[str, set[date]] = defaultdict(set)
            for (code, day, start), weeks in having.items():
                if extra := weeks & ~lacking[code, day, start]:
                    mondays = (monday_of(first, number) for number in week_numbers(extra, self.count))
                    dates[code].update(monday + timedelta(day) for monday in mondays)
            return [f"{code}: {', '.join(map(str, sorted(own)))}" for code, own in dates.items()]

        if gains := lines(held, written):
            text = ngettext(
                "%(count)s course starts or ends in the middle of a week, and gains these dates:",
                "%(count)s courses start or end in the middle of a week, and gain these dates:",
                len(gains),
            )
            self._term.notes.append("\n".join([text % {"count": len(gains)}, *first_lines(gains, _LISTED)]))
        if losses := lines(written, held):
            text = ngettext(
                "%(count)s course leaves its first or last week to another class of its room, professor or "
                "group, and loses these dates:",
                "%(count)s courses leave their first or last week to another class of their room, professor "
                "or group, and lose these dates:",
                len(losses),
            )
            self._term.notes.append("\n".join([text % {"count": len(losses)}, *losses]))


def _on_or_after(day: date, weekday: int) -> date:
    return day + timedelta((weekday - day.weekday()) % 7)

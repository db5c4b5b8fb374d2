"""What other dates do to the courses that meet in some weeks only."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from scheduling.domain.entry.refitting import Consequence, Refit, gathered, legal_draft, lost_places
from scheduling.domain.entry.retiming import unpinned
from scheduling.domain.errors import Refused
from scheduling.exchange.data import BlockData, CourseData, TermData
from scheduling.exchange.weeks import read_weeks
from scheduling.wording.names import weeks_name
from solver.weeks import (
    EITHER,
    EVEN,
    MAX_WEEKS,
    ODD,
    Weeks,
    monday_of,
    parse_weeks,
    week_count,
    week_number,
    week_numbers,
)


def refit_weeks(before: TermData, after: TermData, keep_dates: bool = False) -> Refit:
    """`after` has other dates. Weeks keep their numbers, and halves stay halves, unless they `keep_dates`.

    No course is left with a week past the end, nor with none. One that would keep no date is Refused.
    """
    count = week_count(after.first_day, after.last_day)
    # The number that the old first week has now, less one.
    shift = week_number(after.first_day, before.first_day) - 1 if before.first_day and after.first_day else 0
    halves = {} if keep_dates else dict(zip(_halves(before), _halves(after), strict=False))

    @cache
    def heirs(text: str) -> dict[str, str]:
        """What each choice becomes. One that has no week left is missing."""
        choices = parse_weeks(text)
        found = {c.text: halves.get(c.text) or _moved(c, shift * keep_dates, count) for c in choices}
        return {old: new for old, new in found.items() if new}

    def fitted(course: CourseData) -> CourseData:
        if not course.weeks:
            return course
        choices = heirs(course.weeks)
        weeks = "|".join(dict.fromkeys(choices.values())) or _last_weeks(course.weeks, count)
        weeks = EITHER if course.weeks == EITHER and "|" in weeks else weeks
        blocks = (_chosen(block, choices, "|" in weeks) for block in course.blocks)
        return replace(course, weeks=weeks, blocks=tuple(blocks))

    def changes() -> Iterator[tuple[str, str]]:
        for old, new in zip(before.courses, data.courses, strict=True):
            if old.weeks != new.weeks:
                if not heirs(old.weeks):
                    text = _("From %(old)s to %(new)s, because none of their weeks is left in the term:")
                elif keep_dates and shift:
                    text = _("From %(old)s to %(new)s, to keep their dates as far as the term has them:")
                elif old.weeks in halves:
                    text = _("From %(old)s to %(new)s, to stay half of the term:")
                else:
                    text = _("From %(old)s to %(new)s, because the rest are past the term's end:")
                yield text % {"old": weeks_name(old.weeks), "new": weeks_name(new.weeks)}, old.code

    if keep_dates and (cut_off := [c for c in after.courses if c.weeks and not heirs(c.weeks)]):
        text = _(
            "Nothing is saved. These courses cannot keep their dates, because the term would have none of "
            "them: %(courses)s. Change their weeks or delete them first, or choose the other option."
        )
        raise Refused(text % {"courses": ", ".join(f"{c.code} ({weeks_name(c.weeks)})" for c in cut_off)})
    data = replace(after, courses=tuple(map(fitted, after.courses)))
    changed = {old.code for old, new in zip(after.courses, data.courses, strict=True) if old != new}
    data = legal_draft(data, changed)
    return Refit(data, [*gathered(changes()), *lost_places(before, data)])


def shifted_dates(before: TermData, after: TermData) -> list[Consequence]:
    """What becomes of the dates of the courses that keep their weeks' numbers."""
    if not (before.first_day and after.first_day):
        return []
    shift = week_number(before.first_day, after.first_day) - 1
    mondays = {"old": monday_of(before.first_day, 1), "new": monday_of(after.first_day, 1)}
    numbered = _("Week 1 begins on %(new)s instead of %(old)s, so these meet on other dates:") % {
        name: date_format(day) for name, day in mondays.items()
    }
    swapped = _("Odd and even weeks swap, so these meet on the dates that they have free now:")
    return gathered(
        (swapped if alternate else numbered, course.code)
        for course in (before.courses if shift else ())
        if course.weeks and (not (alternate := course.weeks in (ODD, EVEN, EITHER)) or shift % 2)
    )


def _halves(data: TermData) -> list[str]:
    count = week_count(data.first_day, data.last_day)
    halved = data.first_day and data.last_day and 1 < count <= MAX_WEEKS
    return [read_weeks(f"{which} half", count) for which in ("first", "second")] if halved else []


def _moved(choice: Weeks, shift: int, count: int) -> str:
    """Blank if none of its weeks is left."""
    if choice.text in (ODD, EVEN):
        text = (ODD, EVEN)[((choice.text == EVEN) + shift) % 2]
        return text if text == ODD or count > 1 else ""
    numbers = (number + shift for number in week_numbers(choice.mask, MAX_WEEKS))
    return _written([number for number in numbers if 1 <= number <= min(count, MAX_WEEKS)])


def _last_weeks(text: str, count: int) -> str:
    """As many weeks as it had, at the end of the term."""
    had, numbers = parse_weeks(text)[0].mask.bit_count(), list(range(1, min(count, MAX_WEEKS) + 1))
    return _written(numbers[-had:])


def _written(numbers: list[int]) -> str:
    return parse_weeks(";".join(map(str, numbers)))[0].text if numbers else ""


def _chosen(block: BlockData, heirs: dict[str, str], has_choice: bool) -> BlockData:
    """A place or a pin follows the weeks that it chose, and goes with them."""
    if (at := block.placed) and at.weeks:
        heir = heirs.get(at.weeks)
        block = replace(block, placed=at.having(at.end, heir if has_choice else "") if heir else None)
    if block.pinned_weeks:
        heir = heirs.get(block.pinned_weeks)
        return replace(block, pinned_weeks=heir if has_choice else "") if heir else unpinned(block)
    return block

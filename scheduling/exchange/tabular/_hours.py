"""An offer's hours a week, as blocks of the term's periods."""

import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.exchange.blocks import USUAL_MINUTES, patterns
from scheduling.exchange.data import DEFAULT_PERIODS
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._doubts import likely_first
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.faults import BadCell
from scheduling.wording._lengths import blocks_text, minutes_name
from solver.problem import Period

HOUR_COLUMNS = ("hours", "theory", "practice", "lab_hours", "blocks")
_HOUR, _HALF = 60, 30
_HOURS = re.compile(r"(\d{1,3}(?:[.,]\d{1,4})?)(?:[:h]([0-5]\d)(?::00)?)? ?(?:h[a-z]{0,4}\.?)?")
# No course has so many hours in a week, but most have them in a term.
_OF_A_TERM = 24 * _HOUR
_TERM_WEEKS = (16, 15, 18, 14, 12, 20, 17, 10)
# A period of this length is what many schools call an hour.
_SHORT_HOURS = range(40, _HOUR)


class Load(NamedTuple):
    """In minutes, as the file counts them. It has `blocks` only if the file gives them."""

    minutes: int
    blocks: tuple[int, ...] = ()


def read_load(row: Row) -> Load | None:
    """None if a cell is wrong, or if all are blank."""
    found = row.values(dict.fromkeys(HOUR_COLUMNS, _minutes))
    hours, blocks = found.pop("hours", ()), found.pop("blocks", ())
    parts = [minutes for cell in found.values() for minutes in cell]
    if not row.ok or not (hours or blocks or parts):
        return None
    # Beside weekly hours of theory and practice, the total may be the term's.
    total = sum(parts) if sum(parts) and not 0 < sum(hours) < _OF_A_TERM else sum(hours or blocks)
    if blocks and sum(blocks) != total:
        row.fault("blocks", _("These blocks do not add up to the row's hours."))
    return Load(total, blocks or (hours if len(hours) > 1 else ())) if row.ok else None


def written_minutes(row: Row) -> int:
    """In the first column that has any. A wrong cell is left to `read_load`."""
    for column in HOUR_COLUMNS:
        with suppress(BadCell):
            if row[column] and (minutes := sum(_minutes(row[column]))):
                return minutes
    return 0


def _minutes(cell: str) -> tuple[int, ...]:
    if cells.is_nobody(cell) and cell[:1] != "#":
        return ()
    found = [_HOURS.fullmatch(part.strip()) for part in cells.text(cell).lower().split("+")]
    if not all(found):
        raise BadCell(_("“%(value)s” is not a number of hours such as 4, 4.5 or 4:30."), value=cell)
    return tuple(round(float(f[1].replace(",", ".")) * _HOUR) + int(f[2] or 0) for f in found if f)


class Hours:
    """What an hour of these `loads` is in the term."""

    def __init__(self, term: Assembly, loads: Collection[Load]) -> None:
        self.term, self.weeks = term, _weeks(term, [load.minutes for load in loads])
        stated = {minutes // self.weeks for load in loads for minutes in load.blocks or [load.minutes]}
        self.are_whole = not any(minutes % _HOUR for minutes in stated)
        if any(minutes % _HOUR == _HALF for minutes in stated):
            _halve_periods(term)
        self.week = term.week
        self.period = Counter(p.end - p.start for p in self.week.periods).most_common(1)[0][0]
        if self.period != _HOUR and self._counts_periods():
            self.period = _HOUR
        self._splits: dict[int, tuple[int, ...]] = {}

    def _counts_periods(self) -> bool:
        if self.period <= _HALF or not self.are_whole:
            return False
        text = _("This term's periods last %(minutes)s minutes. What do the offer's hours count?")
        choices = {"periods": _("Periods"), "clock": _("Hours of 60 minutes")}
        likely = likely_first(choices, "periods" if self.period in _SHORT_HOURS else "clock")
        return self.term.asking.ask("hours", text % {"minutes": self.period}, likely) == "periods"

    def lectures(self, load: Load) -> int:
        return sum(self._periods(minutes) for minutes in load.blocks or [load.minutes])

    def is_rounded(self, load: Load) -> bool:
        return self.lectures(load) * self.period * self.weeks != load.minutes

    def _periods(self, minutes: int) -> int:
        return max(1, -(-minutes // (self.period * self.weeks)))

    def blocks(self, load: Load) -> tuple[int, ...]:
        """Courses with the same hours share one question."""
        if load.blocks:
            return tuple(map(self._periods, load.blocks))
        if (lectures := self.lectures(load)) not in self._splits:
            splits = {"+".join(map(self._typed, split)): split for split in self._offered(lectures)}
            chosen, hours = next(iter(splits)), self._typed(lectures)
            if len(splits) > 1:
                text = _("Some courses have %(length)s a week. How is that split into blocks?")
                text %= {"length": minutes_name(lectures * self.week.usual_minutes)}
                choices = {typed: blocks_text(self.week, split) for typed, split in splits.items()}
                chosen = self.term.asking.ask(f"blocks-{hours}", text, choices)
            self._splits[lectures] = splits[chosen]
        return self._splits[lectures]

    def _offered(self, lectures: int) -> list[tuple[int, ...]]:
        """Nobody meets for half an hour, if the hours can be split otherwise."""
        splits = self._possible(lectures)
        shortest = 1 if self.period > _HALF else _HOUR // self.period
        return [split for split in splits if min(split) >= shortest] or splits[:1]

    def _possible(self, lectures: int) -> list[tuple[int, ...]]:
        even = patterns(lectures, self.week)
        # In half hours the even split of 5 is 2+1.5+1.5, which an office of whole hours does not expect.
        usual = max(1, USUAL_MINUTES // self.period)
        plain = (*[usual] * (lectures // usual), *filter(None, [lectures % usual]))
        if USUAL_MINUTES % self.period or len(plain) > len(self.week.days) or usual > len(self.week.periods):
            return even
        return [plain, *even] if self.are_whole else [*even, plain]

    def _typed(self, lectures: int) -> str:
        """As the file counts hours, for a question's key and answers."""
        return f"{round(lectures * self.period / _HOUR, 2):g}"


def _weeks(term: Assembly, totals: list[int]) -> int:
    """The number of weeks that the file's hours are for."""
    if 2 * sum(minutes >= _OF_A_TERM for minutes in totals) <= len(totals):
        return 1
    ranked = sorted(_TERM_WEEKS, key=lambda weeks: sum(bool(t % (weeks * _HOUR)) for t in totals))
    choices = {str(weeks): _("A term of %(count)s weeks") % {"count": weeks} for weeks in ranked}
    text = _("The offer's hours are too many for one week. What are they for?")
    return int(term.asking.ask("hours-weeks", text, choices | {"1": _("One week")}))


def _halve_periods(term: Assembly) -> None:
    """Only where nobody has chosen the periods or rests on them, and the importer may shape the week."""
    is_open = term.answers.patterns and not term.courses and not term.named("periods", "draft")
    if is_open and term.term.periods == DEFAULT_PERIODS and not (term.term.limits or term.term.relations):
        starts = range(DEFAULT_PERIODS[0].start, DEFAULT_PERIODS[-1].end, _HALF)
        term.set(periods=tuple(Period(start, start + _HALF) for start in starts))
        term.notes.append(_("Some courses have half hours, so the term's periods are half hours."))

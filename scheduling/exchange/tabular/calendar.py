"""The tables about the term as a whole: dates, the week, holidays and rule settings."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from scheduling.exchange.data import Holiday
from scheduling.exchange.tabular import cells, times
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.columns import parsers_of
from scheduling.exchange.tabular.faults import BadCell
from scheduling.exchange.tabular.schema import squash
from scheduling.wording.names import error_text
from solver.errors import InputError
from solver.problem import MAX_PERIODS, Period
from solver.rules import MEASURES, SWITCHES, TIME

SETTINGS = {squash(name): name for name in MEASURES}


def _dates(term: Assembly) -> Callable[[str], date]:
    columns = ("first_day", "last_day", "date")
    written = (cell for table in term.named("term", "holidays") for c in columns for cell in table.cells(c))
    return partial(times.parse_date, day_first=times.day_comes_first(written))


def read_term_row(term: Assembly) -> None:
    parse_date = _dates(term)
    dates = dict.fromkeys(("first_day", "last_day"), lambda cell: parse_date(cell) if cell else None)
    parsers = parsers_of(term, "term", **dates)
    for row in term.rows("term"):
        values = row.values(parsers)
        if row["time_zone"] and (zone := row.read("time_zone", cells.time_zone)):
            values["time_zone"] = zone
        if row["days"] and (days := row.days("days")):
            values["days"] = days
        if term.is_first(row, "term", _("The term"), values):
            term.set(**values)
            term.origins["term", ""] = row
            if term.term.first_day and term.term.last_day and term.term.last_day < term.term.first_day:
                row.fault("last_day", _("The last day is before the first."))


def read_periods(term: Assembly) -> None:
    rows: dict[tuple[int, int], Row] = {}
    for row in term.rows("periods"):
        if stretch := row.stretch("start", "end"):
            rows.setdefault(stretch, row)
            term.origins.setdefault(("term", ""), row)
    if not rows:
        return
    found = sorted(rows)
    for earlier, later in pairwise(found):
        if later[0] < earlier[1]:
            rows[later].fault(
                "start", _("This overlaps the period in row %(row)s."), row=rows[earlier].number
            )
    if len(found) > MAX_PERIODS:
        rows[found[MAX_PERIODS]].fault("", _("A day has at most %(limit)s periods."), limit=MAX_PERIODS)
    # An odd minute is a registrar's habit only if every period is round without it.
    snapped = [times.snap(*stretch) for stretch in found]
    if all(time % 5 == 0 for stretch in snapped for time in stretch):
        found = snapped
    term.set(periods=tuple(Period(*stretch) for stretch in found[:MAX_PERIODS]))


def read_holidays(term: Assembly) -> None:
    parse_date = _dates(term)
    names = dict(term.term.holidays)
    for row in term.rows("holidays"):
        day, values = row.read("date", parse_date), row.values({"name": cells.text})
        if day and term.is_first(row, "holiday", day.isoformat(), values):
            names[day] = values.get("name", names.get(day, ""))
    term.set(holidays=tuple(Holiday(*item) for item in sorted(names.items())))


def read_rules(term: Assembly) -> None:
    values: dict[str, Any] = {}
    row = None
    for row in term.rows("rules"):
        if name := row.read("setting", _setting):
            value = row.read("value", _setting_parser(name))
            if value is not None and term.is_first(row, "rule", name, {"value": value}):
                values[name] = value
    if row is not None:
        try:
            term.set(rules=replace(term.term.rules, **values))
        except InputError as error:
            term.add_fault(row.at("", error_text(error))._replace(row=None))


def _setting(cell: str) -> str:
    if squash(cell) not in SETTINGS:
        raise BadCell(_("There is no rule setting “%(name)s”."), name=cell)
    return SETTINGS[squash(cell)]


def _setting_parser(name: str) -> Callable[[str], Any]:
    if (measure := MEASURES[name]) in SWITCHES:
        return cells.one_of(cells.YES_NO)
    return times.parse_time if measure is TIME else partial(cells.number, low=measure.low, high=measure.high)


def read_distant_buildings(term: Assembly) -> None:
    pairs = {frozenset(pair): pair for pair in term.term.far_apart}
    for row in term.rows("distant_buildings"):
        term.origins.setdefault(("term", ""), row)
        one, others = row.read("building", term.code), row.read("far_from", term.codes)
        for other in others or ():
            if one == other:
                row.fault("far_from", _("A building cannot be far from itself."))
            elif one:
                pairs.setdefault(frozenset((one, other)), (one, other))
    term.set(far_apart=tuple(pairs.values()))

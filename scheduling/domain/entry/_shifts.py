"""Groups' shifts. Each is a limit of no class at any other time, so a group's own marks are never touched."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace

from django.db.models import Sum
from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.entry.availability import free_periods
from scheduling.domain.entry.loads import uneven_loads
from scheduling.domain.entry.store import change_term
from scheduling.domain.errors import Refused
from scheduling.domain.locks import editing
from scheduling.domain.snapshot import limits_data
from scheduling.exchange._shifts import is_shift, other_times, shift_in
from scheduling.exchange.data import FORBIDDEN, LimitData, Mark, Stretch, TermData
from scheduling.exchange.differences import compare
from scheduling.exchange.exceptions_to_limits import loosened
from scheduling.exchange.made_rules import periods_in
from scheduling.models import Group, Professor, Term
from scheduling.wording._group_days import Shift
from scheduling.wording.notes import clock, listed
from solver.problem import Kind, Week
from solver.rule_names import LimitName

# For each period outside it: dearer than anything but a room request or many missing seats.
_WEIGHT = 50


def shifts_of(term: Term) -> dict[str, Shift]:
    """By the code of each group that has one."""
    return {limit.code: shift for limit, shift in _shifts(term.week, _closing(term))}


def strict_shifts(term: Term) -> set[str]:
    """The codes of the groups whose shift is a “must”."""
    return {limit.code for limit, _shift in _shifts(term.week, _closing(term)) if limit.weight is None}


def set_shift(
    term: Term, groups: Collection[Group], hours: tuple[int, int] | None, user: User, *, strict: bool = False
) -> None:
    """It replaces the shift that each had. None clears it."""
    with editing(term):
        term.refresh_from_db(fields=["days", "periods", "day_parts", "entry_open"])
        keys = {group.pk for group in groups}
        stored = [group for group in term.groups.all() if group.pk in keys]
        if len(stored) < len(keys):
            raise Refused(_("Something chosen here was just deleted. Check the form and save again."))
        if not rights.may_rule(user, term, stored):
            raise Refused(_("You can make rules only for your own courses, professors and groups."))
        times = _other_times(term.week, *hours) if hours else ()
        codes, closing = {group.code for group in stored}, _closing(term)
        old = tuple(limit for limit in closing if limit.code in codes and is_shift(limit))
        _refuse_several(old)
        blank = LimitData(Kind.GROUP, "", LimitName.MAX_DAILY, 0, None if strict else _WEIGHT, times=times)
        had = {limit.code: limit.key for limit in old}
        new = tuple(replace(blank, code=code, key=had.get(code, "")) for code in sorted(codes) if hours)
        others = [limit for limit in closing if not limit.code]
        if not user.is_admin and any(loosened([*others, *old], [*others, *new])):
            raise Refused(_("The office has made these hours a “must” for every group. Keep them a “must”."))
        if changes := compare(TermData(limits=old), TermData(limits=new)):
            change_term(term, changes, user)


def overfull(term: Term, groups: Collection[Group], shift: Shift) -> list[Group]:
    """Those with more classes than the shift has open periods for them."""
    sums = term.groups.annotate(load=Sum("courses__blocks__length", default=0))
    loads = dict(sums.values_list("code", "load")) | uneven_loads(term, "group", term.groups.all())
    return [g for g in groups if loads.get(g.code, 0) > free_within(term, g, shift)]


def free_within(term: Term, attendee: Group | Professor, shift: Shift | None) -> int:
    """The periods that their marks and their shift leave open."""
    outside = other_times(shift.start, shift.end) if shift else ()
    return free_periods(term, [*attendee.get_marks(), *(Mark(*each, FORBIDDEN) for each in outside)])


def _closing(term: Term) -> tuple[LimitData, ...]:
    return limits_data(term.limits.filter(kind=Kind.GROUP, limit=LimitName.MAX_DAILY, value=0, tag=""))


def _shifts(week: Week, closing: Iterable[LimitData]) -> list[tuple[LimitData, Shift]]:
    return [(limit, shift) for limit in closing if (shift := shift_in(week, limit))]


def _other_times(week: Week, start: int, end: int) -> tuple[Stretch, ...]:
    times = other_times(start, end)
    if not (closed := periods_in(week, times)):
        raise Refused(_("These hours hold the term's whole day, so they would change nothing."))
    if Shift.outside(week, closed) is None:
        text = _("No period of the term lies within these hours. Its days run from %(hours)s.")
        raise Refused(text % {"hours": f"{clock(week.periods[0].start)}–{clock(week.periods[-1].end)}"})
    return times


def _refuse_several(old: Iterable[LimitData]) -> None:
    """Files can give a group two, and nothing says which of them is the shift."""
    if codes := [code for code, count in Counter(limit.code for limit in old).items() if count > 1]:
        text = _("Several rules set the hours of %(groups)s. Change or delete them among the rules first.")
        raise Refused(text % {"groups": listed(codes)})

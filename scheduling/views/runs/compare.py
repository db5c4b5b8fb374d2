"""Two runs side by side, rule by rule."""

from typing import Any, NamedTuple
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain._trouble_counts import worst_first
from scheduling.models import Term
from scheduling.views.access import term_view
from scheduling.views.runs.shown import shown_or_404
from scheduling.wording._troubles import Trouble
from scheduling.wording.names import RULE_NAMES
from solver.rules import SOFT, SOFT_RULES


class Line(NamedTuple):
    """Less is better on every line. A side is None where the rule was off."""

    label: str
    name: Any
    older: int | None
    newer: int | None

    @property
    def change(self) -> int | None:
        return None if self.older is None or self.newer is None else self.newer - self.older


@term_view(Role.ADMIN)
def compare(request: SignedIn, term: Term) -> HttpResponse:
    try:
        one, other = (UUID(uid) for uid in set(request.GET.getlist("run")))
    except ValueError:
        sides = []
    else:
        sides = sorted((shown_or_404(term, uid) for uid in (one, other)), key=lambda side: side.first.number)
    if not sides or not all(side.results for side in sides):
        messages.warning(request, _("Tick exactly two runs that have a result, and then compare them."))
        return redirect("runs", term.slug)
    older, newer = (side.summary for side in sides)
    rules = [
        Line(SOFT[rule].paper, RULE_NAMES[rule], older.units.get(rule), newer.units.get(rule))
        for rule in SOFT_RULES
        if rule in older.units or rule in newer.units
    ]
    totals = [
        Line("", _("Unplaced lectures"), older.unplaced, newer.unplaced),
        Line("", _("Lectures that break S1 to S4"), older.breaking, newer.breaking),
        Line("", _("Cost"), older.cost, newer.cost),
    ]
    context = {
        "term": term,
        "sides": sides,
        "troubles": _side_by_side(*(side.troubles for side in sides)),
        "sections": [(_("In all"), totals), (_("Units of each rule"), rules)],
        "other_spaces": sides[0].spaces != sides[1].spaces,
        "other_input": sides[0].first.revision != sides[1].first.revision,
    }
    return render(request, "runs/compare.html", context)


def _side_by_side(older: list[Trouble], newer: list[Trouble]) -> list[list[Trouble | None]]:
    sides = [{trouble.topic: trouble for trouble in side} for side in (older, newer)]
    return [[side.get(each.topic) for side in sides] for each in worst_first([*older, *newer])]

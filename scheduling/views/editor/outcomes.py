"""Which room requests the draft meets. Their reasons are not shown here."""

from django.http import HttpResponse

from accounts.access import SignedIn
from scheduling.domain import rights
from scheduling.domain.drafting.feedback import Fulfilment, needed_blocks, request_outcomes
from scheduling.domain.term_cache import state_of
from scheduling.models import Term
from scheduling.tables.editor import OUTCOMES, OutcomeTable
from scheduling.views.editor.frame import STAFF, draft_view, frame
from scheduling.views.lists import list_page, matching
from scheduling.wording.notes import name_of
from solver.problem import Kind


@draft_view(*STAFF)
def outcomes(request: SignedIn, term: Term) -> HttpResponse:
    state = state_of(term)
    problem = state.problem
    requests = term.requests.filter(course__in=rights.courses_of(request.user, term))
    found = request_outcomes(state, matching(requests, request.GET.get("q", ""), "course__search"))
    order = {outcome: rank for rank, outcome in enumerate(Fulfilment)}
    rows = [
        {
            "course": name_of(problem, Kind.COURSE, item.course),
            "code": problem.courses[item.course].code,
            "wanted": ", ".join(item.wanted),
            "rooms": ", ".join(item.rooms),
            "outcome": item.outcome,
            "rank": order[item.outcome],
            "met": item.met,
            "blocks": len(needed_blocks(state, item.course)),
        }
        for item in found
        if request.GET.get("outcome", "") in ("", item.outcome)
    ]
    table = OutcomeTable(rows, term, order_by="outcome")
    return list_page(
        request, "editor/outcomes.html", table, outcomes=OUTCOMES, **frame(request, term, "requests")
    )

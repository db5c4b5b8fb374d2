"""The draft's week of a room, professor, group or course, and the editor of its chosen block."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import urlencode
from django.utils.text import capfirst

from accounts.access import SignedIn
from scheduling.domain.drafting import manual
from scheduling.domain.drafting.feedback import change_requests_of, own_courses
from scheduling.domain.term_cache import State, state_of
from scheduling.models import Term
from scheduling.models.review import ChangeRequest
from scheduling.tables.editor import edit_lines
from scheduling.views.editor.frame import STAFF, draft_view, frame
from scheduling.views.editor.layout import card, grid_of
from scheduling.views.editor.offers import Offers
from scheduling.views.editor.showing import Showing, showing
from scheduling.views.editor.tickets import ticket
from scheduling.wording.notes import name_of, place_of
from scheduling.wording.violations import describe_violation, explain_unplaced
from solver.manual.board import Board
from solver.occupancy import occupied
from solver.problem import Kind, Problem

ANY_TIME = "any"


@draft_view(*STAFF)
def week(request: SignedIn, term: Term) -> HttpResponse:
    if not (request.GET.get("code") or request.GET.get("block")):
        return redirect("draft_weeks", term.slug)
    state = state_of(term)
    problem, board = state.problem, Board(state.problem, state.draft)
    courses = own_courses(request.user, term, problem)
    try:
        shown = showing(board, courses, request.GET.dict())
    except Http404:
        return render(request, "editor/gone.html", frame(request, term, "weeks"), status=404)
    own = [b for b in board.blocks(shown.kind, shown.owner) if problem.blocks[b].course in courses]
    context: dict[str, Any] = frame(request, term, "weeks") | {
        "name": _title(problem, shown.kind, shown.owner),
        "of_room": shown.kind is Kind.ROOM,
        "query": urlencode(shown.query(problem)),
        "week_query": urlencode(shown._replace(block=None).query(problem)),
        "unplaced": [card(board, block) for block in own if state.draft[block] is None],
    }
    if shown.block is None:
        found = sorted(board.involving(set(own)), key=lambda v: not problem.rules.is_hard(v.rule))
        context["notes"] = [describe_violation(problem, state.draft, violation) for violation in found]
    else:
        context |= _about(board, shown.block)
        asked = change_requests_of(request.user, term).filter(status=ChangeRequest.Status.OPEN)
        context["asked"] = asked.filter(course__code=context["chosen"]["course"].code)
    if request.user.is_admin:
        if edit := manual.last_edit(term, request.user, state):
            context |= {"last_edit": edit, "last_lines": " ".join(edit_lines(edit))}
        if shown.block is not None:
            context |= _offers(state, board, shown, shown.block, request.GET.get("at"))
    context["grid"] = grid_of(board, shown, courses, context.get("times", {}))
    return render(request, "editor/week.html", context)


def _title(problem: Problem, kind: Kind, owner: int) -> str:
    return (kind is Kind.GROUP and problem.groups[owner].name) or capfirst(name_of(problem, kind, owner))


def _about(board: Board, block: int) -> dict[str, Any]:
    problem, at = board.problem, board.timetable[block]
    owners = occupied(board.problem, block, at)
    if at:
        notes = [describe_violation(problem, board.timetable, found) for found in board.involving([block])]
    else:
        notes = [explain_unplaced(board, block)]
    return {
        "chosen": card(board, block),
        "place": at and place_of(problem, block, at),
        "own_time": at and f"{at.day}-{at.start}",
        "pins": manual.pins_of(problem, block),
        "faults": [note._replace(block="") for note in notes if note.serious],
        "notes": [note._replace(block="") for note in notes if not note.serious],
        "weeks": [
            (_title(problem, *owner), urlencode(Showing(*owner, block).query(problem))) for owner in owners
        ],
    }


def _offers(state: State, board: Board, shown: Showing, block: int, asked: str | None) -> dict[str, Any]:
    """Swaps and chains are looked for at the time `asked`, or anywhere when only they could help."""
    offers = Offers(state, board, block, shown.owner if shown.kind is Kind.ROOM else None)
    times = offers.times()
    time = next((time for time in times if asked == f"{time[0]}-{time[1]}"), None)
    stuck = not any(o.ticket for o in times.values()) and any(o.tone == "taken" for o in times.values())
    wanted = time is not None or asked == ANY_TIME or stuck
    return {
        "times": times,
        "rooms": offers.rooms(),
        "stuck": stuck,
        "asked_time": time and times[time],
        "suggestions": offers.suggestions(time) if wanted else None,
        # Taking the block out and pinning it both need to know where the user saw it.
        "ticket": ticket(manual.steps_of(state, {block: None})),
    }

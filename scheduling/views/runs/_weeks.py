"""A run's timetable, by group, professor, room or course, drawn as the draft's is."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import urlencode
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from accounts._matching import finder
from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain.solving.run_report import open_run
from scheduling.exchange.run_format import RunInput
from scheduling.models import Term
from scheduling.tables._results import RunWeekTable
from scheduling.tables.editor import KIND_NAMES
from scheduling.views.access import term_view
from scheduling.views.editor.layout import blocks_shown, cards_of, grid_of
from scheduling.views.editor.showing import Showing, showing
from scheduling.views.lists import list_page
from scheduling.views.runs.shown import Shown, shown_or_404
from scheduling.views.stepper import Stepper
from scheduling.wording.names import error_text
from scheduling.wording.notes import name_of
from scheduling.wording.violations import describe_unplaced_blocks, describe_violation
from solver.bundles import bundle_of
from solver.errors import InputError
from solver.manual.board import Board
from solver.problem import Kind, Timetable

_KINDS = (Kind.GROUP, Kind.PROFESSOR, Kind.ROOM, Kind.COURSE)


@term_view(Role.ADMIN)
def weeks(request: SignedIn, term: Term, uid: UUID) -> HttpResponse:
    shown = shown_or_404(term, uid)
    kinds = [kind for kind in _KINDS if kind == request.GET.get("kind")] or _KINDS
    try:
        inputs = [given for given, _timetable in _results(shown)]
    except InputError as error:
        return _back(request, shown, error_text(error))
    if not inputs:
        return _back(request, shown, _("It had no timetable yet."))
    finds = finder(request.GET.get("q", ""))
    rows = [
        {"of": kind, "code": code, "title": name or code}
        for kind in kinds
        for code, name in sorted({pair for given in inputs for pair in _owners(given, kind)})
        if finds(f"{code} {name}")
    ]
    table = RunWeekTable(rows, shown.uid, term)
    return list_page(request, "runs/weeks.html", table, term=term, shown=shown, kinds=KIND_NAMES)


@term_view(Role.ADMIN)
def week(request: SignedIn, term: Term, uid: UUID) -> HttpResponse:
    shown, query = shown_or_404(term, uid), request.GET.dict()
    try:
        for given, timetable in _results(shown):
            if _is_about(given, query):
                board = Board(given.problem, timetable)
                chosen = showing(board, range(len(given.problem.courses)), query)
                context = _week(request, term, given, board, chosen)
                return render(request, "runs/week.html", context | {"term": term, "shown": shown})
    except InputError as error:
        return _back(request, shown, error_text(error))
    except Http404:
        pass
    return redirect("run_weeks", term.slug, uid)


def _results(shown: Shown) -> Iterator[tuple[RunInput, Timetable]]:
    return ((given, timetable) for given, timetable in map(open_run, shown.results) if timetable is not None)


def _back(request: SignedIn, shown: Shown, why: str) -> HttpResponse:
    messages.warning(request, why)
    return redirect(shown.url)


def _owners(given: RunInput, kind: Kind) -> list[tuple[str, str]]:
    """The codes and names of those whose whole week the run holds."""
    problem = given.problem
    courses = problem.courses[given.fixed :]
    if kind is Kind.ROOM:
        spaces = {course.space for course in courses}
        return [(room.code, "") for room in problem.rooms if room.space in spaces]
    things: Any = courses if kind is Kind.COURSE else problem.attendees(kind)
    return [(thing.code, thing.name) for thing in things]


def _is_about(given: RunInput, query: dict[str, str]) -> bool:
    kind = query.get("kind")
    if kind in _KINDS and query.get("code") in dict(_owners(given, Kind(kind))):
        return True
    return query.get("block") in given.problem.block_by_key


def _week(request: SignedIn, term: Term, given: RunInput, board: Board, chosen: Showing) -> dict[str, Any]:
    problem = given.problem
    blocks = blocks_shown(term, board, chosen)
    cards = cards_of(term, board, blocks, chosen.block)
    for block in blocks:
        # What the run worked around is pinned only for the run.
        cards[block]["pinned"] &= block in given.own
    stepper = None
    if any(course.weeks for course in problem.courses):
        query = QueryDict(urlencode(chosen.query(problem) | {"week": request.GET.get("week", "")}))
        holidays = dict(term.holidays.values_list("day", "name"))
        stepper = Stepper(query, term.first_day, term.last_day, holidays)
    kept = {"week": str(stepper.number)} if stepper and stepper.number else {}
    about = blocks if chosen.block is None else bundle_of(problem, chosen.block)
    found = sorted(board.involving(set(about)), key=lambda v: -v.units * problem.rules.weights.get(v.rule, 0))
    missing = (block for block in about if board.timetable[block] is None)
    return {
        "name": capfirst(name_of(problem, chosen.kind, chosen.owner)),
        "kind": chosen.kind.value,
        "of_room": chosen.kind is Kind.ROOM,
        "week_query": urlencode(chosen._replace(block=None).query(problem) | kept),
        "chosen": None if chosen.block is None else cards[chosen.block],
        "others": [] if chosen.block is None else list(_other_weeks(given, board, chosen.block, kept)),
        "stepper": stepper,
        "grid": grid_of(board, chosen, blocks, cards, {}, stepper),
        "notes": describe_unplaced_blocks(problem, board.timetable, missing)
        + [describe_violation(problem, board.timetable, violation) for violation in found],
    }


def _other_weeks(
    given: RunInput, board: Board, block: int, kept: dict[str, str]
) -> Iterator[tuple[str, str]]:
    problem, at = given.problem, board.timetable[block]
    owners = [*board.owners(block), *([(Kind.ROOM, at.room)] if at and at.room is not None else [])]
    for kind, owner in owners:
        if block in given.own or kind in (Kind.PROFESSOR, Kind.GROUP):
            query = Showing(kind, owner, block).query(problem) | kept
            yield capfirst(name_of(problem, kind, owner)), urlencode(query)

"""Reviewing the draft: whose courses are whose, what became of requests, and asking for a change."""

from collections.abc import Collection, Iterator
from enum import StrEnum
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.errors import Refused
from scheduling.domain.locks import locked
from scheduling.domain.term_cache import State
from scheduling.exchange.data import APPROVED
from scheduling.models import Block, Course, RoomRequest, Term
from scheduling.models.review import ChangeRequest
from solver.bundles import is_spare
from solver.problem import Problem


class Fulfilment(StrEnum):
    """The last two are the request's own status: it never reached the solver."""

    UNMET = "unmet"
    UNPLACED = "unplaced"
    MET = "met"
    PENDING = "pending"
    REFUSED = "refused"


class RequestOutcome(NamedTuple):
    """`met` counts blocks of the course; `rooms` are those that it has in the draft."""

    course: int
    wanted: tuple[str, ...]
    outcome: Fulfilment
    met: int
    rooms: tuple[str, ...]


def course_indices(problem: Problem, courses: QuerySet[Course]) -> set[int]:
    codes = set(courses.values_list("code", flat=True))
    return {index for index, course in enumerate(problem.courses) if course.code in codes}


def own_courses(user: User, term: Term, problem: Problem) -> Collection[int]:
    if user.is_admin:
        return range(len(problem.courses))
    return course_indices(problem, rights.courses_of(user, term))


def needed_blocks(state: State, course: int) -> list[int]:
    """All but the spare ones."""
    blocks = state.problem.course_blocks[course]
    return [block for block in blocks if not is_spare(state.problem, state.draft, block)]


def request_outcomes(state: State, requests: QuerySet[RoomRequest]) -> Iterator[RequestOutcome]:
    problem = state.problem
    courses = {course.code: index for index, course in enumerate(problem.courses)}
    for code, room, features, status in requests.values_list(
        "course__code", "room__code", "features", "status"
    ):
        # A course can be newer than the state.
        if (course := courses.get(code)) is None:
            continue
        places = [state.draft[block] for block in needed_blocks(state, course)]
        rooms = [problem.rooms[at.room] for at in places if at and at.room is not None]
        met = sum(room in (None, held.code) and held.features.issuperset(features) for held in rooms)
        if status != APPROVED:
            outcome = Fulfilment(status)
        elif met < len(places) - places.count(None):
            outcome = Fulfilment.UNMET
        else:
            outcome = Fulfilment.UNPLACED if None in places else Fulfilment.MET
        wanted = (room, *features) if room else tuple(features)
        yield RequestOutcome(course, wanted, outcome, met, tuple(dict.fromkeys(held.code for held in rooms)))


def change_requests_of(user: User, term: Term) -> QuerySet[ChangeRequest]:
    return term.change_requests.all() if user.is_admin else term.change_requests.filter(filed_by=user)


def ask(term: Term, user: User, course: Course, block: Block | None, text: str) -> ChangeRequest:
    """Asking twice, as a double click does, files one request."""
    with locked(term):
        if not rights.courses_of(user, term).filter(pk=course.pk).exists():
            raise Refused(_("This course was deleted, or given to another faculty, while you were writing."))
        block = block and course.blocks.filter(pk=block.pk).first()
        return term.change_requests.get_or_create(
            course=course, block=block, text=text, filed_by=user, status=ChangeRequest.Status.OPEN
        )[0]


def answer(request: ChangeRequest, user: User, status: str, text: str) -> None:
    """The first answer stays."""
    if not _open(request).update(status=status, answer=text, answered_by=user, answered_at=timezone.now()):
        raise Refused(_("This request was answered or withdrawn while you were writing."))


def withdraw(request: ChangeRequest) -> None:
    if not _open(request).delete()[0]:
        raise Refused(_("This request has been answered, so it cannot be withdrawn."))


def _open(request: ChangeRequest) -> QuerySet[ChangeRequest]:
    return ChangeRequest.objects.filter(pk=request.pk, status=ChangeRequest.Status.OPEN)

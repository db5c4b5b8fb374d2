"""The draft's use of rooms: a heat map of the week, and a line for each space and room."""

from math import ceil
from typing import NamedTuple

from django.http import HttpResponse

from accounts._matching import finder
from accounts.access import SignedIn
from accounts.models import Role
from scheduling.domain.drafting import room_use as domain
from scheduling.models import Term
from scheduling.tables.runs import RoomUseTable, SpaceUseTable
from scheduling.views.access import term_view
from scheduling.views.lists import list_page, sort_and_page

SHADES = 5
SPACES_A_PAGE = 10


class _Cell(NamedTuple):
    busy: float
    open: int

    @property
    def percent(self) -> float:
        return 100 * self.busy / self.open

    @property
    def shade(self) -> int:
        """0 only for no use at all."""
        return ceil(SHADES * self.busy / self.open)


@term_view(Role.ADMIN)
def room_use(request: SignedIn, term: Term) -> HttpResponse:
    spaces = dict(term.spaces.values_list("code", "pk"))
    space = request.GET.get("space", "")
    use = domain.room_use(term, spaces.get(space))
    week = term.week
    heat = [
        (period, [_Cell(use.busy[day, index], use.open[day, index]) for day in week.days])
        for index, period in enumerate(week.periods)
    ]
    finds = finder(request.GET.get("q", ""))
    rooms = [room for room in use.rooms if finds(f"{room.code} {room.building}")]
    by_space = SpaceUseTable(sorted(use.spaces.values(), key=lambda each: each.code))
    sort_and_page(request, by_space, SPACES_A_PAGE)
    return list_page(
        request,
        "runs/room_use.html",
        RoomUseTable(rooms),
        term=term,
        total=use.total,
        days=week.days,
        any_shared=any(room.shared for room in use.rooms),
        any_weeks=term.courses.exclude(weeks="").exists(),
        heat=heat,
        spaces=spaces,
        space=space if space in spaces else "",
        by_space=by_space,
    )

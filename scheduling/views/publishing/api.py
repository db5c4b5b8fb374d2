"""The read-only JSON API. The openapi module describes it."""

from collections.abc import Callable
from functools import wraps
from itertools import islice
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.http import urlencode
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import conditional_page, require_safe

from scheduling.domain.editions import edition_of
from scheduling.domain.publishing.readers import Published, code_in, published
from scheduling.exchange.data import DAY_CODES, clock
from scheduling.exchange.published.calendar import MOST_WEEKS
from scheduling.exchange.published.edition import Edition
from scheduling.exchange.published.feed import span_of
from scheduling.exchange.published.finding import index_of
from scheduling.exchange.published.meeting import COURSE, GROUP, PROFESSOR, ROOM, Meeting
from scheduling.exchange.published.week import ShownWeek
from scheduling.models import Term
from scheduling.models.releases import Release
from scheduling.views.publishing.openapi import DESCRIPTION
from solver.weeks import week_numbers

PAGE = 500


class Failure(Exception):
    def __init__(self, status: int, text: str) -> None:
        self.status, self.text = status, text


def endpoint(view: Callable[..., dict[str, Any]]) -> Callable[..., HttpResponse]:
    # No token is needed where nothing can be written, and a POST should learn that with a 405.
    @csrf_exempt
    @require_safe
    @conditional_page
    @wraps(view)
    def wrapper(request: HttpRequest, **kwargs: Any) -> HttpResponse:
        try:
            status, body = 200, view(request, **kwargs)
        except Failure as failure:
            status, body = failure.status, {"error": failure.text}
        # Browsers send no cookie to "*", so another site reads only what a visitor can.
        headers = {"Cache-Control": "private, no-cache", "Access-Control-Allow-Origin": "*"}
        return JsonResponse(body, status=status, headers=headers, json_dumps_params={"ensure_ascii": False})

    return wrapper


@endpoint
def description(request: HttpRequest) -> dict[str, Any]:
    return DESCRIPTION


@endpoint
def terms(request: HttpRequest) -> dict[str, Any]:
    return {"terms": list(Term.objects.filter(published=True).order_by("-pk").values("slug", "name"))}


@endpoint
def releases(request: HttpRequest, term: str) -> dict[str, Any]:
    return {"releases": [_summary(release) for release in _find(request, term, "latest").term.releases.all()]}


@endpoint
def release(request: HttpRequest, term: str, number: str) -> dict[str, Any]:
    found = _find(request, term, number)
    edition = found.edition
    return _summary(found.release) | {
        "term": edition.term,
        "first_day": edition.first_day,
        "last_day": edition.last_day,
        "time_zone": edition.time_zone,
        "days": [DAY_CODES[day] for day in edition.days],
        "periods": [{"start": clock(start), "end": clock(end)} for start, end in edition.periods],
        "holidays": [{"date": day, "name": name} for day, name in edition.holidays.items()],
        "weeks": _week_count(edition),
        "kinds": sorted(found.kinds_for(request.user)),
    }


@endpoint
def entries(request: HttpRequest, term: str, number: str, kind: str) -> dict[str, Any]:
    found, query, typed = (
        _find(request, term, number, kind),
        request.GET.get("q", ""),
        request.GET.get("page", "1"),
    )
    if not (typed.isdecimal() and len(typed) < 6 and (page := int(typed))):
        raise Failure(400, "page must be a whole number from 1 to 99999.")
    codes = list(islice(index_of(found.edition, kind).find(query), (page - 1) * PAGE, page * PAGE + 1))
    following = request.build_absolute_uri("?" + urlencode({"q": query, "page": str(page + 1)}))
    return {
        "release": found.release.number,
        "results": [_entry(found.edition, kind, code) for code in codes[:PAGE]],
        "next": following if len(codes) > PAGE else None,
    }


@endpoint
def week(request: HttpRequest, term: str, number: str, kind: str) -> dict[str, Any]:
    found = _find(request, term, number, kind)
    if (code := code_in(found, kind, request.GET.get("code", ""))) is None:
        raise Failure(404, f"This release has no {kind} with that code.")
    shown = ShownWeek(found.edition, kind, code, found.kinds_for(request.user))
    return {
        "release": found.release.number,
        "kind": kind,
        **_entry(found.edition, kind, code),
        "blocks": [_block(shown, meeting) for meeting in shown.meetings],
    }


def _find(request: HttpRequest, term: str, number: str, kind: str | None = None) -> Published:
    """Today's visibility settings hold for earlier releases too."""
    if (found := published(term)) is None:
        raise Failure(404, "No published term has this slug.")
    if kind and kind not in found.kinds_for(request.user):
        raise Failure(403, f"Sign in to read {kind} timetables.")
    if number in ("latest", str(found.release.number)):
        return found
    if (earlier := found.term.releases.filter(number=number).first()) is None:
        raise Failure(404, "The term has no release with this number.")
    return found._replace(release=earlier, edition=edition_of(earlier))


def _summary(release: Release) -> dict[str, Any]:
    return {
        name: getattr(release, name)
        for name in ("number", "published_at", "restored_from", "placed", "unplaced")
    }


def _entry(edition: Edition, kind: str, code: str) -> dict[str, Any]:
    entry: dict[str, Any] = {"code": code, "name": edition.names[kind][code]}
    if kind == COURSE and (course := edition.courses.get(code)):
        return entry | _of_course(course)
    if kind != ROOM:
        return entry
    room = edition.rooms[code]
    entry |= {name: getattr(room, name) for name in ("building", "capacity", "type", "features")}
    return entry | _given(shared=code in edition.shared_rooms)


def _of_course(meeting: Meeting) -> dict[str, Any]:
    also = [{"code": code, "name": name or code} for code, name in meeting.detail.also]
    return _given(course_kind=meeting.detail.kind, part_of=meeting.detail.part_of, also=also)


def _given(**values: Any) -> dict[str, Any]:
    """What few courses and rooms have is left out of the others."""
    return {name: value for name, value in values.items() if value}


def _week_count(edition: Edition) -> int:
    return min(max(edition.week_of(span_of(edition)[1]), 0), MOST_WEEKS)


def _block(week: ShownWeek, meeting: Meeting) -> dict[str, Any]:
    people = (("professors", PROFESSOR, meeting.professors), ("groups", GROUP, meeting.groups))
    return {
        "id": meeting.key,
        "day": DAY_CODES[meeting.day],
        "start": clock(meeting.start),
        "end": clock(meeting.end),
        "course": {"code": meeting.course, "name": meeting.title},
        "faculty": meeting.faculty or None,
        "room": meeting.room or None,
        **_given(
            rooms=meeting.detail.spots and meeting.rooms,
            places=meeting.venues,
            weeks=meeting.detail.weeks and week_numbers(meeting.week_mask, _week_count(week.edition)),
        ),
        **_of_course(meeting),
        **{
            name: [_entry(week.edition, kind, code) for code in codes]
            for name, kind, codes in people
            if kind in week.shown
        },
    }

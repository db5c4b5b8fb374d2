"""Where readers start: search, the group finder and the free-room finder."""

from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import urlencode
from django.views.decorators.http import require_safe

from scheduling.domain.duplicates import merged_codes
from scheduling.domain.overlaps import overlaps_of, rooms_taken
from scheduling.domain.publishing.readers import Published
from scheduling.exchange.published import finding
from scheduling.exchange.published.meeting import COURSE, FACULTY, GROUP, PROFESSOR, ROOM
from scheduling.exchange.published.week import KIND_PLURALS, about, meetings_text
from scheduling.forms.publishing import FreeRoomForm
from scheduling.tables.publishing import FreeRoom, FreeRoomTable
from scheduling.views.lists import list_page
from scheduling.views.publishing import addresses
from scheduling.views.publishing.access import reader_view
from scheduling.views.publishing.caching import visitors_page
from scheduling.views.publishing.weeks import local_now

ICONS = {
    GROUP: "users",
    ROOM: "door-open",
    PROFESSOR: "user-tie",
    COURSE: "book",
    FACULTY: "building-columns",
}
FEW, PAGE, MOST_COURSES = 6, 36, 12


class Entry(NamedTuple):
    title: str
    about: str
    url: str


@require_safe
@reader_view()
def timetables(request: HttpRequest, found: Published) -> HttpResponse:
    return visitors_page(request, found, None, partial(_search, request, found))


def _search(request: HttpRequest, found: Published, **frame: Any) -> HttpResponse:
    """The first few matches of every kind, or a page of one kind."""
    query, readable = request.GET.get("q", "")[:200], found.kinds_for(request.user)
    kinds = [kind for kind in KIND_PLURALS if kind in readable and found.edition.names[kind]]
    chosen = request.GET.get("kind") if request.GET.get("kind") in kinds else None
    typed = request.GET.get("page", "")
    page = max(1, int(typed)) if chosen and typed.isdecimal() and len(typed) < 6 else 1
    size = PAGE if chosen else FEW

    def address(**parts: Any) -> str:
        return "?" + urlencode({name: value for name, value in {"q": query, **parts}.items() if value})

    sections = []
    for kind in [chosen] if chosen else kinds:
        codes = list(
            islice(finding.index_of(found.edition, kind).find(query), (page - 1) * size, page * size + 1)
        )
        if codes:
            sections.append(
                {
                    "title": KIND_PLURALS[kind],
                    "icon": ICONS[kind],
                    "kind": kind,
                    "entries": [_entry(found, kind, code) for code in codes[:size]],
                    "more": len(codes) > size and address(kind=kind, page=chosen and page + 1),
                }
            )
    context = {
        "slug": found.term.slug,
        "query": query,
        "chosen": chosen,
        "everything": address(),
        "tabs": [(KIND_PLURALS[kind], address(kind=kind), kind == chosen) for kind in kinds],
        "sections": sections,
        "previous": page > 1 and address(kind=chosen, page=page - 1),
        "readable": readable,
        "hidden": len(readable) < len(KIND_PLURALS),
    }
    return render(request, "publishing/timetables.html", context | frame)


@require_safe
@reader_view(needs=GROUP)
def find_group(request: HttpRequest, found: Published) -> HttpResponse:
    edition, query = found.edition, request.GET.get("q", "")[:200]
    names = edition.names[COURSE]
    chosen = [code for code in dict.fromkeys(request.GET.getlist("course")) if code in names][:MOST_COURSES]

    def course(code: str, then: list[str]) -> Entry:
        times = meetings_text(m for m in edition.weeks.get((COURSE, code), []) if code not in m.detail.under)
        text = " · ".join(filter(None, (about(edition, COURSE, code), times)))
        return Entry(names[code], text, "?" + urlencode({"course": then}, doseq=True))

    def group(code: str) -> Entry:
        courses = sorted({meeting.title for meeting in edition.weeks[GROUP, code]})
        return _entry(found, GROUP, code)._replace(about=", ".join(courses))

    matches = (code for code in finding.index_of(edition, COURSE).find(query) if code not in chosen)
    offered = list(islice(matches, MOST_COURSES + 1)) if query.strip() else []
    groups, shared = finding.groups_taking(edition, chosen)
    context = {
        "slug": found.term.slug,
        "query": query,
        "chosen": [(code, course(code, [other for other in chosen if other != code])) for code in chosen],
        "offered": [course(code, [*chosen, code]) for code in offered[:MOST_COURSES]],
        "more": len(offered) > MOST_COURSES,
        "groups": [group(code) for code in groups[:PAGE]],
        "count": len(groups),
        "partly": shared < len(chosen),
    }
    return render(request, "publishing/find_group.html", context)


@require_safe
@reader_view(needs=ROOM)
def free_rooms(request: HttpRequest, found: Published) -> HttpResponse:
    edition, now = found.edition, local_now(found.edition)
    form = FreeRoomForm(request.GET, edition, now)
    rows, taken = [], {}
    if form.is_valid():
        overlaps = overlaps_of(found.term, found.release.uid, now.date(), form.cleaned_data.get("date"))
        taken = rooms_taken(edition, overlaps)
        busy = finding.with_twins(edition, taken, merged_codes(found.term, ROOM), form.weeks)
        rows = [
            FreeRoom(*room[:5], until, room.code in edition.shared_rooms) for room, until in form.rooms(busy)
        ]
    table = FreeRoomTable(rows, link=lambda code: addresses.week_url(found.term.slug, ROOM, code))
    # The same question, about every week in place of one date or the other way round.
    other = {
        name: form.data[name] for name in form.fields if name in form.data and name not in ("date", "day")
    }
    if "date" in form.fields:
        weekday = form.cleaned_data.get("day")
        other["day"] = weekday if weekday in edition.days else edition.days[0]
    else:
        other["date"] = form.data["date"]
    context: dict[str, Any] = {
        "form": form,
        "slug": found.term.slug,
        "shared": bool(taken),
        "other": "?" + urlencode(other),
    }
    return list_page(request, "publishing/free_rooms.html", table, **context)


def _entry(found: Published, kind: str, code: str) -> Entry:
    url = addresses.week_url(found.term.slug, kind, code)
    return Entry(found.edition.names[kind][code], about(found.edition, kind, code), url)

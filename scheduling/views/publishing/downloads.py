"""A week as a feed, a PDF or a spreadsheet, and the signs for a building's doors."""

from collections.abc import Iterable

from django.http import Http404, HttpRequest, HttpResponse
from django.utils import formats
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import conditional_page, require_safe

from scheduling.domain.publishing.readers import Published
from scheduling.exchange.published.feed import feed, span_of
from scheduling.exchange.published.finding import buildings
from scheduling.exchange.published.meeting import ROOM
from scheduling.exchange.published.week import ShownWeek
from scheduling.exchange.sheets import XLSX_TYPE, csv_bytes, xlsx_bytes
from scheduling.views.publishing.access import asked_week, reader_view
from scheduling.views.publishing.weeks import linked_week

TYPES = {
    "ics": "text/calendar; charset=utf-8",
    "pdf": "application/pdf",
    "xlsx": XLSX_TYPE,
    "csv": "text/csv; charset=utf-8",
}


@require_safe
@conditional_page
@reader_view()
def week_file(request: HttpRequest, found: Published, kind: str, extension: str) -> HttpResponse:
    return _week_file(found, asked_week(request, found, kind), extension)


@require_safe
@conditional_page
def private_file(request: HttpRequest, token: str, extension: str) -> HttpResponse:
    return _week_file(*linked_week(token), extension)


@require_safe
@reader_view(needs=ROOM)
def doors(request: HttpRequest, found: Published) -> HttpResponse:
    building = request.GET.get("building", "")
    if not (rooms := buildings(found.edition).get(building)):
        raise Http404
    weeks = (ShownWeek(found.edition, ROOM, room.code, found.kinds_for(request.user)) for room in rooms)
    return _file(_pdf(found, weeks, building), f"doors {building}", "pdf")


def _week_file(found: Published, week: ShownWeek, extension: str) -> HttpResponse:
    if extension == "ics":
        content = feed(week, found.term.uid, found.release.number, found.release.published_at)
    elif extension == "pdf":
        content = _pdf(found, [week], week.title)
    else:
        content = csv_bytes(week.rows()) if extension == "csv" else xlsx_bytes({week.title: week.rows()})
    return _file(content, f"{week.kind} {week.code}", extension)


def _pdf(found: Published, weeks: Iterable[ShownWeek], title: str) -> bytes:
    from scheduling.exchange.published.pdf import pdf  # Slow to import, and it reads its fonts.

    number = found.release.number
    day = formats.date_format(found.edition.dates[number])
    release = _("Release %(number)s, published on %(date)s") % {"number": number, "date": day}
    footer = f"{found.edition.term} · {release}"
    if found.edition.uses_weeks:
        # Paper has no stepper to tell which weeks are the odd ones.
        first = formats.date_format(span_of(found.edition)[0])
        footer += " · " + _("Week 1 is the week of %(date)s") % {"date": first}
    return pdf(weeks, title, footer)


def _file(content: bytes, name: str, extension: str) -> HttpResponse:
    disposition = "inline" if extension == "pdf" else "attachment"
    headers = {
        "Content-Disposition": f'{disposition}; filename="{slugify(name)[:80]}.{extension}"',
        # What it holds depends on who asks, and a new release must show at once.
        "Cache-Control": "private, no-cache",
    }
    return HttpResponse(content, content_type=TYPES[extension], headers=headers)

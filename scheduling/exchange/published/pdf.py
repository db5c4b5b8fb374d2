"""Weeks as PDF, each on one page."""

import io
import unicodedata
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from colorsys import hls_to_rgb
from itertools import accumulate
from threading import Lock
from typing import NamedTuple

from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4, landscape
from reportlab.pdfgen.canvas import Canvas

from scheduling.exchange.data import clock
from scheduling.exchange.published.fonts import BOLD, REGULAR, is_printable, runs, width_of
from scheduling.exchange.published.layout import STEPS, lanes, steps_of
from scheduling.exchange.published.meeting import COURSE, FACULTY, GROUP, PROFESSOR, ROOM, Meeting
from scheduling.exchange.published.week import NAMED, ShownWeek, also_text, hues, one_line, where_text
from scheduling.wording.names import day_name, kind_name, weeks_name

WIDTH, HEIGHT = landscape(A4)
MARGIN, TIMES, HEAD, PADDING, LEADING = 32, 32, 20, 4, 1.18
TOP, BOTTOM = HEIGHT - MARGIN - 46 - HEAD, MARGIN + 8
SIZES, READABLE = (9, 8, 7, 6, 5), 7
TWO_LINES = 27
_MOST_LANES = 3
INK, MUTED, LINE = (0.11, 0.14, 0.22), (0.33, 0.36, 0.45), (0.84, 0.86, 0.9)
_WARNING = (0.69, 0.16, 0.14)
# Degrees on the colour wheel, in the order of the pages' colours.
WHEEL = (224, 149, 32, 264, 345, 187, 50, 310, 80, 205)

# A font embeds itself by seeking in one shared file.
_drawing = Lock()


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


class _Canvas(Canvas):
    # Whether a character on this page could not be printed.
    is_lacking = False


def pdf(weeks: Iterable[ShownWeek], title: str, footer: str) -> bytes:
    content = io.BytesIO()
    with _drawing:
        canvas = _Canvas(content, pagesize=(WIDTH, HEIGHT), initialFontName=REGULAR)
        canvas.setTitle(one_line(title))
        for week in weeks:
            _page(canvas, week, footer)
            if canvas.is_lacking:
                warning = _(
                    "Some characters cannot be printed. See this timetable online for the full names."
                )
                _fill(
                    canvas,
                    [(warning, BOLD)],
                    Box(MARGIN, HEIGHT - 16, WIDTH - 2 * MARGIN, 12),
                    (9,),
                    _WARNING,
                )
                canvas.is_lacking = False
            canvas.showPage()
        canvas.save()
    return content.getvalue()


def _page(canvas: _Canvas, week: ShownWeek, footer: str) -> None:
    for text, font, size, colour, y in (
        (week.title, BOLD, 22, INK, HEIGHT - MARGIN - 16),
        (" · ".join(filter(None, (week.subtitle, week.pending))), REGULAR, 11, MUTED, HEIGHT - MARGIN - 34),
        (footer, REGULAR, 8, MUTED, MARGIN - 8),
    ):
        _fill(
            canvas,
            [(text, font)],
            Box(MARGIN, y + size, WIDTH - 2 * MARGIN, size * 1.3),
            (size, size * 0.6),
            colour,
        )

    days, periods = week.edition.days, week.periods
    spans = [(meeting.day, *steps_of(periods, meeting.start, meeting.end)) for meeting in week.meetings]
    abreast = lanes(spans)
    # Where many blocks overlap, as a faculty's do, each day is a list.
    stacked = week.kind == FACULTY or any(count > _MOST_LANES for _lane, count in abreast)
    left = MARGIN + (0 if stacked else TIMES)
    width = (WIDTH - MARGIN - left) / len(days)
    edges = _edges(week, stacked)
    starts = [period.start for period in periods]

    canvas.setStrokeColorRGB(*LINE)
    canvas.setLineWidth(0.5)
    canvas.roundRect(MARGIN, BOTTOM, WIDTH - 2 * MARGIN, TOP + HEAD - BOTTOM, 5)
    for start, top, bottom in zip([] if stacked else starts, edges, edges[1:], strict=False):
        canvas.setFont(REGULAR, min(8, (top - bottom) * 0.8))
        canvas.line(MARGIN, top, WIDTH - MARGIN, top)
        canvas.drawRightString(left - 5, top - min(10, (top - bottom) * 0.8), clock(start))

    colours = hues(meeting.course for meeting in week.meetings)
    for column, day in enumerate(days):
        x = left + column * width
        if x > MARGIN:
            canvas.line(x, BOTTOM, x, TOP + HEAD)
        canvas.setFont(BOLD, 10)
        canvas.setFillColorRGB(*INK)
        canvas.drawCentredString(x + width / 2, TOP + 6.5, day_name(day))
        todays = (each for each in zip(week.meetings, spans, abreast, strict=True) if each[0].day == day)
        for place, (meeting, (_day, *span), (lane, count)) in enumerate(todays):
            if stacked:
                span, lane, count = [place * STEPS, (place + 1) * STEPS], 0, 1
            top, bottom = (_height_at(edges, step) for step in span)
            gap, share = min(1.5, (top - bottom) / 20), (width - 2) / count
            box = Box(x + 2 + lane * share, top - gap, share - 2, top - bottom - 2 * gap)
            _block(canvas, week, meeting, box, WHEEL[colours[meeting.course]] / 360)


def _height_at(edges: Sequence[float], step: int) -> float:
    row, rest = divmod(step, STEPS)
    return edges[row] + ((edges[row + 1] - edges[row]) * rest / STEPS if rest else 0)


def _edges(week: ShownWeek, stacked: bool) -> list[float]:
    """The lines between rows, from the top. Where rows are scarce, empty ones give way to short blocks."""
    if stacked:
        shares = [1.0] * max([8, *Counter(meeting.day for meeting in week.meetings).values()])
    elif (TOP - BOTTOM) / len(week.periods) >= TWO_LINES:
        shares = [1.0] * len(week.periods)
    else:
        shares = []
        for start, end in week.periods:
            held = [m.end - m.start for m in week.meetings if m.start < end and m.end > start]
            shares.append(0.5 if not held else 1.5 if min(held) <= end - start else 1)
    return [TOP - (TOP - BOTTOM) * above / sum(shares) for above in accumulate(shares, initial=0)]


def _block(canvas: _Canvas, week: ShownWeek, meeting: Meeting, box: Box, hue: float) -> None:
    canvas.setFillColorRGB(*hls_to_rgb(hue, 0.93, 0.8))
    canvas.rect(box.left, box.top - box.height, box.width, box.height, stroke=0, fill=1)
    canvas.setFillColorRGB(*hls_to_rgb(hue, 0.48, 0.65))
    canvas.rect(box.left, box.top - box.height, 2.5, box.height, stroke=0, fill=1)

    detail = meeting.detail
    spots = where_text(meeting) if week.kind != ROOM or detail.spots or detail.venue else ""
    # The weeks come before a long link, since it is a line's end that is cut.
    where = " · ".join(filter(None, (meeting.hours, weeks_name(detail.weeks), spots)))
    title = f"{meeting.title} ({kind_name(detail.kind)})" if detail.kind else meeting.title
    is_part = week.kind == COURSE and week.code in detail.under
    if meeting.name and (week.kind == FACULTY or is_part or not is_printable(meeting.name)):
        # A faculty has several sections of one name, and a code still tells what a name cannot.
        where += f" · {meeting.course}"
    texts = [(title, BOLD), (where, REGULAR)]
    if box.height < 2 * SIZES[-1] * LEADING + 2:
        texts = [(f"{where} · {title}", REGULAR)]
    elif week.kind != FACULTY:
        people = {PROFESSOR: week.professors(meeting), GROUP: meeting.groups}
        lines = [(_few(names), REGULAR) for kind, names in people.items() if names and kind != week.kind]
        lines += [(also_text(meeting), REGULAR)] if detail.also else []
        # A short block gives up its people before it shrinks its title beyond reading on a door.
        needed = sum(
            len(_wrap(one_line(text), font, READABLE, box.width - 2 * PADDING - 1)) for text, font in texts
        )
        texts += lines[: max(0, int(box.height / (READABLE * LEADING)) - needed)]
    above = min(PADDING - 1, box.height / 14)
    inner = Box(box.left + PADDING + 2, box.top - above, box.width - 2 * PADDING - 1, box.height - above)
    # Even sizes read better in a dense list than the largest that each entry could take.
    sizes = SIZES[-2:] if box.height < 24 else SIZES
    _fill(canvas, texts, inner, sizes, hls_to_rgb(hue, 0.18, 0.65))


def _few(names: Sequence[str]) -> str:
    return "; ".join(names[:NAMED]) + (f" +{len(names) - NAMED}" if len(names) > NAMED else "")


def _fill(
    canvas: _Canvas, texts: list[tuple[str, str]], box: Box, sizes: Iterable[float], colour: tuple[float, ...]
) -> None:
    """In the largest size that fits. If none does, the longest text is cut, so that each keeps a line."""
    clean = [(one_line(unicodedata.normalize("NFC", text)), font) for text, font in texts]
    for size in sizes:
        size = min(size, box.height / LEADING)
        wrapped = [_wrap(text, font, size, box.width) for text, font in clean]
        room = max(1, int(box.height / (size * LEADING)))
        if sum(map(len, wrapped)) <= room:
            break
    wrapped = wrapped[:room]
    while sum(map(len, wrapped)) > room:
        longest = max(wrapped, key=len)
        longest[-2:] = [longest[-2][:-2] + "…"]

    canvas.setFillColorRGB(*colour)
    y = box.top - size * 0.95
    for lines, (_text, font) in zip(wrapped, clean, strict=False):
        for line in lines:
            canvas.is_lacking |= not is_printable(line)
            pen = canvas.beginText(box.left, y)
            for piece, name in runs(line, font):
                pen.setFont(name, size)
                pen.textOut(piece)
            canvas.drawText(pen)
            y -= size * LEADING


def _wrap(text: str, font: str, size: float, width: float) -> list[str]:
    """At spaces, or inside a word that is wider than the box."""
    lines = []
    while width_of(text, font, size) > width:
        fits = bisect_left(range(len(text)), width, key=lambda n: width_of(text[: n + 1], font, size))
        cut = text.rfind(" ", 1, fits + 1)
        cut = cut if cut > 0 else max(fits, 1)
        lines.append(text[:cut])
        text = text[cut:].lstrip()
    return [*lines, text]

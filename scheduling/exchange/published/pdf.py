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
from scheduling.exchange.published.edition import FACULTY, GROUP, PROFESSOR, ROOM, Meeting
from scheduling.exchange.published.fonts import BOLD, REGULAR, is_printable, runs, width_of
from scheduling.exchange.published.week import NAMED, ShownWeek, hues, one_line
from scheduling.wording.names import day_name

WIDTH, HEIGHT = landscape(A4)
MARGIN, TIMES, HEAD, PADDING, LEADING = 32, 32, 20, 4, 1.18
TOP, BOTTOM = HEIGHT - MARGIN - 46 - HEAD, MARGIN + 8
SIZES, READABLE = (9, 8, 7, 6, 5), 7
TWO_LINES = 27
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

    # A faculty's blocks overlap, so each of its days is a list.
    stacked, days, periods = week.kind == FACULTY, week.edition.days, week.periods
    left = MARGIN + (0 if stacked else TIMES)
    width = (WIDTH - MARGIN - left) / len(days)
    edges = _edges(week)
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
        for place, meeting in enumerate(meeting for meeting in week.meetings if meeting.day == day):
            row = place if stacked else bisect_left(starts, meeting.start)
            span = 1 if stacked else bisect_left(starts, meeting.end) - row
            height = edges[row] - edges[row + span]
            gap = min(1.5, height / 20)
            box = Box(x + 2, edges[row] - gap, width - 4, height - 2 * gap)
            _block(canvas, week, meeting, box, WHEEL[colours[meeting.course]] / 360)


def _edges(week: ShownWeek) -> list[float]:
    """The lines between rows, from the top. Where rows are scarce, empty ones give way to short blocks."""
    if week.kind == FACULTY:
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

    where = f"{meeting.hours} · {meeting.room}" if meeting.room and week.kind != ROOM else meeting.hours
    if meeting.name and (week.kind == FACULTY or not is_printable(meeting.name)):
        # A faculty has several sections of one name, and a code still tells what a name cannot.
        where += f" · {meeting.course}"
    texts = [(meeting.title, BOLD), (where, REGULAR)]
    if box.height < 2 * SIZES[-1] * LEADING + 2:
        texts = [(f"{where} · {meeting.title}", REGULAR)]
    elif week.kind != FACULTY:
        people = {PROFESSOR: week.professors(meeting), GROUP: meeting.groups}
        lines = [(_few(names), REGULAR) for kind, names in people.items() if names and kind != week.kind]
        # A short block gives up its people before it shrinks its title beyond reading on a door.
        title = _wrap(one_line(meeting.title), BOLD, READABLE, box.width - 2 * PADDING - 1)
        texts += lines[: max(0, int(box.height / (READABLE * LEADING)) - len(title) - 1)]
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

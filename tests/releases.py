"""Steps that the tests of publishing share."""

import io
from datetime import datetime
from zoneinfo import ZoneInfo

from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from scheduling.domain.drafting import draft
from scheduling.domain.entry.store import create_term
from scheduling.domain.publishing import releases
from scheduling.exchange.data import Placed
from scheduling.models import Block


def key_of(term, course, position=0):
    return str(Block.objects.get(course__term=term, course__code=course, position=position).uid)


def move(term, course, day, hour, room, position=0):
    assert not draft.place(term, {key_of(term, course, position): Placed(day, hour * 60, room)})


def published_term(data):
    term = create_term(data)
    releases.publish(term, None, notify=False)
    return term


def week_url(term, kind, code, extension=None):
    if extension:
        return reverse("week_file", args=[term.slug, kind, extension], query={"code": code})
    return reverse("week", args=[term.slug, kind], query={"code": code})


def set_clock(monkeypatch, *moment):
    """To a time in the small term's zone."""
    now = datetime(*moment, tzinfo=ZoneInfo("America/Mexico_City"))
    monkeypatch.setattr(timezone, "now", lambda: now)


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]

"""Each process keeps the few releases that it last read. They never change, so they never go stale."""

from datetime import date
from functools import lru_cache
from threading import Lock
from typing import NamedTuple
from uuid import UUID

import msgspec
from django.db.models.fields.json import KT

from scheduling.domain.gc_pause import collector_paused
from scheduling.exchange.published.edition import KEPT, Edition, check_version
from scheduling.models import Term
from scheduling.models.releases import Release, ReleaseContent
from solver.problem import Period

# On a new release, every thread asks at once: one reads it, and the others wait for that.
_reading = Lock()


class Settings(NamedTuple):
    """Those of a term that a release copies."""

    name: str
    first_day: date | None
    last_day: date | None
    time_zone: str
    days: tuple[int, ...]
    periods: tuple[Period, ...]
    holidays: frozenset[tuple[date, str]]


def edition_of(release: Release) -> Edition:
    return edition_by_uid(release.uid)


def edition_by_uid(uid: UUID) -> Edition:
    with _reading:
        return _read(uid)


def settings_now(term: Term) -> Settings:
    week, holidays = term.week, frozenset(term.holidays.values_list("day", "name"))
    return Settings(
        term.name, term.first_day, term.last_day, term.time_zone, week.days, week.periods, holidays
    )


@lru_cache(256)
def released_settings(uid: UUID) -> Settings:
    """Without loading the release's timetable, which would push another out of memory."""
    keys = (f"edition__{key}" for key in Settings._fields[1:])
    # KT, or SQLite would give the name "2027" as a number.
    rows = ReleaseContent.objects.values_list("edition__version", KT("edition__term"), *keys)
    version, *values = rows.get(release__uid=uid)
    check_version(version)
    return msgspec.convert(values, Settings)


@lru_cache(KEPT)
@collector_paused()
def _read(uid: UUID) -> Edition:
    return Edition.from_json(ReleaseContent.objects.get(release__uid=uid).edition)

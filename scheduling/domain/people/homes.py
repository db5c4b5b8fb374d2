"""Finding a home faculty for professors and groups that have none."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import F, QuerySet

from accounts.models import User
from scheduling.domain import saving
from scheduling.domain.batches import batches
from scheduling.domain.locks import editing
from scheduling.models import Change, Course, Term


def usual(courses: Iterable[tuple[int, int]]) -> dict[int, int]:
    """From (professor or group, faculty) for each course: the faculty with most, or else the first."""
    counts: dict[int, Counter[int]] = defaultdict(Counter)
    for who, faculty in courses:
        counts[who][faculty] += 1
    return {who: faculties.most_common(1)[0][0] for who, faculties in counts.items()}


def give(model: Any, homes: Mapping[int, int]) -> None:
    """By primary keys. Whoever has a home keeps it."""
    by_faculty = defaultdict(list)
    for who, faculty in homes.items():
        by_faculty[faculty].append(who)
    for faculty, keys in by_faculty.items():
        for batch in batches(keys):
            model.objects.filter(pk__in=batch, faculty=None).update(faculty=faculty)


def homeless(term: Term, kind: str) -> QuerySet[Any]:
    """The professors or groups with no home, though they have a course in a faculty."""
    return getattr(term, f"{kind}s").filter(faculty=None, pk__in=_courses(term, kind).values(kind))


def settle(term: Term, kind: str, admin: User) -> int:
    """Give each of the `homeless` the faculty in which they have most courses, and count them."""
    with editing(term):
        rows = homeless(term, kind)
        keys = set(rows.values_list("pk", flat=True))
        # A form that is open now would save the old home again.
        rows.update(version=F("version") + 1)
        found = usual(_courses(term, kind).order_by("pk").values_list(kind, "course__faculty"))
        give(rows.model, found)
        for row in getattr(term, f"{kind}s").select_related("faculty"):
            if row.pk in keys:
                saving.record(row, admin, Change.Action.CHANGED, {"faculty": [None, str(row.faculty)]})
    return len(keys)


def _courses(term: Term, kind: str) -> QuerySet[Any]:
    links = getattr(Course, f"{kind}s").through.objects
    return links.filter(course__term=term, course__faculty__isnull=False)

"""How many periods some courses take in their busiest week."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any

from django.db.models import Q, QuerySet

from scheduling.domain import snapshot
from scheduling.exchange.courses import lead_of
from scheduling.exchange.data import CourseData, PatternData, TermData
from scheduling.exchange.patterns import is_taken, shapes
from scheduling.exchange.places import weeks_taken
from scheduling.models import Course, Term
from solver.problem import Week
from solver.weeks import MAX_WEEKS, parse_weeks, week_numbers

# The courses whose blocks cannot just be added up.
_UNEVEN = ~Q(weeks="") | Q(any_shape=True) | Q(with_parent=True)


class Loads:
    """Of the courses in `data`. Spare blocks take nothing, and a class in two rooms counts once."""

    def __init__(self, data: TermData) -> None:
        week, patterns = Week(data.days, data.periods), {pattern.code: pattern for pattern in data.patterns}
        self._shapes = cache(lambda name: shapes(patterns[name], week))
        self._courses = {course.code: course for course in data.courses}

    def periods(self, courses: Iterable[CourseData]) -> int:
        """A course that has a choice, and is not placed yet, takes the lightest."""
        always, by_week = 0, Counter[int]()
        open_choices = []
        for course in {lead_of(c, self._courses) or c.code: c for c in courses}.values():
            choices = parse_weeks(course.weeks)
            taken = {weeks_taken(course.weeks, b.placed.weeks) for b in course.blocks if b.placed}
            choices = tuple(choice for choice in choices if choice in taken) or choices
            if choices:
                open_choices.append((self._own(course), [week_numbers(c.mask, MAX_WEEKS) for c in choices]))
            else:
                always += self._own(course)
        for periods, options in sorted(open_choices, key=lambda item: (len(item[1]), -item[0])):
            lightest = min(options, key=lambda weeks: max(by_week[week] for week in weeks))
            by_week.update(dict.fromkeys(lightest, periods))
        return always + max(by_week.values(), default=0)

    def _own(self, course: CourseData) -> int:
        if not course.any_shape or not (offered := self._shapes(course.meeting_pattern)):
            return sum(block.length for block in course.blocks)
        places = [block.placed for block in course.blocks if block.placed]
        taken = [shape for row, shape in offered.items() if is_taken(row, places)]
        return min(map(sum, taken or offered.values()))


def uneven_loads(term: Term, kind: str, rows: QuerySet[Any]) -> dict[str, int]:
    """By code, for those of the professors or groups whose load is not the sum of their blocks."""
    links = getattr(Course, f"{kind}s").through.objects
    uneven = links.filter(**{f"{kind}__in": rows}, course__in=term.courses.filter(_UNEVEN))
    if not (codes := dict(uneven.values_list(kind, f"{kind}__code"))):
        return {}
    theirs = Course.objects.filter(pk__in=links.filter(**{f"{kind}__in": codes}).values("course"))
    data, attended = _data(term, theirs), defaultdict(list)
    for course in data.courses:
        for code in getattr(course, f"{kind}s"):
            attended[code].append(course)
    loads = Loads(data)
    return {code: loads.periods(attended[code]) for code in codes.values()}


def load_of(course: Course) -> int:
    data = _data(course.term, Course.objects.filter(pk=course.pk))
    return Loads(data).periods(data.courses)


def _data(term: Term, courses: QuerySet[Course]) -> TermData:
    patterns = snapshot.load(PatternData, term.patterns.all())
    return replace(snapshot.settings_of(term), courses=snapshot.courses_data(courses), patterns=patterns)

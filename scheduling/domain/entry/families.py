"""Which stored course is a part of which. Courses are given by primary key."""

from collections import defaultdict
from collections.abc import Iterable

from scheduling.exchange.reach import reached
from scheduling.models import Course, Term


class Families:
    """One query, which finds nothing in a term that has no parts."""

    def __init__(self, term: Term) -> None:
        parts = term.courses.filter(part_of__isnull=False).order_by()
        self.parents: dict[int, int] = dict(parts.values_list("pk", "part_of"))
        self._above = {part: [parent] for part, parent in self.parents.items()}
        self._parts = defaultdict(list)
        for part, parent in self.parents.items():
            self._parts[parent].append(part)

    def with_ancestors(self, courses: Iterable[int]) -> set[int]:
        return reached(courses, self._above)

    def with_parts(self, courses: Iterable[int]) -> set[int]:
        """And the parts of those, to any depth."""
        return reached(courses, self._parts)


def nested(courses: Iterable[Course]) -> list[tuple[Course, int]]:
    """Each with its depth: a part follows its parent, if that is among them. Otherwise the order stays."""
    listed = {course.pk: course for course in courses}
    parts = defaultdict(list)
    for course in listed.values():
        parts[course.part_of_id if course.part_of_id in listed else None].append(course)
    found, waiting = [], [(course, 0) for course in reversed(parts[None])]
    while waiting:
        course, depth = waiting.pop()
        found.append((course, depth))
        waiting += [(part, depth + 1) for part in reversed(parts[course.pk])]
    return found

"""Who attends a course's parts, where the enrolments do not say it all."""

from collections import defaultdict
from collections.abc import Iterable

from scheduling.exchange.courses import ancestors
from scheduling.exchange.data import TermData


class Parts:
    """Sibling parts of one kind are sections: each student takes one of them.

    A student of a part is a student of its course. A part that is the only section, and has neither
    enrolments nor groups made by hand, is `common` to all of its course's students. Of sections with no
    enrolments at all, and of a second room, nobody knows who attends: they are `uncounted`.
    """

    def __init__(self, data: TermData) -> None:
        courses = {course.code: course for course in data.courses}
        parts = [course for course in data.courses if course.part_of]
        self.above = {part.code: ancestors(part, courses) for part in parts}
        self.second_rooms = {part.code for part in parts if part.with_parent}
        enrolled = {code for _student, code in data.records.enrolments} if parts else set()
        enrolled |= {code for part in enrolled - self.second_rooms for code in self.above.get(part, ())}
        by_hand = {group.code for group in data.groups if not group.derived}
        sections = defaultdict(list)
        for part in (part for part in parts if not part.with_parent):
            sections[part.part_of, part.kind].append(part)
        self.common: dict[str, list[str]] = defaultdict(list)
        self.uncounted = self.second_rooms - enrolled
        # Those of them that have no group either, so that nothing keeps them from their students' courses.
        self.unattended: set[str] = set()
        for (parent, _kind), alike in sections.items():
            if enrolled.isdisjoint(part.code for part in alike):
                loose = [part.code for part in alike if by_hand.isdisjoint(part.groups)]
                if len(alike) == 1 and loose:
                    self.common[parent] += loose
                else:
                    self.uncounted.update(part.code for part in alike)
                    self.unattended.update(loose)
        self.uncounted.update(self._with_common(self.uncounted))

    def attended(self, admitted: frozenset[str]) -> frozenset[str]:
        """All that a student with these enrolments goes to."""
        if not self.above:
            return admitted
        parents = (code for part in admitted - self.second_rooms for code in self.above.get(part, ()))
        return self._with_common(admitted.union(parents))

    def _with_common(self, codes: Iterable[str]) -> frozenset[str]:
        found = list(codes)
        for code in found:
            found += [part for part in self.common.get(code, ()) if part not in found]
        return frozenset(found)

"""A timetable in any layout is read back as it was, or after the answer to a question."""

import os
from collections import defaultdict

import pytest

from tests.exchange.rendering import meetings_of
from tests.exchange.samples import reading_of
from tests.exchange.timetables import LAYOUTS, written

SEEDS = int(os.environ.get("LAYOUT_SEEDS", "6"))


def classes(reading):
    """A course's parts count as the course."""
    found = defaultdict(list)
    for course in reading.data.courses:
        found[course.part_of or course.code].append(course)
    return sorted(
        (
            own[0].name,
            sorted({group for course in own for group in course.groups}),
            sorted({professor for course in own for professor in course.professors}),
            sorted(meeting for course in own for meeting in meetings_of(reading.data, course)),
        )
        for own in found.values()
    )


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_timetable_comes_back(layout):
    for seed in range(SEEDS):
        courses, files = written(layout, seed)
        known = sorted((c.name, [c.group], [c.professor], c.meetings) for c in courses)
        reading = reading_of(files, capacity=40)
        answers = [{q.key: choice} for q in reading.questions for choice in q.choices if choice != q.chosen]
        answered = (reading_of(files, capacity=40, choices=choices) for choices in answers)
        if classes(reading) != known:
            reading = next((other for other in answered if classes(other) == known), reading)
        assert (list(map(str, reading.faults)), classes(reading)) == ([], known), f"seed {seed}"

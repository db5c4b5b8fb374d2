"""Patterns, parts and weeks for the small world, and what tests read back."""

from scheduling.domain.drafting.draft import place
from scheduling.exchange.data import Placed
from scheduling.models import Block, Placement
from tests.views.workspace.steps import key
from tests.world import FRI, MON, THU, TUE, WED

# Mon-Wed-Fri for 50 minutes or Tue-Thu for 75, and an evening.
STANDARD = [
    [[MON, WED, FRI], 840, 890, 0],
    [[TUE, THU], 840, 915, 0],
    [[TUE, THU], 930, 1005, 0],
    [[WED], 1080, 1250, 2],
]
LATE = f"{TUE}.{THU}-930-1005"


def add_pattern(term, code="Standard", rows=STANDARD):
    return term.patterns.create(code=code, rows=rows).pk


def add_part(person, parent, preset, **changes):
    """The form of “Add a part”, sent back as it came but for `changes`."""
    query = {"part_of": key(person.term.courses, parent), "part": preset}
    return person.post("course_new", data=person.open_form("course_new", **query) | changes, **query)


def put(term, code, *places):
    """Its first blocks, each as (day, start, room) and then any end and weeks."""
    blocks = Block.objects.filter(course__code=code)
    assert not place(term, {str(b.uid): Placed.from_full(at) for b, at in zip(blocks, places, strict=False)})


def places(code):
    rows = Placement.objects.filter(block__course__code=code).order_by("block__position")
    return list(rows.values_list("day", "start", "end", "weeks"))


def pins(code):
    rows = Block.objects.filter(course__code=code, pinned_day__isnull=False)
    return list(rows.values_list("pinned_day", "pinned_start", "pinned_end", "pinned_weeks"))


def errors(response):
    return {name: " ".join(found) for name, found in response.context["form"].errors.items()}

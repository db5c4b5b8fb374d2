"""Reading and upsetting the draft of tests.world."""

from scheduling.domain import saving
from scheduling.domain.drafting import manual
from scheduling.domain.snapshot import term_data
from scheduling.exchange.data import FORBIDDEN, Placed


def key(term, course, position=0):
    return str(term.courses.get(code=course).blocks.get(position=position).uid)


def where(term, course):
    return [block.placed for c in term_data(term).courses if c.code == course for block in c.blocks]


def at(day, hour, room):
    return Placed(day, hour * 60, room)


def step(term, course, after, position=0):
    return manual.Step(key(term, course, position), where(term, course)[position], after)


def forbid(term, professor, *days):
    row = term.professors.get(code=professor)
    row.marks = [*row.marks, *([day, 0, 1440, FORBIDDEN] for day in days)]
    saving.save(row, None)

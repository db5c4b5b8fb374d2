"""An excerpt must say what the whole term would."""

from random import Random

from scheduling.domain.entry.excerpt import excerpt
from scheduling.domain.entry.flagging import check, check_courses
from scheduling.domain.entry.store import create_term
from scheduling.domain.snapshot import term_data
from scheduling.exchange.data import (
    FORBIDDEN,
    BlockData,
    CourseData,
    GroupData,
    Mark,
    Placed,
    ProfessorData,
    RoomData,
    TermData,
)
from scheduling.models import Block


def troubled_term(chance):
    """A legal draft, and then edits that break it."""

    def marks():
        return [
            Mark(day, 420, chance.choice([600, 1200, 1320]), FORBIDDEN) for day in chance.sample(range(5), 4)
        ]

    term = create_term(
        TermData(
            name="Troubled",
            rooms=tuple(RoomData(f"R{n}", 30, space="S") for n in range(4)),
            professors=tuple(ProfessorData(f"P{n}") for n in range(25)),
            groups=tuple(GroupData(f"G{n}") for n in range(15)),
            courses=tuple(
                CourseData(
                    f"C{n}",
                    (BlockData(2, placed=Placed(n % 5, 420 + n // 5 * 120, f"R{n % 5 % 4}")),),
                    space="S",
                    students=chance.choice([20, 20, 20, 31]),
                    professors=tuple(f"P{p}" for p in chance.sample(range(25), chance.randint(0, 2))),
                    groups=(f"G{chance.randrange(15)}",),
                )
                for n in range(30)
            ),
        )
    )
    for rows in (term.professors, term.groups):
        for row in chance.sample(list(rows.all()), 6):
            rows.filter(pk=row.pk).update(marks=marks())
    Block.objects.filter(course__code__in=[f"C{n}" for n in chance.sample(range(30), 8)]).update(length=3)
    term.limits.create(kind="group", limit="min_daily", value=3)
    term.limits.create(kind="professor", limit="max_days", value=1)
    term.limits.create(kind="professor", professor=term.professors.first(), limit="max_days", value=5)
    for _ in range(4):
        rule = term.relations.create(relation="before")
        for position, course in enumerate(chance.sample(list(term.courses.all()), 3)):
            rule.members.create(position=position, course=course)
    return term


def test_an_excerpt_finds_what_the_whole_term_does(db, monkeypatch):
    # On a busy machine, the time for proofs would run out in one of the two.
    monkeypatch.setattr("scheduling.domain.entry.flagging._SECONDS", 30)
    term = troubled_term(Random(0))
    whole, found = term_data(term), []
    for course in term.courses.all():
        flags = check_courses(term, [course])
        assert set(flags) == set(check(whole, {course.code}))
        found += flags
    assert any("needs room" in flag.note.text for flag in found)
    assert {flag.note.kind for flag in found} >= {"limit", "relation"}
    assert {flag.in_draft for flag in found} == {True, False}
    assert len(excerpt(term, [course.pk]).courses) < len(whole.courses) / 2

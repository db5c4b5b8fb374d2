"""Stores a small installation in today's format: python -m tests.stored.write FOLDER

Run it once for each release that adds a migration. What a release stored is never written again.
"""

import os
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

import django


def fill():
    from accounts import tickets
    from scheduling.domain import duplicates, saving
    from scheduling.domain.drafting import feedback, manual
    from scheduling.domain.entry import merging
    from scheduling.domain.people import links
    from scheduling.domain.publishing import releases
    from scheduling.exchange.data import Placed
    from scheduling.models import Holiday
    from tests import runs
    from tests.releases import key_of
    from tests.world import MON, THU, make_user, make_world

    world = make_world()
    term, course = world.term, world.term.courses.get(code="CAL1-A")
    saving.save(Holiday(term=term, day=date(2027, 2, 1), name="Día de la Constitución"), world.admin)
    term.transcripts.create(student="S1", subjects=["CAL1"])
    term.enrolments.create(course=course, student="S2")
    room = term.rooms.get(code="A101")
    merging.merge(room, term.rooms.create(code="a-101", capacity=30, space=room.space), world.admin)
    duplicates.set_differing(term, "professor", [term.professors.values_list("pk", flat=True)[:2]])
    term.counterparts.create(kind="room", code="L1", other="Lab 1", same=True)
    term.professors.filter(code="P2").update(email_by=world.owner)
    releases.publish(term, world.admin, note="First")
    key = key_of(term, "WRIT-A", 1)
    step = manual.Step(key, Placed(THU, 600, "A102"), Placed(THU, 720, "A102"))
    manual.move(term, world.admin, [step])
    manual.pin(term, world.admin, key_of(term, "CHEM-A"), Placed(MON, 660, "L1"), {"time": True})
    releases.publish(term, world.admin, note="Second")
    runs.solved(term)
    feedback.ask(term, world.owner, course, None, "Later, please")
    links.renew(term.professors.get(code="P1"))
    tickets.issue([make_user("invited", "coordinator")])
    add_varied_term(world.admin)
    add_ruled_term(world.admin)
    add_edited_term(world.admin)


def add_varied_term(admin):
    """Parts, weeks, patterns, other codes, a place and a shared room, wherever they are stored."""
    from scheduling.domain.drafting import manual
    from scheduling.domain.entry import patterns
    from scheduling.domain.entry.store import create_term
    from scheduling.domain.publishing import releases
    from scheduling.exchange.data import Placed
    from scheduling.exchange.usual import NEW_TERM_RULES
    from tests import runs
    from tests.releases import key_of
    from tests.views.office.varied import varied_term
    from tests.world import TUE

    # Clear of the other term, whose rooms it has.
    dates = {"first_day": date(2027, 8, 9), "last_day": date(2027, 11, 26)}
    term = create_term(replace(varied_term(), rules=NEW_TERM_RULES, **dates))
    patterns.add_ready_made(term, "evening-170", admin)
    releases.publish(term, admin, note="First")
    key, at = key_of(term, "ANY"), Placed(TUE, 930, "A102").having(1005)
    manual.move(term, admin, [manual.Step(key, at._replace(room="A101"), at)])
    manual.pin(term, admin, key, at, {"time": True})
    releases.publish(term, admin, note="Second")
    runs.solved(term, goal="repair")


def ruled_term():
    from scheduling.exchange.data import LimitData, Member, RelationData, Stretch
    from solver.problem import Kind
    from solver.rule_names import LimitName, RelationName
    from tests.world import MON, small_term

    data = small_term("Ruled")
    return replace(
        data,
        first_day=date(2028, 1, 10),
        last_day=date(2028, 5, 5),
        courses=(replace(data.courses[0], tags=("core",)), *data.courses[1:]),
        requests=(replace(data.requests[0], binding=True),),
        limits=(
            LimitData(Kind.PROFESSOR, "", LimitName.MAX_IN_A_ROW, 4),
            LimitData(Kind.GROUP, "G1", LimitName.MAX_DAILY, 1, 7, "core", times=(Stretch(MON, 420, 720),)),
        ),
        relations=(RelationData(RelationName.BEFORE, (Member("CAL1-A", 1), Member("CHEM-A"))),),
    )


def add_ruled_term(admin):
    """Limits, a relation, a tag and a binding request, in a term, its history and a run."""
    from scheduling.domain.entry.rules import save_rule
    from scheduling.domain.entry.store import create_term
    from tests import runs

    data = ruled_term()
    term = create_term(replace(data, relations=()))
    save_rule(term, data.relations[0], admin)
    runs.solved(term, goal="repair")


def odd_sheet():
    from scheduling.exchange.tabular.tables import Answers
    from tests.exchange.samples import source_of

    answers = Answers({"a.csv": "courses"}, {"a.csv": {"course": 1, "students": 0}}, {"a.csv": 1}, m=2)
    return source_of({"a.csv": "Hörer,Kurs\n30,CAL1-A\n"}), answers


def add_edited_term(admin):
    """A step that can be undone, a shift, and a remembered matching."""
    from scheduling.domain.entry._shifts import set_shift
    from scheduling.domain.entry.courses import entry_of, save_course
    from scheduling.domain.entry.store import create_term
    from scheduling.domain.importing.matchings import remember
    from tests.world import small_term

    term = create_term(replace(small_term("Edited"), first_day=date(2029, 1, 8), last_day=date(2029, 5, 4)))
    set_shift(term, term.groups.filter(code="G1"), (420, 840), admin)
    entry = entry_of(term.courses.get(code="CAL1-A"))
    entry.course.students = 99
    save_course(replace(entry, professors=[]), admin)
    remember(*odd_sheet(), admin)


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.core.management import call_command
    from django.db import connection

    folder = Path(sys.argv[1])
    folder.mkdir()
    call_command("migrate", verbosity=0)
    fill()
    call_command("backup", folder / "backup.zip")
    (folder / "database.sql").write_text("\n".join(connection.connection.iterdump()) + "\n")


if __name__ == "__main__":
    main()

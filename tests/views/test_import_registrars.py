"""A registrar's timetable on the preview page and the command line: shared rooms, weeks and patterns."""

import pytest
from django.urls import reverse

from scheduling.domain.importing.exporting import exported
from scheduling.domain.publishing import releases
from scheduling.models import Term
from tests.domain.test_importing import plan_of
from tests.exchange.test_registrars_keep import FIELD, HALVES, MINUTES
from tests.management.test_import_term import run
from tests.views.test_files import press, send


@pytest.fixture
def admin(world, client_of):
    return client_of(world.admin)


def test_the_preview_offers_a_shared_room(admin):
    page = send(admin, sports_csv=FIELD)
    assert "Field: up to 2 classes at once" in page.text
    page = admin.get(press(admin, page, "update", capacity=40, shared=["Field"]).url)
    assert "hard rule" not in page.text
    press(admin, page)
    term = Term.objects.get(name="sports")
    assert (term.rooms.get(shared=True).code, term.placements.count()) == ("Field", 3)


def test_the_command_suggests_a_shared_room_and_takes_it_later(db, tmp_path):
    (path := tmp_path / "sports.csv").write_text(FIELD)
    assert "add --shared-room Field" in run("import_term", path, "--capacity", "40")
    assert Term.objects.get().placements.count() == 2
    assert "--shared-room" not in run("import_term", path, "--shared-room", "Field")
    assert Term.objects.get().placements.count() == 3
    assert "nothing changes" in run("import_term", path)


def test_a_first_day_that_changes_the_weeks_is_previewed_again(admin):
    page = admin.get(press(admin, send(admin, halves_csv=HALVES), "update", capacity=40).url)
    page = admin.get(press(admin, page, first_day="2027-08-16").url)
    assert "Your answers changed the preview" in page.text
    press(admin, page)
    assert [c.weeks for c in exported(Term.objects.get(name="halves")).courses] == ["2-9", "10-17", "2-17"]


def test_a_coordinator_adds_no_pattern_and_is_told(world):
    plan = plan_of({"export": MINUTES.replace("R1", "A101")}, world.term, world.owner)
    assert (plan.reading.faults, plan.reading.data.patterns) == ([], ())
    assert "only an admin can add their patterns: 1, 2, 3." in " ".join(plan.reading.notes)


def test_a_course_with_an_nrc_is_found_and_shown_by_its_subject(admin, tmp_path):
    (path := tmp_path / "physics.csv").write_text(
        "CRN,Subject,Course Number,Section,Title,Component,Days,Time,Room,Start Date,End Date\n"
        "7001,PHY,240,01,Optics,LEC,MW,9-10,H1,2027-08-23,2027-12-10\n"
        "7002,PHY,240,L1,Optics,LAB,T,9-11,B1,2027-08-23,2027-12-10\n"
        "7003,PHY,240,L2,Optics,LAB,R,9-11,B1,2027-08-23,2027-12-10\n"
        "7004,GEO,110,01,Maps,LEC,F,9-10,H1,2027-08-23,2027-12-10\n"
    )
    run("import_term", path, "--capacity", "40")
    term = Term.objects.get(name="physics")
    releases.publish(term, None, notify=False)

    def found(page, query):
        text = admin.get(reverse(page, args=[term.slug]), {"q": query}).text
        return [name for name in ("Optics L1", "Optics L2", "Maps", "PHY 240", "GEO 110") if name in text]

    for page in ("timetables", "courses"):
        assert found(page, "phy") == ["Optics L1", "Optics L2", "PHY 240"]
        assert found(page, "phy 240 l2") == ["Optics L2", "PHY 240"]
        assert found(page, "geo 110") == ["Maps", "GEO 110"]

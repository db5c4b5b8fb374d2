"""What the pages about runs, the draft and publishing say first, and a run's own weeks."""

import re
from dataclasses import replace
from html import unescape

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from scheduling.domain import saving
from scheduling.domain.entry.store import create_term
from scheduling.domain.entry.week import change_week
from scheduling.domain.publishing import _shortfalls
from scheduling.exchange.data import Placed, RequestData
from scheduling.exchange.usual import NEW_TERM_RULES
from scheduling.models import Term
from scheduling.models.runs import Run, RunData, Status
from scheduling.wording._troubles import Topic, Trouble
from solver.problem import Period, Week
from solver.rules import SOFT_RULES, Rules
from tests.releases import key_of, move
from tests.runs import draft_of, moving
from tests.world import FRI, MON, REASON, small_term

pytestmark = pytest.mark.usefixtures("db", "queue")
JARGON = re.compile(r"\b(S[1-4]|H[1-4]|units?|cost|instances?|anneal\w*)\b|\d%", re.I)
SEATS = "1 course lacks 320 seats"


@pytest.fixture
def admin(world, client_of):
    return client_of(world.admin)


def crowded(**changes):
    """Cálculo has 350 students, and both of its blocks are in a room for 30."""
    data = small_term("Crowded")
    courses = (replace(data.courses[0], students=350), *data.courses[1:])
    return create_term(replace(data, courses=courses, **changes))


def page(client, name, term, *args, **query):
    response = client.get(reverse(name, args=[term.slug, *args]), query)
    assert response.status_code == 200
    return response.text


def unfolded(html):
    main = re.search(r"<main.*</main>", html, re.S)
    html = main[0] if main else html
    html = re.sub(r"<details[^>]*>\s*<summary[^>]*>The solver.*</details>", "", html, flags=re.S)
    html = re.sub(r'<div id="curves".*', "", html, flags=re.S)
    return " ".join(unescape(strip_tags(html.replace("<", " <"))).split())


def test_every_page_leads_with_plain_words(admin):
    term = crowded()
    old, new = moving(term, None, {}), moving(term, None, {key_of(term, "CHEM-A"): Placed(MON, 780, "L1")})
    pages = [
        page(admin, "runs", term),
        page(admin, "instances", term),
        page(admin, "draft", term),
        page(admin, "run_compare", term, run=[old.uid, new.uid]),
        report := page(admin, "run", term, new.uid),
    ]
    Run.objects.filter(pk=new.pk).update(status=Status.QUEUED)
    for text in map(unfolded, [*pages, page(admin, "run_progress", term, new.uid)]):
        assert SEATS in text
        assert not JARGON.search(text)
    assert re.search(f"{SEATS}.*1 group waits 2 hours a week", unfolded(report))
    for text in (page(admin, "run_notes", term, old.uid, "seats"), page(admin, "draft", term, show="seats")):
        assert text.count("has 350 students") == 1


def test_a_run_of_an_earlier_release_is_told_too(admin):
    term = crowded()
    run, damaged = moving(term, None, {}), moving(term, None, {})
    del run.summary["troubles"]
    Run.objects.update(summary=run.summary)
    RunData.objects.filter(run=damaged).update(input=b"damaged")
    assert SEATS in page(admin, "run", term, run.uid)
    assert "350 students" in page(admin, "run_notes", term, run.uid, "seats")
    assert "is damaged" in page(admin, "run", term, damaged.uid)
    assert re.search(f"Read the result.*{SEATS}", unfolded(page(admin, "runs", term)))


def test_each_topic_has_a_sentence_and_an_address_of_its_own():
    assert not set(Topic) & set(SOFT_RULES)
    assert len({str(Trouble(topic, count, 1, 90)) for topic in Topic for count in (1, 2)}) == 2 * len(Topic)
    assert str(Trouble(Topic.SEATS, 1200, 1, 4550)) == "1,200 courses lack 4,550 seats in all"


def test_a_result_is_looked_at_before_it_is_taken(admin, world):
    term, lab = world.term, key_of(world.term, "CHEM-A")
    before, run = draft_of(term), moving(term, ["Labs"], {lab: Placed(FRI, 540, "L1")})
    found = unfolded(page(admin, "run_weeks", term, run.uid))
    assert "Engineering 1" in found
    assert "A101" not in found
    for query in ({"kind": "room", "code": "L1"}, {"kind": "professor", "code": "P2"}, {"block": lab}):
        assert "Fri 09:00–12:00" in page(admin, "run_week", term, run.uid, **query)
    # The group's classes in the other space are there too.
    assert "Cálculo I" in page(admin, "run_week", term, run.uid, kind="group", code="G1")
    assert admin.get(reverse("run_week", args=[term.slug, run.uid]), {"code": "\0"}).status_code == 302
    assert draft_of(term) == before


@pytest.mark.parametrize("weight", [0, 5])
def test_the_review_names_what_is_serious_and_no_reason(admin, weight):
    data = small_term()
    first, *rest = data.professors
    away = replace(first, marks=(first.marks[0]._replace(day=MON),))
    term = crowded(
        rules=Rules(capacity=weight, room_request=weight, professor_forbidden_soft=True),
        requests=(RequestData("CAL1-A", room="A102", reason=REASON),),
        professors=(away, *rest),
    )
    html = page(admin, "publish", term)
    for said in (SEATS, "which has 30 seats", "does not get the room that was approved", "cannot come"):
        assert html.count(said) == 1
    assert REASON not in html


def test_a_copy_and_an_older_term_are_offered_a_new_terms_days(admin, world):
    assert "Spare groups late hours" in admin.get(reverse("term_new")).text
    sent = {"name": "Next", "time_zone": "UTC", "source": world.term.pk, "usual_days": "on"}
    admin.post(reverse("term_new"), sent)
    assert Term.objects.get(name="Next").get_rules() == NEW_TERM_RULES
    assert 'name="group_end_hour" value="16"' in page(admin, "term_rules", world.term, usual="")
    assert Term.objects.get(pk=world.term.pk).get_rules() == Rules()


def test_a_shortfall_names_every_meeting_in_the_room(world, client_of):
    course = world.term.courses.get(code="CAL1-A")
    course.students = 400
    saving.save(course, world.admin)
    (found,) = client_of(world.admin).get(reverse("publish", args=[world.term.slug])).context["shortfalls"]
    assert sum(note.text.count("–") for note in found.notes) == 2


def test_waits_are_told_in_hours_where_periods_are_not(world, client_of):
    move(world.term, "CHEM-A", 0, 15, "L1")
    term = Term.objects.get()
    term.rules |= {"gaps": 1}
    saving.save(term, world.admin)
    halves = tuple(Period(start, start + 30) for start in range(420, 1320, 30))
    change_week(term, Week(term.week.days, halves), True, world.admin)
    notes = client_of(world.admin).get(reverse("draft", args=[term.slug])).context["notes"]
    waits = [note.text for note in notes if "waits" in note.text]
    assert waits
    assert all(" hours between" in text for text in waits)


def test_the_review_links_only_to_what_the_draft_lists(world, client_of, monkeypatch):
    monkeypatch.setattr(_shortfalls, "_LISTED", 0)
    world.term.courses.update(students=400)
    for weight in (0, 1):
        term = Term.objects.get()
        term.rules |= {"capacity": weight}
        saving.save(term, world.admin)
        page = client_of(world.admin).get(reverse("publish", args=[term.slug])).text
        assert ("See them all in the draft" in page) == bool(weight)

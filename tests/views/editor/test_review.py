from dataclasses import replace
from html import unescape

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from scheduling.domain.drafting import feedback, manual
from scheduling.domain.drafting.draft import place
from scheduling.domain.entry.store import create_term
from scheduling.exchange.data import PENDING, RequestData
from tests.drafts import at, forbid, key, step
from tests.world import FRI, MON, REASON, THU, TUE, WED, block, small_term


def texts(client, address):
    return [note.text for note in client.get(address).context["notes"]]


def upset(world):
    """One invalid block and one unplaced in Engineering, and a cost in Humanities."""
    place(world.term, {key(world.term, "CHEM-A"): None, key(world.term, "WRIT-A"): at(TUE, 10, "A101")})
    forbid(world.term, "P1", WED)


def test_the_overview_lists_the_worst_first_each_with_its_link(world, admin, url):
    upset(world)
    page = admin.get(url("draft"))
    assert [note.text for note in page.context["notes"]] == [
        "Cálculo I (CAL1-A) is on Wed 09:00–11:00, which is forbidden for María Núñez.",
        "A block of 3 periods of Chemistry (CHEM-A) is not placed.",
        "Writing (WRIT-A) has 40 students, and on Tue 10:00–11:00 it is in room A101, which has 30 seats.",
        "Writing (WRIT-A) meets in more than one room: A101 and A102.",
    ]
    assert [page.context[name] for name in ("placed", "unplaced", "invalid", "cost")] == [4, 1, 1, 60]
    assert {r["key"]: r["cost"] for r in page.context["rules"] if r["cost"]} == {
        "capacity": 50,
        "same_room": 10,
    }
    for note in page.context["notes"]:
        link = url("draft_week", block=note.block, kind=note.kind, code=note.code)
        assert link in unescape(page.text)
        assert note.text in unescape(admin.get(link).text)
        assert admin.get(url("form_for", note.kind, code=note.code), follow=True).status_code == 200


def test_the_overview_is_filtered_by_rule_name_and_faculty(world, admin, owner, url):
    upset(world)
    invalid, unplaced, seats, rooms = texts(admin, url("draft"))
    assert texts(admin, url("draft", show="capacity")) == [seats]
    assert texts(admin, url("draft", show="unplaced")) == [unplaced]
    assert texts(admin, url("draft", q="IBANEZ")) == [seats, rooms]
    assert texts(admin, url("draft", q="calculo")) == [invalid]
    assert texts(owner, url("draft")) == [invalid, unplaced]
    assert owner.get(url("draft")).context["cost"] == 0


def test_a_finding_before_a_run_links_to_the_form_that_mends_it(world, admin, url):
    forbid(world.term, "P1", MON, TUE, WED, THU)
    link = url("form_for", "professor", code="P1")
    page = unescape(admin.get(url("diagnosis")).text)
    assert "Open Mon 07:00–09:00 for María Núñez." in page
    assert link in page
    assert admin.get(link, follow=True).resolver_match.url_name == "availability"


def test_what_became_of_each_request(world, owner, client_of, url):
    def outcomes(client=owner):
        page = client.get(url("draft_requests"))
        assert REASON not in page.text
        return [(row.record["outcome"], row.record["met"]) for row in page.context["table"].rows]

    assert outcomes() == [("met", 2)]
    assert outcomes(client_of(world.other)) == []
    place(world.term, {key(world.term, "CAL1-A"): None})
    assert outcomes() == [("unplaced", 1)]
    place(world.term, {key(world.term, "CAL1-A"): at(MON, 9, "A102")})
    assert outcomes() == [("unmet", 1)]
    assert "Met for 1 of 2 blocks" in owner.get(url("draft_requests", outcome="unmet")).text
    world.term.requests.update(status=PENDING)
    assert outcomes() == [("pending", 1)]


def test_a_change_is_asked_for_and_answered(world, owner, admin, client_of, url):
    block, other = key(world.term, "CAL1-A"), client_of(world.other)
    ask, form = url("draft_change_new", course="CAL1-A"), {"block": block, "text": "After the physiotherapy"}
    assert other.post(ask, form).status_code == 404
    assert "block" in owner.post(ask, form | {"block": key(world.term, "WRIT-A")}).context["form"].errors
    for text in ("", "\0", "x" * 2001):
        assert "text" in owner.post(ask, form | {"text": text}).context["form"].errors
    for _click in range(2):
        owner.post(ask, form)
    item = world.term.change_requests.get()
    assert str(item.block.uid) == block
    assert "physiotherapy" not in other.get(url("draft_changes")).text
    assert "physiotherapy" in admin.get(url("draft_week", block=block)).text
    assert "physiotherapy" in admin.get(url("draft_changes", q="calculo", status="open")).text

    answer = url("draft_change", item.pk)
    assert "Say why" in admin.post(answer, {"status": "declined"}).text
    admin.post(answer, {"status": "declined", "answer": "The group is full then"})
    second = admin.post(answer, {"status": "done", "answer": "My own words"}).text
    assert "answered or withdrawn while" in second
    assert "My own words" in second
    assert "cannot be withdrawn" in owner.post(url("draft_change_withdraw", item.pk), follow=True).text
    assert "The group is full then" in owner.get(answer).text


def test_a_waiting_request_is_withdrawn(world, owner, url):
    owner.post(url("draft_change_new", course="CHEM-A"), {"text": "Never mind"})
    owner.post(url("draft_change_withdraw", world.term.change_requests.get().pk))
    assert not world.term.change_requests.exists()


def busy_term(world, name, count, label):
    """`count` courses of one group, each with a request, a cost, an edit and a change asked for."""
    data = small_term(name)
    model = replace(data.courses[0], professors=("P2",), subject="", students=31)
    courses = tuple(
        replace(model, code=f"{label}{n}", name=label, blocks=(block(1, THU, 7 + n, "A101"),))
        for n in range(count)
    )
    requests = tuple(RequestData(course.code, features=(label,)) for course in courses)
    groups = (replace(data.groups[0], name=label),)
    term = create_term(replace(data, courses=courses, requests=requests, groups=groups))
    for n, course in enumerate(term.courses.all()):
        manual.move(term, world.admin, [step(term, course.code, at(FRI, 7 + n, "A101"))])
        feedback.ask(term, world.owner, course, None, label)
    return term


def pages(term):
    course = term.courses.first()
    week = {"kind": "group", "code": "G1"}
    queries = [("draft_week", week), ("draft_week", week | {"block": key(term, course.code), "at": "4-1"})]
    queries += [
        (name, {}) for name in ("draft", "draft_weeks", "draft_requests", "draft_changes", "draft_history")
    ]
    queries += [("draft_change_new", {"course": course.code})]
    change = reverse("draft_change", args=[term.slug, term.change_requests.first().pk])
    return [change, *(reverse(name, args=[term.slug], query=query) for name, query in queries)]


def test_no_query_count_grows_with_the_rows(world, admin, owner):
    def counts(term):
        found = []
        for client in (admin, owner):
            client.get(pages(term)[0])
            for address in pages(term):
                with CaptureQueriesContext(connection) as queries:
                    client.get(address)
                found.append(len(queries))
        return found

    assert counts(busy_term(world, "Few", 2, "C")) == counts(busy_term(world, "Many", 9, "C"))


def test_names_stay_text(world, admin):
    for address in pages(busy_term(world, "Markup", 2, '"><marquee>&\n=1+1')):
        text = admin.get(address).text
        assert "&lt;marquee&gt;" in text, address
        assert "<marquee>" not in text, address

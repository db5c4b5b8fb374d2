"""The home page, professors and groups, the history, and what holds for every page."""

from datetime import timedelta
from zoneinfo import ZoneInfo

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from scheduling.domain import saving
from scheduling.models import Faculty, RoomRequest, Submission, Term
from tests.views.workspace.steps import cells, key, text_of
from tests.world import MON

NASTY = '<img src=x onerror=alert(1)>"\n=1+1'


def pages(term, course, professor, group):
    pk = key(term.courses, course)
    return [
        *(("owner", route, (), {}) for route in ("workspace", "courses", "professors", "groups")),
        *(("owner", route, (), {}) for route in ("requests", "history", "course_new", "request_new")),
        ("owner", "course_edit", (pk,), {}),
        ("owner", "courses_edit", (), {"course": pk}),
        ("owner", "courses_delete", (), {"course": pk}),
        ("owner", "professor_edit", (key(term.professors, professor),), {}),
        ("owner", "group_delete", (key(term.groups, group),), {}),
        ("owner", "availability", ("professor",), {"code": professor}),
        ("admin", "request", (RoomRequest.objects.last().pk,), {}),
        ("professor", "my_teaching", (), {}),
        ("professor", "request_new", (), {}),
    ]


def test_no_page_asks_more_of_the_database_as_rows_grow(owner, person, world):
    term = world.term
    people = {name: person(name) for name in ("owner", "admin", "professor")}

    def grow(numbers):
        for n in numbers:
            professors = [key(term.professors, "P1"), f"new:N{n}"]
            groups = [key(term.groups, "G1"), f"new:N{n}"]
            owner.add_course(code=f"N{n}", students=99, professors=professors, groups=groups)
            course, room = key(term.courses, f"N{n}"), key(term.rooms, "A101")
            people["professor"].post("request_new", data={"course": course, "room": room, "reason": "x"})

    def counts():
        found = {}
        for who, route, args, query in pages(term, "CAL1-A", "P1", "G1"):
            with CaptureQueriesContext(connection) as queries:
                people[who].read(route, *args, **query)
            found[who, route] = len(queries)
        return found

    for who in people.values():
        # The first visit stores the term in the session.
        who.read("my_teaching")
    grow([0])
    few = counts()
    grow(range(1, 4))
    assert RoomRequest.objects.count() == 5
    assert counts() == few


def test_names_stay_text(owner, person, world):
    term = world.term
    Faculty.objects.filter(name="Engineering").update(name=NASTY)
    term.rooms.update(features=[NASTY])
    term.spaces.filter(code="Classrooms").update(code=NASTY)
    RoomRequest.objects.update(features=[NASTY], reason=NASTY, comment=NASTY, status="pending")
    world.owner.first_name = NASTY
    world.owner.save()
    for rows, code in ((term.courses, "CAL1-A"), (term.professors, "P1"), (term.groups, "G1")):
        item = rows.get(code=code)
        item.name, item.code, item.marks = (
            NASTY,
            code if code == "P1" else NASTY,
            [[MON, 420, 1320, "forbidden"]],
        )
        saving.save(item, world.owner)
    checks = owner.post("course_check", data=owner.open_course(NASTY), course=key(term.courses, NASTY))
    people = {name: person(name) for name in ("owner", "admin", "professor")}
    shown = [
        people[who].get(route, *args, **query) for who, route, args, query in pages(term, NASTY, "P1", NASTY)
    ]
    for response in (checks, *shown):
        assert b"&lt;img src=x" in response.content
        assert b"<img src=x" not in response.content


def test_home_shows_the_deadline_what_is_missing_and_problems(owner, world):
    today = timezone.localdate(timezone=ZoneInfo(world.term.time_zone))
    Term.objects.update(deadline=today + timedelta(days=3))
    owner.add_course(students=51)
    response = owner.get("workspace")
    assert [(field, count) for field, _label, count in response.context["missing"]] == [
        ("professors", 1),
        ("groups", 1),
    ]
    assert "3 days left" in text_of(response)
    assert "No room is large enough for NEW-A" in text_of(response)
    assert "WRIT-A" not in owner.read("workspace", faculty=Faculty.objects.get(name="Humanities").pk)


def test_a_faculty_is_submitted_once_and_can_be_taken_back(owner, world):
    pk = Faculty.objects.get(name="Engineering").pk
    owner.post("faculty_submit", pk)
    owner.post("faculty_submit", pk)
    assert Submission.objects.get().submitted_by == world.owner
    assert world.term.changes.count() == 1
    owner.post("faculty_submit", pk, data={"withdraw": ""})
    assert Submission.objects.get().submitted_at is None


def test_a_coordinator_with_no_faculty_is_told_what_to_do(owner, world):
    world.owner.faculties.clear()
    assert "Ask an admin" in owner.read("workspace")
    assert "Ask an admin" in owner.read("courses")
    assert owner.add_course().status_code == 403


def test_a_new_professor_is_the_faculty_s_own_wherever_they_teach(owner, person, world):
    assert "/availability/professor/" in owner.post("professor_new", data={"code": "P9", "name": "Zoe"}).url
    rows = owner.get("professors", sort="-needed").context["table"].rows
    assert [(row.record.code, row.record.needed) for row in rows] == [("P2", 5), ("P1", 4), ("P9", 0)]
    assert "Zoe" not in person("other").read("professors")
    person("other").edit_course("WRIT-A", professors=[key(world.term.professors, "P9")])
    assert owner.get("professor_edit", key(world.term.professors, "P9")).status_code == 200
    assert person("other").get("professor_edit", key(world.term.professors, "P9")).status_code == 403


def test_a_shared_professor_cannot_be_deleted_by_one_faculty(owner, world):
    professors = world.term.professors
    refused = owner.post("professor_delete", key(professors, "P2"), follow=True)
    assert "would change WRIT-A, of another faculty" in text_of(refused)
    assert "taken off the course CAL1-A" in owner.read("professor_delete", key(professors, "P1"))
    owner.post("professor_delete", key(professors, "P1"))
    assert [professor.code for professor in professors.all()] == ["P2", "P3"]


def test_history_shows_who_and_old_and_new_values_within_reach(owner, person, world):
    admin, other = person("admin"), person("other")
    owner.edit_course("CAL1-A", students=29, lectures=3, blocks="2+1", fixed=["0-540"])
    admin.paint("professor", "P2", cells([MON], [7, 8]))
    other.paint("professor", "P3", cells([MON], [7]))
    saving.save(Faculty(name="Law"), world.admin)
    page = owner.read("history")
    for words in ("<del>28</del> → <ins>29</ins>", "<del>2+2</del> → <ins>2+1</ins>", "block 1 on Mon 09:00"):
        assert words in page

    def labels(who, **query):
        return [row.record.label for row in who.get("history", **query).context["table"].rows]

    assert "Mon 07:00–09:00 forbidden" in page
    assert labels(owner) == ["Óscar Peña (P2)", "Cálculo I (CAL1-A)"]
    assert labels(owner, q="ADMIN") == labels(owner, q="pena") == labels(owner, kind="professor")
    assert labels(owner, kind="professor", item=key(world.term.professors, "P3")) == []
    assert labels(other) == ["Inés Ibáñez (P3)"]
    assert len(labels(admin)) == 4


def test_history_puts_the_settings_of_a_term_into_words(person, world):
    term = world.term
    term.days, term.far_apart = [0, 1], [["A", "B"]]
    term.rules |= {"gaps": 3, "lunch_from": 720}
    saving.save(term, world.admin)
    page = person("admin").read("history")
    for words in ("<ins>Mon; Tue</ins>", "A – B", "Gaps in a group's day: 3", "Lunch from: 12:00"):
        assert words in page
    assert "Enough seats" not in page

import logging

from scheduling.domain.publishing.releases import publish
from scheduling.domain.term_cache import state_of
from scheduling.models import Change, RoomRequest
from tests.views.workspace.steps import close_entry, key, text_of

SECRET, ANSWER = "uses a wheelchair", "see the doctor's note"


def ask(who, course="CAL1-A", **values):
    data = {"course": key(who.term.courses, course), "features": ["step-free"], "reason": SECRET} | values
    return who.post("request_new", data=data)


def filed():
    return RoomRequest.objects.get(reason=SECRET)


def in_solver(term):
    return len(state_of(term).problem.courses[0].requests)


def test_only_an_approved_request_reaches_the_solver(person, world):
    admin, professor = person("admin"), person("professor")
    ask(professor, status="approved", professor=key(world.term.professors, "P2"))
    request = filed()
    assert (request.status, request.professor.code, in_solver(world.term)) == ("pending", "P1", 1)
    assert admin.get("requests").context["table"].rows[0].record == request
    admin.post("request", request.pk, data={"status": "approved"})
    assert in_solver(world.term) == 2
    assert "Say why" in text_of(admin.post("request", request.pk, data={"status": "refused"}))
    admin.post("request", request.pk, data={"status": "refused", "comment": ANSWER})
    assert in_solver(world.term) == 1
    assert ANSWER in professor.read("my_teaching")


def test_a_professor_sees_whether_the_published_timetable_meets_a_request(person, world):
    professor, pk = person("professor"), RoomRequest.objects.get().pk
    assert "A101." not in professor.read("request", pk)
    publish(world.term, world.admin)
    assert "Met: the course is in A101." in professor.read("request", pk)
    RoomRequest.objects.update(features=[], room=key(world.term.rooms, "A102"))
    assert "Not met: the course is in A101." in professor.read("request", pk)


def test_the_reason_is_for_the_professor_the_filer_and_admins(owner, person, world, caplog):
    caplog.set_level(logging.DEBUG)
    admin, professor = person("admin"), person("professor")
    ask(professor)
    pk = filed().pk
    admin.post("request", pk, data={"status": "refused", "comment": ANSWER})
    assert SECRET in admin.read("request", pk)
    assert SECRET in professor.read("request", pk)
    pages = [
        owner.read("request", pk),
        owner.read("requests"),
        owner.read("workspace"),
        owner.read("history"),
    ]
    stored = str(list(Change.objects.values()))
    for text in (*pages, admin.read("history"), stored, caplog.text):
        assert SECRET not in text
        assert ANSWER not in text
    assert not owner.get("requests", q="wheelchair").context["table"].rows
    assert owner.get("request_edit", pk).status_code == 404

    RoomRequest.objects.filter(pk=pk).delete()
    ask(owner, professor=key(world.term.professors, "P1"))
    assert SECRET in owner.read("request", filed().pk)
    assert SECRET in professor.read("request", filed().pk)


def test_a_coordinator_cannot_become_a_reader_by_changing_a_code(owner, world):
    world.owner.professor_code = "ME"
    world.owner.save()
    response = owner.post("professor_edit", key(world.term.professors, "P1"), data={"code": "ME"})
    assert "only an admin can change it" in text_of(response)


def test_asking_for_something_else_needs_a_new_answer(owner, person, world):
    admin = person("admin")
    ask(owner)
    request = filed()
    admin.post("request", request.pk, data={"status": "approved", "seen": 0})
    same = {"course": request.course_id, "features": ["step-free"], "reason": SECRET}
    owner.post("request_edit", request.pk, data=same)
    assert filed().status == "approved"
    owner.post(
        "request_edit", request.pk, data=same | {"features": [], "room": key(world.term.rooms, "A102")}
    )
    assert filed().status == "pending"
    stale = admin.post("request", request.pk, data={"status": "approved", "seen": 1})
    assert "while you were editing" in text_of(stale)
    assert filed().status == "pending"


def test_a_request_that_cannot_be_met_is_explained(owner, world):
    rooms = world.term.rooms
    for values, error in [
        ({"features": []}, "Choose a feature or a room"),
        ({"reason": ""}, "This field is required"),
        ({"reason": "x" * 2001}, "at most 2000"),
        ({"course": "WRIT-A"}, "no longer exists"),
        ({"room": key(rooms, "L1")}, "not among the rooms"),
        ({"room": key(rooms, "A102")}, "does not have: step-free"),
        ({"professor": key(world.term.professors, "P3")}, "does not teach"),
    ]:
        assert error in text_of(ask(owner, **values))
    assert RoomRequest.objects.count() == 1


def test_a_professor_asks_only_for_own_courses_and_while_entry_is_open(person, world):
    professor, pk = person("professor"), RoomRequest.objects.get().pk
    assert "valid choice" in text_of(ask(professor, "CHEM-A"))
    close_entry(world.term)
    assert ask(professor).status_code == 403
    assert professor.post("request_delete", pk).status_code == 403
    assert RoomRequest.objects.count() == 1

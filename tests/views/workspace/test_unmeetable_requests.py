"""Whoever files a request that no room can meet is warned, and so is the admin who decides it."""

from scheduling.views.workspace._request_fit import obstacle, rooms_that_meet
from tests.views.workspace.steps import key, text_of

CANNOT = "this request cannot be met"


def test_both_the_professor_and_the_admin_are_warned(person, world):
    def file(**asked):
        data = {"course": key(world.term.courses, "CAL1-A"), "reason": "Private", **asked}
        return text_of(person("professor").post("request_new", data=data, follow=True))

    assert CANNOT not in file(features=["step-free"])
    assert "No room of this term has: <piano>." in file(other_feature="<piano>")
    admin, pk = person("admin"), world.term.requests.last().pk
    assert "has: &lt;piano&gt;." in admin.get("request", pk).content.decode()
    assert CANNOT in text_of(admin.post("request", pk, data={"status": "approved"}, follow=True))


def test_the_warning_says_what_stands_in_the_way(world):
    term = world.term
    term.rooms.filter(code="L1").update(features=["sink"])
    term.rooms.filter(code="A102").update(features=["screen"])

    def why(code, *features, room=None):
        course, room = term.courses.get(code=code), term.rooms.filter(code=room).first()
        item = term.requests.create(course=course, features=list(features), room=room)
        return obstacle(item, rooms_that_meet(item), world.admin)

    assert "40 students, and A101, the largest room that meets its request, has 30" in why(
        "WRIT-A", "step-free"
    )
    assert "A101 has only 30 seats" in why("WRIT-A", room="A101")
    assert "may not use have sink: L1" in why("CAL1-A", "sink")
    assert "L1 is not among the rooms" in why("CAL1-A", room="L1")
    assert "A101 does not have: screen" in why("CAL1-A", "screen", room="A101")
    assert "No one room has all of these" in why("CAL1-A", "screen", "step-free")
    assert why("WRIT-A", "screen") == ""
    assert "both this and the approved requests" in why("CAL1-A", "screen")


def test_a_warning_tells_nothing_of_a_colleagues_request(person, world):
    term = world.term
    course = term.courses.get(code="WRIT-A")
    own, other = (term.professors.get(code=code) for code in ("P1", "P2"))
    course.professors.add(own)
    term.courses.update(students=10)
    term.requests.create(course=course, professor=other, features=["step-free"], status="approved")
    mine = term.requests.create(course=course, professor=own, room=term.rooms.get(code="A102"))
    assert person("professor").get("request", mine.pk).context["obstacle"] == ""
    assert "approved requests" in person("admin").get("request", mine.pk).context["obstacle"]

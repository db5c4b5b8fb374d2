import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from scheduling.domain.entry.store import create_term
from scheduling.exchange.data import SubjectData
from scheduling.exchange.spaces import derive_spaces
from scheduling.models import Faculty
from tests.domain.mediation.school import TAKES, school, stored_school, with_course

PAGES = ("", "_refusals", "_students", "_groups")
MARKUP = '=<img src=x>"\n'


@pytest.fixture
def admin(world, client_of):
    return client_of(world.admin)


def url(term, page=""):
    return reverse(f"mediation{page}", args=[term.slug])


def column(response, name):
    return [row.get_cell_value(name) for row in response.context["table"].paginated_rows]


def test_a_term_without_records_says_what_to_import(world, admin):
    for page in PAGES:
        assert world.term.enrolments.count() == 0
        text = admin.get(url(world.term, page)).text
        assert "Import student records" in text or (page == "_groups" and "Entered by hand" in text)
    assert "Classrooms ↔ Labs" in admin.get(url(world.term)).text


def test_a_cycle_is_reported(admin):
    subjects = (SubjectData("ALG1", requires=("ALG3",)), *school().subjects[1:])
    assert "ALG1 → ALG3 → ALG2 → ALG1" in admin.get(url(stored_school(subjects=subjects))).text


def test_saving_needs_the_preview_that_was_shown(admin):
    term = stored_school()
    assert "nothing was saved" in admin.post(url(term, "_apply"), {"preview": "old"}, follow=True).text
    assert not term.groups.exists()
    digest = admin.get(url(term)).context["preview"].digest
    assert "up to date" in admin.post(url(term, "_apply"), {"preview": digest}, follow=True).text
    assert term.groups.count() == 3


def test_lists_are_searched_filtered_and_sorted(admin):
    term = stored_school()
    refusals, students = url(term, "_refusals"), url(term, "_students")
    assert column(admin.get(refusals, {"q": "algebra III"}), "student") == ["Dora"]
    assert column(admin.get(refusals, {"sort": "-student"}), "student") == ["Dora", "Beto"]
    assert column(admin.get(refusals), "student") == ["Beto", "Dora"]
    assert column(admin.get(refusals, {"show": "waived"}), "student") == []
    assert column(admin.get(students, {"sort": "-enrolled", "show": "new"}), "enrolled") == [3, 2, 2, 1, 1]
    assert column(admin.get(url(term, "_groups"), {"q": "art-a"}), "courses") == ["ALG2-A, ART-A"]


@pytest.mark.parametrize("page", PAGES[1:])
def test_odd_queries_are_harmless(admin, page):
    term = stored_school()
    term.courses.filter(code="ART-A").update(students=3)
    sorts = [{"sort": name} for name in ("before", "waived", "missing", "courses", "outcome", "x")]
    for query in ({"q": "\0", "show": "\0"}, {"page": "9" * 30}, *sorts):
        assert admin.get(url(term, page), query).status_code == 200


def test_a_waiver_returns_to_the_same_search_and_can_be_taken_back(admin):
    term, who = stored_school(), {"student": "Beto", "course": "ALG2-A"}
    response = admin.post(url(term, "_waive") + "?q=beto", {**who, "waived": "true"})
    assert response.url == url(term, "_refusals") + "?q=beto"
    assert "Beto" not in admin.get(url(term, "_refused_csv")).text
    admin.post(url(term, "_waive"), who)
    assert "Beto,ALG2-A,has not passed ALG1" in admin.get(url(term, "_refused_csv")).text


@pytest.mark.parametrize("student", ["Nobody", "\0", "x" * 999, ""])
def test_waiving_an_unknown_enrolment_says_so(admin, student):
    response = admin.post(
        url(stored_school(), "_waive"), {"student": student, "course": "ALG2-A"}, follow=True
    )
    assert "no longer exists" in response.text


def test_a_coordinators_history_names_no_student(world, admin, client_of):
    term = stored_school()
    Faculty.objects.get(name="Sciences").coordinators.add(world.owner)
    admin.post(url(term, "_waive"), {"student": "Beto", "course": "ALG2-A", "waived": "true"})
    admin.post(url(term, "_apply"), {"preview": admin.get(url(term)).context["preview"].digest})
    history = reverse("history", args=[term.slug])
    assert "Beto" in admin.get(history).text
    text = client_of(world.owner).get(history).text
    assert ("ALG2-A" in text, "Beto" in text) == (True, False)


def test_names_stay_text(admin):
    data = with_course(school({MARKUP: "ALG2-A BIO-A"}), "BIO-A", name=MARKUP, space=MARKUP)
    term = create_term(derive_spaces(data))
    for page in PAGES:
        text = admin.get(url(term, page)).text
        assert ("&lt;img src=x&gt;" in text, "<img src=x>" in text) == (True, False)
    assert "\"'=<img" in admin.get(url(term, "_refused_csv")).text


def test_records_are_deleted_only_once_confirmed(admin):
    term = stored_school()
    admin.get(url(term, "_records_delete"))
    assert term.enrolments.exists()
    admin.post(url(term, "_records_delete"))
    assert not term.enrolments.exists()


@pytest.mark.parametrize("page", PAGES)
def test_queries_do_not_grow_with_the_students(admin, page):
    counts = []
    for copies in (1, 10):
        takes = {f"{student}{n or ''}": courses for student, courses in TAKES.items() for n in range(copies)}
        term = stored_school(takes=takes, name=f"Term {copies}")
        with CaptureQueriesContext(connection) as queries:
            admin.get(url(term, page))
        counts.append(len(queries))
    assert counts[0] == counts[1]

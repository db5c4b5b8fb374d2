import pytest

from scheduling.domain import saving
from scheduling.domain.drafting.draft import place
from scheduling.domain.errors import Refused
from scheduling.domain.locks import editing
from scheduling.domain.mediation import stored
from scheduling.domain.mediation.grouping import courses_by_group
from scheduling.domain.mediation.preview import preview_of, refusals_of
from scheduling.domain.snapshot import term_data
from scheduling.domain.term_cache import state_of
from scheduling.exchange.data import Placed
from tests.domain.mediation.school import stored_school


@pytest.fixture
def term(db):
    return stored_school()


def save(term, **options):
    stored.apply(term, None, preview_of(term).digest, **options)


def students(term):
    return list(term.courses.values_list("students", flat=True))


def groups(term):
    return {code: " ".join(sorted(courses)) for code, courses in courses_by_group(term_data(term)).items()}


def test_a_preview_writes_nothing_and_saving_writes_what_it_showed(term):
    preview = preview_of(term)
    assert (preview.pending, students(term), groups(term)) == (True, [None] * 5, {})
    save(term)
    assert term_data(term) == preview.after
    assert students(term) == [2, 1, 1, 2, 3]
    revision = state_of(term).revision
    assert not preview_of(term).pending
    save(term)
    assert state_of(term).revision == revision


def test_the_refusals_follow_waivers_without_reading_the_records_again(term, django_assert_num_queries):
    for waived in (True, False):
        before = preview_of(term)
        stored.waive(term, None, "Beto", "ALG2-A", waived)
        with django_assert_num_queries(2):
            quick = refusals_of(term)
        assert quick.refusals == preview_of(term).refusals != before.refusals
        assert quick.refused == preview_of(term).refused


def test_a_stale_preview_is_refused_but_an_unrelated_edit_does_not_stale_it(term):
    digest = preview_of(term).digest
    stored.waive(term, None, "Beto", "ALG2-A", True)
    with pytest.raises(Refused, match="changed after this preview"):
        stored.apply(term, None, digest)
    assert groups(term) == {}

    digest = preview_of(term).digest
    course = term.courses.get(code="ART-A")
    course.min_days = 1
    saving.save(course, None)
    stored.apply(term, None, digest)
    assert (students(term)[1], term.courses.get(code="ART-A").min_days) == (2, 1)


def test_a_group_keeps_its_row_as_it_changes_and_goes_when_nobody_needs_it(term):
    save(term)
    first = term.groups.get(code="G0001").pk
    stored.waive(term, None, "Beto", "ALG2-A", True)
    with editing(term):
        term.enrolments.filter(student="Éric").delete()
    save(term)
    assert groups(term) == {"G0001": "ALG1-A ALG2-A BIO-A", "G0002": "ALG2-A ART-A"}
    assert term.groups.get(code="G0001").pk == first
    assert term.changes.filter(kind="group", action="deleted", label__contains="G0003").exists()


def test_edits_made_after_saving_are_kept(term):
    save(term)
    art, biology = term.courses.get(code="ART-A"), term.courses.get(code="BIO-A")
    art.students = 25
    saving.save(art, None, links={"groups": term.groups.filter(code__in=["G0001", "G0002"])})
    biology.name = "Botany"
    saving.save(biology, None, links={"groups": list(biology.groups.all())})
    saving.save(term.groups.get(code="G0003"), None, links={"courses": [biology]})
    with editing(term):
        term.enrolments.filter(student="Ana").delete()
    save(term)
    assert students(term) == [1, 1, 1, 25, 2]
    assert groups(term) == {
        "G0001": "ALG1-A ART-A BIO-A",
        "G0002": "ALG2-A ART-A",
        "G0003": "BIO-A",
        "G0004": "ALG3-A BIO-A",
    }
    save(term, recount=True)
    assert students(term)[3] == 2


def test_a_form_opened_before_saving_cannot_undo_it_unawares(term):
    course = term.courses.first()
    save(term)
    with pytest.raises(saving.Conflict):
        saving.save(course, None)


def test_the_preview_counts_the_blocks_that_new_groups_make_clash(term):
    algebra, *_, biology = (block.key for block in state_of(term).problem.blocks)
    assert preview_of(term).clashes == 0
    place(term, {algebra: Placed(0, 420, "R1"), biology: Placed(0, 420, "L")})
    assert preview_of(term).clashes == 1


def test_deleting_the_records_leaves_no_student_behind_and_keeps_the_results(term):
    stored.waive(term, None, "Beto", "ALG2-A", True)
    save(term)
    before = term_data(term)
    assert term.changes.filter(label__contains="Beto").exists()
    stored.forget_records(term, None)
    save(term)
    assert term_data(term) == before
    assert not any(
        (term.enrolments.all(), term.transcripts.all(), term.changes.filter(label__contains="Beto"))
    )

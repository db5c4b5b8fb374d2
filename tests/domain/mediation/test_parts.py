from dataclasses import replace

from scheduling.domain.mediation import mediate
from scheduling.domain.mediation.admission import doubts
from scheduling.domain.mediation.grouping import courses_by_group
from scheduling.exchange.data import (
    BlockData,
    CourseData,
    GroupData,
    Records,
    RoomData,
    SubjectData,
    TermData,
)


def term(enrolments, passed="ab", waivers=(), **groups):
    """BIO needs CHEM, and has two lab sections, an online part and a second room."""

    def course(code, **fields):
        return CourseData(code, (BlockData(1),), groups=groups.get(code, ()), **fields)

    return TermData(
        rooms=(RoomData("R", 10),),
        groups=tuple(GroupData(code) for codes in groups.values() for code in codes),
        subjects=(SubjectData("CHEM"), SubjectData("BIO", requires=("CHEM",))),
        courses=(
            course("BIO"),
            course("L1", part_of="BIO", kind="lab"),
            course("L2", part_of="BIO", kind="lab"),
            course("WEB", part_of="BIO", kind="online"),
            course("R2", part_of="BIO", with_parent=True),
            course("ART"),
        ),
        records=Records(
            tuple((student, "CHEM") for student in passed),
            tuple((student, code) for student, codes in enrolments.items() for code in codes.split()),
            waivers,
        ),
    )


def students(result):
    return [course.students for course in result.data.courses]


def test_a_section_brings_its_course_and_a_course_its_only_section():
    result = mediate(term({"a": "L1 ART", "b": "BIO L2"}))
    assert students(result) == [2, 1, 1, 2, None, 1]
    assert sorted(map(sorted, courses_by_group(result.data).values())) == [
        ["ART", "BIO", "L1", "WEB"],
        ["BIO", "L2", "WEB"],
    ]
    assert mediate(result.data).data == result.data
    assert not doubts(result.data)


def test_sections_that_nobody_enrols_in_are_left_as_they_are():
    data = term({"a": "BIO", "b": "BIO"}, WEB=("G",))
    assert students(mediate(data)) == [2, None, None, None, None, 0]
    assert mediate(data).uncounted == {"L1", "L2", "WEB", "R2"}
    assert "have no enrolments and no groups" in doubts(data)[0]


def test_a_part_is_refused_and_waived_with_its_course():
    data = term({"a": "BIO L1", "b": "L2", "c": "BIO L2"}, passed="c")
    result = mediate(data)
    assert [refusal[:3] for refusal in result.refusals] == [("a", "BIO", ("CHEM",)), ("b", "L2", ("CHEM",))]
    assert students(result)[:4] == [1, 0, 1, 1]
    waived = replace(data, records=replace(data.records, waivers=(("a", "BIO"),)))
    assert students(mediate(waived))[:4] == [2, 1, 1, 2]

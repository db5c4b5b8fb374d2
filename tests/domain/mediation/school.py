"""Student records small enough to check by eye."""

from dataclasses import replace

from scheduling.domain.entry.store import create_term
from scheduling.exchange.data import (
    BlockData,
    CourseData,
    ProfessorData,
    Records,
    RoomData,
    SubjectData,
    TermData,
)
from scheduling.exchange.spaces import derive_spaces

TAKES = {
    "Ana": "ALG1-A BIO-A",
    "Beto": "ALG1-A ALG2-A BIO-A",
    "Cruz": "ALG2-A ART-A",
    "Dora": "ALG3-A ART-A",
    "Éric": "ALG3-A BIO-A",
}
PASSED = {"Cruz": "ALG1", "Dora": "ALG1", "Éric": "ALG1 ALG2"}


def pairs(lists):
    return tuple((student, code) for student, codes in lists.items() for code in codes.split())


def school(takes=TAKES, **changes):
    """Beto has not passed ALG1, nor Dora ALG2. P2 and two groups link the lab to the classrooms."""

    def course(subject, name, professor, room_type="classroom"):
        details = {"room_type": room_type, "professors": (professor,), "subject": subject}
        return CourseData(f"{subject}-A", (BlockData(2),), name, "Sciences", **details)

    data = TermData(
        name="Records",
        rooms=(
            RoomData("R1", 30, type="classroom"),
            RoomData("R2", 30, type="classroom"),
            RoomData("L", 9, type="lab"),
        ),
        professors=tuple(ProfessorData(code) for code in ("P1", "P2", "P3")),
        subjects=(
            SubjectData("ALG1"),
            SubjectData("ALG2", requires=("ALG1",)),
            SubjectData("ALG3", requires=("ALG2",)),
            SubjectData("ART"),
            SubjectData("BIO"),
        ),
        courses=(
            course("ALG1", "Álgebra I", "P1"),
            course("ALG2", "Álgebra II", "P1"),
            course("ALG3", "Álgebra III", "P2"),
            course("ART", "Art", "P3"),
            course("BIO", "Biology", "P2", "lab"),
        ),
        records=Records(pairs(PASSED), pairs(takes)),
    )
    return replace(data, **changes)


def with_course(data, code, **changes):
    return replace(data, courses=tuple(replace(c, **changes) if c.code == code else c for c in data.courses))


def stored_school(**changes):
    return create_term(derive_spaces(school(**changes)))

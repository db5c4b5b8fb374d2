"""The columns that their values show, where a header is unknown, missing or misleading."""

import re
from collections.abc import Callable

from scheduling.exchange.tabular import _values as values
from scheduling.exchange.tabular._guess import NAMING, WHEN, Guess
from scheduling.exchange.tabular._guessing_times import (
    correct_times,
    drop_exam_days,
    find_dates,
    find_days_and_times,
)
from scheduling.exchange.tabular._headers import (
    GUESSED_TABLES,
)
from scheduling.exchange.tabular._table import Table
from scheduling.exchange.tabular.schema import SCHEMAS, loosely, squash
from scheduling.exchange.tabular.synonyms import LIMIT

_TERM_OR_LEVEL = ("semester", "semestre", "sem", "cuatrimestre", "trimestre", "periodo", "period", "ciclo")
_MOST_FACULTIES = 25
_LONGEST_TITLE = 80
_CATALOGUE_NUMBER = re.compile(r"\d{1,5}[A-Z]{0,3}(\.0)?")
_LECTURE = re.compile("lec|c[aá]tedra|te[oó]r")
_OF_A_KIND = re.compile("turno|shift|jornada|tipo|type|campus|sede|observ|notes|comment|coment")
_WHOLE_SECTION = re.compile(r"[A-Z]{2,6}[-* ]\d{2,4}[A-Z]?[-* ]\w{1,5}")
_OF_A_NAME = re.compile("title|titulo|desc|denomin|^actividad$")
_FEW_HUNDREDS = re.compile(r"\d{1,3}(\.0)?")
_NOT_ENROLLED = re.compile("wait|wl|espera|xl|cross|min|dispo|avail|rest|rem|libre|open|prior|prev|anter")
_LIMITS = {*LIMIT.split(), "cap", "size", "limit", "vacantes"}
_PREFIX = re.compile(r"[A-Z][A-Z &]{0,7}")
_DEPARTMENT = re.compile("^dep|prefix|prefijo|^area|discipl|^subj|rubric")
_TITLED_SECTION = re.compile(r"\D{1,12}\d\w{0,6}-\w{1,8} [-–] .")


def by_values(table: Table) -> None:
    """Corrects and completes the columns that the headers gave."""
    if table.name not in GUESSED_TABLES:
        return
    guess = Guess(table)
    if table.name in ("rooms", "professors"):
        _catalogue(guess)
        return
    is_known = not table.missing
    _term_or_level(guess)
    _faculty(guess)
    _department(guess)
    _misleading_names(guess)
    _subject_as_name(guess)
    _limit(guess)
    if table.name == "draft":
        drop_exam_days(guess)
        correct_times(guess)
        find_days_and_times(guess)
        find_dates(guess)
        _component(guess)
    _names(guess)
    _mentions(guess)
    _subject(guess)
    _title(guess)
    _enrolled(guess)
    # Beside headers that are known, one that is not is most often of no use.
    if not is_known:
        _codes(guess)
    if table.name == "draft" and (not is_known or table.guessed & {*WHEN, "end"}):
        _late_room(guess)
    if table.name == "offer":
        _hours(guess)
    if not is_known:
        _students(guess)


def _term_or_level(guess: Guess) -> None:
    """“Semester” may be Fall or a student's third, and “Periodo” 202710 or an hour of the day."""
    unsure = [at for at, header in enumerate(guess.table.headers) if squash(header) in _TERM_OR_LEVEL]
    for column in ("term", "semester"):
        if guess.columns.get(column) in unsure:
            del guess.columns[column]
    for at in unsure:
        if guess.sample.holds(at, values.is_term):
            guess.columns.setdefault("term", at)
        elif not squash(guess.table.headers[at]).startswith("period"):
            guess.columns.setdefault("semester", at)


def _faculty(guess: Guess) -> None:
    """In North America they are the people, who are listed as “Doe, Jane” or are too many."""
    named = (at for at in guess.free(values.is_text) if guess.hints[at] == {"faculty", "name"})
    if (at := guess.columns.get("faculty", next(named, None))) is None or not guess.lacks("professors"):
        return
    sample, is_listed = guess.sample, guess.sample.share(at, lambda cell: "," in cell) > 0.5
    are_many = "faculty" in squash(guess.table.headers[at]) and (
        len(sample.values[at]) > _MOST_FACULTIES or sample.share(at, values.is_person) > 1 / 5
    )
    if is_listed or are_many or sample.share(at, values.is_person) > 0.5:
        guess.columns.pop("faculty", None)
        guess.put("professors", at, is_sure=is_listed)


def _department(guess: Guess) -> None:
    """The letters before a course's number: without them, ART 101 and BIO 101 are one subject."""
    column = "number" if "number" in guess.columns else "course"
    if not guess.lacks("subject") or not guess.holds(column, _CATALOGUE_NUMBER.fullmatch):
        return
    if column == "number" and not guess.lacks("course"):
        return
    at = guess.columns[column] - 1
    if at in guess.free(_PREFIX.fullmatch) and _DEPARTMENT.search(squash(guess.table.headers[at])):
        guess.put("subject", at, is_sure=True)
        guess.columns["number"] = guess.columns.pop(column)


def _subject_as_name(guess: Guess) -> None:
    """In “Code: ART1, Subject: Drawing”, the subject is the code's name."""
    if not guess.lacks("name", "number") or not guess.holds("subject", values.is_text):
        return
    at, decides = guess.columns["subject"], guess.sample.decides
    codes = [code for code in guess.free(values.is_code) if "subject" in guess.hints[code]]
    codes += [guess.columns["course"]] if guess.table.name == "offer" and not guess.lacks("course") else []
    if code := [code for code in codes if decides(code, at) and decides(at, code)][:1]:
        guess.put("name", guess.columns.pop("subject"), is_sure=True)
        if code != [guess.columns.get("course")]:
            guess.put("subject", code[0], is_sure=True)


def _subject(guess: Guess) -> None:
    """“Formal Code” is the subject's, if it goes with the name."""
    if (name := guess.columns.get("name")) is not None and guess.lacks("subject", "course", "number"):
        found = [at for at in guess.free(values.is_code) if guess.hints[at] == {"subject"}]
        decides = guess.sample.decides
        guess.take("subject", [at for at in found if decides(at, name) and decides(name, at)])


def _title(guess: Guess) -> None:
    """“Title Short Desc” or “CDescr”, beside codes that have no name."""
    if not guess.lacks("name") or guess.lacks(*NAMING):
        return
    sample, codes = guess.sample, [guess.columns[c] for c in ("number", *NAMING) if c in guess.columns]
    found = [
        at
        for at in guess.free(values.is_text)
        if guess.hints[at] <= {*NAMING}
        and _OF_A_NAME.search(squash(guess.table.headers[at]))
        and not sample.holds_people(at)
        and sample.share(at, lambda cell: len(cell) > _LONGEST_TITLE) < 0.2
        # A faculty's or a campus's description has few values, and a name about as many as its code.
        and 2 * len(sample.values[at]) > len(sample.values[codes[0]])
    ]
    guess.take("name", found, is_plain=True)


def _limit(guess: Guess) -> None:
    """Before anybody has enrolled, a class needs the seats that it offers."""
    at = guess.columns.get("students")
    none = {"", "0", "0.0"}
    if at is not None and guess.sample.values[at] <= none and guess.table.cells("students") <= none:
        limits = guess.free(values.is_number)
        if found := [other for other in limits if loosely(guess.table.headers[other]) in _LIMITS]:
            guess.put("students", found[0])


def _misleading_names(guess: Guess) -> None:
    columns, sample = guess.columns, guess.sample
    # “Título” may be the professor's: Ing., Lic.
    if guess.holds("name", values.is_degree):
        guess.foreign.add(columns.pop("name"))
        guess.take(
            "name", [at for at in guess.free(values.is_text) if "name" in guess.hints[at]], is_plain=True
        )
    # Workday's sections say all: “XX 101-A - Course One”.
    if guess.table.name == "draft" and guess.lacks(*NAMING) and guess.holds("section", _TITLED_SECTION.match):
        guess.move("section", "course")
    # Colleague's name their course: XX-101-01.
    if guess.lacks("nrc", "course", "subject") and guess.holds("section", _WHOLE_SECTION.fullmatch):
        guess.move("section", "course")
    # In Peru “Curso” is the name, beside a code.
    is_worded = guess.holds("course", values.is_text) and not guess.holds("course", values.has_digits)
    if is_worded and guess.lacks("name") and guess.holds("subject", values.is_code):
        guess.move("course", "name")
    # Beside another column of names, a bare “Nombre” may be theirs too.
    name = columns.get("name")
    is_bare = name is not None and squash(guess.table.headers[name]) in ("name", "nombre")
    if is_bare and guess.lacks("professors") and sample.share(columns["name"], values.is_person) > 0.5:
        if guess.holds("subject", values.is_text):
            guess.move("name", "professors", is_sure=False)
            columns["name"] = columns.pop("subject")
        elif guess.free(values.is_text):
            guess.move("name", "professors", is_sure=False)
    # In “Subject: MATH, Course: 101, Section: 2”, the course is a number within its subject.
    if {"course", "subject"} <= columns.keys() and not guess.lacks("section", "nrc"):
        numbers, subjects = (sample.values[columns[column]] for column in ("course", "subject"))
        if all(n[0].isdigit() for n in numbers) and all(re.fullmatch(r"\D{1,8}", s) for s in subjects):
            # Beside a catalogue number, it is only the database's key.
            columns.setdefault("number", columns.pop("course"))
    # In Spain “Curso” is the students' year, and in Chile their group.
    if {"course", "name"} <= columns.keys() and not sample.decides(columns["course"], columns["name"]):
        # Beside the year, “Cuatrimestre” is its first or second half.
        is_half = guess.holds("semester", values.is_level) and len(sample.values[columns["semester"]]) < 3
        if is_half and guess.holds("course", values.is_level) and guess.lacks("term"):
            guess.move("semester", "term", is_sure=False)
        if guess.holds("course", values.is_group) and guess.lacks("groups"):
            guess.move("course", "groups", is_sure=False)
        elif guess.holds("course", values.is_level) and guess.lacks("semester"):
            guess.move("course", "semester", is_sure=False)
        elif guess.holds("course", re.compile(r"20\d\d[-/](20)?\d\d").fullmatch):
            guess.move("course", "term", is_sure=False)


def _component(guess: Guess) -> None:
    at = guess.columns.get("component")
    found = [other for other in guess.free(values.is_component) if len(guess.sample.values[other]) > 1]
    # “Cátedra 01”, “Lab. obligatorio”. Names and rooms may begin as labs do, but not as lectures.
    worded = [
        other
        for other in guess.free(lambda cell: values.is_component(_first_word(cell)))
        if len(words := set(map(_first_word, guess.sample.values[other]))) > 1
        and any(map(_LECTURE.match, words))
        and not guess.lacks(*NAMING)
    ]
    if (found or worded) and (at is None or not guess.sample.values[at]):
        guess.put("component", (found or worded)[0], is_sure=bool(found))


def _names(guess: Guess) -> None:
    texts = [at for at in guess.free(values.is_text) if not guess.sample.holds(at, values.is_room)]
    texts = [at for at in texts if not _OF_A_KIND.match(squash(guess.table.headers[at]))]
    guess.take("professors", [at for at in texts if guess.sample.holds_people(at)])
    is_nameless = guess.lacks(*NAMING)
    if is_nameless or (guess.table.is_unsure and not any(guess.holds(c, values.is_text) for c in NAMING)):
        # A kind or a shift has few values, and a name many.
        texts = [at for at in texts if at not in guess.columns.values() and not guess.sample.holds_people(at)]
        most = max((len(guess.sample.values[at]) for at in texts), default=0)
        texts = [at for at in texts if 2 * len(guess.sample.values[at]) >= most]
        guess.take("name", texts)
        if is_nameless:
            guess.take("professors", [at for at in texts if at != guess.columns.get("name")])


def _mentions(guess: Guess) -> None:
    """Headers such as “Docente responsable”, which hold what they mention and mention nothing else."""
    tests: dict[str, Callable[[str], object]] = {
        "professors": values.is_text,
        "room": lambda cell: values.is_room(cell) or (values.is_code(cell) and len(cell) > 2),
        "groups": values.is_group,
    }
    for column, test in tests.items():
        if column in SCHEMAS[guess.table.name].columns:
            alone = [at for at in guess.free(test) if guess.hints[at] - {"name"} == {column}]
            guess.take(column, [at for at in alone if not _is_about(guess.table.headers[at])])


def _enrolled(guess: Guess) -> None:
    """“Actual Enrollment”, but no waiting list's, and no student's own number."""
    found = [at for at in guess.free(_FEW_HUNDREDS.fullmatch) if guess.hints[at] == {"students"}]
    guess.take("students", [at for at in found if not _NOT_ENROLLED.search(squash(guess.table.headers[at]))])


def _codes(guess: Guess) -> None:
    sample, columns, when = guess.sample, guess.columns, _when(guess)
    if guess.table.name == "draft":
        guess.take("room", guess.free(values.is_room))
    if guess.lacks(*NAMING):
        guess.take(
            "subject", [at for at in guess.free(values.is_code) if not sample.holds(at, values.is_hours)]
        )
    elif (name := columns.get("name")) is not None and guess.lacks("subject", "course"):
        long = guess.free(lambda cell: values.is_code(cell) and len(cell) > 2 and not values.is_group(cell))
        own = [at for at in long if at < when and sample.decides(at, name)]
        guess.take("subject", [at for at in own if sample.decides(name, at)])
        guess.take("nrc", [at for at in guess.free(values.is_serial) if at in own])
    guess.take("groups", [at for at in guess.free(values.is_group) if at < when])


def _late_room(guess: Guess) -> None:
    """Codes that come after the times."""
    late = [
        at
        for at in guess.free(values.is_code)
        if at > _when(guess) and not guess.sample.holds(at, _is_amount)
    ]
    guess.take("room", [at for at in late if not _is_about(guess.table.headers[at])])


def _when(guess: Guess) -> int:
    return min(
        (guess.columns[column] for column in WHEN if column in guess.columns), default=len(guess.hints)
    )


def _hours(guess: Guess) -> None:
    # “Horas” may be a timetable's.
    if guess.holds("hours", values.is_range) or guess.holds("hours", values.is_meeting):
        del guess.columns["hours"]
    if guess.lacks("hours", "theory", "practice", "blocks"):
        found = [at for at in guess.free(values.is_hours) if not _counts_rows(guess, at)]
        # A level or a section comes before the hours, and starts at 1.
        guess.take("hours", sorted(found, key=lambda at: ("1" in guess.sample.values[at], -at)))


def _counts_rows(guess: Guess, at: int) -> bool:
    written = guess.sample.columns[at]
    return len(written) > 1 and written == [str(number + 1) for number in range(len(written))]


def _students(guess: Guess) -> None:
    counts = [at for at in guess.free(_is_count) if not guess.sample.share(at, values.is_hours) > 0.5]
    last = max(guess.columns.values(), default=0)
    if (
        guess.table.is_unsure
        and len(counts) == 1
        and (counts[0] > last or "students" in guess.hints[counts[0]])
    ):
        guess.take("students", counts)


def _catalogue(guess: Guess) -> None:
    """Only for a list of rooms or professors whose headers leave out what it needs."""
    if not guess.table.missing:
        return
    if guess.table.name == "professors":
        guess.take("professor", [at for at in guess.free(values.is_text) if guess.sample.holds_people(at)])
        guess.take("email", guess.free(values.is_email))
        return
    codes = guess.free(lambda cell: values.is_room(cell) or values.is_code(cell))
    guess.take("room", [at for at in codes if not _counts_rows(guess, at)])
    guess.take("capacity", guess.free(_is_count))


def _first_word(cell: str) -> str:
    return re.split(r"[\W\d]", cell)[0].lower()


def _is_count(cell: str) -> bool:
    return re.fullmatch(r"[1-9]\d?(\.0)?|0", cell) is not None


def _is_amount(cell: str) -> bool:
    return re.fullmatch(r"\d\d?(\.0)?|0?[.,]\d\d?|\d[.,](0|5|00|25|50|75)", cell) is not None


def _is_about(header: str) -> bool:
    """“Room size” and “Tipo de docente” hold no room and no professor."""
    words = (
        "cap|size|seat|tipo|type|categ|rank|role|dep|exam|mail|pref|request|solicit|anterior|previous|credit"
        "|parcial|final|midterm"
    )
    return re.search(words, squash(header)) is not None

"""Each row of a timetable is read into a course or left out, and never both. The files are synthetic."""

from scheduling.exchange.data import TermData
from scheduling.exchange.tabular.assemble import assemble
from scheduling.exchange.tabular.tables import Answers
from tests.exchange.samples import data_of, source_of


def fates(text, base=None, **given):
    """By row: its courses, or why it has none."""
    answers = Answers(capacity=40, **given)
    (table,) = source_of({"export": text}, answers).tables
    term = assemble([table], base or TermData(), answers)
    assert (term.faults, term.left_out.keys() & term.read_into.keys()) == ([], set())
    found = term.left_out | {key: " ".join(codes) for key, codes in term.read_into.items()}
    return [found[table.sheet.label, index] for index, _number, _cells in table.indexed()]


def test_every_row_ends_somewhere():
    rows = {
        "1,A,MW,9-10,R1,Ann Lee,LEC,,,": "1",
        "1,A,T,9-11,L1,Bo Li,LAB,,,": "1-LAB",
        "1,A,Mon,9:30-10:30,R2,Ann Lee,LEC,,,": "It overlaps another meeting of its course.",
        "1,A,,,,Cy Do,LEC,,,": "1",
        "1,A,TBA,TBA,,Ann Lee,LEC,,,": "It has no day and time.",
        "1,A,F,9-11,R1,Ann Lee,LEC,,5/7/27,": "It is for a single date, as an exam is.",
        "2,B,F,9-10,R1,Ann Lee,LEC,Cancelled,,": "It is cancelled.",
        "3,C,,,,,,,,": "It has no day and time.",
        "4,D,F,11-12,R1;R2,Bo Li,LEC,,,X1": "4 4-R2",
        "5,E,F,11-12,R1;R2,Bo Li,LEC,,,X1": "4 4-R2",
        "6,F,F,13-14,R1,Bo Li,LEC,,,": "6",
        "7,F,F,13-14,R1,Bo Li,LEC,,,": "6",
    } | {f"{n},C{n},R,9-10,V{n},,,,,": str(n) for n in range(10, 20)}
    text = "CRN,Title,Days,Time,Room,Instructor,Component,Status,Dates,Cross-list\n" + "\n".join(rows)
    assert fates(text.replace("5/7/27", "5/7/27 - 5/7/27")) == list(rows.values())


def test_rows_that_only_place_a_stored_course():
    base = data_of({"export": "NRC,Materia,Dia,Hora,Aula\n1,A,Lu,7-9,R\n"}, capacity=40)
    text = "course,day,time,room\n1,Tue,7-9,R\n1,,,\n"
    assert fates(text, base) == ["1", "It has no day and time."]
    assert "do not become the draft" in fates(text, base, draft=False)[0]

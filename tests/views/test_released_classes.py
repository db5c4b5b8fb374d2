"""Forms and tables mean to a program what they did before the pages counted hours."""

from types import SimpleNamespace

from scheduling.forms.bulk import BulkForm
from scheduling.forms.courses import CourseForm, shape_of
from scheduling.models import Change, Term
from scheduling.models.runs import Run
from scheduling.tables.runs import InstanceTable, RunTable
from scheduling.tables.workspace import ChangeTable


def test_forms_count_periods(world):
    Term.objects.update(periods=[[start, start + 30] for start in range(420, 1320, 30)])
    course = Term.objects.get().courses.get(code="CAL1-A")
    for more, blocks in (({}, [3, 3]), ({"in_hours": 1}, [6, 6])):
        data = {"lectures": 6, "blocks": "3+3", **more}
        for form in (
            CourseForm(data, world.admin, course),
            BulkForm(data, world.admin, course.term, [course]),
        ):
            form.is_valid()
            assert form.cleaned_data["blocks"] == blocks
            assert form.cleaned_data.get("lectures", sum(blocks)) == sum(blocks)
    initial = shape_of(course, [3, 3])
    form = CourseForm(None, world.admin, type(course)(term=course.term), initial)
    assert (form.initial["lectures"], form.initial["blocks"]) == (6, "3+3")
    assert (form["lectures"].value(), form["blocks"].value()) == ("3:00", "1:30+1:30")
    assert "3+3" in form.patterns()[6]


def test_tables_keep_their_columns(world, rf):
    Change.objects.create(term=world.term, kind="room", object_id=1, label="A101", values={}, step=1, undo={})
    assert "A101" in ChangeTable(Change.objects.all()).as_html(rf.get("/"))
    assert RunTable(Run.objects.none()).columns.names()[-3:] == ["unplaced", "breaking", "cost"]
    assert InstanceTable([], SimpleNamespace()).render_placed(99.99) == "99.9%"

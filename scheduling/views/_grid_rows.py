"""The lists that are edited in place: their tables, and what static/js/grid needs to know of them."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce
from django.template import Context
from django.urls import reverse
from django.utils.html import conditional_escape
from django.utils.http import urlencode

from accounts.access import SignedIn
from scheduling.domain import rights
from scheduling.domain.entry.families import Families
from scheduling.forms._cell_texts import COLUMNS, texts_of
from scheduling.forms.office.campus import known
from scheduling.models import Block, Course, Term
from scheduling.tables.office import RoomTable
from scheduling.tables.workspace import AttendeeTable, CourseTable

# Of one paste. Nobody else can write the term meanwhile.
MOST_ROWS = 250


def course_table(rows: QuerySet[Course], term: Term, families: Families, hidden: Collection[str] = ()) -> Any:
    lengths = Block.objects.filter(course=OuterRef("pk")).values("course").annotate(total=Sum("length"))
    rows = rows.alias(lectures=Subquery(lengths.values("total")))
    rows = rows.select_related("faculty", "part_of", "meeting_pattern", "subject")
    return CourseTable(rows, term, families, exclude=hidden)


def attendee_table(rows: QuerySet[Any], term: Term, kind: str) -> Any:
    links = getattr(Course, f"{kind}s").through.objects.filter(**{kind: OuterRef("pk")})
    lectures = links.values(kind).annotate(total=Sum("course__blocks__length")).values("total")
    rows = rows.annotate(needed=Coalesce(Subquery(lectures), 0))
    return AttendeeTable(rows.select_related("faculty"), term, exclude=["email"] if kind == "group" else [])


class Grid:
    """For templates/parts/grid.html. The table is read only once it is paged."""

    def __init__(self, request: SignedIn, term: Term, kind: str, table: Any) -> None:
        self._request, self._term, self._kind, self._table = request, term, kind, table
        self._is_admin = request.user.is_admin

    @classmethod
    def of_keys(cls, request: SignedIn, term: Term, kind: str, keys: Collection[int], back: str) -> "Grid":
        """Those of the rows that the user's list, at the address `back`, can show."""
        rows = _listed_rows(request, term, kind).filter(pk__in=keys)
        if kind == "course":
            table = course_table(rows, term, Families(term))
        elif kind == "room":
            table = RoomTable(rows.select_related("space"))
        else:
            table = attendee_table(rows, term, kind)
        table.request, table.back = request, urlencode({"next": back})
        table.context = Context({"term": term, "request": request})
        table.paginate(per_page=len(keys) + 1)
        return cls(request, term, kind, table)

    @cached_property
    def _faculties(self) -> dict[int, str]:
        return dict(rights.open_faculties(self._request.user, self._term).values_list("pk", "name"))

    @property
    def is_open(self) -> bool:
        return self._is_admin or bool(self._faculties)

    def for_script(self) -> dict[str, Any]:
        request, slug = self._request, self._term.slug
        query = {name: request.GET[name] for name in ("faculty", "space") if request.GET.get(name)}
        return {
            "url": reverse(
                f"{self._kind}_grid", args=[slug], query=query | {"next": request.get_full_path()}
            ),
            "user": request.user.pk,
            "columns": [column.name for column in self._table.columns],
            "blank": {column: "" for column in COLUMNS[self._kind] if self._is_typed(column, None)},
            "offers": self._offers(),
            "most": MOST_ROWS,
            "isLast": not self._table.page.has_next(),
            "rows": self.rows(),
        }

    def rows(self, drawn: bool = False) -> list[dict[str, Any]]:
        """In the table's order. `texts` has only the cells that the user may change."""
        rows = list(self._table.paginated_rows)
        items = [row.record for row in rows]
        found = []
        for row, item, texts in zip(rows, items, texts_of(self._term, self._kind, items), strict=True):
            typed = {column: text for column, text in texts.items() if self._is_typed(column, item)}
            found.append({"pk": item.pk, "version": item.version, "label": item.code, "texts": typed})
            if drawn:
                found[-1]["html"] = {column.name: conditional_escape(cell) for column, cell in row.items()}
        return found

    def warnings(self, keys: Collection[int]) -> dict[int, list[str]]:
        """What the form would say after saving each of these courses."""
        if self._kind != "course":
            return {}
        courses = (row.record for row in self._table.paginated_rows if row.record.pk in keys)
        return {
            course.pk: [
                f"{f.note.text} {f.note.remedy}" for f in self._table.flags if course.code in f.courses
            ]
            for course in courses
        }

    def _is_typed(self, column: str, item: Any) -> bool:
        """As the forms have it, which decide. With no `item`, in a new row."""
        if self._is_admin:
            return True
        if item and item.faculty_id not in self._faculties:
            return False
        if column == "faculty":
            return len(self._faculties) > 1 and (item is None or self._kind == "course")
        return not (column == "code" and getattr(item, "account_id", None))

    def _offers(self) -> dict[str, Any]:
        """By column: the texts to choose from, or the address that searches them."""
        term = self._term
        if self._kind == "room":
            spaces = list(term.spaces.values_list("code", flat=True))
            return {"building": known(term, "building"), "type": known(term, "type"), "space": spaces}
        people = ("professor", "group") if self._kind == "course" else ()
        searched = {f"{kind}s": reverse("choices", args=[term.slug, kind]) for kind in people}
        return {"faculty": list(self._faculties.values()), **searched}


def _listed_rows(request: SignedIn, term: Term, kind: str) -> QuerySet[Any]:
    if kind == "room":
        return term.rooms.all()
    if kind == "course":
        return rights.courses_of(request.user, term)
    return rights.attendees_of(request.user, term, kind)

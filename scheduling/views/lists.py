"""The list page that all tables share: search, filters, sorting and paging."""

from typing import Any

from django.db.models import QuerySet, TextField, Value
from django.db.models.functions import Concat
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_tables2 import RequestConfig, Table

from accounts._matching import holding, words_of

PAGE_SIZE = 25


def matching(rows: QuerySet[Any], text: str, field: str = "search") -> QuerySet[Any]:
    """The rows whose folded `field` holds every word of `text`."""
    for word in words_of(text):
        rows = rows.filter(holding(field, word))
    return rows


def matching_courses(rows: QuerySet[Any], text: str) -> QuerySet[Any]:
    """A word may also be in the course's subject: a registrar's 1002 is known as CHM 101."""
    words = Concat("search", Value(" "), "subject__search", output_field=TextField())
    return matching(rows.alias(words=words), text, "words")


def sort_and_page(request: HttpRequest, table: Table, page_size: int = PAGE_SIZE) -> None:
    # Paged here, because RequestConfig would take any ?per_page= from the address: 0, or a million.
    RequestConfig(request, paginate=False).configure(table)
    table.paginate(per_page=page_size)
    table.page = table.paginator.get_page(request.GET.get(table.prefixed_page_field))


def list_page(
    request: HttpRequest, template: str, table: Table, page_size: int = PAGE_SIZE, **context: Any
) -> HttpResponse:
    """Render `template`, which extends list.html."""
    sort_and_page(request, table, page_size)
    filtered = any(value for name, value in request.GET.items() if name not in ("sort", "page"))
    return render(request, template, {"table": table, "filtered": filtered, **context})

"""What a person does in the workspace, without a browser."""

from html import unescape

from django.urls import reverse
from django.utils.http import urlencode

from scheduling.models import Placement, Term


class Person:
    def __init__(self, client, term):
        self.client, self.term = client, term

    def url(self, route, *args, **query):
        return f"{reverse(route, args=[self.term.slug, *args])}?{urlencode(query, doseq=True)}"

    def get(self, route, *args, **query):
        return self.client.get(self.url(route, *args, **query))

    def read(self, route, *args, **query):
        response = self.get(route, *args, **query)
        assert response.status_code == 200
        return text_of(response)

    def post(self, route, *args, data=None, follow=False, **query):
        return self.client.post(self.url(route, *args, **query), data or {}, follow=follow)

    def open_course(self, code):
        """The course's form as a browser would send it back untouched."""
        return self.open_form("course_edit", key(self.term.courses, code))

    def open_form(self, route, *args, **query):
        form = self.get(route, *args, **query).context["form"]
        values = {field.name: field.value() for field in form if field.value() is not None}
        return values | {name: [row.pk for row in values.get(name, ())] for name in ("professors", "groups")}

    def check_course(self, code, /, **changes):
        data = self.open_course(code) | changes
        return text_of(self.post("course_check", data=data, course=key(self.term.courses, code)))

    def edit_course(self, original, follow=False, **changes):
        data = self.open_course(original) | changes
        return self.post("course_edit", key(self.term.courses, original), data=data, follow=follow)

    def add_course(self, **values):
        return self.post("course_new", data=new_course(self.term, **values))

    def paint(self, kind, code, cells, follow=False, **data):
        return self.post(
            "availability", kind, data={"cells": " ".join(cells), **data}, follow=follow, code=code
        )


def key(rows, code):
    return rows.get(code=code).pk


def new_course(term, **values):
    return {"code": "NEW-A", "blocks": "2", "rooms": f"{key(term.spaces, 'Classrooms')}:classroom"} | values


def cells(days, hours=range(7, 22), level="forbidden"):
    return [f"{day}-{hour * 60}-{level}" for day in days for hour in hours]


def text_of(response):
    return " ".join(unescape(response.content.decode()).split())


def placements(code):
    rows = Placement.objects.filter(block__course__code=code).order_by("block__position")
    return list(rows.values_list("block__uid", "block__length", "day", "start", "room__code"))


def close_entry(term):
    Term.objects.filter(pk=term.pk).update(entry_open=False)

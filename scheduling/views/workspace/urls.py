from django.urls import URLPattern, include, path

from scheduling.forms._cell_texts import COLUMNS
from scheduling.views.workspace import (
    _grid,
    _undo,
    attendees,
    availability,
    bulk,
    choices,
    claims,
    courses,
    history,
    home,
    requests,
    teaching,
)


def _attendee_paths(kind: str) -> list[URLPattern]:
    options = {"kind": kind}
    return [
        path(f"{kind}s/", attendees.attendees, options, name=f"{kind}s"),
        path(f"{kind}s/new/", attendees.attendee_edit, options, name=f"{kind}_new"),
        path(f"{kind}s/homes/", attendees.give_homes, options, name=f"{kind}_homes"),
        path(f"{kind}s/<int:pk>/", attendees.attendee_edit, options, name=f"{kind}_edit"),
        path(f"{kind}s/<int:pk>/delete/", attendees.attendee_delete, options, name=f"{kind}_delete"),
    ]


in_term = [
    path("workspace/", home.workspace, name="workspace"),
    path("workspace/submit/<int:pk>/", home.submit, name="faculty_submit"),
    path("teaching/", teaching.my_teaching, name="my_teaching"),
    path("courses/", courses.courses, name="courses"),
    path("courses/new/", courses.course_new, name="course_new"),
    path("courses/check/", courses.course_check, name="course_check"),
    path("courses/edit/", bulk.courses_edit, name="courses_edit"),
    path("courses/delete/", bulk.courses_delete, name="courses_delete"),
    path("courses/<int:pk>/", courses.course_edit, name="course_edit"),
    *_attendee_paths("professor"),
    path("professors/addresses/", claims.claims, name="claims"),
    *_attendee_paths("group"),
    path("availability/<slug:kind>/", availability.availability, name="availability"),
    path("availability/<slug:kind>/check/", availability.availability_check, name="availability_check"),
    path("form/<slug:kind>/", availability.form_for, name="form_for"),
    path("requests/", requests.requests, name="requests"),
    path("requests/new/", requests.request_new, name="request_new"),
    path("requests/<int:pk>/", requests.request_page, name="request"),
    path("requests/<int:pk>/edit/", requests.request_edit, name="request_edit"),
    path("requests/<int:pk>/delete/", requests.request_delete, name="request_delete"),
    path("history/", history.history, name="history"),
    path("history/<int:pk>/undo/", _undo.change_undo, name="change_undo"),
    *(path(f"{kind}s/cells/", _grid.grid, {"kind": kind}, name=f"{kind}_grid") for kind in COLUMNS),
    path("choices/<slug:kind>/", choices.choices, name="choices"),
]

urlpatterns = [path("terms/<slug:term>/", include(in_term))]

"""The OpenAPI description of the JSON API. The tests hold every answer to it."""

from typing import Any

from scheduling.exchange.data import DAY_CODES
from scheduling.exchange.published.meeting import KINDS

Schema = dict[str, Any]


def _record(optional: Schema | None = None, **required: Schema) -> Schema:
    properties = required | (optional or {})
    return {
        "type": "object",
        "properties": properties,
        "required": list(required),
        "additionalProperties": False,
    }


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _or_null(schema: Schema) -> Schema:
    return schema | {"type": [schema["type"], "null"]}


def _parameter(name: str, place: str, schema: Schema, text: str, required: bool = True) -> Schema:
    return {"name": name, "in": place, "required": required, "schema": schema, "description": text}


def _get(name: str, summary: str, parameters: list[Schema], answer: Schema, *failures: int) -> Schema:
    def response(text: str, schema: Schema) -> Schema:
        return {"description": text, "content": {"application/json": {"schema": schema}}}

    responses = {str(status): response(FAILURES[status], _record(error=TEXT)) for status in failures}
    responses["200"] = response(summary, answer)
    return {
        "get": {"operationId": name, "summary": summary, "parameters": parameters, "responses": responses}
    }


FAILURES = {
    400: "A parameter is malformed.",
    403: "This kind of timetable is not public, and the request has no session.",
    404: "There is no such term, release or code.",
}
TEXT: Schema = {"type": "string"}
COUNT: Schema = {"type": "integer", "minimum": 0}
DATE = TEXT | {"format": "date"}
TIME = TEXT | {"pattern": r"^\d\d:\d\d$", "description": "In the term's time zone."}
DAY = TEXT | {"enum": list(DAY_CODES)}
KIND = TEXT | {"enum": list(KINDS)}
NAMED = _record(code=TEXT, name=TEXT)
OF_A_ROOM = {
    "building": TEXT,
    "capacity": COUNT,
    "type": TEXT,
    "features": _list(TEXT),
    "shared": {"type": "boolean", "description": "Given if it holds any number of classes at once."},
}
OF_A_COURSE = {
    "course_kind": TEXT | {"description": "A label, such as lecture or lab."},
    "part_of": TEXT | {"description": "Its parent's code. A course's week includes its parts."},
    "also": _list(NAMED) | {"description": "The other codes under which this one class is listed."},
}
OF_A_BLOCK = {
    "weeks": _list(COUNT) | {"description": "The weeks in which it meets, holidays aside. Left out for all."},
    "rooms": _list(TEXT) | {"description": "Every room of a class that has a second room."},
    "places": _list(TEXT) | {"description": "Words or links, as they were typed, for a class with no room."},
}
PEOPLE = _list(NAMED) | {"description": "Left out for a reader who may not see their timetables."}
SUMMARY = {
    "number": COUNT,
    "published_at": TEXT | {"format": "date-time"},
    "restored_from": _or_null(COUNT),
    "placed": COUNT | {"description": "Blocks in the release."},
    "unplaced": COUNT | {"description": "Blocks that it was published without."},
}
BLOCK = _record(
    {"professors": PEOPLE, "groups": PEOPLE} | OF_A_BLOCK | OF_A_COURSE,
    id=TEXT | {"description": "Stays the same when the block moves."},
    day=DAY,
    start=TIME,
    end=TIME,
    course=NAMED,
    faculty=_or_null(TEXT),
    room=_or_null(TEXT),
)

IN_TERM = [_parameter("term", "path", TEXT, "The term's slug.")]
IN_RELEASE = [*IN_TERM, _parameter("number", "path", TEXT, "A release's number, or `latest`.")]
OF_KIND = [*IN_RELEASE, _parameter("kind", "path", KIND, "Whose timetables.")]

DESCRIPTION: Schema = {
    "openapi": "3.1.0",
    "info": {
        "title": "Horarium",
        "version": "1",
        "description": "Published timetables, under the same visibility rules as the pages.",
    },
    "servers": [{"url": "/api/v1"}],
    "security": [{}, {"session": []}],
    "components": {"securitySchemes": {"session": {"type": "apiKey", "in": "cookie", "name": "sessionid"}}},
    "paths": {
        "/terms/": _get(
            "listTerms",
            "Published terms, newest first.",
            [],
            _record(terms=_list(_record(slug=TEXT, name=TEXT))),
        ),
        "/terms/{term}/releases/": _get(
            "listReleases",
            "A term's releases, newest first.",
            IN_TERM,
            _record(releases=_list(_record(**SUMMARY))),
            404,
        ),
        "/terms/{term}/releases/{number}/": _get(
            "getRelease",
            "A release and its calendar.",
            IN_RELEASE,
            _record(
                **SUMMARY,
                term=TEXT,
                first_day=_or_null(DATE),
                last_day=_or_null(DATE),
                time_zone=TEXT,
                days=_list(DAY),
                periods=_list(_record(start=TIME, end=TIME)),
                holidays=_list(_record(date=DATE, name=TEXT)),
                weeks=COUNT | {"description": "How many. Week 1 is the Monday to Sunday of the first day."},
                kinds=_list(KIND) | {"description": "The kinds that this reader may see."},
            ),
            404,
        ),
        "/terms/{term}/releases/{number}/{kind}/": _get(
            "listEntries",
            "The rooms, groups, professors, courses or faculties of a release, by name.",
            [
                *OF_KIND,
                _parameter(
                    "q", "query", TEXT, "Words to find, whatever their accents or case.", required=False
                ),
                _parameter("page", "query", COUNT | {"minimum": 1}, "A page holds 500.", required=False),
            ],
            _record(
                release=COUNT,
                results=_list(_record(OF_A_ROOM | OF_A_COURSE, code=TEXT, name=TEXT)),
                next=_or_null(TEXT),
            ),
            400,
            403,
            404,
        ),
        "/terms/{term}/releases/{number}/{kind}/week/": _get(
            "getWeek",
            "One week.",
            [*OF_KIND, _parameter("code", "query", TEXT, "Whose week. A faculty's code is its name.")],
            _record(
                OF_A_ROOM | OF_A_COURSE, release=COUNT, kind=KIND, code=TEXT, name=TEXT, blocks=_list(BLOCK)
            ),
            403,
            404,
        ),
    },
}

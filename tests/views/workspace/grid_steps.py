"""What a person does in a list's cells and in history, without a browser."""

import json
import re

from scheduling.models import Change


def shown(person, kind):
    """The rows as the list's script gets them, by code."""
    data = re.search(r'id="grid-data"[^>]*>(.*?)</script>', person.get(f"{kind}s").content.decode())
    return {row["label"]: row for row in json.loads(data[1])["rows"]} if data else {}


def over(row, **typed):
    return {"pk": row["pk"], "version": row["version"], "seen": row["texts"], "typed": typed}


def send(person, kind, *edits, **more):
    body = {"edits": edits, **more}
    return person.client.post(person.url(f"{kind}_grid"), body, content_type="application/json").json()


def type_in(person, kind, code, /, answers=(), **typed):
    return send(person, kind, over(shown(person, kind)[code], **typed) | {"answers": answers})


def refusals(answer, at=0):
    return {column: refusal["why"] for column, refusal in answer["results"][at]["refused"].items()}


def latest():
    return Change.objects.first()


def undo(person, line=None, **query):
    """Opens the page, and agrees to it. Returns what it showed."""
    key = (line or latest()).pk
    outcome = person.get("change_undo", key, **query).context["outcome"]
    if outcome.lines:
        assert person.post("change_undo", key, data={"agreed": outcome.digest}, **query).status_code == 302
    return outcome

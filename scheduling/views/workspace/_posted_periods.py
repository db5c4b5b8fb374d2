"""A program that posts a course's form counts periods. Our pages send `in_hours` to say that they do not."""

import re

from django.http import HttpRequest, QueryDict

from scheduling.models import Term
from scheduling.wording._lengths import blocks_text

_COUNTS = {
    "lectures": r"\+?[0-9]{1,3}(\.0*)?",
    # With both signs, as in 1,5+1,5, the comma is a decimal point.
    "blocks": r"\+*([0-9]{1,2}(,?\s[+\s]*|\+[+\s]*|$))+|([0-9]{1,2}([,\s]+|$))+",
}


def posted_in_hours(request: HttpRequest, term: Term) -> QueryDict | None:
    if request.method != "POST":
        return None
    data = request.POST.copy()
    for name, counts in _COUNTS.items():
        text = request.POST.get(name, "").strip()
        if "in_hours" not in data and re.fullmatch(counts, text):
            data[name] = blocks_text(term.week, map(int, re.findall("[0-9]+", text.partition(".")[0])))
    return data

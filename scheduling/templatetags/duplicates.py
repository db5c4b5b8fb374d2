from typing import Any

from django import template

from scheduling.domain.duplicates import likely_pairs, with_rows
from scheduling.domain.entry.counterparts import open_questions
from scheduling.models import Term

register = template.Library()

_NAMED = 3


@register.inclusion_tag("duplicates/warning.html", takes_context=True)
def likely_duplicates(context: Any, term: Term) -> dict[str, Any]:
    waiting = likely_pairs(term)[0]
    pairs = with_rows(term, waiting[:_NAMED])
    here = context["request"].get_full_path()
    return {
        "term": term,
        "count": len(waiting),
        "pairs": pairs,
        "questions": open_questions(term),
        "here": here,
    }

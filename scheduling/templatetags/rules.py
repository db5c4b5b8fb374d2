from typing import Any

from django import template

from scheduling.domain.entry._shifts import shifts_of
from scheduling.domain.entry.rule_lists import rules_about, rules_by_key

register = template.Library()


@register.inclusion_tag("rules/shift.html", name="shift_line")
def _shift_line(group: Any) -> dict[str, Any]:
    return {"group": group, "shift": shifts_of(group.term).get(group.code)}


@register.inclusion_tag("rules/card.html", takes_context=True)
def rules_card(context: Any, item: Any, most: int | None = None) -> dict[str, Any]:
    """The rules about a professor, a group or a course, if there are any."""
    request, keys = context["request"], [rule.key for rule in rules_about(item)]
    return {
        "request": request,
        "term": item.term,
        "rules": rules_by_key(item.term, keys[:most]) if keys else [],
        "more": len(keys) - len(keys[:most]),
        "linked": request.user.is_admin or request.user.is_coordinator,
    }

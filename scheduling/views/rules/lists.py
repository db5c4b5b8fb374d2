"""All of a term's limits and relations, and those about one professor, group or course."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.urls import reverse

from accounts._matching import finder
from accounts.access import SignedIn
from scheduling.domain import rights
from scheduling.domain.drafting.standing import Standing
from scheduling.domain.entry.rule_lists import RuleData, rules_about, rules_for
from scheduling.domain.gc_pause import collector_paused
from scheduling.exchange.data import LimitData, Member
from scheduling.exchange.exceptions_to_limits import exception_counts
from scheduling.exchange.rule_sentences import sentence_of_rule
from scheduling.models import Term
from scheduling.tables.rules import RuleTable
from scheduling.views.access import term_view
from scheduling.views.lists import list_page
from scheduling.views.rules.page import standings_or_none
from scheduling.views.workspace import common
from scheduling.wording.names import fold
from scheduling.wording.rule_blanks import KINDS
from solver.problem import Kind

_NOBODY = "…"


@term_view(*common.STAFF)
def rules(request: SignedIn, term: Term) -> HttpResponse:
    is_open = common.takes_entries(request.user, term)
    with collector_paused():
        return _list(request, term, "rules/list.html", rules_for(request.user, term), is_open=is_open)


@term_view(*common.STAFF)
def rules_of(request: SignedIn, term: Term, kind: str) -> HttpResponse:
    if kind not in KINDS:
        raise Http404
    item = common.by_code(request, term, kind)
    if not rights.owns(request.user, item):
        raise PermissionDenied
    return _list(
        request,
        term,
        "rules/list_of.html",
        rules_about(item),
        kind=kind,
        item=item,
        is_open=rights.may_rule(request.user, term, [item]),
        details_url=reverse(f"{kind}_edit", args=[term.slug, item.pk]),
        back_url=common.way_back(request, reverse(f"{kind}s", args=[term.slug])),
    )


def _list(request: SignedIn, term: Term, template: str, found: list[RuleData], **more: Any) -> HttpResponse:
    standings = standings_or_none(term) if found else None
    query, exceptions = request.GET, exception_counts(rule for rule in found if isinstance(rule, LimitData))
    if (about := query.get("about")) in KINDS:
        found = [rule for rule in found if getattr(rule, "kind", Kind.COURSE) == about]
    if (strength := query.get("strength")) in ("must", "should"):
        found = [rule for rule in found if (rule.weight is None) == (strength == "must")]
    if standings is not None and (verdict := query.get("verdict")):
        found = [rule for rule in found if standings[rule.key].verdict == verdict]
    if text := query.get("q", "").strip():
        found = [*_matching(term, found, text)]
    if standings is not None:
        found.sort(key=lambda rule: _urgency(rule, standings))
    return list_page(request, template, RuleTable(found, term, standings, exceptions), term=term, **more)


def _urgency(rule: RuleData, standings: Mapping[str, Standing]) -> tuple[bool, bool]:
    """What stands in the way of publishing comes first."""
    standing = standings[rule.key]
    return not (standing.broken and rule.weight is None), not (standing.broken or standing.waiting)


def _matching(term: Term, found: Sequence[RuleData], query: str) -> Iterator[RuleData]:
    """By its sentence and all whom it names. Rules that differ only in those are put into words once."""
    names = {kind: dict(getattr(term, f"{kind}s").values_list("code", "search")) for kind in KINDS}
    wording = cache(lambda rule: fold(sentence_of_rule(term.week_in_parts, rule, {})))
    finds = finder(query)
    for rule in found:
        if isinstance(rule, LimitData):
            nameless = wording(replace(rule, code=rule.code and _NOBODY))
            text = f"{nameless} {names[rule.kind].get(rule.code, '')}"
        else:
            nameless = wording(replace(rule, members=(Member(_NOBODY),) * min(len(rule.members), 3)))
            text = " ".join([nameless, *(names[Kind.COURSE].get(code, "") for code, _block in rule.members)])
        if finds(text):
            yield rule

"""The sentences to choose from, and whom they can be about."""

import re
from typing import Any

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from accounts.access import SignedIn
from scheduling.domain import rights
from scheduling.forms.rule_fields import Chosen
from scheduling.models import Term
from scheduling.views.access import term_view
from scheduling.views.workspace import common
from scheduling.views.workspace.choices import choices_response
from scheduling.wording.rule_blanks import COMMON, FRAMES, KINDS, Frame
from scheduling.wording.rules import amount_of, everybody, modal, tagged
from solver.problem import Kind


@term_view(*common.STAFF)
def rule_menu(request: SignedIn, term: Term) -> HttpResponse:
    common.require_open(common.takes_entries(request.user, term))
    kind = request.GET.get("kind")
    about = common.by_code(request, term, kind) if kind in KINDS else None
    titles = {Kind.PROFESSOR: _("Professors"), Kind.GROUP: _("Groups"), Kind.COURSE: _("Courses")}
    sections = []
    for each in (each for each in KINDS if not about or each == kind):
        frames = [frame for frame in FRAMES.values() if frame.kind is each]
        examples = [(frame, _example(request, term, frame, about)) for frame in frames]
        sections.append(
            (
                titles[each],
                [e for e in examples if e[0] in COMMON],
                [e for e in examples if e[0] not in COMMON],
            )
        )
    back_url = common.way_back(request, reverse("rules", args=[term.slug]))
    context = {"term": term, "sections": sections, "about": about, "back_url": back_url}
    return render(request, "rules/menu.html", context)


def _example(request: SignedIn, term: Term, frame: Frame, about: Any) -> list[tuple[str, str]]:
    """What might fill each blank, with the words before it."""
    somebody = _("a professor") if frame.kind is Kind.PROFESSOR else _("a group")
    filled = {
        "who": everybody(frame.kind) if request.user.is_admin else somebody,
        "must": modal(True, frame.subjects),
        "amount": amount_of(term.week, frame.name, frame.usual_value(term.week)),
        "courses": _("some courses"),
        "second": _("a course"),
        "first": _("another course") if frame.of_two else tagged(""),
        "then": tagged(""),
        "times": "…",
    }
    if about:
        filled |= dict.fromkeys(("who", "second"), about.name or about.code)
    (words, blank), *rest = ((words, filled.get(blank, "")) for words, blank in frame.pieces)
    return [(capfirst(words), blank if words else capfirst(blank)), *rest]


@term_view(*common.STAFF)
def rule_subjects(request: SignedIn, term: Term, kind: str) -> HttpResponse:
    """For a picker. A course's code with a slash after it offers its blocks."""
    if kind not in KINDS:
        raise Http404
    rows = rights.subjects_of_rules(request.user, term, kind)
    typed = re.fullmatch(r"([^\0]+)/(\d?\d?)", request.GET.get("q", "").strip())
    if kind == Kind.COURSE and typed and not rows.filter(code__iexact=typed[0]).exists():
        for course in rows.filter(code__iexact=typed[1])[:1]:
            blocks = [Chosen(course, b) for b in course.blocks.all() if typed[2] in ("", str(b.position + 1))]
            if blocks:
                results = [{"id": each.pk, "text": str(each)} for each in blocks]
                return JsonResponse({"results": results, "meant": [blocks[0].pk] if typed[2] else []})
    return choices_response(request, rows)

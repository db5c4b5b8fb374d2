"""The draft rule by rule, with a sentence for each thing that is wrong or costs something."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from accounts.access import SignedIn
from scheduling.domain._trouble_counts import cases_of, topic_of, troubles_by_space, worst_first
from scheduling.domain.drafting.feedback import course_indices, own_courses
from scheduling.domain.term_cache import State, state_of
from scheduling.models import Term
from scheduling.models.review import DraftEdit
from scheduling.views.editor.frame import STAFF, draft_view, frame
from scheduling.views.lists import matching
from scheduling.wording._troubles import SERIOUS, Topic
from scheduling.wording.names import RULE_NAMES, RULE_UNITS, listed_weights
from scheduling.wording.notes import Note, code_of
from scheduling.wording.violations import describe_violation, explain_unplaced
from solver.evaluate import Violation
from solver.manual.board import Board
from solver.manual.spots import one_of_each_bundle
from solver.problem import Kind, Problem
from solver.rules import SOFT_RULES, Rule

# Each unplaced block is tried at every time of the week, which is what keeps a page short.
NOTES_A_PAGE = 15

# An unplaced block, or a violation.
Item = int | Violation


class Share(NamedTuple):
    """What the report says about some courses."""

    blocks: Collection[int]
    unplaced: Sequence[int]
    hard: Sequence[Violation]
    soft: Sequence[Violation]
    waiting: Sequence[Violation] = ()


@draft_view(*STAFF)
def overview(request: SignedIn, term: Term) -> HttpResponse:
    state = state_of(term)
    problem = state.problem
    part = _part(state, own_courses(request.user, term, problem))
    show, text = request.GET.get("show", ""), request.GET.get("q", "")
    items = _shown(problem, part, show)
    if text.strip():
        items = _matching(term, problem, items, text)
    page = Paginator(items, NOTES_A_PAGE).get_page(request.GET.get("page"))
    rules = _rules(problem, part)
    placed = sum(state.draft[block] is not None for block in part.blocks)
    context = {
        "blocks": placed + len(part.unplaced),
        "placed": placed,
        "unplaced": len(part.unplaced),
        "invalid": len(
            {block for violation in part.hard for block in violation.blocks if block in part.blocks}
        ),
        "troubles": worst_first(troubles_by_space(problem, part.soft, part.unplaced)),
        "rules": rules,
        "cost": sum(rule["cost"] for rule in rules),
        "show": show,
        "put_back": _just_put_back(term) if request.user.is_admin else None,
        "page": page,
        "notes": _notes(state, part, page.object_list),
    }
    return render(request, "editor/overview.html", context | frame(request, term, "overview"))


def _just_put_back(term: Term) -> DraftEdit | None:
    """Putting a release back leads here, so this is where a slip is noticed."""
    edit = term.draft_edits.first()
    if not edit or edit.action != DraftEdit.Action.RELEASE or not edit.is_undoable_taking:
        return None
    return None if term.releases.filter(published_at__gt=edit.at).exists() else edit


def _part(state: State, courses: Collection[int]) -> Share:
    problem, report = state.problem, state.report
    if len(courses) == len(problem.courses):
        return Share(range(len(problem.blocks)), report.unplaced, report.hard, report.soft, report.waiting)
    blocks = {block for course in courses for block in problem.course_blocks[course]}
    hard, soft, waiting = (
        [v for v in found if not blocks.isdisjoint(v.blocks)]
        for found in (report.hard, report.soft, report.waiting)
    )
    return Share(blocks, [block for block in report.unplaced if block in blocks], hard, soft, waiting)


def _rules(problem: Problem, part: Share) -> list[dict[str, Any]]:
    units: Counter[Rule] = Counter()
    for violation in part.soft:
        units[violation.rule] += violation.units
    return [
        {
            "key": rule,
            "name": RULE_NAMES[rule],
            "unit": RULE_UNITS[rule],
            "units": units[rule],
            "weight": weight,
            "cost": units[rule] * weight,
        }
        for rule, weight in listed_weights(problem).items()
    ]


def _shown(problem: Problem, part: Share, show: str) -> Sequence[Item]:
    """What must be mended comes first, then what is serious, and then what costs most."""
    unplaced = one_of_each_bundle(problem, part.unplaced)
    if show in ("unplaced", "invalid"):
        return unplaced if show == "unplaced" else part.hard
    if show in tuple(Topic):
        return cases_of(problem, part.soft, Topic(show))
    weights = {rule: problem.rules.weight(rule) for rule in SOFT_RULES}
    soft = sorted(part.soft, key=lambda violation: -violation.units * weights[violation.rule])
    if show in weights:
        return [v for v in soft if v.rule == show]
    # A course with only some of its pattern's days is listed once, as off its pattern.
    off_pattern = {
        b for v in part.hard if v.rule is Rule.PATTERN for b in problem.bundles.get(v.blocks[0], ())
    }
    soft.sort(key=lambda violation: topic_of(problem, violation) not in SERIOUS)
    return [*part.hard, *(block for block in unplaced if block not in off_pattern), *part.waiting, *soft]


def _matching(term: Term, problem: Problem, items: Sequence[Item], text: str) -> list[Item]:
    """Those about a course, professor, group or room whose name matches."""
    courses = course_indices(problem, matching(term.courses.all(), text))
    codes = {
        kind: set(matching(getattr(term, f"{kind}s").all(), text).values_list("code", flat=True))
        for kind in (Kind.PROFESSOR, Kind.GROUP, Kind.ROOM)
    }
    for kind in (Kind.PROFESSOR, Kind.GROUP):
        for attendee, own in zip(problem.attendees(kind), problem.attendee_blocks[kind], strict=True):
            if attendee.code in codes[kind]:
                courses.update(problem.blocks[block].course for block in own)
    blocks = {block for course in courses for block in problem.course_blocks[course]}

    def matches(item: Item) -> bool:
        if isinstance(item, int):
            return item in blocks
        named = code_of(problem, item.kind, item.index) in codes.get(item.kind, ())
        return named or not blocks.isdisjoint(item.blocks)

    return list(filter(matches, items))


def _notes(state: State, part: Share, items: Any) -> list[Note]:
    problem, board = state.problem, Board(state.problem, state.draft)
    notes = []
    for item in items:
        if isinstance(item, int):
            notes.append(explain_unplaced(board, item))
        else:
            # The link must lead to a block that the reader may open.
            own = [problem.blocks[block].key for block in item.blocks if block in part.blocks]
            notes.append(
                describe_violation(problem, state.draft, item)._replace(block=own[-1] if own else "")
            )
    return notes

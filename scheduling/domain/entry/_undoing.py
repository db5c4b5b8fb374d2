"""Undoing a step of history: a new step, which leaves alone whatever has been changed since."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import formats, timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import User
from scheduling.domain import _steps, rights
from scheduling.domain.entry import _old_places, _restoring
from scheduling.domain.entry._restoring import Edit
from scheduling.domain.errors import Refused
from scheduling.domain.history import kind_name, with_periods
from scheduling.domain.locks import editing
from scheduling.models import Change, Term
from scheduling.wording.notes import listed

# Nobody else can write the term meanwhile, and a line takes as long as saving its form.
MOST_LINES = 500
_MOST_TRIED = 20
_OPPOSITES: dict[str, str] = {
    Change.Action.CREATED: Change.Action.DELETED,
    Change.Action.DELETED: Change.Action.CREATED,
}
# In this order: a course may need a professor back, and a new professor goes once no course has them.
_VERBS: dict[str, Callable[[Edit, User], Iterable[str]]] = {
    Change.Action.DELETED: _restoring.bring_back,
    Change.Action.CHANGED: _restoring.revert,
    Change.Action.CREATED: _restoring.take_away,
}


@dataclass
class Undoing:
    """It writes `lines`. `kept` says why a thing stays as it is, and `notes` what else to know."""

    lines: list[Change] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    step: int | None = None
    is_done: bool = False

    @property
    def digest(self) -> str:
        """Equal for those that do and say the same."""
        lines = [(line.kind, line.object_id, line.action, line.values) for line in self.lines]
        return hashlib.sha256(repr((lines, self.kept, self.notes)).encode()).hexdigest()


def with_undone(lines: QuerySet[Change]) -> QuerySet[Change]:
    return lines.annotate(is_undone=Exists(Change.objects.filter(undoes=OuterRef("pk"))))


def step_of(term: Term, line: Change) -> QuerySet[Change]:
    return term.changes.filter(step=line.step) if line.step else term.changes.none()


def preview(term: Term, lines: QuerySet[Change], user: User) -> Undoing:
    """A short step is undone and rolled back. A long one is only read, since trying it stops every writer."""
    if lines.count() <= _MOST_TRIED:
        return undo(term, lines, user, "")
    return _foreseen(term, lines, user)[0]


def undo(term: Term, lines: QuerySet[Change], user: User, agreed: str | None = None) -> Undoing:
    """Undo these lines of one step, if `agreed` is the digest of the outcome or of a preview that holds.

    With None, nobody was shown anything, so it is done only if no thing has to stay as it is.
    """
    with transaction.atomic():
        with editing(term), _steps.one_step(term) as step:
            foreseen, waiting = _foreseen(term, lines, user)
            outcome = Undoing(kept=list(foreseen.kept), notes=list(foreseen.notes))
            undone = _carry_out(waiting, user, step, outcome)
        outcome.notes += _old_places.put_back(term, undone)
        outcome.lines = list(with_periods(step.lines))
        digests = [outcome.digest, *([foreseen.digest] if outcome.kept == foreseen.kept else [])]
        outcome.is_done = bool(step.key) and (not outcome.kept if agreed is None else agreed in digests)
        outcome.step = step.key if outcome.is_done else None
        if not outcome.is_done:
            transaction.set_rollback(True)
    term.refresh_from_db(fields=["revision", "draft_revision"])
    return outcome


def _foreseen(term: Term, lines: QuerySet[Change], user: User) -> tuple[Undoing, list[Edit]]:
    """As far as reading tells, and the edits to undo. Their forms' checks may yet refuse some."""
    outcome, waiting = Undoing(), []
    if lines.count() > MOST_LINES:
        text = _(
            "This was one of more than %(most)s changes made together. So many can only be undone one by one."
        )
        return Undoing(kept=[text % {"most": MOST_LINES}]), []
    for edit in _edits(term, lines, user, outcome):
        if why := _changed_since(edit) or _restoring.beyond_rights(edit, user):
            outcome.kept.append(f"{edit.last.label}: {why}")
        else:
            waiting.append(edit)
            outcome.lines += map(_reversed, reversed(edit.lines))
            outcome.notes += _restoring.losses(edit)
    return outcome, waiting


def _reversed(line: Change) -> Change:
    back = copy(line)
    back.action = _OPPOSITES.get(line.action, line.action)
    back.values = {name: pair and pair[::-1] for name, pair in line.values.items()}
    back.undoes = line.pk
    return back


def _carry_out(waiting: list[Edit], user: User, step: _steps.Step, outcome: Undoing) -> list[Edit]:
    """Returns those that it could undo."""
    undone = []
    waiting.sort(key=_turn)
    # An import's lines are in no order, so what is refused may only have come before what it needs.
    while waiting:
        refused = []
        for edit in waiting:
            try:
                with transaction.atomic():
                    outcome.notes += list(_VERBS[edit.action](edit, user))
                own = step.lines.filter(kind=edit.last.kind, object_id=edit.last.object_id)
                own.update(undoes=edit.last.pk)
                undone.append(edit)
            except Refused as refusal:
                refused.append((edit, refusal))
        if len(refused) == len(waiting):
            outcome.kept += [f"{edit.last.label}: {refusal}" for edit, refusal in refused]
            moot = {note for edit, _refusal in refused for note in _restoring.losses(edit)}
            outcome.notes = [note for note in outcome.notes if note not in moot]
            break
        waiting = [edit for edit, _refusal in refused]
    return undone


def _edits(term: Term, lines: QuerySet[Change], user: User, outcome: Undoing) -> Iterator[Edit]:
    """Those that the user may read and that are not undone yet. The `outcome` is told of the others."""
    readable = lines.filter(pk__in=rights.changes_for(user, term).values("pk"))
    own = list(with_periods(with_undone(readable)).select_related("user").order_by("pk"))
    if count := lines.count() - len(own):
        text = ngettext(
            "%(count)s change of this step is another faculty's or the office's, and stays.",
            "%(count)s changes of this step are another faculty's or the office's, and stay.",
            count,
        )
        outcome.kept.append(text % {"count": count})
    if others := [f"{line.label} ({kind_name(line.kind)})" for line in own if line.undo is None]:
        outcome.notes.append(_("These changes cannot be undone: %(names)s.") % {"names": listed(others)})
    things = defaultdict(list)
    for line in (line for line in own if line.undo is not None):
        things[line.kind, line.object_id].append(line)
    for found in things.values():
        if not found[-1].is_undone:  # type: ignore[attr-defined]
            yield Edit(term, found)


def _turn(edit: Edit) -> tuple[int, bool, int]:
    """The last first. A second room follows its course, and then needs at most its own pins back."""
    follows = edit.action == Change.Action.CHANGED and getattr(edit.stored(), "with_parent", False)
    return list(_VERBS).index(edit.action), follows, -edit.last.pk


def _changed_since(edit: Edit) -> str:
    """Why undoing it would overwrite a later change, if it would."""
    item, later = edit.stored(), _standing_after(edit.last)
    if edit.action == Change.Action.CHANGED and item:
        names = {name for line in edit.lines for name in line.values}
        later = [line for line in later if line.action != edit.action or names & line.values.keys()]
    if later:
        when = formats.date_format(timezone.localtime(later[0].at), "DATETIME_FORMAT")
        text = _("It stays, because %(user)s changed it later (%(when)s). Undo that first.")
        return text % {"user": later[0].user or "—", "when": when}
    if edit.action == Change.Action.DELETED:
        return ""
    if item is None:
        return _("It no longer exists.")
    # Pins, merges and a professor's deletion change a course without a line of its own.
    now = _steps.stored(item, edit.new)
    if not all(_steps.is_same(name, value, now[name]) for name, value in edit.new.items()):
        return _("It stays, because it has been changed since.")
    return ""


def _standing_after(line: Change) -> list[Change]:
    """The later lines about the same thing, the latest first. A change and its undoing cancel out."""
    later = Change.objects.filter(kind=line.kind, object_id=line.object_id, pk__gt=line.pk)
    found = list(later.select_related("user"))
    steps = {other.pk: other.step for other in found}
    cancelled, standing = set(), []
    for other in found:
        if other.step in cancelled:
            continue
        if other.undoes in steps:
            cancelled.add(steps[other.undoes])
        else:
            standing.append(other)
    return standing

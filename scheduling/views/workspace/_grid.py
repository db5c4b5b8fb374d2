"""What static/js/grid posts: cells to save, or a step to undo. The answer draws the rows again."""

from typing import Annotated, Any

import msgspec
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, HttpResponseBadRequest, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import SignedIn
from scheduling.domain import rights, saving
from scheduling.domain._steps import one_step
from scheduling.domain.duplicates import rows_of
from scheduling.domain.entry import _undoing
from scheduling.forms._cell_texts import COLUMNS, texts_of
from scheduling.forms._cells import Refusal, save_cells
from scheduling.models import Term
from scheduling.views._grid_rows import MOST_ROWS, Grid
from scheduling.views.access import term_view
from scheduling.views.office._room_warnings import warn_of_room
from scheduling.views.workspace import common

_Key = Annotated[int, msgspec.Meta(ge=0, lt=2**62)]
_MOST_SHOWN = 2000


class _Edit(msgspec.Struct):
    """Of one row, which is new if it has no `pk`. `seen` has what each cell held when it was typed over."""

    typed: dict[str, str]
    pk: _Key | None = None
    version: int = 0
    seen: dict[str, str] = {}
    answers: list[str] = []


class _Sent(msgspec.Struct):
    """`shown` are other rows to draw again, since an edit can change their checks."""

    edits: Annotated[list[_Edit], msgspec.Meta(max_length=MOST_ROWS)] = []
    undo: _Key | None = None
    shown: Annotated[list[_Key], msgspec.Meta(max_length=_MOST_SHOWN)] = []


@term_view(*common.STAFF)
@require_POST
def grid(request: SignedIn, term: Term, kind: str) -> HttpResponse:
    if kind == "room" and not request.user.is_admin:
        raise PermissionDenied
    try:
        sent = msgspec.json.decode(
            request.body if request.content_type == "application/json" else b"", type=_Sent
        )
    except (msgspec.MsgspecError, UnicodeError):
        return HttpResponseBadRequest()
    answer = _undo(request, term, sent.undo) if sent.undo else _save(request, term, kind, sent.edits)
    written = term.changes.filter(step=answer["step"], kind=kind) if answer["step"] else term.changes.none()
    changed = set(written.values_list("object_id", flat=True))
    keys = {*sent.shown, *changed, *(edit.pk for edit in sent.edits if edit.pk)}
    drawn = Grid.of_keys(
        request, term, kind, keys, common.way_back(request, reverse(f"{kind}s", args=[term.slug]))
    )
    rows = drawn.rows(drawn=True)
    answer |= {
        "rows": rows,
        "gone": list(keys - {row["pk"] for row in rows}),
        "warnings": drawn.warnings(changed),
        "notes": [str(note) for note in messages.get_messages(request)],
    }
    return JsonResponse(answer)


def _save(request: SignedIn, term: Term, kind: str, edits: list[_Edit]) -> dict[str, Any]:
    with one_step(term) as step:
        # Entry may have closed while this waited for the lock.
        term.refresh_from_db()
        results = [_save_row(request, term, kind, edit) for edit in edits]
    return {"step": step.key, "results": results}


def _save_row(request: SignedIn, term: Term, kind: str, edit: _Edit) -> dict[str, Any]:
    user = request.user
    item: Any = rows_of(term, kind).filter(pk=edit.pk).first() if edit.pk else _blank(request, term, kind)
    if why := _out_of_reach(request, term, item):
        return {"refused": dict.fromkeys(edit.typed, Refusal(why)._asdict())}
    refused = _unwritable(request, term, item, edit)
    typed = {column: text for column, text in edit.typed.items() if column not in refused}
    form, faults = save_cells(item, typed, user, edit.answers) if item.pk or not refused else (None, {})
    if form:
        common.tell(request, getattr(form, "losses", ()))
        if kind == "course" and not item.pk:
            _tell_of_room(request, form)
        if kind == "room" and item.pk:
            warn_of_room(request, item)
    return {
        "pk": form.instance.pk if form else item.pk,
        "refused": {column: refusal._asdict() for column, refusal in (refused | faults).items()},
    }


def _tell_of_room(request: SignedIn, form: Any) -> None:
    """The form shows its guess, and the list has no column for it."""
    text = _("New courses get this kind of room: %(rooms)s. For another, tick them and change them together.")
    messages.info(request, text % {"rooms": dict(form.fields["rooms"].choices)[form.data["rooms"]]})


def _blank(request: SignedIn, term: Term, kind: str) -> Any:
    """A new row belongs to the faculty or the space that the list is filtered by."""
    item = rows_of(term, kind).model(term=term)
    if kind == "room":
        space = common.with_keys(term.spaces.all(), [request.GET.get("space", "")]).first()
        last = term.rooms.order_by("pk").last()
        item.space_id = space.pk if space else last and last.space_id
        return item
    faculties = rights.open_faculties(request.user, term)
    item.faculty = common.with_keys(faculties, [request.GET.get("faculty", "")]).first()
    if not (item.faculty or request.user.is_admin) and len(own := faculties[:2]) == 1:
        item.faculty = own[0]
    return item


def _out_of_reach(request: SignedIn, term: Term, item: Any) -> str:
    user = request.user
    if item is None:
        return _("This was deleted while you were editing it.")
    if rights.may_change(user, item) if item.pk else common.takes_entries(user, term):
        return ""
    return _("You cannot change this.") if item.pk and not rights.owns(user, item) else common.closed_text()


def _unwritable(request: SignedIn, term: Term, item: Any, edit: _Edit) -> dict[str, Refusal]:
    """The version is checked cell by cell: what somebody did to the row's other cells stays, and is told."""
    kind = item._meta.model_name
    texts = texts_of(term, kind, [item])[0] if item.pk else dict.fromkeys(COLUMNS[kind], "")
    refused = {column: Refusal(_("You cannot change this.")) for column in edit.typed if column not in texts}
    if item.pk is None:
        return refused
    for column, text in edit.typed.items():
        if column in texts and texts[column] not in (text, edit.seen.get(column)):
            now = _("It now holds “%(text)s”.") % {"text": texts[column]}
            refused[column] = Refusal(
                f"{saving.Conflict(item)} {now}", yes=_("Replace with mine"), is_conflict=True
            )
    if item.version != edit.version and not refused:
        messages.info(request, str(saving.Conflict(item)))
    return refused


def _undo(request: SignedIn, term: Term, key: int) -> dict[str, Any]:
    line = get_object_or_404(term.changes, pk=key, user=request.user)
    lines = _undoing.step_of(term, line)
    outcome = _undoing.undo(term, lines, request.user)
    if outcome.is_done:
        for note in outcome.notes:
            messages.warning(request, note)
        return {"step": outcome.step}
    why = " ".join([_("Nothing was undone."), *outcome.kept, *outcome.notes])
    back = {"next": common.way_back(request, "")}
    rest = reverse("change_undo", args=[term.slug, key], query=back) if outcome.lines else ""
    return {"step": None, "why": why, "rest": rest}

"""Giving one course, room, professor or group the values that history has for it. Call inside `editing`.

With `beyond_rights`, each verb has the rights and checks of an edit. It yields what it could not bring back.
"""

from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import Role, User
from scheduling.domain import _steps, duplicates, rights, saving
from scheduling.domain.entry import campus, deletion
from scheduling.domain.entry.courses import entry_of, save_course
from scheduling.domain.entry.outcome import Entry
from scheduling.domain.errors import Refused
from scheduling.domain.people.users import follow_code
from scheduling.models import Change, Course, Faculty, Professor, Room, Term
from scheduling.wording.notes import listed

_DEPENDENTS = {
    "placement": gettext_lazy("places in the draft"),
    "block": gettext_lazy("pins"),
    "course": gettext_lazy("parts"),
    "roomrequest": gettext_lazy("room requests"),
    "changerequest": gettext_lazy("requests for a change"),
    "enrolment": gettext_lazy("the list of its enrolled students"),
    "relationmember": gettext_lazy("rules"),
    "limitrule": gettext_lazy("rules"),
    "user": gettext_lazy("the tie to an account"),
    "privatelink": gettext_lazy("the private link"),
    "formercode": gettext_lazy("former codes"),
}


@dataclass
class Edit:
    """All that one step did to one thing. `old` and `new` are as in `scheduling.domain._steps`."""

    term: Term
    lines: list[Change]
    old: dict[str, Any] = field(default_factory=dict)
    new: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for line in self.lines:
            self.old, self.new = line.undo.get("old", {}) | self.old, self.new | line.undo.get("new", {})

    @property
    def last(self) -> Change:
        return self.lines[-1]

    @property
    def action(self) -> str:
        return self.last.action if self.last.action == Change.Action.DELETED else self.lines[0].action

    @property
    def rows(self) -> Any:
        return duplicates.rows_of(self.term, self.last.kind)

    def stored(self) -> Any:
        return self.rows.filter(pk=self.last.object_id).first()


def revert(edit: Edit, user: User) -> Iterator[str]:
    item = edit.stored()
    yield from _write(item, edit, user, item.code)


def bring_back(edit: Edit, user: User) -> Iterator[str]:
    # Under its own key, so that its history is whole and earlier changes can be undone too.
    item = edit.rows.model(pk=edit.last.object_id, term=edit.term, version=edit.old["version"] + 1)
    if type(item).objects.filter(pk=item.pk).exists():
        raise Refused(_("It cannot be brought back. Add it again."))
    yield from _write(item, edit, user, None)
    if twins := [] if isinstance(item, Course) else duplicates.near_matches(item, user):
        yield _("%(name)s looks like %(names)s.") % {"name": item, "names": listed(map(str, twins))}
    for course in still_there(Course, edit.last.undo.get("courses", []), edit):
        entry = entry_of(course)
        setattr(entry, name := f"{edit.last.kind}s", [*getattr(entry, name), item])
        try:
            _require_right(user, course)
            save_course(entry, user)
        except Refused as refusal:
            text = _("%(name)s is not put back on %(course)s. %(why)s")
            yield text % {"name": item, "course": course, "why": refusal}


def take_away(edit: Edit, user: User) -> Iterable[str]:
    """Only what nobody has built on. The page that deletes it shows what would go with it."""
    item = edit.stored()
    used, is_course = _steps.dependents(item), isinstance(item, Course)
    if in_the_way := [name for name in used if not (is_course and name == "placement")]:
        raise Refused(_("It stays, because it has %(things)s.") % {"things": _named(in_the_way)})
    if is_course:
        deletion.delete_courses(edit.term, [item], user)
    elif isinstance(item, Room):
        saving.delete(item, user)
    elif codes := list(item.courses.values_list("code", flat=True)):
        raise Refused(_("It stays, because it is on %(courses)s.") % {"courses": listed(codes)})
    else:
        deletion.delete_attendee(item, user)
    return ()


def _require_right(user: User, item: Any) -> None:
    if not rights.may_change(user, item):
        raise Refused(_("It is not yours to change, or entry is closed."))


def _write(item: Any, edit: Edit, user: User, code: str | None) -> Iterator[str]:
    """`code` is the one that `item` is stored under, if it is."""
    was = copy(item)
    links, lacking = _fill(item, edit)
    _check(item, user, code)
    if isinstance(item, Course):
        entry = entry_of(item) if code else Entry(item, [], [], [])
        entry.professors = links.get("professors", entry.professors)
        entry.groups = links.get("groups", entry.groups)
        if "blocks" in edit.old:
            _check_week(edit)
            pinned = _steps.rooms_in(edit.old["blocks"])
            rooms = {room.pk: room.code for room in still_there(Room, list(pinned), edit)}
            entry.restored = _steps.blocks_in(edit.old["blocks"], rooms)
            if len(rooms) < len(pinned):
                lacking.append(_("pins"))
        yield from (note.text for note in save_course(entry, user))
    else:
        saving.save(item, user)
    _restore_implied(item, was, edit, user)
    if isinstance(item, Professor) and code:
        follow_code(item, code, user)
    if isinstance(item, Room) and campus.count_misfits(item, edit.new.get("shared", False)):
        yield _("Blocks of the draft in %(room)s break a hard rule.") % {"room": item}
    if lacking:
        text = _("%(name)s: some of what it had no longer exists (%(things)s).")
        yield text % {"name": item, "things": listed(lacking)}


def losses(edit: Edit) -> Iterator[str]:
    """What is known beforehand not to come back."""
    if lost := [name for line in edit.lines for name in line.undo.get("lost", ())]:
        text = _("%(name)s: not brought back: %(things)s.")
        yield text % {"name": edit.last.label, "things": _named(lost)}
    is_new_course = (edit.last.kind, edit.action) == ("course", Change.Action.CREATED)
    if is_new_course and edit.term.placements.filter(block__course=edit.last.object_id).exists():
        yield _("The blocks of %(course)s leave the draft.") % {"course": edit.last.label}


def beyond_rights(edit: Edit, user: User) -> str:
    """Why the user could not do it in the thing's form, if they could not."""
    if user.is_admin:
        return ""
    if (item := edit.stored()) and not rights.may_change(user, item):
        return _("It is not yours to change, or entry is closed.")
    if edit.action == Change.Action.CHANGED and edit.last.kind != "course" and "faculty" in edit.old:
        return _("Only an admin can change its faculty.")
    old, new = (_steps.rooms_in(side.get("blocks", ())) for side in (edit.old, edit.new))
    # Whoever took a pin off may think again, but the office's word on rooms stands.
    by_office = any(line.user is None or line.user.is_admin for line in edit.lines)
    return _("It would pin a room, which only an admin can do.") if by_office and old - new else ""


def _fill(item: Any, edit: Edit) -> tuple[dict[str, list[Any]], list[str]]:
    """Returns the many-to-many links, and the labels of the fields that name something that is gone."""
    links, lacking = {}, []
    for name, value in edit.old.items():
        if name in ("blocks", *_steps.IMPLIED):
            continue
        stored = item._meta.get_field(name)
        if not stored.is_relation or value is None:
            setattr(item, name, value)
            continue
        keys = value if stored.many_to_many else [value]
        rows = still_there(stored.related_model, keys, edit)
        if len(rows) < len(keys):
            if not (stored.many_to_many or name == "subject"):
                raise Refused(
                    _("What it had as “%(field)s” no longer exists.") % {"field": stored.verbose_name}
                )
            lacking.append(str(stored.verbose_name))
        if stored.many_to_many:
            links[name] = rows
        else:
            setattr(item, name, next(iter(rows), None))
    return links, lacking


def still_there(model: Any, keys: list[int], edit: Edit) -> list[Any]:
    """After a backup is restored, the key of a deleted row may be given to a new one."""
    kind = model._meta.model_name
    merged = {key for line in edit.lines for of, key in line.undo.get("merged", ()) if of == kind}
    later = Change.objects.filter(kind=kind, object_id__in=set(keys) - merged, pk__gt=edit.last.pk)
    if kind in _steps.KINDS:
        # These came from another row, with a merge.
        later = later.exclude(undo__isnull=True)
    reused = later.filter(action=Change.Action.CREATED, undoes=None).values("object_id")
    rows = model.objects.all() if model is Faculty else model.objects.filter(term=edit.term)
    return list(rows.filter(pk__in=keys).exclude(pk__in=reused))


def _check(item: Any, user: User, code: str | None) -> None:
    """What the forms check and the verbs do not."""
    kind, term = item._meta.model_name, item.term
    if item.code != code and duplicates.rows_of(term, kind).filter(code=item.code).exists():
        raise Refused(_("The code “%(code)s” is already in use.") % {"code": item.code})
    if user.is_admin:
        return
    if not rights.open_faculties(user, term).filter(pk=getattr(item, "faculty_id", 0) or 0).exists():
        raise Refused(_("It is not yours to change, or entry is closed."))
    if item.code != code and (kept := duplicates.merged_into(term, kind, item.code)) not in (None, code):
        text = _("This code was merged into %(code)s, so only an admin can use it again.")
        raise Refused(text % {"code": kept})
    if item.code != code and getattr(item, "account_id", None):
        raise Refused(_("This code is tied to an account, so only an admin can change it."))


def has_other_week(edit: Edit) -> bool:
    weeks = edit.term.changes.filter(kind="term", pk__gte=edit.last.step or 0)
    return weeks.filter(values__has_any_keys=["days", "periods"]).exists()


def _check_week(edit: Edit) -> None:
    """Lengths count periods, and fixed times are the starts of periods."""
    if has_other_week(edit):
        raise Refused(_("The term's week has changed since, so its old blocks would mean other hours."))


def _restore_implied(item: Any, was: Any, edit: Edit, user: User) -> None:
    values = {}
    # One version for the edit and one for its undoing. Any other edit keeps it out of mediation's hands.
    if "derived" in edit.old and item.version <= edit.old.get("version", item.version) + 2:
        values["derived"] = edit.old["derived"]
    if "counted" in edit.old and ("students" in edit.old or "counted" in edit.new):
        values["counted"] = edit.old["counted"]
    if isinstance(item, Professor) and user.is_admin:
        values |= _typists(edit, was)
    if values:
        type(item).objects.filter(pk=item.pk).update(**values)


def _typists(edit: Edit, was: Professor) -> dict[str, User | None]:
    """To undo is not to vouch for what a coordinator had typed before, or has typed since."""
    later = edit.term.changes.filter(kind="professor", object_id=was.pk, pk__gt=edit.last.pk)
    is_retyped = later.filter(values__has_any_keys=["code", "name"], user__role=Role.COORDINATOR).exists()
    found = {}
    for name, about in (("email_by", {"email"}), ("code_by", {"code", "name"})):
        if about & edit.old.keys():
            before = User.objects.filter(pk=edit.old.get(name) or 0).first()
            found[name] = before or (getattr(was, name) if is_retyped else None)
    return found


def _named(dependents: list[str]) -> str:
    return listed(str(_DEPENDENTS.get(name, _("other data"))) for name in dependents)

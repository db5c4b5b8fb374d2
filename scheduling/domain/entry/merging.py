"""Making one professor, group or room of two. `kept` keeps its code, and gets all that `gone` had."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import F, JSONField, Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import User
from scheduling.domain import _steps, saving
from scheduling.domain.duplicates import rows_of, set_differing
from scheduling.domain.entry import _rule_upkeep, prerequisites
from scheduling.domain.entry.flagging import check_courses
from scheduling.domain.errors import Refused
from scheduling.domain.locks import editing, renew
from scheduling.domain.people import links, ties
from scheduling.domain.publishing.readers import code_then, published
from scheduling.exchange.places import weeks_taken
from scheduling.models import Block, Change, Course, Group, Professor, Room
from scheduling.wording.notes import Note, listed


class MergeResult(NamedTuple):
    """`access` says who gets to read what they could not before. `stamp` names all that was shown."""

    moved: list[str]
    access: list[str]
    clashes: list[Note]
    stamp: str


def conflicts(kept: Any, gone: Any) -> list[str]:
    """The fields to choose between. A blank gives way, but for a home: none means the admins alone."""
    values = ((name, getattr(kept, name), getattr(gone, name)) for name in _fields(kept, lists=False))
    return [
        name
        for name, one, other in values
        if (one.lower() != other.lower() if name == "email" else one != other)
        and (name == "faculty" or not {one, other} & {"", None})
    ]


@transaction.atomic
def preview(kept: Any, gone: Any, admin: User, taken: Collection[str] = ()) -> MergeResult:
    """The merge itself, undone, so that the two cannot disagree."""
    outcome = merge(kept, gone, admin, taken)
    transaction.set_rollback(True)
    return outcome


def merge(
    kept: Any, gone: Any, admin: User, taken: Collection[str] = (), seen: str | None = None
) -> MergeResult:
    """Of the `conflicts`, `gone` wins those in `taken`. `seen` is the stamp that the admin agreed to."""
    kind = kept._meta.model_name
    with editing(kept.term):
        rows = rows_of(kept.term, kind).select_for_update().in_bulk([kept.pk, gone.pk])
        if kept.pk == gone.pk:
            raise Refused(_("Choose two different ones."))
        if len(rows) < 2:
            raise Refused(_("This was deleted while you were editing it."))
        kept, gone = rows[kept.pk], rows[gone.pk]
        courses = list({*_courses(kept), *_courses(gone)})
        before = {flag.note.text for flag in check_courses(kept.term, courses)}
        chosen = conflicts(kept, gone)
        single = _fields(kept, lists=False)
        won = [n for n in single if (n in taken if n in chosen else getattr(kept, n) in ("", None))]
        access = list(_access(kept, gone, "email" in won)) if kind == "professor" else []
        if "faculty" in chosen:
            access += _new_home(*((gone, kept) if "faculty" in won else (kept, gone)))
        limits = [] if kind == "room" else _rule_upkeep.after_attendee(gone, kept)
        stamp = hashlib.sha256(repr((kept.version, gone.version, won, access, limits)).encode()).hexdigest()
        if seen not in (None, stamp):
            raise Refused(_("Something changed since this was shown. Check it again before you merge."))
        # In the history, for whoever must take a wrong merge apart.
        had = {"courses": sorted(c.code for c in _courses(gone)), "room_requests": _requested(gone)}
        shared = kind == "room" and (gone if "shared" in won else kept).shared
        moved = [*(_move_room(kept, gone, shared) if kind == "room" else _move_courses(kept, gone))]
        moved += _move_requests(kept, gone)
        moved += _rule_upkeep.in_words(kept.term, [change for change in limits if change.new])
        _rule_upkeep.write(kept.term, limits, admin)
        _remember(kept, gone, won)
        _absorb(kept, gone, won, had, admin)
        clashes = [flag.note for flag in check_courses(kept.term, courses) if flag.note.text not in before]
    return MergeResult(moved, access, clashes, stamp)


def _fields(item: Any, lists: bool) -> list[str]:
    """Lists are joined; in the others one value must stand for both."""
    own = (f for f in item._meta.concrete_fields if f.editable and f.name not in ("id", "code"))
    return [field.name for field in own if isinstance(field, JSONField) == lists]


def _courses(item: Any) -> QuerySet[Course]:
    if not isinstance(item, Room):
        return item.courses.all()
    blocks = Block.objects.filter(Q(placement__room=item) | Q(pinned_room=item), course__term=item.term)
    asking = item.requests.values("course")
    return item.term.courses.filter(Q(pk__in=blocks.values("course")) | Q(pk__in=asking))


def _access(kept: Professor, gone: Professor, takes_address: bool) -> Iterator[str]:
    if kept.account and gone.account:
        text = _("Each has an account of their own: %(one)s and %(other)s. Untie one under Users first.")
        raise Refused(text % {"one": kept.account, "other": gone.account})
    for one, other in ((kept, gone), (gone, kept)):
        fields: dict[str, object] = {"one": one, "other": other}
        if account := one.account:
            fields |= {"account": account, "address": account.email or account.username}
            yield _("The account of %(account)s (%(address)s) will also teach as %(other)s.") % fields
            if count := other.requests.exclude(reason="").count():
                yield ngettext(
                    "That account will read %(count)s private reason of %(other)s.",
                    "That account will read %(count)s private reasons of %(other)s.",
                    count,
                ) % (fields | {"count": count})
            if strays := other.requests.exclude(reason="").exclude(course__professors=other):
                text = _("%(other)s does not teach %(courses)s, so that reason may be somebody else's.")
                yield text % (fields | {"courses": listed(request.course.code for request in strays)})
            if not account.is_active:
                yield _("That account is disabled, so no private link works and no e-mail is sent.")
        if links.token_of(one):
            yield _("Whoever has the private link of %(one)s will also see the week of %(other)s.") % fields
    giver, other = (gone, kept) if takes_address else (kept, gone)
    typist = _owners(kept, gone, takes_address)["email_by"]
    if giver.email and (giver.email.lower() != other.email.lower() or giver.email_by != other.email_by):
        text = (
            _("Changes for both will go to %(address)s. %(typist)s gave it, so it gets no private link yet.")
            if typist
            else _("Changes for both will go to %(address)s, with a private link to the whole week.")
        )
        yield text % {"address": giver.email, "typist": typist}


def _new_home(stays: Professor | Group, moves: Professor | Group) -> Iterator[str]:
    if stays.faculty:
        text = _("The coordinators of %(faculty)s will see and change the details of %(name)s.")
        yield text % {"faculty": stays.faculty, "name": moves}
    if moves.faculty:
        text = _("The coordinators of %(faculty)s will only be able to borrow %(name)s.")
        yield text % {"faculty": moves.faculty, "name": moves}


def _move_courses(kept: Any, gone: Any) -> Iterator[str]:
    courses = list(gone.courses.exclude(pk__in=kept.courses.values("pk")))
    for course in courses:
        if course.subject_id and not isinstance(kept, Professor):
            prerequisites.check_course(course, [kept])
    gone.courses.update(version=F("version") + 1)
    kept.courses.add(*courses)
    if courses:
        text = ngettext("%(count)s course", "%(count)s courses", len(courses))
        yield f"{text % {'count': len(courses)}}: {listed(course.code for course in courses)}"


def _move_room(kept: Room, gone: Room, shared: bool) -> Iterator[str]:
    roomless = 0 if shared else gone.placements.filter(pk__in=_starting_with(kept, gone)).update(room=None)
    if count := gone.placements.update(room=kept):
        yield ngettext("%(count)s block of the draft", "%(count)s blocks of the draft", count) % {
            "count": count
        }
    if roomless:
        yield ngettext(
            "%(count)s block that keeps its time but has no room, because another starts there then",
            "%(count)s blocks that keep their times but have no room, because others start there then",
            roomless,
        ) % {"count": roomless}
    if count := Block.objects.filter(pinned_room=gone).update(pinned_room=kept):
        yield ngettext("%(count)s pin", "%(count)s pins", count) % {"count": count}
    _respell_steps(kept, gone)
    renew(kept.term, "draft_revision")


def _starting_with(kept: Room, gone: Room) -> list[int]:
    """The placements in `gone` that start with one in `kept`, in some week."""

    def starts(room: Room) -> Iterator[tuple[int, tuple[int, int], int]]:
        rows = room.placements.values_list("pk", "day", "start", "weeks", "block__course__weeks")
        for pk, day, start, chosen, weeks in rows:
            if held := weeks_taken(weeks, chosen):
                yield pk, (day, start), held.mask

    taken: dict[tuple[int, int], int] = defaultdict(int)
    for _pk, time, weeks in starts(kept):
        taken[time] |= weeks
    return [pk for pk, time, weeks in starts(gone) if taken[time] & weeks]


def _respell_steps(kept: Room, gone: Room) -> None:
    """So that moves and pins can still be undone."""
    for edit in kept.term.draft_edits.only("term", "steps"):
        if places := [at for step in edit.steps for at in step[2:] if at and at[2] == gone.code]:
            for at in places:
                at[2] = kept.code
            kept.term.draft_edits.filter(pk=edit.pk).update(steps=edit.steps)


def _move_requests(kept: Any, gone: Any) -> Iterator[str]:
    kind = kept._meta.model_name
    if codes := _requested(gone):
        count = gone.requests.update(**{kind: kept}, version=F("version") + 1)
        text = ngettext("%(count)s room request", "%(count)s room requests", count) % {"count": count}
        yield f"{text}: {listed(codes)}"


def _requested(item: Any) -> list[str]:
    """The codes of the courses for which there are requests."""
    return (
        [] if isinstance(item, Group) else sorted(set(item.requests.values_list("course__code", flat=True)))
    )


def _remember(kept: Any, gone: Any, won: Collection[str]) -> None:
    """Whatever led to `gone`, or was settled about it, now holds for `kept`."""
    kind, term = kept._meta.model_name, kept.term
    codes, name = {gone.code}, getattr(kept if "name" in won else gone, "name", "")
    if kind == "professor":
        links.hand_over(gone, kept)
        # Readers may still know them by a code that has been corrected since.
        codes.add(((found := published(term.slug)) and code_then(found, gone.code)) or gone.code)
    gone.former_codes.update(**{kind: kept})
    for code in codes:
        term.former_codes.update_or_create(kind=kind, code=code, defaults={kind: kept, "name": name})
    settled = term.distinctions.filter(Q(one=gone.pk) | Q(other=gone.pk), kind=kind)
    others = {key for pair in settled.values_list("one", "other") for key in pair} - {kept.pk, gone.pk}
    settled.delete()
    set_differing(term, kind, [(kept.pk, key) for key in others])


def _absorb(kept: Any, gone: Any, won: Collection[str], had: dict[str, list[str]], admin: User) -> None:
    kind, key = kept._meta.model_name, gone.pk
    unsigned = _owners(kept, gone, "email" in won) if kind == "professor" else {}
    for name in won:
        setattr(kept, name, getattr(gone, name))
    for name in _fields(kept, lists=True):
        getattr(kept, name).extend([each for each in getattr(gone, name) if each not in getattr(kept, name)])
    saving.write(kept, admin)
    lost = {name: [str(getattr(gone, name) or ""), None] for name in conflicts(kept, gone)}
    lost |= {name: [", ".join(codes), None] for name, codes in had.items() if codes}
    lost["code"] = [gone.code, None]
    saving.record(gone, admin, Change.Action.DELETED, {"merged_into": [None, str(kept)], **lost})
    # Undone, they would now change the other one.
    kept.term.changes.filter(kind=kind, object_id=key).update(object_id=kept.pk, step=None, undo=None)
    _steps.follow_merge(kept, gone)
    gone.delete()
    if kind == "group":
        # Or mediation would replace it, and the merge with it.
        unsigned = {"derived": False}
    rows_of(kept.term, kind).filter(pk=kept.pk).update(version=F("version") + 1, **unsigned)
    if account := unsigned.get("account"):
        ties.show_code(account, admin)


def _owners(kept: Professor, gone: Professor, takes_address: bool) -> dict[str, Any]:
    """Written past `saving.write`, which would take a moved address for one that the admin vouches for."""
    address = (gone if takes_address else kept).email.lower()
    typists = [row.email_by for row in (kept, gone) if row.email.lower() == address]
    return {"account": kept.account or gone.account, "email_by": typists[0] if all(typists) else None}

"""Starting, copying, redating and deleting a term, and opening and closing its entry."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from enum import StrEnum
from typing import Any

from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import User
from scheduling.domain import duplicates, saving
from scheduling.domain.batches import BATCH
from scheduling.domain.entry.refitting import (
    Consequence,
    legal_draft,
    lost_places,
    require_agreement,
    write_refit,
)
from scheduling.domain.entry.refitting.weeks import refit_weeks, shifted_dates
from scheduling.domain.entry.store import create_term
from scheduling.domain.errors import Refused
from scheduling.domain.locks import editing, locked
from scheduling.domain.snapshot import term_data
from scheduling.exchange.data import PENDING, REFUSED, BlockData, TermData
from scheduling.exchange.usual import NEW_TERM_RULES, with_usual_days
from scheduling.models import Change, Faculty, RoomRequest, Space, Submission, Term
from scheduling.models.runs import UNFINISHED
from solver.problem import Kind

VISIBILITY = ("public_rooms", "public_groups", "public_professors")


class Carried(StrEnum):
    """What a copy may take besides the week, the rules, the rooms and the subjects."""

    COURSES = "courses"
    AVAILABILITY = "availability"
    REQUESTS = "requests"
    DRAFT = "draft"


def start_term(
    admin: User,
    source: Term | None = None,
    parts: Collection[Carried] = (),
    *,
    tell: Callable[[Consequence], None] = lambda _consequence: None,
    usual_days: bool = False,
    **calendar: Any,
) -> Term:
    """`calendar` is the new term's name, first_day, last_day and time_zone.

    `tell` gets whatever a copy could not take as it was. With `usual_days`, a copy of a term that has no
    settings for its groups' days gets those of a new one.
    """
    # Under the source's lock, so that each reason is copied with the readers that it had.
    with locked(source) if source else transaction.atomic():
        whole = term_data(source) if source else TermData(rules=NEW_TERM_RULES)
        data = _carried_over(whole, parts)
        data = replace(data, rules=with_usual_days(data.rules)) if usual_days else data
        fitted, consequences = refit_weeks(data, replace(data, **calendar))
        legal = legal_draft(fitted, {course.code for course in fitted.courses})
        text = _("These break a hard rule in %(term)s, so their places in its draft are not all copied:")
        consequences += [lost._replace(text=text % {"term": source}) for lost in lost_places(fitted, legal)]
        consequences += _rules_left_behind(whole, data)
        term = create_term(legal)
        values = {"name": [None, term.name]}
        if source:
            values["copied_from"] = [None, source.name]
            Term.objects.filter(pk=term.pk).update(**{name: getattr(source, name) for name in VISIBILITY})
            unused = source.spaces.exclude(code__in=term.spaces.values("code"))
            Space.objects.bulk_create(Space(term=term, code=space.code) for space in unused)
            _copy_owners(source, term)
            duplicates.copy_settled(source, term)
        saving.record(term, admin, Change.Action.CREATED, values)
    for consequence in consequences:
        tell(consequence)
    return term


def save_term(
    term: Term, admin: User, version: int | None = None, keep_dates: bool = False, agreed: str = ""
) -> None:
    """If its new dates reach any course's weeks, it raises Unconfirmed until that is `agreed` to."""
    dates = {"first_day": term.first_day, "last_day": term.last_day}
    with editing(term):
        had = Term.objects.values(*dates).get(pk=term.pk)
        saving.write(term, admin, version=version)
        if had != dates and term.courses.exclude(weeks="").exists():
            after = term_data(term)
            before = replace(after, **had)
            refit = refit_weeks(before, after, keep_dates)
            shifted = [] if keep_dates else shifted_dates(before, after)
            consequences = [*shifted, *refit.consequences]
            if agreed and not consequences:
                # Whoever has switched options was promised a preview.
                consequences = [Consequence(_("No course changes its weeks."))]
            require_agreement(consequences, (dates, keep_dates), agreed)
            write_refit(term, before, refit.data, admin)


def _carried_over(data: TermData, parts: Collection[Carried]) -> TermData:
    def available(items: Any) -> tuple[Any, ...]:
        return tuple(item if Carried.AVAILABILITY in parts else replace(item, marks=()) for item in items)

    def block(item: BlockData) -> BlockData:
        return replace(item, key="") if Carried.DRAFT in parts else BlockData(item.length)

    courses = data.courses if Carried.COURSES in parts else ()
    requests = data.requests if courses and Carried.REQUESTS in parts else ()
    return replace(
        data,
        holidays=(),
        limits=tuple(r for r in data.limits if courses or r.kind is Kind.PROFESSOR or not r.code),
        relations=data.relations if courses else (),
        professors=available(data.professors),
        groups=available(data.groups if courses else ()),
        courses=available(replace(course, blocks=tuple(map(block, course.blocks))) for course in courses),
        requests=tuple(replace(r, status=PENDING, comment="") for r in requests if r.status != REFUSED),
    )


def _rules_left_behind(whole: TermData, carried: TermData) -> Iterator[Consequence]:
    if count := len(whole.limits + whole.relations) - len(carried.limits + carried.relations):
        text = ngettext(
            "%(count)s rule is not copied, because its courses or its group are not.",
            "%(count)s rules are not copied, because their courses or groups are not.",
            count,
        )
        yield Consequence(text % {"count": count})


def _copy_owners(source: Term, term: Term) -> None:
    """What files do not hold: whose each person is, and who wrote what."""
    term.professors.update(account=None)
    for table, names in (
        ("groups", ["faculty"]),
        ("professors", ["faculty", "account", "code_by", "email_by"]),
    ):
        same = getattr(source, table).filter(code=OuterRef("code")).order_by()
        getattr(term, table).update(**{name: Subquery(same.values(name)) for name in names})
    requests = list(term.requests.order_by("pk"))
    for request, old in zip(requests, source.requests.exclude(status=REFUSED).order_by("pk"), strict=False):
        request.filed_by_id, request.reason_by_id = old.filed_by_id, old.reason_by_id
    RoomRequest.objects.bulk_update(requests, ["filed_by", "reason_by"], BATCH)


def delete_term(term: Term, admin: User) -> None:
    with locked(term):
        if term.runs.filter(status__in=UNFINISHED).exists():
            raise Refused(_("A run of this term has not finished. Stop it first."))
        # Its own history goes with it, so this line belongs to no term.
        Change.objects.create(
            user=admin,
            kind="term",
            object_id=term.pk,
            label=term.name,
            action=Change.Action.DELETED,
            values={"name": [term.name, None]},
        )
        Term.objects.filter(pk=term.pk).delete()


def set_entry(term: Term, is_open: bool, admin: User) -> None:
    """Opening it for all ends the exceptions, so that the next closing binds everybody."""
    with locked(term):
        term.refresh_from_db()
        if term.entry_open == is_open:
            return
        term.entry_open = is_open
        saving.save(term, admin)
        for submission in term.submissions.filter(reopened=True):
            submission.reopened = False
            saving.save(submission, admin)


def set_exception(term: Term, faculty: Faculty, reopened: bool, admin: User) -> None:
    with locked(term):
        if Term.objects.filter(pk=term.pk, entry_open=True).exists():
            raise Refused(_("Entry is open for every faculty, so none needs an exception."))
        submission = Submission.objects.get_or_create(term=term, faculty=faculty)[0]
        submission.reopened = reopened
        saving.save(submission, admin)

"""What admins do to accounts. Whoever calls a verb that issues links has them mailed afterwards."""

import logging
import re
import uuid
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import tickets
from accounts.models import Role, Ticket, User
from scheduling.domain import saving
from scheduling.domain.errors import Refused
from scheduling.domain.people import ties
from scheduling.models import Change, Faculty, Professor
from scheduling.models.accounts import tie_by_code
from scheduling.models.releases import PrivateLink

logger = logging.getLogger(__name__)

USERNAME_LENGTH = 150
# Their owner writes these without a new version.
OWN_FIELDS = ("password", "last_login", "access_key", "oidc_identity", "oidc_client", "oidc_object")


class Invitee(NamedTuple):
    user: User
    faculties: Collection[Faculty] = ()
    professor: Professor | None = None


def username_for(email: str) -> str:
    return re.sub(r"[^\w.@+-]", "", email).lower()[:USERNAME_LENGTH]


def invite(invitees: Sequence[Invitee], admin: User) -> None:
    """All or nobody."""
    users = [invitee.user for invitee in invitees]
    joining = defaultdict(list)
    with _acting(admin):
        for user in users:
            user.set_unusable_password()
        User.objects.bulk_create(users)
        tickets.issue(users)
        for user, faculties, professor in invitees:
            if professor:
                ties.tie(professor, user, admin)
            else:
                tie_by_code(user)
            shown = [name for name in ("email", "role", "professor_code") if getattr(user, name)]
            saving.record(user, admin, Change.Action.CREATED, {n: [None, getattr(user, n)] for n in shown})
            for faculty in faculties:
                joining[faculty.pk].append(user)
        for faculty in Faculty.objects.select_for_update().filter(pk__in=joining):
            coordinators = [*faculty.coordinators.all(), *joining[faculty.pk]]
            saving.save(faculty, admin, links={"coordinators": coordinators})
    logger.info("User %s invited %s people", admin.pk, len(users))


def save_user(user: User, faculties: Collection[Faculty], admin: User, version: int | None = None) -> None:
    with _acting(admin):
        stored = _stored(user)
        if user.pk == admin.pk and not (user.is_admin and user.is_active):
            raise Refused(_("You cannot disable yourself or give up your own role. Another admin can."))
        for name in OWN_FIELDS:
            setattr(user, name, getattr(stored, name))
        new_address = user.email != stored.email
        if new_address:
            # The provider's next sign-in with the new address claims the account.
            user.oidc_identity = ""
        before, after = set(stored.faculties.all()), set(faculties if user.is_coordinator else ())
        saving.save(user, admin, version=version, also=_faculties_changed(before, after))
        for faculty in Faculty.objects.select_for_update().filter(pk__in=[f.pk for f in before ^ after]):
            saving.save(faculty, admin, links={"coordinators": set(faculty.coordinators.all()) ^ {user}})
        if stored.is_active and not user.is_active:
            _revoke(user)
            logger.info("User %s disabled user %s", admin.pk, user.pk)
        elif user.is_active and user.is_invited and (new_address or not stored.is_active):
            tickets.issue([user])
        elif new_address:
            Ticket.objects.filter(user=user).delete()


def save_faculty(
    faculty: Faculty, coordinators: Collection[User], admin: User, version: int | None = None
) -> None:
    """Those who join or leave get a new version too, since their own form shows their faculties."""
    with _acting(admin):
        moving = set(coordinators) ^ set(faculty.coordinators.all() if faculty.pk else ())
        users = User.objects.select_for_update().filter(pk__in=[user.pk for user in moving])
        before = {user: set(user.faculties.all()) for user in users}
        saving.save(faculty, admin, version=version, links={"coordinators": coordinators})
        for user, faculties in before.items():
            saving.save(user, admin, also=_faculties_changed(faculties, faculties ^ {faculty}))


def follow_code(professor: Professor, old: str, admin: User) -> None:
    """An account shows its professor's corrected code, unless it teaches in a later term."""
    if old != professor.code and (user := User.objects.filter(professors=professor).first()):
        ties.show_code(user, admin)


def renew_links(users: Collection[User], admin: User) -> None:
    """An invitation for those who have not joined yet, and a reset for the others."""
    with _acting(admin):
        for user in users:
            if not user.is_active:
                raise Refused(_("%(name)s is disabled. Enable the account first.") % {"name": user})
            saving.record(user, admin, Change.Action.CHANGED, {"password_link": [None, _now()]})
        tickets.issue(users)
    logger.info("User %s renewed the links of %s people", admin.pk, len(users))


def end_access(user: User, admin: User) -> None:
    with _acting(admin):
        _revoke(_stored(user))
        saving.record(user, admin, Change.Action.CHANGED, {"sessions": [None, _now()]})
    logger.info("User %s ended the sessions and links of user %s", admin.pk, user.pk)


def withdraw(user: User, admin: User) -> None:
    with _acting(admin):
        if not _stored(user).is_invited:
            raise Refused(_("The history names people who have joined, so disable this account instead."))
        saving.delete(user, admin)


@contextmanager
def _acting(admin: User) -> Iterator[None]:
    """Admins take turns, so that two who disable each other at once leave one behind."""
    try:
        with transaction.atomic():
            admins = User.objects.filter(role=Role.ADMIN, is_active=True).order_by("pk")
            if admin not in admins.select_for_update(no_key=True):
                raise Refused(_("You are no longer an admin."))
            yield
    except IntegrityError as error:
        raise Refused(_("One of these people has just been invited by somebody else. Try again.")) from error


def _stored(user: User) -> User:
    if stored := User.objects.select_for_update().filter(pk=user.pk).first():
        return stored
    raise Refused(_("This was deleted while you were editing it."))


def _revoke(user: User) -> None:
    User.objects.filter(pk=user.pk).update(access_key=uuid.uuid4())
    Ticket.objects.filter(user=user).delete()
    PrivateLink.objects.filter(professor__account=user).delete()


def _faculties_changed(before: set[Faculty], after: set[Faculty]) -> dict[str, list[list[str]]]:
    return {} if before == after else {"faculties": [sorted(map(str, before)), sorted(map(str, after))]}


def _now() -> str:
    return timezone.now().strftime("%Y-%m-%d %H:%M UTC")

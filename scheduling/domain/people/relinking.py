"""Letting people link their university account anew. Whoever calls this has the links mailed afterwards."""

import uuid
from collections.abc import Collection

from django.db import transaction

from accounts.models import User
from scheduling.domain import saving
from scheduling.domain.people import users
from scheduling.models import Change


@transaction.atomic
def relink(people: Collection[User], admin: User) -> None:
    """Unlinks them, and gives each a link. Their sessions end, since they may be the wrong person's."""
    users.renew_links(people, admin)
    for person in people:
        row = User.objects.filter(pk=person.pk)
        row.update(oidc_identity="", oidc_client="", oidc_object="", access_key=uuid.uuid4())
        saving.record(person, admin, Change.Action.CHANGED, {"oidc_identity": None})

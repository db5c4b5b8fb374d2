"""What a button of the editor posts: the steps that it offered, and where the user saw each block.

They are signed only so that their shape needs no checking. The rules are checked again under the lock.
"""

from collections.abc import Sequence

from django.core import signing
from django.utils.translation import gettext as _

from scheduling.domain.drafting.manual import Step, read_step
from scheduling.domain.errors import Refused

SALT = "scheduling.draft"


def ticket(steps: Sequence[Step]) -> str:
    in_full = [(key, *(at and at.in_full() for at in places)) for key, *places in steps]
    return signing.Signer(salt=SALT).sign_object(in_full)


def read_ticket(text: str) -> list[Step]:
    try:
        return [read_step(*step) for step in signing.Signer(salt=SALT).unsign_object(text)]
    except signing.BadSignature:
        raise Refused(_("This page was out of date. Nothing was changed; try again.")) from None

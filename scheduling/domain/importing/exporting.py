"""A stored term as plain data, as far as a user may see it."""

from dataclasses import replace

from accounts.models import User
from scheduling.domain.importing.remit import Remit
from scheduling.domain.locks import consistent_reads
from scheduling.domain.snapshot import records_of, term_data
from scheduling.exchange.data import TermData
from scheduling.models import Term


def exported(term: Term, user: User | None = None) -> TermData:
    """Everything for an admin or for no user; for a coordinator, their faculties."""
    with consistent_reads():
        data = term_data(term)
        if user is None or user.is_admin:
            return replace(data, records=records_of(term))
        return Remit(user, term).share(data)
